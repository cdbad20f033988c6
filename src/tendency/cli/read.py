"""`tendency read`: what is understood of a file."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tendency.cli.options import with_flags
from tendency.cli.terminal import warn
from tendency.errors import InputError
from tendency.records.options import ReadOptions


@with_flags(ReadOptions)
def read(
    path: Annotated[Path, Argument(metavar="FILE", help="A record, as its producer gave it.")],
    options: ReadOptions,
    cadence: Annotated[
        str | None, Option("--resample", metavar="monthly|annual", help="Take means.")
    ] = None,
) -> None:
    """Print a file's values as CSV, and what was understood.

    Example: tendency read station.csv --resample annual
    """
    from tendency.readers import read
    from tendency.records.calendar import resample

    if cadence not in (None, "monthly", "annual"):
        raise InputError(f"--resample is monthly or annual, not {cadence!r}")
    record = read(path, **options.model_dump())
    if cadence:
        try:
            record = resample(record, cadence)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    if not len(record):
        raise InputError(f"{path}: no value is left. {record.notes[-1]} Leave out --resample.")
    from tendency.report.series.words import what_was_read

    notes = [f"Warning: {note}" if note in record.warnings else note for note in record.notes]
    warn("\n".join([f"{path}: {what_was_read(record)}", *notes]))
    # Rounded well below any instrument's precision, so that 21.950000000000003 prints as 21.95.
    values = (f"{value + 0.0:.12g}" for value in record.values.tolist())
    rows = (f"{time},{value}\n" for time, value in zip(record.labels, values, strict=True))
    try:
        print("time,value\n" + "".join(rows), end="", flush=True)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
