"""Rows on a Dask cluster. Its scheduler gives the rows of a lost worker to the others."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from painleve_lsp import __version__
from painleve_lsp.scan.entries import Entry, Method, analysed
from painleve_lsp.scan.grid import BadScan

_ROWS_PER_THREAD = 4
_ROWS_BETWEEN_COUNTS = 32


class ClusterLost(Exception):
    """The cluster cannot go on. What it has sent stays valid."""


def on_cluster(texts: Iterable[str], method: Method, address: str) -> Generator[Entry, None, None]:
    """The entries in the order in which they end. The rows under way follow the size of the cluster."""
    try:
        from distributed import Client, KilledWorker, as_completed
        from distributed.comm import get_address_host_port
    except ImportError:
        raise BadScan("--cluster needs Dask: pip install 'painleve-lsp[cluster]'") from None
    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError):
        raise BadScan(f"expected an address such as tcp://HOST:8786, not {address!r}") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadScan(f"no Dask scheduler answers at {address}: {error}") from None

    remaining = iter(texts)
    with client:
        running = as_completed(loop=client.loop)
        ended = 0
        try:
            while True:
                if ended % _ROWS_BETWEEN_COUNTS == 0:
                    room = _ROWS_PER_THREAD * max(1, sum(client.nthreads().values()))
                for text in islice(remaining, max(0, room - running.count())):
                    running.add(client.submit(_task, text, method, __version__, pure=False))
                future: Any = next(running, None)
                if future is None:
                    return
                ended += 1
                yield future.result()
        except (OSError, CancelledError, KilledWorker) as error:
            raise ClusterLost(f"the cluster at {address} was lost ({type(error).__name__})") from None


def _task(text: str, method: Method, version: str) -> Entry:
    if version != __version__:
        raise BadScan(f"a worker of the cluster has painleve-lsp {__version__}, not {version}")
    return analysed(text, method)
