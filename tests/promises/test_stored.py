"""What users stored with a release opens whole, and can be taken further."""

import json
import re

import pytest

from hyflex_py import Result, experiment, report, solve, tune
from support.releases import having
from support.toy import Line

# Those with which each release's `plan` was made.
OPTIONS = {
    "release-963e22c": ["--set", "vehicle_capacity=900", "--set", "speed=50"],
    "release-054de68": ["--set", "speed=50"],
}


def holds(new, old):
    """Whether every stored value is still there. A later format may add fields."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], old[key]) for key in old.keys() - {"format"})
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_every_result_opens_whole(release, tmp_path):
    paths = sorted(release.rglob("result.json"))
    assert len(paths) > 20
    for path in paths:
        saved = Result.load(path).save(tmp_path / "again")
        assert holds(json.loads(saved.read_text()), json.loads(path.read_text())), path


def test_a_result_makes_a_report(release):
    assert re.search("<h1>.* network<", report(release / "plan").read_text())
    for path in release.glob("*/result.json"):
        assert Result.load(path).domain in report(path.parent).read_text()


def test_a_stored_configuration_runs_and_its_solutions_start_a_run(release):
    for path in [release / "plan/result.json", *release.glob("study/runs/*/result.json")]:
        old = Result.load(path)
        (instance,) = release.rglob(old.instance["name"])
        new = solve(old.domain, instance, start=path, **old.configuration)
        assert [start.objectives for start in new.start] == [
            pytest.approx(point.objectives) for point in old.front
        ]
        assert (new.points.min(axis=0) <= old.points.min(axis=0) + 1e-9).all()


def test_an_exported_plan_reads_and_exports_whole(hyflex, release, tmp_path):
    routes = release / "plan/routes.csv"
    options = OPTIONS[release.name]
    arguments = ["green-lrp", release / "network", routes, *options, "--out", tmp_path, "--json"]
    status, out, _ = hyflex("evaluate", *arguments)
    stored = Result.load(release / "plan").highlights["compromise"]
    assert (status, json.loads(out)["objectives"]) == (0, pytest.approx(stored.objectives))
    assert json.loads((tmp_path / "solution.json").read_text()) == stored.solution
    assert (tmp_path / "routes.csv").read_bytes() == routes.read_bytes()


@pytest.mark.usefixtures("blank_pictures")
@pytest.mark.parametrize("name", ["study", "strategies"])
def test_a_half_finished_study_resumes(release, name):
    out, heard = release / name, []
    stored = {path: path.read_bytes() for path in out.glob("runs/*/result.json")}
    assert "stopped half way" in report(out).read_text()
    outcome = experiment(
        release / f"{name}.toml", out, workers=1, callback=lambda *counts: heard.append(counts)
    )
    total = 2 * len(stored)
    assert heard == [(done, total) for done in range(len(stored) + 1, total + 1)]
    assert [row["status"] for row in outcome.runs] == ["done"] * total
    assert {path: path.read_bytes() for path in stored} == stored


@pytest.mark.usefixtures("blank_pictures")
def test_a_study_keeps_its_default_each_time_it_resumes(release):
    def default():
        return json.loads((release / "study/study.json").read_text())["configurations"]["default"]

    released = default()
    for _ in range(2):
        experiment(release / "study.toml", release / "study", workers=1)
        assert default() == released


@pytest.mark.usefixtures("blank_pictures")
def test_a_study_keeps_the_race_that_an_option_of_the_loop_once_brought_in(tmp_path):
    race = {"selection": "fixed-sequence", "acceptance": "parent-first"}
    study = {"domain": Line, "seeds": 1, "iterations": 2, "options": {"loop.rounds": 5}}

    def pair(folder, **named):
        configurations = [{"name": "mine", **named}]
        experiment(study | {"configurations": configurations}, tmp_path / folder, workers=1)
        return json.loads((tmp_path / folder / "study.json").read_text())["configurations"]["mine"]

    assert pair("begun", **race) == pair("begun") == race
    assert len(list(tmp_path.glob("begun/runs/*"))) == 1
    assert pair("new") == {"selection": "adaptive-chains", "acceptance": "adaptive-annealing"}
    assert "loop.rounds had no effect" in (tmp_path / "new/report.html").read_text()


@pytest.mark.parametrize("release", having("tuning"), indirect=True)
def test_a_half_finished_tuning_resumes(release):
    out = release / "tuning"
    stored = {path: path.read_bytes() for path in out.glob("train/runs/*/result.json")}
    outcome = tune(release / "tuning.toml", out, workers=1)
    assert [row["acceptance.first"] for row in outcome.trials[:3]] == [None, 8.84, 1.339]
    assert len(list(out.glob("train/runs/*"))) == 2 * len(outcome.trials) == 10
    assert {path: path.read_bytes() for path in stored} == stored
