from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from tendency import InputError, decompose, fit, select
from tendency.method import trends
from tendency.paper import signals

SHAPES = {
    "straight": lambda x: x,
    "bent": lambda x: np.maximum(x - 0.5, 0),
    "wavy": lambda x: np.sin(6 * np.pi * x),
    "stepped": lambda x: 1.0 * (x > 0.4),
}


def noisy(shape, n, memory, strength, rng):
    trend = SHAPES[shape](np.linspace(0, 1, n))
    trend *= strength / trend.std()
    return trend, trend + lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=n))


@pytest.fixture
def y():
    return noisy("wavy", 500, 0.3, 1, np.random.default_rng(0))[1]


def excess(cases):
    """The geometric mean of the chosen baseline's RMS error over the best one's."""
    ratios = []
    for trend, y in cases:
        result = fit(y)
        errors = np.sqrt(((result.baselines - trend) ** 2).mean(1))
        ratios.append(errors[result.level] / errors.min())
    return np.exp(np.log(ratios).mean())


def test_the_rule_comes_close_to_the_best_baseline():
    rng = np.random.default_rng(0)
    family = product(SHAPES, (100, 300, 1000, 2000), (0, 0.6), (0.5, 1, 2, 4), range(8))
    assert excess(noisy(*case[:-1], rng) for case in family) <= 1.25


def test_a_weak_trend_in_a_long_record_is_not_left_noisy():
    rng = np.random.default_rng(0)
    assert excess(noisy(shape, 1500, 0, 0.3, rng) for shape in [*SHAPES] * 25) <= 1.4


def test_the_diagnostics_follow_their_definitions(y):
    result = fit(y)
    edges = np.r_[-np.inf, np.linspace(y.min() - 1e-9, y.max() + 1e-9, 17), np.inf]

    def hellinger(x):
        p, q = (np.histogram(values, edges)[0] / len(y) for values in (y, x))
        return 1 - np.sqrt(p * q).sum()

    first = np.corrcoef(y, y - result.baselines[1])[0, 1]
    for j, row in result.diagnostics.iterrows():
        b, r = result.baselines[j], result.baselines[j - 1] - result.baselines[j]
        corr = np.corrcoef(y, y - b)[0, 1]
        p25, p50, p75 = np.percentile(y - b, [25, 50, 75])
        expected = {
            "level": j,
            "c": (1 - corr) / (1 - first),
            "corr_fluctuation": corr,
            "corr_baseline": np.corrcoef(y, b)[0, 1],
            "s": (p75 - 2 * p50 + p25) / (p75 - p25),
            "sd_baseline": b.std() / y.std(),
            "sd_rotation": r.std() / y.std(),
            "spread": abs(b.std() - r.std()) / y.std(),
            "hellinger_baseline": hellinger(b),
            "hellinger_rotation": hellinger(r + y.mean()),
        }
        assert row.to_dict() == pytest.approx(expected)


def test_the_multiscale_signal():
    t, y = signals.multiscale()
    result = fit(y, t)
    assert [len(knots) for knots in decompose(y, t).knots] == [34, 5, 3, 2]
    assert_allclose(result.diagnostics["c"], [1, 0.091, 0.002], atol=5e-4)
    assert result.level == 1
    assert result.reason.startswith("Level 1 is the only candidate, because c collapses")


def test_the_end_effect():
    t, y = signals.end_effect(10)
    ends = [decompose(y, t, boundary).baselines[1, -1] for boundary in ("free", "free-clamped")]
    assert_allclose(ends, [182.9, 276.9], atol=0.05)


@pytest.mark.parametrize("rule", ["paper", "prominence", "stationarity"])
def test_each_rule_gives_a_baseline_and_a_reason_in_any_unit(y, rule):
    result = fit(y, rule=rule)
    assert_array_equal(result.values, decompose(y).baselines[result.level])
    assert f"level {result.level}" in result.reason.lower()
    assert fit(1.8 * y + 32, rule=rule).level == result.level
    assert fit([0, 2, 1], rule=rule).level == 1


def test_our_readings_of_the_later_rules():
    rng, x = np.random.default_rng(0), np.linspace(0, 1, 400)
    slow, wave = 3 * x**2, np.sin(12 * np.pi * x)
    fine, finer = 0.1 * rng.normal(size=(2, 400))
    assert (
        select(
            [slow + wave + fine + finer, slow + wave + fine, slow + wave, 0.1 * slow, 0 * x],
            "prominence",
        ).level
        == 2
    )
    walk = np.exp(3 * x) + rng.normal(size=400).cumsum() / 20
    assert select([walk + fine + finer, walk + fine, walk, 0 * x], "stationarity").level == 2


def test_a_level_overrides_the_rule(y):
    result = fit(y, level=1)
    assert_array_equal(result.values, decompose(y).baselines[1])
    assert f"rule gives level {fit(y).level}" in result.reason


@pytest.mark.parametrize("options", [{"level": 99}, {"level": -1}, {"level": 1.5}, {"rule": "x"}])
def test_a_wrong_level_or_rule_is_refused(y, options):
    with pytest.raises(InputError, match=r"there is no level|unknown rule"):
        fit(y, **options)


def test_the_spread_and_the_distance_warn_of_a_level_without_signal(y):
    assert fit(y, level=2).warnings == ()
    spread, distance = select([y, np.linspace(0, 0.01, len(y))]).warnings
    assert "spread" in spread
    assert "Hellinger" in distance


def test_selection_takes_another_decomposition():
    trend, y = noisy("wavy", 500, 0, 2, np.random.default_rng(0))
    assert (select(trends.emd_baselines(y)).values - trend).std() < 0.5


def test_the_hodrick_prescott_trend_has_its_transfer_function():
    wave = np.cos(0.2 * np.arange(2000))
    gain = 1 / (1 + 4 * 1600 * (1 - np.cos(0.2)) ** 2)
    assert_allclose(trends.hodrick_prescott(wave, 1600)[500:-500], gain * wave[500:-500], atol=1e-6)
