"""The steps of the Painlevé test, written out for the report."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report import families, pictures
from painleve_lsp.report.document import (
    Display,
    Heading,
    Items,
    Line,
    Math,
    Node,
    Paragraph,
    Strong,
    abridged,
    joined,
    line,
    nonzero,
    zero,
)
from painleve_lsp.report.plain_text import in_powers, mentions
from painleve_lsp.report.reason import finding
from painleve_lsp.report.state import State
from painleve_lsp.results.painleve import Case, Family, Test

_OUTCOMES = {
    "pass": "passes",
    "weak": "passes the weak test",
    "fail": "fails",
    "inconclusive": "undecided",
    "conditional": "passes on further conditions",
}


def variable(state: State, test: Test) -> Line:
    """The definition of the expansion variable."""
    x, *others = state.system.variables
    if test.xi is not None:
        return line(Math(f"{test.chi} = {x} - {test.xi}"), "(", joined(map(Math, others)), ")")
    if others:
        return line(Math(test.chi), " the invariant expansion variable")
    point = next(name for n in range(len(state.system.names) + 1) if _unused(state, name := f"{x}_{n}"))
    return line(Math(f"{test.chi} = {x} - {point}"))


def _unused(state: State, name: str) -> bool:
    return name not in state.system.names


def series_name(family: Family) -> str:
    numbers = (*family.exponents.values(), *family.indices)
    if all(p.lstrip("-").isdigit() for p in family.exponents.values()) and family.status != "weak":
        return "Laurent series"
    rational = all(p.lstrip("-").replace("/", "").isdigit() for p in numbers)
    return "Puiseux series" if rational else "series"


def unwritten_balance(family: Family) -> list[str]:
    """The balance equations, if the series is written with the leading coefficients that they define."""
    used = (mentions(terms, name) for name in family.symbols.values() for terms in family.series.values())
    return list(family.balance) if any(used) else []


def changes(test: Test) -> Iterator[Node]:
    for unknown, function in test.changes.items():
        yield Paragraph(
            "The test is made on ",
            Math(function),
            ", in which the equation for ",
            Math(unknown),
            " is algebraic.",
        )
    for unknown, power in test.powers.items():
        yield Paragraph("The equation for ", Math(f"{unknown}^{power}"), " passes the test.")


def _case(case: Case, outcome: bool) -> Line:
    assuming = line(" (with ", nonzero(case.assumptions), ")") if case.assumptions else ()
    said = f": {_OUTCOMES[case.verdict]}" if outcome else ""
    outside = " — outside the assumptions of the generic case" if case.exception else ""
    return line(families.case_line(case.constraints, case.values), assuming, said, outside)


def cases(test: Test) -> Iterator[Node]:
    if test.cases:
        verdicts = {case.verdict for case in test.cases}
        count = f"in {len(test.cases)} cases" if len(test.cases) > 1 else "if"
        outcome = _OUTCOMES[test.cases[0].verdict].capitalize()
        yield Paragraph(Strong(f"{outcome} {count}" if len(verdicts) == 1 else "Cases"))
        yield Items(*(_case(case, len(verdicts) > 1) for case in test.cases))


def special(test: Test, most: int | None = None) -> Iterator[Node]:
    if test.special:
        yield Paragraph(Strong("Other special values"))
        yield abridged([_case(case, True) for case in test.special[:most]], len(test.special))


def sections(state: State, test: Test) -> Iterator[Node]:
    yield from _cases(test)
    if test.families or test.polygon or test.changes:
        yield Heading("Families of movable singularities")
    yield from changes(test)
    if test.families:
        yield Paragraph("Expansions are in powers of ", variable(state, test), ".", _point(state, test))
        yield families.table(test, test.families)
    yield from pictures.polygon(test)
    yield from pictures.indices(test)
    for position, family in enumerate(test.families):
        yield Heading(f"Family {position + 1}", 3)
        yield from _balance(state, test, family)
        yield from _indices(test, family)
        yield from _conditions(test, family)
        yield from _series(test, family)
        yield Paragraph("Finding: ", Strong(finding(family)), ".")
        yield from pictures.pade(state, test, position)


def _point(state: State, test: Test) -> Line:
    x, *others = state.system.variables
    formulas = [
        f for family in test.families for f in (*family.series.values(), *(c.expr for c in family.conditions))
    ]
    names = [x, *(function.name for function in state.system.functions)]
    if others or not any(mentions(formula, name) for formula in formulas for name in names):
        return ()
    return line(" In their coefficients, ", Math(x), " stands for the position of the singularity.")


def _balance(state: State, test: Test, family: Family) -> Iterator[Node]:
    if charts := family.coordinates:
        yield Paragraph("What is expanded here is ", joined(map(Math, charts.values())), ".")
    if dominant := state.sums(family.dominant):
        yield Paragraph("The dominant terms are")
        yield Display(*dominant)
    if family.balance:
        yield Paragraph("The leading coefficients are fixed by the balance")
        yield Display(*map(zero, family.balance))
    if family.simplified:
        yield Paragraph("This family solves a limit of the system, obtained by scaling as in the α-method.")
    yield Paragraph("The leading behaviour is ", families.behaviour(test, family), ".")


def _indices(test: Test, family: Family) -> Iterator[Node]:
    if len(family.indicial) > 1:
        yield Paragraph("The indicial equation is")
        yield Display(zero(in_powers(family.indicial, test.index_name)))
    if indices := families.indices(family):
        yield Paragraph("The Fuchs indices are ", indices, ".")


def _conditions(test: Test, family: Family) -> Iterator[Node]:
    for condition in family.conditions:
        yield Paragraph("At ", families.place(condition), ", the no-log condition is")
        yield Display(zero(condition.expr))
    if terms := joined(families.first_logarithms(test, family)):
        which = "the first condition" if len(family.conditions) > 1 else "it"
        yield Paragraph(f"Where {which} does not hold, the first logarithm is the term ", terms, ".")
    if not family.conditions and family.status in ("pass", "weak"):
        order = f", up to perturbation order {family.order}" if family.order else ""
        yield Paragraph(f"Every no-log condition holds identically{order}.")


def _series(test: Test, family: Family) -> Iterator[Node]:
    if family.series:
        holds = any(not condition.order for condition in family.conditions)
        start = "Where the conditions hold, the" if holds else "The"
        free = line(", with ", joined(map(Math, family.free)), " arbitrary,") if family.free else ()
        yield Paragraph(f"{start} {series_name(family)}", free, " begins")
        yield Display(*families.series(test, family))


def _cases(test: Test) -> Iterator[Node]:
    if test.cases or test.special:
        yield Heading("Special values")
    yield from cases(test)
    yield from special(test)
    for number, case in enumerate(test.cases, 1):
        yield Heading(f"Case {number}", 3)
        yield Display(*map(zero, case.constraints))
        if case.families:
            yield families.table(test, case.families)
