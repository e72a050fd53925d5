"""Hodograph transformations dX = ρ dx - j dt, where ρ_t + j_x = 0, for equations that are only weak."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, antiderivative, isolated, jets
from painleve_lsp.algebra.linear import constant_combination
from painleve_lsp.analysis.identify.writing import free_letters, renamed
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.transformations.integration import essential
from painleve_lsp.analysis.transformations.writing import relation_tree
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.structures import Derived
from painleve_lsp.results.transformation import Transformation

_POWERS = (1, -1, 2, -2, 3)


def hodograph_transformations(equations: Equations) -> Iterator[Derived]:
    """Candidates, for a scalar equation with constant coefficients.

    For an ODE, dX = u^k dx. For u_t = u^m u_x...x + ..., ρ is the power of u that makes it semilinear. For
    m_t + c (u m_x + b u_x m) = 0, ρ is m^(1/b), and a second unknown.

    >>> from painleve_lsp.analysis.reading import read
    >>> from painleve_lsp.model import document
    >>> (dym,) = hodograph_transformations(read(document.read("u_t + u^3*u_xxx = 0")[0].system))
    >>> dym.transformation.values
    {'u': 'U', 'X_x': '1/U', 'X_t': '(2*U*U_xx - U_x^2)/2', 'T': 't'}

    Conte and Musette, The Painlevé Handbook, 3.2.6 and 4.3; Clarkson, Fokas and Ablowitz, Hodograph
    transformations of linearizable partial differential equations.
    """
    (polynomial,), u = equations.polynomials, equations.unknown(equations.unknowns[0])
    if equations.rates or any(s.base not in equations.unknowns for s in varying(polynomial)):
        return
    if len(equations.system.variables) == 1:
        yield from (_Hodograph(equations, u**k).derived([polynomial]) for k in _POWERS)
    elif len(equations.system.variables) == 2:
        yield from _semilinear(equations)
        yield from _of_momentum(equations)


def _semilinear(equations: Equations) -> Iterator[Derived]:
    (name,), (polynomial,), (x, t) = equations.unknowns, equations.polynomials, equations.system.variables
    u = equations.unknown(name)
    speed = isolated(polynomial, *u.diff(t).symbols())
    if speed is None or any(t in s.orders for s in equations.jets(speed)) or not equations.jets(speed):
        return
    top = max(equations.jets(speed), key=lambda s: len(s.orders))
    initial, (symbol,) = speed.partial(top), u.symbols()
    m = initial.degree(symbol) - initial.denominator().degree(symbol)
    if not m or not top.orders or varying(initial / u**m):
        return
    k = Fraction(-m, len(top.orders))
    for q in (k.denominator, -k.denominator):  # u = w^q, and one sign may make the flux a polynomial
        put, density = Substitution(u.field, {name: u**q}), u ** int(k * q)
        growth = density.partial(symbol) * put(speed) / (u**q).partial(symbol)
        if (integral := antiderivative(growth, x)) is not None:
            yield _Hodograph(equations, density, -integral, u**q).derived([put(polynomial)])
            return


def _of_momentum(equations: Equations) -> Iterator[Derived]:
    (name,), (polynomial,), (x, t) = equations.unknowns, equations.polynomials, equations.system.variables
    field, u = equations.field, equations.unknown(name)
    timed = [s for s in equations.jets(polynomial) if s.orders.count(t) == 1]
    m = field.dot((polynomial.partial(s), u.diff(*[x] * s.orders.count(x))) for s in timed)
    terms = [u * m.diff(x), u.diff(x) * m, u.diff(x)]
    if len(timed) < 2 or any(varying(polynomial.partial(s)) for s in timed):
        return
    found = constant_combination(polynomial - m.diff(t), terms, jets(polynomial + sum(terms), [name]))
    b = found and found[0] and (found[1] / found[0]).rational()
    if not found or not b or b.denominator > 1 or b < 0:
        return
    root = field.symbol(field.ring.fresh("P"), (x, t))
    flux = found[0] * u * root
    relations = [root.diff(t) + flux.diff(x), m + found[2] / found[1] - root ** int(b)]
    yield _Hodograph(equations, root, flux).derived(relations, str(root))


class _Hodograph:
    """∂_x = ρ ∂_X and ∂_t = ∂_T - j ∂_X. The symbols of the old derivatives serve for the new."""

    def __init__(
        self,
        equations: Equations,
        density: Element,
        flux: Element | None = None,
        value: Element | None = None,
    ) -> None:
        self.equations, self.density, self.flux = equations, density, flux
        self.value = value or equations.unknown(equations.unknowns[0])
        self.x = equations.system.variables[0]

    def rewritten(self, value: Element, names: Mapping[str, str]) -> Element:
        table = {}
        for jet in jets(value, names):
            image = value.field.symbol(jet.base, jet.depends)
            for v in jet.orders:
                if v == self.x or self.flux is None:
                    image = self.density * image.diff(v)
                else:
                    image = image.diff(v) - self.rewritten(self.flux, names) * image.diff(self.x)
            table[jet] = image
        return value.subs(table)

    def derived(self, relations: list[Element], *further: str) -> Derived:
        system, (name,) = self.equations.system, self.equations.unknowns
        unknowns = {name: self.equations.field.ring.fresh("U")} | {other: other for other in further}
        letters = dict(zip(system.variables, free_letters(system, "XT", len(system.variables))))
        variable, *times = letters.values()
        values = {Name(name): self.value, build.derivative(Name(variable), [self.x]): self.density}
        for t in system.variables[1:]:
            values[build.derivative(Name(variable), [t])] = -(self.flux or self.density * 0)
        written = {plain(left): plain(renamed(trees.factored(e), unknowns)) for left, e in values.items()}
        new = (
            relation_tree(essential(self.rewritten(e, unknowns), list(unknowns)), unknowns) for e in relations
        )
        found = Transformation(
            tuple(unknowns.values()),
            tuple(letters.values()),
            written | dict(zip(times, system.variables[1:])),
            tuple(plain(renamed(relation, unknowns | letters)) for relation in new),
        )
        return Derived("hodograph", found)
