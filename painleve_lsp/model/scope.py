"""The role of each name of a block, and what its declarations say."""

from __future__ import annotations

from dataclasses import dataclass, field

from painleve_lsp.model.reading import Occurrence, Role
from painleve_lsp.model.spelling import Derived, derivatives, factorise, flat
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import Fix, InputError, Notice, Span
from painleve_lsp.syntax.vocabulary import DIRECTIVE, VARIABLES

# In a fix, this stands for the other parameters of the block, once those are known.
OTHERS = "\0"


@dataclass
class Scope:
    """`declared` has the span of each name's declaration; `strict` is true once `parameters` is present.

    `comment` is how another notation holds a statement. `alphabet` has the letters that differentiate in a
    subscript until the variables are known. `signed` are the names that are written with their variables,
    and `on_lattice` those written with the index of a differential-difference equation.
    `integrals` has the place of each unknown that stands for an integral.
    """

    lines: list[str]
    top: Span
    notation: str = "deq"
    comment: str = ""
    alphabet: tuple[str, ...] = VARIABLES
    lattice: str | None = None
    on_lattice: dict[str, Span] = field(default_factory=dict)
    integrals: dict[str, Span] = field(default_factory=dict)
    signed: set[str] = field(default_factory=set)
    unknowns: dict[str, tuple[str, ...]] = field(default_factory=dict)
    functions: dict[str, tuple[str, ...]] = field(default_factory=dict)
    parameters: set[str] = field(default_factory=set)
    lets: dict[str, t.Equality] = field(default_factory=dict)
    pairs: list[tuple[str, str]] = field(default_factory=list)
    variables: tuple[str, ...] = ()
    conjugates: dict[str, str] = field(default_factory=dict)
    declared: dict[str, Span] = field(default_factory=dict)
    live_lets: set[str] = field(default_factory=set)
    prime: str = "x"
    strict: bool = False
    closed: bool = False
    discrete: bool = False
    notices: list[Notice] = field(default_factory=list)
    occurrences: list[Occurrence] = field(default_factory=list)

    def role(self, name: str) -> Role | None:
        if name in self.lets:
            return "abbreviation"
        if name in self.unknowns:
            return "unknown"
        if name in self.functions:
            return "function"
        if name in self.variables:
            return "variable"
        return "parameter" if name in self.parameters else None

    def unindexed(self, text: str) -> tuple[str, tuple[str, ...]]:
        """The name and the indices in `a_n` or `u_n_m`. Both are empty if it ends in no index."""
        text = flat(text) if len(self.variables) == 2 else text
        for indices in (self.variables, *((index,) for index in self.variables)):
            if text.endswith(suffix := "".join(f"_{index}" for index in indices)):
                return text.removesuffix(suffix), indices
        return "", ()

    def varies(self, name: str) -> bool:
        """Whether the name may carry a derivative or a shift."""
        return name in self.unknowns or name in self.functions or name in self.lets

    def resolve(self, text: str) -> Derived | None:
        """The word as a name with a role, or a derivative of one."""
        name = flat(text)
        if self.role(name):
            return Derived(name, ())
        return next((found for found in derivatives(text, self.variables) if self.varies(found.name)), None)

    def factors(self, text: str) -> list[str] | None:
        """The word as a product, such as `uu_x`, where it is nothing else."""
        if len(text) < 2 or self.notation != "deq" or self.resolve(text):
            return None
        coefficients = {"i", "I", *self.variables, *self.parameters, *self.functions}
        return factorise(text, self.unknowns, coefficients, self.variables)

    def insertion(self, statement: str) -> Fix:
        """A fix that adds a statement at the top of the block."""
        if self.comment:
            written = self.comment.format(f"{DIRECTIVE} {statement}")
            return Fix(f"Add '{statement}'", self.top.before, written + "\n")
        indent = self.lines[self.top.line][: self.top.column]
        return Fix(f"Add '{statement}'", self.top.before, f"{statement}\n{indent}")

    def constant_declaration(self, name: str) -> Fix:
        others = "" if self.comment or self.strict else OTHERS
        return self.insertion(f"parameters {name}{others}")._replace(title=f"Declare {name} a constant")

    @property
    def times(self) -> str:
        return r" \cdot " if self.notation == "latex" else "*"

    def function_declaration(self, name: str, variables: tuple[str, ...] = ()) -> Fix:
        keyword = "sequences" if self.discrete else "functions"
        return self.insertion(f"{keyword} {name}({', '.join(variables or self.variables)})")

    def complain(self, span: Span, message: str, *fixes: Fix) -> None:
        self.notices.append(Notice(span, "error", message, fixes))


_KINDS = {"unknowns": "an unknown", "pairs": "an unknown", "parameters": "a parameter"}


def declare(scope: Scope, clauses: list[t.Clause]) -> None:
    """Enter the declarations and abbreviations. `complex` is left to the inference."""
    kinds: dict[str, str] = {}
    for clause in clauses:
        try:
            if clause.keyword in ("let", "hamiltonian"):
                for equality in clause.equalities:
                    if equality.right is not None:
                        _define(scope, equality)
            elif clause.keyword != "complex":
                for item in clause.declared:
                    _declare(scope, clause.keyword, item, kinds)
        except InputError as error:
            scope.notices.append(error.notice)
    for name, equality in scope.lets.items():
        if name in scope.unknowns:
            scope.complain(equality.left.span, f"{name} is an unknown, so let cannot give it a value.")


def checked_name(word: t.Word) -> str:
    if word.text == "I":
        raise InputError(word.span, "I is the imaginary unit: choose another name.")
    if "+" in word.text or "-" in word.text:
        raise InputError(word.span, "A subscript holds only letters and digits, or a shift such as n+1.")
    return flat(word.text)


def indices_of(node: t.Indexed) -> tuple[str, ...]:
    return (node.index.text, node.second[0].text) if node.second else (node.index.text,)


def arguments_of(item: t.Declared) -> tuple[str, ...]:
    variables = tuple(map(checked_name, item.arguments))
    for position, word in enumerate(item.arguments):
        if variables.index(variables[position]) != position:
            raise InputError(word.span, f"The variable {word.text} is listed twice.")
    return variables


def _declare(scope: Scope, keyword: str, item: t.Declared, kinds: dict[str, str]) -> None:
    kind = _KINDS.get(keyword, "a function")
    for word in [item.name, *item.arguments] if keyword == "pairs" else [item.name]:
        name = checked_name(word)
        if kinds.setdefault(name, kind) != kind:
            raise InputError(word.span, f"{name} is already declared as {kinds[name]}.")
        scope.declared.setdefault(name, word.span)
    name, variables = flat(item.name.text), arguments_of(item)
    if keyword == "pairs":
        if name == variables[0] or any(name in pair or variables[0] in pair for pair in scope.pairs):
            raise InputError(item.name.span, "A name may stand in one pair only, and once.")
        scope.pairs.append((name, variables[0]))
    elif keyword == "parameters":
        if variables:
            message = f"A parameter is constant: declare {name} with functions instead."
            raise InputError(item.name.span, message)
        scope.parameters.add(name)
        scope.strict = scope.notation == "deq"
    else:
        table = scope.unknowns if keyword == "unknowns" else scope.functions
        if table.setdefault(name, variables) != variables:
            raise InputError(item.name.span, f"{name} is already declared with other variables.")
        scope.closed |= keyword == "unknowns"
        scope.discrete |= keyword == "sequences"


def defined_word(left: t.Node) -> t.Word | None:
    """The name on the left of `let g = `, `let g(x) = ` or `let b[n] = `."""
    if (isinstance(left, t.Applied) and all(isinstance(argument, t.Word) for argument in left.arguments)) or (
        isinstance(left, t.Indexed) and left.offset == 0
    ):
        left = left.head
    return left if isinstance(left, t.Word) else None


def _define(scope: Scope, equality: t.Equality) -> None:
    word = defined_word(equality.left)
    if word is None:
        raise InputError(equality.left.span, "Expected one name before '=', as in let G = u^2.")
    name = checked_name(word)
    if name in scope.lets:
        raise InputError(word.span, f"{name} already has a value in this block.")
    scope.lets[name] = equality
