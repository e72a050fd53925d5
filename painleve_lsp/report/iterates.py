"""The words for a difference equation: degrees, singularity patterns and the continuum limit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from painleve_lsp.report.document import (
    Content,
    Display,
    Items,
    Line,
    Math,
    Node,
    Paragraph,
    Strong,
    abridged,
    equalities,
    joined,
    line,
    where,
    zero,
)
from painleve_lsp.report.plain_text import in_powers, polynomial
from painleve_lsp.report.state import State
from painleve_lsp.results.discrete import (
    Continuum,
    Discrete,
    Gap,
    GapKind,
    Growth,
    Limit,
    Selected,
    Singularity,
)
from painleve_lsp.results.painleve import Condition

_DEGREES_SHOWN = 12
_POWERS = {0: "are bounded", 1: "grow linearly", 2: "grow quadratically", 3: "grow cubically"}
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def pace(growth: Growth) -> str:
    if growth.kind is None:
        return "follow no evident law"
    if growth.power is not None:
        return _POWERS.get(growth.power, f"grow as a power {growth.power} of n")
    entropy = f"{growth.entropy:.4g}" if growth.recurrence else f"about {growth.entropy:.2g}"
    return f"grow exponentially (algebraic entropy {entropy})"


def degrees(growth: Growth, shown: int = _DEGREES_SHOWN) -> Line:
    return line(", ".join(map(str, growth.degrees[:shown])), f", …: they {pace(growth)}.")


def growth_account(growth: Growth, n: str) -> Iterator[Node]:
    yield Paragraph("The degrees of the iterates are ", degrees(growth, 2 * _DEGREES_SHOWN))
    if growth.recurrence:
        terms = [(c, f"d[{n}-{k}]", 1) for k, c in enumerate(growth.recurrence, 1)]
        yield Paragraph(f"From {n} = {growth.start} on, all {len(growth.degrees)} that were computed obey")
        yield Display(f"d[{n}] = {polynomial(terms)}")
    if len(growth.factor) > 2:
        minimal = zero(in_powers(growth.factor, "r"))
        yield Paragraph("The entropy is the logarithm of the greatest root of ", minimal, ".")
    yield Paragraph(
        "They were computed on a random line, with random coefficients in a large prime field, "
        "and their law is fitted to them: this is evidence, not proof."
    )


def singularity(state: State, found: Singularity) -> Line:
    steps = (
        line("(", joined(map(limit, row)), ")") if len(row) > 1 else limit(row[0]) for row in found.pattern
    )
    parity = (
        "" if found.parity is None else f" for {('even', 'odd')[found.parity]} {state.system.variables[0]}"
    )
    outcome = {
        "confined": ": confined",
        "unconfined": f", …: not confined within {found.steps} iterations",
        "anticonfined": ", …: anticonfined, being singular in the past too",
        "undecided": ", …: it could not be followed further",
    }
    return line(zero(found.entry), parity, ", with the pattern ", joined(steps), outcome[found.outcome])


def limit(found: Limit) -> Line:
    if not found.order:
        return line(Math(found.value) if found.value else "∗")
    power = str(abs(found.order)).translate(_RAISED) if abs(found.order) > 1 else ""
    return line(("0" if found.order > 0 else "∞") + power)


def singularities(state: State, found: Sequence[Singularity], most: int | None = None) -> Items:
    return abridged([singularity(state, each) for each in found[:most]], len(found))


def case(state: State, selected: Selected) -> Line:
    recurrences = any(f.name in selected.values for f in state.system.functions)
    values = line(", that is ", equalities(selected.values)) if recurrences else ()
    return line(joined(map(zero, selected.constraints)), values, f": the degrees {pace(selected.growth)}")


def confinement_account(state: State, found: Discrete) -> Iterator[Node]:
    if not found.birational:
        yield Paragraph("The map has no rational inverse, so confinement does not apply.")
    elif found.singularities:
        yield singularities(state, found.singularities)
        yield Paragraph("A pattern lists the iterates as ε → 0. ∞² is of order ε⁻², and ∗ is a finite value.")
    elif found.singularities is not None:
        yield Paragraph("The map has no singularity at finite values.")
    for selected in found.cases:
        yield Paragraph(Strong("Case"), " ", case(state, selected), ".")
        if selected.singularities:
            yield singularities(state, selected.singularities)
    if found.rejected:
        yield Paragraph("These cases are confined too, but were not found to pass:")
        yield Items(*(case(state, selected) for selected in found.rejected))
    if found.depth is not None:
        tried = "were all tried" if found.complete else "were too many or too large to be all tried"
        yield Paragraph(f"The conditions that arise within {found.depth} iterations {tried}.")


def unexamined(found: Discrete, gap: Gap) -> Line:
    unselected = "no singularity is unconfined" if found.birational else "the map has no rational inverse"
    return gap_words(gap, found.depth, unselected)


def gap_words(gap: Gap, depth: int | None, unselected: str) -> Line:
    """One sentence that says what is left to examine by hand. `unselected` is why nothing was sought."""
    within, formulas = where(gap.constraints), joined(map(Math, gap.formulas))
    vanishing = joined(map(zero, gap.formulas))
    sentences: dict[GapKind, Content] = {
        "limit": ("The search for special coefficients", within, f" stopped at a limit: {gap.limit}."),
        "unsolved": ("The condition of confinement ", vanishing, within, " was not solved."),
        "unjudged": ("The degrees", within, " follow no evident law."),
        "untested": ("The test", within, " decides nothing."),
        "singularity": ("The singularity at ", vanishing, within, " could not be followed far enough."),
        "not-sought": f"Special values of the coefficients were not sought, since {unselected}.",
        "depth": f"Coefficients that confine only after more than {depth} iterations were not sought.",
        "generic": ("Special values of ", formulas, ", in a root or a power, were not sought."),
        "algebraic": ("Irrational values of ", formulas, ", such as roots of unity, were not tried."),
        "continuum": f"The continuum limit was not computed, because of {gap.limit}.",
        "perturbation": f"The continuum limit was not perturbed at every family: {gap.limit}.",
    }
    return line(sentences[gap.kind])


def no_log(condition: Condition) -> Line:
    place = f"at index {condition.index.replace('-', '−')}, order {condition.order}"
    return line(
        f"a logarithm enters {place}", () if condition.expr == "1" else (", unless ", zero(condition.expr))
    )


def continuum(state: State, found: Continuum) -> Iterator[Node]:
    position = Math(f"{found.variable} = {state.system.variables[0]}*{found.step}")
    yield Paragraph(Strong("Continuum limit"), f" as {found.step} → 0, with ", position)
    yield Display(*map(zero, found.equations))
    if found.order is None:
        yield Paragraph("It was not perturbed: that needs a scalar limit with poles and integer indices.")
        return
    start = line("Perturbed up to ", Math(f"{found.step}^{found.order}"))
    yield Paragraph(start, ":" if found.conditions else ", its Laurent series show no logarithm.")
    if found.conditions:
        yield Items(*map(no_log, found.conditions))
    if found.cases:
        yield Paragraph("The conditions of positive order hold for:")
        yield Items(*(joined(map(zero, constraints)) for constraints in found.cases))
