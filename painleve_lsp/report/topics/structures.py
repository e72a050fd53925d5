"""Similarity reductions, and the other changes of variables that `truncate` finds."""

from __future__ import annotations

from collections.abc import Iterator

from msgspec import to_builtins

from painleve_lsp.model.plain import claim_statement, claim_text
from painleve_lsp.report.document import (
    Display,
    Heading,
    Math,
    Node,
    Paragraph,
    Strong,
    counted,
    equalities,
    joined,
    where,
    zero,
)
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Topic, Unexamined
from painleve_lsp.report.topics.identity import new_block, sentence
from painleve_lsp.results.structures import Derived, Kind, Obstacle, Structure

_TITLES: dict[Kind, str] = {
    "similarity": "similarity reduction",
    "miura": "Miura map",
    "singular-part": "singular part transformation",
    "birational": "birational transformation",
    "hodograph": "hodograph transformation",
    "isomonodromy": "isomonodromic Lax pair",
    "riccati": "Riccati subequation",
    "contiguity": "contiguity relation",
    "separation": "separation of variables",
    "invariant": "invariant",
    "scaling": "continuum limit",
}
_VERDICTS = {
    "pass": "passes the Painlevé test",
    "conditional": "passes the Painlevé test for some values of its constants",
    "weak": "passes the weak Painlevé test only",
    "fail": "fails the Painlevé test",
    "inconclusive": "has no verdict yet; insert it as a block for the whole test",
}
_OBSTACLES: dict[Obstacle, str] = {
    "work": "The search for a {} reached a limit on work.",
    "unconfirmed": "A candidate for a {} was dropped, since substitution did not confirm it.",
    "form": "No {} was sought: the equation has an arbitrary function, a coefficient that is not "
    "rational, or no highest derivative to solve for.",
    "degenerate": "The general formula for a {} divides by zero at these parameters.",
    "characteristics": "The characteristics of a symmetry were not integrated, so its {} is missing.",
}


class Transformations(Topic):
    def fields(self, state: State) -> dict[str, object]:
        found, others = _derived(state), _others(state)
        pairs = [_pair(other) for other in others if other.kind == "isomonodromy"]
        return {
            **({"lax_pairs": pairs} if pairs else {}),
            "structures": [to_builtins(other) for other in others if other.kind != "isomonodromy"],
            "reductions": [_reduction(d) for d in found if d.kind == "similarity"],
            "transformations": [_transformation(d) for d in found if d.kind != "similarity"],
        }

    def gaps(self, state: State) -> Iterator[Unexamined]:
        for gap in state.results.structures.gaps if state.results.structures else ():
            yield Unexamined(
                gap.search, gap.obstacle, (_OBSTACLES[gap.obstacle].format(_TITLES[gap.search]),)
            )

    def summary(self, state: State) -> Iterator[Node]:
        for kind, group in _by_kind(state).items():
            names = list(dict.fromkeys(d.identity.name for d in group if d.identity))
            reached = (", to ", joined(names)) if names else ()
            failures = sum(d.verdict == "fail" for d in group)
            failing = f"; {counted(failures, 'fails', 'fail')} the test" if failures else ""
            yield Paragraph(Strong(counted(len(group), _TITLES[kind])), reached, failing, ".")
        if kinds := list(dict.fromkeys(_TITLES[other.kind] for other in _others(state))):
            yield Paragraph("In the report: ", joined(kinds), ".")

    def terminal(self, state: State) -> Iterator[Node]:
        return self.sections(state)

    def sections(self, state: State) -> Iterator[Node]:
        for kind, group in _by_kind(state).items():
            title = _TITLES[kind] + "s" * (len(group) > 1)
            yield Heading(title[0].upper() + title[1:])
            for derived in group:
                yield from _described(derived)
            if kind == "similarity" and any(d.verdict == "fail" for d in group):
                yield Paragraph(
                    "A reduction that fails, also after a change of variables, speaks against integrability "
                    "by the conjecture of Ablowitz, Ramani and Segur."
                )
        for kind in dict.fromkeys(other.kind for other in _others(state)):
            yield Heading(_TITLES[kind][0].upper() + _TITLES[kind][1:])
            for other in (other for other in _others(state) if other.kind == kind):
                yield from _structure(other)

    def insertions(self, state: State) -> Iterator[Insertion]:
        for other in _others(state):
            if claim := _claim(other):
                yield Insertion(f"Insert the {_TITLES[other.kind]}", (claim,))
        for kind, group in _by_kind(state).items():
            for number, derived in enumerate(group, 1):
                found = derived.transformation
                label = derived.identity.name if derived.identity else ""
                which = (
                    _TITLES[kind]
                    + (f" {number}" if len(group) > 1 else "")
                    + (f" ({label})" if label else "")
                )
                block = new_block(state, found, f"{kind.replace('-', '_')}_{number}")
                if not found.constraints:  # a block has no place for these
                    yield Insertion(f"Insert the {which} as a new block", block, "after")
                claim = claim_statement(found.claim(state.system), state.system)
                yield Insertion(f"Insert the {which} as a claim", (claim,))


def _derived(state: State) -> tuple[Derived, ...]:
    return state.results.structures.derived if state.results.structures else ()


def _others(state: State) -> tuple[Structure, ...]:
    return state.results.structures.others if state.results.structures else ()


def _structure(found: Structure) -> Iterator[Node]:
    conditions, values = (
        where(found.constraints),
        [f"{left} = {right}" for left, right in found.values.items()],
    )
    match found.kind:
        case "isomonodromy":
            yield Paragraph("Its spectral variable is ", Math(found.names[0]), ".")
            yield Display(*values)
        case "riccati":
            yield Paragraph(
                "Each solution of ", zero(found.relations[0]), " solves the equation", conditions, "."
            )
        case "contiguity":
            yield Paragraph("A solution and its two birational images obey", conditions, ":")
            yield Display(*map(zero, found.relations))
        case "separation":
            s, one, two = found.names
            yield Paragraph("The coordinates ", Math(one), " and ", Math(two), " are given by")
            yield Display(*map(zero, found.relations))
            yield Paragraph(
                (
                    "The square of the velocity of each, times ",
                    Math(f"({one} - {two})^2"),
                    ", is the value there of ",
                ),
                ("the last polynomial in ", Math(s), f" below. Its curve has the genus {found.genus}."),
            )
            yield Display(*values)
        case "invariant":
            yield Display(*found.relations)
        case _:
            yield Paragraph("With ", equalities(found.values), ", as ", Math(found.names[0]), " tends to 0:")
            yield Display(*map(zero, found.relations))


def _claim(found: Structure) -> str | None:
    conditions = [f"{constraint} = 0" for constraint in found.constraints]
    match found.kind:
        case "isomonodromy":
            return claim_text(
                "lax", ", ".join(f"{left} = {right}" for left, right in found.values.items()), ()
            )
        case "riccati":
            return claim_text("subequation", f"{found.relations[0]} = 0", conditions)
        case "invariant":
            return claim_text("integral", found.relations[0], ())
    return None


def _pair(found: Structure) -> dict[str, object]:
    absent = dict.fromkeys(("manifold", "darboux", "backlund", "superposition"))
    return {"order": 2, "spectral": found.names[0], "rules": found.values, "kind": "isomonodromic", **absent}


def _by_kind(state: State) -> dict[Kind, list[Derived]]:
    groups: dict[Kind, list[Derived]] = {}
    for derived in _derived(state):
        groups.setdefault(derived.kind, []).append(derived)
    return groups


def _described(derived: Derived) -> Iterator[Node]:
    found = derived.transformation
    yield Paragraph("With ", equalities(found.values), where(found.constraints), ":")
    yield Display(*map(zero, found.relations))
    if derived.verdict is not None:
        yield Paragraph(
            f"It {_VERDICTS[derived.verdict]}.", (" ", sentence(derived.identity)) if derived.identity else ()
        )


def _transformation(derived: Derived) -> dict[str, object]:
    found = to_builtins(derived.transformation)
    return {
        "kind": derived.kind,
        **found,
        "verdict": derived.verdict,
        "identity": to_builtins(derived.identity),
    }


def _reduction(derived: Derived) -> dict[str, object]:
    found = derived.transformation
    (variable,) = found.variables
    return {
        "variable": variable,
        "argument": found.values[variable],
        "unknowns": list(found.unknowns),
        "values": {name: value for name, value in found.values.items() if name != variable},
        "relations": list(found.relations),
        "symmetry": derived.symmetry,
        "verdict": derived.verdict,
        "identity": to_builtins(derived.identity),
    }


TOPIC = Transformations()
