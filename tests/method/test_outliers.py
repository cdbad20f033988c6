import numpy as np
from numpy.testing import assert_array_equal
from scipy.ndimage import median_filter

from tendency.method.outliers import departures


def test_departures_are_from_the_running_median_of_seven():
    y = np.random.default_rng(0).normal(size=(50, 80)).round(1)  # with many ties
    expected = y - median_filter(y, (1, 7))
    assert_array_equal(departures(y, np.full(50, 80))[:, 3:-3], expected[:, 3:-3])
