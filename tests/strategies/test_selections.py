from collections import Counter

import numpy as np
import pytest

from hyflex_py import InputError, Step
from hyflex_selection import ChoiceFunction, FixedSequence, Random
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
