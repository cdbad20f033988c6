"""The table of variables: what each is called, its units and bounds, and how it aggregates."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from typing import Literal

from tendency.records.units import CELSIUS, UNITLESS, factor, scaled, spelled, typeset

_PERIODS = {"monthly": "month", "annual": "year"}


@dataclass(frozen=True)
class Quantity:
    """One row of the table.

    name:          As in `Record.variable`, in labels and for `--variable`.
    standard_name: CF's, where it has one.
    units:         Those that are kept. Any other is converted to the first.
    bounds:        What is plausible, in the first unit. For a total, in one day.
    words:         A pattern for its names in files, in lower case and without accents.
    aggregation:   How days make a month, and months a year.
    difference:    Whether it is a difference, which takes no offset from °F or K.
    water:         Whether kg/m² stands for mm.
    """

    name: str
    standard_name: str = ""
    units: tuple[str, ...] = ()
    bounds: tuple[float, float] = (-inf, inf)
    words: str = ""
    aggregation: Literal["mean", "sum", "max", "min"] = "mean"
    difference: bool = False
    water: bool = False

    @property
    def total(self) -> bool:
        """Whether these are amounts that add up, and are never negative, as precipitation is."""
        return self.aggregation == "sum" and not self.difference

    @property
    def temperature(self) -> bool:
        return self.units == (CELSIUS,)

    @property
    def completeness(self) -> tuple[int, int]:
        """A month is missing with so many missing days, or so many in a row (WMO-No. 1203)."""
        return (11, 5) if self.aggregation == "mean" else (1, 1)

    def conversion(self, unit: str, cadence: str = "") -> tuple[float, str] | None:
        """A factor and the unit that it leads to; None if `unit` cannot be one of this variable.

        A total may come as a rate. That becomes so much a day, unless it is per step of `cadence`.
        """
        if not self.units:
            return 1.0, unit
        size, unit = scaled(unit) or (1.0, unit)
        if self.aggregation == "sum":
            amount, _, period = unit.partition("/")
            amount = spelled(amount) or amount
            if period in ("", "day", _PERIODS.get(cadence)) and spelled(amount):
                kept = amount if amount in self.units else self.units[0]
                if found := factor(amount, kept, water=self.water):
                    return size * found, kept + "/day" * (period == "day" and cadence != "daily")
        elif unit in self.units:
            return size, unit
        rates = [f"{self.units[0]}/day"] * self.water
        for target in (self.units[0], *rates):
            if found := factor(unit, target, water=self.water):
                return size * found, target
        return None

    def bounds_in(self, unit: str, cadence: str) -> tuple[float, float]:
        """The bounds of one value in this unit. Without a known unit, only its sign is bound."""
        low, high = self.bounds
        if self.aggregation == "sum" and not unit.endswith("/day"):
            high *= {"daily": 1, "monthly": 31, "annual": 366}.get(cadence, inf)
        unit = unit.removesuffix("/day") if self.aggregation == "sum" else unit
        finite = (low not in (0, -inf)) or high < inf
        size = factor(unit, self.units[0]) if finite and unit in self.units else None
        return (low / size, high / size) if size else (0 if low >= 0 else -inf, inf)


def _temperature(name: str, words: str = "", **rest: object) -> Quantity:
    row = Quantity(name, "air_temperature", (CELSIUS,), (-95, 65), words)
    return replace(row, **rest)  # type: ignore[arg-type]


_RAIN = (  # after a substance's name, ppt is parts per thousand or trillion
    r"precip(?!itable)\w*|rain(fall)?|prcp|tpcp|^((daily|monthly|annual|total|mean) )?ppt|pcpn?"
    r"|prec|prcptot|prectot\w*|pr|tp|rr|niederschlag(s(hoe?he|menge|summe))?|pluie|pluvio\w*"
    r"|lluvia|chuva|pioggia|neerslag|nederbord(smangd)?|nedb[oø]r|opad\w*|осадк\w*|sademaara"
    r"|srazky|yagis|curah hujan|csapadek\w*|降水|[日月年]?[总總]?(降水|降?雨)量(の合計)?"
    r"|\w?합?강수량|regn|luong mua|βροχοπτωση|rr24"
)
_FLOW = (
    r"discharge|stream ?flow|(river )?flow|debit|abfluss|durchfluss|caudal|vazao|portata|afvoer"
    r"|vattenforing"
)
_DEPTHS, _SPEEDS = ("mm", "cm", "in"), ("m/s", "km/h", "mph", "knots")
_PRESSURES, _LEVELS = ("hPa", "kPa", "inHg"), ("mm", "cm", "m", "ft", "in")
_ANY = (-inf, inf)
_ICE = ("10^6 km2", "km2")
# The first row whose words are found in a name is taken, so the narrower come first. The bounds
# lie a little beyond the records on Earth, such as −89.2 and 56.7 °C, or 1,825 mm in a day.
# fmt: off
QUANTITIES = (
    _temperature("temperature range", r"dtr|tampli|temp\w* (\w+ )?(range|amplitude|spread)"
                 r"|(range|amplitude) (\w+ ){0,3}temp\w*|(diurnal|daily|t2m|t) range"
                 r"|(amplitude?|oscilacion|escursione) th?ermi\w+|(tages|temperatur)amplitude"
                 r"|\w*日[较較]差|일교차",
                 standard_name="", bounds=(0, 110), difference=True),
    _temperature("highest temperature", r"emxt|txx|(highest|extr\w* max\w*) (\w+ )?temp\w*",
                 aggregation="max"),
    _temperature("lowest temperature", r"emnt|tnn|(lowest|extr\w* min\w*) (\w+ )?temp\w*",
                 aggregation="min"),
    _temperature("maximum temperature", r"max\w* (\w+ )?temp\w*|t(as)? ?max|tx"),
    _temperature("minimum temperature", r"min\w* (\w+ )?temp\w*|t(as)? ?min|tn"),
    _temperature("sea surface temperature", r"sea surface temp\w*|sst|tos",
                 standard_name="sea_surface_temperature"),
    _temperature("mean temperature", r"mean temp\w*|t(as|avg|mean|2m)"),
    _temperature("temperature", r"temp(erature)?"),
    Quantity("index", "", (), _ANY, r"index|indices|standardi[sz]ed"),
    Quantity("degree days", "", (), (0, inf), r"(degree|deg) ?days?|[hcg]dd|htdd|cldd", "sum"),
    Quantity("days", "", ("days",), (0, 1),
             r"(rain|raine?y|wet|dry|frost|ice|snow|summer|hot) ?days|number of days"
             r"|(wet day|frost( day)?) frequency"
             r"|days (with|above|below|over|under)|days of (?!accum)\w+", "sum"),
    Quantity("snow depth", "surface_snow_thickness", _LEVELS, (0, 12_000),
             r"snow ?depth|depth of snow|snow on (the )?gro?u?nd|snwd|schneehohe|snodjup"),
    Quantity("snowfall", "thickness_of_snowfall_amount", _DEPTHS, (0, 3000),
             r"snow ?fall|(total|new|fresh) snow|^snow$|prsn|neuschnee\w*|chutes? de neige"
             r"|降雪量(の?合計)?", "sum", water=True),
    Quantity("evaporation", "lwe_thickness_of_water_evaporation_amount", _DEPTHS, _ANY,
             r"evap|evapo\w+|evspsbl|verdunstung", "sum", water=True),
    Quantity("highest precipitation", "", _DEPTHS, (0, inf),
             rf"(max\w*|highest|extreme) (\w+ ){{0,3}}({_RAIN})|({_RAIN}) max\w*|rx\dday", "max"),
    Quantity("precipitation", "lwe_thickness_of_precipitation_amount", _DEPTHS, (0, 2000),
             _RAIN, "sum", water=True),
    Quantity("sunshine", "duration_of_sunshine", ("h",), (0, 24),
             r"sun(shine)?|sund|tsun|sonnenschein\w*|ensoleillement|zonneschijn\w*|solskenstid"
             r"|sonnenstunden|insolac(ao|ion)|horas de sol|日照(時間|时数)|일조시간", "sum"),
    Quantity("vapour pressure", "water_vapor_partial_pressure_in_air", _PRESSURES, (0, 100),
             r"vapou?r pressure|dampfdruck"),
    Quantity("sea level pressure", "air_pressure_at_mean_sea_level", _PRESSURES, (850, 1100),
             r"sea level (air )?press(ure)?|pressure (\w+ ){1,3}sea level"
             r"|m?slp|psl|pmer|prmsl"),
    Quantity("pressure", "air_pressure", _PRESSURES, (300, 1100),
             r"pressure|pres|luftdruck|pression|presion|luchtdruk|lufttryck"
             r"|давление|気圧"),
    Quantity("specific humidity", "specific_humidity", ("g/kg",), (0, 50),
             r"specific humidity|huss|qv2m"),
    Quantity("humidity", "relative_humidity", ("%",), (0, 110),
             r"humid(ity|ite)|rel ?hum|rhum|rh(2m)?|hurs|\w*feuchte|humedad|umidade|влажность"),
    Quantity("wind gust", "wind_speed_of_gust", _SPEEDS, (0, 120), r"gusts?", "max"),
    Quantity("wind speed", "wind_speed", _SPEEDS, (0, 120),
             r"wind ?speed|^(mean |average )?wind$|wspd|wdsp|awnd|sfc ?wind|ws(\d+m)?"
             r"|windgeschwindigkeit|vitesse du vent|vindhastighet"),
    Quantity("river flow", "water_volume_transport_in_river_channel",
             ("m3/s", "ft3/s", "l/s", "ML/day"), (-inf, 400_000), _FLOW),
    Quantity("sea level", "sea_surface_height_above_reference_ellipsoid", _LEVELS, _ANY,
             r"(?<!above )(?<!above mean )sea ?level|sea surface height|g?msl|ssh|zos"
             r"|meeresspiegel"),
    Quantity("sea ice extent", "sea_ice_extent", _ICE, (0, 50), r"ice extent|^extent$|siextent\w?"),
    Quantity("sea ice area", "sea_ice_area", _ICE, (0, 50), r"ice area|siarea\w?"),
    Quantity("sea ice concentration", "sea_ice_area_fraction", ("%",), (0, 100.5),
             r"ice (concentration|area fraction)|siconc"),
    Quantity("CO₂", "mole_fraction_of_carbon_dioxide_in_air", ("ppm",), (50, 20_000),
             r"x?co2|carbon dioxide"),
    Quantity("CH₄", "mole_fraction_of_methane_in_air", ("ppb",), (100, 20_000), "ch4|methane"),
    Quantity("sunspot number", "", (), (0, inf), r"sunspots?"),
)
# fmt: on
BY_NAME = {quantity.name: quantity for quantity in QUANTITIES}
ANOMALY = re.compile(
    r"anomal|\banom\b|departure|abweichung|\b(deviation|(?<!climate )change|difference)\b"
    r"|\bwarming\b"
)
# With these words, a name speaks of something about a variable, and not of the variable itself.
_ABOUT = re.compile(
    r"\b(dir|direction|(hour|time|date) of|division|period|probability|chance|type|form|ind"
    r"|indicator|flag|code|percent(age| of)|possible|deficit|tendency|cumulative|to date|ytd"
    r"|(?<!sunshine )duration(?! of (bright )?sun)|tropopause|cloud|partial|emissions?|growth"
    r"|precipitable|precip water|total column|(?<=water )(content|path)|efficiency|erosivity"
    r"|(?<=co2 |ch4 )flux)\b"
)
_EXTREME = re.compile(r"\b(max\w*|minimum|highest|lowest|extreme)\b")


def words_of(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    plain = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    return " ".join(re.findall(r"[^\W_]+", plain.lower()))


@lru_cache(maxsize=4096)
def named(text: str) -> tuple[Quantity, ...]:
    """The rows that a name or a description speaks of, the narrowest first."""
    forms = {words_of(text), _outside_brackets(text)}
    return tuple(q for q in QUANTITIES if any(re.search(rf"\b(?:{q.words})\b", f) for f in forms))


def _outside_brackets(text: str) -> str:
    return words_of(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", text))


def identify(text: str, unit: str) -> Quantity | None:
    """The row, other than a temperature, that a text names and that can have this unit."""
    words = _outside_brackets(text)
    if _ABOUT.search(words):
        return None
    for row in named(text):
        if row.temperature or (row.total and row.name != "days" and _EXTREME.search(words)):
            continue
        if not unit or row.conversion(unit):
            return row
    return None


def asked_for(text: str) -> tuple[list[Quantity], bool]:
    """The rows that a user's word may mean, the likeliest first, and whether as anomalies.

    `rain` is precipitation, and `sea ice` its extent, area or concentration.
    """
    words, anomaly = re.subn(r" ?\banomal(y|ies)$", "", words_of(text))
    words = words or "temperature" * anomaly
    rows = [q for q in QUANTITIES if words_of(q.name) == words]
    rows += [q for q in QUANTITIES if re.fullmatch(q.words, words)]
    if not rows or words == "pressure":
        rows += [q for q in QUANTITIES if f" {words} " in f" {q.name} " and "vapour" not in q.name]
    return rows, bool(anomaly)


@lru_cache(maxsize=1024)
def quantity_of(variable: str, unit: str) -> Quantity:
    """The row for a record's variable and unit. Any other variable is a level that is averaged."""
    name = variable.removesuffix(" anomaly")
    found = BY_NAME.get(name.partition(" (")[0])  # the column may follow in brackets
    if spelled(unit) in (CELSIUS, "°F", "K") and not (found and found.temperature):
        found = next((q for q in named(name) if q.temperature), BY_NAME["temperature"])
    elif not found or (spelled(unit) and not found.temperature and not found.conversion(unit)):
        found = identify(name, unit) or Quantity(name)
    if re.search(r"anomal|departure", variable.lower()):
        return replace(found, difference=True, bounds=(-95, 65) if found.temperature else _ANY)
    return found


def label(variable: str, unit: str) -> str:
    """An axis label, such as `Precipitation (mm)`. A name such as `pH` keeps its case."""
    first = variable.partition(" ")[0]
    title = variable[0].upper() + variable[1:] if first.islower() and first.isascii() else variable
    if not unit or unit in UNITLESS or f"({unit})" in title:
        return title
    if unit == "days" and "days" in title.lower():
        return title
    title = re.sub(r" \((.*)\)( anomaly)?$", r"\2, \1", title)  # one pair of brackets is enough
    return f"{title} ({typeset(unit)})"
