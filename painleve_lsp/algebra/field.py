"""Differential fields: fractions of sparse polynomials, over a tower of algebraic extensions.

An Element is num/den, with `num` reduced modulo the minimal polynomials and `den` monic, coprime to
it and free of algebraic generators. That form is unique, so zero is decided exactly.
A Field is immutable; extending it gives a child, and arithmetic lands in the deeper of two Fields.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import compress, count
from math import comb, prod
from typing import Any, TypeAlias

from flint import fmpq

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp, IncompatibleFields, Undefined
from painleve_lsp.algebra.ring import (
    ROOT_SLOTS,
    Meaning,
    Poly,
    Ring,
    Symbol,
    bulk,
    by_powers,
    content,
    context,
    is_number,
    primitive,
    slots,
)
from painleve_lsp.algebra.work import spend

Scalar: TypeAlias = "Element | int | Fraction"

_FEW_TERMS = 6
_SMALL_CHANGE = 200  # units of work that are charged together
_SLOT = re.compile(r"v(\d+)")  # as FLINT writes a generator


@dataclass(frozen=True, eq=False, slots=True)
class Root:
    """An algebraic generator: a zero of `minimal`, which is monic, irreducible and has no denominator.

    It stands for all its conjugates at once, unless it is a radical, and the direction of `value`
    singles one out (as for I).
    """

    symbol: Symbol
    minimal: Poly
    degree: int
    value: complex | None


class Field:
    def __init__(self, ring: Ring, parent: Field | None = None) -> None:
        self.ring = ring
        self.parent = parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.roots: tuple[Root, ...] = parent.roots if parent else ()
        self.rules: Mapping[Symbol, Element] = parent.rules if parent else {}
        self.chains: Mapping[Symbol, tuple[Element, Element]] = parent.chains if parent else {}
        self._derivations: dict[str, Derivation] = {}
        self._moduli: tuple[Any, list[Poly]] = (None, [])

    def __call__(self, value: Scalar | Symbol) -> Element:
        """A number, a symbol, or an element of a related Field, as an element of this one."""
        if type(value) is int:
            return Element(self, self.ring.ctx.constant(value))
        if isinstance(value, Element):
            if value.field is self:
                return value
            if value.field.roots is not self.roots or value.field.ring is not self.ring:
                self.admit(value)
            return Element(self, value.num, value.den)
        if isinstance(value, Symbol):
            return _Generator(self, value)
        return Element(self, self.ring.ctx.constant(_number(value)))

    def admit(self, value: Element) -> None:
        """Raise IncompatibleFields if the element holds a generator that this Field lacks.

        Sibling extensions keep their generators in the same slot, so √2 would pass for √3:

        >>> K = Field(Ring(["x"]))
        >>> L, M = (K.adjoin([K(-n), K(0), K(1)], f"r{n}") for n in (2, 3))
        >>> L(L.roots[0].symbol) == M(M.roots[0].symbol)
        Traceback (most recent call last):
        painleve_lsp.algebra.errors.IncompatibleFields: r3 is not in the field of r2
        """
        theirs = value.field.roots
        if value.field.ring is not self.ring and value.rational() is None:
            raise IncompatibleFields(f"{value} has the symbols of another ring")
        if not theirs or (len(theirs) <= len(self.roots) and self.roots[len(theirs) - 1] is theirs[-1]):
            return
        for position, root in enumerate(theirs):
            if value.degree(root.symbol) and not self._has(position, root, value.field):
                ours = ", ".join(r.symbol.name for r in self.roots) or "the rationals"
                raise IncompatibleFields(f"{root.symbol} is not in the field of {ours}")

    def _has(self, position: int, root: Root, other: Field) -> bool:
        """Whether the generator of the other Field is this one's, if perhaps adjoined a second time."""
        if position >= len(self.roots):
            return False
        own, fit = self.roots[position], self.ring.fit
        if own is root:
            return True
        if own.symbol.name != root.symbol.name or fit(own.minimal) != fit(root.minimal):
            return False
        degrees = root.minimal.degrees()
        below = enumerate(other.roots[:position])
        return all(self._has(k, lower, other) for k, lower in below if degrees[lower.symbol.slot])

    def symbol(self, name: str, depends: Sequence[str] = ()) -> Element:
        """An independent variable, a constant, or an arbitrary function of the variables `depends`."""
        return self._ruled(self.ring.symbol(name, depends))

    def applied(self, function: str, *arguments: Element) -> Element:
        """A symbol that is written as this function of the arguments, and has none of its properties."""
        return self(self.ring.applied(function, *arguments))

    def at(self, slot: int) -> Symbol:
        if slot >= ROOT_SLOTS:
            return self.ring.symbols[slot - ROOT_SLOTS]
        return self.roots[ROOT_SLOTS - 1 - slot].symbol

    def roots_over(self, base: Field) -> tuple[Root, ...]:
        """The algebraic generators that were adjoined after those of `base`."""
        return self.roots[len(base.roots) :]

    def minimal(self, root: Root) -> list[Element]:
        """The coefficients of the generator's minimal polynomial, from the constant term up."""
        return Element(self, root.minimal).coefficients(root.symbol)

    def adjoin(self, monic: Sequence[Element], name: Meaning, value: complex | None = None) -> Field:
        """Add a root of an irreducible polynomial, given from the constant term up, without denominators."""
        if len(self.roots) == ROOT_SLOTS:
            raise GaveUp(f"more than {ROOT_SLOTS} nested algebraic numbers")
        if work.is_limited():  # factoring over a large extension is one long call to FLINT
            limits.EXTENSION_DEGREE.require((len(monic) - 1) * prod(root.degree**0.5 for root in self.roots))
        symbol = Symbol(str(name), ROOT_SLOTS - 1 - len(self.roots), "", meaning=name)
        generator = self.ring.ctx.gen(symbol.slot)
        minimal = sum(self.ring.fit(c.num) * generator**k for k, c in enumerate(monic))
        child = type(self)(self.ring, self)
        child.roots = (*self.roots, Root(symbol, minimal, len(monic) - 1, value))
        return child

    def with_rules(self, rules: Mapping[Symbol, Element]) -> Field:
        """Impose differential equations `symbol = value`, and with them all their derivatives."""
        child = type(self)(self.ring, self)
        child.rules = {**self.rules, **rules}
        return child

    def with_chain(self, symbol: Symbol, slope: Element, argument: Element) -> Field:
        """Make the symbol a function of `argument` with derivative `slope`, as exp, log and wp are."""
        child = type(self)(self.ring, self)
        child.chains = {**self.chains, symbol: (slope, argument)}
        return child

    def rewritten(self, value: Element) -> Element:
        """The element with the rules applied."""
        table = {s: r for s in value.symbols() if (r := self._rule(s)) is not None}
        return self.rewritten(value.subs(table)) if table else self(value)

    def derivation(self, variable: str) -> Derivation:
        """The total derivative by an independent variable."""

        def of(symbol: Symbol) -> Element | None:
            if symbol.name == variable:
                return self(1)
            if variable not in symbol.depends:
                return None
            return self._ruled(self.ring.symbol(symbol.base, symbol.depends, (*symbol.orders, variable)))

        if variable not in self._derivations:
            self._derivations[variable] = Derivation(self, of)
        return self._derivations[variable]

    def _ruled(self, symbol: Symbol) -> Element:
        return self.rewritten(self(symbol)) if self.rules else self(symbol)

    def _rule(self, symbol: Symbol) -> Element | None:
        if symbol in self.rules:
            return self(self.rules[symbol])
        for head, value in self.rules.items():
            more = [(v, symbol.orders.count(v) - head.orders.count(v)) for v in head.depends]
            if head.base == symbol.base and all(count >= 0 for _, count in more):
                return self.rewritten(value).diff(*(v for v, count in more for _ in range(count)))
        return None

    def reduced(self, poly: Poly) -> Poly:
        ctx = poly.context()
        if self._moduli[0] is not ctx:
            poly = self.ring.fit(poly)
            self._moduli = (self.ring.ctx, [self.ring.fit(r.minimal) for r in reversed(self.roots)])
        for modulus in self._moduli[1]:
            spend(2 + len(poly) * len(modulus) // 16)
            poly %= modulus
        return poly

    def fraction(self, num: Poly, den: Poly | None = None) -> Element:
        """num/den in normal form. `den` holds no algebraic generator."""
        if self.roots:
            num = self.reduced(num)
        if den is None or not num:
            return Element(self, num)
        if num.context() is not den.context():
            num, den = self.ring.fit(num), self.ring.fit(den)
        spend(12 + bulk(num) * min(len(den), 8) // 2 + bulk(den))
        common = num.gcd(den) * den.leading_coefficient()
        if not common.is_one():
            num, den = num / common, den / common
        return Element(self, num, None if den.is_one() else den)

    def dot(self, pairs: Iterable[tuple[Element, Element]]) -> Element:
        """The sum of products, with one reduction for each distinct denominator."""
        whole, ring, roots, units = None, self.ring, self.roots, 0
        parts: list[list[Poly]] = []
        for a, b in list(pairs):
            if a.field.roots is not roots or b.field.roots is not roots:
                self.admit(a)
                self.admit(b)
            if a.ctx is not ring.ctx or b.ctx is not a.ctx:
                a.refit()
                b.refit()
            units += 6 + len(a.num) * len(b.num) // 8
            if units > _SMALL_CHANGE:
                spend(units)
                units = 0
            num = a.num * b.num
            if a.den is None and b.den is None:
                whole = num if whole is None else whole + num
                continue
            den = a.den if b.den is None else b.den if a.den is None else a.den * b.den
            for part in parts:
                if part[1] == den:
                    part[0] += num
                    break
            else:
                parts.append([num, den])
        spend(units)
        if not parts:
            return self(0) if whole is None else Element(self, self.reduced(whole) if roots else whole)
        num, den = parts.pop()
        for other, under in parts:
            spend(20 + (len(num) * len(under) + len(other) * len(den)) // 8)
            common = den.gcd(under)
            missing = under / common
            num, den = num * missing + other * (den / common), den * missing
        return self.fraction(num if whole is None else num + whole * den, den)


class Element:
    __slots__ = ("_degrees", "_factors", "_hash", "_symbols", "ctx", "den", "field", "num")
    # Set on first use:
    _degrees: dict[int, int]
    _symbols: list[Symbol]
    _hash: int
    _factors: list[tuple[Element, int]]

    def __init__(self, field: Field, num: Poly, den: Poly | None = None) -> None:
        self.field = field
        self.num = num
        self.den = den
        self.ctx = num.context()

    def refit(self) -> None:
        """Follow the Ring into its present context. The value does not change."""
        ring = self.field.ring
        if self.ctx is not ring.ctx:
            self.num, self.ctx = ring.fit(self.num), ring.ctx
            self.den = None if self.den is None else ring.fit(self.den)

    def _meet(self, other: Element) -> Field:
        """The Field in which the two are added, multiplied or compared."""
        if other.ctx is not self.ctx:
            self.refit()
            other.refit()
        if other.field is self.field:
            return self.field
        upper, lower = (self, other) if self.field.depth >= other.field.depth else (other, self)
        if upper.field.roots is not lower.field.roots or upper.field.ring is not lower.field.ring:
            upper.field.admit(lower)
        return upper.field

    def __bool__(self) -> bool:
        return bool(self.num)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Element):
            self._meet(other)
            return bool(self.num == other.num and self.den == other.den)
        return isinstance(other, int | Fraction) and self.rational() == other

    def __hash__(self) -> int:
        if not hasattr(self, "_hash"):
            self._hash = hash((str(self.num), str(self.den)))
        return self._hash

    def __repr__(self) -> str:
        """For keys, doctests and messages of errors. Results are written by the package `formula`."""
        if not self.num:
            return "0"
        below = self.ctx.constant(1) if self.den is None else primitive(self.den)
        above = self.num * below.leading_coefficient()
        whole = content(above).denominator
        top, bottom = (
            _SLOT.sub(lambda m: self.field.at(int(m[1])).name, str(p * whole)) for p in (above, below)
        )
        if whole == 1 and self.den is None:
            return top
        is_tight = len(below) == 1 and (self.den is None or (whole == 1 and len(slots(below)) == 1))
        return (top if len(above) == 1 else f"({top})") + "/" + (bottom if is_tight else f"({bottom})")

    def __neg__(self) -> Element:
        return Element(self.field, -self.num, self.den)

    def __add__(self, other: Scalar) -> Element:
        if not isinstance(other, Element):
            number = _number(other)
            return Element(
                self.field, self.num + (number if self.den is None else self.den * number), self.den
            )
        field = self._meet(other)
        spend(4 + (len(self.num) + len(other.num)) // 8)
        if self.den is None:
            if other.den is None:
                return Element(field, self.num + other.num)
            return Element(field, self.num * other.den + other.num, other.den)
        if other.den is None:
            return Element(field, self.num + other.num * self.den, self.den)
        return _sum_of_fractions(field, self, other)

    __radd__ = __add__

    def __sub__(self, other: Scalar) -> Element:
        if isinstance(other, Element) and self.den is None and other.den is None:
            field = self._meet(other)
            spend(4 + (len(self.num) + len(other.num)) // 8)
            return Element(field, self.num - other.num)
        return self + -other

    def __rsub__(self, other: Scalar) -> Element:
        return -self + other

    def __mul__(self, other: Scalar) -> Element:
        if not isinstance(other, Element):
            number = other if type(other) is int else _number(other)
            return Element(self.field, self.num * number, self.den if other else None)
        field = self._meet(other)
        spend(8 + len(self.num) * len(other.num) // 8)
        if self.den is None and other.den is None:
            num = self.num * other.num
            return Element(field, field.reduced(num) if field.roots else num)
        return _product_of_fractions(field, self, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Scalar) -> Element:
        if not other:
            raise Undefined
        if not isinstance(other, Element):
            return Element(self.field, self.num / _number(other), self.den)
        if other.field is self.field and other.den is None and is_number(other.num):
            return Element(self.field, self.num / other.num.leading_coefficient(), self.den)
        return self * other.inverse()

    def __rtruediv__(self, other: Scalar) -> Element:
        return self.inverse() * other

    def __pow__(self, power: int) -> Element:
        if power < 0:
            return self.inverse() ** -power
        spend(8 + _terms_of_power(self.num, power))
        return self.field.fraction(self.num**power, None if self.den is None else self.den**power)

    def inverse(self) -> Element:
        """1/self. Multiplying by the conjugates of the numerator frees it of algebraic generators."""
        if not self.num:
            raise Undefined
        if self.den is None and is_number(self.num):
            return Element(self.field, self.ctx.constant(1 / self.num.leading_coefficient()))
        if all(slot >= ROOT_SLOTS for slot in self.degrees()):
            scale = 1 / self.num.leading_coefficient()
            above = self.ctx.constant(scale) if self.den is None else self.den * scale
            return Element(self.field, above, self.num * scale if self.degrees() else None)
        rest, cofactor = self.numerator(), self.denominator()
        for root in reversed(self.field.roots):
            if rest.degree(root.symbol):
                adjugate = _adjugate(rest, root)
                rest, cofactor = rest * adjugate, cofactor * adjugate
        return self.field.fraction(cofactor.num, rest.num)

    def numerator(self) -> Element:
        return self if self.den is None else Element(self.field, self.num)

    def denominator(self) -> Element:
        return self.field(1) if self.den is None else Element(self.field, self.den)

    def rational(self) -> Fraction | None:
        """The value, if it is a rational number."""
        if self.den is not None or not is_number(self.num):
            return None
        number = self.num.leading_coefficient()
        return _fraction(int(number.p), int(number.q))

    def size(self) -> int:
        """The number of terms, above and below."""
        return len(self.num) + (0 if self.den is None else len(self.den))

    def symbols(self) -> list[Symbol]:
        """The generators that occur, algebraic ones included."""
        if not hasattr(self, "_symbols"):
            used = self.degrees() if self.den is None else sorted({*self.degrees(), *slots(self.den)})
            self._symbols = [self.field.at(slot) for slot in used]
        return self._symbols.copy()

    def degrees(self) -> Mapping[int, int]:
        """The degree of the numerator in each slot that it holds, in their order."""
        if not hasattr(self, "_degrees"):
            spend(10 + len(self.num) // 8)
            every = self.num.degrees() if self.num else ()
            self._degrees = {slot: int(every[slot]) for slot in compress(count(), every)}
        return self._degrees

    def degree(self, symbol: Symbol) -> int:
        """The degree of the numerator in the symbol; 0 for zero."""
        return self.degrees().get(symbol.slot, 0)

    def coefficients(self, symbol: Symbol) -> list[Element]:
        """From the constant term up. The denominator must not hold the symbol."""
        self.refit()
        if hasattr(self, "_degrees") and symbol.slot not in self._degrees:
            return [self] if self.num else []
        parts = by_powers(self.num, symbol.slot)
        if len(parts) == 1:
            return [self]
        if self.den is None:
            return [Element(self.field, part) for part in parts]
        return [self.field.fraction(part, self.den) for part in parts]

    def terms(self, symbols: Sequence[Symbol]) -> dict[tuple[int, ...], Element]:
        """The nonzero coefficients by exponents of the symbols, none of which is in the denominator."""
        found: dict[tuple[int, ...], Element] = {(): self} if self else {}
        present = self.symbols() if len(symbols) > 2 else symbols
        if self.den is None and 2 < len(symbols) == len({*symbols, *present}):
            return self._numerical_terms(symbols)
        for symbol in symbols:
            absent = symbol not in present
            found = {
                (*powers, k): c
                for powers, part in found.items()
                for k, c in enumerate([part] if absent or is_number(part.num) else part.coefficients(symbol))
                if c
            }
        return found

    def _numerical_terms(self, symbols: Sequence[Symbol]) -> dict[tuple[int, ...], Element]:
        self.refit()
        spend(len(self.num) * (8 + len(symbols)))
        poly, positions = self.num, [symbol.slot for symbol in symbols]
        if len(poly) > _FEW_TERMS:  # reading a term costs a step for each slot of its context
            poly = poly.project_to_context(
                context(len(symbols)), mapping={s: k for k, s in enumerate(positions)}
            )
            positions = list(range(len(symbols)))
        terms = sorted((tuple([int(m[slot]) for slot in positions]), c) for m, c in poly.terms())
        return {powers: Element(self.field, self.ctx.constant(c)) for powers, c in terms}

    def subs(self, values: Mapping[Symbol, Scalar]) -> Element:
        """Substitute all the values at once. The arguments of exp, log and radicals are not entered."""
        if self.den is not None:
            return self.numerator().subs(values) / self.denominator().subs(values)
        table = [(s, values[s]) for s in self.symbols() if s in values]
        return _substituted(self, table) if table else self

    def partial(self, symbol: Symbol) -> Element:
        """The partial derivative, all other generators being held fixed."""
        self.refit()
        slope = self.num.derivative(symbol.slot)
        if self.den is None:
            return Element(self.field, slope)
        return self.field.fraction(
            slope * self.den - self.num * self.den.derivative(symbol.slot), self.den**2
        )

    def diff(self, *variables: str) -> Element:
        """The total derivative, under the rules of the element's Field."""
        value = self
        for variable in variables:
            value = self.field.derivation(variable)(value)
        return value

    def factors(self) -> list[tuple[Element, int]]:
        """The numerator's factors over Q, algebraic generators counting as variables."""
        if not hasattr(self, "_factors"):
            self._factors = self._factorised()
        return list(self._factors)

    def _factorised(self) -> list[tuple[Element, int]]:
        field, num, degrees = self.field, self.num, self.degrees()
        if len(num) <= 1:
            return [(field(field.at(slot)), k) for slot, k in degrees.items()]
        if self._is_evidently_irreducible():
            normal = primitive(num)
            return [(self if normal is num and self.den is None else Element(field, normal), 1)]
        found = [(Element(field, f), k) for f, k in field.ring.factor(num, list(degrees))]
        for factor, _ in found:
            factor._factors = [(factor, 1)]
        return found

    def _is_evidently_irreducible(self) -> bool:
        """Whether it is a x + b for a monomial a, with no variable in all terms. Such is u_t - F(u, u_x)."""
        linear = (slot for slot, k in self.degrees().items() if k == 1)
        return (
            any(len(self.num.derivative(slot)) == 1 for slot in linear) and self.num.term_content().is_one()
        )


class _Generator(Element):
    """An element that is known to be one symbol, which spares looking through all the slots."""

    __slots__ = ("slot",)

    def __init__(self, field: Field, symbol: Symbol) -> None:
        super().__init__(field, field.ring.ctx.gen(symbol.slot))
        self.slot = symbol.slot
        self._degrees = {symbol.slot: 1}

    def __repr__(self) -> str:
        return self.field.at(self.slot).name


class Derivation:
    """The derivation that takes each plain symbol to `of(symbol)`, or to zero where that is None."""

    def __init__(self, field: Field, of: Callable[[Symbol], Element | None]) -> None:
        self.field = field
        self._of = of
        self._known: dict[int, Element | None] = {}

    def __call__(self, value: Element) -> Element:
        if isinstance(value, _Generator):
            return self.field(self._image(value.slot) or 0)
        if value.den is None and not value.degrees():
            return self.field(0)
        top = self._polynomial(value.num)
        if value.den is None or not (bottom := self._polynomial(value.den)):
            return top if value.den is None else top / value.denominator()
        return (top - value * bottom) / value.denominator()

    def _polynomial(self, poly: Poly, skip: int = -1) -> Element:
        field = self.field
        if is_number(poly):
            return field(0)
        images = ((slot, self._image(slot)) for slot in slots(poly) if slot != skip)
        return field.dot((Element(field, poly.derivative(slot)), image) for slot, image in images if image)

    def _image(self, slot: int) -> Element | None:
        if slot not in self._known:
            field, symbol = self.field, self.field.at(slot)
            image: Element | None
            if slot < ROOT_SLOTS:
                minimal = field.roots[ROOT_SLOTS - 1 - slot].minimal
                image = self._polynomial(minimal, skip=slot)
                image = image and -image / Element(field, minimal.derivative(slot))
            elif symbol in field.chains:
                slope, argument = field.chains[symbol]
                image = slope * self(argument)
            else:
                image = self._of(symbol)
            self._known[slot] = image
        return self._known[slot]


def deepest(values: Iterable[Element]) -> Field:
    """The Field that holds them all."""
    return max((value.field for value in values), key=lambda field: field.depth)


def normalised(value: Element) -> Element:
    """The numerator with coprime integer coefficients: the way to write `value = 0`."""
    return Element(value.field, primitive(value.num)) if value else value


def common_denominator(field: Field, values: Iterable[Element]) -> Element:
    common = field(1)
    for value in values:
        common *= (value * common).denominator()
    return common


# Exponents and indices are few, and making a Fraction is slow.
_fraction = lru_cache(maxsize=1024)(Fraction)


def _number(value: int | Fraction) -> Any:
    return value if isinstance(value, int) else fmpq(*value.as_integer_ratio())


def _cancelled(num: Poly, den: Poly) -> tuple[Poly, Poly]:
    """Both divided by their monic greatest common divisor."""
    if is_number(num):
        return num, den
    spend(12 + bulk(num) * min(len(den), 8) // 2 + bulk(den))
    common = num.gcd(den)
    return (num, den) if common.is_one() else (num / common, den / common)


def _sum_of_fractions(field: Field, a: Element, b: Element) -> Element:
    """Only the common part of the denominators can cancel. Knuth, Seminumerical algorithms, 4.5.1."""
    assert a.den is not None and b.den is not None
    if a.den == b.den:
        num, common, rest = a.num + b.num, a.den, None
    else:
        common = a.den.gcd(b.den)
        first, second = a.den / common, b.den / common
        spend(12 + (bulk(a.num) * len(second) + bulk(b.num) * len(first)) // 8)
        num, rest = a.num * second + b.num * first, first * second
    if not num:
        return Element(field, num)
    if not common.is_one():
        num, common = _cancelled(num, common)
    den = common if rest is None else common * rest
    return Element(field, num, None if den.is_one() else den)


def _product_of_fractions(field: Field, a: Element, b: Element) -> Element:
    """Each numerator is cancelled against the other denominator, before they are multiplied."""
    if not a.num or not b.num:
        return field(0)
    first, under_second = (a.num, None) if b.den is None else _cancelled(a.num, b.den)
    second, under_first = (b.num, None) if a.den is None else _cancelled(b.num, a.den)
    num = first * second
    den = prod(part for part in (under_first, under_second) if part is not None)
    if field.roots and (reduced := field.reduced(num)) != num:
        return field.fraction(reduced, den)
    return Element(field, num, None if den == 1 else den)


def _terms_of_power(poly: Poly, power: int) -> int:
    """A bound, by the number of products of terms or by the degrees."""
    if len(poly) < 2:
        return 1
    by_degrees = prod(int(degree) * power + 1 for degree in poly.degrees() if degree)
    return min(comb(len(poly) + power - 1, power), by_degrees)


def _substituted(value: Element, table: Sequence[tuple[Symbol, Scalar]]) -> Element:
    """For a polynomial. Numbers are put in by FLINT, and polynomials without a fraction at each step."""
    elements = [value, *(point for _, point in table if isinstance(point, Element))]
    field = deepest(elements)
    for element in elements:
        if element.field.roots is not field.roots:
            field.admit(element)
    spend(20 + len(value.num) * len(table) // 4)
    fit, numbers, polys, fractions = field.ring.fit, {}, [], []
    for symbol, point in table:
        if not isinstance(point, Element):
            numbers[symbol.slot] = _number(point)
        elif point.den is not None:
            fractions.append((symbol, point))
        elif is_number(point.num):
            numbers[symbol.slot] = point.num.leading_coefficient()
        else:
            polys.append((symbol.slot, fit(point.num)))

    def in_polys(poly: Poly, level: int) -> Poly:
        if level == len(polys) or is_number(poly):
            return poly
        (slot, point), total = polys[level], None
        for part in reversed(by_powers(poly, slot)):
            part = in_polys(part, level + 1)
            if total is not None:
                spend(6 + len(total) * len(point) // 8)
                part = field.fraction(total * point + part).num
            total = part
        return total

    def in_fractions(poly: Poly, level: int) -> Element:
        if level == len(fractions) or is_number(poly):
            return Element(field, in_polys(poly, 0))
        symbol, point = fractions[level]
        *lower, top = by_powers(poly, symbol.slot)
        total = in_fractions(top, level + 1)
        for part in reversed(lower):
            total = total * point + in_fractions(part, level + 1)
        return total

    return in_fractions(fit(value.num.subs(numbers) if numbers else value.num), 0)


def power_sums(field: Field, root: Root) -> list[Element]:
    """The traces of the generator's powers below its degree, by Newton's identities."""
    minimal = field.minimal(root)
    sums = [field(root.degree)]
    for k in range(1, root.degree):
        lower = field.dot((minimal[root.degree - i], sums[k - i]) for i in range(1, k))
        sums.append(-lower - minimal[root.degree - k] * k)
    return sums


def _adjugate(value: Element, root: Root) -> Element:
    """The product of the other conjugates of a polynomial, up to sign (Faddeev and LeVerrier)."""
    field = value.field
    traces = power_sums(field, root)
    adjugate = field(1)
    for k in range(1, root.degree):
        product = value * adjugate
        adjugate = product - field.dot(zip(product.coefficients(root.symbol), traces)) / k
    return adjugate
