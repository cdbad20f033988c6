import numpy as np
import pandas as pd
import pytest

import tendency
from tendency import InputError
from tendency.method.breaks import kernel
from tendency.method.breaks.doubt import Doubt
from tendency.method.breaks.widening import widened
from tendency.method.contrasts import quantile
from tendency.method.ensemble import ensemble_many

YEARS = np.arange(1901, 2021)
MONTHS = pd.date_range("1961-01", "2020-12", freq="MS")
X = np.arange(100.0)


def noise(seed=0, shape=YEARS.shape):
    return np.random.default_rng(seed).standard_normal(shape)


def network(stations=8, index=YEARS, seed=0):
    climate = noise(seed + 100, (len(index), 1)) + np.linspace(0, 2, len(index))[:, None]
    return pd.DataFrame(climate + 0.1 * noise(seed, (len(index), stations)), index)


def test_a_step_on_a_warming_record_is_dated_and_measured():
    y = 0.3 * noise() + np.maximum(YEARS - 1975, 0) / 25 - 1.5 * (YEARS >= 1949)
    y[20] = 9  # a lone outlier
    y[70:75] = np.nan
    (row,) = tendency.breaks(y, YEARS).itertuples()
    assert row.time == 1949
    assert row.lower < row.size < row.upper
    assert row.size == pytest.approx(-1.5, abs=0.3)


def test_a_step_far_below_the_daily_noise_shows_in_the_means():
    days = pd.date_range("1950", "2019-12-31")
    y = 2 * noise(0, len(days)) + 8 * np.cos(np.arange(len(days)) / 58.13) + (days > "1985-03-10")
    (row,) = tendency.breaks(pd.DataFrame({"y": y}, days)).itertuples()
    assert abs(row.time - pd.Timestamp("1985-03-10")).days < 90
    assert row.size == pytest.approx(1, abs=0.2)


def test_two_steps_that_cancel_are_both_found():
    y = noise() + 5 * ((YEARS >= 1940) & (YEARS < 1970))
    assert tendency.breaks(pd.Series(y, YEARS)).time.tolist() == [1940, 1970]


def test_seasons_do_not_hide_a_step_and_it_gets_its_month():
    y = (
        0.3 * noise(0, len(MONTHS))
        + 9 * np.cos(MONTHS.month * np.pi / 6)
        + 2 * (MONTHS >= "1984-06")
    )
    (row,) = tendency.breaks(pd.Series(y, MONTHS)).itertuples()
    assert (row.time, row.size) == (pd.Timestamp("1984-06"), pytest.approx(2, abs=0.15))


@pytest.mark.parametrize("y", [0 * X, X, X**2, np.exp(X / 20), abs(X - 50), np.sin(X / 3), X == 5])
def test_a_curve_a_corner_and_a_spike_are_no_steps(y):
    assert tendency.breaks(1.0 * y).empty


def test_sound_records_seldom_get_a_step_and_the_smallest_is_usually_found():
    false, hits = 0, 0
    for seed in range(30):
        y = noise(seed) + np.maximum(YEARS - 1975, 0) / 12
        found = tendency.breaks(y, YEARS)
        stepped = y + (-1) ** seed * found.attrs["smallest"] * (1915 + 3 * seed <= YEARS)
        false += len(found)
        hits += (abs(tendency.breaks(stepped, YEARS).time - 1915 - 3 * seed) <= 2).any()
    assert false <= 3
    assert 20 <= hits < 30


def test_a_reference_shows_a_step_that_the_weather_hides():
    frame = network()
    y = frame[0] + 0.5 * (YEARS >= 1960)
    assert tendency.breaks(y).empty
    for reference in (frame[1], frame[1].loc[1920:], frame[1].to_numpy()):
        (row,) = tendency.breaks(y, reference=reference).itertuples()
        assert (row.time, row.size) == (1960, pytest.approx(0.5, abs=0.1))


def test_a_reference_at_other_times_is_refused():
    y = network(index=MONTHS)[0]
    for reference in (y.resample("YS").mean(), y.to_numpy()[1:], y.to_frame()):
        with pytest.raises(InputError, match="reference"):
            tendency.breaks(y, reference=reference)


def test_a_short_record_says_that_it_was_not_searched():
    with pytest.warns(UserWarning, match="too few"):
        assert tendency.breaks([1.0, 1, 1, 5, 5, 5]).empty


def test_the_partition_is_the_best_of_all():
    def cost(d, edges):
        return sum(len(part) * part.var() + 3 for part in np.split(d, edges[1:-1]))

    for seed in range(10):
        d = noise(seed, 11) + 3 * (noise(seed + 50, 11) > 1).cumsum()
        every = ([0, *(k for k in range(11) if bits >> k & 1), 11] for bits in range(0, 2**11, 4))
        best = min(cost(d, edges) for edges in every if min(np.diff(edges)) >= 2)
        found = kernel.partition(np.append(0, d.cumsum()), np.arange(12.0), 1, 3.0)
        assert cost(d, found) == pytest.approx(best)


def test_each_break_goes_to_its_owner_and_the_latest_level_stays():
    clean = network()
    raw = clean.copy()
    raw.loc[:1949, 0] += 1
    raw.loc[1952:, 1] -= 0.8
    raw.loc[1990:, 1] += 1.2
    raw.loc[1930:1940, 2] = raw.loc[:1995, 3] = np.nan
    raw.loc[1970, 4] += 0.9
    raw.loc[1901, 1] -= 12
    raw["far"] = noise(9)
    given = raw.copy()
    found = tendency.homogenise(raw)
    assert found.breaks[["station", "time"]].values.tolist() == [[0, 1950], [1, 1952], [1, 1990]]
    assert found.outliers.values.tolist() == [[1, 1901, True], [4, 1970, False]]
    assert found.adjusted.loc[1901, 1] == pytest.approx(clean.loc[1901, 1] + 0.4, abs=0.3)
    assert found.adjusted[0].to_numpy() == pytest.approx(clean[0], abs=0.07)
    assert found.adjusted.iloc[-1].equals(raw.iloc[-1])
    assert found.adjusted.iloc[:, 2:].equals(raw.iloc[:, 2:])
    assert found.raw.equals(given)
    assert raw.equals(given)
    assert found.stations.index[~found.stations.checked].tolist() == ["far"]


@pytest.mark.parametrize("month", range(300, 306))
def test_a_sharp_monthly_break_is_one_break_with_its_month(month):
    frame = network(index=MONTHS)
    frame.iloc[month:, 0] += 3
    assert tendency.homogenise(frame).breaks.time.tolist() == [MONTHS[month]]


def test_a_step_that_all_share_is_climate():
    frame = network().add(2 * (YEARS >= 1988), axis=0)
    assert tendency.homogenise(frame).adjusted.equals(frame)


def test_a_copy_of_a_station_does_not_hide_its_break():
    frame = network()
    frame.loc[1960:, 0] += 1
    frame[8] = frame[9] = frame[0]
    assert tendency.homogenise(frame).breaks.station.tolist() == [0, 8, 9]


def test_distant_stations_are_no_neighbours():
    frame = network(4)
    places = {0: (47, 8), 1: (47, 9), 2: (46, 8), 3: (-33, 151)}
    assert tendency.homogenise(frame, places).stations.checked.tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    "columns",
    [("station", "lon", "lat"), ("ID", "x", "y"), ("station_id", "lng", "Latitude (°N)")],
)
def test_places_go_by_their_labels_and_not_by_their_order(columns):
    rows = [(1, 151, -33), (2, 8, 47), (3, 9, 47), (4, 8, 46)]
    places = pd.DataFrame(rows, columns=columns).assign(start=1901)
    found = tendency.homogenise(network(4).set_axis([1, 2, 3, 4], axis=1), places)
    assert found.stations.checked.tolist() == [False, True, True, True]


def test_one_wrong_day_does_not_move_the_others_of_its_month():
    frame = network(5, pd.date_range("1991", "2010-12-31"))
    frame.iloc[100, 0] += 20
    found = tendency.homogenise(frame)
    assert found.outliers.values.tolist() == [[0, pd.Timestamp("1991-04-01"), False]]
    assert found.adjusted[0].equals(frame[0])


def test_one_pair_is_left_as_it_is():
    frame = network(2)
    frame.loc[1960:, 0] += 1
    with pytest.warns(UserWarning, match="nothing was adjusted"):
        assert tendency.homogenise(frame).adjusted.equals(frame)


@pytest.mark.parametrize(
    ("frame", "places", "message"),
    [
        (network().assign(name="x"), None, "'name' holds"),
        (network().iloc[[0, 0, 1]], None, "twice"),
        (network().replace(network().iloc[3, 3], np.inf), None, "3 is inf at 1904"),
        (network(3, MONTHS.year * 100 + MONTHS.month), None, "from 196101 to 202012"),
        (network(3).set_axis([1, 2, 3], axis=1), pd.DataFrame(np.ones((3, 2))), "numbered from 0"),
        (network(), {"other": (1, 2)}, "no place"),
        (network(), {0: (100, 2)}, "not on Earth"),
    ],
)
def test_bad_input_is_named(frame, places, message):
    with pytest.raises(InputError, match=message):
        tendency.homogenise(frame, places)


def test_a_random_walk_of_errors_adds_its_variance_to_the_change():
    stack, years = noise(0, (2, len(YEARS))), YEARS.astype(float)
    stack[:, 50:55] = np.nan
    many = ensemble_many(stack, years)
    walk = Doubt((1901, 2021), (0.0,), (1901, 2021), drift=0.01)
    wide = widened(many, years, [walk, Doubt()])
    (before,), (after,) = many.estimate(many.change), wide.estimate(many.change)
    added = ((after.upper - after.value) ** 2 - (before.upper - before.value) ** 2)[0]
    assert added / quantile(0.9) ** 2 == pytest.approx(0.01 * 119, rel=0.1)
    assert np.array_equal(after.value, before.value)
    assert after.p[0] > before.p[0]
    assert wide.upper[0, 0] > many.upper[0, 0]
    assert np.array_equal(wide.upper[1], many.upper[1], equal_nan=True)
