"""Each limit refuses a file that is past it."""

import pytest
from readers.agency_samples import crutem
from readers.climate import read_data
from readers.containers import FRAME, SAMPLE, gzipped, tarred, workbook, zipped
from readers.noaa_samples import NOAA

from tendency.errors import InputError
from tendency.readers import limits


@pytest.mark.parametrize(
    ("limit", "most", "data"),
    [
        ("UNPACKED", 10_000, SAMPLE.data),
        ("UNPACKED", 20_000, zipped({"a": SAMPLE.data})),
        ("UNPACKED", 20_000, gzipped(SAMPLE.data)),
        ("LOADED", 20_000, gzipped(SAMPLE.data)),
        ("MEMBERS", 2, tarred(dict.fromkeys("abc", crutem()))),
        ("NESTING", 2, gzipped(gzipped(gzipped(SAMPLE.data)))),
        ("ROWS", 100, SAMPLE.data),
        ("ROWS", 100, FRAME.to_parquet()),
        ("CELLS", 100, SAMPLE.data),
        ("CELLS", 100, workbook(Data=FRAME)),
        ("COLUMNS", 3, SAMPLE.data),
        ("LOADED", 100_000, FRAME.assign(name="x" * 1000).to_parquet()),
        ("LINE", 20, SAMPLE.data),
        ("STATION_LINES", 2, NOAA["dly"].data),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limit(limit, most, data, tmp_path, monkeypatch):
    monkeypatch.setattr(getattr(limits, limit), "most", most)
    with pytest.raises(InputError, match=f"over the limit of {most:,} "):
        read_data(tmp_path, data)
