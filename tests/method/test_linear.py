import numpy as np
import pymannkendall
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import tendency
from tendency.method.linear import _student, linear_many


def red(rng, shape, phi):
    noise = rng.normal(size=(*shape[:-1], shape[-1] + 100))
    return signal.lfilter([1], [1, -phi], noise)[..., 100:]


@given(st.integers(0, 10**6), st.integers(3, 150), st.sampled_from([0, 1, 8]), st.booleans())
def test_the_slopes_equal_scipys_with_ties_and_uneven_times(seed, n, decimals, dry):
    rng = np.random.default_rng(seed)
    t = np.cumsum(rng.integers(1, 4, n)).astype(float)
    y = np.round(rng.standard_t(2, n) + rng.normal(0, 0.05) * t, decimals)
    y = np.maximum(y, 0) if dry else y
    line = tendency.linear(y, t)
    assert line.sen == pytest.approx(stats.theilslopes(y, t).slope, abs=1e-12)
    assert line.slope == pytest.approx(np.polyfit(t, y, 1)[0], abs=1e-12)
    assert line.lower <= line.slope <= line.upper


@pytest.mark.parametrize("seed", range(12))
def test_the_test_equals_pymannkendalls(seed):
    rng = np.random.default_rng(seed)
    y = red(rng, (120,), 0.5) + 0.005 * np.arange(120)
    y = y.round(1) if seed % 2 else y
    theirs, ours = pymannkendall.hamed_rao_modification_test(y), tendency.linear(y)
    assert ours.sen == pytest.approx(theirs.slope, abs=1e-12)
    # Values that tie once the line is removed are ranked as rounding has it, here and there.
    assert ours.p == pytest.approx(theirs.p, abs=2e-3)


@pytest.mark.parametrize(("n", "phi"), [(30, 0.0), (60, 0.6), (130, 0.8)])
def test_the_interval_covers_under_red_noise(n, phi):
    found = linear_many(red(np.random.default_rng(0), (2000, n), phi), np.arange(n, dtype=float))
    assert 0.87 < np.mean((found.lower < 0) & (found.upper > 0)) < 0.96


def test_monthly_values_with_slow_noise_get_the_interval_of_their_years():
    rng = np.random.default_rng(0)
    y = np.repeat(red(rng, (500, 60), 0.5), 12, axis=1) + rng.normal(0, 3, (500, 720))
    found = linear_many(y, 1950 + np.arange(720) / 12)
    assert np.mean((found.lower < 0) & (found.upper > 0)) > 0.85


def test_rows_with_gaps_equal_the_series_alone():
    rng = np.random.default_rng(1)
    months = np.arange("1950-01", "1990-01", dtype="M8[M]")
    stack = rng.normal(size=(5, len(months)))
    stack[rng.random(stack.shape) < 0.3] = stack[0, :200] = stack[4, 2:] = np.nan
    found = linear_many(stack, 1950 + np.arange(len(months)) / 12)
    for k, y in enumerate(stack[:4]):
        alone = tendency.linear(y[y == y], months[y == y])
        for name, value in vars(alone).items():
            assert getattr(found, name)[k] == pytest.approx(
                value, rel=2e-3 if name == "p" else 1e-9
            )
    assert np.isnan([column[4] for column in vars(found).values()]).all()


def test_dates_give_a_slope_per_year_however_long_the_record():
    days = np.arange("1900-01-01", "2000-01-01", dtype="M8[D]")
    line = tendency.linear(np.arange(len(days)) / 365.2425, days)
    assert (line.slope, line.sen) == pytest.approx((1, 1), rel=1e-4)


def test_a_constant_has_no_trend_and_bad_input_has_a_cure():
    assert vars(tendency.linear([5.0] * 40)) == dict(slope=0, lower=0, upper=0, sen=0, p=1)  # noqa: C408
    for bad, cure in (([1, 2], "give more"), ([1, np.nan, 2], "drop missing")):
        with pytest.raises(tendency.InputError, match=cure):
            tendency.linear(bad)


def test_students_quantile():
    freedom = np.array([2, 3.5, 10, 500])
    np.testing.assert_allclose(_student(0.9, freedom), stats.t.ppf(0.95, freedom), rtol=5e-3)
