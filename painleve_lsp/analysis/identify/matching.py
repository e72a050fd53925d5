"""The change w = λ(x) U + μ(x), dX = ρ(x) dx that takes an equation to a canonical form.

The coefficients of the two sides are equations for the form's constants and functions, for μ, and for
ℓ = λ'/λ and m = ρ'/ρ. Each is solved for where it occurs undifferentiated, so no differential equation
is ever solved. Two quadratures then give λ and ρ, and what is left is algebraic in their constant factors
(Conte and Musette, The Painlevé Handbook, 3.1.1).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import exponent_of, logarithm_of, varying
from painleve_lsp.algebra.jets import isolated, jets, split
from painleve_lsp.algebra.quadrature import quadrature
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.identify.constants import simplest_point
from painleve_lsp.analysis.identify.gambier import CONSTANTS, FUNCTIONS, CanonicalForm
from painleve_lsp.analysis.identify.homography import NormalisedEquation
from painleve_lsp.model.expr import Derivative, Expr, Name
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import names

_SCOPE = System(("X",), (), ())
_GAUGE = ("mu", "l", "m")
_SCALES = ("lambda", "rho", "X")
# Where ρ has no closed form, λ may still be one of these powers of it, times a closed form.
_POWERS = (0, 1, 2, -1, -2)


def formula(text: str) -> Expr:
    """A formula of the table."""
    return read_formula(text, _SCOPE)


@dataclass(frozen=True)
class Match:
    """`values` has λ, μ, ρ, X if the form holds it, and the form's constants and functions.

    A quadrature without a closed form is a symbol in `auxiliary`, with its derivative.
    """

    field: Field
    values: dict[str, Element]
    auxiliary: dict[Symbol, Element]


class FormEvaluator(Evaluator):
    """Evaluates the formulas of the table, in which d/dX is d/dx over ρ."""

    def __init__(
        self, field: Field, values: Mapping[str, Element], lets: Iterable[tuple[str, str]] = ()
    ) -> None:
        super().__init__(_SCOPE, field, values)
        self.lets = {name: formula(text) for name, text in lets}
        for name in FUNCTIONS:
            self.lets |= {f"d{name}": formula(f"{name}_X"), f"dd{name}": formula(f"{name}_XX")}

    def _value(self, expr: Expr) -> Element:
        if isinstance(expr, Name) and expr.name in self.lets:
            return self(self.lets[expr.name])
        if not isinstance(expr, Derivative):
            return super()._value(expr)
        value = self(expr.operand)
        for _ in expr.variables:
            value = value.diff(self.field.ring.variables[0]) / self.values["rho"]
        return value


class Matcher:
    """Matches one equation with the forms of its type. μ is zero unless it `shifts`."""

    def __init__(self, equation: NormalisedEquation, u: Symbol, *, shifts: bool) -> None:
        self.equation, self.u, self.shifts = equation, u, shifts
        (self.x,), self.base = u.depends, equation.right.field
        self._matches: dict[str, Match | None] = {}
        ring = self.base.ring
        self.symbols = {name: ring.symbol(f"#{name}", u.depends) for name in (*_GAUGE, *_SCALES, *FUNCTIONS)}
        self.symbols |= {name: ring.symbol(f"#{name}") for name in (*CONSTANTS, "U", "V")}
        at = {name: self.base(symbol) for name, symbol in self.symbols.items()}
        slopes = {"lambda": at["l"] * at["lambda"], "rho": at["m"] * at["rho"], "X": at["rho"]}
        self.field = self.base.with_rules(
            {ring.symbol(f"#{n}", u.depends, u.depends): e for n, e in slopes.items()}
        )

    @cached_property
    def transformed(self) -> list[Element]:
        """The coefficients of 1 and of V in U''."""
        field, x = self.field, self.x
        U, V, scale, rho, ell, m = (field(self.symbols[n]) for n in ("U", "V", "lambda", "rho", "l", "m"))
        mu = field(self.symbols["mu"] if self.shifts else 0)
        (slope,) = field(self.u).diff(x).symbols()
        w, w_x = scale * U + mu, scale * (rho * V + ell * U) + mu.diff(x)
        if self.equation.modulus is not None or not self.scales:
            w, w_x, scale, ell = U, rho * V, field(1), field(0)
        rest = mu.diff(x, x) + scale * ((ell * 2 + m) * rho * V + (ell.diff(x) + ell**2) * U)
        right = (field(self.equation.right).subs({self.u: w, slope: w_x}) - rest) / (scale * rho**2)
        return _low_coefficients(right, self.symbols["V"])

    @cached_property
    def scales(self) -> bool:
        """Whether w may be scaled, which a pole at w = 1 forbids."""
        (slope,) = self.base(self.u).diff(self.x).symbols()
        denominator = self.equation.right.partial(slope).partial(slope).denominator()
        return len(denominator.terms([self.u])) == 1

    def match(self, form: CanonicalForm) -> Match | None:
        """Several classes may share a right side, and differ in their conditions."""
        if form.right not in self._matches:
            self._matches[form.right] = self._matched(form)
        return self._matches[form.right]

    def _matched(self, form: CanonicalForm) -> Match | None:
        try:
            elimination = _Elimination(self, form)
            return _with_quadratures(elimination) if elimination.run() else None
        except Undefined:  # a function by which the form divides is zero
            return None


def _low_coefficients(right: Element, slope: Symbol) -> list[Element]:
    terms = right.terms([slope])
    return [terms.get((power,), right.field(0)) for power in (0, 1)]


def _coefficients(value: Element, U: Symbol) -> list[Element]:
    """Of the powers of U, once its poles are cleared. Other denominators cancel where they can."""
    for factor, power in value.denominator().factors():
        if factor.degree(U):
            value *= factor**power
    return list(value.terms([U]).values())


class _Elimination:
    """The rules of `field` give what is known; `equations` are left. `unknown` is in order of preference."""

    def __init__(self, matcher: Matcher, form: CanonicalForm) -> None:
        self.matcher, self.field, self.x = matcher, matcher.field, matcher.x
        used, symbols = names(formula(form.right)), matcher.symbols
        self.constants = [name for name in CONSTANTS if name in used]
        self.functions = [name for name in FUNCTIONS if name in used]
        self.has_variable = "X" in used
        self.unknown = [*self.functions, "lambda", *_GAUGE, *(["X"] if self.has_variable else []), "rho"]
        self.equations: list[Element] = []
        self.differentiated: set[Element] = set()
        if not matcher.shifts:
            self.give("mu", self.field(0))
        if not matcher.scales:
            self.give("lambda", self.field(1))
        if (modulus := matcher.equation.modulus) is not None and self.has_variable:
            self.give("X", modulus)

        values = {name: self.value(name) for name in symbols} | ({"K": modulus} if modulus else {})
        theirs = _low_coefficients(FormEvaluator(self.field, values)(formula(form.right)), symbols["V"])
        for a, b in zip(matcher.transformed, theirs):
            self.equations += _coefficients(self.field.rewritten(a) - b, symbols["U"])

    def value(self, name: str) -> Element:
        return self.field.rewritten(self.field(self.matcher.symbols[name]))

    def give(self, name: str, value: Element) -> None:
        """A scale's value must also have the derivative that its rule states."""
        symbol = self.matcher.symbols[name]
        if name in _SCALES:
            self.equations.append(self.field(symbol).diff(self.x) - self.field(value).diff(self.x))
        self.field = self.field.with_rules({symbol: value})
        self.unknown = [other for other in self.unknown if other != name]

    def held(self, value: Element, among: Iterable[str]) -> list[Symbol]:
        return jets(value, {f"#{name}" for name in among})

    def run(self) -> bool:
        """False if the equations contradict each other. Afterwards only λ and ρ may be unknown."""
        if not self._eliminate_constants():
            return False
        while self._simplify():
            if self._solve_one() or self._differentiate():
                continue
            free = [name for name in ("mu", "m", "l") if name in self.unknown]
            if not free:
                return set(self.unknown) <= {"lambda", "rho"}
            self.give(free[0], self.field(0))
        return False

    def _simplify(self) -> bool:
        """Rewrite, and cancel the scales, which are not zero."""
        scales, kept = [self.matcher.symbols[name] for name in _SCALES], []
        for equation in self.equations:
            if equation := self.field.rewritten(equation).numerator():
                for scale in scales:
                    if lowest := min(equation.terms([scale]))[0]:
                        equation /= self.field(scale) ** lowest
                if not self.held(equation, (*self.unknown, *CONSTANTS)):
                    return False
                kept.append(equation)
        self.equations = sorted(kept, key=Element.size)
        return True

    def _eliminate_constants(self) -> bool:
        """Each is linear in some equation. Its value must then have the derivative zero."""
        for name in self.constants:
            if not self._simplify():
                return False
            symbol = self.matcher.symbols[name]
            values = (isolated(equation, symbol) for equation in self.equations)
            self.give(name, next((value for value in values if value is not None), self.field(0)))
        self.equations += [self.value(name).diff(self.x) for name in self.constants]
        return True

    def _solve_one(self) -> bool:
        for name in self.unknown:
            symbol = self.matcher.symbols[name]
            for equation in self.equations:
                if self._determines(equation, name) and (value := isolated(equation, symbol)) is not None:
                    self.give(name, value)
                    return True
        return False

    def _determines(self, equation: Element, name: str) -> bool:
        """Whether the equation may be solved for the name, with no derivative and no doubtful divisor."""
        present, symbol = self.held(equation, self.unknown), self.matcher.symbols[name]
        if symbol not in present or any(s.orders for s in present):
            return False
        if self.held(equation.partial(symbol), (*FUNCTIONS, *_GAUGE)):
            return False
        if name in FUNCTIONS:
            return True
        if name in _GAUGE:
            return not self.held(equation, (*FUNCTIONS, "lambda")) and self._is_homogeneous(equation)
        allowed = {"X": _SCALES, "lambda": ("lambda", "rho"), "rho": ("rho",)}[name]
        return present == self.held(equation, allowed)

    def _is_homogeneous(self, equation: Element) -> bool:
        """Whether ρ occurs only as ρ/X, which is the logarithmic derivative of X."""
        terms = equation.terms([self.matcher.symbols["rho"], self.matcher.symbols["X"]])
        return len({sum(powers) for powers in terms}) == 1

    def _differentiate(self) -> bool:
        """λ^a ρ^b = f gives a ℓ + b m = f'/f."""
        scales = [self.matcher.symbols[name] for name in _SCALES]
        for equation in self.equations:
            if equation in self.differentiated or self.held(equation, (*FUNCTIONS, *_GAUGE)):
                continue
            terms = equation.terms(scales)
            if len(terms) == 2:
                self.differentiated.add(equation)
                first = next(iter(terms.items()))
                for symbol, power in zip(scales, first[0]):
                    equation /= self.field(symbol) ** power
                self.equations.append(self.field(equation / first[1]).diff(self.x))
                return True
        return False


def _with_quadratures(elimination: _Elimination) -> Match | None:
    """Integrate for λ and ρ, and solve for their constant factors, which are 1 where they are free."""
    matcher, x = elimination.matcher, elimination.x
    base, ring = matcher.base, matcher.base.ring
    wanted = ["mu", "lambda", "rho", *elimination.constants, *elimination.functions]
    known = {
        name: base(elimination.value(name))
        for name in (*wanted, *(["X"] if elimination.has_variable else []))
    }
    known |= {"K": modulus} if (modulus := matcher.equation.modulus) else {}
    slopes = {"rho": base(elimination.value("m")), "lambda": base(elimination.value("l"))}
    if any(elimination.held(slope, _SCALES) for slope in slopes.values()):
        return None
    factors = {name: ring.symbol(ring.fresh(letter)) for name, letter in (("rho", "a"), ("lambda", "b"))}
    factors = {name: symbol for name, symbol in factors.items() if name in elimination.unknown}

    functions, table, auxiliary = _exponentials(base, {name: slopes[name] for name in factors}, x)
    scales = {matcher.symbols[name]: table.pop(name) * base(factor) for name, factor in factors.items()}
    field, refined = functions.field, {s: e for s, e in table.items() if isinstance(s, Symbol)}

    def put(value: Element) -> Element:
        return field(field(base(value)).subs(refined).subs(scales))

    equations = [row for e in map(put, elimination.equations) for row in split(e, varying(e))]
    point = simplest_point(
        field, equations, dict.fromkeys(factors.values(), 1), [*map(field, factors.values())]
    )
    if point is None:
        return None
    auxiliary = {symbol: point.field(slope) for symbol, slope in auxiliary.items()}
    return Match(point.field, {name: point.at(put(value)) for name, value in known.items()}, auxiliary)


def _exponentials(
    base: Field, slopes: Mapping[str, Element], x: str
) -> tuple[Elementary, dict[str | Symbol, Element], dict[Symbol, Element]]:
    """exp ∫ of each slope, by name; each older exponential in the new ones; and the auxiliary functions."""
    auxiliary: dict[Symbol, Element] = {}
    integrals, opaque = {}, {}
    for name, slope in slopes.items():
        for power in _POWERS if "rho" in opaque else (0,):
            if (found := quadrature(slope - slopes["rho"] * power if power else slope, x)) is not None:
                integrals[name] = found, power
                break
        else:
            opaque[name] = base.symbol(base.ring.fresh(name), [x])
            auxiliary[opaque[name].symbols()[0]] = slope * opaque[name]
    rules = {base.ring.symbol(s.base, [x], [x]): slope for s, slope in auxiliary.items()}
    functions = Elementary(base.with_rules(rules))

    def compute() -> dict[str | Symbol, Element]:
        for argument in filter(None, (logarithm_of(base, symbol) for symbol in base.chains)):
            functions.log(argument)
        table: dict[str | Symbol, Element] = {
            symbol: functions.exp(exponent)
            for symbol in base.chains
            if (exponent := exponent_of(base, symbol))
        }
        for name, (integral, power) in integrals.items():
            table[name] = integral.exponential(functions) * (opaque["rho"] ** power if power else 1)
        return table | opaque

    return functions, functions.settled(compute), auxiliary
