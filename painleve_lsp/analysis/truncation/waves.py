"""The particular solutions that truncations with constant coefficients give.

One family and a second-order system give polynomials in tanh; two opposite families add sech; one family
and a third-order system give the collision of two fronts (Conte and Musette, The Painlevé Handbook, 5.7).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Derivation, Element, Field, normalised
from painleve_lsp.algebra.generators import dependencies, exposed, varying
from painleve_lsp.algebra.jets import Substitution, jets
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.radicals import Embedding, conjugates
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.ansatz import Ansatz, along_wave, hyperbolic
from painleve_lsp.analysis.truncation import links
from painleve_lsp.analysis.truncation.darboux import transformation
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart, hidden
from painleve_lsp.formula.text import power_text, sum_text, text
from painleve_lsp.model.formula import read_formula
from painleve_lsp.results.truncation import Particular


def solved_for_unknowns(setting: Setting, values: Mapping[str, str]) -> dict[str, str]:
    """Take the logarithm of each value that is given for exp(k*u)."""
    rates = setting.equations.rates
    return {
        name: values[name]
        if name in values
        else sum_text([(1 / rates[name], f"log({values[setting.left(name)]})")])
        for name in setting.unknowns
    }


def hyperbolic_text(plain: Sequence[Element], with_sech: Sequence[Element], phase: str) -> str:
    """A(tanh) + sech*B(tanh), from the coefficients of A and B. An even A is written in sech."""
    tanh, sech = f"tanh({phase})", f"sech({phase})"
    terms = [(c, power_text(tanh, k)) for k, c in enumerate(plain)]
    if len(plain) > 1 and not any(plain[1::2]):
        field = plain[-1].field
        square = field.ring.symbol(hidden("T"))
        even = univariate.evaluate(plain[::2], 1 - field(square)).coefficients(square)
        terms = [(c, power_text(sech, 2 * k)) for k, c in enumerate(even)]
    terms += [(c, f"{sech}*{power_text(tanh, k)}" if k else sech) for k, c in enumerate(with_sech)]
    return sum_text(terms)


def _embeddings(base: Field, field: Field) -> Iterator[tuple[Embedding, list[Element]]]:
    """Each conjugate in radicals, or else the field itself with the equations of its generators."""
    found = list(conjugates(base, field))
    yield from ((embed, []) for embed in found)
    if not found:
        yield Embedding(field, {}), [Element(field, root.minimal) for root in field.roots_over(base)]


def _generic(setting: Setting, assumed: Sequence[Element]) -> list[Element]:
    """What must not vanish: denominators, assumptions, and the highest derivative by each variable."""
    equations = setting.equations
    kept = [*assumed, *equations.nonzero, *(term.denominator() for row in equations.terms for term in row)]
    for polynomial in setting.polynomials:
        present = jets(polynomial, setting.unknowns)
        for v in setting.variables:
            top = max(present, key=lambda s, v=v: s.orders.count(v))  # type: ignore[misc]
            kept.append(polynomial.coefficients(top)[-1])
    return [equations.field(f) for e in kept for f, _ in e.factors() if not varying(f)]


class _Travelling:
    """u = A(T) + R*B(T), where T = k*tanh(k*z), R = k*sech(k*z), z = x - c*t, and k^2 is `square`."""

    def __init__(self, setting: Setting, poles: Mapping[str, int], pulse: bool) -> None:
        self.setting, self.base = setting, setting.equations.field
        field, (x, *others) = self.base, setting.variables
        self.square = setting.constant("kappa")
        self.speeds = {v: setting.constant("c" if len(others) == 1 else f"c{v}") for v in others}
        tanh, sech = (field.ring.symbol(hidden(name)) for name in ("tanh", "sech"))
        t, r = field(tanh), field(sech)
        self.plain, self.with_sech, values, self.nonzero = {}, {}, {}, [field(self.square)]
        for n, (name, order) in enumerate(poles.items()):
            # Opposite families: a pole of odd order is all in R*B, and one of even order in A.
            odd = pulse and order % 2 == 1
            a = self.plain[name] = self.constants(f"a{n or ''}", order + 1 - odd)
            b = self.with_sech[name] = self.constants(f"b{n or ''}", (order - (not odd)) if pulse else 0)
            values[name] = univariate.evaluate([*map(field, a)], t) + r * univariate.evaluate(
                [*map(field, b), t * 0], t
            )
            self.nonzero += [field((b if odd else a)[-1])] if order else []
        speeds = {x: field(1), **{v: -field(c) for v, c in self.speeds.items()}}
        functions = hyperbolic(tanh, sech, field(self.square))
        put = Ansatz(functions, {setting.jet(name): value for name, value in values.items()})
        self.rows = put.determining(
            along_wave(field(p), setting.unknowns, speeds) for p in setting.polynomials
        )
        own = [s for table in (self.with_sech, self.plain) for row in table.values() for s in reversed(row)]
        self.unknowns = [*own, *reversed(self.speeds.values()), self.square]

    def constants(self, prefix: str, count: int) -> list[Symbol]:
        return [self.setting.constant(f"{prefix}{k}") for k in range(max(count, 0))]

    def written(self, component: Component, parameters: Sequence[Symbol]) -> Iterator[Particular]:
        setting = self.setting
        for embed, conditions in _embeddings(self.base, component.field):
            functions = Elementary(embed.field)
            free = self.square in component.free and not any(
                self.square in dependencies(e) for e in (*embed.images.values(), *conditions)
            )
            if free:
                k = embed.field(setting.constant("k"))
            else:
                k = functions.power(embed(component.at(self.base(self.square))), Fraction(1, 2))

            def at(symbol: Symbol, embed: Embedding = embed, k: Element = k, free: bool = free) -> Element:
                value = k.field(embed(component.at(self.base(symbol))))
                return value.subs({self.square: k**2}) if free else value

            phase = sum_text([(k, setting.variables[0]), *((-k * at(c), v) for v, c in self.speeds.items())])
            values, even = {}, True
            for name in setting.unknowns:
                a = [at(s) * k**j for j, s in enumerate(self.plain[name])]
                b = [at(s) * k ** (j + 1) for j, s in enumerate(self.with_sech[name])]
                values[setting.left(name)], even = hyperbolic_text(a, b, phase), even and not any(a[1::2])
            conditions = [*conditions, *(k.field(p) - at(p) for p in parameters if p in component.values)]
            constraints = tuple(text(normalised(e)) for e in conditions if e)
            yield Particular("pulse" if even else "front", solved_for_unknowns(setting, values), constraints)


def _is_special(component: Component, parameters: Sequence[Symbol]) -> bool:
    """Whether the component misses generic values of the parameters, by the rank of their gradients."""
    field = component.field
    fixed = [component.values[p] for p in parameters if p in component.values]
    own = (s for s in component.free if s not in parameters)
    partials = [Derivation(field, {s: field(1)}.get) for s in own]
    return len(solve_linear(field, [[d(field(e)) for d in partials] for e in fixed]).pivots) < len(fixed)


def travelling(
    setting: Setting, poles: Mapping[str, int], pulse: bool, assumed: Sequence[Element] | None = None
) -> Iterator[Particular]:
    """Candidates for all values of the parameters; or, given what is `assumed` nonzero, for special ones."""
    names = () if assumed is None else setting.equations.system.parameters
    parameters = exposed(setting.equations.field, setting.polynomials, names)
    if assumed is not None and not 0 < len(parameters) <= limits.WAVE_PARAMETERS.most:
        return
    ansatz = _Travelling(setting, poles, pulse)
    nonzero = [*ansatz.nonzero, *(() if assumed is None else _generic(setting, assumed))]
    for component in solve(ansatz.base, ansatz.rows, [*ansatz.unknowns, *parameters], nonzero):
        if assumed is None or _is_special(component, parameters):
            yield from ansatz.written(component, parameters)


def collisions(setting: Setting, part: SingularPart) -> Iterator[Particular]:
    """tau is a sum of three exponentials, whose rates are the roots of the third-order system."""
    if (
        len(setting.variables) != 2
        or setting.equations.rates
        or any(() in operator for operator in part.operators.values())
    ):
        return
    base, (x, t) = part.field, setting.variables
    link = links.scalar(setting, base, 3)
    constants = {name: setting.constant(f"p{n}") for n, name in enumerate(link.weights)}
    constants |= {name: setting.constant(f"{name}0") for name in setting.unknowns}
    values = {name: base(s) for name, s in constants.items()} | {hidden("c0"): base(0)}
    put = Substitution(base, {name: values[name] for name in link.weights})
    field = base.with_rules({head: put(value) for head, value in link.riccati.items()})
    residuals = setting.residuals(field, part.applied(field, setting.function(field, links.LOG), values))
    a0, a1, c1, c2 = (values[hidden(name)] for name in ("a0", "a1", "c1", "c2"))
    rates = [setting.constant(f"k{n}") for n in (1, 2, 3)]
    k1, k2, k3 = map(base, rates)
    rows = [base(row) for e in residuals for row in links.coefficients(e)]
    for component in solve(base, rows, list(constants.values()), [c2, a1**3 * 4 - a0**2 * 27]):
        symmetric = [k1 + k2 + k3, k1 * k2 + k1 * k3 + k2 * k3 + a1, k1 * k2 * k3 - a0]
        inner = {s for root in component.field.roots for s in dependencies(component.field(root.symbol))}
        unknowns = [*(s for s in component.free if s not in inner), *reversed(rates)]
        defined = [component.at(c2), *(value.denominator() for value in component.values.values())]
        for roots in solve(component.field, map(component.at, symmetric), unknowns, defined)[:1]:
            embed, conditions = next(_embeddings(base, roots.field))
            known = {s: embed(roots.at(component.at(base(s)))) for s in (*constants.values(), *rates)}
            phases = (
                sum_text([(k.subs(known), x), ((c1 * k + c2 * k**2).subs(known), t)]) for k in (k1, k2, k3)
            )
            tau = " + ".join("1" if phase == "0" else f"exp({phase})" for phase in phases)
            found = transformation(
                setting,
                part,
                [read_formula(tau, setting.equations.system)],
                {u: known[constants[u]] for u in setting.unknowns},
            )
            yield Particular("collision", found, tuple(text(normalised(e)) for e in conditions))
