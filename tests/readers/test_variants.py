"""However a file was saved, it gives the clean file's result."""

import csv
import io
import re

import pytest
from readers.agency_samples import AGENCIES
from readers.noaa_samples import NOAA
from readers.table import test_columns, test_reader
from readers.variable_samples import VARIABLES

SAMPLES = NOAA | AGENCIES | VARIABLES | test_reader.TABLES | test_columns.TABLES
CSV = ["access CSV", "GSOM in °F", "GISS station", "HadCRUT5, annual", "BoM, monthly", "temp_F"]
OTHER = [
    "GSOD text, rain",
    "KNMI, rain with traces",
    "PSMSL",
    "GHCN-M",
    "nClimDiv",
    "CRUTEM3",
    "NOAAGlobalTemp",
    "PSL",
    "ECA&D",
    "MeteoSwiss",
    "SMHI min",
]
SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode("mac-roman"),
    "DOS": lambda text: text.encode("cp850") + b"\x1a",
    "Unicode minus": lambda text: re.sub(r"(?<!\w)-(?=[\d.])", "−", text),
    "upper case": str.upper,
    "lower case": str.lower,
    "a title": lambda text: "Report 7, made on 3 May 2020\n\n" + text,
    "empty rows": lambda text: re.sub(r"(.*\d.*\n){3}", "\\g<0>\n", text) + "\n \n",
    "no last line end": str.rstrip,
}


def commas(row):
    return [cell.replace(".", ",") if re.fullmatch(r"-?\d*\.\d+", cell) else cell for cell in row]


def written(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


RESHAPED = {
    "semicolons and decimal commas": lambda rows: written(map(commas, rows), delimiter=";"),
    "quoted decimal commas": lambda rows: written(map(commas, rows)),
    "tabs": lambda rows: written(rows, delimiter="\t"),
    "all quoted": lambda rows: written(rows, quoting=csv.QUOTE_ALL),
    "latest first": lambda rows: written(rows[:1] + rows[:0:-1]),
    "columns reversed": lambda rows: written(row[::-1] for row in rows),
    "an empty column": lambda rows: written([*row, ""] for row in rows),
    "rows of separators": lambda rows: written([*rows[:3], [""] * len(rows[0]), *rows[3:]]),
    "a row of totals": lambda rows: written([*rows, ["Total", *rows[-1][1:]]]),
    "a line for Excel": lambda rows: "sep=;\n" + written(rows, delimiter=";"),
}


@pytest.mark.parametrize("variant", SAVED)
@pytest.mark.parametrize("name", CSV + OTHER)
def test_saved_another_way(name, variant, tmp_path):
    SAMPLES[name].check(tmp_path, SAVED[variant](SAMPLES[name].text))


@pytest.mark.parametrize("variant", RESHAPED)
@pytest.mark.parametrize("name", CSV)
def test_table_written_another_way(name, variant, tmp_path):
    rows = list(csv.reader(SAMPLES[name].text.splitlines()))
    SAMPLES[name].check(tmp_path, RESHAPED[variant](rows))


def test_a_stray_byte_leaves_the_rest_utf8(tmp_path):
    sample = SAMPLES["SMHI min"]
    assert sample.check(tmp_path, sample.data.replace(b"SMHIs", b"SMHI\xe9")).name == "Almö A"
