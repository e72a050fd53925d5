"""Checks that the relations determine the unknowns, and guesses what is missing where they do not."""

from __future__ import annotations

from painleve_lsp.model.expr import Derivative, Shift
from painleve_lsp.model.lowering import Lowering
from painleve_lsp.model.scope import Scope
from painleve_lsp.model.statements import Row
from painleve_lsp.model.walk import walk
from painleve_lsp.syntax.source import Fix, InputError, Span, hint, shorten, write
from painleve_lsp.syntax.vocabulary import GREEK, ascii_name


def check_counts(lowering: Lowering, rows: list[Row], typed: int, anchor: Span) -> None:
    """`rows[typed:]` are the conjugate relations."""
    scope = lowering.scope
    if not rows:
        reason = (
            ""
            if scope.lines[0].lstrip().startswith("equation")
            else " (without a header, a blank line ends a block)"
        )
        raise InputError(anchor, f"This block has no relation{reason}.")
    if not scope.unknowns:
        message = "No unknown: write a derivative (u', u_x) or a shift (u[n+1]), or declare it with unknowns."
        raise InputError(rows[0].span, message)
    used: set[str] = set()
    for row in rows:
        names = {name for expr, _ in row.terms for name in lowering.meter.size(expr).names}
        if names.isdisjoint(scope.unknowns):
            fixes = [Fix("Insert 'let'", row.span.before, "let ")] if _defined_name(scope, row) else []
            raise InputError(row.span, "This relation holds no unknown.", *fixes)
        used |= names
    for name in scope.unknowns:
        if name not in used:
            raise InputError(_place(scope, name), f"The unknown {name} occurs in no relation.")
    if len(rows) < len(scope.unknowns):
        raise _too_few(scope, rows)
    if len(rows) > len(scope.unknowns):
        raise _too_many(scope, rows, typed)
    parts = walk(*(expr for row in rows for expr, _ in row.terms))
    if not any(isinstance(part, Derivative | Shift) and lowering.holds_unknown(part) for part in parts):
        raise InputError(rows[0].span, "No relation holds a derivative or a shift of an unknown.")
    for name in scope.unknowns:
        doubtful = (
            len(name) == 2 and scope.notation == "deq" and name not in scope.declared and name not in GREEK
        )
        if doubtful and name[1] in used and not scope.role(name[1]):
            span = _place(scope, name)
            message = f"{name} is read as one unknown, and {name[1]} as a constant."
            scope.notices.append(hint(span, message, write(span, "*".join(name))))


def _defined_name(scope: Scope, row: Row) -> str | None:
    """The constant that stands alone on the left of a relation, if one does."""
    left, equals, _ = scope.lines[row.span.line][row.span.column :].partition("=")
    name = ascii_name(left.strip())
    constant = name.isidentifier() and (scope.resolve(name) is None or name in scope.parameters)
    return name if equals and constant else None


def _place(scope: Scope, name: str) -> Span:
    spans = (item.span for item in scope.occurrences if item.name == name)
    return scope.declared.get(name) or min(spans, default=scope.top)


def _count(rows: list[Row], scope: Scope) -> str:
    relations = f"{len(rows)} relation{'s' * (len(rows) != 1)}"
    return f"{relations} for {shorten(', '.join(scope.unknowns))}"


def _too_few(scope: Scope, rows: list[Row]) -> InputError:
    message = f"Fewer relations than unknowns: {_count(rows, scope)}."
    inferred = [name for name in scope.unknowns if name not in scope.declared and not name.endswith("bar")]
    for name in inferred:
        for other in scope.unknowns:
            if name != other and name.endswith(other) and name not in GREEK:
                span = _place(scope, name)
                head = name.removesuffix(other)
                fix = write(
                    span, "*".join([*head, other] if len(head) < 3 and head not in GREEK else [head, other])
                )
                return InputError(span, f"{message[:-1]}, as {name} is read as one name.", fix)
    rarest = sorted(inferred, key=lambda name: sum(item.name == name for item in scope.occurrences))
    return InputError(rows[0].span, message, *map(scope.function_declaration, rarest[:3]))


def _too_many(scope: Scope, rows: list[Row], typed: int) -> InputError:
    message = f"More relations than unknowns: {_count(rows, scope)}"
    if typed < len(rows) and typed <= len(scope.unknowns):
        real = [name for name in scope.unknowns if name.removesuffix("bar") not in scope.conjugates]
        fixes = [scope.insertion(f"complex {name}") for name in real[:3]]
        return InputError(rows[typed - 1].span, f"{message}, once the conjugate relations are added.", *fixes)
    span = rows[len(scope.unknowns)].span
    advice = "Declare every unknown, or give each equation a block of its own."
    fixes = []
    for row in rows[:10]:
        if name := _defined_name(scope, row):
            names = [name] if scope.closed else [*scope.unknowns, name]
            declared = ", ".join(f"{each}({', '.join(scope.variables)})" for each in names)
            fixes += [scope.insertion(f"unknowns {declared}"), Fix("Insert 'let'", row.span.before, "let ")]
    return InputError(span, f"{message}. {advice}", *fixes)
