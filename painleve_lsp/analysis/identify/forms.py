"""The normal forms of second order: U'' as a formula in X, U, its derivative V, and parameters."""

from typing import NamedTuple

PARAMETERS = ("alpha", "beta", "gamma", "delta")


class Form(NamedTuple):
    """In each group of `essential` some parameter must be nonzero, or the solutions are elementary."""

    name: str
    right: str
    essential: tuple[tuple[str, ...], ...] = ()


# Ince, Ordinary differential equations, chapter 14. The second form of P3 is that of Conte and Musette,
# The Painlevé handbook. The elliptic ones integrate once to U'^2 = a cubic or a quartic.
FORMS = (
    Form("P1", "6*U^2 + X"),
    Form("P2", "2*U^3 + X*U + alpha"),
    Form("P3", "V^2/U - V/X + (alpha*U^2 + beta)/X + gamma*U^3 + delta/U"),
    Form("P3", "V^2/U - V/X + (alpha*U^2 + gamma*U^3)/(4*X^2) + beta/(4*X) + delta/(4*U)"),
    Form("P4", "V^2/(2*U) + 3*U^3/2 + 4*X*U^2 + 2*(X^2 - alpha)*U + beta/U"),
    Form(
        "P5",
        "(1/(2*U) + 1/(U - 1))*V^2 - V/X + (U - 1)^2*(alpha*U + beta/U)/X^2"
        " + gamma*U/X + delta*U*(U + 1)/(U - 1)",
    ),
    Form(
        "P6",
        "(1/U + 1/(U - 1) + 1/(U - X))*V^2/2 - (1/X + 1/(X - 1) + 1/(U - X))*V"
        " + U*(U - 1)*(U - X)/(X^2*(X - 1)^2)"
        "*(alpha + beta*X/U^2 + gamma*(X - 1)/(U - 1)^2 + delta*X*(X - 1)/(U - X)^2)",
    ),
    Form("elliptic", "6*U^2 + alpha"),
    Form("elliptic", "alpha*U^3 + beta*U + gamma", (("alpha",),)),
    Form("elliptic", "V^2/U + alpha*U^3 + beta*U^2 + gamma + delta/U", (PARAMETERS[:2], PARAMETERS[2:])),
    Form("elliptic", "V^2/(2*U) + alpha*U^3 + beta*U^2 + gamma*U + delta/U", (PARAMETERS[:2],)),
)
