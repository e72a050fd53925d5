"""The ways in which one written word can be a name, a derivative, or a product."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cache, lru_cache
from typing import NamedTuple

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.vocabulary import GREEK


class Derived(NamedTuple):
    """A name, and one variable for each differentiation."""

    name: str
    variables: tuple[str, ...]


def flat(text: str) -> str:
    """`u_{1,x}` as `u_1_x`."""
    return re.sub("[_,]+", "_", re.sub("[{}]", "", text)).rstrip("_") if "{" in text else text


@lru_cache(maxsize=256)
def _step(variables: tuple[str, ...]) -> re.Pattern[str]:
    longest_first = sorted(variables, key=len, reverse=True)
    return re.compile(rf"([2-9]|[1-9][0-9]{{1,8}})?({'|'.join(longest_first) or '(?!)'})")


@lru_cache(maxsize=4096)
def differentiations(subscript: str, variables: tuple[str, ...]) -> tuple[str, ...]:
    """`xxt` or `2xt` as (x, x, t); empty if the subscript is not made of the variables."""
    found: list[str] = []
    for part in flat("{" + subscript).lstrip("_").split("_"):
        if all(len(variable) == 1 for variable in variables) and set(part) <= set(variables):
            found += part  # the usual case, which spares compiling a pattern
            continue
        position = 0
        while position < len(part):
            match = _step(variables).match(part, position)
            if match is None:
                return ()
            found += [match[2]] * min(int(match[1] or 1), limits.ORDER + 1)
            position = match.end()
    return tuple(found)


@lru_cache(maxsize=4096)
def derivatives(text: str, variables: tuple[str, ...]) -> tuple[Derived, ...]:
    """Each reading of a word as a derivative, longest name first: `u_2x` is (u_2)_x or u_xx."""
    readings: list[Derived] = []
    name = flat(text)
    outer: tuple[str, ...] = ()
    while "_" in name:
        name, _, subscript = name.rpartition("_")
        letters = subscript.lstrip("0123456789")
        if letters != subscript and (found := differentiations(letters, variables)):
            readings.append(Derived(f"{name}_{subscript.removesuffix(letters)}", found + outer))
        if not (found := differentiations(subscript, variables)):
            break
        outer = found + outer
        readings.append(Derived(name, outer))
    return tuple(readings)


def factorise(
    text: str, unknowns: Collection[str], coefficients: Collection[str], variables: tuple[str, ...]
) -> list[str] | None:
    """`uu_x` as [u, u_x] and `xu` as [x, u]: coefficients, then unknowns or their derivatives."""
    if text.partition("_")[0] in GREEK or len(text) > 24 or not text.startswith((*unknowns, *coefficients)):
        return None

    def is_unknown(piece: str) -> bool:
        return piece in unknowns or any(name in unknowns for name, _ in derivatives(piece, variables))

    @cache
    def rest(start: int, leading: bool) -> list[str] | None:
        for stop in range(len(text) - (start == 0), start, -1):
            piece = text[start:stop]
            if stop == len(text):
                if is_unknown(piece):
                    return [piece]
            elif (is_unknown(piece) and (tail := rest(stop, False))) or (
                leading and piece in coefficients and (tail := rest(stop, True))
            ):
                return [piece, *tail]
        return None

    return rest(0, True)
