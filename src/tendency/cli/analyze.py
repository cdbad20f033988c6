"""`tendency analyze`: users' own files, without the workflow."""

from __future__ import annotations

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from tendency.cli.drawing import drawing
from tendency.cli.folder import claim
from tendency.cli.ghcn import Store, station_id
from tendency.cli.options import Folder, Mirror, Offline, Out, with_flags
from tendency.cli.terminal import say, warn
from tendency.errors import InputError
from tendency.pipeline.catalog import (
    analyze_command,
    figure_files,
    names_in,
    neighbour_files,
    series_files,
)
from tendency.pipeline.settings import GHCN, Series, StationOptions

if TYPE_CHECKING:
    from tendency.pipeline.neighbours import Neighbourhood
    from tendency.pipeline.results import StoredSeries
    from tendency.records.record import Record

# The options with the most files, any of which an earlier run may have left.
_FULLEST = StationOptions(neighbours=GHCN, boundary="periodic")


@with_flags(StationOptions, without=("title",))
def analyze(
    paths: Annotated[
        list[Path], Argument(metavar="FILE", help="One record's file, or several; or ghcn:ID.")
    ],
    options: StationOptions,
    out: Out = Path("tendency-results"),
    folder: Folder = Path(),
    mirror: Mirror = None,
    offline: Offline = False,
) -> int:
    """Find the trend of your own records.

    Example: tendency analyze station.csv --season DJF
    """
    for path in paths:
        if path.is_dir() and path.suffix != ".zarr":
            command = f"tendency survey {shlex.quote(str(path))}"
            raise InputError(f"{path} is a folder: name its files, or run `{command}`")
    paths = [Path(f"{GHCN}:{found}") if (found := station_id(str(p))) else p for p in paths]
    files = list({path.resolve(): str(path) for path in paths}.values())
    series = dict(zip(names_in(out, files), files, strict=True))
    names = [file for name in series for file in _outputs(name, _FULLEST)]
    with claim(
        out, ["summary.csv", "report.html", *names], [*files, *neighbour_files(options)], series
    ):
        return _analyse(series, options, out, Store(folder, mirror, offline))


def _outputs(name: str, options: StationOptions) -> list[str]:
    return [*series_files(name, options), *figure_files(name, options)]


def _analyse(files: dict[str, str], options: StationOptions, out: Path, store: Store) -> int:
    done, refused = [], {}
    with drawing() as (draw, wait):
        for name, file in files.items():
            try:
                done.append(_one(name, Series(file=file, **options.model_dump()), out, store, draw))
            except InputError as error:
                refused[file] = str(error)
                warn(f"Error: {error}")
        from tendency.report.series.page import compile_templates, write_report
        from tendency.report.series.summary import write_summary

        if not done:  # an earlier report in `out` stays as it is
            return 2
        compile_templates(out)
        commands = {one.name: _command(files[one.name], options) for one in done}
        wait()
        write_summary(out / "summary.csv", done)
        write_report(out, done, commands=commands, refused=refused)
    say(f"Report: {(out / 'report.html').resolve()}")
    return 2 if refused else 0


def _one(
    name: str, series: Series, out: Path, store: Store, draw: Callable[[StoredSeries, Path], None]
) -> StoredSeries:
    from tendency.pipeline.preparation import obtain, prepare

    station = station_id(str(series.file))
    read = store.station(station, series) if station else obtain(Path(), series)
    record = prepare(read, series)  # a refusal need not wait for Numba
    among = _among(read, series, store) if series.neighbours else None

    from tendency.pipeline.analysis import our_trends, with_other_trends
    from tendency.pipeline.results import save_series
    from tendency.records.parquet import save_record
    from tendency.report.series.curves import write_curves
    from tendency.report.series.neighbours import verdict
    from tendency.report.series.words import numbers, what_was_read

    result, folder = our_trends(name, record, series, among), out / "series" / name
    draw(result, folder)
    result = with_other_trends(result)
    save_record(out / "data" / f"{name}.parquet", record, provenance=result.provenance)
    save_series(folder, result)
    write_curves(folder, result)
    for outdated in set(_outputs(name, _FULLEST)) - set(_outputs(name, series)):
        (out / outdated).unlink(missing_ok=True)
    say(f"{series.titled(str(series.file))}: {what_was_read(record)} In brackets, 90% intervals.")
    say("\n".join(f"  {number}" for number in numbers(result).values()))
    say(f"  {verdict(result)}")
    for warning in result.warnings:
        warn(f"Warning: {series.file}: {warning}")
    return result


def _among(record: Record, series: Series, store: Store) -> Neighbourhood | None:
    from tendency.pipeline.neighbours import neighbourhood

    if series.neighbours != GHCN:
        return neighbourhood(Path(), record, series, {})
    store.network()
    return neighbourhood(store.root, record, series, store.sources)


def _command(file: str, options: StationOptions) -> str:
    """The command that repeats this analysis, with {level} and {boundary} left to fill in."""
    given = options.model_dump(exclude_defaults=True, exclude={"level", "boundary"})
    return analyze_command(file, given) + " --boundary {boundary} --level {level}"
