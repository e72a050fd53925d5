"""The outcome of checking a claim."""

from msgspec import Struct


class ClaimResult(Struct, frozen=True):
    """One for each of `System.claims`, in order. `holds` is None when undecided."""

    holds: bool | None
    residual: str | None = None
