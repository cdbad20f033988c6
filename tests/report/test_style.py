import warnings

import pytest
from helpers import rows

from tendency.report.style import new_figure, plain, save_figure


@pytest.mark.parametrize("name", ["Тверь", "東京 気温", "서울", "กรุงเทพ", "दिल्ली", "a\tb\x07 $x 🌡"])
def test_any_script_is_drawn_without_a_warning(name, tmp_path, caplog):
    figure = new_figure(1)
    ax = figure.subplots()
    ax.set_title(plain(name))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        save_figure(figure, [tmp_path / "a.png", tmp_path / "a.pdf"], {})
    assert ax.get_title("left").strip()
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


def test_a_figures_data_are_saved_as_csv(tmp_path):
    figure = new_figure(1)
    ax = figure.subplots()
    ax.set_title("(a) $B^{3}$")
    ax.plot([1, 2, 3], [4, float("nan"), 6], label="=line")
    ax.fill_between([1, 2], [0, 1], [5, 7], label="band")
    ax.bar([8], [9], label="count")
    ax.axhline(0)
    save_figure(figure, [tmp_path / "a.csv"], {})
    assert [list(row.values()) for row in rows(tmp_path / "a.csv")] == [
        ["(a) B^3", "'=line", "1", "4", ""],
        ["(a) B^3", "'=line", "3", "6", ""],
        ["(a) B^3", "band", "1", "0", "5"],
        ["(a) B^3", "band", "2", "1", "7"],
        ["(a) B^3", "count", "8", "9", ""],
    ]
