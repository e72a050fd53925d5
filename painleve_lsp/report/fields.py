"""A block's entry in the JSON report."""

from __future__ import annotations

from painleve_lsp.model.build import add
from painleve_lsp.model.plain import plain
from painleve_lsp.report import gaps
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Judgement
from painleve_lsp.report.topics import TOPICS
from painleve_lsp.report.verdict import judge

SCHEMA = 1


def fields(state: State) -> dict[str, object]:
    system = state.block.system
    judgement = judge(state) or Judgement("inconclusive", "The test is running.")
    typed = (plain(add(*relation.terms), system) for relation in (system.relations if system else ()))
    entry: dict[str, object] = {
        "name": state.block.name,
        "line": state.block.line,
        "unknowns": [u.name for u in system.unknowns] if system else [],
        "variables": list(system.variables) if system else [],
        "parameters": list(system.parameters) if system else [],
        "functions": [f.name for f in system.functions] if system else [],
        "relations": list(state.results.relations or typed),
        "verdict": judgement.verdict,
        "reason": judgement.reason,
        "assumptions": list(judgement.assumptions),
        "families": [],
        "cases": [{"constraints": list(case)} for case in judgement.cases],
        **{name: [] for name in ("subequations", "solutions", "integrals", "lax_pairs", "claims")},
        "discrete": None,
    }
    for topic in TOPICS:
        entry |= topic.fields(state)
    entry["gaps"] = gaps.fields(state)
    entry["diagnostics"] = [diagnostic_fields(diagnostic) for diagnostic in diagnostics(state)]
    entry["seconds"] = round(state.outcome.seconds, 6) if state.outcome else 0.0
    return entry


def diagnostic_fields(diagnostic: Diagnostic) -> dict[str, object]:
    return {
        "line": diagnostic.span.line + 1,
        "column": diagnostic.span.column + 1,
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
    }
