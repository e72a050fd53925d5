"""A change of variables to a named ODE, confirmed and put in words that hold the user's names."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.analysis.claims.verify import solution_holds, transformation_holds
from painleve_lsp.analysis.identify.constants import constraints
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import factored
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Derivative, Expr, Name, Power, Product, Sum
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import substitute
from painleve_lsp.results.identity import Identity
from painleve_lsp.results.transformation import Transformation


def free_letters(system: System, wanted: str, count: int = 1) -> list[str]:
    """Single letters that the block does not use, those `wanted` first. Longer names come last."""
    names = [*dict.fromkeys(wanted + "ZYSRQPNMLJHGFEDCBA"), *(f"{wanted[0]}{n}" for n in range(1, 100))]
    return [name for name in names if name not in system.names][:count]


def new_names(equations: Equations) -> tuple[str, str]:
    """Of the new unknown and the new variable."""
    return equations.field.ring.fresh("U"), free_letters(equations.system, "XT")[0]


def renamed(expr: Expr, table: Mapping[str, str]) -> Expr:
    """The formula with other names for its functions, its constants and its variables."""
    match expr:
        case Name(name):
            return Name(table.get(name, name))
        case Derivative(operand, variables):
            return build.derivative(renamed(operand, table), (table.get(v, v) for v in variables))
        case Call(function, arguments):
            return Call(function, tuple(renamed(argument, table) for argument in arguments))
        case Sum(terms):
            return Sum(tuple(renamed(term, table) for term in terms))
        case Product(factors):
            return Product(tuple(renamed(factor, table) for factor in factors))
        case Power(base, exponent):
            return Power(renamed(base, table), renamed(exponent, table))
    return expr


@dataclass(frozen=True)
class Change:
    """u = `old`, a tree in the new unknown, and X = `position`, unless X is among the `gradients`.

    `constants` and `functions` are the values of those of the form, in `field`.
    """

    equations: Equations
    old: Expr
    position: Element | None
    gradients: dict[str, Element]
    constants: dict[str, Element]
    functions: dict[str, Element]
    field: Field

    def identity(
        self,
        name: str,
        form: Expr,
        number: int | None = None,
        proved: bool = True,
        solution: Expr | None = None,
    ) -> Identity | None:
        """`form` = 0 is in X, U and its derivatives V and W. None unless substitution confirms it."""
        system, ring = self.equations.system, self.field.ring
        (u,), (x,), (unknown, variable) = self.equations.unknowns, system.variables, new_names(self.equations)
        functions = {ring.fresh(key): factored(value) for key, value in self.functions.items()}
        change = {u: plain(self.old)}
        change |= {} if self.position is None else {variable: factored(self.position)}
        change |= {plain(build.derivative(Name(f), [x])): factored(e) for f, e in self.gradients.items()}
        relation, conditions = (
            self._relation(form, unknown, variable),
            constraints(self.field, self.equations.field),
        )
        found = Transformation((unknown,), (variable,), change | functions, (relation,), conditions)
        if not transformation_holds(system, found):
            return None

        if self.position == self.field.symbol(x):
            is_identity = self.old == Name(unknown)
            relation = self._relation(form, u if is_identity else unknown, x)
            change = {} if is_identity else {key: value for key, value in change.items() if key != variable}
        parameters = {key: factored(value) for key, value in self.constants.items()} | functions
        general = self._pulled_back(solution, conditions)
        return Identity(name, relation, change, parameters, conditions, number, proved, general, found)

    def _relation(self, form: Expr, unknown: str, variable: str) -> str:
        table: dict[str, Expr] = {key: trees.factored(value) for key, value in self.constants.items()}
        table |= {"U": Name(unknown), "X": Name(variable)}
        table |= {key: build.derivative(Name(unknown), [variable] * k) for k, key in enumerate("VW", 1)}
        for key in self.functions:
            function = Name(self.field.ring.fresh(key))
            table |= {"d" * k + key: build.derivative(function, [variable] * k) for k in range(3)}
        return plain(substitute(form, table))

    def _pulled_back(self, solution: Expr | None, conditions: tuple[str, ...]) -> dict[str, str]:
        """The general solution of the block, from that of the form in the constants a and b."""
        if solution is None or self.position is None or self.gradients:
            return {}
        table: dict[str, Expr] = {key: trees.factored(value) for key, value in self.constants.items()}
        table |= {"X": trees.factored(self.position)}
        table |= {key: Name(self.field.ring.fresh(name)) for key, name in (("a", "c1"), ("b", "g3"))}
        value = substitute(self.old, {new_names(self.equations)[0]: substitute(solution, table)})
        values = {self.equations.unknowns[0]: plain(value)}
        return values if solution_holds(self.equations.system, values, conditions) else {}
