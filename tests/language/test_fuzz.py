"""Seeded noise for each reader, and random trees through randomly varied spellings.

PAINLEVE_TEST_SEED gives other inputs, and PAINLEVE_TEST_ROUNDS multiplies their number.
"""

import os
import random
import re
import tomllib
from fractions import Fraction

import pytest
from language_kit import ROOT, blocks_from

from painleve_lsp.model import expr as e
from painleve_lsp.model.papers import Paper
from painleve_lsp.notation.pasted import convert

SEED = int(os.environ.get("PAINLEVE_TEST_SEED", "1"))
ROUNDS = int(os.environ.get("PAINLEVE_TEST_ROUNDS", "1"))
INPUTS = tomllib.loads((ROOT / "tests/corpus/inputs/inputs.toml").read_text("utf-8"))["input"]
SOURCES = [(case["from"], case["text"]) for case in INPUTS]
SOURCES += [
    ("mathematica", (ROOT / "tests/language/notebook.nb").read_text()),
    ("markdown", (ROOT / "samples/notes.md").read_text("utf-8")),
    ("paper", (ROOT / "samples/paper.tex").read_text("utf-8")),
    (
        "latex",
        r"\[ u(x,y,t)_t = \nabla \cdot (u \nabla u) \pm \Delta^2 u + \int u \, dx, \quad f(u) = \dot{u} \]",
    ),
    ("deq", "u' = int(u, x) + Ai(x)\nsolution u = \\frac{1}{x} where a = 1\nintegral u[x] Sin[x]"),
    ("sympy", "def f(u):\n  return u**2\ng = lambda v: v.subs({a: 1})\ndsolve(Eq(y(x).diff(x), g(f(y(x)))))"),
    ("mathematica", "f[x_] := #^2 &[x]; NDSolve[{u'[t] == f[u[t]], u[0] == 1}[[1]] /. a -> 1, u, t]"),
    ("maple", "alias(u = u(x)): e := subs(a = 1, (D@@2)(u)(x) = u^2): dsolve({e} union {u(0) = 1});"),
]
_TOKEN = re.compile(r"\\[A-Za-z]+|[A-Za-z]+|[:=/-][=.>]|(?s:.)")
SCRAPS = sorted(
    {token for _, text in SOURCES for token in _TOKEN.findall(text)} | {*"\0\ud800²∂_#&|'", "\n\n"}
)


def mutated(generator, text):
    tokens = _TOKEN.findall(text)
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(tokens) + 1)
        other = generator.randrange(len(tokens) + 1)
        new = generator.choice(
            [[], [generator.choice(SCRAPS)], tokens[other : other + generator.randint(1, 4)]]
        )
        tokens[start : start + generator.choice([0, 1, 1, 3])] = new
    return "".join(tokens)


def test_no_reader_raises_and_spans_lie_in_the_text():
    generator = random.Random(SEED)
    for _ in range(300 * ROUNDS):
        notation, source = generator.choice(SOURCES)
        text = mutated(generator, source)
        if notation in ("markdown", "paper"):
            paper = Paper(text, "latex" if notation == "paper" else notation)
            blocks, notices = paper.blocks(), list(paper.remarks())
        elif notation == "deq":
            blocks, notices = blocks_from(notation, text), []
        else:
            text, blocks, notices = convert(text, notation)
        lines = text.split("\n")
        spans = [notice.span for notice in notices]
        for each in blocks:
            assert each.system or any(notice.severity == "error" for notice in each.problems), text
            spans += [each.span, *each.relations, *(notice.span for notice in each.problems)]
        for line, column, end_line, end_column in spans:
            assert (line, column) <= (end_line, end_column), text
            assert column <= len(lines[line]) and end_column <= len(lines[end_line]), text


def tree(generator, depth):
    """Nested tuples: an operator and its operands, a letter, a number, or the order of a derivative of u."""
    if depth == 0 or generator.random() < 0.1:
        return generator.choice(["a", "b", "x", "alpha", 2, 3, 17, ("u", 0), ("u", 0), ("u", 1), ("u", 2)])
    operator = generator.choice("++-**/^s")
    second = generator.choice([2, 3, 11]) if operator == "^" else tree(generator, depth - 1)
    return operator, tree(generator, depth - 1), second


POINT = {"a": 1009, "b": 313, "x": 71, "alpha": 53, "u": 29, "u_x": 607, "u_xx": 997, "u_t": 0}


def sine(value):
    """Any function that is not linear serves."""
    return value**2 + 5


def value_of(node):
    if not isinstance(node, tuple):
        return Fraction(POINT.get(node, node))
    if node[0] == "u":
        return Fraction(POINT[("u", "u_x", "u_xx")[node[1]]])
    a, b = value_of(node[1]), value_of(node[2])
    if node[0] == "/":
        return a / b
    return a**b if node[0] == "^" else {"+": a + b, "-": a - b, "*": a * b, "s": sine(a)}[node[0]]


def value_read(expr):
    match expr:
        case e.Number(value):
            return value
        case e.Name(name):
            return Fraction(POINT[name])
        case e.Derivative(e.Name("u"), variables):
            return Fraction(POINT["u_" + "".join(variables)])
        case e.Sum(terms):
            return sum(map(value_read, terms))
        case e.Product((first, *others)):
            return value_read(first) * (value_read(e.Product(tuple(others))) if others else 1)
        case e.Power(base, exponent):
            return value_read(base) ** value_read(exponent)
        case e.Call("cosh", (argument,)):
            return sine(value_read(argument))


SPELLINGS = {
    "latex": {
        0: ["u", "u(x,t)", r"u{\left(x,t \right)}", "{u}"],
        1: ["u_x", "u_{x}", r"\frac{\partial u}{\partial x}", r"\pdv{u}{x}", "u^{(1,0)}(x,t)", r"\D{u}{x}"],
        2: ["u_{xx}", r"(\partial_x^2 u)", r"{\partial^2 u \over \partial x^2}", r"\diffp[2]{u}{x}"],
        "alpha": [r"\alpha ", "α", r"\A "],
        "()": ["(#)", r"\left(#\right)", r"\bigl[#\bigr]", r"\left\{#\right\}"],
        "*": ["# #", r"#\,#", r"# \cdot #", r"# \times #"],
        "/": [r"\frac{#}{#}", r"\dfrac{#}{#}", r"{# \over #}"],
        "^": ["#^{#}"],
        "s": [r"\cosh(#)", r"\cosh{\left(#\right)}", r"\operatorname{ch}\left[#\right]"],
        "=": [r"\def\A{\alpha}\newcommand{\D}[2]{#1_{#2}} \[ u_t = @, \quad t > 0 \]"],
    },
    "mathematica": {
        0: ["u[x,t]"],
        1: ["D[u[x,t],x]", "Derivative[1,0][u][x,t]"],
        2: ["D[u[x,t],x,x]", "D[u[x,t],{x,2}]", "dx[dx[u[x,t]]]"],
        "alpha": [r"\[Alpha]", "alpha"],
        "*": ["# #", "#*#", "Times[#,#]"],
        "s": ["Cosh[#]", "(Cosh@(#))", "(# // Cosh)"],
        "=": ["dx[f_] := D[f,x]; D[u[x,t],t] == @"],
    },
    "maple": {
        0: ["u(x,t)", "U[]"],
        1: ["diff(u(x,t),x)", "D[1](u)(x,t)", "U[x]"],
        2: ["diff(u(x,t),x$2)", "D[1,1](u)(x,t)", "U[x,x]"],
        "=": ["U := diff_table(u(x,t)): pde := U[t] = @;"],
    },
    "sympy": {
        0: ["u"],
        1: ["u.diff(x)", "sp.diff(u, x)"],
        2: ["u.diff(x, 2)", "Derivative(u, (x, 2))"],
        "^": ["#**#", "Pow(#, #)"],
        "=": ["u = Function('u')(x, t)\neq = Eq(u.diff(t), @)"],
    },
}
USUAL = {
    "()": ["(#)"],
    "+": ["# + #"],
    "-": ["# - #"],
    "*": ["#*#"],
    "/": ["#/#"],
    "^": ["#^#"],
    "s": ["cosh(#)"],
}


def spelt(generator, node, table, level=0):
    """In brackets where an operand of that level of binding needs them, and now and then elsewhere."""
    if not isinstance(node, tuple):
        return generator.choice(table.get(node, [str(node)]) if node == "alpha" else [str(node)])
    if node[0] == "u":
        text, own = generator.choice(table[node[1]]), 3
    else:
        template = generator.choice(table[node[0]])
        own, *levels = {"+": (0, 0, 1), "-": (0, 0, 1), "*": (1, 1, 2), "/": (1, 1, 2), "^": (2, 4, 0)}.get(
            node[0], (3, 0, 0)
        )
        first, second = (spelt(generator, part, table, k) for part, k in zip(node[1:], levels))
        if node[0] == "*" and second[0].isdigit():
            template = table["*"][-1]
        text = template.replace("#", first, 1).replace("#", second, 1)
    is_enclosed = own < level or (level and generator.random() < 0.2)
    return generator.choice(table["()"]).replace("#", text) if is_enclosed else text


@pytest.mark.parametrize("notation", SPELLINGS)
def test_random_trees_are_read_rightly_or_questioned(notation):
    generator, table = random.Random(SEED), USUAL | SPELLINGS[notation]
    right = 0
    for _ in range(50 * ROUNDS):
        node = tree(generator, 3)
        text = table["="][0].replace("@", spelt(generator, node, table))
        found = [each for each in blocks_from(notation, text) if each.system]
        if found and not any(notice.severity == "warning" for notice in found[0].problems):
            (relation,) = found[0].system.relations
            assert value_read(e.Sum(relation.terms)) == -value_of(node), text
            right += 1
    assert right > 38 * ROUNDS
