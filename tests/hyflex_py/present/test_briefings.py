"""A stranger's domain recommends and briefs through the same hooks as routing."""

import json

import numpy as np
import pytest

from hyflex_py import (
    Briefing,
    InputError,
    Interrupted,
    Maximise,
    PluginError,
    Result,
    Section,
    Slider,
    report,
    rounded,
    solve,
)
from hyflex_py._present.rounding import column
from hyflex_py._present.summary import unsettled
from support.toy import Line, nearer, with_heuristic


class Advised(Line):
    """The second objective is squared, so that the weights pick 15 from a front of 0 to 20."""

    weights = 10.0, -1.0
    again = None

    def read(self, instance):
        self.objectives, self.heard = ["effort", Maximise("comfort")], []

    def evaluate(self, solution):
        return abs(solution), -((solution - 20) ** 2)

    def heuristics(self):
        def step(x, rng, settings):
            self.heard.append(settings.weights[0] / settings.weights[1])
            return x + int(rng.integers(-3, 4))

        return with_heuristic(step).heuristics()

    def recommendation_weights(self):
        return self.weights

    def report_briefing(self, front, chosen, baseline, resolve):
        more = [Section(f"again {resolve(self.again, 9, 0.5)}")] if self.again and resolve else []
        return Briefing(
            answers=[Section(f"Take {each}") for each in front],
            lead=chosen,
            sections=more,
            slider=Slider("Patience", [(0, 0), (5, chosen)]),
            workbooks={"take.xlsx": {"All": [Section("", rows=[{"x": x} for x in front])]}},
        )

    def report_sections(self, data):
        return [Section("Because", [f"<i>{data}</i>"])]


@pytest.mark.parametrize("strategy", [{}, {"acceptance": "great-deluge"}, {"algorithm": "nsga2"}])
def test_the_weights_recommend_and_steer(strategy, tmp_path):
    domain = Advised()
    result = solve(domain, iterations=60, **strategy)
    assert result.highlights["recommended"].solution == 15
    assert np.isclose(domain.heard, -10).mean() > 0.3
    assert str(result).startswith("Take 15\n")
    result.save(tmp_path)
    assert str(Result.load(tmp_path)) == str(result)
    assert "&lt;i&gt;15&lt;/i&gt;" in report(tmp_path).read_text()
    assert (tmp_path / "take.xlsx").exists()


@pytest.mark.parametrize("weights", [(1,), (1, 1), (0, 0), (np.nan, 0)])
def test_wrong_weights_are_named(weights):
    domain = Advised()
    domain.weights = weights
    with pytest.raises(PluginError, match="must give a weight for each objective"):
        solve(domain, iterations=1)


def test_a_briefing_may_search_again_and_ctrl_c_there_loses_nothing():
    def interrupt(*_):
        raise KeyboardInterrupt

    domain = Advised()
    domain.again = with_heuristic(nearer)
    assert solve(domain, iterations=60).briefing.sections[0].title == "again [0]"
    domain.again = with_heuristic(interrupt)
    with pytest.raises(Interrupted) as caught:
        solve(domain, iterations=60)
    assert str(caught.value.result).startswith("Take 15\n")


def test_a_hook_that_fails_does_not_lose_the_front():
    domain = Advised()
    domain.report_sections = lambda data: 1 / 0
    with pytest.raises(PluginError, match="its report or files failed") as caught:
        solve(domain, iterations=9)
    assert caught.value.result.front


def test_a_briefing_that_does_not_fit_its_front_is_refused(tmp_path):
    path = solve(Advised(), iterations=9).save(tmp_path)
    stored = json.loads(path.read_text())
    stored["briefing"]["lead"] = 999
    path.write_text(json.dumps(stored))
    with pytest.raises(InputError, match="'briefing' does not match"):
        Result.load(path)


@pytest.mark.parametrize(("late", "said"), [(99.95, ""), (98, "its last quarter gained 2.0%")])
def test_a_search_that_was_still_improving_says_so(late, said, tmp_path):
    path = solve(Line(), iterations=1).save(tmp_path)
    stored = json.loads(path.read_text()) | {"seconds": 10, "trace": [[7, 1, 100], [8, 2, late]]}
    path.write_text(json.dumps(stored))
    assert bool(unsettled(Result.load(path))) == bool(said)
    assert said in report(tmp_path).read_text()


def test_rounding():
    values = 1234567.89, 123.456, 0.00123456, 12.0, -0.0
    assert list(map(rounded, values)) == ["1,234,568", "123.5", "0.001235", "12", "0"]
    assert column("", [1000.2, 1000.4, None]) == ["1,000", "1,000", "–"]
    assert column("", [1000.2, 1000.4], apart=True) == ["1,000.2", "1,000.4"]
