"""Spectral problems with unknown constants, and the monomials that their time evolution may hold.

They do not come from a singular part, so they serve systems, and equations whose operator D is not known.
Each coefficient is the general polynomial of its weight (Hickman, Hereman, Larue and Göktaş, Scaling
invariant Lax pairs of nonlinear evolution equations).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import permutations, product

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import jets
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.truncation.setting import Setting, hidden
from painleve_lsp.analysis.truncation.weights import Weights, is_homogeneous, scalings, weighted_monomials
from painleve_lsp.results.truncation import Spectral

EIGENVALUE = hidden("L")


@dataclass(frozen=True, eq=False)
class SpectralProblem:
    """The `rules` hold the `constants`, which make no element of `nonzero` vanish.

    The derivative of each eigenfunction by `time` is a constant combination of the `terms`.
    """

    kind: Spectral
    order: int
    rules: dict[Symbol, Element]
    constants: list[Symbol]
    nonzero: list[Element]
    time: str
    terms: list[Element]

    @property
    def eigenfunctions(self) -> list[str]:
        return [head.base for head in self.rules]


def spectral_problems(setting: Setting, field: Field) -> Iterator[Callable[[], SpectralProblem]]:
    """What builds each problem, the simplest first. `field` rewrites modulo the equation."""
    if setting.equations.rates:
        is_plain = len(setting.variables) == 2 and len(setting.unknowns) == 1
        yield from (partial(_Builder(setting, field, {}).exponential, n) for n in (2, 3) if is_plain)
        return
    if len(setting.variables) == 2 and (momentum := _momentum(setting, field)) is not None:
        yield from (partial(_Builder(setting, field, {}).string, momentum, order) for order in (2, 3))
    for weights in scalings(setting):
        builder = _Builder(setting, field, weights)
        yield from builder.in_two_variables() if len(setting.variables) == 2 else builder.in_three_variables()


def _momentum(setting: Setting, field: Field) -> Element | None:
    """m, if the equation is m_t = ... with m = u - u_xx or the like, as that of Camassa and Holm is."""
    (name, *others), (x, t), polynomial = setting.unknowns, setting.variables, setting.polynomials[0]
    timed = [s for s in jets(polynomial, [name]) if t in s.orders]
    if (
        others
        or len(timed) < 1
        or any(s.orders.count(t) > 1 or varying(polynomial.partial(s)) for s in timed)
    ):
        return None
    terms = [(polynomial.partial(s), field(setting.jet(name, *[x] * s.orders.count(x)))) for s in timed]
    return field.dot(terms) if any(x in s.orders for s in timed) else None


class _Builder:
    """With variable coefficients, the constants and the eigenvalue may depend on the time."""

    def __init__(self, setting: Setting, field: Field, weights: Weights) -> None:
        self.setting, self.field, self.weights = setting, field, weights
        self.x, self.t = setting.variables[0], setting.variables[-1]
        self.depends = () if setting.autonomous else (self.t,)
        self.lam = field(field.ring.symbol(EIGENVALUE, self.depends))
        self.is_homogeneous = bool(weights) and is_homogeneous(setting, weights)
        self.psi = setting.fresh("psi")
        self.constants: list[Symbol] = []

    def in_two_variables(self) -> Iterator[Callable[[], SpectralProblem]]:
        setting = self.setting
        unknowns = [setting.function(self.field, name) for name in setting.unknowns]
        bars = {name: bar for name, bar in setting.equations.system.conjugates if name in setting.unknowns}
        fields, conjugates = (
            [setting.function(self.field, n) for n in side] for side in (bars, bars.values())
        )
        weights = {self.weights[name] for name in setting.unknowns}
        if weights == {1} and bars:
            yield partial(self.zakharov_shabat, fields, [[bar] for bar in conjugates])
        if weights == {1} and len(unknowns) <= 2 and not bars:
            yield partial(self.zakharov_shabat, unknowns[:1], [unknowns], unknowns[1:])
        if weights == {1} and len(unknowns) == 2:
            yield partial(self.zakharov_shabat, unknowns, [unknowns, unknowns])
        if weights == {Fraction(1, 2)} and len(unknowns) == 2:
            yield partial(self.kaup_newell, *unknowns)
        if bars:  # a scalar potential would not be invariant under a change of phase
            return
        yield from (partial(self.scalar, order) for order in (2, 3))
        if len(unknowns) > 1:
            yield from (partial(self.energy_dependent, step) for step in (1, 2))
            yield partial(self.scalar, 4)

    def in_three_variables(self) -> Iterator[Callable[[], SpectralProblem]]:
        for y, t in permutations(self.setting.variables[1:]) if len(self.setting.variables) == 3 else ():
            if 1 < self.weights[y] < self.weights[t]:
                yield partial(self.heat, y, t)
            if self.weights[y] <= self.weights[t]:
                yield from (partial(self.scalar, order, y, t) for order in (2, 3))

    def _constant(self) -> Element:
        self.constants.append(self.field.ring.symbol(hidden(f"spectral{len(self.constants)}"), self.depends))
        return self.field(self.constants[-1])

    def _general(self, monomials: Sequence[Element]) -> Element:
        return self.field.dot((self._constant(), monomial) for monomial in monomials)

    def _monomials(self, weight: Fraction | int) -> list[Element]:
        return weighted_monomials(self.setting, self.field, self.weights, Fraction(weight))

    def _potential(self, weight: int) -> Element:
        """A polynomial of this weight. It has lower terms if the equation has, but no constant one."""
        lower = self._monomials(weight - Fraction(1, 2) if self.is_homogeneous else 0)
        return self._general([monomial for monomial in self._monomials(weight) if monomial not in lower])

    def _jet(self, order: int) -> Element:
        return self.field(self.setting.jet(self.psi, *[self.x] * order))

    def _problem(
        self,
        kind: Spectral,
        rules: dict[Element, Element],
        terms: list[Element],
        nonzero: Sequence[Element] = (),
        time: str | None = None,
    ) -> SpectralProblem:
        heads = {head.symbols()[0]: value for head, value in rules.items()}
        order = max(
            len(s.orders) for e in (*rules, *rules.values()) for s in jets(e, [h.base for h in heads])
        )
        if not self.setting.autonomous:
            terms = [*terms, *(self.field.symbol(self.x) * term for term in terms)]
        constants, self.constants = self.constants, []
        return SpectralProblem(kind, order * len(rules), heads, constants, [*nonzero], time or self.t, terms)

    def _scalar_terms(self, count: int, weight: Fraction) -> list[Element]:
        return [self._jet(k) * monomial for k in range(count) for monomial in self._monomials(weight - k)]

    def _reach(self, order: int, time: str) -> Fraction:
        """The weight of the time evolution. A negative flow is divided by λ, which adds to it."""
        polynomials, names = self.setting.polynomials, self.setting.unknowns
        is_mixed = any(
            time in s.orders and len(set(s.orders)) > 1 for p in polynomials for s in jets(p, names)
        )
        return self.weights[time] + (order if is_mixed and len(self.setting.variables) == 2 else 0)

    def scalar(self, order: int, y: str | None = None, time: str | None = None) -> SpectralProblem:
        """ψ^(n) = (λ + a₀) ψ + a₁ ψ' + ... + a_(n-2) ψ^(n-2). It may evolve with ψ_y."""
        right = self.lam * self._jet(0)
        for k in range(order - 1):
            right += (
                self._potential(order - k) + (self._constant() if k and not self.is_homogeneous else 0)
            ) * self._jet(k)
        terms = self._scalar_terms(order, self._reach(order, time or self.t))
        terms += [self._jet(0).diff(y)] if y else []
        return self._problem("scalar", {self._jet(order): right}, terms, time=time)

    def energy_dependent(self, step: int) -> SpectralProblem:
        """ψ'' = (λ² + a λ + b) ψ, where λ weighs 1; or (λ + a + b/λ) ψ, where it weighs 2."""
        lam = self.lam
        potential = (lam**2 + self._potential(step) * lam + self._potential(2 * step)) / lam ** (step - 1)
        terms = self._scalar_terms(2, self._reach(2, self.t))
        return self._problem("energy-dependent", {self._jet(2): potential * self._jet(0)}, terms)

    def heat(self, y: str, time: str) -> SpectralProblem:
        """ψ_y = σ ψ^(n) + a_(n-1) ψ^(n-1) + ... + a₀ ψ, as for Kadomtsev and Petviashvili's equation."""
        order, sigma = int(self.weights[y]), self._constant()
        right = sigma * self._jet(order) + self.field.dot(
            (self._potential(order - k), self._jet(k)) for k in range(order)
        )
        terms = self._scalar_terms(int(self.weights[time]) + 1, self.weights[time])
        return self._problem("heat", {self._jet(0).diff(y): right}, terms, [sigma], time)

    def _components(self, count: int) -> list[Element]:
        return [self.setting.function(self.field, self.setting.fresh(f"psi{k + 1}")) for k in range(count)]

    def zakharov_shabat(
        self, row: Sequence[Element], column: Sequence[Sequence[Element]], mixed: Sequence[Element] = ()
    ) -> SpectralProblem:
        """ψ₀' = λ ψ₀ + Σ q_j ψ_j and ψ_j' = r_j ψ₀ - λ ψ_j, each r_j a combination of a row of `column`."""
        first, *others = components = self._components(len(row) + 1)
        row = [q + self._general(mixed) for q in row]
        lower = [self._general(monomials) for monomials in column]
        rules = {first.diff(self.x): self.lam * first + self.field.dot(zip(row, others))}
        rules |= {psi.diff(self.x): r * first - self.lam * psi for psi, r in zip(others, lower)}
        terms = [psi * m for psi, m in product(components, self._monomials(self._reach(1, self.t)))]
        return self._problem("zakharov-shabat", rules, terms, lower)

    def kaup_newell(self, q: Element, r: Element) -> SpectralProblem:
        """The matrix [[λ + a q r, λ q], [b r, -λ - a q r]], which also has Chen, Lee and Liu's."""
        first, second = components = self._components(2)
        diagonal, b = self.lam + self._constant() * q * r, self._constant()
        rules = {
            first.diff(self.x): diagonal * first + self.lam * q * second,
            second.diff(self.x): b * r * first - diagonal * second,
        }
        monomials = self._monomials(self._reach(1, self.t) + Fraction(1, 2))
        return self._problem(
            "kaup-newell", rules, [psi * m for psi, m in product(components, monomials)], [b]
        )

    def exponential(self, order: int) -> SpectralProblem:
        """The scalar problem in v = w_x/w, for an equation in w = exp(k u). Its evolution has powers of w."""
        w = self.setting.function(self.field, self.setting.unknowns[0])
        v = w.diff(self.x) / w
        by_weight = [[w**0], [v], [v.diff(self.x), v**2], [v.diff(self.x, self.x), v * v.diff(self.x), v**3]]
        right = self.lam * self._jet(0)
        right += self.field.dot((self._general(by_weight[order - k]), self._jet(k)) for k in range(order - 1))
        monomials = [
            [m * w**n for m in by_weight[order - 1 - k] for n in (1, -1, 2, -2)] for k in range(order)
        ]
        terms = [self._jet(k) * m for k, row in enumerate(monomials) for m in row]
        return self._problem("scalar", {self._jet(order): right}, terms)

    def string(self, momentum: Element, order: int) -> SpectralProblem:
        """ψ^(n) = a ψ^(n-2) + λ (m + b) ψ, as for the equation of Camassa and Holm."""
        u = self.setting.function(self.field, self.setting.unknowns[0])
        right = self._constant() * self._jet(order - 2) + self.lam * (
            momentum + self._constant()
        ) * self._jet(0)
        terms = [self._jet(k) * m for k in range(order) for m in (u**0, u, u.diff(self.x))]
        return self._problem("string", {self._jet(order): right}, terms)
