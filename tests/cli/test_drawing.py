from helpers import python, rows, station


def test_a_fresh_process_draws_aside_and_loads_no_pandas(tmp_path):
    files = [station(tmp_path / f"{name}.csv", seed=seed) for seed, name in enumerate("ab")]
    (tmp_path / "bad.csv").write_text("no table")
    code = (
        "import sys; from tendency.cli.main import main; status = main(sys.argv[1:]); "
        "print(status, {'pandas', 'matplotlib.pyplot', 'scipy.stats'} & set(sys.modules))"
    )
    done = python("-c", code, "analyze", "bad.csv", *files, cwd=tmp_path)
    assert done.stdout.splitlines()[-1] == "2 set()", done.stderr
    out = tmp_path / "tendency-results"
    assert {row["series"] for row in rows(out / "summary.csv")} == {"a", "b"}
    assert len([*out.glob("series/*/*.png"), *out.glob("series/*/*.pdf")]) == 6


def test_a_figure_that_cannot_be_saved_is_reported(tmp_path):
    code = (
        "import sys; from tendency.cli import drawing, main\n"
        "def _draw(series, folder): raise OSError(28, 'No space left on device', 'a.png')\n"
        "drawing._draw = _draw; sys.exit(main.main(sys.argv[1:]))"
    )
    done = python("-c", code, "analyze", station(tmp_path / "a.csv"), cwd=tmp_path)
    assert done.returncode == 1
    assert "a.png: No space left on device: free some space" in done.stderr
    assert not (tmp_path / "tendency-results/report.html").exists()
