"""Archives, workbooks, Parquet, NetCDF, and files with many stations."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from readers.agency_samples import AGENCIES, bom_long, bom_months, crutem, ecad
from readers.climate import DAYS, MONTHLY, Sample, midrange, read_data, series
from readers.noaa_samples import MAX, NOAA, climdiv, ghcnm, inventory

from tendency.errors import InputError
from tendency.readers import excerpt, limits, read, stations
from tendency.records.parquet import save_record

SAMPLE = NOAA["export in °F, mild"]
FRAME = pd.DataFrame({"date": pd.to_datetime([s.date for s in DAYS]), "temp": [s.t for s in DAYS]})
IDS = [f"ZZM000990{k:02}" for k in range(12)]


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def tarred(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in members.items():
            data = data.encode() if isinstance(data, str) else data
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return out.getvalue()


def gzipped(data):
    return gzip.compress(data, mtime=0)


def workbook(**sheets):
    out = io.BytesIO()
    with pd.ExcelWriter(out) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, startrow=2, startcol=1)
    return out.getvalue()


def ghcn_archive():
    return gzipped(
        tarred(
            {
                "./v4/ghcnm.tavg.qcu.dat": "".join(map(ghcnm, IDS)),
                "./v4/ghcnm.tavg.qcu.inv": "".join(inventory(i, f"ELM_{i[-2:]}") for i in IDS),
            }
        )
    )


PACKED = {
    "gzip": gzipped,
    "gzip of several members": lambda data: gzipped(data[:5000]) + gzipped(data[5000:]),
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"README.txt": "On 3 stations.", "a/b": data, "__MACOSX/a": "1"}),
    "tar": lambda data: tarred({"../../b": data}),
    "gzip in a tar in a gzip": lambda data: gzipped(tarred({"b.gz": gzipped(data)})),
}


@pytest.mark.parametrize("packing", PACKED)
def test_packed(packing, tmp_path):
    SAMPLE.check(tmp_path, PACKED[packing](SAMPLE.data))
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.parametrize("packing", PACKED)
def test_a_cut_off_archive_is_refused(packing, tmp_path):
    data = PACKED[packing](SAMPLE.data)
    with pytest.raises(InputError, match="damaged or cut off"):
        read_data(tmp_path, data[: len(data) * 2 // 3])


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


def test_workbook(tmp_path):
    data = workbook(Notes=pd.DataFrame({"About": ["Made in 2020"]}), Data=FRAME)
    Sample(data, series(DAYS)).check(tmp_path)
    Sample(gzipped(data), series(DAYS)).check(tmp_path)


def test_sheets_are_stations(tmp_path):
    data = workbook(Elm=FRAME, Oak=FRAME.assign(temp=FRAME.temp + 1))
    with pytest.raises(InputError, match="--station from Elm, Oak"):
        read_data(tmp_path, data)
    Sample(data, series(DAYS, lambda s: s.t + 1), options={"station": "oak"}).check(tmp_path)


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


def netcdf(path, times, clock, variables, across=(), form="NETCDF4"):
    library = pytest.importorskip("netCDF4")
    with library.Dataset(path, "w", format=form) as file:
        for name, size in (("time", len(times)), *across):
            file.createDimension(name, size)
        file.createVariable("time", "f8", ("time",)).setncatts(clock)
        file["time"][:] = times
        for name, (values, attributes) in variables.items():
            dimensions = (*(name for name, _ in across), "time")
            file.createVariable(name, "f4", dimensions, fill_value=-77).setncatts(attributes)
            file[name][:] = values
    return path.read_bytes()


SINCE = {"units": "days since 1991-01-01"}


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_in_kelvin_with_a_fill_value(form, tmp_path):
    variables = {
        "tasmax": ([-77] + [s.high + 273.15 for s in DAYS[1:]], {"units": "K"}),
        "tasmin": ([s.low + 273.15 for s in DAYS], {"units": "K"}),
        "pr": ([s.rain for s in DAYS], {"units": "mm"}),
    }
    data = netcdf(tmp_path / "nc", range(400), SINCE, variables, [("lat", 1)], form)
    Sample(data, series(DAYS[1:], midrange)).check(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        read_data(tmp_path, data[: len(data) // 2])


def test_netcdf_months_of_a_model_calendar(tmp_path):
    variables = {"tas": ([s.t for s in MONTHLY], {"units": "degree_Celsius"})}
    for day in (0, 15, 29):
        times, clock = np.arange(48) * 30 + day, SINCE | {"calendar": "360_day"}
        Sample(netcdf(tmp_path / "nc", times, clock, variables), series(MONTHLY)).check(tmp_path)


def test_netcdf_stations_and_grids(tmp_path):
    variables = {"tas": ([[s.low for s in DAYS], [s.t for s in DAYS]], {"units": "degC"})}
    data = netcdf(tmp_path / "nc", range(400), SINCE, variables, [("station", 2)])
    Sample(data, series(DAYS), options={"station": "2"}).check(tmp_path)
    with pytest.raises(InputError, match="grid over lat, lon"):
        grid = [("lat", 3), ("lon", 2)]
        read_data(tmp_path, netcdf(tmp_path / "nc", range(400), SINCE, variables, grid))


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


def test_what_is_no_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "absent")
    with pytest.raises(InputError, match="not a file"):
        read(tmp_path)
