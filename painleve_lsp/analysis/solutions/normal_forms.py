"""The ways to write one solution: choices of origin and of constants, from which the simplest is taken.

A shift of x multiplies exp(kx) by a constant, so it turns coth into tanh and csch into sech. One that
puts the poles symmetrically off the real axis gives the real, bounded form where there is one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.elementary import split_power
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.solutions.changes import Raised
from painleve_lsp.analysis.solutions.families import (
    COSH,
    EXP,
    RATIONAL,
    TANH,
    TWO_POLES,
    WEIERSTRASS,
    ClosedForm,
    Family,
)
from painleve_lsp.analysis.solutions.integrate import Integration
from painleve_lsp.analysis.solutions.locus import Conditional, square_root, zeros
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.writing import homographic, placeholders, symbol, tree
from painleve_lsp.formula.trees import is_negative


class NormalForms:
    """Each method takes a Conditional whose parts are the frame, then those that it names."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.skip = len(setting.frame)
        self.t, self.s = placeholders(setting.field)

    def _own(self, case: Conditional) -> list[Element]:
        return case.values[self.skip :]

    def _on(self, point: Component, case: Conditional, *parts: Element) -> Conditional:
        return Conditional.of(point, map(point.field, (*case.values[: self.skip], *parts)))

    def _spare(self, case: Conditional) -> list[Symbol]:
        """The constants that may give way to k, g2 or g3; the speed last."""
        return [*case.working(), *reversed(self.setting.constants)]

    def _attempted(self, forms: Iterator[ClosedForm]) -> list[ClosedForm]:
        """Forms that the solution can do without. Only a real one may be lost with them."""
        try:
            return list(forms)
        except GaveUp:
            self.setting.omit("real-forms")
            return []

    def with_rate(self, case: Conditional, times: int = 1) -> Conditional:
        """k², and more parts. Replaces the first by k, and calls `times` k by a name if it needs one."""
        k, square = self.setting.constant("k"), case.parts[self.skip] * times**2
        change = self.setting.changes.get(self.setting.unknowns[0].name)
        rate = k
        if isinstance(change, Raised) and change.power.rational() is None:
            rate = k * change.power  # so that u itself decays at a rate that is free of the exponent
        changed = case.reparametrised(square, self._spare(case), rate**2, self.setting.nonzero)
        if changed is not None:
            return self._on(changed.point, changed, rate / times, *self._own(changed)[1:])
        point, root = square_root(case.point, k.symbols()[0], case.point.at(square))
        return self._on(point, case, root / times, *self._own(case)[1:])

    def with_invariants(self, case: Conditional) -> Conditional:
        """g2, g3 and more parts. Makes the invariants the free constants where they can be."""
        for position, name in enumerate(("g2", "g3"), self.skip):
            spare = [s for s in self._spare(case) if not any(v.degree(s) for v in self.setting.speeds)]
            value, new = case.parts[position], self.setting.constant(name)
            (invariant,) = new.symbols()
            case = case.reparametrised(value, spare, new, self.setting.nonzero) or case.generated(
                value, spare, invariant
            )
            for constant in self.setting.integration:
                if invariant in case.triangle and case.triangle[invariant].degree(constant) == 1:
                    case = case.exchanged(constant, [invariant], self.setting.nonzero)
        return case

    def hyperbolic(self, case: Conditional) -> Iterator[ClosedForm]:
        """k², and the numerator and denominator in t = k coth(kx)."""
        _, above, below = self._own(case)
        degree = above.degree(self.t)
        case = self.with_rate(case, 2 if degree == 2 and below.degree(self.t) else 1)
        k, above, below = self._own(case)
        z, one = k.field(self.t), k.field(1)
        if not below.degree(self.t):
            yield ClosedForm(TANH, self._on(case.point, case, k, above.subs({self.t: k * z}) / below, one))
            return
        in_exp = (homographic(e, degree, k * (z + 1), z - one) for e in (above, below))
        yield from self.exponential(self._on(case.point, case, k * 2, *in_exp))

    def exponential(self, case: Conditional) -> Iterator[ClosedForm]:
        """The rate, and the numerator and denominator in t = exp(rate x)."""
        rate, above, below = self._own(case)
        origin = _intrinsic_scale(*(e.terms([self.t]) for e in (below, above))) or rate.field(1)
        above, below = self._scaled(above, below, origin)
        case = self._on(
            case.point, case, rate, above, below, origin if below.degree(self.t) > 2 else rate.field(1)
        )
        case = case.pruned(self.setting.parameters)
        rate, above, below, origin = self._own(case)
        scales = [(case.point, rate.field(sign) * s) for s in (1, 1 / origin) for sign in (1, -1)]
        if below.degree(self.t) == 2 >= above.degree(self.t) and below.coefficients(self.t)[0]:
            symmetric = self._attempted(self._two_poles(case, above, below))
            scales = [] if symmetric else scales
            yield from symmetric

        def in_exp(choices: Iterable[tuple[Component, Element]]) -> Iterator[ClosedForm]:
            for point, scale in choices:
                parts = self._scaled(point.field(above), point.field(below), scale)
                found = self._on(point, case, rate, *parts)
                amplitude = point.named(parts[0].coefficients(self.t)[-1] * 2)
                name = self.setting.constant("a").symbols()[0]
                yield ClosedForm(EXP, found.generated(amplitude, [symbol(point.field, "scale")], name))

        yield from self._attempted(
            in_exp(self._balancing(case.point, above, below, below.degree(self.t) != 2))
        )
        yield from in_exp(dict.fromkeys(scales))

    def _two_poles(self, case: Conditional, above: Element, below: Element) -> Iterator[ClosedForm]:
        """As mean + (b sinh + c)/(a cosh + d), or with cosh and sinh exchanged; a is a square root."""
        field, rate = case.point.field, self._own(case)[0]
        (d0, d1, _), (n0, n1, n2) = (
            below.coefficients(self.t),
            [*above.coefficients(self.t), field(0), field(0)][:3],
        )
        mean, name = (n2 + n0 / d0) / 2, self.setting.constant("a").symbols()[0]
        b, c = n2 - mean, n1 - mean * d1
        for square, even, odd in ((d0 * 4, self.t, self.s), (d0 * -4, self.s, self.t)):
            outside, inside = split_power(square, 2) if d1 or b else (square / c, c * c / square)
            point, root = square_root(case.point, name, inside)
            for a in (root, -root) if point is case.point else (root,):
                top, bottom = a * b * field(odd) + c / outside, a * field(even) + d1 / outside
                top, bottom = (top, bottom) if d1 or b else (a, field(even))
                yield ClosedForm(COSH, self._on(point, case, rate, top + mean * bottom, bottom))

    def _scaled(self, above: Element, below: Element, scale: Element) -> tuple[Element, Element]:
        above, below = (e.subs({self.t: scale * scale.field(self.t)}) for e in (above, below))
        lead = below.coefficients(self.t)[-1].inverse()
        return above * lead, below * lead

    def _balancing(
        self, point: Component, above: Element, below: Element, extend: bool
    ) -> Iterator[tuple[Component, Element]]:
        """The scales that make the outer coefficients equal or opposite, where these are simple."""
        terms, scale = below.terms([self.t]), symbol(point.field, "scale")
        terms = (
            terms if len(terms) > 1 else {k: c for k, c in above.terms([self.t]).items() if k not in terms}
        )
        width, ratio = max(terms)[0] - min(terms)[0], terms[min(terms)] / terms[max(terms)]
        for signed in (ratio, -ratio) if width else ():
            for factor, _ in (point.field(scale) ** width - signed).factors():
                if 0 < factor.degree(scale) <= 1 + extend:
                    yield from zeros(point, scale, factor.coefficients(scale))

    def rational(self, case: Conditional) -> Iterator[ClosedForm]:
        """The numerator and denominator in t = x. The origin is at a pole, or at the mean of the poles."""
        above, below = self._own(case)
        *lower, top = (below if below.degree(self.t) else above).coefficients(self.t)
        for shift in dict.fromkeys((top.field(0), lower[-1] / (top * len(lower)))):
            up, down = (e.subs({self.t: top.field(self.t) - shift}) for e in (above, below))
            yield ClosedForm(RATIONAL, self._on(case.point, case, *self._scaled(up, down, top.field(1))))

    def elliptic(self, case: Conditional) -> Iterator[ClosedForm]:
        """g2, g3, the numerator in t = ℘ and s = ℘', the denominator, and the curve in t = u and s = u'."""
        g2, g3, above, below, curve = self._own(case)
        yield self._in_wp(case.point, case, g2, g3, above, below)
        plain = self._on(case.point, case, g2, g3, curve).pruned(self.setting.parameters)
        name = self.setting.constant(f"{self.setting.unknowns[0].name}0")
        yield from self._attempted(self._about_turning_points(plain, name.symbols()[0]))
        if len(plain.triangle) < len(case.triangle) and curve.degree(self.s) == 2:
            value = plain.parts[-1].subs({self.s: 0, self.t: name})
            if changed := plain.reparametrised(value, self._spare(plain), name * 0, self.setting.nonzero):
                yield from self._about_turning_points(changed, name.symbols()[0])

    def _in_wp(self, point: Component, case: Conditional, *parts: Element) -> ClosedForm:
        return ClosedForm(WEIERSTRASS, self.with_invariants(self._on(point, case, *parts)))

    def _about_turning_points(self, case: Conditional, name: Symbol) -> Iterator[ClosedForm]:
        """With the origin where u' = 0 and u = e. If u is even there, 1/(u - e) is a fraction in ℘ alone."""
        g2, g3, curve = self._own(case)
        degree, terms = curve.degree(self.s), curve.terms([self.t, self.s])
        factors = [f for f, _ in curve.subs({self.s: 0}).factors() if 0 < f.degree(self.t) <= 2]
        for factor in factors if not any(k % 2 for _, k in terms) else ():
            if factor.degree(self.t) == 2 == degree and len(factor.symbols()) > 1:
                continue
            for point, e in zeros(case.point, name, factor.coefficients(self.t)):
                u, y = self.setting.jets(self.setting.unknowns[0])[:2]
                t = point.field(self.t)
                own = point.field(curve).subs({self.t: point.field(u), self.s: point.field(y)})
                if form := Integration(point, own, u, y).inverted(e).even_form(g2, g3):
                    below = univariate.evaluate(form.even, t)
                    above = below * e + univariate.evaluate(form.below, t)
                    yield self._in_wp(point, case, g2, g3, *self._scaled(above, below, point.field(1)))

    # The methods below are for truncations. Their parts end with a polynomial for each unknown.

    def _whole(self, family: Family, case: Conditional) -> ClosedForm:
        first = self.skip + family.arity
        values = (e for value in case.parts[first:] for e in (value, case.base(1)))
        return ClosedForm(family, replace(case, parts=(*case.parts[:first], *values)))

    def in_tanh(self, case: Conditional) -> Iterator[ClosedForm]:
        """k², and polynomials in t = k tanh(kx) and s = k sech(kx). Half a period changes the sign of s."""
        case = self.with_rate(case)
        k, *values = self._own(case)
        t, s = k * k.field(self.t), k * k.field(self.s)
        odd = next((v.partial(self.s) * k for v in values if v.degree(self.s)), k.field(1))
        table = {self.t: t, self.s: -s if is_negative(tree(odd)) else s}
        yield self._whole(TANH, self._on(case.point, case, k, *(v.subs(table) for v in values)))

    def in_wp(self, case: Conditional) -> Iterator[ClosedForm]:
        """g2, g3, and polynomials in t = ℘ and s = ℘'."""
        yield self._whole(WEIERSTRASS, self.with_invariants(case))

    def in_zeta(self, case: Conditional) -> Iterator[ClosedForm]:
        yield self._whole(TWO_POLES, self.with_invariants(case))

    def in_reciprocal(self, case: Conditional) -> Iterator[ClosedForm]:
        """Polynomials in t = 1/x."""
        one, t = case.point.field(1), case.point.field(self.t)
        parts = (
            e
            for v in self._own(case)
            for e in (homographic(v, v.degree(self.t), one, t), t ** v.degree(self.t))
        )
        yield ClosedForm(RATIONAL, self._on(case.point, case, *parts))

    def over_cosh(self, case: Conditional) -> Iterator[ClosedForm]:
        """k², b, and polynomials in t = 2k²/(a cosh(kx) - b) and s = t', where a² = b² - 4k².

        The amplitude a is imaginary with the leading coefficients, if the wave is real. Each quotient is
        therefore written over cosh(kx) + d, with d = -b/a.
        """
        case = self.with_rate(case)
        k, b, *values = self._own(case)
        point, d = square_root(case.point, self.setting.constant("d").symbols()[0], b**2 / (b**2 - k**2 * 4))
        for shift in (d, -d):
            below, parts = point.field(self.t) + shift, []
            above = -(k**2) * 2 * shift / b
            for value in values:
                terms = value.terms([self.t, self.s])
                top = max(i + 2 * j for i, j in terms)
                slope = -above * k * point.field(self.s)
                powers = (
                    (c, above**i * slope**j * below ** (top - i - 2 * j)) for (i, j), c in terms.items()
                )
                parts += [point.field.dot(powers), below**top]
            yield ClosedForm(COSH, self._on(point, case, k, *parts))


def _intrinsic_scale(*polys: dict[tuple[int, ...], Element]) -> Element | None:
    """The scale of t that makes two neighbouring coefficients equal, whatever pole was the origin."""
    pairs = [*((p, p) for p in polys), polys, polys[::-1]]
    return next((low[k,] / high[k + 1,] for low, high in pairs for (k,) in low if (k + 1,) in high), None)
