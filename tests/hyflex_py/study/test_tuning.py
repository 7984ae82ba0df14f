import csv
import json
import tomllib
from typing import Literal

import attrs
import optuna
import pytest

from hyflex_py import option, tune
from hyflex_py._study.schema import Section
from hyflex_py._study.space import read_space
from support.studies import run

pytestmark = pytest.mark.usefixtures("blank_pictures")

PLUGINS = """
import attrs
from hyflex_py import Choice, Domain, Heuristic, Maximise, Selection, option


class Peak(Domain):
    objectives = (Maximise("height"),)
    reads_files = False

    def read(self, instance):
        self.offset = int(instance)

    def initial(self, rng, settings):
        return -9.0

    def evaluate(self, solution):
        return self.offset + solution

    def heuristics(self):
        def jump(parent, rng, settings):
            return 0.01 * rng.random() - abs(settings.intensity - 0.8)

        return [Heuristic("jump", "mutation", jump)]

    to_json = from_json = staticmethod(float)


class Steady(Selection):
    @attrs.frozen
    class Options:
        level: float = option(0.1, "", at_least=0, at_most=1)

    def select(self, progress):
        return Choice(0, self.options.level)
"""
KEYS = {"domain": "p.py", "selection": "p.py", "train": [1, 2], "test": [3], "evaluations": 2}
KEYS |= {"trials": 20, "seeds": 1, "test_seeds": 6}


@pytest.fixture
def file(tmp_path):
    (tmp_path / "p.py").write_text(PLUGINS)

    def write(*lines, **keys):
        given = [f"{k} = {json.dumps(v)}" for k, v in (KEYS | keys).items() if v is not None]
        (tmp_path / "tune.toml").write_text("\n".join([*given, *lines]))
        return tmp_path / "tune.toml"

    return write


def test_it_tunes_resumes_judges_and_prints_a_configuration(hyflex, file, tmp_path):
    out = tmp_path / "out"

    def kill(done, total):
        if done == 13:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tune(file(), out, workers=1, callback=kill)
    before = {path: path.read_bytes() for path in out.glob("train/runs/*/result.json")}
    status, printed, error = hyflex("tune", file(), "--out", out, "--workers", 1)
    assert status == 0
    assert "after 14 new runs" in error
    assert {path: path.read_bytes() for path in before} == before
    assert "tuned wins" in printed
    (entry,) = tomllib.loads(printed)["configurations"]
    assert entry["options"]["selection"]["level"] == pytest.approx(0.8, abs=0.06)
    with (out / "test/runs.csv").open() as rows:
        assert {row["instance"] for row in csv.DictReader(rows)} == {"3"}
    (tmp_path / "s.toml").write_text(f"domain = 'p.py'\ninstances = 4\nevaluations = 2\n{printed}")
    assert run(tmp_path / "s.toml", tmp_path / "study") == 5


def test_the_space_comes_from_types_and_bounds():
    class Plugin:
        @attrs.frozen
        class Options:
            share: float = option(0.5, "", at_least=0, at_most=1)
            heat: float = option(2.0, "", above=0)
            rate: float = option(0.5, "", above=0, at_most=1)
            length: int = option(50, "", at_least=1, at_most=10**7)
            sign: float = option(-1.0, "")
            flag: bool = False
            mode: Literal["a", "b"] = "a"
            zero: float = option(0.0, "", at_least=0)
            unset: int | None = option(None, "", at_least=1)
            text: str = ""
            fixed: bool = False

    section = Section({"options": {"algorithm.fixed": True}}, "", ("options",))
    space = read_space(section, {"algorithm": Plugin})
    assert {key.partition(".")[2]: str(each) for key, each in space.items()} == {
        "share": "0 to 1",
        "heat": "0.2 to 20 (log)",
        "rate": "0.001 to 1 (log)",
        "length": "5 to 500 (log)",
        "sign": "-10 to -0.1",
        "flag": "False, True",
        "mode": "a, b",
    }


@pytest.mark.parametrize(
    ("space", "keys", "message"),
    [
        ("selection.levl = [0, 1]", {}, "Did you mean 'selection.level'?"),
        ("selection.level = { low = 0.5, high = 0.1 }", {}, "Make low the smaller"),
        ("selection.level = { low = 0, high = 2 }", {}, "at most 1"),
        ("selection.level = { low = 0, high = 1, log = true }", {}, "above 0"),
        ("selection.level = { low = 0 }", {}, "one for high"),
        ("selection.level = { low = 0, high = inf }", {}, "finite"),
        ("selection.level = { low = 0, top = 1 }", {}, "unknown key 'top'"),
        ("selection.level = ['a', 'b']", {}, "finite number"),
        ("selection.level = 0.3", {}, "two choices or more"),
        ("population = { low = 1.5, high = 3 }", {}, "whole number"),
        ("population = [1, 2]", {"population": 2}, "also set"),
        ("", {"selection": "random"}, "no open option"),
        ("", {"test": [2]}, "2 is in train and in test"),
        ("", {"test": None}, "both train and test"),
        ("", {"trials": 0}, "trials must be at least 1"),
        ("", {"evaluations": None}, "no budget"),
        ("", {"evaluations": -1}, "evaluations must be at least 1"),
    ],
)
def test_a_mistake_stops_it_before_any_run(hyflex, file, tmp_path, space, keys, message):
    status, _, error = hyflex("tune", file("[space]", space, **keys), "--out", tmp_path / "out")
    assert (status, error.count("\n")) == (2, 1)
    assert message in error
    assert "tune.toml" in error
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("earlier_release", [False, True])
def test_another_optuna_keeps_the_trials(file, tmp_path, monkeypatch, caplog, earlier_release):
    class StoppedError(Exception):
        pass

    def trials_until(last, **keys):
        def stop(done, total):
            if done == last:
                raise StoppedError

        caplog.clear()
        with pytest.raises(StoppedError):
            tune(file(**keys), out, workers=1, callback=stop)
        with (out / "trials.csv").open() as rows:
            return [row["selection.level"] for row in csv.DictReader(rows)]

    out, sampler = tmp_path / "out", optuna.samplers.TPESampler
    first = trials_until(2)
    if earlier_release:
        (out / "tuning-proposals.json").unlink()
    source = "another version of Optuna" if earlier_release else f"Optuna {optuna.__version__}"
    monkeypatch.setattr(optuna, "__version__", "99.0")
    monkeypatch.setattr(optuna.samplers, "TPESampler", lambda seed: sampler(seed=seed // 2))
    assert trials_until(3)[:3] == first
    assert len(list(out.glob("train/runs/*"))) == 8
    assert caplog.text.count(f"has trials from {source}") == 1
    assert "this is Optuna 99.0" in caplog.text
    assert trials_until(1, seed=5)[1] != first[1]
    assert "Optuna" not in caplog.text
