"""The claims of a block: which hold, and what the others leave."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report.document import (
    Heading,
    Items,
    Line,
    Math,
    Node,
    Paragraph,
    Strong,
    counted,
    joined,
    line,
    where,
)
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Topic
from painleve_lsp.results.claims import ClaimResult, Conditions, Reason

_NOUNS = {
    "solution": "solution",
    "subequation": "subequation",
    "integral": "integral",
    "lax": "Lax pair",
    "transformation": "transformation",
}
_RESIDUALS = {
    "solution": "substitution leaves ",
    "subequation": "modulo the subequation, the equation leaves ",
    "integral": "its derivative is ",
    "lax": "on the equation, its commutator is ",
    "transformation": "the change of variables leaves ",
}
_CONSTANT = {
    "subequation": "it does not hold the unknown",
    "integral": "it has the same value on all solutions",
}
_REASONS: dict[Reason, str] = {
    "undefined": "it makes a denominator vanish identically",
    "conjugate": "the value that it gives to a conjugate is not the conjugate",
    "complex": "a constant or a root in it is neither real nor imaginary; write it with I",
    "malformed": "a Lax pair is two equations, linear and homogeneous in the eigenfunction, for different "
    "derivatives of it",
    "identity": "its commutator vanishes identically, so it says nothing of the equation",
    "no-spectral": "its commutator vanishes on the equation, but it has no spectral parameter",
    "removable": "its commutator vanishes on the equation, but multiplying the eigenfunction by an "
    "exponential, or by a matrix, removes the spectral parameter",
    "degenerate": "its new variables are not independent, or its values hold no unknown",
    "unreduced": "its new relations still depend on the old variables",
    "numerical": "the residual vanishes numerically, but that was not proved",
    "unconfirmed": "its residual holds functions that may be related, and could not be evaluated",
    "branch": "it depends on the branch of a root or a logarithm; name the root instead, as in where k^2 = a",
    "empty": "no values satisfy its conditions and the assumptions",
    "where": "its conditions could not be solved for constants or for the highest derivative of a function",
    "missing": "it gives no value for {}",
    "circular": "{} is given in terms of itself",
    "kind": "such a claim does not apply to this kind of equation",
    "implicit": "the highest derivatives or shifts could not be solved for",
    "function": "{} is not supported here",
    "too-large": "it is too large to expand",
}
_WORDS = {
    True: Strong("holds", "good"),
    False: Strong("is false", "bad"),
    None: Strong("is undecided", "doubtful"),
}


class Claims(Topic):
    def fields(self, state: State) -> dict[str, object]:
        return {
            "claims": [
                {
                    "line": state.claim(k).line + 1,
                    "holds": result.holds,
                    "residual": result.residual,
                    "kind": state.system.claims[k].kind,
                    "reason": state.plain(_explanation(state, k, result)) or None,
                    "holds_if": [[f"{a} = {b}" for a, b in conditions] for conditions in result.holds_if],
                }
                for k, result in _results(state)
            ]
        }

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        for k, result in _results(state):
            if result.holds is False or (result.holds is None and not _is_pending(state, result)):
                message = state.line("This ", _sentence(state, k, result))
                yield Diagnostic(
                    state.claim(k), "warning" if result.holds is None else "error", "claim", message
                )

    def summary(self, state: State) -> Iterator[Node]:
        results = [result for _, result in _results(state) if not _is_pending(state, result)]
        tally = {holds: sum(result.holds is holds for result in results) for holds in _WORDS}
        words = {True: "true", False: "false", None: "undecided"}
        if results:
            parts = ", ".join(f"{count} {words[holds]}" for holds, count in tally.items() if count)
            yield Paragraph(Strong(counted(len(results), "claim")), f" checked: {parts}.")

    def terminal(self, state: State) -> Iterator[Node]:
        if lines := [
            line(f"Line {state.claim(k).line + 1}: the ", _sentence(state, k, result))
            for k, result in _results(state)
        ]:
            yield Items(*lines)

    def sections(self, state: State) -> Iterator[Node]:
        if state.system.claims:
            yield Heading("Claims")
            yield from self.terminal(state)

    def insertions(self, state: State) -> Iterator[Insertion]:
        for k, result in _results(state):
            for conditions in result.holds_if:
                title = state.line(
                    f"Make the claim of line {state.claim(k).line + 1} hold: ", _conditions(conditions)
                )
                yield Insertion(title, tuple(f"where {a} = {b}" for a, b in conditions), "claim", k)


def _conditions(conditions: Conditions) -> Line:
    return joined(Math(f"{left} = {right}") for left, right in conditions)


def _results(state: State) -> list[tuple[int, ClaimResult]]:
    if not state.readable:
        return []
    known = state.results.claims or ()
    return [(k, known[k] if k < len(known) else ClaimResult(None)) for k in range(len(state.system.claims))]


def _is_pending(state: State, result: ClaimResult) -> bool:
    waiting = state.outcome is None or "claims" in state.outcome.pending
    return waiting and result.holds is None and result.reason is None


def _sentence(state: State, position: int, result: ClaimResult) -> Line:
    noun = _NOUNS[state.system.claims[position].kind]
    if _is_pending(state, result):
        return line(f"{noun} is being checked…")
    why = _explanation(state, position, result)
    case = line(where(result.case), ", one of the cases of its conditions") if result.case else ()
    if result.holds_if:
        cases = joined(map(_conditions, result.holds_if), "; or if ")
        return line(f"{noun} holds if ", cases, ". As it stands it ", _WORDS[False], case, ": ", why, ".")
    return line(f"{noun} ", _WORDS[result.holds], case, (": ", why) if why else (), ".")


def _explanation(state: State, position: int, result: ClaimResult) -> Line:
    kind, residual = state.system.claims[position].kind, Math(result.residual or "0")
    if result.positive:
        return line(
            "its constants and roots are real for ", joined(Math(f"{e} > 0") for e in result.positive)
        )
    match result.reason:
        case None:
            return () if result.holds else line("the check did not finish")
        case "positive":
            return line("each root is taken as it is for positive symbols")
        case "constant":
            return line(_CONSTANT[kind])
        case "residual":
            several = len(state.system.relations) > 1 and result.relation is not None
            place = (
                f" in the relation of line {state.relation(result.relation or 0).line + 1}" if several else ""
            )
            steps = kind == "integral" and state.system.discrete
            return line("from n to n + 1 it changes by " if steps else _RESIDUALS[kind], residual, place)
        case reason:
            return line(_REASONS[reason].format(result.detail))


TOPIC = Claims()
