"""Shared by the tests of the language."""

import tomllib
from pathlib import Path
from random import Random

import sympy as sp
from sympy.core.function import AppliedUndef

from painleve_lsp.model import expr as e
from painleve_lsp.model.document import read
from painleve_lsp.notation.export import printer
from painleve_lsp.notation.pasted import convert
from painleve_lsp.syntax.decoding import decode

ROOT = Path(__file__).parents[1]
CORPUS = {
    case["id"]: case["source"]
    for path in sorted((ROOT / "tests/corpus").glob("*.toml"))
    for case in tomllib.loads(path.read_text("utf-8"))["case"]
}
SAMPLES = {path.name: decode(path.read_bytes()) for path in sorted((ROOT / "samples").glob("*.deq"))}


def block(text):
    (only,) = read(text)
    return only


def system(text):
    found = block(text)
    assert found.system is not None, found.problems
    return found.system


def offset(text, line, column):
    return sum(len(row) + 1 for row in text.split("\n")[:line]) + column


def at(text, span):
    return text[offset(text, *span[:2]) : offset(text, *span[2:])]


def fixed(text, fix):
    return text[: offset(text, *fix.span[:2])] + fix.text + text[offset(text, *fix.span[2:]) :]


def to_sympy(expr, owner):
    """An Expr in SymPy, by a route that shares nothing with the printers."""
    functions = {f.name: f.variables for f in (*owner.unknowns, *owner.functions)}

    def convert(part):
        match part:
            case e.Number(value):
                return sp.Rational(value.numerator, value.denominator)
            case e.Imaginary():
                return sp.I
            case e.Name(name) if name in functions:
                return sp.Function(name)(*map(sp.Symbol, functions[name]))
            case e.Name(name):
                return sp.Symbol(name)
            case e.Sum(terms):
                return sp.Add(*map(convert, terms))
            case e.Product(factors):
                return sp.Mul(*map(convert, factors))
            case e.Power(base, exponent):
                return convert(base) ** convert(exponent)
            case e.Call(function, arguments):
                return getattr(sp, function)(*map(convert, arguments))
            case e.Derivative(operand, variables):
                return convert(operand).diff(*map(sp.Symbol, variables))
            case e.Shift(name, step):
                return sp.Function(name)(sp.Symbol(owner.variables[0]) + step)

    return convert(expr)


def sides(owner):
    return [to_sympy(e.Sum(relation.terms), owner) for relation in owner.relations]


def export_formula(expr, notation, system=None):
    return printer(notation, system, expr).print(expr)


def blocks_from(notation, text):
    return read(text) if notation == "deq" else convert(text, notation).blocks


def meaning(owner):
    """The roles of the names, and each relation and claim at a random point, whatever their spelling."""
    exprs = [to_sympy(e.Sum(relation.terms), owner) for relation in owner.relations]
    exprs += [to_sympy(x, owner) for c in owner.claims for x in (*(v for _, v in c.rules), *c.where)]

    def name(atom):
        if isinstance(atom, sp.Derivative):
            return name(atom.expr) + "".join(sorted(f"_{v}" * k for v, k in atom.variable_count))
        return str(atom) if atom.is_Symbol or owner.discrete else str(atom.func)

    def value(expr):
        atoms = expr.atoms(sp.Derivative, AppliedUndef, sp.Symbol)
        point = {atom: sp.Rational(Random(name(atom)).randint(500, 1500), 1000) for atom in atoms}
        return f"{abs(complex(expr.xreplace(point))):.9g}"

    roles = [{f.name for f in group} for group in (owner.unknowns, owner.functions)]
    return *roles, set(owner.variables), set(owner.parameters), sorted(map(value, exprs))
