import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tendency import InputError
from tendency.records.parquet import load_record, save_record, write_table
from tendency.records.record import Record


@pytest.mark.parametrize("kind", ["M8[D]", "M8[M]", "M8[Y]", float])
def test_a_record_comes_back_whole(tmp_path, kind):
    times = np.array([-311, 0, 7]).astype(kind)
    record = Record(np.array([0.1, -2, 3]), times, "mm", {"file": "ä"}, ("A note.",), latitude=5)
    save_record(tmp_path / "a.parquet", record)
    np.testing.assert_equal(asdict(load_record(tmp_path / "a.parquet")), asdict(record))
    assert pd.read_parquet(tmp_path / "a.parquet").columns.tolist() == ["time", "value"]


def test_format_1_opens(tmp_path):
    """The layout is spelled out here, so that no change to the writer can change it."""
    metadata = {"format_version": 1, "cadence": "monthly", "unit": "°C", "notes": ["A note."]}
    metadata |= {"origin": {"file": "a.csv"}, "variable": "mean temperature", "station": "7"}
    metadata |= {"name": "Hill", "latitude": None, "longitude": None}
    columns = {"time": np.array(["1850-02-01"], "M8[ms]"), "value": [1.5]}
    pq.write_table(pa.table(columns, metadata={"tendency": json.dumps(metadata)}), tmp_path / "a")
    record = load_record(tmp_path / "a")
    assert (record.labels, record.values[0], record.name) == (["1850-02"], 1.5, "Hill")


def test_a_later_format_and_a_damaged_file_are_refused(tmp_path):
    write_table(tmp_path / "a", {"value": np.ones(2)}, {"format_version": 99})
    with pytest.raises(InputError, match="upgrade tendency"):
        load_record(tmp_path / "a")
    (tmp_path / "a").write_bytes(b"PAR1")
    with pytest.raises(InputError, match="damaged"):
        load_record(tmp_path / "a")


def test_what_the_first_release_stored_opens_whole(shared):
    paths = sorted(shared.glob("released/87bfbef/results/data/*.parquet"))
    assert paths
    for path in paths:
        table, record = pq.read_table(path), load_record(path)
        stored = json.loads(table.schema.metadata[b"tendency"])
        np.testing.assert_array_equal(record.values, table["value"])
        np.testing.assert_array_equal(record.times, table["time"].to_numpy())
        for name in ("cadence", "unit", "origin", "variable", "station", "name", "latitude"):
            assert getattr(record, name) == stored[name]
        assert list(record.notes) == stored["notes"]
        assert record.quantity.temperature == (record.unit == "°C")
