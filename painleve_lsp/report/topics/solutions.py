"""Subequations, closed-form solutions and travelling waves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from painleve_lsp.model.plain import claim_text, plain
from painleve_lsp.model.walk import names
from painleve_lsp.report.document import (
    Code,
    Content,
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
    nonzero,
    zero,
)
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Topic
from painleve_lsp.results.solutions import (
    Coverage,
    Gap,
    Obstacle,
    Solution,
    Solutions,
    Subequation,
    Truncation,
    Wave,
)

_IN_DIAGNOSTICS, _IN_HOVER = 12, 3
_IN_TITLE = 90

_GAPS: dict[Gap, str] = {
    "free-coefficients": "there are infinitely many Laurent series",
    "top-degree": "several terms have the top degree, so Clunie's lemma does not apply",
    "parametric": "an exponent or index depends on the parameters, and not all its integer values were tried",
    "unresolved": "a series or a closed form could not be settled",
    "degree": "some sets of Laurent series have a higher degree",
    "system": "only truncations were tried",
    "integration": "the equation was integrated more than once, with all constants but the last set to zero",
    "change": "a function of the unknown was solved for",
}
_OBSTACLES: dict[Obstacle, str] = {
    "linear": "the equation to be solved is linear",
    "non-autonomous": "the equation is not autonomous",
    "no-reduction": "the equation has no reduction to an autonomous ODE for real amplitudes",
    "too-large": "the equation is too large",
}
_TRUNCATIONS: dict[Truncation, str] = {
    "one-family": "one-family truncation",
    "two-family": "two-family truncation",
    "weierstrass": "℘ truncation",
}


def _where(equations: Sequence[str]) -> Line:
    return line(" where ", joined(map(Math, equations))) if equations else ()


def _subequation_name(found: Subequation) -> str:
    return f"{'elliptic ' if found.genus else ''}subequation of degree {found.degree}, genus {found.genus}"


def _solution_name(found: Solution) -> Line:
    return (
        line("solution with ", Math(found.through), f" {found.kind}")
        if found.through
        else (f"{found.kind} solution",)
    )


def _capital(content: Content) -> Line:
    first, *rest = line(content)
    return (first[:1].upper() + first[1:] if isinstance(first, str) else first, *rest)


def _values(state: State, found: Solution) -> dict[str, str]:
    """Without the conjugates, which follow."""
    conjugates = {bar for _, bar in state.system.conjugates}
    return {name: value for name, value in found.values.items() if name not in conjugates}


def _subequation_line(found: Subequation, wave: Wave | None) -> Line:
    """The constraints come first: a long formula is cut short in a message."""
    name = _capital(_subequation_name(found))
    return line(
        name, ", of the travelling waves" if wave else (), _where(found.where), ": ", zero(found.expr)
    )


def _solution_line(state: State, found: Solution) -> Line:
    return line(_capital(_solution_name(found)), ": ", equalities(_values(state, found)), _where(found.where))


def _is_complete(coverage: Coverage | None) -> bool:
    return coverage is not None and not coverage.gaps and not coverage.unfinished


def _completeness(state: State, found: Solutions) -> Line:
    """One or two sentences on what the list can be trusted to hold."""
    coverage = found.coverage
    if found.obstacle is not None:
        return (f"No solutions were sought: {_OBSTACLES[found.obstacle]}.",)
    if coverage is None:
        return (
            ("The search goes on.",) if state.running else ("The search was stopped, so there may be more.",)
        )
    given = line(", for ", nonzero(coverage.assumptions)) if coverage.assumptions else ()
    what = "travelling wave" if found.wave else "solution"
    what += " of real amplitude" if state.system.conjugates else ""
    if _is_complete(coverage):
        start = "The list holds every" if found.solutions else "There is no"
        return line(f"{start} non-constant meromorphic {what}", given, ".")
    extent = "poles of order" if "system" in coverage.gaps else "degree"
    reasons = [_GAPS[gap] for gap in coverage.gaps]
    if coverage.unfinished:
        reasons.append(f"the search at {extent} {', '.join(map(str, coverage.unfinished))} took too long")
    start = f"{what.capitalize()}s".replace(" of real amplitudes", "s of real amplitude")
    return line(
        f"{start} were sought up to {extent} {coverage.degree}",
        given,
        f". There may be others: {'; '.join(reasons)}.",
    )


def _wave_nodes(wave: Wave) -> Iterator[Node]:
    phases = (line(", ", Math(name), " times ", Math(phase)) for name, phase in wave.phases.items())
    constants = (
        line(", with ", joined(map(Math, wave.constants)), " from integration") if wave.constants else ()
    )
    yield Paragraph("Travelling waves, functions of ", Math(wave.argument), phases, constants, ":")
    yield Display(*map(zero, wave.relations))


def _title(state: State, *content: Content) -> str:
    title = state.line("Insert ", *content)
    return title if len(title) <= _IN_TITLE else title[: _IN_TITLE - 1] + "…"


def _subequation_fields(found: Subequation) -> dict[str, object]:
    return {
        "expr": found.expr,
        "degree": found.degree,
        "genus": found.genus,
        "constraints": list(found.constraints),
    }


class SolutionsTopic(Topic):
    def fields(self, state: State) -> dict[str, object]:
        found = state.results.solutions or Solutions()
        subequations = [_subequation_fields(s) for s in found.subequations]
        wave, coverage = found.wave, found.coverage
        return {
            "subequations": [] if wave else subequations,
            "solutions": [
                {"kind": s.kind, "values": s.values, "constraints": list(s.constraints), "through": s.through}
                for s in found.solutions
            ],
            "travelling_wave": wave
            and {"argument": wave.argument, "relations": list(wave.relations), "subequations": subequations},
            "completeness": state.results.solutions
            and {
                "complete": _is_complete(coverage),
                "degree": coverage and coverage.degree,
                "assumptions": list(coverage.assumptions if coverage else ()),
                "reason": state.plain(_completeness(state, found)),
            },
        }

    def diagnostics(self, state: State) -> Iterable[Diagnostic]:
        if (found := state.results.solutions) is None:
            return
        for code, lines in (
            ("subequation", [_subequation_line(s, found.wave) for s in found.subequations]),
            ("solution", [_solution_line(state, s) for s in found.solutions]),
        ):
            if len(lines) > _IN_DIAGNOSTICS:
                rest = counted(len(lines) - _IN_DIAGNOSTICS + 1, f"more {code}")
                lines[_IN_DIAGNOSTICS - 1 :] = [(f"{rest} are in the report and among the code actions.",)]
            yield from (
                Diagnostic(state.relation(0), "information", code, state.line(text)) for text in lines
            )

    def summary(self, state: State) -> Iterable[Node]:
        found = state.results.solutions
        if found is None or found.obstacle:
            return
        counts = [counted(len(found.subequations), "subequation")] if found.subequations else []
        counts += [counted(len(found.solutions), "exact solution")] if found.solutions else []
        yield Paragraph(
            Strong(", ".join(counts) or "No exact solution found"), ". ", _completeness(state, found)
        )
        if found.solutions:
            yield Items(*(_solution_line(state, s) for s in found.solutions[:_IN_HOVER]))

    def terminal(self, state: State) -> Iterable[Node]:
        if (found := state.results.solutions) is None:
            return
        if found.wave:
            yield from _wave_nodes(found.wave)
        lines = [
            *(_subequation_line(s, None) for s in found.subequations),
            *(_solution_line(state, s) for s in found.solutions),
        ]
        if lines:
            yield Items(*lines)
        yield Paragraph(_completeness(state, found))

    def sections(self, state: State) -> Iterable[Node]:
        if (found := state.results.solutions) is None:
            return
        yield Heading("Exact solutions")
        if found.wave:
            yield from _wave_nodes(found.wave)
        yield Paragraph(_completeness(state, found))
        if found.coverage and not _is_complete(found.coverage):
            yield Paragraph(Code("option degree"), " sets the degree, and allows the search more time.")
        if found.coverage and found.coverage.residues_forbid_elliptic:
            yield Paragraph("No solution is elliptic: the residues of a period cannot sum to zero.")
        if found.singular_parts:
            yield Heading("Singular part operators", 3)
            yield Items(*(line(equalities(part.values), _where(part.where)) for part in found.singular_parts))
        if found.subequations:
            yield Heading("Subequations", 3)
        for subequation in found.subequations:
            yield Paragraph(_capital(_subequation_name(subequation)), _where(subequation.where), ":")
            yield Display(zero(subequation.expr))
        if found.solutions:
            yield Heading("Closed forms", 3)
            yield Paragraph("The origin is arbitrary, and so is every constant that no condition fixes.")
        for solution in found.solutions:
            notes = ["a degeneration"] * solution.degenerate
            notes += [_TRUNCATIONS[solution.truncation]] if solution.truncation else []
            aside = f" ({'; '.join(notes)})" if notes else ()
            yield Paragraph(_capital(_solution_name(solution)), aside, _where(solution.where), ":")
            yield Display(*(f"{name} = {value}" for name, value in _values(state, solution).items()))

    def insertions(self, state: State) -> Iterable[Insertion]:
        if (found := state.results.solutions) is None:
            return
        for solution in found.solutions:
            values = _values(state, solution)
            title = _title(state, _solution_name(solution), _where(solution.where), ": ", equalities(values))
            yield Insertion(title, (claim_text("solution", state.plain(equalities(values)), solution.where),))
        for subequation in () if found.wave else found.subequations:
            title = _title(
                state, _subequation_name(subequation), _where(subequation.where), ": ", zero(subequation.expr)
            )
            yield Insertion(title, (claim_text("subequation", f"{subequation.expr} = 0", subequation.where),))
        if found.wave:
            yield Insertion(
                "Insert the travelling-wave ODE as a new block", _wave_block(state, found.wave), "after"
            )


def _wave_block(state: State, wave: Wave) -> tuple[str, ...]:
    system = state.system
    phases = "".join(f"; {name} is the amplitude of {phase}" for name, phase in wave.phases.items())
    assumptions = (e for e in system.assumptions if names(e) <= set(system.parameters))
    return (
        f"equation {state.block.name or 'travelling'}_wave",
        f"# {wave.variable} stands for {wave.argument}{phases}",
        "unknowns " + ", ".join(f"{name}({wave.variable})" for name in wave.unknowns),
        *(f"assume {plain(e, system)} != 0" for e in assumptions),
        *(f"{relation} = 0" for relation in wave.relations),
    )


TOPIC = SolutionsTopic()
