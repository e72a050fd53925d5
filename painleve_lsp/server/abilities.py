"""What the client can do, resolved once."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lsprotocol import types

SHOW_REPORT = "painleve.showReport"
PICK = "painleve.pick"


@dataclass(frozen=True, slots=True)
class Abilities:
    encoding: str = "utf-16"
    markdown: bool = False
    related_information: bool = False
    action_literals: bool = False
    disabled_actions: bool = False
    versioned_edits: bool = False
    nested_symbols: bool = False
    later_completion_kinds: bool = False
    configuration: bool = False
    registers_configuration: bool = False
    watches_files: bool = False
    progress: bool = False
    refreshes_hints: bool = False
    refreshes_lenses: bool = False
    shows_documents: bool = False
    shows_report: bool = False
    picks: bool = False
    asks_and_edits: bool = False
    typesets: bool = False
    follows_analysis: bool = False


def resolve(params: types.InitializeParams, encoding: str) -> Abilities:
    def has(path: str) -> Any:
        part: Any = params.capabilities
        for name in path.split("."):
            part = getattr(part, name, None)
        return part

    options = params.initialization_options if isinstance(params.initialization_options, dict) else {}
    commands = options["commands"] if isinstance(options.get("commands"), list) else []
    return Abilities(
        encoding=encoding,
        markdown=types.MarkupKind.Markdown in (has("text_document.hover.content_format") or ())[:1],
        related_information=bool(has("text_document.publish_diagnostics.related_information")),
        action_literals=bool(has("text_document.code_action.code_action_literal_support")),
        disabled_actions=bool(has("text_document.code_action.disabled_support")),
        versioned_edits=bool(has("workspace.workspace_edit.document_changes")),
        nested_symbols=bool(has("text_document.document_symbol.hierarchical_document_symbol_support")),
        later_completion_kinds=bool(has("text_document.completion.completion_item_kind.value_set")),
        configuration=bool(has("workspace.configuration")),
        registers_configuration=bool(has("workspace.did_change_configuration.dynamic_registration")),
        watches_files=bool(has("workspace.did_change_watched_files.dynamic_registration")),
        progress=bool(has("window.work_done_progress")),
        refreshes_hints=bool(has("workspace.inlay_hint.refresh_support")),
        refreshes_lenses=bool(has("workspace.code_lens.refresh_support")),
        shows_documents=bool(has("window.show_document.support")),
        shows_report=SHOW_REPORT in commands,
        picks=PICK in commands,
        asks_and_edits=bool(has("window.show_message") and has("workspace.apply_edit")),
        typesets=options.get("typeset") is True,
        follows_analysis=options.get("didAnalyse") is True,
    )
