"""A wave of a lattice as people write it, with hyperbolic functions of k and circular ones of the phase."""

from __future__ import annotations

from fractions import Fraction

from painleve_lsp.algebra.elementary import split_power
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.lattice.waves import Part, Profile, Wave, WaveSearch
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Imaginary, Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.solutions import Solution


class NoClosedForm(Exception):
    """A constant is algebraic of a degree above two."""


class WaveWriter:
    """κ is exp(k). λ is exp(α), or for complex unknowns exp(iα)."""

    def __init__(self, search: WaveSearch, wave: Wave) -> None:
        self.search = search
        self.wave = wave
        self.field = field = wave.component.field
        self.k, self.alpha = (field.symbol(field.ring.fresh(name)) for name in ("k", "alpha"))
        (self.n,), (self.t,) = search.equations.terms.indices, search.equations.terms.variables
        self.radicands: list[Element] = []
        self._roots: dict[Symbol, Element] = {}
        for root in field.roots_over(search.field):
            if root.degree != 2:
                raise NoClosedForm
            c, b, _ = (each.subs(self._roots) for each in field.minimal(root))
            outside, inside = split_power(b**2 / 4 - c, 2)
            for symbol in (search.kappa, search.lam):
                half = field(symbol) ** (inside.degree(symbol) // 4)
                outside, inside = outside * half, inside / half**2
            whole, half = field.applied("exp", self.k), field.applied("exp", self.k / 2)
            further, radicand = split_power(self._balanced(inside).subs({whole.symbols()[0]: half**2}), 2)
            outside *= further
            self.radicands.append(radicand)
            radical = field.applied("I") if inside == -1 else field.applied("sqrt", self.radicands[-1])
            self._roots[root.symbol] = outside * radical - b / 2

    def solution(self) -> Solution | None:
        """None if a constant that must be real is not."""
        search, component = self.search, self.wave.component
        constants = [self._written(self.field(symbol)) for symbol in component.values]
        if search.unit and any(trees.is_complex(trees.expanded(c)) for c in (*constants, *self.radicands)):
            return None
        if search.unit and any(map(_is_never_positive, self.radicands)):
            return None
        values = {
            name: self._value(name, self.wave.profiles[name]) for name in search.equations.terms.unknowns
        }
        fixed = {
            s.name: trees.factored(self._written(self.field(s)))
            for s in search.parameters
            if s in component.values
        }
        return Solution(
            "trigonometric",
            {name: plain(value) for name, value in values.items()},
            constraints=tuple(plain(build.subtract(Name(name), value)) for name, value in fixed.items()),
            where=tuple(f"{name} = {plain(value)}" for name, value in fixed.items()),
            conditions=tuple(
                f"{plain(trees.factored(r))} > 0"
                for r in self.radicands
                if search.unit and r.rational() is None
            ),
            is_complex=trees.is_complex(*values.values()),
        )

    def _value(self, name: str, profile: Profile) -> Expr:
        search = self.search
        total = trees.combination((self._written(c), self._part(part)) for part, c in profile.items())
        weight = search.weights[name]
        phase = trees.combination(
            [
                (self.alpha * weight * search.steps, Name(self.n)),
                (self._written(self.field(search.beta)) * weight, Name(self.t)),
            ]
        )
        if search.unit:
            phase = build.multiply(Imaginary(), phase)
        if (rate := search.equations.rates.get(name)) is not None:
            return build.multiply(trees.factored(1 / rate), build.add(Call("log", (total,)), phase))
        return build.multiply(total, Call("exp", (phase,))) if weight else total

    def _part(self, part: Part) -> Expr:
        if part.power == 0:
            return build.ONE
        place = build.add(Name(self.n), build.number(part.site))
        argument = trees.combination(
            [(self.k, place), (self._written(self.field(self.search.omega)), Name(self.t))]
        )
        if part.power is None:
            return Call("sech", (argument,))
        return build.power(Call("tanh", (argument,)), build.number(part.power))

    def _written(self, value: Element) -> Element:
        return self._balanced(self.wave.component.at(value).subs(self._roots))

    def _balanced(self, value: Element) -> Element:
        search = self.search
        return _in_functions(
            _in_functions(value, search.kappa, self.k, None), search.lam, self.alpha, search.unit
        )


def _is_never_positive(value: Element) -> bool:
    """Whether it is evidently so for real symbols."""
    terms = value.num.terms()
    return value.den is None and all(c < 0 and not any(k % 2 for k in powers) for powers, c in terms)


def _in_functions(value: Element, symbol: Symbol, angle: Element, unit: Element | None) -> Element:
    """With cosh and sinh for the symbol exp(angle), or with cos and sin for exp(unit*angle).

    Each factor is divided by the middle one of its powers:

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> K = Field(Ring(["t"]))
    >>> x, k = K.symbol("x"), K.symbol("k")
    >>> _in_functions((x**2 - 1) / (x**2 + 1), x.symbols()[0], k, None)
    sinh(k)/cosh(k)
    """
    field, x = value.field, value.field(symbol)

    def power(exponent: Fraction) -> Element:
        if not exponent:
            return field(1)
        even, odd = (
            field.applied(name + "h" * (unit is None), angle * abs(exponent)) for name in ("cos", "sin")
        )
        return even + odd * (unit or 1) * (1 if exponent > 0 else -1)

    powers = {f: k for f, k in value.factors() if f.degree(symbol)}
    powers |= {f: -k for f, k in value.denominator().factors() if f.degree(symbol)}
    for factor in list(powers):
        mirror = normalised(factor.subs({symbol: -x}))
        if mirror != factor and factor in powers and powers.get(mirror) == powers[factor]:
            powers[factor * mirror] = powers.pop(factor)
            del powers[mirror]
    left = Fraction(0)
    for factor, k in powers.items():
        middle = Fraction(1 if factor == x else factor.degree(symbol), 1 if factor == x else 2)
        terms = ((c, power(j - middle)) for j, c in enumerate(factor.coefficients(symbol)) if c)
        value, left = value / factor**k * field.dot(terms) ** k, left + middle * k
    if unit is None and left.denominator == 2:
        sign = 1 if left > 0 else -1
        value, left = value * field.applied("exp", angle / 2) ** sign, left - Fraction(sign, 2)
    if not left:
        return value
    return value * (power(left) if unit else field.applied("exp", angle * left))
