"""The results of the singular manifold method, in words and formulas."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from painleve_lsp.report.document import (
    Display,
    Heading,
    Items,
    Line,
    Math,
    Node,
    Paragraph,
    Strong,
    counted,
    equalities,
    joined,
    line,
    where,
    zero,
)
from painleve_lsp.results.truncation import (
    Bilinear,
    LaxPair,
    Manifold,
    Particular,
    TruncatedExpansion,
    TruncatedFamily,
    Truncation,
)

KINDS = {
    "one-soliton": "one-soliton solution",
    "two-soliton": "two-soliton solution",
    "front": "front",
    "pulse": "pulse",
    "collision": "two-front collision",
}
_LINKS = {
    "one-family": "one-family truncation",
    "two-family": "two-family truncation",
    "quadratic": "one-family truncation with a quadratic link",
    "scalar": "zero curvature with a scalar spectral problem",
    "energy-dependent": "zero curvature with an energy-dependent potential",
    "heat": "zero curvature with a heat operator",
    "string": "zero curvature with the spectral problem of a string",
    "zakharov-shabat": "zero curvature with the spectral problem of Zakharov and Shabat",
    "kaup-newell": "zero curvature with the spectral problem of Kaup and Newell",
}
_NO_PAIR = {
    "pending": "The search for a Lax pair has not ended.",
    "not-found": "No Lax pair was found, which does not prove that there is none.",
    "limit": "No Lax pair was found before the elimination reached its limits.",
    "linear": "The equation is linear.",
    "no-operator": "No Lax pair was sought: no family has a singular part operator.",
    "variables": "No Lax pair was sought: that needs two independent variables.",
    "implicit": "No Lax pair was sought: the equation cannot be solved for a highest derivative.",
}
_PAIR_GAPS = {
    "not-found": "Lax pairs other than those tried: of higher order, or with other coefficients.",
    "limit": "Lax pairs among the linear systems whose elimination reached a limit on work.",
    "implicit": "Lax pairs: solve the equation for a highest derivative, or write it as a system.",
}
_STEPS = {
    "families": "the determining equations",
    "linearisation": "the linearisation",
    "pair": "the search for a Lax pair",
    "darboux": "the Darboux transformation",
    "manifold": "the singular manifold equation",
    "bilinear": "the bilinear form",
    "solutions": "some of the search for solutions",
}
# A longer determining equation is of use to a program only.
_LONGEST = 1500


def _display(values: Mapping[str, str]) -> Display:
    return Display(*(f"{left} = {right}" for left, right in values.items()))


def _every_pair(found: Truncation) -> list[LaxPair]:
    return [*found.lax_pairs, *([found.potential.pair] if found.potential else [])]


def outcome(found: Truncation) -> Line:
    """What the search came to, in one line."""
    if found.lax_pairs:
        return line(f"Lax pair of order {found.lax_pairs[0].order}: ", equalities(found.lax_pairs[0].rules))
    if found.potential is not None:
        order, change = found.potential.pair.order, equalities(found.potential.change)
        return line(f"Lax pair of order {order} for the potential, ", change)
    if found.linearisation is not None and found.search == "linear":
        linear = found.linearisation
        return line("Linearised by ", equalities(linear.values), " to ", equalities(linear.rule))
    return line(_NO_PAIR[found.search])


def unexamined(found: Truncation) -> Iterator[tuple[str, str]]:
    """The kind and the words of each gap."""
    if found.search in _PAIR_GAPS and found.potential is None and found.families:
        yield "lax-pair", _PAIR_GAPS[found.search]
    if found.untruncated:
        families = counted(
            found.untruncated, "unbounded family is not a pole", "unbounded families are not poles"
        )
        yield "untruncated", f"{families}, and cannot be truncated."
    for step in found.given_up:
        yield "work", f"The singular manifold method reached a limit on work in {_STEPS[step]}."


def essentials(found: Truncation, *, defined: bool = False) -> Iterator[Node]:
    """The singular part transformation and the singular manifold equation; `defined` adds S and C."""
    if not found.families:
        return
    pair = found.lax_pairs[0] if found.lax_pairs else None
    darboux = pair.darboux if pair and pair.darboux and not pair.darboux.adjoint else None
    first = next(
        (f for f in found.families if darboux and f.transformation == darboux.values), found.families[0]
    )
    if darboux is not None:
        yield Paragraph(
            Strong("Singular part transformation"),
            ": ",
            equalities(darboux.values),
            ", with ",
            equalities(darboux.taus),
        )
    elif first.transformation is not None:
        yield Paragraph(
            Strong("Singular part transformation"),
            ": ",
            equalities(first.transformation),
            where(first.constraints),
        )
    else:
        yield Paragraph(
            Strong("Truncation"), ": ", equalities(first.invariant.expansion), where(first.constraints)
        )
    equations = (
        (pair.manifold,) if pair and pair.manifold else first.manifold.equations if first.manifold else ()
    )
    if len(equations) == 1:
        which = " of the second-order truncation" if any(p.order > 2 for p in _every_pair(found)) else ""
        yield Paragraph(Strong("Singular manifold equation"), which, ": ", zero(equations[0]))
    if defined and found.invariants and (len(equations) == 1 or first.transformation is None):
        yield Items(*(Math(f"{name} = {value}") for name, value in found.invariants.definitions.items()))


def pairs(found: Truncation) -> Iterator[Node]:
    if (linear := found.linearisation) is not None:
        yield Paragraph(
            Strong("Linearisation"),
            ": ",
            equalities(linear.values),
            " is a solution whenever ",
            equalities(linear.rule),
        )
    for pair in found.lax_pairs:
        yield from _pair(pair)
    if (potential := found.potential) is not None:
        yield Paragraph(
            "With ",
            equalities(potential.change),
            ", the equation is the derivative of ",
            zero(potential.relation),
            ".",
        )
        yield from _pair(potential.pair)
    elif not found.lax_pairs and not (linear and found.search == "linear"):
        yield Paragraph(_NO_PAIR[found.search])


def _pair(pair: LaxPair) -> Iterator[Node]:
    route = _LINKS[pair.link] + (" and an ansatz" if pair.ansatz else "")
    spectral = ("; spectral parameter ", Math(pair.spectral)) if pair.spectral else ()
    yield Paragraph(Strong("Lax pair"), f" of order {pair.order}, by {route}", spectral)
    yield _display(pair.rules)


def transformations(found: Truncation, pair: LaxPair) -> Iterator[Node]:
    if (darboux := pair.darboux) is None:
        return
    psi, adjoint = Math(found.psi), line()
    if darboux.adjoint:
        other = Math(f"{pair.spectral} = {darboux.spectral}")
        adjoint = line(
            ", with a solution ", joined(map(Math, darboux.adjoint)), " of the adjoint pair at ", other
        )
    yield Paragraph(
        Strong("Darboux transformation"),
        ": from a solution ",
        joined(map(Math, darboux.old)),
        " and a solution ",
        psi,
        " of its Lax pair",
        adjoint,
        ", a new solution is",
    )
    yield _display({**darboux.values, **darboux.taus})
    if darboux.eigenfunction and darboux.seed and darboux.spectral:
        at = (" at ", Math(f"{pair.spectral} = {darboux.spectral}")) if pair.spectral else ()
        yield Paragraph(
            ("If ", Math(darboux.seed), " solves the old pair", at),
            (", then ", Math(darboux.eigenfunction), " solves the new one", " there. " if at else ". "),
            (
                "So ",
                Math(found.tau),
                " may be the Wronskian of any number of solutions of the old pair (Crum).",
            ),
        )
    if (backlund := pair.backlund) is not None:
        potentials = (", with ", equalities(backlund.potentials)) if backlund.potentials else ()
        yield Paragraph(Strong("Bäcklund transformation"), " between the two solutions", potentials)
        yield Display(*map(zero, backlund.equations))
    if (formula := pair.superposition) is not None:
        old, *images = map(Math, formula.corners)
        given = (", with ", equalities(formula.given)) if formula.given else ()
        yield Paragraph(
            Strong("Superposition formula"),
            (
                ": if ",
                joined(images, " and "),
                " are two Bäcklund images of ",
                old,
                given,
                ", a new solution is",
            ),
        )
        yield _display(formula.values)


def bilinear(form: Bilinear) -> Iterator[Node]:
    names = {symbol: f"D_{variable}" for variable, symbol in form.symbols.items()}
    yield Paragraph(
        Strong("Bilinear form"),
        ": ",
        equalities(form.values),
        " is a solution if, with Hirota's derivatives,",
    )
    rows = []
    for equation in form.equations:
        operator = Math(re.sub(r"\w+", lambda word: names.get(word[0], word[0]), equation.operator))
        left, right = map(Math, equation.operands)
        rows.append(("(", operator, ") ", left, "·", right, " = ", Math(equation.right)))
    yield Items(*rows)


def solution_line(solution: Particular) -> Line:
    name = KINDS[solution.kind].capitalize()
    return line(Strong(name), ": ", equalities(solution.values), where(solution.constraints))


def notation(found: Truncation) -> Iterator[Node]:
    if (invariants := found.invariants) is None:
        return
    yield Paragraph(
        "The singular manifold is ",
        zero(invariants.phi),
        ". Its invariants, and the gradient of ",
        Math(invariants.chi),
        ", are",
    )
    yield _display({**invariants.definitions, **invariants.gradient})
    yield Paragraph(
        "The cross-derivative condition is"
        if len(invariants.conditions) == 1
        else "The cross-derivative conditions are"
    )
    yield Display(*map(zero, invariants.conditions))


def family(found: Truncation, number: int, truncated: TruncatedFamily, *, wtc: bool) -> Iterator[Node]:
    assert found.invariants is not None
    chi, phi, tau = found.invariants.chi, found.invariants.phi, found.tau
    yield Heading(f"Truncation {number}" if len(found.families) > 1 else "Truncation", 3)
    poles = joined((Math(name), " with exponent ", Math(p)) for name, p in truncated.exponents.items())
    others = ", and likewise its conjugates" if truncated.conjugates else ""
    yield Paragraph("The family of ", poles, where(truncated.constraints), others, ".")
    if truncated.transformation is not None:
        yield Paragraph("Singular part transformation: ", equalities(truncated.transformation))
    else:
        yield Paragraph("No operator with coefficients free of the manifold gives this singular part.")
    link = (", where ", Math(f"{chi} = {tau}/{_slope(found)}")) if truncated.transformation else ()
    yield from _form(truncated.invariant, line("Invariant form", link))
    if truncated.manifold is not None:
        yield from _manifold(truncated.manifold)
    if wtc and truncated.wtc is not None:
        link = (", where ", Math(f"{tau} = {phi}")) if truncated.transformation else ()
        yield from _form(truncated.wtc, line("Form of Weiss, Tabor and Carnevale", link))


def _slope(found: Truncation) -> str:
    """The derivative of tau by the first variable."""
    assert found.invariants is not None
    first = next(iter(found.invariants.gradient))
    return first.replace(found.invariants.chi, found.tau, 1)


def _form(form: TruncatedExpansion, title: Line) -> Iterator[Node]:
    yield Paragraph(title, ":")
    yield _display(form.expansion)
    several = len(form.expansion) > 1
    rows = []
    for equation in form.equations:
        label = f"rank {equation.index}" + (f" of relation {equation.relation + 1}" if several else "")
        long = len(equation.expr) > _LONGEST
        rows.append(
            (f"{label}: ", "too long to show; the JSON report has it" if long else zero(equation.expr))
        )
    yield Paragraph("Determining equations:" if rows else "Every determining equation is an identity.")
    if rows:
        yield Items(*rows)


def _manifold(manifold: Manifold) -> Iterator[Node]:
    constants = (", for any constant ", joined(map(Math, manifold.constants))) if manifold.constants else ()
    formulas = [
        *(Math(f"{name} = {value}") for name, value in manifold.values.items()),
        *map(zero, manifold.conditions),
    ]
    if formulas:
        yield Paragraph("These hold", constants, "," if constants else "", " if")
        yield Display(*formulas)
    if not manifold.equations:
        yield Paragraph("There is no condition on the manifold.")
        return
    single = len(manifold.equations) == 1
    name = (
        "the singular manifold equation holds"
        if single
        else "the manifold obeys these equations, which were not solved"
    )
    yield Paragraph(f"and {name}:" if formulas else f"These hold if {name}:")
    yield Display(*map(zero, manifold.equations))


def sections(found: Truncation, *, wtc: bool) -> Iterator[Node]:
    """Everything, the results before the determining equations. `wtc` adds their longer form."""
    yield Heading("Singular manifold method")
    yield from essentials(found)
    yield from pairs(found)
    for pair in _every_pair(found):
        yield from transformations(found, pair)
    if found.bilinear is not None:
        yield from bilinear(found.bilinear)
    if found.solutions:
        yield Heading("Solutions from the truncation", 3)
        yield Items(*map(solution_line, found.solutions))
    elif found.complete and found.families and "solutions" not in found.given_up:
        yield Paragraph("No soliton, front or pulse was found.")
    if not found.complete:
        yield Paragraph("The method has not run to its end: there may be more.")
    if found.invariants is not None:
        yield Heading("Expansion variable", 3)
        yield from notation(found)
    for number, truncated in enumerate(found.families, 1):
        yield from family(found, number, truncated, wtc=wtc)
