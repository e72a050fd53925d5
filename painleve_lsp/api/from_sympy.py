"""SymPy equations as the text of a block, so that they take the same path as a file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Shift
from painleve_lsp.model.plain import deq
from painleve_lsp.model.system import Function, Relation, System
from painleve_lsp.report.rewrites import fresh
from painleve_lsp.syntax import vocabulary

_RESERVED = {"I", "pi", *vocabulary.ARITY, *vocabulary.ALIASES, *vocabulary.KEYWORDS, "diff", "where"}


class UnsupportedEquation(ValueError):
    """The equations hold something that the language cannot express."""


class Translation:
    """`text` is the block, and `objects` has the caller's symbol or function for each name in it."""

    def __init__(self, equations: Sequence[Any], unknowns: Sequence[Any] | None) -> None:
        self.objects: dict[str, Any] = {}
        self._names: dict[Any, str] = {}
        exprs = [_difference(equation) for equation in equations]
        calls = sorted(set().union(*(e.atoms(AppliedUndef, sympy.Indexed) for e in exprs)), key=str)
        self._discrete = any(not a.is_Symbol for call in calls for a in _arguments(call))
        functions = list(dict.fromkeys(self._unshifted(call) for call in calls))
        chosen = _unknowns(exprs, calls, functions, unknowns)
        self._functions = {
            _head(f): Function(self._name(f), tuple(map(self._name, _arguments(f)))) for f in functions
        }
        if len(self._functions) < len(functions):
            raise UnsupportedEquation("a function must have the same variables wherever it occurs")
        relations = tuple(Relation(tuple(build.summands(self._expr(e)))) for e in exprs)
        variables = tuple(
            dict.fromkeys(v for f in (*chosen, *functions) for v in self._functions[_head(f)].variables)
        )
        others = {*variables, *(function.name for function in self._functions.values())}
        system = System(
            variables,
            tuple(self._functions[_head(f)] for f in chosen),
            relations,
            parameters=tuple(name for name in self.objects if name not in others),
            functions=tuple(self._functions[_head(f)] for f in functions if f not in chosen),
            discrete=self._discrete,
        )
        self.text = deq(system)

    def _unshifted(self, call: Any) -> Any:
        """u(n) for u(n + 1), and u[n] for u[n + 1]."""
        shifts = [argument.as_coeff_Add() for argument in _arguments(call)]
        if not all(offset.is_Integer and index.is_Symbol for offset, index in shifts) or (
            self._discrete and len(shifts) > 2
        ):
            raise UnsupportedEquation(
                f"the arguments of {call} must be variables, or one or two indices with shifts"
            )
        return call.xreplace({offset + index: index for offset, index in shifts})

    def _name(self, thing: Any) -> str:
        """The object's own name where the language reads that as a name, and otherwise a like one."""
        if thing not in self._names:
            name = re.sub(r"[^A-Za-z0-9_]", "", vocabulary.ascii_name(str(_head(thing))))
            stem, _, subscript = name.partition("_")
            if not re.fullmatch(r"[A-Za-z0-9]+", subscript) or re.fullmatch("[xyzt]+", subscript):
                name = name.replace("_", "")
            name = name if stem[:1].isalpha() else f"c{name}"
            self._names[thing] = name = fresh(name, {*self.objects, *_RESERVED})
            self.objects[name] = thing
        return self._names[thing]

    def _expr(self, expr: Any) -> Expr:
        if isinstance(expr, AppliedUndef | sympy.Indexed):
            name = self._functions[_head(expr)].name
            offsets = [int(argument.as_coeff_Add()[0]) for argument in _arguments(expr)]
            return Shift(name, *offsets) if self._discrete else Name(name)
        if expr.is_Rational:
            return build.number(Fraction(int(expr.p), int(expr.q)))
        if expr.is_Float:
            return build.number(Fraction(str(expr)))
        if expr is sympy.I:
            return Imaginary()
        if expr is sympy.E:
            return Call("exp", (build.ONE,))
        if expr is sympy.pi:
            return Name("pi")
        if expr.is_Symbol or isinstance(expr, sympy.NumberSymbol):
            return Name(self._name(expr))
        if isinstance(expr, sympy.Derivative) and all(
            v.is_Symbol and n.is_Integer for v, n in expr.variable_count
        ):
            return build.derivative(self._expr(expr.expr), map(self._name, expr.variables))
        return self._compound(expr)

    def _compound(self, expr: Any) -> Expr:
        kind = type(expr).__name__
        function = {"Abs": "abs", "conjugate": "conj", "elliptic_k": "ellipk"}.get(kind, kind)
        if not (expr.is_Add or expr.is_Mul or expr.is_Pow or function in vocabulary.ARITY):
            raise UnsupportedEquation(f"{expr} cannot be part of an equation")
        parts = [self._expr(part) for part in (expr.as_ordered_terms() if expr.is_Add else expr.args)]
        if expr.is_Add or expr.is_Mul:
            return (build.add if expr.is_Add else build.multiply)(*parts)
        return build.power(*parts) if expr.is_Pow else Call(function, tuple(parts))


def _difference(equation: Any) -> Any:
    if isinstance(equation, sympy.Eq):
        return equation.lhs - equation.rhs
    if not isinstance(equation, sympy.Expr):
        hint = ": write Eq(a, b), not a == b" if isinstance(equation, bool) else ""
        raise TypeError(
            f"expected text, or SymPy equations or expressions, not {type(equation).__name__}{hint}"
        )
    return equation


def _head(thing: Any) -> Any:
    if isinstance(thing, sympy.Indexed):
        return thing.base
    return thing.func if isinstance(thing, AppliedUndef) else thing


def _arguments(call: Any) -> tuple[Any, ...]:
    return tuple(call.indices if isinstance(call, sympy.Indexed) else call.args)


def _unknowns(
    exprs: list[Any], calls: list[Any], functions: list[Any], named: Sequence[Any] | None
) -> list[Any]:
    """Those named; else all the functions, or those differentiated or shifted, if one for each equation."""
    by_head = {_head(function): function for function in functions}
    if named is not None:
        if absent := [unknown for unknown in named if _head(unknown) not in by_head]:
            raise UnsupportedEquation(f"the unknown {absent[0]} is not a function in the equations")
        return [by_head[_head(unknown)] for unknown in named]
    moved = {_head(call) for call in calls if call not in functions}
    moved |= {f.func for e in exprs for d in e.atoms(sympy.Derivative) for f in d.atoms(AppliedUndef)}
    for candidates in (functions, [function for function in functions if _head(function) in moved]):
        if candidates and len(candidates) == len(exprs):
            return candidates
    if not functions:
        raise UnsupportedEquation("there is no unknown: write it as a function, such as Function('u')(x)")
    raise UnsupportedEquation(
        f"say with unknowns=[...] which of {', '.join(map(str, functions))} are the unknowns"
    )
