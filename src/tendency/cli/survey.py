"""`tendency survey`: a process a batch, each with a journal from which a later run goes on."""

from __future__ import annotations

import gc
import multiprocessing
import os
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tendency.cli.folder import check_out, locked
from tendency.cli.options import Out, with_flags
from tendency.cli.terminal import say, warn
from tendency.errors import InputError, TendencyError
from tendency.pipeline.settings import Survey
from tendency.pipeline.survey.inputs import PAGE, fingerprint, survey_files

JOURNALS = ".batches"


@with_flags(Survey, without=("title", "batches"))
def survey(
    path: Annotated[str, Argument(metavar="NETWORK", help="A folder, an archive or one file.")],
    options: Survey,
    out: Out = Path("tendency-survey"),
    cores: Annotated[int | None, Option(min=1, max=500, help="Default: all.")] = None,
) -> None:
    """Find the trend of every station of a network, and map it.

    Example: tendency survey stations.tar.gz --period 1961-2020
    """
    run_survey(options, out, cores)


def run_survey(survey: Survey, out: Path, cores: int | None) -> None:
    _check(Path(survey.path), out)
    # Before NumPy loads: every batch has one core.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    from tendency.method.itd import cores as all_cores

    survey = survey.model_copy(update={"batches": cores or all_cores()})
    files = survey_files(survey, out=out)
    journals = [out / JOURNALS / f"{batch}.txt" for batch in range(survey.batches)]
    with locked(out):
        _run_batches(survey, files, journals)
        from tendency.pipeline.survey.gather import gather
        from tendency.report.survey.page import conclusion, write_survey_page

        findings = gather(survey, files, journals)
        if findings.analysed:  # otherwise an earlier survey in `out` stays as it is
            findings.save(out)
            write_survey_page(out / PAGE, findings)
        shutil.rmtree(out / JOURNALS)
    if not findings.analysed:
        raise InputError(conclusion(findings))
    say(conclusion(findings))
    say(f"Report: {(out / PAGE).resolve()}")


def _check(path: Path, out: Path) -> None:
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder")
    check_out(out)
    if out.resolve() == path.resolve():
        raise InputError(f"{out} holds the stations: choose another --out")


def _run_batches(survey: Survey, files: Sequence[str], journals: Sequence[Path]) -> None:
    import tendency.pipeline.survey.batch  # noqa: F401  # once, for all the processes that fork

    gc.freeze()  # the collector need not walk Numba's many objects, in any of the processes
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    mark = fingerprint(survey, files)
    if any(path.exists() and _mark_of(path) == mark for path in journals):
        warn("Going on from where the last run stopped.")
    workers = {}
    try:
        for batch, path in enumerate(journals):
            answer, outlet = context.Pipe(duplex=False)
            job = (survey, files, batch, path, mark, outlet, os.getpid())
            process = context.Process(target=_work, args=job)  # type: ignore[attr-defined]
            process.start()
            workers[answer] = process
            outlet.close()
        with _progress() as advance:
            running = list(workers)
            while running:
                for answer in wait(running):  # type: ignore[assignment]
                    if (count := _heard(answer)) is None:
                        running.remove(answer)
                    else:
                        advance(count)
    finally:
        for process in workers.values():
            process.kill()
            process.join()


def _mark_of(journal: Path) -> str:
    with journal.open(errors="replace") as stream:
        return stream.readline().strip()


def _heard(answer: Connection) -> int | None:
    """How many more stations a worker has done, or None when it has finished."""
    try:
        message: int | Exception | None = answer.recv()
    except EOFError:
        raise TendencyError(
            "a process was killed, perhaps for lack of memory: run the command again to go on, "
            "or start anew with fewer --cores"
        ) from None
    if isinstance(message, Exception):
        raise message
    return message


def _work(
    survey: Survey,
    files: Sequence[str],
    batch: int,
    journal: Path,
    mark: str,
    outlet: Connection,
    parent: int,
) -> None:
    from tendency.pipeline.survey.batch import run_batch

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops us
    count, told = 0, time.monotonic()
    try:
        for more in run_batch(survey, files, batch, journal, mark):
            if os.getppid() != parent:
                return
            count += more
            if time.monotonic() > told + 0.25:
                outlet.send(count)
                count, told = 0, time.monotonic()
        outlet.send(count)
        outlet.send(None)
    except Exception as error:
        with suppress(OSError):
            outlet.send(error)


@contextmanager
def _progress() -> Iterator[Callable[[int], None]]:
    """A live count on a terminal, and a line now and then in a log. The total is not yet known."""
    start, done, due = time.monotonic(), 0, 0.0
    live = sys.stderr.isatty()

    def advance(count: int) -> None:
        nonlocal done, due
        done += count
        elapsed = time.monotonic() - start
        text = f"Surveying: {done:,} stations in {elapsed:.0f} s"
        if live:
            print(f"\r{text}", end="", file=sys.stderr, flush=True)
        elif done and elapsed >= due:
            warn(text)
            due = elapsed + min(2 + elapsed / 2, 60)

    try:
        yield advance
    finally:
        if live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
