"""What a survey writes."""

import csv
import hashlib
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from pipeline.survey.network import crutem, ghcn, months, table, write_archive, write_folder

import tendency
from tendency.cli.main import main
from tendency.method.batch import fit_many
from tendency.pipeline.results import QUOTED

YEARS = range(1951, 2011)


def test_a_row_has_the_place_span_level_and_changes(survey):
    write_archive(Path("net.tgz"), {"a/1": crutem(1, north=55.8, east=37.6, name="MOSKVA")})
    row = survey("net.tgz", "--period", "1961-2000")["000001"]
    expected = tendency.fit(months(1, YEARS).mean(axis=1), rule="consensus")
    assert (row["name"], row["latitude"], row["longitude"]) == ("MOSKVA", "55.8", "37.6")
    assert (row["start"], row["end"], row["n"], row["unit"]) == ("1951", "2010", "60", "°C")
    assert (int(row["level"]), row["reason"]) == (expected.level, "")
    assert float(row["change"]) == pytest.approx(expected.values[-1] - expected.values[0])
    assert float(row["period_change"]) == pytest.approx(expected.values[49] - expected.values[10])


def test_monthly_values_are_compared_by_whole_years(survey):
    write_folder(Path(), {"1": crutem(1)})
    options = ("--cadence", "monthly", "--anomalies", "none", "--level", "0")
    row = survey("1", "--period", "1961-2000", *options)["000001"]
    means = months(1, YEARS).mean(axis=1)
    assert float(row["period_change"]) == pytest.approx(means[49] - means[10])


def test_the_data_set_has_every_cadence_and_its_provenance(survey):
    noise = np.random.default_rng(0).normal(10, 2, 40).round(2)
    files = {"long": crutem(1), "short": crutem(2, range(2001, 2011))}
    write_folder(Path("net"), files | {"undated.csv": "".join(f"{v}\n" for v in noise)})
    rows = survey("net")
    stored = dict(list(pd.read_parquet("tendency-survey/tendencies.parquet").groupby("station")))
    assert stored.keys() == rows.keys()
    assert stored["000001"].time.dt.year.tolist() == list(YEARS)
    assert stored["000002"].time.tolist() == list(pd.date_range("2001", "2010-12", freq="MS"))
    assert stored["undated"].time.isna().all()
    assert np.diff(stored["undated"].step).tolist() == [1] * 39
    assert rows["undated"]["period_note"] == "it has no dates"
    np.testing.assert_array_equal(stored["undated"].value, noise)
    for curves in stored.values():
        expected = tendency.fit(curves.value.to_numpy(), rule="consensus")
        np.testing.assert_allclose(curves.tendency, expected.values)
    about = json.loads(pq.read_schema("tendency-survey/tendencies.parquet").metadata[b"tendency"])
    assert about["format_version"] == 1
    checksum = hashlib.sha256(files["long"].encode()).hexdigest()
    assert about["provenance"]["inputs"]["net/long"] == checksum
    assert about["provenance"]["settings"]["rule"] == "consensus"


def test_the_ensemble_is_that_of_the_library(survey):
    write_folder(Path(), {"1": crutem(1)})
    assert survey("1", "--no-ensemble")["000001"]["ensemble_change"] == ""
    row = survey("1", "--ensemble", "--seed", 4, "--period", "1961-2000")["000001"]
    stored = pd.read_parquet("tendency-survey/tendencies.parquet")
    band = tendency.ensemble(stored.value.to_numpy(), stored.time, seed=4)
    np.testing.assert_allclose(
        stored[["ensemble", "lower", "upper"]].T, [band.values, band.lower, band.upper]
    )
    found = [float(row[f"ensemble_{key}"]) for key in ("change", "lower", "upper", "period_change")]
    within = band.values[49] - band.values[10]
    assert found == pytest.approx([band.change, band.change_lower, band.change_upper, within])
    assert float(row["level_share"]) == band.level_shares.get(int(row["level"]), 0)


def test_the_papers_rule_gives_the_levels_of_fit(survey):
    write_folder(Path(), {"net.dat": ghcn(30)})
    series = [months(k, YEARS).mean(axis=1) for k in range(30)]
    levels = {}
    for rule in ("paper", "consensus"):
        rows = survey("net.dat", "--rule", rule).values()
        levels[rule] = [int(row["level"]) for row in rows]
        assert levels[rule] == [tendency.fit(y, rule=rule).level for y in series]
        assert {row["rule"] for row in rows} == {rule}
    assert levels["paper"] != levels["consensus"]


def test_a_station_gets_the_same_numbers_in_any_company(survey):
    rng = np.random.default_rng(0)
    files = {str(k): crutem(k, range(1900 + 9 * k, 2010 - 4 * k)) for k in range(8)}
    files["decades.csv"] = "year,temperature (°C)\n" + "".join(
        f"{year},{rng.normal(9):.2f}\n" for year in range(1700, 2011, 10)
    )
    write_folder(Path("net"), files)
    together = survey("net", "--period", "1965-1980")
    for name in ("0", "7", "decades.csv"):
        ((key, alone),) = survey(f"net/{name}", "--period", "1965-1980").items()
        for column in (*QUOTED, "level", "stability", "ensemble_lower", "period_change"):
            found, expected = (float(row[column] or "nan") for row in (together[key], alone))
            assert found == pytest.approx(expected, rel=1e-6, nan_ok=True), (name, column)


def test_a_rows_warnings(survey):
    values = months(1, YEARS).mean(axis=1)
    files = {"sound.csv": table(values), "short.csv": table(values[:20])}
    values[30] = -60
    rows = survey(write_folder(Path("net"), files | {"typo.csv": table(values)}))
    assert "outlier" not in rows["sound"]["warnings"]
    assert "-60 at 1981" in rows["typo"]["warnings"]
    assert "under 30 years" in rows["short"]["warnings"]


def test_bad_files_and_stations_get_their_reasons(survey):
    lines = ghcn(3).splitlines(keepends=True)
    lines[70] = lines[70][:40] + "\n"
    files = {"ghcn.dat": "".join(lines), "good": crutem(1), "empty": crutem(2, [])}
    write_folder(Path("net"), files | {"README.md": "Our network.", "two.csv": table([1, 2])})
    Path("net/noise.bin").write_bytes(np.random.default_rng(0).bytes(999))
    Path("net/gone.csv").symlink_to("nowhere")
    Path("net/loop").symlink_to(".")
    os.mkfifo("net/pipe")
    rows = survey("net")
    good = {key for key, row in rows.items() if row["status"] == "analysed"}
    assert good == {"XX000000000", "XX000000002", "000001"}
    assert rows.keys() - good == {"XX000000001", "000002", "two", "noise", "gone", "pipe"}
    assert all(bool(row["reason"]) != bool(row["level"]) for row in rows.values())
    assert "line 71" in rows["XX000000001"]["reason"]
    assert "no observations" in rows["000002"]["reason"]
    assert rows["000002"]["latitude"] == "50"
    assert set(pd.read_parquet("tendency-survey/tendencies.parquet").station) == good


def test_a_bug_at_one_station_does_not_stop_the_others(survey, monkeypatch):
    def failing(stack, *arguments, **keys):
        if (np.isfinite(stack).sum(axis=1) != 60).any():
            raise ZeroDivisionError
        return fit_many(stack, *arguments, **keys)

    monkeypatch.setattr("tendency.pipeline.survey.analysis.fit_many", failing)
    if os.uname().sysname != "Linux":
        pytest.skip("only a forked process sees the patch")
    rows = survey(write_archive(Path("net.tgz"), {"1": crutem(1, YEARS[1:]), "2": crutem(2)}))
    assert "ZeroDivisionError" in rows["000001"]["reason"]
    assert rows["000002"]["status"] == "analysed"


def test_nothing_counts_from_an_archive_that_is_cut_off(survey):
    write_folder(Path("net"), {"good": crutem(99)})
    archive = write_archive(Path("net/cut.tgz"), {str(k): crutem(k) for k in range(40)})
    archive.write_bytes(archive.read_bytes()[:-9000])
    rows = survey("net")
    assert rows.pop("000099")["status"] == "analysed"
    assert "000000" in rows
    assert all("cut off" in row["reason"] and not row["change"] for row in rows.values())
    assert set(pd.read_parquet("tendency-survey/tendencies.parquet").station) == {"000099"}


def test_equal_ids_stay_apart(survey):
    spans = {"a/1": YEARS, "b/1": YEARS[5:]}
    write_folder(Path("net"), {name: crutem(1, years) for name, years in spans.items()})
    write_archive(Path("net/c.tgz"), {"x": crutem(1, YEARS[10:]), "y": crutem(1, YEARS[15:])})
    rows = survey("net")
    sizes = pd.read_parquet("tendency-survey/tendencies.parquet").station.value_counts().to_dict()
    assert sizes == {key: int(row["n"]) for key, row in rows.items()}
    assert sorted(sizes.values()) == [45, 50, 55, 60]
    assert sizes["b/1:000001"] == 55


def words(command):
    """The arguments that a shell makes of the command."""
    script = f"tendency() {{ printf '%s\\0' \"$@\"; }}; {command}"
    output = subprocess.run(["bash", "-c", script], capture_output=True, check=True).stdout
    return [os.fsdecode(word) for word in output.split(b"\0")[:-1]]


@pytest.mark.parametrize(
    "options",
    [
        ("--season", "DJF", "--start", "1960", "--boundary", "clamped", "--rule", "prominence"),
        ("--cadence", "monthly", "--base", "1981-2000", "--level", "2", "--unit", "F"),
    ],
)
def test_a_rows_command_gives_its_numbers(survey, options):
    write_archive(Path("-it's $(a) net.tgz"), {"x": crutem(1), "y *": crutem(1, YEARS[15:])})
    row = list(survey(*options, "--", "-it's $(a) net.tgz").values())[1]
    assert main([*words(row["command"]), "--out", "full"]) == 0
    with Path("full/summary.csv").open(encoding="utf-8") as stream:
        full = next(line for line in csv.DictReader(stream) if line["ensemble_change"])
    keys = ("level", "change", "n", "start", "end", "rule", "rate_unit", "level_share")
    assert [full[key] for key in keys] == [row[key] for key in keys]
    for key in (*QUOTED, "ensemble_change", "ensemble_lower", "ensemble_upper"):
        assert float(row[key]) == pytest.approx(float(full[key]), rel=1e-6, abs=1e-9), key


@pytest.mark.parametrize("name", ["a\nb\r", "-x", "=1+1", 'é "q" `z`', os.fsdecode(b"\xff")])
def test_a_command_keeps_any_name(survey, name):
    write_folder(Path("net"), {f"{name}.csv": table(months(1, YEARS)[:, 0])})
    (row,) = survey("net").values()
    verb, file, *flag = words(row["command"])
    assert (verb, file, "=".join(flag)) == (
        "analyze",
        f"net/{name}.csv",
        f"--station={name}=--period=1951-2010",
    )
    assert row["station"][0] not in "=-"


@pytest.mark.slow
def test_the_real_networks(survey, shared):
    rows = survey(shared / "many/crutem3_station_files.tar.gz")
    assert len(rows) == 5113
    assert "no observations" in rows["404770"]["reason"]
    assert sum(row["status"] == "skipped" for row in rows.values()) < 20
    assert int(rows["276120"]["period"][5:]) >= 2008
    assert float(rows["276120"]["longitude"]) == pytest.approx(37.6, abs=0.2)  # Moscow
    assert float(rows["010010"]["longitude"]) == pytest.approx(-8.7)  # Jan Mayen
    for name, count in (("ghcnm_v3_151stations.dat", 151), ("climdiv-tmpcst-v1.0.0-20200106", 97)):
        assert [row["status"] for row in survey(shared / "many" / name).values()] == [
            "analysed"
        ] * count
