"""Headers, cells, stations and sections: nothing is joined, shifted or scaled unseen."""

import pytest
from readers.climate import DAYS, MONTHLY, YEARS, midrange, read_data, rows, series

from tendency.errors import InputError
from tendency.readers import read, stations

EARLY, LATE = YEARS[:20], YEARS[20:]


def annual(steps, value=lambda s: s.t):
    return rows(steps, lambda s: f"{s.y},{value(s)}")


def two_places(header, first, second):
    return f"{header}\n" + rows(YEARS, lambda s: f"{s.y},{first if s in EARLY else second},{s.t}")


def total(step):
    return 985 + round(step.rain)


RIGHT = {
    "the place above the header": (
        "lat,lon,height\n48.2,20.4,164\n\nyear,temp\n" + annual(YEARS),
        series(YEARS),
    ),
    "codes under the same heading": (
        ",楡,楡,楡\n年月,気温(℃),気温(℃),気温(℃)\n,,品質,番号\n"
        + rows(MONTHLY, lambda s: f"{s.y}/{s.m},{s.t},{5 if s.m == 3 else 8},1"),
        series(MONTHLY),
    ),
    "a heading over two columns": (
        "Year,Temperature,,Rain\n,max,min,total\n"
        + annual(YEARS, lambda s: f"{s.high},{s.low},{s.rain}"),
        series(YEARS, midrange),
    ),
    "a comment with more words than columns": (
        "# (yr, mon, day)  (ppm)  as of 1 yr ago\n"
        + rows(DAYS, lambda s: f"  {s.y} {s.m:2} {s.d:2} {s.t:6}"),
        series(DAYS),
    ),
    "a legend with as many words as columns": (
        "HDR 1 cycle\nHDR 2 year\nHDR 3 level\n"
        + rows(YEARS, lambda s: f"{s.y - 1960} {s.y} {s.t}"),
        series(YEARS),
    ),
    "rows of means and records": (
        f"year,temp\n{annual(YEARS)}Mean,9.1\nMax,12.5\n,1992\n",
        series(YEARS),
    ),
    "a source that changes": (
        two_places("year,type,region,temp", "final,N", "quick,N"),
        series(YEARS),
    ),
    "points for thousands": (
        "Jahr;x\n" + rows(YEARS, lambda s: f"{s.y};{total(s):,}".replace(",", ".")),
        series(YEARS, total),
    ),
    "three decimals between semicolons": (
        "Jahr;x\n" + rows(YEARS, lambda s: f"{s.y};{s.t:.3f}".replace(".", ",")),
        series(YEARS),
    ),
    "commas for thousands": (
        "year,x\n" + annual(YEARS, lambda s: f'"{total(s):,}"'),
        series(YEARS, total),
    ),
    "three decimals beside a code": (
        "year,x\n" + annual(YEARS, lambda s: f"{s.t:.3f}" if s in LATE else -999),
        series(LATE),
    ),
    "downloads of one year each": (
        "".join(f"# Elm, from {p[0].y}\nyear,temp\n{annual(p)}" for p in (EARLY, LATE)),
        series(YEARS),
    ),
}
UNITS = f"year,temp (C)\n{annual(EARLY)}year,temp (F)\n{annual(LATE, lambda s: s.t * 1.8 + 32)}"
TITLES = f"Station: Elm\nyear,temp\n{annual(EARLY)}\nStation: Oak\nyear,temp\n{annual(LATE)}"


@pytest.mark.parametrize("name", RIGHT)
def test_shape(name, tmp_path):
    text, expected = RIGHT[name]
    record = read_data(tmp_path, text)
    assert record.labels == list(expected)
    assert record.values.tolist() == pytest.approx(list(expected.values()))


@pytest.mark.parametrize(("text", "first", "second"), [(UNITS, 1, 22), (TITLES, 2, 25)])
def test_tables_below_each_other_are_not_joined(text, first, second, tmp_path):
    with pytest.raises(InputError, match=f"--header {first} or --header {second}"):
        read_data(tmp_path, text)
    for header, steps, name in ((first, EARLY, "Elm"), (second, LATE, "Oak")):
        record = read_data(tmp_path, text, header=header)
        assert record.values.tolist() == pytest.approx([s.t for s in steps])
        assert record.name == name * (text is TITLES)


def test_two_cities_of_one_name_are_not_joined(tmp_path):
    text = two_places("year,city,state,temp", "Elm,North", "Elm,South")
    with pytest.raises(InputError, match=r"from Elm \(North\), Elm \(South\)"):
        read_data(tmp_path, text)
    assert read_data(tmp_path, text, station="Elm (South)").labels == list(series(LATE))
    assert len(read_data(tmp_path, text, station_column="none")) == len(YEARS)


def test_a_label_that_changes_is_a_warning(tmp_path):
    text = two_places("vuosi,kaupunki,temp", "Elm", "Oak")
    assert any("--station-column 2" in note for note in read_data(tmp_path, text).warnings)
    assert len(read_data(tmp_path, text, station_column=2, station="Oak")) == len(LATE)


def test_twelve_runs_are_not_months_if_the_user_says_so(tmp_path):
    text = "year,run,temp\n" + "".join(
        annual(YEARS, lambda s, run=run: f"{run},{s.t + run}") for run in range(1, 13)
    )
    record = read_data(tmp_path, text, station_column="run", station=3)
    assert record.values.tolist() == [s.t + 3 for s in YEARS]


@pytest.mark.parametrize("header", ["Temperature (°C)\nyear,Elm,Oak", "year,Elm (°C),Oak (°C)"])
def test_a_column_a_station(header, tmp_path):
    path = tmp_path / "network.csv"
    path.write_text(f"{header}\n" + annual(YEARS, lambda s: f"{s.t},{s.low}"), encoding="utf-8")
    records = {entry.station: entry.read() for entry in stations(path)}
    assert {name: record.values.tolist() for name, record in records.items()} == {
        "Elm": [s.t for s in YEARS],
        "Oak": [s.low for s in YEARS],
    }
    for record in (records["Oak"], read(path, station="oak")):
        assert (record.station, record.variable, record.unit) == ("Oak", "mean temperature", "°C")
    with pytest.raises(InputError, match="--column"):
        read(path)


@pytest.mark.parametrize("header", ["year,rain,wind", "year,tmax,tmin", "year,co2,smoothed"])
def test_columns_of_variables_are_one_station(header, tmp_path):
    path = tmp_path / "elm.csv"
    path.write_text(f"{header}\n" + annual(YEARS, lambda s: f"{s.high},{s.low}"))
    assert [entry.station for entry in stations(path)] == ["elm"]
