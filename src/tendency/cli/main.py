"""The commands, and how a failure reaches the user."""

from __future__ import annotations

import errno
import sys
from typing import Annotated

import typer
from typer import Option

from tendency import __version__, first_run
from tendency.cli.analyze import analyze
from tendency.cli.export import export
from tendency.cli.help import Command
from tendency.cli.read import read
from tendency.cli.refresh import refresh
from tendency.cli.releases import releases
from tendency.cli.reproduce import reproduce
from tendency.cli.stations import stations
from tendency.cli.survey import survey
from tendency.cli.terminal import say, warn
from tendency.errors import InputError, TendencyError
from tendency.startup import start_quickly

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

for command in (analyze, read, stations, survey, reproduce, refresh, releases, export):
    app.command(cls=Command)(command)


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


def main(arguments: list[str] | None = None) -> int:
    start_quickly()
    first_run.expect()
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
