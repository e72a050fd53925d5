"""Chooses the unknowns where the differentiated names are more, or fewer, than the relations."""

from __future__ import annotations

import re
from collections import Counter

from painleve_lsp.model.idioms import is_derivative, stem
from painleve_lsp.model.scope import Scope, defined_word
from painleve_lsp.model.spelling import flat
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError, excerpt, shorten, warning
from painleve_lsp.syntax.vocabulary import PI, SUBSCRIPT_VARIABLES, VARIABLES

_LABELLED = re.compile("(?:[DLKNcdk]|alpha|beta|gamma|kappa|lambda|mu|nu|sigma|omega)_[xyzt]")
_USUAL_UNKNOWNS = ("u", "v", "w", "y", "x", "z", "psi")


def plain_arguments(node: t.Applied) -> tuple[str, ...]:
    """The arguments, if they are distinct names."""
    names = tuple(flat(argument.text) for argument in node.arguments if isinstance(argument, t.Word))
    return names if len(set(names)) == len(node.arguments) else ()


def balanced(scope: Scope, found: set[str], relations: list[t.Equality], nodes: list[t.Node]) -> set[str]:
    """As many unknowns as relations, where the text shows which. A name left out is entered as a function."""
    surplus = len(found | set(scope.unknowns)) - len(relations)
    if surplus == 0 or (not found and len(relations) < 2):
        return found
    applied = [node for node in nodes if isinstance(node, t.Applied) and plain_arguments(node)]
    signatures = {stem(node): plain_arguments(node) for node in applied}
    if surplus < 0:
        return found | _undifferentiated(scope, found, relations, signatures, -surplus)
    if labelled := _labelled_constants(found, nodes, surplus):
        for word in labelled:
            message = f"{flat(word.text)} is read as a constant, not as a derivative."
            scope.notices.append(
                warning(word.span, message, scope.function_declaration(stem(word), (word.text[-1],)))
            )
            scope.parameters.add(flat(word.text))
        return found - set(map(stem, labelled))
    for node in applied:
        if stem(node) in found and found & set(plain_arguments(node)):
            shown = shorten(excerpt(scope.lines, node.span))
            raise InputError(node.span, f"An arbitrary function of an unknown is not supported: {shown}.")
    bare = Counter(stem(node) for node in nodes if isinstance(node, t.Word)) - Counter(map(stem, applied))

    def standing(name: str) -> tuple[bool, int, bool]:
        is_bare = name in bare or name not in signatures
        return (
            is_bare,
            0 if is_bare else len(signatures[name]),
            is_bare or name.rstrip("_0123456789f") in _USUAL_UNKNOWNS,
        )

    ranked = sorted(found, key=standing)
    if surplus >= len(ranked) or standing(ranked[surplus - 1]) == standing(ranked[surplus]):
        return found
    stated = {word.text for node in nodes if isinstance(node, t.Differentiated) for word, _ in node.variables}
    for name in ranked[:surplus]:
        if scope.notation in ("deq", "latex") and not set(signatures[name]) <= {
            *stated,
            *SUBSCRIPT_VARIABLES,
        }:
            return found
    scope.functions |= {name: signatures[name] for name in ranked[:surplus]}
    return set(ranked[surplus:])


def _labelled_constants(found: set[str], nodes: list[t.Node], surplus: int) -> list[t.Word]:
    """The D_x and k_y of a block that has as many such letters as it has unknowns too many."""
    words = {node.text: node for node in reversed(nodes) if isinstance(node, t.Word)}
    labelled = {text for text in words if _LABELLED.fullmatch(text)}
    others = {stem(word) for text, word in words.items() if text not in labelled}
    chosen = [words[text] for text in sorted(labelled) if stem(words[text]) in found - others]
    return chosen if len(set(map(stem, chosen))) == surplus < len(found) else []


def differentiated_names(relation: t.Equality) -> set[str]:
    """All the names under a derivative, constants included."""
    parts = t.descend(*filter(is_derivative, t.descend(relation.left, relation.right)))
    return {stem(part) for part in parts if isinstance(part, t.Word)}


def _undifferentiated(
    scope: Scope,
    found: set[str],
    relations: list[t.Equality],
    signatures: dict[str, tuple[str, ...]],
    missing: int,
) -> set[str]:
    """Those with the arguments of the unknowns, or in a constraint, or in a differentiated bracket."""

    def is_free(name: str) -> bool:
        return name not in found and not scope.role(name) and name not in ("", "I", "i", PI)

    own = {signatures[name] for name in found if name in signatures}
    variables = {*(name for names in own for name in names)} or set(VARIABLES[::3])
    signed = {name for name, arguments in signatures.items() if arguments in own and is_free(name)}
    defined: set[str] = set()
    constrained: set[str] = set()
    coupled: set[str] = set()
    bracketed: set[str] = set()
    for relation in relations:
        nodes = list(t.descend(relation.left, relation.right))
        names = {stem(node) for node in nodes if isinstance(node, t.Word)}
        bracketed |= differentiated_names(relation)
        if names & found and (word := defined_word(relation.left)):
            defined.add(stem(word))
        if names & found and not any(map(is_derivative, nodes)):
            constrained |= names
        else:
            coupled |= names
    choices = (
        set(filter(is_free, names)) - variables
        for names in (signed, defined, constrained & coupled, bracketed)
    )
    return next((names for names in choices if len(names) == missing), set())
