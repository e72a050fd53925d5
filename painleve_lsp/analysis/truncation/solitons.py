"""One and two solitons on a constant solution.

There the pair has constant coefficients, so each tau is a polynomial in one exponential for each
soliton. Its coefficients follow from the first orders of the equation in these exponentials.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import imaginary_unit
from painleve_lsp.algebra.jets import Substitution, jets, split
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.truncation.darboux import transformation
from painleve_lsp.analysis.truncation.links import LOG
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart, hidden
from painleve_lsp.analysis.truncation.vacuum import points, unknown_constants, vacua
from painleve_lsp.analysis.truncation.waves import hyperbolic_text, solved_for_unknowns
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import factored, sum_text
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name
from painleve_lsp.results.truncation import Particular


@dataclass(frozen=True, eq=False)
class _Wave:
    """`symbol` is an exponential with these rates in the variables; `taus` are polynomials in it."""

    field: Field
    symbol: Symbol
    rates: list[Element]
    taus: list[Element]


class _Solitons:
    def __init__(self, setting: Setting, part: SingularPart, vacuum: dict[str, Element], count: int) -> None:
        self.setting, self.part, self.vacuum, self.count = setting, part, vacuum, count

    def with_waves(self, field: Field, waves: Sequence[_Wave]) -> Field:
        for wave in waves:
            phase = field.dot(
                (field(rate), field.symbol(v)) for rate, v in zip(wave.rates, self.setting.variables)
            )
            field = field.with_chain(wave.symbol, field(wave.symbol), phase)
        return field

    def values(
        self, field: Field, taus: Sequence[Element], inverses: Sequence[Element]
    ) -> tuple[Field, dict[str, Element]]:
        """The solution, in a field that knows the derivatives of LOG."""
        setting = self.setting
        slopes = {
            setting.jet(LOG, v): field.dot(
                (field(tau).diff(v) * sign, inverse) for tau, inverse, sign in zip(taus, inverses, (1, -1))
            )
            for v in setting.variables
        }
        field = field.with_rules(slopes)
        values = self.part.applied(field, setting.function(field, LOG), self.vacuum)
        for name in setting.equations.rates if self.count == 2 else ():
            values[name] = self.vacuum[name] * (taus[1] * inverses[0]) ** self.part.poles[name]
        return field, values

    def conditions(
        self, field: Field, waves: Sequence[_Wave], taus: Sequence[Element], order: int
    ) -> list[Element]:
        """The Taylor coefficients of the equations, up to this order in each exponential."""
        field, symbols = self.with_waves(field, waves), [wave.symbol for wave in waves]

        def cut(value: Element) -> Element:
            for symbol in symbols:
                value = univariate.truncated(field(value), symbol, order + 1)
            return value

        def times(a: Element, b: Element) -> Element:
            return cut(a * b)

        inverses = [
            reduce(lambda total, _: times(total, 1 - tau) + 1, range(order * len(waves)), field(1))
            for tau in taus
        ]
        field, values = self.values(field, taus, inverses)
        put, rows = Substitution(field, {name: cut(e) for name, e in values.items()}), []
        for polynomial in self.setting.polynomials:
            present, total = jets(polynomial, self.setting.unknowns), field(0)
            images = [cut(put(field(s))) for s in present]
            for powers, c in polynomial.terms(present).items():
                total += reduce(times, (e for e, k in zip(images, powers) for _ in range(k)), field(c))
            rows += split(total, symbols)
        return rows

    def single(self, field: Field, label: str, degree: int) -> _Wave | None:
        """tau = 1 + e or 1 + a*e + e^2; with two families, tau_1 = 1 + e and tau_2 = 1 + a*e."""
        symbol = field.ring.symbol(hidden(f"e{label}"))
        names = ["k", *("l" * (n + 1) for n in range(len(self.setting.variables) - 2))]
        numbers = [field(self.setting.constant(name + label)) for name in names]
        unknowns = unknown_constants(field, 1 if self.count == degree == 1 else 2)
        e, frequency, a = field(symbol), field(unknowns[0]), field(unknowns[-1])
        if self.count == 2:
            taus, nonzero = [e + 1, a * e + 1], [a, a - 1]
        else:
            taus, nonzero = ([e + 1], []) if degree == 1 else ([e**2 + a * e + 1], [a, a**2 - 4])
        rows = self.conditions(field, [_Wave(field, symbol, [*numbers, frequency], taus)], taus, degree + 2)
        found = points(field, [field(row) for row in rows], unknowns, nonzero)
        for extended, point in sorted(found, key=lambda p: not p[1][0]):
            shaped = [extended(tau).subs(dict(zip(unknowns, point))) for tau in taus]
            return _Wave(extended, symbol, [*numbers, point[0]], self.real(extended, symbol, shaped))
        return None

    def real(self, field: Field, symbol: Symbol, taus: list[Element]) -> list[Element]:
        """Shift the phase so that the two taus are complex conjugates, if that makes the solution real."""
        unit, setting = imaginary_unit(field), self.setting
        if self.count == 1 or unit is None:
            return taus
        name = setting.unknowns[0]
        scale = setting.equations.rates.get(name) or next(iter(self.part.operators[name].values()), field(0))
        a, flip = taus[1].partial(symbol), {unit.symbols()[0]: -unit}
        if field(scale).subs(flip) != -scale or a * a.subs(flip) != 1:
            return taus
        shift = unit if a == -1 else (a.subs(flip) + 1).numerator()
        return [tau.subs({symbol: shift * field(symbol)}) for tau in taus]

    def phase(self, wave: _Wave, factor: Element | None = None) -> str:
        return sum_text((rate * (factor or 1), v) for rate, v in zip(wave.rates, self.setting.variables))

    def with_logarithms(self, waves: Sequence[_Wave], taus: Sequence[Element]) -> dict[str, str]:
        """The solution as D log(tau), with tau written out."""
        sums = []
        for tau in taus:
            terms = sorted(
                tau.terms([w.symbol for w in waves]).items(), key=lambda t: (sum(t[0]), t[0][::-1])
            )
            sums.append(trees.combination((c, self.exponentials(waves, powers)) for powers, c in terms))
        return solved_for_unknowns(self.setting, transformation(self.setting, self.part, sums, self.vacuum))

    def exponentials(self, waves: Sequence[_Wave], powers: Sequence[int]) -> Expr:
        phases = (trees.combination(zip(w.rates, map(Name, self.setting.variables))) for w in waves)
        return build.multiply(
            *(build.power(Call("exp", (p,)), build.number(k)) for p, k in zip(phases, powers))
        )

    def one(self, wave: _Wave) -> Particular:
        setting, symbol = self.setting, wave.symbol
        field = self.with_waves(wave.field, [wave])
        field, values = self.values(field, wave.taus, [1 / field(tau) for tau in wave.taus])
        if any(jets(e, [LOG]) for e in values.values()) or (setting.equations.rates and self.count == 2):
            return Particular("one-soliton", self.with_logarithms([wave], wave.taus))
        texts, tanh = {}, field.ring.symbol(hidden("T"))
        for name, value in values.items():
            polynomial = value.subs({symbol: (field(tanh) + 1) / (1 - field(tanh))})
            if polynomial.denominator().degree(tanh):
                shown = _symmetric_text(value, symbol, self.phase(wave))
            else:
                shown = hyperbolic_text(polynomial.coefficients(tanh), [], self.phase(wave, field(1) / 2))
            texts[setting.left(name)] = shown
        return Particular("one-soliton", solved_for_unknowns(setting, texts))

    def two(self, first: _Wave, second: _Wave, degree: int) -> Particular | None:
        field, waves = second.field, [first, second]
        mixed = list(product(range(self.count), range(1, degree + 1), range(1, degree + 1)))
        unknowns = unknown_constants(field, len(mixed))
        taus = [field(a + b - 1) for a, b in zip(first.taus, second.taus)]
        for c, (n, i, j) in zip(unknowns, mixed):
            taus[n] += field(c) * field(first.symbol) ** i * field(second.symbol) ** j
        rows = self.conditions(field, waves, taus, degree + self.count - 1)
        for extended, point in points(field, [field(row) for row in rows], unknowns):
            table = dict(zip(unknowns, point))
            return Particular(
                "two-soliton", self.with_logarithms(waves, [extended(t).subs(table) for t in taus])
            )
        return None


def _symmetric_text(value: Element, symbol: Symbol, phase: str) -> str:
    """A rational function of e = exp(phase), in cosh and sinh if it is even or odd under e -> 1/e."""
    field, e = value.field, value.field(symbol)
    mirrored = value.subs({symbol: 1 / e})
    if mirrored not in (value, -value):
        return factored(value.subs({symbol: field.symbol(f"exp({phase})")}))
    even = value if mirrored == value else value * (e - 1 / e) / 2
    cosh, centre = field.symbol(f"cosh({phase})"), even.denominator().degree(symbol) // 2
    sums = [field(2), cosh * 2]
    while len(sums) <= max(even.degree(symbol), centre):
        sums.append(sums[-1] * sums[1] - sums[-2])
    above, below = (
        field.dot((c, sums[abs(k - centre)]) for k, c in enumerate(part.coefficients(symbol)))
        for part in (even.numerator(), even.denominator())
    )
    return factored(above / below / (1 if mirrored == value else field.symbol(f"sinh({phase})")))


def solitons(setting: Setting, field: Field, part: SingularPart, count: int) -> Iterator[Particular]:
    """Candidates on the simplest constant solution that carries one, with `count` functions tau."""
    if not setting.autonomous:
        return
    for (extended, vacuum), degree in product(vacua(setting, field), (1, 2) if count == 1 else (1,)):
        builder = _Solitons(setting, part, vacuum, count)
        if (wave := builder.single(extended, "", degree)) is None:
            continue
        yield builder.one(wave)
        first = builder.single(extended, "1", degree)
        second = first and builder.single(first.field, "2", degree)
        if first and second and (found := builder.two(first, second, degree)):
            yield found
        return
