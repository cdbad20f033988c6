"""The CSV tables of a part, and Table 1 in LaTeX."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from tendency.files import write_csv, write_text
from tendency.paper.evidence import Evidence, Rows
from tendency.paper.parts import Part, read_printed


def write_tables(part: Part, evidence: Evidence, results: Path) -> None:
    """The tables of a part that was not run only say why."""
    for name in part.tables:
        path = results / "tables" / name
        if part.name in evidence.skipped:
            write_csv(path, [{"not_run": evidence.skipped[part.name]}])
        elif path.suffix == ".tex":
            write_text(path, latex_table(evidence))
        else:
            write_csv(path, evidence.tables[path.stem])


def beside_printed(table: Rows) -> list[dict[str, Any]]:
    """For each level and column of Table 1: the printed text, and ours with one more digit."""
    printed = {name: c["printed"] for name, c in read_printed("table1.yaml")["columns"].items()}

    def pair(name: str, row: dict[str, Any]) -> tuple[str, str]:
        text, ours = printed[name][row["j"]], row[name]
        decimals = len(text.partition(".")[2]) + (row["j"] > 0)
        return text, "" if ours is None else f"{ours:.{decimals}f}"

    return [{name: pair(name, row) for name in printed} for row in table]


def latex_table(evidence: Evidence) -> str:
    """Table 1 beside the printed one. It needs no LaTeX package."""
    heads = ("NE", "DE", r"NE $\times$ DE", r"$\|B^j\|_2 / \|B^0\|_2$")
    table = beside_printed(evidence.tables["table1"])
    columns = {
        (name, side): _aligned([row[name][side] for row in table])
        for name in table[0]
        for side in (0, 1)
    }
    notes = []
    for key, remark in read_printed("table1.yaml")["remarks"].items():
        name, j = key.split(".")
        columns[name, 0][int(j)] += r"\rlap{$^*$}"
        notes.append(rf"$^*$A misprint for {remark['correction']}.")
    cells = zip(*columns.values(), strict=True)
    rows = [" & ".join([str(j), *row]) + r" \\" for j, row in enumerate(cells)]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{Means over {evidence.curves['ensemble_draws']:,} all-extrema signals of "
        r"$N = 512$ points for each of the variances 1, 4 and 20, by level $j$, beside Table~1 of "
        r"Restrepo et al.\ (2014). NE is the number of extrema over $N$, and DE the distance "
        rf"between them. {' '.join(notes)}}}",
        r"\label{tab:scaling}",
        r"\medskip",
        r"\small",
        r"\renewcommand{\arraystretch}{1.25}",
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


def _aligned(numbers: list[str]) -> list[str]:
    """With invisible digits at their ends, so that a right-aligned column lines up at the point."""
    tails = ["".join(number.partition(".")[1:]) for number in numbers]
    longest = "." + "0" * (max(map(len, tails)) - 1)
    return [
        number + (rf"\phantom{{{rest}}}" if (rest := longest[len(tail) :]) else "")
        for number, tail in zip(numbers, tails, strict=True)
    ]
