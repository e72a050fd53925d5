"""The section `painleve` of the client's configuration."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Literal

import msgspec

from painleve_lsp.runtime.jobs import DEFAULT_MEMORY

SECTION = "painleve"


class Settings(msgspec.Struct, frozen=True):
    budget: Annotated[float, msgspec.Meta(gt=0, le=1e6)] = 10.0
    memory: Annotated[int, msgspec.Meta(gt=0)] = DEFAULT_MEMORY
    deep: bool = msgspec.field(default=True, name="stages.deep")
    solve: bool = msgspec.field(default=True, name="stages.solve")
    truncate: bool = msgspec.field(default=False, name="stages.truncate")
    workspace: bool = True
    cache: bool = True
    detail: Literal["full", "summary"] = "full"
    latex: bool = msgspec.field(default=True, name="languages.latex")
    markdown: bool = msgspec.field(default=True, name="languages.markdown")
    notebook: bool = msgspec.field(default=True, name="languages.notebook")


def read(*sections: object) -> tuple[Settings, list[str]]:
    """The settings, later sections taking precedence, and a complaint about each value that is ignored."""
    accepted, complaints = {}, []
    for section in sections:
        for key, value in _flattened(section):
            try:
                msgspec.convert({key: value}, Settings)
            except msgspec.ValidationError as error:
                cause = str(error).partition(" - at ")[0].replace("`", "")
                complaints.append(f"The setting {SECTION}.{key} is ignored. {cause}.")
            else:
                accepted[key] = value
    return msgspec.convert(accepted, Settings), complaints


def _flattened(section: object, prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in section.items() if isinstance(section, dict) else ():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value
