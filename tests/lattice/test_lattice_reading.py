"""Two indices, and difference equations in a continuous variable."""

import pytest

from painleve_lsp.model.document import read
from painleve_lsp.model.plain import deq

KDV = "u[n+1,m+1] - u[n,m] = 1/u[n+1,m] - 1/u[n,m+1]"


def system(text):
    (block,) = read(text)
    assert block.system is not None, block.reading.problems
    return block.system


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("u_{n+1,m+1} - u_{n,m} = 1/u_{n+1,m} - 1/u_{n,m+1}", KDV),
        ("u[n+1,m+1] - u = 1/u[n+1,m] - 1/u[n,m+1]", KDV),
        ("u_{n+1,m+1} u_{n,m} = p_n + q_m", "u[n+1,m+1] u[n,m] = p[n] + q[m]"),
        ("u(x + h) + u(x - 2h) = x/u(x)", "u[n+1] + u[n-2] = n*h/u[n]"),
        ("f(qz) f(z/q) = z/f(z)", "f[n+1] f[n-1] = q^n/f[n]"),
        ("y(z + 1) + y(z - 1) = (a z + b)/y(z)", "y[n+1] + y[n-1] = (a n + b)/y[n]"),
        ("f(q*z) f(z/q^2) = z (1 + f(z))/f(z)^2", "f[n+1] f[n-2] = q^n (1 + f[n])/f[n]^2"),
        ("unknowns u(x)\nfunctions g(x)\nu(x + h) = g(x)/u", "sequences g(n)\nu[n+1] = g[n]/u[n]"),
    ],
)
def test_other_spellings_are_the_same_system(typed, meant):
    assert system(typed) == system(meant)


def test_an_abbreviation_moves_each_name_along_its_own_indices():
    found = system("sequences q(m)\nlet G = u[n+1,m] - m*n + q[m]\nG[n,m+1] = u[n,m]^2")
    assert found.relations == system("u[n+1,m+1] - (m + 1)*n + q[m+1] = u[n,m]^2").relations
    assert system(deq(found)).relations == found.relations


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("u[n,n+1] = u[n,n]^2", "must differ"),
        ("u[n+1] = u[n,m]^2", "takes the indices [n, m]"),
        ("u[n+1,m]' = u[n,m]", "two indices"),
        ("u(x + h) + u(x - k) = u(x)^2", "one step"),
        ("u(x + h) + u(x - h/2) = u(x)^2", "whole number of steps"),
        ("u[n]' = a[n] u[n] (u[n+1] - u[n-1])", "not an unknown of the lattice"),
    ],
)
def test_what_cannot_be_read_is_refused(text, words):
    (block,) = read(text)
    assert block.system is None
    assert any(words in notice.message for notice in block.reading.problems)
