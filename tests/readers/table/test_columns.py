"""Which column of a table is read, in which unit, and without which values."""

import pytest
from readers.climate import (
    DAYS,
    MONTHLY,
    YEARS,
    Sample,
    days,
    fahrenheit,
    midrange,
    months,
    read_data,
    rounded_in_f,
    rows,
    series,
    tenths,
)
from readers.noaa_samples import ANOMALY, ARCTIC, MAX, anomaly, dly, export
from readers.table.samples import plain, table, with_cell, without_tenth

from tendency.errors import InputError

HOT = days(mean=30, swing=8)
TABLES = {
    "temp_F": table("date,temp_F", ARCTIC, lambda s: f"{s.date},{s.t * 1.8 + 32:.2f}"),
    "tavg_k": table("date,tavg_k", DAYS, lambda s: f"{s.date},{s.t + 273.15:.2f}"),
    "unstated kelvin": table("date,tas", DAYS, lambda s: f"{s.date},{s.t + 273.15:.2f}"),
    "unstated °F": table("date,temp", DAYS, lambda s: f"{s.date},{s.t * 1.8 + 32:.2f}"),
    "unstated tenths": table("date,temp", DAYS, lambda s: f"{s.date},{tenths(s.t)}"),
    "stated tenths": table("year,Temp (0.1 °C)", YEARS, lambda s: f"{s.y},{tenths(s.t)}"),
    "unit given": table("year,x", YEARS, lambda s: f"{s.y},{round(s.t * 100)}", unit="0.01C"),
    "anomaly in °F": table(
        "year,Anomaly (°F)", YEARS, lambda s: f"{s.y},{s.anomaly * 1.8:.3f}", anomaly, ANOMALY
    ),
    "anomaly in K": table("year,dT (K)", YEARS, lambda s: f"{s.y},{s.anomaly}", anomaly, ANOMALY),
    "anomaly in the title": table(
        "Temperature anomalies from 1961-1990\nyear,temp (°F)",
        YEARS,
        lambda s: f"{s.y},{s.anomaly * 1.8:.3f}",
        anomaly,
        ANOMALY,
    ),
    "maxima in the title": table(
        "Daily maximum temperature\ndate,temp",
        DAYS,
        lambda s: f"{s.date},{s.t}",
        lambda s: s.t,
        MAX,
    ),
    **{
        header: table(header, DAYS, lambda s: f"{s.date},{s.t}")
        for header in (
            "date,Minneapolis temp",
            "date,Climate change lab temp",
            "Converted from Fahrenheit\ndate,temp",
            "Frost is below 32 °F\ndate,temp",
        )
    },
    "a copyright sign": plain("(c) The Bureau\ndate,value", DAYS, lambda s: f"{s.date},{s.t}"),
    "hours, and a day that has only begun": Sample(
        "time,temp\n" + rows(range(50), lambda k: f"1991-01-0{1 + k // 24} {k % 24}:00,{k % 24}"),
        {"1991-01-01": 11.5, "1991-01-02": 11.5},
        says="Dropped 1 day",
    ),
    "extremes": table("date,tmin,tmax", DAYS, lambda s: f"{s.date},{s.low},{s.high}", midrange),
    "high and low": table(
        "Temperatures\nDate,High,Low", DAYS, lambda s: f"{s.date},{s.high},{s.low}", midrange
    ),
    "maxima and rain": table(
        "date,rain,MaxTemp", DAYS, lambda s: f"{s.date},{s.rain},{s.high}", lambda s: s.high, MAX
    ),
    "temperature and its error": table(
        "dt,AverageTemperature,AverageTemperatureUncertainty,City",
        MONTHLY,
        lambda s: f"{s.date},{s.t},0.3,Elm",
    ),
    "mean beside other means": table(
        "date,mean_temp,mean_pressure,max_wind", DAYS, lambda s: f"{s.date},{s.t},1011.5,{s.rain}"
    ),
    "column by number": table(
        "year,temp a,temp b", YEARS, lambda s: f"{s.y},{s.low},{s.t}", column="3"
    ),
    "elements in rows": table(
        "date,element,value",
        DAYS,
        lambda s: f"{s.date},TMAX,{s.high}\n{s.date},PRCP,{s.rain}\n{s.date},TMIN,{s.low}",
        midrange,
    ),
    "rain": table(
        "year,Rain (mm)", YEARS, lambda s: f"{s.y},{s.rain}", lambda s: s.rain, None, "mm"
    ),
    "pressure of 999.9": Sample(
        "year,pressure (hPa)\n2001,1003.5\n2002,999.9\n2003,997.0\n2004,-999\n2005,1010.0\n",
        {"2001": 1003.5, "2002": 999.9, "2003": 997.0, "2005": 1010.0},
        None,
        "hPa",
    ),
    "a hot day of 99.9 °F": Sample(
        "date,temp (F)\n"
        + rows(HOT, lambda s: f"{s.date},{99.9 if s is HOT[200] else fahrenheit(s.t, 1)}"),
        series(HOT, lambda s: (99.9 - 32) / 1.8 if s is HOT[200] else rounded_in_f(s.t, 1)),
    ),
    "a cold day of -9.9 °C": Sample(
        with_cell("-9.9", DAYS, "date,temp"), series(DAYS) | {DAYS[9].label: -9.9}
    ),
    "a cold day of -99 tenths": Sample(
        "date,temp (0.1 C)\n"
        + rows(DAYS, lambda s: f"{s.date},{-99 if s is DAYS[9] else tenths(s.t)}"),
        series(DAYS) | {DAYS[9].label: -9.9},
    ),
    "failed flags": Sample(
        "year,temp,quality\n"
        + rows(YEARS, lambda s: f"{s.y},{s.t},{'bad' if s is YEARS[9] else 'good'}"),
        without_tenth(),
    ),
}
REFUSED = {
    "two temperatures": ("year,temp a,temp b\n1991,1,2\n1992,2,3\n", "--column.*temp a.*temp b"),
    "both units": ("year,Temp (°F),Temp (°C)\n1991,50,10\n1992,41,5\n", "--column"),
    "°F or anomalies": (
        "year,temp (°F)\n" + rows(YEARS, lambda s: f"{s.y},{s.anomaly}"),
        "--unit 'F anomaly'",
    ),
    "anomalies in hundredths": (
        "year,temperature anomaly\n" + rows(YEARS, lambda s: f"{s.y},{round(s.anomaly * 100)}"),
        "--unit",
    ),
    "cold months in °F": (
        "month,temp\n"
        + rows(months(mean=-11, swing=16), lambda s: f"{s.label},{fahrenheit(s.t, 1)}"),
        "°C or °F.*--unit",
    ),
    "a precision, or tenths": (
        with_cell(1, header="Read to 0.1 °C\nyear,temp"),
        "decimals.*--unit",
    ),
    "raw and adjusted": ("year,raw temp,adjusted temp\n1991,1,2\n1992,2,3\n", "--column"),
    "two unnamed columns": (rows(YEARS, lambda s: f"{s.y},{s.t},{s.low}"), "--column"),
    "no temperature": ("year,rain,wind\n1991,1,2\n1992,2,3\n", "several columns.*--column"),
    "only rain from NOAA": (export(DAYS, PRCP=lambda s: s.rain), "temperature.*--column"),
    "only rain in a dly": (dly(DAYS, {"PRCP": lambda s: s.rain}), "temperature.*--column"),
    "only seasons": ("Year,DJF,MAM,JJA,SON\n1991,1,8,16,9\n1992,2,9,17,8\n", "--column"),
    "two values for a date": ("year,temp\n1991,1\n1992,2\n1992,3\n", "line 4.*two values.*line 3"),
    "all missing": ("year,temp\n1991,-999\n1992,-999\n", "no usable values"),
    "a wrong unit": (
        "date,temp (°C)\n" + rows(DAYS, lambda s: f"{s.date},{tenths(s.t)}"),
        "--unit",
    ),
    "°F or tenths": (
        export(days(count=60, mean=6, swing=0), TAVG=lambda s: tenths(s.t)).replace("USC", "ZZM"),
        "°F or tenths of °C.*--unit",
    ),
    "°F or °C": (
        "year,temp\n" + rows(YEARS, lambda s: f"{s.y},{fahrenheit(s.t - 6, 1)}"),
        "°C or °F.*--unit",
    ),
    "a change of unit": (
        "date,temp\n"
        + rows(days(count=2200), lambda s: f"{s.date},{s.t if s.y < 1994 else fahrenheit(s.t, 1)}"),
        "unit",
    ),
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
