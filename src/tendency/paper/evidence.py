"""What an experiment finds, with its sampling error, and how that is stored."""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tendency.errors import InputError
from tendency.files import read_json, write_json
from tendency.paper.signals import Floats
from tendency.pipeline.settings import PaperSettings

FORMAT_VERSION = 1
Rows = list[dict[str, Any]]


@dataclass
class Value:
    """Our value for one claim. NaN stands for one that could not be computed."""

    ours: float
    error: float = 0.0  # the Monte Carlo standard error of ours
    paper_error: float = 0.0  # the same for an experiment of the paper's size
    corrected: float | None = None  # the quantity again, with a misprinted formula put right
    others: list[float] = field(default_factory=list)  # from other draws, or perturbed records
    note: str = ""


@dataclass
class Evidence:
    """`values` by claim id, `tables` that become CSV files, and the `curves` of the figures.

    The value under another reading of a claim has the key `id/reading`.
    """

    values: dict[str, Value] = field(default_factory=dict)
    tables: dict[str, Rows] = field(default_factory=dict)
    curves: dict[str, Any] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)  # series → why it is not the paper's
    findings: dict[str, str] = field(default_factory=dict)  # computed sentences, by topic

    def __or__(self, other: Evidence) -> Evidence:
        return Evidence(
            self.values | other.values,
            self.tables | other.tables,
            self.curves | other.curves,
            self.skipped | other.skipped,
            self.findings | other.findings,
        )


def generator(settings: PaperSettings, name: str) -> np.random.Generator:
    """A stream of its own for each experiment, so that none depends on which others ran."""
    return np.random.default_rng([settings.seed, zlib.crc32(name.encode())])


def mean_of(samples: ArrayLike, note: str = "") -> Value:
    x = np.asarray(samples, dtype=float)
    return Value(x.mean(), x.std(ddof=1) / math.sqrt(len(x)), note=note)


def jackknife(
    statistic: Callable[[Floats], Any], parts: Floats, paper_parts: float = math.inf
) -> Value:
    """A statistic of the mean of independent `parts`. The paper used as many as `paper_parts`."""
    n, total = len(parts), parts.sum(axis=0)
    left_out = [statistic((total - part) / (n - 1)) for part in parts]
    error = float(np.std(left_out)) * math.sqrt(n - 1)
    return Value(float(statistic(total / n)), error, error * math.sqrt(n / paper_parts))


def max_abs(*residuals: ArrayLike) -> float:
    """The largest absolute residual, to 12 decimals."""
    return round(float(np.max([np.abs(part).max(initial=0) for part in residuals])), 12)


def rms(x: Floats) -> float:
    return math.sqrt(np.mean(x * x))


def correlation(a: Floats, b: Floats) -> float:
    a, b = a - a.mean(), b - b.mean()
    return float(a @ b / np.sqrt((a @ a) * (b @ b)))


def padded(values: ArrayLike, length: int, fill: float = math.nan) -> Floats:
    """The first `length` values, filled up where a decomposition has fewer levels."""
    return np.concatenate([np.asarray(values, dtype=float), np.full(length, fill)])[:length]


def save_evidence(path: Path, evidence: Evidence, provenance: dict[str, Any]) -> None:
    content = {"format_version": FORMAT_VERSION, "provenance": provenance, **asdict(evidence)}
    write_json(path, _plain(content))


def _plain(item: Any) -> Any:
    """JSON data, with null for NaN and infinity."""
    if isinstance(item, np.ndarray | np.generic):
        item = item.tolist()
    if isinstance(item, dict):
        return {key: _plain(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_plain(value) for value in item]
    return None if isinstance(item, float) and not math.isfinite(item) else item


def load_evidence(*paths: Path) -> Evidence:
    """The evidence of all the files together."""
    evidence = Evidence()
    for path in paths:
        try:
            stored = read_json(Path(path))
            if stored["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path} was written by a newer release: upgrade tendency")
            values = {name: _value(**fields) for name, fields in stored["values"].items()}
            rest = {key: stored[key] for key in ("tables", "curves", "skipped")}
            evidence |= Evidence(values, **rest, findings=stored.get("findings", {}))
        except InputError:
            raise
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError(f"{path} is damaged: delete it, and run again") from None
    return evidence


def _value(corrected: float | None, others: list[float], note: str, **numbers: float) -> Value:
    known = {name: math.nan if x is None else float(x) for name, x in numbers.items()}
    return Value(**known, corrected=corrected, others=np.array(others, float).tolist(), note=note)
