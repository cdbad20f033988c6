"""Rates, contrasts, outliers and stacks, and the filter against the model written as matrices."""

import numpy as np
import pandas as pd
import pytest

import tendency
from tendency import InputError, ensemble
from tendency.method import kalman
from tendency.method.ensemble import ensemble_many, level, rate
from tendency.method.ensembles import CURVES

YEARS = np.arange(1901.0, 2021)
MONTHS = 1901 + np.arange(1440) / 12


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def warming(years):
    return 2 * ((years - 1901) / 120) ** 3


def monthly(seed=0):
    return warming(MONTHS) + 9 * np.cos(2 * np.pi * MONTHS) + noise(1440, seed=seed)


def test_the_filter_gives_the_posterior_of_the_model_written_as_matrices():
    n, rng = 25, np.random.default_rng(0)
    table = rng.uniform(0.5, 2, (1, n, 6)) * [1, 1, 1, 0.1, 0.1, 0.01]
    table[0, 0, [kalman.STEP, kalman.JUMP]] = 0
    y, h, spread, extra, jump, bend = table[0].T
    t, (roughness, memory, red, white, fading) = h.cumsum(), (0.02, -0.4, 0.7, 0.3, 0.2)
    q = roughness * np.minimum(1, fading * (np.minimum(t - h / 2, t[-1] - t + h / 2) + 1)) ** 2
    prior = kalman.FREE_LEVEL + np.outer(t, t) * kalman.FREE_RISE / (t[-1] + 1) ** 2
    for i in range(n):
        after, lag = np.arange(n) >= i, t - t[i] + h[i] / 2
        bends = (q[i] + bend[i]) * h[i] * (np.outer(lag, lag) + h[i] ** 2 / 12)
        prior += np.outer(after, after) * (bends + jump[i])
    errors = red * np.exp(memory * np.abs(t - t[:, None])) + white * np.eye(n)
    total = prior + np.outer(spread, spread) * errors + np.diag(extra)
    mean, cov = prior @ np.linalg.solve(total, y), prior - prior @ np.linalg.solve(total, prior)

    parts = table, np.array([n]), np.array([[[roughness, memory, red, white, fading]]])
    weights, one = np.zeros((1, 1, 2, n)), np.ones((1, 1))
    weights[0, 0, 0] = w = rng.standard_normal(n)
    curves, sums = kalman.moments(*parts, one, one, 1, weights)
    np.testing.assert_allclose(curves[0, [0, 2], 0], [mean, np.sqrt(cov.diagonal())], rtol=1e-4)
    np.testing.assert_allclose(sums[0, [0, 2], 0], [w @ mean, w @ cov @ w], rtol=1e-4)
    squares = kalman.likelihoods(*parts, 0)[0]
    assert squares.item() == pytest.approx(y @ np.linalg.solve(total, y), rel=1e-4)


@pytest.mark.parametrize("years", [YEARS, MONTHS, np.arange(1200.0, 2000)])
@pytest.mark.filterwarnings("error")
def test_no_row_affects_another(years):
    size, x = len(years), np.linspace(0, 1, len(years))
    stack = 2 * x + noise(12, size)
    stack[0] += 9 * (x > 0.4)
    stack[1] += 9 * np.exp(-(((x - 0.6) / 0.03) ** 2))
    stack[2] += 5 * np.sin(70 * x)
    stack[3, 50:52] = -100
    stack[:5, : size // 5] = stack[5, ::3] = stack[6, 30:] = stack[7, 2:] = np.nan
    stack[8, 1:] = stack[9] = stack[10, np.arange(size) % 12 != 6] = np.nan
    many = ensemble_many(stack, years)
    wanted = level(years[-1]) - level(years[0], years[size // 2]), rate(years[-1])
    together = many.estimate(many.change, *wanted)
    assert np.isnan(many.values[9]).all() and np.isnan(together[0].value[9])
    for k, row in enumerate(stack):
        if (there := ~np.isnan(row)).any():
            alone = ensemble_many(row[None, there], years[there])
            for name in CURVES:
                found = getattr(many, name)[k, there]
                np.testing.assert_allclose(found, getattr(alone, name)[0], atol=1e-6)
            found = np.array(alone.estimate(alone.change, *wanted))[..., 0]
            np.testing.assert_allclose(np.array(together)[..., k], found, atol=1e-6)


def test_the_rate_is_the_slope_per_year_for_dates_and_per_unit_otherwise():
    y = 0.02 * MONTHS + 0.1 * noise(1440)
    dated = ensemble(pd.Series(y, pd.date_range("1901", periods=1440, freq="MS")))
    np.testing.assert_allclose(dated.rate, 0.02, atol=0.002)
    np.testing.assert_allclose(ensemble(y).rate, 0.02 / 12, atol=0.0002)
    band = ensemble(warming(YEARS) + 0.1 * noise(120), YEARS)
    np.testing.assert_allclose(band.rate[1:-1], np.gradient(band.values)[1:-1], atol=1e-4)
    truth = np.gradient(warming(YEARS))
    assert np.mean((band.rate_lower < truth) & (truth < band.rate_upper)) > 0.85


def test_between_compares_means_of_the_trend():
    band = ensemble(warming(YEARS) + 0.2 * noise(120), YEARS)
    found = band.between((1901, 1930), 2020)
    assert found.value == pytest.approx(band.values[-1] - band.values[:30].mean())
    assert found.lower < warming(2020) - warming(YEARS[:30]).mean() < found.upper
    assert band.between(1901, 2020)[:3] == pytest.approx(
        (band.change, band.change_lower, band.change_upper)
    )
    assert band.between(1950, 1950)[:3] == pytest.approx((0, 0, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("first", "message"),
    [(1800, "no value at"), ((1990, 1961), "backwards"), ((1, 2, 3), "no span"), ("x", "no time")],
)
def test_between_names_a_bad_time(first, message):
    with pytest.raises(InputError, match=message):
        ensemble(noise(120), YEARS).between(first, 2020)


def test_months_get_the_trend_of_their_yearly_means():
    y = monthly()
    months = ensemble(pd.Series(y, pd.date_range("1901", periods=1440, freq="MS")))
    years = ensemble(y.reshape(-1, 12).mean(axis=1), YEARS)
    expected = years.between((1901, 1930), 2020)[:3]
    assert months.between((1901, 1930), 2020)[:3] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("place", [0, 0.5, 1])
@pytest.mark.parametrize(
    ("y", "t"), [(warming(YEARS) + 0.1 * noise(120), YEARS), (monthly(), MONTHS), (monthly(), None)]
)
def test_two_adjacent_typos_are_named_and_ignored(y, t, place):
    wrong = y.copy()
    wrong[int(place * (len(y) - 2)) :][:2] = -100
    clean, spoilt = ensemble(y, t), ensemble(wrong, t)
    assert np.abs(spoilt.values - clean.values).max() < 0.1
    assert not clean.warnings and "2 outliers" in spoilt.warnings[0]


def test_one_more_year_leaves_the_past_alone():
    stack = warming(YEARS) + 0.6 * noise(100, 120)
    new, old = ensemble_many(stack, YEARS), ensemble_many(stack[:, :-1], YEARS[:-1])
    assert np.abs(new.values[:, :99] - old.values[:, :99]).max() < 0.1


@pytest.mark.parametrize("n", [130, 2000])
def test_a_step_stays_sharp_and_an_event_keeps_its_height(n):
    x = np.linspace(0, 1, n)
    for trend in (8.0 * (x > 0.403), 12 * np.exp(-(((x - 0.6) / 0.03) ** 2))):
        assert np.abs(ensemble(trend + noise(n)).values - trend).max() < 2


def test_a_clear_wave_in_a_short_record_is_trend():
    trend = 7 * np.sin(np.linspace(0, 4 * np.pi, 60))
    errors = ensemble_many(trend + noise(20, 60), YEARS[:60]).values - trend
    assert np.sqrt(np.mean(errors**2, axis=1)).mean() < 0.8


def test_the_band_widens_where_the_noise_is_larger():
    band = ensemble(np.linspace(3, 0.3, 300) * noise(300))
    width = band.upper - band.lower
    assert width[:30].mean() > 2 * width[-30:].mean()


def test_the_crowded_end_of_an_uneven_record_is_resolved():
    t = -np.geomspace(1e5, 1, 1500)
    trend = 50 * np.exp(t / 100)
    assert ensemble(trend + noise(1500), t).values[-1] == pytest.approx(trend[-1], abs=3)


def test_switzerland_has_warmed_by_about_the_published_figure(shared):
    record = tendency.read(shared / "trends/climate-data-swissmean_regSwiss_1.4.txt")
    found = ensemble(record).between((1871, 1900), 2024)
    assert found.value == pytest.approx(2.9, abs=0.2) and found.upper - found.lower < 1.2


def test_the_sunspot_cycle_makes_no_jumps_or_events(shared):
    y = tendency.read(shared / "variables/silso_SN_m_tot_V2.0.csv").values
    annual = y[: len(y) // 12 * 12].reshape(-1, 12).mean(axis=1)
    assert np.abs(np.diff(ensemble(annual).values)).max() < 5
