"""What the text around a table says about its station, its values and their unit."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from tendency.readers.formats.agencies import Agency
from tendency.readers.missing import declared_codes
from tendency.readers.names import (
    TEMPERATURES,
    Role,
    bare,
    bracketed,
    says_anomaly,
    subject,
    temperature_role,
)
from tendency.readers.text import fold, quoted
from tendency.readers.units import Unit, named_unit, temperature_unit
from tendency.records.variables import identify

_DEGREES = r"-?\d+(?:\.\d+)?(?:° ?[\d.]+')?(?: ?°? ?[NSEW]\b)?"
_IS = r"[ :=,;\t\"]+"
_ABOUT = (
    rf"(?m)^\W*(?:station[ _]?(?:code|id|number)|climate identifier){_IS}(?P<station>[\w-]+)",
    rf"(?m)^\W*(?:station[ _]name{_IS}|station *[:=]+ *)(?P<name>[^\n\t;\"]*[^\s,;\"])",
    rf"\blat(?:itude)?{_IS}(?P<latitude>{_DEGREES})",
    rf"\blon(?:g|gitude)?{_IS}(?P<longitude>{_DEGREES})",
    rf"coordinates{_IS}(?P<latitude>{_DEGREES})[ ,/]+(?P<longitude>{_DEGREES})",
)
_SUBJECT = re.compile(r"temperatur|\b(t(avg|mean|max|min|emp)|sst|nin[oa]\d*|oni)\b")
_OTHER_SUBJECT = re.compile(r"precip|\brain|degree days|pressure|\b(soi|pdo|nao|mei|co2)\b")
_EXTREME = re.compile(r"\b(max|min)(?:imum)?\b(?: \w+){0,3} temp|\bt(max|min)\b")
_EXTREME_FILE = re.compile(r"(?:cet|(?<![a-z])t)(max|min)|(max|min)[-_ ]?temp")
_MEAN = re.compile(r"mean|av[eg]|med|moy|\btg\b", re.IGNORECASE)
_HIGH_OR_LOW = re.compile(r"high|low|m(ax|in)(imum)?")


@dataclass(frozen=True)
class Preamble:
    above: str
    below: str
    agency: Agency
    file_name: str
    lone: bool  # whether the table has only one column of temperatures

    @cached_property
    def _text(self) -> str:
        return f"{self.above}\n{self.below}"

    @cached_property
    def _words(self) -> str:
        return fold(self._text)

    @cached_property
    def _stated(self) -> Unit | None:
        return temperature_unit(self.above) or temperature_unit(self.below)

    def about(self) -> dict[str, str]:
        """Any of station, name, latitude and longitude, as they are written."""
        facts: dict[str, str] = {}
        for pattern in (*self.agency.about, *_ABOUT) if self.above else ():
            if found := re.search(pattern, self.above, re.IGNORECASE):
                facts = {key: text.strip() for key, text in found.groupdict().items()} | facts
        return facts

    def codes(self) -> tuple[float, ...]:
        # A PSL index gives its code alone on the line after the table.
        alone = re.match(r"\s*(-?9[9.]*9[09]*|-9+\.?9*0*)[ \t,;]*\n", self.below)
        after = (float(alone[1]),) if alone and alone[1].count(".") < 2 else ()
        return (*declared_codes(self.above), *declared_codes(self.below), *after)

    def describe(
        self, name: str, role: Role, written: str, meaning: str, has_anomalies: bool
    ) -> tuple[Role, Unit | None, bool | None]:
        """A column's role and unit, and whether it holds anomalies.

        `written` is a unit that stands in the cells, and `has_anomalies` tells that another column
        holds the anomalies of which the text may speak.
        """
        text, words = self._text, self._words
        unit = self._own_unit(name, role, written, meaning)
        unnamed = role == "value" or (role == "other" and bool(_HIGH_OR_LOW.fullmatch(bare(name))))
        if meaning and role not in TEMPERATURES and identify(subject(meaning), ""):
            return "other", unit, False
        if unnamed:
            unit = unit or self._declared_unit(text)
            role = self.agency.values
            if role == "value" and self._speaks_of_temperature(text, words, unit):
                role = temperature_role(bare(name))
        elif role == "other" and unit and unit.scale:
            role = "mean"
        if self.agency.unit and not unit and role in TEMPERATURES:
            unit = self.agency.unit.because("the unit of this format")
        if role not in TEMPERATURES:
            return role, unit, False
        if not unit and self._stated:
            unit = self._stated.because("the file says so")
        anomaly: bool | None = role == "anomaly" or says_anomaly(name, meaning)
        anomaly = anomaly or self.agency.values == "anomaly"
        if not anomaly and not has_anomalies and re.search(r"\banom|departure", words):
            anomaly = None
        if role == "mean" and (statistic := re.search(r"(?i)\((max|min)imum\)$", meaning)):
            role = "max" if statistic[1].lower() == "max" else "min"
        plain = role in ("mean", "anomaly") or (unnamed and role == "extra")
        if plain and (unnamed or self.agency.header or (self.lone and not _MEAN.search(name))):
            found = _EXTREME.findall(words) or _EXTREME_FILE.findall(self.file_name.lower())
            if len(extremes := {a or b for a, b in found}) == 1:
                role = "max" if extremes == {"max"} else "min"
        return role, unit, anomaly

    def _own_unit(self, name: str, role: Role, written: str, meaning: str) -> Unit | None:
        """The unit in the cells, in the column's name, or in a line that explains the name."""
        if written.strip("°-"):
            return named_unit(written, "the rows say so")
        if role in TEMPERATURES and (unit := temperature_unit(name, is_name=True)):
            return unit.because(f"the column is called {quoted(name)}")
        if role not in TEMPERATURES and bracketed(name) and not re.search(r"\d{4}", name):
            return Unit(label=bracketed(name), why=f"the column is called {quoted(name)}")
        if not name or role not in TEMPERATURES:
            return None
        legend = rf"(?im)^[\W\d]*{re.escape(name)}(?: *[:=] *|;.*;)(.+)"
        stated = filter(None, map(temperature_unit, [*re.findall(legend, self.above), meaning]))
        return next((unit.because("the file says so") for unit in stated), None)

    @staticmethod
    def _declared_unit(text: str) -> Unit | None:
        """`Units: Inches`, or `# tavg [Celsius] ...` as the Climate Explorer has it."""
        found = re.search(r"(?im)^\W*units? *[:=]+ *([^\n,;\t\"]+)|^# *\w+ \[([^\]\n]+)\]", text)
        return named_unit(found[1] or found[2], "the file says so") if found else None

    @staticmethod
    def _speaks_of_temperature(text: str, words: str, unit: Unit | None) -> bool:
        if unit:
            return bool(unit.scale)
        return not _OTHER_SUBJECT.search(words) and bool(
            _SUBJECT.search(words) or temperature_unit(text)
        )
