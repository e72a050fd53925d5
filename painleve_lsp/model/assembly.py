"""Reads the text of one block: parse, infer, lower each statement, and put the System together."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from painleve_lsp.model import build, idioms, statements, steering
from painleve_lsp.model.balance import plain_arguments
from painleve_lsp.model.bounds import TOO_MANY_DIGITS
from painleve_lsp.model.calculus import conjugate
from painleve_lsp.model.counting import check_counts
from painleve_lsp.model.expr import Expr
from painleve_lsp.model.fingerprint import direction
from painleve_lsp.model.inference import infer, natural
from painleve_lsp.model.integrals import by_potentials
from painleve_lsp.model.lowering import BrokenLetError, Lowering, Term
from painleve_lsp.model.plain import plain
from painleve_lsp.model.reading import Inferred, Occurrence, Reading, Statement
from painleve_lsp.model.scope import OTHERS, Scope, declare, defined_word
from painleve_lsp.model.spelling import flat
from painleve_lsp.model.statements import Row
from painleve_lsp.model.system import Claim, Function, Options, Relation, Restriction, System
from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError, Notice, Span, cover, excerpt
from painleve_lsp.syntax.statements import Parsed, parse
from painleve_lsp.syntax.vocabulary import CLAIMS, DIRECTIVE, PI, RESTRICTIONS

_SEVERITIES = ("error", "warning", "hint")


def read_block(text: str) -> Reading:
    lines = text.split("\n")
    if len(text) > limits.BLOCK_CHARACTERS:
        name, header, *_ = parse([lines[0][: limits.NAME_CHARACTERS]])
        span = header or Span(0, 0, 0, min(len(lines[0]), 80))
        message = f"This block has more than {limits.BLOCK_CHARACTERS:,} characters."
        return Reading(span, name, header, problems=(Notice(span, "error", message),))
    return assemble(lines, parse(lines))


def assemble(lines: list[str], parsed: Parsed, notation: str = "deq", comment: str = "") -> Reading:
    """`comment` has `{}` where a comment of another notation holds its text."""
    clauses, notices = parsed.clauses, list(parsed.notices)
    span = cover(*(clause.span for clause in clauses)) if clauses else Span(0, 0, 0, len(lines[0]))
    top = next((clause.span for clause in clauses if clause.keyword != "equation"), span)
    if notation == "latex":
        top = _opening(lines)
    assembly = _Assembly(Scope(lines, top, notation, comment), clauses)
    reading = assembly.read(
        Reading(span, parsed.name, parsed.header, notation=notation, comment=comment), parsed
    )
    # After a declaration that did not parse, what is said about names would only mislead.
    if all(clause.keyword in ("relation", *CLAIMS) for clause in clauses if clause.broken):
        notices += (
            _completed(notice, reading, assembly.scope.occurrences)
            for notice in assembly.scope.notices[: 2 * limits.NOTICES]
        )
    errors_first = sorted(dict.fromkeys(notices), key=lambda notice: _SEVERITIES.index(notice.severity))
    return replace(
        reading,
        problems=tuple(sorted(errors_first[: limits.NOTICES])),
        statements=tuple(_statement(clause, lines) for clause in clauses),
        occurrences=assembly.occurrences(),
    )


def _opening(lines: list[str]) -> Span:
    """Where a comment may stand before a display: at its delimiter, or above its other comments."""
    column = len(lines[0]) - len(lines[0].lstrip())
    return Span(0, column, 0, column) if lines[0].lstrip().startswith(("\\", "$")) else Span(0, 0, 0, 0)


def _completed(notice: Notice, reading: Reading, occurrences: list[Occurrence]) -> Notice:
    """A declaration of one parameter must list them all. A fix in the language fits no other notation."""
    fixes = []
    span = notice.span
    outside = {each.name for each in occurrences if notice.fixes and not span.contains(*each.span[:2])}
    for fix in notice.fixes:
        named = fix.text.partition(OTHERS)[0].rpartition(" ")[2]
        others = "".join(f", {name}" for name in reading.inferred.parameters if name in outside - {named})
        if reading.notation == "deq" or DIRECTIVE in fix.text or "\\cdot" in fix.text:
            fixes.append(fix._replace(text=fix.text.replace(OTHERS, others)))
    return notice._replace(fixes=tuple(fixes))


def _statement(clause: t.Clause, lines: list[str]) -> Statement:
    name = None
    if clause.keyword in ("let", "option") and clause.equalities:
        word = defined_word(clause.equalities[0].left)
        name = flat(word.text) if word else excerpt(lines, clause.equalities[0].left.span)
    return Statement(clause.keyword, clause.span, clause.keyword_span, name)


class _Assembly:
    def __init__(self, scope: Scope, clauses: list[t.Clause]) -> None:
        self.scope = scope
        self.lowering = Lowering(scope)
        self.clauses = [clause for clause in clauses if not clause.broken]
        self.failed = any(clause.broken and clause.keyword not in CLAIMS for clause in clauses)
        self.rows: list[Row] = []
        self.assumptions: list[Expr] = []
        self.hamiltonian: Expr | None = None
        self.restrictions: list[Restriction] = []
        self.options: dict[str, Any] = {}
        self.claims: list[tuple[Claim, Span]] = []

    @contextmanager
    def _reporting(self, context: str, span: Span) -> Iterator[None]:
        """An error ends the statement, and hides the verdict unless only claims depend on it."""
        self.lowering.words.context = context
        try:
            yield
            return
        except InputError as error:
            if context != "claim" or self.scope.unknowns:
                self.scope.notices.append(error.notice)
        except build.GaveUpError:
            self.scope.complain(span, TOO_MANY_DIGITS)
        except BrokenLetError:
            pass
        self.failed |= context != "claim"

    def read(self, empty: Reading, parsed: Parsed) -> Reading:
        scope = self.scope
        declare(scope, self.clauses)
        lists = (*scope.unknowns.values(), *scope.functions.values())
        taken = {name for names in lists for name in names}
        taken |= {item.name.text for clause in self.clauses for item in clause.declared}
        scope.parameters |= {name for name in parsed.constants - taken if not scope.role(name)}
        try:
            idioms.prepare(scope, self.clauses, parsed.variables)
            inferred = infer(scope, self.clauses)
        except InputError as error:
            scope.notices.append(error.notice)
        if any(notice.severity == "error" for notice in scope.notices):
            return empty
        self._note_declarations()
        self._lower_lets()
        for clause in self.clauses:
            self._lower(clause)
        if not self.failed:
            if scope.integrals:
                self.rows = by_potentials(scope, self.rows)
                inferred = inferred._replace(
                    unknowns=tuple(u for u in inferred.unknowns if u in scope.unknowns)
                )
            exprs = ([expr for expr, _ in row.terms] for row in self.rows)
            sides = tuple(
                (tuple(terms[: row.left]), tuple(terms[row.left :])) for terms, row in zip(exprs, self.rows)
            )
            empty = replace(empty, sides=sides)
            with self._reporting("relation", empty.span):
                typed = len(self.rows)
                self._add_conjugates()
                check_counts(self.lowering, self.rows, typed, empty.header or scope.top)
        parameters = self._parameters()
        stated = {*scope.declared, *scope.conjugates.values()}
        inferred = inferred._replace(
            parameters=tuple(name for name in parameters if name not in stated),
            products=tuple(self.lowering.words.products),
        )
        if self.failed:
            return replace(empty, inferred=inferred if scope.unknowns else Inferred())
        return self._finish(replace(empty, inferred=inferred), parameters)

    def _note_declarations(self) -> None:
        for clause in self.clauses:
            for item in clause.declared:
                for word in (item.name, *item.arguments):
                    self.lowering.words.note(word, flat(word.text), declaration=True)

    def _lower_lets(self) -> None:
        """In the order in which they need each other, whatever the order of the text."""
        scope = self.scope
        needs = {name: self._lets_in(equality.right) for name, equality in scope.lets.items()}
        while True:
            try:
                order = list(TopologicalSorter(needs).static_order())
                break
            except CycleError as error:
                name = error.args[1][0]
                scope.complain(scope.lets[name].left.span, f"{name} is defined in terms of itself.")
                if name in scope.live_lets or len(scope.notices) > limits.NOTICES:
                    self.failed = True
                    return
                del needs[name]
        for name in (name for name in order if name in needs):
            equality = scope.lets[name]
            context = "value" if name in scope.declared else "relation"
            with self._reporting(context if name in scope.live_lets else "claim", equality.span):
                self._lower_let(name, equality)

    def _lets_in(self, node: t.Node | None) -> list[str]:
        words = (part.head if isinstance(part, t.Indexed) else part for part in t.descend(node))
        found = (self.scope.resolve(word.text) for word in words if isinstance(word, t.Word))
        return [each.name for each in found if each and each.name in self.scope.lets]

    def _lower_let(self, name: str, equality: t.Equality) -> None:
        scope, left = self.scope, equality.left
        self.lowering.words.note(defined_word(left) or t.Word(left.span, name), name, declaration=True)
        if isinstance(left, t.Applied):
            if not set(plain_arguments(left) or [""]) <= set(scope.variables):
                message = f"let takes no arguments of its own: {self.lowering.words.the_variables()}."
                raise InputError(left.brackets, message)
            for argument in left.arguments:
                self.lowering.expr(argument)
        self.lowering.values[name] = self.lowering.expr(equality.right or left)

    def _lower(self, clause: t.Clause) -> None:
        lowering = self.lowering
        if clause.keyword in CLAIMS:
            with self._reporting("claim", clause.span):
                self.claims.append((statements.claim(lowering, clause), clause.span))
            return
        if clause.keyword in RESTRICTIONS:
            count = len(self.restrictions)
            with self._reporting("claim", clause.span):  # its new names are constants, as in a claim
                self.restrictions.append(steering.restriction(lowering, clause))
            self.failed |= len(self.restrictions) == count
            return
        for equality in clause.equalities:
            with self._reporting("relation", equality.span):
                if clause.keyword == "relation":
                    self.rows.append(statements.relation(lowering, equality))
                elif clause.keyword == "hamiltonian":
                    self.rows += statements.hamilton(lowering, equality)
                    self.hamiltonian = lowering.expr(equality.right or equality.left)
                elif clause.keyword == "assume":
                    self.assumptions.append(statements.assumption(lowering, equality))
                elif clause.keyword == "option":
                    name, value = statements.option(lowering, equality)
                    self.options[name] = value

    def _add_conjugates(self) -> None:
        """The conjugate of each relation and assumption, unless it is already there up to a factor."""
        conjugates = self.scope.conjugates
        if not conjugates:
            return
        present = {direction(row.total) for row in self.rows}
        for row in list(self.rows):
            terms = [(conjugate(expr, conjugates), span) for expr, span in row.terms]
            mirrored = Row(row.span, [(part, span) for expr, span in terms for part in build.summands(expr)])
            if direction(mirrored.total) not in present and self._has_complex_unknown():
                self.rows.append(mirrored)
        present = set(map(direction, self.assumptions))
        images = [conjugate(expr, conjugates) for expr in self.assumptions]
        self.assumptions += [expr for expr in images if direction(expr) not in present]

    def _has_complex_unknown(self) -> bool:
        return not self.scope.unknowns.keys().isdisjoint(self.scope.conjugates)

    def _parameters(self) -> tuple[str, ...]:
        scope = self.scope
        exprs = [*(expr for row in self.rows for expr, _ in row.terms), *self.assumptions]
        used = set().union(*(self.lowering.meter.size(expr).names for expr in exprs))
        names = {name for name in used if not scope.role(name) and name not in (PI, scope.lattice)}
        names |= {
            name
            for name in scope.parameters
            if name in used or not {name, name.removesuffix("bar")}.isdisjoint(scope.declared)
        }
        return tuple(sorted((name for name in names if not self._has_value(name)), key=natural))

    def _has_value(self, name: str) -> bool:
        original = name.removesuffix("bar")
        return name in self.scope.lets or (original in self.scope.conjugates and original in self.scope.lets)

    def _finish(self, reading: Reading, parameters: tuple[str, ...]) -> Reading:
        scope = self.scope
        functions = sorted((name for name in scope.functions if not self._has_value(name)), key=natural)
        assumptions = {plain(expr): expr for expr in self.assumptions if self.lowering.meter.size(expr).names}
        written = System(
            variables=scope.variables,
            unknowns=tuple(Function(*item) for item in scope.unknowns.items()),
            relations=tuple(Relation(tuple(expr for expr, _ in row.terms)) for row in self.rows),
            parameters=parameters,
            functions=tuple(Function(name, scope.functions[name]) for name in functions),
            assumptions=tuple(assumptions[text] for text in sorted(assumptions)),
            conjugates=tuple(pair for pair in scope.conjugates.items() if pair[0] not in scope.lets),
            discrete=scope.discrete,
            claims=tuple(claim for claim, _ in self.claims),
            options=Options(**self.options),
            reserved=tuple(sorted(scope.lets)),
            lattice=scope.lattice,
            restrictions=tuple(self.restrictions),
            hamiltonian=self.hamiltonian,
        )
        ordered = [sorted(row.terms, key=self._rank) for row in self.rows]
        relations = tuple(Relation(tuple(expr for expr, _ in terms)) for terms in ordered)
        return replace(
            reading,
            system=replace(written, relations=relations),
            written=written,
            relations=tuple(row.span for row in self.rows),
            terms=tuple(tuple(span for _, span in terms) for terms in ordered),
            claims=tuple(span for _, span in self.claims),
        )

    def _rank(self, term: Term) -> tuple[int, int, str]:
        """Highest derivative first, then highest degree: an order that owes nothing to the text."""
        size = self.lowering.meter.size(term[0])
        return (-size.order, -size.degree, plain(term[0]))

    def occurrences(self) -> tuple[Occurrence, ...]:
        """A parameter that was never declared is still a parameter where a claim names it."""
        found = {occurrence.span: occurrence for occurrence in self.scope.occurrences}
        parameters = {name for name, role, _, _ in found.values() if role == "parameter"}
        return tuple(
            item._replace(role="parameter") if item.role == "constant" and item.name in parameters else item
            for _, item in sorted(found.items())
        )
