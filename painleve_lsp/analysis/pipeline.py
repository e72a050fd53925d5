"""The one entry to the analysis: run a stage on a System."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module

from painleve_lsp.analysis.reading import Unreadable
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results, Stage

# Imported on first use, so that a verdict never waits for the later stages to load.
_ENTRIES: dict[Stage, tuple[str, str]] = {
    "test": ("painleve.stage", "run"),
    "deep": ("painleve.stage", "refine"),
    "discrete": ("discrete.stage", "run"),
    "claims": ("claims.stage", "run"),
    "identify": ("identify.stage", "run"),
    "name": ("identify.stage", "run"),
    "witness": ("witness.stage", "run"),
    "solve": ("solutions.stage", "run"),
    "integrals": ("integrals.stage", "run"),
    "truncate": ("transformations.stage", "run"),
    "figures": ("figures.stage", "run"),
}
_LATTICE_ENTRIES: dict[Stage, str] = {"discrete": "lattice.stage", "solve": "lattice.solutions"}


def load(stage: Stage) -> Callable[..., Iterator[Results]]:
    """The stage's function. It yields ever fuller results, and may be killed between or within them."""
    module, name = _ENTRIES[stage]
    function: Callable[..., Iterator[Results]] = getattr(
        import_module(f"painleve_lsp.analysis.{module}"), name
    )
    return function


def run(stage: Stage, system: System, known: Results) -> Iterator[Results]:
    """Run a stage. Only the figures depend on what earlier stages found.

    The test reports what cannot be read. It reads more than the later stages, which then have no result.
    """
    if stage in _LATTICE_ENTRIES and (system.lattice or system.has_two_indices):
        yield from import_module(f"painleve_lsp.analysis.{_LATTICE_ENTRIES[stage]}").run(system)
        return
    with suppress(Unreadable):
        yield from load(stage)(system, known) if stage == "figures" else load(stage)(system)
