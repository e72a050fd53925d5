"""Everything known about one block, and the stages that add to it."""

from __future__ import annotations

from typing import Literal, TypeAlias

from msgspec import Struct, structs

from painleve_lsp.model.system import System
from painleve_lsp.results.claims import ClaimResult
from painleve_lsp.results.discrete import Discrete
from painleve_lsp.results.figures import Figures
from painleve_lsp.results.identity import Identity, Unnamed
from painleve_lsp.results.integrals import Integrals
from painleve_lsp.results.lattice import Lattice
from painleve_lsp.results.painleve import TermRef, Test
from painleve_lsp.results.solutions import Solutions
from painleve_lsp.results.structures import Structures
from painleve_lsp.results.truncation import Truncation
from painleve_lsp.results.witness import Witness

Stage: TypeAlias = Literal[
    "test",
    "discrete",
    "claims",
    "deep",
    "identify",
    "witness",
    "name",
    "solve",
    "integrals",
    "truncate",
    "figures",
]

# The stages that answer a keystroke, and those of each command.
QUICK: tuple[Stage, ...] = ("test", "discrete", "claims")
CHECK: tuple[Stage, ...] = (*QUICK, "deep", "identify", "witness")
SOLVE: tuple[Stage, ...] = (*CHECK, "name", "solve", "integrals")
TRUNCATE: tuple[Stage, ...] = (*CHECK, "name", "truncate")
REPORT: tuple[Stage, ...] = (*SOLVE, "truncate", "figures")


class Problem(Struct, frozen=True):
    """A fault of the input that only the algebra can see. `name` is the function or unknown at fault."""

    kind: Literal[
        "division-by-zero", "not-rational", "unsupported", "trivial", "contradiction", "too-large", "lattice"
    ]
    relation: int | None = None
    term: TermRef | None = None
    name: str | None = None


class Results(Struct, frozen=True):
    """A stage yields Results with its own fields set, each time with all it has found so far."""

    relations: tuple[str, ...] | None = None
    problem: Problem | None = None
    test: Test | None = None
    discrete: Discrete | None = None
    lattice: Lattice | None = None
    claims: tuple[ClaimResult, ...] | None = None
    identity: Identity | None = None
    unnamed: Unnamed | None = None
    witness: Witness | None = None
    solutions: Solutions | None = None
    integrals: Integrals | None = None
    truncation: Truncation | None = None
    structures: Structures | None = None
    figures: Figures | None = None

    def updated(self, news: Results) -> Results:
        return structs.replace(self, **{k: v for k, v in structs.asdict(news).items() if v is not None})


def applies(stage: Stage, system: System, known: Results) -> bool:
    """Whether the stage has anything to do, given the results of the stages before it."""
    if known.problem is not None:
        return False
    if stage == "claims":
        return bool(system.claims)
    if system.lattice:
        return stage in ("discrete", "solve")
    if system.discrete or stage == "discrete":
        return system.discrete and stage in ("discrete", "truncate")
    ordinary = len(system.variables) == 1
    if stage == "deep":
        return known.test is not None and known.test.refinable
    verdict = known.test and known.test.verdict
    if stage == "identify":
        is_open = known.test is not None and verdict == "inconclusive" and not known.test.is_obstructed
        return ordinary and (verdict == "pass" or is_open) and len(system.unknowns) == 1
    if stage == "name":  # a PDE's name costs several times its test, so `check` does without it
        return not ordinary and verdict in ("pass", "weak")
    if stage == "witness":
        return ordinary and known.test is not None and _wants_witness(system, known.test)
    if stage == "integrals":
        return ordinary
    return True


def _wants_witness(system: System, test: Test) -> bool:
    """Unless asked, it is spared where the test has shown a logarithm or an irrational power."""
    asked = system.options.witness
    if asked is None and system.restrictions:  # it would see the families that were set aside
        return False
    return test.verdict not in ("fail", "conditional") if asked is None else asked > 0
