"""The tokens of a display to what they print. Sizes and spaces go; fonts become names or prose."""

from __future__ import annotations

import re

from painleve_lsp.syntax.pieces import Piece, is_command, is_group, is_operator, leaves, nest
from painleve_lsp.syntax.source import InputError, Span, cover
from painleve_lsp.syntax.tex import packages
from painleve_lsp.syntax.tex.macros import Expander, Lookup, Token, spelling
from painleve_lsp.syntax.vocabulary import ALIASES, ARITY, GREEK, ascii_name


def _commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


_SILENT = _commands(
    """nonumber notag displaystyle textstyle scriptstyle limits nolimits allowbreak relax protect strut
    mathstrut xspace ensuremath boxed lefteqn smash mathop mathord mathbin mathrel mathopen mathclose
    mathclap mathllap mathrlap shoveleft shoveright fl qedhere small footnotesize scriptsize
    large Large normalsize hline IEEEyesnumber IEEEyessubnumber IEEEnonumber middle ! / [ ] ( ) -
    nobreak negthinspace mathit it mit"""
) | {"$"}
_WITH_SILENT_ARGUMENT = _commands(
    "phantom hphantom vphantom vspace color textcolor index footnote colorbox noalign eqref ref cite"
)
_SETTINGS = dict.fromkeys(_commands("setcounter addtocounter setlength addtolength"), 2)
_SETTINGS |= dict.fromkeys(_commands("stepcounter refstepcounter"), 1)
_SIZES = re.compile(r"\\(?:m?left|m?right|[bB]igg?[lrm]?)")
_THIN = _commands(", ; : > thinspace medspace thickspace enspace space") | {"\\ ", "\\", "~"}
_WIDE = _commands("quad qquad hfill")
_SAME = {r"\prime": "'", r"\ast": "*", r"\star": "*", r"\mid": "|", r"\vert": "|", r"\colon": ":"}
_SAME |= dict.fromkeys((r"\neq", r"\ne", "≠"), "!=") | dict.fromkeys((r"\coloneqq", r"\triangleq"), ":=")
_SAME |= {r"\lbrace": r"\{", r"\rbrace": r"\}", r"\lbrack": "[", r"\rbrack": "]", r"\equiv": ":="}
_SAME |= {r"\pm": "±", r"\mp": "∓", r"\cdot": "·", r"\times": "·", r"\lparen": "(", r"\rparen": ")"}
_SAME |= {text: text for text in (r"\{", r"\}", r"\lvert", r"\rvert")}
_SYNONYMS = dict.fromkeys(("dfrac", "tfrac", "cfrac", "nicefrac", "sfrac", "flatfrac"), "frac")
_SYNONYMS |= {"∂": "partial", "∈": "in", "≤": "le", "≥": "ge", "→": "to", "∞": "infty", "√": "sqrt"}
_SYNONYMS |= {"widehat": "hat", "widetilde": "tilde", "overline": "bar", "uppartial": "partial"}
_LETTERS = {"ell": "ell", "hbar": "hbar", "imath": "i", "nabla": "nabla", "∇": "nabla", "triangle": "Delta"}
_LETTERS |= {"bigtriangleup": "Delta", "Box": "Box", "square": "Box", "hslash": "hbar"}
_TEXT = ("text", "textrm", "textit", "textbf", "textsf", "textnormal", "textup", "mbox", "hbox", "emph")
_UPRIGHT = ("mathrm", "mathsf", "mathtt", "mathnormal", "operatorname")
_SWITCHES = {"rm": "mathrm", "cal": "mathcal", "bf": "mathbf", "sf": "mathsf"}
_PROSE = frozenset(("in", "on", "at", "as", "if", "or", "and", "for", "all", "with", "where", "when", "then"))
_MATRICES = re.compile(r"[pbBvV]matrix\*?")
_WITH_COLUMNS = ("array", "alignat", "alignat*", "alignedat", "IEEEeqnarray", "IEEEeqnarray*", "xalignat")
_FUNCTION = re.compile(r"(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|exp|log|ln")


def symbols(tokens: list[Token], lookup: Lookup, lines_are_rows: bool = False) -> list[Piece]:
    """Pieces nested by their braces alone. `row`, `column`, `gap`, `text` and `label` are layout."""
    pieces = _Printer(Expander(tokens, lookup), lines_are_rows).run()
    _name_variants(pieces)
    return _fonts(nest(_with_prose(pieces), {"{": "}"}))


class _Printer:
    def __init__(self, tokens: Expander, lines_are_rows: bool) -> None:
        self.tokens = tokens
        self.lines_are_rows = lines_are_rows
        self.pieces: list[Piece] = []
        self.space = 0
        self.size: Token | None = None

    def run(self) -> list[Piece]:
        while token := self.tokens.next():
            if token.text == "\n" and self.lines_are_rows:
                self.add("row", "\n", token.span)
            elif token.text.isspace():
                self.space = max(self.space, 1)
            elif not self.layout(token) and not (
                token.text[0] == "\\" and packages.rewrite(token, self.tokens)
            ):
                self.symbol(token)
        return self.pieces

    def add(self, kind: str, text: str, span: Span) -> None:
        self.pieces.append(Piece(kind, text, span, [], self.space))
        self.space = 0

    def layout(self, token: Token) -> bool:
        text, tokens = token.text, self.tokens
        if text[0] not in "\\$~&":
            return False
        if text in _THIN:
            if self.space == 2 and text != r"\,":
                self.add("gap", "thin", token.span)
            self.space = 2
        elif text in _WIDE:
            self.add("gap", "", token.span)
        elif text == "&":
            self.add("column", "", token.span)
        elif text in ("\\\\", r"\cr", r"\newline"):
            self.add("row", "", token.span)
            tokens.accept("*")
            if tokens.peek() == "[" and not re.fullmatch(
                r"[-.\d ]+[a-z]{2}|.*\\jot", spelling(inside := tokens.optional() or [])
            ):
                tokens.insert("[#1]", [inside], token)
        elif text in (r"\begin", r"\end"):
            self.environment(token)
        elif _SIZES.fullmatch(text):
            self.size = token
        elif text in (
            r"\label",
            r"\tag",
            r"\hspace",
            r"\intertext",
            r"\shortintertext",
            *_WITH_SILENT_ARGUMENT,
        ):
            tokens.accept("*")
            tokens.optional()
            argument = spelling(tokens.argument(token))
            if text in (r"\label", r"\tag"):
                self.add("label", argument, token.span)
            elif text not in _WITH_SILENT_ARGUMENT and not argument.startswith("-"):
                self.add("gap" if text == r"\hspace" else "text", "", token.span)
        elif text in _SETTINGS or text == r"\displaybreak":
            tokens.optional()
            for _ in range(_SETTINGS.get(text, 0)):
                tokens.argument(token)
        elif text in (r"\let", r"\def", r"\renewcommand"):
            tokens.pass_definition(token)
        elif text in (r"\eqno", r"\leqno"):
            self.add("operator", ",", token.span)
        elif text == r"\underbrace" or text == r"\overbrace":
            inside = tokens.argument(token)
            if tokens.accept("_") or tokens.accept("^"):
                tokens.argument(token)
            tokens.insert("#1", [inside], token)
        else:
            return text in _SILENT
        return True

    def environment(self, token: Token) -> None:
        name = spelling(self.tokens.argument(token))
        if self.tokens.expand(f"{token.text}{{{name}}}", token):
            return
        if token.text == r"\begin":
            braced = bool(self.pieces) and is_operator(self.pieces[-1], r"\{")
            if braced:
                self.pieces.pop()
            printed = (piece for piece in reversed(self.pieces) if piece.kind not in ("column", "gap"))
            is_operand = is_operator(next(printed, None), "=", "+", "-", "(", "[")
            if _MATRICES.fullmatch(name) or (
                is_operand and (braced or name not in ("aligned", "split", "multlined"))
            ):
                raise InputError(token.span, "Matrices, vectors and definitions by cases are not read.")
            if name in ("aligned", "array", "alignedat", "gathered", "empheq", "dmath"):
                self.tokens.optional()
            if name in (*_WITH_COLUMNS, "empheq", "numcases", "subnumcases"):
                self.tokens.argument(token)
        self.add("row", "end" if token.text == r"\end" else "", token.span)

    def symbol(self, token: Token) -> None:
        size, self.size = self.size, None
        text, span = _SAME.get(token.text, token.text), cover(token.span, (size or token).span)
        name = text.removeprefix("\\")
        if size and text == ".":
            return
        if text == r"\}" and self.pieces and (self.pieces[-1].kind, self.pieces[-1].text) == ("row", "end"):
            return
        if size and text == "|" and (side := re.search("left|right|l$|r$", size.text)):
            text = r"\lvert" if side[0][0] == "l" else r"\rvert"
        if text == "=" and self.pieces and is_operator(self.pieces[-1], ":") and not self.space:
            self.pieces[-1].text = ":="
        elif text in "″‴":
            for _ in range(2 + (text == "‴")):
                self.add("operator", "'", span)
        elif text in _SAME.values():
            self.add("operator", text, span)
        elif name in _LETTERS:
            self.add("letter", _LETTERS[name], span)
        elif text[0] == "\\" and re.sub("^(var|up)(?!silon)", "", name) in GREEK:
            self.add("letter", re.sub("^up(?!silon)", "", name), span)
        elif text[0] == "\\" or name in _SYNONYMS:
            self.add("command", _SYNONYMS.get(name, name), span)
        elif text.isalpha() and ascii_name(text).isascii():
            self.add("letter", ascii_name(text), span)
        else:
            self.add("digit" if text in "0123456789" else "operator", text, span)


def _name_variants(pieces: list[Piece]) -> None:
    r"""`\varphi` is phi, unless the display has `\phi` too. `sin(` without its backslash is the function."""
    letters = {piece.text for piece in pieces if piece.kind == "letter"}
    run: list[Piece] = []
    for piece in pieces:
        if piece.kind == "letter" and piece.text.removeprefix("var") not in letters:
            piece.text = piece.text.removeprefix("var")
        if is_operator(piece, "(", "^"):
            tails = (run[start:] for start in range(max(len(run) - 7, 0), len(run)))
            if tail := next((each for each in tails if _FUNCTION.fullmatch(_joined(each))), None):
                tail[0].kind, tail[0].text = "command", _joined(tail)
                tail[0].span = cover(tail[0].span, tail[-1].span)
                for rest in tail[1:]:
                    rest.kind = "merged"
        if piece.kind != "letter" or piece.space:
            run = []
        if piece.kind == "letter":
            run.append(piece)
    pieces[:] = [piece for piece in pieces if piece.kind != "merged"]


def _with_prose(pieces: list[Piece]) -> list[Piece]:
    """`for` and `where` are prose even without their \\text, where they stand apart."""
    runs: list[list[Piece]] = []
    for piece in pieces:
        is_letter = piece.kind == "letter" and len(piece.text) == 1
        if (
            is_letter
            and not piece.space
            and runs
            and runs[-1][0].kind == "letter"
            and len(runs[-1][0].text) == 1
        ):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    found: list[Piece] = []
    for before, run in zip([None, *runs], runs):
        word, span = _joined(run), cover(run[0].span, run[-1].span)
        is_apart = before is not None and (
            before[0].kind in ("gap", "column") or before[0].text == "," or run[0].space == 2
        )
        if len(run) > 2 and word in _PROSE and is_apart:
            found.append(Piece("text", word, span))
        elif len(run) > 2 and word in ("const", "constant") and (before is None or before[0].text != "{"):
            found.append(Piece("word", "const", span, [], run[0].space))
        else:
            found += run
    return found


def _joined(pieces: list[Piece]) -> str:
    return "".join(piece.text for piece in pieces)


def _fonts(pieces: list[Piece]) -> list[Piece]:
    done: list[Piece] = []
    for position, piece in enumerate(pieces):
        if is_command(piece, *_SWITCHES):
            font = Piece("command", _SWITCHES[piece.text], piece.span, [], piece.space)
            rest = [each for each in pieces[position + 1 :] if not is_command(each, *_SWITCHES)]
            return done + _set_in(font, Piece("group", "{", cover(piece.span, pieces[-1].span), _fonts(rest)))
        if piece.kind == "group":
            piece.inside = _fonts(piece.inside)
        if done and is_command(done[-1], *_TEXT, *_UPRIGHT, "mathcal", "mathscr", "mathfrak"):
            if not is_operator(piece, "*"):
                done += _set_in(done.pop(), piece)
        elif piece.kind == "group" and [each.kind for each in piece.inside] in (
            ["text"],
            ["word"],
            ["label"],
        ):
            done += piece.inside
        else:
            done.append(piece)
    return done


def _set_in(font: Piece, argument: Piece) -> list[Piece]:
    """A word, which is one name or a function; or prose; or else the formula, whose font says nothing."""
    inside = argument.inside if is_group(argument, "{") else [argument]
    span, printed = cover(font.span, argument.span), list(leaves(inside))
    words = "".join(" " * bool(piece.space) + piece.text for piece in printed)
    word = words.strip()
    is_word = re.fullmatch("[A-Za-z][A-Za-z0-9]*", word) and all(p.kind != "command" for p in printed)
    if font.text == "mathbf" or not (printed or font.text in _TEXT):
        return [font, argument]
    if is_word and font.text in ("mathcal", "mathscr", "mathfrak"):
        return [Piece("letter", word + "cal", span, [], font.space)]
    if is_word and (
        font.text == "operatorname" or ALIASES.get(word, word) in (*ARITY, "Ai", "erf", "sh", "ch", "tg")
    ):
        is_function = font.text != "operatorname" or len(word.rstrip("0123456789")) > 1 or word == "K"
        return [Piece("command" if is_function else "word", word, span, [], font.space)]
    if is_word and not (font.text in _TEXT and (word != words or word in _PROSE)):
        return [Piece("word", word, span, [], font.space)]
    if font.text in _TEXT or re.search("[a-z]{2} [a-z]", words):
        return [Piece("text", word, span)]
    return inside
