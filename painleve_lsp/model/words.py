"""Resolves the words of a statement, records where each name occurs, and explains those that fit no role."""

from __future__ import annotations

import re
from difflib import get_close_matches

from painleve_lsp.model.balance import plain_arguments
from painleve_lsp.model.inference import is_plausible_function
from painleve_lsp.model.reading import Occurrence, Role
from painleve_lsp.model.scope import Scope
from painleve_lsp.model.spelling import Derived, derivatives, differentiations, flat
from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.lexer import tokenize
from painleve_lsp.syntax.source import Fix, InputError, Span, excerpt, hint, shorten, warning, write
from painleve_lsp.syntax.vocabulary import ALIASES, ARITY, GREEK, PI, SUBSCRIPT_VARIABLES, VARIABLES

_CONSTANTS = frozenset(("eps", "lam", "sig", "gam", "kap", "del", "hbar"))
_SPECIAL = frozenset(("Ai", "Bi", "Ei", "Si", "Ci", "Re", "Im", "Gamma", "lg", "sh", "ch", "th", "tg"))
# Before a bracket, these are more often functions than factors.
_FUNCTION_LETTERS = ("f", "g", "h", "F", "G", "H", "V", "W", "U", "N", "Phi", "Psi")
# Words that end in a variable's letter, and are not products with it.
_WHOLE = ("dt", "dx", "dy", "dz", "max", "cst", "tot", "rot", "ext", "int", "out", "opt", "sat", "det", "dot")


class Words:
    """`context` is `relation`, `claim`, or `value` in the `let` of a declared parameter or function.

    Once `parameters` is present, only the last two may introduce constants. `enclosed` has the ids of
    the nodes under a power or a derivative, whose brackets have a purpose if they are a factor's.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.context = "relation"
        self.eigenfunctions: set[str] = set()
        self.products: dict[str, None] = {}
        self.enclosed: set[int] = set()
        self._advised: set[str] = set()

    def varies(self, name: str) -> bool:
        return self.scope.varies(name) or name in self.eigenfunctions

    def lookup(self, text: str) -> Derived | None:
        found = self.scope.resolve(text)
        if found is None and self.eigenfunctions:
            readings = (Derived(flat(text), ()), *derivatives(text, self.scope.variables))
            return next((reading for reading in readings if reading.name in self.eigenfunctions), None)
        return found

    def split(self, word: t.Word) -> list[t.Node]:
        """`uu_x` as the words `u` and `u_x`."""
        pieces = (
            None if self.lookup(word.text) else self.scope.factors(word.text) or self._likely_product(word)
        )
        if pieces is None:
            return [word]
        self.products[f"{word.text} = {'*'.join(pieces)}"] = None
        words: list[t.Node] = []
        start = 0
        for piece in pieces[:-1]:
            words.append(t.Word(word.span.part(start, start + len(piece)), piece))
            start += len(piece)
        return [*words, t.Word(word.span.part(start, limits.BLOCK_CHARACTERS), pieces[-1])]

    def _likely_product(self, word: t.Word) -> list[str] | None:
        """`ct` and `bxy`: a small letter before a variable, or before several unknowns."""
        scope, text = self.scope, word.text
        if scope.notation != "deq" or (scope.strict and self.context == "relation"):
            return None
        is_phase = scope.lines[word.span.line][: word.span.column].endswith(("sin(", "cos(", "exp("))
        if text[:-1] in GREEK and len(text) > 3 and text not in GREEK:
            letters = [text[:-1], text[-1]]
        elif re.fullmatch("[A-Za-z][a-z]{1,3}" if is_phase else "[a-z]{2,4}", text):
            letters = list(text)
        else:
            return None
        roles = [scope.role(letter) for letter in letters]
        is_tail = set(roles[1:]) <= {"unknown", "variable"} and roles[1:] != ["unknown"]
        if (
            roles[0] not in (None, "parameter")
            or not is_tail
            or text in (*GREEK, *_WHOLE, *_CONSTANTS, *ARITY)
        ):
            return None
        product = "*".join(letters)
        message = f"{text} is read as the product {product}, not as one constant."
        scope.notices.append(
            warning(word.span, message, write(word.span, product), scope.constant_declaration(text))
        )
        return letters

    def resolve(self, word: t.Word) -> Derived:
        """The name and its derivatives. The imaginary unit comes back as `I`."""
        found = self.lookup(word.text)
        if found is None:
            if word.text == "I" or (word.text == "i" and self.scope.notation in ("deq", "latex")):
                self.scope.occurrences.append(Occurrence("I", "builtin", word.span))
                return Derived("I", ())
            if self._is_pi(word):
                self.scope.occurrences.append(Occurrence(PI, "builtin", word.span))
                return Derived(PI, ())
            found = Derived(flat(word.text), ())
            self.note(word, found.name)
            self._check_constant(word, found.name)
        else:
            self.note(word, found.name)
        return found

    def _is_pi(self, word: t.Word) -> bool:
        """`pi`, `π` and `Pi` are the number, unless the block has a pi of its own. `Π` never is."""
        spelt_out = word.text == "Pi" and excerpt(self.scope.lines, word.span) == "Pi"
        return (word.text == PI or spelt_out) and not self.scope.role(PI)

    def note(self, word: t.Word, name: str, declaration: bool = False) -> None:
        scope = self.scope
        role: Role = scope.role(name) or ("constant" if self.context == "claim" else "parameter")
        if role == "abbreviation" and name in scope.declared:
            role = "function" if name in scope.functions else "parameter"
        if name.endswith("bar") and name[:-3] in scope.conjugates:
            name = name[:-3]
        if word.span.before == word.span:
            return
        scope.occurrences.append(Occurrence(name, role, self._span_of(word, name), declaration))

    def _span_of(self, word: t.Word, name: str) -> Span:
        if word.text == name or self.scope.notation != "deq":
            return word.span
        source = excerpt(self.scope.lines, word.span)
        if source.startswith(name):
            return word.span.part(0, len(name))
        for stop in range(1, len(source)):
            if [flat(token.text) for token in tokenize(source[:stop])] == [name]:
                return word.span.part(0, stop)
        return word.span

    def variables(self, word: t.Word) -> tuple[str, ...]:
        """The variables that a subscript, or an argument of `diff`, stands for."""
        scope = self.scope
        if word.text in scope.variables:
            found: tuple[str, ...] = (word.text,)
        elif not (found := differentiations(word.text, scope.variables)):
            raise InputError(
                word.span, f"Cannot differentiate by {shorten(word.text)}: {self.the_variables()}."
            )
        if excerpt(scope.lines, word.span)[:1] != "_" and len(found) == 1:
            self.note(word, found[0])
        return found

    def the_variables(self) -> str:
        variables = self.scope.variables
        return f"the independent variable{' is' if len(variables) == 1 else 's are'} {', '.join(variables)}"

    def not_varying(self, word: t.Word, name: str) -> InputError:
        """The error for a derivative of a name that is neither an unknown nor a function."""
        scope = self.scope
        shown = excerpt(scope.lines, word.span)
        for unknown in scope.unknowns:
            if name.endswith(unknown) and name not in GREEK and shown.startswith(name):
                cut = len(name) - len(unknown)
                fix = write(word.span, f"{shown[:cut]}*{shown[cut:]}")
                return InputError(word.span, f"{name} is read as one name, which is not an unknown.", fix)
        arguments = ", ".join(scope.variables)
        fixes = [scope.function_declaration(name), scope.insertion(f"unknowns {name}({arguments})")]
        message = f"{name} is differentiated or shifted, but is neither an unknown nor a function."
        return InputError(word.span, message, *([] if scope.role(name) else fixes))

    def _check_constant(self, word: t.Word, name: str) -> None:
        """A word with no role is a constant, unless that is evidently not what was meant."""
        scope = self.scope
        if "+" in name or "-" in name:
            raise InputError(word.span, "A subscript holds only letters and digits, or a shift such as n+1.")
        for base, variables in derivatives(word.text, VARIABLES) if "_" in name else ():
            if base in scope.unknowns or base in scope.functions:
                stray = next(variable for variable in variables if variable not in scope.variables)
                raise InputError(word.span, f"Cannot differentiate by {stray}: {self.the_variables()}.")
        if self.context != "claim" and not scope.discrete:
            for base, _ in derivatives(word.text, scope.variables)[-1:]:
                if flat(word.text).startswith(base + "_") and not re.search("_[0-9]+[a-z]", name):
                    error = self.not_varying(word, base)
                    declaration = scope.insertion(f"parameters {name}")
                    raise InputError(word.span, error.notice.message, *error.notice.fixes, declaration)
        if self.context == "relation" and scope.strict and name != scope.lattice:
            raise self._undeclared(word, name)
        if name == "j" and scope.conjugates and name not in self._advised:
            self._advised.add(name)
            message = "j is read as a real constant: the imaginary unit is i."
            scope.notices.append(warning(word.span, message, scope.constant_declaration(name)))
        if name not in self._advised and len(name) > 1:
            self._advised.add(name)
            self._advise(word, name)

    def _undeclared(self, word: t.Word, name: str) -> InputError:
        scope = self.scope
        known = sorted({*scope.parameters, *scope.unknowns, *scope.functions, *scope.lets, *scope.variables})
        close = [other for other in known if other.lower() == name.lower()]
        if len(scope.notices) < limits.NOTICES:
            close = close or get_close_matches(name, known, 2, 0.5)
        fixes = [write(word.span, other) for other in close]
        last = max(span for other, span in scope.declared.items() if other in scope.parameters)
        fixes.append(Fix(f"Declare the parameter {name}", last.after, f", {name}"))
        guess = f": did you mean {close[0]}?" if close else "."
        return InputError(word.span, f"{shorten(name)} is not declared{guess}", *fixes)

    def _advise(self, word: t.Word, name: str) -> None:
        scope = self.scope
        constant = f"{shorten(name)} is read as one constant"
        stem, _, subscript = name.partition("_")
        letters = (
            differentiations(subscript, (*SUBSCRIPT_VARIABLES, subscript[:1])) if subscript.isalpha() else ()
        )
        if stem in scope.unknowns and letters and not scope.discrete:
            message = f"{constant}; for a derivative, declare {letters[0]} as an argument of {stem}."
            is_doubtful = len(letters) > 1 or (
                letters[0] in SUBSCRIPT_VARIABLES and (letters != ("s",) or "t" not in scope.variables)
            )
            is_doubtful &= "'" not in scope.lines[word.span.line]
            variables = ", ".join([letters[0], *scope.variables])
            fix = scope.insertion("unknowns " + ", ".join(f"{each}({variables})" for each in scope.unknowns))
            fixes = [fix] * (not scope.closed and is_doubtful)
            scope.notices.append((warning if fixes else hint)(word.span, message, *fixes))
        if name in GREEK or subscript or scope.notation != "deq":
            return
        for unknown in scope.unknowns:
            before, after = name.removesuffix(unknown), name.removeprefix(unknown)
            if after == "bar":
                fix = scope.insertion(f"complex {unknown}")
                scope.notices.append(hint(word.span, f"{constant}, not as a conjugate.", fix))
            elif (
                after != name and differentiations(after, (*scope.variables, *VARIABLES)) and after.isalpha()
            ):
                fixes = [
                    write(word.span, f"{unknown}_{after}"),
                    write(word.span, "*".join([unknown, *after])),
                ]
                scope.notices.append(warning(word.span, f"{constant}, not as a derivative.", *fixes))
            elif after.isdigit() and after != "0" and self.context != "claim":
                fix = write(word.span, f"{unknown}^{after}")
                scope.notices.append(hint(word.span, f"{constant}, not as a power.", fix))
            elif before != name and (len(before) == 1 or before in GREEK or before in ARITY):
                fix = write(word.span, f"{before}({unknown})" if before in ARITY else f"{before}*{unknown}")
                doubt = hint if before.isupper() else warning
                scope.notices.append(doubt(word.span, f"{constant}, without {unknown} in it.", fix))
            else:
                continue
            return

    def is_product(self, node: t.Applied, word: t.Word) -> bool:
        """Whether `word(...)` is a product, as `a(u - 1)` is, rather than a function with its arguments."""
        scope = self.scope
        found = self.lookup(word.text)
        arguments = plain_arguments(node)
        inside = excerpt(scope.lines, node.brackets)
        product = Fix("Make it a product", node.brackets.before, scope.times)
        if found and self.varies(found.name):
            own = scope.functions.get(found.name, scope.variables)
            if arguments and set(arguments) <= set(scope.variables) and found.name in scope.lets:
                return not self._is_let_function(found.name)
            if arguments and set(arguments) == set(own):
                return False
            if scope.discrete and self.shift_of(node) is not None and found.name not in scope.lets:
                return False
            at_point = isinstance(node.arguments[0], t.Literal)
            if found.name not in scope.lets or self._is_let_function(found.name):
                if len(node.arguments) > 1 or at_point or arguments:
                    message = f"{found.name} takes the arguments ({', '.join(own)}), not {shorten(inside)}."
                    fixes = write(node.brackets, f"({', '.join(own)})"), product
                    raise InputError(node.brackets, message, *fixes[: 1 + (len(node.arguments) == 1)])
                if not any(self._is_unknown(part) for part in t.descend(*node.arguments)):
                    self._doubt_value(node, found.name, product)
        name = word.text
        if len(node.arguments) > 1 or (not found and _looks_special(name)):
            raise self._unsupported(node, word)
        if not found and name not in ("i", "I") and arguments and scope.role(arguments[0]) != "parameter":
            if scope.role(arguments[0]) == "unknown":
                message = f"An arbitrary function of an unknown is not supported: {shorten(name + inside)}."
                raise InputError(node.span, message, product)
            if scope.role(arguments[0]) or arguments[0] in VARIABLES:
                message = f"{shorten(name + inside)} could be a function or a product."
                declare = [scope.function_declaration(name, arguments)] if scope.role(arguments[0]) else []
                raise InputError(node.span, message, *declare, product)
        if not found and name not in ("i", "I", PI):
            self._doubt_function(node, name, product)
        return True

    def _doubt_value(self, node: t.Applied, name: str, product: Fix) -> None:
        """`u(t - 1)`: a delay where u is written with its variables elsewhere, and else a product."""
        scope, inside = self.scope, shorten(excerpt(self.scope.lines, node.brackets))
        if name in scope.signed and scope.notation != "deq":
            raise InputError(
                node.span,
                f"{name} is taken at {inside}: delayed and changed arguments are not supported.",
                product,
            )
        first = next((part.text for part in t.descend(*node.arguments) if isinstance(part, t.Word)), "")
        doubt = warning if first in scope.variables else hint
        scope.notices.append(
            doubt(node.span, f"Read as {name} times {inside}, not as a value of {name}.", product)
        )

    def _doubt_function(self, node: t.Applied, name: str, product: Fix) -> None:
        """`G(|q|^2)`: a factor needs no brackets round one term, so that these suggest a function."""
        scope, argument = self.scope, node.arguments[0]
        if t.is_number(argument) or (self.context == "claim" and name not in _FUNCTION_LETTERS[:1]):
            return
        shown = name + shorten(excerpt(scope.lines, node.brackets))
        is_sum = isinstance(argument, t.Terms) and len(argument.items) > 1
        has_idle_brackets = not is_sum and id(node) not in self.enclosed
        is_function = name.partition("_")[0] in _FUNCTION_LETTERS
        if has_idle_brackets and is_function and scope.notation != "deq":
            raise InputError(
                node.span, f"An arbitrary function of an expression is not supported: {shown}.", product
            )
        is_usual = name in ("f", "F") or (scope.notation != "deq" and name in ("G", "H", "V", "W", "delta"))
        is_operand = name == "delta" and any(map(self._is_unknown, t.descend(argument)))
        if has_idle_brackets or (is_usual and not is_operand):
            message = f"{shown} is read as a product: {name} is a constant, not a function."
            scope.notices.append(warning(node.span, message, product))

    def _is_let_function(self, name: str) -> bool:
        """With or without a value, `a(x)` is a product only if a is declared a parameter."""
        return name not in self.scope.parameters

    def _is_unknown(self, node: t.Node) -> bool:
        if not isinstance(node, t.Word):
            return isinstance(node, t.Indexed)
        found = self.lookup(node.text)
        return self.varies(found.name) if found else self.scope.factors(node.text) is not None

    def shift_of(self, node: t.Applied) -> int | None:
        """The 1 of `u(n + 1)`."""
        match node.arguments:
            case [t.Word(text=index)] if index in self.scope.variables:
                return 0
            case [t.Terms(items=[(1, t.Word(text=index)), (sign, t.Literal(value=size))])]:
                if index in self.scope.variables and size.denominator == 1 and size <= limits.ORDER:
                    return sign * int(size)
        return None

    def _unsupported(self, node: t.Applied, word: t.Word) -> InputError:
        name = word.text
        close = get_close_matches(name.lower(), [*ARITY, *ALIASES, "diff"], 1, 0.8)
        fixes = [write(word.span, other) for other in close]
        arguments = plain_arguments(node)
        if arguments and set(arguments) <= set(self.scope.variables):
            fixes.append(self.scope.function_declaration(name, arguments))
        if len(node.arguments) == 1:
            fixes.append(Fix("Make it a product", node.brackets.before, self.scope.times))
        guess = f": did you mean {close[0]}?" if close else "."
        return InputError(word.span, f"Unsupported function {shorten(name)}{guess}", *fixes)


def _looks_special(name: str) -> bool:
    stem = name.partition("_")[0].rstrip("0123456789")
    return stem in _SPECIAL or (len(stem) > 2 and not is_plausible_function(name) and stem not in _CONSTANTS)
