"""Real files, against values that were worked out from their raw lines."""

import json

import numpy as np
import pytest

from tendency.errors import InputError
from tendency.readers import read, stations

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
