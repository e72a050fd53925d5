"""The test of a differential-difference equation, or of a partial difference equation."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report import iterates, rewrites
from painleve_lsp.report.document import (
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
    zero,
)
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Judgement, Topic, Unexamined
from painleve_lsp.report.topics.discrete import growth_fields
from painleve_lsp.results.discrete import Limit
from painleve_lsp.results.lattice import (
    BRANCHED,
    Case,
    Cause,
    Direction,
    Finding,
    Lattice,
    Outcome,
    Ring,
    Singularity,
)

_IN_HOVER = 6
_OPEN: dict[Cause, str] = {
    "undecided": "The degrees of the iterates that could be computed follow no evident law",
    "unconfined": "A singularity is not seen to be a confined pole, although it shows no logarithm",
    "one-sided": "The lattice does not carry singularities in both directions, so confinement shows nothing",
    "no-sweep": "The relations give the next terms neither rationally nor through a Riccati equation",
    "coefficients": "A coefficient depends on an index in a way that the test does not cover",
}
_BRANCHINGS: dict[Outcome, str] = {
    "logarithm": "a logarithm",
    "irrational": "an irrational power",
    "essential": "an essential singularity",
    "fractional": "a fractional power",
}


class LatticeEquation(Topic):
    def judgement(self, state: State) -> Judgement | None:
        found = state.results.lattice
        if found is None or (found.searching and not found.cases and state.running):
            return None
        generic, assumptions = found.generic, found.assumptions
        if generic.passes:
            return Judgement("pass", f"{_reason(found)} (evidence, not proof).", (), assumptions)
        if not generic.fails:
            rings = "; no periodic solution was found to branch" if found.rings else ""
            return Judgement("inconclusive", f"{_OPEN[generic.cause]}{rings}.", (), assumptions)
        has_coefficients = bool(state.system.parameters or state.system.functions)
        reason = _reason(found) + " for generic coefficients" * has_coefficients
        is_cut_short = found.searching or not found.complete
        cut_short = "; the search for special coefficients was cut short" * is_cut_short
        if found.cases:
            reason += f", but not for those that singularity confinement selects{cut_short}."
            return Judgement("conditional", reason, tuple(c.constraints for c in found.cases), assumptions)
        if is_cut_short:
            return Judgement("inconclusive", f"{reason}{cut_short}.", (), assumptions)
        evidence = " (evidence, not proof)" * (generic.cause == "exponential")
        return Judgement("fail", f"{reason}{evidence}.", (), assumptions)

    def fields(self, state: State) -> dict[str, object]:
        if (found := state.results.lattice) is None:
            return {}
        rings = [
            {"period": r.period, "verdict": r.verdict, "cases": list(map(list, r.cases))} for r in found.rings
        ]
        entry = {
            **_finding_fields(found.generic),
            "continuum": None,
            "rings": rings,
            "changes": found.changes,
        }
        return {"discrete": entry, "cases": list(map(_case_fields, found.cases))}

    def gaps(self, state: State) -> Iterator[Unexamined]:
        if (found := state.results.lattice) is None:
            return
        if found.generic.cause in _OPEN and not found.searching:
            yield Unexamined("lattice", found.generic.cause, (f"{_OPEN[found.generic.cause]}.",))
        for gap in found.gaps:
            words = iterates.gap_words(gap, found.depth, "no singularity is unconfined")
            yield Unexamined("lattice", gap.kind, words)

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        if (found := state.results.lattice) is None:
            return
        for singularity in _singularities(found.generic)[:_IN_HOVER]:
            message = state.line("Singularity at ", _singularity(singularity))
            if singularity.outcome in BRANCHED:
                yield Diagnostic(state.relation(0), "warning", "no-log", message)
            else:
                yield Diagnostic(state.relation(0), "information", "family", message)

    def summary(self, state: State) -> Iterator[Node]:
        if (found := state.results.lattice) is None:
            return
        if growth := next((direction.growth for direction in found.generic.directions), None):
            yield Paragraph(Strong("Degrees"), " ", iterates.degrees(growth))
        if singularities := _singularities(found.generic):
            yield Paragraph(Strong("Singularities"), _changes(found))
            yield abridged([_singularity(s) for s in singularities[:_IN_HOVER]], len(singularities))
        if found.rings:
            yield Paragraph(Strong("Periodic solutions"), " ", joined(map(_ring, found.rings), "; "), ".")
        if found.cases:
            yield Paragraph(Strong("Cases"))
            yield Items(*map(_case, found.cases))

    def sections(self, state: State) -> Iterator[Node]:
        if (found := state.results.lattice) is None:
            return
        if found.generic.directions:
            yield Heading("From site to site")
            small = (
                f"{state.system.variables[0]} − {state.system.variables[0]}₀" if state.system.lattice else "ε"
            )
            yield Paragraph(
                f"A pattern lists the terms that vanish or are infinite as {small} → 0",
                _changes(found),
                ". ∞² is a double pole.",
            )
        for direction in found.generic.directions:
            yield from _account(direction)
        if found.rings:
            yield Heading("Periodic solutions")
            yield Paragraph(
                "Those of a given period in the index obey differential equations, which were tested."
            )
            yield Items(*map(_ring, found.rings))
        if found.cases:
            yield Heading("Cases")
        for case in found.cases:
            yield Paragraph(Strong("Case"), " ", _case(case), ".")
            if singularities := _singularities(case.finding):
                yield Items(*map(_singularity, singularities))

    def insertions(self, state: State) -> Iterator[Insertion]:
        for case in state.results.lattice.cases if state.results.lattice else ():
            yield from rewrites.passing(state, case.values)


def _reason(found: Lattice) -> str:
    generic = found.generic
    if generic.cause == "ring":
        period = next(ring.period for ring in found.rings if ring.verdict in ("fail", "conditional"))
        return f"The solutions of period {period} in the index fail the Painlevé test"
    if generic.cause == "confined":
        return "Every movable singularity is a pole and is confined, in both directions"
    first = generic.directions[0]
    if first.growth is None:
        outcome = next(s.outcome for s in first.singularities or () if s.outcome in BRANCHED)
        return f"A movable singularity brings {_BRANCHINGS[outcome]} at a later site"
    reason = f"The degrees of the iterates {iterates.pace(first.growth)}"
    if generic.passes and first.confined and first.singularities:
        return f"{reason}, and every singularity is confined"
    return reason


def _changes(found: Lattice) -> Line:
    return line(", for ", joined(map(Math, found.changes.values()))) if found.changes else ()


def _singularities(finding: Finding) -> tuple[Singularity, ...]:
    return tuple(s for direction in finding.directions for s in direction.singularities or ())


def _singularity(found: Singularity) -> Line:
    marks = [line(Math(m.term), " → ", iterates.limit(Limit(m.order))) for row in found.pattern for m in row]
    if found.term is not None:
        outcome = line(": ", Math(found.term), f" has {_BRANCHINGS[found.outcome]}")
    elif found.outcome == "unconfined":
        outcome = line(f", …: not confined within {found.steps} steps")
    else:
        outcome = line(
            ": confined" if found.outcome == "confined" else ", …: it could not be followed further"
        )
    return line(zero(found.entry), line(", with ", joined(marks)) if marks else (), outcome)


def _account(direction: Direction) -> Iterator[Node]:
    means = ", through a Riccati equation" if direction.riccati else ""
    yield Paragraph(Strong("Solved for"), " ", joined(map(Math, direction.terms)), f"{means}.")
    if direction.growth:
        yield from iterates.growth_account(direction.growth, "k")
    if direction.singularities:
        yield Items(*map(_singularity, direction.singularities))
    elif direction.singularities is not None:
        yield Paragraph("Regular data lead to no singularity.")


def _ring(ring: Ring) -> Line:
    cases = joined((joined(map(zero, case)) for case in ring.cases), " or ")
    return line(f"period {ring.period}: {ring.verdict}", line(" (", cases, ")") if ring.cases else ())


def _case(case: Case) -> Line:
    growth = case.finding.directions[0].growth
    found = f"the degrees {iterates.pace(growth)}" if growth else "every singularity is a confined pole"
    return line(joined(map(zero, case.constraints)), f": {found}")


def _direction_fields(direction: Direction) -> dict[str, object]:
    singularities = [
        {
            "entry": s.entry,
            "outcome": s.outcome,
            "parity": None,
            "pattern": [
                [{"term": m.term, "order": m.order, "value": None} for m in row] for row in s.pattern
            ],
            "term": s.term,
        }
        for s in direction.singularities or ()
    ]
    return {**growth_fields(direction.growth), "confined": direction.confined, "singularities": singularities}


def _finding_fields(finding: Finding) -> dict[str, object]:
    directions = [
        {"vector": list(d.vector), "terms": list(d.terms), "riccati": d.riccati, **_direction_fields(d)}
        for d in finding.directions
    ]
    return {**_direction_fields(next(iter(finding.directions), Direction((), ()))), "directions": directions}


def _case_fields(case: Case) -> dict[str, object]:
    return {
        "constraints": list(case.constraints),
        "values": [case.values] if case.values else [],
        "discrete": _finding_fields(case.finding),
    }


TOPIC = LatticeEquation()
