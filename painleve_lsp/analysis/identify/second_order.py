"""The class in Gambier's list of an equation u'' = A u'² + B u' + C."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.quadrature import quadrature
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.identify.constants import unscaled
from painleve_lsp.analysis.identify.gambier import CONSTANTS, FUNCTIONS, CanonicalForm, PoleType, pole_type
from painleve_lsp.analysis.identify.homography import (
    NormalisedEquation,
    arrangements,
    normalised_equation,
    poles,
)
from painleve_lsp.analysis.identify.matching import FormEvaluator, Match, Matcher, formula
from painleve_lsp.analysis.identify.writing import Change, new_names
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name
from painleve_lsp.model.walk import substitute
from painleve_lsp.results.identity import Identity

# The forms of a type are symmetric in poles of equal residue, but for the first two such poles.
_ORIENTATIONS = 2


def classify(equations: Equations, right: Element) -> Identity | None:
    """The class of u'' = `right`, with the change of variables that substitution has confirmed.

    1. The residues of A give the type (`poles`, `pole_type`).
    2. A homography sends the poles to ∞, 0 and 1 (`normalised_equation`).
    3. Each form of the type is matched in turn (`Matcher`), and its conditions are checked.

    >>> from painleve_lsp.analysis.identify.stage import identify
    >>> from painleve_lsp.model.document import read
    >>> found = identify(read("u'' + 5*u' = 6*u*(u - 1)")[0].system).identity
    >>> found.gambier, found.change
    (2, {'u': 'U/exp(x)^2', 'X': '-1/exp(x)'})

    Conte and Musette, The Painlevé Handbook, 3.1.1 and A.3.2.
    """
    (u,) = equations.unknown(equations.unknowns[0]).symbols()
    (slope,) = equations.field(u).diff(*u.depends).symbols()
    if right.degree(slope) > 2 or right.denominator().degree(slope):
        return None
    found = poles(right.terms([slope]).get((2,), right.field(0)), u)
    kind = found and pole_type([pole.residue for pole in found[1]])
    if found is None or kind is None:
        return None
    log_step("poles of the coefficient of u'^2", residues=", ".join(map(str, kind.residues)))

    for order in islice(arrangements(found[1], kind.residues), _ORIENTATIONS):
        equation = normalised_equation(found[0], right, u, order)
        matcher = Matcher(equation, u, shifts=len(order) == 1)
        if identity := min(_first_class(equations, kind, matcher), key=lambda i: len(i.change), default=None):
            return identity
    return None


def _first_class(equations: Equations, kind: PoleType, matcher: Matcher) -> Iterator[Identity]:
    """The matches with the forms of the first class that has any."""
    number = None
    for form in kind.forms:
        if number not in (None, form.number):
            return
        match = matcher.match(form)
        name = match and integrated_by(form, match)
        if match and name and (identity := _identity(equations, kind, form, matcher.equation, match, name)):
            number = form.number
            yield identity
            if not identity.change:
                return


def integrated_by(form: CanonicalForm, match: Match) -> str | None:
    """The name of the equation that integrates it, or None if the form's functions break its conditions."""
    evaluator = FormEvaluator(match.field, match.values, form.lets)
    if any(evaluator(formula(condition)) for condition in form.vanishing):
        return None
    if form.clock is not None:
        if evaluator(formula(f"({form.clock})_XX")):
            return None
        return form.name if evaluator(formula(f"({form.clock})_X")) else "elliptic"
    is_elementary = not all(any(match.values[name] for name in group) for group in form.essential)
    return "linear" if is_elementary else form.name


def _identity(
    equations: Equations,
    kind: PoleType,
    form: CanonicalForm,
    equation: NormalisedEquation,
    match: Match,
    name: str,
) -> Identity | None:
    field, (x,) = match.field, equations.system.variables
    values = {key: unscaled(field(value), equations.field) for key, value in match.values.items()}
    unknown, variable = new_names(equations)
    position = values.get("X")
    if position is None and (integral := quadrature(values["rho"], x)) is not None:
        position = integral.value(Elementary(field))
    gradients = {symbol.name: slope for symbol, slope in match.auxiliary.items()}
    gradients |= {variable: values["rho"]} if position is None else {}

    (u,) = equations.unknown(equations.unknowns[0]).symbols()
    if equation.old == field(u):
        old = trees.combination([(values["lambda"], Name(unknown)), (values["mu"], build.ONE)])
    else:
        new = values["lambda"] * field.symbol(unknown) + values["mu"]
        old = trees.factored(field(equation.old).subs({u: new}))
    if (rate := equations.rates.get(u.name)) is not None:
        old = trees.combination([(1 / rate, Call("log", (old,)))])

    right = build.add(build.multiply(formula(kind.square), formula("V^2")), formula(form.right))
    right = substitute(right, {"K": Name("X")} if "X" in values else {})
    constants = {key: values[key] for key in (*CONSTANTS, "K") if key in values}
    change = Change(
        equations,
        old,
        position,
        gradients,
        {key: value for key, value in constants.items() if key != "K" or "X" not in values},
        {key: values[key] for key in FUNCTIONS if key in values},
        field,
    )
    solution: Expr | None = formula(form.solution) if form.solution else None
    return change.identity(name, build.subtract(Name("W"), right), form.number, form.sufficient, solution)
