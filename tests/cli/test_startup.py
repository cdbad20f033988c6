from helpers import python, station


def test_a_survey_gives_blas_one_thread(tmp_path):
    """With more, it waits for the other batches' cores, and its sums depend on their number."""
    (tmp_path / "net").mkdir()
    station(tmp_path / "net" / "a.csv")
    code = (
        "import os, sys; os.environ.pop('OPENBLAS_NUM_THREADS', None); seen = []\n"
        "sys.addaudithook(lambda event, about: event == 'import' and about[0] == 'numpy'"
        " and seen.append(os.environ.get('OPENBLAS_NUM_THREADS')))\n"
        "from tendency.cli.main import main; print(main(['survey', 'net']), set(seen))"
    )
    done = python("-c", code, cwd=tmp_path)
    assert done.stdout.splitlines()[-1] == "0 {'1'}", done.stderr
