"""Similarity reductions of a PDE to ODEs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies, imaginary_unit, inner_symbols, varying
from painleve_lsp.algebra.jets import Substitution, reduction
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.identify.writing import free_letters, renamed
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.transformations.characteristics import InvariantForm, Profile, invariant_form
from painleve_lsp.analysis.transformations.integration import autoreduced, essential, integrated
from painleve_lsp.analysis.transformations.symmetries import Pde, Symmetry, affine_symmetries
from painleve_lsp.analysis.transformations.writing import new_unknowns, relation_tree, with_exponentials
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name
from painleve_lsp.model.plain import plain
from painleve_lsp.model.walk import substitute
from painleve_lsp.results.structures import Derived, Gap
from painleve_lsp.results.transformation import Transformation


def similarity_reductions(equations: Equations) -> Iterator[Derived | Gap]:
    """The reductions by affine symmetries, not yet confirmed.

    1. With more than two variables, keep the solutions that depend on x + l y + ... and t (`_plane_waves`).
    2. Find the symmetries (`affine_symmetries`), and take one from each class (`_representatives`).
    3. Integrate the characteristics, and substitute (`invariant_form`).
    4. Integrate while the result is a total derivative (`integrated`).

    >>> from painleve_lsp.analysis.reading import read
    >>> from painleve_lsp.model import document
    >>> kdv = read(document.read("u_t + 6*u*u_x + u_xxx = 0")[0].system)
    >>> accelerated = list(similarity_reductions(kdv))[-1].transformation
    >>> accelerated.values, accelerated.relations
    ({'u': 'U + t/6', 'X': 'x - t^2/2'}, ('6*U_XX + 18*U^2 + X + K',))

    Ablowitz, Ramani and Segur, A connection between nonlinear evolution equations and ordinary differential
    equations of P-type; Conte and Musette, The Painlevé Handbook, 4.1.
    """
    folded = _plane_waves(equations)
    shell = folded and reduction(equations.field, folded[0].polynomials, equations.unknowns)
    if folded is None or shell is None:
        yield Gap("similarity", "form")
        return
    pde, phase = folded
    basis = affine_symmetries(pde, shell)
    log_step("affine symmetries", dimension=len(basis))
    for symmetry in _representatives(pde, basis, equations.system.conjugates):
        try:
            form = invariant_form(pde, symmetry)
        except Undefined:  # the equation is singular on the section
            form = None
        if form is None:
            yield Gap("similarity", "characteristics")
            continue
        generator = {name: plain(trees.factored(c)) for name, c in symmetry.components.items()}
        for unknowns, relations in _ordinary_systems(equations, pde, form):
            found = _Writer(equations, form, pde.variables[0], phase).transformation(unknowns, relations)
            yield Derived("similarity", found, symmetry=generator)


def _plane_waves(equations: Equations) -> tuple[Pde, Expr] | None:
    """The PDE in x and t for functions of x + l y + ... and t, and that sum. None if it cannot be formed."""
    field, variables = equations.field, equations.system.variables
    explicit = {s for p in equations.polynomials for s in dependencies(p) if s.base not in equations.unknowns}
    hidden = {s for s in inner_symbols(field, equations.polynomials) if s.name in variables}
    t = "t" if "t" in variables else variables[-1]
    x, *others = (v for v in variables if v != t)
    if hidden or any(s.depends or (others and s.name in (x, *others)) for s in explicit):
        return None
    slopes = {v: field.symbol(field.ring.fresh("l" * k)) for k, v in enumerate(others, 1)}
    table = {}
    for jet in (s for p in equations.polynomials for s in equations.jets(p)):
        table[jet] = equations.unknown(jet.base)
        for v in jet.orders:
            table[jet] = table[jet].diff(x) * slopes[v] if v in slopes else table[jet].diff(v)
    polynomials = [p.subs(table) for p in equations.polynomials]
    unknowns = {name: equations.unknown(name) for name in equations.unknowns}
    phase = build.add(Name(x), trees.combination((slope, Name(v)) for v, slope in slopes.items()))
    return Pde(field, (x, t), unknowns, polynomials, frozenset(equations.rates)), phase


def _representatives(
    pde: Pde, basis: Sequence[Symmetry], conjugates: Sequence[tuple[str, str]]
) -> Iterator[Symmetry]:
    """The travelling wave; each scaling or rotation; and each boost with a translation, which accelerates it.

    A symmetry that fixes the variables, such as a change of phase, joins the first two with a free constant.
    """
    field, (x, t) = pde.field, pde.variables
    moving = [s for s in basis if any(c for row in pde.matrix(s) for c in row)]
    rest = [s for s in basis if s not in moving]
    delay = next((s for s in rest if s.components[t]), None)
    shift = next((s for s in rest if s.components[x] and s is not delay), None)
    gauges = [s for s in rest if s is not delay and s is not shift and _has_constant_coefficients(pde, s)]

    def gauged(symmetry: Symmetry) -> Symmetry:
        for k, gauge in enumerate(gauges):
            constant = field.symbol(field.ring.fresh(f"k{k + 1}" if len(gauges) > 1 else "k"))
            symmetry = symmetry.plus(_real_multiple(pde, symmetry, gauge, constant, conjugates), gauge)
        return symmetry

    if delay is not None:
        yield gauged(delay if shift is None else delay.plus(field.symbol(field.ring.fresh("c")), shift))
    scalings = [s for s in moving if not _is_nilpotent(pde.matrix(s))]
    yield from map(gauged, scalings)
    if len(scalings) == 2 and all(not pde.matrix(s)[0][1] and not pde.matrix(s)[1][0] for s in scalings):
        yield scalings[0].plus(field.symbol(field.ring.fresh("p")), scalings[1])
    for boost in (s for s in moving if s not in scalings):
        if (translation := shift if pde.matrix(boost)[1][0] else delay) is not None:
            yield boost.plus(1, translation)


def _real_multiple(
    pde: Pde, symmetry: Symmetry, gauge: Symmetry, constant: Element, conjugates: Sequence[tuple[str, str]]
) -> Element:
    """The multiple of the gauge to add. For a phase, one that keeps conjugates conjugate."""

    def twist(generator: Symmetry, pair: tuple[str, str]) -> Element:
        first, second = (generator.components[u].partial(*pde.unknowns[u].symbols()) for u in pair)
        return first - second

    unit = imaginary_unit(pde.field)
    for pair in (pair for pair in conjugates if pair[0] in pde.unknowns):
        if unit is not None and twist(gauge, pair) and not varying(twist(symmetry, pair)):
            return (unit * constant * 2 - twist(symmetry, pair)) / twist(gauge, pair)
    return constant


def _has_constant_coefficients(pde: Pde, symmetry: Symmetry) -> bool:
    return all(s.base in pde.unknowns for c in symmetry.components.values() for s in varying(c))


def _is_nilpotent(matrix: list[list[Element]]) -> bool:
    (a, b), (c, d) = matrix
    return not a + d and not a * d - b * c


def _ordinary_systems(
    equations: Equations, pde: Pde, form: InvariantForm
) -> Iterator[tuple[dict[str, str], list[Element]]]:
    """The reduced system, and that of its real solutions. Each says which unknown stands for each old one."""
    if not all(form.relations):
        return
    field, names = form.relations[0].field, list(equations.unknowns)
    choices = [({name: name for name in names}, [essential(e, names) for e in form.relations])]
    real = {bar: name for name, bar in equations.system.conjugates if name in names}
    put = Substitution(field, {bar: pde.unknowns[name] for bar, name in real.items()})
    merged = list(dict.fromkeys(essential(image, names) for e in form.relations if (image := put(e))))
    if real and len(merged) == len(names) - len(real):
        choices.append((choices[0][0] | real, merged))

    for unknowns, relations in choices:
        kept = list(dict.fromkeys(unknowns.values()))
        constants = (field.symbol(field.ring.fresh(f"K{k or ''}")) for k in count())
        functions = {name: pde.unknowns[name] for name in kept}
        relations = [integrated(relation, functions, form.variable, constants) for relation in relations]
        if any(relation.size() > 1 for relation in relations) and (system := autoreduced(relations, kept)):
            yield unknowns, system


class _Writer:
    """The formulas of a reduction. Each x in them stands for `phase`."""

    def __init__(self, equations: Equations, form: InvariantForm, x: str, phase: Expr) -> None:
        self.equations, self.form, self.plane = equations, form, {x: phase}
        self.clock = self._sum(form.clock, {})
        self.time = Call("log", (self.clock,)) if form.is_scaled else self.clock

    def transformation(self, unknowns: dict[str, str], relations: list[Element]) -> Transformation:
        form, (variable,) = self.form, free_letters(self.equations.system, "X")
        letters = new_unknowns(self.equations, list(dict.fromkeys(unknowns.values())))
        values = {u: self._value(u, form.profiles[u], Name(letters[new])) for u, new in unknowns.items()}
        values[variable] = self._argument()
        table = letters | {form.variable: variable}
        written = (relation_tree(with_exponentials(self.equations, e), letters) for e in relations)
        return Transformation(
            tuple(letters.values()),
            (variable,),
            {name: plain(substitute(value, self.plane)) for name, value in values.items()},
            tuple(plain(renamed(relation, table)) for relation in written),
        )

    def _argument(self) -> Expr:
        form = self.form
        if form.is_scaled and form.rate == -1 and not form.offset.degree(form.time):
            return trees.factored(form.offset * form.clock)
        return build.multiply(self._polynomial(form.offset), self._growth(-form.rate))

    def _sum(self, value: Element, names: trees.Names) -> Expr:
        symbols = [s for s in value.symbols() if s.name in value.field.ring.variables or s in names]
        terms = sorted(value.terms(symbols).items(), reverse=True)
        bases = [names.get(s) or trees.generator(s) for s in symbols]
        monomials = (
            build.multiply(*(build.power(b, build.number(k)) for b, k in zip(bases, p))) for p, _ in terms
        )
        return trees.combination(zip((c for _, c in terms), monomials))

    def _polynomial(self, value: Element) -> Expr:
        return self._sum(value, {self.form.time: self.time})

    def _growth(self, rate: Element, phase: Element | None = None) -> Expr:
        """exp(rate s + phase)."""
        phase = rate * 0 if phase is None else phase
        if not self.form.is_scaled:
            rate, phase = rate * 0, phase + rate * self.form.clock
        wave = Call("exp", (self._polynomial(phase),)) if phase else build.ONE
        return build.multiply(build.power(self.clock, trees.factored(rate)), wave)

    def _value(self, name: str, profile: Profile, new: Expr) -> Expr:
        if (rate := self.equations.rates.get(name)) is not None:
            exponent = profile.rate * rate.field(self.form.time) + profile.phase
            profile = replace(profile, rate=rate * 0, phase=rate * 0, shift=exponent / rate)
        scaled = build.multiply(new, self._growth(profile.rate, profile.phase))
        return build.add(scaled, self._polynomial(profile.shift))
