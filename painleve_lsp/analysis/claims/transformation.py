"""The exact check of a change of variables from one equation to another.

The old unknowns are given in the new ones, and each new variable X by a formula or by its gradient.
The chain rule D_x = ∂_x + X_x ∂_X + ... then turns the old relations into expressions in the new
unknowns, which must vanish modulo the new relations. Or the new unknowns are given in the old ones, and
the roles are exchanged. This covers point, Miura, birational and hodograph transformations, and
similarity reductions, which have fewer new variables than old.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from math import prod

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Derivation, Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.jets import beyond, is_derivative, isolated, jets, leaders, reduction
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.claims.functions import ClaimEvaluator, Functions
from painleve_lsp.analysis.claims.residuals import Residual, evaluated_relations
from painleve_lsp.analysis.claims.settled import Settled
from painleve_lsp.model.build import integer
from painleve_lsp.model.expr import Call, Derivative, Expr, Name, Number, Power, Product, Sum
from painleve_lsp.model.system import Claim, System
from painleve_lsp.model.walk import walk


class ChainRule(ClaimEvaluator):
    """Evaluates formulas that hold both sets of variables. The system has the new unknowns too.

    A variable in both sets is a new one within the new relations, and an old one elsewhere. Each
    derivative is `rewritten` at once, if that is set, which keeps the next one short.
    """

    def __init__(
        self,
        system: System,
        claim: Claim,
        functions: Functions,
        values: Mapping[str, Element],
        definitions: Mapping[str, Expr],
    ) -> None:
        super().__init__(system, functions, values, definitions)
        self.claim = claim
        self.new_unknowns = [u.name for u in claim.unknowns]
        self.old_unknowns = [u.name for u in system.unknowns if u not in claim.unknowns]
        self.new_variables = claim.unknowns[0].variables
        self.old_variables = system.unknowns[0].variables
        self.gradients = {
            (left.operand.name, left.variables[0]): value
            for left, value in claim.rules
            if isinstance(left, Derivative) and isinstance(left.operand, Name)
        }
        self.by_gradient = {name for name, _ in self.gradients}
        self.in_new_relations = False
        self.rewritten: Callable[[Element], Element] | None = None

    def _value(self, expr: Expr) -> Element:
        if isinstance(expr, Name) and self._is_bare_variable(expr.name):
            raise Settled("missing", expr.name)
        if not isinstance(expr, Derivative):
            return super()._value(expr)
        value = self(expr.operand)
        for v in expr.variables:
            is_new = v in self.new_variables and (self.in_new_relations or v not in self.old_variables)
            value = self.by_new(value, v) if is_new else self.by_old(value, v)
            value = self.rewritten(value) if self.rewritten else value
        return value

    def _is_bare_variable(self, name: str) -> bool:
        is_given = name in self.old_variables or name in self.definitions or name in self.by_gradient
        return name in self.new_variables and not is_given

    def by_old(self, value: Element, x: str) -> Element:
        """D_x, at fixed old variables."""
        return self._derived(value, lambda symbol: self._old_image(symbol, x))

    def by_new(self, value: Element, variable: str) -> Element:
        """∂_X, at fixed new variables."""

        def image(symbol: Symbol) -> Element | None:
            if symbol.base in self.new_unknowns:
                return self._jet(symbol, variable)
            slopes = [self._old_image(symbol, x) for x in self.old_variables]
            if not any(slopes):
                return None
            direction = self._direction(variable)
            return self.field.dot((a, b) for a, b in zip(direction, slopes) if b is not None)

        return self._derived(value, image)

    def _derived(self, value: Element, image: Callable[[Symbol], Element | None]) -> Element:
        """The images come first, since evaluating a gradient may extend the field."""
        images = {symbol: image(symbol) for symbol in sorted(dependencies(value), key=lambda s: s.slot)}
        return Derivation(self.field, images.get)(self.field(value))

    def _jet(self, symbol: Symbol, variable: str) -> Element:
        return self.field(self.field.ring.symbol(symbol.base, symbol.depends, (*symbol.orders, variable)))

    def _old_image(self, symbol: Symbol, x: str) -> Element | None:
        if symbol.base in self.new_unknowns:
            terms = [(self.slope(v, x), self._jet(symbol, v)) for v in self.new_variables]
            return self.field.dot(terms)
        if symbol.name not in self.by_gradient:
            return self.field(symbol).diff(x)
        if (symbol.name, x) not in self.gradients:
            raise Settled("missing", f"{symbol.name}_{x}")
        return self._in_old_variables(self.gradients[symbol.name, x])

    def _in_old_variables(self, expr: Expr) -> Element:
        was, self.in_new_relations = self.in_new_relations, False
        try:
            return self(expr)
        finally:
            self.in_new_relations = was

    def slope(self, variable: str, x: str) -> Element:
        """The derivative of a new variable by an old one."""
        key = f"{variable}_{x}"
        if key in self._open:
            raise Settled("circular", variable)
        self._open.add(key)
        try:
            return self.by_old(self._in_old_variables(Name(variable)), x)
        finally:
            self._open.discard(key)

    def jacobian(self) -> list[list[Element]]:
        return [[self.slope(v, x) for x in self.old_variables] for v in self.new_variables]

    def _direction(self, variable: str) -> list[Element]:
        """A vector of the old variables along which this new variable alone grows, at rate 1."""
        matrix = self.jacobian()
        found = solve_linear(self.field, matrix, [self.field(int(v == variable)) for v in self.new_variables])
        if found.residuals:
            raise Settled("degenerate", holds=False)
        return found.particular

    def new_relations(self, shear: Mapping[Symbol, Element] | None = None) -> list[Element]:
        """They are summed in the coordinates that the `shear` of one symbol gives, and then sheared back."""
        self.in_new_relations = True
        try:
            if not shear:
                return [self(relation) for relation in self.claim.relations]
            back = {symbol: self.field(symbol) * 2 - image for symbol, image in shear.items()}
            return [self._sheared(relation, shear).subs(back) for relation in self.claim.relations]
        finally:
            self.in_new_relations = False

    def _sheared(self, expr: Expr, shear: Mapping[Symbol, Element]) -> Element:
        match expr:
            case Sum(terms):
                return sum((self._sheared(term, shear) for term in terms), self.field(0))
            case Product(factors):
                return prod((self._sheared(factor, shear) for factor in factors), start=self.field(1))
            case Power(base, Number(exponent)) if exponent.denominator == 1:
                return self._sheared(base, shear) ** int(exponent)
        return self(expr).subs(shear)


def residuals(chain: ChainRule) -> list[Residual]:
    """What must vanish. Call it inside `chain.settled`. Raises Settled, and Undefined."""
    if chain.system.discrete or len(chain.new_variables) > len(chain.old_variables):
        raise Settled("kind")
    chain.rewritten = None
    if any(name in chain.definitions for name in chain.new_unknowns):
        return _forwards(chain)
    return _backwards(chain)


def _backwards(chain: ChainRule) -> list[Residual]:
    """The old relations, modulo the new."""
    _require_values(chain, chain.old_unknowns, chain.new_unknowns)
    old, new, closure = evaluated_relations(chain), chain.new_relations(), list(_cross_derivatives(chain))
    modulo = _Modulo(chain, new, chain.new_unknowns, chain.by_new)
    _require_new_variables_only(chain, modulo)
    found = [*(Residual(modulo(e), k) for k, e in enumerate(old)), *(Residual(modulo(e)) for e in closure)]
    return modulo.decisive(found)


def _forwards(chain: ChainRule) -> list[Residual]:
    """The new relations, modulo the old."""
    if len(chain.new_variables) != len(chain.old_variables):
        raise Settled("kind")
    _require_values(chain, chain.new_unknowns, chain.old_unknowns)
    modulo = _Modulo(chain, evaluated_relations(chain), chain.old_unknowns, chain.by_old)
    chain.rewritten = modulo.rewritten
    new, closure = chain.new_relations(_shear(chain)), list(_cross_derivatives(chain))
    return modulo.decisive([Residual(modulo(e)) for e in (*new, *closure)])


def _shear(chain: ChainRule) -> dict[Symbol, Element]:
    """A birational map divides by some u' - g. With that as a coordinate, its formulas are short."""
    formulas = [*chain.claim.relations, *(value for _, value in chain.claim.rules)]
    formulas += (term for relation in chain.system.relations for term in relation.terms)
    if not all(map(_is_rational, walk(*formulas))):
        return {}
    for factor, _ in chain(Name(chain.new_unknowns[0])).denominator().factors():
        slopes = [s for s in jets(factor, chain.old_unknowns) if s.orders]
        if len(slopes) == 1 and (g := isolated(factor, slopes[0])):
            return {slopes[0]: chain.field(slopes[0]) + g}
    return {}


def _is_rational(part: Expr) -> bool:
    return not isinstance(part, Call) and (not isinstance(part, Power) or integer(part.exponent) is not None)


def _require_values(chain: ChainRule, given: Sequence[str], others: Sequence[str]) -> None:
    """The `given` unknowns have values that hold the others, and the new variables are independent."""
    if missing := [name for name in given if name not in chain.definitions]:
        raise Settled("missing", missing[0])
    values, matrix = [chain(Name(name)) for name in given], chain.jacobian()
    is_constant = not any(s.base in others for value in values for s in dependencies(value))
    rank = len(solve_linear(chain.field, matrix).pivots)
    if is_constant or rank < len(matrix):
        raise Settled("degenerate", holds=False)


def _cross_derivatives(chain: ChainRule) -> Iterator[Element]:
    """A gradient must be closed."""
    for name in sorted(chain.by_gradient):
        function = chain(Name(name))
        for x, t in combinations(chain.old_variables, 2):
            yield chain.by_old(chain.by_old(function, x), t) - chain.by_old(chain.by_old(function, t), x)


def _require_new_variables_only(chain: ChainRule, modulo: _Modulo) -> None:
    """The relations of a reduction must not change along the curves on which the new variables are fixed."""
    matrix = chain.jacobian()
    for direction in solve_linear(chain.field, matrix).kernel.values():
        for value in modulo.rules.values():
            slopes = [chain.by_old(value, x) for x in chain.old_variables]
            if chain.field.dot(zip(direction, slopes)):
                raise Settled("unreduced", holds=False)


class _Modulo:
    """Reduction by relations and their derivatives, under a derivation that is not the field's own."""

    def __init__(
        self,
        chain: ChainRule,
        relations: Sequence[Element],
        unknowns: Sequence[str],
        derive: Callable[[Element, str], Element],
    ) -> None:
        self.chain, self.unknowns, self.derive = chain, unknowns, derive
        self.curve: tuple[Symbol, list[Element]] | None = None
        found = reduction(chain.field, relations, unknowns)
        self.complete = found is not None and found.complete
        self.rules = self._differentiated(relations) if found is None else dict(found.rules)

    def _differentiated(self, relations: Sequence[Element]) -> dict[Symbol, Element]:
        """One ODE that is not linear in its highest derivative: its derivative is."""
        tops = leaders(relations, self.unknowns)
        if len(relations) != 1 or len(tops) != 1 or len(tops[0].depends) != 1:
            raise Settled("implicit")
        (top,), curve = tops, relations[0].numerator()
        slope = self.derive(curve, top.depends[0])
        (above,) = leaders([slope], self.unknowns)
        if curve.degree(top) < 2 or (value := isolated(slope, above)) is None:
            raise Settled("implicit")
        self.curve, self.complete = (top, univariate.monic(curve.coefficients(top))), True
        return {above: value}

    def __call__(self, value: Element) -> Element:
        value = self.rewritten(value)
        if self.curve is None or not value:
            return value
        top, monic = self.curve
        rest = univariate.divide(value.numerator().coefficients(top), monic)[1]
        return univariate.evaluate(rest, self.chain.field(top)) if rest else self.chain.field(0)

    def rewritten(self, value: Element) -> Element:
        table = {s: r for s in jets(value, self.unknowns) if (r := self._rule(s)) is not None}
        return self.rewritten(self.chain.field(value).subs(table)) if table else self.chain.field(value)

    def _rule(self, symbol: Symbol) -> Element | None:
        heads = [head for head in self.rules if is_derivative(symbol, head)]
        if symbol not in self.rules and heads:
            head = max(heads, key=lambda s: len(s.orders))
            value = self.rewritten(self.rules[head])
            for variable in beyond(symbol, head):
                value = self.rewritten(self.derive(value, variable))
            self.rules[symbol] = value
        return self.rules.get(symbol)

    def decisive(self, found: list[Residual]) -> list[Residual]:
        """A residual disproves nothing if the relations have integrability conditions."""
        if not self.complete and any(value for value, _ in found):
            raise Settled("implicit")
        return found
