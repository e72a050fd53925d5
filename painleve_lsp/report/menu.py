"""The insertions of a block, sorted into kinds, with the likeliest first."""

from __future__ import annotations

from collections.abc import Iterable
from hashlib import blake2b

from painleve_lsp.report.actions import Action
from painleve_lsp.report.topic import Insertion

# What each kind is called, in the order in which they are offered.
NOUNS = {
    "where": ("condition for a claim", "conditions for claims"),
    "let": ("case that passes", "cases that pass"),
    "lax": ("Lax pair", "forms of the Lax pair"),
    "solution": ("solution", "solutions"),
    "subequation": ("subequation", "subequations"),
    "integral": ("first integral", "first integrals"),
    "transformation": ("transformation", "transformations"),
    "equation": ("new block", "new blocks"),
    "comment": ("comment", "comments"),
    "declaration": ("declaration", "declarations"),
}


def kind(insertion: Insertion) -> str:
    keywords = [word for line in insertion.lines for word in line.split()[:1] if not word.startswith("#")]
    return next((word for word in keywords if word in NOUNS), "declaration" if keywords else "comment")


def key(insertion: Insertion) -> str:
    """Names the insertion to a client. It holds no position, so it cannot come to mean another result."""
    return blake2b(("\n".join(insertion.lines) + "\n" * insertion.claim).encode(), digest_size=8).hexdigest()


def by_kind(actions: Iterable[Action]) -> dict[str, list[Action]]:
    groups: dict[str, list[Action]] = {name: [] for name in NOUNS}
    for action in actions:
        groups[kind(action.insertion)].append(action)
    return {name: group for name, group in groups.items() if group}


def chosen(actions: Iterable[Action], choice: str) -> list[Action]:
    """Those of a kind, the one with a key, or `all`."""
    ordered = (action for group in by_kind(actions).values() for action in group)
    return [a for a in ordered if choice in ("all", kind(a.insertion), key(a.insertion))]


def invitation(name: str, count: int) -> str:
    if name == "let":
        return f"Make it pass: choose among {count} cases…"
    return f"Insert one of {count} {NOUNS[name][1]}…"
