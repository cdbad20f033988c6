import re
import shlex

import pytest

from tendency import InputError
from tendency.paper.parts import PAPER_SERIES
from tendency.pipeline.catalog import all_series, own_files, pin_command
from tendency.pipeline.ownership import Ledger
from tendency.pipeline.settings import Config, PaperSettings, Series, load_config, parse_assignments
from tendency.provenance import BUNDLE


def configured(root, text, *assignments):
    (root / "config").mkdir(exist_ok=True)
    (root / "config" / "mine.yaml").write_text(text, encoding="utf-8")
    return load_config(root, parse_assignments(assignments))


def drop(root, *names):
    for name in names:
        path = root / "resources" / "stations" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()


def test_a_folder_overrides_the_packaged_config_key_by_key(tmp_path):
    text = "series:\n  ocean: {end: 2000, level: 2}\n  nino12: null\n"
    config = configured(tmp_path, text, "series.ocean.level=3", "series.fbm=null")
    ocean = config.series["ocean"]
    assert (ocean.start, ocean.end, ocean.level) == (1880, 2000, 3)
    assert not {"nino12", "fbm"} & config.series.keys()


def test_a_users_own_file_wins_over_the_usual_ones_beside_it(tmp_path):
    configured(tmp_path, "series: {ocean: {end: 2000}}")
    (tmp_path / "config" / "series.yaml").write_text("series: {ocean: {end: 1999}}")
    assert load_config(tmp_path).series["ocean"].end == 2000


def test_a_station_id_keeps_its_zeros(tmp_path):
    config = configured(tmp_path, "series:\n  yuma: {file: a.txt, station: 0205}\n")
    assert config.series["yuma"].station == "0205"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("series:\n  ocean:\n    levle: 3\n", "line 3: unknown key series.ocean.levle: .* level"),
        ("serie: {}\n", "line 1: unknown key serie: did you mean series"),
        ("series:\n  ocean:\n    boundary: loose\n", "line 3: .*'clamped'.*not 'loose'"),
        ("series:\n  ocean:\n    end: 1\n    end: 2\n", "line 4: 'end' is given twice"),
        ("series:\n  a: [\n", "line 3: .*correct the YAML"),
        ("series:\n  a: {start: 1900}\n", "line 2: .*exactly one of source, file and builtin"),
        ("series:\n  ../a: {file: a}\n", "line 2: .*only letters"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"mine.yaml, {message}"):
        configured(tmp_path, text)


def test_an_unknown_source_and_a_later_format_are_refused(tmp_path):
    with pytest.raises(InputError, match="'mars', but the sources are ocean"):
        configured(tmp_path, "series: {a: {source: mars}}")
    with pytest.raises(InputError, match="upgrade tendency"):
        configured(tmp_path, "format_version: 2")


def test_dropped_files_get_safe_names_of_their_own(tmp_path):
    files = ["a/x.csv", "b/x.csv", "X.txt", "moscow.csv", "$(odd) {name}.csv", "Иркутск.csv"]
    drop(tmp_path, *files, "README.md", ".DS_Store")
    config = configured(tmp_path, "stations:\n  X.txt: {unit: F}\n")
    series = all_series(tmp_path, config, PAPER_SERIES)
    added = {name: one for name, one in series.items() if name not in config.series}
    assert len({name.lower() for name in added}) == len(files)
    assert all(re.fullmatch(r"[\w-]+", name, re.ASCII) for name in added)
    assert [one.file for one in added.values() if one.unit] == ["resources/stations/X.txt"]


def test_results_backups_and_a_link_in_a_circle_are_no_stations(tmp_path):
    drop(tmp_path, "a.csv", "a.csv~", "new/mean.csv", "new/mine.csv", "old/data/mine.csv")
    folder = tmp_path / "resources/stations"
    Ledger({"mean.csv": "1:0"}).save(folder / "new")
    (folder / "old/report.html").write_text('<meta name="generator" content="tendency 0.1.0">')
    (folder / "old/data/a.parquet").write_text('tendency {"format_version": 1}')
    (folder / "here").symlink_to(".")
    wanted = [f"resources/stations/{f}" for f in ("a.csv", "new/mine.csv", "old/data/mine.csv")]
    config = load_config(tmp_path)
    series = all_series(tmp_path, config)
    assert [one.file for name, one in series.items() if name not in config.series] == wanted
    assert "a" in series
    (folder / "a.csv~").unlink()
    assert own_files(Series(builtin="fbm", neighbours="resources/stations"), tmp_path) == wanted


def test_a_series_depends_on_the_inventory_beside_its_neighbours(tmp_path):
    for name in ("net.dat", "net.inv"):
        (tmp_path / name).touch()
    assert "net.inv" in own_files(Series(file="data/a.csv", neighbours="net.dat"), tmp_path)


def test_the_command_that_pins_a_choice_does_so(tmp_path):
    name = "it's T=2 m.v1.csv"
    drop(tmp_path, name)
    command = pin_command("x", f"resources/stations/{name}", ["paper.quick=true"])
    words = shlex.split(command.replace("{boundary}", "clamped").replace("{level}", "2"))
    config = load_config(tmp_path, parse_assignments(words[3::2]))
    assert (config.stations[name].boundary, config.stations[name].level) == ("clamped", 2)
    assert config.paper.quick


@pytest.mark.parametrize("model", [Config, Series, PaperSettings])
def test_the_docs_have_every_key(model):
    page = (BUNDLE / "docs" / "config.md").read_text(encoding="utf-8")
    assert [key for key in model.model_fields if f"`{key}`" not in page] == []
