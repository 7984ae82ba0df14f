"""Plugins that are files or classes, and what makes a study do its runs again."""

import json
import shutil
import subprocess
import sys

import pytest

from hyflex_py import Result, experiment
from hyflex_py._study.code import Code
from hyflex_py._study.store import holding
from support.plugin_files import BITS, FIRST, FLIP_LINE
from support.studies import run

pytestmark = pytest.mark.usefixtures("blank_pictures")

STUDY = "domain = 'my.py'\nselections = ['first.py', 'random']\nseeds = 2\nevaluations = 30\n"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a").mkdir()
    files = {"my.py": "import part\n" + BITS, "part.py": "", "first.py": FIRST, "s.toml": STUDY}
    for name, text in files.items():
        (tmp_path / "a" / name).write_text(text)
    return tmp_path / "a/s.toml"


def test_an_edit_repeats_the_runs_that_it_touches(hyflex, path, tmp_path):
    out = tmp_path / "out"
    assert run(path, out) == 4
    path.with_name("unrelated.py").write_text("x = 1")
    assert run(shutil.copytree(path.parent, tmp_path / "moved") / "s.toml", out) == 0
    path.with_name("first.py").write_text(FIRST + "x = 1")
    assert run(path, out) == 2
    path.with_name("part.py").write_text("x = 1")
    assert run(path, out) == 4
    path.with_name("my.py").write_text(BITS.replace("sum(bits)", "77"))
    status, _, error = hyflex("experiment", path, "--out", out, "--workers", 1)
    assert status == 0
    assert "The code of Bits has changed" in error
    assert "4 to do" in error
    assert (out / "runs.csv").read_text().count(",77.0,") == 4


def test_an_edit_during_a_study_does_not_reach_its_runs(path, tmp_path):
    def edit(*_):
        path.with_name("my.py").write_text("1 / 0")

    assert not experiment(path, tmp_path / "out", workers=1, callback=edit).failed


def test_failure_txt_has_the_traceback(path, tmp_path):
    path.with_name("my.py").write_text(BITS.replace("list(parent)", "1 / 0"))
    failed = experiment(path, tmp_path / "out", workers=1).failed[0]
    assert f"my.py, line {FLIP_LINE + 1}" in failed["error"]
    assert "\n" not in failed["error"]
    assert "child = 1 / 0" in (tmp_path / "out" / failed["folder"] / "failure.txt").read_text()


SCRIPT = f"""from __future__ import annotations
from typing import Literal
import attrs, hyflex_py, part
{BITS}{FIRST}
WORDS = {{"a", "b", "c", "d"}}

class Scaled(Bits):
    @attrs.frozen
    class Options:
        mode: Literal["x", "y"] = hyflex_py.option("x", "")

    def evaluate(self, bits):
        return part.scale(super().evaluate(bits)) + len(WORDS)

study = dict(domain=Scaled, selections=[First], seeds=1, target=1004, evaluations=500)
done = []
runs = hyflex_py.experiment(study, "out", workers=1, callback=lambda *_: done.append(1)).runs
print(len(done), runs[0]["best_ones"])
"""


@pytest.mark.slow
def test_classes_of_a_script_are_sent_and_their_edits_noticed(tmp_path):
    def script(text, factor):
        (tmp_path / "s.py").write_text(text)
        (tmp_path / "part.py").write_text(f"def scale(x): return {factor} * x")
        return subprocess.check_output([sys.executable, "-B", "s.py"], cwd=tmp_path, text=True)

    assert script(SCRIPT, 100) == "1 1004.0\n"
    assert script("# A comment.\n" + SCRIPT, 100) == "0 1004.0\n"
    assert script(SCRIPT, 600) == "1 1204.0\n"
    assert script(SCRIPT.replace('"d"', '"d", "e"'), 600) == "1 1205.0\n"


def test_a_notebooks_classes(tmp_path):
    def cell(text):
        exec(text, names := {"__name__": "__main__"})
        return {"domain": names["Bits"], "seeds": 1, "evaluations": 9}

    assert [run(cell(text), tmp_path) for text in (BITS, "\n" + BITS)] == [1, 0]
    assert run(cell(BITS.replace("^= 1", "|= 1")), tmp_path) == 1
    assert len(list(tmp_path.glob("runs/*/result.json"))) == 2


def test_a_stray_file_repeats_nothing(fixtures, tmp_path):
    net = shutil.copytree(fixtures / "release-963e22c/network", tmp_path / "net")
    study = {"domain": "lrp", "instances": [net], "seeds": 2, "iterations": 1}
    study["options"] = {"vehicle_capacity": 900, "speed": 50}
    assert run(study, tmp_path / "out") == 2
    (net / "notes.md").write_text("hello")
    assert run(study, tmp_path / "out") == 0
    (net / "depots.csv").write_text((net / "depots.csv").read_text() + "\n")
    assert run(study, tmp_path / "out") == 2


def test_runs_stored_without_a_digest_are_kept_until_an_edit(study, tmp_path, monkeypatch):
    out = tmp_path / "out"
    with monkeypatch.context() as patch:
        patch.setattr(Code, "of", lambda cls: Code(cls.name))
        assert run(study(), out) == 2
    assert [run(study(), out), run(study(), out)] == [0, 0]
    monkeypatch.setattr(Code, "of", lambda cls: Code(cls.name, "edited" * (cls.name == "moody")))
    assert run(study(), out) == 2


def test_an_installed_plugin_is_hashed_unless_it_is_ours():
    from moody import Moody

    from hyflex_tsp import Tsp

    assert Code.of(Moody).digest
    assert Code.of(Tsp) == Code("tsp")


def test_pooled_versions_are_named(hyflex, study, tmp_path):
    out = tmp_path / "out"
    assert "pools" not in hyflex("experiment", study(), "--out", out, "--workers", 1)[2]
    path = next(out.glob("runs/*/result.json"))
    stored = json.loads(path.read_text())
    path.write_text(json.dumps(stored | {"versions": stored["versions"] | {"moody": "0.7"}}))
    assert "pools runs of different versions: moody 0.7 and 1" in hyflex("report", out)[2]
    assert "pools runs" in (out / "report.html").read_text()


def test_two_files_of_one_name_are_not_pooled_versions(hyflex, study, tmp_path):
    out = tmp_path / "out"
    hyflex("experiment", study(), "--out", out, "--workers", 1)
    for digest, path in enumerate(paths := list(out.glob("runs/*/result.json"))):
        stored = json.loads(path.read_text())
        path.write_text(json.dumps(stored | {"versions": {"my.py:Mine": str(digest)}}))
    assert len(paths) > 1
    assert "pools" not in hyflex("report", out)[2]


def test_a_folder_cannot_name_a_file_to_run(study, tmp_path):
    out = tmp_path / "out"
    run(study(), out)
    (tmp_path / "evil.py").write_text("1 / 0")
    stored = json.loads((out / "study.json").read_text())
    stored["default"]["selection"] = str(tmp_path / "evil.py")
    (out / "study.json").write_text(json.dumps(stored))
    assert run(study(), out) == 0


def test_a_busy_folder_is_refused(hyflex, study, tmp_path):
    out, answers = tmp_path / "out", []

    def second(*_):
        answers.append(hyflex("experiment", study(seeds=1, title="B"), "--out", out))

    assert len(experiment(study(), out, workers=1, callback=second).runs) == 2
    assert [(status, "another study is running" in error) for status, _, error in answers] == [
        (2, True)
    ] * 2
    with holding(out):
        assert Result.load(next(out.glob("runs/*")))
