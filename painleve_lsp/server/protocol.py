"""Where this server departs from pygls."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import msgspec
from lsprotocol import types
from pygls.protocol import LanguageServerProtocol

# pygls's own handlers keep a second copy of each text, leak a future with each edit,
# and let a cancelled command run on.
_TAKEN_OVER = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
    types.WORKSPACE_EXECUTE_COMMAND,
)


class Protocol(LanguageServerProtocol):
    @property
    def was_shut_down(self) -> bool:
        return self._shutdown

    def _get_handler(self, feature_name: str) -> Callable[..., Any]:
        if feature_name in _TAKEN_OVER:
            handler: Callable[..., Any] = self.fm.features[feature_name]
            return handler
        return super()._get_handler(feature_name)

    def notify_plain(self, method: str, params: dict[str, object]) -> None:
        """Send plain data, parts of which may be encoded already: a large file has megabytes of it."""
        if self.writer is not None and not self._shutdown:
            body = msgspec.json.encode({"jsonrpc": self.VERSION, "method": method, "params": params})
            self.writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
