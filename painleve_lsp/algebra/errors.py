"""The three ways in which a computation ends without a value."""

from __future__ import annotations


class Undefined(ZeroDivisionError):
    """The value does not exist at this point: a denominator vanishes. That is a fact, not a gap."""


class GaveUp(Exception):
    """The value may exist, but needs more than a limit allows. A search that catches this records a gap."""


class BrokenInvariant(Exception):
    """A fault of the program. No search catches it, so it is reported as an internal error."""


class IncompatibleFields(BrokenInvariant):
    """Elements of two extensions met, neither of which contains the other."""
