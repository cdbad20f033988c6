"""Workbooks and their sheets."""

import pandas as pd
import pytest
from readers.climate import DAYS, Sample, read_data, series
from readers.containers import FRAME, gzipped, workbook

from tendency.errors import InputError


def test_workbook(tmp_path):
    data = workbook(Notes=pd.DataFrame({"About": ["Made in 2020"]}), Data=FRAME)
    Sample(data, series(DAYS)).check(tmp_path)
    Sample(gzipped(data), series(DAYS)).check(tmp_path)


def test_sheets_are_stations(tmp_path):
    data = workbook(Elm=FRAME, Oak=FRAME.assign(temp=FRAME.temp + 1))
    with pytest.raises(InputError, match="--station from Elm, Oak"):
        read_data(tmp_path, data)
    Sample(data, series(DAYS, lambda s: s.t + 1), options={"station": "oak"}).check(tmp_path)
