"""The conjugate of a claimed solution for a complex unknown.

The model conjugates a formula by changing the sign of I, which is right where every constant is real and
every radicand positive. If the conditions of the claim leave no such point, as r² = -1 does, the constants
and roots that are imaginary change sign too.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies, varying
from painleve_lsp.analysis import real_points
from painleve_lsp.analysis.claims.functions import ClaimEvaluator
from painleve_lsp.analysis.claims.settled import Settled
from painleve_lsp.model import build
from painleve_lsp.model.calculus import conjugate
from painleve_lsp.model.expr import Call, Expr, Name, Number, Power, Product, Sum
from painleve_lsp.model.system import Claim
from painleve_lsp.model.walk import children, walk


@dataclass(frozen=True)
class Conjugated:
    """`claim` has the true conjugates, where all of `positive` are so.

    `mismatches` vanish if the conjugates that the claim itself gives are those.
    """

    claim: Claim
    positive: list[Element]
    mismatches: list[Expr]


def conjugated(evaluator: ClaimEvaluator, claim: Claim, case: Component) -> Conjugated:
    """Raises Settled if no point is found at which each constant and root is real or imaginary."""
    pairs = dict(evaluator.system.conjugates)
    rules = dict(claim.rules)
    primary = {left: value for left, value in claim.rules if isinstance(left, Name) and left.name in pairs}
    constants = {s.name: value for s, value in case.values.items() if s.name not in {*pairs, *pairs.values()}}
    defined = [value for name, value in evaluator.definitions.items() if Name(name) not in rules]
    bases = list(dict.fromkeys(_radicands(*primary.values(), *defined)))
    radicands = evaluator.settled(
        lambda: {e: evaluator(e) for e in bases if evaluator(e) == evaluator(conjugate(e, pairs))}
    )
    imaginary, negative = _signature(evaluator, constants, radicands)

    mismatches = []
    for left, value in primary.items():
        bar = conjugate(left, pairs)
        true = conjugate(_reflected(value, evaluator, imaginary, negative), pairs)
        if rules[bar] != conjugate(value, pairs) and value != conjugate(rules[bar], pairs):
            mismatches.append(build.subtract(rules[bar], true))
        rules[bar] = true
    positive = [-value if e in negative else value for e, value in radicands.items()]
    if not imaginary:
        given = evaluator.system.names
        own = [(s, e) for e in case.triangle.values() for s in e.symbols() if s.name not in given]
        positive += real_points.discriminants(own)
    shown = [e for e in real_points.reduced(positive) or () if not varying(e)]
    return Conjugated(replace(claim, rules=tuple(rules.items())), shown, mismatches)


def _radicands(*values: Expr) -> Iterator[Expr]:
    for part in walk(*values):
        if isinstance(part, Call) and part.function in ("sqrt", "log"):
            yield part.arguments[0]
        elif isinstance(part, Power) and build.integer(part.exponent) is None:
            yield part.base


def _signature(
    evaluator: ClaimEvaluator, constants: dict[str, Element], radicands: dict[Expr, Element]
) -> tuple[list[str], list[Expr]]:
    """The constants that are imaginary and the radicands that are negative: none, if that can be."""
    found = []
    varies = any(dependencies(evaluator.field(e)) for e in (*constants.values(), *radicands.values()))
    for sample in real_points.samples(evaluator.field):
        imaginary = [name for name, value in constants.items() if not sample.is_real(value)]
        negative = [e for e, value in radicands.items() if not sample.is_positive(value)]
        if not imaginary and not negative:
            return [], []
        is_pure = all(sample.is_imaginary(constants[name]) for name in imaginary)
        if is_pure and all(sample.is_positive(-radicands[e]) for e in negative):
            found.append((imaginary, negative))
        if not varies:
            break
    if not found:
        raise Settled("complex")
    return min(found, key=lambda signature: len(signature[0]) + len(signature[1]))


def _reflected(
    expr: Expr, evaluator: ClaimEvaluator, imaginary: Collection[str], negative: Collection[Expr]
) -> Expr:
    """The expression with the sign of each imaginary constant and square root changed."""
    if not imaginary and not negative:
        return expr
    if isinstance(expr, Name) and expr.name in evaluator.definitions:
        return _reflected(evaluator.definitions[expr.name], evaluator, imaginary, negative)
    parts = [_reflected(part, evaluator, imaginary, negative) for part in children(expr)]
    match expr:
        case Name(name) if name in imaginary:
            return build.negate(expr)
        case Call("sqrt", (base,)) if base in negative:
            return build.negate(expr)
        case Power(base, Number(exponent)) if base in negative and exponent.denominator <= 2:
            return build.negate(expr) if exponent.denominator == 2 else expr
        case Call("log", (base,)) | Power(base, _) if base in negative:
            raise Settled("complex")
        case Call(function):
            return Call(function, tuple(parts))
        case Sum():
            return build.add(*parts)
        case Product():
            return build.multiply(*parts)
        case Power():
            return build.power(*parts)
    if parts != list(children(expr)):
        raise Settled("complex")
    return expr
