"""Which variable a table holds, in which unit, and how it becomes days, months and years."""

import datetime as dt
import subprocess
import sys

import numpy as np
import pytest
from readers.climate import DAYS, MONTHLY, YEARS, days, read_data, rows

from tendency.errors import InputError
from tendency.readers import read
from tendency.records.calendar import resample
from tendency.records.cleaning import clean
from tendency.records.options import Cleaning
from tendency.records.parquet import save_record
from tendency.records.variables import identify

QUARTER = DAYS[:90]


def table(name, value=lambda s: s.rain, steps=QUARTER, title=""):
    return f"{title}date;{name}\n" + rows(steps, lambda s: f"{s.label};{value(s)}")


@pytest.mark.parametrize(
    ("name", "stored", "label", "value", "how"),
    [
        ("Ppt (mm)", 2, "Precipitation (mm)", 2, "sum"),
        ("rain_mm", 2, "Precipitation (mm)", 2, "sum"),
        ("precip_in", 2, "Precipitation (in)", 2, "sum"),
        ("Rain (total)", 2, "Precipitation", 2, "sum"),
        ("Rainfall (mm, total)", 2, "Precipitation (mm)", 2, "sum"),
        ("PRCP (tenths of mm)", 25, "Precipitation (mm)", 2.5, "sum"),
        ("pr (kg m-2 s-1)", 1e-5, "Precipitation (mm/day)", 0.864, "sum"),
        ("tp (m)", 0.002, "Precipitation (mm)", 2, "sum"),
        ("降水量 (mm)", 2, "Precipitation (mm)", 2, "sum"),
        ("Precipitation anomaly (mm)", -2, "Precipitation anomaly (mm)", -2, "sum"),
        ("Max rain (mm)", 2, "Highest precipitation (mm)", 2, "max"),
        ("Precipitation (%)", 80, "Precipitation (%)", 80, "mean"),
        ("Precipitation probability", 80, "Precipitation probability", 80, "mean"),
        ("Precipitable water (mm)", 20, "Precipitable water (mm)", 20, "mean"),
        ("Standardized precipitation index", -1, "Standardized precipitation index", -1, "mean"),
        ("Salinity (ppt)", 35, "Salinity (ppt)", 35, "mean"),
        ("Snow (cm)", 2, "Snowfall (cm)", 2, "sum"),
        ("Snow depth (cm)", 2, "Snow depth (cm)", 2, "mean"),
        ("Sunshine duration (min)", 90, "Sunshine (h)", 1.5, "sum"),
        ("Frost days", 1, "Frost days", 1, "sum"),
        ("Heat Deg Days (°C)", 3, "Heat Deg Days (°C days)", 3, "sum"),
        ("Pressure (Pa)", 101_300, "Pressure (hPa)", 1013, "mean"),
        ("Pressure (mmHg)", 750, "Pressure (hPa)", 999.918, "mean"),
        ("slp", 1013, "Sea level pressure (hPa)", 1013, "mean"),
        ("Relative humidity (%)", 80, "Humidity (%)", 80, "mean"),
        ("Wind (km/h)", 8, "Wind speed (km/h)", 8, "mean"),
        ("Q (m³/s)", 8, "Q (m³/s)", 8, "mean"),
        ("flow_cfs", 8, "River flow (ft³/s)", 8, "mean"),
        ("GMSL (mm)", -8, "Sea level (mm)", -8, "mean"),
        ("Extent (million km²)", 8, "Sea ice extent (10⁶ km²)", 8, "mean"),
        ("co2_ppm", 400, "CO₂ (ppm)", 400, "mean"),
        ("CO2 emissions (Mt)", 4, "CO2 emissions (Mt)", 4, "mean"),
        ("NAO index", -1, "NAO index", -1, "mean"),
        ("index", -1, "Index", -1, "mean"),
        ("pH", 8.1, "pH", 8.1, "mean"),
        ("DTR (°F)", 18, "Temperature range (°C)", 10, "mean"),
        ("Tmax - Tmin (°F)", 18, "Temperature range (°C)", 10, "mean"),
        ("Diurnal temperature range (K)", 10, "Temperature range (°C)", 10, "mean"),
        ("Range (°F)", 18, "Temperature range (°C)", 10, "mean"),
        ("Warming (°F)", 9, "Temperature anomaly (°C)", 5, "mean"),
        ("Days above 90 °F", 1, "Days above 90 °F", 1, "sum"),
        ("TXx (°F)", 50, "Highest temperature (°C)", 10, "max"),
        ("SST (K)", 283.15, "Sea surface temperature (°C)", 10, "mean"),
    ],
)
def test_a_name_gives_the_variable_and_its_unit(name, stored, label, value, how, tmp_path):
    record = read_data(tmp_path, table(name, lambda s: stored))
    assert (record.label, record.quantity.aggregation) == (label, how)
    assert record.values[0] == pytest.approx(value, rel=1e-5)
    january = resample(record, "monthly").values[0]
    assert january == pytest.approx(value * (31 if how == "sum" else 1), rel=1e-5)


@pytest.mark.parametrize(
    ("title", "name", "label"),
    [
        ("Monthly rainfall at Elm, in inches\n", "value", "Precipitation (in)"),
        ("# Precipitation\n# Units: mm\n# Height: 12 m\n", "total", "Precipitation (mm)"),
        ("Precipitation by region (mm)\n", "Elmshire", "Precipitation, Elmshire (mm)"),
        ("Elm, 12 m above sea level\n", "value", "Value"),
        ("A proxy of precipitation\n", "d18O", "d18O"),
        ("Total duration of bright sunshine (hours)\n", "value", "Sunshine (h)"),
        ("Number of days with precipitation\n", "value", "Days"),
        ("Diurnal temperature range, in °F\n", "value", "Temperature range (°C)"),
        ("Increase of CO2, in ppm\n", "value", "Value (ppm)"),
        ("A gas, in ppb\n", "monthly mean", "Monthly mean (ppb)"),
    ],
)
def test_the_title_speaks_for_a_column_without_a_name(title, name, label, tmp_path):
    assert read_data(tmp_path, table(name, steps=MONTHLY, title=title)).label == label


def test_a_total_with_a_missing_day_is_missing(tmp_path):
    text = table("rain (mm)", lambda s: {DAYS[40]: "", DAYS[70]: -1, DAYS[3]: "T"}.get(s, 2))
    record = read_data(tmp_path, text)
    assert "no precipitation has" in record.warnings[0]
    monthly = resample(record, "monthly")
    assert (monthly.labels, monthly.values.tolist()) == (["1991-01"], [60])


def test_rates_become_amounts(tmp_path):
    def first_year(unit):
        return resample(
            read_data(tmp_path, table(f"rain ({unit})", lambda s: 2, MONTHLY)), "annual"
        )

    assert [first_year(unit).values[0] for unit in ("mm/day", "mm/month", "mm")] == [730, 24, 24]


def test_a_months_daily_mean_is_a_rate(tmp_path):
    record = read_data(tmp_path, table("Mean daily sunshine (min)", lambda s: 120, MONTHLY))
    assert (record.unit, resample(record, "annual").values[0]) == ("h/day", 730)


def test_amounts_since_new_year_are_a_warning(tmp_path):
    text = table("rain (mm)", lambda s: 50 * s.m, MONTHLY)
    assert "running totals" in read_data(tmp_path, text).warnings[0]


def test_one_negative_flow_is_a_code_and_many_are_a_tide(tmp_path):
    def count(value):
        return len(read_data(tmp_path, table("flow (m3/s)", value)))

    assert [count(lambda s: s.rain if s.d > 1 else -1), count(lambda s: s.anomaly)] == [87, 90]


def test_the_one_known_variable_is_taken_and_the_others_are_named(tmp_path):
    record = read_data(tmp_path, table("stage;flow (cfs)", lambda s: f"{s.t};{s.rain}"))
    assert (record.variable, "'stage'" in record.warnings[0]) == ("river flow", True)


def test_a_stored_record_is_not_another_variable(tmp_path):
    save_record(path := tmp_path / "r.parquet", read_data(tmp_path, table("rain (mm)")))
    assert read(path, variable="rain").quantity.total
    with pytest.raises(InputError, match="holds precipitation"):
        read(path, variable="temperature")


def test_weekly_totals_are_analysed_as_they_are(tmp_path):
    record = read_data(tmp_path, table("rain (mm)", steps=days(count=1500)[::7]))
    assert len(clean(record, Cleaning())) == len(record)


@pytest.mark.slow
def test_usual_units_load_neither_pint_nor_pandas(tmp_path):
    names = ("rain (0.1 mm)", "pr (kg m-2 s-1)", "Pressure (Pa)", "co2_ppm", "temp (F)", "x (mg/l)")
    sizes = (50, 1e-5, 1e5, 400, 50, 1)
    for k, (name, size) in enumerate(zip(names, sizes, strict=True)):
        (tmp_path / f"{k}.csv").write_text(table(name, lambda s, size=size: size, MONTHLY))
    code = (
        "import sys, pathlib, tendency; from tendency.records import parquet, calendar\n"
        "for path in pathlib.Path(sys.argv[1]).glob('*.csv'):\n"
        "    record = calendar.resample(tendency.read(path), 'annual'); record.label\n"
        "print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, check=True)
    assert not {b"pint", b"pandas"} & set(run.stdout.split())


def hourly(value, first=dt.datetime(1991, 3, 25), count=240):
    stamps = (first + dt.timedelta(hours=k) for k in range(count))
    lines = (f"{stamp},{value(stamp)}\n" for stamp in stamps if value(stamp) is not None)
    return "time,rain (mm)\n" + "".join(lines)


def test_hours_are_summed_only_if_all_are_there(tmp_path):
    def value(stamp):  # the clocks went forward on Sunday the 31st
        gaps = {(26, 5): "", (28, 7): None, (31, 2): None}
        return gaps.get((stamp.day, stamp.hour), stamp.hour % 2)

    record = read_data(tmp_path, hourly(value))
    assert [int(label[-2:]) for label in record.labels] == [25, 27, 29, 30, 31, 1, 2, 3]
    assert set(record.values) == {12}


def test_running_totals_are_not_summed(tmp_path):
    with pytest.raises(InputError, match="running totals"):
        read_data(tmp_path, hourly(lambda stamp: stamp.hour // 4))


def test_an_unknown_amount_is_averaged_with_a_warning_whose_cure_works(tmp_path):
    text = table("fallen (mm)", lambda s: 2)
    assert "--variable precipitation" in read_data(tmp_path, text).warnings[0]
    record = read_data(tmp_path, text, variable="precipitation")
    assert (record.label, record.warnings) == ("Precipitation (mm)", ())
    assert resample(record, "monthly").values.tolist() == [62, 56, 62]


SEVERAL = table("temp (C);rain (mm);max wind speed;wind speed;x", lambda s: "5;2;9;3;7")


@pytest.mark.parametrize(
    ("options", "variable", "value"),
    [
        ({"variable": "Rainfall"}, "precipitation", 2),
        ({"variable": "temperature"}, "mean temperature", 5),
        ({"variable": "wind"}, "wind speed", 3),
        ({"column": "max wind speed"}, "wind speed (max wind speed)", 9),
        ({"variable": "x"}, "x", 7),
        ({"variable": "snowfall", "column": "x", "unit": "cm"}, "snowfall", 7),
        ({"variable": "ozone", "column": "x"}, "ozone", 7),
        ({"variable": "tmin", "column": "x"}, "minimum temperature", 7),
    ],
)
def test_choosing_a_variable(options, variable, value, tmp_path):
    record = read_data(tmp_path, SEVERAL, **options)
    assert (record.variable, record.values[0]) == (variable, value)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SEVERAL, {"variable": "sunshine"}, "--variable from 'mean temperature', 'precipitation'"),
        (table("temp (C)"), {"variable": "precipitation"}, "no column is known to hold"),
        (table("rain (mm)"), {"variable": "temperature"}, "no column is known to hold"),
        (table("tmax (C)"), {"variable": "mean temperature"}, "no column is known to hold"),
        (SEVERAL, {"variable": "rain", "column": "temp"}, "°C is no unit of precipitation"),
        (SEVERAL, {"variable": "rain", "unit": "hPa"}, "hPa is no unit of precipitation"),
        (table("rain (mm)", lambda s: s.anomaly), {}, "give --variable 'precipitation anomaly'"),
        (table("sunshine (h)", lambda s: 10 * s.rain), {}, "give the right unit"),
        (table("a;a", lambda s: "1;2"), {}, "choose with --column from 2, 3"),
    ],
    ids=range(9),
)
def test_refusals(text, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_data(tmp_path, text, **options)


def test_two_columns_are_the_extremes_in_any_language(tmp_path):
    text = table("alin (°C);ylin (°C)", lambda s: f"{s.low};{s.high}")
    with pytest.raises(InputError, match="give --column 2,3"):
        read_data(tmp_path, text)
    mean = read_data(tmp_path, text, column="2,3")
    assert mean.variable == "mean temperature"
    assert mean.values == pytest.approx([(s.high + s.low) / 2 for s in QUARTER])
    spread = read_data(tmp_path, text, column="2,3", variable="temperature range")
    assert spread.values == pytest.approx([s.high - s.low for s in QUARTER])


def test_decimal_years_of_a_calendar_without_leap_days(tmp_path):
    text = "year,temp (C)\n" + rows(range(1460), lambda k: f"{1981 + k / 365:.5f},{k % 7}")
    labels = read_data(tmp_path, text).labels
    assert (labels[1153:1155], labels[-1]) == (["1984-02-28", "1984-03-01"], "1984-12-31")


def test_departures_on_request(tmp_path):
    text = table("rain (mm)", lambda s: s.anomaly)
    record = read_data(tmp_path, text, variable="precipitation anomaly")
    assert (record.label, len(record)) == ("Precipitation anomaly (mm)", 90)


def test_only_a_unit_that_is_not_stated_is_a_warning(tmp_path):
    assert read_data(tmp_path, table("temp (C)", lambda s: s.t)).warnings == ()
    for name, value in (("temp", lambda s: s.t), ("co2", lambda s: 400 + s.t)):
        assert "assumed" in read_data(tmp_path, table(name, value, days())).warnings[0]


@pytest.mark.parametrize(
    ("heading", "title", "unit", "oldest"),
    [
        ("Age (yr BP)", "", "yr BP", 1920),
        ("age_kyrBP", "", "ka BP", -28_050),
        ("Age (years b2k)", "", "yr b2k", 1970),
        ("Age", "Ages are in ka BP\n", "ka BP", -28_050),
        ("Age", "", "yr BP", 1920),
    ],
)
def test_ages_run_from_old_to_young(heading, title, unit, oldest, tmp_path):
    text = f"{title}{heading},co2_ppm\n10,280\n20,260\n30,200\n"
    record = read_data(tmp_path, text)
    assert (record.labels, record.values.tolist()) == (["30", "20", "10"], [200, 260, 280])
    assert (record.time_label, record.years[0]) == (f"Age ({unit})", oldest)
    assert bool(record.warnings) == (heading == "Age" and not title)


def test_replicates_of_a_core_are_averaged(tmp_path):
    text = "Age (yr BP),co2_ppm\n7,270\n" + rows(range(1, 30), lambda age: f"{7 * age},{279 + age}")
    record = read_data(tmp_path, text)
    assert (len(record), record.values[-1]) == (29, 275)


def test_uneven_years_are_years_and_steps_are_not(tmp_path):
    years = [s.y + s.rain / 40 for s in YEARS]
    record = read_data(tmp_path, "year,co2_ppm\n" + rows(years, lambda year: f"{year},300"))
    assert record.time_unit == "year"
    assert np.array_equal(record.years, years)
    assert read_data(tmp_path, "step,y\n1,5\n2,6\n4,5\n").years is None


@pytest.mark.parametrize(
    ("text", "unit", "name"),
    [
        ("pr_wtr Monthly Mean of Precipitable Water Content", "mm", None),
        ("tcrw Total column rain water", "mm", None),
        ("rain water path", "mm", None),
        ("rainfall erosivity", "", None),
        ("wet wet day frequency", "days", "days"),
        ("pr Precipitation", "mm", "precipitation"),
    ],
)
def test_only_water_that_falls_is_summed(text, unit, name):
    assert getattr(identify(text, unit), "name", None) == name
