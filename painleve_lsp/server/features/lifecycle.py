"""The start of a session, and settings that take effect at once."""

from __future__ import annotations

import asyncio
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from painleve_lsp.runtime.files import SUFFIX
from painleve_lsp.server import abilities, settings
from painleve_lsp.server.core import Server
from painleve_lsp.server.features import watching

# Analysis starts with the initial settings if the client takes longer than this to send its own.
_CONFIGURATION_SECONDS = 2.0


def initialize(ls: Server, params: types.InitializeParams) -> None:
    encoding = types.PositionEncodingKind(ls.workspace.position_encoding or "utf-16")
    ls.abilities = abilities.resolve(params, encoding.value)
    ls.root = None if params.workspace_folders else ls.workspace.root_uri
    if isinstance(params.initialization_options, dict):
        ls.initial_settings = params.initialization_options.get("settings")


def initialized(ls: Server, _: types.InitializedParams) -> None:
    ls.spawn(_configure_first(ls))
    ls.spawn(watching.watch(ls))
    wanted: dict[str, object] = {}
    if ls.abilities.registers_configuration:
        wanted[types.WORKSPACE_DID_CHANGE_CONFIGURATION] = {"section": settings.SECTION}
    if ls.abilities.watches_files:
        wanted[types.WORKSPACE_DID_CHANGE_WATCHED_FILES] = {"watchers": [{"globPattern": f"**/*{SUFFIX}"}]}
    if wanted:
        registrations = [types.Registration(id=m, method=m, register_options=o) for m, o in wanted.items()]
        ls.client_register_capability(types.RegistrationParams(registrations=registrations))


def did_change_configuration(ls: Server, params: types.DidChangeConfigurationParams) -> None:
    pushed = params.settings.get(settings.SECTION) if isinstance(params.settings, dict) else None
    ls.spawn(_configure(ls, pushed))


async def _configure_first(ls: Server) -> None:
    await asyncio.wait([ls.spawn(_configure(ls, None))], timeout=_CONFIGURATION_SECONDS)
    if ls.settings is None:
        ls.configure(settings.read(ls.initial_settings)[0])


async def _configure(ls: Server, pushed: object) -> None:
    pulled = []
    if ls.abilities.configuration:
        with suppress(JsonRpcException):
            item = types.ConfigurationItem(section=settings.SECTION)
            pulled = list(await ls.workspace_configuration_async(types.ConfigurationParams(items=[item])))
    chosen, complaints = settings.read(ls.initial_settings, *pulled, pushed)
    for complaint in dict.fromkeys(complaints):
        ls.tell(complaint, types.MessageType.Warning)
    ls.configure(chosen)
