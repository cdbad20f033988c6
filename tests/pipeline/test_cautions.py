import numpy as np
import pytest

from tendency import Record
from tendency.pipeline.cautions import of_record


def said(step, code, variable="precipitation", unit="mm"):
    times = np.arange(0, 400 * step, step).astype(f"M8[{code}]")
    return " ".join(of_record(Record(np.ones(400), times, unit, variable=variable)))


@pytest.mark.parametrize(("step", "code", "words"), [(3, "M", "3 months"), (7, "D", "7 days")])
def test_quarterly_and_weekly_totals_do_not_pass_for_monthly_or_daily_ones(step, code, words):
    assert f"The totals are {words} apart" in said(step, code)
    assert "totals" not in said(1, code)
    assert "totals" not in said(step, code, "temperature", "°C")
