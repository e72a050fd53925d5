"""The mathematics of one block: frozen, hashable, and independent of how it was typed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from painleve_lsp.model.expr import Expr


@dataclass(frozen=True, slots=True)
class Function:
    """An unknown, an arbitrary function or a sequence, with the variables it depends on."""

    name: str
    variables: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Relation:
    """The sum of `terms` is zero. Results name a term by (relation, term), both from 0."""

    terms: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Claim:
    """A statement to be checked, modulo the expressions of `where`, each equal to zero.

    `solution` and `lax` have `rules`, pairs of a Name or a Derivative and its value.
    `subequation` (equal to zero) and `integral` have `expr`. A `transformation` has `rules`, and the
    `relations`, each equal to zero, of its new `unknowns`. So the `unknowns` of a `lax` claim are its
    eigenfunctions, if these depend on a spectral variable.
    """

    kind: Literal["solution", "subequation", "integral", "lax", "transformation"]
    rules: tuple[tuple[Expr, Expr], ...] = ()
    expr: Expr | None = None
    where: tuple[Expr, ...] = ()
    unknowns: tuple[Function, ...] = ()
    relations: tuple[Expr, ...] = ()


@dataclass(frozen=True, slots=True)
class LeadingTerm:
    """The unknown behaves as `coefficient` times χ^exponent."""

    unknown: str
    coefficient: Expr
    exponent: Fraction


@dataclass(frozen=True, slots=True)
class Restriction:
    """The test keeps to the families with these `terms`, goes `without` them, or has ξ = `position`."""

    kind: Literal["family", "without", "manifold"]
    terms: tuple[LeadingTerm, ...] = ()
    position: Expr | None = None


@dataclass(frozen=True, slots=True)
class Options:
    """The values of `option` statements; None leaves the choice to the analysis or the caller."""

    perturbation: int = 2
    degree: int | None = None
    terms: int | None = None
    budget: float | None = None
    expansion: Literal["kruskal", "invariant"] = "kruskal"
    witness: int | None = None

    @property
    def patience(self) -> int:
        """The budget in whole minutes, at least one: it multiplies the limits that a search sets itself."""
        return max(1, int((self.budget or 0) // 60))


@dataclass(frozen=True, slots=True)
class System:
    """A block with `let` applied, conjugate relations added and a Hamiltonian written out.

    `variables` is ordered: the first is normal to the singular manifold, or is the index of a
    difference equation. A `Name("pi")` that is not among `names` is the number π. `assumptions`
    are nonzero. `conjugates` pairs each complex unknown or parameter with its conjugate. `reserved`
    holds the user's other names (`let`), which a result must not introduce. `claims` do not affect
    any stage but their own.

    `lattice` is the index of a differential-difference equation, which is not `discrete`. The index is
    not among `variables`; an unknown at n is its Name, and elsewhere a Shift.
    """

    variables: tuple[str, ...]
    unknowns: tuple[Function, ...]
    relations: tuple[Relation, ...]
    parameters: tuple[str, ...] = ()
    functions: tuple[Function, ...] = ()
    assumptions: tuple[Expr, ...] = ()
    conjugates: tuple[tuple[str, str], ...] = ()
    discrete: bool = False
    claims: tuple[Claim, ...] = ()
    options: Options = Options()
    reserved: tuple[str, ...] = ()
    lattice: str | None = None
    # The relations determine it but for a constant, so it is no part of their identity.
    hamiltonian: Expr | None = field(default=None, compare=False, repr=False)
    restrictions: tuple[Restriction, ...] = ()

    @property
    def names(self) -> frozenset[str]:
        """Every name that belongs to the user."""
        declared = (f.name for f in (*self.unknowns, *self.functions))
        return frozenset((*self.variables, *self.parameters, *self.reserved, *declared))

    @property
    def has_two_indices(self) -> bool:
        """Whether it is a partial difference equation."""
        return self.discrete and len(self.variables) == 2

    def with_unknowns(self, unknowns: tuple[Function, ...]) -> System:
        """The system with further unknowns, and their variables, beside its own."""
        variables = dict.fromkeys((*self.variables, *(v for unknown in unknowns for v in unknown.variables)))
        return replace(self, variables=tuple(variables), unknowns=(*self.unknowns, *unknowns))
