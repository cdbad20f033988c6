"""The experiments against values found another way."""

import os
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from scipy import signal

from tendency.errors import InputError
from tendency.paper import ensembles, fates, model, normality, signals
from tendency.paper.evidence import Evidence, Value, jackknife, load_evidence, save_evidence
from tendency.pipeline.settings import PaperSettings

# From a separate, plain NumPy implementation: the value, and how well it is known.
INDEPENDENT = {
    "table1.ne.5": (0.012, 0.0005),
    "table1.de.3": (15.9, 0.1),
    "table1.norm_ratio.2": (0.214, 0.001),
    "filter.rotation_norm": (0.88, 0.005),
    "fate.lost": (0.62, 0.005),
    "fate.kept": (0.20, 0.005),
    "fate.flipped": (0.18, 0.005),
    "model.sigma13": (0.058, 0.0005),
    "model.beta": (0.238, 0.0005),
    "model.alpha": (0.550, 0.0005),
    "model.plateau": (0.44, 0.005),
}


@pytest.mark.parametrize("name", INDEPENDENT)
def test_independent_values(evidence, name):
    value, (expected, precision) = evidence.values[name], INDEPENDENT[name]
    assert value.ours == pytest.approx(expected, abs=precision + 4 * value.error)


def test_the_end_effect(evidence):
    ends = {(r["a"], r["boundary"]): r["tendency_end"] for r in evidence.tables["end_effects"]}
    assert ends[10, "free"] == pytest.approx(182.9, abs=0.05)
    assert ends[10, "free-clamped"] == pytest.approx(276.9, abs=0.05)


def test_the_quadrature_gives_the_exact_covariances():
    assert model.covariance()[:2] == pytest.approx((5 / 12, 1 / 4), abs=1e-7)


@pytest.mark.parametrize("sigma", [(0.42, 0.25, 0.058), (1, 0, 0), (2, -0.5, 0.7)])
def test_the_closed_form_for_the_maxima_agrees_with_sampling(sigma):
    a, b, c = sigma
    rng = np.random.default_rng(0)
    x = rng.multivariate_normal(np.zeros(3), [[a, b, c], [b, a, b], [c, b, a]], 400_000)
    peaks = x[x.argmax(axis=1) == 1, 1]
    sampled = (len(peaks) / len(x), peaks.mean(), peaks.std())
    assert model.maxima(*sigma) == pytest.approx(sampled, rel=0.015)


def test_events_are_told_apart_also_across_the_seam():
    old = np.array([0, 1] * 5)
    # Against the zigzag, the stretches 3, 5 and 6, and 9 and 0 have turned.
    new = np.array([2, 1, 0, 1, 2, 3, 4, 3, 0, 1])
    starts, lengths = fates.reversals(old, new)
    assert dict(zip(starts.tolist(), lengths.tolist(), strict=True)) == {3: 1, 5: 2, 9: 2}


def test_each_event_accounts_for_two_lost_extrema(evidence):
    rows = evidence.tables["bifurcations"]
    for this, following in pairwise(rows):
        events = sum(this[name] for name in fates.EVENTS)
        assert this["extrema"] - following["extrema"] == 2 * events


def test_fractional_brownian_motion_has_the_exact_covariance():
    rng, t = np.random.default_rng(0), np.arange(1.0, 9)
    walks = np.array([signals.fbm(8, 0.7, rng) for _ in range(10_000)])
    exact = (t**1.4 + t[:, None] ** 1.4 - np.abs(t - t[:, None]) ** 1.4) / 2
    assert walks.T @ walks / len(walks) == pytest.approx(exact, rel=0.06)


def test_the_normality_test_allows_for_correlation_and_sees_skewness():
    rng = np.random.default_rng(0)
    red = signal.lfilter([1], [1, -0.9], rng.standard_normal((300, 1600)))
    assert 0.01 < np.mean([normality.lobato_velasco(x) < 0.05 for x in red]) < 0.08
    assert normality.lobato_velasco(rng.exponential(size=130)) < 0.001


def test_the_jackknife_of_a_mean_is_its_standard_error():
    parts = np.random.default_rng(0).standard_normal(50)
    value = jackknife(float, parts, paper_parts=2)
    assert value.error == pytest.approx(parts.std(ddof=1) / np.sqrt(50))
    assert value.paper_error == pytest.approx(parts.std(ddof=1) / np.sqrt(2))


def test_the_seed_matters_within_the_stated_error(evidence):
    other = ensembles.run(PaperSettings(quick=True, seed=1)).values
    pairs = [(evidence.values[n], other[n]) for n in other if "table1" in n and n[-1] != "0"]
    scores = [abs(a.ours - b.ours) / np.hypot(a.error, b.error) for a, b in pairs]
    assert 0.3 < max(scores) < 4


ALONE = """
import os, sys
from pathlib import Path
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
from tendency.paper.experiments import run_part
from tendency.paper.parts import PARTS
from tendency.pipeline.settings import PaperSettings
for name in ("synthetic", "ensembles"):
    run_part(PARTS[name], PaperSettings(quick=True), Path(sys.argv[1]))
"""


@pytest.mark.slow
def test_one_core_gives_the_same_results_as_all(simulations, tmp_path):
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
    subprocess.run([sys.executable, "-c", ALONE, tmp_path], env=os.environ | threads, check=True)
    for name, ours in simulations.items():
        save_evidence(tmp_path / "ours.json", ours, {})
        alone = load_evidence(tmp_path / "paper" / f"{name}.json")
        assert load_evidence(tmp_path / "ours.json") == alone


def test_evidence_survives_storage(tmp_path):
    values = {"a": Value(np.float64(1.5), 0.1, corrected=0.0, others=[2.0]), "b": Value(np.nan)}
    save_evidence(tmp_path / "e.json", Evidence(values, skipped={"ocean": "why"}), {})
    loaded = load_evidence(tmp_path / "e.json")
    assert loaded.values["a"] == values["a"]
    assert np.isnan(loaded.values["b"].ours)
    assert loaded.skipped == {"ocean": "why"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 1, "val', "damaged"),
        ("[]", "damaged"),
        ('{"format_version": 2}', "newer"),
    ],
)
def test_unreadable_evidence_is_named(tmp_path, text, message):
    (tmp_path / "e.json").write_text(text)
    with pytest.raises(InputError, match=rf"e\.json.*{message}"):
        load_evidence(tmp_path / "e.json")
