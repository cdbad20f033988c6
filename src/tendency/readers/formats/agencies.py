"""What each agency's tables need beyond the general reader. The first that matches is used."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from tendency.readers.names import Role
from tendency.readers.units import HUNDREDTHS, TENTHS, C, F, K, Unit

_WORDED_FLAG = (
    r"{} (flag|qc|quality|status)|(qc |quality )?flag|qc|quality|status",
    r"^(bad|fail(?:ed)?|suspect|invalid|rejected|erroneous|error|missing)$",
)


@dataclass(frozen=True)
class Agency:
    """Patterns are regular expressions, and ignore letter case.

    name:      The format, as the user is told it.
    signature: Found in the file's head, in which `,;|"_`, tabs and runs of spaces are one space.
    header:    Names for the first columns, in place of the file's. The others keep their number.
    columns:   Roles by folded name (`mo tt` for MO_TT), where the general names do not serve.
    values:    The role of values without a name, such as those of a table with a year a row.
    unit:      Of the temperatures. Without it, the file must state it or the values must show it.
    codes:     The missing codes. With them, no other usual code is taken for one.
    flag:      The column of a value's quality flag, where `{}` is the value's name and otherwise
               the next such column counts; and a pattern whose group is a flag that fails.
    legend:    A line of the preamble with a column's name, a word about it, and its unit.
    marks:     Characters after a number that leave it valid.
    skip:      Text to leave out.
    about:     Patterns with any of the groups `station`, `name`, `latitude` and `longitude`.
    note:      What every user of this format should know; with `skip`, only if that is found.
    several_units: Whether files come in more than one unit without saying which.
    """

    name: str
    signature: str
    header: tuple[str, ...] = ()
    columns: Mapping[str, Role] = field(default_factory=dict)
    values: Role = "value"
    unit: Unit | None = None
    codes: tuple[float, ...] = ()
    flag: tuple[str, str] = _WORDED_FLAG
    legend: str = ""
    marks: str = ""
    skip: str = ""
    about: tuple[str, ...] = ()
    note: str = ""
    several_units: bool = False


def _header_with(*words: str) -> str:
    return "^" + "".join(rf"(?=.*\b{word}\b)" for word in words)


_N = r" -?\d*\.\d+"  # a space and a decimal number
_ANOMALY: dict[str, Role] = {"anomaly": "anomaly"}
_NOAA: dict[str, Role] = {
    "mntm": "mean",
    "mmxt": "max",
    "mmnt": "min",
    "tobs|emxt|emnt|mxpn|mnpn|adpt|awbt|taxn": "extra",
    "time of observation|obs time": "aside",
}
_NOAA_FLAG = (
    "({} )?attributes|quality flag",
    # A day has `measurement,quality,source[,hour]`; a month has the days missing before them.
    r"^[^,]*,([A-Z]),[^,]*(?:,\d{3,4}|,)?$|^[^,]*,[^,]*,([A-Z]),\w$|^([A-Z])$",
)
_GHCN_ID = r"(?:ghcnd:)?[a-z]{2}[a-z0-9]\w{3}\d\w{4}"
_BERKELEY = (r"Berkeley ID#: *(?P<station>\d+)", r"(?:Primary |%% +)Name: *(?P<name>.+)")
_EXTREMES = "From 1878 it has daily maxima or minima, and only the file's name says which."
_GISTEMP: dict[str, Role] = {
    "glob|no smoothing": "anomaly",
    r"[ns]hem|(equ|\d+[ns])( (equ|\d+[ns]))?|j d|d n|djf|mam|jja|son|lowess": "extra",
}

AGENCIES = (
    Agency(
        "GHCN-Daily, by station",
        rf"^{_GHCN_ID} [-\d/.]{{8,10}} [a-z][a-z\d]{{3}} -?\d+\b",
        header=("ID", "DATE", "ELEMENT", "DATA_VALUE", "M_FLAG", "Q_FLAG", "S_FLAG", "OBS_TIME"),
        columns=_NOAA,
        unit=TENTHS,
        codes=(-9999,),
        flag=("q flag", r"(\w)"),
    ),
    Agency(
        "NOAA Global Summary of the Day",
        _header_with("temp", "frshtt"),
        columns={"max": "max", "min": "min"},
        unit=F,
        codes=(9999.9,),
    ),
    Agency(
        "NOAA daily, monthly or yearly summaries",
        _header_with("date") + rf"(.*attributes|(.*\n){{1,4}}(.* )?{_GHCN_ID}\b)",
        columns=_NOAA,
        codes=(-9999, 9999, -999.9, 999.9),
        flag=_NOAA_FLAG,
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
        _header_with("souid", "date", "q"),
        unit=TENTHS,
        codes=(-9999,),
        flag=("q {}", "^([19])"),
        about=(r"station (?P<name>.+?) *\(STAID: *(?P<station>\d+)",),
    ),
    Agency(
        "DWD",
        _header_with("stations id", "mess datum"),
        columns={
            "tmk|[mj][oa] tt|tt tu|tt 10|tt ter|lufttemperatur": "mean",
            "txk|[mj][oa] tx|lufttemperatur maximum": "max",
            "tnk|[mj][oa] tn|lufttemperatur minimum": "min",
            "tgk|(ja )?mx t[xn]|lufttemp .*": "extra",
            "qualitaets niveau": "flag",
            "mess datum ende": "aside",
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
        legend=r'^"?(\w[^;,\t"\n]*)[;,\t"]+(\w+).*[;,\t"](\w[^;,\t"\n]*)[;,\t"]*$',
        note="Values of quality G (approved) and Y (aggregated or suspect) are both kept.",
    ),
    Agency(
        "MeteoSwiss open data",
        _header_with("(station abbr|station/location)", "(reference timestamp|date)"),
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
        r"date/time.* year month .*temp|date/heure année mois|climate identifier",
        note="Values flagged as estimated or incomplete are kept.",
    ),
    Agency("Bureau of Meteorology", r"\bidcjac00(02|10)\b", values="max", unit=C),
    Agency("Bureau of Meteorology", r"\bidcjac00(04|11)\b", values="min", unit=C),
    Agency("Bureau of Meteorology", r"\bidcjac00(01|09)\b", unit=Unit(label="mm")),
    Agency(
        "Met Office station",
        r"^yyyy mm tmax tmin af rain",
        unit=C,
        marks="*#$",
        about=(r"\A\s*(?P<name>.+)",),
        note="Estimated (*) and provisional values are kept.",
    ),
    Agency("HadCET", r"central england temp|^date value\n1772-01-01 ", values="mean", unit=C),
    Agency("HadCET", r"^1772 \d( -?\d+){12}$", values="mean", unit=TENTHS, codes=(-999,)),
    Agency("HadCET", r"\Adate value\n1878-01-01 ", values="extra", unit=C, note=_EXTREMES),
    Agency(
        "HadCET",
        r"\A1878 1( -?\d+){12}$",
        values="extra",
        unit=TENTHS,
        codes=(-999,),
        note=_EXTREMES,
    ),
    Agency("GISS station", _header_with("year", "jan", "(d.j.f|met ?ann)"), values="mean", unit=C),
    Agency(
        "GISTEMP",
        r"\.01 (degrees )?c[\s\S]*^year (jan .* j-d|glob nhem)",
        columns=_GISTEMP,
        values="anomaly",
        unit=HUNDREDTHS,
    ),
    Agency(
        "GISTEMP",
        _header_with("year", "(j.d|nhem|no smoothing)"),
        columns=_GISTEMP,
        values="anomaly",
        unit=C,
    ),
    Agency(
        "HadCRUT, CRUTEM or HadSST",
        r"^time anomaly \(deg c\) lower confidence|^year (month )?anomaly total uncertainty",
        columns=_ANOMALY,
        unit=C,
    ),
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
    head = re.sub(r'[ \t,;|"_]+', " ", text[:16_000].lower())
    head = re.sub(r" ?\n[ \n]*", "\n", head).strip()
    # A title above a file without a header is passed over, so that \A is its first row.
    title = re.match(r"(?:(?!\d{4}\b|.*\b(?:year|date|time)).*\n){0,5}(?=\d{4})", head)
    heads = dict.fromkeys([head, head[title.end() if title else 0 :]])
    matching = (a for h in heads for a in AGENCIES if re.search(a.signature, h, re.MULTILINE))
    return next(matching, GENERAL)
