"""Why a claim has no residual to show."""

from painleve_lsp.results.claims import ClaimResult, Reason


class Settled(Exception):
    """Ends the check of a claim early; by default, undecided."""

    def __init__(self, reason: Reason, detail: str | None = None, holds: bool | None = None) -> None:
        super().__init__(reason)
        self.result = ClaimResult(holds, reason=reason, detail=detail)
