"""`tendency analyze` and `tendency read`: users' own files, without the workflow."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from tendency.commands.folder import check_out
from tendency.commands.terminal import say, warn
from tendency.config import Series, Station
from tendency.errors import InputError
from tendency.plan import analyze_command, unique_names
from tendency.records.calendar import resample
from tendency.records.options import ReadOptions
from tendency.records.reading import read


def show(path: Path, options: ReadOptions, cadence: str | None) -> None:
    record = read(path, **options.model_dump())
    if cadence:
        try:
            record = resample(record, cadence)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    if not len(record):
        raise InputError(f"{path}: no value is left. {record.notes[-1]} Leave out --resample.")
    from tendency.report.words import what_was_read

    warn("\n".join([f"{path}: {what_was_read(record)}", *record.notes]))
    # Rounded well below any instrument's precision, so that 21.950000000000003 prints as 21.95.
    values = (f"{value + 0.0:.12g}" for value in record.values.tolist())
    rows = (f"{time},{value}\n" for time, value in zip(record.labels, values, strict=True))
    try:
        print("time,value\n" + "".join(rows), end="", flush=True)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def analyze(paths: Sequence[Path], out: Path, options: Station) -> int:
    """Analyse each file into `out`. A bad file is reported, and makes the status 2."""
    from tendency.analysis import analyse
    from tendency.records.store import save_record
    from tendency.report.figures.series import draw_series
    from tendency.report.page import write_report
    from tendency.report.summary import write_summary
    from tendency.report.words import finding
    from tendency.results import save_series
    from tendency.stages import obtain, prepare

    check_out(out)
    files = list({path.resolve(): str(path) for path in paths}.values())
    done, refused, commands = [], {}, {}
    for name, file in zip(unique_names(files), files, strict=True):
        series = Series(file=file, **options.model_dump())
        try:
            record = prepare(obtain(Path(), series), series)
        except InputError as error:
            refused[file] = str(error)
            warn(f"Error: {error}")
            continue
        result = analyse(name, record, series)
        save_record(out / "data" / f"{name}.parquet", record, provenance=result.provenance)
        save_series(out / "series" / name, result)
        draw_series(result, out / "series" / name)
        done.append(result)
        commands[name] = _command(file, options)
        say(f"{file}: {finding(result)}")
    if done:  # otherwise an earlier report in `out` stays as it is
        write_summary(out / "summary.csv", done)
        write_report(out, done, commands=commands, refused=refused)
        say(f"Report: {(out / 'report.html').resolve()}")
    return 2 if refused else 0


def _command(file: str, options: Station) -> str:
    """The command that repeats this analysis, with {level} and {boundary} left to fill in."""
    given = options.model_dump(exclude_defaults=True, exclude={"level", "boundary"})
    return analyze_command(file, given) + " --boundary {boundary} --level {level}"
