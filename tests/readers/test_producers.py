"""Habits of producers that have no entry of their own: the names, marks and codes they use."""

import random

import pytest
from readers.climate import DAYS, MONTHLY, read_data, rows

from tendency.errors import InputError

_RANDOM = random.Random(1)
RAIN = {s.label: round(_RANDOM.expovariate(0.2), 1) * (_RANDOM.random() < 0.4) for s in DAYS}


def daily(header, value=lambda s: RAIN[s.label]):
    return f"{header}\n" + rows(DAYS, lambda s: f"{s.label},{value(s)}")


@pytest.mark.parametrize(
    ("header", "variable", "unit"),
    [
        ("年月日,降水量の合計(mm)", "precipitation", "mm"),
        ("일시,일강수량(mm)", "precipitation", "mm"),
        ("日期,降雨量(毫米)", "precipitation", "mm"),
        ("Reihe:,Niederschlag,Summe\nEinheit:,mm\nWerte:", "precipitation", "mm"),
        ("Tid,Nedbør (døgn)", "precipitation", ""),
        ("Date,Chute de neige (cm)", "snowfall", "cm"),
        ("data,units,m3/s\ndata,first,1991-01-01\ndata,last,1992-02-04", "value", "m3/s"),
        (
            "# Content: DAILY DISCHARGE\n# Unit: m³/s\n#  Value - original data\nDate,Value",
            "river flow",
            "m3/s",
        ),
    ],
)
def test_the_variable_and_its_unit(header, variable, unit, tmp_path):
    record = read_data(tmp_path, daily(header))
    assert (record.variable, record.unit) == (variable, unit)
    assert record.values.tolist() == list(RAIN.values())


def test_a_logger_gives_the_unit_and_then_the_statistic(tmp_path):
    header = "TIMESTAMP,RECORD,WS_ms_Avg\nTS,RN,meters/second\n,,Avg"
    record = read_data(tmp_path, daily(header, lambda s: f"{DAYS.index(s)},{s.rain}"))
    assert (record.variable, record.unit) == ("wind speed", "m/s")


def test_rain_is_known_by_its_dry_days_in_any_language(tmp_path):
    record = read_data(tmp_path, daily("Dagur,Úrkoma (mm)", lambda s: RAIN[s.label] or "T"))
    assert record.quantity.total
    assert "taken as precipitation" in record.warnings[0]
    named = read_data(tmp_path, daily("Dagur,Úrkoma (mm)"), variable="melt")
    assert (named.variable, named.quantity.total) == ("melt", False)


def test_amounts_in_an_unknown_unit_are_a_warning(tmp_path):
    text = "a,b,ნალექი (მმ)\n" + rows(MONTHLY, lambda s: f"{s.y},{s.m},{10 * s.m}")
    assert "For amounts that add up" in read_data(tmp_path, text).warnings[0]
    assert read_data(tmp_path, text, variable="precipitation").quantity.total


def test_rain_days_are_not_taken_for_the_rain(tmp_path):
    text = "Year,Month,Total (mm),Rain days\n" + rows(
        MONTHLY, lambda s: f"{s.y},{s.m},{s.rain},{s.m % 5}"
    )
    with pytest.raises(InputError, match=r"--column from 'Total \(mm\)'"):
        read_data(tmp_path, text)


def test_the_rain_is_taken_from_among_its_companions(tmp_path):
    header = "Date,Precipitation Accumulation (mm),Precipitation Increment (mm),qcflag"
    record = read_data(tmp_path, daily(header, lambda s: f"{s.d},{RAIN[s.label] or 'Ip'},..."))
    assert record.values.tolist() == list(RAIN.values())


def test_dry_days_that_were_left_empty_are_a_warning(tmp_path):
    record = read_data(tmp_path, daily("Date,Rain (mm)", lambda s: RAIN[s.label] or "Lücke"))
    assert "If those were dry, write 0" in record.warnings[0]


def test_a_flag_may_follow_only_some_values(tmp_path):
    text = daily("Date,Flow (m3/s)", lambda s: f"{RAIN[s.label]}{',E' * (s.d == 9)}")
    record = read_data(tmp_path, text)
    assert record.values.tolist() == list(RAIN.values())
    assert "Letters after some values" in record.warnings[0]


def test_a_store_that_is_often_empty_is_no_rain(tmp_path):
    record = read_data(tmp_path, daily("Date,SWE (mm)", lambda s: max(0, 200 - 40 * s.m - s.d)))
    assert not record.quantity.total


def test_minus_one_is_a_dry_day_only_if_it_comes_and_goes(tmp_path):
    record = read_data(tmp_path, daily("Date,Rain (mm)", lambda s: RAIN[s.label] or -1))
    assert record.values.tolist() == list(RAIN.values())
    assert "-1 as no precipitation" in record.warnings[0]
    gap = daily("Date,Rain (mm)", lambda s: -1 if s.m in (5, 6) else RAIN[s.label])
    assert len(read_data(tmp_path, gap)) == len(DAYS) - 61


@pytest.mark.parametrize(
    ("name", "usual", "code", "dropped"),
    [("WSPD (m/s)", 5, 99.0, 13), ("Gauge", 5, 8888, 13), ("RH (%)", 70, 99, 0)],
)
def test_a_code_lies_far_from_the_rest(name, usual, code, dropped, tmp_path):
    text = daily(f"Date,{name}", lambda s: code if s.d == 9 else usual + s.d % 7)
    assert len(read_data(tmp_path, text)) == len(DAYS) - dropped


@pytest.mark.parametrize("name", ["Amplitud térmica", "Temperature spread", "日较差"])
def test_a_range_takes_no_offset(name, tmp_path):
    record = read_data(tmp_path, daily(f"Date,{name} (°F)", lambda s: 18))
    assert record.values == pytest.approx(10)


def test_a_range_under_an_unknown_name_is_suspected(tmp_path):
    text = daily("Date,Sveifla (°F)", lambda s: 15 + s.d % 7)
    assert "--column 2 --variable 'temperature range'" in read_data(tmp_path, text).warnings[0]
    cured = read_data(tmp_path, text, column="2", variable="temperature range")
    assert cured.values[0] == pytest.approx(16 / 1.8)
    assert not cured.warnings


def test_water_years_that_run_from_january_are_a_warning(tmp_path):
    text = "Water Year,Month,Flow (cfs)\n" + rows(MONTHLY, lambda s: f"{s.y},{s.m},{s.rain}")
    assert "read as calendar years" in read_data(tmp_path, text).warnings[0]
