"""Real files, against values that were worked out from their raw lines."""

import json

import numpy as np
import pytest

from tendency.errors import InputError
from tendency.readers import read, stations
from tendency.records.calendar import long_gaps, resample
from tendency.records.cleaning import clean
from tendency.records.options import Cleaning

MAXIMA = ("bom_monthly", "netcdf/ahccd")


def test_stations_give_their_expected_values(shared):
    expected = json.loads((shared / "stations/expected.json").read_text())["files"]
    assert len(expected) > 20
    for name, facts in expected.items():
        path = shared / "stations" / name
        if not facts["n_valid"]:
            with pytest.raises(InputError, match="no usable values"):
                read(path)
            continue
        record = read(path, station="Vancouver" if "ahccd" in name else None)
        labels, values = np.array(record.labels), record.values
        span = [facts[key] for key in ("first_valid", "last_valid", "n_valid")]
        assert [labels[0], labels[-1], len(labels)] == span, name
        assert [values.min(), values.max()] == pytest.approx(facts["min_max_degC"], abs=6e-4), name
        assert record.unit == "°C", name
        assert ("maximum" in record.variable) == name.startswith(MAXIMA), name
        assert ("anomaly" in record.variable) == ("anomaly" in facts["unit_as_stored"]), name
        for spot in facts["spots"]:
            found = values[np.char.startswith(labels, spot["date"])]
            assert len(found) == spot.get("n_days", 1), name
            assert found.mean() == pytest.approx(spot["degC"], abs=6e-4), name
            if "adjusted_degC" in spot:
                adjusted = read(path, column="adjusted")
                assert adjusted.values[adjusted.labels.index(spot["date"])] == spot["adjusted_degC"]


@pytest.mark.parametrize(
    ("pattern", "first", "last"),
    [
        ("stations/global/GLB*.txt", ("1880-01", -0.34), ("2013-06", 0.67)),
        ("stations/global/GLB*.csv", ("1880-01", -0.19), ("2026-05", 1.12)),
        ("stations/global/HadCRUT*", ("1850-01", -0.67456436), ("2024-11", 1.2519103)),
        ("stations/global/cag_land*", ("1880-01", -0.16), ("2017-12", 0.99)),
        ("stations/global/cag_ocean*", ("1850", 0), ("2025", 0.83)),
        ("stations/global/monthly.land*", ("1880-01", -0.0235), ("2011-06", 0.855)),
        ("stations/global/nina34*", ("1950-01", 24.55), ("2026-05", 28.75)),
        ("mirror/276120", ("1779-11", -1.9), ("2011-05", 14.6)),
        ("mirror/climdiv*", ("1895-01", (52.4 - 32) / 1.8), ("2026-10", (76.5 - 32) / 1.8)),
    ],
)
def test_ends_of_other_records(shared, pattern, first, last):
    record = read(next(shared.glob(pattern)))
    assert record.unit == "°C"
    for k, (label, value) in ((0, first), (-1, last)):
        assert (record.labels[k], record.values[k]) == (label, pytest.approx(value))


def test_every_ghcn_station_against_a_plain_parser(shared):
    path, expected = shared / "many/ghcnm_v3_151stations.dat", {}
    for line in path.read_text().splitlines():
        groups = [line[k : k + 8].ljust(8) for k in range(19, 115, 8)]
        values = [int(g[:5]) / 100 for g in groups if g[:5] != "-9999" and g[6] == " "]
        expected.setdefault(line[:11], []).extend(values)
    assert {e.station: e.read().values.tolist() for e in stations(path)} == expected


def test_every_state_against_a_plain_parser(shared):
    path, expected = next(shared.glob("many/climdiv*")), {}
    for line in path.read_text().splitlines():
        cells = [float(line[k : k + 7]) for k in range(10, 94, 7)]
        expected.setdefault(line[:4], []).extend((c - 32) / 1.8 for c in cells if c != -99.9)
    assert {e.station: e.read().values.tolist() for e in stations(path)} == expected
    assert read(path, station="Michigan").station == "0200"


# The variable of each file, whose unit and values are in expected.json.
VARIABLES = {
    "PRISM": "precipitation",
    "NOAA GML": "CO₂",
    "PSMSL": "sea level",
    "NSIDC": "sea ice extent",
    "USGS": "river flow",
    "SILSO": "sunspot number",
    "NASA POWER": "mean temperature",
    "UAH": "temperature anomaly",
    "Météo-France": "mean temperature",
}


def check_spots(record, facts, name):
    values = dict(zip(record.labels, record.values, strict=True))
    assert len(record) == facts["count"], name
    assert {t: values[t] for t in facts["spots"]} == pytest.approx(facts["spots"], abs=1e-3), name


def test_every_variable(shared):
    expected = json.loads((shared / "variables/expected.json").read_text())["files"]
    assert len(expected) == 11
    for name, facts in expected.items():
        station = "PARIS-MONTSOURIS" if name.startswith("meteofrance") else None
        record = read(shared / "variables" / name, station=station)
        of_ages = facts["variable"].split(",")[0].replace("CO2", "CO₂")
        assert record.variable == VARIABLES.get(facts["producer"], of_ages), name
        assert (record.unit, record.has_ages) == (facts["unit"], "BP" in facts["variable"]), name
        check_spots(record, facts, name)
        for year, total in facts.get("annual", {}).items():
            annual = resample(record, "annual")
            assert annual.values[annual.labels.index(year)] == pytest.approx(total, abs=0.05)


def test_uneven_records_need_no_option(shared):
    ice = clean(read(next(shared.glob("variables/nsidc*"))), Cleaning())
    assert ice.labels[0].startswith("1978")
    for path in shared.glob("variables/paleo*"):
        assert len(long_gaps(clean(read(path), Cleaning()))) <= 2


def test_every_fault(shared):
    expected = json.loads((shared / "faults/expected.json").read_text())["files"]
    for name, facts in expected.items():
        flags = facts["options"]
        options = {flag[2:]: text for flag, text in zip(flags[::2], flags[1::2], strict=True)}
        cadence, path = options.pop("resample", None), shared / "faults" / name
        if facts.get("refused"):
            with pytest.raises(InputError, match=r"Elmton \(Northland\), Elmton \(Southland\)"):
                read(path, **options)
            continue
        record = read(path, **options)
        # Nothing in region_column.csv says that it is in mm.
        unit = "none" if name == "region_column.csv" else facts["unit"]
        assert (record.unit or "none") == unit, name
        check_spots(resample(record, cadence) if cadence else record, facts, name)


@pytest.mark.parametrize(
    ("pattern", "variable", "unit", "time", "value"),
    [
        ("stations/dwd/*Tageswerte*", "precipitation", "mm", "2015-07-30", 0.4),
        ("stations/dwd/*Tageswerte*", "sunshine", "h", "2015-07-30", 4.85),
        ("stations/dwd/*Tageswerte*", "pressure", "hPa", "2015-07-30", 998.9),
        ("stations/dwd/*Tageswerte*", "humidity", "%", "2015-07-30", 66.17),
        ("stations/dwd/*_tag_*", "wind speed", "m/s", "2020-02-27", 6.2),
        ("stations/eccc_monthly/*", "precipitation", "mm", "1840-05", 105.7),
        ("stations/eccc_monthly/*", "highest temperature", "°C", "1840-05", 24.4),
        ("stations/meteoswiss/*", "precipitation", "mm", "1864-02", 32.9),
        ("stations/metoffice_station/*", "precipitation", "mm", "1853-02", 29.3),
        ("stations/noaa_cdo_daily/*", "precipitation", "in", "1960-01-01", 0),
        ("stations/noaa_gsom/*", "precipitation", "mm", "1869-02", 174.5),
        ("stations/noaa_gsom/*", "snowfall", "mm", "1869-01", 384),
        ("breaks/swiss/homogenised/*_alt_*", "precipitation", "mm", "1864", 975.8),
        ("variables/meteofrance*", "precipitation", "mm", "2025-01-01", 13.3),
    ],
)
def test_other_variables_of_the_agencies(shared, pattern, variable, unit, time, value):
    station = "LUXEMBOURG" if "meteofrance" in pattern else None
    record = read(next(shared.glob(pattern)), variable=variable, station=station)
    assert (record.variable, record.unit) == (variable, unit)
    assert record.values[record.labels.index(time)] == value


def test_records_of_the_first_release_open_whole(shared):
    import pyarrow.parquet as pq

    paths = sorted(shared.glob("released/87bfbef/results/data/*.parquet"))
    assert len(paths) > 10
    for path in paths:
        table, record = pq.read_table(path), read(path)
        stored = json.loads(table.schema.metadata[b"tendency"])
        assert record.values.tolist() == table["value"].to_pylist()
        assert np.array_equal(record.times, table["time"].to_numpy())
        assert list(record.notes) == stored["notes"]
        for key in ("cadence", "unit", "variable", "origin", "station", "name", "latitude"):
            assert getattr(record, key) == stored[key], path.name
