import csv
from pathlib import Path

import pytest

from tendency.cli.main import main


@pytest.fixture
def survey(tmp_path, monkeypatch):
    """Runs the command in an empty folder, and returns summary.csv's rows by station."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, out="tendency-survey"):
        assert main(["survey", "--cores", "1", "--out", out, "--debug", *map(str, arguments)]) == 0
        with Path(out, "summary.csv").open(encoding="utf-8", newline="") as stream:
            rows = list(csv.DictReader(stream))
        assert len({row["station"] for row in rows}) == len(rows)
        return {row["station"]: row for row in rows}

    return run
