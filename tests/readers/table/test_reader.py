"""The shape of anyone's table: what is read, and what is refused with its cause and cure."""

import datetime as dt

import pytest
from readers.climate import (
    DAYS,
    MONTHLY,
    MONTHS,
    YEARS,
    Sample,
    months,
    read_data,
    rows,
    series,
    wide,
)
from readers.noaa_samples import NOAA
from readers.table.samples import plain, table, with_cell, without_tenth

from tendency.errors import InputError

NUMBERED = {str(k): s.t for k, s in enumerate(YEARS, 1)}
TABLES = {
    "tabs": table("Date\tTemperature", DAYS, lambda s: f"{s.date}\t{s.t}"),
    "bars": table("date|temp", DAYS, lambda s: f"{s.date}|{s.t}"),
    "spaces": table("year month day tmean", DAYS, lambda s: f"{s.y} {s.m} {s.d} {s.t}"),
    "day, month, year": table("Day,Month,Year,Temp", DAYS, lambda s: f"{s.d},{s.m},{s.y},{s.t}"),
    "month names": table("Year,Month,Temp", MONTHLY, lambda s: f"{s.y},{s.date:%B},{s.t}"),
    "day of the year": table("YEAR,DOY,T2M", DAYS, lambda s: f"{s.y},{s.date:%j},{s.t}"),
    "German": table(
        "Datum;Temperatur [°C];Niederschlag [mm]",
        DAYS,
        lambda s: f"{s.date:%d.%m.%Y};" + f"{s.t};{s.rain}".replace(".", ","),
    ),
    "time last": table("temp,date", DAYS, lambda s: f"{s.t},{s.date}"),
    "pandas index": table(",date,temp", DAYS, lambda s: f"{DAYS.index(s)},{s.date},{s.t}"),
    "pandas series": plain(",0", DAYS, lambda s: f"{s.date},{s.t}"),
    "R row names": table('"year" "temp"', YEARS, lambda s: f'"{YEARS.index(s) + 1}" {s.y} {s.t}'),
    "row of units": table("date,temp\n,degF", DAYS, lambda s: f"{s.date},{s.t * 1.8 + 32:.2f}"),
    "unit in the cells": table("date,reading", DAYS, lambda s: f"{s.date},{s.t} °C"),
    "T": table("year,T", YEARS, lambda s: f"{s.y},{s.t}"),
    "one of two stations": table(
        "station,year,temp", YEARS, lambda s: f"A,{s.y},{s.low}\nB,{s.y},{s.t}", station="b"
    ),
    "a year a row": Sample(
        f"Temperature (°C)\nYear,{','.join(MONTHS)},Annual\n"
        + wide(MONTHLY, lambda s: f",{s.t}", end=",9.1"),
        series(MONTHLY),
    ),
    "a year a row, numbered": Sample(
        f"year,{','.join(map(str, range(1, 13)))}\n" + wide(MONTHLY, lambda s: f",{s.t}"),
        series(MONTHLY),
        None,
        "",
    ),
    "a year a row, annual first": Sample(
        f"Year,Annual,{','.join(MONTHS)}\n" + wide(MONTHLY, lambda s: f",{s.t}", "{},9.1"),
        series(MONTHLY),
        options={"unit": "C"},
    ),
    "a year a row, with a row of means": Sample(
        f"Year,{','.join(MONTHS)}\n" + wide(MONTHLY, lambda s: f",{s.t}") + f"Mean{',5.5' * 12}\n",
        series(MONTHLY),
        None,
        "",
    ),
    "a year a row, no header": Sample(
        wide(MONTHLY, lambda s: f" {s.t}"), series(MONTHLY), None, ""
    ),
    "a month a row": Sample(
        f"Temperature\nyear,month,{','.join(map(str, range(1, 32)))}\n"
        + rows(
            MONTHLY[:12],
            lambda m: (
                f"{m.y},{m.m}"
                + "".join(f",{s.t}" for s in DAYS if s.label[:7] == m.label)
                + "," * (31 - sum(s.label[:7] == m.label for s in DAYS))
            ),
        ),
        series(DAYS[:365]),
    ),
    "no header, years": plain("", YEARS, lambda s: f"{s.y},{s.t}"),
    "no header, months": plain("", MONTHLY, lambda s: f"{s.y} {s.m} {s.t}"),
    "no header, days": plain("", DAYS, lambda s: f"{s.y},{s.m},{s.d},{s.t}"),
    "no header, dates": plain("", DAYS, lambda s: f"{s.date};{s.t}"),
    "our own output": plain("time,value", MONTHLY, lambda s: f"{s.label},{s.t}"),
    "mid-month decimal years": table(
        "decimal year,temp", MONTHLY, lambda s: f"{s.y + (s.m - 0.5) / 12:.2f},{s.t}"
    ),
    "decimal years from January": table(
        "time,temp", MONTHLY, lambda s: f"{s.y + (s.m - 1) / 12:.3f},{s.t}"
    ),
    "mid-year decimal years": table("year,temp", YEARS, lambda s: f"{s.y}.5,{s.t}"),
    "spreadsheet day numbers": table(
        "date,temp", DAYS, lambda s: f"{(s.date - dt.date(1899, 12, 30)).days},{s.t}"
    ),
    "ends of months": table(
        "date,temp",
        MONTHLY,
        lambda s: f"{(s.date + dt.timedelta(31)).replace(day=1) - dt.timedelta(1)},{s.t}",
    ),
    "first of the month, day first": table(
        "date,temp", MONTHLY, lambda s: f"{s.date:%d/%m/%Y},{s.t}"
    ),
    "short years": table(
        "date,temp", months(1967), lambda s: f"{s.date:%b-%y},{s.t}", date_format="%b-%y"
    ),
    "spaced date and hour": table("date time temp", DAYS, lambda s: f"{s.date} 12:00 {s.t}"),
    "a bare column": Sample(rows(YEARS, lambda s: s.t), NUMBERED, None, ""),
    "a bare column with a name": Sample("temp\n" + rows(YEARS, lambda s: s.t), NUMBERED),
    "a bare column with commas": Sample(
        rows(YEARS, lambda s: s.t).replace(".", ","), NUMBERED, None, ""
    ),
    "a bare column with a hole": Sample(
        "1.5\n2.5\nNA\n0.5\n", {"1": 1.5, "2": 2.5, "4": 0.5}, None, ""
    ),
    "numbered steps": Sample(
        "t,y\n" + rows(NUMBERED.items(), lambda p: f"{p[0]},{p[1]}"), NUMBERED, None, ""
    ),
    "exact repeats": table("year,temp", YEARS, lambda s: f"{s.y},{s.t}\n{s.y},{s.t}"),
    "no last line end": Sample(with_cell(YEARS[9].t).rstrip(), series(YEARS)),
    "no last line end, a round number": Sample(
        "year,temp\n2001,1.5\n2002,2.5\n2003,3.5\n2004,4.5\n2005,5.5\n2006,6\n2007,7.5\n2008,8",
        {str(2000 + k): v for k, v in enumerate([1.5, 2.5, 3.5, 4.5, 5.5, 6, 7.5, 8], 1)},
    ),
    **{
        f"missing as {code!r}": Sample(with_cell(code), without_tenth())
        for code in (
            *("-9999", "-999", "-99.9", "-99.99", "-99", "999.9", "9999", "-999.0", "-9999.9"),
            *("***", "---", "", "NA", "NaN", "null", "#N/A", "M", "1e20", "9.96921e36"),
        )
    },
    **{
        f"unnamed values, missing as {code}": Sample(
            with_cell(code, header="year,value"), without_tenth(), None, ""
        )
        for code in ("-9999", "-999", "-99.9", "999.9", "-999.99", "99999.9", "-9999.99")
    },
    **{
        f"dates as {spelling}": table(
            "date,temp", steps, lambda s, spelling=spelling: f'"{s.date:{spelling}}",{s.t}'
        )
        for steps, spellings in (
            (DAYS, ("%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%B %d, %Y")),
            (DAYS, ("%Y-%m-%dT00:00:00Z", "%Y-%m-%d 00:00:00+01:00", "%m/%d/%Y 12:00:00 AM")),
            (DAYS, ("%A, %d %B %Y", "%d%b%Y", "%Y.%m.%d")),
            (MONTHLY, ("%Y-%m", "%Y%m", "%m/%Y", "%b %Y", "%YM%m", "%Y-%m-15", "%Y.%m", "%m.%Y")),
            (YEARS, ("%Y-01-01", "%Y-12-31", "01/07/%Y")),
        )
        for spelling in spellings
    },
}
_TWELVE = rows(DAYS[:12], lambda s: f"{s.date:%d/%m/%Y},{s.t}")
REFUSED = {
    "empty": ("", "empty"),
    "only a header": ("date,temp\n", "no table"),
    "a number in the title": ("Elm\nHeight 120 m\ndate,temp\n", "no table"),
    "prose": ("Dear reader,\nthere is nothing here.\n", "no table"),
    "an error page": ("<!DOCTYPE html><html>503</html>", "web page"),
    "a picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "no format"),
    "day or month first": ("date,temp\n" + _TWELVE, "line 3.*day or the month.*--date-format"),
    "short years": ("date,temp\n13/01/91,1.5\n14/01/91,2.5\n", "two digits.*--date-format"),
    "both orders": ("date,temp\n13/01/1991,1\n01/14/1991,2\n15/01/1991,2\n", "line 3"),
    "30 February": ("date,temp\n1991-02-28,1\n1991-02-30,2\n1991-03-01,2\n", "line 3"),
    "a thirteenth month": ("year,month,temp\n1991,12,1\n1991,13,2\n1992,1,2\n", "line 3"),
    "two stations": ("station,year,temp\nA,1991,1\nB,1991,2\n", "--station from A, B"),
    "years of two digits": ("yy,mm,temp\n98,12,1.5\n99,1,2.5\n", "two digits"),
    "a stray year": (with_cell(1).replace("1970", "2970"), "line 11.*2970"),
    "a row lost under the header": ("date,temp\n1991-O1,1.5\n1991-02,2.5\n1991-03,2.0\n", "line 2"),
    "years from July": (
        f"Year,{','.join(MONTHS[6:] + MONTHS[:6])}\n" + wide(MONTHLY, lambda s: f",{s.t}"),
        "January",
    ),
    "years with a point": ("Jahr;Temp\n1.991;1,5\n1.992;2,5\n", "write all four"),
    "only years": ("year\n1991\n1992\n", "no column of values"),
    "a typing error": (with_cell("1O.5"), "line 11.*'1O.5'"),
    "infinity": (with_cell("inf"), "line 11"),
    "a stray decimal comma": (with_cell("10,5"), "line 11"),
    "a bad first row": ("year,temp\n19x1,1.5\n1992,2.5\n1993,2.5\n1994,1.0\n", "line 2"),
    "a bad last row": ("year,temp\n1991,1.5\n1992,2.5\n1993,2.5\n19x4,1.0\n", "line 5"),
    "a lost cell": ("year tmax tmin\n1991 5.5 1.5\n1992 2.5\n1993 6.5 1.0\n", "line 3"),
    "a cut-off dly": (NOAA["dly"].text[:-100], "line 42.*cut off"),
}


@pytest.mark.parametrize("name", TABLES)
def test_table(name, tmp_path):
    TABLES[name].check(tmp_path)


@pytest.mark.parametrize("name", REFUSED)
def test_refusal_names_file_cause_and_cure(name, tmp_path):
    text, message = REFUSED[name]
    with pytest.raises(InputError, match=message) as refusal:
        read_data(tmp_path, text)
    assert str(refusal.value).startswith(str(tmp_path / "file"))


@pytest.mark.parametrize(
    ("spelling", "last"), [("%d/%m/%Y", "1991-01-12"), ("%m/%d/%Y", "1991-12")]
)
def test_date_format_settles_the_order(spelling, last, tmp_path):
    assert read_data(tmp_path, "date,temp\n" + _TWELVE, date_format=spelling).labels[-1] == last


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "wind"}, "no column.*'wind'.*'temp"),
        ({"station": "Elm"}, "no station 'Elm'"),
        ({"date_format": "%d/%m/%Y"}, "line 2.*%d/%m/%Y"),
        ({"unit": "Farenheit"}, "--unit"),
    ],
)
def test_wrong_option(options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_data(tmp_path, "date,temp (°C)\n" + rows(DAYS, lambda s: f"{s.date},{s.t}"), **options)
