"""From a block to ODEs: travelling waves, with a plane wave and an amplitude for each complex unknown."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import exposed, inner_symbols, varying
from painleve_lsp.algebra.jets import antiderivative, split
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.ansatz import along_wave
from painleve_lsp.analysis.parameters import Exposed
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.solutions.changes import Exponential, SquaredModulus
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.writing import call, expanded, linear_form, positively, symbol, tree
from painleve_lsp.model import build
from painleve_lsp.model.expr import Imaginary
from painleve_lsp.model.system import System
from painleve_lsp.results.solutions import Obstacle, Wave


class NoSearch(Exception):
    def __init__(self, obstacle: Obstacle) -> None:
        super().__init__(obstacle)
        self.obstacle = obstacle


def unreduced(original: System, parameters: Exposed, equations: Equations) -> Setting:
    """The block's own equations. Raises NoSearch."""
    system, field, polynomials = equations.system, equations.field, list(equations.polynomials)
    if equations.linear and system.unknowns == original.unknowns:
        raise NoSearch("linear")
    pairs = dict(system.conjugates)
    if any(u.variables != system.variables for u in system.unknowns) or not {*pairs} <= {*equations.unknowns}:
        raise NoSearch("no-reduction")
    reached = exposed(field, [*polynomials, *equations.nonzero, *equations.rates.values()], system.parameters)
    unknowns = [equations.unknown(u).symbols()[0] for u in equations.unknowns if u not in pairs.values()]
    setting = Setting(original, parameters, field, unknowns, polynomials, reached, [field(1)])
    setting.changes = {name: Exponential(rate) for name, rate in equations.rates.items()}
    setting.assume(
        [*equations.nonzero, *(e.denominator() for e in equations.relations), *equations.rates.values()]
    )
    setting.nonzero = [e for e in setting.nonzero if not varying(e)]
    if any(s.name in system.parameters for s in inner_symbols(field, polynomials)):
        setting.omit("generic")
    return setting


def is_autonomous(setting: Setting) -> bool:
    names = {u.name for u in setting.system.unknowns} | {u.name for u in setting.unknowns}
    return all(s.base in names for p in setting.polynomials for s in varying(p))


def travelling(block: Setting, equations: Equations) -> Setting:
    """Functions of x + l y - c t. A complex one is a real amplitude times a plane wave. Raises NoSearch."""
    setting = block.derived()
    if len(setting.system.variables) > 1 or setting.system.conjugates:
        _add_speeds(setting)
        if setting.system.conjugates:
            _real_amplitudes(setting)
        else:
            setting.polynomials = [_along(setting, p) for p in setting.polynomials]
        setting.polynomials = [p for p in setting.polynomials if p]
        count = len(setting.constants)
        setting.polynomials = [integrated(setting, p) for p in setting.polynomials]
        if len(setting.system.variables) > 1 and setting.polynomials:
            setting.wave = _wave(setting, equations, setting.constants[count:])
    present = {s for p in setting.polynomials for s in p.symbols()}
    setting.parameters = [s for s in setting.parameters if s in present]
    if not any(s.orders for s in present):
        raise NoSearch("no-reduction")
    return setting


def chirped(block: Setting) -> Setting:
    """The real equations for M = |A|² and the current J = Mφ', where A = √M exp(I(φ - ωt)). Raises NoSearch.

    A'/A is (M'/2 + IJ)/M, so they are polynomial in M and J, and J has no poles but those of M.
    Conte and Musette, The Painlevé Handbook, 3.1.3.
    """
    setting = block.derived(changes=dict(block.changes), unknowns=list(block.unknowns))
    _add_speeds(setting)
    unit = _add_phases(setting, first=1)
    field, logarithmic = setting.field, {}
    for unknown in [u for u in setting.unknowns if u.name in setting.phases]:
        current = field.ring.symbol(field.ring.fresh(f"J{unknown.name}"), unknown.depends)
        setting.unknowns.append(current)
        setting.changes[unknown.name] = SquaredModulus(current)
        logarithmic[field(unknown)] = (field(unknown).diff(setting.variable) / 2, unit * field(current))

    def start(unknown: Element, sign: int) -> tuple[Element, Element]:
        half, turn = logarithmic[unknown]
        return unknown if sign < 0 else field(1), (half + turn) * sign / unknown

    moduli = [field(u) for u in setting.unknowns if u.name in setting.phases]
    setting.polynomials = [_without(p, moduli) for p in _real_parts(setting, unit, start)]
    return setting


def _without(polynomial: Element, factors: Sequence[Element]) -> Element:
    for factor, power in polynomial.factors():
        if factor in factors:
            polynomial /= factor**power
    return polynomial


def _add_speeds(setting: Setting) -> None:
    count = len(setting.system.variables)
    last = [-setting.introduced("c")] if count > 1 else []
    setting.speeds = [setting.field(1), *(setting.introduced(f"l{k or ''}") for k in range(count - 2)), *last]


def _along(setting: Setting, polynomial: Element) -> Element:
    names = [u.name for u in setting.system.unknowns]
    return along_wave(setting.field(polynomial), names, dict(zip(setting.system.variables, setting.speeds)))


def _add_phases(setting: Setting, first: int = 0) -> Element:
    """Wave numbers for the variables from the `first` on. Returns I, which it adds to the Field."""
    functions = Elementary(setting.field)
    unit = functions.imaginary()
    setting.field, setting.phases = functions.field, {}
    variables, pairs = setting.system.variables, setting.system.conjugates
    wanted = ["kappa", *(f"kappa{v}" for v in variables[1:-1]), "omega"][first : len(variables)]
    for k, (name, _) in enumerate(pairs):
        numbers = [setting.field(0)] * first + [
            setting.introduced(f"{w}{k + 1 if pairs[1:] else ''}") for w in wanted
        ]
        setting.phases[name] = [*numbers[:-1], -numbers[-1]] if len(variables) > 1 else numbers
    return unit


def _real_parts(
    setting: Setting, unit: Element, start: Callable[[Element, int], tuple[Element, Element]]
) -> list[Element]:
    """The real and imaginary parts of the equations, without the factor that each complex unknown brings.

    `start` takes the unknown, and 1 or for its conjugate -1. It gives what multiplies that factor, and the
    factor's logarithmic derivative along the wave, apart from its plane wave.
    """
    field, system = setting.field, setting.system
    complex_ = {name: (name, 1) for name in setting.phases} | {
        bar: (name, -1) for name, bar in system.conjugates
    }
    factors = {name: symbol(field, name) for name in setting.phases}

    def derivative(jet: Symbol) -> Element:
        name, sign = complex_[jet.base]
        value, growth = start(field.symbol(name, jet.depends), sign)
        for position in map(system.variables.index, jet.orders):
            along = (field(value).diff(setting.variable) + value * growth) * setting.speeds[position]
            value = along + value * unit * setting.phases[name][position] * sign
        return value * field(factors[name]) ** sign

    parts = []
    for polynomial in setting.polynomials:
        table = {jet: derivative(jet) for jet in polynomial.symbols() if jet.base in complex_}
        pieces = split(_along(setting, field(polynomial).subs(table)), list(factors.values()))
        if len(pieces) > 1:
            raise NoSearch("no-reduction")
        parts += [normalised(part) for piece in pieces for part in split(piece, unit.symbols())]
    return list(dict.fromkeys(parts))


def _real_amplitudes(setting: Setting) -> None:
    """Part the equations, and drop those that a wave number can satisfy."""
    unit = _add_phases(setting)
    field, names = setting.field, [u.name for u in setting.unknowns]
    parts = _real_parts(setting, unit, lambda unknown, _: (unknown, field(0)))
    spatial = [k.symbols()[0] for row in setting.phases.values() for k in (row[:-1] or row)]
    for k in range(len(parts)):
        jets = [s for s in parts[k].symbols() if s.base in names]
        found = solve(field, split(parts[k], jets), spatial) if parts[k] else []
        if len(found) == 1 and found[0].field is field:
            parts = [found[0].at(p).numerator() for p in parts]
            setting.phases = {name: [*map(found[0].at, row)] for name, row in setting.phases.items()}
            setting.constants = [s for s in setting.constants if s not in found[0].values]
    setting.assume(k.denominator() for k in setting.frame)
    setting.polynomials = parts


def integrated(setting: Setting, polynomial: Element) -> Element:
    """Integrate while the equation is a total derivative. Only the last constant leaves it autonomous."""
    times = 0
    is_exponential = any(isinstance(change, Exponential) for change in setting.changes.values())
    while not is_exponential and (lower := antiderivative(polynomial, setting.variable)) is not None:
        if any(s.name == setting.variable for s in lower.symbols()):
            break
        polynomial, times = lower, times + 1
    if not times:
        return polynomial
    if times > 1:
        setting.omit("integration")
    taken = {s.name for s in (*setting.constants, *setting.given)}
    name = next(f"K{k}" for k in range(1, len(taken) + 2) if setting.field.ring.fresh(f"K{k}") not in taken)
    return polynomial + setting.introduced(name)


def _wave(setting: Setting, equations: Equations, constants: Sequence[Symbol]) -> Wave:
    variables = setting.system.variables
    if equations.rates and len(setting.polynomials) == len(equations.written) and not setting.phases:
        relations = [tree(_along(setting, e)) for e in equations.written]
    else:
        jets = sorted((s for u in setting.unknowns for s in setting.jets(u)), key=lambda s: -len(s.orders))
        names = {s: tree(setting.field(s)) for s in jets}
        relations = [expanded(positively(p, names), names) for p in setting.polynomials]
    phases = {
        name: setting.text(call("exp", build.multiply(Imaginary(), linear_form(numbers, variables))))
        for name, numbers in setting.phases.items()
    }
    return Wave(
        variables[0],
        setting.text(linear_form(setting.speeds, variables)),
        tuple(u.name for u in setting.unknowns),
        tuple(map(setting.text, relations)),
        phases,
        tuple(s.name for s in constants),
    )
