"""The name of a PDE, up to a linear change of the variables and an affine one of each unknown."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import imaginary_unit, varying
from painleve_lsp.algebra.jets import jets, split
from painleve_lsp.algebra.linear import determinant, solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.claims.verify import transformation_holds
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.identify.constants import constraints, simplest_point
from painleve_lsp.analysis.identify.known_pdes import KNOWN_PDES, KnownPde
from painleve_lsp.analysis.identify.writing import free_letters, renamed
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import factored
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Derivative, Expr, Name
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import names, substitute
from painleve_lsp.results.identity import Identity
from painleve_lsp.results.transformation import Transformation

_SCOPE = System(("X", "Y", "T"), (), ())


def name_pde(equations: Equations) -> Identity | None:
    """The known PDE that this one is, by preference after a real change.

    Put U = λu + μ and ∂_X = a ∂_x + b ∂_t, ... in the known equation. That it is then a multiple of the
    given one is a polynomial system for the constants.

    >>> from painleve_lsp.analysis.reading import read
    >>> from painleve_lsp.model import document
    >>> found = name_pde(read(document.read("u_t + u_x + u*u_x + u_xxx = 0")[0].system))
    >>> found.name, found.change
    ('KdV', {'u': '6*U', 'X': 'x - t', 'T': 't'})
    """
    if any(s.base not in equations.unknowns for p in equations.polynomials for s in varying(p)):
        return None
    found: list[tuple[bool, Identity]] = []
    for known in KNOWN_PDES:
        found += _matches(equations, known)
        if found and not found[-1][0]:
            break
    for _, identity in sorted(found, key=lambda pair: pair[0]):
        assert identity.transformation is not None
        if transformation_holds(equations.system, identity.transformation):
            return identity
    return None


def _matches(equations: Equations, known: KnownPde) -> Iterator[tuple[bool, Identity]]:
    """The first match, if any, and whether its change is complex."""
    shape = len(equations.system.variables), len(equations.unknowns), bool(equations.rates)
    if shape != (len(known.variables), len(known.relations), bool(known.rate and equations.rates)):
        return
    for sign in (1, -1) if known.rate else (1,):
        polynomials = equations.polynomials if sign > 0 else _inverted(equations)
        if _order_and_degree(polynomials, equations.unknowns) != (known.order, known.degree):
            continue
        for unknowns, relations in product(permutations(equations.unknowns), permutations(polynomials)):
            ansatz = _Ansatz(equations, known, unknowns)
            if (point := ansatz.solved(relations)) is not None:
                yield ansatz.identity(point, sign)
                return


def _inverted(equations: Equations) -> list[Element]:
    (u,), (polynomial,) = map(equations.unknown, equations.unknowns), equations.polynomials
    table = {s: (1 / u).diff(*s.orders) for s in equations.jets(polynomial)}
    return [polynomial.subs(table).numerator()]


def _order_and_degree(polynomials: Sequence[Element], unknowns: Sequence[str]) -> tuple[int, int]:
    order = max(len(s.orders) for p in polynomials for s in jets(p, unknowns))
    return order, max(sum(powers) for p in polynomials for powers in p.terms(jets(p, unknowns)))


class _InOldVariables(Evaluator):
    """Each derivative by a new variable is the combination of old ones that `directions` gives."""

    def __init__(
        self, field: Field, values: Mapping[str, Element], directions: Mapping[str, list[Element]]
    ) -> None:
        super().__init__(_SCOPE, field, values)
        self.directions = directions

    def _value(self, expr: Expr) -> Element:
        if not isinstance(expr, Derivative):
            return super()._value(expr)
        value = self(expr.operand)
        for variable in expr.variables:
            value = self.field.dot(zip(self.directions[variable], map(value.diff, self.field.ring.variables)))
        return value


class _Ansatz:
    """`preferred` has each unknown constant with the value that it takes where it is free."""

    def __init__(self, equations: Equations, known: KnownPde, unknowns: Sequence[str]) -> None:
        self.equations, self.known, self.field = equations, known, equations.field
        self.unknowns = dict(zip("UV", unknowns))
        self.forms = [
            read_formula(text, _SCOPE) for text in ([known.rational] if known.rational else known.relations)
        ]
        self.preferred: dict[Symbol, int | None] = {}
        old = equations.system.variables
        namesakes = [new.lower() for new in known.variables]
        self.twins = dict(zip(known.variables, namesakes if set(namesakes) == set(old) else old))
        has_sigma = "sigma" in names(*self.forms)

        self.shifts = {name: self._shift() for name in self.unknowns}
        self.scales = {name: self._constant(1) for name in self.unknowns} if has_sigma or known.rate else {}
        self.directions = {
            new: [self._constant(int(v == twin)) for v in old] for new, twin in self.twins.items()
        }
        self.scales = self.scales or {name: self._constant(1) for name in self.unknowns}
        self.sigma = {"sigma": self._constant(None)} if has_sigma else {}

    def _constant(self, preferred: int | None) -> Element:
        symbol = self.field.ring.symbol(self.field.ring.fresh(f"a{len(self.preferred) + 1}"))
        self.preferred[symbol] = preferred
        return self.field(symbol)

    def _shift(self) -> Element:
        """A constant; or for a potential, which a boost shifts by a multiple of x, a linear function."""
        if self.known.rate:
            return self.field(0)
        equations = self.equations
        if all(s.orders for p in equations.polynomials for s in equations.jets(p)):
            return self.field.dot(
                (self._constant(0), self.field.symbol(v)) for v in equations.system.variables
            )
        return self._constant(0)

    def solved(self, relations: Sequence[Element]) -> Component | None:
        values = {
            n: self.scales[n] * self.equations.unknown(u) + self.shifts[n] for n, u in self.unknowns.items()
        }
        evaluator = _InOldVariables(self.field, values | self.sigma, self.directions)
        theirs = [evaluator(form) for form in self.forms]
        field, rows = evaluator.field, []
        nonzero = [
            *self.scales.values(),
            *self.sigma.values(),
            determinant(field, [*self.directions.values()]),
        ]
        for ours, other in zip(relations, theirs):
            present = list(dict.fromkeys([*varying(ours), *varying(other)]))
            key, pivot = min(ours.terms(present).items(), key=lambda term: term[1].size())
            nonzero.append(other.terms(present).get(key, field(0)))
            rows += split(other * pivot - ours * nonzero[-1], present)
        return simplest_point(field, rows, self.preferred, nonzero)

    def identity(self, point: Component, sign: int) -> tuple[bool, Identity]:
        system, field, known = self.equations.system, point.field, self.known
        letters = dict(
            zip(known.variables, free_letters(system, "".join(known.variables), len(known.variables)))
        )
        unknowns = {name: field.ring.fresh(name) for name in self.unknowns}
        change = {
            u: self._old_unknown(point, name, Name(unknowns[name]), sign) for name, u in self.unknowns.items()
        }
        matrix = [[point.at(row[j]) for row in self.directions.values()] for j in range(len(letters))]
        positions = solve_linear(field, matrix, [field.symbol(v) for v in system.variables]).particular
        for letter, position in zip(letters.values(), positions):
            change[letter] = trees.combination(
                (position.partial(field.ring.symbol(v)), Name(v)) for v in system.variables
            )

        sigma = {name: point.at(value) for name, value in self.sigma.items()}
        table = {name: trees.factored(value) for name, value in sigma.items()}
        forms = [read_formula(text, _SCOPE) for text in known.relations]
        relations = tuple(plain(substitute(renamed(form, letters | unknowns), table)) for form in forms)
        values, conditions = (
            {key: plain(tree) for key, tree in change.items()},
            constraints(field, self.field),
        )
        found = Transformation(
            tuple(unknowns.values()), tuple(letters.values()), values, relations, conditions
        )
        pairs = [*zip(self.unknowns.values(), unknowns.values()), *zip(letters.values(), self.twins.values())]
        is_identity = all(change[left] == Name(right) for left, right in pairs)
        back = self.twins | self.unknowns
        shown = plain(substitute(renamed(forms[0], back), table)) if is_identity else relations[0]
        parameters = {name: factored(value) for name, value in sigma.items()}
        identity = Identity(
            known.name, shown, {} if is_identity else values, parameters, conditions, transformation=found
        )
        return self._is_complex(), identity

    def _is_complex(self) -> bool:
        """Whether an imaginary exponent is matched with a real one, as that of sin with that of sinh."""
        unit = imaginary_unit(self.field)
        is_circular = unit is not None and any(
            r.degree(*unit.symbols()) for r in self.equations.rates.values()
        )
        return self.known.rate is not None and is_circular != (self.known.rate == "I")

    def _old_unknown(self, point: Component, name: str, new: Expr, sign: int) -> Expr:
        scale, shift = point.at(self.scales[name]), point.at(self.shifts[name])
        if self.known.rate is None:
            return trees.combination([(1 / scale, new), (-shift / scale, build.ONE)])
        exponent = build.multiply(build.number(sign), read_formula(self.known.rate), new)
        factor = trees.factored(scale**-sign)
        rate = self.equations.rates.get(self.unknowns[name])
        if rate is None:
            return build.multiply(factor, Call("exp", (exponent,)))
        logarithm = build.ZERO if scale == 1 else Call("log", (factor,))
        unit = Elementary(point.field).imaginary() if self.known.rate == "I" else point.field(1)
        return trees.combination([(unit * sign / rate, new), (1 / rate, logarithm)])
