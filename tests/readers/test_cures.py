"""Following the advice in any refusal gives the right record, or a refusal that gets closer."""

import datetime as dt
import random
from dataclasses import dataclass

import numpy as np
import pytest
from readers.climate import MONTHS, days, months, years
from readers.cures import cures, outcomes

from tendency.records.record import Record

FINNISH = "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu".split()  # noqa: SIM905
STEPS = {
    "D": days(1991, 70),
    "M": months(1991, 36),
    "Y": years(1961, 24),
    "W": months(1990, 48)[9:45],
}
# The cadence, the headings in English and in another language, and a step's cells.
TIMES = [
    ("D", "date", "päivä", lambda s: [s.date]),
    ("D", "date", "Fecha", lambda s: [f"{s.date:%d/%m/%Y}"]),
    ("D", "Date", "dato", lambda s: [f"{s.date:%m/%d/%y}"]),
    ("D", "date", "pvm", lambda s: [f"{s.date:%y%m%d}"]),
    ("D", "time", "aika", lambda s: [(s.date - dt.date(1970, 1, 1)).days * 86_400]),
    ("D", "year,month,day", "Yıl,Ay,Gün", lambda s: [s.y, s.m, s.d]),
    ("D", "day,month,year", "pv,kk,vuosi", lambda s: [s.d, s.m, s.y]),
    ("M", "year,month", "vuosi,kk", lambda s: [s.y, s.m]),
    ("M", "year,month", "vuosi,kuu", lambda s: [s.y, FINNISH[s.m - 1]]),
    ("M", "Month,Year", "Kk,Vuosi", lambda s: [MONTHS[s.m - 1], s.y]),
    ("M", "date", "Tid", lambda s: [f"{s.date:%m.%Y}"]),
    ("M", "time", "aika", lambda s: [f"{s.y + (s.m - 0.5) / 12:.3f}"]),
    ("W", "year,month", "ár,mán", lambda s: [s.y + (s.m > 9), s.m]),
    ("Y", "year", "vuosi", lambda s: [s.y]),
    ("Y", "No,year", "nro,vuosi", lambda s: [s.y - 1960, s.y]),
    ("Y", "sample,year", "näyte,vuosi", lambda s: [s.y - 460, s.y]),
]
STATIONS = [
    ("", "", [[]]),
    ("", "", [[]]),
    ("station", "asema", [["Elm"], ["Oak Hill"]]),
    ("id,name", "tunnus,nimi", [["4711", "Elm"], ["4712", "St. Mary's, North"]]),
    ("city,country", "kaupunki,maa", [["Elm", "North"], ["Elm", "South"], ["Oak", "North"]]),
]
VALUES = [["temp (°C)"], ["arvo"], ["arvo", "toinen"], ["x", "x"], ["7", "1"], ["Joe's", "b, c"]]
SLIPS = [
    *[{}] * 8,
    {"column": "nothing"},
    {"column": "99"},
    {"station": "Nowhere"},
    {"time": "nothing"},
    {"station_column": "nothing"},
    {"header": 900},
    {"format": "nothing"},
    {"format": "crutem"},
    {"date_format": "%Y.%d"},
]


@dataclass
class Table:
    text: str
    labels: list[str]
    series: list[list[float]]  # of each station and column


def any_table(chance):
    cadence, *time_names, time = chance.choice(TIMES)
    *station_names, stations = chance.choice(STATIONS)
    steps, names, foreign = STEPS[cadence], chance.choice(VALUES), chance.random() < 0.5
    separator, order = chance.choice(",;\t"), chance.choice([1, -1])

    def value(step, station, column):
        return round(step.t + 0.7 * station + 0.3 * column, 1)

    def line(station, time, values):
        cells = [str(cell) for part in [station, time][::order] for cell in part] + values
        return separator.join(f'"{c}"' if separator in c else c for c in cells) + "\n"

    pairs = [(step, k) for k in range(len(stations)) for step in steps]
    if chance.random() < 0.5:
        pairs.sort(key=lambda pair: pair[0].date)
    text = chance.choice(["", "# Made in 2020, by hand\n", "A made-up record\n\n"])
    headings = [[*filter(None, n[foreign].split(","))] for n in (station_names, time_names)]
    text += line(*headings, names)
    for step, k in pairs:
        text += line(stations[k], time(step), [str(value(step, k, c)) for c in range(len(names))])
    return Table(
        text,
        [step.label for step in steps],
        [[value(s, k, c) for s in steps] for k in range(len(stations)) for c in range(len(names))],
    )


def check(seed, path):
    chance = random.Random(seed)
    table, slip = any_table(chance), chance.choice(SLIPS)
    path.write_text(table.text, encoding="utf-8")
    found = outcomes(path, slip, widest=8)
    records = [outcome for _, outcome in found if isinstance(outcome, Record)]
    right = [r for r in records if r.labels == table.labels and r.values.tolist() in table.series]
    assert right, (seed, table.text[:300], found)
    return len(found[0][0]) > len(slip)


@pytest.mark.parametrize("first", range(0, 80, 10))
def test_the_advice_leads_to_the_right_record(first, tmp_path):
    """If nothing is refused, the one record must be right too."""
    refused = [check(seed, tmp_path / "table.csv") for seed in range(first, first + 10)]
    assert any(refused)


def test_the_advice_is_understood():
    message = "f: give --time 1,2-13, or else choose with --column from 'a, b', 3, \"Joe's\", ..."
    assert cures(message) == [
        ("column", "a, b"),
        ("column", "3"),
        ("column", "Joe's"),
        ("time", "1,2-13"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["faults", "variables", "stations"])
def test_each_real_file_is_read_or_has_a_cure(folder, shared):
    paths = [p for p in (shared / folder).rglob("*.*") if p.suffix != ".json"]
    assert paths
    for path in (path for path in paths if path.stat().st_size < 500_000):
        ends = [outcome for _, outcome in outcomes(path, {}, widest=2)]
        assert any(isinstance(end, Record) and np.isfinite(end.values).all() for end in ends), ends
