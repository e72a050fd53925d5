"""A block that is one of P1 to P6 as it stands, with symbols for its parameters."""

from __future__ import annotations

from dataclasses import dataclass

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.identify.gambier import CONSTANTS, painleve_forms
from painleve_lsp.analysis.identify.matching import FormEvaluator, formula
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.model.formula import read_formula
from painleve_lsp.results.identity import Identity


@dataclass(frozen=True)
class PainleveEquation:
    """u'' = `right`, in the symbols u, `slope` and x. `parameters` has the block's values.

    `variant` counts the forms of the same name.
    """

    name: str
    variant: int
    field: Field
    u: Symbol
    slope: Symbol
    x: Symbol
    right: Element
    parameters: dict[Symbol, Element]

    def total(self, value: Element) -> Element:
        """The derivative on solutions."""
        (curvature,) = self.field(self.slope).diff(self.x.name).symbols()
        return value.diff(self.x.name).subs({curvature: self.right})


def as_it_stands(equations: Equations, identity: Identity | None) -> PainleveEquation | None:
    """None unless the block is a Painlevé equation with no change of variables."""
    if identity is None or identity.change or not painleve_forms(identity.gambier):
        return None
    evaluator = Evaluator(equations.system, equations.field)
    values = {
        key: evaluator(read_formula(text, equations.system)) for key, text in identity.parameters.items()
    }
    field, (name,) = evaluator.field, equations.system.variables
    u, x = field(equations.unknown(equations.unknowns[0])), field.symbol(name)
    symbols = {key: field.symbol(f"#{key}") for key in CONSTANTS if key in values}
    parameters = {symbol.symbols()[0]: values[key] for key, symbol in symbols.items()}
    for variant, text in enumerate(painleve_forms(identity.gambier)):
        right = FormEvaluator(field, {"U": u, "V": u.diff(name), "X": x, "K": x, **symbols})(formula(text))
        if not equations.polynomials[0].subs({u.diff(name, name).symbols()[0]: right.subs(parameters)}):
            u_, slope, x_ = (e.symbols()[0] for e in (u, u.diff(name), x))
            return PainleveEquation(identity.name, variant, field, u_, slope, x_, right, parameters)
    return None
