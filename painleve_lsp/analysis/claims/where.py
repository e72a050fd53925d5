"""The conditions after `where`, split into irreducible cases."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies, exponent_of, inner_symbols
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.claims.functions import ClaimEvaluator, Functions
from painleve_lsp.analysis.claims.settled import Settled
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Number, Power, Sum
from painleve_lsp.model.system import Claim, System
from painleve_lsp.model.walk import names, substitute, walk

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan")


@dataclass(frozen=True)
class Conditions:
    """Those that give a name a value are `definitions`; those on functions are `differential`.

    The rest are algebraic, and hold on the `components`. These may be too few unless `complete`.
    """

    definitions: dict[str, Expr]
    differential: list[Expr]
    components: list[Component]
    complete: bool


def split(system: System, claim: Claim, base: Field) -> Conditions:
    """Raises Settled, and Undefined."""
    if names(*claim.where) & {u.name for u in system.unknowns}:
        raise Settled("where")
    definitions, rest = _definitions(system, claim.where)
    functions = {f.name for f in system.functions}
    differential = [e for e in rest if names(e) & functions]
    algebraic = [e for e in rest if e not in differential]
    if names(*algebraic) & {*system.variables} or (differential and system.discrete):
        raise Settled("where")
    evaluator = ClaimEvaluator(system, Functions(base), {}, {})
    if algebraic:
        _adjoin_numbers(evaluator, _formulas(system, claim))
    equations = evaluator.settled(lambda: [evaluator(e) for e in algebraic])
    field = evaluator.field
    inside = inner_symbols(field, equations)
    plain = dict.fromkeys(s for e in equations for s in e.symbols() if _is_plain(field, s))
    unknowns = sorted((s for s in plain if s not in inside), key=lambda s: (s.name in system.names, s.name))
    assumed: list[Element] = []
    components = solve(field, equations, unknowns, [e.denominator() for e in equations], assumed=assumed)
    complete = not any(_may_vanish(field(e), equations) for e in assumed)
    return Conditions(definitions, differential, components, complete)


def impose(evaluator: ClaimEvaluator, conditions: Iterable[Expr]) -> bool:
    """Make each condition a rule for its highest derivative. False if rules may have further consequences."""
    functions, ruled = {f.name for f in evaluator.system.functions}, []
    for value in [evaluator(condition) for condition in conditions]:
        field = evaluator.field
        if not (equation := field.rewritten(value).numerator()):
            continue
        jets = [s for s in equation.symbols() if s.base in functions]
        leader = max(jets, key=lambda s: (len(s.orders), s.orders, s.name), default=None)
        if leader is None or leader in inner_symbols(field, [equation]):
            raise Settled("where")
        if (solved := isolated(equation, leader)) is None:
            raise Settled("where")
        evaluator.functions.field = field.with_rules({leader: solved})
        ruled.append(leader.base)
    return len(set(ruled)) == len(ruled)


def _definitions(system: System, conditions: Iterable[Expr]) -> tuple[dict[str, Expr], list[Expr]]:
    """Solving these on the expressions lets their values enter radicals and arguments."""
    found: dict[str, Expr] = {}
    rest = list(conditions)
    while step := next(((k, d) for k, e in enumerate(rest) if (d := _definition(system, e))), None):
        position, definition = step
        del rest[position]
        try:
            rest = [substitute(e, definition) for e in rest]
            found = {name: substitute(e, definition) for name, e in found.items()} | definition
        except ZeroDivisionError:
            raise Undefined from None
    return found, rest


def _definition(system: System, condition: Expr) -> dict[str, Expr] | None:
    terms = condition.terms if isinstance(condition, Sum) else (condition,)
    functions = {f.name: f.variables for f in system.functions}
    for k, term in enumerate(terms):
        number, factors = build.split_coefficient(term)
        if len(factors) != 1 or not isinstance(factors[0], Name):
            continue
        name, others = factors[0].name, build.add(*terms[:k], *terms[k + 1 :])
        used = names(others)
        varying = {v for other in used for v in functions.get(other, (other,))} & {*system.variables}
        is_fixed = name in system.variables or (name == "pi" and name not in system.names)
        if name not in used and not is_fixed and varying <= {*functions.get(name, ())}:
            return {name: build.multiply(Number(-1 / number), others)}
    return None


def _formulas(system: System, claim: Claim) -> list[Expr]:
    terms = (term for relation in system.relations for term in relation.terms)
    return [*terms, *(value for _, value in claim.rules), *filter(None, [claim.expr]), *claim.relations]


def _adjoin_numbers(evaluator: ClaimEvaluator, formulas: list[Expr]) -> None:
    """With I and sqrt(2) at hand, k^2 = 2 splits into two cases, of which only one has k = sqrt(2)."""
    for part in walk(*formulas):
        if isinstance(part, Imaginary) or (isinstance(part, Call) and part.function in _CIRCULAR):
            evaluator.functions.imaginary()
        elif _is_radical(part) and not names(part):
            evaluator(part)


def _may_vanish(factor: Element, equations: list[Element]) -> bool:
    """Whether the conditions may have further cases, in which a factor taken as nonzero is zero."""
    field, (symbol, *_) = factor.field, factor.symbols()
    if not dependencies(factor):
        return False
    if factor != field(symbol):
        return True
    if exponent_of(field, symbol) is not None:
        return False
    rests = [e.numerator().subs({symbol: 0}) for e in equations]
    return not any(rest and not dependencies(rest) for rest in rests)


def _is_radical(expr: Expr) -> bool:
    return isinstance(expr, Power) or (isinstance(expr, Call) and expr.function == "sqrt")


def _is_plain(field: Field, symbol: Symbol) -> bool:
    return dependencies(field(symbol)) == {symbol}
