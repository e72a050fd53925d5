"""Completes a Scope from the way in which the relations use their names."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from painleve_lsp.model import variables as letters
from painleve_lsp.model.balance import balanced, plain_arguments
from painleve_lsp.model.idioms import stem as name_in
from painleve_lsp.model.reading import Inferred
from painleve_lsp.model.scope import Scope, arguments_of, checked_name, indices_of
from painleve_lsp.model.spelling import derivatives, differentiations, factorise, flat
from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError, Span
from painleve_lsp.syntax.vocabulary import GREEK, VARIABLES

SYSTEM_KEYWORDS = ("relation", "hamiltonian", "assume")


@dataclass
class _Uses:
    """The nodes of the relations, and of the abbreviations that they need."""

    nodes: list[t.Node] = field(default_factory=list)
    words: dict[str, t.Word] = field(default_factory=dict)
    hamiltonian: bool = False


def infer(scope: Scope, clauses: list[t.Clause]) -> Inferred:
    """Raises InputError where the roles contradict each other."""
    complexes = [item for clause in clauses if clause.keyword == "complex" for item in clause.declared]
    for item in complexes:
        name = checked_name(item.name)
        scope.declared.setdefault(name, item.name.span)
        if item.arguments and name not in scope.functions:
            scope.unknowns[name] = scope.unknowns.get(name) or arguments_of(item)
    scope.variables = _declared_variables(scope)
    declared_variables = scope.variables
    uses = _collect(scope, clauses)
    scope.discrete |= not scope.lattice and any(_is_shift(scope, node) for node in uses.nodes)
    if not scope.discrete and not uses.hamiltonian:
        scope.alphabet += letters.subscript_variables(scope, uses.nodes)
    scope.signed = {name_in(n) for n in uses.nodes if isinstance(n, t.Applied) and plain_arguments(n)}
    pairs = _infer_pairs(scope, uses) if uses.hamiltonian else ()
    if not scope.closed and not uses.hamiltonian:
        relations = [each for clause in clauses if clause.keyword == "relation" for each in clause.equalities]
        if scope.discrete:
            found = _shifted(scope, uses, len(relations))
        else:
            found = balanced(scope, _differentiated(scope, uses), relations, uses.nodes)
        scope.unknowns |= {name: () for name in sorted(found, key=natural) if name not in scope.unknowns}
    if len(scope.unknowns) > limits.UNKNOWNS:
        raise InputError(scope.top, f"A block is limited to {limits.UNKNOWNS} unknowns.")
    _infer_variables(scope, uses)
    if not scope.strict:
        _infer_functions(scope, uses)
    functions = tuple(name for name in scope.functions if name not in scope.declared)
    implied = _pair_conjugates(scope, uses, [flat(item.name.text) for item in complexes])
    _check(scope, uses)
    stated = {*scope.declared, *scope.conjugates.values()}
    return Inferred(
        unknowns=tuple(name for name in scope.unknowns if name not in stated),
        functions=functions,
        variables=() if declared_variables or not scope.unknowns else scope.variables,
        complex=implied,
        pairs=pairs,
    )


def natural(name: str) -> tuple[str, int, str]:
    """A sort key under which q2 precedes q10."""
    stem = name.rstrip("0123456789")
    return (stem, len(name), name)


def _declared_variables(scope: Scope) -> tuple[str, ...]:
    lists = [(name, variables) for name, variables in scope.unknowns.items() if variables]
    for name, variables in lists:
        if set(variables) != set(lists[0][1]):
            message = f"All unknowns must depend on the same variables, but {name} and {lists[0][0]} do not."
            raise InputError(scope.declared[name], message)
    return lists[0][1] if lists else ()


def _collect(scope: Scope, clauses: list[t.Clause]) -> _Uses:
    uses = _Uses(hamiltonian=any(clause.keyword == "hamiltonian" for clause in clauses))
    pending = [e for clause in clauses if clause.keyword in SYSTEM_KEYWORDS for e in clause.equalities]
    for equality in pending:
        for node in t.descend(equality.left, equality.right):
            uses.nodes.append(node)
            word = node.head if isinstance(node, t.Indexed) else node
            if not isinstance(word, t.Word) or word.text in uses.words:
                continue
            uses.words[word.text] = word
            if scope.lets:
                name = flat(word.text)
                for candidate in (name, *(name[:k] for k, c in enumerate(name) if c == "_")):
                    if candidate in scope.lets and candidate not in scope.live_lets:
                        scope.live_lets.add(candidate)
                        definition = scope.lets[candidate]
                        pending.append(t.Equality(definition.span, definition.right or node, None))
    return uses


def _is_shift(scope: Scope, node: t.Node) -> bool:
    if not isinstance(node, t.Applied):
        return isinstance(node, t.Indexed)
    match node:
        case t.Applied(head=t.Word(text=name), arguments=[t.Terms(items=[(1, t.Word(text="n")), _])]):
            return scope.unknowns.get(name) == ("n",)
    return False


def _is_free(scope: Scope, name: str) -> bool:
    return scope.role(name) in (None, "unknown")


def _shifted(scope: Scope, uses: _Uses, relations: int) -> set[str]:
    """A name that is only ever `a[n]` is an unknown if it has a relation, and a sequence if not."""
    shifts = [(flat(node.head.text), node.offset) for node in uses.nodes if isinstance(node, t.Indexed)]
    pairs = [node for node in uses.nodes if isinstance(node, t.Indexed) and node.second]
    if pairs:
        shifts = [(flat(node.head.text), node.offset or node.second[1]) for node in pairs if node.second]
    indexed = {name for name, _ in shifts if _is_free(scope, name)}
    moved = {name for name, offset in shifts if offset} & indexed
    return indexed if len(indexed) <= relations or not moved else moved


def _marked_name(scope: Scope, text: str, uses: _Uses) -> str | None:
    """The name that a word differentiates, if it does."""
    readings = () if scope.role(flat(text)) else derivatives(text, scope.variables or scope.alphabet)
    if not readings:
        return None
    if known := next((name for name, _ in readings if scope.varies(name)), None):
        return known
    longest, shortest = readings[0].name, readings[-1].name
    if not re.search("_[0-9]+[a-z]", flat(text)):
        return shortest
    # u_{2x} is u_xx, unless the block speaks of u_2 and not of u.
    if longest in uses.words and shortest not in uses.words:
        return longest
    return shortest if "{" in text else None


def _operand_names(scope: Scope, operand: t.Node, uses: _Uses) -> set[str]:
    parts = (node.head if isinstance(node, t.Indexed) else node for node in t.descend(operand))
    words = (node.text for node in parts if isinstance(node, t.Word))
    return {_marked_name(scope, text, uses) or flat(text) for text in words}


def _differentiated(scope: Scope, uses: _Uses) -> set[str]:
    found = {name for text in uses.words if (name := _marked_name(scope, text, uses))}
    bracketed = []
    for node in uses.nodes:
        if isinstance(node, t.Primed | t.Subscripted | t.Differentiated):
            operand = node.operand.head if isinstance(node.operand, t.Applied) else node.operand
            if isinstance(operand, t.Word):
                found |= _operand_names(scope, operand, uses)
            else:
                bracketed.append(operand)
    found = _unglued(scope, uses, {name for name in found if _is_free(scope, name)})
    # In (log(A))'' or (1/p)_t, the one name that can vary is an unknown.
    for operand in reversed(bracketed):
        names = _operand_names(scope, operand, uses) - {"I", "i"}
        if not any(name in found or scope.varies(name) for name in names):
            free = {name for name in names if _is_free(scope, name)}
            if signed := free & scope.signed if scope.notation != "deq" else None:
                found |= signed
                continue
            free = free - set(scope.alphabet) or free - {"x", "t"}
            if len(free) == 1:
                found = _unglued(scope, uses, found | free)
    return found


def _unglued(scope: Scope, uses: _Uses, marked: set[str]) -> set[str]:
    """Without the `uu` of `uu_x`, and with the `u` of `xu''`."""
    if len(marked) > 2 * limits.UNKNOWNS or scope.notation != "deq":
        return marked
    unknowns = set(scope.unknowns)
    coefficients = {"i", "I", "x", "z", "t", *scope.parameters, *scope.functions}
    for name in sorted(marked, key=lambda name: (len(name), name)):
        if len(name) == 1 or name in scope.declared:
            unknowns.add(name)
        elif not factorise(name, unknowns, coefficients, VARIABLES):
            last = name[-1]
            alone = (last in uses.words or name[0] in (last, "i")) and _is_free(scope, last)
            glued = alone and factorise(name, {*unknowns, last}, coefficients, VARIABLES)
            unknowns.add(last if glued else name)
    return unknowns


def _infer_pairs(scope: Scope, uses: _Uses) -> tuple[str, ...]:
    """Without `pairs`, the momentum of q1 is p1, and that of x is p_x or px."""
    inferred = not scope.pairs
    if inferred:
        names = set(scope.unknowns) or {flat(text) for text in uses.words if not scope.role(flat(text))}
        for momentum in sorted((name for name in names if name[0] == "p" and name not in GREEK), key=natural):
            suffix = momentum[1:]
            options = [name for name in ("q" + suffix, suffix.lstrip("_")) if name in names]
            if options:
                scope.pairs.append((options[0], momentum))
    for name in (*(q for q, _ in scope.pairs), *(p for _, p in scope.pairs)):
        scope.unknowns.setdefault(name, ())
    return tuple(f"({q}, {p})" for q, p in scope.pairs) if inferred else ()


def _infer_variables(scope: Scope, uses: _Uses) -> None:
    if not scope.variables and scope.discrete:
        pairs = (node for node in uses.nodes if isinstance(node, t.Indexed) and node.second)
        scope.variables = next(map(indices_of, pairs), ())
    if not scope.variables:
        scope.variables = letters.ordered(scope, _used_variables(scope, uses), uses.nodes)
    elif "x" not in scope.variables:
        scope.prime = scope.variables[0]
    scope.unknowns = dict.fromkeys(scope.unknowns, scope.variables)
    scope.functions = {name: variables or scope.variables for name, variables in scope.functions.items()}


def _used_variables(scope: Scope, uses: _Uses) -> set[str]:
    stated = {variable for variables in scope.functions.values() for variable in variables}
    if scope.discrete:
        return {next((node.index.text for node in uses.nodes if isinstance(node, t.Indexed)), "n")}
    if uses.hamiltonian:
        scope.prime = min(stated, default="t")
        return {scope.prime}
    found: set[str] = set()
    primed = False
    for node in uses.nodes:
        if isinstance(node, t.Primed):
            primed |= not (
                isinstance(node.operand, t.Word) and len(scope.functions.get(node.operand.text, ())) == 1
            )
        elif isinstance(node, t.Subscripted):
            found.update(differentiations(node.subscript.text, scope.alphabet))
        elif isinstance(node, t.Differentiated):
            for word, _ in node.variables:
                found.update(differentiations(word.text, scope.alphabet) or [flat(word.text)])
        elif isinstance(node, t.Applied):
            arguments = plain_arguments(node)
            named = name_in(node) in scope.unknowns
            if named and not any(map(scope.role, arguments)):
                stated.update(arguments)
    bare: set[str] = set()
    for text in uses.words:
        is_free = not scope.role(text) and scope.notation == "deq"
        glued = is_free and factorise(text, scope.unknowns, {"i", "I", "x", "z", "t"}, VARIABLES)
        for piece in glued or [text]:
            if not scope.role(piece):
                bare.add(piece)
                readings = derivatives(piece, scope.alphabet)
                found.update(next((by for name, by in readings if scope.varies(name)), ()))
    if primed or not (found or stated):
        scope.prime = _prime_variable(scope, stated, bare, bool(found))
        if not (found or stated or bare & {"x", "z", "t"} or scope.role("x")):
            scope.prime = letters.unusual_prime(scope, uses.nodes) or scope.prime
        found.add(scope.prime)
    return found | stated


def _prime_variable(scope: Scope, stated: set[str], bare: set[str], subscripts: bool) -> str:
    if scope.role("x") or (scope.lattice and not stated):
        return "t" if len(stated) != 1 else min(stated)
    if len(stated) == 1 and not subscripts:
        return min(stated)
    candidates = bare & {"x", "z", "t"}
    return candidates.pop() if len(candidates) == 1 else "x"


def _infer_functions(scope: Scope, uses: _Uses) -> None:
    """An undeclared `g(x)` is a function, not g times x; likewise `a[n]` and `a_n`."""
    for node in uses.nodes:
        name, variables = "", scope.variables
        if isinstance(node, t.Applied):
            head = node.head.operand if isinstance(node.head, t.Primed) else node.head
            if isinstance(head, t.Word) and (
                is_plausible_function(head.text) or scope.notation not in ("deq", "latex")
            ):
                name, variables = flat(head.text), plain_arguments(node)
        elif isinstance(node, t.Indexed):
            name, variables = flat(node.head.text), indices_of(node) if len(variables) == 2 else variables
        elif isinstance(node, t.Word) and scope.discrete and not scope.role(node.text):
            name, variables = scope.unindexed(node.text)
        free = name not in ("", "I", "i") and not scope.resolve(name) and not scope.factors(name)
        if free and variables and set(variables) <= set(scope.variables):
            scope.functions[name] = variables


def is_plausible_function(name: str) -> bool:
    """`g`, `f1` or `omega` may be an arbitrary function; `erf` or `Ai` is more likely a special one."""
    stem = name.partition("_")[0].rstrip("0123456789")
    stem = re.sub("(?<=.)(hat|tilde|bar)$", "", stem)
    return len(stem) == 1 or stem == "ell" or (stem in GREEK and stem != "Gamma")


def _pair_conjugates(scope: Scope, uses: _Uses, declared: list[str]) -> tuple[str, ...]:
    """Give each complex name its conjugate. Returns the unknowns that `|A|` or `conj` made complex."""
    implied: set[str] = set()
    nodes: list[t.Node] = [
        n for n in uses.nodes if isinstance(n, t.Builtin) and n.function in ("abs", "conj")
    ]
    opened: set[str] = set()
    for node in nodes:
        for word in t.descend(node):
            word = word.head if isinstance(word, t.Indexed) else word
            for piece in (scope.factors(word.text) or [word.text]) if isinstance(word, t.Word) else ():
                name = found.name if (found := scope.resolve(piece)) else piece
                if name in scope.lets and name not in opened:
                    opened.add(name)
                    nodes.append(scope.lets[name].right or word)
                elif name in scope.unknowns:
                    implied.add(name.removesuffix("bar") if name[:-3] in scope.unknowns else name)
    for name in declared:
        if not scope.role(name) or name in scope.lets:
            scope.parameters.add(name)
    scope.conjugates = {name: name + "bar" for name in sorted({*declared, *implied}, key=natural)}
    scope.parameters.update(bar for name, bar in scope.conjugates.items() if name in scope.parameters)
    scope.unknowns = _with_conjugates(scope.unknowns, scope.conjugates)
    scope.functions = _with_conjugates(scope.functions, scope.conjugates)
    return tuple(name for name in scope.conjugates if name not in declared)


def _with_conjugates(table: dict[str, tuple[str, ...]], bars: dict[str, str]) -> dict[str, tuple[str, ...]]:
    names = [name for name in table if name not in bars.values()]
    return {each: table[name] for name in names for each in (name, bars.get(name, name))}


def _check(scope: Scope, uses: _Uses) -> None:
    def place(name: str) -> Span:
        words = (word.span for text, word in uses.words.items() if text.partition("_")[0] == name)
        return scope.declared.get(name) or next(words, scope.top)

    for name, span in scope.on_lattice.items():
        last = (scope.factors(name) or [name])[-1]
        if scope.role(last) not in ("unknown", "abbreviation"):
            message = (
                f"{name} is not an unknown of the lattice: write a coefficient as a formula in the index."
            )
            raise InputError(span, message)
    if "I" in scope.unknowns:
        raise InputError(place("I"), "I is the imaginary unit: choose another name for this unknown.")
    if "I" in scope.variables:
        raise InputError(scope.top, "I is the imaginary unit: choose another name for this variable.")
    for variable in scope.variables:
        if scope.varies(variable) or variable in scope.parameters or variable in scope.conjugates:
            raise InputError(place(variable), f"{variable} is an independent variable, and nothing else.")
    for name, bar in scope.conjugates.items():
        if bar in scope.conjugates or (name not in scope.lets and scope.role(bar) != scope.role(name)):
            raise InputError(place(bar), f"{bar} is the conjugate of {name}, and nothing else.")
    for name in (*scope.unknowns, *scope.functions, *scope.parameters, *scope.lets):
        for base, _ in derivatives(name, scope.variables) if "_" in name else ():
            if base in scope.unknowns and name.startswith(base + "_") and name[len(base) + 1].isalpha():
                span = scope.lets[name].left.span if name in scope.lets else place(name)
                raise InputError(span, f"{name} is a derivative of {base}, and nothing else.")
    for name, variables in scope.functions.items():
        if extra := [variable for variable in variables if variable not in scope.variables]:
            raise InputError(place(name), f"{name} depends on {extra[0]}, but the unknowns do not.")
    if scope.discrete and len(set(scope.variables)) not in (1, 2):
        raise InputError(scope.top, "A difference equation has one index or two.")
    if len(set(scope.variables)) < len(scope.variables):
        raise InputError(scope.top, "The two indices must differ.")
    if uses.hamiltonian and len(scope.variables) != 1:
        raise InputError(scope.top, "A Hamiltonian system has one independent variable.")
