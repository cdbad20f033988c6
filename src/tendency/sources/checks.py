"""Whether a new release may replace the one that is held, and whether a source has stopped."""

from __future__ import annotations

import re

import numpy as np

from tendency.records.options import MONTHS
from tendency.records.record import CELSIUS, Record
from tendency.sources.spec import Source
from tendency.sources.store import Release

LOST_SHARE = 0.05
WITHDRAWN_DAYS = 92  # agencies do withdraw a preliminary month or two
SCALE = 1.4  # between a revision and the smallest change of unit, 1.8
SHIFT_CELSIUS = 3.0  # more than a new base period explains
REBASED_CELSIUS = 0.05
ENOUGH = 30  # earlier values, or years of a month, to know their range
STALE_DAYS = {"daily": 30, "monthly": 75, "annual": 550}
HISTORIC_DAYS = 5 * 365


def numbers(name: str) -> tuple[int, ...]:
    """The numbers in a file's name, which order its releases by version and then by date."""
    return tuple(int(digits) for digits in re.findall(r"[0-9]+", name))


def _end(label: str) -> np.datetime64 | None:
    """The day after a period such as `2024` or `2024-07`; None if it is no date."""
    if not re.fullmatch(r"[0-9]{4}(-[0-9]{2}){0,2}", label):
        return None
    return (np.datetime64(label) + 1).astype("datetime64[D]")


def days_gained(held: Release, new: Release) -> int | None:
    """How much later the new release ends; None for a series without dates."""
    before, after = _end(held.last), _end(new.last)
    return None if before is None or after is None else int((after - before).astype(int))


def older(held: Release, new: Release, *, mirrored: bool) -> str | None:
    """Why the new release is a step back in time, if it is."""
    named = zip(numbers(new.file), numbers(held.file), strict=False)
    by_name = held.provider == new.provider and next((a < b for a, b in named if a != b), False)
    gained = days_gained(held, new) or 0
    # A mirror's file that ends sooner is an old copy, not a correction.
    if gained < (0 if mirrored else -WITHDRAWN_DAYS) or (by_name and gained <= 0):
        return f"it is older than {held.file}: it ends in {new.last}, and that in {held.last}"
    return None


def unlike(held: Release, before: Record | None, new: Release, after: Record | None) -> str | None:
    """Why the new values are no revision of the old. `before` is None if those cannot be read."""
    lost = held.count - new.count
    if after is None:  # a list of stations
        return f"it has lost {lost:,} stations" if lost > LOST_SHARE * held.count else None
    if before is not None and before.cadence != after.cadence:
        if held.second_source and not new.second_source:
            return None  # the stand-in was the odd one
        return f"its values are {after.cadence}, and were {before.cadence}"
    if before is not None and held.provider == new.provider:
        lost = int(np.isin(before.times, after.times, invert=True).sum())
    if lost > LOST_SHARE * held.count:
        return (
            f"it has lost {lost:,} of the {held.count:,} values of its history: it covers "
            f"{new.first} to {new.last}, against {held.first} to {held.last}"
        )
    return None if before is None else _other_unit(before, after)


def _other_unit(before: Record, after: Record) -> str | None:
    if (before.unit, before.variable) != (after.unit, after.variable):
        return (
            f"its unit or variable changed from {before.variable} ({before.unit or 'no unit'}) "
            f"to {after.variable} ({after.unit or 'no unit'})"
        )
    _, i, j = np.intersect1d(before.times, after.times, return_indices=True)
    old, new = before.values[i], after.values[j]
    if len(old) < 3 or np.ptp(old) == 0:
        return None
    scale, shift = new.std() / old.std(), np.median(new - old)
    if not 1 / SCALE < scale < SCALE:
        return f"its unit seems to have changed: the same dates vary {scale:.3g} times as much"
    if abs(shift) > (SHIFT_CELSIUS if before.unit == CELSIUS else 5 * old.std()):
        return f"its unit seems to have changed: the same dates moved by {shift:+.4g}"
    if np.corrcoef(old, new)[0, 1] < 0.5:
        return "it seems to be another record: its values do not follow the old ones"
    return _wild_value(before, after, float(shift))


def _wild_value(before: Record, after: Record, shift: float) -> str | None:
    """A unit that changes part of the way, or a missing code that is not known."""
    groups = [(before.values, np.ones(len(after), dtype=bool), "")]
    if before.unit == CELSIUS and before.cadence in ("daily", "monthly"):
        # The seasonal cycle is wide enough to hide a July in the wrong unit.
        old, new = (record.times.astype("M8[M]").astype(int) % 12 for record in (before, after))
        for k, month in enumerate(MONTHS):
            earlier = before.times[old == k]
            if len(np.unique(earlier.astype("M8[Y]"))) >= ENOUGH:
                groups.append((before.values[old == k], new == k, f" for {month}"))
    for known, picked, season in groups:
        low, high = known.min(), known.max()
        beyond = picked & (np.abs(after.values - shift - (low + high) / 2) > 1.5 * (high - low))
        if len(known) >= ENOUGH and high > low and beyond.any():
            at = beyond.argmax()
            return (
                f"its unit seems to have changed: {after.labels[at]} has {after.values[at]:.4g}, "
                f"far outside the earlier range{season} of {low:.4g} to {high:.4g}"
            )
    return None


def remarks(held: Release, before: Record | None, new: Release, after: Record) -> list[str]:
    """What is allowed in a new release, but is more than a revision."""
    if held.provider != new.provider:
        return [f"The source changed from {held.title} to {new.title}."]
    found = []
    if held.version and new.version and held.version != new.version:
        found.append(f"The product's version changed from {held.version} to {new.version}.")
    if before is None:
        return [*found, f"{held} could not be read, so the new values were not compared with it."]
    if before.cadence != after.cadence:
        return found
    _, i, j = np.intersect1d(before.times, after.times, return_indices=True)
    if len(i) < len(before):
        first = before.labels[np.setdiff1d(np.arange(len(before)), i)[0]]
        found.append(f"Values were withdrawn: {len(before) - len(i):,}, the first in {first}.")
    if len(i) >= ENOUGH and before.unit == after.unit == CELSIUS:
        moved = after.values[j] - before.values[i]
        if abs(moved.mean()) > max(REBASED_CELSIUS, moved.std()):
            found.append(
                f"The whole record moved by {moved.mean():+.2f} °C, as with a new base period."
            )
    return found


def stale(release: Release, source: Source) -> str | None:
    """A warning if the release ends longer ago than the source's cadence explains."""
    end = _end(release.last)
    if end is None or source.cadence == "never":
        return None
    # Annual values in a file that is rewritten every month still come once a year.
    values = ("annual", "monthly", "daily")[release.last.count("-")]
    cadence = max(source.cadence or values, values, key=STALE_DAYS.__getitem__)
    days = int((np.datetime64("today") - end).astype(int))
    if days <= STALE_DAYS[cadence]:
        return None
    return (
        f"{release.title} is stale: it ends in {release.last}, {days:,} days ago, though "
        f"{cadence} updates are expected. The mirror may be old, or the product moved or closed."
    )


def closed(release: Release, source: Source) -> bool:
    """Whether no update is expected: the config says so, or it had long ended when it was got."""
    if any(address.closed and release.comes_from(address) for address in source.providers):
        return True
    end = _end(release.last)
    if source.cadence or end is None:
        return False
    return int((np.datetime64(release.retrieved[:10]) - end).astype(int)) > HISTORIC_DAYS
