import pytest
from readers.agency_samples import AGENCIES
from readers.climate import Sample
from readers.noaa_samples import NOAA

from tendency.readers import read
from tendency.readers.formats import agencies
from tendency.readers.units import TENTHS

SAMPLES = NOAA | AGENCIES


@pytest.mark.parametrize("name", SAMPLES)
def test_format(name, tmp_path):
    SAMPLES[name].check(tmp_path)


def test_the_name_tells_which_extreme_if_the_file_does_not(tmp_path):
    (path := tmp_path / "maxtemp_daily_totals.txt").write_text(
        SAMPLES["HadCET, daily extremes"].text
    )
    assert read(path).variable == "maximum temperature"


def test_a_new_agency_is_a_few_lines(tmp_path, monkeypatch):
    """The example of docs/formats.md."""
    new = agencies.Agency(
        "Elm County Weather Office",
        r"^obs day tmid qf",
        columns={"obs day": "date", "tmid": "mean"},
        unit=TENTHS,
        codes=(-888,),
        flag=("qf", r"^([XS])"),
    )
    monkeypatch.setattr(agencies, "AGENCIES", (new, *agencies.AGENCIES))
    text = "OBS_DAY;TMID;QF\n19910101;12;A\n19910102;-888;A\n19910103;55;X\n19910104;-7;A\n"
    Sample(text, {"1991-01-01": 1.2, "1991-01-04": -0.7}, says="Elm County").check(tmp_path)
