"""What a long paper costs, over LSP."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import closing
from statistics import median

from benchmarks.client import Client
from benchmarks.figures import Figure, Run, WrongAnswer, within

URI = "untitled:paper"
EDITS = 15
PAUSE_BETWEEN_EDITS = 0.3
PREAMBLE = r"\documentclass{article} \newcommand{\pd}[2]{\frac{\partial #1}{\partial #2}} \begin{document}"
PROSE = r"For $u \in H^1$ and $t > 0$ the \emph{same} argument as in~\cite{book} gives, by \eqref{e0}, that"
# Each takes a number, which makes it an equation that the server has not seen.
EQUATIONS = (
    r"\pd{u}{t} + # u \pd{u}{x} + u_{xxx} = 0",
    r"w'' = 6w^2 + # z^2",
    r"\frac{d^2w}{dz^2} = 2w^3 + # zw + \alpha",
    r"u_t + uu_x = # u_{xx}, \quad x \in \mathbb{R}",
)
SAWADA_KOTERA = r"# u_t + u_{xxxxx} + 30uu_{xxx} + 30u_xu_{xx} + 180u^2u_x = 0"


def section(equation: str, number: int) -> str:
    """Four lines, with the equation on the third."""
    formula = equation.replace("#", str(number))
    return f"{PROSE}\n\\begin{{equation}}\n  {formula}\n\\end{{equation}}\n"


def sections(count: int) -> list[str]:
    return [section(EQUATIONS[number % len(EQUATIONS)], number) for number in range(1, count + 1)]


def opening(count: int) -> float:
    """Until every equation has its verdict, on a server that has started."""
    with closing(Client(stages={"solve": False})) as client:
        client.write("untitled:first", section(SAWADA_KOTERA, 1), "latex")
        client.settle()
        start = time.perf_counter()
        client.write(URI, PREAMBLE + "".join(sections(count)), "latex")
        client.wait(lambda message: _verdicts(message.get("params", {})) == count)
        return time.perf_counter() - start


def _verdicts(params: dict[str, list[dict[str, str]]]) -> int:
    return sum(diagnostic["code"] == "verdict" for diagnostic in params.get("diagnostics", ()))


def edit_to_verdict(count: int) -> float:
    others, middle = sections(count - 1), count // 2
    samples = []
    with closing(Client(stages={"solve": False})) as client:
        for number in range(1, EDITS + 2):
            text = "".join([PREAMBLE, *others[:middle], section(SAWADA_KOTERA, number), *others[middle:]])
            start = time.perf_counter()
            client.write(URI, text, "latex")
            if client.verdict(URI, 4 * middle + 2) != "pass":
                raise WrongAnswer("Sawada-Kotera did not pass")
            samples.append(time.perf_counter() - start)
            if number == 1:
                client.settle()
            time.sleep(PAUSE_BETWEEN_EDITS)
    return median(samples[1:])


def papers(run: Run) -> Iterator[Figure]:
    short, long = (median(opening(count) for _ in range(run.repeats)) for count in (20, 200))
    yield within("Opening a paper of 200 equations, to the last verdict", long, short, "20 equations", 12)
    alone = edit_to_verdict(1)
    yield within(
        "Edit to verdict in a paper of 200 equations", edit_to_verdict(200), alone, "one equation", 2
    )
