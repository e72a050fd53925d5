"""Bad input: the message, its place, and a fix that works."""

import pytest
from language_kit import at, block, fixed, system

from painleve_lsp.model.document import read
from painleve_lsp.syntax import limits
from painleve_lsp.syntax.decoding import decode


def first_error(text):
    found = block(text)
    assert found.system is None
    return next(notice for notice in found.problems if notice.severity == "error")


@pytest.mark.parametrize(
    ("text", "place", "words", "mended"),
    [
        ("u'' = (u + 1", "(", "Unbalanced bracket", "u'' = (u + 1)"),
        ("u'' = u + 1)", ")", "Unbalanced bracket", "u'' = u + 1"),
        ("u'' = (u + 1]", "]", "Unbalanced bracket", "u'' = (u + 1)"),
        ("u'' = 6 u^2 +", "+", "Expected an expression", None),
        ("u'' = u^2 = 3", "=", "second '='", None),
        ("u'' = 1,5 u^2", ",", "decimal", "u'' = 1.5 u^2"),
        ("u'' = х u^2", "х", "cyrillic", "u'' = x u^2"),
        ("u'' = u^2_x", "u^2_x", "ambiguous", None),
        ("u^{(4)} = u^2", "u^{(4)}", "derivative or a power", "u'''' = u^2"),
        ("u'' = u/0", "0", "Division by zero", None),
        ("let b = 1\nu'' = u/(b - 1)", "(b - 1)", "Division by zero", None),
        ("u'' = u*((a + I)*(a - I) - a^2 - 1)^-2", "((a + I)*(a - I) - a^2 - 1)", "Division by zero", None),
        ("u'' = erf(u)", "erf(u)", "Unsupported function", None),
        ("u'' = hankel(0, x) u^2", "hankel", "Unsupported function", None),
        ("u'' = Sin(u)", "Sin", "Unsupported function", "u'' = sin(u)"),
        ("u'' = f(u)", "f(u)", "arbitrary function", "u'' = f*(u)"),
        ("u[n+1] = sqrt(u[n])", "sqrt(u[n])", "Unsupported function", None),
        ("parameters e; u'' = e^u", "e^u", "exp", "parameters e; u'' = exp(u)"),
        ("u[n+1] = u[n]^n", "u[n]^n", "rational", None),
        ("u'' = |u|", "|u|", "even powers", None),
        ("u'' = u*g'", "u'' = u*g'", "Fewer relations than unknowns", "functions g(x)\nu'' = u*g'"),
        ("u_t + auu_x = 0", "auu", "Fewer relations than unknowns", "u_t + a*u*u_x = 0"),
        ("u' = u^2\nu'' = u^3", "u'' = u^3", "More relations", None),
        ("u'' = a*u^2\na = 2", "a = 2", "no unknown", "u'' = a*u^2\nlet a = 2"),
        ("a + b = 0", "a + b = 0", "No unknown", None),
        ("equation empty", "equation empty", "no relation.", None),
        ("unknown u(x)\nu' = u^2", "unknown", "did you mean", "unknowns u(x)\nu' = u^2"),
        ("parameters alpha\nu' = alpah*u", "alpah", "not declared", "parameters alpha\nu' = alpha*u"),
        ("parameters a\nlet G = b*u\nu' = G", "b", "not declared", "parameters a, b\nlet G = b*u\nu' = G"),
        ("unknowns u(x)\nu_t = u", "u_t", "Cannot differentiate by t", None),
        ("unknowns u(x)\nu' = g_x", "g_x", "neither", "functions g(x)\nunknowns u(x)\nu' = g_x"),
        ("unknowns u(x), v(x)\nu' = u^2", "v", "occurs in no relation", None),
        ("S' = -S I\nI' = S I", "I", "imaginary unit", None),
        ("let a = b\nlet b = a\nu' = a", "a", "itself", None),
        ("let a = 0\nassume a != 0\nu' = u^2", "a != 0", "cannot hold", None),
        ("u' = u^2\noption degre = 3", "degre", "no option", "u' = u^2\noption degree = 3"),
        ("u' = u^2\noption terms = -1", "-1", "integer from 1", None),
        ("unknowns u(n); u[n]' = u[n+1]", "u[n]'", "Derivatives and shifts", None),
        ("let u_x = 1\nu'' = u^2", "u_x", "derivative of u", None),
        ("\x1b[1mu' = u^2", "\x1b", "colour", None),
        ("hamiltonian a^2 + b^2", "a^2 + b^2", "pairs", None),
    ],
)
def test_errors(text, place, words, mended):
    notice = first_error(text)
    assert at(text, notice.span) == place
    assert words in notice.message
    if mended:
        assert fixed(text, notice.fixes[0]) == mended
        assert system(mended)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("u' = 1/2 u", "Read as (1/2)*u"),
        ("u' = Du + u^2", "Du is read as one constant"),
        ("u' = u^2 - u_c", "declare c"),
        ("u' = u^2, u(0) = 1", "initial"),
        ("u' = u2", "not as a power"),
        ("A_t = A*Abar", "not as a conjugate"),
        ("u' = e^a u^2", "not as the base of exp"),
        ("u' = u^2  (3)", "number of the equation"),
        ("au'' = u^2", "one unknown"),
        ("u' = u^2; assume u != 0", "not used"),
    ],
)
def test_hints(text, words):
    found = block(text)
    (notice,) = found.problems
    assert (notice.severity, found.system is None) == ("hint", False)
    assert words in notice.message


@pytest.mark.parametrize(
    "claim",
    [
        "solution u = 6/(x",
        "solution v = 1",
        "integral foo(u)",
        "integral 1/0",
        "lax u_x = 1",
        "soluton u = 1",
        "solution",
        "let w = 1/0\nintegral w",
        "solution u = 9^9^9^9",
    ],
)
def test_an_error_in_a_claim_leaves_the_rest(claim):
    found = block(f"u'' = u^2\n{claim}\nintegral u'^2/2 - u^3/3")
    assert [notice.severity for notice in found.problems] == ["error"]
    assert found.system.relations == system("u'' = u^2").relations
    assert [claim.kind for claim in found.system.claims] == ["integral"]
    assert len(found.claims) == 1


def doubling(operator):
    return "".join(f"let a{k + 1} = a{k} {operator} a{k}\n" for k in range(200)) + "u' = a200"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("u' = 9^9^9^9", "exponent"),
        ("u' = (9^999)^999", "digits"),
        ("u' = " + "9" * 5000, "digits"),
        ("u' = 1e99999999", "digits"),
        ("u' = " + "(" * 20_000 + "u" + ")" * 20_000, "nested"),
        ("u' = u" + "^u" * 100, "nested"),
        ("u' = (u+a+b+c)^100000", "exponent"),
        ("u' = (u+a+b+c)^900", "terms"),
        ("u' = " + "*".join(f"(u + a{k})" for k in range(40)), "terms"),
        ("u' = ((u + 1)^1000)^1000", "degree"),
        ("u" + "'" * 101, "order"),
        ("u_{999999999x} = u", "order"),
        ("((u^2)_{60x})_{60x} = u", "order"),
        ("let a0 = u + 1\n" + doubling("+"), "symbols"),
        ("let a0 = u + 1\n" + doubling("*"), "degree"),
        ("let a0 = 9\n" + doubling("*"), "digits"),
        ("".join(f"let a{k + 1} = sin(a{k})\n" for k in range(200)) + "u' = a200", "nested"),
        ("u' = u\n" * 1002, "statements"),
        ("u' = u" + " " * limits.BLOCK_CHARACTERS + "+ 1", "characters"),
        ("#" * (limits.FILE_CHARACTERS + 1), "characters"),
        ("a\n\n" * (limits.BLOCKS + 1), "blocks"),
    ],
    ids=lambda value: value[:24],
)
def test_limits(text, words):
    assert words in first_error(text).message


@pytest.mark.parametrize(
    "text",
    [
        "u' = " + "*".join(f"(u - {k})" for k in range(1, 60)),
        "u' = (u + a + b + c)^30",
        "u_t + (u^7)_{9x} + u_{40x} = 0",
        "u' = " + "1/(1 + u*" * limits.NESTING + "u" + ")" * limits.NESTING,
    ],
    ids=lambda value: value[:24],
)
def test_large_but_real_input_reads(text):
    assert hash(system(text)) == hash(system(text + " "))


def test_an_error_stays_in_its_block():
    blocks = read("u' = (u\n\nv' = v^2\n\nequation a\n w' = [1/0 +\nequation b\n w' = w^2")
    assert [(each.name, each.line, each.system is None) for each in blocks] == [
        (None, 1, True),
        (None, 3, False),
        ("a", 5, True),
        ("b", 7, False),
    ]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, ending):
    text = "equation Painlevé\n\tu’’\u00a0= 6×u² – µ\n".replace("\n", ending)
    found = block(decode(text.encode(encoding)))
    assert (found.name, found.system) == ("Painlevé", system("u'' = 6*u^2 - mu"))


def test_a_byte_of_no_encoding_is_reported_at_its_place():
    notice = first_error(decode(b"u' = \x81 u"))
    assert (notice.span.column, "UTF-8" in notice.message) == (5, True)
