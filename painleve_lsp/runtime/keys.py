"""The keys under which results are shared and cached. Layout and comments do not enter them."""

from __future__ import annotations

import os
from dataclasses import replace
from fractions import Fraction
from functools import cache
from hashlib import blake2b
from importlib.util import find_spec
from pathlib import Path

import msgspec

from painleve_lsp.model.system import System

_COMPUTING_PACKAGES = ("algebra", "analysis", "formula", "model", "results", "runtime", "syntax")
_COMPUTING_LIBRARIES = ("flint", "mpmath")


def _fraction(value: Fraction) -> str:
    return f"{value.numerator:x}/{value.denominator:x}"


# Every kind of expression has fields of other names, so the encoding tells them apart.
_encode = msgspec.json.Encoder(enc_hook=_fraction).encode


def digest(*parts: object) -> str:
    return blake2b(_encode(parts), digest_size=16).hexdigest()


def essence(system: System, budget: float | None = None) -> System:
    """The system without its claims, and of the budget only the whole minutes that scale the limits."""
    minutes = replace(system.options, budget=budget).patience
    options = replace(system.options, budget=60.0 * minutes if minutes > 1 else None)
    return replace(system, claims=(), options=options)


@cache
def code_version() -> str:
    """Changes with the source of the analysis, and when a library that it uses is installed anew."""
    version = blake2b(digest_size=16)
    root = Path(__file__).parent.parent
    for package in _COMPUTING_PACKAGES:
        for path in sorted((root / package).rglob("*.py")):
            version.update(path.read_bytes())
    for library in _COMPUTING_LIBRARIES:
        if (spec := find_spec(library)) and spec.origin:
            version.update(f"{os.stat(spec.origin).st_mtime_ns}".encode())
    return version.hexdigest()
