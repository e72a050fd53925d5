"""A module for each kind of result, in the order in which they are shown."""

from importlib import import_module
from importlib.util import find_spec

from painleve_lsp.report.topic import Topic


def _load(*names: str) -> tuple[Topic, ...]:
    return tuple(import_module(f"{__name__}.{n}").TOPIC for n in names if find_spec(f"{__name__}.{n}"))


TESTS = _load("painleve", "identity", "discrete")
FURTHER = _load("claims", "solutions", "integrals", "truncation")
TOPICS = (*TESTS, *FURTHER)
