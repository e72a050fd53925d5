"""Phrases and tables about families, shared by diagnostics, hovers and the report."""

from __future__ import annotations

from collections.abc import Sequence

from painleve_lsp.report.document import Line, Math, Table, equalities, joined, line, zero
from painleve_lsp.report.plain_text import NAME, first_terms, is_sum, mentions, monomial
from painleve_lsp.report.reason import finding
from painleve_lsp.report.roots import listed
from painleve_lsp.results.painleve import Condition, Family, Test

# Beyond these, the balance equations read better than their roots.
_MOST_ROOTS, _LONGEST_ROOT = 4, 60
_LONGEST_CONDITION = 200


def expanded(test: Test, family: Family, unknown: str) -> str:
    """The function that the family describes under the unknown's name."""
    return family.coordinates.get(unknown) or test.changes.get(unknown, unknown)


def _roots(family: Family) -> tuple[dict[str, str], ...]:
    """The leading coefficients of each conjugate, if they are few and short."""
    longest = max((len(value) for root in family.leading for value in root.values()), default=0)
    return family.leading if len(family.leading) <= _MOST_ROOTS and longest <= _LONGEST_ROOT else ()


def _common(family: Family) -> dict[str, str]:
    """The leading coefficients that all conjugates share."""
    first, *others = _roots(family) or ({},)
    return {u: value for u, value in first.items() if all(root.get(u) == value for root in others)}


def _varying(family: Family) -> Line:
    """What fixes the leading coefficients that are not written out."""
    common = _common(family)
    choices = [
        {family.symbols[u]: value for u, value in root.items() if u not in common} for root in _roots(family)
    ]
    if not choices:
        return joined(map(zero, family.balance))
    if len(choices) == 2 and all(
        _opposite(value, choices[1].get(name, "")) for name, value in choices[0].items()
    ):
        return _plus_minus(min(choices, key=lambda choice: next(iter(choice.values()), "").startswith("-")))
    if len(choices[0]) == 1:
        values = [value for choice in choices for value in choice.values()]
        return joined([equalities(choices[0]), *map(Math, values[1:])], " or ")
    if len(choices) > 2:
        return joined(map(zero, family.balance))
    return joined((equalities(choice) for choice in choices if choice), " or ")


def _opposite(one: str, other: str) -> bool:
    return not is_sum(one) and (one == f"-{other}" or other == f"-{one}")


def _plus_minus(values: dict[str, str]) -> Line:
    return joined(
        (Math(name), " = ∓" if value.startswith("-") else " = ±", Math(value.removeprefix("-")))
        for name, value in values.items()
    )


def _arbitrary(family: Family) -> list[str]:
    symbols = list(family.symbols.values())
    if roots := _roots(family):
        written = [root.get(u, family.symbols[u]) for root in roots for u in family.exponents]
        return [symbol for symbol in symbols if any(mentions(value, symbol) for value in written)]
    return [symbol for symbol in symbols if not any(mentions(expr, symbol) for expr in family.balance)]


def _leading_term(test: Test, family: Family, unknown: str) -> Line:
    """A logarithm shows only in the series, not in the exponent and the leading coefficient."""
    function, exponent = Math(expanded(test, family, unknown)), family.exponents[unknown]
    if f"log({test.chi})" in (first := first_terms(family.series.get(unknown, ""), 0)):
        return line(function, " ∼ ", Math(first))
    coefficient = _common(family).get(unknown, family.symbols[unknown])
    if coefficient == "0":
        return line(function, " = o(", Math(monomial("1", test.chi, exponent)), ")")
    return line(function, " ∼ ", Math(monomial(coefficient, test.chi, exponent)))


def behaviour(test: Test, family: Family) -> Line:
    """The leading terms: `u ∼ u₀ χ⁻¹; u₀ = 1 or 2`."""
    terms = joined(_leading_term(test, family, unknown) for unknown in family.exponents)
    free = line(joined(map(Math, names)), " arbitrary") if (names := _arbitrary(family)) else ()
    return joined(filter(None, (terms, _varying(family), free, _exponential(family))), "; ")


def _exponential(family: Family) -> Line:
    if (essential := family.essential) is None:
        return ()
    function = "the Wronskian" if essential.function is None else Math(essential.function)
    return line("the logarithmic derivative of ", function, " begins ", Math(essential.rate))


def indices(family: Family) -> Line:
    known = listed(family.indices)
    others = (line("the roots of ", Math(factor)) for factor in family.unsolved)
    return joined(filter(None, (known, *others)), " and ")


def numbers(test: Test, shown: Sequence[int]) -> str:
    """` of families 1, 2`, or nothing where there is only one."""
    if len(test.families) == 1:
        return ""
    return f" of famil{'ies' if len(shown) > 1 else 'y'} {', '.join(map(str, shown))}"


def table(test: Test, families: Sequence[Family]) -> Table:
    rows = [(behaviour(test, f), indices(f) or "undetermined", finding(f)) for f in families]
    head = ("Leading terms", "Fuchs indices", "Finding")
    if len(rows) == 1:
        return Table(head, rows)
    return Table(("Family", *head), ((str(number), *row) for number, row in enumerate(rows, 1)))


def series(test: Test, family: Family, length: int | None = None) -> list[Math]:
    """Each series, with as many of its terms as fit in `length` characters."""
    return [
        Math(f"{expanded(test, family, u)} = {first_terms(terms, length)}", tail=True)
        for u, terms in family.series.items()
    ]


def place(condition: Condition) -> Line:
    """`index 6`, and the perturbation order unless it is zero."""
    order = f", perturbation order {condition.order}" if condition.order else ""
    return line("index ", Math(condition.index), " at infinity" if condition.at_infinity else "", order)


def equation(condition: Condition, first: bool) -> Line:
    """The beginning of a long condition tells little, so only a family's first one is shown in any case."""
    if not first and len(condition.expr) > _LONGEST_CONDITION:
        names = line(" on ", joined(map(Math, condition.names))) if condition.names else ()
        return line("a long condition", names, ", given in the report")
    return line(zero(condition.expr), "" if NAME.search(condition.expr) else ", which cannot hold")


def condition_line(test: Test, number: int, condition: Condition) -> Line:
    family = f"family {number}, " if len(test.families) > 1 else ""
    first = condition is test.families[number - 1].conditions[0]
    return line(family, place(condition), ": ", equation(condition, first))


def first_logarithms(test: Test, family: Family) -> list[Line]:
    """The first terms of the psi-series, which enter where the family's first condition does not hold."""
    terms = family.conditions[0].logarithm.items() if family.conditions else ()
    return [line(Math(term), " in ", Math(expanded(test, family, u))) for u, term in terms]


def case_line(constraints: Sequence[str], values: Sequence[dict[str, str]]) -> Line:
    """The solved form if it is the only one: a single conjugate would hide the others."""
    return equalities(values[0]) if len(values) == 1 else joined(map(zero, constraints))
