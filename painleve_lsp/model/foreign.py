"""An excerpt of another notation as blocks: one system, or several equations that stand side by side."""

from __future__ import annotations

from dataclasses import replace

from painleve_lsp.model.assembly import assemble
from painleve_lsp.model.balance import differentiated_names, plain_arguments
from painleve_lsp.model.idioms import is_derivative, stem
from painleve_lsp.model.reading import Reading
from painleve_lsp.model.scope import defined_word
from painleve_lsp.model.spelling import derivatives
from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.excerpts import Excerpt, Formula
from painleve_lsp.syntax.source import Notice, Span, cover, excerpt
from painleve_lsp.syntax.statements import Parsed, statements
from painleve_lsp.syntax.vocabulary import CLAIMS, SUBSCRIPT_VARIABLES

_MOST_APART = 30


class Directives:
    """The statements in the `deq:` comments of an excerpt."""

    def __init__(self, spans: list[Span], lines: list[str]) -> None:
        self.lines = lines
        self.rows = {span.line: " " * span.column + excerpt(lines, span) for span in spans}
        self.name = None
        for number, row in list(self.rows.items()):
            if row.split()[:1] == ["equation"]:
                self.name = " ".join(self.rows.pop(number).split()[1:]) or None
        stated = [clause for clause in self.clauses([]) if clause.keyword not in CLAIMS]
        lets = (
            defined_word(e.left) for clause in stated if clause.keyword == "let" for e in clause.equalities
        )
        self.names = {word.text for word in lets if word} | t.names([c for c in stated if c.declared])

    def clauses(self, notices: list[Notice], known: frozenset[str] = frozenset()) -> list[t.Clause]:
        return statements(self.rows, self.lines, notices, known) if self.rows else []


def readings(found: Excerpt, directives: Directives, notation: str, comment: str) -> list[Reading]:
    """`comment` has `{}` where a comment of the notation holds its text."""
    return _Reader(found, directives, notation, comment).readings()


class _Reader:
    def __init__(self, found: Excerpt, directives: Directives, notation: str, comment: str) -> None:
        self.found = found
        self.directives = directives
        self.notation = notation
        self.comment = comment
        self.variables = found.variables

    def readings(self) -> list[Reading]:
        formulas = self.found.formulas
        relations = [each for each in formulas if each.keyword == "relation"]
        if not relations:
            return []
        if not 1 < len(relations) <= _MOST_APART or self.directives.rows:
            return [self.read(formulas)]
        if self.notation == "latex":
            formulas = self.with_definitions(formulas)
            relations = [each for each in formulas if each.keyword == "relation"]
        whole = self.read(formulas)
        if whole.system or len(relations) < 2:
            return [whole]
        shared = [each for each in formulas if each.keyword != "relation"]
        parts = [self.read([each, *shared]) for each in relations]
        subjects = [
            {*part.inferred.unknowns, *each.subjects}
            if part.system or not each.equality
            else differentiated_names(each.equality)
            for part, each in zip(parts, relations)
        ]
        for position, part in enumerate(parts):
            given = {*part.inferred.parameters, *part.inferred.functions}
            others = (names for k, names in enumerate(subjects) if k != position)
            if part.system and any(given & names for names in others):
                return [whole]
        return parts if any(part.system for part in parts) else [whole]

    def with_definitions(self, formulas: list[Formula]) -> list[Formula]:
        """`a = 2` and `f(u) = u^3` beside an equation give values. What no relation uses is set aside."""
        trees = [each.equality for each in formulas if each.equality]
        nodes = [node for equality in trees for node in t.descend(equality.left, equality.right)]
        marked = {stem(node) for node in nodes if _is_marked(node)}
        variables = {name for node in nodes for name in _variables(node)}
        kept = list(formulas)
        for formula in formulas:
            equality = formula.equality
            word = defined_word(equality.left) if equality and formula.keyword == "relation" else None
            if equality is None or equality.right is None or word is None or _is_marked(word):
                continue
            right, others = equality.right, [each for each in kept if each is not formula]
            used = [
                node
                for each in others
                if each.equality
                for node in t.descend(each.equality.left, each.equality.right)
            ]
            names = {stem(node) for node in t.descend(right) if isinstance(node, t.Word)}
            if isinstance(right, t.Applied) and stem(right) == word.text and plain_arguments(right):
                self.variables, kept = plain_arguments(right), others
            elif word.text in marked and (names & marked or len(others) == 0):
                continue
            elif (
                {word.text} < marked
                and isinstance(equality.left, t.Word)
                and not t.is_number(right)
                and word.text not in variables
            ):
                kept = [each._replace(keyword="let") if each is formula else each for each in kept]
            elif (
                word.text in names
                or (names & marked and len(marked) > len(others))
                or not any(_is_marked(node) for node in used)
            ):
                continue
            elif word.text in {*variables, *marked} or word.text not in map(stem, used):
                kept = others
            elif isinstance(equality.left, t.Applied) and set(plain_arguments(equality.left)) & marked:
                kept = [_with_function(each, equality.left, right) for each in others]
            else:
                kept = [each._replace(keyword="let") if each is formula else each for each in kept]
        return kept

    def read(self, formulas: list[Formula]) -> Reading:
        """Where some unknowns are complex and the count fails, all may be."""
        first = self.assembled(formulas, self.found.conjugated)
        if first.system or not (first.sides and (first.inferred.complex or self.found.conjugated)):
            return first
        second = self.assembled(formulas, self.found.conjugated | set(first.inferred.unknowns))
        return second if second.system else first

    def assembled(self, formulas: list[Formula], conjugated: set[str]) -> Reading:
        found = self.found
        notices = [notice for each in formulas for notice in each.notices]
        spans = [each.equality.span if each.equality else each.notices[0].span for each in formulas]
        name = self.directives.name or next((each.label for each in formulas if each.label), None)
        name = name and " ".join(name.split())[: limits.NAME_CHARACTERS]
        if any(each.equality is None for each in formulas):
            errors = tuple(notice for notice in notices if notice.severity == "error")[: limits.NOTICES]
            return Reading(cover(*spans), name, problems=errors, notation=self.notation)
        clauses = [
            t.Clause(f.keyword, f.equality.span, None, [replace(f.equality)], [], [])
            for f in formulas
            if f.equality
        ]
        stated = self.directives.clauses(notices, frozenset(t.names(clauses)))
        if not any(clause.keyword == "unknowns" for clause in stated):
            words = {stem(node) for node in t.nodes_of(clauses)}
            complexes = [t.Word(spans[0], each) for each in sorted(conjugated & words)]
            unknowns = found.unknowns if len(formulas) == len(found.formulas) else []
            for keyword, declared in (("complex", complexes), ("unknowns", unknowns)):
                items = [t.Declared(word, []) for word in declared]
                stated += [t.Clause(keyword, spans[0], None, [], [], items)] * bool(items)
        parsed = Parsed(name, None, stated + clauses, notices, frozenset(found.constants), self.variables)
        reading = assemble(self.directives.lines, parsed, self.notation, self.comment)
        relations = [span for span, each in zip(spans, formulas) if each.keyword == "relation"]
        return replace(reading, span=cover(*relations or spans))


def _is_marked(node: t.Node) -> bool:
    return is_derivative(node) or (
        isinstance(node, t.Word) and bool(derivatives(node.text, SUBSCRIPT_VARIABLES))
    )


def _variables(node: t.Node) -> tuple[str, ...]:
    if isinstance(node, t.Differentiated):
        return tuple(word.text for word, _ in node.variables)
    if isinstance(node, t.Word):
        return next((found.variables for found in derivatives(node.text, SUBSCRIPT_VARIABLES)), ())
    return ("xi", "eta", "zeta", "z", "x", "t") if isinstance(node, t.Primed) else ()


def _with_function(formula: Formula, signature: t.Applied, body: t.Node) -> Formula:
    """The formula with `f(u)` written out, where f has the arguments of its definition."""
    wanted = stem(signature), plain_arguments(signature)

    def change(node: t.Node) -> t.Node:
        match node:
            case t.Applied(head=t.Word()) if (stem(node), plain_arguments(node)) == wanted:
                value = t.Group(node.span, body)
                return t.Raised(node.span, value, node.power) if node.power else value
        return t.mapped(node, change)

    equality = formula.equality
    if equality is None or wanted[0] not in map(stem, t.descend(equality.left, equality.right)):
        return formula
    changed = t.Equality(equality.span, change(equality.left), equality.right and change(equality.right))
    return formula._replace(equality=changed)
