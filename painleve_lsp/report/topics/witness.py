"""The numerical witness, which may take back a `pass`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from msgspec import to_builtins

from painleve_lsp.report import pictures
from painleve_lsp.report.document import (
    Heading,
    Line,
    Math,
    Node,
    Paragraph,
    Strong,
    Table,
    counted,
    equalities,
    line,
)
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Judgement, Topic
from painleve_lsp.results.witness import Obstacle, Point, Witness

_OBSTACLES: dict[Obstacle, str] = {
    "function": "a coefficient holds a function that it cannot evaluate",
    "not-solved": "the relations could not be solved for their highest derivatives",
    "fixed-singularities": "no path was shown to be free of fixed singularities",
    "lost": "each solution met a singularity, or lost its accuracy",
    "work": "it needs more work than is allowed",
}


def reviewed(state: State, judgement: Judgement) -> Judgement:
    """The verdict in the light of the witness."""
    witness = state.results.witness
    if witness is None or not witness.branched or judgement.verdict != "pass":
        return judgement
    reason = (
        "The pass is withdrawn: the series show no branching, but a solution that was continued numerically "
        f"round a closed path {_fate(witness)}. The path encloses no fixed singularity."
    )
    return replace(judgement, verdict="inconclusive", reason=reason)


class NumericalWitness(Topic):
    def fields(self, state: State) -> dict[str, object]:
        if (witness := state.results.witness) is None:
            return {"witness": None}
        return {"witness": to_builtins(witness) | {"withdraws_pass": _withdraws(state, witness)}}

    def summary(self, state: State) -> Iterator[Node]:
        """Silent where it only agrees with a pass, unless it was asked for."""
        witness, test = state.results.witness, state.results.test
        if witness is None or test is None:
            return
        if witness.branched or test.verdict == "inconclusive" or state.system.options.witness:
            yield Paragraph(Strong("Numerical witness"), ": ", _finding(witness))

    def terminal(self, state: State) -> Iterator[Node]:
        yield from self.summary(state)
        if (witness := state.results.witness) is not None and witness.branched:
            yield from _data(state, witness)

    def sections(self, state: State) -> Iterator[Node]:
        if (witness := state.results.witness) is not None:
            yield Heading("Numerical witness")
            finding = _finding(witness)
            yield Paragraph(finding[0].upper(), finding[1:])
            if witness.path:
                yield from _data(state, witness)
                yield pictures.loop(state.system.variables[0], witness.path)


def _withdraws(state: State, witness: Witness) -> bool:
    return witness.branched and state.results.test is not None and state.results.test.verdict == "pass"


def _fate(witness: Witness) -> str:
    return "did not come back" if witness.turns is None else f"came back only after {witness.turns} turns"


def _finding(witness: Witness) -> str:
    if witness.obstacle is not None:
        return f"it says nothing, since {_OBSTACLES[witness.obstacle]}."
    if witness.branched:
        return (
            f"a solution continued round a closed path {_fate(witness)}, "
            "which is evidence of a movable branch point."
        )
    solutions = counted(witness.solutions, "solution")
    return f"{solutions} came back after one turn round a closed path, which proves nothing about others."


def _data(state: State, witness: Witness) -> Iterator[Node]:
    """What a reader needs to repeat the computation."""
    path = " → ".join(map(_number, witness.path))
    values = line(" Here ", equalities(witness.parameters), ".") if witness.parameters else ()
    changes = [line(" ", Math(u), " stands for ", Math(f), ".") for u, f in witness.changes.items()]
    yield Paragraph("The path of ", Math(state.system.variables[0]), f" is {path}.", values, changes)
    rows: list[Line] = [
        (Math(name), _number(value), _number(witness.final[name])) for name, value in witness.initial.items()
    ]
    yield Table(("value", "at the start", "after one turn"), rows)


def _number(point: Point) -> str:
    real, imaginary = point
    return f"{real:.15g} {'+' if imaginary >= 0 else '-'} {abs(imaginary):.15g}i".replace("-", "−")


TOPIC = NumericalWitness()
