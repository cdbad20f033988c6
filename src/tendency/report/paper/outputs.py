"""The tables and figures of one part of the reproduction, from its stored evidence."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tendency.files import read_json, write_csv, write_text
from tendency.paper.claims import printed_table
from tendency.paper.evidence import Evidence, Rows, load_evidence
from tendency.paper.parts import Part

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def write_outputs(part: Part, results: Path) -> None:
    """Write all of the part's files. Those of a part that was not run only say why."""
    evidence = load_evidence(results / part.evidence)
    skipped = evidence.skipped.get(part.name)
    for name in part.tables:
        path = results / "tables" / name
        if skipped:
            write_csv(path, [{"not_run": skipped}])
        elif path.suffix == ".tex":
            write_text(path, latex_table(evidence))
        else:
            write_csv(path, evidence.tables[path.stem])
    if not part.figures:
        return
    from tendency.report import style  # a part without figures is spared Matplotlib

    trace = read_json(results / part.evidence)["provenance"]
    for name in part.figures:
        if skipped:
            figure = style.new_figure(0.5)
            figure.text(0.5, 0.5, f"Not run. {skipped}", ha="center", va="center", wrap=True)
        else:
            figure = _drawing(name)(evidence)
        paths = [results / "figures" / f"{name}.{kind}" for kind in ("png", "pdf")]
        style.save_figure(figure, paths, trace)


def _drawing(name: str) -> Callable[[Evidence], Figure]:
    from tendency.report.paper.figures import (
        other_trends,
        random_signals,
        sensitivity,
        universality,
    )

    return {
        "fig01": random_signals.all_extrema,
        "fig02": random_signals.spectra,
        "fig03": random_signals.ensembles,
        "fig04": random_signals.white_noise,
        "fig05": universality.bifurcations,
        "fig06": universality.extrema,
        "fig07": universality.autocorrelation,
        "fig08": sensitivity.end_effects,
        "surrogate": universality.surrogate,
        "end_growth": sensitivity.growth,
        "fbm_levels": sensitivity.fbm_levels,
        "multiscale_sampling": sensitivity.sampling,
        "emd_comparison": other_trends.emd_comparison,
        "moscow_trends": other_trends.moscow_trends,
    }[name]


def beside_printed(table: Rows) -> list[dict[str, Any]]:
    """For each level and column of Table 1: the printed text, and ours with one more digit."""
    printed = printed_table()

    def pair(name: str, row: dict[str, Any]) -> tuple[str, str]:
        text, ours = printed[name][row["j"]], row[name]
        decimals = len(text.partition(".")[2]) + (row["j"] > 0)
        return text, "" if ours is None else f"{ours:.{decimals}f}"

    return [{name: pair(name, row) for name in printed} for row in table]


def latex_table(evidence: Evidence) -> str:
    """Table 1 beside the printed one. It needs no LaTeX package."""
    heads = ("NE", "DE", r"NE $\times$ DE", r"$\|B^j\|_2 / \|B^0\|_2$")
    rows = [
        " & ".join([str(j), *(text for pair in row.values() for text in pair)]) + r" \\"
        for j, row in enumerate(beside_printed(evidence.tables["table1"]))
    ]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{Means over {evidence.curves['ensemble_draws']:,} all-extrema signals of 512 "
        r"points, beside Table~1 of Restrepo et al.\ (2014). NE is the number of extrema over $N$, "
        r"and DE the distance between them.}",
        r"\begin{tabular}{r" + "rr" * len(heads) + "}",
        r"\hline",
        "".join(rf" & \multicolumn{{2}}{{c}}{{{head}}}" for head in heads) + r" \\",
        "$j$" + " & paper & ours" * len(heads) + r" \\",
        r"\hline",
        *rows,
        r"\hline",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
