"""The invariants of an affine symmetry, and the ODE that its invariant solutions obey."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from painleve_lsp.algebra.field import Derivation, Element
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, jets
from painleve_lsp.algebra.linear import constant_combination
from painleve_lsp.algebra.radicals import explicit_zeros
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.transformations.symmetries import Pde, Symmetry


@dataclass(frozen=True)
class Profile:
    """u = U exp(`rate` s + `phase`) + `shift`."""

    rate: Element
    phase: Element
    shift: Element


@dataclass(frozen=True)
class InvariantForm:
    """X = `offset` exp(-`rate` s), and a profile for each unknown, give the `relations` for U(X).

    The flow's own time s is `clock`, or its logarithm if that `is_scaled`. The other formulas hold it as the
    symbol `time`. The relations have the names of the unknowns for U, and that of `variable` for X.
    """

    clock: Element
    is_scaled: bool
    time: Symbol
    offset: Element
    rate: Element
    profiles: dict[str, Profile]
    variable: str
    relations: list[Element]


def invariant_form(pde: Pde, symmetry: Symmetry) -> InvariantForm | None:
    """Integrate the characteristics, after a linear change that gives t an equation of its own.

    None if an unknown is both shifted, and scaled at a rate that varies. Raises Undefined.

    Olver, Applications of Lie Groups to Differential Equations, 3.1.
    """
    (_, xt), (tx, _) = pde.matrix(symmetry)
    x, t = pde.variables
    if not tx and symmetry.components[t]:
        return _Flow(pde, symmetry).form()
    if not xt:
        return _Flow(replace(pde, variables=(t, x)), symmetry).form()
    return _in_eigenvectors(pde, symmetry)


def _in_eigenvectors(pde: Pde, symmetry: Symmetry) -> InvariantForm | None:
    """For a rotation or a Lorentz boost, take t + α x for t, where it is an eigenfunction of the flow."""
    ((xx, xt), (tx, tt)), (x, t) = pde.matrix(symmetry), pde.variables
    zeros = explicit_zeros(pde.field, [-tx, tt - xx, xt])
    if not zeros:
        return None
    alpha, field = zeros[0], zeros[0].field
    symbol, across = field.ring.symbol(t), field.symbol(x)

    def slanted(value: Element) -> Element:
        table = {symbol: field(symbol) - alpha * across}
        for jet in jets(value, pde.unknowns):
            table[jet] = field(pde.unknowns[jet.base])
            for v in jet.orders:
                table[jet] = table[jet].diff(v) + (alpha * table[jet].diff(t) if v == x else 0)
        return field(value).subs(table)

    components = symmetry.components | {t: symmetry.components[t] + alpha * symmetry.components[x]}
    turned = replace(pde, field=field, polynomials=[*map(slanted, pde.polynomials)])
    form = _Flow(turned, Symmetry({name: slanted(c) for name, c in components.items()})).form()
    if form is None:
        return None
    back = {symbol: field(symbol) + alpha * across}
    profiles = {u: Profile(p.rate, p.phase.subs(back), p.shift.subs(back)) for u, p in form.profiles.items()}
    form = replace(form, clock=form.clock.subs(back), offset=form.offset.subs(back), profiles=profiles)
    square = (form.offset * form.clock).partial(*across.symbols()).partial(*across.symbols()) / 2
    return _rescaled(form, 1 / square, pde) if square and not varying(square) else form


def _rescaled(form: InvariantForm, factor: Element, pde: Pde) -> InvariantForm:
    """With X times the factor for X, so that a rotation has X = x² + t²."""
    field, x = factor.field, factor.field.ring.symbol(form.variable)
    table = {s: field(s) * factor ** len(s.orders) for e in form.relations for s in jets(e, pde.unknowns)}
    relations = [field(e).subs(table | {x: field(x) / factor}).numerator() for e in form.relations]
    return replace(form, offset=form.offset * factor, relations=relations)


class _Flow:
    """τ holds t alone. The symmetry is scaled so that τ is 1 or t + t₀; s = 0 is then the `section`."""

    def __init__(self, pde: Pde, symmetry: Symmetry) -> None:
        self.pde, self.field = pde, pde.field
        self.x, self.t = (self.field.ring.symbol(v) for v in pde.variables)
        self.time = self.field.ring.symbol("#s")
        tau = symmetry.components[self.t.name]
        self.is_scaled = bool(tau.partial(self.t))
        self.components = {name: c / (tau.partial(self.t) or tau) for name, c in symmetry.components.items()}
        self.clock = self.components[self.t.name] if self.is_scaled else self.field(self.t)
        self.section = {
            self.t: self.field(self.t) - self.clock + int(self.is_scaled),
            self.time: self.field(0),
        }
        speeds = {s: self.components[s.name] for s in (self.x, self.t)} | {self.time: self.field(1)}
        self.along = Derivation(self.field, speeds.get)

    def form(self) -> InvariantForm | None:
        field, x = self.field, self.field(self.x)
        rate = self.components[self.x.name].partial(self.x)
        drift = self._particular(rate, self.components[self.x.name] - rate * x, self._monomials([field(1)]))
        profiles = {name: profile for name in self.pde.unknowns if (profile := self._profile(name))}
        if drift is None or len(profiles) < len(self.pde.unknowns):
            return None
        relations = self._on_section(drift.subs(self.section), profiles)
        return InvariantForm(
            self.clock, self.is_scaled, self.time, x - drift, rate, profiles, self.x.name, relations
        )

    def _monomials(self, factors: Sequence[Element], *, vanishing: bool = False) -> list[Element]:
        """Polynomials in t and s. If `vanishing`, those that are zero on the section."""
        elapsed, s = self.clock - int(self.is_scaled and vanishing), self.field(self.time)
        powers = product((2, 1, 0), (1, 0)) if self.is_scaled else product([0], (3, 2, 1, 0))
        return [f * s**n * elapsed**k for n, k in powers for f in factors if n or k or not vanishing]

    def _particular(self, rate: Element, source: Element, monomials: list[Element]) -> Element | None:
        """A solution y of dy/ds = rate y + source along the flow. It has no logarithm if it needs none."""
        if not source:
            return source
        for tried in ([m for m in monomials if not m.degree(self.time)], monomials):
            images = [self.along(m) - rate * m for m in tried]
            if (found := constant_combination(source, images, [self.x, self.t, self.time])) is not None:
                return self.field.dot(zip(found, tried))
        return None

    def _profile(self, name: str) -> Profile | None:
        field, (u,), eta = self.field, self.pde.unknowns[name].symbols(), self.components[name]
        scaling, source = eta.partial(u), eta.subs({u: 0})
        rate = scaling.subs({self.x: 0, self.t: 0})
        if source and varying(scaling):
            return None
        factors = [field(self.x), field(1)]
        phase = self._particular(field(0), scaling - rate, self._monomials(factors, vanishing=True))
        shift = self._particular(rate, source, self._monomials(factors))
        return None if phase is None or shift is None else Profile(rate, phase, shift)

    def _on_section(self, origin: Element, profiles: dict[str, Profile]) -> list[Element]:
        """An invariant solution has τ u_t = η - ξ u_x, which removes the derivatives by t."""
        field, x, t = self.field, self.x.name, self.t.name
        rules = {
            u.diff(t).symbols()[0]: (self.components[name] - self.components[x] * u.diff(x))
            / self.components[t]
            for name, u in self.pde.unknowns.items()
        }
        ruled = field.with_rules(rules)
        shifted = {name: u + profiles[name].shift.subs(self.section) for name, u in self.pde.unknowns.items()}
        put = Substitution(field, shifted)
        restricted = (put(field(ruled.rewritten(ruled(p))).subs(self.section)) for p in self.pde.polynomials)
        return [relation.subs({self.x: field(self.x) + origin}).numerator() for relation in restricted]
