"""Run batches side by side, a process each, and show how many stations they have done."""

from __future__ import annotations

import gc
import multiprocessing
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, BrokenExecutor, ProcessPoolExecutor, wait
from importlib import import_module
from typing import Any

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

from tendency.errors import TendencyError
from tendency.startup import follow_parent

Job = Callable[[], Iterable[int] | None]  # may yield how many more stations it has done
_done: Any = None  # in a worker, the count that all of them share


def run_jobs(label: str, jobs: Sequence[Job], preload: str = "") -> None:
    """Meanwhile this process, which would be idle, imports the module `preload`."""
    gc.freeze()  # the collector need not walk Numba's many objects, in any of the processes
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    done = context.Value("q", 0)
    columns = (SpinnerColumn(), "{task.description}", TimeElapsedColumn())
    progress = Progress(*columns, console=Console(stderr=True))
    task, others = progress.add_task(label, total=None), set(multiprocessing.active_children())
    with ProcessPoolExecutor(len(jobs), context, _start, (done,)) as pool:
        try:
            running = {pool.submit(_work, job) for job in jobs}
            with progress:  # only now, since it starts a thread, which must not be forked
                if preload:
                    import_module(preload)
                while running:
                    finished, running = wait(running, 0.2, FIRST_EXCEPTION)
                    if count := done.get_obj().value:
                        progress.update(task, description=f"{label}: {count:,} stations")
                    for job in finished:
                        job.result()
        except BrokenExecutor:
            raise TendencyError(
                "a process was killed, perhaps for lack of memory: run the command again to go "
                "on, or start anew with fewer --cores"
            ) from None
        except BaseException:  # the pool would wait for the other batches to finish
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def _start(done: Any) -> None:
    global _done
    _done = done
    follow_parent()


def _work(job: Job) -> None:
    for count in job() or ():
        with _done.get_lock():
            _done.value += count
