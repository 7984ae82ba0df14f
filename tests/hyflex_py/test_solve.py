import signal

import numpy as np
import pytest

from hyflex_py import Acceptance, Choice, InputError, Interrupted, PluginError, Selection, solve
from support.toy import Line, with_heuristic


class Spy(Acceptance):
    """Takes the children, and remembers what it saw."""

    def start(self, run):
        self.seen = []

    def accept(self, current, candidates, keep, progress):
        self.seen.append((current, candidates, keep))
        return range(len(current), len(current) + keep)


def test_the_front_holds_every_non_dominated_point_in_order():
    result = solve(Line(targets=(0, 6)), iterations=200)
    assert [point.solution for point in result.front] == list(range(7))
    assert {label: point.solution for label, point in result.highlights.items()} == {
        "least to 0": 0,
        "least to 6": 6,
        "compromise": 3,
    }


@pytest.mark.parametrize("population", [1, 2, 3, 7])
def test_three_objectives_with_any_population(population):
    result = solve(Line(targets=(0, 2, 4)), iterations=400, population=population)
    assert {point.solution for point in result.front} <= set(range(5))
    assert (result.iterations, result.stopped) == (400, "iterations")


def test_a_result_holds_what_repeats_it():
    first = solve(Line, options={"targets": "0,90"}, selection="random", iterations=5, seed=4)
    assert solve(Line, **first.configuration).front == first.front
    assert solve(Line, **{**first.configuration, "seed": 5}).front != first.front


def test_the_population_shrinks_as_told():
    spy = Spy()
    options = {"loop.final_population": 2, "loop.shrink_by": 0.5}
    solve(Line(), acceptance=spy, population=32, iterations=8, options=options)
    assert [keep for _, _, keep in spy.seen] == [16, 8, 4, 2, 2, 2, 2, 2]


def test_no_strategy_can_prefer_an_infeasible_child():
    spy = Spy()
    domain = with_heuristic(lambda x, rng, settings: x - 1, least=-60)
    result = solve(domain, acceptance=spy, population=1, iterations=200)
    assert spy.seen[-1][1].tolist() == [[60]]
    assert result.front[0].solution >= -60


def test_an_infeasible_solution_is_never_a_result():
    result = solve(Line(least=10**6), iterations=3)
    assert result.front == []
    assert "violated by" in result.violations[0]


def test_the_search_climbs_out_of_infeasibility():
    assert solve(Line(least=80), population=1, iterations=500).front[0].solution == 80


def test_a_selection_can_say_how_hard():
    seen = []

    class Hard(Selection):
        def select(self, progress):
            return Choice(0, intensity=0.9, depth=0.7)

    domain = with_heuristic(lambda x, rng, settings: seen.append(settings) or x)
    solve(domain, selection=Hard, population=1, iterations=2)
    assert [(each.intensity, each.depth, each.progress) for each in seen] == [
        (0.9, 0.7, 0.0),
        (0.9, 0.7, 0.5),
    ]


@pytest.mark.parametrize("threads", [1, 2])
def test_the_deadline_reaches_a_running_call(threads):
    def until_stopped(x, rng, settings):
        while not settings.stop[0]:
            pass
        return x

    assert solve(with_heuristic(until_stopped), time=0.05, threads=threads).stopped == "time"


def test_the_callback_hears_the_front_and_can_stop_the_run():
    heard = []
    result = solve(Line(), time=3600, callback=lambda progress: heard.append(progress) or True)
    assert result.stopped == "early"
    np.testing.assert_equal(heard[-1].front, result.points)


def test_ctrl_c_carries_the_front_and_restores_the_handler():
    domain = with_heuristic(lambda x, rng, settings: signal.raise_signal(signal.SIGINT) or x)
    with pytest.raises(Interrupted) as caught:
        solve(domain, time=3600)
    assert caught.value.result.front
    assert caught.value.result.stopped == "interrupt"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("apply", [lambda *_: 1 / 0, lambda *_: float("nan")])
def test_a_failing_heuristic_is_named_and_loses_nothing(apply):
    with pytest.raises(PluginError, match=r"heuristic 'only' failed .* seed 7") as caught:
        solve(with_heuristic(apply), iterations=5, seed=7)
    assert caught.value.result.front


def test_an_acceptance_that_breaks_its_contract_is_named():
    class Greedy(Acceptance):
        def accept(self, current, candidates, keep, progress):
            return [-1] * keep

    with pytest.raises(PluginError, match="Greedy must return 8 indices"):
        solve(Line(), acceptance=Greedy, iterations=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": 0}, "time must be above 0"),
        ({"time": float("nan")}, "time must be a finite number"),
        ({"iterations": 2.5}, "iterations must be a whole number"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"selection": "gmr"}, "among the acceptances"),
        ({"selection": 3}, "must be a name or"),
        ({"options": {"selecton.alpha": 1}}, "Did you mean 'selection'"),
        ({"options": {"algorithm.x": 1}}, "has no algorithm"),
        ({"options": {"least": 1}}, "already built"),
        ({"population": 2, "options": {"loop.final_population": 3}}, "cannot grow"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(Line(), **arguments)


def test_the_library_prints_nothing(capfd):
    solve(Line(), iterations=2)
    assert capfd.readouterr() == ("", "")


def test_repeats_hold_a_choice_and_intensity_can_vary():
    seen = []
    domain = with_heuristic(lambda x, rng, settings: seen.append(settings.intensity) or x)
    options = {"loop.repeats": 3, "loop.vary_intensity": True}
    solve(domain, population=1, iterations=5, options=options)
    assert seen == [seen[0]] * 3 + [seen[3]] * 2
    assert 0 < abs(seen[0] - seen[3]) < 0.4


def test_from_a_start_a_short_call_sets_the_pace_for_a_long_one():
    efforts = []

    def note(solution, rng, settings):
        efforts.append(settings.effort)
        settings.stop[0] = len(efforts) == 3
        return solution

    solve(with_heuristic(note), time=100, start=3)
    first, _, second = efforts
    assert second > 10 * first
