"""The equation to which a change of variables leads: confirmed, tested and named."""

from __future__ import annotations

from dataclasses import replace

from msgspec import structs

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.analysis.claims.verify import transformation_holds
from painleve_lsp.analysis.identify.stage import identify
from painleve_lsp.analysis.identify.writing import free_letters
from painleve_lsp.analysis.pipeline import run
from painleve_lsp.model import build
from painleve_lsp.model.expr import Derivative, Expr, Name, Power, Product, Sum
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import Function, Relation, System
from painleve_lsp.model.walk import walk
from painleve_lsp.results.block import Results
from painleve_lsp.results.painleve import Verdict
from painleve_lsp.results.structures import Derived


def examined(system: System, derived: Derived) -> Derived | None:
    """With the verdict and the name of the new equation. None unless substitution confirms the change."""
    if not transformation_holds(system, derived.transformation):
        return None
    if derived.kind in ("singular-part", "birational"):  # a test would add nothing
        return derived
    target, change = _without_potential(derived.transformation.target(system))
    verdict = bounded_verdict(target)
    identity = identify(target).identity if verdict in ("pass", "weak", "inconclusive") else None
    if identity is not None and change:
        identity = structs.replace(identity, change=change | identity.change, proved=False)
    return structs.replace(derived, verdict=verdict, identity=identity)


def _without_potential(system: System) -> tuple[System, dict[str, str]]:
    """An ODE that holds only derivatives of U stands for that of U', since U may have logarithms."""
    (unknown, *others), (x, *more), terms = system.unknowns, system.variables, system.relations[0].terms
    parts = list(walk(*terms))
    orders = [
        len(e.variables) for e in parts if isinstance(e, Derivative) and e.operand == Name(unknown.name)
    ]
    is_potential = parts.count(Name(unknown.name)) == len(orders) and max(orders, default=0) > 1
    if others or more or not is_potential:
        return system, {}
    (slope,) = free_letters(system, "WV")
    lowered = replace(
        system,
        unknowns=(Function(slope, (x,)),),
        relations=(Relation(tuple(_for_the_slope(term, unknown.name, slope) for term in terms)),),
        reserved=(*system.reserved, unknown.name),
    )
    return lowered, {plain(build.derivative(Name(unknown.name), [x])): slope}


def _for_the_slope(expr: Expr, unknown: str, slope: str) -> Expr:
    match expr:
        case Derivative(Name(name), variables) if name == unknown:
            return build.derivative(Name(slope), variables[1:])
        case Sum(terms):
            return build.add(*(_for_the_slope(term, unknown, slope) for term in terms))
        case Product(factors):
            return build.multiply(*(_for_the_slope(factor, unknown, slope) for factor in factors))
        case Power(base, exponent):
            return build.power(_for_the_slope(base, unknown, slope), exponent)
    return expr


def bounded_verdict(system: System) -> Verdict:
    """That of the quick test, or of the whole test where the quick one is not final. No witness is run."""
    known = Results()
    try:
        with work.apart(limits.TARGET_TEST_WORK.most):
            for news in run("test", system, known):
                known = known.updated(news)
            if known.test is not None and known.test.refinable and known.test.verdict != "fail":
                for news in run("deep", system, known):
                    known = known.updated(news)
    except GaveUp:
        return "inconclusive"
    return "inconclusive" if known.test is None else known.test.verdict
