"""A resume notices a change in what a plugin imports from elsewhere, and in what it reads."""

import json
import shutil
import sys

import pytest

from hyflex_py import InputError, Result, experiment, solve
from hyflex_py._study.design import Design
from hyflex_py._study.inputs import Inputs
from hyflex_py._study.jobs import Planner
from support.plugin_files import BITS, FIRST
from support.studies import run

pytestmark = pytest.mark.usefixtures("blank_pictures")

HEAD = """import importlib, sys
from pathlib import Path
LIB = Path(__file__).parent.parent / "lib"
sys.path.append(str(LIB))
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A plugin's folder, and a library beside it in which `model` imports `deep.values`."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    root = tmp_path / "project"
    files = {
        "lib/model.py": "from deep import values\nVALUE = values.VALUE",
        "lib/deep/__init__.py": "",
        "lib/deep/values.py": "VALUE = 1",
        "lib/deep/unused.py": "",
        "lib/weights.txt": "1",
        "plugin/s.toml": "domain = 'my.py'\nseeds = 1\niterations = 1",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    yield root
    for name in ("model", "deep", "deep.values"):
        sys.modules.pop(name, None)


def names(study, out):
    """The names that a command would give its runs."""
    if not isinstance(study, dict):
        study = {"domain": study / "plugin/my.py", "seeds": 1, "iterations": 1}
    inputs = Inputs(out)
    jobs = Planner(Design.read(study, "study", out), inputs).all_jobs()
    inputs.save()
    return [job.folder for job in jobs]


def in_initial(line):
    return BITS.replace("return [0] * 30", f"{line}\n        return [0] * 30")


@pytest.mark.parametrize(
    ("text", "edited"),
    [
        ("import model\n" + BITS, "model.py"),
        ("import model\n" + BITS, "deep/values.py"),
        (in_initial("import deep.values"), "deep/values.py"),
        ("importlib.import_module('mod' + 'el')\n" + BITS, "deep/values.py"),
        ("exec((LIB / 'deep/values.py').read_text())\n" + BITS, "deep/values.py"),
        ("W = (LIB / 'weights.txt').read_text()\n" + BITS, "weights.txt"),
        (BITS + "Bits.prepare = lambda self: (LIB / 'weights.txt').read_text()", "weights.txt"),
    ],
    ids=["import", "its import", "in a method", "by name", "exec", "data", "data in prepare"],
)
def test_an_edited_input_renames_the_runs_until_it_is_undone(project, tmp_path, text, edited):
    (project / "plugin/my.py").write_text(HEAD + text)
    out, file = tmp_path / "out", project / "lib" / edited
    first, before = names(project, out), file.read_text()
    (project / "lib/deep/unused.py").write_text("x = 1")
    assert names(project, out) == first
    file.write_text(before + "0" * ("1" in before) + "\n")
    second = names(project, out)
    assert second != first
    assert names(project, out) == second
    file.write_text(before)
    assert names(project, out) == first


def test_the_runs_are_done_again_with_the_new_model(hyflex, project, tmp_path):
    (project / "plugin/my.py").write_text(
        HEAD + "import model\n" + BITS.replace("sum(bits)", "model.VALUE")
    )
    study, out = project / "plugin/s.toml", tmp_path / "out"
    assert [run(study, out), run(study, out)] == [1, 0]
    (project / "lib/deep/values.py").write_text("VALUE = 77")
    _, _, error = hyflex("experiment", study, "--out", out, "--workers", 1)
    assert f"Changed since the last command: {project / 'lib/deep/values.py'}." in error
    assert [row["best_ones"] for row in experiment(study, out).runs] == [77]
    assert sorted(Result.load(each).points.item() for each in out.glob("runs/*")) == [1, 77]


def test_a_moved_project_keeps_its_runs_and_its_watch(project, tmp_path):
    (project / "plugin/my.py").write_text(HEAD + "(LIB / 'weights.txt').read_text()\n" + BITS)
    out = tmp_path / "out"
    first = names(project, out)
    (project / "lib/weights.txt").write_text("2")
    second = names(project, out)
    moved = shutil.copytree(project, tmp_path / "moved")
    assert names(moved, out) == second
    (moved / "lib/weights.txt").write_text("3")
    assert names(moved, out) not in (first, second)


def test_a_file_that_solve_has_imported_before_is_watched_too(project, tmp_path):
    (project / "plugin/my.py").write_text(HEAD + "(LIB / 'weights.txt').read_text()\n" + BITS)
    solve(project / "plugin/my.py", iterations=1)
    first = names(project, tmp_path / "out")
    (project / "lib/weights.txt").write_text("2")
    assert names(project, tmp_path / "out") != first


def test_a_class_that_imports_or_reads_in_a_method(project, tmp_path):
    sys.path.append(str(project / "lib"))
    weights = project / "lib/weights.txt"
    start = f"    def start(self, run):\n        open({str(weights)!r}).close()\n"
    exec(in_initial("import model") + FIRST + start, cell := {"__name__": "__main__"})
    study = {"domain": cell["Bits"], "selections": [cell["First"], "random"], "iterations": 1}
    study["seeds"] = 1
    first = names(study, tmp_path)
    weights.write_text("2")
    second = names(study, tmp_path)
    assert [a == b for a, b in zip(first, second, strict=True)] == [False, True]
    (project / "lib/deep/values.py").write_text("VALUE = 2")
    assert not set(names(study, tmp_path)) & set(second)


def test_logs_caches_and_libraries_are_no_inputs(project, tmp_path):
    (project / "lib/my-cache.txt").write_text("1")
    lines = "import scipy.linalg\n(LIB / 'my-cache.txt').read_text()\n"
    lines += "(LIB / 'log.txt').write_text('')\n(LIB / 'log.txt').read_text()\n"
    (project / "plugin/my.py").write_text(HEAD + lines + BITS)
    names(project, tmp_path / "out")
    assert not (tmp_path / "out/study-inputs.json").exists()


def test_runs_stored_without_a_list_of_inputs_are_kept(project, tmp_path):
    (project / "plugin/my.py").write_text(HEAD + "import model\n" + BITS)
    first = names(project, tmp_path)
    (tmp_path / "study-inputs.json").unlink()
    assert names(project, tmp_path) == first


def test_a_list_of_inputs_in_a_later_format_is_refused(project, tmp_path):
    (project / "plugin/my.py").write_text(BITS)
    (tmp_path / "study-inputs.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="Upgrade"):
        names(project, tmp_path)
