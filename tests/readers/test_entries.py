"""Files with many stations or members."""

import pytest
from readers.agency_samples import AGENCIES, bom_long, bom_months, ecad
from readers.climate import DAYS, MONTHLY, Sample, read_data, series
from readers.containers import IDS, SAMPLE, ghcn_archive, zipped
from readers.noaa_samples import MAX, climdiv

from tendency.errors import InputError
from tendency.readers import excerpt, read, stations


def test_an_agency_download_needs_no_option(tmp_path):
    dwd = AGENCIES["DWD daily"]
    place = "Stations_id;Stationshoehe;Geogr.Breite;von_datum\n9901;50;51.5;19900101\n"
    dwd.check(tmp_path, zipped({"Metadaten_Geographie.txt": place, "produkt.txt": dwd.text}))
    bom = {
        "Data1.csv": bom_long("IDCJAC0002", "Mean maximum temperature (°C)"),
        "Data12.csv": bom_months("IDCJAC0002"),
        "IDCJAC0002_Note.txt": "Station number: 99001\nYear site opened: 1990",
    }
    Sample(zipped(bom), series(MONTHLY[1:]), MAX).check(tmp_path)


def test_members_are_stations(tmp_path):
    members = {f"TG{k}.txt": ecad("TG", "mean", lambda s, k=k: s.t + k, k) for k in (1, 2)}
    data = zipped({"stations.txt": "STAID,STANAME,HGHT\n1,ELM,5\n2,OAK,7\n", **members})
    with pytest.raises(InputError, match=r"--station from 1 \(ELM FLAT.*, 2 "):
        read_data(tmp_path, data)
    for wanted in ("2", "TG2.txt"):
        assert read_data(tmp_path, data, station=wanted).values[0] == DAYS[0].t + 2


def test_ghcn_stations_have_names_and_places(tmp_path):
    (path := tmp_path / "archive").write_bytes(ghcn_archive())
    entries = list(stations(path))
    assert [entry.station for entry in entries] == IDS
    assert (entries[3].name, entries[3].latitude, entries[3].longitude) == ("ELM_03", 55.5, -37.25)
    assert entries[3].read().values.tolist() == [s.t for s in MONTHLY]
    assert "unadjusted" in " ".join(read(path, station="elm_11").notes)


def test_states_are_told_from_divisions(tmp_path):
    assert read_data(tmp_path, climdiv("0200") + climdiv("0210"), station="0200").name == "Michigan"
    assert read_data(tmp_path, climdiv("0205")).name == "Arizona, division 5"


def test_excerpt_keeps_the_wanted_stations_and_is_repeatable(tmp_path):
    path, one, two = (tmp_path / name for name in ("archive", "one", "two"))
    path.write_bytes(ghcn_archive())
    assert excerpt(path, [IDS[4], IDS[2], "absent"], one)
    assert [(e.station, e.name) for e in stations(one)] == [(IDS[2], "ELM_02"), (IDS[4], "ELM_04")]
    assert read(one, station=IDS[4]).values.tolist() == [s.t for s in MONTHLY]
    assert excerpt(path, [IDS[2], IDS[4]], two)
    assert one.read_bytes() == two.read_bytes()


def test_excerpt_of_a_table_writes_nothing(tmp_path):
    (path := tmp_path / "table").write_bytes(SAMPLE.data)
    assert not excerpt(path, ["a"], tmp_path / "out")
    assert not (tmp_path / "out").exists()
