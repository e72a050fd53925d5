"""The parameters that confinement selects in a lattice.

A singularity that is not confined can change its course only if a leading coefficient vanishes, and one
that branches only if the obstruction does. Each such condition must hold for all data. It is imposed, and
the narrower lattice is examined afresh.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.ring import ROOT_SLOTS, Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.lattice.entries import Entry, critical
from painleve_lsp.analysis.lattice.equations import Equations, Site
from painleve_lsp.analysis.lattice.examination import Examination, examine, screened
from painleve_lsp.analysis.lattice.orbit import Orbit
from painleve_lsp.analysis.lattice.riccati import Branched
from painleve_lsp.analysis.lattice.sweep import Function, Sweep
from painleve_lsp.formula.text import factored, text
from painleve_lsp.results.discrete import Gap
from painleve_lsp.results.lattice import Case

# The differences of exponents that are tried where they depend on parameters.
_DIFFERENCES = range(1, 5)


class Selection:
    """Conditions are taken from `depth` steps at least, or up to a branching. Those not tried are `gaps`."""

    def __init__(self, generic: Equations, parameters: Sequence[Symbol]) -> None:
        self.generic = generic
        self.parameters = parameters
        self.depth = 0
        self.has_followed = False
        self.gaps: list[Gap] = []
        self._passing: list[tuple[Component, Case]] = []
        self._on_functions: dict[Element, Case] = {}
        self._seen: set[frozenset[str]] = set()
        self._line = generic.field.ring.symbol("#line")
        self._functions = {f.name for f in generic.system.functions}

    @property
    def cases(self) -> tuple[Case, ...]:
        found = self._passing
        widest = (case for k, case in found if not any(o is not k and o.contains(k) for o, _ in found))
        return (*widest, *(case for e, case in self._on_functions.items() if not self._lies_in_another(e)))

    def search(self, examination: Examination) -> Iterator[None]:
        """Pauses after each case that it finds."""
        pending = deque([(solve(self.generic.field, [], self.parameters)[0], examination)])
        self._try_without_functions(pending[0][0])
        while pending:
            for component in self._narrower(*pending.popleft()):
                if len(self._seen) > limits.LATTICE_CASES.most:
                    self.gaps.append(Gap("limit", limit=f"more than {limits.LATTICE_CASES.most} cases"))
                    return
                log_step("conditions of confinement", component.equations, tried=len(self._seen))
                if (found := self._examined(component)) is None:
                    continue
                if found.finding.passes:
                    self._passing.append((component, _case(component, found)))
                    yield None
                    continue
                pending.append((component, found))
                if not found.finding.fails:
                    self.gaps.append(Gap("untested", _constraints(component)))

    def _examined(self, component: Component) -> Examination | None:
        try:
            with work.at_most(limits.LATTICE_ORBIT_WORK.most):
                equations = self.generic.on(component)
                if equations.is_degenerate:
                    return None
                return screened(equations, bool(component.free or self._functions)) or examine(equations)
        except Undefined:
            return None
        except GaveUp as error:
            self.gaps.append(Gap("limit", _constraints(component), limit=str(error)))
            return None

    def _narrower(self, component: Component, examination: Examination) -> Iterator[Component]:
        """Those in which a singularity changes its course, or a parameter vanishes; none that was met."""
        vanishing = () if component.values and examination.troubles else self.parameters
        candidates = [[component.at(self.generic.field(symbol))] for symbol in vanishing]
        if examination.troubles and (component.free or self._functions):
            sweep, entry, _ = examination.troubles[0]
            try:
                for conditions in self._conditions(component, sweep, entry):
                    candidates.append(conditions)
            except (GaveUp, Undefined, RecursionError) as error:
                limit = str(error) if isinstance(error, GaveUp) else "the depth of a series"
                self.gaps.append(Gap("limit", _constraints(component), limit=limit))
        for conditions in candidates:
            if not any(conditions) or any(c and c.rational() for c in conditions):
                continue
            equations = [*component.equations, *(component.named(c).numerator() for c in conditions)]
            for narrower in self._solved(component, equations):
                key = frozenset(_constraints(narrower))
                if key not in self._seen and not any(case.contains(narrower) for case, _ in self._passing):
                    self._seen.add(key)
                    yield narrower

    def _solved(self, component: Component, equations: list[Element]) -> list[Component]:
        try:
            with work.at_most(limits.LATTICE_ORBIT_WORK.most):
                return solve(self.generic.field, equations, self.parameters, self.generic.nonzero)
        except GaveUp as error:
            self.gaps.append(Gap("limit", _constraints(component), limit=str(error)))
            return []

    def _conditions(self, component: Component, sweep: Sweep, entry: Entry) -> Iterator[list[Element]]:
        seen = set()
        for value in self._all_leads(component, sweep, entry):
            is_short = len(value.num) <= limits.ORBIT_TERMS.most
            factors = [f for f, _ in value.factors()] if is_short else [value.numerator()]
            for factor in (f for f in factors if f not in seen):
                seen.add(factor)
                conditions = self._for_all_data(component, factor)
                if any(c.rational() for c in conditions):
                    continue
                on_functions = [c for c in conditions if self._holds_function(c)]
                if not on_functions:
                    yield conditions
                elif not any(map(self._is_product_of_functions, on_functions)):
                    self._try_on_functions(component, conditions, self._line in factor.symbols())

    def _is_product_of_functions(self, value: Element) -> bool:
        symbols = value.symbols()
        return value.size() == 1 and all(self._name(s) in self._functions and not s.orders for s in symbols)

    def _with_constant(self, value: Element, name: str, constant: Element) -> Element:
        own = (s for s in value.symbols() if self._name(s) == name)
        return value.subs({s: 0 if s.orders else constant for s in own})

    def _try_without_functions(self, component: Component) -> None:
        generic, zero = self.generic, self.generic.field(0)
        held = (s for relation in generic.relations for s in relation.symbols())
        for name, symbol in {self._name(s): s for s in held if self._name(s) in self._functions}.items():
            condition = generic.field(generic.field.ring.symbol(symbol.base, symbol.depends))
            with suppress(Undefined):
                equations = replace(
                    generic,
                    relations=[self._with_constant(e, name, zero) for e in generic.relations],
                    nonzero=[self._with_constant(e, name, zero) for e in generic.nonzero],
                )
                if equations.is_degenerate:
                    continue
                finding = examine(equations).finding
                if finding.passes:
                    self._on_functions[condition] = Case((text(condition),), finding)
                elif not finding.fails or component.free or len(self._functions) > 1:
                    self.gaps.append(Gap("untested", (text(condition),)))

    def _lies_in_another(self, condition: Element) -> bool:
        """Whether it makes a function a constant that another case allows."""
        (symbol, *others) = condition.symbols()
        if others or symbol.orders or (constant := isolated(condition, symbol)) is None:
            return False
        rest = (e for e, case in self._on_functions.items() if e != condition and len(case.constraints) == 1)
        return any(not self._with_constant(e, self._name(symbol), constant) for e in rest)

    def _try_on_functions(self, component: Component, conditions: list[Element], is_on_line: bool) -> None:
        """One condition that passes is a case. The others are narrowed no further, and so are gaps."""
        distinct = sorted(dict.fromkeys(normalised(component.named(c)) for c in conditions), key=Element.size)
        if len(distinct) == 1:
            with suppress(GaveUp, Undefined, RecursionError), work.at_most(limits.LATTICE_ORBIT_WORK.most):
                equations = self.generic.on(component).obeying(component.at(distinct[0]))
                if equations and (finding := examine(equations).finding).passes:
                    self._on_functions[distinct[0]] = Case(
                        (*_constraints(component), text(distinct[0])), finding
                    )
                    return
        if is_on_line:
            self.gaps.append(Gap("limit", _constraints(component), limit="a long condition on functions"))
        else:
            self.gaps.append(Gap("unsolved", _constraints(component), tuple(map(text, distinct[:3]))))

    def _all_leads(self, component: Component, sweep: Sweep, entry: Entry) -> list[Element]:
        """For arbitrary data, or if that is too large for data on a line, which loses no case."""
        if len(sweep.equations.terms.variables) > 1:
            raise GaveUp("more than one continuous variable")
        with suppress(GaveUp), work.at_most(limits.LATTICE_ORBIT_WORK.most // 4):
            return list(self._leads(component, Orbit(sweep, entry)))
        with work.at_most(limits.LATTICE_ORBIT_WORK.most):
            return list(self._leads(component, Orbit(sweep, entry, line=self._line)))

    def _leads(self, component: Component, orbit: Orbit) -> Iterator[Element]:
        """What must vanish for the orbit to change its course, or not to branch."""
        sweep, done, self.has_followed = orbit.sweep, 0, True
        factors = critical(sweep)
        # The usual patterns end within `least` steps. Later ones are followed while the formulas are short.
        least = 2 * sweep.span if len(sweep.direction) == 1 else sweep.span + 1
        extra = 4 if not sweep.is_rational else int(orbit.line is None and not component.names)
        try:
            for positions in islice(orbit.levels(), least + extra):
                for position in positions:
                    yield from _decisive(orbit, factors, position)
                done += 1
            self.depth = min(self.depth or done, done)
        except GaveUp:
            if done < least:
                raise
            self.depth = min(self.depth or done, done)
        except Branched as branched:
            if branched.outcome in ("logarithm", "essential"):
                yield branched.value
                return
            yield from (branched.value - d * d for d in _DIFFERENCES)
            if dependencies(branched.value).intersection(self.parameters):
                limit = f"exponents that differ by more than {_DIFFERENCES[-1]}"
                self.gaps.append(Gap("limit", _constraints(component), limit=limit))

    def _name(self, symbol: Symbol) -> str:
        return self.generic.term(symbol).name if symbol.base in self.generic.terms.by_base else symbol.base

    def _holds_function(self, value: Element) -> bool:
        return any(self._name(symbol) in self._functions for symbol in dependencies(value))

    def _for_all_data(self, component: Component, value: Element) -> list[Element]:
        """The coefficients that must vanish for the value to vanish for all data, at all sites and times."""
        generic, field = self.generic, value.field
        new_roots = {root.symbol for root in field.roots_over(component.field)}
        data = [s for s in value.symbols() if generic.is_unknown(s) or s in new_roots or s is self._line]
        found = []
        for part in value.terms(data).values():
            places = [*generic.varying(part), *generic.indices, *generic.ratios]
            places = [] if self._holds_function(part) else [s for s in places if s.slot >= ROOT_SLOTS]
            found += [component.field(c) for c in part.terms(places).values()]
        return found


def _decisive(orbit: Orbit, factors: list[Function], position: Site) -> Iterator[Element]:
    """The leading coefficients of the critical factors, and of the factors of what is infinite."""
    for term in orbit.terms(position):
        for function in orbit.sweep.updates[term.name].parts:
            if function.value and orbit.order(function, position) < 0:
                yield from (orbit.factor(function, f, position)[0] for f in function.factored.powers)
        if (series := orbit.series(term)).start < 0:
            yield series[0]
    yield from (orbit.factor(each, f, position)[0] for each in factors for f in each.factored.powers)


def _constraints(component: Component) -> tuple[str, ...]:
    with suppress(GaveUp):
        return tuple(map(text, component.equations))
    return tuple(map(text, component.triangle.values()))


def _case(component: Component, found: Examination) -> Case:
    values = {} if component.names else {s.name: factored(value) for s, value in component.values.items()}
    return Case(_constraints(component), found.finding, values)
