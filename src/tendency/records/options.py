"""What a user may say about reading and cleaning a file: each key is also a flag."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


class Model(BaseModel):
    """Settings that refuse unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


def _joined(columns: Any) -> Any:
    return ",".join(map(str, columns)) if isinstance(columns, list | tuple) else columns


def degrees(text: str) -> tuple[float, ...]:
    """The numbers of `at` or `box`."""
    return tuple(map(float, text.split(",")))


def _coordinates(form: str, latitudes: int, example: str) -> AfterValidator:
    def check(text: str) -> str:
        try:
            numbers = degrees(text)
        except ValueError:
            numbers = ()
        north, east = numbers[:latitudes], numbers[latitudes:]
        on_earth = all(abs(y) <= 90 for y in north) and all(-180 <= x <= 360 for x in east)
        if len(numbers) != 2 * latitudes or not on_earth or north[0] > north[-1]:
            raise ValueError(f"give {form} in degrees north and east, such as {example}")
        return text

    return AfterValidator(check)


_Columns = Annotated[str, BeforeValidator(_joined)]
_Point = Annotated[str, BeforeValidator(_joined), _coordinates("LAT,LON", 1, "52.1,-5.2")]
_Box = Annotated[str, BeforeValidator(_joined), _coordinates("S,N,W,E", 2, "35,70,-10,40")]


class ReadOptions(Model, title="Reading the file"):
    column: str | None = Field(
        None, description="The value column, by name or by number from 1; or those of MAX,MIN."
    )
    station: str | None = Field(None, description="The station, in a file that has several.")
    unit: str | None = Field(
        None, description="The unit as stored: C, F, K, 0.1C, 'F anomaly', mm, …"
    )
    date_format: str | None = Field(
        None,
        description="Such as %d/%m/%Y; start or end of a decimal year's period; year, age or unix.",
    )
    variable: str | None = Field(
        None,
        description="What to read, such as precipitation. Default: the mean temperature.",
        json_schema_extra={"metavar": "NAME"},
    )
    time: _Columns | None = Field(
        None,
        description="The column of times, or those of year, month, day and hour.",
        json_schema_extra={"metavar": "COLUMN[,COLUMN...]"},
    )
    station_column: _Columns | None = Field(
        None,
        description="The column or columns that tell the stations apart; or none.",
        json_schema_extra={"metavar": "COLUMN"},
    )
    header: int | None = Field(
        None,
        ge=0,
        description="The number of the line that names the columns; 0 if none does.",
        json_schema_extra={"metavar": "LINE"},
    )
    format: str | None = Field(
        None,
        description="The format, such as dwd; table uses no agency's rules. Default: detected.",
        json_schema_extra={"metavar": "NAME"},
    )
    at: _Point | None = Field(
        None,
        description="Of a grid, the cell nearest to this place.",
        json_schema_extra={"metavar": "LAT,LON"},
    )
    box: _Box | None = Field(
        None,
        description="Of a grid, the mean over this box, weighted by area.",
        json_schema_extra={"metavar": "S,N,W,E"},
    )

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if self.at and self.box:
            raise ValueError("give either at or box, not both")
        return self

    def reading(self) -> dict[str, Any]:
        """The options that are set, as keywords of `read`.

        A stored identity is made of these, so that a new option leaves it as it was.
        """
        return self.model_dump(include=set(ReadOptions.model_fields), exclude_none=True)


def season_months(season: str) -> tuple[int, ...]:
    """The months of `7`, `jul`, `July` or a run of initials such as `DJF`, in their order."""
    word = season.strip().lower()
    for number, month in enumerate(MONTHS, 1):
        if word in (str(number), f"{number:02}", month.lower(), month[:3].lower()):
            return (number,)
    first = ("jfmamjjasond" * 2).find(word)
    if first < 0 or not 2 <= len(word) <= 12:
        raise ValueError(f"{season!r} is no month or season: give one such as 7, July or DJF")
    return tuple((first + k) % 12 + 1 for k in range(len(word)))


def base_years(period: str) -> tuple[int, int]:
    years = re.fullmatch(r"(\d{1,4}) *[-–:/] *(\d{1,4})", period.strip())
    if not years or int(years[1]) > int(years[2]):
        raise ValueError(f"{period!r} is no period: give two years, such as 1961-1990")
    return int(years[1]), int(years[2])


def _season(text: str) -> str:
    season_months(text)
    return text


def _period(text: str) -> str:
    return "{}-{}".format(*base_years(text))


class Cleaning(Model, title="Choosing the values"):
    start: int | None = Field(None, description="The first year to use.")
    end: int | None = Field(None, description="The last year to use.")
    season: Annotated[str, AfterValidator(_season)] | None = Field(
        None,
        description="One value a year, from a month (7, July) or a season (JJA, DJF).",
        json_schema_extra={"flags": ["--month"]},
    )
    cadence: Literal["auto", "daily", "monthly", "annual"] = Field(
        "auto", description="auto is annual where 30 years are usable, and otherwise monthly."
    )
    anomalies: Literal["auto", "none", "seasonal", "mean"] = Field(
        "auto",
        description="Subtract each calendar month's mean (seasonal), or one mean. "
        "auto is seasonal for monthly and daily values, or when a base is given.",
    )
    base: Annotated[str, AfterValidator(_period)] | None = Field(
        None,
        description="The years against which anomalies and the present level are given, "
        "such as 1961-1990.",
    )

    def titled(self, name: str) -> str:
        """`name` with the season, if there is one: `Zurich, July`."""
        if not self.season:
            return name
        months = season_months(self.season)
        return f"{name}, {MONTHS[months[0] - 1] if len(months) == 1 else self.season.upper()}"

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.start is not None and self.end is not None and self.start > self.end:
            raise ValueError(f"start ({self.start}) is after end ({self.end}): swap them")
        if self.season and self.cadence in ("daily", "monthly"):
            raise ValueError("a season gives one value a year: leave the cadence out")
        return self
