"""The claims about the three climate records."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import tendency
from tendency.errors import TendencyError
from tendency.paper import climate, firmness
from tendency.paper.firmness import paper_fit
from tendency.records.cleaning import clean
from tendency.records.options import Cleaning


def cut(record, keep):
    return replace(record, values=record.values[keep], times=record.times[keep])


@pytest.mark.parametrize(
    ("name", "change", "settings", "reason"),
    [
        ("ocean", lambda r: cut(r, slice(600)), {}, "only 600 of the 1,596"),
        ("ocean", lambda r: replace(r, times=r.times + 12), {}, "2012-12, no others"),
        ("ocean", lambda r: replace(r, times=r.steps), {}, "one value for each"),
        ("ocean", lambda r: replace(r, unit="mm"), {}, "temperature"),
        ("moscow", lambda r: r, {"season": "January"}, "season: July"),
        ("moscow", lambda r: r, {"season": None}, "season: July"),
        ("arizona-monthly", lambda r: r, {"anomalies": "auto"}, "anomalies: none"),
    ],
)
def test_a_series_that_is_not_the_papers_is_not_held_against_it(
    name, change, settings, reason, stored, quick, evidence, judged
):
    found = climate.run(stored(name, change(stored(name).record), **settings), quick)
    rows = [r for n, r in judged(evidence | found).items() if name.startswith(n.split(".")[0])]
    assert rows
    assert all(row["verdict"] == "not run" and reason in row["note"] for row in rows)


def test_july_2010_is_measured_in_its_own_year(stored, quick):
    record = cut(stored("moscow").record, np.arange(131) != 40)
    series = stored("moscow", record)
    row = climate.run(series, quick).tables["moscow_trends"][1]
    fluctuation = record.values - series.trends["ssa"]
    assert record.labels[-2] == "2010"
    assert row["excess_2010"] == fluctuation[-2]
    assert row["excess_2010_sd"] == pytest.approx(fluctuation[-2] / fluctuation.std(ddof=1))


def test_a_record_without_2010_gets_no_value_for_it(stored, quick, evidence, judged):
    found = climate.run(stored("moscow", cut(stored("moscow").record, slice(-2))), quick)
    assert all(np.isnan(row["excess_2010"]) for row in found.tables["moscow_trends"])
    years = judged(evidence | found)["moscow.years"]
    assert (years["ours"], years["verdict"]) == (129, "differs")
    assert "2010, 2011" in years["note"]


def test_the_real_arizona_offset(shared, stored, quick):
    raw = tendency.read(next((shared / "mirror").glob("climdiv-*")), station="0205")
    record = clean(raw, Cleaning(start=1948, end=2011, cadence="monthly", anomalies="none"))
    rows = climate.run(stored("arizona-monthly", record), quick).tables["arizona_offset"]
    assert [row["offset"] for row in rows[:2]] == pytest.approx([-0.48, -1.15], abs=0.005)


def test_the_real_moscow_residual(shared, stored, quick):
    raw = tendency.read(shared / "mirror" / "276120")
    record = clean(raw, Cleaning(start=1881, end=2009, season="July"))
    row = climate.run(stored("moscow", record), quick).tables["moscow_trends"][1]
    assert (row["trend"], row["sd"]) == ("SSA", pytest.approx(1.56, abs=0.01))


def test_the_real_moscow_results(shared, stored, quick):
    raw = tendency.read(shared / "mirror" / "276120")
    record = clean(raw, Cleaning(start=1881, end=2011, season="July"))
    found = climate.run(stored("moscow", record), quick)
    assert "is not Gaussian (p = 0.009" in found.findings["moscow.normal"]
    assert found.values["moscow.emd/crossings"].ours == pytest.approx(0.94, abs=0.005)
    changes = [row["change"] for row in found.tables["moscow_2011"]]
    assert min(changes) == pytest.approx(0.7, abs=0.05)
    assert max(changes) > 2.9


def test_the_real_ocean_releases_give_different_levels(shared):
    """As docs/paper.md and the note on `ocean.level` say."""
    cleaning = Cleaning(start=1880, end=2012, cadence="monthly", anomalies="mean", base="1901-2000")
    levels = [
        paper_fit(clean(tendency.read(next(shared.glob(f"mirror*/*.{month}.asc"))), cleaning)).level
        for month in (202407, 202502)
    ]
    assert levels == [3, 4]


def test_the_claims_use_the_papers_rule_whatever_the_series_has(stored, quick, records):
    other = climate.run(stored("ocean", rule="prominence", boundary="clamped", level=1), quick)
    assert other.values == records["ocean"].values


def test_other_stored_releases_are_compared_and_a_damaged_one_is_named(stored, monkeypatch):
    series = stored("moscow")
    ours = series.record = replace(series.record, origin={"file": "new", "sha256": "new"})
    rising = replace(ours, values=np.sort(ours.values), origin={"file": "old"})

    def read(series, source, release):
        if release.file == "bad":
            raise TendencyError("it is damaged")
        return rising

    def compare(*names):
        releases = [SimpleNamespace(file=name, sha256=name) for name in names]
        return firmness.compare_releases(series, object(), releases)

    monkeypatch.setattr(firmness, "_cleaned", read)
    assert compare("new")[1] == ""
    rows, words = compare("old", "bad", "new")
    assert [(row["file"], row["in_use"]) for row in rows] == [("new", "yes"), ("old", "")]
    assert rows[1]["largest_difference"] == np.abs(rising.values - ours.values).max()
    assert words.startswith("On the stored release old, within")
    assert words.endswith("level 0. The stored release bad cannot be compared: it is damaged.")
    assert compare("a", "b", "c")[1].endswith("takes level 0 in 3.")
