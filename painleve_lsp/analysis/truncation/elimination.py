"""Solve determining equations for the coefficients of a linear system, the solution U being generic.

The unknowns are functions and constants. Each step uses the simplest equation that allows one of
these: solve for a function that occurs undifferentiated; integrate a total derivative, which brings
in a constant; split on factors. An equation with no unknown function left must hold for every U, so
its coefficients are algebraic equations for the constants. Where none of this applies, one function
is replaced by an ansatz. Some steps pick particular solutions, so finding none proves nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from typing import TypeAlias

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies, varying
from painleve_lsp.algebra.jets import Substitution, antiderivative, isolated, jets, split
from painleve_lsp.algebra.radicals import in_radicals
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.truncation.setting import Setting, distinct, hidden

# The shortest algebraic equations are solved first, and mostly settle the others.
_AT_ONCE = 12
# Longer equations are kept until substitutions have shortened them.
_WORKABLE = 400
# Dividing a longer equation by an unknown function swells all the others.
_DIVISIBLE = 10

# For a function, the lists of monomials of which it is tried as a combination.
Ansatz: TypeAlias = Callable[[str], "list[list[Element]]"]


@dataclass(frozen=True, eq=False)
class Problem:
    """`functions` and `constants` are still unknown, and `values` has those that were eliminated.

    `field` rewrites modulo the equation for U. Earlier functions are eliminated by preference.
    """

    field: Field
    equations: list[Element]
    functions: tuple[str, ...]
    constants: tuple[Symbol, ...]
    nonzero: list[Element]
    values: dict[str, Element]
    introduced: int = 0
    guessed: bool = False

    def given(self, values: Mapping[str, Element]) -> Problem:
        put = Substitution(self.field, values)
        return replace(
            self,
            equations=[put(e).numerator() for e in self.equations],
            functions=tuple(f for f in self.functions if f not in values),
            constants=tuple(c for c in self.constants if c.name not in values),
            nonzero=[put(e).numerator() for e in self.nonzero],
            values={**{name: put(e) for name, e in self.values.items()}, **values},
        )

    def with_constant(self) -> tuple[Problem, Element]:
        symbol = self.field.ring.symbol(hidden(f"k{self.introduced}"))
        grown = replace(self, constants=(symbol, *self.constants), introduced=self.introduced + 1)
        return grown, self.field(symbol)

    def with_function(self, variables: tuple[str, ...]) -> tuple[Problem, Element]:
        name = hidden(f"f{self.introduced}")
        grown = replace(self, functions=(*self.functions, name), introduced=self.introduced + 1)
        return grown, self.field.symbol(name, variables)

    def unknown(self, value: Element) -> bool:
        return any(s.base in self.functions or s in self.constants for s in value.symbols())


def solutions(setting: Setting, problem: Problem, ansatz: Ansatz) -> Iterator[Problem]:
    """Problems with no equation left, depth first. Raises GaveUp at the limits on work."""
    pending, work = [iter([problem])], {False: 0, True: 0}
    for _ in range(limits.DETERMINING_STEPS.most):
        while (current := next(pending[-1], None)) is None:
            pending.pop()
            if not pending:
                return
        work[current.guessed] += sum(len(e.num) for e in current.equations)
        if work[False] > limits.DETERMINING_TERMS.most or work[True] > limits.GUESSED_DETERMINING_TERMS.most:
            raise GaveUp("too many terms in the determining equations")
        if not all(current.nonzero):
            continue
        if any(current.equations):
            pending.append(_defined(_Step(setting, current, ansatz).successors))
        else:
            yield current
    raise GaveUp(f"more than {limits.DETERMINING_STEPS.most} steps")


def _defined(successors: Callable[[], Iterable[Problem]]) -> Iterator[Problem]:
    """Values that make an earlier denominator vanish belong to another branch."""
    with suppress(Undefined):
        yield from successors()


class _Step:
    def __init__(self, setting: Setting, problem: Problem, ansatz: Ansatz) -> None:
        self.setting = setting
        self.ansatz = ansatz
        self.x = setting.variables[0]
        pieces = (piece for e in problem.equations if e for piece in self.separated(problem, e))
        self.problem = replace(problem, equations=distinct(pieces))
        self.known = {f for e in problem.nonzero for f, _ in e.factors()}

    def separated(self, problem: Problem, equation: Element) -> list[Element]:
        """The equation's coefficients in whatever varies while its unknowns do not."""
        unknown = jets(equation, problem.functions)
        if any(self.x in s.depends for s in unknown):
            return [equation]
        moving = [s for s in varying(equation) if not unknown or problem.field(s).diff(self.x)]
        return split(equation, moving)

    def factors(self, value: Element) -> list[Element]:
        """The factors that may vanish."""
        return [f for f, _ in value.factors() if self.problem.unknown(f) and f not in self.known]

    def successors(self) -> Iterable[Problem]:
        problem = self.problem
        if algebraic := [e for e in problem.equations if not jets(e, problem.functions)]:
            return self.for_constants(algebraic[:_AT_ONCE]) if all(map(problem.unknown, algebraic)) else []
        products = []
        for equation in problem.equations:
            if len(equation.num) <= _WORKABLE:
                products.append(factors := self.factors(equation))
                if not factors:
                    return []
                if len(factors) == 1 and (found := self.direct(factors[0])) is not None:
                    return [found]
        simple = [factors[0] for factors in products if len(factors) == 1]
        for attempt in (self.integrated, self.constant):
            if found := next(filter(None, map(attempt, simple)), None):
                return [found]
        if factors := next((f for f in products if len(f) > 1 and not set(f) & set(simple)), []):
            return [
                replace(problem, equations=[f, *problem.equations], nonzero=[*problem.nonzero, *factors[:n]])
                for n, f in enumerate(factors)
            ]
        divisions = [(e, symbol, initial) for e in simple for symbol, initial in self.solvable(e)]
        divisions.sort(key=lambda d: (bool(jets(d[2], problem.functions)), len(d[2].num)))
        if divisions and not jets(divisions[0][2], problem.functions):
            return self.divided(*divisions[0])
        short = [d for d in divisions if len(d[0].num) <= _DIVISIBLE]
        return chain(self.guessed(), self.divided(*short[0]) if short else ())

    def for_constants(self, equations: list[Element]) -> list[Problem]:
        problem = self.problem
        present = {s for e in equations for s in e.symbols()}
        unknowns = [c for c in problem.constants if c in present]
        nonzero = [e for e in problem.nonzero if not varying(e)]
        rest, found = [e for e in problem.equations if e not in equations], []
        for component in solve(problem.field, equations, unknowns, nonzero):
            embed = in_radicals(problem.field, component.field)
            if embed is None or any({*problem.constants} & dependencies(r) for r in embed.images.values()):
                continue
            values = {s.name: embed(v) for s, v in component.values.items()}
            try:
                found.append(replace(problem, field=embed.field, equations=rest).given(values))
            except Undefined:
                continue
        return found

    def solvable(self, equation: Element) -> Iterator[tuple[Symbol, Element]]:
        """The functions that occur linearly and undifferentiated, each with its coefficient."""
        present = jets(equation, self.problem.functions)
        for name in self.problem.functions:
            own = [s for s in present if s.base == name]
            linear = len(own) == 1 and not own[0].orders and equation.degree(own[0]) == 1
            if linear and not any(
                equation.diff(v) for v in self.setting.variables if v not in own[0].depends
            ):
                yield own[0], equation.partial(own[0])

    def solved(self, problem: Problem, equation: Element, symbol: Symbol) -> Problem:
        value = isolated(equation, symbol)
        assert value is not None
        return problem.given({symbol.name: value})

    def direct(self, equation: Element) -> Problem | None:
        """Solve for a function whose coefficient cannot vanish."""
        for symbol, initial in self.solvable(equation):
            if not jets(initial, self.problem.functions) and not self.factors(initial):
                return self.solved(self.problem, equation, symbol)
        return None

    def integrated(self, equation: Element) -> Problem | None:
        """Integrate until a function can be solved for.

        An autonomous equation needs no term in x, so only its last integration brings in a constant.
        Otherwise each brings in a function of time.
        """
        problem, present = self.problem, jets(equation, self.problem.functions)
        variable = next(v for v in self.setting.variables if any(v in s.depends for s in present))
        timed = variable == self.x and not self.setting.autonomous
        integral: Element | None = problem.field(equation)
        while integral is not None and (integral := antiderivative(integral, variable)) is not None:
            times = self.setting.variables[1:]
            grown, constant = problem.with_function(times) if timed else problem.with_constant()
            for symbol, initial in self.solvable(integral):
                if not jets(initial, problem.functions) and not self.factors(initial):
                    return self.solved(grown, integral - constant, symbol)
            if timed:
                problem, integral = grown, integral - constant
            if not any(variable in s.orders for s in jets(integral, problem.functions)):
                break
        return None

    def constant(self, equation: Element) -> Problem | None:
        """A function that has an autonomous equation to itself is taken to be constant."""
        names = {s.base for s in varying(equation)}
        if len(names) > 1 or not names <= {*self.problem.functions}:
            return None
        problem, constant = self.problem.with_constant()
        return problem.given({names.pop(): constant})

    def divided(self, equation: Element, symbol: Symbol, initial: Element) -> Iterator[Problem]:
        """Solve for a function whose coefficient may vanish, or else make the coefficient vanish."""
        problem = self.problem
        with suppress(Undefined):
            yield self.solved(replace(problem, nonzero=[*problem.nonzero, initial]), equation, symbol)
        yield replace(problem, equations=[initial, *problem.equations])

    def guessed(self) -> Iterator[Problem]:
        """Put its ansatz for each function of the shortest equation in turn, the shortest ansatz first."""
        names = dict.fromkeys(s.base for s in jets(self.problem.equations[0], self.problem.functions))
        choices = [(name, monomials) for name in names for monomials in self.ansatz(name)]
        for name, monomials in sorted(choices, key=lambda choice: len(choice[1])):
            problem, value = replace(self.problem, guessed=True), self.problem.field(0)
            for monomial in monomials:
                problem, constant = problem.with_constant()
                value += constant * monomial
            with suppress(Undefined):
                yield problem.given({name: value})
