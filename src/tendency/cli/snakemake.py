"""Running Snakemake behind a short progress line."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from tendency.cli.folder import open_stage, publish
from tendency.errors import InputError, TendencyError
from tendency.pipeline.catalog import RUN
from tendency.pipeline.joblog import MARK
from tendency.provenance import BUNDLE

_LOG = Path("logs/snakemake.log")


def build(root: Path, lock: int, assignments: Sequence[str], arguments: Sequence[str] = ()) -> int:
    """Bring results/ up to date, or leave it as it was. Returns how many files changed."""
    command = [
        *(sys.executable, "-m", "snakemake", "--snakefile", str(BUNDLE / "Snakefile")),
        *("--directory", str(open_stage(root)), "--cores", "all"),
        *("--nolock", "--rerun-incomplete", "--nocolor", *arguments),
    ]
    run = json.dumps({"root": str(root), "set": list(assignments)})
    with subprocess.Popen(
        command,
        env={**os.environ, RUN: run},
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        pass_fds=[lock],
    ) as process:
        assert process.stderr
        lines = _follow(process.stderr, root / _LOG)
    if process.returncode:
        usage = [line for line in lines if re.match(r"\S+: error: ", line)]
        if usage:
            raise InputError(f"Snakemake refused the arguments: {usage[0].split(': ', 2)[2]}")
        raise TendencyError(
            f"the build failed: {_cause(lines, root)}\nThe results in {root / 'results'} are as "
            f"they were, and the next run goes on from here. Details are in {root / _LOG}"
        )
    return publish(root)


def _follow(output: Iterable[str], log: Path) -> list[str]:
    lines = []
    console = Console(stderr=True)
    columns = ("Building", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task, shown = bar.add_task("", total=None), 0
        with suppress(OSError):
            log.unlink(missing_ok=True)
        for line in output:
            lines.append(line.rstrip())
            with suppress(OSError), log.open("a", encoding="utf-8") as stream:
                stream.write(line)
            if steps := re.match(r"(\d+) of (\d+) steps", line):
                done, total = int(steps[1]), int(steps[2])
                bar.update(task, completed=done, total=total)
                if not console.is_terminal and done >= shown + 10:
                    console.print(f"Building: {done} of {total} steps", highlight=False)
                    shown = done
    return lines


def _cause(lines: list[str], root: Path) -> str:
    if shutil.disk_usage(root).free < 2**20 or any("No space left" in line for line in lines):
        return f"no space is left on the disk of {root}: free some"
    marked = [line.removeprefix(MARK) for line in lines if line.startswith(MARK)]
    if marked:
        return marked[0]
    errors = [i for i, line in enumerate(lines) if re.search(r"Error|Exception", line)]
    return " ".join(lines[errors[0] :][:3]) if errors else "Snakemake was stopped"
