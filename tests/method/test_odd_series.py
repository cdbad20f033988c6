"""The ensemble and the line on wrong values and odd input, and an Ensemble as plain data."""

import pickle
from dataclasses import asdict, astuple, replace

import numpy as np
import pytest

from tendency import Ensemble, InputError, ensemble, linear

pytestmark = pytest.mark.filterwarnings("error")

YEARS, MONTHS = np.arange(1901.0, 2021), 1901 + np.arange(1440) / 12
NOISE = np.random.default_rng(0).standard_normal(1440)
ANNUAL = 10 + 2 * ((YEARS - 1901) / 120) ** 3 + 0.5 * NOISE[:120]
MONTHLY = np.repeat(ANNUAL, 12) + 9 * np.cos(2 * np.pi * MONTHS) + NOISE
BOTH = pytest.mark.parametrize(("y", "t"), [(ANNUAL, YEARS), (MONTHLY, MONTHS)])


def assert_left_out(wrong, y, t):
    kept = wrong == y
    # The trend stiffens towards an end, and there values without weight differ a little from a gap.
    tolerance = 0.001 if kept[:20].all() and kept[-20:].all() else 0.05
    spoilt, without = ensemble(wrong, t), ensemble(y[kept], t[kept])
    for name in ("values", "lower", "upper"):
        found = getattr(spoilt, name)
        np.testing.assert_allclose(found[kept], getattr(without, name), rtol=0, atol=tolerance)
        assert np.abs(found - 10).max() < 10
    assert len(spoilt.warnings) == 1 and f"ignores {(~kept).sum()} outlier" in spoilt.warnings[0]


@BOTH
@pytest.mark.parametrize("code", [-99.9, 9999, 1e20])
@pytest.mark.parametrize("at", [np.s_[9:10], np.s_[50:55], np.s_[40:80], np.s_[3::6], np.s_[-14:]])
def test_missing_value_codes_are_named_and_left_out(y, t, code, at):
    wrong = y.copy()
    wrong[at] = code
    assert_left_out(wrong, y, t)


@BOTH
def test_unequal_typos_and_several_codes_are_left_out(y, t):
    wrong = y.copy()
    wrong[10:20], wrong[30:35], wrong[60:70], wrong[90:92] = -999, -99.9, 999, (101, 112)
    assert_left_out(wrong, y, t)


def test_two_typos_are_found_among_harsh_winters():
    y = -8 - 24 * np.cos(2 * np.pi * MONTHS) + (4 + 2 * np.cos(2 * np.pi * MONTHS)) * NOISE
    y[719:721] = -100
    assert "2 outliers" in ensemble(y, MONTHS).warnings[0]


def test_a_code_too_near_the_values_to_set_aside_is_named():
    rain = np.random.default_rng(0).gamma(2, 40, 1440)
    rain[500:520] = -99.9
    assert "-99.9 (20 of 1440), looks like a code" in ensemble(rain, MONTHS).warnings[0]


@BOTH
def test_a_jump_is_named_with_its_time_and_size(y, t):
    (warning,) = ensemble(y + 80 * (t >= 1951) - 50 * (t >= 1956), t).warnings
    words = warning.split()
    assert (words[6], words[11]) == ("1951", "1956.")
    assert [float(words[4]), float(words[9])] == pytest.approx([80, -50], abs=1.5)
    assert not ensemble(y, t).warnings


@pytest.mark.parametrize("wet", [0.06, 0.15, 0.3])
@pytest.mark.parametrize("amounts", [np.ones(120), np.round(20 + 4 * NOISE[:120])])
def test_mostly_dry_rain_keeps_its_mean(wet, amounts):
    rain = amounts * (np.random.default_rng(1).random(120) < wet)
    band = ensemble(rain)
    assert abs(band.values.mean() - rain.mean()) < rain.std() / np.sqrt(120)
    assert not any("outlier" in warning for warning in band.warnings)


@pytest.mark.parametrize(
    ("t", "unit"), [(YEARS * 1e-200, 1e-200), (YEARS * 1e200, 1e200), (2**62 + np.arange(120), 1)]
)
def test_the_unit_and_origin_of_time_do_not_matter(t, unit):
    band, usual = ensemble(ANNUAL, t), ensemble(ANNUAL)
    assert band.change_lower == pytest.approx(usual.change_lower)
    slopes = np.array(astuple(linear(ANNUAL, t))[:4]) * unit
    np.testing.assert_allclose(slopes, astuple(linear(ANNUAL))[:4])


@pytest.mark.parametrize("size", [1e-300, 1e298])
def test_the_size_of_the_values_does_not_matter(size):
    np.testing.assert_allclose(ensemble(size * ANNUAL).upper / size, ensemble(ANNUAL).upper)
    assert linear(size * ANNUAL).upper / size == pytest.approx(linear(ANNUAL).upper)


def test_two_values_at_almost_one_time_leave_the_band_whole():
    close, apart = (ensemble(ANNUAL, np.r_[0, step, 1:119]) for step in (1e-12, 1e-3))
    np.testing.assert_allclose(close.upper, apart.upper, atol=0.05)
    assert close.change_lower == pytest.approx(apart.change_lower, abs=0.05)


def test_an_ensemble_is_pickled_and_copied_as_any_dataclass():
    band = ensemble(ANNUAL, YEARS)
    stored = pickle.loads(pickle.dumps(band))
    assert stored.between(1901, 2020) == band.between(1901, 2020)
    assert stored.level_shares == asdict(band)["level_shares"] == band.level_shares
    assert replace(band, change_lower=-1.0).significant != band.significant


def test_a_pickle_of_the_first_release_opens():
    state = dict.fromkeys(("values", "lower", "upper"), ANNUAL) | {"level_shares": {2: 1.0}}
    state |= {"change": 2.0, "change_lower": 1.0, "change_upper": 3.0, "coverage": 0.9}
    band = Ensemble.__new__(Ensemble)
    vars(band).update(state)
    band = pickle.loads(pickle.dumps(band))
    assert (band.level_shares, band.significant, band.warnings) == ({2: 1.0}, True, ())
    with pytest.raises(InputError, match="holds no fit"):
        band.between(0, 1)
