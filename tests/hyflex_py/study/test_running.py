import os
import signal
import subprocess
import sys
import time

import pytest

from hyflex_py import Result, experiment
from support.platforms import posix_only
from support.plugin_files import BITS, FIRST
from support.studies import run

pytestmark = pytest.mark.usefixtures("blank_pictures")


def fronts(out):
    return {path.parent.name: Result.load(path).front for path in out.glob("runs/*/result.json")}


def test_only_new_or_changed_runs_are_done(study, tmp_path):
    out = tmp_path / "out"
    assert run(study(), out) == 2
    assert run(study(), out) == 0
    assert run(study(seeds=3), out) == 1
    pairs = study(selections=["adaptive-chains", "random"], acceptances=["adaptive-annealing"])
    assert run(pairs, out) == 2
    assert run(study("[options]", "width = 10"), out) == 0
    assert run(study("[options]", "width = 11"), out) == 2
    (tmp_path / "calm.txt").write_text("calmer")
    assert run(study(), out) == 2
    assert len(experiment(study(), out).runs) == 2


def test_a_population_that_the_domain_would_lower_is_another_run(example, tmp_path):
    def populations(**more):
        study = {"domain": "lrp", "instances": [example], "seeds": 1, "time": 0.05, **more}
        experiment(study, tmp_path, workers=1)
        results = map(Result.load, tmp_path.glob("runs/*/result.json"))
        return sorted(result.configuration["population"] for result in results)

    assert populations() == [4]
    assert populations(population=48) == [4, 48]


def test_a_damaged_result_is_run_again(study, tmp_path):
    run(study(), tmp_path)
    next(tmp_path.glob("runs/*/result.json")).write_text('{"format": 1, "fro')
    assert run(study(), tmp_path) == 1


@pytest.mark.slow
def test_runs_that_raise_hang_or_die_are_recorded(hyflex, study, tmp_path):
    path = study(instances=["raises.txt", "dies.txt", "hangs.txt", "calm.txt"], seeds=1, timeout=2)
    status, _, error = hyflex("experiment", path, "--out", tmp_path / "out", "--workers", 1)
    assert status == 1
    for cause in ("RuntimeError: <b>no</b>", "died with status 9", "no answer within 2 s"):
        assert cause in error
        assert cause in (tmp_path / "out/runs.csv").read_text()
    assert [name.split("_")[0] for name in fronts(tmp_path / "out")] == ["calm"]


@pytest.mark.parametrize("blow", [pytest.param("SIGINT", marks=posix_only), "kill"])
@pytest.mark.slow
def test_a_stopped_study_goes_on_where_it_was(study, tmp_path, blow):
    path, out = study(instances=["slow.txt"], seeds=12, population=20), tmp_path / "out"
    command = [
        sys.executable,
        "-m",
        "hyflex_py",
        "experiment",
        path,
        "--out",
        out,
        "--workers",
        "2",
    ]
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    environment = os.environ | {"TMPDIR": str(temporary)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment) as process:
        while not fronts(out):
            assert process.poll() is None
            time.sleep(0.01)
        process.kill() if blow == "kill" else process.send_signal(signal.SIGINT)
        # The children share this pipe, so it closes only when none is left behind.
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert not list(temporary.iterdir())
    saved = fronts(out)
    assert run(path, out, workers=2) == 12 - len(saved) > 0
    assert saved.items() <= fronts(out).items()


def test_one_worker_two_workers_and_dask_agree(study, example, tmp_path, scheduler, monkeypatch):
    (tmp_path / "a.dat").write_bytes(example.read_bytes())
    keys = {"domain": "green-lrp", "instances": ["a.dat"], "population": 4}
    study(selections=["choice-function"], algorithms=["nsga2"], **keys)
    # A relative path means nothing in the workers' folder.
    monkeypatch.chdir(tmp_path)
    run("study.toml", tmp_path / "one")
    run("study.toml", tmp_path / "two", workers=2)
    run("study.toml", tmp_path / "dask", workers=None, scheduler=scheduler)
    assert len(fronts(tmp_path / "one")) == 4
    assert fronts(tmp_path / "one") == fronts(tmp_path / "two") == fronts(tmp_path / "dask")

    path = study(instances=["dies.txt", "hangs.txt", "calm.txt"], seeds=1, timeout=2)
    result = experiment(path, tmp_path / "faults", scheduler=scheduler)
    assert [row["status"] for row in result.runs] == ["failed", "failed", "done"]


def test_files_and_classes_reach_dask_workers_and_so_do_their_edits(tmp_path, scheduler):
    def best(value, **more):
        (tmp_path / "part.py").write_text(f"VALUE = {value}")
        (tmp_path / "my.py").write_text("import part\n" + BITS.replace("sum(bits)", "part.VALUE"))
        study = {"domain": tmp_path / "my.py", "seeds": 12, "evaluations": 2, **more}

        def vanish(*_):
            (tmp_path / "part.py").unlink(missing_ok=True)

        runs = experiment(study, tmp_path / "out", scheduler=scheduler, callback=vanish).runs
        return {row["best_ones"] for row in runs}

    exec(FIRST, names := {"__name__": "__main__"})
    assert [best(1), best(2, selections=[names["First"]])] == [{1}, {2}]
