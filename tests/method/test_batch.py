import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tendency import InputError, fit
from tendency.method.batch import fit_many
from tendency.method.itd import BOUNDARIES
from tendency.method.rules import RULES


def network(series=40, n=90):
    """Quantised, with gaps of every extent, and rows that are constant, monotone or tiny."""
    rng = np.random.default_rng(0)
    stack = (rng.normal(size=(series, n)) + rng.normal(size=(series, n)).cumsum(1) / 4).round(1)
    stack[0], stack[1] = 3.0, np.arange(n)
    stack[rng.random(stack.shape) < np.linspace(-0.2, 0.9, series)[:, None]] = np.nan
    for count in range(1, 8):
        stack[count + 1, count:] = np.nan
    return stack, 1900 + rng.uniform(0.5, 1.5, n).cumsum()


@pytest.mark.parametrize(
    ("rule", "boundary"),
    [*((rule, "free") for rule in RULES), *(("consensus", name) for name in list(BOUNDARIES)[1:])],
)
def test_each_row_is_fitted_as_it_would_be_alone(rule, boundary):
    stack, years = network()
    many = fit_many(stack, years, boundary, rule, seed=3)
    for k, row in enumerate(stack):
        has = ~np.isnan(row)
        one = fit(row[has], years[has], boundary, rule, seed=3)
        depth = len(one.baselines) - 1
        assert (many.level[k], many.depth[k]) == (one.level, depth)
        assert_array_equal(many.values[k, has], one.values)
        assert np.isnan(many.values[k, ~has]).all()
        assert tuple(np.flatnonzero(many.candidates[k])) == one.candidates
        assert many.at_level(many.changes)[k] == one.values[-1] - one.values[0]
        assert {j: s for j, s in enumerate(many.shares[k]) if s > 0} == one.level_shares
        for name, column in many.diagnostics.items():
            assert_array_equal(column[k, :depth], one.diagnostics[name])
            assert np.isnan(column[k, depth:]).all()


@pytest.mark.parametrize("rule", RULES)
def test_the_diagnostics_can_be_left_out(rule):
    full, bare = (fit_many(*network(), rule=rule, diagnostics=wanted) for wanted in (True, False))
    assert bare.diagnostics == {}
    assert_array_equal(bare.values, full.values)
    assert_array_equal(bare.candidates, full.candidates)


def test_a_row_does_not_depend_on_the_others():
    stack, years = network(900)
    whole, part = fit_many(stack, years), fit_many(stack[::-7], years)
    assert_array_equal(whole.values[::-7], part.values)


def test_a_row_without_values_or_without_the_level_is_missing():
    stack = np.array([[0, 4, 2, 6, 4, 8], [np.nan] * 6, range(6)])
    before = stack.copy()
    many = fit_many(stack, level=1)
    assert (many.level.tolist(), many.rule_level.tolist()) == ([1, -1, -1], [1, -1, 0])
    assert np.isnan(many.values[1:]).all()
    assert_array_equal(many.at_level(many.diagnostics["c"]), [1, np.nan, np.nan])
    assert_array_equal(stack, before)
    assert fit_many(stack[1:2], rule="consensus").level.tolist() == [-1]


@pytest.mark.parametrize(
    ("value", "options"), [(np.inf, {}), (1, {"rule": "x"}), (1, {"level": -1}), (1, {"seed": -1})]
)
def test_bad_input_is_refused(value, options):
    with pytest.raises(InputError):
        fit_many([[0, np.nan, value]], **options)
