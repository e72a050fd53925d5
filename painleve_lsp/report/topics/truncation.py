"""The singular manifold method: truncations, Lax pairs, transformations and their solutions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from msgspec import structs

from painleve_lsp.model.plain import claim_text, declarations
from painleve_lsp.model.system import Function
from painleve_lsp.report import truncation as parts
from painleve_lsp.report.document import (
    Display,
    Heading,
    Items,
    Node,
    Paragraph,
    counted,
    equalities,
    joined,
)
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.render.text import wrapped
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Topic, Unexamined
from painleve_lsp.results.truncation import (
    Darboux,
    LaxPair,
    Particular,
    Potential,
    TruncatedExpansion,
    TruncatedFamily,
    Truncation,
)

_WIDTH = 100
_SOLUTIONS_IN_HOVER = 2
_HOVER_FORMULA = 200


class SingularManifold(Topic):
    def fields(self, state: State) -> dict[str, object]:
        if (found := state.results.truncation) is None:
            return {"lax_pairs": [], "truncation": None}
        return {"lax_pairs": [_pair(pair) for pair in found.lax_pairs], "truncation": _truncation(found)}

    def gaps(self, state: State) -> Iterator[Unexamined]:
        if (found := state.results.truncation) is not None:
            for kind, words in parts.unexamined(found):
                yield Unexamined("truncation", kind, (words,))

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        if (found := state.results.truncation) is None or found.search == "pending":
            return
        yield Diagnostic(state.relation(0), "information", "truncation", state.line(parts.outcome(found)))
        if kinds := [counted(len(group), parts.KINDS[kind]) for kind, group in _by_kind(found).items()]:
            message = state.line("The truncation gives ", joined(kinds))
            yield Diagnostic(state.relation(0), "information", "solution", message)

    def summary(self, state: State) -> Iterator[Node]:
        if (found := state.results.truncation) is None:
            return
        yield from parts.essentials(found)
        yield from parts.pairs(found)
        short = [s for s in found.solutions if sum(map(len, s.values.values())) < _HOVER_FORMULA]
        shown = [parts.solution_line(solution) for solution in short[:_SOLUTIONS_IN_HOVER]]
        if more := len(found.solutions) - len(shown):
            shown.append((f"{counted(more, 'further solution' if shown else 'solution')} in the report",))
        if shown:
            yield Items(*shown)

    def terminal(self, state: State) -> Iterator[Node]:
        if (found := state.results.truncation) is not None:
            yield from parts.sections(found, wtc=False)

    def sections(self, state: State) -> Iterator[Node]:
        if (found := state.results.truncation) is not None:
            yield from parts.sections(found, wtc=True)

    def insertions(self, state: State) -> Iterator[Insertion]:
        if (found := state.results.truncation) is None:
            return
        essentials = _comment(state, parts.essentials(found, defined=True))
        for pair in found.lax_pairs:
            claim = _claim("lax", pair.rules)
            yield Insertion("Insert the truncation and its Lax pair", (*essentials, *claim))
            yield Insertion("Insert the Lax pair", claim)
            if pair.darboux is None:
                continue
            title = "Darboux and Bäcklund transformations" if pair.backlund else "Darboux transformation"
            yield Insertion(
                f"Insert the {title} as a comment", _comment(state, parts.transformations(found, pair))
            )
        if found.potential is not None:
            yield Insertion(
                "Insert the potential form and its Lax pair", _block(state, found.potential), "after"
            )
        for kind, group in _by_kind(found).items():
            lines = (row for s in group for row in _claim("solution", s.values, s.constraints))
            name = parts.KINDS[kind] if len(group) == 1 else counted(len(group), parts.KINDS[kind])
            yield Insertion(f"Insert the {name}", tuple(lines))
        if found.families:
            yield Insertion("Insert the truncation as a comment", essentials)
            forms = (
                node for n, f in enumerate(found.families, 1) for node in parts.family(found, n, f, wtc=False)
            )
            comment = _comment(state, (*parts.notation(found), *forms))
            yield Insertion("Insert the determining equations as a comment", comment)
        if found.bilinear is not None:
            yield Insertion(
                "Insert the bilinear form as a comment", _comment(state, parts.bilinear(found.bilinear))
            )


def _by_kind(found: Truncation) -> dict[str, list[Particular]]:
    ordered = sorted(found.solutions, key=lambda s: list(parts.KINDS).index(s.kind))
    return {kind: list(group) for kind, group in groupby(ordered, key=lambda s: s.kind)}


def _claim(keyword: str, values: dict[str, str], constraints: Iterable[str] = ()) -> tuple[str, ...]:
    """A long claim goes on in lines that start with a plus sign."""
    body = ", ".join(f"{name} = {value}" for name, value in values.items())
    first, *terms = claim_text(keyword, body, [f"{expr} = 0" for expr in constraints]).split(" + ")
    lines = [first]
    for term in terms:
        if len(lines[-1]) + len(term) > _WIDTH:
            lines.append(f"  + {term}")
        else:
            lines[-1] += f" + {term}"
    return tuple(lines)


def _comment(state: State, nodes: Iterable[Node]) -> tuple[str, ...]:
    """The nodes with their formulas in the plain form, so that these can be pasted back."""
    rows = []
    for node in nodes:
        match node:
            case Heading(text):
                rows += [f"# {text}"]
            case Paragraph():
                rows += wrapped(state.plain(node.content), _WIDTH, "# ", "# ")
            case Display() | Items():
                for content in node.formulas if isinstance(node, Display) else node.lines:
                    rows += wrapped(state.plain(content), _WIDTH, "#   ", "#       ")
    return tuple(rows)


def _block(state: State, potential: Potential) -> tuple[str, ...]:
    system = replace(state.system, unknowns=(Function(potential.unknown, state.system.variables),))
    lines = (
        f"# {state.plain('The potential form: ', equalities(potential.change))}",
        *declarations(system),
        f"{potential.relation} = 0",
        *_claim("lax", potential.pair.rules),
    )
    name = f"{state.block.name}_potential" if state.block.name else "potential"
    return f"equation {name}", *(f"  {line}" for line in lines)


def _pair(pair: LaxPair) -> dict[str, object]:
    backlund, formula = pair.backlund, pair.superposition
    return {
        "order": pair.order,
        "spectral": pair.spectral,
        "rules": pair.rules,
        "kind": pair.link,
        "manifold": pair.manifold,
        "darboux": pair.darboux and _darboux(pair.darboux),
        "superposition": formula
        and {"values": formula.values, "changes": formula.given, "corners": list(formula.corners)},
        "backlund": backlund and {"changes": backlund.potentials, "equations": list(backlund.equations)},
    }


def _darboux(darboux: Darboux) -> dict[str, object]:
    eigenfunction = {"expr": darboux.eigenfunction, "seed": darboux.seed, "spectral": darboux.spectral}
    adjoint = {"functions": list(darboux.adjoint), "spectral": darboux.spectral}
    return {
        "values": darboux.values,
        "rules": darboux.taus,
        "eigenfunction": darboux.eigenfunction and eigenfunction,
        "adjoint": adjoint if darboux.adjoint else None,
    }


def _form(form: TruncatedExpansion | None) -> object:
    return form and {"values": form.expansion, "equations": [structs.asdict(e) for e in form.equations]}


def _family(family: TruncatedFamily) -> dict[str, object]:
    return {
        "exponents": family.exponents,
        "values": family.transformation,
        "constraints": list(family.constraints),
        "invariant": _form(family.invariant),
        "wtc": _form(family.wtc),
        "manifold": family.manifold and structs.asdict(family.manifold),
    }


def _truncation(found: Truncation) -> dict[str, object]:
    invariants, potential, linear, bilinear = (
        found.invariants,
        found.potential,
        found.linearisation,
        found.bilinear,
    )
    return {
        "status": found.search,
        "complete": found.complete and not found.given_up,
        "invariants": invariants
        and {
            "values": invariants.definitions,
            "gradient": [
                {"variable": v, "expr": e} for v, e in zip(invariants.variables, invariants.gradient.values())
            ],
            "conditions": list(invariants.conditions),
        },
        "families": [_family(family) for family in found.families],
        "untruncated": found.untruncated,
        "potential": potential
        and {"changes": potential.change, "relation": potential.relation, "lax_pair": _pair(potential.pair)},
        "linearisation": linear and {"values": linear.values, "rules": linear.rule},
        "bilinear": bilinear
        and {
            "values": bilinear.values,
            "derivatives": list(bilinear.symbols.values()),
            "equations": [structs.asdict(e) for e in bilinear.equations],
        },
        "solutions": [structs.asdict(solution) for solution in found.solutions],
    }


TOPIC = SingularManifold()
