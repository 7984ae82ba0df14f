from collections import Counter

import numpy as np
import pytest

from hyflex_py import InputError, Step
from hyflex_selection import Bandit, ChoiceFunction, FixedSequence, Random, Roulette
from hyflex_selection._choice_function import success, uniformity
from support.toy import started


def play(selection, outcomes, turns):
    chosen = []
    for _ in range(turns):
        chosen.append(selection.select(0.0))
        children = np.array(outcomes[chosen[-1]], float)
        selection.learn(Step(chosen[-1], np.full_like(children, 9), children, [], 0.0))
    return chosen


def test_the_papers_example():
    ssc_rni_ud_oe = np.array([[9, 1, 1, 0], [5, 1, 1, 0], [1, 0.5, 0.5, 7]])
    assert success(ssc_rni_ud_oe).tolist() == [6, 5, 2]


def test_uniformity():
    assert uniformity(np.array([[0, 1], [0.5, 0.5], [1, 0]]), 0.1) == 1
    niche_counts_1_1_0 = np.array([[0, 1], [0.01, 0.99], [1, 0]])
    assert uniformity(niche_counts_1_1_0, 0.1) == pytest.approx(1 / (1 + 3**-0.5))


def test_choice_function_tries_each_then_favours_the_best_but_starves_none():
    outcomes = [[[7, 7], [8, 8]], [[1, 2], [2, 1]], [[6, 6], [8, 8]]]
    chosen = play(started(ChoiceFunction(alpha=5)), outcomes, 60)
    assert chosen[:4] == [0, 1, 2, 1]
    assert chosen.count(1) > 40
    assert set(chosen[3:]) == {0, 1, 2}


def test_choice_function_without_alpha_takes_turns():
    assert play(started(ChoiceFunction(alpha=0)), [[[1, 1]]] * 3, 6) == [0, 1, 2, 0, 1, 2]


def test_the_cpu_clock_counts_seconds_not_iterations():
    outcomes = [[[7, 7], [8, 8]], [[1, 2], [2, 1]], [[6, 6], [8, 8]]]
    assert play(started(ChoiceFunction(alpha=1000, clock="cpu")), outcomes, 20)[3:] == [1] * 17


def test_random_is_uniform():
    counts = Counter(play(started(Random()), [[[1, 1]]] * 3, 3000))
    assert all(900 < counts[heuristic] < 1100 for heuristic in range(3))


def test_fixed_sequence():
    outcomes = [[[1, 1]]] * 3
    assert play(started(FixedSequence()), outcomes, 4) == [2, 1, 0, 2]
    assert play(started(FixedSequence(order="h0, h0,h1")), outcomes, 4) == [0, 0, 1, 0]
    with pytest.raises(InputError, match="Did you mean 'h1'"):
        started(FixedSequence(order=["h11"]))


def test_roulette_updates_its_weights_as_the_paper_does():
    roulette = started(Roulette(segment=4), heuristics=4, objectives=1)
    for heuristic, parent, child, survivor in [
        (0, 9, 5, 1),
        (1, 9, 7, 1),
        (2, 7, 8, 1),
        (2, 8, 9, 0),
    ]:
        roulette.learn(Step(heuristic, np.array([[parent]]), np.array([[child]]), [survivor], 0.0))
    weights = 0.9 + 0.1 * np.array([33, 9, 13 / 2, 1])
    drawn = np.bincount([roulette.select(0.0) for _ in range(20_000)]) / 20_000
    assert drawn == pytest.approx(weights / weights.sum(), abs=0.01)


@pytest.mark.parametrize(("timed", "favourite"), [(False, 0), (True, 1)])
def test_bandit_goes_by_gain_per_unit_of_work(timed, favourite):
    bandit, chosen = started(Bandit(), heuristics=2, objectives=1, timed=timed), []
    for _ in range(300):
        chosen.append(bandit.select(0.0))
        gain, seconds = [(6.0, 1.0), (2.0, 0.1)][chosen[-1]]
        bandit.learn(Step(chosen[-1], np.array([[9.0]]), np.array([[9 - gain]]), [1], seconds))
    assert 240 < chosen.count(favourite) < 298
