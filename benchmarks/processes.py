"""The time and memory of a Python process and of all that it starts."""

from __future__ import annotations

import os
import sys
import tempfile
import time
from contextlib import suppress
from typing import NamedTuple

import psutil


class Job(NamedTuple):
    command: str
    cpu: float
    megabytes: float


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float  # the peak over all processes together, with shared pages counted once
    jobs: list[Job]  # each process as it was last seen, with its own peak


def measure(*arguments: object, watch: bool = True, **variables: object) -> Cost:
    """Watching the memory takes a tenth of a core, and so slows a run that uses all of them."""
    start, before, peak = time.perf_counter(), os.times(), 0
    jobs: dict[int, Job] = {}
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    with tempfile.TemporaryFile() as log:
        command = [sys.executable, *map(str, arguments)]
        run = psutil.Popen(command, stdout=log, stderr=log, env=environment)
        while watch and run.poll() is None:
            together = 0
            with suppress(psutil.Error):
                for one in (run, *run.children(recursive=True)):
                    size = one.memory_full_info()
                    together += getattr(size, "pss", size.rss)
                    most = max(size.rss / 1e6, jobs.get(one.pid, Job("", 0, 0)).megabytes)
                    if words := one.cmdline():  # a process that has ended has none
                        jobs[one.pid] = Job(" ".join(words), sum(one.cpu_times()[:2]), most)
            peak = max(peak, together)
            time.sleep(0.1)
        if run.wait():
            log.seek(0)
            sys.exit(log.read().decode())
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    return Cost(time.perf_counter() - start, cpu, peak / 1e6, list(jobs.values()))
