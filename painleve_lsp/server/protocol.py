"""Where this server departs from pygls: every request is answered, with the error that LSP 3.17 names."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO

import msgspec
from lsprotocol import types
from pygls.protocol import LanguageServerProtocol
from pygls.protocol.json_rpc import JsonRPCNotification, JsonRPCRequestMessage

from painleve_lsp.server.messages import PARAMS

log = logging.getLogger(__name__)

# pygls's own handlers keep a second copy of each text, leak a future with each edit,
# and let a cancelled command run on.
_TAKEN_OVER = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
    types.WORKSPACE_EXECUTE_COMMAND,
)
_Code = types.ErrorCodes


class _Refusal(Exception):
    def __init__(self, code: types.ErrorCodes, message: str) -> None:
        super().__init__(message)
        self.code = code


class Headers:
    """The input, with the header of the length as pygls expects it. LSP allows any case and spacing."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.read = stream.read

    def readline(self) -> bytes:
        line = self._stream.readline()
        name, _, value = line.partition(b":")
        return b"Content-Length: %b\r\n" % value.strip() if name.lower() == b"content-length" else line


class Protocol(LanguageServerProtocol):
    @property
    def was_shut_down(self) -> bool:
        return self._shutdown

    def structure_message(self, data: dict[str, Any]) -> dict[str, Any]:
        """pygls calls this while it parses, where a failure would lose the request's id."""
        return data

    def handle_message(self, message: Any) -> None:
        fields = message if isinstance(message, dict) else {}
        if "method" not in fields and "id" in fields and fields.keys() & {"result", "error"}:
            super().handle_message(super().structure_message(fields))
            return
        method, number = fields.get("method"), fields.get("id")
        has_id = isinstance(number, int | str) and not isinstance(number, bool)
        if fields.get("jsonrpc") != self.VERSION or not isinstance(method, str) or has_id != ("id" in fields):
            self.refuse(number if has_id else None, _Code.InvalidRequest, "This is no JSON-RPC 2.0 request.")
            return
        try:
            self._admit(method)
            typed = self._typed(method, fields)
        except _Refusal as refusal:
            if has_id:
                self.refuse(number, refusal.code, str(refusal))
            elif refusal.code == _Code.InvalidParams:
                log.warning("The notification %s is ignored. %s", method, refusal)
        else:
            super().handle_message(typed)

    def refuse(self, number: object, code: types.ErrorCodes, message: str) -> None:
        self._write({"id": number, "error": {"code": code.value, "message": message}})

    def notify_plain(self, method: str, params: dict[str, object]) -> None:
        """Send plain data, parts of which may be encoded already: a large file has megabytes of it."""
        if not self._shutdown:
            self._write({"method": method, "params": params})

    def _write(self, fields: dict[str, object]) -> None:
        if self.writer is not None:
            body = msgspec.json.encode({"jsonrpc": self.VERSION, **fields})
            self.writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))

    def _admit(self, method: str) -> None:
        if method == types.EXIT:
            return
        if self._shutdown:
            raise _Refusal(_Code.InvalidRequest, "The server has been shut down.")
        if self._workspace is None and method != types.INITIALIZE:
            raise _Refusal(_Code.ServerNotInitialized, "The first request must be initialize.")
        if self._workspace is not None and method == types.INITIALIZE:
            raise _Refusal(_Code.InvalidRequest, "The server is initialised already.")
        if method not in (*self.fm.features, *self.fm.builtin_features, types.CANCEL_REQUEST):
            raise _Refusal(_Code.MethodNotFound, f"There is no method {method!r}.")

    def _typed(self, method: str, fields: dict[str, Any]) -> Any:
        params: Any = fields.get("params")
        try:
            if method in PARAMS:
                params = msgspec.convert(params, PARAMS[method])
                if "id" in fields:
                    return JsonRPCRequestMessage(fields["id"], method, self.VERSION, params)
                return JsonRPCNotification(method, self.VERSION, params)
            if method in (types.SHUTDOWN, types.EXIT):
                params = None
            elif method == types.INITIALIZE:
                params = {**params, "capabilities": self._understood(params["capabilities"])}
            return self._converter.structure({**fields, "params": params}, types.METHOD_TO_TYPES[method][0])
        except msgspec.ValidationError as error:
            raise _Refusal(_Code.InvalidParams, f"{error}.") from error
        except Exception as error:  # The converter raises whatever the data provokes.
            raise _Refusal(_Code.InvalidParams, f"These are not the parameters of {method}.") from error

    def _understood(self, capabilities: dict[str, Any]) -> dict[str, Any]:
        """Without those that hold a value of a later LSP, which must not make the server fail."""

        def reads(part: dict[str, Any]) -> bool:
            with suppress(Exception):
                return bool(self._converter.structure(part, types.ClientCapabilities))
            return False

        if reads(capabilities):
            return capabilities
        sections = {name: section for name, section in capabilities.items() if isinstance(section, dict)}
        return {
            name: {key: value for key, value in section.items() if reads({name: {key: value}})}
            for name, section in sections.items()
        }

    def _get_handler(self, feature_name: str) -> Callable[..., Any]:
        if feature_name in _TAKEN_OVER:
            handler: Callable[..., Any] = self.fm.features[feature_name]
            return handler
        return super()._get_handler(feature_name)
