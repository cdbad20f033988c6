"""results/changes.md, and a dated copy with the figures under results/changes/."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from tendency.files import write_text
from tendency.provenance import code_version
from tendency.records.record import Record
from tendency.report.series.words import quoted
from tendency.sources.fetch import Outcome
from tendency.sources.store import Release

if TYPE_CHECKING:
    from tendency.pipeline.comparison import Change, Difference


@dataclass
class News:
    """What became of one source. A series has its change, or the reason why it has none."""

    name: str
    before: Release | None
    outcome: Outcome
    series: dict[str, Change | str] = field(default_factory=dict)

    @property
    def is_new(self) -> bool:
        return self.outcome.release not in (None, self.before)

    @property
    def switch(self) -> str | None:
        """What else than a revision lies between the two releases, if anything does."""
        old, new = self.before, self.outcome.release
        if old and new and old.provider != new.provider:
            return f"The source changed from {old.title} to {new.title}."
        if old and new and old.identity != new.identity:
            return f"The source changed in the config, from {old.url} to {new.url}."
        if old and new and old.version and new.version and old.version != new.version:
            return f"The product's version changed from {old.version} to {new.version}."
        return None


def write_changes(results: Path, news: Sequence[News], *, rebuilt: bool) -> str:
    """Write the summary of a refresh, and return its first sentence."""
    now, headline = datetime.now(UTC), _headline(news, rebuilt)
    lines = ["# What changed", "", f"**{headline}**", ""]
    lines += [f"Refreshed on {now:%Y-%m-%d at %H:%M} UTC by tendency {code_version()}.", ""]
    lines += ["## Sources", "", *(line for one in news for line in _source(one))]
    kept = Path("changes", f"{now:%Y-%m-%dT%H%M%S}Z")

    def page(figures: Path) -> str:
        return "\n".join([*lines, *(line for one in news for line in _series(one, figures)), ""])

    if any(one.is_new for one in news):
        _draw(results / kept, news)
        write_text(results / kept / "changes.md", page(Path()))
    elif earlier := sorted(results.glob("changes/*/changes.md")):
        link = earlier[-1].relative_to(results)
        lines += ["", f"The last refresh that took something: [{link.parent.name}]({link})."]
    write_text(results / "changes.md", page(kept))
    return headline


def _draw(folder: Path, news: Sequence[News]) -> None:
    from tendency.report.series.before_after import draw_change

    for one in news:
        for name, change in one.series.items():
            if not isinstance(change, str):
                draw_change(name, change, folder / f"{name}.png")


def _headline(news: Sequence[News], rebuilt: bool) -> str:
    new = ", ".join(one.name for one in news if one.is_new)
    failed = ", ".join(one.name for one in news if one.outcome.status == "failed")
    if new:
        text = f"New data: {new}."
    elif rebuilt:
        text = "Nothing is new in the sources. Results that were missing or out of date were built."
    else:
        text = "Nothing is new, and nothing was rebuilt."
    if stale := ", ".join(one.name for one in news if one.outcome.stale):
        text = f"Stale: {stale}. {text}"
    return f"Could not refresh: {failed}. {text}" if failed else text


def _source(news: News) -> Iterator[str]:
    outcome, release = news.outcome, news.outcome.release
    parts = [f"failed: {outcome.message.rstrip('.')}."] if outcome.status == "failed" else []
    if not news.is_new:
        kept = f"Still in use: {release}." if release else "No release is stored."
        parts.append(kept if parts else f"{outcome.message}.")
    elif news.before:
        parts.append(f"{release} replaces {news.before}.")
    else:
        parts.append(f"the first release is {release}, so there is nothing to compare.")
    yield f"- **{_text(news.name)}**: {_text(' '.join(parts))}"
    for warning in dict.fromkeys(filter(None, (news.switch, *outcome.warnings))):
        yield f"  - Warning: {_text(warning)}"


def _series(news: News, figures: Path) -> Iterator[str]:
    for name, change in news.series.items():
        yield from ("", f"## {_text(name)}", "")
        if news.switch:
            yield from (f"**{_text(news.switch)}** The differences below are not revisions.", "")
        if isinstance(change, str):
            yield f"The two releases could not be compared: {_text(change)}"
            continue
        yield from (*_table(change), "")
        yield from (f"- {_text(fact)}" for fact in _facts(change, revised=not news.switch))
        yield from ("", f"![{name}, before and after]({(figures / name).as_posix()}.png)")


def _table(change: Change) -> Iterator[str]:
    old, new = (quoted(one.record, one.estimates) for one in (change.before, change.after))
    yield from ("| Before (90% interval) | Now (90% interval) |", "| --- | --- |")
    for key in new | old:
        yield f"| {_text(str(old.get(key, '')))} | {_text(str(new.get(key, '')))} |"


def _facts(change: Change, *, revised: bool) -> Iterator[str]:
    old, new = change.before, change.after
    record = new.record
    if change.added is None or change.removed is None:
        yield (
            f"The series was {old.record.cadence} ({old.record.unit}) and is now {record.cadence} "
            f"({record.unit}), so its values are not compared."
        )
    else:
        yield f"Values added: {_times(change.added)}."
        if len(change.removed):
            yield f"Values withdrawn: {_times(change.removed)}."
    if values := change.values:
        label = "Past values revised" if revised else "Past values that differ"
        size = f": {_size(values, record)}" if values.count else ""
        yield f"{label}: {values.count:,} of {len(values.times):,}{size}."
        if change.analysed and _size(change.analysed, record) != _size(values, record):
            yield f"As anomalies, whose base also moves: {_size(change.analysed, record)}."
    rule = f"The rule is {change.provenance['settings']['rule']}."
    if old.level == new.level:
        yield f"The level is unchanged: {new.level}. {rule}"
    else:
        yield f"The level changed from {old.level} to {new.level}. {rule}"
    if (moved := change.tendency) and moved.count:
        at_end = f"{_number(moved.steps[-1], record)} in {moved.times[-1]}"
        yield f"The tendency moved by {at_end}, its last time in both releases."
        yield f"Its movement overall: {_size(moved, record)}."
    elif moved:
        yield "The tendency did not move."
    for tense, one in (("Before, it ended", old), ("Now it ends", new)):
        first, last = one.tendency[[0, -1]]
        yield (
            f"{tense} at {_number(last, one.record, '', 4)} in {one.record.labels[-1]}, a change "
            f"of {_number(last - first, one.record)} over the record."
        )


def _times(times: NDArray[Any]) -> str:
    if len(times) <= 3:
        return f"{len(times)} ({', '.join(map(str, times))})" if len(times) else "none"
    return f"{len(times):,} ({times[0]} to {times[-1]})"


def _size(difference: Difference, record: Record) -> str:
    at = difference.largest
    return (
        f"RMS {_number(difference.rms, record, '')}, largest "
        f"{_number(difference.steps[at], record)} in {difference.times[at]}"
    )


def _number(value: float, record: Record, sign: str = "+", digits: int = 3) -> str:
    return f"{value:{sign}z.{digits}g} {record.unit}".strip()


def _text(text: str) -> str:
    """Names and messages as plain text in Markdown."""
    return re.sub(r"([\\`*\[\]<>&|~$@]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))
