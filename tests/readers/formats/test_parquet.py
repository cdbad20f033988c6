"""Parquet files, ours and anyone's."""

import pandas as pd
import pytest
from readers.agency_samples import crutem
from readers.climate import DAYS, Sample, read_data, series
from readers.containers import FRAME

from tendency.readers import read
from tendency.records.parquet import save_record


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.astype(str).assign(name=pd.Categorical(["Elm"] * 400), list=[[b"x"]] * 400),
        FRAME.astype({"temp": "float32"}),
        FRAME.set_index("date"),
        FRAME.set_index("date").rename_axis(None),
        FRAME.set_index("date").to_period("D"),
        FRAME.set_index("date").tz_localize("Asia/Tokyo"),
        FRAME.sample(frac=1, random_state=0),
    ],
)
def test_parquet(frame, tmp_path):
    Sample(frame.to_parquet(), series(DAYS)).check(tmp_path)


def test_our_own_parquet_keeps_what_is_known(tmp_path):
    record = read_data(tmp_path, crutem())
    save_record(tmp_path / "stored", record, {"tendency": record.values * 0})
    again = read(tmp_path / "stored")
    assert (again.labels, again.values.tolist()) == (record.labels, record.values.tolist())
    assert (again.origin, again.notes, again.name) == (record.origin, record.notes, "ELM FLAT")
    assert not read(tmp_path / "stored", column="tendency").values.any()
