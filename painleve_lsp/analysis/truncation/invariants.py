"""The invariants S and C of the singular manifold, and the expansion variable that they define."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import unruled
from painleve_lsp.analysis.local.frame import Frame
from painleve_lsp.analysis.truncation.links import LOG, SLOPE
from painleve_lsp.analysis.truncation.setting import Setting, hidden
from painleve_lsp.analysis.truncation.writing import written
from painleve_lsp.formula.text import power_text, sum_text, text
from painleve_lsp.results.truncation import Invariants


@dataclass(frozen=True, eq=False)
class Invariant:
    """The Schwarzian S of the singular manifold phi = 0, and its C for each variable but the first."""

    setting: Setting
    frame: Frame

    @cached_property
    def schwarzian(self) -> Element:
        return self.frame.gradient[self.frame.normal].coefficients(self.frame.chi)[2] * 2

    @cached_property
    def speeds(self) -> dict[str, Element]:
        return {
            v: -self.frame.gradient[v].coefficients(self.frame.chi)[0] for v in self.setting.variables[1:]
        }

    @property
    def names(self) -> list[str]:
        return [str(e) for e in (*self.speeds.values(), self.schwarzian)]

    def with_chi(self, field: Field) -> Field:
        """The field in which SLOPE is 1/chi and LOG is log(psi)."""
        setting, x = self.setting, self.frame.normal
        y = setting.function(field, SLOPE)
        rules = {setting.jet(LOG, x): y}
        rules |= {setting.jet(LOG, v): c.diff(x) / 2 - c * y for v, c in self.speeds.items()}
        for v, slope in self.frame.gradient.items():
            rules[setting.jet(SLOPE, v)] = -(y**2) * field(slope).subs({self.frame.chi: 1 / y})
        return field.with_rules(rules)

    def in_phi(self, field: Field) -> dict[str, Element]:
        """S and each C in terms of phi."""
        x, phi = self.frame.normal, self.setting.function(field, self.setting.fresh("phi"))
        schwarzian = phi.diff(x, x, x) / phi.diff(x) - (phi.diff(x, x) / phi.diff(x)) ** 2 * 3 / 2
        speeds = {str(c): -phi.diff(v) / phi.diff(x) for v, c in self.speeds.items()}
        return {str(self.schwarzian): schwarzian, **speeds}

    def result(self) -> Invariants:
        setting, frame, x = self.setting, self.frame, self.frame.normal
        field = unruled(frame.field)
        phi, chi = setting.function(field, setting.fresh("phi")), frame.chi.name
        inverse = sum_text([(phi.diff(x) / phi, "1"), (-phi.diff(x, x) / phi.diff(x) / 2, "1")])
        return Invariants(
            chi,
            str(phi),
            tuple(frame.gradient),
            {chi: f"1/({inverse})", **{name: written(e) for name, e in self.in_phi(field).items()}},
            {
                field.ring.symbol(hidden("chi"), setting.variables, [v]).name.replace(
                    hidden("chi"), chi
                ): sum_text((c, power_text(chi, k)) for k, c in enumerate(slope.coefficients(frame.chi)))
                for v, slope in frame.gradient.items()
            },
            tuple(text(field(head) - value) for head, value in frame.field.rules.items()),
        )
