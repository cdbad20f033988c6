from fractions import Fraction
from itertools import pairwise

import appendix
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from tendency import InputError, decompose, decompose_many, fit

ENDS = ("free", "clamped", "free-clamped", "clamped-free")
boundaries = st.sampled_from((*ENDS, "periodic"))


@st.composite
def series(draw):
    """Whole numbers, often with ties and plateaus, at even or uneven times."""
    top = draw(st.sampled_from((2, 10, 1000)))
    y = draw(st.lists(st.integers(-top, top), min_size=2, max_size=60))
    steps = st.lists(st.integers(1, 9), min_size=len(y), max_size=len(y))
    return np.array(y), np.cumsum(draw(steps | st.just([1] * len(y))))


def assert_same_levels(ours, theirs, tolerance):
    """With a clamped end, a swing may halve for ever: where that stops is a matter of rounding."""
    depth = min(len(ours), len(theirs))
    assert_allclose(ours[:depth], theirs[:depth], rtol=0, atol=tolerance)
    assert_allclose(ours[-1], theirs[-1], rtol=0, atol=tolerance)


@given(series(), st.sampled_from(ENDS), st.sampled_from((Fraction(1, 2), Fraction(3, 8))))
def test_the_kernel_follows_the_appendix(data, boundary, alpha):
    y, t = data
    exact = np.array(appendix.baselines(y.tolist(), t.tolist(), boundary, alpha))
    ours = decompose(y, t, boundary, alpha=float(alpha)).baselines
    assert_same_levels(ours, exact, 1e-8 * np.ptp(y))
    assert boundary != "free" or len(ours) == len(exact)


def test_one_step_by_hand():
    parts = decompose([0, 4, 0, 2], [0, 1, 4, 5])
    assert_allclose(parts.baselines[1], [2, 2, 1.25, 1])
    assert_allclose(parts.rotations, [[-2, 2, -1.25, 1]])


@given(series(), boundaries)
def test_the_parts_sum_to_the_input(data, boundary):
    parts = decompose(*data, boundary)
    assert_array_equal(parts.baselines[0], data[0])
    assert_allclose(parts.baselines[-1] + parts.rotations.sum(0), data[0], atol=1e-9)
    assert len(parts.knots[-1]) <= 2


@given(series(), boundaries)
def test_rotations_are_proper(data, boundary):
    """Positive at each maximum, negative at each minimum, and monotone between."""
    parts, tiny = decompose(*data, boundary), 1e-9 * np.ptp(data[0])
    for b, r, knots in zip(parts.baselines, parts.rotations, parts.knots, strict=False):
        for k, q in pairwise(knots):
            rising = np.sign(b[q] - b[k])
            assert (rising * np.diff(r[k : q + 1]) >= -tiny).all()
            assert rising * r[k] <= tiny
            assert rising * r[q] >= -tiny


@given(series(), boundaries)
def test_extrema_nest(data, boundary):
    knots = decompose(*data, boundary).knots
    assert all(set(later) <= set(earlier) for earlier, later in pairwise(knots))


@given(series(), boundaries, st.sampled_from((-3.0, 0.1, 1.8)), st.sampled_from((0, 32, 273.15)))
def test_affine_changes_commute(data, boundary, scale, offset):
    y, t = data
    plain = decompose(y, t, boundary).baselines
    moved = decompose(scale * y + offset, abs(scale) * t + offset, boundary).baselines
    assert_same_levels((moved - offset) / scale, plain, 1e-8 * max(np.ptp(y), 1))


@pytest.mark.parametrize("boundary", (*ENDS, "periodic"))
def test_the_unit_changes_neither_baselines_nor_level(boundary):
    for fahrenheit in np.random.default_rng(0).normal(70, 2, (60, 400)).round(1):
        celsius = (fahrenheit - 32) / 1.8
        f, c, k = (fit(y, boundary=boundary) for y in (fahrenheit, celsius, celsius + 273.15))
        assert f.level == c.level == k.level
        assert_same_levels((f.baselines - 32) / 1.8, c.baselines, 1e-8)
        assert_same_levels(k.baselines - 273.15, c.baselines, 1e-8)


@given(st.integers(0, 99), st.integers(1, 49))
def test_periodic_ends_commute_with_a_shift(seed, shift):
    y = np.random.default_rng(seed).normal(size=50)
    shifted = decompose(np.roll(y, shift), boundary="periodic").baselines
    assert_allclose(shifted, np.roll(decompose(y, boundary="periodic").baselines, shift, 1))


@pytest.mark.parametrize("y", ([5], [1, 2], [3, 3, 3, 3], [1, 2, 2, 2, 7], [9, 4, 4, 0]))
def test_a_monotone_series_is_its_own_tendency(y):
    result = fit(y)
    assert (result.level, result.values.tolist(), len(result.diagnostics)) == (0, y, 0)
    assert decompose(y).rotations.shape == (0, len(y))


def test_a_plateau_counts_at_its_last_sample():
    assert decompose([0, 1, 1, 2, 2, 2, 0, 1]).knots[0].tolist() == [0, 5, 6, 7]


def test_a_swing_between_clamped_ends_comes_to_an_end():
    assert_allclose(decompose([0, 1, 0], boundary="clamped").baselines[-1], 0, atol=1e-9)


def test_the_callers_array_is_neither_changed_nor_shared():
    y = np.random.default_rng(0).normal(size=40)
    copy = y.copy()
    y.flags.writeable = False
    for result in (decompose(y).baselines, fit(y, level=0).values, decompose(y[::2]).baselines):
        result[:] = 0
    assert_array_equal(y, copy)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y": [1, np.nan, 2]}, r"y\[1\] is nan"),
        ({"y": [1, 2, np.inf]}, r"y\[2\] is inf"),
        ({"y": np.ma.masked_equal([1, -99, 2], -99)}, "finite"),
        ({"y": []}, "empty"),
        ({"y": [[1, 2]]}, "dimension"),
        ({"y": ["a"]}, "real numbers"),
        ({"y": [1, 2, 3], "t": [0, 2, 1]}, r"t\[2\] is not after t\[1\]"),
        ({"y": [1, 2, 3], "t": [0, 0, 1]}, "strictly increasing"),
        ({"y": [1, 2, 3], "t": [0, 1]}, "2 times for 3 values"),
        ({"y": [1, 2, 3], "boundary": "loose"}, "unknown boundary"),
        ({"y": [1, 2, 3], "alpha": 1}, "between 0 and 1"),
    ],
)
def test_bad_input_gets_a_clear_error(arguments, message):
    with pytest.raises(InputError, match=message):
        decompose(**arguments)


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(1900, 1960),
        pd.date_range("2000-01-01", periods=60, freq="D", tz="UTC"),
        pd.date_range("2000-01-01", periods=60, freq="MS"),
        pd.period_range("2000-01", periods=60, freq="M"),
    ],
)
def test_a_series_gives_its_index_as_times_and_gets_it_back(index):
    t = np.r_[0:20, 35:60]
    y = pd.Series(np.random.default_rng(0).normal(size=len(t)), index[t])
    values = fit(y).values
    assert values.index.equals(y.index)
    assert_allclose(values, fit(y.to_numpy(), t).values)


@pytest.mark.parametrize("boundary", ["free", "clamped", "periodic"])
@pytest.mark.parametrize("length", [1, 3, 90])
def test_a_stack_equals_its_rows_on_any_number_of_cores(boundary, length):
    stack = np.random.default_rng(0).normal(size=(7, length))
    stack[2] = np.arange(length) % 2  # between clamped ends, this has many levels
    for workers in (1, 3):
        many = decompose_many(stack, boundary=boundary, workers=workers)
        for row, parts in zip(stack, many, strict=True):
            alone = decompose(row, boundary=boundary)
            assert_array_equal(parts.baselines, alone.baselines)
            np.testing.assert_equal(parts.knots, alone.knots)
