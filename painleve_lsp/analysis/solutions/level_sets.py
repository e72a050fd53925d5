"""The general solution of a system with one first integral fewer than it has state variables.

The integrals fix a curve in phase space. If one unknown u and its derivative are coordinates on it, they
obey a first-order equation, and the other unknowns are rational in them. Conte and Musette, The Painlevé
Handbook, 3.1.1.
"""

from __future__ import annotations

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.integrals.dynamics import dynamics
from painleve_lsp.analysis.integrals.stage import conserved
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.travelling_wave import NoSearch


def first_order_equation(block: Setting, equations: Equations) -> Setting:
    """For autonomous ODEs. The integrals have the values K1, K2... Raises NoSearch and GaveUp."""
    flow = dynamics(equations)
    if flow is None or block.changes or not 2 < len(flow.slopes) <= limits.LEVEL_SET_DIMENSION.most:
        raise NoSearch("no-reduction")
    integrals = conserved(block.original, block.exposed, flow)
    if len(integrals) != len(flow.slopes) - 1:
        raise NoSearch("no-reduction")

    setting = block.derived(parameters=[])
    field = setting.field
    levels = [value - setting.introduced(f"K{k}") for k, value in enumerate(integrals, 1)]
    for u in (u for u in setting.unknowns if u in flow.slopes):
        y = setting.jet(u, 1)
        others = [s for s in flow.slopes if s not in (u, y)]
        for curve in solve(field, [*levels, field(y) - flow.slopes[u]], [*others, y], ordered=True):
            is_birational = not curve.free and all(curve.triangle[s].degree(s) == 1 for s in others)
            if is_birational and all(v in others for v in setting.unknowns if v is not u):
                eliminated = {v: curve.named(curve.values[v]) for v in setting.unknowns if v is not u}
                return setting.derived(unknowns=[u], polynomials=[curve.triangle[y]], eliminated=eliminated)
    raise NoSearch("no-reduction")
