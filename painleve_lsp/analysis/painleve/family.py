"""The test of one family: its indices, the rank condition, and its no-log conditions."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import combinations

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.linear import determinant, solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.local.balance import Balance, NoLog
from painleve_lsp.analysis.local.expansion import Expansion
from painleve_lsp.analysis.local.leading import base_factors
from painleve_lsp.analysis.local.nonfuchsian import at_infinity
from painleve_lsp.results.painleve import OBSTRUCTIONS, UNRESOLVED, Status

# No value of the parameters lifts these obstructions, as long as the family exists.
_FIRM: tuple[Status, ...] = (
    "irrational-index",
    "irrational-exponent",
    "leading-log",
    "essential",
    "simplified",
)


class FamilyTest:
    """A family and how far it has been examined: `order` is None before its series is computed.

    The weak test asks for Puiseux series alone. So it exempts from the conditions of its negative indices
    a family with fractional powers, and an analytic one in a system that `is_branched` by such a family.
    A family that `is_simplified` solves a limit of the system, which must not be branched in any way.

    >>> from painleve_lsp.analysis.local.search import find_families
    >>> from painleve_lsp.analysis.reading import example
    >>> family = FamilyTest(find_families(example("functions g(x); u'' = 6u^2 + g")).balances[0])
    >>> family.examine(0)
    >>> family.status, [(int(c.index), c.value) for c in family.conditions]
    ('no-log', [(6, g_xx/2)])
    """

    def __init__(
        self,
        balance: Balance,
        is_branched: bool = False,
        is_simplified: bool = False,
        choose: Callable[[Symbol], Element] | None = None,
    ) -> None:
        self._choose = choose
        self.balance = balance
        self.is_simplified = is_simplified
        is_fractional = not balance.integral or any(j.denominator > 1 for j in balance.indices)
        self._is_exempt = is_fractional or (is_branched and balance.analytic)
        self.order: int | None = None
        self.far: FamilyTest | None = None
        self._statuses: dict[object, Status] = {}

    @cached_property
    def expansion(self) -> Expansion | None:
        balance = self.balance
        if balance.mark or balance.drift or not balance.rational or not balance.indicial:
            return None
        expansion = Expansion(balance, self._choose)
        return (
            expansion
            if all(abs(j) * expansion.steps <= limits.SERIES_STEPS.most for j in balance.indices)
            else None
        )

    def examine(self, order: int) -> None:
        """Go on to this perturbation order. From order 1, a non-Fuchsian family is tried at infinity."""
        if self.expansion is not None and (order == 0 or self.is_perturbable):
            self.expansion.reach(order)
            log_step("series", (c.value for c in self.conditions), order=order, steps=self.expansion.known)
            if order == 1 and not self.balance.fuchsian and (far := at_infinity(self.expansion)):
                self.far = FamilyTest(far)
                self.far.examine(0)
            if self.far is not None and order:
                self.far.examine(order)
        self.order = order

    def reach_index(self, index: Fraction) -> None:
        """Compute the conditions of order zero up to this index, and no further."""
        if self.expansion is not None:
            self.expansion.reach(0, index)

    def reach_first_condition(self, order: int) -> bool:
        """Whether this perturbation order has a condition. The series stops at the first one."""
        for index in self.balance.indices if self.expansion else ():
            assert self.expansion is not None
            self.expansion.reach(order, index)
            if self.expansion.conditions:
                return True
        return False

    @property
    def is_perturbable(self) -> bool:
        """Whether order zero leaves out constants that the perturbative methods can bring in."""
        if self.expansion is None or self.balance.other_factors or self.balance.covered:
            return False
        return any(j == 0 or not self._is_exempt for j in self.expansion.missing) or not self.balance.fuchsian

    @property
    def conditions(self) -> list[NoLog]:
        own = [] if self.expansion is None else self.expansion.conditions
        far = [NoLog(c.index, c.order, c.value, []) for c in self.far.conditions] if self.far else []
        return [*self.balance.drift, *own, *far]

    @property
    def requirements(self) -> list[Element]:
        """What must vanish for the family to have no logarithm."""
        far = self.far.rank_defects if self.far else []
        return [*(c.value for c in self.conditions), *self.rank_defects, *far]

    @cached_property
    def rank_defects(self) -> list[Element]:
        """The minors of P(j) that keep a multiple index from having as many free coefficients."""
        balance, found = self.balance, []
        for index, times in balance.indices.items() if self.expansion else ():
            matrix = balance.matrix_at(index) if times > 1 and not (self._is_exempt and index < 0) else []
            if matrix and len(solve_linear(balance.field, matrix).kernel) < times:
                choices = list(combinations(range(len(matrix)), max(len(matrix) - times + 1, 0)))
                minors = (
                    [[matrix[r][c] for c in columns] for r in rows] for rows in choices for columns in choices
                )
                found += [d for minor in minors if (d := determinant(balance.field, minor))]
        return found

    @cached_property
    def _spectra(self) -> tuple[list[Element], list[Element]]:
        """Polynomials in j for the indices, and for the exponents, that are not rational numbers."""
        balance = self.balance
        residue = self._residue
        if balance.rational and not balance.other_factors and residue is None:
            return [], []
        j = balance.field(balance.index_symbol)
        own = balance.field.roots_over(balance.chart.equations.field)

        def conjugated(values: list[Element]) -> list[Element]:
            norms = (univariate.norm(value, own) for value in values)
            return [f for norm in norms for f, _ in norm.factors() if f.degree(balance.index_symbol)]

        indices = [univariate.evaluate(f, j) for f, _ in balance.other_factors] if not balance.mark else []
        exponents = [*balance.exponents, *([] if residue is None else [residue])]
        return conjugated(indices), conjugated([j - p for p in exponents if p.rational() is None])

    @property
    def _residue(self) -> Element | None:
        """The power of χ that comes with an exponential, unless it is a rational number."""
        essential = self.balance.essential
        residue = essential.polar.get(Fraction(-1)) if essential else None
        return residue if residue is not None and residue.rational() is None else None

    @property
    def _is_exponential_branched(self) -> bool:
        polar = self.balance.essential.polar if self.balance.essential else {}
        residue = polar[Fraction(-1)].rational() if -1 in polar else None
        return any(power.denominator > 1 for power in (*polar, residue or 0))

    @cached_property
    def varying(self) -> tuple[list[Element], list[Element]]:
        """Those of the indices, and of the exponents, that depend on parameters or functions."""
        given = self.balance.chart.equations.given
        indices, exponents = ([f for f in part if given(f)] for part in self._spectra)
        return indices, exponents

    @property
    def status(self) -> Status:
        progress = self.order, self.expansion and len(self.expansion.conditions)
        if progress not in self._statuses or self.far is not None:
            status = self._status
            self._statuses[progress] = "simplified" if self.is_simplified and status == "weak" else status
        return self._statuses[progress]

    @cached_property
    def _status_by_indices(self) -> Status | None:
        """What the leading order decides, whatever the series shows."""
        balance = self.balance
        if balance.mark:
            return balance.mark
        (indices, exponents), (open_indices, open_exponents) = self._spectra, self.varying
        if len(open_exponents) < len(exponents):
            return "irrational-exponent"
        if len(open_indices) < len(indices):
            return "irrational-index"
        if self._is_exponential_branched:
            return "essential" if balance.essential and balance.essential.is_essential else "weak"
        return "rank" if self.rank_defects else None

    @property
    def _status(self) -> Status:
        if self._status_by_indices:
            return self._status_by_indices
        if self.conditions:
            return "no-log"
        if any(self._spectra):
            return "parametric"
        if self.expansion is None:
            return "too-large"
        if self.order is None:
            return "pending"
        return self._status_without_logarithms if self.far is None else self.far.status

    @cached_property
    def _status_without_logarithms(self) -> Status:
        balance = self.balance
        assert self.expansion is not None
        if not balance.fuchsian:
            return "non-fuchsian"
        if not balance.closed and balance.indices.get(Fraction(0), 0) > len(balance.arbitrary):
            return "multiple-root"
        if not balance.integral or self.expansion.steps > 1:
            return "weak"
        return "potential" if any(o.power is None for o in balance.chart.offsets) else "pass"

    @property
    def is_obstructed(self) -> bool:
        """For generic parameters, with which an index that depends on them is not rational."""
        return self.status in (*OBSTRUCTIONS, "parametric")

    @property
    def is_firm(self) -> bool:
        return self.status in _FIRM

    @property
    def is_at_infinity(self) -> bool:
        """Whether an unknown of the user's is unbounded, with no term taken off before."""
        return not (self.balance.chart.history or self.balance.chart.given or self.balance.analytic)

    @property
    def is_characteristic(self) -> bool:
        """Whether a PDE's family is left open because the manifold is characteristic for it.

        That is so if the unknowns have finite limits, since the Cauchy-Kovalevskaya theorem then fails only
        where a highest derivative across the manifold drops out.
        """
        balance, chart = self.balance, self.balance.chart
        if chart.equations.is_ode or chart.given or self.status not in ("degenerate", "non-fuchsian"):
            return False
        powers = [*(o.power for o in chart.offsets), *(p.rational() or 0 for p in balance.exponents)]
        return all(power is not None and power >= 0 for power in powers)

    @cached_property
    def premises(self) -> list[Element]:
        """Polynomials in the parameters, among others. Where none vanishes, the family is still there."""
        balance, chart = self.balance, self.balance.chart
        values = [*filter(None, balance.leading), *balance.indicial[-1:]]
        values += [c.denominator() for c in (*balance.exponents, *(o.coefficient for o in chart.offsets))]
        values += balance.essential.polar.values() if balance.essential else ()
        if balance.mark:
            values += [m.coefficient for relation in balance.dominant for m in relation]
        return base_factors(values, chart.equations.field)

    def repeats(self, other: FamilyTest) -> bool:
        """Whether this looks like the other family in other coordinates, and would tell a reader nothing."""
        mine, theirs = self.balance, other.balance
        if self.status != other.status or self.status in UNRESOLVED:
            return self.status == other.status and mine.weights == theirs.weights
        if mine.essential or not mine.indicial or not theirs.indicial:
            return False
        return mine.indices == theirs.indices

    @property
    def is_regular(self) -> bool:
        """Whether this is no singularity at all, nor a zero at an exceptional value that is worth showing."""
        balance, offsets = self.balance, self.balance.chart.offsets
        if not balance.analytic or self.status != "pass":
            return False
        moving = any(c.free for c in balance.chart.history) or any(o.power for o in offsets)
        taylor = len(balance.weights) == 1 and all(
            0 <= balance.weights[0] + j < balance.chart.order for j in balance.indices
        )
        return not offsets or moving or taylor or not any(balance.leading)
