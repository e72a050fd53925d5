import pytest
from report_kit import applied, hover_at, offered, state_of

from painleve_lsp.model.document import read
from painleve_lsp.report import actions
from painleve_lsp.report.fields import fields
from painleve_lsp.report.topic import Insertion, Topic

LAYOUTS = [
    "u'' = 6u^2 + a x^2",
    "u'' = 6u^2 + a x^2  # why\n\nv' = v^2\n",
    "u'' = 6u^2 + a x^2\nequation next\n  v' = v^2\n",
    "# top\r\nequation one\r\n\tu'' = 6u^2 +\r\n\t\ta x^2\r\n\r\n# on two\r\nequation two\r\n\tv' = v^2\r\n",
    "equation one\r  u'' = 6u^2 + a x^2\r# on two\requation two\r  v' = v^2",
    "\ufeffu'' = 6u^2 + α x^2\n",
]


def keeps(old, new):
    rows = iter(new.removeprefix("\ufeff").splitlines())
    return all(row in rows for row in old.removeprefix("\ufeff").splitlines())


@pytest.mark.parametrize("text", LAYOUTS)
@pytest.mark.parametrize("title", ["Laurent series", "Declare", "Make it pass"])
def test_an_edit_keeps_the_text_and_is_offered_once(text, title):
    (action,) = offered(text, title)
    new = applied(text, action)
    assert keeps(text, new)
    assert ("\r" in new, "\n" in new.replace("\r\n", "")) == ("\r" in text, "\r" not in text)
    assert [block.problems for block in read(new)] == [()] * len(read(text))
    assert [block.system for block in read(new)[1:]] == [block.system for block in read(text)[1:]]
    assert offered(new, title) == []


def test_a_comment_stays_with_the_block_that_it_introduces():
    new = applied(LAYOUTS[4], offered(LAYOUTS[4], "Laurent series")[0])
    assert "# on two\requation two" in new
    assert "\r  # Laurent series, with chi = x - x_0" in new


@pytest.mark.parametrize(
    "text",
    [
        "x' = sigma*(y - x)\ny' = r*x - y - x*z\nz' = x*y - b*z",
        "I A_t + A_xx + q |A|^2 A = 0",
        "u[n+1] + u[n-1] = a/u[n]",
        "let k = 2 a\nuu_x + u_t + k u_xxx = 0",
        "parameters a\nu'' = a u^2",
    ],
)
def test_declarations_change_nothing(text):
    new = applied(text, offered(text, "Declare")[0])
    assert read(new)[0].system == read(text)[0].system
    assert not read(new)[0].inferred.unknowns


@pytest.mark.parametrize(
    "text",
    [
        "equation p\n  unknowns u(x)\n  functions g(x)\n  parameters a\n  u'' = 6*u^2 + g + a",
        "parameters a, b\nu'' = 6u^2 + (a - 2b) x^2",
    ],
)
def test_make_it_pass_does(text):
    (action,) = offered(text, "Make it pass")
    assert fields(state_of(applied(text, action)))["verdict"] == "pass"


def test_each_conjugate_value_is_offered_and_none_stands_for_the_case():
    text = "u'' = 6u^2 + (a^2 - 2) x^2"
    assert [a.title for a in offered(text, "Make it pass")] == [
        "Make it pass: a = √2",
        "Make it pass: a = −√2",
    ]
    assert "a² − 2 = 0" in hover_at("u'' ¦= 6u^2 + (a^2 - 2) x^2")


def test_a_power_of_the_unknown_goes_below_all_unnamed_blocks():
    text = "2 u u' = u^4 + 1\n\nw' = w^2\n"  # v = u^2 obeys the Riccati equation v' = v^2 + 1
    new = applied(text, offered(text, "Insert the equation for v = u²")[0])
    assert [block.name for block in read(new)] == [None, None, "power"]
    assert fields(state_of(new, 2))["verdict"] == "pass"
    assert offered(new, "Insert the equation for") == []


class Offering(Topic):
    def __init__(self, *insertion):
        self.insertion = Insertion("offer", *insertion)

    def insertions(self, state):
        return [self.insertion]


@pytest.mark.parametrize(
    ("line", "count"),
    [("solution u = 1/(x - 1)^2", 1), ("solution u = 1/x^2", 0), ("solution u = (", 0), ("v' = v", 0)],
)
def test_only_new_and_readable_claims_are_offered(monkeypatch, line, count):
    monkeypatch.setattr(actions, "TOPICS", [Offering((line,))])
    assert len(offered("u'' = 6u^2\nsolution u = x^(-2)  # mine", "offer")) == count


@pytest.mark.parametrize(("length", "count"), [(59_000, 1), (60_000, 0)])
def test_a_comment_that_would_make_the_block_too_long_is_not_offered(monkeypatch, length, count):
    monkeypatch.setattr(actions, "TOPICS", [Offering(("# " + "x" * length,))])
    assert len(offered("u'' = 6u^2", "offer")) == count


def test_a_new_block_takes_a_free_name(monkeypatch):
    monkeypatch.setattr(actions, "TOPICS", [Offering(("equation wave", "  u' = u^2"), "after")])
    text = "equation p\n  u'' = 6u^2\n\nequation wave\n  u' = u^3\n"
    assert [block.name for block in read(applied(text, offered(text, "offer")[0]))] == ["p", "wave_2", "wave"]
