"""Judge the paper with several seeds, and list the verdicts that change. See docs/paper.md."""

import argparse
from pathlib import Path

from tendency.paper import claims, climate, ensembles, experiments
from tendency.paper.conclusions import conclude
from tendency.pipeline.results import load_series
from tendency.pipeline.settings import PaperSettings


def verdicts(seed: int, results: Path) -> dict[str, str]:
    settings = PaperSettings(seed=seed)
    evidence = ensembles.run(settings) | experiments.synthetic(settings)
    for name in climate.SPANS:
        if (results / "series" / name / "result.json").exists():
            evidence |= climate.run(load_series(results / "series" / name), settings)
    tables = claims.judge(claims.load_claims(), evidence, claims.load_tolerances())
    tables["conclusions"] = conclude(tables["claims"], evidence)
    return {
        f"{name}: {row['id']} {row.get('reading', '')}".strip(): row["verdict"]
        for name, rows in tables.items()
        for row in rows
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="use the seeds from 0 to one less")
    parser.add_argument("--results", type=Path, default="results", help="has the three records")
    options = parser.parse_args()
    runs = [verdicts(seed, options.results) for seed in range(options.seeds)]
    changing = [name for name in runs[0] if len({run[name] for run in runs}) > 1]
    for name in changing:
        print(name, "-", ", ".join(run[name] for run in runs))
    absent = sum(verdict == "not run" for verdict in runs[0].values())
    print(f"{len(changing)} of {len(runs[0])} verdicts change; {absent} were not run.")
    return bool(changing)


if __name__ == "__main__":
    raise SystemExit(main())
