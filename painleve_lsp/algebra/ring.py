"""The table of symbols behind a computation, and the FLINT context that grows with it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import compress, count
from math import gcd, lcm, prod
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx

from painleve_lsp.algebra import limits, work

Poly: TypeAlias = Any  # flint.fmpq_mpoly

# The first slots hold algebraic generators, the newest first, so that in the lexicographic order
# the remainder by a minimal polynomial is a normal form.
ROOT_SLOTS = 12
# Enough for a small equation: moving a polynomial to a larger context costs as much as ten products.
_FIRST_SLOTS = 40


@dataclass(frozen=True, eq=False, slots=True)
class Application:
    """A built-in function, "*" or "^" of elements and meanings; or "I" of none. Its text is a key."""

    function: str
    arguments: tuple[Any, ...] = ()

    def __str__(self) -> str:
        if self.function == "^":
            return "(({})^({}))".format(*self.arguments)
        if self.function == "*":
            return "(({})*{})".format(*self.arguments)
        return f"{self.function}({', '.join(map(str, self.arguments))})" if self.arguments else self.function


@dataclass(eq=False, slots=True)
class Symbol:
    """A generator. A derivative of the function `base` lists its variables in `orders`.

    If it has a `meaning`, that is written for it, and `name` is only a key.
    """

    name: str
    slot: int
    base: str
    orders: tuple[str, ...] = ()
    depends: tuple[str, ...] = ()
    meaning: Meaning | None = None

    def __repr__(self) -> str:
        return self.name

    def __hash__(self) -> int:
        """Not by address, or the order of a set of symbols would differ from run to run."""
        return self.slot


Meaning: TypeAlias = str | Symbol | Application


@cache
def context(size: int) -> Any:
    return fmpq_mpoly_ctx.get(("v", size), "lex")


class Ring:
    """Symbols by name. One Ring serves a whole block; all its Fields share it."""

    def __init__(self, variables: Sequence[str], taken: Iterable[str] = ()) -> None:
        self.variables = tuple(variables)
        self.taken = {*taken, *variables}
        self.ctx = context(_FIRST_SLOTS)
        self.symbols: list[Symbol] = []
        self._named: dict[str, Symbol] = {}
        self._introduced: dict[str, str] = {}
        self.factored: dict[str, list[tuple[Poly, int]]] = {}

    def symbol(self, base: str, depends: Sequence[str] = (), orders: Iterable[str] = ()) -> Symbol:
        """The constant `base`, the function `base(depends)`, or its derivative by `orders`."""
        ordered = tuple(sorted(orders, key=self.variables.index)) if orders else ()
        name = _derivative_name(base, ordered) if ordered else base
        found = self._named.get(name)
        if found is None:
            slot = ROOT_SLOTS + len(self.symbols)
            if slot == self.ctx.nvars():
                self.ctx = context(slot + max(16, slot // 16 * 8))
            found = self._named[name] = Symbol(name, slot, base, ordered, tuple(depends))
            self.symbols.append(found)
        return found

    def applied(self, function: str, *arguments: Any) -> Symbol:
        """The symbol that is written as this function of these elements."""
        application = Application(function, arguments)
        symbol = self.symbol(str(application))
        symbol.meaning = application
        return symbol

    def fresh(self, wanted: str) -> str:
        """A name like `wanted` that is not the user's. The same wish always gets the same name."""
        if wanted not in self._introduced:
            name, n = wanted, 0
            while name in self.taken:
                n += 1
                name = f"{wanted}{'c' if wanted[-1].isdigit() else ''}{n}"
            self.taken.add(name)
            self._introduced[wanted] = name
        return self._introduced[wanted]

    def fit(self, poly: Poly) -> Poly:
        """The polynomial in the present context."""
        old = poly.context()
        if old is self.ctx:
            return poly
        return poly.project_to_context(self.ctx, mapping={i: i for i in slots(poly)})

    def factor(self, poly: Poly, used: Sequence[int]) -> list[tuple[Poly, int]]:
        """The non-constant irreducible factors over Q, primitive and with positive leading term.

        `used` are the polynomial's `slots`.
        """
        key = str(poly)
        if key not in self.factored:
            if work.is_limited():
                limits.FACTORED_TERMS.require(len(poly))
                limits.FACTORED_DIGITS.require(len(key))
            # FLINT factors ten times faster in a context without unused variables.
            work.spend(60 + len(key) * len(used) // 12)
            small = poly.project_to_context(
                context(len(used) or 1), mapping={s: i for i, s in enumerate(used)}
            )
            back = dict(enumerate(used))
            self.factored[key] = [
                (f.project_to_context(self.ctx, mapping=back), int(k)) for f, k in small.factor()[1]
            ]
        return [(self.fit(f), k) for f, k in self.factored[key]]


def is_number(poly: Poly) -> bool:
    """Several times faster than the polynomial's own `is_constant`."""
    return len(poly) < 2 and poly.total_degree() <= 0


def content(poly: Poly) -> Fraction:
    """The number that leaves a primitive polynomial with a positive first term."""
    coefficients = poly.coeffs()
    if len(coefficients) == 1:
        return Fraction(int(coefficients[0].p), int(coefficients[0].q))
    size = Fraction(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))
    return size if coefficients[0] > 0 else -size


def primitive(poly: Poly) -> Poly:
    size = content(poly)
    return poly if size == 1 else poly * fmpq(size.denominator, size.numerator)


def bulk(poly: Poly) -> int:
    """The number of terms, each counted once more for every 256 bits of a typical coefficient."""
    terms = len(poly)
    return terms if terms < 8 else terms * (1 + int(poly.coefficient(terms // 2).height_bits()) // 256)


def slots(poly: Poly) -> list[int]:
    """The positions of the generators that occur."""
    return list(compress(count(), poly.degrees())) if poly else []


def by_powers(poly: Poly, slot: int) -> list[Poly]:
    """The coefficients of the powers of one generator, from the constant term up."""
    generator, found = poly.context().gen(slot), []
    while poly:
        work.spend(3 + len(poly) // 4)
        poly, low = divmod(poly, generator)
        found.append(low)
    return found


def sparse_terms(poly: Poly) -> list[tuple[Any, list[tuple[int, int]]]]:
    """Each rational coefficient, with the slot and the exponent of each generator in its term."""
    used = slots(poly)
    return [(c, [(slot, int(powers[slot])) for slot in used if powers[slot]]) for powers, c in poly.terms()]


def evaluated(poly: Poly, number: Callable[[Any], Any], generator: Callable[[int], Any]) -> Any:
    """The polynomial in another arithmetic, given the value there of a rational and of each slot."""
    values = {slot: generator(slot) for slot in slots(poly)}
    terms = (
        prod((values[slot] ** k for slot, k in powers), start=number(c)) for c, powers in sparse_terms(poly)
    )
    return sum(terms, number(fmpq(0)))


def _derivative_name(base: str, orders: tuple[str, ...]) -> str:
    if all(len(v) == 1 for v in orders):
        return f"{base}_{''.join(orders)}"
    for variable in dict.fromkeys(orders):
        base = f"diff({base}, {variable}, {orders.count(variable)})"
    return base
