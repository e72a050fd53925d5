"""Seeded properties of the parser, the printers and the incremental reader."""

import os
import random
from dataclasses import replace
from fractions import Fraction

from language_kit import CORPUS, SAMPLES, export_formula, system

from painleve_lsp.model import build
from painleve_lsp.model.document import read
from painleve_lsp.model.expr import Call, Imaginary, Name
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import deq, plain
from painleve_lsp.notation.export import NOTATIONS, export_system
from painleve_lsp.notation.pasted import convert, rewrite_line
from painleve_lsp.notation.pretty import pretty
from painleve_lsp.syntax.blocks import split

SEED = int(os.environ.get("PAINLEVE_TEST_SEED", "1"))
SOURCES = [source for source in CORPUS.values() if len(source) < 400]
SOURCES += [each.text for name in ("language.deq", "hamiltonians.deq") for each in read(SAMPLES[name])]
SCRAPS = [
    *"+-*/^()[]{}|=,;'_#\\.\n\n 0129uxtnAiIdeψ∂²″−ẋĀ½√ⁿₓ℘\x00\ud800$&%",
    *[
        "u_x",
        "u_{2x}",
        "[n+1]",
        "(x)",
        "(x,t)",
        "Abar",
        "uu_x",
        "!=",
        "^*",
        "^-1",
        "^0",
        "diff(",
        "sin",
        "log(",
        "conj(",
        "wp(",
        "du/dx",
        "1e9",
        "0.5",
        "_1",
    ],
    *(
        f"\n{word} "
        for word in ["let", "unknowns", "complex", "functions", "sequences", "parameters", "assume", "option"]
    ),
    *(
        f"\n{word} "
        for word in [
            "solution",
            "lax",
            "integral",
            "subequation",
            "hamiltonian",
            "pairs",
            "equation",
            "where",
        ]
    ),
    *("\nlet a = ", "\nlet g(x) = ", "\ncomplex u\n", "\ncomplex a\n", "\nfunctions g\n"),
]
FOREIGN_SCRAPS = [
    *"+-*/^()[]{}|=,;:'_.\n 012uxtE$&%\"",
    *[
        r"\frac",
        r"\partial",
        r"\left(",
        r"\right)",
        r"\dot",
        r"\bar",
        r"\sin",
        r"\sqrt",
        r"\\",
        r"\prime",
        r"{}",
        r"\mathrm{d}",
        r"\wp",
        r"\[",
        r"\]",
    ],
    *[
        "D[",
        "Derivative[1]",
        "D(",
        "(D@@2)",
        "diff(",
        ".diff(",
        "Eq(",
        ":=",
        "==",
        "Subscript[",
        "Function(",
        "symbols(",
        "(*",
        "*)",
        "[]",
        "()",
        "n+1",
    ],
]


def mutated(generator, text, scraps):
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(text) + 1)
        stop = start + generator.choice([0, 0, 1, 2, 6])
        text = text[:start] + generator.choice(["", *[generator.choice(scraps)] * 4]) + text[stop:]
    return text


def test_reading_never_raises_and_spans_lie_in_the_text():
    generator = random.Random(SEED)
    for count in range(1200):
        noise = "".join(generator.choices(SCRAPS, k=generator.randint(1, 9)))
        text = (
            mutated(generator, generator.choice(SOURCES), SCRAPS)
            if count % 3
            else "u' = " * (count % 2) + noise
        )
        lines = text.split("\n")
        for each in read(text):
            errors = [notice for notice in each.problems if notice.severity == "error"]
            assert each.system is not None or errors, text
            assert all("\n" not in notice.message for notice in each.problems), text
            spans = [each.span, each.anchor, *(item.span for item in (*each.problems, *each.occurrences))]
            spans += [fix.span for notice in each.problems for fix in notice.fixes]
            for line, column, end_line, end_column in spans + [span for row in each.terms for span in row]:
                assert (line, column) <= (end_line, end_column), text
                assert column <= len(lines[line]) and end_column <= len(lines[end_line]), text
            if each.system is not None:
                assert system(deq(each.system)) == replace(each.system, reserved=()), text


def test_converting_never_raises():
    generator = random.Random(SEED)
    for _ in range(500):
        notation = generator.choice(NOTATIONS)
        lines = export_system(system(generator.choice(SOURCES)), notation).split("\n")
        clean = "\n".join(line for line in lines if "deq:" not in line or generator.random() < 0.2)
        text = mutated(generator, clean, FOREIGN_SCRAPS)
        conversion = convert(text, notation)
        assert conversion.blocks or conversion.problems, text
        rewrite = rewrite_line(generator.choice(text.split("\n")), notation)
        assert (rewrite.text is None) != (rewrite.problem is None), text


def random_expr(generator, depth):
    if depth == 0 or generator.random() < 0.15:
        name = Name(generator.choice(["u", "v", "x", "alpha", "omega_1", "u_m2", "q1", "E", "lambda", "d"]))
        value = Fraction(generator.choice([-7, -1, 1, 2, 3]), generator.choice([1, 1, 2, 5]))
        return generator.choice([name, name, name, build.number(value), Imaginary()])
    a, b, c = (random_expr(generator, depth - 1) for _ in range(3))
    exponent = build.number(generator.choice([-2, -1, 2, 3, Fraction(1, 2), Fraction(-3, 2)]))
    return generator.choice(
        [
            lambda: build.add(a, b, c),
            lambda: build.subtract(a, b),
            lambda: build.multiply(a, b, c),
            lambda: build.divide(a, b),
            lambda: build.power(a, exponent),
            lambda: build.power(a, b),
            lambda: build.derivative(a, generator.choices("xyt", k=generator.randint(1, 3))),
            lambda: Call(generator.choice(["exp", "sqrt", "tanh", "log", "atan"]), (a,)),
            lambda: Call("wp", (a, b, c)),
        ]
    )()


def test_print_then_parse_is_the_identity():
    generator = random.Random(SEED)
    checked = 0
    for _ in range(500):
        try:
            expr = random_expr(generator, 3)
        except ZeroDivisionError:
            continue
        assert read_formula(plain(expr)) == expr, plain(expr)
        assert pretty(expr) and all(export_formula(expr, notation) for notation in NOTATIONS)
        checked += 1
    assert checked > 400


def test_an_edit_gives_the_blocks_that_a_fresh_reading_would():
    generator = random.Random(SEED)
    scraps = ["\n", "\n\n", "equation", "\nequation b\n", "#", "u", " ", "\n\nv' = v\n\n", "="]
    for _ in range(30):
        text = "u' = u\n\n# note\n\n" * generator.randint(
            0, 6
        ) + "equation a\n u' = u\n\n" * generator.randint(0, 6)
        for _ in range(40):
            text = mutated(generator, text, scraps)
            expected = [
                (text.count("\n", 0, start), text[start:stop].rstrip()) for start, stop in split(text)
            ]
            assert [(each.start, each.text) for each in read(text)] == expected


def test_an_edit_reads_only_the_block_that_it_touches():
    text = "".join(f"equation e{k}\n  u' = u^2 + {k}\n" for k in range(30))
    before = read(text)
    readings = [each.reading for each in before]
    after = read(text.replace("+ 15\n", "+ 15\n    + u\n"))
    assert [k for k, each in enumerate(after) if each.reading is not readings[k]] == [15]
    assert after[0] is before[0]
    assert (after[29].line, after[29].relations[0].line) == (
        before[29].line + 1,
        before[29].relations[0].line + 1,
    )
