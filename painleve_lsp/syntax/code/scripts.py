"""Follows the statements of a script, and finds its equations among them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.code import forms, tokens
from painleve_lsp.syntax.code.definitions import Definitions, is_derivative, members, named, unknown_value
from painleve_lsp.syntax.code.expressions import Builder, PointValue, symbol_name
from painleve_lsp.syntax.code.forms import Form, form, within
from painleve_lsp.syntax.excerpts import Excerpt, Formula
from painleve_lsp.syntax.pieces import Piece, extent, is_operator
from painleve_lsp.syntax.source import InputError, Offsets, Span

_SOLVERS = frozenset(
    [
        "DSolve",
        "DSolveValue",
        "NDSolve",
        "NDSolveValue",
        "ParametricNDSolve",
        "ParametricNDSolveValue",
        "AsymptoticDSolveValue",
        "RSolve",
        "RSolveValue",
        "RecurrenceTable",
        "PainleveTest",
        "PDESpecialSolutions",
        "dsolve",
        "pdsolve",
        "rsolve",
        "dsolve_system",
        "DEplot",
        "odeadvisor",
        "classify_ode",
        "classify_pde",
    ]
)
_FORGETTERS = ("Clear", "ClearAll", "Remove", "unassign")
_SIGNS_OF_DERIVATIVES = ("D", "Dt", "diff", "Diff", "Derivative", "'", r"\[PartialD]")
_TITLE = re.compile(r"(?i)eq|[op]de|sys|de\b")
_ARITHMETIC = ("+", "-", "*", "^", "==", "call", "'")


@dataclass(eq=False)
class _Candidate:
    """Equations that one statement gives. `group` says which others they form a system with."""

    value: Form
    group: object
    target: Form | None = None
    unknowns: list[Form] = field(default_factory=list)

    @property
    def is_formula(self) -> bool:
        """Whether it stands by itself, and is no command."""
        return self.target is None and (self.value.kind != "call" or is_derivative(self.value))

    @property
    def is_evident(self) -> bool:
        """Whether it is meant as an equation, and is not just an expression with a derivative."""
        titles = (part.text for part in within(self.target or self.value) if self.target)
        return any(each.kind == "==" for each in members(self.value)) or any(map(_TITLE.match, titles))


def excerpts(text: str, notation: str) -> list[Excerpt]:
    """Each call of a solver is one, and so is each paragraph with equations that nothing later takes up."""
    script = _Script(notation)
    paragraph = 0
    for statement in tokens.statements(text, notation, Offsets(text)):
        if statement.paragraph != paragraph:
            script.end_paragraph()
            paragraph = statement.paragraph
        script.read(statement.pieces, paragraph)
    script.end_paragraph()
    return script.excerpts()


def _is_differential(found: Form) -> bool:
    return any(is_derivative(part) or _is_shifted(part) for part in within(found))


def _is_number(found: Form) -> bool:
    return all(each.kind in ("number", "*", "/", "-") for each in within(found))


def _has_function(equality: t.Equality) -> bool:
    """Whether something unknown is differentiated or shifted, as it is not once a solution is put in."""
    nodes = list(t.descend(equality.left, equality.right))
    operands = (node.operand for node in nodes if isinstance(node, t.Differentiated | t.Primed))
    return any(isinstance(n, t.Applied | t.Indexed) for n in nodes) or any(
        isinstance(o, t.Word) for o in operands
    )


def _is_shifted(found: Form) -> bool:
    if found.kind not in ("call", "index") or len(found.callee) >= 10:
        return False
    sums = (each.parts for each in found.arguments if each.kind == "+" and len(each.parts) == 2)
    return any(part.text in ("n", "k", "m", "j") for parts in sums for part in parts)


class _Script:
    def __init__(self, notation: str) -> None:
        self.notation = notation
        self.definitions = Definitions(notation)
        self.candidates: dict[_Candidate, None] = {}
        self.by_target: dict[Form, _Candidate] = {}
        self.recent: list[_Candidate] = []
        self.directives: dict[object, list[Span]] = {}
        self.pending: list[Span] = []
        self.first_error: Form | None = None

    def read(self, pieces: list[Piece], paragraph: int) -> None:
        if pieces[0].kind == "directive":
            self.pending.append(pieces[0].span)
        elif pieces[0].text == "restart":
            self.end_paragraph()
            self.definitions.forget()
        elif pieces[0].text not in ("import", "from", "<<", "with", "return"):
            try:
                self.statement(forms.parse(self._without_colons(pieces), self.notation), paragraph)
            except InputError as error:
                self.failure(pieces, Form("error", error.notice.span, text=error.notice.message), paragraph)

    def _without_colons(self, pieces: list[Piece]) -> list[Piece]:
        """Python's `{a: 1}` as the list of `a == 1`."""
        if self.notation != "sympy" or any(piece.text in ("lambda", "def") for piece in pieces):
            return pieces
        return [Piece("operator", "==", p.span) if is_operator(p, ":") else p for p in pieces]

    def failure(self, pieces: list[Piece], error: Form, paragraph: int) -> None:
        """What the statement assigns to is no longer known. It is reported if it may be an equation."""
        self.first_error = self.first_error or error
        is_assignment = any(is_operator(piece, ":=", "=") for piece in pieces[1:12])
        head = pieces[1] if pieces[0].text == "def" and len(pieces) > 1 else pieces[0]
        if head.kind == "name" and (is_assignment or head is not pieces[0]):
            target = named(head.text, head.span)
            self.definitions.assign(target, unknown_value(target))
        texts = {piece.text for piece in pieces if piece.kind != "string"}
        is_program = not texts.isdisjoint(("proc", "for", "def", "Module", "Plot", "print"))
        if (
            not texts.isdisjoint(_SIGNS_OF_DERIVATIVES)
            and not texts.isdisjoint(("==", "=", "Eq"))
            and not is_program
        ):
            names = (named(piece.text, piece.span) for piece in pieces[:500] if piece.kind == "name")
            self.add(_Candidate(form("error", error.span, *names, text=error.text), paragraph))

    def statement(self, found: Form, paragraph: int) -> None:
        if found.callee in _FORGETTERS:
            self.end_paragraph()
            self.definitions.forget(found.arguments)
            return
        if found.callee == "alias":
            for each in found.arguments:
                if each.kind == "==":
                    self.definitions.assign(*each.parts)
            return
        target, is_delayed = None, found.kind == ":=" and self.notation == "mathematica"
        if found.kind in ("=", ":="):
            target, found = self.definition(*found.parts)
        self.definitions.used = set()
        value = self.definitions.expand(found)
        sources = [self.by_target[used] for used in self.definitions.used if used in self.by_target]
        solved = [part for part in within(value) if part.callee in _SOLVERS and part.arguments]
        for call in solved:
            unknowns = members(call.arguments[1]) if len(call.arguments) > 1 else []
            self.offer(_Candidate(call.arguments[0], call.arguments[0], None, unknowns), sources)
        if target is not None:
            self.definitions.assign(
                target,
                found
                if is_delayed or found.kind == "function"
                else unknown_value(target)
                if solved
                else value,
            )
            self.by_target.pop(target, None)
        if not solved:
            is_numbered = (
                target is not None and target.kind in ("call", "index") and target not in self.by_target
            )
            group = target.parts[0] if target is not None and is_numbered else paragraph
            is_function = value.kind == "function" and target is not None and _TITLE.match(target.text)
            self.offer(_Candidate(value.parts[1] if is_function else value, group, target), sources)

    def definition(self, target: Form, value: Form) -> tuple[Form, Form]:
        """`f[x_] := ...` and Maple's `f(x) := ...` as the function that f is."""
        if target.kind == "call" and any(part.kind == "pattern" for part in target.arguments):
            parameters = (part.parts[0] if part.kind == "pattern" else part for part in target.arguments)
            return target.parts[0], form(
                "function", value.span, form("list", target.span, *parameters), value
            )
        if target.kind == "call" and target.parts[0].kind == "call" and _TITLE.match(target.parts[0].callee):
            return target.parts[0], value
        return target, value

    def offer(self, candidate: _Candidate, sources: list[_Candidate]) -> None:
        """An equation takes the place of those from which it is made, if it can be read itself."""
        parts = members(candidate.value)
        equations = [part for part in parts if part.kind in _ARITHMETIC]
        is_solver = candidate.group is candidate.value
        if is_solver and not sources and candidate.value.kind == "error":
            self.add(candidate)
        if not any(map(_is_differential, equations)):
            if sources or not any(part.kind == "==" for part in parts):
                return
        else:
            trees = [formula.equality for formula in _excerpt([candidate], self.notation).formulas]
            is_wanted = not sources and (is_solver or candidate.is_evident or candidate.is_formula)
            if not (any(map(_has_function, filter(None, trees))) if all(trees) else is_wanted):
                return
        for source in sources:
            self.candidates.pop(source, None)
            self.pending += self.directives.pop(source.group, [])
        if candidate.target is not None:
            self.by_target[candidate.target] = candidate
        self.add(candidate)

    def add(self, candidate: _Candidate) -> None:
        self.candidates[candidate] = None
        self.recent.append(candidate)
        self.directives.setdefault(candidate.group, []).extend(self.pending)
        self.pending = []

    def end_paragraph(self) -> None:
        """In Mathematica and Maple, a number or a coefficient defined below an equation holds in it."""
        if self.notation != "sympy":
            for candidate in self.recent:
                late = Definitions(self.notation)
                varying = {
                    each
                    for part in within(candidate.value)
                    if is_derivative(part)
                    for each in within(part)
                    if each.kind == "name"
                }
                for part in within(candidate.value):
                    value = self.definitions.values.get(part) if part.kind == "name" else None
                    if value is not None and (
                        _is_number(value) or (value.kind == "function" and part not in varying)
                    ):
                        late.values[part] = value
                try:
                    candidate.value = late.expand(candidate.value) if late.values else candidate.value
                except InputError as error:
                    candidate.value = Form("error", error.notice.span, text=error.notice.message)
        self.recent = []

    def excerpts(self) -> list[Excerpt]:
        groups: dict[object, dict[Form, _Candidate]] = {}
        for candidate in self.candidates:
            groups.setdefault(candidate.group, {}).setdefault(candidate.value, candidate)
        found = []
        for group, distinct in groups.items():
            chosen = [each for each in distinct.values() if each.is_evident or each.value.kind == "error"]
            if all(each.value.kind == "error" for each in chosen):
                chosen = list(distinct.values())
            if any(each.value.kind == "error" or _is_differential(each.value) for each in chosen):
                found.append(_excerpt(chosen, self.notation))
                found[-1].directives = self.directives.get(group, [])
        if not found and self.first_error:
            found.append(_excerpt([_Candidate(self.first_error, None)], self.notation))
        return [each for each in found if each.formulas]


def _is_condition(found: Form, functions: set[str]) -> bool:
    """Whether the left side is a value at a point: `u[0]`, `D(u)(0)` or `u[x, L]`."""
    if found.kind != "==":
        return found.kind in ("<", ">", "<=", ">=", "->", "=", "string") or found.callee.endswith(
            ("Condition", "Event")
        )
    left = found.parts[0]
    while left.kind == "==":
        left = left.parts[0]
    names = (
        {symbol_name(part.text) for part in within(left.parts[0]) if part.kind == "name"}
        if left.parts
        else set()
    )
    return left.kind == "call" and not _is_shifted(left) and not names.isdisjoint(functions)


def _excerpt(candidates: list[_Candidate], notation: str) -> Excerpt:
    """The equations come before their conditions, so that a function's variables are known by then."""
    builder, found = Builder(notation), Excerpt()
    equations = [(each, candidate.target) for candidate in candidates for each in members(candidate.value)]
    first = max(
        range(len(equations)),
        key=lambda k: (_is_differential(equations[k][0]), equations[k][0].size),
        default=0,
    )
    formulas: dict[int, Formula] = {}
    for position in sorted(range(len(equations)), key=lambda k: k != first):
        equation = equations[position][0]
        builder.numbered.clear()
        try:
            equality = builder.equality(equation)
            for name in builder.numbered.keys() & builder.varying:
                raise PointValue(builder.numbered[name], name)
            if isinstance(equality.left, t.Word) and builder.numbered and not _is_differential(equation):
                continue
            formulas[position] = Formula("assume" if equation.kind == "!=" else "relation", equality, [])
        except InputError as error:
            is_point = isinstance(error, PointValue) or equation.size < 30 or not _is_differential(equation)
            if position == first or not (
                is_point and _is_condition(equation, _functions(equations, builder))
            ):
                subjects = frozenset(
                    symbol_name(part.text) for part in within(equation) if part.kind == "name"
                )
                formulas[position] = Formula("relation", None, [error.notice], None, subjects)
    found.formulas = [formulas[position] for position in sorted(formulas)]
    found.constants = {
        name
        for name in builder.bare - builder.varying - {"I", "pi", "e"}
        if builder.signatures or "_" in name
    }
    heads = (each.parts[0] if each.kind == "call" else each for c in candidates for each in c.unknowns)
    words = [t.Word(head.span, symbol_name(head.text)) for head in heads if head.kind == "name"]
    if len(words) == len(found.formulas) and all(word.text in builder.signatures for word in words):
        found.unknowns = words
    return found


def _functions(equations: list[tuple[Form, Form | None]], builder: Builder) -> set[str]:
    if len(equations) > 2 * limits.UNKNOWNS:
        return builder.varying
    calls = (part for each, _ in equations if each.size > 5 for part in within(each) if part.kind == "call")
    return builder.varying | {symbol_name(call.callee) for call in calls}


def equalities(pieces: list[Piece], notation: str) -> list[t.Equality]:
    """The equations or rules of a claim."""
    builder, found = Builder(notation), []
    signed = [Piece("operator", "==", p.span) if is_operator(p, "=", ":=", "->") else p for p in pieces]
    listed = [Piece("operator", "{", extent(pieces)), *(p for p in signed if not is_operator(p, "_", ";"))]
    parsed = forms.parse([*listed, Piece("operator", "}", extent(pieces))], notation)
    for each in members(Definitions(notation).expand(parsed)):
        if each.kind == "==" and each.parts[-1].kind == "function":
            each = form("==", each.span, each.parts[0], each.parts[-1].parts[1])
        found.append(builder.equality(each))
    return found
