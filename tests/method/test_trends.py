import numpy as np
import pytest
from statsmodels.nonparametric.smoothers_lowess import lowess
from statsmodels.tsa.filters.hp_filter import hpfilter

from tendency.method.linear import without_gaps
from tendency.method.trends import hodrick_prescott, knmi, knmi_last

WALK = np.random.default_rng(0).normal(size=1500).cumsum()


@pytest.mark.parametrize("n", [25, 42, 150])
def test_knmis_line_is_lowess_through_42_years(n):
    years = np.delete(1850.0 + np.arange(n + 4), [3, 4, 5, 20])
    theirs = lowess(WALK[:n], years, min(1, 42 / n), it=0, return_sorted=False)
    np.testing.assert_allclose(knmi(WALK[:n], years), theirs, atol=1e-9)


@pytest.mark.parametrize("step", [1, 1 / 12])
def test_the_last_value_of_rows_with_gaps(step):
    years, stack = 1800 + step * np.arange(750), WALK.reshape(2, -1).copy()
    stack[0, -9:] = stack[1, 700:730] = np.nan
    alone = [knmi(y[y == y], years[y == y])[-1] for y in stack]
    np.testing.assert_allclose(knmi_last(*without_gaps(stack, years)), alone)


@pytest.mark.parametrize("smoothing", [100, 100 * 12**4])
def test_hodrick_prescott_equals_statsmodels(smoothing):
    theirs = hpfilter(WALK, smoothing)[1]
    np.testing.assert_allclose(hodrick_prescott(WALK, smoothing), theirs, atol=1e-5)
