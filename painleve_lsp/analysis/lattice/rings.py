"""The Painlevé test of the solutions that are periodic in the index.

They are solutions of the lattice, so that a branch point of theirs is one of the lattice. That they pass
shows little, and gives no verdict.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.ring import Ring as Names
from painleve_lsp.analysis.painleve import stage as painleve
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name, Shift
from painleve_lsp.model.system import Function, Relation, System
from painleve_lsp.model.walk import names, rebuild
from painleve_lsp.results.block import Results
from painleve_lsp.results.lattice import Ring

_PERIODS = (2, 3, 4)


def rings(system: System) -> Iterator[Ring]:
    """Up to the first that fails. There are none if a coefficient depends on the index."""
    if not system.lattice or system.lattice in names(*(t for r in system.relations for t in r.terms)):
        return
    for period in _PERIODS:
        if period * len(system.unknowns) > limits.RING_UNKNOWNS.most:
            return
        found = _tested(periodic(system, period), period)
        yield found
        if found.verdict == "fail":
            return


def periodic(system: System, period: int) -> System:
    """The differential equations of the unknowns at the sites 1 to `period`, with u[n + period] = u[n]."""
    fresh = Names(system.variables, system.names).fresh
    copies = {u.name: [fresh(f"{u.name}{k + 1}") for k in range(period)] for u in system.unknowns}

    def at(site: int, term: Expr) -> Expr:
        def leaf(part: Expr) -> Expr:
            if isinstance(part, Name | Shift) and part.name in copies:
                return Name(
                    copies[part.name][(site + (part.offset if isinstance(part, Shift) else 0)) % period]
                )
            return part

        return rebuild(term, leaf)

    sums = (build.add(*(at(k, term) for term in r.terms)) for r in system.relations for k in range(period))
    return replace(
        system,
        unknowns=tuple(Function(name, system.variables) for row in copies.values() for name in row),
        relations=tuple(Relation(tuple(build.summands(total))) for total in sums),
        conjugates=tuple(
            pair for a, b in system.conjugates for pair in zip(copies.get(a, [a]), copies.get(b, [b]))
        ),
        claims=(),
        lattice=None,
    )


def _tested(system: System, period: int) -> Ring:
    known = Results()
    try:
        with work.apart(limits.RING_WORK.most):
            for news in painleve.run(system):
                known = known.updated(news)
            if known.test is not None and known.test.refinable and system.parameters:
                for news in painleve.refine(system):
                    known = known.updated(news)
    except GaveUp:
        return Ring(period, "inconclusive")
    if known.test is None:
        return Ring(period, "inconclusive")
    return Ring(period, known.test.verdict, tuple(case.constraints for case in known.test.cases))
