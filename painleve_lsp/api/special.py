"""The elliptic functions of the language, which SymPy lacks."""

from __future__ import annotations

from typing import Any

import mpmath
import sympy
from sympy.core.function import ArgumentIndexError

from painleve_lsp.analysis.numerical import SPECIAL


class _Elliptic(sympy.Function):  # type: ignore[misc]
    """A function that can be differentiated by its first argument, and evaluated numerically."""

    def fdiff(self, argindex: int = 1) -> Any:
        if argindex != 1:
            raise ArgumentIndexError(self, argindex)
        return self._slope(*self.args)

    def _eval_evalf(self, prec: int) -> Any:
        if not all(argument.is_number for argument in self.args):
            return None
        with mpmath.workprec(prec + 20):
            numbers = (argument._to_mpmath(prec + 20, allow_ints=False) for argument in self.args)
            return sympy.Expr._from_mpmath(mpmath.chop(SPECIAL[type(self).__name__](*numbers)), prec)


class wp(_Elliptic):
    """Weierstrass's function ℘(z; g2, g3)."""

    nargs = 3

    def _slope(self, z: Any, g2: Any, g3: Any) -> Any:
        return wpp(z, g2, g3)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _written(r"\wp", self, printer, exp)


class wpp(_Elliptic):
    """The derivative of Weierstrass's function."""

    nargs = 3

    def _slope(self, z: Any, g2: Any, g3: Any) -> Any:
        return 6 * wp(z, g2, g3) ** 2 - g2 / 2

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _written(r"{\wp'}", self, printer, exp)


class zeta(_Elliptic):
    """Weierstrass's function ζ(z; g2, g3), with ζ' = -℘."""

    nargs = 3

    def _slope(self, z: Any, g2: Any, g3: Any) -> Any:
        return -wp(z, g2, g3)


class sigma(_Elliptic):
    """Weierstrass's function σ(z; g2, g3), with σ' = ζσ."""

    nargs = 3

    def _slope(self, z: Any, g2: Any, g3: Any) -> Any:
        return zeta(z, g2, g3) * sigma(z, g2, g3)


class sn(_Elliptic):
    """Jacobi's sn(z | m), with the parameter m = k²."""

    nargs = 2

    def _slope(self, z: Any, m: Any) -> Any:
        return cn(z, m) * dn(z, m)


class cn(_Elliptic):
    nargs = 2

    def _slope(self, z: Any, m: Any) -> Any:
        return -sn(z, m) * dn(z, m)


class dn(_Elliptic):
    nargs = 2

    def _slope(self, z: Any, m: Any) -> Any:
        return -m * sn(z, m) * cn(z, m)


def _written(sign: str, call: Any, printer: Any, exp: str | None) -> str:
    power = f"^{{{exp}}}" if exp else ""
    return rf"{sign}{power}\left({', '.join(map(printer._print, call.args))}\right)"


ELLIPTIC = {function.__name__: function for function in (wp, wpp, zeta, sigma, sn, cn, dn)}
ELLIPTIC["ellipk"] = sympy.elliptic_k
