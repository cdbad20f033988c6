"""Figures drawn by a second process, which loads Matplotlib while the first loads Numba."""

from __future__ import annotations

import multiprocessing
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from tendency.errors import TendencyError
from tendency.first_run import cores
from tendency.startup import follow_parent

if TYPE_CHECKING:
    from tendency.pipeline.results import StoredSeries


@contextmanager
def drawing() -> Iterator[Callable[[StoredSeries, Path], None]]:
    """Gives `draw(series, folder)`. All is drawn when the block ends."""
    if sys.platform != "linux" or "numpy" in sys.modules or cores() < 2:
        yield _draw  # a fork is safe only before a library has started its threads
        return
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"), follow_parent)
    jobs = []
    try:
        pool.submit(_warm_up)
        yield lambda series, folder: jobs.append(pool.submit(_draw, series, folder))
        for job in jobs:
            job.result()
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

    draw_figures(series, folder)
