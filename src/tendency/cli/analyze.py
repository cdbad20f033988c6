"""`tendency analyze`: users' own files, without the workflow."""

from __future__ import annotations

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from tendency.cli.drawing import drawing
from tendency.cli.folder import claim
from tendency.cli.options import Out, with_flags
from tendency.cli.terminal import say, warn
from tendency.errors import InputError
from tendency.pipeline.catalog import analyze_command, figure_files, names_in, series_files
from tendency.pipeline.settings import FileOptions, Series

if TYPE_CHECKING:
    from tendency.pipeline.results import StoredSeries


@with_flags(FileOptions, without=("title",))
def analyze(
    paths: Annotated[list[Path], Argument(metavar="FILE", help="One record's file, or several.")],
    options: FileOptions,
    out: Out = Path("tendency-results"),
) -> int:
    """Find the trend of your own records.

    Example: tendency analyze station.csv --season DJF
    """
    for path in paths:
        if path.is_dir() and path.suffix != ".zarr":
            command = f"tendency survey {shlex.quote(str(path))}"
            raise InputError(f"{path} is a folder: name its files, or run `{command}`")
    files = list({path.resolve(): str(path) for path in paths}.values())
    series = dict(zip(names_in(out, files), files, strict=True))
    names = [f for n in series for f in (*series_files(n, options), *figure_files(n, options))]
    with claim(out, ["summary.csv", "report.html", *names], files, series):
        return _analyse(series, options, out)


def _analyse(files: dict[str, str], options: FileOptions, out: Path) -> int:
    done, refused = [], {}
    with drawing() as draw:
        for name, file in files.items():
            try:
                done.append(_one(name, Series(file=file, **options.model_dump()), out, draw))
            except InputError as error:
                refused[file] = str(error)
                warn(f"Error: {error}")
        from tendency.report.series.page import compile_templates, write_report
        from tendency.report.series.summary import write_summary

        compile_templates(out)
    if done:  # otherwise an earlier report in `out` stays as it is
        commands = {one.name: _command(files[one.name], options) for one in done}
        write_summary(out / "summary.csv", done)
        write_report(out, done, commands=commands, refused=refused)
        say(f"Report: {(out / 'report.html').resolve()}")
    return 2 if refused else 0


def _one(
    name: str, series: Series, out: Path, draw: Callable[[StoredSeries, Path], None]
) -> StoredSeries:
    from tendency.pipeline.preparation import obtain, prepare

    record = prepare(obtain(Path(), series), series)  # a refusal need not wait for Numba

    from tendency.pipeline.analysis import our_trends, with_other_trends
    from tendency.pipeline.results import save_series
    from tendency.records.parquet import save_record
    from tendency.report.series.curves import write_curves
    from tendency.report.series.words import numbers, what_was_read

    result, folder = our_trends(name, record, series), out / "series" / name
    draw(result, folder)
    result = with_other_trends(result)
    save_record(out / "data" / f"{name}.parquet", record, provenance=result.provenance)
    save_series(folder, result)
    write_curves(folder, result)
    say(f"{series.file}: {what_was_read(record)} In brackets, 90% intervals.")
    say("\n".join(f"  {number}" for number in numbers(result).values()))
    for warning in result.warnings:
        warn(f"Warning: {series.file}: {warning}")
    return result


def _command(file: str, options: FileOptions) -> str:
    """The command that repeats this analysis, with {level} and {boundary} left to fill in."""
    given = options.model_dump(exclude_defaults=True, exclude={"level", "boundary"})
    return analyze_command(file, given) + " --boundary {boundary} --level {level}"
