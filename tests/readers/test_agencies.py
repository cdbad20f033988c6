import pytest
from readers.agency_samples import AGENCIES
from readers.climate import Sample, read_data
from readers.noaa_samples import NOAA
from readers.variable_samples import VARIABLES

from tendency.readers.formats import agencies
from tendency.readers.units import TENTHS

SAMPLES = NOAA | AGENCIES | VARIABLES


@pytest.mark.parametrize("name", SAMPLES)
def test_format(name, tmp_path):
    SAMPLES[name].check(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "date,value\n1878-01-01,0.0\n1878-01-02,3.5\n1878-01-03,1.5\n",
        "date,value\n1772-01-01,0.0\n1772-01-02,3.5\n1772-01-03,1.5\n",
        "".join(f"{1880 + k // 12} {k % 12 + 1} {k % 5}.5000\n" for k in range(24)),
        "1850 0.5000\n1851 0.1000\n1852 0.7000\n",
        "".join(f"{year}{' 1.250 2.500 0.750' * 3} 1.000 2.000\n" for year in range(1850, 1860)),
    ],
)
def test_the_first_year_names_no_agency(text, tmp_path):
    record = read_data(tmp_path, text, column=2 + text.startswith("1880"))
    assert (record.origin["format"], record.unit) == ("a table", "")


def test_a_new_agency_is_a_few_lines(tmp_path, monkeypatch):
    """The example of docs/agencies.md."""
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
