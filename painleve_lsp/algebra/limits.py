"""Every limit of the analysis, in one table.

A limit counts work or size, never time, so that a search ends at the same point on every machine.
Work is in the units of `work.py`. A budget of n whole minutes multiplies each limit by n, unless it
is `fixed`: those bound a depth or a degree, in which the cost is exponential.
A search that reaches a limit records a gap.
"""

from __future__ import annotations

from dataclasses import dataclass

from painleve_lsp.algebra.errors import GaveUp

_scale = 1


def scale_by(patience: int) -> None:
    """Multiply the limits, from now on. The worker does so before each stage."""
    global _scale
    _scale = patience


@dataclass(slots=True)
class Limit:
    """At most `base` of what is `counted`, under the default budget.

    >>> Limit(400, "steps of a series").require(401)
    Traceback (most recent call last):
    painleve_lsp.algebra.errors.GaveUp: more than 400 steps of a series
    """

    base: int
    counted: str
    fixed: bool = False

    @property
    def most(self) -> int:
        """The limit under the present budget. Read it where it is used, never on import."""
        return self.base if self.fixed else self.base * _scale

    def require(self, count: float) -> None:
        """Give up if the count is above the limit."""
        if count > self.most:
            raise GaveUp(f"more than {self.most} {self.counted}")


# Arithmetic. The first three hold wherever work is limited, since a call to FLINT cannot be cut short.
FACTORED_TERMS = Limit(4000, "terms in a polynomial to be factored")
FACTORED_DIGITS = Limit(1_000_000, "digits in a polynomial to be factored")
EXTENSION_DEGREE = Limit(20, "conjugates of an algebraic number", fixed=True)
EXPANDED_TERMS = Limit(2_000_000, "terms in an expanded formula", fixed=True)
EXPONENT = Limit(2000, "as an exponent", fixed=True)
RADICAL_INDEX = Limit(64, "as the index of a root", fixed=True)
BALL_BITS = Limit(8192, "bits of precision")
EXPLICIT_CONJUGATES = Limit(8, "conjugates written in radicals", fixed=True)

# Polynomial and differential systems
BASIS_POLYNOMIALS = Limit(80, "polynomials in a Gröbner basis")
BASIS_TERMS = Limit(2000, "terms in a polynomial of a Gröbner basis")
BASIS_BITS = Limit(4000, "bits in a coefficient of a Gröbner basis")
BASIS_WORK = Limit(6_000_000, "units of work in a turn at a Gröbner basis")
QUOTIENT_DIMENSION = Limit(300, "solutions of a polynomial system")
UNSCALED_TERMS = Limit(40, "terms in a system that is solved without seeking a scaling", fixed=True)
PROLONGATIONS = Limit(10, "rounds of differentiating the conditions")
RANKINGS = Limit(6, "orders of the unknowns in a ranking")

# The Painlevé test
DESCENTS = Limit(60, "removals of leading terms")
MIXINGS = Limit(3, "changes of unknowns on top of one another", fixed=True)
DESCENT_DEGREE = Limit(8, "conjugates of the leading terms that are removed", fixed=True)
EXCEPTIONAL_LOCUS_TERMS = Limit(40, "terms in the equation of an exceptional locus")
RESOLUTION_WORK = Limit(3_000_000, "units of work in resolving the singularities")
CONFIRMATION_WORK = Limit(500_000, "units of work in confirming the families of a polynomial system")
CONFIRMED_ORDER = Limit(4, "as the order of a polynomial system that is resolved anyway", fixed=True)
RADICAL_WORK = Limit(100_000, "units of work in writing leading coefficients in radicals")
PROOF_WORK = Limit(100_000, "units of work in seeking a triangular form")
BLOW_UPS = Limit(6, "blow-ups on top of one another", fixed=True)
IRREGULAR_BLOW_UPS = Limit(2, "blow-ups of an irregular singularity", fixed=True)
DRIFT_ORDERS = Limit(4, "corrections of leading coefficients that may drift", fixed=True)
CANCELLED_TERMS = Limit(24, "terms that cancel in a denominator")
SERIES_STEPS = Limit(400, "steps of a series")
CONE_WORK = Limit(600_000, "units of work in solving the leading equations on a cone")
CASES_WORK = Limit(12_000_000, "units of work in the search for cases")
INTEGER_SEARCH_WORK = Limit(6_000_000, "units of work in the search for integer indices")
QUICK_CASES_WORK = Limit(2_000_000, "units of work in the first search for cases")
CASE_WORK = Limit(4_000_000, "units of work in the test of one case")
FURTHER_CONDITIONS_WORK = Limit(200_000, "units of work after a first condition", fixed=True)
UNSCREENED_WORK = Limit(1_000_000, "units of work before cases are screened", fixed=True)
EXCEPTIONAL_CASES = Limit(40, "exceptional values of the parameters")
INTEGER_INDEX = Limit(30, "as an index that depends on parameters")
NESTED_INTEGER_INDEX = Limit(12, "as a further index that depends on parameters")

# Solutions
SOLVE_WORK = Limit(6_000_000, "units of work in the search for solutions")
SOLVE_WORK_WITH_DEGREE = Limit(60_000_000, "units of work in a search to a given degree")
SERIES_CHOICES = Limit(2000, "sets of Laurent series")
SHARED_SERIES_TERMS = Limit(24, "terms that two series share")
LOCUS_RADICALS = Limit(4, "radicals in the equations of a locus", fixed=True)
POLE_ORDER_VECTORS = Limit(100_000, "choices of the orders of the poles")
RATIONAL_POLES = Limit(9, "poles of a rational solution", fixed=True)
RATIONAL_POLES_WITH_PARAMETERS = Limit(4, "poles of a rational solution", fixed=True)
LEVEL_SET_DIMENSION = Limit(5, "state variables of a system that is solved by its integrals", fixed=True)
REFLECTED_NAMES = Limit(6, "variables and unknowns whose signs are changed", fixed=True)
REFLECTION_WORK = Limit(30_000, "units of work in comparing two solutions")
WEIERSTRASS_MONOMIALS = Limit(400, "monomials in the Weierstrass function")

# Claims
CLAIM_RADICANDS = Limit(4, "radicands whose signs are tried", fixed=True)
ANSATZ_WORK = Limit(1_500_000, "units of work to solve for the constants of a claim")
ANSATZ_CASES = Limit(8, "cases in which a false claim is said to hold", fixed=True)
ADDED_ARGUMENTS = Limit(6, "arguments in an addition formula", fixed=True)

# First integrals
INTEGRAL_WORK = Limit(300_000, "products of terms in the search for first integrals")
DARBOUX_WORK = Limit(400_000, "units of work in the search for Darboux polynomials")
DARBOUX_MONOMIALS = Limit(40, "monomials in a Darboux polynomial and its cofactor")
REVERSIBLE_UNKNOWNS = Limit(8, "unknowns whose signs are changed", fixed=True)
REVERSIBLE_MONOMIALS = Limit(3000, "monomials in the integrals of a reversible system")
INTEGRAL_MONOMIALS = Limit(160, "monomials in a first integral")
INTEGRAL_ENTRIES = Limit(3000, "entries in the determining equations of a first integral")
INTEGRAL_ENTRY_TERMS = Limit(300, "terms in a pivot that may vanish")
INTEGRAL_NONLINEAR_CONDITIONS = Limit(2, "nonlinear conditions on the parameters", fixed=True)
INTEGRAL_TIME_DEGREE = Limit(3, "as the degree of a first integral in the variable", fixed=True)

# The singular manifold method
TRUNCATION_STEP_WORK = Limit(4_000_000, "units of work in a step of the singular manifold method")
DETERMINING_STEPS = Limit(300, "steps of an elimination")
DETERMINING_TERMS = Limit(150_000, "terms in the determining equations")
GUESSED_DETERMINING_TERMS = Limit(25_000, "terms in the determining equations of a guess")
LINEAR_SYSTEMS_GIVEN_UP = Limit(3, "linear systems that were given up")
WEIGHTED_MONOMIALS = Limit(40, "monomials of one weight")
ZERO_CURVATURE_WORK = Limit(1_500_000, "units of work on one spectral problem")
SPECTRAL_UNKNOWNS = Limit(16, "unknown constants in a spectral problem")
SPECTRAL_TERMS = Limit(450, "terms in the conditions on a spectral problem")
LAX_MONOMIALS = Limit(60, "monomials in a coefficient of a Lax pair")
SCALINGS = Limit(2, "choices of weights")
MANIFOLD_TERMS = Limit(120, "terms in the singular manifold equations")
# With more parameters than this, only solutions that exist for all their values are sought.
WAVE_PARAMETERS = Limit(6, "parameters that a wave may constrain", fixed=True)
# Rewriting by longer equations, or by more of them, makes the others longer and seldom removes one.
RULE_TERMS = Limit(40, "terms in a rewriting rule", fixed=True)
RULES = Limit(2, "rewriting rules", fixed=True)
WEIGHTED_UNKNOWNS = Limit(4, "unknowns whose weights are tried", fixed=True)

# Names and transformations
NAMING_WORK = Limit(3_000_000, "units of work in naming an equation")
TRANSFORMATION_WORK = Limit(10_000_000, "units of work in a search for changes of variables")
TARGET_TEST_WORK = Limit(1_000_000, "units of work in the test of a transformed equation")
SPECTRAL_CURVE_DEGREE = Limit(7, "as the degree of the curve of a separation", fixed=True)
QUADRATURE_MONOMIALS = Limit(120, "monomials in an antiderivative")

# Difference equations
PERTURBATION_COLUMNS = Limit(40, "terms of a perturbed series")
PERTURBATION_TERMS = Limit(20_000, "terms in a coefficient of a perturbed series")
CONFINEMENT_SERIES_TERMS = Limit(48, "terms of a series")
ORBITS = Limit(240, "orbits of singular values")
ORBIT_TERMS = Limit(600, "terms in a coefficient of an iterate")
SPECIAL_BASES = Limit(12, "conditions on the bases of powers")
LATTICE_DEGREE = Limit(3000, "as the degree of an iterate of a lattice")
LATTICE_CASES = Limit(80, "special values of the parameters of a lattice")
LATTICE_ORBIT_WORK = Limit(2_000_000, "units of work in following a singularity exactly")
LATTICE_PAST_WORK = Limit(200_000, "units of work in tracing a singularity back")
LATTICE_LINE_TERMS = Limit(3000, "terms in a coefficient of an iterate")
LATTICE_WAVE_WORK = Limit(1_000_000, "units of work on the waves of one shape")
RING_UNKNOWNS = Limit(6, "unknowns of a periodic lattice", fixed=True)
RING_WORK = Limit(1_000_000, "units of work in the test of a periodic lattice")
SEQUENCE_RULE_TERMS = Limit(60, "terms in a condition on a sequence")
# A case is told from a false one well before the degree at which the generic map is given up.
CASE_DEGREE = Limit(2500, "as the degree of an iterate in a special case", fixed=True)
CONTINUUM_ORDER = Limit(10, "as the leading order of a continuum limit", fixed=True)

# The numerical witness
WITNESS_FLINT_PRODUCTS = Limit(100_000, "products of series in the witness's confirmation")
WITNESS_PRODUCTS = Limit(1000, "products of series for each solution of the witness")
WITNESS_ALGEBRA_WORK = Limit(1_000_000, "units of work to solve for the highest derivatives")
WITNESS_DIFFERENTIATIONS = Limit(8, "differentiations of the relations", fixed=True)
WITNESS_TERMS = Limit(3000, "terms in the relations that the witness follows")
WITNESS_RESULTANT = Limit(60_000, "products of terms in a resultant")
WITNESS_STEPS = Limit(250, "steps along a path", fixed=True)
WITNESS_TURNS = Limit(6, "turns round a path", fixed=True)
