"""Against the values of a separate, plain NumPy implementation."""

import pytest
from numpy.testing import assert_allclose

from tendency import decompose, fit, read
from tendency.method import trends
from tendency.pipeline.preparation import prepare
from tendency.pipeline.settings import load_config

INDEPENDENT = {
    "ocean": ("aravg.*", 1596, "775 225 75 27 10 3 2", "1 .826 .749 .634 .458 .029"),
    "arizona-annual": ("climdiv-*", 64, "39 17 5 3 2", "1 .962 .667 .089"),
    "arizona-monthly": ("climdiv-*", 768, "165 70 34 12 7 4 3 2", "1 .386 .182 .059 .012 .001 0"),
    "moscow": ("276120", 130, "92 35 10 5 3 2", "1 .570 .136 .028 .004"),
}


@pytest.fixture
def values(shared, tmp_path):
    def cleaned(name, mirror="mirror"):
        record = read(next((shared / mirror).glob(INDEPENDENT[name][0])))
        return prepare(record, load_config(tmp_path).series[name]).values

    return cleaned


@pytest.mark.parametrize("name", INDEPENDENT)
def test_knots_and_c(values, name):
    y, (_, n, knots, c) = values(name), INDEPENDENT[name]
    assert len(y) == n
    assert " ".join(str(len(level)) for level in decompose(y).knots) == knots
    assert_allclose(fit(y).diagnostics["c"], [float(x) for x in c.split()], atol=6e-4)


def test_the_ocean(values):
    s = fit(values("ocean")).diagnostics["s"]
    assert_allclose(s, [0.020, 0.027, -0.051, -0.011, -0.029, 0.074], atol=6e-4)
    assert {fit(values("ocean", mirror)).level for mirror in ("mirror", "mirror-older")} <= {3, 4}


def test_arizona_and_moscow(values):
    monthly, moscow = values("arizona-monthly"), values("moscow")
    assert_allclose([values("arizona-annual").mean(), moscow.mean()], [21.896, 18.459], atol=5e-4)
    below = monthly.mean() - decompose(monthly).baselines[1:3].mean(1)
    assert_allclose(below, [0.48, 1.15], atol=5e-3)
    assert (moscow[:-1] - trends.ssa(moscow[:-1])).std() == pytest.approx(1.56, abs=0.01)
