"""The lines of one block to its statements. A statement that does not parse costs only itself."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from difflib import get_close_matches
from typing import NamedTuple, TypeVar

from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.blocks import HEADER
from painleve_lsp.syntax.cursor import CLOSERS
from painleve_lsp.syntax.expressions import ExpressionParser
from painleve_lsp.syntax.lexer import Token, tokenize
from painleve_lsp.syntax.source import Fix, InputError, Notice, Span, excerpt, hint, write
from painleve_lsp.syntax.vocabulary import CLAIMS, DECLARATIONS, GREEK, KEYWORDS, RESTRICTIONS

T = TypeVar("T")

_TRAILING = frozenset(("+", "-", "*", "/", "^", "=", "!=", ",", "backslash"))
_LEADING = frozenset(("+", "=", "*", "/", "!="))
_BRACKETS = dict.fromkeys(CLOSERS, 1) | dict.fromkeys(CLOSERS.values(), -1)
_MISTAKEN = {
    "param": "parameters",
    "params": "parameters",
    "constants": "parameters",
    "variables": "unknowns",
}
_TOO_MANY = f"This block has more than {limits.STATEMENTS:,} statements."
_CLAIM = re.compile(rf"\s*(?:{'|'.join(CLAIMS)})\s+[^\s=*/^+]")
_GOES_ON = re.compile(r"\s*(?:where\b|[-+*/=)\]}]|\\right)")
# No claim in the language itself has one of these.
_CLAIM_MARKS = {
    "mathematica": re.compile(
        r"\\\[[A-Z][A-Za-z]+\]|\b(?:Sqrt|Exp|Log|(?:Sin|Cos|Tan|Cot|Sec|Csc)h?|Arc\w+|Jacobi\w+|Weierstrass\w+)\["
        r"|\bD\[[^\]]*[\[,]|\bDerivative\[|'\[[xzt]\]|\w\[(?![nmjk],)\w+, *\w+\]|\w\[[xzt]_?\]|->"
    ),
    "latex": re.compile(r"\\[A-Za-z,;]|^\s*\w+\s+\$"),
    "sympy": re.compile(r"\b(?:Eq|Derivative|Rational|Abs)\(|\.diff\(|\b(?:sp|sym|sympy)\.[A-Za-z]"),
    "maple": re.compile(r"\$\s*[0-9]|\bD@@|\bD\(\w+\)\(|\b(?:Diff|Jacobi[A-Z]N|Weierstrass\w+)\(|:="),
}


class Parsed(NamedTuple):
    """`constants` and `variables` are names whose role another notation shows without a declaration."""

    name: str | None
    header: Span | None
    clauses: list[t.Clause]
    notices: list[Notice]
    constants: frozenset[str] = frozenset()
    variables: tuple[str, ...] = ()


def parse(lines: list[str]) -> Parsed:
    """Parse a block, whose header, if it has one, is its first line."""
    name, header = None, None
    clauses: list[t.Clause] = []
    notices: list[Notice] = []
    if match := HEADER.match(lines[0]):
        title = lines[0][match.end() :].partition("#")[0].rstrip()
        name = " ".join(title.replace("\u200b", " ").split()).removesuffix(":") or None
        header = Span(0, match.start(1), 0, match.end() + len(title))
        clauses.append(t.Clause("equation", header, header.part(0, len("equation")), [], [], []))
        if "=" in title:
            message = "A header holds only the block's name: put the relation on the next line."
            notices.append(Notice(header, "error", message))
            clauses[0].broken = True
    rows = {number: line for number, line in enumerate(lines) if number or not header}
    found = statements(rows, lines, notices)
    if len(clauses) + len(found) > limits.STATEMENTS + 1:
        notices.insert(0, Notice(found[-1].span, "error", _TOO_MANY))
        return Parsed(name, header, [t.Clause("relation", found[-1].span, None, [], [], [], True)], notices)
    return Parsed(name, header, clauses + found, notices)


def statements(
    rows: dict[int, str], lines: list[str], notices: list[Notice], known: Collection[str] = ()
) -> list[t.Clause]:
    """`rows` are the lines that hold statements, by their numbers. `known` are the names used elsewhere."""
    foreign = _foreign_claims(rows)
    taken = {number for claim, _ in foreign for number in claim}
    tokens = (tokenize(row, number) for number, row in rows.items() if number not in taken)
    parts = _statements([part for row in tokens for part in _at_semicolons(row)])
    clauses = [_StatementParser(each, lines, notices).clause() for each in parts[: limits.STATEMENTS + 2]]
    if foreign:
        # Imported here, so that an ordinary file does not wait for four more parsers to load.
        from painleve_lsp.syntax import claims

        known = {*known, *t.names(clauses)}
        clauses += [claims.read(claim, notation, lines, known, notices) for claim, notation in foreign]
        clauses.sort(key=lambda clause: clause.span)
    return clauses


def claim_notation(text: str) -> str | None:
    """The other notation that a claim is written in, if it is."""
    return next((notation for notation, marks in _CLAIM_MARKS.items() if marks.search(text)), None)


def _foreign_claims(rows: dict[int, str]) -> list[tuple[dict[int, str], str]]:
    """The rows of each claim that has a mark of another notation, and that notation."""
    claims: list[dict[int, str]] = []
    for number, row in rows.items():
        code = row.partition("#")[0]
        above = claims[-1].get(number - 1, "") if claims else ""
        if _CLAIM.match(code):
            claims.append({number: code})
        elif above and (_GOES_ON.match(code) or above.rstrip().endswith((*"+-*/=,({[", "where"))):
            claims[-1][number] = code
    marked = ((claim, claim_notation(" ".join(claim.values()))) for claim in claims)
    return [(claim, notation) for claim, notation in marked if notation]


def _at_semicolons(row: list[Token]) -> list[list[Token]]:
    """Outside brackets, `;` stands for the end of a line."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token, following in zip(row, [*row[1:], None]):
        depth += _BRACKETS.get(token.kind, 0)
        if token.kind == ";" and (depth <= 0 or following is None or following.text in KEYWORDS):
            parts.append([])
            depth = 0
        else:
            parts[-1].append(token)
    return [part for part in parts if part]


def _keyword(row: list[Token]) -> str | None:
    """No word is reserved: `lax = 1` and `integral*u` are relations."""
    if row[0].kind != "name" or row[0].text not in KEYWORDS:
        return None
    return None if len(row) > 1 and row[1].kind in ("=", "*", "/", "^", "prime", "+") else row[0].text


def _joints(keyword: str | None) -> set[str]:
    """The words that join the parts of a claim."""
    return {"where", "with", "gives"} if keyword == "transformation" else {"where"}


def _has_equals(row: list[Token]) -> bool:
    return any(token.kind in ("=", "!=") for token in row)


def _closing_rows(rows: list[list[Token]]) -> list[int]:
    """For each row, the last row that a bracket opened in it reaches. One never closed reaches none."""
    reach = list(range(len(rows)))
    opened: list[int] = []
    for number, row in enumerate(rows):
        if _keyword(row):
            opened.clear()
        for token in row:
            if token.kind in CLOSERS:
                opened.append(number)
            elif token.kind in _BRACKETS and opened:
                reach[opened.pop()] = number
    return reach


def _statements(rows: list[list[Token]]) -> list[list[Token]]:
    statements: list[list[Token]] = []
    reach, bracketed = _closing_rows(rows), -1
    keyword, complete = None, False
    for number, row in enumerate(rows):
        above = rows[number - 1]
        conditions = keyword in CLAIMS and not _joints(keyword).isdisjoint((above[-1].text, row[0].text))
        joined = number <= bracketed or conditions or _continues(above, row, complete)
        if number and joined and not _keyword(row):
            statements[-1] += row
        else:
            statements.append(list(row))
            keyword = _keyword(row)
            complete = keyword not in (None, "let", "assume", "subequation")
        complete = complete or _has_equals(row)
        bracketed = max(bracketed, reach[number])
    kept = ([token for token in tokens if token.kind != "backslash"] for tokens in statements)
    return [tokens for tokens in kept if tokens]


def _continues(above: list[Token], row: list[Token], complete: bool) -> bool:
    conjugate = len(above) > 1 and (above[-2].kind, above[-1].kind) == ("^", "*")
    if above[-1].kind in _TRAILING and not conjugate:
        return True
    if row[0].kind == "-":
        return not (complete and _has_equals(row))
    return row[0].kind in _LEADING


class _StatementParser(ExpressionParser):
    def clause(self) -> t.Clause:
        keyword = _keyword(self.tokens[:-1])
        span = self.token.span.through(self.tokens[-1].span)
        clause = t.Clause(keyword or "relation", span, self.advance().span if keyword else None, [], [], [])
        try:
            if keyword is None:
                self._check_keyword(clause)
            self._drop_label()
            self._body(clause)
            if self.token.kind in (".", ",") and self.peek().kind == "end":
                self.advance()
            self.expect("end", "',' or the end of the line" if clause.declared else "an operator")
        except InputError as error:
            self.notices.append(error.notice)
            clause.broken = True
        return clause

    def _check_keyword(self, clause: t.Clause) -> None:
        """A misspelt keyword would otherwise be read as a factor."""
        first, second = self.token, self.peek()
        if first.kind != "name" or second.kind != "name" or not first.text.isalpha():
            return
        word = first.text.lower()
        if word in GREEK or (len(word) < 4 and word not in KEYWORDS):
            return
        close = [_MISTAKEN[word]] if word in _MISTAKEN else get_close_matches(word, KEYWORDS, 1, 0.8)
        if close:
            clause.keyword = close[0] if close[0] in CLAIMS else clause.keyword
            message = f"'{first.text}' is not a statement: did you mean '{close[0]}'?"
            raise InputError(first.span, message, write(first.span, close[0]))

    def _drop_label(self) -> None:
        """The number that a paper prints beside an equation is not a factor."""
        if len(self.tokens) < 5 or self.tokens[-2].kind != ")":
            return
        end = self.tokens[-2].span
        label = re.search(r"\([0-9]+(\.[0-9]+)*[a-z]?\)$", self.lines[end.line][: end.end_column][-16:])
        if label is None:
            return
        span = end._replace(column=end.end_column - len(label[0]))
        kept = [token for token in self.tokens if token.span < span.before]
        if len(kept) <= self.position or (kept[-1].kind in _TRAILING and kept[-1].kind != ","):
            return
        apart = kept[-1].span.line == span.line and span.column - kept[-1].span.end_column >= 2
        if apart or kept[-1].kind in (".", ","):
            self.tokens = [*kept, self.tokens[-1]]
            message = f"{label[0]} is taken for the number of the equation, and ignored."
            self.notices.append(hint(span, message, Fix("Make it a comment", span.before, "# ")))

    def _body(self, clause: t.Clause) -> None:
        keyword = clause.keyword
        if keyword == "equation":
            raise InputError(clause.span, "Expected a space and the block's name after 'equation'.")
        if keyword in CLAIMS:
            self.tokens = [k._replace(kind=k.text) if k.text in _joints(keyword) else k for k in self.tokens]
            self.token = self.tokens[self.position]
        if keyword == "transformation":
            clause.introduced = self._several(self._declared)
            self.expect("with", "'with' and the change of variables")
        while True:
            if keyword in DECLARATIONS:
                clause.declared.append(self._declared())
            elif keyword == "pairs":
                clause.declared.append(self._pair())
            else:
                clause.equalities.append(self._equality(keyword))
            if not self._separator():
                break
        if keyword == "transformation":
            self.expect("gives", "'gives' and the new relations")
            clause.gives = self._several(lambda: self._equality("gives"))
        if self.accept("where"):
            clause.where += self._several(lambda: self._equality("where"))

    def _several(self, read: Callable[[], T]) -> list[T]:
        found = [read()]
        while self._separator():
            found.append(read())
        return found

    def _separator(self) -> bool:
        if self.token.kind != "," or self.peek().kind == "end":
            return False
        token, following = self.token, self.peek()
        if self.previous.kind == following.kind == "number" and following.glued:
            raise InputError(token.span, "A decimal number is written with a point.", write(token.span, "."))
        self.advance()
        return self.token.kind not in ("where", "with", "gives")

    def _declared(self) -> t.Declared:
        name = self.word()
        arguments = []
        if self.token.kind in ("(", "["):
            opener = self.advance()
            arguments.append(self.word("a variable"))
            while self.accept(","):
                arguments.append(self.word("a variable"))
            self.close(opener)
        if self.token.kind == "name" and self.token.span.line == name.span.line:
            fix = Fix("Insert ','", self.previous.span.after, ",")
            raise InputError(self.token.span, "Expected ',' between two names.", fix)
        return t.Declared(name, arguments)

    def _pair(self) -> t.Declared:
        opener = self.expect("(", "a pair such as (q, p)")
        position = self.word("a coordinate")
        self.expect(",", "',' and its momentum")
        momentum = self.word("a momentum")
        self.close(opener)
        return t.Declared(position, [momentum])

    def _equality(self, keyword: str) -> t.Equality:
        left = self.sum()
        token = self.token
        sign = "!=" if keyword == "assume" else "="
        if token.kind == ":=" and keyword == "relation":
            fix = write(left.span.through(token.span), f"let {excerpt(self.lines, left.span)} =")
            raise InputError(token.span, "An abbreviation is written let NAME = EXPR.", fix)
        if token.kind == "!=" and keyword == "relation":
            fix = Fix("Insert 'assume'", self.tokens[0].span.before, "assume ")
            raise InputError(token.span, "'!=' belongs in an assume statement.", fix)
        if token.kind == "=" and keyword == "assume":
            message = "assume takes '!='; a value is given with let."
            raise InputError(token.span, message, write(token.span, "!="), write(self.tokens[0].span, "let"))
        if not (self.accept(sign) or (keyword == "let" and self.accept(":="))):
            if keyword in ("assume", "let", "option", "solution", "lax", "transformation", *RESTRICTIONS):
                raise self.unexpected("'!= 0'" if keyword == "assume" else "'=' and a value")
            return t.Equality(left.span, left, None)
        right = self.sum()
        if self.token.kind == "=":
            raise InputError(self.token.span, "A second '=': write each relation on a line of its own.")
        return t.Equality(left.span.through(right.span), left, right)
