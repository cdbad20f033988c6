"""Whatever the bytes and the options: a record or an InputError."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from readers.climate import Sample, read_data, rows
from readers.containers import FRAME, PACKED, SAMPLE, ghcn_archive
from readers.test_variants import SAMPLES

from tendency.errors import InputError

TOKENS = [
    *(b"", b" ", b"\n", b"\r", b"\t", b",", b";", b'"', b"-", b".", b"#", b"\0", b"\xff", b"e"),
    *(b"0", b"13", b"-999", b"1e999", b"9" * 25, b"nan", b"0000", b"99999", b"1991.5", b"12:00"),
    *(b"1991-02-30", b"01/02/1991", b"year", b"month", b"day", b"date", b"station", b"element"),
    *(b"Jan", b"temp", b"unit", b"flag", b"doy", b"(F)", "٣²°".encode()),
]
TEXTS = [b"".join(sample.data.splitlines(True)[:30]) for sample in SAMPLES.values()]
BINARY = [pack(SAMPLE.data[:6000]) for pack in PACKED.values()]
BINARY += [ghcn_archive(), FRAME[:20].to_parquet()]
OPTIONS = {
    "column": ["1", "2", "3", "temp", "", "("],
    "station": ["1", "A", ""],
    "unit": ["C", "F", "K", "0.1C", "mm", "", "F anomaly"],
    "date_format": ["%Y", "%d/%m/%y", "%Y%m", "%", "%Y%Y", "%j", "end", ""],
}


def damaged(chance):
    """A sample with a few bytes, words, lines or columns changed, and perhaps an option."""
    data = chance.choice(TEXTS if chance.random() < 0.9 else BINARY)
    for _ in range(chance.randint(1, 4)):
        parts = re.split(chance.choice([rb"(.)", rb"([\w.-]+)", rb"([\w.-]+)", rb"(\n)"]), data)
        k = chance.randrange(min(len(parts), chance.choice([30, len(parts)])))
        match chance.randrange(6):
            case 0:
                del parts[k:]
            case 1:
                del parts[:k]
            case 2:
                parts[k] = chance.choice(parts)
            case 3:
                old, new = parts[k], chance.choice(TOKENS)
                parts = [new if part == old else part for part in parts]
            case _:
                parts[k] = chance.choice(TOKENS)
        data = b"".join(parts)
    return data, {key: chance.choice(v) for key, v in OPTIONS.items() if chance.random() < 0.08}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def record_or_refusal(folder, data, options):
    try:
        assert len(read_data(folder, data, **options))
    except InputError as error:
        assert str(error).startswith(str(folder / "file"))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=700)
@given(st.randoms(use_true_random=True))
def test_damaged_samples(folder, chance):
    record_or_refusal(folder, *damaged(chance))


@given(st.binary(max_size=300) | st.lists(st.sampled_from(TOKENS), max_size=60).map(b"".join))
def test_any_bytes(folder, data):
    record_or_refusal(folder, data, {})


@given(
    st.dictionaries(st.integers(0, 3000), st.integers(-300, 300), min_size=3, max_size=40),
    st.sampled_from([",", ";", "\t", " ", "|"]),
    st.sampled_from(["{y}-{m:02}", "{y}{m:02}", "{m}/{y}"]),
)
def test_any_monthly_table_comes_back(folder, tenths, separator, spelling):
    tenths = {0: 1, 1: 2} | tenths  # two months in a row, so that the cadence is beyond doubt
    months = {(1750 + k // 12, k % 12 + 1): value / 10 for k, value in tenths.items()}
    text = f"date{separator}temp(°C)\n" + rows(
        months, lambda t: f"{spelling.format(y=t[0], m=t[1])}{separator}{months[t]}"
    )
    Sample(text, {f"{y}-{m:02}": months[y, m] for y, m in sorted(months)}).check(folder)
