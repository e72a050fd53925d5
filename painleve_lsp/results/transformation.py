"""A change of variables between the block's equation and another."""

from __future__ import annotations

from functools import partial

from msgspec import Struct

from painleve_lsp.model import build
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.system import Claim, Function, Relation, System
from painleve_lsp.model.walk import names


class Transformation(Struct, frozen=True):
    """The new `unknowns`, functions of `variables`, obey the `relations`, each equal to zero.

    A key of `values` is an old unknown, a new variable, or the derivative by an old variable of a new
    variable or an auxiliary function; each solution of the `relations` then gives one of the block. If
    the keys are the new unknowns instead, each solution of the block gives one of the `relations`. The
    `constraints` on the constants are zero.
    """

    unknowns: tuple[str, ...]
    variables: tuple[str, ...]
    values: dict[str, str]
    relations: tuple[str, ...]
    constraints: tuple[str, ...] = ()

    def claim(self, system: System) -> Claim:
        """The statement that this holds for the block, read back from the formulas. Raises FormulaError."""
        unknowns = tuple(Function(name, self.variables) for name in self.unknowns)
        read = partial(read_formula, system=system.with_unknowns(unknowns))
        rules = tuple((read(left), read(value)) for left, value in self.values.items())
        where, relations = tuple(map(read, self.constraints)), tuple(map(read, self.relations))
        return Claim("transformation", rules, None, where, unknowns, relations)

    def target(self, system: System) -> System:
        """The new equation as a block of its own. Its constants are parameters."""
        claim = self.claim(system)
        used = names(*claim.relations) - {*self.unknowns, *self.variables, *({"pi"} - system.names)}
        functions = tuple(f for f in system.functions if f.name in used)
        return System(
            self.variables,
            claim.unknowns,
            tuple(Relation(tuple(build.summands(relation))) for relation in claim.relations),
            tuple(sorted(used - {f.name for f in functions})),
            functions,
            tuple(e for e in system.assumptions if names(e) <= used),
            reserved=tuple(
                sorted(
                    (system.names | names(*(e for _, e in claim.rules)))
                    - used
                    - {*self.unknowns, *self.variables}
                )
            ),
        )
