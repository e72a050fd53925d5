"""What follows from a pair found by zero curvature: Darboux and Bäcklund transformations, and a soliton."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product

from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, jets, unruled
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.analysis.truncation.darboux import transformation, with_eigenfunction
from painleve_lsp.analysis.truncation.links import LOG
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart, hidden
from painleve_lsp.analysis.truncation.writing import collected
from painleve_lsp.analysis.truncation.zero_curvature import CommutingPair
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import text
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.truncation import Backlund, Darboux, Particular

Matrix = list[list[Element]]


def scalar_darboux(setting: Setting, pair: CommutingPair, part: SingularPart) -> Darboux | None:
    """u = D log ψ + U, if substitution confirms it."""
    (name,), tau = pair.problem.eigenfunctions, setting.fresh("tau")
    field = pair.field.with_rules(pair.linear)
    psi = setting.function(field, name)
    field = field.with_rules({setting.jet(LOG, v): psi.diff(v) / psi for v in setting.variables})
    old = {u: setting.function(field, u) for u in setting.unknowns}
    if part.field.roots != setting.equations.field.roots:
        return None
    new = part.applied(field, setting.function(field, LOG), old)
    if any(setting.residuals(field, new)):
        return None
    partners = {u: setting.function(part.field, setting.partner(u)) for u in setting.unknowns}
    values = transformation(setting, part, [Name(tau)], partners)
    found = Darboux(values, {tau: name}, tuple(map(setting.partner, setting.unknowns)))
    return with_eigenfunction(setting, found, field, pair.linear, new)


class Dressing:
    """For ψ_x = (λJ + Q) ψ with J = diag(1, -1, ..., -1), where Q is linear in the unknowns.

    The matrix μ - S, with S = ν + (λ - ν) ψθᵀ/(θᵀψ), takes the pair at μ to that of Q + [J, S]. Here ψ solves
    the pair at λ, and θ its adjoint at ν (Zakharov and Shabat, Integration of nonlinear equations of
    mathematical physics by the method of inverse scattering II).
    """

    def __init__(self, setting: Setting, pair: CommutingPair) -> None:
        self.setting, self.pair, self.field = setting, pair, unruled(pair.field)
        self.names = pair.problem.eigenfunctions
        self.adjoints = [setting.fresh(f"theta{k + 1}") for k in range(len(self.names))]
        self.lam, self.nu = setting.constant("lam"), setting.constant("nu")
        self.matrices = {v: self._matrix(v) for v in setting.variables}
        self.entries = [
            *((0, j) for j in range(1, len(self.names))),
            *((j, 0) for j in range(1, len(self.names))),
        ]

    def _matrix(self, variable: str) -> Matrix:
        jet = self.setting.jet
        return [
            [self.field(self.pair.linear[jet(i, variable)].partial(jet(j))) for j in self.names]
            for i in self.names
        ]

    def _increments(self, changes: Mapping[tuple[int, int], Element]) -> dict[str, Element] | None:
        """The changes of the unknowns that make these changes of the entries of Q."""
        setting, across = self.setting, self.matrices[self.setting.variables[0]]
        matrix = [[across[i][j].partial(setting.jet(u)) for u in setting.unknowns] for i, j in self.entries]
        right = [changes[entry] for entry in self.entries]
        found = solve_linear(right[0].field, matrix, right)
        return None if found.residuals or found.kernel else dict(zip(setting.unknowns, found.particular))

    def _commutator(
        self, psi: Sequence[Element], theta: Sequence[Element], factor: Element
    ) -> dict[tuple[int, int], Element]:
        """[J, S], where `factor` is (λ - ν)/(θᵀψ)."""
        return {(i, j): factor * psi[i] * theta[j] * (2 if j else -2) for i, j in self.entries}

    @cached_property
    def _dressed(self) -> tuple[Field, dict[str, Element], Element] | None:
        """The field of ψ and θ, the changes of the unknowns times θᵀψ, and θᵀψ."""
        setting, count, nu = self.setting, range(len(self.names)), {self.lam: self.field(self.nu)}
        psi, theta = ([setting.function(self.field, n) for n in side] for side in (self.names, self.adjoints))
        numerators = self._increments(
            self._commutator(psi, theta, self.field(self.lam) - self.field(self.nu))
        )
        adjoint = {
            setting.jet(self.adjoints[j], v): -self.field.dot(
                (theta[i], matrix[i][j].subs(nu)) for i in count
            )
            for (v, matrix), j in product(self.matrices.items(), count)
        }
        field = self.pair.field.with_rules({**self.pair.linear, **adjoint})
        return None if numerators is None else (field, numerators, field.dot(zip(psi, theta)))

    def _new_solution(self) -> dict[str, Element]:
        assert self._dressed is not None
        field, numerators, inner = self._dressed
        return {u: field(self.setting.function(field, u) + e / inner) for u, e in numerators.items()}

    def darboux(self) -> Darboux | None:
        setting, tau = self.setting, self.setting.fresh("tau")
        if self._dressed is None or any(setting.residuals(self._dressed[0], self._new_solution())):
            return None
        _, numerators, inner = self._dressed
        partners = tuple(map(setting.partner, setting.unknowns))
        values = {
            u: plain(build.add(Name(old), build.divide(trees.factored(numerators[u]), Name(tau))))
            for u, old in zip(setting.unknowns, partners)
        }
        return Darboux(
            values, {tau: text(inner)}, partners, spectral=self.nu.name, adjoint=tuple(self.adjoints)
        )

    def backlund(self) -> Backlund | None:
        """With two components, the two solutions give S up to a square root, and S_v = M'S - SM at μ = 0."""
        if len(self.names) != 2 or self._dressed is None:
            return None
        setting, field, across = self.setting, self.field, self.matrices[self.setting.variables[0]]
        upper, lower = (across[i][j] - setting.renamed(across[i][j]) for i, j in self.entries)
        mean, root = (field(self.lam) + field(self.nu)) / 2, setting.function(field, setting.fresh("w"))
        dressing = [[mean + root / 2, upper / 2], [-lower / 2, mean - root / 2]]
        equations = []
        for (v, matrix), (i, j) in product(self.matrices.items(), self.entries):
            new = [[entry.subs({self.lam: 0}) for entry in row] for row in matrix]
            right = field.dot((new[i][k], dressing[k][j]) for k in (0, 1))
            right -= field.dot((dressing[i][k], setting.renamed(new[k][j])) for k in (0, 1))
            equations.append((dressing[i][j].diff(v) - right) * 2)
        if not self._hold_on_the_dressing(equations, str(root)):
            return None
        radicand = build.add(
            trees.factored((field(self.lam) - field(self.nu)) ** 2), trees.factored(upper * lower)
        )
        return Backlund(
            {str(root): plain(Call("sqrt", (radicand,)))}, tuple(collected(setting, e) for e in equations)
        )

    def _hold_on_the_dressing(self, equations: list[Element], root: str) -> bool:
        assert self._dressed is not None
        setting, (field, _, inner) = self.setting, self._dressed
        first, second = (
            setting.function(field, a) * setting.function(field, b) for a, b in zip(self.names, self.adjoints)
        )
        values = {
            setting.partner(u): setting.function(field, u) for u in setting.unknowns
        } | self._new_solution()
        values[root] = (field(self.lam) - field(self.nu)) * (first - second) / inner
        return not any(map(Substitution(field, values), equations))

    def solitons(self) -> Iterator[Particular]:
        """The dressing of the zero solution, with 2λ = k + i l and ν = -conj(λ)."""
        setting, functions = self.setting, Elementary(self.field)
        unit = functions.imaginary()
        field = functions.field
        k, l = (field(setting.constant(name)) for name in "kl")  # noqa: E741
        first, second = (self._phase(field, (k * sign + unit * l) / 2) * sign for sign in (1, -1))
        weights = self._norming_constants()
        rising, falling = (field.symbol(hidden(name)) for name in ("e1", "e2"))
        found = self._increments(
            self._commutator([rising, *[field(1)] * len(weights)], [falling, *weights], k)
        )
        total = sum(weights, field(0))
        if found is None or not total or varying(total):
            return
        envelope, carrier = self._linear((first + second) / 2), (first - second) / 2
        if total in (1, -1):
            profile: Expr = build.divide(Call("sech" if total == 1 else "csch", (envelope,)), build.number(2))
        else:
            tails = [(field(1), Call("exp", (envelope,))), (total, Call("exp", (build.negate(envelope),)))]
            profile = build.divide(build.ONE, trees.combination(tails))
        waves = {
            e.symbols()[0]: Call(
                "exp", (build.multiply(trees.factored(unit * sign), self._linear(carrier / unit)),)
            )
            for e, sign in ((rising, 1), (falling, -1))
        }
        values = {u: plain(build.multiply(trees.factored(e, waves), profile)) for u, e in found.items()}
        yield Particular("one-soliton", values)

    def _phase(self, field: Field, eigenvalue: Element) -> Element:
        """log(ψ₀/ψ₁) on the zero solution."""
        vacuum = Substitution(field, dict.fromkeys(self.setting.unknowns, field(0)))
        rates = {v: vacuum(matrix[0][0] - matrix[1][1]) for v, matrix in self.matrices.items()}
        return field.dot((rate.subs({self.lam: eigenvalue}), field.symbol(v)) for v, rate in rates.items())

    def _norming_constants(self) -> list[Element]:
        """-1/b where the entry below the diagonal is b times the conjugate of that above; else 1."""
        setting, across = self.setting, self.matrices[self.setting.variables[0]]
        column = [across[j][0] for j in range(1, len(self.names))]
        slopes = [[r.partial(s) for s in jets(r, setting.unknowns)] for r in column]
        return [-1 / row[0] if setting.equations.system.conjugates else self.field(1) for row in slopes]

    def _linear(self, phase: Element) -> Expr:
        return trees.combination(
            (phase.partial(phase.field.ring.symbol(v)), Name(v)) for v in self.setting.variables
        )
