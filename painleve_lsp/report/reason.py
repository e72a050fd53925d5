"""The sentence that says why the Painlevé test gave its verdict, and what it has not examined."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from painleve_lsp.results.painleve import OPEN, Case, Family, Gap, Proof, Test

_FINDINGS = {
    "pending": "not yet examined",
    "singular-solution": "belongs to a singular solution, set aside",
    "potential": "logarithm in the potential, none in its derivatives",
    "rank": "a multiple index lacks free coefficients, which brings a logarithm",
    "irrational-index": "an index is not rational",
    "irrational-exponent": "an exponent is not rational",
    "leading-log": "the leading term holds a logarithm",
    "essential": "an essential singularity is a branch point too",
    "simplified": "algebraic branching",
    "parametric": "an exponent or index depends on the parameters",
    "non-fuchsian": "fewer indices than the order (not Fuchsian)",
    "degenerate": "the dominant terms do not determine the series",
    "multiple-root": "the leading coefficient is a multiple root",
    "too-large": "an index is too large to reach",
}
_PROOFS: dict[Proof, str] = {
    "linear": "the system is linear, so its solutions have no movable singularity",
    "fuchs": "Fuchs's conditions hold, which proves the Painlevé property at order one",
    "triangular": "linear or Riccati equations solve the system in turn, which proves the Painlevé property",
}
_UNFINISHED = {
    "no-family": "no singular family was found, so the test has nothing to examine",
    "mixed-variables": "the test needs every unknown to depend on all the independent variables",
    "implicit": "the system cannot be solved rationally for its highest derivatives, so that logarithms "
    "at finite values may have been overlooked",
    "too-large": "the search for families gave up at {}",
    "resolution": "the search at the zeros of denominators and for essential singularities gave up at {}",
}
_GENERAL = {
    "degree": "the highest derivative is not a quadratic polynomial in the next one",
    "residue": "the coefficient of the squared next-to-highest derivative must have simple poles "
    "with residues 1 - 1/n",
    "pole": "a term has a multiple pole, or one that the squared next-to-highest derivative lacks",
}
_RESTRICTIONS = {
    "family": "the test was restricted to families with the leading terms {}",
    "without": "families with the leading terms {} were set aside",
    "manifold": "the test was restricted to the manifold {}",
}
_PENDING = "the no-log conditions have not yet been computed"


def finding(family: Family) -> str:
    """A few words on the family's status."""
    where = ", in a simplified system (α-method)" if family.simplified else ""
    return _status(family) + where


def unfinished(gap: Gap) -> str | None:
    """Why the search for families is incomplete, if that is what the gap says."""
    return _UNFINISHED[gap.kind].format(gap.detail) if gap.kind in _UNFINISHED else None


def _status(family: Family) -> str:
    if family.status == "no-log":
        first = family.conditions[0]
        order = f" at perturbation order {first.order}" if first.order else ""
        where = " at infinity" if first.at_infinity else ""
        return f"the no-log condition at index {first.index}{where} fails{order}"
    if family.status in ("pass", "weak"):
        words = "no logarithm" if family.status == "pass" else "algebraic branching, no logarithm"
        return words if family.order is None else f"{words} up to perturbation order {family.order}"
    return _FINDINGS[family.status]


def reason(test: Test) -> str:
    kind = test.cause.kind
    cases = deciding(test)
    count = len(cases)
    culprit = "" if test.cause.family is None else _culprit(test.families, test.cause.family)
    if test.cause.general is not None:
        culprit = f"a general necessary condition of Painlevé is broken: {_GENERAL[test.cause.general]}"
    within = "in one case" if count == 1 else f"in each of {count} cases"
    if test.proof is not None:
        text = _PROOFS[test.proof]
    elif kind == "gaps":
        text = next(filter(None, map(unfinished, test.gaps)), "a family is unresolved")
    elif kind == "pending":
        text = f"{culprit}, and special values have not yet been sought" if culprit else _PENDING
    elif kind == "families":
        text = _clean(test.verdict, test.families)
    elif kind == "unsolved" and test.cases:
        outcome = "the weak test is passed" if test.verdict == "weak" else "no family is obstructed"
        text = f"generically, {culprit}; {within}, {outcome}, and there may be further cases"
    elif kind == "unsolved" or (kind == "general" and test.verdict == "inconclusive"):
        text = f"{culprit}, and the search for special values that pass is incomplete"
    elif kind == "cases" and test.verdict == "inconclusive":
        text = f"{culprit}; {within} that remains, {_first_open(test.cases)}"
    elif kind == "cases":
        families = [f for case in cases for f in case.families]
        text = f"generically, {culprit}; {within}, {_clean(test.verdict, families, False)}"
    elif test.verdict == "inconclusive":
        others = len(test.families) > 1
        text = f"{culprit}, which leaves it unresolved" + ("; no other family shows an obstruction" * others)
    else:
        text = culprit
    text = "; ".join([text, *_limits(test)])
    return text[0].upper() + text[1:] + "."


def deciding(test: Test) -> list[Case]:
    """The cases that the verdict speaks of: under `conditional`, the weak ones are not among them."""
    return [case for case in test.cases if test.verdict != "conditional" or case.verdict == "pass"]


def _culprit(families: Sequence[Family], position: int) -> str:
    where = f"in family {position + 1} " if len(families) > 1 else ""
    return where + finding(families[position])


def _first_open(cases: Iterable[Case]) -> str:
    found = [finding(f) for case in cases for f in case.families if f.status in OPEN]
    return f"a family is unresolved: {found[0]}" if found else "the test is undecided"


def _clean(verdict: str, families: Sequence[Family], counted: bool = True) -> str:
    if verdict == "weak":
        text = "an exponent or index is a fraction, and the Puiseux series have no logarithm"
    elif counted and len(families) == 1:
        text = "the only family shows no obstruction"
    else:
        text = "no family shows an obstruction"
    if orders := [f.order for f in families if f.order is not None]:
        text += f" up to perturbation order {min(orders)}"
    if any(f.status == "potential" for f in families):
        text += ", the logarithm of the potential apart"
    return text


def _limits(test: Test) -> Iterable[str]:
    for restriction in test.restrictions:
        values = ", ".join(f"{name} = {value}" for name, value in restriction.values.items())
        yield _RESTRICTIONS[restriction.kind].format(values)
    if test.cases and all(case.exception for case in deciding(test)):
        yield "every case is a degenerate equation, on which one of the assumptions fails"
    if weak := len(test.cases) - len(deciding(test)):
        yield f"{weak} further {'case passes' if weak == 1 else 'cases pass'} the weak test"
    if test.search is not None:
        how = "exhaustive" if test.search == "exhaustive" else f"bounded by {test.bound}"
        yield f"the search for integer indices was {how}"
    if test.verdict != "inconclusive" and (left := sum(gap.kind == "case" for gap in test.gaps)):
        yield f"{left} special {'case is' if left == 1 else 'cases are'} undecided"
    if test.refinable and test.verdict in ("fail", "conditional") and test.assumptions:
        yield "values that break the assumptions are not yet examined"
    if test.verdict == "pass" and any(case.verdict in ("fail", "weak") for case in test.special):
        yield "some values that break the assumptions do not pass"
