"""What each agency's tables need beyond the general reader. The first that matches is used."""

from __future__ import annotations

import re
from dataclasses import replace

from tendency.readers.formats import noaa
from tendency.readers.formats.agency import Agency as Agency
from tendency.readers.names import Role
from tendency.readers.units import HUNDREDTHS, TENTHS, C, F, K


def _header_with(*words: str) -> str:
    return "^" + "".join(rf"(?=.*\b{word}\b)" for word in words)


def _bounds_follow(head: str) -> bool:
    """Whether each row's first value is followed by pairs of a lower and an upper bound."""
    rows = re.findall(r"(?m)^\S+((?: -?\d\.\d{3}){11})$", head)
    numbers = ([float(cell) for cell in row.split()] for row in rows)
    return all(max(row[1::2]) <= row[0] <= min(row[2::2]) for row in numbers)


def _global_temp(monthly: bool, values: str, file: str = "") -> Agency:
    return Agency(
        "NOAAGlobalTemp",
        r"\A\d{4}" + r" \d\d?" * monthly + values,
        file=file,
        header=("year", *["month"] * monthly, "anomaly"),
        columns=_ANOMALY,
        unit=K,
        codes=(-999,),
    )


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
_GSOD = Agency(
    "NOAA Global Summary of the Day",
    _header_with("temp", "frshtt"),
    columns={"max": "max", "min": "min", "dewp": "extra", "frshtt|wban": "aside"},
    legends={
        "prcp": "precipitation (in); missing: 99.99",
        "sndp": "snow depth (in); missing: 999.9",
        "slp": "sea level pressure (hPa)",
        "stp": "pressure (hPa); missing: 999.9",
        "visib": "visibility in miles; missing: 999.9",
        "wdsp": "wind speed (knots); missing: 999.9",
        "mxspd": "maximum wind speed (knots); missing: 999.9",
        "gust": "wind gust (knots); missing: 999.9",
    },
    unit=F,
    codes=(9999.9,),
    flag=("{} attributes", "(?!)"),
    partial="([ABCEHI])$",  # D, F and G cover 24 hours
)
_COUNTED = ("TEMP", "DEWP", "SLP", "STP", "VISIB", "WDSP")
_SUNSPOTS = Agency(
    "SILSO sunspot number",
    r"\A(\d{4}) \d\d \1\.\d{3} -?\d+\.\d -?\d+\.\d -?\d+( [01*])?$",
    header=("year", "month", "decimal year", "sunspots", "sd", "count"),
    columns={r"column \d": "aside"},
    legends={"sunspots": "sunspot number (count)"},
    codes=(-1,),
    skip=r"(?m)(?<=\d) +\* *$",
    note="Provisional values are kept.",
)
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
        legends=noaa.legends(TENTHS),
        unit=TENTHS,
        codes=(-9999,),
        flag=("q flag", r"(\w)"),
    ),
    replace(
        _GSOD,
        signature=r"^stn--- wban yearmoda temp|\A\d{6} \d{5} \d{8}( -?\d+\.\d \d+){6} ",
        header=(
            *("STATION", "DATE", *(f"{name}{end}" for name in _COUNTED for end in ("", "_COUNT"))),
            *("MXSPD", "GUST", "MAX", "MIN", "PRCP", "PRCP_ATTRIBUTES", "SNDP", "FRSHTT"),
        ),
        rewrite=(
            (r"(?m)^STN---.*|\*|,(?= *$)", ""),
            (r"(?m)^(\d{6})[ ,]+(\d{5})", r"\1\2"),
            (r"(\d\.\d\d)([A-I]?)\b", r"\1 Q\2"),
            (",", " "),
        ),
    ),
    _GSOD,
    Agency(
        "NOAA daily, monthly or yearly summaries",
        _header_with("date") + rf"(.*attributes|(.*\n){{1,4}}(.* )?{_GHCN_ID}\b)",
        columns=_NOAA,
        codes=(-9999, 9999, -999.9, 999.9),
        flag=_NOAA_FLAG,
        partial=r"^([1-9]),(?:[^,]*,[^,]*,)?\w$",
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
            "[mj][oa] sd s": "other",
        },
        legends={
            "rsk?|r1|[mj][oa] rr|niederschlagshoehe": "precipitation (mm)",
            "(ja )?mx rs": "highest precipitation (mm)",
            "sdk|[mj][oa] sd s|sonnenscheindauer": "sunshine (h)",
            "shk? tag|schneehoehe": "snow depth (cm)",
            "pm|luftdruck stationshoehe": "pressure (hPa)",
            "vpm|dampfdruck": "vapour pressure (hPa)",
            "upm|rf tu|rel feuchte": "humidity (%)",
            "fm|windgeschwindigkeit": "wind speed (m/s)",
            "fx|(ja )?mx fx|windspitze maximum": "wind gust (m/s)",
            "(ja )?mx tx": "highest temperature",
            "(ja )?mx tn": "lowest temperature",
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
            r"t(re|hs|de|so)(?!\d\d[nx])\w{5}": "extra",
        },
        legends={
            "r(re|hs)150[dmyhz]0": "precipitation (mm)",
            "s(re|hs)000[dmyhz]0": "sunshine (min)",
            "p(re|hs)sta[dmyhs]0": "pressure (hPa)",
            "f(kl|hs)010[dmyhz]0": "wind speed (m/s)",
            r"t(nd|hs)\d\d[nx][my]0": "days",
        },
        unit=C,
    ),
    Agency("MeteoSwiss homogenised series", r"meteoswiss\n[\s\S]*homogeni", unit=C),
    Agency(
        "Environment and Climate Change Canada",
        r"date/time.* year month .*temp|date/heure année mois|climate identifier",
        partial=r"^([\^ICL])$",
        note="Estimated values are kept, and so are means that are flagged as incomplete.",
    ),
    Agency(
        "Météo-France",
        _header_with("num poste", "aaaamm(jj(hh)?)?"),
        columns={
            "aaaammjjhh": "date",
            "tm|t": "mean",
            "tntxm|tmm|tnsol|tn50|t[xn]ab|td": "extra",
            "q.+": "flag",
            "alti|nb(?!j).*|h(tn|tx|xy|xi).*": "aside",
        },
        legends={
            "rr1?": "precipitation (mm)",
            "inst": "sunshine (min)",
            "ffm?": "wind speed (m/s)",
            "fxi": "wind gust (m/s)",
        },
        unit=C,
        flag=("q{}", "^(2)"),
        days="nb{}",
    ),
    Agency(
        "KNMI",
        r"^(# ?)?stn yyyymmdd",
        columns={
            "hh?": "hour",
            "t|tg": "mean",
            "t10n?|td": "extra",
            "(fh[xn]|fxx|t[nx]|t10n|rhx|p[xn]|vv[nx]|u[xn])h": "aside",
            "dd|[rsmoy]": "other",
        },
        legends={
            "rh|rd": "precipitation (0.1 mm); -1 for <0.05 mm",
            "rhx": "highest precipitation (0.1 mm); -1 for <0.05 mm",
            "sq": "sunshine (0.1 h); -1 for <0.05 h",
            "q": "global radiation (J/cm2)",
            "p|pg": "sea level pressure (0.1 hPa)",
            "u|ug": "humidity (%)",
            "fg|fh": "wind speed (0.1 m/s)",
            "ff": "wind of the last ten minutes (0.1 m/s)",
            "sx": "snow cover code",
        },
        unit=TENTHS,
    ),
    Agency("Bureau of Meteorology", r"\bidcjac00(02|10)\b", values="max", unit=C),
    Agency("Bureau of Meteorology", r"\bidcjac00(04|11)\b", values="min", unit=C),
    Agency(
        "Bureau of Meteorology",
        r"\bidcjac00(01|09)\b",
        legends={"": "precipitation (mm)"},
        columns={"period over .*": "aside"},
    ),
    Agency(
        "Met Office station",
        r"^yyyy mm tmax tmin af rain",
        legends={"af": "air frost days (days)"},
        unit=C,
        marks="*#$",
        about=(r"\A\s*(?P<name>.+)",),
        note="Estimated (*) and provisional values are kept.",
    ),
    Agency("HadCET", "central england temp", values="mean", unit=C),
    Agency("HadCET", r"\Adate value$", file="^(mean|max|min)temp_daily", values="mean", unit=C),
    Agency(
        "HadCET",
        r"\A\d{4} 1( -?\d+){12}$",
        file="^cet(dl|maxdly|mindly)",
        values="mean",
        unit=TENTHS,
        codes=(-999,),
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
        r"\A\d{4}(/\d\d)?( -?\d\.\d{3}){11}$",
        confirm=_bounds_follow,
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
    _global_temp(True, rf"{_N}(( -?\d+\.\d{{6}}){{7}}|( -999\.?0*)+)$"),
    _global_temp(False, r" -?\d\.\d{6}( -?\d+\.\d{6}){4}$"),
    # The early versions have no variances, so their last line or their name must tell.
    *(
        _global_temp(monthly, rf" -?\d\.\d{{4}}\n{end}", file)
        for monthly in (True, False)
        for end, file in ((r"[\s\S]* -999\.0000\Z", ""), ("", r"^(monthly|annual)\.(land|ocean)"))
    ),
    Agency(
        "UAH satellite temperatures",
        r"^year mo globe land ocean nh",
        header=(
            *("year", "month", "Globe", "Land", "Ocean"),
            *(
                f"{zone}{surface}"
                for zone in ("NH", "SH", "Trpcs", "NoExt", "SoExt", "NoPol", "SoPol")
                for surface in ("", " Land", " Ocean")
            ),
            *("USA48", "USA49", "AUST"),
        ),
        columns={"globe": "anomaly", "(?!year|month).*": "extra"},
        values="anomaly",
        unit=C,
    ),
    Agency(
        "PSMSL",
        r"\A\d{4}(\.\d{4})? (-?\d{1,5}) (\d\d?|[ny]) [01]{3}\n.* [01]{3}$",
        header=("year", "sea level", "days of gaps", "flag"),
        legends={"sea level": "sea level (mm)"},
        codes=(-99999,),
        note="Values that are flagged for attention are kept: see the station's documentation.",
    ),
    _SUNSPOTS,
    replace(
        _SUNSPOTS,
        signature=r"\A(\d{4}) \d\d? \d\d? \1\.\d{3} -?\d+ -?\d+\.\d -?\d+( [01*])?$",
        header=("year", "month", "day", *_SUNSPOTS.header[2:]),
    ),
    replace(
        _SUNSPOTS,
        signature=r"\A\d{4}\.5 \d+\.\d -1\.0 -1( 1)?$",
        header=("year", *_SUNSPOTS.header[3:]),
    ),
    Agency(
        "USGS water data",
        r"^agency cd site no datetime",
        columns={"site no": "station", "agency cd|tz cd": "aside", r".* \d{5} cd": "flag"},
        skip=r"(?<=\t)[A-Za-z]{3}(?=\t)",
        about=(r"USGS (?P<station>\d{8,}) (?P<name>.+)",),
        note="Words in place of a value, such as Ice, are missing values.",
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


def recognise(text: str, file: str = "") -> Agency:
    named = [agency for agency in AGENCIES if re.search(agency.file, file.lower())]
    return next((a for head in _heads(text) for a in named if _fits(a, head)), GENERAL)


def fits(agency: Agency, text: str) -> bool:
    """Whether a text has this agency's layout, whatever the file is called."""
    return any(_fits(agency, head) for head in _heads(text))


def _fits(agency: Agency, head: str) -> bool:
    return bool(re.search(agency.signature, head, re.MULTILINE)) and agency.confirm(head)


def _heads(text: str) -> list[str]:
    last = text[max(16_000, len(text) - 200) :].rstrip().rpartition("\n")[2]
    head = re.sub(r'[ \t,;|"_]+', " ", f"{text[:16_000]}\n{last}".lower())
    head = re.sub(r" ?\n[ \n]*", "\n", head).strip()
    # A title above a file without a header is passed over, so that \A is its first row.
    title = re.match(r"(?:(?!\d{4}\b|.*\b(?:year|date|time)).*\n){0,5}(?=\d{4})", head)
    return list(dict.fromkeys([head, head[title.end() if title else 0 :]]))
