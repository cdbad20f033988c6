"""Workbooks and their sheets."""

import datetime as dt
import io

import openpyxl
import pandas as pd
import pytest
from readers.climate import DAYS, MONTHLY, YEARS, Sample, days, read_data, series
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


def saved(rows, merged=(), **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, value in cells.items():
        book.active[cell] = value
    for span in merged:
        book.active.merge_cells(span)
    book.save(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize("cell", ["A1048576", "Z1048576", "XFD1048576", "XFD3"])
def test_a_far_cell_is_left_out(cell, tmp_path):
    data = saved([["year", "temp"], *([s.y, s.t] for s in YEARS)], **{cell: 1})
    Sample(data, series(YEARS), says=f"stray cell far from the table: {cell}").check(tmp_path)


def test_merged_cells_belong_to_each_of_their_rows(tmp_path):
    rows = [[name, s.y, s.t + k] for k, name in enumerate(["Elm", "Oak"]) for s in YEARS]
    data = saved([["station", "year", "temp"], *rows], ["A2:A41", "A42:A81"])
    Sample(data, series(YEARS, lambda s: s.t + 1), options={"station": "Oak"}).check(tmp_path)


def test_day_numbers_of_a_workbook_that_counts_from_1904(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = dt.datetime(1904, 1, 1)
    for row in [["date", "temp"], *([(s.date - book.epoch.date()).days, s.t] for s in DAYS)]:
        book.active.append(row)
    book.save(out := io.BytesIO())
    Sample(out.getvalue(), series(DAYS)).check(tmp_path)


def test_a_variable_a_row(tmp_path):
    lines = {"Year": "y", "Rain (mm)": "rain", "Temp (C)": "t"}
    data = saved([name, *(getattr(s, field) for s in YEARS)] for name, field in lines.items())
    Sample(data, series(YEARS)).check(tmp_path)


@pytest.mark.parametrize("steps", [DAYS, MONTHLY])
def test_days_and_months_that_a_spreadsheet_swapped(steps, tmp_path):
    dates = [dt.date(s.y, s.d, s.m) if s.d < 13 else f"{s.date:%d/%m/%Y}" for s in steps]
    data = saved([["date", "temp"], *zip(dates, (s.t for s in steps), strict=True)])
    Sample(data, series(steps), says="swapped days and months").check(tmp_path)


def test_dates_before_1900_as_text_are_not_swapped(tmp_path):
    steps = days(1899)
    rows = ([s.date if s.date > dt.date(1900, 1, 31) else f"{s.date:%d/%m/%Y}", s.t] for s in steps)
    Sample(saved([["date", "temp"], *rows]), series(steps)).check(tmp_path)
