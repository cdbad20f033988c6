"""How firm a record's results are: under a little noise, another rule, and other releases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tendency.errors import TendencyError
from tendency.method.selection import Fit, fit
from tendency.paper.evidence import Rows, Value, generator
from tendency.pipeline.results import StoredSeries
from tendency.pipeline.settings import PaperSettings
from tendency.records.options import Cleaning
from tendency.records.record import Record

if TYPE_CHECKING:
    from tendency.sources.spec import Source
    from tendency.sources.store import Release

COPIES = 200
Statistics = Callable[[Record, Fit], dict[str, float]]


def paper_fit(record: Record) -> Fit:
    """With free ends and the paper's rule, whatever the series' own settings."""
    return fit(record.values, record.steps, "free", "paper")


def consensus_fit(record: Record, series: StoredSeries) -> Fit:
    return fit(record.values, record.steps, "free", "consensus", seed=seed_of(series))


def seed_of(series: StoredSeries) -> int:
    return int(series.provenance["settings"].get("seed", 0))


def perturb(
    series: StoredSeries, statistics: Statistics, noise: float, settings: PaperSettings
) -> tuple[dict[str, Value], Rows, str]:
    """The statistics of a record and its noisy copies, and their levels as a table and in words."""
    record, rng = series.record, generator(settings, statistics.__name__)
    copies = [
        replace(record, values=record.values + rng.normal(0, noise, len(record)))
        for _ in range(COPIES // 10 if settings.quick else COPIES)
    ]
    chosen, fits = paper_fit(record), [paper_fit(copy) for copy in copies]
    others = [statistics(*pair) for pair in zip(copies, fits, strict=True)]
    values = {
        name: Value(ours, others=[other[name] for other in others])
        for name, ours in statistics(record, chosen).items()
    }
    votes = Counter(one.level for one in fits)
    common = consensus_fit(record, series).level
    also = "so does the consensus rule"
    if common != chosen.level:
        also = f"the consensus rule level {common}"
    words = (
        f"The paper's rule takes level {chosen.level}, and {also}. Of {len(fits):,} copies with "
        f"white noise of {noise:.1g} °C, the paper's rule takes {_tally(votes)}."
    )
    return values, [{"level": j, "share": votes[j] / len(fits)} for j in sorted(votes)], words


def compare_releases(
    series: StoredSeries, source: Source | None, releases: Sequence[Release]
) -> tuple[Rows, str]:
    """The levels that the record in use and each other stored release give, over the same times."""
    record = series.record
    rows, failures = [_row(record, series) | {"in_use": "yes"}], []
    for release in releases:
        if source is None or release.sha256 == record.origin.get("sha256"):
            continue
        try:
            rows.append(_row(_cleaned(series, source, release), series))
        except TendencyError as error:
            failures.append(f"The stored release {release.file} cannot be compared: {error}.")
    return rows, " ".join([_summary(rows[1:]), *failures]).strip()


def _summary(others: Rows) -> str:
    if not others:
        return ""
    differences = [row["largest_difference"] for row in others]
    known = [difference for difference in differences if difference is not None]
    apart = f", within {max(known):.2g} °C of ours" if known else ""
    if len(others) == 1:
        where, levels = f"release {others[0]['file']}", f"level {others[0]['level']}"
    else:
        where = f"{len(others)} other releases"
        levels = _tally(Counter(row["level"] for row in others))
    return f"On the stored {where}{apart}, the paper's rule takes {levels}."


def _tally(votes: Counter[int]) -> str:
    return ", ".join(f"level {j} in {n:,}" for j, n in votes.most_common())


def _cleaned(series: StoredSeries, source: Source, release: Release) -> Record:
    from tendency.records.cleaning import clean  # imported here: the readers are slow to load
    from tendency.sources.load import load

    settings = series.provenance["settings"]
    cleaning = Cleaning(**{key: settings[key] for key in Cleaning.model_fields if key in settings})
    return clean(load(release, source), cleaning)


def _row(record: Record, series: StoredSeries) -> dict[str, Any]:
    chosen = paper_fit(record)
    _, ours, theirs = np.intersect1d(series.record.times, record.times, return_indices=True)
    differences = np.abs(record.values[theirs] - series.record.values[ours])
    return {
        "file": record.origin.get("file", ""),
        "sha256": record.origin.get("sha256", ""),
        "in_use": "",
        "values": len(record),
        "largest_difference": differences.max() if len(differences) else None,
        "level": chosen.level,
        "change": chosen.values[-1] - chosen.values[0],
        "consensus_level": consensus_fit(record, series).level,
    }
