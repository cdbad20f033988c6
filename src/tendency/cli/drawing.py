"""Figures drawn by a second process, which loads Matplotlib while the first loads Numba."""

from __future__ import annotations

import multiprocessing
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from tendency.errors import TendencyError
from tendency.first_run import cores
from tendency.startup import follow_parent

if TYPE_CHECKING:
    from tendency.pipeline.results import StoredSeries


_pdfs: list[Callable[[], None]] = []  # in the process that draws: those still to be saved


@contextmanager
def drawing() -> Iterator[tuple[Callable[[StoredSeries, Path], None], Callable[[], None]]]:
    """Gives `draw(series, folder)`, and a `wait()` for the pictures that the page needs.

    The PDFs are there when the block ends.
    """
    if sys.platform != "linux" or "numpy" in sys.modules or cores() < 2:
        yield _draw_here, lambda: None  # a fork is safe only before a library has started threads
        return
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"), follow_parent)
    jobs: list[Future[None]] = []

    def draw(series: StoredSeries, folder: Path) -> None:
        jobs.extend([pool.submit(_draw, series, folder), pool.submit(_save_pdfs)])

    def wait(but: int = 1) -> None:
        for job in jobs[: len(jobs) - but]:
            job.result()

    try:
        pool.submit(_warm_up)
        yield draw, wait
        wait(but=0)
    except BrokenExecutor:
        raise TendencyError(
            "the process that draws was killed, perhaps for lack of memory: run the command again"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _warm_up() -> None:
    """A first figure also loads fonts, file formats and the parser of formulas."""
    from tendency.report.series.figures import rehearse

    rehearse()


def _draw(series: StoredSeries, folder: Path) -> None:
    from tendency.report.series.figures import draw_figures

    _pdfs[:] = draw_figures(series, folder)


def _save_pdfs() -> None:
    while _pdfs:
        _pdfs.pop()()


def _draw_here(series: StoredSeries, folder: Path) -> None:
    _draw(series, folder)
    _save_pdfs()
