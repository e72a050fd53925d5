"""A linear equation for tau on a constant solution, as the heat equation is for that of Burgers."""

from __future__ import annotations

from itertools import combinations_with_replacement

from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import jets, split
from painleve_lsp.analysis.truncation.bell import complete_bell
from painleve_lsp.analysis.truncation.darboux import transformation
from painleve_lsp.analysis.truncation.links import LOG
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart
from painleve_lsp.analysis.truncation.vacuum import points, unknown_constants
from painleve_lsp.formula.text import sum_text
from painleve_lsp.model.expr import Name
from painleve_lsp.results.truncation import Linearisation


def linearisation(setting: Setting, part: SingularPart) -> Linearisation | None:
    """A linear equation for tau, with constant coefficients, under which D log(tau) + U is a solution.

    U is constant. The equation gives tau_t by derivatives in the other variables, or else is tau_xt = 0.
    """
    *space, time = setting.variables
    order = max(len(s.orders) for p in setting.polynomials for s in jets(p, setting.unknowns))
    lower = [o for n in range(order + 1) for o in combinations_with_replacement(space, n)]
    shapes: list[tuple[tuple[str, ...], list[tuple[str, ...]]]] = [((space[0], time), [])] * (order == 2)
    if min(part.poles.values()) < 2 and not setting.equations.rates:
        shapes.insert(0, ((time,), lower))
    for head, columns in shapes:
        field, tau = part.field, setting.fresh("tau")
        unknowns = unknown_constants(field, len(columns) + len(setting.unknowns))
        w, top = setting.function(field, LOG), setting.jet(LOG, *head)
        right = field.dot((field(c), complete_bell(field, w, o)) for c, o in zip(unknowns, columns))
        ruled = field.with_rules({top: field(top) - complete_bell(field, w, head) + right})
        regular = dict(zip(setting.unknowns, map(ruled, unknowns[len(columns) :])))
        residuals = setting.residuals(ruled, part.applied(ruled, w, regular))
        rows = [field(row) for e in residuals for row in split(e, varying(e))]
        for _, point in points(field, rows, unknowns):
            if not columns or any(c for c, o in zip(point, columns) if len(o) > 1):
                terms = [(c, setting.jet(tau, *o).name) for c, o in zip(point, columns)]
                return Linearisation(
                    transformation(setting, part, [Name(tau)], dict(zip(regular, point[len(columns) :]))),
                    {setting.jet(tau, *head).name: sum_text(reversed(terms))},
                )
    return None
