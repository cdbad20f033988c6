"""What a column's name says that it holds."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal

from tendency.readers.text import fold
from tendency.readers.units import temperature_unit
from tendency.records.units import scaled
from tendency.records.variables import ANOMALY as ANOMALY

Role = Literal[
    "date", "year", "month", "day", "doy", "hour",
    "station", "name", "latitude", "longitude", "element", "unit", "flag", "aside",
    "mean", "max", "min", "anomaly", "extra", "value", "other",
]  # fmt: skip
TIME_ROLES = ("date", "year", "month", "day", "doy", "hour")
# `extra` is a temperature that is read only on request, such as a dew point or a monthly extreme.
TEMPERATURES = ("mean", "max", "min", "anomaly", "extra")
# `value` has a name that says nothing, and `other` is some other quantity.
QUANTITIES = (*TEMPERATURES, "value", "other")

_WHOLE_NAMES: dict[Role, str] = {
    "year": "(local |calendar )?year|years|yr|yyyy|yy|jahr|annee|an|ano|anno|jaar|ar|rok|год|年"
    "|(decimal|dec|frac|fractional) ?(year|date)|year (decimal|frac|fraction|ce|ad)",
    "month": "(local )?month|mon|mo|mm|mn|mth|monat|mois|mes|mese|maand|manad|месяц|月",
    "day": "(local )?day|dd|dy|da|tag|jour|dia|giorno|dag|день|日",
    "doy": "doy|day of (the )?year|yday|jday|julian day",
    "hour": "hour|hr|hh|hhmm|time of day|stunde|uhrzeit|heure|hora|tid",
    "date": r"(\w+ )?(date|datum|dates|timestamp)( \w+){0,2}|(valid )?time( utc| lst)?"
    "|datetime|dt|ds|fecha|zeit|period|yyyymm(dd)?|aaaamm(jj)?|year ?month|дата|日期",
    "station": "(station|stations|site|climate|wmo) ?(id|code|number|no|nr|abbr|identifier)|station"
    "|stn|staid|site|id|num poste|estacion|bureau of meteorology station number"
    "|climate identifier|id climatologique",
    "name": "(station|site) ?name|name|stationsname|city|location|place|region|country|entity"
    "|nom usuel|nom de la station",
    "latitude": "lat|latitude",
    "longitude": "lon|long|lng|longitude",
    "element": "element|datatype|variable|parameter",
    "unit": "units?",
    "aside": r"elev|elevation|alt|altitude|height|index|unnamed \d+|eor|souid|product code|source"
    "|notes?|comments?|remarks?|minute|week|weekday|season|row|rank",
    "other": "q",  # as often river flow or radiation as a quality flag
    "value": "|values?|data value|data|val|y|obs|mean|average|avg|wert|valeur|valor|annual",
}
_FLAG = re.compile(
    r"\b(flags?|attributes|quality|qc|q|qn|kvalitet|status|(qc|[mqs])flag|indicateur)\b"
)
_ASIDE = re.compile(
    r"uncertaint|\b(unc|error|err|lower|upper|confidence|sd|std|stdev|sigma|variance|count"
    r"|coverage|days of|number of)\b"
)
_TEMPERATURE = re.compile(
    r"temperatur|температур|气温|気温|\b((air|mean|avg|max|min|land|ocean)?temps?(avg|mean|max|min|[cfk])?"
    r"|t ?(avg|ave|mean|med|moy|max|min|air|2m)|tas(max|min)?|sst|t[gxnm]|(max|min|mean|avg) ?t"
    r"|nin[oa]\d*)\b"
)
_EXTRA = re.compile(
    r"dew|\b(soil|ground|grass|wet|apparent|feels|extr|extreme|record|highest|lowest|range|normal"
    r"|smooth|smoothed|trend|running|moving|climatology)\b"
)
_NOT_TEMPERATURE = re.compile(
    r"degree ?days?|\b([hcg]dd|dj[cr])\b|\b(heat|cool) deg|days (above|below|over|under|with)"
)
_EXTREME = r"{0}im|(\b|temp[a-z]*|\bt|tas|mean|avg)(?<!\d ){0}(t|temp[a-z]*|[cfk]|\d+)?\b"
_MAX = re.compile(_EXTREME.format("max") + r"|\b(tx|high)\b|макс|maksim|\bmaks\b|hochst|最高|최고")
_MIN = re.compile(_EXTREME.format("min") + r"|\b(tn|low)\b|мин|tiefst|最低|최저")


def bracketed(name: str) -> str:
    """What a name such as `Rain (mm)` has in brackets. Of several, the last usual unit."""
    found = [text.strip() for text in re.findall(r"[(\[]([^()\[\]]*)[)\]]", name)]
    return ([text for text in found if scaled(text)] or found or [""])[-1]


def bare(name: str) -> str:
    """The folded name, without what it has in brackets."""
    return fold(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", name))


def subject(legend: str) -> str:
    """What a legend is about, without its details. Of two languages, the second is taken."""
    return re.split(r"[,;(\[]|\. ", re.split(r" / (?=[A-Z\d][\w-]{2})", legend)[-1])[0].strip()


def says_anomaly(name: str, legend: str) -> bool:
    """A legend may speak of anomalies in passing, so only its first sentence counts."""
    told = re.search(
        r"anomal|departure|(difference|deviation)s? from", legend.split(". ")[0].lower()
    )
    return bool(told or ANOMALY.search(fold(name)))


@lru_cache(maxsize=4096)
def role_of(name: str) -> Role:
    plain = bare(name)
    degrees = temperature_unit(name, is_name=True)
    for role, pattern in _WHOLE_NAMES.items():
        if re.fullmatch(pattern, plain) and not (degrees and role in ("value", "date")):
            return role
    words = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    if _FLAG.search(plain):
        return "flag"
    if _ASIDE.search(words):
        return "aside"
    if _NOT_TEMPERATURE.search(words):
        return "other"
    if not (degrees or _TEMPERATURE.search(words)):
        return "value" if re.fullmatch(r"anom|anomaly|anomalies|departure.*", plain) else "other"
    return "extra" if _EXTRA.search(words) else temperature_role(words)


def temperature_role(words: str) -> Role:
    """Which temperature some folded words speak of."""
    highest, lowest = bool(_MAX.search(words)), bool(_MIN.search(words))
    if highest != lowest:
        return "max" if highest else "min"
    return "anomaly" if ANOMALY.search(words) else "mean"
