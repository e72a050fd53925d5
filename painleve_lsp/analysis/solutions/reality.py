"""The real points of a solution's constants: the inequalities that bound them, and an example."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis import real_points
from painleve_lsp.analysis.real_points import Sample
from painleve_lsp.analysis.solutions import changes, real_axis
from painleve_lsp.analysis.solutions.draft import Draft
from painleve_lsp.analysis.solutions.families import JACOBI, TANH, Quotient, Trigonometric
from painleve_lsp.analysis.solutions.real_axis import Need
from painleve_lsp.analysis.solutions.writing import call, generators, inequality, scaled, tree
from painleve_lsp.formula.trees import is_complex
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name, Number
from painleve_lsp.model.walk import substitute
from painleve_lsp.results.solutions import RealForm, WaveType

_EXAMPLES_COMPARED = 8
_SIMPLE_DENOMINATOR = 10**9


@dataclass(frozen=True)
class Region:
    """The constants are real where all of `positive` are so, as at `sample`."""

    positive: list[Element]
    sample: Sample


def bounds(draft: Draft) -> list[Element] | None:
    """What must be positive for the block's unknowns to be bounded, if the constants are real."""
    found: list[Element] = []
    if draft.setting.pull_back:
        return None
    currents = [c.current for c in draft.setting.changes.values() if isinstance(c, changes.SquaredModulus)]
    for unknown, course in draft.courses.items():
        change, need = draft.setting.changes.get(unknown.name), _need(draft, unknown)
        is_polynomial = not any(draft.values[unknown].below.degree(f) for f in generators(draft.case.base))
        if unknown in currents or (isinstance(change, changes.Tangent) and is_polynomial):
            continue
        if course is None and draft.family is JACOBI and need == "bounded":  # any numerator is bounded
            below = draft.values[unknown].below
            course = JACOBI.course(Quotient(below.field(1), below), draft.moduli)
        if need == "nonnegative" and course is not None:
            if (more := real_axis.inequalities(course, "bounded")) is None:
                return None
            index = draft.here(change.power) if isinstance(change, changes.Raised) else draft.case.base(2)
            found, course = found + more, draft.family.course(draft.radicand(unknown, index)[1], draft.moduli)
        if course is None or need is None or (more := real_axis.inequalities(course, need)) is None:
            return None
        if isinstance(change, changes.Slope) and (
            draft.family is not TANH or not course.ends or any(real_axis.limits(course))
        ):
            return None
        found += more
    return found


def _need(draft: Draft, unknown: Symbol) -> Need | None:
    match draft.setting.changes.get(unknown.name):
        case changes.Exponential(rate):
            return None if is_complex(tree(rate)) else "positive"
        case changes.Raised(power):
            return "nonnegative" if real_points.reduced([power]) is not None else "positive"
        case changes.SquaredModulus():
            return "nonnegative"
    return "bounded"


def inequalities(draft: Draft, given: list[Element]) -> list[Element] | None:
    """These, and those that make the constants real. None if they cannot hold together."""
    case, setting = draft.case, draft.setting
    positive = [*real_points.discriminants(case.triangle.items()), *map(case.point.named, given)]
    new = (case.base.symbol(name) for name in setting.exposed.meanings)
    positive += [
        case.point.named(draft.here(rho)) for rho in new if _is_positive(draft, rho) and draft.here(rho)
    ]
    if draft.family is not JACOBI:
        return real_points.reduced(positive)
    m = case.point.named(draft.moduli[1])
    if not (moduli := _moduli(draft)):
        return real_points.reduced([m, 1 - m, *positive])
    others = real_points.reduced(positive, moduli)
    return None if others is None else [m, 1 - m, *others]


def _is_positive(draft: Draft, parameter: Element) -> bool:
    """Whether the parameter stands for a root or an exponential."""
    name, exposed = parameter.symbols()[0].name, draft.setting.exposed
    return name in exposed.roots or Name(name) in exposed.system.assumptions


def _moduli(draft: Draft) -> list[Symbol]:
    m = draft.case.point.named(draft.moduli[1]) if draft.family is JACOBI else None
    return m.symbols() if m is not None and m.symbols() and m == m.field(m.symbols()[0]) else []


def region(draft: Draft, given: list[Element]) -> Region | None:
    """None if there are no real constants at which the `given` are positive. Raises GaveUp if undecided."""
    if draft.is_complex or (positive := inequalities(draft, given)) is None:
        return None
    case, point = draft.case, draft.case.point
    signs = [point.at(e) for e in positive]
    functions = generators(case.base)
    coefficients = [c for value in draft.values.values() for e in value for c in e.terms(functions).values()]
    nonzero = [*coefficients, *filter(None, draft.moduli), *map(draft.here, draft.setting.nonzero)]
    nonzero += [e.denominator() for e in case.values]
    rate = draft.moduli[0] if isinstance(draft.family, Trigonometric) or draft.family is JACOBI else None
    varies = any(dependencies(e) for e in (*signs, *point.values.values(), *nonzero))
    found: list[Sample] = []
    for sample in real_points.samples(point.field, _moduli(draft), few=not varies):
        is_inside = all(map(sample.is_positive, signs)) and all(map(sample.is_real, point.values.values()))
        if is_inside and all(map(sample.is_nonzero, nonzero)):
            found.append(sample)
            if rate is None or _spread(sample, rate) <= 2 or len(found) == _EXAMPLES_COMPARED:
                break
    if found:
        return Region(positive, min(found, key=lambda sample: _spread(sample, rate) if rate else 0))
    if varies and any(dependencies(e) for e in (*signs, *point.values.values())):
        raise GaveUp("the search for real constants")
    return None


def _spread(sample: Sample, rate: Element) -> float:
    """How far the wave's width is from 1. It only ranks examples."""
    size = float(abs(sample(rate)).mid())
    return max(size, 1 / size)


def conditions(draft: Draft, found: Region) -> tuple[str, ...]:
    """The inequalities as results show them. Roots and exponentials of parameters are positive if real."""
    setting, shown = draft.setting, []
    for value in found.positive:
        left, sign, right = inequality(value)
        if isinstance(left, Name) and left.name in setting.exposed.roots and right == build.ZERO:
            left = build.power(left, build.number(2))
        shown.append(f"{setting.text(left)} {sign} {setting.text(right)}")
    return tuple(shown)


def real_form(draft: Draft, found: Region) -> RealForm:
    """The description of a draft that is bounded in the region."""
    setting, named = draft.setting, draft.case.point.named
    values = [Quotient(*map(named, value)) for value in draft.values.values()]
    period = draft.family.period(draft.writer, values, [*map(named, draft.moduli)])
    amplitude = _amplitude(draft, found)
    speed = scaled(-draft.case.parts[len(setting.speeds) - 1]) if setting.speeds[1:] else None
    return RealForm(
        "periodic" if period else _solitary_type(draft, found.sample),
        conditions(draft, found),
        _example(draft, found.sample),
        *(None if formula is None else setting.text(formula) for formula in (amplitude, speed, period)),
    )


def _first(draft: Draft) -> Symbol:
    """The first of the block's unknowns."""
    names = [u.name for u in draft.setting.system.unknowns]
    return min((u for u in draft.values if u.name in names), key=lambda u: names.index(u.name))


def _solitary_type(draft: Draft, sample: Sample) -> WaveType:
    unknown = _first(draft)
    course, change = draft.courses[unknown], draft.setting.changes.get(unknown.name)
    assert course is not None
    if isinstance(change, changes.Tangent) and real_axis.inequalities(course, "bounded") is None:
        return "front"
    if isinstance(change, changes.Slope):
        return "pulse" if real_axis.is_odd(course) else "front"
    if isinstance(change, changes.SquaredModulus) and real_axis.dips_between_plane_waves(course):
        return "hole"
    kind = real_axis.solitary_type(course, sample if unknown.name in draft.setting.phases else None)
    is_signed_root = isinstance(change, changes.Raised) and real_axis.changes_sign_under_root(
        course, change.power
    )
    return "front" if is_signed_root and unknown.name not in draft.setting.phases else kind


def _amplitude(draft: Draft, found: Region) -> Expr | None:
    unknown = _first(draft)
    course = draft.courses[unknown]
    if course is None or unknown.name in draft.setting.changes:
        return None
    if (ends := real_axis.extremes(course)) is None:
        return None
    is_about_zero = unknown.name in draft.setting.phases and ends[0] == -ends[1]
    height = draft.case.point.named(ends[0] if is_about_zero else ends[0] - ends[1])
    for sign in (1, -1):
        if real_points.reduced([*found.positive, -height * sign], _moduli(draft)) is None:
            return scaled(height * sign)
    return call("abs", scaled(height if found.sample.is_positive(draft.case.point.at(height)) else -height))


def _example(draft: Draft, sample: Sample) -> dict[str, str]:
    setting, case = draft.setting, draft.case
    own = (*draft.moduli, *(e for value in draft.values.values() for e in value))
    used = (*map(case.point.named, own), *case.parts[: len(setting.speeds) * (1 + len(setting.phases))])
    constants = {s for e in (*used, *case.triangle.values()) for s in dependencies(e)} - {
        *generators(case.base)
    }
    values = {name: draft.here(case.base.symbol(name)) for name in setting.system.parameters}
    values |= {
        s.name: case.point.at(case.base(s))
        for s in sorted(constants, key=lambda s: s.name)
        if s.name not in values
    }
    values |= {str(name): case.point.at(value) for name, value in draft.writer.definitions.items()}
    numbers: dict[str, Expr] = {name: Number(sample.number(value)) for name, value in values.items()}
    numbers |= {name: substitute(value, numbers) for name, value in setting.exposed.inverse.items()}
    return {
        name: _decimal(value.value) if isinstance(value, Number) else setting.text(value)
        for name, value in numbers.items()
        if name not in setting.exposed.meanings
    }


def _decimal(number: Fraction) -> str:
    if number.denominator < _SIMPLE_DENOMINATOR:
        return str(number)
    with localcontext(prec=25):
        return format(Decimal(number.numerator) / number.denominator, "f")
