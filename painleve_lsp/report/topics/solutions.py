"""Subequations, closed-form solutions and travelling waves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from msgspec import to_builtins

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
from painleve_lsp.report.ratios import dimensionless
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Topic, Unexamined
from painleve_lsp.results.solutions import (
    Aside,
    Coverage,
    Gap,
    Obstacle,
    RealForm,
    Solution,
    Solutions,
    Subequation,
    Truncation,
    Wave,
)

_IN_DIAGNOSTICS, _IN_HOVER = 12, 3
_IN_TITLE = 90

_GAPS: dict[Gap | Aside, str] = {
    "free-coefficients": "there are infinitely many Laurent series",
    "top-degree": "several terms have the top degree, so Clunie's lemma does not apply",
    "parametric": "an exponent or index depends on the parameters, and not all its integer values were tried",
    "unresolved": "a series or a closed form could not be settled",
    "degree": "some sets of Laurent series have a higher degree",
    "system": "only truncations were tried",
    "integration": "the equation was integrated more than once, with all constants but the last set to zero",
    "change": "a function of the unknown was solved for",
    "eliminated": "the system was reduced to one equation, by dividing by an unknown",
    "chirp": "only real amplitudes and chirped solitary waves were sought",
    "generic": "a parameter in an exponent or inside a function was given no special value",
    "exceptional": "a formula fails at special values of its constants, which were not worked out",
    "unconfirmed": "a formula was left out, as substitution did not confirm it",
    "real-range": "a wave was left out, as no real constants were found for it",
    "quadrature": "a solution was left out, as its phase or potential could not be integrated",
    "non-autonomous": "only rational and Riccati solutions, and some changes of variables, were tried",
    "lattice": "only fractions of low degree in tanh were tried",
    "real-forms": "some solutions may have further real forms",
    "other-unknown": "a search in other unknowns or variables, or at special parameters, was not finished",
    "singular-parts": "the singular part operators were too large",
}
_OBSTACLES: dict[Obstacle, str] = {
    "linear": "the equation to be solved is linear",
    "non-autonomous": "the equation is not autonomous, and not a real ODE",
    "no-reduction": "the equation has no reduction to an autonomous ODE for real amplitudes",
    "not-rational": "the equation is not rational in its unknowns, nor in one power or exponential of each",
    "too-large": "the equation is too large",
}
_TRUNCATIONS: dict[Truncation, str] = {
    "one-family": "one-family truncation",
    "two-family": "two-family truncation",
    "weierstrass": "℘ truncation",
}


def _where(state: State, equations: Sequence[str]) -> Line:
    shown = (Math(dimensionless(equation, state.system)) for equation in equations)
    return line(" where ", joined(shown)) if equations else ()


def _subequation_name(found: Subequation) -> str:
    if found.linearisation:
        return "Riccati subequation"
    return f"{'elliptic ' if found.genus else ''}subequation of degree {found.degree}, genus {found.genus}"


def _solution_name(found: Solution) -> Line:
    if found.real:
        return ("periodic solution" if found.real.type == "periodic" else f"{found.real.type} solution",)
    if found.through:
        return line("solution with ", Math(found.through), f" {found.kind}")
    return (f"{found.kind} solution",)


def _range(found: Solution) -> Line:
    """Where it is a solution at all, or else where it is real and bounded."""
    if found.conditions:
        return line(", for ", joined(map(Math, found.conditions)))
    if found.real and found.real.conditions:
        return line("; real and bounded for ", joined(map(Math, found.real.conditions)))
    return ()


def _measures(real: RealForm) -> Line:
    named = {"amplitude": real.amplitude, "speed": real.speed, "period": real.period}
    return joined(line(f"{name} ", Math(value)) for name, value in named.items() if value)


def _linearisation(state: State, found: Subequation) -> Line:
    if (linear := found.linearisation) is None:
        return ()
    return line("; ", Math(f"{state.system.unknowns[0].name} = {linear.value}"), " with ", zero(linear.expr))


def _capital(content: Content) -> Line:
    first, *rest = line(content)
    return (first[:1].upper() + first[1:] if isinstance(first, str) else first, *rest)


def _values(state: State, found: Solution) -> dict[str, str]:
    """Without the conjugates, which follow."""
    conjugates = {bar for _, bar in state.system.conjugates}
    return {name: value for name, value in found.values.items() if name not in conjugates}


def _subequation_line(state: State, found: Subequation, wave: Wave | None) -> Line:
    """The constraints come first: a long formula is cut short in a message."""
    name, of = _capital(_subequation_name(found)), ", of the travelling waves" if wave else ()
    return line(name, of, _where(state, found.where), ": ", zero(found.expr), _linearisation(state, found))


def _solution_line(state: State, found: Solution) -> Line:
    name = _capital(line(_solution_name(found), ", a special case" if found.general else ()))
    return line(name, ": ", equalities(_values(state, found)), _where(state, found.where), _range(found))


def _is_complete(coverage: Coverage | None) -> bool:
    return coverage is not None and coverage.complete


def _extent(coverage: Coverage) -> str:
    return "poles of order" if "system" in coverage.gaps else "degree"


def _unfinished(coverage: Coverage) -> str:
    return f"the search at {_extent(coverage)} {', '.join(map(str, coverage.unfinished))} was too long"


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
    what = "travelling wave" if len(state.system.variables) > 1 else "solution"
    mirrors = (joined(map(Math, names), " with ") for names in coverage.reflections)
    up_to = line(" up to the sign of ", joined(mirrors, " or of ")) if coverage.reflections else ()
    if coverage.complete:
        start = "The list holds every" if found.solutions else "There is no"
        return line(f"{start} non-constant meromorphic {what}", up_to, given, ".")
    reasons = [_GAPS[gap] for gap in coverage.gaps] + [_unfinished(coverage)] * bool(coverage.unfinished)
    return line(
        f"{what.capitalize()}s were sought up to {_extent(coverage)} {coverage.degree}",
        given,
        line(", and are listed", up_to) if up_to else (),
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
        "linearisation": to_builtins(found.linearisation),
    }


def _solution_fields(found: Solution, positions: dict[tuple[str, ...], int]) -> dict[str, object]:
    return {
        "kind": found.kind,
        "values": found.values,
        "constraints": list(found.constraints),
        "through": found.through,
        "real": found.real and to_builtins(found.real) | {"conditions": list(found.real.conditions)},
        "conditions": list(found.conditions),
        "special_case_of": positions.get(found.general or ()),
        "degenerate_equation": found.apart,
    }


def _solution_nodes(state: State, solution: Solution) -> Iterator[Node]:
    notes = ["a special case"] if solution.general else ["a degeneration"] * solution.degenerate
    notes += [_TRUNCATIONS[solution.truncation]] if solution.truncation else []
    aside = f" ({'; '.join(notes)})" if notes else ()
    yield Paragraph(
        _capital(_solution_name(solution)), aside, _where(state, solution.where), _range(solution), ":"
    )
    yield Display(*(f"{name} = {value}" for name, value in _values(state, solution).items()))
    if solution.real and (measures := _measures(solution.real)):
        yield Paragraph(_capital(measures), ".")


class SolutionsTopic(Topic):
    def fields(self, state: State) -> dict[str, object]:
        found = state.results.solutions or Solutions()
        subequations = [_subequation_fields(s) for s in found.subequations]
        wave, coverage = found.wave, found.coverage
        positions = {s.key: k for k, s in enumerate(found.solutions)}
        return {
            "subequations": [] if wave else subequations,
            "solutions": [_solution_fields(s, positions) for s in found.solutions],
            "travelling_wave": wave
            and {"argument": wave.argument, "relations": list(wave.relations), "subequations": subequations},
            "completeness": state.results.solutions
            and {
                "complete": _is_complete(coverage),
                "degree": coverage and coverage.degree,
                "assumptions": list(coverage.assumptions if coverage else ()),
                "reason": state.plain(_completeness(state, found)),
                "reflections": [list(names) for names in (coverage.reflections if coverage else ())],
            },
        }

    def gaps(self, state: State) -> Iterable[Unexamined]:
        found = state.results.solutions
        if found and found.obstacle and found.obstacle != "linear":
            yield Unexamined("solutions", found.obstacle, _completeness(state, found))
        if found is None or (coverage := found.coverage) is None:
            return
        for omission in coverage.omissions:
            words = line("Solutions: ", _GAPS[omission.kind], _where(state, omission.where), ".")
            yield Unexamined("solutions", omission.kind, words)
        if coverage.unfinished:
            yield Unexamined("solutions", "limit", (f"Solutions: {_unfinished(coverage)}.",))

    def diagnostics(self, state: State) -> Iterable[Diagnostic]:
        if (found := state.results.solutions) is None:
            return
        for code, lines in (
            ("subequation", [_subequation_line(state, s, found.wave) for s in found.subequations]),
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
            *(_subequation_line(state, s, None) for s in found.subequations),
            *(_solution_line(state, s) for s in found.solutions if not s.apart),
        ]
        if lines:
            yield Items(*lines)
        if apart := [_solution_line(state, s) for s in found.solutions if s.apart]:
            yield Paragraph("Where the equation degenerates:")
            yield Items(*apart)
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
            yield Items(
                *(line(equalities(part.values), _where(state, part.where)) for part in found.singular_parts)
            )
        if found.subequations:
            yield Heading("Subequations", 3)
        for subequation in found.subequations:
            yield Paragraph(_capital(_subequation_name(subequation)), _where(state, subequation.where), ":")
            yield Display(zero(subequation.expr))
            if linear := _linearisation(state, subequation):
                yield Paragraph("Its solutions are ", linear[1:], ".")
        if found.solutions:
            yield Heading("Closed forms", 3)
            is_autonomous = found.coverage is None or "non-autonomous" not in found.coverage.gaps
            origin = "The origin is arbitrary. " if is_autonomous else ""
            yield Paragraph(origin, "A constant that no condition fixes is free.")
        for apart, solutions in groupby(found.solutions, key=lambda solution: solution.apart):
            if apart:
                yield Heading("Solutions of degenerate equations", 3)
            yield from (node for solution in solutions for node in _solution_nodes(state, solution))

    def insertions(self, state: State) -> Iterable[Insertion]:
        if (found := state.results.solutions) is None:
            return
        for solution in found.solutions:
            values = _values(state, solution)
            title = _title(
                state, _solution_name(solution), _where(state, solution.where), ": ", equalities(values)
            )
            yield Insertion(title, (claim_text("solution", state.plain(equalities(values)), solution.where),))
        for subequation in () if found.wave else found.subequations:
            title = _title(
                state,
                _subequation_name(subequation),
                _where(state, subequation.where),
                ": ",
                zero(subequation.expr),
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
