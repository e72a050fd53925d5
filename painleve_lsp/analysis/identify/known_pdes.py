"""The well-known PDEs that have the Painlevé property, or the weak one."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class KnownPde:
    """The `relations` are in U, V and X, Y, T. The constant sigma is not zero.

    Where there is a `rate`, they are rational in W = exp(rate*U), and `rational` has that form.
    `order` and `degree` are those of the relations as polynomials, which no linear change alters.
    """

    name: str
    order: int
    degree: int
    relations: tuple[str, ...]
    variables: tuple[str, ...] = ("X", "T")
    rate: str | None = None
    rational: str | None = None


def _scalar(name: str, order: int, degree: int, relation: str, variables: str = "XT") -> KnownPde:
    return KnownPde(name, order, degree, (relation,), tuple(variables))


def _exponential(name: str, degree: int, relation: str, rate: str, right: str) -> KnownPde:
    return KnownPde(name, 2, degree, (relation,), rate=rate, rational=f"U*U_XT - U_X*U_T - ({right})")


KNOWN_PDES = (
    _scalar("Burgers", 2, 2, "U_T + 2*U*U_X - U_XX"),
    _scalar("potential Burgers", 2, 2, "U_T + U_X^2 - U_XX"),
    _scalar("KdV", 3, 2, "U_T + 6*U*U_X + U_XXX"),
    _scalar("potential KdV", 3, 2, "U_T + 3*U_X^2 + U_XXX"),
    _scalar("modified KdV", 3, 3, "U_T + sigma*U^2*U_X + U_XXX"),
    _scalar("potential modified KdV", 3, 3, "U_T + sigma*U_X^3 + U_XXX"),
    _scalar("Sharma-Tasso-Olver", 3, 3, "U_T + 3*U_X^2 + 3*U^2*U_X + 3*U*U_XX + U_XXX"),
    _scalar("Camassa-Holm", 3, 2, "U_T - sigma*U_XXT + 3*U*U_X - sigma*(2*U_X*U_XX + U*U_XXX)"),
    _scalar("Degasperis-Procesi", 3, 2, "U_T - sigma*U_XXT + 4*U*U_X - sigma*(3*U_X*U_XX + U*U_XXX)"),
    _scalar("Harry Dym", 3, 4, "U_T + U^3*U_XXX"),
    _scalar("Boussinesq", 4, 2, "sigma*U_TT + 6*U_X^2 + 6*U*U_XX + U_XXXX"),
    _scalar("potential Boussinesq", 4, 2, "sigma*U_TT + 6*U_X*U_XX + U_XXXX"),
    _scalar("AKNS shallow water", 4, 2, "U_XXXT + 4*U_X*U_XT + 2*U_XX*U_T"),
    _scalar("Hirota-Satsuma shallow water", 4, 2, "U_XXXT + 3*U_X*U_XT + 3*U_XX*U_T"),
    _scalar("fifth-order KdV", 5, 3, "U_T + U_XXXXX + 10*U*U_XXX + 20*U_X*U_XX + 30*U^2*U_X"),
    _scalar("Sawada-Kotera", 5, 3, "U_T + U_XXXXX + 5*U*U_XXX + 5*U_X*U_XX + 5*U^2*U_X"),
    _scalar("Kaup-Kupershmidt", 5, 3, "U_T + U_XXXXX + 10*U*U_XXX + 25*U_X*U_XX + 20*U^2*U_X"),
    _scalar("Kadomtsev-Petviashvili", 4, 2, "U_XT + 6*U_X^2 + 6*U*U_XX + U_XXXX + sigma*U_YY", "XYT"),
    _scalar("potential Kadomtsev-Petviashvili", 4, 2, "U_XT + 6*U_X*U_XX + U_XXXX + sigma*U_YY", "XYT"),
    _exponential("Liouville", 3, "U_XT - exp(U)", "1", "U^3"),
    _exponential("sine-Gordon", 3, "U_XT - sin(U)", "I", "(U^3 - U)/2"),
    _exponential("sinh-Gordon", 3, "U_XT - sinh(U)", "1", "(U^3 - U)/2"),
    _exponential("Tzitzéica", 3, "U_XT - exp(U) + exp(-2*U)", "1", "U^3 - 1"),
    KnownPde("nonlinear Schrödinger", 2, 3, ("I*U_T + U_XX + sigma*U^2*V", "-I*V_T + V_XX + sigma*V^2*U")),
    KnownPde(
        "derivative nonlinear Schrödinger",
        2,
        3,
        ("I*U_T + U_XX + I*sigma*(U^2*V)_X", "-I*V_T + V_XX - I*sigma*(V^2*U)_X"),
    ),
    KnownPde("Broer-Kaup", 3, 2, ("U_T + U*U_X + V_X", "V_T + (U*V)_X + sigma*U_XXX")),
    KnownPde("Hirota-Satsuma", 3, 2, ("U_T - U_XXX/2 - 3*U*U_X + sigma*V*V_X", "V_T + V_XXX + 3*U*V_X")),
)
