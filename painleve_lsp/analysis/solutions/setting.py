"""The autonomous ODEs that are solved, and how their solutions give those of the block."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as default
from functools import cached_property
from typing import Any

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.jets import is_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.parameters import Exposed
from painleve_lsp.analysis.solutions.changes import Change, PullBack, Raised, SquaredModulus
from painleve_lsp.analysis.solutions.writing import is_working
from painleve_lsp.formula.trees import factored
from painleve_lsp.model.expr import Expr
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.results.solutions import Aside, Gap, Omission, Wave


@dataclass(eq=False)
class Setting:
    """`polynomials` are in the `unknowns` and their derivatives by the block's first variable.

    `parameters` are the user's that may be given special values, and `constants` those that a reduction
    brought in; those in `given` have been given theirs. The independent variable stands for the sum of the
    block's variables times their `speeds`. An unknown stands for its entry in `changes` if it has one, and
    is multiplied by a plane wave if it has `phases`, the wave numbers by variable. Further unknowns are
    `eliminated`, as rational functions of these and their derivatives. A `pull_back` changes the variable.
    It `is_degenerate` if the given values break an assumption of the general search.

    `nonzero` grows as the search divides by things, and `omissions` as it leaves things out.
    """

    original: System
    exposed: Exposed
    field: Field
    unknowns: list[Symbol]
    polynomials: list[Element]
    parameters: list[Symbol]
    speeds: list[Element]
    nonzero: list[Element] = default(default_factory=list)
    constants: list[Symbol] = default(default_factory=list)
    changes: dict[str, Change] = default(default_factory=dict)
    phases: dict[str, list[Element]] = default(default_factory=dict)
    eliminated: dict[Symbol, Element] = default(default_factory=dict)
    given: dict[Symbol, Element] = default(default_factory=dict)
    pull_back: PullBack | None = None
    is_degenerate: bool = False
    wave: Wave | None = None
    omissions: list[Omission] = default(default_factory=list)

    def derived(self, **changed: Any) -> Setting:
        """A copy that shares nothing that grows."""
        grown: dict[str, Any] = {
            name: list(getattr(self, name)) for name in ("nonzero", "constants", "omissions")
        }
        return replace(self, **(grown | changed))

    @property
    def system(self) -> System:
        return self.exposed.system

    def text(self, formula: Expr) -> str:
        """The formula as a result shows it."""
        return plain(self.exposed.restored(formula))

    def equalities(self, sides: Iterable[tuple[Expr, Expr]]) -> tuple[str, ...]:
        return tuple(f"{self.text(left)} = {self.text(right)}" for left, right in sides)

    def omit(self, kind: Gap | Aside, where: Sequence[tuple[Expr, Expr]] = ()) -> None:
        self.omissions.append(Omission(kind, self.equalities(where)))

    def constant(self, name: str) -> Element:
        """A constant for results to show, whose name is not the user's."""
        return self.field.symbol(self.field.ring.fresh(name))

    def introduced(self, name: str) -> Element:
        """A new constant of the reduction."""
        value = self.constant(name)
        self.constants.append(value.symbols()[0])
        return value

    @property
    def is_scalar(self) -> bool:
        return len(self.polynomials) == len(self.unknowns) == 1

    @property
    def holds_only_if_real(self) -> bool:
        """Whether a formula may fail off the real axis: through a conjugate, or the branch of a power."""
        powers = (change.power.rational() for change in self.changes.values() if isinstance(change, Raised))
        return bool(self.phases) or any(power is None or power.denominator > 1 for power in powers)

    @property
    def is_chirped(self) -> bool:
        return any(isinstance(change, SquaredModulus) for change in self.changes.values())

    @property
    def is_linear(self) -> bool:
        return all(is_linear(p, [u.base for u in self.unknowns]) for p in self.polynomials)

    @property
    def is_plain(self) -> bool:
        """Whether the unknowns are the block's own, or those of its travelling waves."""
        return not (self.changes or self.eliminated or self.pull_back or (self.phases and not self.wave))

    @property
    def variable(self) -> str:
        return self.system.variables[0]

    def jet(self, unknown: Symbol, order: int) -> Symbol:
        return self.field.ring.symbol(unknown.base, unknown.depends, [self.variable] * order)

    def jets(self, unknown: Symbol) -> list[Symbol]:
        """The unknown and its derivatives, up to the highest that occurs and at least the first."""
        orders = (len(s.orders) for p in self.polynomials for s in p.symbols() if s.base == unknown.base)
        return [self.jet(unknown, k) for k in range(max([1, *orders]) + 1)]

    def assume(self, values: Iterable[Element]) -> None:
        """Take the factors that hold only the user's symbols and the reduction's to be nonzero."""
        for value in values:
            for factor, _ in self.field(value).factors():
                inside = dependencies(factor)
                if inside and factor not in self.nonzero and not any(map(is_working, inside)):
                    self.nonzero.append(factor)

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(self.text(factored(e)) for e in self.nonzero)

    def doubtful(self, value: Element) -> list[Element]:
        """The factors of the denominator that may vanish."""
        return [f for f, _ in value.denominator().factors() if f not in self.nonzero and dependencies(f)]

    @cached_property
    def adjustable(self) -> list[Symbol]:
        """The parameters and constants, those first that are best solved for: the least dominant."""
        jets = [s for u in self.unknowns for s in self.jets(u)]
        terms = [(m, c) for p in self.polynomials for m, c in p.terms(jets).items()]

        def weight(constant: Symbol) -> int:
            found = (m for m, c in terms if c.degree(constant))
            return max((sum(k * (len(s.orders) + 1) for s, k in zip(jets, m)) for m in found), default=0)

        ranked = [*sorted(self.constants, key=weight), *sorted(self.parameters, key=weight)]
        return sorted(ranked, key=lambda s: self.field(s) in self.nonzero)

    @cached_property
    def essential(self) -> list[Element]:
        """The coefficients without which the equation is another: of nonlinear terms and top derivatives."""
        jets = [s for u in self.unknowns for s in self.jets(u)]
        tops = [jets.index(self.jets(u)[-1]) for u in self.unknowns]
        terms = (term for p in self.polynomials for term in p.terms(jets).items())
        found = (c for m, c in terms if sum(m) > 1 or any(m[k] for k in tops))
        return [c for c in found if len(c.num) == 1 and {*self.parameters} & {*c.symbols()}]

    @property
    def integration(self) -> list[Symbol]:
        """The constants but for the speeds: those that should give way to k, g2 and g3."""
        moving = {s for speed in self.speeds for s in speed.symbols()}
        return [s for s in reversed(self.constants) if s not in moving]

    @property
    def arbitrary(self) -> list[Symbol]:
        """The constants of integration, which are neither speeds nor wave numbers."""
        numbers = {s for row in self.phases.values() for k in row for s in k.symbols()}
        return [s for s in self.integration if s not in numbers]

    @property
    def frame(self) -> list[Element]:
        """What a solution needs besides its own coefficients.

        The speeds, the wave numbers, the constants, the given values, and last a place for its curve.
        """
        numbers = (k for row in self.phases.values() for k in row)
        return [*self.speeds, *numbers, *map(self.field, self.constants), *self.given.values(), self.field(0)]

    def in_frame(self, parts: Sequence[Element]) -> dict[Symbol, Element]:
        """The values of the constants and the given symbols, from parts that begin with the frame."""
        return dict(zip((*self.constants, *self.given), parts[len(self.speeds) * (1 + len(self.phases)) :]))
