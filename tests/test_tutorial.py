import re
import shlex
from pathlib import Path

import matplotlib as mpl
import pytest
from helpers import rows

from tendency.cli.main import main

PAGE = (Path(__file__).parents[1] / "docs/tutorial.md").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_tutorial_goes_from_a_file_to_a_figure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mpl.use("agg")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(block, names)
    present = names["present"]
    assert present.lower < 1.5 < present.upper
    assert names["line"].slope < names["band"].rate.iloc[-1]
    assert Path("station.png").stat().st_size > 20_000

    (command,) = re.findall(r"```sh\ntendency (.*?)\n```", PAGE)
    assert main(shlex.split(command)) == 0
    led = rows(tmp_path / "tendency-results/summary.csv")[0]
    assert float(led["present"]) == pytest.approx(present.value)
    assert float(led["linear"]) == pytest.approx(10 * names["line"].slope)
