"""What `analyse` returns: plain, picklable containers of SymPy values."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from types import SimpleNamespace
from typing import Any

import sympy


def _html(value: Any) -> str:
    """Notebooks typeset what stands between dollars."""
    if isinstance(value, Record):
        rows = (
            f"<tr><th>{name}</th><td style='text-align:left'>{_html(item)}</td></tr>"
            for name, item in vars(value).items()
            if item not in (None, [], {})
        )
        return f"<table>{''.join(rows)}</table>"
    if isinstance(value, Table):
        return "<br>".join(f"{_html(name)} = {_html(item)}" for name, item in value.items())
    if isinstance(value, list):
        return ("" if value and isinstance(value[0], Record) else ", &ensp;").join(map(_html, value))
    return escape(f"${sympy.latex(value)}$" if isinstance(value, sympy.Basic) else str(value))


class Record(SimpleNamespace):
    """An object of the JSON report, with its fields as attributes."""

    def _repr_html_(self) -> str:
        return _html(self)


class Table(dict[Any, Any]):
    """A dictionary fit for `subs`. A key may also be given by name: `"u"` for u(x), `"psi_xx"`."""

    def __init__(self, *pairs: Any) -> None:
        super().__init__(*pairs)
        self.names: dict[str, Any] = {}

    def __missing__(self, name: object) -> Any:
        if not isinstance(name, str) or name not in self.names:
            raise KeyError(name)
        return self[self.names[name]]

    def _repr_html_(self) -> str:
        return _html(self)


class Items(list[Any]):
    def _repr_html_(self) -> str:
        return _html(self) or "[]"


class Analysis(Record):
    """The results of one block. It shows itself as the report."""

    _text: str
    _html: str

    def __repr__(self) -> str:
        return f"<Analysis{f' {self.name}' if self.name else ''} {self.verdict}: {self.reason}>"

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self._html


class Analyses(tuple[Analysis, ...]):
    """The blocks of a text, by position or by name. Where there is only one, its fields are at hand."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        for block in self:
            if block.name == key:
                return block
        raise KeyError(key)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if len(self) != 1:
            raise AttributeError(
                f"there are {len(self)} blocks: choose one by position or name, as in result[0].{name}"
            )
        return getattr(self[0], name)

    def __dir__(self) -> Sequence[str]:
        return [name for name in vars(self[0]) if not name.startswith("_")] if len(self) == 1 else []

    def __repr__(self) -> str:
        return repr(self[0]) if len(self) == 1 else repr(list(self))

    def __str__(self) -> str:
        return "\n".join(map(str, self))

    def _repr_html_(self) -> str:
        return "\n".join(block._repr_html_() for block in self)
