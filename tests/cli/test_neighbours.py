import numpy as np
import pytest
from helpers import rows
from loopback import Loopback, ghcnm, tar_gz

from tendency.cli.main import main
from tendency.pipeline import neighbours
from tendency.pipeline.preparation import obtain
from tendency.pipeline.results import load_series
from tendency.pipeline.settings import Series

MONTHS = np.arange("1951-01", "2011-01", dtype="M8[M]")
MOVED = np.datetime64("1980-01") > MONTHS
NAMES = ["ZUERICH_FLUNTERN", "SAO_PAULO", "ST_GALLEN", "TROMSO", "ALDER", "BIRCH", "CEDAR"]
IDS = [f"ZZM0000000{k}" for k in range(len(NAMES))]
ARCHIVE = "ghcnm.tavg.latest.qcu.tar.gz"


def temperatures(n=7, step=1.0):
    rng = np.random.default_rng(0)
    climate = 9 + rng.normal(size=len(MONTHS)) - 8 * np.cos(np.arange(len(MONTHS)) * np.pi / 6)
    values = climate + 0.2 * rng.normal(size=(n, len(MONTHS)))
    values[0] += step * MOVED
    return values


def write(path, values, header="temperature (°C)"):
    path.parent.mkdir(exist_ok=True)
    lines = "".join(f"{month},{value:.2f}\n" for month, value in zip(MONTHS, values, strict=True))
    path.write_text(f"date,{header}\n{lines}", encoding="utf-8")


def inventory():
    return "".join(
        f"{station} {47 + k / 10:8.4f} {8.5:9.4f} {400:6.1f} {name:30}\n"
        for k, (station, name) in enumerate(zip(IDS, NAMES, strict=True))
    ).encode()


def data():
    return b"".join(ghcnm(one, MONTHS, y) for one, y in zip(IDS, temperatures(), strict=True))


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for k, values in enumerate(temperatures()):
        write(tmp_path / "net" / f"s{k}.csv", values)
    (tmp_path / "mirror").mkdir()
    (tmp_path / "mirror" / ARCHIVE).write_bytes(tar_gz({"a.inv": inventory(), "a.dat": data()}))
    return tmp_path


def among(here, file="net/s0.csv", network="net", **options):
    series = Series(file=file, neighbours=network, **options)
    return neighbours.neighbourhood(here, obtain(here, series), series, {})


@pytest.mark.slow
def test_a_station_among_its_neighbours_and_then_alone(here, capsys):
    command, out = ["analyze", "net/s0.csv", "--out", "net/out"], here / "net/out"
    for _ in range(2):  # the second run must not take the first one's results for neighbours
        assert main([*command, "--neighbours", "net"]) == 0
        assert "Against 6 neighbours, 1 break was removed" in capsys.readouterr().out
    (found,) = rows(out / "series/s0/breaks.csv")
    assert (found["time"], float(found["size"])) == ("1980-01", pytest.approx(-1, abs=0.05))
    first, *_, last = rows(out / "series/s0/tendency.csv")
    assert float(first["raw"]) - float(first["value"]) == pytest.approx(1, abs=0.05)
    assert last["raw"] == last["value"]
    series = load_series(out / "series/s0")
    assert series.breaks.before["change"] < series.ensemble.change - 0.5
    assert "net/s3.csv" in series.provenance["inputs"]
    assert "Among its neighbours" in (out / "report.html").read_text("utf-8")

    assert main(command) == 0
    assert not [*out.glob("series/s0/neighbours.*"), *out.glob("series/s0/breaks.csv")]
    assert "could be missed" in (out / "report.html").read_text("utf-8")
    warning = capsys.readouterr().err
    assert "°C in 1980. The change is" in warning
    assert "nothing was adjusted" in warning


def test_the_doubt_widens_the_intervals(here):
    from tendency.pipeline.analysis import our_trends
    from tendency.pipeline.estimates import of_record
    from tendency.pipeline.preparation import prepare

    found, series = among(here), Series(file="net/s0.csv", neighbours="net")
    result = our_trends("s0", prepare(found.record, series), series, found)
    trend, plain = of_record(result.record, series)
    assert result.ensemble.change == trend.change
    assert result.ensemble.change_upper > trend.change_upper
    for key in ("present", "rate", "period_rate", "linear"):
        assert result.estimates[key] == plain[key]
        assert result.estimates[f"{key}_lower"] < plain[f"{key}_lower"]


def test_other_variables_and_unreadable_files_are_left_out_and_counted(here):
    write(here / "net/rain.csv", 50 + temperatures()[1], "precipitation (mm)")
    (here / "net/empty.csv").write_text("date,temp\n")
    found = among(here)
    assert len(found.neighbours) == 6
    assert "1 with another variable or unit, 1 unreadable" in found.left_out


def test_the_options_of_the_record_do_not_spoil_another_format(here):
    write(here / "own.csv", 32 + 1.8 * temperatures(8)[7] + 1.8 * MOVED, "air")
    fit = among(here, "own.csv", f"mirror/{ARCHIVE}", column="air", unit="F").fit
    assert fit.sizes == pytest.approx([-1], abs=0.05)


@pytest.mark.parametrize("choice", ["station", "column"])
def test_a_column_of_a_wide_table_has_the_others_for_neighbours(here, choice):
    lines = (
        f"{m},{','.join(map(str, y.round(2)))}\n"
        for m, y in zip(MONTHS, temperatures().T, strict=True)
    )
    (here / "wide.csv").write_text(f"date,{','.join(NAMES)}\n{''.join(lines)}")
    found = among(here, "wide.csv", "wide.csv", **{choice: NAMES[0]})
    assert {one["station"] for one in found.neighbours} == set(NAMES[1:])


def test_a_large_network_is_thinned_to_the_most_alike(here, monkeypatch):
    monkeypatch.setattr(neighbours, "WHOLE", 1)
    monkeypatch.setattr(neighbours, "CANDIDATES", 4)
    write(here / "net/noisy.csv", temperatures()[1] + np.sin(np.arange(len(MONTHS)) ** 2))
    found = among(here)
    assert len(found.neighbours) == 4
    assert "noisy" not in [one["station"] for one in found.neighbours]
    assert found.fit.labels(found.fit.starts) == ["1980-01"]


@pytest.mark.slow
def test_without_usable_neighbours_nothing_is_adjusted(here, capsys):
    assert main(["analyze", "net/s0.csv", "--neighbours", "net/s1.csv"]) == 0
    assert "fewer than two stations" in capsys.readouterr().err
    assert all(
        r["raw"] == r["value"] for r in rows(here / "tendency-results/series/s0/tendency.csv")
    )


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("analyze net/s0.csv --neighbours absent", "absent does not exist"),
        ("analyze net/s0.csv --neighbours ghcn --offline", "--mirror"),
        ("analyze ghcn:zurich", "tendency stations"),
        ("analyze ghcn:ZZM00000099 --mirror mirror", "Check the id"),
        ("stations", "give a name"),
        ("stations --near 95,8", "no place"),
        ("stations Zurik --mirror mirror", "try ZUERICH"),
        ("stations Zurich --offline", "--mirror"),
    ],
)
def test_a_refusal_has_a_cure(here, capsys, command, message):
    assert main(command.split()) != 0
    assert message in capsys.readouterr().err


def test_stations_are_found_whatever_the_accents_or_case(here, capsys):
    spellings = {
        "Zürich": 0,
        "zurich": 0,
        "São Paulo": 1,
        "Sankt Gallen": 2,
        "Tromsø": 3,
        IDS[4]: 4,
    }
    for k, (name, found) in enumerate(spellings.items()):
        assert main(["stations", *name.split(), "--offline" if k else "--mirror=mirror"]) == 0
        _, row, _ = capsys.readouterr().out.splitlines()
        assert row.startswith(IDS[found])
        assert row.endswith("1951-2010")


def test_the_nearest_come_first_from_all_lists_of_a_served_mirror(here, capsys):
    with Loopback(()) as server:
        server.files["/m/v4.inv"] = inventory()
        server.files["/m/ghcnd-stations.txt"] = (
            b"ZZD00000001  47.2000    8.6000 -999.9 ZZ ELM FLAT\n"
        )
        server.files["/m/ghcnd-inventory.txt"] = (
            b"ZZD00000001  47.2000    8.6000 PRCP 1880 2020\n"
            b"ZZD00000001  47.2000    8.6000 TMAX 1931 2004\n"
        )
        assert main(["stations", "--near=47.2,8.5", "--limit=3", f"--mirror={server.url}/m"]) == 0
    listed = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()[1:-1]]
    assert listed[:2] == [
        f"{IDS[2]} ST GALLEN 47.20 8.50 400 m 0.0 km",
        "ZZD00000001 ELM FLAT 47.20 8.60 1931-2004 7.6 km",
    ]
    assert listed[2].endswith("11.1 km")


@pytest.mark.slow
@pytest.mark.parametrize("unpacked", [False, True])
def test_a_ghcn_station_among_ghcn_neighbours_and_again_offline(here, capsys, unpacked):
    if unpacked:
        (here / "mirror" / ARCHIVE).unlink()
        (here / "mirror/ghcnm.tavg.v4.0.1.20240101.qcu.dat").write_bytes(data())
        (here / "mirror/ghcnm.tavg.v4.0.1.20240101.qcu.inv").write_bytes(inventory())
    for where in ("--offline", "--mirror=mirror")[::-1][: 2 - unpacked]:
        assert main(["analyze", f"ghcn:{IDS[0].lower()}", "--neighbours", "ghcn", where]) == 0
        assert "Against 6 neighbours, 1 break was removed" in capsys.readouterr().out
    (folder,) = here.glob("tendency-results/series/*")
    distances = sorted(one["km"] for one in load_series(folder).breaks.neighbours)
    assert distances == pytest.approx(11.12 * np.arange(1, 7), abs=0.01)


def test_the_real_inventory(here, shared, capsys):
    assert main(["stations", "Zürich", "--near", "47.4,8.5", f"--mirror={shared / 'many'}"]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("SZ000003700  ZUERICH FLUNTERN")
