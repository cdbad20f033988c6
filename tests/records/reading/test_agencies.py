import pytest
from records.reading.agency_samples import AGENCIES
from records.reading.noaa_samples import NOAA

SAMPLES = NOAA | AGENCIES


@pytest.mark.parametrize("name", SAMPLES)
def test_format(name, tmp_path):
    SAMPLES[name].check(tmp_path)
