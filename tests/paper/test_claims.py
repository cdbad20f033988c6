"""The rules that turn a value into a verdict, and the verdicts on the paper."""

import math
from functools import reduce
from operator import or_

import pytest

from tendency.method import batch, itd, selection
from tendency.paper import claims, criteria, ensembles, first_step, model, properties, white_noise
from tendency.paper.claims import Claim
from tendency.paper.evidence import Evidence, Value
from tendency.pipeline.settings import PaperSettings

RULES = claims.load_tolerances().model_copy(update={"controls": []})


def row(value, rules=RULES, **fields):
    claim = Claim(id="x", section="2", statement="", **fields)
    return claims.judge([claim], Evidence({"x": value}), rules)["claims"][0]


@pytest.mark.parametrize(
    ("fields", "value", "tolerance"),
    [
        ({"printed": "6.10"}, Value(6), 0.005),
        ({"printed": "6.1"}, Value(6), 0.05),
        ({"printed": "112"}, Value(6, error=0.3, paper_error=0.4), 0.5 + 3 * 0.5),
        ({"printed": "13", "precision": "count"}, Value(6), 0),
        ({"printed": "2", "precision": "words"}, Value(6), 0.2),
        ({"printed": "1", "precision": "always"}, Value(0.999, error=0.001), 0),
        ({"printed": "< 1"}, Value(6, error=0.1), 0.3),
    ],
)
def test_tolerance_follows_from_the_digits_and_the_errors(fields, value, tolerance):
    assert row(value, **fields)["tolerance"] == pytest.approx(tolerance)


@pytest.mark.parametrize(
    ("fields", "value", "verdict"),
    [
        ({"printed": "0.37"}, Value(0.374), "reproduced"),
        ({"printed": "0.37"}, Value(0.376), "differs"),
        ({"printed": "0.37"}, Value(math.nan), "differs"),
        ({"printed": "> 0"}, Value(math.nan), "differs"),
        ({"printed": "> 0"}, Value(0), "differs"),
        ({"printed": "≥ 0"}, Value(0), "reproduced"),
        ({"printed": "1.77", "correction": "0.88"}, Value(0.879), "misprint"),
        ({"printed": "1.77", "correction": "0.88"}, Value(0.8), "differs"),
        ({"printed": "1.77", "correction": "0.88"}, Value(1.77), "reproduced"),
        ({"printed": "0", "correction": "0"}, Value(4, corrected=0), "misprint"),
        ({"printed": "0", "correction": "0"}, Value(4, corrected=2), "differs"),
        ({"printed": "5"}, Value(3, others=[5] * 5 + [3] * 95), "depends on data"),
        ({"printed": "5"}, Value(3, others=[5] * 4 + [3] * 96), "differs"),
        ({"printed": "5", "record": "r"}, Value(3, others=[5] * 5 + [3] * 95), "depends on data"),
        ({"printed": "5", "record": "r"}, Value(3, others=[5] + [3] * 99), "differs"),
    ],
)
def test_verdicts(fields, value, verdict):
    assert row(value, **fields)["verdict"] == verdict


def test_a_bound_that_holds_only_within_the_error_says_so():
    assert "misses the bound" in row(Value(1.1, error=0.1), printed="< 1")["note"]
    assert not row(Value(0.9, error=0.1), printed="< 1")["note"]


@pytest.mark.parametrize(
    ("own", "other", "verdict"),
    [
        (1, 1, "reproduced"),
        (2, 3, "differs"),
        (1, 2, "depends on reading"),
        (2, 1, "depends on reading"),
    ],
)
def test_readings_that_disagree_are_shown_and_decide_nothing(own, other, verdict):
    ways = {"reading": "ours", "readings": {"b": {"reading": "theirs"}}}
    claim = Claim(id="x", section="2", statement="", printed="1", **ways)
    tables = claims.judge([claim], Evidence({"x": Value(own), "x/b": Value(other)}), RULES)
    assert tables["claims"][0]["verdict"] == verdict
    assert [(r["reading"], r["ours"]) for r in tables["readings"]] == [
        ("ours", own),
        ("theirs", other),
    ]


def test_what_turns_on_our_reading_says_so(evidence, judged):
    rows = judged(evidence)
    for name in ("criteria.crossing_fbm", "model.extrema_excess", "model.plateau", "white.log"):
        assert rows[name]["verdict"] == "depends on reading"
    assert rows["criteria.contrast"]["verdict"] == "differs"
    assert "reversed in 200 of 200" in rows["criteria.contrast"]["note"]
    for name, printed in (("lost", 0.58), ("kept", 0.21), ("flipped", 0.21)):
        assert f"all-extrema signal gives {printed}" in rows[f"fate.{name}"]["note"]


@pytest.mark.slow
def test_the_verdicts_on_random_draws_do_not_follow_the_seed(evidence, judged):
    verdicts = []
    for seed in range(2):
        settings = PaperSettings(seed=seed)
        noise = white_noise.run(settings)
        rows = judged(evidence | noise | model.run(settings, noise) | criteria.run(settings))
        verdicts.append({name: row["verdict"] for name, row in rows.items()})
    assert verdicts[0] == verdicts[1]


def test_every_claim_has_a_value_and_every_value_a_claim(evidence, records):
    ids = [claim.id for claim in claims.load_claims()]
    values = reduce(or_, records.values(), evidence).values
    assert len(ids) == len(set(ids)) >= 45
    assert set(ids) == {name.split("/")[0] for name in values if not name.endswith(".0")}
    assert all(math.isfinite(value.ours + value.error) for value in values.values())


def test_only_the_claims_about_a_missing_record_are_not_run(evidence, records, judged):
    rows = judged(evidence | records["ocean"] | records["arizona-monthly"])
    skipped = {name: row for name, row in rows.items() if row["verdict"] == "not run"}
    assert set(skipped) == {name for name in rows if name.startswith("moscow.")}
    assert all(row["ours"] is None and "moscow" in row["note"] for row in skipped.values())


def test_the_misprints_are_found(evidence, judged):
    assert {name for name, row in judged(evidence).items() if row["verdict"] == "misprint"} == {
        *("formula.knot", "formula.free_right", "property.1", "property.2", "table1.ne.5"),
        *("filter.rotation", "filter.rotation_norm", "filter.hodrick_prescott", "fate.gamma"),
        *("model.marginal", "criteria.symmetry", "appendix.loop", "appendix.first_sample"),
    }


def test_the_rest_of_table_1_and_the_model_are_reproduced(evidence, judged):
    rows = judged(evidence)
    names = {name for name in rows if name.startswith(("table1.", "model.sigma", "model.alpha"))}
    assert len(names) == 24 + 3 + 2
    assert {rows[name]["verdict"] for name in names - {"table1.ne.5"}} == {"reproduced"}


def test_the_check_of_the_hellinger_distance_can_fail(monkeypatch, evidence, judged, quick):
    def unsquared(baselines, diagnose=criteria.diagnose):
        table = diagnose(baselines)
        return table | {"hellinger_baseline": table["hellinger_baseline"] ** 0.5}

    assert judged(evidence)["criteria.hellinger"]["verdict"] == "reproduced"
    monkeypatch.setattr(criteria, "diagnose", unsquared)
    assert judged(evidence | criteria.run(quick))["criteria.hellinger"]["verdict"] == "differs"


def wrong_weight(monkeypatch):
    for function in (itd.decompose, itd.decompose_many, selection.fit, batch.fit_many):
        monkeypatch.setitem(function.__kwdefaults__, "alpha", 0.45)
    monkeypatch.setattr(ensembles, "ALPHA", 0.45)
    return {"table1.ne.1", "table1.de.3", "filter.baseline", "filter.rotation", "step.diffusion"}


def wrong_ends(monkeypatch):
    monkeypatch.setitem(itd.BOUNDARIES, "free", itd.BOUNDARIES["clamped"])
    return {"formula.free_left", "formula.free_right", "table1.norm_ratio.6", "itd.proper"}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("damage", [wrong_weight, wrong_ends])
def test_a_broken_kernel_turns_verdicts_to_differs(damage, monkeypatch, evidence, judged, quick):
    before, expected = judged(evidence), damage(monkeypatch)
    again = (ensembles, properties, first_step, white_noise, criteria)
    after = judged(reduce(or_, (module.run(quick) for module in again), evidence))
    assert all(before[name]["verdict"] in ("reproduced", "misprint") for name in expected)
    assert {name: after[name]["verdict"] for name in expected} == dict.fromkeys(expected, "differs")
    # Nor does the luck of the draw excuse anything any longer.
    assert "depends on data" in {row["verdict"] for row in before.values()}
    assert "depends on data" not in {row["verdict"] for row in after.values()}
