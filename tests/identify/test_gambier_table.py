"""The table's forms against the Painlevé test, with Painlevé transcendents in their coefficients."""

import re
from fractions import Fraction

import pytest

from painleve_lsp.analysis.evaluate import Evaluator, base_field
from painleve_lsp.analysis.identify.gambier import pole_type
from painleve_lsp.analysis.identify.matching import Match
from painleve_lsp.analysis.identify.second_order import integrated_by
from painleve_lsp.analysis.pipeline import run
from painleve_lsp.model.document import read
from painleve_lsp.model.formula import read_formula
from painleve_lsp.results.block import Results

P1 = {"V_xx": "6*V^2 + x", "W_xx": "6*W^2 + x"}
P2 = {"V_xx": "2*V^3 + x*V + a", "W_xx": "2*W^3 + x*W + a"}
P4 = {"V_x": "V*(W - Z) + a", "W_x": "W*(Z - V) + b", "Z_x": "Z*(V - W) + c"}
Q, H = "((W_x - V_x)/(W - V))", "(2*(V_x + V^2) + x)"
# The residues, and the coefficients as Ince gives them in Ordinary Differential Equations, chapter 14.
CLASSES = {
    10: ("2", "P1", P1, {"q": "V"}),
    26: ("3/4 5/4", "P1", P1, {"q": "V"}),
    28: ("1/2 3/2", "P1", P1, {"q": Q, "r": "(W - V)^2/4"}),
    35: ("2/3 4/3", "P2", P2, {"q": "V", "r": "-x/3 - 2*(V_x + V^2)/3"}),
    36: ("4/5 6/5", "P1", P1, {"q": Q, "r": f"72*V/5 + 36*W/5 - 9*{Q}^2/5"}),
    40: ("1/2 1/2 1", "linear", {}, {"s": "V^2", "p": "W^2", "q": "V_x/(2*V)", "r": "-W_x/(2*W)"}),
    42: ("2/3 2/3 2/3", "P4", P4, {"s": "2*V/3", "q": "2*W/3", "r": "-2*Z/3"}),
    45: (
        "3/4 3/4 1/2",
        "P2",
        P2,
        {"q": f"-3*({Q} + V + W)/4", "r": f"-3*({Q} - V - W)/4", "s": "(W - V)^2/4"},
    ),
    46: ("3/4 3/4 1/2", "P2", {"V_xx": "2*V^3 + x*V - 1/2"}, {"s": H, "p": "2*V"}),
    47: ("3/4 3/4 1/2", "P2", P2, {"s": H, "p": f"2*V + (2*a + 1)/{H}", "r": f"(2*a + 1)^2/{H}^2"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("number", CLASSES)
def test_the_no_log_conditions_hold_on_the_transcendents(number):
    residues, name, rules, coefficients = CLASSES[number]
    kind = pole_type([*map(Fraction, residues.split())])
    (form,) = (form for form in kind.forms if form.number == number)
    right = re.sub(
        r"\b(d+)([pqrs])\b", lambda m: f"{m[2]}_{'x' * len(m[1])}", f"({kind.square})*V^2 + {form.right}"
    )
    system = read("functions p(x), q(x), r(x), s(x)\nu_xx = " + right.replace("V", "u_x").replace("U", "u"))[
        0
    ].system
    test = [results.test for results in run("test", system, Results()) if results.test][-1]
    conditions = [condition.expr for family in test.families for condition in family.conditions]

    scope = read("functions V(x), W(x), Z(x)\nu_x = V + W + Z")[0].system

    def evaluated(field, text, values=None):
        return Evaluator(scope, field, values)(read_formula(text, scope))

    field = base_field(scope)
    field = field.with_rules(
        {evaluated(field, a).symbols()[0]: evaluated(field, b) for a, b in rules.items()}
    )
    values = {key: evaluated(field, text) for key, text in coefficients.items()}
    assert conditions
    assert not any(evaluated(field, condition, values) for condition in conditions)
    assert integrated_by(form, Match(field, values | {"rho": field(1)}, {})) == name
