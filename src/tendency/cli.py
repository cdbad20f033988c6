"""The command line. Commands import what they need, so that `--help` loads nothing heavy."""

from __future__ import annotations

import errno
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer
from typer import Argument, Option

from tendency import __version__
from tendency.commands.terminal import say, warn
from tendency.errors import InputError, TendencyError
from tendency.startup import collect_less_often

if TYPE_CHECKING:
    from tendency.records.options import Model

M = TypeVar("M", bound="Model")

app = typer.Typer(
    help="The trend of a climate record, without choosing a window or a model.",
    epilog="Exit status: 0 done, 2 bad input or usage, 1 any other failure. "
    "Add --debug to any command to see a traceback.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    result_callback=lambda status, **_: sys.exit(status),
)

Snakemake = Annotated[list[str] | None, Argument(metavar="-- SNAKEMAKE_ARGS")]
Folder = Annotated[Path, Option("--dir", help="The working folder.")]
Mirror = Annotated[
    str | None,
    Option(envvar="TENDENCY_MIRROR", metavar="DIR|URL", help="Take the records from here alone."),
]
Offline = Annotated[bool, Option("--offline", envvar="TENDENCY_OFFLINE", help="Contact no host.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set a config key, such as series.ocean.level=3."),
]
Column = Annotated[str | None, Option(help="The value column, by name or by number from 1.")]
StationId = Annotated[str | None, Option(help="The station, in a file that has several.")]
Unit = Annotated[str | None, Option(help="The unit as stored: C, F, K, 0.1C, 'F anomaly', mm, …")]
DateFormat = Annotated[
    str | None, Option(help="Such as %d/%m/%Y; or start or end, for what a decimal year marks.")
]
Start = Annotated[int | None, Option(metavar="YEAR", help="The first year to use.")]
End = Annotated[int | None, Option(metavar="YEAR", help="The last year to use.")]
Season = Annotated[
    str | None, Option("--season", "--month", help="A month (7, July) or a season (JJA, DJF).")
]
Cadence = Annotated[
    str, Option(help="daily, monthly, annual, or auto: annual where 30 years are usable.")
]
Anomalies = Annotated[
    str, Option(help="none, seasonal, mean, or auto: seasonal for monthly and daily values.")
]
Base = Annotated[str | None, Option(help="The anomalies' base period, such as 1961-1990.")]
Boundary = Annotated[str, Option(help="free, clamped, free-clamped, clamped-free or periodic.")]
Rule = Annotated[str, Option(help="How the level is chosen: paper, prominence or stationarity.")]
Seed = Annotated[int, Option(help="The ensemble's seed.")]


def _version(wanted: bool) -> None:
    if wanted:
        say(f"tendency {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def reproduce(
    arguments: Snakemake = None,
    folder: Folder = Path(),
    mirror: Mirror = None,
    offline: Offline = False,
    strict: Annotated[bool, Option("--strict", help="Exit 1 if a record is missing.")] = False,
    settings: Settings = None,
) -> int:
    """Reproduce the paper, analyse every series, write the report."""
    from tendency.commands.reproduce import reproduce

    return reproduce(
        folder.resolve(),
        settings or [],
        arguments or [],
        mirror=mirror,
        offline=offline,
        strict=strict,
    )


@app.command()
def refresh(
    arguments: Snakemake = None,
    folder: Folder = Path(),
    mirror: Mirror = None,
    offline: Offline = False,
    force: Annotated[bool, Option("--force", help="Accept a release that was refused.")] = False,
    settings: Settings = None,
) -> int:
    """Take what is new, rebuild, and say what changed."""
    from tendency.commands.refresh import refresh

    options = {"mirror": mirror, "offline": offline, "force": force}
    return refresh(folder.resolve(), settings or [], arguments or [], **options)


@app.command()
def releases(folder: Folder = Path(), settings: Settings = None) -> None:
    """List the stored releases, with their checksums."""
    from tendency.commands.releases import show

    show(folder.resolve(), settings or [])


@app.command()
def export(target: Path, folder: Folder = Path(), settings: Settings = None) -> None:
    """Write the releases in use to a folder, as a mirror."""
    from tendency.commands.releases import write_mirror

    write_mirror(folder.resolve(), settings or [], target)


@app.command()
def analyze(
    context: typer.Context,
    files: Annotated[list[Path], Argument(metavar="FILE...")],
    out: Annotated[Path, Option(help="The folder for the results.")] = Path("tendency-results"),
    column: Column = None,
    station: StationId = None,
    unit: Unit = None,
    date_format: DateFormat = None,
    start: Start = None,
    end: End = None,
    season: Season = None,
    cadence: Cadence = "auto",
    anomalies: Anomalies = "auto",
    base: Base = None,
    boundary: Boundary = "free",
    rule: Rule = "paper",
    level: Annotated[int | None, Option(help="Take this level, not the rule's.")] = None,
    seed: Seed = 0,
) -> int:
    """Find the tendency of your own station files."""
    from tendency.commands.analyze import analyze
    from tendency.config import Station

    return analyze(files, out, _checked(Station, context.params))


@app.command()
def survey(
    context: typer.Context,
    path: Annotated[str, Argument(metavar="FOLDER|ARCHIVE|FILE")],
    out: Annotated[Path, Option(help="The folder for the results.")] = Path("tendency-survey"),
    period: Annotated[
        str | None, Option(help="The common period, such as 1961-2010. Default: by coverage.")
    ] = None,
    ensemble: Annotated[bool, Option(help="Add the ensemble and its interval: slower.")] = False,
    cores: Annotated[int | None, Option(min=1, max=500, help="Default: all.")] = None,
    column: Column = None,
    station: StationId = None,
    unit: Unit = None,
    date_format: DateFormat = None,
    start: Start = None,
    end: End = None,
    season: Season = None,
    cadence: Cadence = "auto",
    anomalies: Anomalies = "auto",
    base: Base = None,
    boundary: Boundary = "free",
    rule: Rule = "paper",
    level: Annotated[int | None, Option(help="Take this level, not the rule's.")] = None,
    seed: Seed = 0,
) -> None:
    """Find the tendency of every station of a network, and map it."""
    from tendency.commands.survey import run_survey
    from tendency.config import Survey

    run_survey(_checked(Survey, context.params), out, cores)


@app.command()
def read(
    context: typer.Context,
    file: Path,
    resample: Annotated[str | None, Option(metavar="monthly|annual", help="Take means.")] = None,
    column: Column = None,
    station: StationId = None,
    unit: Unit = None,
    date_format: DateFormat = None,
) -> None:
    """Print a file's values as CSV, and what was understood."""
    from tendency.commands.analyze import show
    from tendency.records.options import ReadOptions

    if resample not in (None, "monthly", "annual"):
        raise InputError(f"--resample is monthly or annual, not {resample!r}")
    show(file, _checked(ReadOptions, context.params), resample)


def _checked(model: type[M], flags: dict[str, Any]) -> M:
    """The model of those flags that are its keys."""
    from pydantic import ValidationError

    from tendency.config import explain

    try:
        return model(**{key: flags[key] for key in model.model_fields if key in flags})
    except ValidationError as error:
        problems = [("--" if e["loc"] else "") + explain(e) for e in error.errors()]
        raise InputError("\n".join(problems)) from None


def main(arguments: list[str] | None = None) -> int:
    collect_less_often()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    debug = "--debug" in arguments[: [*arguments, "--"].index("--")]
    if debug:
        arguments.remove("--debug")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a terminal that cannot show ° or − is no failure
            stream.reconfigure(errors="replace")
    try:
        return int(app(arguments, prog_name="tendency"))
    except SystemExit as done:
        return int(done.code or 0)
    except Exception as error:
        if debug:
            raise
        warn(f"Error: {_message(error)}")
        return 2 if isinstance(error, InputError) else 1


def _message(error: Exception) -> str:
    if isinstance(error, TendencyError):
        return str(error)
    if isinstance(error, OSError):
        cure = "free some space" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "correct that"
        where = f"{error.filename}: " if error.filename else ""
        return f"{where}{error.strerror or error}: {cure}, and run again"
    return f"{type(error).__name__}: {error}. This is a bug: run again with --debug, and report it."
