"""A result is never lost, and its folder loses nothing but earlier results."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from hyflex_py import InputError, Result, solve
from hyflex_py._records.output import LEDGER
from support.platforms import posix_only

pytestmark = pytest.mark.usefixtures("blank_pictures")

SAVING_OFTEN = """if True:
    import sys
    from importlib import import_module
    from hyflex_py._cli import main
    import_module("hyflex_py._api.solve").KEEP_SECONDS = 0.1
    sys.exit(main(sys.argv[1:]))"""


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")} - {LEDGER}


@posix_only
@pytest.mark.parametrize(
    ("name", "status", "stopped"), [("SIGTERM", 130, "interrupt"), ("SIGKILL", -9, "running")]
)
def test_a_killed_run_leaves_its_front(example, tmp_path, name, status, stopped):
    arguments = ["solve", "lrp", example, "--time=3600", "--set=loop.depth=0.3", "--out", tmp_path]
    with subprocess.Popen([sys.executable, "-c", SAVING_OFTEN, *arguments]) as run:
        while not (tmp_path / "result.json").exists() and run.poll() is None:
            time.sleep(0.05)
        run.send_signal(signal.Signals[name])
    result = Result.load(tmp_path)
    assert (run.returncode, result.stopped, len(result.front)) == (status, stopped, 1)


@pytest.mark.parametrize("released", [False, True])
def test_a_folder_never_mixes_two_runs(hyflex, example, tmp_path, released):
    hyflex("solve", "green-lrp", example, "--iterations=2", "--out", tmp_path)
    assert {"plans/1/routes.csv", "front.png", "report.html"} <= files(tmp_path)
    if released:
        for name in (LEDGER, "heuristics.png", "plan.xlsx", "cheapest.xlsx"):
            (tmp_path / name).unlink(missing_ok=True)
    Result.load(tmp_path).save(tmp_path)
    assert "routes.csv" in files(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    solve("green-lrp", example, options={"co2_cap": 1}, iterations=1).save(tmp_path)
    assert files(tmp_path) == {"result.json", "notes.txt"}


def test_a_file_that_we_did_not_write_stays(example, tmp_path, caplog):
    solve("lrp", example, iterations=1).save(tmp_path)
    for name in ("routes.csv", "plans/1/routes.csv", "convergence.png"):
        (tmp_path / name).write_text("edited")
    for _ in range(2):
        result = solve("lrp", example, iterations=1)
        result.plot(tmp_path)
        result.save(tmp_path)
    for name in ("routes.csv", "plans/1/routes.csv", "convergence.png"):
        assert (tmp_path / name).read_text() == "edited"
    assert {"routes-2.csv", "convergence-2.png"} <= files(tmp_path)
    assert "routes-3.csv" not in files(tmp_path)
    assert "routes.csv is not ours" in caplog.text


def test_out_may_hold_the_start_only_if_that_is_ours(hyflex, example, tmp_path):
    solve("lrp", example, iterations=1).save(ours := tmp_path / "ours")
    (own := tmp_path / "own").mkdir()
    shutil.copy(ours / "routes.csv", own)
    for folder, status in [(own, 2), (ours, 0)]:
        start = "--start", folder / "routes.csv"
        assert (
            hyflex("solve", "lrp", example, "--iterations=1", *start, "--out", folder)[0] == status
        )
    assert files(own) == {"routes.csv"}


def test_a_ledger_cannot_delete_outside_its_folder(example, tmp_path):
    solve("lrp", example, iterations=1).save(out := tmp_path / "out")
    shutil.copy(out / "routes.csv", tmp_path)
    ledger = json.loads((out / LEDGER).read_text())
    (out / LEDGER).write_text(json.dumps({"../routes.csv": ledger["routes.csv"]}))
    solve("lrp", example, iterations=1).save(out)
    assert (tmp_path / "routes.csv").exists()


def test_a_full_disk_is_found_before_the_search(hyflex, example, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    status, out, err = hyflex("solve", "lrp", example, "--time=3600", "--out", tmp_path)
    assert (status, out, "No space left" in err) == (2, "", True)


def test_a_failed_write_falls_back(hyflex, example, tmp_path, monkeypatch):
    out, save = tmp_path / "out", Result.save

    def failing(result, folder):
        if folder == out:
            raise InputError(f"{out}: No space left on device.")
        return save(result, folder)

    monkeypatch.setattr(Result, "save", failing)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    status, _, err = hyflex("solve", "lrp", example, "--iterations=1", "--out", out)
    (place,) = tmp_path.glob("hyflex-result-*")
    assert (status, f"The result is in {place} instead" in err) == (2, True)
    assert Result.load(place).front


def test_a_study_leaves_the_users_files_alone(hyflex, example, tmp_path):
    study = f'domain = "lrp"\ninstances = ["{example.as_posix()}"]\nseeds = 1\niterations = 1'
    (file := tmp_path / "a.toml").write_text(study)
    for name in ("study.json", "runs.csv", "report.html"):
        (tmp_path / name).write_text("mine")
    command = ("experiment", file, "--out", tmp_path, "--workers", 1)
    assert "study.json is not ours" in hyflex(*command)[2]
    (tmp_path / "study.json").unlink()
    assert hyflex(*command)[0] == hyflex(*command)[0] == 0
    assert (tmp_path / "runs.csv").read_text() == (tmp_path / "report.html").read_text() == "mine"
    assert {path.name for path in tmp_path.glob("*-?.*")} == {"runs-2.csv", "report-2.html"}


def test_a_study_of_version_0_1_gets_its_files_replaced(hyflex, fixtures, tmp_path):
    shutil.copytree(fixtures / "study-format-1", out := tmp_path / "out")
    (out / "runs.csv").write_text("older")
    assert hyflex("report", out)[0] == 0
    assert (out / "runs.csv").read_text() != "older"
