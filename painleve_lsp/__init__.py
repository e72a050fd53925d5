"""The Painlevé test and exact solutions of nonlinear equations.

`analyse` is the whole public interface; every submodule is private.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from painleve_lsp.api import analyse

__version__ = "0.1.0"
__all__ = ["analyse"]


def __getattr__(name: str) -> object:
    """Import the API, and SymPy with it, on first use: the server and the workers do without."""
    if name != "analyse":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib import import_module

    return import_module("painleve_lsp.api").analyse


def __dir__() -> list[str]:
    return ["__version__", *__all__]
