"""What `analyze` and `stations` need of GHCN, brought into a working folder's store."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from tendency.cli.terminal import warn
from tendency.errors import InputError, TendencyError
from tendency.pipeline.settings import GHCN, Series, load_config
from tendency.sources.spec import GHCN_LISTS, GHCN_M, Source

if TYPE_CHECKING:
    from tendency.records.record import Record
    from tendency.sources.fetch import Outcome

FRESH = timedelta(days=30)  # the large files change daily, and are not asked for more often


def station_id(text: str) -> str | None:
    """The id in `ghcn:ID`; None for a file's name."""
    prefix, colon, station = text.partition(":")
    if not colon or prefix.lower() != GHCN or Path(text).exists():
        return None
    if not re.fullmatch(r"[A-Za-z0-9-]{11}", station):
        raise InputError(
            f"{text}: a GHCN id has 11 letters and digits, such as ghcn:SZ000003700. "
            "Find it with `tendency stations NAME`"
        )
    return station.upper()


@dataclass
class Store:
    root: Path
    mirror: str | None
    offline: bool
    _done: dict[str, Outcome] = field(default_factory=dict)

    @cached_property
    def sources(self) -> dict[str, Source]:
        return load_config(self.root).sources

    def station(self, station: str, series: Series) -> Record:
        from tendency.sources import ghcn
        from tendency.sources.fetch import how_to_get
        from tendency.sources.load import load

        reading = series.reading() | {"station": None}
        name, source = f"ghcn-{station}", Source(ghcn=station, cadence="never", **reading)
        if not (release := (outcome := self._fetch(name, source)).release):
            raise InputError(
                f"ghcn:{station} could not be got: {outcome.message}. Check the id with "
                f"`tendency stations {station}`. {how_to_get(name, source)}"
            )
        record = load(release, source)
        if record.latitude is None and (
            one := ghcn.stored_list(self.root, self.sources).get(station)
        ):
            return replace(record, name=one.name, latitude=one.latitude, longitude=one.longitude)
        return record

    def network(self) -> None:
        """GHCN-M, and its inventory if a mirror has that apart."""
        self.lists([GHCN_M])
        if self.mirror:
            self.lists(GHCN_LISTS[:2])

    def lists(self, names: Iterable[str] = GHCN_LISTS) -> dict[str, str]:
        """Get those that can be got; at least one must. Returns why each of the others cannot."""
        from tendency.sources import store
        from tendency.sources.fetch import how_to_get

        names, failed = [name for name in names if name in self.sources], {}
        for name in names:
            source = self.sources[name]
            held = store.current(self.root, name, source)
            fresh = held and datetime.now(UTC) - datetime.fromisoformat(held.retrieved) < FRESH
            if not self.mirror and (fresh or not any(one.url for one in source.providers)):
                outcome = None
            else:
                outcome = self._fetch(name, source)
            if not (held or (outcome and outcome.release)):
                failed[name] = outcome.message if outcome else ""
        if names and len(failed) == len(names):
            first = self.sources[names[0]]
            raise TendencyError(
                f"{first.title} could not be got: {failed[names[0]]}. {how_to_get(names[0], first)}"
            )
        return failed

    def _fetch(self, name: str, source: Source) -> Outcome:
        from tendency.sources import store
        from tendency.sources.fetch import fetch

        if name not in self._done:
            outcome = fetch(self.root, name, source, mirror=self.mirror, offline=self.offline)
            if outcome.status == "failed" and outcome.release:
                warn(f"Warning: {name}: {outcome.message}. The stored {outcome.release} is used.")
            for warning in outcome.warnings:
                warn(f"Warning: {name}: {warning}")
            store.prune(self.root, name, source)
            self._done[name] = outcome
        return self._done[name]
