"""A logger plugin for Snakemake: a progress bar on the terminal, and the details in a file."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from logging import ERROR, LogRecord
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent


@dataclass
class Events:
    """What Snakemake has reported of one build."""

    log: Path
    jobs: int = 0
    failed: list[tuple[str, list[str]]] = field(default_factory=list)  # a rule, and its logs
    errors: list[str] = field(default_factory=list)


def handler_for(events: Events) -> type[LogHandlerBase]:
    """A class, since Snakemake makes the instance."""

    class LogHandler(LogHandlerBase):
        # It takes the place of Snakemake's own output, and sees every event even under --quiet.
        writes_to_stream = has_filter = True
        writes_to_file = has_formatter = needs_rulegraph = False

        def __post_init__(self) -> None:
            console = Console(stderr=True)
            columns = ("Building", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
            self.bar = Progress(*columns, console=console, transient=True)
            self.task = self.bar.add_task("", total=None)
            with suppress(OSError):
                events.log.parent.mkdir(parents=True, exist_ok=True)
                events.log.write_bytes(b"")

        def emit(self, record: LogRecord) -> None:
            fields: dict[str, Any] = vars(record)
            event, console = fields.get("event"), self.bar.console
            if event == LogEvent.RUN_INFO:
                events.jobs = fields["stats"]["total"]
                self.bar.update(self.task, total=events.jobs)
                if console.is_terminal:
                    self.bar.start()
            elif event == LogEvent.PROGRESS:
                self.bar.update(self.task, completed=fields["done"])
                if not console.is_terminal and fields["done"] % 10 == 0:
                    console.out(f"Building: {fields['done']} of {events.jobs} steps")
            elif event == LogEvent.JOB_ERROR:
                events.failed.append((fields["rule_name"], fields["log"]))
            elif record.levelno >= ERROR:
                events.errors.append(record.getMessage())
            # A full disk is reported by the job that meets it.
            with suppress(OSError), events.log.open("a", encoding="utf-8", errors="replace") as log:
                print(self.format(record), file=log)

        def close(self) -> None:
            if self.bar.live.is_started:
                self.bar.stop()
            super().close()

    return LogHandler
