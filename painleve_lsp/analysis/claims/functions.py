"""The functions that a claim may use, with a record of the calls that deciding it needs later."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.ring import Application
from painleve_lsp.analysis.claims.settled import Settled
from painleve_lsp.analysis.sequences import SequenceEvaluator
from painleve_lsp.model.calculus import shifted, translated
from painleve_lsp.model.expr import Expr, Name, Shift
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import substitute

T = TypeVar("T")

WEIERSTRASS = ("wp", "wpp")
QUASIPERIODIC = ("zeta", "sigma")
JACOBI = ("sn", "cn", "dn")
_WAVES = ("tanh", "coth", "sech", "csch", "sinh", "cosh")
_DEGENERATE = {0: {"sn": "sin", "cn": "cos"}, 1: {"sn": "tanh", "cn": "sech", "dn": "sech"}}


@dataclass(frozen=True)
class EllipticPoint:
    """The values of the functions `names`, WEIERSTRASS, QUASIPERIODIC or JACOBI, at one argument."""

    names: tuple[str, ...]
    argument: Element
    moduli: tuple[Element, ...]
    values: tuple[Element, ...]


class Functions(Elementary):
    """The square roots of the radicands in `flipped` take the sign opposite to the principal one.

    `radicands` are those with symbols. `dependent` has the degree of each such root that is not
    simply a new algebraic generator, so that a result may depend on its branch.
    """

    def __init__(self, field: Field, flipped: Collection[str] = ()) -> None:
        super().__init__(field)
        self.flipped = flipped
        self.forget()

    def forget(self) -> None:
        self.points: dict[tuple[Element, ...], EllipticPoint] = {}
        self.primitives: dict[tuple[Element, ...], EllipticPoint] = {}
        self.waves: dict[Element, None] = {}
        self.radicands: dict[tuple[str, int], None] = {}
        self.dependent: set[int] = set()

    def call(self, name: str, *arguments: Element) -> Element:
        z = arguments[0]
        if name in WEIERSTRASS or name in JACOBI:
            return self._elliptic(name, z, arguments[1:])
        if name in QUASIPERIODIC:
            return self._primitive(name, z, arguments[1:])
        if name in ("atan", "asin"):
            return self.call(name + "h", z * self.imaginary()) / self.imaginary()
        if name == "acos":
            return self.log(z + self.imaginary() * self.call("sqrt", 1 - z * z)) / self.imaginary()
        if name == "atanh":
            return (self.log(1 + z) - self.log(1 - z)) / 2
        if name in ("asinh", "acosh"):
            return self.log(z + self.call("sqrt", z * z + (1 if name == "asinh" else -1)))
        if name in _WAVES:
            self.waves[z] = None
        return super().call(name, *arguments)

    def imaginary(self) -> Element:
        unit = super().imaginary()
        if dependencies(self.field(unit)):
            self.dependent.add(2)
        return unit

    def power(self, base: Element, exponent: Element | Fraction) -> Element:
        before = len(self.field.roots)
        value = super().power(base, exponent)
        if isinstance(exponent, Element) or exponent.denominator == 1 or not dependencies(self.field(base)):
            return value
        key = (str(base), exponent.denominator)
        new = [r for r in self.field.roots[before:] if r.symbol.name != "I"]
        if key not in self.radicands and [r.degree for r in new] != [exponent.denominator]:
            self.dependent.add(exponent.denominator)
        self.radicands[key] = None
        return -value if exponent.denominator == 2 and key[0] in self.flipped else value

    def point(self, names: tuple[str, ...], z: Element, moduli: tuple[Element, ...]) -> EllipticPoint:
        if (z, *moduli) not in self.points:
            values = self._weierstrass(z, *moduli) if names == WEIERSTRASS else self._jacobi(z, *moduli)
            self.points[z, *moduli] = EllipticPoint(names, z, moduli, values)
        return self.points[z, *moduli]

    def _principal(self, value: Element, degree: int, name: Application) -> Element:
        """Those of ℘', cn and dn are new square roots at each point, so nothing need be factored."""
        if name.function not in (*WEIERSTRASS, *JACOBI):
            return super()._principal(value, degree, name)
        zero = univariate.adjoin(self.field, [-self.field(value), self.field(0), self.field(1)], name)
        self.field = zero.field
        return zero.value

    def _primitive(self, name: str, z: Element, moduli: tuple[Element, ...]) -> Element:
        if not z or not any(moduli):
            return 1 / z if name == "zeta" else z
        if (z, *moduli) not in self.primitives:
            self.primitives[z, *moduli] = EllipticPoint(
                QUASIPERIODIC, z, moduli, self._quasiperiodic(z, *moduli)
            )
        return self.primitives[z, *moduli].values[QUASIPERIODIC.index(name)]

    def _elliptic(self, name: str, z: Element, moduli: tuple[Element, ...]) -> Element:
        if name in WEIERSTRASS and not (z and any(moduli)):
            return z**-2 if name == "wp" else z**-3 * -2
        if name in JACOBI and not z:
            return self.field(int(name != "sn"))
        if name in JACOBI and moduli[0] in (0, 1):
            circular = _DEGENERATE[int(moduli[0] == 1)].get(name)
            return self.call(circular, z) if circular else self.field(1)
        names = WEIERSTRASS if name in WEIERSTRASS else JACOBI
        return self.point(names, z, moduli).values[names.index(name)]


class ClaimEvaluator(SequenceEvaluator):
    """A name in `definitions` stands for its expression, which may use the other definitions."""

    functions: Functions

    def __init__(
        self,
        system: System,
        functions: Functions,
        values: Mapping[str, Element],
        definitions: Mapping[str, Expr],
        parity: int = 0,
    ) -> None:
        super().__init__(system, functions.field, values, parity)
        self.functions = functions
        self.definitions = definitions
        self._open: set[str] = set()

    def settled(self, compute: Callable[[], T]) -> T:
        def afresh() -> T:
            self.functions.forget()
            self._open.clear()
            return compute()

        return super().settled(afresh)

    def _value(self, expr: Expr) -> Element:
        if not isinstance(expr, Name | Shift) or expr.name not in self.definitions:
            return super()._value(expr)
        if expr.name in self._open:
            raise Settled("circular", expr.name)
        self._open.add(expr.name)
        meaning = self.definitions[expr.name]
        if isinstance(expr, Shift) and expr.across is not None:
            by = dict(zip(self.system.variables, (expr.offset, expr.across)))
            meaning = translated(meaning, by, {u.name: u.variables for u in self.system.unknowns})
        elif isinstance(expr, Shift) and self.system.lattice:
            others = {name: Shift(name, 0) for name in self.definitions}
            meaning = shifted(substitute(meaning, others), self.system.lattice, expr.offset)
        elif isinstance(expr, Shift):
            meaning = shifted(meaning, self.index, expr.offset)
        value = self(meaning)
        self._open.remove(expr.name)
        return value
