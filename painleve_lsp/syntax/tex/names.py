"""The names of a LaTeX formula in the spelling of the language. Each letter is a name, as TeX sets it."""

from __future__ import annotations

import re
from collections.abc import Collection

from painleve_lsp.syntax.pieces import Piece, is_operator, leaves
from painleve_lsp.syntax.vocabulary import SUBSCRIPT_VARIABLES

_DERIVATIVE = re.compile(rf"(?:[0-9]*(?:{'|'.join(SUBSCRIPT_VARIABLES)}))+")
# What a capital I is called where it is not the imaginary unit, which has that name in the language.
CAPITAL_I = "I0"


class Names:
    """`known` are the names that directives declare, or that the block of a claim uses.

    `is_complex` says that the formulas hold an imaginary unit or a modulus, so that a bar conjugates.
    """

    def __init__(self, pieces: list[Piece], known: Collection[str] = ()) -> None:
        self.known = known
        by_length = sorted(known, key=lambda name: "_" in name)
        self._spellings = {re.sub(r"^([A-Za-z]+)([0-9])", r"\1_\2", name): name for name in by_length}
        self._spellings |= {name: name for name in known}
        self.plain: set[str] = set()
        self.barred: set[str] = set()
        printed = list(leaves(pieces))
        modulus = any(is_operator(piece, "|", r"\lvert") for piece in printed)
        conjugate = any(piece.text in ("bar", "*", "dagger") for piece in printed)
        capitals = [following for piece, following in zip(printed, [*printed[1:], None]) if piece.text == "I"]
        is_factor = all(
            piece and not is_operator(piece, "_", "'", "^", "=", "+", "-", "(") for piece in capitals
        )
        small = _has_unit(pieces)
        self.capital_is_unit = bool(capitals) and is_factor and not small and (modulus or conjugate)
        self.is_complex = modulus or small or self.capital_is_unit

    def spelling(self, name: str) -> str:
        """`x_1` is `x1` where the block has that name."""
        return self._spellings.get(name, name)

    def compose(self, stem: str, parts: list[str], barred: bool) -> str:
        """A bar comes after the subscripts that belong to the name, and before those that differentiate."""
        own = next(
            (k for k in range(len(parts), -1, -1) if "_".join([stem, *parts[:k]]) in self._spellings), None
        )
        if own is None or (own < len(parts) and parts[own].isdigit()):
            own = next((k for k, part in enumerate(parts) if _DERIVATIVE.fullmatch(part)), len(parts))
            split = re.fullmatch("([0-9])([a-z]+)", parts[own]) if own < len(parts) else None
            if split and (barred or split[1] in "01"):
                parts = [*parts[:own], *split.groups(), *parts[own + 1 :]]
                own += 1
        name = "_".join([stem, *parts[:own]])
        name = self._spellings.get(name, name)
        if name == "I" and (parts or not self.capital_is_unit):
            name = CAPITAL_I
        (self.barred if barred else self.plain).add(name)
        marks = (f"_{{{part}}}" if re.match("[0-9]+[a-zA-Z]", part) else f"_{part}" for part in parts[own:])
        return name + "bar" * barred + "".join(marks)


def _has_unit(pieces: list[Piece]) -> bool:
    """Whether an i stands outside the subscripts."""
    visible = (p for before, p in zip([None, *pieces], pieces) if not is_operator(before, "_"))
    return any(_has_unit(p.inside) if p.kind == "group" else p.text == "i" for p in visible)
