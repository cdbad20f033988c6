"""Work through blocks in their order, on this machine's cores or on a Dask cluster."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tendency.errors import InputError, TendencyError
from tendency.first_run import cores as all_cores
from tendency.provenance import code_version
from tendency.readers.grid import require_extra

_PATIENCE = 10  # seconds to wait for a scheduler
_DESERTED = 120  # and for a cluster without workers to get one


@dataclass
class Engine:
    submit: Callable[..., Any]
    width: Callable[[], int]  # how many blocks it works on at once
    result: Callable[[Any], Any] = lambda future: future.result()
    sees: Callable[[Iterable[Path]], bool] = lambda paths: False  # whether workers open the files

    def map(self, function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> Iterator[Any]:
        """Only a few tasks are out at a time, so memory does not follow their number."""
        running: deque[Any] = deque()
        for task in tasks:
            running.append(self.submit(function, *task))
            while len(running) > self.width():
                yield self.result(running.popleft())
        while running:
            yield self.result(running.popleft())


@contextmanager
def threads(cores: int | None) -> Iterator[Engine]:
    """The kernels release the GIL. The threads read nothing, since NetCDF is unsafe in them."""
    count = cores or min(all_cores(), 8)
    pool = ThreadPoolExecutor(count)
    try:
        yield Engine(pool.submit, lambda: count)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[Engine]:
    """If a worker dies, the scheduler gives its blocks to another."""
    require_extra("distributed")
    from distributed import Client, KilledWorker

    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}): give its address, "
            "such as tcp://10.0.0.1:8786"
        ) from None

    def result(future: Any) -> Any:
        alone = 0
        while alone < _DESERTED:
            try:
                return future.result(timeout=2)
            except TimeoutError:
                alone = 0 if client.nthreads() else alone + 2
        raise TendencyError(f"the cluster at {address} has no workers: start some, and run again")

    with client:
        try:
            _check_code(client)
            yield Engine(
                lambda *call: client.submit(*call, pure=False),
                lambda: 2 * max(1, sum(client.nthreads().values())),
                result,
                lambda paths: _all_see(client, paths),
            )
        except KilledWorker:
            raise TendencyError(
                "one block ended several workers, perhaps for lack of memory: give each of "
                "their threads 1 GB, and run again"
            ) from None
        except (CancelledError, ConnectionError, TimeoutError) as error:
            raise TendencyError(f"the cluster at {address} was lost: run again") from error


def _check_code(client: Any) -> None:
    if set(client.run(code_version, on_error="return").values()) - {code_version()}:
        raise InputError(
            f"not every worker has tendency {code_version()}: install this version on them all"
        )


def _all_see(client: Any, paths: Iterable[Path]) -> bool:
    """Without a shared file system, the blocks are read here and sent."""
    absolute = [path.resolve() for path in paths]
    theirs = client.run(_stamps, absolute, on_error="return").values()
    return bool(theirs) and all(one == _stamps(absolute) for one in theirs)


def _stamps(paths: list[Path]) -> list[tuple[int, int]]:
    return [(status.st_size, int(status.st_mtime)) for status in map(Path.stat, paths)]
