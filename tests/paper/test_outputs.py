"""The tables, the figures and the report's companion, from stored evidence."""

import csv
import json
import re
import shutil
import subprocess
import sys
from importlib import import_module

import pytest
from PIL import Image

from tendency.paper.claims import judge_parts
from tendency.paper.evidence import Evidence, load_evidence, save_evidence
from tendency.paper.parts import CLAIMS, PAPER_SERIES, PARTS, available_parts
from tendency.paper.tables import write_tables
from tendency.report.html import write_page
from tendency.report.paper import catalog, drawing
from tendency.report.paper.companion import CHECKS_CONTENTS, PAPER_CONTENTS, companion, verdict

FIGURES = [f"fig{number:02}" for number in range(1, 17)]
TRACE = {"inputs": {}, "settings": {"paper": {"seed": 0}}, "code": "test"}


@pytest.fixture
def results(tmp_path, simulations, records):
    for name, evidence in (simulations | records).items():
        save_evidence(tmp_path / PARTS[name].evidence, evidence, TRACE)
        write_tables(PARTS[name], evidence, tmp_path)
    return tmp_path


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def page(results, settings, parts, examples):
    """The companion and the checks, with blank pictures; all 16 are on the disk."""
    judge_parts(parts, settings, results)
    (results / "figures").mkdir(exist_ok=True)
    for name in (figure.name for figure in catalog.FIGURES):
        Image.new("RGB", (4, 4), "white").save(results / "figures" / f"{name}.png")
        (results / "figures" / f"{name}.csv").write_text("x,y\n")
    built = [results / file for part in (*parts, CLAIMS) for file in part.files]
    examples = [*examples, *(f.name for f in catalog.FIGURES if f.part in {p.name for p in parts})]
    paper = companion(results, built + [results / "figures" / f"{n}.png" for n in examples])
    names = ("paper.html", "checks.html")
    for name in names:
        write_page(results / name, f"{name}.j2", paper=paper, results=[])
    return "".join((results / name).read_text("utf-8") for name in names)


def test_table_1_as_csv_and_latex_and_a_figure_with_its_provenance(results):
    write_tables(PARTS["ensembles"], load_evidence(results / "paper/ensembles.json"), results)
    drawing.draw(catalog.DRAWINGS["ensembles"], results)
    assert all((results / file).stat().st_size for file in PARTS["ensembles"].files)
    rows = table(results / "tables" / "table1.csv")
    assert list(rows[0]) == ["j", "ne", "de", "ne_de", "norm_ratio"]
    assert [row["j"] for row in rows] == list("0123456")
    latex = (results / "tables" / "table1.tex").read_text()
    assert rf"5 & 0.017\rlap{{$^*$}} & {float(rows[5]['ne']):.4f} & 112\phantom{{.00}} & " in latex
    assert "Means over 500 " in latex
    drawn = {row["curve"] for row in table(results / "figures" / "fig03.csv")}
    assert {"N = 16", "N = 1,024", "N = 512, uniform noise"} <= drawn
    with Image.open(results / "figures" / "fig03.png") as image:
        assert json.loads(image.info["Description"]) == TRACE


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_table_1_compiles_and_fits_the_page(results):
    page = r"\documentclass{article}\begin{document}\input{table1}\end{document}"
    command = ["pdflatex", "-halt-on-error", "-jobname=page", page]
    log = subprocess.check_output(command, cwd=results / "tables", text=True)
    assert "Overfull" not in log


def test_the_claims_table(results, quick):
    judge_parts(available_parts(["ocean"]), quick, results)
    rows = {row["id"]: row for row in table(results / "tables" / "claims.csv")}
    first = ["id", "paper", "ours", "tolerance", "verdict", "note", "mc_error"]
    assert list(rows["itd.sum"])[:7] == first
    assert (rows["table1.de.2"]["paper"], rows["table1.de.2"]["kind"]) == ("6.10", "number")
    assert float(rows["table1.de.2"]["mc_error"]) > 0
    assert float(rows["model.norm_excess"]["ours"]) < 0
    assert rows["ocean.months"]["verdict"] == "reproduced"
    assert (rows["moscow.years"]["ours"], rows["moscow.years"]["verdict"]) == ("", "not run")


def test_every_figure_has_its_panels_and_every_table_its_rows(results):
    panels = dict(zip(FIGURES, (8, 4, 2, 4, 4, 2, 2, 2), strict=False))
    for part in PARTS.values():
        evidence = load_evidence(results / part.evidence)
        assert all(evidence.tables[name.split(".")[0]] for name in part.tables)
        for name, module, *_ in (f for f in catalog.FIGURES if f.part == part.name):
            module = import_module(f"tendency.report.paper.figures.{module}")
            axes = getattr(module, name)(evidence).axes
            assert len(axes) == panels.pop(name, len(axes))
            assert all(ax.has_data() for ax in axes)
            assert axes[-1].get_xlabel()
    assert not panels


def test_the_companion_has_every_figure_in_order_and_every_claim(results, quick):
    html = page(results, quick, PARTS.values(), FIGURES[8:])
    assert re.findall(r'<figure id="(fig\d\d)"', html) == FIGURES
    extras = {figure.name for figure in catalog.FIGURES} - set(FIGURES)
    assert all(f'<figure id="{name}"' in html for name in extras)
    claims = load_evidence(results / CLAIMS.evidence).tables["claims"]
    assert sorted(re.findall(r'id="claim-(.+?)"', html)) == sorted(row["id"] for row in claims)
    assert "<strong>0.017</strong>" in html
    assert "This is the quick setting" in html
    assert "Not drawn" not in html
    assert all(f'download="figures-{figure.name}.csv"' in html for figure in catalog.FIGURES)
    assert html.index('id="conclusion-scaling"') < html.index("<figure")
    assert "standard deviations" in html.partition('id="moscow-results"')[2][:300]


def test_every_link_and_entry_of_the_contents_has_its_target(results, quick):
    html = page(results, quick, PARTS.values(), FIGURES[8:])
    targets = re.findall(r' id="(.+?)"', html)
    links = {*re.findall(r'href="#(.+?)"', html), *dict(PAPER_CONTENTS + CHECKS_CONTENTS)}
    assert len(targets) == len(set(targets))
    assert links <= set(targets)


def test_the_first_sentence_counts_the_conclusions():
    verdicts = {"a": "reproduced", "b": "differs", "c": "reproduced", "d": "partly reproduced"}
    rows = [{"topic": topic, "verdict": one} for topic, one in verdicts.items()]
    assert verdict(rows).endswith(
        "2 are reproduced (a, c), 1 is partly reproduced, and 1 does not hold (b)."
    )
    assert verdict(rows[:1], quick=True).endswith("(a), on the quick setting's few draws.")


def test_files_left_from_an_earlier_run_are_not_shown(results, quick):
    html = page(results, quick.model_copy(update={"quick": False}), available_parts([]), [])
    assert re.findall(r'<figure id="(fig\d\d)"', html) == FIGURES[:8]
    assert html.count("Not drawn") == 8
    assert "table-moscow_trends" not in html
    assert "The series moscow is missing." in html
    assert "quick setting" not in html


def test_a_part_that_was_not_run_replaces_its_files_with_the_reason(results, quick):
    moscow = PARTS["moscow"]
    save_evidence(results / moscow.evidence, Evidence(skipped={"moscow": "No <Julys>."}), TRACE)
    write_tables(moscow, load_evidence(results / moscow.evidence), results)
    assert all((results / file).stat().st_size for file in moscow.files)
    assert table(results / "tables" / "moscow_trends.csv") == [{"not_run": "No <Julys>."}]
    html = page(results, quick, PARTS.values(), [])
    assert "No &lt;Julys&gt;." in html
    assert "moscow_trends" not in html


def test_the_figures_are_listed_without_numpy_or_matplotlib():
    code = "import sys, tendency.report.paper.catalog; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "matplotlib"} & set(loaded)
    assert set().union(*(job.series for job in catalog.DRAWINGS.values())) == PAPER_SERIES
