"""A module for each kind of result, in the order in which they are shown."""

from importlib import import_module
from importlib.util import find_spec

from painleve_lsp.report.topic import Topic

_NAMES = ("painleve", "identity", "discrete", "claims", "solutions", "integrals", "truncation")
TOPICS: tuple[Topic, ...] = tuple(
    import_module(f"{__name__}.{name}").TOPIC for name in _NAMES if find_spec(f"{__name__}.{name}")
)
