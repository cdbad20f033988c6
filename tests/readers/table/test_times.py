"""The time is found from the values, whatever the columns are called."""

import datetime as dt

import pytest
from readers.climate import (
    DAYS,
    MONTHLY,
    MONTHS,
    YEARS,
    days,
    months,
    read_data,
    rows,
    series,
    wide,
    years,
)

from tendency.errors import InputError

HOURS = [(step, hour) for step in DAYS[:20] for hour in range(24)]
WATER = months(1990, 60)[9:57]
AGES = {str(90 * k * k + 38.5): s.anomaly for k, s in enumerate(YEARS)}


def since(step, *day):
    return (step.date - dt.date(*day)).days


def unix(step):
    return since(step, 1970, 1, 1) * 86_400


def values(header, steps, line, value=lambda s: s.t, **options):
    """A table whose variable and unit do not matter."""
    return f"{header}\n".lstrip() + rows(steps, line), series(steps, value), options


def hourly(header, line):
    return f"{header}\n" + rows(HOURS, lambda pair: line(*pair)), series(DAYS[:20]), {}


RIGHT = {
    "year, month, day": values("Yıl;Ay;Gün;x", DAYS, lambda s: f"{s.y};{s.m};{s.d};{s.t}"),
    "year, day, month": values("a,b,c,x", DAYS, lambda s: f"{s.y},{s.d},{s.m},{s.t}"),
    "day, month, year": values("pv,kk,vuosi,x", DAYS, lambda s: f"{s.d},{s.m},{s.y},{s.t}"),
    "swapped names": values("Year,Day,Month,x", DAYS, lambda s: f"{s.y},{s.m},{s.d},{s.t}"),
    "an id like a year": values("", MONTHLY, lambda s: f"2001 {s.y} {s.m} {s.t}"),
    "months from 0": values("vuosi,kk,x", MONTHLY, lambda s: f"{s.y},{s.m - 1},{s.t}"),
    "days from 0": values("year,doy,x", DAYS, lambda s: f"{s.y},{since(s, s.y, 1, 1)},{s.t}"),
    "month.year": values("Paikka;Aika;x", MONTHLY, lambda s: f"Elm;{s.date:%m.%Y};{s.t}"),
    "exponents": values("", MONTHLY, lambda s: f"{s.y:.7e} {s.m:.7e} {s.t:.7e}"),
    "samples that skip years": values(
        "a,b,c,x", days(1961, 9000)[::400], lambda s: f"{s.y},{s.m},{s.d},{s.t}"
    ),
    "a month, then its day": values("ym,d,x", DAYS, lambda s: f"{s.date:%Y%m},{s.d},{s.t}"),
    "a month of the maximum": values(
        "year,month,temp", YEARS, lambda s: f"{s.y},{6 + s.y % 3},{s.t}"
    ),
    "an end before its start": values(
        "end date,start date,x", DAYS, lambda s: f"{s.date + dt.timedelta(1)},{s.date},{s.t}"
    ),
    "Buddhist years": values("ปี,เดือน,x", MONTHLY, lambda s: f"{s.y + 543},{s.m},{s.t}"),
    "Buddhist, annual": values("year,x", YEARS, lambda s: f"{s.y + 543},{s.t}"),
    "Buddhist dates": values("date,x", days(1992), lambda s: f"{s.y + 543}-{s.date:%m-%d},{s.t}"),
    "a model's years": values(
        "year,month,x", months(2500), lambda s: f"{s.y},{s.m},{s.t}", date_format="year"
    ),
    "a projection to 2500": values("year,x", years(2401, 100), lambda s: f"{s.y},{s.t}"),
    "quarters": values("a,x", MONTHLY[1::3], lambda s: f"{s.y}-Q{s.m // 3 + 1},{s.t}"),
    "a column of quarters": values(
        "year,qtr,x", MONTHLY[1::3], lambda s: f"{s.y},{s.m // 3 + 1},{s.t}"
    ),
    "twelve runs": values(
        "year,run,x",
        YEARS,
        lambda s: "\n".join(f"{s.y},{k},{s.t + k - 1 if k > 1 else s.t}" for k in range(1, 13)),
        station="1",
    ),
    "MM and mm": hourly("YY MM DD hh mm x", lambda s, h: f"{s.date:%Y %m %d} {h} 00 {s.t}"),
    "Russian months": (
        "год,янв,фев,мар,апр,май,июн,июл,авг,сен,окт,ноя,дек\n"
        + wide(MONTHLY, lambda s: f",{s.rain}"),
        series(MONTHLY, lambda s: s.rain),
        {},
    ),
    "years BC": ("Year BC,x\n900,1.5\n800,2.5\n", {"-900": 1.5, "-800": 2.5}, {}),
    "merged years": values(
        "year,month,x", MONTHLY, lambda s: f"{s.y if s.m == 1 else ''},{s.m},{s.t}"
    ),
    "a starred year": values("year,x", YEARS, lambda s: f"{s.y}{'*' * (s.y == 2000)},{s.t}"),
    "years last": values(
        "", YEARS, lambda s: f"{900 + round(s.rain)},{s.y}", lambda s: 900 + round(s.rain)
    ),
    "a date of the maximum": values(
        "year,date of max,x", YEARS, lambda s: f"{s.y},{s.y}-07-{s.y % 28 + 1:02},{s.t}"
    ),
    "a day of flowering": values(
        "year,doy,temp", YEARS, lambda s: f"{s.y},{90 + round(s.rain)},{s.t}"
    ),
    "a counter last": values("year,x,k", YEARS, lambda s: f"{s.y},{s.t},{s.y - 1960}"),
    "an empty column": values("date,mean,shape", DAYS, lambda s: f"{s.date},{s.t},"),
    "30 February as padding": values(
        "year,month,day,x",
        DAYS,
        lambda s: f"{s.y},{s.m},{s.d},{s.t}" + f"\n{s.y},2,30,-99.9" * ((s.m, s.d) == (2, 28)),
    ),
    "month 0 is the year": values(
        "year,month,x", MONTHLY, lambda s: f"{s.y},0,9.9\n" * (s.m == 1) + f"{s.y},{s.m},{s.t}"
    ),
    **{
        spelling: values("päivä,x", DAYS, lambda s, f=spelling: f"{s.date:{f}},{s.t}")
        for spelling in ("%Y%j", "%Y-%j", "%d%m%Y", "%m%d%Y", "%Y_%m_%d")
    },
    "lost leading zeros": values(
        "date,x", DAYS, lambda s: f"{s.d}{s.date:%m%Y},{s.t}", date_format="%d%m%Y"
    ),
    "weeks": values("week,x", DAYS[2::7], lambda s: f"{s.date:%G-W%V},{s.t}"),
    "modified Julian": values("Date (MJD),x", DAYS, lambda s: f"{since(s, 1858, 11, 17)},{s.t}"),
    "Julian": values("JD,x", DAYS, lambda s: f"{since(s, 1858, 11, 17) + 2400001},{s.t}"),
    "days since": values(
        "days since 1900-01-01,x", DAYS, lambda s: f"{since(s, 1900, 1, 1)},{s.t}"
    ),
    **{
        f"Unix times {scale}": values("ts,x", DAYS, lambda s, k=scale: f"{unix(s) * k},{s.t}")
        for scale in (1, 10**3, 10**6, 10**9)
    },
    "Unix around 1970": values("time,x", days(1969), lambda s: f"{unix(s)},{s.t}"),
    "Unix, uneven": values("epoch,x", DAYS, lambda s: f"{unix(s) + s.d * 7}.25,{s.t}"),
    "Unix at local midnight": values("time,x", MONTHLY, lambda s: f"{unix(s) - 32400},{s.t}"),
    "hours with a zone": hourly("Data;Hora UTC;x", lambda s, h: f"{s.date};{h:02}00 UTC;{s.t}"),
    "hours and minutes": hourly("a b c d e x", lambda s, h: f"{s.date:%Y %m %d} {h} 50 {s.t}"),
    "water years": values(
        "year,month,x", WATER, lambda s: f"{s.y + (s.m > 9)},{s.m},{s.t}", date_format="end"
    ),
    "winters by month": values(
        "winter,month,x", WATER, lambda s: f"{s.y - (s.m < 10)}/{s.y + (s.m > 9)},{s.m},{s.t}"
    ),
    "a water year a row": (
        f"year,{','.join(MONTHS[9:] + MONTHS[:9])}\n" + wide(WATER, lambda s: f",{s.t}"),
        series(WATER),
        {"date_format": "start"},
    ),
    "winters": values("season,x", years(2001, 12), lambda s: f"{s.y - 1}-{s.y % 100:02},{s.t}"),
    "a year a column": (
        "month,1991,1992,1993,1994\n"
        + rows(range(12), lambda m: MONTHS[m] + "".join(f",{s.t}" for s in MONTHLY[m::12])),
        series(MONTHLY),
        {},
    ),
    "series side by side": (
        "date,rain,date.1,temp\n"
        + rows(
            range(300),
            lambda k: (
                f"{DAYS[k].date},1.5,"
                + (f"{DAYS[k + 200].date},{DAYS[k + 200].t}" if k < 200 else ",")
            ),
        ),
        series(DAYS[200:]),
        {},
    ),
    "dT is no time": (
        "Bag,Age,dT\n"
        + rows(enumerate(AGES.items()), lambda p: f"{p[0] + 13},{p[1][0]},{p[1][1]}"),
        AGES,
        {},
    ),
}


@pytest.mark.parametrize("name", RIGHT)
def test_time(name, tmp_path):
    text, expected, options = RIGHT[name]
    record = read_data(tmp_path, text, **options)
    assert dict(zip(record.labels, record.values.tolist(), strict=True)) == expected
    assert any(note.startswith("The time is from column") for note in record.notes)


@pytest.mark.parametrize(
    ("header", "steps", "line", "message"),
    [
        ("dato,x", days(2019), lambda s: f"{s.date:%y%m%d},{s.t}", "--date-format %y%m%d"),
        ("No,vuosi,x", YEARS, lambda s: f"{s.y - 460},{s.y},{s.t}", "--time from 'No', 'vuosi'"),
        ("year,month,x", WATER, lambda s: f"{s.y + (s.m > 9)},{s.m},{s.t}", "begin in October"),
        ("a b x", MONTHLY, lambda s: f"{s.y % 100} {s.m} {s.t}", "write all four"),
        (
            f"Day,{','.join(MONTHS)}",
            DAYS[:28],
            lambda s: f"{s.d}{',1.5' * 12}",
            "none for the year",
        ),
        ("date,h,x", DAYS, lambda s: f"{s.date},7,1.5\n{s.date},19,2.5", "hour, give --time 1,2"),
        ("year,month,day,x", DAYS, lambda s: f"{s.y},{s.m},{s.d + 1},{s.t}", "1991 1 32"),
    ],
)
def test_an_open_time_is_refused(header, steps, line, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_data(tmp_path, f"{header}\n" + rows(steps, line))


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Probe,temp", lambda s: f"{s.y - 1860},{s.t}"),
        ("label,temp", lambda s: f"{chr(65 + s.y % 26)},{s.t}"),
        ("time,temp", lambda s: f"{s.date.toordinal()},{s.t}"),
    ],
)
def test_a_doubtful_time_is_a_warning(header, line, tmp_path):
    record = read_data(tmp_path, f"{header}\n" + rows(YEARS, line))
    assert any("time" in note for note in record.warnings)
