"""The settings: the packaged config/, overridden key by key by the working folder's."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

import yaml
from pydantic import AfterValidator, Field, ValidationError, model_validator

from tendency.errors import InputError
from tendency.provenance import BUNDLE
from tendency.records.options import Cleaning, Model, ReadOptions, base_years
from tendency.sources.spec import GHCN_M, Source

FORMAT_VERSION = 1
PAPER_BOUNDARIES = ("free", "clamped", "free-clamped", "clamped-free")
GHCN = "ghcn"  # as `neighbours`
M = TypeVar("M", bound=Model)


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,79}", text):
        raise ValueError("a name may have only letters, digits, - and _; put the rest in `title`")
    return text


def _two_years(text: str) -> str:
    first, last = base_years(text)
    if first == last:
        raise ValueError("a change needs two different years, such as 1961-2010")
    return f"{first}-{last}"


Name = Annotated[str, AfterValidator(_name)]
Period = Annotated[str, AfterValidator(_two_years)]


class Method(Model, title="The method"):
    boundary: Literal["free", "clamped", "free-clamped", "clamped-free", "periodic"] = Field(
        "free", description="The boundary option to lead with. The paper's four are always run."
    )
    rule: Literal["consensus", "paper", "prominence", "stationarity"] = Field(
        "consensus", description="The rule that chooses the level. For a grid, paper by default."
    )
    level: int | None = Field(
        None, ge=0, description="Take this level, not the rule's, under that boundary option."
    )
    seed: int = Field(0, ge=0, description="The seed of the perturbed copies.")
    period: Period | None = Field(
        None, description="The years of the mean rate and slopes, such as 1979-2024. Default: all."
    )


class FileOptions(Method, Cleaning, ReadOptions):
    """How to read, clean and analyse one file."""

    title: str | None = Field(None, description="The heading in the report.")

    def part(self, model: type[M]) -> M:
        """The keys that belong to one stage."""
        return model(**{key: getattr(self, key) for key in model.model_fields})


class StationOptions(FileOptions, title="Breaks"):
    neighbours: str | None = Field(
        None,
        min_length=1,
        description="Remove breaks with the help of these stations: a folder, an archive or a "
        "file; or ghcn, for GHCN-M.",
        json_schema_extra={"metavar": "NETWORK"},
    )


class Series(StationOptions):
    source: str | None = Field(None, description="The source that holds the record; or")
    file: str | None = Field(None, description="a file, relative to the working folder; or")
    builtin: Literal["nino12", "fbm", "multiscale"] | None = Field(
        None, description="a series that needs no download."
    )
    paper_level: int | None = Field(
        None, ge=0, description="The level that the paper chose, shown beside the rule's."
    )
    paper_points: int | None = Field(None, description="How many values the paper had.")
    paper_note: str | None = Field(None, description="How our data differ from the paper's.")

    @property
    def needs(self) -> list[str]:
        """The sources that it is made from."""
        return [name for name in (self.source, self.neighbours == GHCN and GHCN_M) if name]

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if sum(origin is not None for origin in (self.source, self.file, self.builtin)) != 1:
            raise ValueError("give exactly one of source, file and builtin")
        if not self.file and self.part(ReadOptions) != ReadOptions():
            raise ValueError(
                "options for reading, such as column, go with `file`, or in the source"
            )
        return self


class Survey(FileOptions, title="The survey"):
    """Many stations, all with the same options."""

    path: str = Field(description="A folder, an archive or a file, from the working folder.")
    period: Period | None = Field(
        None, description="The common period, such as 1961-2010. Default: up to the network's end."
    )
    ensemble: bool = Field(True, description="Find each station's trend, with its intervals.")
    homogenise: bool = Field(
        False, description="Find each station's breaks against its neighbours, and remove them."
    )
    batches: int = Field(8, ge=1, le=500, description="How many jobs share the stations.")


class PaperSettings(Model):
    seed: int = Field(0, ge=0, description="The seed of the paper's random experiments.")
    quick: bool = Field(
        False, description="Far fewer draws, for tests. Tolerances widen with the sampling error."
    )


class Config(Model):
    format_version: Literal[1] = 1
    sources: dict[Name, Source] = Field(default_factory=dict)
    series: dict[Name, Series] = Field(default_factory=dict)
    stations: dict[str, StationOptions] = Field(default_factory=dict)
    surveys: dict[Name, Survey] = Field(default_factory=dict)
    paper: PaperSettings = PaperSettings()

    @model_validator(mode="after")
    def _known_sources(self) -> Self:
        for name, series in self.series.items():
            if series.source and series.source not in self.sources:
                raise ValueError(
                    f"series.{name}.source is {series.source!r}, but the sources are "
                    f"{', '.join(self.sources)}: use one of them, or add it under `sources`"
                )
            if series.source and any(one.whole for one in self.sources[series.source].providers):
                raise ValueError(
                    f"series.{name}.source is {series.source!r}, which holds many stations: "
                    "for one of them, add a source with `ghcn: ID`"
                )
        return self


class _Loader(yaml.SafeLoader):
    """Leaves every scalar but null as text: YAML would read the station 0205 as the octal 133."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [entry for entry in entries if entry[0].endswith((":null", ":merge"))]
        for first, entries in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"{key.value!r} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def load_config(root: Path, *overrides: Mapping[str, Any]) -> Config:
    """Every YAML file of the packaged config/, then of root/config/, then the overrides."""
    folders = dict.fromkeys(folder.resolve() / "config" for folder in (BUNDLE, root))
    paths = [path for folder in folders for path in sorted(folder.glob("[!.]*.y*ml"), key=_rank)]
    merged: dict[str, Any] = {}
    for layer in (*map(_read, paths), *overrides):
        merged = _merge(merged, layer)
    if str(merged.pop("format_version", FORMAT_VERSION)) != str(FORMAT_VERSION):
        raise InputError(f"the config's format_version is not {FORMAT_VERSION}: upgrade tendency")
    try:
        return Config(**merged)
    except ValidationError as error:
        lines = [f"{_place(e['loc'], paths)}{explain(e)}" for e in error.errors()]
        raise InputError("\n".join(lines)) from None


def _rank(path: Path) -> tuple[bool, str]:
    """In a checkout, a user's files lie beside the packaged ones, and must come after them."""
    return path.name not in ("series.yaml", "sources.yaml"), path.name


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """`series.ocean.level=3` as nested keys. `null` removes a key."""
    merged: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        # A station file's name may have an = of its own.
        if named := re.fullmatch(r"(stations\..*?\.[a-z_]+)=(.*)", assignment, re.DOTALL):
            key, text = named.groups()
        if not equals or "." not in key:
            raise InputError(
                f"--set {assignment}: write it as KEY=VALUE, like series.ocean.level=3"
            )
        section, rest = key.split(".", 1)
        # A station file's name has dots of its own.
        *parents, last = (
            section,
            *(rest.rsplit(".", 1) if section == "stations" else rest.split(".")),
        )
        branch = merged
        for parent in parents:
            branch[parent] = branch = dict(branch.get(parent) or {})
        branch[last] = None if text == "null" else text
    return merged


def explain(error: Mapping[str, Any]) -> str:
    """One of Pydantic's errors as a plain sentence."""
    key = ".".join(str(part) for part in error["loc"] if part != "[key]")
    if error["type"] == "extra_forbidden":
        known = {name for model in _models(Model) for name in model.model_fields}
        near = difflib.get_close_matches(str(error["loc"][-1]), known - {error["loc"][-1]}, 1)
        cure = f"did you mean {near[0]}?" if near else "docs/config.md lists the keys"
        return f"unknown key {key}: {cure}"
    message = error["msg"].removeprefix("Value error, ")
    if error["type"] != "value_error" and isinstance(error["input"], str | int):
        message += f", not {error['input']!r}"
    return f"{key}: {message}" if key else str(message)


def _models(model: type[Model]) -> list[type[Model]]:
    return [model, *(found for child in model.__subclasses__() for found in _models(child))]


def _read(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(path.read_bytes(), _Loader) or {}
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}: correct the YAML") from None
    except yaml.YAMLError:
        raise InputError(f"{path} is not UTF-8 text: save it as UTF-8") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}, line 1: it must start with a key, such as `series:`")
    return content


def _merge(base: dict[str, Any], layer: Mapping[str, Any], top: bool = True) -> dict[str, Any]:
    merged = dict(base)
    for key, value in layer.items():
        if isinstance(value, Mapping):
            below = merged.get(key)
            merged[key] = _merge(below if isinstance(below, dict) else {}, value, False)
        elif value is not None:
            merged[key] = value
        elif not top:  # an empty section removes nothing
            merged.pop(key, None)
    return merged


def _place(keys: tuple[Any, ...], paths: list[Path]) -> str:
    """The last file that gives most of this key's path, and the line."""
    best, place, keys = 1, "", tuple(key for key in keys if key != "[key]")
    for path in paths:
        node, depth = yaml.compose(path.read_bytes(), _Loader), 0
        while isinstance(node, yaml.MappingNode) and depth < len(keys):
            entry = next((pair for pair in node.value if pair[0].value == keys[depth]), None)
            if entry is None:
                break
            node, depth = entry[1], depth + 1
            if depth >= best and depth >= min(len(keys), 3):
                best, place = depth, f"{path}, line {entry[0].start_mark.line + 1}: "
    return place
