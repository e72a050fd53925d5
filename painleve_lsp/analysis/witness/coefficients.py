"""The coefficients of an ODE as analytic functions of its variable: enclosures and Taylor series."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from math import prod
from typing import Any, TypeAlias

from flint import acb, acb_poly, acb_series, ctx, fmpq, fmpq_poly

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.formula import trees
from painleve_lsp.model.expr import Call, Derivative, Expr, Imaginary, Name, Number, Power, Product, Sum
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import names
from painleve_lsp.results.witness import Obstacle

Ball: TypeAlias = Any  # flint.acb, or a series of them

_BITS = 128
_LONGEST_SERIES = 32


class NoContinuation(Exception):
    """The equation is beyond the witness."""

    def __init__(self, obstacle: Obstacle) -> None:
        super().__init__(obstacle)
        self.obstacle = obstacle


@contextmanager
def working_precision() -> Iterator[None]:
    """FLINT's precision and length of series are global, so they are set for the enclosed work only."""
    before = ctx.prec, ctx.cap
    ctx.prec, ctx.cap = _BITS, _LONGEST_SERIES
    try:
        yield
    finally:
        ctx.prec, ctx.cap = before


class Functions:
    """Evaluates formulas in x on their principal branches, at a ball or at a series.

    `values` has a polynomial in x for x itself, each parameter and each arbitrary function.
    A ball that meets a pole or a branch cut gives a value that is not finite.
    """

    def __init__(self, system: System, values: Mapping[str, fmpq_poly]) -> None:
        self.system = system
        self.values = values
        self._varying = {name for name, poly in values.items() if poly.degree() > 0}

    def formula(self, generator: Symbol) -> Expr:
        return trees.generator(generator)

    def varies(self, expr: Expr) -> bool:
        return bool(names(expr) & self._varying)

    def __call__(self, expr: Expr, x: Ball) -> Ball:
        match expr:
            case Number(value):
                return acb(fmpq(value.numerator, value.denominator))
            case Imaginary():
                return acb(0, 1)
            case Name(name) if name in self.values:
                return _horner(self.values[name].coeffs(), x)
            case Name("pi"):
                return acb.pi()
            case Derivative(Name(name), variables) if name in self.values:
                poly = self.values[name]
                for _ in variables:
                    poly = poly.derivative()
                return _horner(poly.coeffs(), x)
            case Sum(terms):
                return sum(self(term, x) for term in terms)
            case Product(factors):
                return prod(self(factor, x) for factor in factors)
            case Power(base, Number(value)) if value.denominator == 1:
                power = self(base, x) ** abs(value.numerator)
                return power if value > 0 else 1 / power
            case Power(base, exponent):
                return (self._logarithm(base)(self(base, x)) * self(exponent, x)).exp()
            case Call(function, (argument,)) if function in _ELEMENTARY:
                return _ELEMENTARY[function](self(argument, x), self._logarithm(argument))
        raise NoContinuation("function")

    def _logarithm(self, argument: Expr) -> Callable[[Ball], Ball]:
        """A constant may lie on the branch cut; a function of x must keep off it."""
        return lambda z: z.log(analytic=self.varies(argument)) if isinstance(z, acb) else z.log()


def _horner(coefficients: Sequence[Ball], x: Ball) -> Ball:
    total = acb(coefficients[-1] if coefficients else 0)
    for c in reversed(coefficients[:-1]):
        total = total * x + acb(c)
    return total


def _sqrt(z: Ball, log: Callable[[Ball], Ball]) -> Ball:
    return (log(z) / 2).exp()


def _asinh(z: Ball, log: Callable[[Ball], Ball]) -> Ball:
    return log(z + _sqrt(1 + z * z, log))


def _atanh(z: Ball, log: Callable[[Ball], Ball]) -> Ball:
    return (log(1 + z) - log(1 - z)) / 2


# The circular and hyperbolic functions are read as exponentials, so they do not occur here.
_ELEMENTARY: dict[str, Callable[[Ball, Callable[[Ball], Ball]], Ball]] = {
    "exp": lambda z, log: z.exp(),
    "log": lambda z, log: log(z),
    "sqrt": _sqrt,
    "asinh": _asinh,
    "atanh": _atanh,
    "acosh": lambda z, log: log(z + _sqrt(z + 1, log) * _sqrt(z - 1, log)),
    "asin": lambda z, log: _asinh(z * acb(0, 1), log) * acb(0, -1),
    "acos": lambda z, log: _asinh(z * acb(0, 1), log) * acb(0, 1) + acb.pi() / 2,
    "atan": lambda z, log: _atanh(z * acb(0, 1), log) * acb(0, -1),
}


class Coefficient:
    """A polynomial in x and in functions of x, kept as Σ p(x) f₁^k₁ f₂^k₂ ..."""

    def __init__(self, functions: Functions, polynomial: Element) -> None:
        self._functions = functions
        x = polynomial.field.ring.symbol(functions.system.variables[0])
        generators = [s for s in polynomial.symbols() if s is not x]
        self._formulas = [functions.formula(s) for s in generators]
        self._terms = [
            (powers, acb_poly([acb(c.num.leading_coefficient()) for c in p.coefficients(x)]))
            for powers, p in polynomial.terms(generators).items()
        ]
        self._transcendental = any(map(functions.varies, self._formulas))

    @cached_property
    def constant(self) -> bool:
        return not self._transcendental and all(p.degree() < 1 for _, p in self._terms)

    @property
    def cost(self) -> int:
        """That of its series, in products of two series."""
        return 1 + 4 * len(self._formulas) * len(self._terms) * self._transcendental

    @cached_property
    def _polynomial(self) -> acb_poly:
        values = [self._functions(formula, acb(0)) for formula in self._formulas]
        return sum((p * prod(map(pow, values, powers)) for powers, p in self._terms), acb_poly([]))

    def at(self, x: Ball) -> Ball:
        """A ball that holds the value at each point of the ball x, or the composition with the series x."""
        if not self._transcendental:
            return self._polynomial(x)
        values = [self._functions(formula, x) for formula in self._formulas]
        return sum(_horner(p.coeffs(), x) * prod(map(pow, values, powers)) for powers, p in self._terms)

    def series(self, x: Ball, length: int) -> list[Ball]:
        """The first Taylor coefficients at x, without those that vanish from some order on."""
        if self._transcendental:
            found = self.at(acb_series([x, 1], prec=length)).coeffs()
        else:
            found = self._polynomial(acb_poly([x, 1])).coeffs()
        return found[:length] or [acb(0)]
