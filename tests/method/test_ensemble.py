"""The ensemble's contract, and small samples of what benchmarks/accuracy measures in full."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

import tendency
from tendency import InputError, ensemble, fit
from tendency.method import trends
from tendency.method.itd import BOUNDARIES


def noise(n, seed=0, memory=0.0):
    shocks = np.random.default_rng(seed).standard_normal(n)
    shocks[1:] *= np.sqrt(1 - memory**2)
    return lfilter([1], [1, -memory], shocks)


def wave(n):
    x = np.linspace(0, 1, n)
    return 3 * x + np.sin(9 * x)


def rms(errors):
    return np.sqrt(np.mean(errors**2))


def covered(result, trend):
    return np.mean((result.lower <= trend) & (trend <= result.upper))


def assert_coherent(result, n):
    assert result.values.shape == result.lower.shape == result.upper.shape == (n,)
    assert np.isfinite([result.lower, result.upper]).all()
    assert (result.lower <= result.values).all() and (result.values <= result.upper).all()
    assert result.change == result.values[-1] - result.values[0]
    assert result.change_lower <= result.change <= result.change_upper
    assert sum(result.level_shares.values()) == pytest.approx(1)


@settings(max_examples=60)
@given(
    st.lists(st.integers(-4, 4) | st.floats(-1e6, 1e6), min_size=1, max_size=40),
    st.sampled_from(list(BOUNDARIES)),
)
@pytest.mark.filterwarnings("error")
def test_any_finite_series_gets_a_coherent_result(y, boundary):
    assert_coherent(ensemble(y, boundary=boundary), len(y))


@settings(max_examples=30)
@given(
    st.integers(3, 150),
    st.sampled_from([0, 8]),
    st.sampled_from([1.8, -1e-6, 1e9]),
    st.sampled_from(list(BOUNDARIES)),
)
def test_units_of_value_and_time_do_not_matter_on_quantised_data(n, season, scale, boundary):
    t = np.cumsum(np.random.default_rng(n).choice([1, 1, 1, 2, 9], n))
    y = np.round(wave(n) + noise(n, n) + season * np.sin(t * np.pi / 6))
    one, other = ensemble(y, t, boundary), ensemble(scale * (y + 273.15), 1880 + t / 12, boundary)
    edges = np.sort(np.array([other.lower, other.upper]) / scale - 273.15, axis=0)
    np.testing.assert_allclose(other.values / scale - 273.15, one.values, atol=1e-5)
    np.testing.assert_allclose(edges, [one.lower, one.upper], atol=1e-5)
    assert (other.level_shares, other.significant) == (one.level_shares, one.significant)


def test_the_seed_only_affects_the_level_shares():
    y = wave(130) + noise(130)
    y.flags.writeable = False
    first, again, other = ensemble(y), ensemble(y), ensemble(y, seed=1)
    assert np.array_equal(first.values, again.values) and first.level_shares == again.level_shares
    assert np.array_equal(first.values, other.values)


def test_a_series_gives_its_times_and_gets_its_index_back():
    years = np.r_[1900:1930, 1970:2000]
    y = pd.Series(wave(60) + noise(60), pd.to_datetime(years.astype(str)))
    result = ensemble(y)
    for curve in (result.values, result.lower, result.upper):
        assert curve.index.equals(y.index)
    np.testing.assert_allclose(result.values, ensemble(y.to_numpy(), years).values, atol=1e-8)


@pytest.mark.parametrize("boundary", ["free", "clamped"])
@pytest.mark.parametrize("y", [[7], [1, 2], [5] * 30, [0, 0, 1, 1], np.exp(-np.arange(50) / 9)])
def test_a_series_without_rotation_is_its_own_tendency(y, boundary):
    result = ensemble(y, boundary=boundary)
    assert np.array_equal(result.values, y) and result.level_shares == {0: 1.0}


@pytest.mark.parametrize("y", [[7], [1, 2], [1, 2, 4], [5] * 30])
def test_too_little_evidence_is_not_significant(y):
    assert not ensemble(y).significant


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y": [1, np.nan, 2]}, r"y\[1\] is nan"),
        ({"y": []}, "empty"),
        ({"t": [0, 2, 1]}, "increasing"),
        ({"t": [0, 1]}, "lengths"),
        ({"boundary": "open"}, "unknown boundary"),
        ({"coverage": 90}, "between 0 and 1"),
        ({"coverage": np.nan}, "between 0 and 1"),
        ({"seed": -1}, "whole number"),
        ({"seed": None}, "whole number"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        ensemble(**{"y": [1, 3, 2], **arguments})


def test_boundaries_act_on_the_ends_and_the_band_still_holds_the_free_one():
    y = wave(200) + noise(200)
    free, mixed = ensemble(y), ensemble(y, boundary="free-clamped")
    assert mixed.values[-1] == pytest.approx(y[-1]) and mixed.values[0] != pytest.approx(y[0])
    periodic = ensemble(y, boundary="periodic")
    assert abs(periodic.change) < free.change / 3
    for result in (mixed, periodic):
        assert (result.lower <= free.lower).all() and (free.upper <= result.upper).all()


@pytest.fixture(scope="module")
def scores():
    x, scores = np.linspace(0, 1, 200), []
    shapes = (0 * x, 2 * x, 4 * x**2, wave(200), 4.0 * (x > 0.4), 4 * np.exp(-400 * (x - 0.5) ** 2))
    for seed, trend in enumerate(shapes * 8):
        y = trend + noise(200, seed, 0.6 * (seed >= 24))
        result = ensemble(y)
        errors = [rms(c - trend) for c in (result.values, trends.loess(y, x), fit(y).values)]
        scores.append([*np.log(errors), covered(result, trend)])
    return np.mean(scores, axis=0)


def test_it_beats_loess_and_one_baseline_and_its_band_covers(scores):
    ours, loess, single, share = scores
    assert np.exp(ours - min(loess, single)) < 0.9
    assert share > 0.85


@pytest.mark.xfail(strict=True, reason="wide enough for real noise, the 90% band covers 97.2% here")
def test_the_band_is_no_wider_than_these_shapes_need(scores):
    assert scores[3] < 0.97


@pytest.mark.parametrize(("n", "memory"), [(130, 0), (130, 0.6), (60, 0.9)])
def test_noise_is_seldom_a_significant_change(n, memory):
    assert np.mean([ensemble(noise(n, seed, memory)).significant for seed in range(80)]) <= 0.15


def test_a_real_change_is_found_and_memory_and_coverage_widen_the_band():
    line = np.linspace(0, 3, 300)
    white, red = (ensemble(line + noise(300, 0, memory)) for memory in (0, 0.7))
    draws = [ensemble(line + noise(300, seed)) for seed in range(30)]
    assert all(one.significant for one in draws)
    assert np.mean([one.change_lower < 3 < one.change_upper for one in draws]) >= 0.8
    assert np.mean(red.upper - red.lower) > 1.7 * np.mean(white.upper - white.lower)
    wide = ensemble(line + noise(300), coverage=0.99)
    assert np.array_equal(wide.values, white.values) and (wide.upper > white.upper).all()


def test_a_line_stays_straight_across_a_gap():
    t = np.r_[0:60, 200:260]
    assert rms(ensemble(t / 20 + 0.3 * noise(120), t).values - t / 20) < 0.1


@pytest.mark.parametrize(
    ("n", "period", "present"), [(42, 12, 1), (300, 12, 1), (300, 12, 0.7), (4000, 365.2425, 0.9)]
)
def test_a_seasonal_cycle_is_fluctuation(n, period, present):
    t = np.flatnonzero(np.random.default_rng(1).random(n) < present)
    plain, phase = 2 * t / n + noise(len(t)), 2 * np.pi * t / period
    result = ensemble(plain + 10 * np.cos(phase + 1) + 2 * np.sin(2 * phase), t)
    assert rms(result.values - ensemble(plain, t).values) < 0.15


def test_a_record_of_summers_alone_has_the_level_of_its_summers():
    t = np.flatnonzero(np.isin(np.arange(600) % 12, (4, 5, 6, 7)))
    y = -10 * np.cos(np.pi * t / 6) + noise(len(t))
    assert rms(ensemble(y, t).values - y.mean()) < 0.3


def test_an_outlier_is_ignored_but_skewed_noise_keeps_its_mean():
    y = wave(200) + noise(200)
    assert rms(ensemble(y + 40 * (np.arange(200) == 90)).values - ensemble(y).values) < 0.1
    rain = np.random.default_rng(0).exponential(size=1000) * (noise(1000) > 0.5)
    assert abs(ensemble(rain).values.mean() - rain.mean()) < rain.std() / np.sqrt(1000)


@pytest.mark.parametrize("shape", [wave(400), np.exp(np.linspace(0, 3, 400)), np.arange(400) > 150])
def test_a_clear_signal_is_not_distorted(shape):
    trend = 100.0 * shape
    assert rms(ensemble(trend + noise(400)).values - trend) < 1


def test_level_shares_tell_a_firm_choice_from_a_fragile_one():
    firm = np.sin(np.arange(400) / 2) + 3 * np.sin(np.arange(400) / 40)
    assert ensemble(firm).level_shares[fit(firm).level] > 0.9
    assert len(ensemble(noise(400)).level_shares) > 1


def test_the_ocean_warmed_after_a_cool_spell_around_1910(shared):
    record = tendency.read(next((shared / "mirror").glob("aravg.mon.ocean*")))
    result = ensemble(record.values, record.steps)
    assert "1900" < record.labels[result.values.argmin()] < "1920"
    assert 0.5 < result.change_lower < result.change_upper < 1.3
