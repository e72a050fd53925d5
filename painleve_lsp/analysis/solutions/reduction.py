"""From a block to autonomous ODEs: travelling waves, real amplitudes, and powers of the unknown."""

from __future__ import annotations

from dataclasses import replace

from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import exposed, varying
from painleve_lsp.algebra.jets import antiderivative, for_power, split
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.text import normalised, text
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.solutions.locus import symbol
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.writing import expanded, linear_form
from painleve_lsp.results.solutions import Obstacle, Wave


class NoSearch(Exception):
    def __init__(self, obstacle: Obstacle) -> None:
        super().__init__(obstacle)
        self.obstacle = obstacle


def reduced(equations: Equations) -> Setting:
    """Raises NoSearch."""
    system, field, polynomials = equations.system, equations.field, list(equations.polynomials)
    if any(s.base not in equations.unknowns for p in polynomials for s in varying(p)):
        raise NoSearch("non-autonomous")
    if equations.linear:
        raise NoSearch("linear")
    pairs = dict(system.conjugates)
    if any(u.variables != system.variables for u in system.unknowns) or not {*pairs} <= {*equations.unknowns}:
        raise NoSearch("no-reduction")
    # A parameter under a radical or an exponential keeps a generic value.
    parameters = exposed(field, [*polynomials, *equations.nonzero], system.parameters)
    unknowns = [
        equations.unknown(name).symbols()[0] for name in equations.unknowns if name not in pairs.values()
    ]
    setting = Setting(system, field, unknowns, polynomials, parameters, [field(1)], rates=equations.rates)
    setting.assume(
        [*equations.nonzero, *(e.denominator() for e in equations.relations), *equations.rates.values()]
    )
    setting.nonzero = [e for e in setting.nonzero if not equations.jets(e)]
    if len(system.variables) > 1 or pairs:
        _travelling(setting, equations)
    present = {s for p in setting.polynomials for s in p.symbols()}
    setting.parameters = [s for s in parameters if s in present]
    if not any(s.orders for s in present):
        raise NoSearch("no-reduction")
    return setting


def _constant(setting: Setting, name: str) -> Element:
    value = setting.field.symbol(setting.field.ring.fresh(name))
    setting.constants.append(value.symbols()[0])
    return value


def _travelling(setting: Setting, equations: Equations) -> None:
    """Make the unknowns functions of x + l y - c t, times a plane wave if they are complex."""
    variables = setting.system.variables
    others = [-_constant(setting, "c")] if variables[1:] else []
    setting.speeds += [*(_constant(setting, f"l{k or ''}") for k in range(len(variables) - 2)), *others]
    if setting.system.conjugates:
        _amplitudes(setting, equations)
    else:
        setting.polynomials = [_substituted(setting, p, equations) for p in setting.polynomials]
    constants: list[Element] = []
    setting.polynomials = [_integrated(setting, p, constants) for p in setting.polynomials if p]
    if len(variables) > 1 and setting.polynomials:
        setting.wave = Wave(
            variables[0],
            linear_form(setting.speeds, variables),
            tuple(u.name for u in setting.unknowns),
            tuple(_relation_text(setting, p, equations) for p in setting.polynomials),
            {name: f"exp(I*({linear_form(numbers, variables)}))" for name, numbers in setting.phases.items()},
            tuple(map(str, constants)),
        )


def _relation_text(setting: Setting, polynomial: Element, equations: Equations) -> str:
    if setting.rates:
        position = setting.polynomials.index(polynomial)
        if len(setting.polynomials) == len(equations.written) and not setting.phases:
            return text(_substituted(setting, equations.written[position], equations))
    jets = [s for u in setting.unknowns for s in setting.jets(u)]
    jets.sort(key=lambda s: -len(s.orders))
    names = {s: s.name for s in jets}
    return expanded(-polynomial if expanded(polynomial, names).startswith("-") else polynomial, names)


def _substituted(setting: Setting, polynomial: Element, equations: Equations) -> Element:
    """Each derivative as one along the wave. A plane wave is left as a power of a working symbol."""
    field, system, table = setting.field, setting.system, {}
    conjugates = {bar: name for name, bar in system.conjugates}
    for jet in equations.jets(polynomial):
        name, sign = conjugates.get(jet.base, jet.base), -1 if jet.base in conjugates else 1
        value, numbers = field(equations.unknown(name)), setting.phases.get(name)
        for position in map(system.variables.index, jet.orders):
            turn = Elementary(field).imaginary() * numbers[position] * sign if numbers else field(0)
            value = field(value).diff(setting.variable) * setting.speeds[position] + value * turn
        table[jet] = value * field(symbol(field, name)) ** sign if numbers else value
    return field(polynomial).subs(table)


def _amplitudes(setting: Setting, equations: Equations) -> None:
    """Take the amplitudes real, part the equations, and drop those that a wave number can satisfy."""
    functions = Elementary(setting.field)
    unit = functions.imaginary().symbols()[0]
    setting.field = field = functions.field
    count = len(setting.system.variables)
    for k, (name, _) in enumerate(setting.system.conjugates):
        wanted = ["kappa", *(f"kappa{v}" for v in setting.system.variables[1:-1]), "omega"][:count]
        numbers = [_constant(setting, f"{w}{k + 1 if setting.system.conjugates[1:] else ''}") for w in wanted]
        setting.phases[name] = [*numbers[:-1], -numbers[-1]] if count > 1 else numbers
    waves = [symbol(field, name) for name in setting.phases]
    pieces = [split(_substituted(setting, p, equations), waves) for p in setting.polynomials]
    if any(len(piece) > 1 for piece in pieces):
        raise NoSearch("no-reduction")
    parts = list(dict.fromkeys(normalised(e) for piece in pieces for p in piece for e in split(p, [unit])))
    numbers_ = [s for s in setting.constants if s.name.startswith("kappa")]
    for k in range(len(parts)):
        found = solve(field, split(parts[k], equations.jets(parts[k])), numbers_) if parts[k] else []
        if len(found) == 1 and found[0].field is field:
            parts = [found[0].at(p).numerator() for p in parts]
            setting.phases = {name: [*map(found[0].at, row)] for name, row in setting.phases.items()}
            setting.constants = [s for s in setting.constants if s not in found[0].values]
    setting.assume(k.denominator() for k in setting.frame)
    setting.polynomials = parts


def _integrated(setting: Setting, polynomial: Element, constants: list[Element]) -> Element:
    """Integrate while the equation is a total derivative. Only the last constant leaves it autonomous."""
    times = 0
    while not setting.rates and (lower := antiderivative(polynomial, setting.variable)) is not None:
        if any(s.name == setting.variable for s in lower.symbols()):
            break
        polynomial, times = lower, times + 1
    if not times:
        return polynomial
    setting.lossy |= times > 1
    constants.append(_constant(setting, f"K{len(constants) + 1}"))
    return polynomial + constants[-1]


def powered(setting: Setting, power: int) -> Setting | None:
    """The equation for a power of the unknown, if that is rational."""
    total = for_power(setting.field(setting.polynomials[0]), setting.unknowns[0], power)
    if total is None:
        return None
    return replace(setting, polynomials=[total], power=power, nonzero=list(setting.nonzero))
