"""What the tests of the commands share."""

import csv
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest


def station(path, first="1950-01", stop="2010-01", gap=(), seed=0):
    """Write monthly temperatures that rise by 0.03 °C a year."""
    months = np.setdiff1d(np.arange(first, stop, dtype="M8[M]"), np.array(gap, dtype="M8[M]"))
    k = (months - months[0]).astype(int)
    noise = np.random.default_rng(seed).normal(0, 0.7, len(k))
    values = 9 - 8 * np.cos(months.astype(int) * np.pi / 6) + k / 400 + noise
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = "".join(f"{month},{value:.1f}\n" for month, value in zip(months, values, strict=True))
    path.write_text(f"date,temperature (°C)\n{lines}", encoding="utf-8")
    return path


def rows(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def stamps(folder):
    """When each file was last written."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.stat().st_mtime_ns for path in files}


def rewritten(folder, before):
    return {name for name, stamp in stamps(folder).items() if before.get(name) != stamp}


def python(*arguments, cwd=None, **variables):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, **{name: str(value) for name, value in variables.items()}},
        capture_output=True,
        encoding="utf-8",
        timeout=900,
    )


def chromium():
    """Headless Chromium: the one that TENDENCY_BROWSER names, or else one on the PATH."""
    names = (os.environ.get("TENDENCY_BROWSER", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("needs a browser: install Chromium, or set TENDENCY_BROWSER to its path")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*quiet, "--disable-quic"])
