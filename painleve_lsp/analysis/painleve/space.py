"""The space of a system's parameters and arbitrary functions, and conditions as equations on it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.balls import conjugates
from painleve_lsp.algebra.differential import Locus, loci
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies, exponent_of, imaginary_unit
from painleve_lsp.algebra.polyhedra import Form, minus
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.results.painleve import Gap


class ParameterSpace:
    """`gaps` grows whenever a condition could not be solved in full.

    Where an element of `coincidences` vanishes, a condition may have more solutions than were found.
    The parameters in `roots` stand for principal roots.
    """

    def __init__(self, equations: Equations, roots: Collection[str] = ()) -> None:
        self._roots = roots
        system = equations.system
        self.names = equations.coefficients
        self.real = (
            self.names - {n for pair in system.conjugates for n in pair} if system.conjugates else set()
        )
        self.gaps: list[Gap] = []
        self.coincidences: list[Element] = []
        self.field = equations.field
        while self.field.parent and any(map(self.enters, self._generators(self.field))):
            self.field = self.field.parent
        self.whole = loci(self.field, [], self.names)[0]
        self._excluded = [univariate.norm(e, e.field.roots_over(self.field)) for e in equations.nonzero]

    def add_gap(self, detail: str) -> None:
        if (gap := Gap("conditions", detail=detail)) not in self.gaps:
            self.gaps.append(gap)

    def _generators(self, field: Field) -> list[Element]:
        return [field(s) for s in (*(r.symbol for r in field.roots), *field.chains)]

    def enters(self, value: Element) -> bool:
        """Whether a parameter or a function occurs, be it under a radical or an elementary function."""
        return any(s.base in self.names for s in dependencies(value))

    def equations(self, value: Element, locus: Locus, read: Field) -> list[Element]:
        """What makes the element vanish for all free coefficients, manifolds, points and conjugates.

        The element comes from the test on `locus`, whose relations were read in the field `read`.
        """
        field, found = value.field, []
        variables = field.ring.variables
        own = {r.symbol for r in field.roots_over(read)}
        value = value.numerator()
        placed = [s for s in value.symbols() if s not in own and self._placed(field(s))]
        loose = [s for s in value.symbols() if s in own or not (s in placed or self._fixed(field(s)))]
        for part in value.terms(loose).values():
            moving = {v for s in part.symbols() if s.base in self.names for v in s.depends}
            spare = [s for s in placed if any(field(s).diff(v) for v in variables if v not in moving)]
            spare = [s for s in spare if not any(field(s).diff(v) for v in moving)]
            pieces = part.terms(spare)
            self._note_coincidences(spare, list(pieces), field)
            found += [e for piece in pieces.values() for e in self._plain(piece, locus, read)]
        return found

    def _note_coincidences(self, functions: list[Symbol], monomials: list[Form], field: Field) -> None:
        """Two monomials in functions of the variables are independent unless their ratio is constant.

        That is so for powers and exponentials. The ratio's logarithmic derivative is noted, to be made zero.
        """
        varying = [k for k, s in enumerate(functions) if self.enters(field(s))]
        for first, second in combinations(monomials, 2):
            powers = minus(first, second)
            if not any(powers[k] for k in varying):
                continue
            if any(powers[k] and exponent_of(field, functions[k]) is None for k in varying):
                self.add_gap("two functions of the variables in a condition coincide for special parameters")
                continue
            for variable in field.ring.variables:
                rates = ((field(s).diff(variable) / field(s), field(k)) for s, k in zip(functions, powers))
                if rate := field.dot(rates):
                    self.coincidences.append(rate)
                    break

    def _placed(self, generator: Element) -> bool:
        """Whether the generator is a variable or a known function of the variables."""
        variables, inner = generator.field.ring.variables, dependencies(generator)
        known = all(s.name in variables or s.base in self.names for s in inner)
        return known and any(s.name in variables for s in inner)

    def _fixed(self, generator: Element) -> bool:
        return all(s.base in self.names for s in dependencies(generator))

    def _plain(self, value: Element, locus: Locus, read: Field) -> list[Element]:
        """The equation over the base field; its real and imaginary parts, if all in it is real."""
        value = univariate.norm(value, read.roots_over(locus.field))
        if any(
            s in read.chains and s not in self.field.chains and self.enters(read(s)) for s in value.symbols()
        ):
            self.add_gap("a condition holds a parameter inside a function")
        value = locus.component.named(value).numerator()
        unit = imaginary_unit(self.field)
        if unit and all(s.base in self.real for s in value.symbols() if s.base in self.names):
            return [c for c in value.coefficients(unit.symbols()[0]) if c] if self.real else [value]
        return [value]

    def within(
        self, locus: Locus, equations: Sequence[Element], nonzero: Sequence[Element] = ()
    ) -> list[Locus]:
        """The cases inside the locus on which the equations hold and the user's assumptions can.

        The caller follows the zeros of `nonzero` itself, so they may be left out.
        """
        if any(e and not self.enters(e) for e in equations):
            return []
        try:
            found = loci(
                self.field, [*locus.constraints, *equations], self.names, [*nonzero, *self._excluded]
            )
        except GaveUp as error:
            self.add_gap(f"solving the conditions was given up at {error}")
            return []
        return [c for c in found if all(c.at(self.field(e)) for e in self._excluded) and self._has_points(c)]

    def _has_points(self, locus: Locus) -> bool:
        """False where a real parameter would be a complex number, or a principal root a negative one."""
        numbers = [(s.base, v) for s, v in locus.component.values.items() if not dependencies(v)]
        real, roots = ([v for name, v in numbers if name in names] for names in (self.real, self._roots))
        return not (real or roots) or any(
            all(map(point.is_real, real)) and all(point.real_sign(v) >= 0 for v in roots)
            for point in conjugates(locus.component.field)
        )

    def assumptions(self, values: Iterable[Element], locus: Locus, read: Field) -> list[Element]:
        """The irreducible factors that hold parameters or functions, and nothing arbitrary."""
        found: dict[Element, None] = {}
        for value in values:
            for factor, _ in value.factors():
                if self.enters(factor) and len(parts := self._quietly(factor, locus, read)) == 1:
                    found |= {f: None for f, _ in parts[0].factors() if self.enters(f)}
                elif self.enters(factor) and all(map(self.enters, parts)):
                    found[locus.component.named(univariate.norm(factor, read.roots_over(locus.field)))] = None
        return list(found)

    def _quietly(self, value: Element, locus: Locus, read: Field) -> list[Element]:
        noted = list(self.gaps), list(self.coincidences)
        parts = self.equations(value, locus, read)
        self.gaps, self.coincidences = noted
        return parts
