"""Compressed files and archives."""

import pytest
from readers.climate import read_data
from readers.containers import PACKED, SAMPLE

from tendency.errors import InputError
from tendency.readers import read


@pytest.mark.parametrize("packing", PACKED)
def test_packed(packing, tmp_path):
    SAMPLE.check(tmp_path, PACKED[packing](SAMPLE.data))
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.parametrize("packing", PACKED)
def test_a_cut_off_archive_is_refused(packing, tmp_path):
    data = PACKED[packing](SAMPLE.data)
    with pytest.raises(InputError, match="damaged or cut off"):
        read_data(tmp_path, data[: len(data) * 2 // 3])


def test_what_is_no_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "absent")
    with pytest.raises(InputError, match="not a file"):
        read(tmp_path)
