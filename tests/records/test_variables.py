"""The table of variables, against Pint and against its page."""

from pathlib import Path

import pytest

from tendency.records import units
from tendency.records.variables import QUANTITIES, asked_for, label, quantity_of


@pytest.mark.parametrize("quantity", QUANTITIES, ids=lambda quantity: quantity.name)
def test_a_name_leads_back_to_its_row(quantity):
    assert asked_for(quantity.name)[0][0] is quantity
    for unit in quantity.units or ("",):
        assert quantity_of(quantity.name, unit) is quantity
        assert quantity_of(f"{quantity.name} anomaly", unit).difference
    page = Path(__file__).parents[2] / "docs/variables.md"
    assert quantity.name.removesuffix(" temperature") in page.read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ours", "pints", "target"),
    [
        ("in", "inch", "mm"),
        ("ft", "foot", "cm"),
        ("mph", "mile/hour", "m/s"),
        ("knots", "knot", "km/h"),
        ("inHg", "inch_Hg", "hPa"),
        ("ft3/s", "foot**3/s", "m3/s"),
        ("ML/day", "megaliter/day", "l/s"),
        ("mm/year", "millimeter/year", "mm/day"),
        ("mm/month", "millimeter/month", "mm/h"),
        ("kg/m2/s", "kilogram/m**2/s", "mm/day"),
        ("min", "minute", "days"),
    ],
)
def test_the_usual_units_agree_with_pint(ours, pints, target):
    ours, pints = (units.factor(unit, target, water=True) for unit in (ours, pints))
    assert ours == pytest.approx(pints, rel=1e-6)


def test_labels_have_one_pair_of_brackets():
    assert label("humidity (UX) anomaly", "%") == "Humidity anomaly, UX (%)"
    assert label("sea ice extent", "10^6 km2") == "Sea ice extent (10⁶ km²)"
