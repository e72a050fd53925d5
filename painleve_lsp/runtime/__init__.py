"""Running the analysis: worker processes, scheduling, budgets and the cache."""

from painleve_lsp.runtime import files
from painleve_lsp.runtime.batch import DEFAULT_BUDGET, run, warm

__all__ = ["DEFAULT_BUDGET", "files", "run", "warm"]
