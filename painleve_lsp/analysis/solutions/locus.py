"""Formulas that hold on an irreducible set of constants, and changes of those constants."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import count

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.elementary import Elementary, split_power
from painleve_lsp.algebra.field import Element, Field, normalised
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.solutions import modular
from painleve_lsp.analysis.solutions.writing import compact, generators, is_working, raised, symbol, tree
from painleve_lsp.formula.trees import is_negative
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name


def everywhere(base: Field) -> Component:
    return Component(base, base, {}, (), {}, {})


def grown(point: Component, constant: Symbol, monic: list[Element]) -> Component:
    """The point with the constant set to a zero of a polynomial that is irreducible there."""
    return point.extended(constant, univariate.adjoin(point.field, monic, constant.name))


def zeros(point: Component, constant: Symbol, poly: Sequence[Element]) -> list[tuple[Component, Element]]:
    """A zero of each irreducible factor. Those that need an extension are called `constant` in it."""
    found = []
    for piece in modular.factors(point.field, poly):
        wider = point if len(piece) == 2 else grown(point, constant, piece)
        found.append((wider, point.field(-piece[0]) if len(piece) == 2 else wider.values[constant]))
    return found


def square_root(point: Component, constant: Symbol, value: Element) -> tuple[Component, Element]:
    found = zeros(point, constant, [-value, point.field(0), point.field(1)])
    return min(found, key=lambda zero: is_negative(tree(zero[1])))


@dataclass(frozen=True, eq=False)
class Conditional:
    """Elements of `base` that are meant where `triangle` vanishes.

    Each polynomial of `triangle` fixes its symbol, given the free symbols and those before it.
    """

    base: Field
    triangle: dict[Symbol, Element]
    parts: tuple[Element, ...]

    @staticmethod
    def of(point: Component, values: Iterable[Element]) -> Conditional:
        return Conditional(point.base, point.triangle, tuple(point.named(v) for v in values))

    @cached_property
    def points(self) -> list[Component]:
        points = [everywhere(self.base)]
        for constant, equation in self.triangle.items():
            polys = ((p, [p.at(c) for c in equation.coefficients(constant)]) for p in points)
            points = [
                grown(p, constant, piece)
                for p, poly in polys
                if poly[-1]
                for piece in modular.factors(p.field, poly)
            ]
        return points

    @property
    def point(self) -> Component:
        return self.points[0]

    @cached_property
    def values(self) -> list[Element]:
        return [self.point.at(part) for part in self.parts]

    def symbols(self) -> list[Symbol]:
        return list(dict.fromkeys(s for e in (*self.parts, *self.triangle.values()) for s in e.symbols()))

    def working(self) -> list[Symbol]:
        """The constants that the search brought in, and that have no name yet."""
        functions = generators(self.base)
        return [s for s in self.symbols() if is_working(s) and s not in functions]

    def named(self) -> Conditional:
        """With r, r1... for the algebraic working constants, and c1, c2... for the free ones."""
        ring, used = self.base.ring, {s.name for s in self.symbols()}
        algebraic, free = (
            (name for name in map(ring.fresh, wanted) if name not in used)
            for wanted in ((f"r{k or ''}" for k in count()), (f"c{k}" for k in count(1)))
        )
        return self.renamed(
            {s: ring.symbol(next(algebraic if s in self.triangle else free)) for s in self.working()}
        )

    def over(self, base: Field) -> Conditional:
        """The set with all its conjugates over a smaller Field, whose missing roots become constants."""
        roots = self.base.roots_over(base)
        table = {root.symbol: base(symbol(base, f"radical{k}")) for k, root in enumerate(roots)}
        minimal = {table[root.symbol].symbols()[0]: Element(self.base, root.minimal) for root in roots}
        triangle = {
            s: base(
                univariate.evaluate([c.subs(table) for c in e.coefficients(own)], table.get(own, base(s)))
            )
            for (s, e), own in zip((minimal | self.triangle).items(), (*table, *self.triangle))
        }
        return Conditional(base, triangle, tuple(base(part.subs(table)) for part in self.parts))

    def twisted(self, constants: Collection[Symbol]) -> Conditional | None:
        """With I times each of the constants in its place."""
        functions = Elementary(self.base)
        unit = functions.imaginary()
        table = {s: unit * functions.field(s) for s in constants}
        triangle = {s: functions.field(e).subs(table) for s, e in self.triangle.items()}
        parts = tuple(functions.field(part).subs(table) for part in self.parts)
        cases = Conditional(functions.field, triangle, parts).split()
        return cases[0] if cases else None

    def split(self) -> list[Conditional]:
        """The irreducible cases, each with its parts in normal form."""
        return [Conditional.of(p, map(p.at, self.parts)) for p in self.points]

    def substituted(self, table: Mapping[Symbol, Element]) -> Conditional:
        triangle = {s: e.subs(table).numerator() for s, e in self.triangle.items() if s not in table}
        return Conditional(self.base, triangle, tuple(part.subs(table) for part in self.parts))

    def renamed(self, names: Mapping[Symbol, Symbol]) -> Conditional:
        table = {old: self.base(new) for old, new in names.items()}
        triangle = {names.get(s, s): e.subs(table) for s, e in self.triangle.items()}
        return Conditional(self.base, triangle, tuple(part.subs(table) for part in self.parts))

    def pruned(self, kept: Collection[Symbol]) -> Conditional:
        """Without the equations for constants that nothing refers to, but for the `kept` ones."""
        needed = {*kept, *(s for part in self.parts for s in part.symbols())}
        for constant, equation in reversed(self.triangle.items()):
            if constant in needed:
                needed.update(equation.symbols())
        return replace(self, triangle={s: e for s, e in self.triangle.items() if s in needed})

    def exchanged(
        self, constant: Symbol, parameters: Collection[Symbol], nonzero: Collection[Element]
    ) -> Conditional:
        """Fix a free constant by a parameter that it was fixing, as r² = 2/a is written for a = 2/r²."""
        owners = [
            s
            for s, e in self.triangle.items()
            if s in parameters
            and e.degree(constant)
            and not any(t in self.triangle and t is not s for t in e.symbols())
        ]
        if constant in self.triangle or not owners:
            return self

        def cost(owner: Symbol) -> tuple[bool, int, int]:
            equation = self.triangle[owner]
            *lower, top = equation.coefficients(constant)
            return any(f not in nonzero for f, _ in top.factors()), len(lower), len(str(equation))

        owner = min(owners, key=cost)
        rest = {s: e for s, e in self.triangle.items() if s is not owner}
        cases = replace(self, triangle={constant: self.triangle[owner], **rest}).split()
        return cases[0] if len(cases) == 1 else self

    def reparametrised(
        self, value: Element, constants: Iterable[Symbol], new: Element, nonzero: Collection[Element]
    ) -> Conditional | None:
        """Replace a free constant, in which `value` is linear, so that `value` becomes `new`.

        The slope must be known not to vanish: the change would otherwise lose special cases.
        """
        for constant in constants:
            if (
                constant in self.triangle
                or value.degree(constant) != 1
                or value.denominator().degree(constant)
            ):
                continue
            rest, slope = value.coefficients(constant)
            algebraic = {*self.triangle, *(root.symbol for root in self.base.roots)}
            if not all(f in nonzero or algebraic.issuperset(f.symbols()) for f, _ in slope.factors()):
                continue
            entangled = any(s in self.triangle for s in value.symbols())
            if not (entangled and any(e.degree(constant) for e in self.triangle.values())):
                return next(iter(self.substituted({constant: (new - rest) / slope}).split()), None)
        return None

    def generated(self, value: Element, constants: Iterable[Symbol], new: Symbol) -> Conditional:
        """Let `value`, called `new`, replace an algebraic constant if the formulas get shorter by it."""
        for constant in (s for s in constants if s in self.triangle and value.degree(s) == 1):
            later = list(self.triangle)[list(self.triangle).index(constant) + 1 :]
            if any(s in later for s in value.symbols()):
                continue
            rest, slope = value.coefficients(constant)
            table = {constant: (self.base(new) - rest) / slope}
            triangle = {
                new if s is constant else s: e.subs(table).numerator() for s, e in self.triangle.items()
            }
            cases = Conditional(self.base, triangle, tuple(part.subs(table) for part in self.parts)).split()
            if len(cases) == 1 and cases[0].size < self.size:
                return cases[0]
        return self

    @property
    def size(self) -> int:
        return sum(len(str(e)) for e in (*self.parts, *self.triangle.values()))

    def explicit(self, constants: Collection[Symbol], whole: bool = False) -> list[Conditional]:
        """The conjugates, one by one, where square roots of numbers can write some of the constants.

        With `whole`, a root is not taken if it would part the set itself, so any one case may stand for all.
        """
        for constant, equation in self.triangle.items():
            if constant not in constants or equation.degree(constant) != 2:
                continue
            c, b, a = equation.coefficients(constant)
            outside, inside = split_power(b * b - a * c * 4, 2)
            if inside.rational() is None or len(self.base.roots) >= limits.LOCUS_RADICALS.most:
                continue
            functions = Elementary(self.base)
            radical = outside * functions.power(inside, Fraction(1, 2))
            wider = replace(self, base=functions.field)
            signed = (wider.substituted({constant: (radical * sign - b) / (a * 2)}) for sign in (1, -1))
            cases = [part for case in signed for part in case.split()]
            if len(cases) == 2 or not whole:
                return [found for case in cases for found in case.explicit(constants, whole)]
        return [self]

    def equations(self, nonzero: Collection[Element]) -> list[Element]:
        """Polynomials whose common zeros are the set, given that those of `nonzero` do not vanish."""
        free = tuple(s for s in self.symbols() if s not in self.triangle and self.base(s) not in nonzero)
        return replace(self.point, free=free).equations

    def where(self) -> list[tuple[Expr, Expr]]:
        """The equations of `triangle`, each solved for its constant or a power of it if that is possible."""
        found: list[tuple[Expr, Expr]] = []
        for constant, equation in self.triangle.items():
            low, *middle, top = self.base(equation).coefficients(constant)
            if any(middle):
                found.append((tree(normalised(self.base(equation))), build.ZERO))
            else:
                found.append((raised(Name(constant.name), len(middle) + 1), compact(-low / top)))
        return found
