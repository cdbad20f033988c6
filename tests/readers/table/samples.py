"""Helpers that write a table together with what it should give."""

from readers.climate import (
    YEARS,
    Sample,
    rows,
    series,
)


def table(header, steps, line, value=lambda s: s.t, *more, **options):
    text = (header + "\n") * bool(header) + rows(steps, line)
    return Sample(text, series(steps, value), *more, options=options)


def plain(header, steps, line, **options):
    """Numbers of which nothing says that they are temperatures."""
    return table(header, steps, line, lambda s: s.t, None, "", **options)


def with_cell(cell, steps=YEARS, header="year,temp"):
    return f"{header}\n" + rows(steps, lambda s: f"{s.label},{cell if s is steps[9] else s.t}")


def without_tenth(steps=YEARS):
    return series(steps[:9] + steps[10:])
