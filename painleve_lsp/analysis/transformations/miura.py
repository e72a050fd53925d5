"""The modified equation and its Miura map, from the Riccati form of a scalar Lax pair."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.jets import Substitution, isolated, jets
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.transformations.integration import essential
from painleve_lsp.analysis.transformations.writing import relation_tree
from painleve_lsp.analysis.truncation.bell import complete_bell
from painleve_lsp.formula import trees
from painleve_lsp.model.expr import Expr
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import Function
from painleve_lsp.results.structures import Derived
from painleve_lsp.results.transformation import Transformation
from painleve_lsp.results.truncation import Truncation


def miura_maps(equations: Equations, truncation: Truncation | None) -> Iterator[Derived]:
    """With V = ψ_x/ψ, the x-part of the pair gives u in V, if it is linear in u and holds no derivative of u.

    The t-part ψ_t = Bψ then gives the modified equation V_t = (Bψ/ψ)_x.

    Conte and Musette, The Painlevé Handbook, 5.3.3.
    """
    system = equations.system
    if truncation is None or equations.rates or (len(system.unknowns), len(system.variables)) != (1, 2):
        return
    psi, (name,) = truncation.psi, equations.unknowns
    scope = replace(system, functions=(*system.functions, Function(psi, system.variables)))
    for pair in (pair for pair in truncation.lax_pairs if len(pair.rules) == 2):
        evaluator = Evaluator(scope, equations.field)
        rules = [
            (read_formula(left, scope), read_formula(right, scope)) for left, right in pair.rules.items()
        ]
        (head, across), (time, along) = evaluator.settled(partial(_evaluated, evaluator, rules))
        field, x, (t,) = evaluator.field, head.symbols()[0].orders[0], time.symbols()[0].orders
        new = field.symbol(field.ring.fresh("V"), system.variables)
        ruled = field.with_rules({field.ring.symbol("#log", system.variables, [x]): new})
        logarithm = ruled.symbol("#log", system.variables)
        riccati, growth = (
            field(e.subs({s: complete_bell(ruled, logarithm, s.orders) for s in jets(e, [psi])}))
            for e in (head - across, along)
        )
        u = field.ring.symbol(name, system.variables)
        if equations.jets(riccati) == [u] and (value := isolated(riccati, u)) is not None:
            modified = essential(new.diff(t) - Substitution(field, {name: value})(growth).diff(x), [str(new)])
            relation = plain(relation_tree(modified, [str(new)]))
            values = {name: plain(trees.factored(value))}
            yield Derived("miura", Transformation((str(new),), system.variables, values, (relation,)))


def _evaluated(evaluator: Evaluator, rules: list[tuple[Expr, Expr]]) -> list[tuple[Element, Element]]:
    return [(evaluator(left), evaluator(right)) for left, right in rules]
