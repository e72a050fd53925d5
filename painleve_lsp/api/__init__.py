"""The Python API."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import sympy

from painleve_lsp import runtime
from painleve_lsp.api.from_sympy import Translation
from painleve_lsp.api.records import Analyses, Analysis, Items, Record, Table
from painleve_lsp.api.to_sympy import Converter
from painleve_lsp.model.document import read
from painleve_lsp.model.plain import plain
from painleve_lsp.report import full
from painleve_lsp.report.render.html import Html
from painleve_lsp.report.state import State
from painleve_lsp.report.values import Rules, Scoped, Value, Values
from painleve_lsp.results.block import CHECK, SOLVE, TRUNCATE


def analyse(
    equations: Any,
    *,
    unknowns: Any = None,
    solve: bool = False,
    truncate: bool = False,
    budget: float | None = None,
    cache: bool = True,
) -> Analyses:
    """Run the Painlevé test on `.deq` text, or on one or several SymPy equations or expressions.

    `unknowns` says which functions of SymPy equations are the unknowns, where that is not evident.
    `solve` adds subequations, closed forms and first integrals; `truncate` the singular manifold
    method. `budget` bounds each block, in seconds. `cache=False` leaves the disk cache alone.

    The result has the fields of the JSON report as attributes, with SymPy values, and can be pickled.
    Text that cannot be read gives the verdict `"error"`, not an exception.

    >>> analyse("u'' = 6u^2 + x").families[0].indices
    [-1, 6]
    """
    if budget is not None and not 0 < budget < math.inf:
        raise ValueError("the budget must be a positive number of seconds")
    text, given = _text(equations, unknowns)
    blocks = read(text)
    stages = tuple(dict.fromkeys((*(SOLVE if solve else CHECK), *(TRUNCATE if truncate else ()))))
    systems = [block.system for block in blocks if block.system is not None]
    outcomes = iter(runtime.run(systems, stages, budget=budget, cache=cache) if systems else ())
    return Analyses(_analysis(State(b, next(outcomes) if b.system else None), given) for b in blocks)


def _listed(things: Any) -> list[Any]:
    return list(things) if isinstance(things, list | tuple | sympy.Tuple | sympy.MatrixBase) else [things]


def _text(equations: Any, unknowns: Any) -> tuple[str, Mapping[str, Any]]:
    items = _listed(equations)
    if not all(isinstance(item, str) for item in items):
        translation = Translation(items, None if unknowns is None else _listed(unknowns))
        return translation.text, translation.objects
    if unknowns is not None:
        raise TypeError("in text, declare the unknowns with a line such as: unknowns u(x)")
    return "\n".join(items), {}


def _analysis(state: State, given: Mapping[str, Any]) -> Analysis:
    values = Values(state)
    convert = Converter(values.functions, given, state.system.names if state.block.system else ())
    return Analysis(
        **{name: _converted(value, convert) for name, value in values.fields.items()},
        _text=full.render_report([state], "text"),
        _html=Html(state.printer).render(full.nodes(state)),
    )


def _converted(value: Value, convert: Converter) -> Any:
    match value:
        case list():
            return Items(_converted(item, convert) for item in value)
        case Scoped():
            return _converted(dict(value), convert.with_functions(value.unknowns))
        case dict():
            return Record(**{name: _converted(item, convert) for name, item in value.items()})
        case Rules(pairs):
            table = Table((convert(key), _converted(item, convert)) for key, item in pairs)
            table.names = {plain(key): convert(key) for key, _ in pairs}
            return table
        case str() | int() | float() | None:
            return value
    return convert(value)
