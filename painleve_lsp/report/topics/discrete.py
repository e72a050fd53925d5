"""The test of a difference equation."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report import iterates, rewrites
from painleve_lsp.report.document import Heading, Items, Node, Paragraph, Strong
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Judgement, Topic, Unexamined
from painleve_lsp.results.discrete import Continuum, Discrete, Growth, Selected, Singularity

_IN_HOVER = 6
_OPEN = {
    "not-a-map": "The relations do not give the next terms as rational functions of the earlier ones.",
    "coefficients": "A coefficient depends on the index otherwise than rationally or through a power c^n.",
    "undecided": "The degrees of the iterates that could be computed follow no evident law.",
    "searching": "The degrees grow exponentially for generic coefficients; special ones were not examined.",
}


class DifferenceEquation(Topic):
    def judgement(self, state: State) -> Judgement | None:
        found = state.results.discrete
        if found is None or (found.cause == "searching" and state.running):
            return None
        if found.cause in _OPEN or found.growth is None:
            return Judgement("inconclusive", _OPEN[found.cause], (), found.assumptions)
        if found.cases:
            reason = (
                "The degrees grow exponentially for generic coefficients, but at most polynomially "
                f"for those that singularity confinement selects{_cut_short(found)}."
            )
            return Judgement(
                "conditional", reason, tuple(c.constraints for c in found.cases), found.assumptions
            )
        if not found.growth.tame and not found.complete and _has_coefficients(state):
            reason = f"The degrees grow exponentially for generic coefficients{_cut_short(found)}."
            return Judgement("inconclusive", reason, (), found.assumptions)
        reason = _reason(state, found, found.growth)
        return Judgement("pass" if found.growth.tame else "fail", reason, (), found.assumptions)

    def fields(self, state: State) -> dict[str, object]:
        if (found := state.results.discrete) is None:
            return {}
        entry = {
            **growth_fields(found.growth),
            "confined": found.confined,
            "singularities": list(map(_singularity, found.singularities or ())),
            "continuum": found.continuum and _continuum(found.continuum),
        }
        return {"discrete": entry, "cases": list(map(_case, found.cases))}

    def gaps(self, state: State) -> Iterator[Unexamined]:
        if (found := state.results.discrete) is not None:
            for gap in (*found.gaps, *(found.continuum.gaps if found.continuum else ())):
                yield Unexamined("discrete", gap.kind, iterates.unexamined(found, gap))

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        if (found := state.results.discrete) is None:
            return
        span = state.relation(0)
        for singularity in (found.singularities or ())[:_IN_HOVER]:
            message = state.line("Singularity at ", iterates.singularity(state, singularity))
            yield Diagnostic(span, "information", "family", message)
        for condition in found.continuum.conditions if found.continuum else ():
            message = state.line("Perturbed continuum limit: ", iterates.no_log(condition))
            yield Diagnostic(span, "warning", "no-log", message)

    def summary(self, state: State) -> Iterator[Node]:
        if (found := state.results.discrete) is None:
            return
        if found.growth:
            yield Paragraph(Strong("Degrees"), " ", iterates.degrees(found.growth))
        if found.singularities:
            yield Paragraph(Strong("Singularities"))
            yield iterates.singularities(state, found.singularities, _IN_HOVER)
        if found.cases:
            yield Paragraph(Strong("Cases"))
            yield Items(*(iterates.case(state, case) for case in found.cases))
        if found.continuum:
            yield from iterates.continuum(state, found.continuum)

    def sections(self, state: State) -> Iterator[Node]:
        if (found := state.results.discrete) is None:
            return
        if found.growth:
            yield Heading("Degree growth")
            yield from iterates.growth_account(found.growth, state.system.variables[0])
            yield Heading("Singularity confinement")
            yield from iterates.confinement_account(state, found)
        if found.continuum:
            yield Heading("Continuum limit")
            yield from iterates.continuum(state, found.continuum)

    def insertions(self, state: State) -> Iterator[Insertion]:
        for case in state.results.discrete.cases if state.results.discrete else ():
            yield from rewrites.passing(state, case.values)


def _reason(state: State, found: Discrete, growth: Growth) -> str:
    reason = f"The degrees of the iterates {iterates.pace(growth)}"
    if growth.tame:
        confined = ", and every singularity is confined" if found.confined and found.singularities else ""
        return f"{reason}{confined} (evidence, not proof)."
    if _has_coefficients(state):
        reason += " for generic coefficients"
    if found.confined and found.singularities:
        reason += ", although every singularity is confined"
    elif found.confined is False:
        reason += ", and a singularity is not confined"
    return f"{reason} (evidence, not proof)."


def _has_coefficients(state: State) -> bool:
    return bool(state.system.parameters or state.system.functions)


def _cut_short(found: Discrete) -> str:
    return "" if found.complete else "; the search for special coefficients was cut short"


def growth_fields(growth: Growth | None) -> dict[str, object]:
    growth = growth or Growth((), None)
    return {
        "degrees": list(growth.degrees),
        "growth": growth.kind,
        "entropy": growth.entropy,
        "recurrence": list(growth.recurrence),
    }


def _singularity(singularity: Singularity) -> dict[str, object]:
    return {
        "entry": singularity.entry,
        "outcome": singularity.outcome,
        "parity": singularity.parity,
        "pattern": [[{"order": v.order, "value": v.value} for v in row] for row in singularity.pattern],
    }


def _case(case: Selected) -> dict[str, object]:
    return {
        "constraints": list(case.constraints),
        "values": [case.values] if case.values else [],
        "discrete": {
            **growth_fields(case.growth),
            "singularities": list(map(_singularity, case.singularities)),
        },
    }


def _continuum(continuum: Continuum) -> dict[str, object]:
    return {
        "variable": continuum.variable,
        "relations": list(continuum.equations),
        "order": continuum.order,
        "conditions": [{"index": c.index, "order": c.order, "expr": c.expr} for c in continuum.conditions],
        "cases": [{"constraints": list(case)} for case in continuum.cases],
    }


TOPIC = DifferenceEquation()
