"""What each agency's tables need beyond the general reader. The first that matches is used."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from tendency.records.reading.names import Role
from tendency.records.reading.units import HUNDREDTHS, TENTHS, C, K, Unit


@dataclass(frozen=True)
class Agency:
    """Patterns are regular expressions, and ignore letter case.

    name:      The format, as the user is told it.
    signature: Found in the file's head, in which `,;|"`, tabs and runs of spaces are one space.
    header:    Names for the first columns, in place of the file's. The others keep their number.
    columns:   Roles by folded name (`mo tt` for MO_TT), where the general names do not serve.
    values:    The role of values without a name, such as those of a table with a year a row.
    unit:      Of the temperatures. Without it, the file must state it or the values must show it.
    codes:     Missing codes that could be taken for measurements.
    flag:      The first such column after a value holds its quality flag (`{}` is the value's
               name), and the group of the second pattern is a flag that fails.
    marks:     Characters after a number that leave it valid.
    skip:      Text to leave out.
    about:     Patterns with any of the groups `station`, `name`, `latitude` and `longitude`.
    note:      What every user of this format should know.
    several_units: Whether files come in more than one unit without saying which.
    """

    name: str
    signature: str
    header: tuple[str, ...] = ()
    columns: Mapping[str, Role] = field(default_factory=dict)
    values: Role = "value"
    unit: Unit | None = None
    codes: tuple[float, ...] = ()
    flag: tuple[str, str] | None = None
    marks: str = ""
    skip: str = ""
    about: tuple[str, ...] = ()
    note: str = ""
    several_units: bool = False


_N = r" -?\d*\.\d+"  # a space and a decimal number
_ANOMALY: dict[str, Role] = {"anomaly": "anomaly"}
_NOAA: dict[str, Role] = {
    "mntm": "mean",
    "mmxt": "max",
    "mmnt": "min",
    "tobs|emxt|emnt|mxpn|mnpn|adpt|awbt|taxn": "extra",
    "time of observation|obs time": "aside",
}
_NOAA_HEADER = r"^(?=.*\bstation\b)(?=.*\bdate\b)"
_GHCN_ID = r"(?:ghcnd:)?[a-z]{2}[a-z0-9]\w{3}\d\w{4}"
_BERKELEY = (r"Berkeley ID#: *(?P<station>\d+)", r"(?:Primary |%% +)Name: *(?P<name>.+)")
_GISTEMP: dict[str, Role] = {
    "glob|no smoothing": "anomaly",
    r"[ns]hem|(equ|\d+[ns])( (equ|\d+[ns]))?|j d|d n|djf|mam|jja|son|lowess": "extra",
}
_BOM = (r"IDCJAC\d+\W+(?P<station>\d+)",)

AGENCIES = (
    Agency(
        "GHCN-Daily, by station",
        rf"^{_GHCN_ID} [-\d/.]{{8,10}} [a-z][a-z\d]{{3}} -?\d+\b",
        header=("ID", "DATE", "ELEMENT", "DATA_VALUE", "M_FLAG", "Q_FLAG", "S_FLAG", "OBS_TIME"),
        columns=_NOAA,
        unit=TENTHS,
        flag=("q flag", r"(\w)"),
    ),
    Agency(
        "NOAA Global Summary of the Month or Year",
        _NOAA_HEADER
        + rf"(.*\b(emxt|emnt|dx32|dp01)\b|.*\n.*{_GHCN_ID} (.* )?\d{{4}}(-\d\d)? (?!.*\d-\d\d-))",
        columns=_NOAA,
        flag=("{} attributes", r"^[^,]*,[^,]*,([A-Z]),"),
        several_units=True,
    ),
    Agency(
        "NOAA daily summaries (GHCN-Daily or Climate Data Online)",
        _NOAA_HEADER + rf"(.*attributes|.*\n(-[- ]*\n)?(.* )?{_GHCN_ID}\b)",
        columns=_NOAA,
        flag=("{} attributes|quality flag", r"^(?:[^,]*,)?([A-Z])(?:,[^,]*){1,2}$|^([A-Z])$"),
        several_units=True,
    ),
    Agency(
        "Berkeley Earth station",
        r"raw data qc continuity adjusted data",
        header=(
            *("year", "month", "raw", "raw anomaly", "QC failed", "breaks"),
            *("adjusted", "adjusted anomaly", "regional", "regional anomaly"),
        ),
        columns={"raw": "mean", "(raw|adjusted|regional).*": "extra", "breaks": "aside"},
        unit=C,
        flag=("qc failed", "^(1)"),
        about=_BERKELEY,
        note="It has raw and adjusted values. The raw ones are the default, and --column adjusted "
        "gives the homogenised ones, whose trend can differ much.",
    ),
    Agency(
        "Berkeley Earth monthly average",
        r"^% ?year month anomaly unc",
        header=("year", "month", "anomaly", "uncertainty"),
        columns=_ANOMALY,
        unit=C,
        about=_BERKELEY,
        skip=r"(?s)(?<=[\dN]\n)\s*(?:%[^\n]*\n\s*)*?%[^\n]*Inferred from Water.*",
        note="Where it has two tables, the first is read: air temperatures over sea ice.",
    ),
    Agency(
        "Berkeley Earth annual average",
        r"^% ?year annual anomaly",
        header=("year", "anomaly", "uncertainty"),
        columns=_ANOMALY,
        unit=C,
    ),
    Agency(
        "ECA&D",
        r"^(staid )?souid date \w+ q_",
        unit=TENTHS,
        flag=("q {}", "^([19])"),
        about=(r"station (?P<name>.+?) *\(STAID: *(?P<station>\d+)",),
    ),
    Agency(
        "DWD",
        r"^stations_id mess_datum",
        columns={
            "tmk|[mj][oa] tt|tt tu|tt 10|tt ter|lufttemperatur": "mean",
            "txk|[mj][oa] tx|lufttemperatur maximum": "max",
            "tnk|[mj][oa] tn|lufttemperatur minimum": "min",
            "tgk|(ja )?mx t[xn]|lufttemp .*": "extra",
            "qualitaets niveau": "flag",
        },
        unit=C,
        codes=(-999,),
    ),
    Agency(
        "SMHI",
        r"^stationsnamn (klimat|stations)nummer",
        columns={"representativt? .*": "date", "(fr.{1,2}n|till) datum.*|tidsutsnitt|": "aside"},
        about=(
            r"Stationsnamn.*\s+\"?(?P<name>[^;,\t\"|]+)\W+(?P<station>\d+)",
            r"Longitud.*\s+.*[;,\t|\"](?P<latitude>\d+[.,]\d+)\W+(?P<longitude>\d+[.,]\d+)",
        ),
        flag=("kvalitet", "^(R)"),
        note="Values of quality G (approved) and Y (aggregated or suspect) are both kept.",
    ),
    Agency(
        "MeteoSwiss open data",
        r"^station_abbr reference_timestamp|^station/location date",
        columns={
            "station location": "station",
            "t(re|hs)200[dmyhs]0|ths200[dmy]0": "mean",
            "t(re|hs)2(00d|dy[my])x": "max",
            "t(re|hs)2(00d|dy[my])n": "min",
            r"t(re|hs|de|so)\w{5}": "extra",
        },
        unit=C,
    ),
    Agency("MeteoSwiss homogenised series", r"meteoswiss\n[\s\S]*homogeni", unit=C),
    Agency(
        "Environment and Climate Change Canada",
        r"date/time.* year month .*temp",
        note="Values flagged as estimated or incomplete are kept.",
    ),
    Agency("Bureau of Meteorology", r"^idcjac00(02|10) ", values="max", unit=C, about=_BOM),
    Agency("Bureau of Meteorology", r"^idcjac00(04|11) ", values="min", unit=C, about=_BOM),
    Agency(
        "Met Office station",
        r"^yyyy mm tmax tmin af rain",
        unit=C,
        marks="*#$",
        about=(r"\A\s*(?P<name>.+)",),
        note="Estimated (*) and provisional values are kept.",
    ),
    Agency(
        "HadCET", r"central england temperature|^date value\n1772-01-01 ", values="mean", unit=C
    ),
    Agency(
        "HadCET daily",
        r"\A(1772|1878) 1( -?\d+){12}\n\d+ 2 ",
        values="mean",
        unit=TENTHS,
        codes=(-999,),
        note="The file does not say whether it holds means, maxima or minima.",
    ),
    Agency("GISS station", r"^year jan .* metann", values="mean", unit=C, codes=(999.9,)),
    Agency(
        "GISTEMP",
        r"\.01 (degrees )?c[\s\S]*^year (jan .* j-d|glob nhem)",
        columns=_GISTEMP,
        values="anomaly",
        unit=HUNDREDTHS,
    ),
    Agency(
        "GISTEMP",
        r"^year (jan .* j-d d-n|glob nhem|no_smoothing lowess)",
        columns=_GISTEMP,
        values="anomaly",
        unit=C,
    ),
    Agency("HadCRUT", r"^time anomaly \(deg c\) lower confidence"),
    Agency(
        "HadCRUT text",
        r"\A(18[5-9]0|\d{4}/\d\d)( -?\d\.\d{3}){11}$",
        header=("date", "anomaly"),
        columns=_ANOMALY,
        unit=C,
    ),
    Agency(
        "Climatic Research Unit averages",
        r"\A(\d{4})( -?\d\.\d{3}){13}\n\1( \d+){12}$",
        values="anomaly",
        unit=C,
        codes=(-9.999,),
        skip=r"(?m)^ *\d{4}(?:[ \t]+\d{1,3}){12} *$",
        note="The lines of per cent coverage are left out.",
    ),
    Agency(
        "NOAAGlobalTemp",
        rf"\A\d{{4}} \d\d?{_N}(( -?\d+\.\d{{6}}){{7}}|( -999\.?0*)+)$|\A18[58]0 1 -?\d\.\d{{4}}$",
        header=("year", "month", "anomaly"),
        columns=_ANOMALY,
        unit=K,
        codes=(-999,),
    ),
    Agency(
        "NOAAGlobalTemp",
        r"\A\d{4}( -?\d+\.\d{6}){5}$|\A18[58]0 -?0\.\d{4}\n18[58]1 ",
        header=("year", "anomaly"),
        columns=_ANOMALY,
        unit=K,
        codes=(-999,),
    ),
    Agency(
        "NOAA Climate at a Glance",
        r"^(# )?(units|missing|base period): .*\n(date|year) (value|anomaly|departure)",
        about=(r"\A\W*(?:Title: *)?(?P<name>[^\n\"]*[^\s,;\"])",),
    ),
    Agency("NOAA PSL index", rf"\A\d{{4}} \d{{4}}\n\d{{4}}({_N}){{12}}$"),
    Agency("KNMI Climate Explorer", r"^#.*climexp|^# \w+ \[[^\]\n]+\]"),
)
GENERAL = Agency("a table", "")


def recognise(text: str) -> Agency:
    head = re.sub(r'[ \t,;|"]+', " ", text[:16_000].lower())
    head = re.sub(r" ?\n[ \n]*", "\n", head).strip()
    return next((a for a in AGENCIES if re.search(a.signature, head, re.MULTILINE)), GENERAL)
