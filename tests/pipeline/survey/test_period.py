from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tendency.pipeline.survey.period import common_period, shortfall


@pytest.mark.parametrize(
    ("missing", "note"),
    [
        ((), ""),
        ((2003, 2004), ""),
        ((2003, 2004, 2005), "only 7 of the 10 years are complete"),
        ((2001,), "2001 is missing or incomplete"),
        ((2010,), "2010 is missing or incomplete"),
        (range(1990, 2020), "only 0 of the 10 years are complete"),
    ],
)
def test_the_coverage_rule(missing, note):
    assert shortfall(np.setdiff1d(np.arange(1990.0, 2020), missing), 2001, 2010) == note


@given(st.lists(st.sets(st.integers(1990, 2004)), max_size=6))
def test_the_period_is_the_best_of_all(years):
    stations = [np.array(sorted(own), float) for own in years]

    def score(period):
        return sum(not shortfall(own, *period) for own in stations) ** 2 * (period[1] - period[0])

    counts = Counter(year for own in years for year in own)
    ends = sorted(year for year in counts if counts[year] >= min(2, max(counts.values())))[-3:]
    late = [period for period in combinations(range(1990, 2005), 2) if period[1] in ends]
    best, found = max(map(score, late), default=0), common_period(stations)
    assert score(found) == best if best else not found or found[1] not in ends


def test_the_period_ends_with_the_network_and_not_with_its_best_years():
    closed, open_ = [np.arange(1951.0, 1991)] * 80, [np.arange(1961.0, 2011)] * 19
    assert common_period([*closed, *open_, np.arange(1961.0, 2021)]) == (1961, 2010)


def test_a_wave_of_new_stations_does_not_make_the_period_short():
    assert common_period([np.arange(2001.0, 2021)] * 8 + [np.arange(1971.0, 2021)]) == (1971, 2020)


def test_one_long_record_does_not_choose_for_all():
    stations = [np.arange(1.0, 2011), *[np.arange(1961.0, 2011)] * 3]
    assert common_period(stations) == (1961, 2010)
