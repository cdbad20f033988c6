"""An invented station, and the means to write it in any format and to check what is read."""

import datetime as dt
import math
import random
from dataclasses import dataclass, field
from typing import NamedTuple

import pytest

from tendency.readers import read

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


class Step(NamedTuple):
    """A day, month or year, in °C. The reported mean `t` is not (high + low) / 2."""

    label: str
    date: dt.date
    t: float
    high: float
    low: float
    anomaly: float
    rain: float

    y = property(lambda self: self.date.year)
    m = property(lambda self: self.date.month)
    d = property(lambda self: self.date.day)


def climate(dates, width, mean=9.0, swing=11.0, spread=9.0):
    chance, steps = random.Random(1), []
    for date in dates:
        anomaly = chance.gauss(0, 1.5)
        t = mean - swing * math.cos((date.timetuple().tm_yday - 15) / 58.1) + anomaly
        high, low = (t + side * spread * chance.uniform(0.3, 0.7) for side in (1, -1))
        values = (round(value, 1) + 0.0 for value in (t, high, low))
        rest = round(anomaly / 3, 2) + 0.0, round(chance.uniform(0, 30), 1)
        steps.append(Step(date.isoformat()[:width], date, *values, *rest))
    return steps


def days(first=1991, count=400, **kind):
    return climate([dt.date(first, 1, 1) + dt.timedelta(k) for k in range(count)], 10, **kind)


def months(first=1991, count=48, **kind):
    return climate([dt.date(first + k // 12, k % 12 + 1, 1) for k in range(count)], 7, **kind)


def years(first=1961, count=40):
    return climate([dt.date(first + k, 1, 1) for k in range(count)], 4, swing=0)


DAYS, MONTHLY, YEARS = days(), months(), years()


def fahrenheit(celsius, digits=0):
    return round(celsius * 1.8 + 32, digits) if digits else round(celsius * 1.8 + 32)


def rounded_in_f(celsius, digits=0):
    return (fahrenheit(celsius, digits) - 32) / 1.8


def tenths(value):
    return round(value * 10)


def rows(steps, line):
    return "".join(f"{line(step)}\n" for step in steps)


def wide(steps, cell, start="{}", end=""):
    """A year a row. `start` and `end` may hold the year as {}."""
    chunks = (steps[k : k + 12] for k in range(0, len(steps), 12))
    return rows(chunks, lambda c: start.format(c[0].y) + "".join(map(cell, c)) + end.format(c[0].y))


def series(steps, value=lambda s: s.t):
    return {step.label: value(step) for step in steps}


def midrange(step):
    return (step.high + step.low) / 2


@dataclass
class Sample:
    text: str | bytes
    values: dict[str, float]
    variable: str | None = "mean temperature"
    unit: str = "°C"
    says: str = ""  # in the notes
    options: dict[str, str] = field(default_factory=dict)
    name: str = "file"

    @property
    def data(self):
        return self.text.encode() if isinstance(self.text, str) else self.text

    def check(self, folder, data=None):
        record = read_data(folder, self.data if data is None else data, self.name, **self.options)
        assert record.labels == list(self.values)
        assert record.values.tolist() == pytest.approx(list(self.values.values()), abs=1e-9)
        assert record.unit == self.unit
        assert self.variable in (None, record.variable)
        assert self.says in " ".join(record.notes)
        return record


def read_data(folder, data, name="file", **options):
    """By default, the file's name says nothing about its format."""
    path = folder / name
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return read(path, **options)
