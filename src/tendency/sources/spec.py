"""Where a record is served: the value of `sources: {NAME: ...}` in the config."""

from __future__ import annotations

import glob
import hashlib
import json
import re
from typing import Annotated, Literal, Self
from urllib.parse import unquote, urlsplit

from pydantic import AfterValidator, Field, model_validator

from tendency.records.options import Model, ReadOptions

GHCN_M = "ghcn-m"  # the names of sources in config/sources.yaml
GHCN_LISTS = (GHCN_M, "ghcn-m-inventory", "ghcn-daily-stations", "ghcn-daily-inventory")


def _url(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError(
            f"{text!r} is no http or https address; a local file goes in resources/stations/"
        )
    return text


def _pin(text: str) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{4,64}", text):
        raise ValueError(f"{text!r} is no checksum: give at least its first 4 digits, in quotes")
    return text.lower()


Url = Annotated[str, AfterValidator(_url)]


def public(url: str) -> str:
    """The address without its user name and password, for messages and stored files."""
    return re.sub(r"(?<=://)[^/?#]*@", "", url, count=1)


def file_name(url: str) -> str:
    """The last part of an address, as a name that is safe in a folder."""
    name = unquote(urlsplit(url).path.rpartition("/")[2])
    return re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", name)[-80:].lstrip(".") or "download"


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:8]


class Network(Model):
    connect_timeout: float = Field(
        default=3.5, gt=0, description="Seconds to find a host, and to connect."
    )
    timeout: float = Field(
        default=20, gt=0, description="Seconds of silence that count as a stall."
    )
    retries: int = Field(
        default=2, ge=0, description="Further tries after a stall, a cut, 429 or 5xx."
    )
    backoff: float = Field(
        default=2, ge=0, description="Seconds before the first retry; then doubled."
    )
    max_wait: float = Field(
        default=60, ge=0, description="The longest wait, also under Retry-After."
    )
    max_seconds: float = Field(
        default=3600, gt=0, description="The longest that one download may take."
    )
    max_megabytes: float = Field(default=1000, gt=0, description="The largest download.")


class Address(Model):
    """One provider of a record."""

    key: str = Field(description="A name for the provider that stays when its address moves.")
    title: str = Field(description="The provider, as reports name it.")
    url: Url | None = Field(
        default=None,
        description="The file, where {year} is this year; or with `file`, its folder. "
        "Without it the provider is found in mirrors only.",
    )
    file: str | None = Field(
        default=None,
        description="The file in the folder: a pattern with *, of which the newest in the "
        "listing is taken, or a name with {stamp}.",
    )
    stamp: str | None = Field(
        default=None, description="The file in the folder that holds {stamp}."
    )
    mirror: tuple[str, ...] | None = Field(
        default=None,
        description="Patterns of its names in a mirror; by default the upstream name. "
        "[] if that name does not tell the record: the file then goes in a subfolder.",
    )
    stations: tuple[str, ...] = Field(
        default=(),
        description="The stations to take. The first is preferred; the others fill its gaps.",
    )
    keep_flags: str = Field(
        default="", description="Quality flags whose values are kept, and listed."
    )
    whole: bool = Field(
        default=False, description="It is GHCN-M or a list of GHCN's stations, and is kept whole."
    )

    closed: bool = Field(
        default=False, description="It is no longer updated, so being stale is only a warning."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.url and not self.mirror:
            raise ValueError(f"the address {self.key!r} needs a url or mirror patterns")
        if bool(self.stamp) != ("{stamp}" in (self.file or "")):
            raise ValueError("`stamp` and a `file` with {stamp} go together: give both or neither")
        return self

    @property
    def identity(self) -> str:
        """Changes whenever the address may name other data."""
        return _digest(self.key, public(self.url or ""), self.file, self.stations)

    @property
    def patterns(self) -> tuple[str, ...]:
        """The names that its file may have."""
        if self.mirror or not self.url:
            return self.mirror or ()
        name = self.file or glob.escape(file_name(self.url))
        return (name.replace("{stamp}", "*").replace("{year}", "*"),)


class Source(ReadOptions):
    """A record to download. `url` or `ghcn` takes the place of `addresses`."""

    title: str | None = Field(default=None, description="The record, as messages name it.")
    url: Url | None = Field(
        default=None, description="A file in any format that is read; may have {year}."
    )
    file: str | None = Field(
        default=None,
        description="If `url` is a folder: a pattern with *, of which the newest is taken.",
    )
    ghcn: str | None = Field(
        default=None,
        pattern=r"^[A-Z0-9-]{11}$",
        description="A station's id in GHCN-Daily or, failing that, GHCN-M v4.",
    )
    ghcn_root: Url = Field(
        default="https://www.ncei.noaa.gov/pub/data/ghcn/",
        description="The folder that serves `ghcn`.",
    )
    addresses: tuple[Address, ...] = Field(
        default=(), description="Providers, in order of preference."
    )
    cadence: Literal["daily", "monthly", "annual", "never"] | None = Field(
        default=None,
        description="How often it is updated, for the stale warning. Default: as its values.",
    )
    pin: Annotated[str, AfterValidator(_pin)] | None = Field(
        default=None, description="Use the stored release whose checksum starts with this."
    )
    keep: int = Field(
        default=24, ge=1, description="How many of the newest releases pruning keeps."
    )
    network: Network = Field(default_factory=Network, description="Time-outs, retries and limits.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.url and self.ghcn:
            raise ValueError("give either url or ghcn, not both")
        if not self.url and (self.station or self.file):
            raise ValueError("station and file go with url; an address has `stations` and `file`")
        keys = [address.key for address in self.providers]
        if not keys:
            raise ValueError("a source needs a url, a ghcn station id, or addresses")
        if len(set(keys)) < len(keys):
            raise ValueError("each address needs a key of its own")
        return self

    @property
    def providers(self) -> tuple[Address, ...]:
        """The addresses to try, with the short forms written out."""
        if self.url:
            shown = public(self.url)
            return (
                Address(
                    key=f"url-{_digest(shown, self.file)}",
                    title=f"{self.file or file_name(shown)} at {urlsplit(shown).hostname}",
                    url=self.url,
                    file=self.file,
                    stations=(self.station,) if self.station else (),
                ),
            )
        if self.ghcn:
            root, station = self.ghcn_root.rstrip("/"), self.ghcn
            return (
                Address(
                    key="ghcn-daily",
                    title=f"NOAA GHCN-Daily, station {station}",
                    url=f"{root}/daily/all/{station}.dly",
                    mirror=(f"{station}.dly", f"{station}.csv", f"{station}.*.gz"),
                    stations=(station,),
                ),
                Address(
                    key="ghcn-m",
                    title=f"NOAA GHCN-M v4 unadjusted, station {station}",
                    url=f"{root}/v4/ghcnm.tavg.latest.qcu.tar.gz",
                    mirror=("ghcnm.tavg.*.qcu.tar.gz", "ghcnm.tavg.*.qcu.dat"),
                    stations=(station,),
                ),
            )
        return self.addresses
