"""Finds the independent variables that are not called x, y, z or t."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from string import ascii_letters

from painleve_lsp.model.scope import Scope
from painleve_lsp.model.spelling import derivatives, differentiations, flat
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import excerpt, warning
from painleve_lsp.syntax.vocabulary import GREEK, SUBSCRIPT_VARIABLES, TIMES, VARIABLES, variable_order

_LETTERS = (*GREEK, *(letter for letter in ascii_letters if letter not in "ijklmn"))
# As a subscript, these are seldom anything but a variable.
_EVIDENT = ("xi", "eta", "zeta", "tau", "X", "Y", "Z", "T")
_RADIAL = ("r", "rho", "xi", "eta", "s")


def subscript_variables(scope: Scope, nodes: list[t.Node]) -> tuple[str, ...]:
    """The letters that the subscripts of the block show to be variables, beside x, y, z and t.

    A letter shows it by being doubled (u_rr), by standing beside a variable (u_xT), or by being that of a
    derivative or an argument elsewhere. Alone, it does where the equation would lack a variable otherwise.
    """
    marks = list(_marks(scope, nodes))
    if scope.variables or not marks:
        return ()
    stated = {flat(word.text) for n in nodes if isinstance(n, t.Differentiated) for word, _ in n.variables}
    lists = (n.arguments for n in nodes if isinstance(n, t.Applied) and len(n.arguments) > 1)
    stated |= {word.text for arguments in lists for word in arguments if isinstance(word, t.Word)}
    is_ordinary = any(isinstance(n, t.Primed) or (isinstance(n, t.Differentiated) and n.total) for n in nodes)
    uses = Counter(name for name, _ in {(name, letters) for name, letters, _ in marks})
    uses.update({node.text for node in nodes if isinstance(node, t.Word)})
    usual = {letter for _, letters, _ in marks for letter in letters if letter in VARIABLES} | stated
    found: set[str] = set()
    lone: dict[str, t.Word] = {}
    for name, letters, word in marks:
        others = [letter for letter in letters if letter not in VARIABLES and not scope.role(letter)]
        if not others or (name and (is_ordinary or uses[name] < 2) and not stated >= set(others)):
            continue
        is_doubled = len(letters) > 1 and len(set(letters)) == 1
        is_mixed = len(letters) > 1 and set(letters) <= set(SUBSCRIPT_VARIABLES) - {"s"}
        is_light_cone = set(letters) == {"u", "v"} and not usual
        if (
            (
                is_doubled
                and (len(usual) < 2 or letters[0] in SUBSCRIPT_VARIABLES)
                and (letters[0], len(usual)) != ("s", 2)
            )
            or is_mixed
            or is_light_cone
            or not name
            or stated >= set(others)
        ):
            found.update(others)
        elif len(letters) == 1 and letters[0] in SUBSCRIPT_VARIABLES:
            lone.setdefault(letters[0], word)
    bare = {node.text for node in nodes if isinstance(node, t.Word)}
    for letter, word in lone.items():
        is_missing = len(usual | found) < 2 and (scope.notation != "deq" or letter in bare or len(lone) > 1)
        if letter in found or (letter in _EVIDENT and len(usual) < 2):
            found.add(letter)
        elif (is_missing and (usual or found or len(lone) > 1)) or letter in _EVIDENT[:4]:
            found.add(letter)
            message = f"{word.text} is read as a derivative by {letter}, not as a constant."
            scope.notices.append(warning(word.span, message, scope.constant_declaration(flat(word.text))))
    return tuple(sorted(found))


def _marks(scope: Scope, nodes: list[t.Node]) -> Iterator[tuple[str, tuple[str, ...], t.Word]]:
    """Each name with the letters of its last subscript. A bracket has the empty name."""
    for node in nodes:
        if isinstance(node, t.Subscripted):
            yield "", differentiations(node.subscript.text, _LETTERS), node.subscript
        elif isinstance(node, t.Word) and "_" in node.text and not scope.role(flat(node.text)):
            name, _, subscript = flat(node.text).rpartition("_")
            if subscript.isalpha() and (letters := differentiations(subscript, _LETTERS)):
                yield name, letters, node


def ordered(scope: Scope, variables: Collection[str], nodes: list[t.Node]) -> tuple[str, ...]:
    """As x, y, z, t. With other letters, that of the highest derivative comes first, and time last."""
    if set(variables) <= set(VARIABLES) or (scope.notation == "deq" and scope.alphabet == VARIABLES):
        return tuple(sorted(variables, key=variable_order))
    highest: Counter[str] = Counter()
    for node in nodes:
        if isinstance(node, t.Differentiated):
            highest |= Counter(word.text for word, order in node.variables for _ in range(order))
        elif isinstance(node, t.Word) and (readings := derivatives(node.text, scope.alphabet)):
            highest |= Counter(readings[-1].variables)
    return tuple(sorted(variables, key=lambda v: (-highest[v], v in TIMES, variable_order(v))))


def unusual_prime(scope: Scope, nodes: list[t.Node]) -> str | None:
    """The variable of the primes where none of x, z and t occurs, if a letter suggests itself."""
    words = {n.text: n for n in reversed(nodes) if isinstance(n, t.Word) and not scope.role(n.text)}
    for node in nodes:
        match node:
            case t.Applied(head=t.Word(text=head), arguments=[t.Word(text=name)]) if (
                name in SUBSCRIPT_VARIABLES
            ):
                if name in words and not scope.role(head) and name not in VARIABLES:
                    return name
    if len(scope.unknowns) > 2 or scope.strict or not (candidates := _candidates(scope, words, nodes)):
        return None
    name, is_likely = candidates[0]
    word, shown = words[name], excerpt(scope.lines, words[name].span)
    if is_likely:
        message = f"{shown} is read as the variable of the primes, not as a constant."
        scope.notices.append(warning(word.span, message, scope.constant_declaration(name)))
        return name
    fix = scope.insertion("unknowns " + ", ".join(f"{unknown}({name})" for unknown in scope.unknowns))
    scope.notices.append(
        warning(word.span, f"{shown} is read as a constant, not as the variable of the primes.", fix)
    )
    return None


def _candidates(scope: Scope, words: dict[str, t.Word], nodes: list[t.Node]) -> list[tuple[str, bool]]:
    """The letters that may be the variable, the likely ones first: the r of f'' + f'/r."""
    is_higher = any(isinstance(node, t.Primed) and node.order > 1 for node in nodes)
    radial = {name for node in nodes for name in _radii(node) if name in words} if is_higher else set()
    has_capital = any(unknown.isupper() for unknown in scope.unknowns)
    found = []
    for name in words:
        if name in radial and name in _RADIAL:
            found.append((name, True))
        elif name in ("xi", "X", "Z"):
            found.append((name, scope.notation != "deq" or (has_capital and name != "xi")))
        elif is_higher and name in ("r", "s", "y", "eta", "zeta", "tau", "T") and _stands_apart(name, nodes):
            found.append((name, False))
    return sorted(found, key=lambda candidate: not candidate[1])


def _radii(node: t.Node) -> set[str]:
    """The names that divide a first derivative, or multiply a second one."""
    if not isinstance(node, t.Factors):
        return set()
    orders = {part.order for part in t.descend(node) if isinstance(part, t.Primed)}
    divisors = [
        item
        for part in t.descend(node)
        if isinstance(part, t.Factors)
        for sign, item in part.items
        if sign == "/"
    ]
    if orders == {1}:
        return {word.text for word in map(t.ungrouped, divisors) if isinstance(word, t.Word)}
    factors = (item.base if isinstance(item, t.Raised) else item for _, item in node.items)
    return {word.text for word in factors if isinstance(word, t.Word) and word.text == "r" and orders == {2}}


def _stands_apart(name: str, nodes: list[t.Node]) -> bool:
    """Whether the letter is written as a variable is: in a term of its own, or beside no derivative."""
    terms = [item for node in nodes if isinstance(node, t.Terms) for _, item in node.items]
    holding = [
        term for term in terms if any(isinstance(n, t.Word) and n.text == name for n in t.descend(term))
    ]
    words = {node.text for node in nodes if isinstance(node, t.Word)}
    if name in ("r", "tau", "T"):
        return len(words) == 2 and any(isinstance(term, t.Word | t.Raised) for term in holding)
    is_coefficient = all(any(isinstance(n, t.Primed) for n in t.descend(term)) for term in holding)
    return not is_coefficient and (len(holding) > 1 or len(words - {"alpha"}) == 2)
