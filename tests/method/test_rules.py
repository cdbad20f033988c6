"""The consensus, and that what the rules say of their choice is true."""

import re
import warnings
from collections import Counter

import numpy as np
import pytest

from tendency import InputError, fit, select
from tendency.method import rules
from tendency.method.batch import fit_many
from tendency.method.itd import BOUNDARIES
from tendency.method.stability import level_shares

STEP = r"from (\S+) to ([\d.]*\d)"


def fits(rule, count):
    """Short and long, white and wandering, smooth and quantised, under every boundary option."""
    rng = np.random.default_rng(0)
    for k in range(count):
        n = rng.choice([6, 12, 30, 100, 400])
        y = rng.normal(size=n) + rng.random() * rng.normal(size=n).cumsum()
        y += rng.choice([0, 5]) * np.sin(np.arange(n) / 2)
        result = fit(y.round(rng.choice([0, 1, 9])), None, list(BOUNDARIES)[k % 5], rule)
        if len(result.baselines) > 2:
            yield result


def shows(text, value):
    return float(text) == pytest.approx(value, abs=0.501 * 10.0 ** -len(text.partition(".")[2]))


def test_the_papers_reasons_are_true():
    seen = Counter()
    for result in fits("paper", 3000):
        said, level, among = result.reason, result.level, result.candidates
        c, s = (np.r_[np.nan, result._table[name]].round(9) for name in "cs")
        standing = []
        for j in range(2, len(c)):
            if not c[j] >= max(c[j - 1] / 5, 0.02):
                break
            standing.append(j)
        falls = {j: np.log(c[j - 1] / c[j]) for j in standing}
        steps = re.findall(STEP, said)
        kind = re.search(r"undefined|collapses|gentlest fall|does not fall|falls at most", said)[0]
        seen[kind, len(among)] += 1
        if kind in ("undefined", "collapses"):
            assert level == 1
            assert np.isnan(c[2]) if kind == "undefined" else c[2] < 0.2
            assert all(shows(after, c[2]) for _, after in steps)
            continue
        for j, (before, after) in zip(among, steps, strict=True):
            assert shows(before, c[j - 1])
            assert shows(after, c[j])
            assert (float(after) >= float(before)) == (kind == "does not fall")
        if kind == "does not fall":
            assert among == tuple(j for j in standing if falls[j] <= 0)[-2:]
        elif kind == "gentlest fall":
            assert among == (min(falls, key=falls.get),)
        else:
            assert among == tuple(j for j in standing if falls[j] <= 2 * min(falls.values()))[-2:]
        if len(among) == 2:
            own, other = abs(s[level]), abs(s[sum(among) - level])
            if numbers := re.search(r"= (\S+) against ([\d.]+)\)", said):
                assert float(numbers[1]) < float(numbers[2])
                assert shows(numbers[1], own)
                assert shows(numbers[2], other)
            else:
                assert "equally symmetric" in said
                assert own == other
    assert len(seen) >= 5


def test_the_prominence_reasons_are_true():
    for result in fits("prominence", 300):
        swings = []
        for baseline in result.baselines / np.ptp(result.baselines[0]):
            kept = baseline[np.r_[True, np.abs(np.diff(baseline)) > 1e-10]]
            turns = np.flatnonzero(np.diff(np.sign(np.diff(kept)))) + 1
            swings.append(100 * np.abs(np.diff(kept[[0, *turns, -1]])).max())
        drops = -np.diff(swings)[1:]
        before, after = re.search(r"from (\S+)% to (\S+)%", result.reason).groups()
        assert shows(before, swings[result.level])
        assert shows(after, swings[result.level + 1])
        assert drops[result.level - 1] == pytest.approx(drops.max(), abs=1e-6)
        assert ("No step" in result.reason) == (float(after) >= float(before))


def test_the_stationarity_reasons_agree_with_statsmodels():
    from statsmodels.tsa.stattools import adfuller

    def stationary(x):
        with warnings.catch_warnings(action="ignore"):
            lags = int((len(x) - 1) ** (1 / 3))
            return len(x) >= 8 and np.ptp(x) > 1e-8 and adfuller(x, lags, autolag=None)[1] < 0.05

    for result in fits("stationarity", 100):
        passed = [*map(stationary, -np.diff(result.baselines, axis=0)), False]
        assert passed.index(False) == (0 if "not even" in result.reason else result.level)


def test_the_consensus_reasons_are_true():
    for result in fits("consensus", 100):
        level, votes, copies, *_, alone = map(int, re.findall(r"\d+", result.reason))
        assert level == result.level
        assert votes / copies == result.level_shares[level] == max(result.level_shares.values())
        assert alone == select(result.baselines).level
        assert {level, alone} <= set(result.candidates)


@pytest.mark.parametrize(("scale", "offset"), [(1.8, 32), (1, 273.15), (-1e-6, 0), (1e200, 0)])
def test_the_consensus_is_the_same_in_any_unit(scale, offset):
    stack = np.random.default_rng(0).normal(size=(30, 80)).cumsum(axis=1).round(1)
    one = fit_many(stack, rule="consensus")
    other = fit_many(scale * stack + offset, 1880 + np.arange(80) / 12, rule="consensus")
    np.testing.assert_array_equal(one.shares, other.shares)


def test_the_consensus_is_seeded_and_is_the_vote_of_level_shares():
    y, t = np.random.default_rng(0).normal(size=300), np.arange(300.0)
    shares = [fit(y, rule="consensus", seed=seed).level_shares for seed in (1, 1, 2)]
    assert shares[0] == shares[1] == level_shares(y, t, seed=1) != shares[2]
    assert fit(t, rule="consensus").level_shares == {0: 1.0}


def test_slight_noise_seldom_changes_the_consensus():
    noise, nudge = np.random.default_rng(0).normal(size=(2, 400, 130))
    y = noise + np.linspace(0, 2, 130) ** 2
    changed = {
        rule: np.mean(fit_many(y, rule=rule).level != fit_many(y + 0.05 * nudge, rule=rule).level)
        for rule in ("paper", "consensus")
    }
    assert changed["consensus"] <= 0.12 < changed["paper"]


def test_baselines_alone_have_no_consensus():
    assert "consensus" in rules.RULES
    with pytest.raises(InputError, match=r"use tendency\.fit"):
        select([[0, 2, 1], [1, 1, 1]], "consensus")
