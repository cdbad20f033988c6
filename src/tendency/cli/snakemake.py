"""Running the workflow through Snakemake's own command line, in this process."""

from __future__ import annotations

import io
import shutil
from collections.abc import Sequence
from contextlib import redirect_stderr, suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from tendency.cli.terminal import warn
from tendency.errors import InputError, TendencyError
from tendency.files import write_json
from tendency.pipeline.build import BUILD, LOGS, RESULTS
from tendency.provenance import BUNDLE

if TYPE_CHECKING:
    from tendency.cli.progress import Events

# With one of these options, or one of --list-…, Snakemake runs no job.
_NO_BUILD = (
    *("dryrun", "touch", "lint", "summary", "detailed_summary", "print_compilation", "unlock"),
    *(
        "dag",
        "rulegraph",
        "filegraph",
        "d3dag",
        "archive",
        "containerize",
        "conda_create_envs_only",
    ),
    *("cleanup_metadata", "cleanup_shadow", "delete_all_output", "delete_temp_output"),
)


class Workflow:
    """The workflow in the folder `root`, with the user's arguments for Snakemake."""

    def __init__(self, root: Path, assignments: Sequence[str], arguments: Sequence[str]) -> None:
        from snakemake.cli import parse_args

        ours = ["--snakefile", str(BUNDLE / "Snakefile"), "--directory", str(root)]
        # Snakemake's own lock would outlast a kill. The commands hold one that does not.
        ours += ["--nolock", "--cores", "all", "--scheduler", "greedy"]
        ours += ["--rerun-incomplete", "--no-hooks"]
        try:
            with redirect_stderr(io.StringIO()) as usage:
                self.parser, self.options = parse_args([*ours, *arguments])
        except SystemExit as stop:
            if not stop.code:  # --help or --version
                raise
            cause = usage.getvalue().strip().rpartition("error: ")[2]
            raise InputError(f"Snakemake refused the arguments: {cause}") from None
        if Path(self.options.directory) != root:
            raise InputError("give the working folder as --dir, before the --")
        self.root, self.assignments = root, list(assignments)

    @property
    def builds(self) -> bool:
        """False for a dry run, and for whatever else only lists or tidies."""
        given = [key for key, value in vars(self.options).items() if value]
        only_report = "report" in given and "report_after_run" not in given
        return not only_report and not any(k in _NO_BUILD or k.startswith("list_") for k in given)

    def run(self) -> bool:
        """Run it with Snakemake's own output, and return whether it succeeded."""
        from snakemake.cli import args_to_api

        # Jobs inherit the process's output, as sys.stdout may be no file.
        vars(import_module("snakemake.shell"))["STDOUT"] = None
        # In a file, since --config does not reach a cluster's jobs with its quotes intact. The
        # commands try the downloads themselves, before the build.
        settings = self.root / BUILD / "command.json"
        write_json(settings, {"set": self.assignments, "download": False})
        self.options.configfile = [settings, *(self.options.configfile or ())]
        return bool(args_to_api(self.options, self.parser))

    def build(self) -> bool:
        """Bring results/ up to date, or leave it as it was. Returns whether any job ran."""
        from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

        from tendency.cli.progress import Events, handler_for

        events, remarks = (
            Events(self.root / LOGS / "snakemake.log"),
            self.root / LOGS / "publish.log",
        )
        plugin = ModuleType("tendency")
        vars(plugin)["LogHandler"] = handler_for(events)
        LoggerPluginRegistry().register_plugin("tendency", plugin)
        self.options.logger = [*self.options.logger, "tendency"]
        remarks.unlink(missing_ok=True)
        try:
            succeeded = self.run()
        finally:
            del LoggerPluginRegistry().plugins["tendency"]
        if not succeeded:
            raise TendencyError(
                f"the build failed: {_cause(events, self.root)}\nThe results in "
                f"{self.root / RESULTS} are as they were, and the next run goes on from here. "
                f"Details are in {events.log}"
            )
        if remarks.exists() and (text := remarks.read_text("utf-8").strip()):
            warn(text)
        return events.jobs > 0


def _cause(events: Events, root: Path) -> str:
    from tendency.pipeline.joblog import cause_in

    causes = [f"the job {rule} was stopped" for rule, _ in events.failed] + events.errors
    for _, logs in reversed(events.failed):
        with suppress(OSError, IndexError):
            if cause := cause_in(root / logs[0]):
                causes.insert(0, f"{cause} (see {root / logs[0]})")
    if shutil.disk_usage(root).free < 2**20 or any("No space left" in one for one in causes):
        return f"no space is left on the disk of {root}: free some"
    return " ".join(causes[0].split("\n")[:3]) if causes else "Snakemake was stopped"
