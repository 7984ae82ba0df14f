import numpy as np
import pytest
from scipy import stats

from hyflex_py._analysis import statistics
from hyflex_py._analysis.comparison import Comparison
from hyflex_py._analysis.measures import Instance, Measured, _compare, run_rows
from hyflex_py._records.study import Entry


def instance(fronts, best_known=None):
    """`fronts` maps a configuration to its runs' fronts."""
    objectives = np.shape(next(iter(fronts.values()))[0])[1]
    measured = Instance("i", "d", best_known, ["cost", "co2"][:objectives])
    for name, group in fronts.items():
        measured.runs[name] = [
            Measured(Entry("", "i", name, seed), "done", points=np.reshape(front, (-1, objectives)))
            for seed, front in enumerate(np.array(front, float) for front in group)
        ]
    _compare(measured)
    return measured


def compare(count, **values):
    fronts = {name: [[[value]] for value in sample] for name, sample in values.items()}
    return Comparison([instance(fronts) for _ in range(count)], list(values))


def test_hypervolume_igd_plus_and_gap_by_hand():
    fronts = {"ends": [[[10, 300], [20, 100]]], "middle": [[[15, 200]]]}
    ends, middle = run_rows([instance(fronts, best_known=8)])
    assert (ends["hypervolume"], middle["hypervolume"]) == pytest.approx((0.21, 0.36))
    assert (ends["igd_plus"], middle["igd_plus"]) == pytest.approx((0.5 / 3, 1 / 3))
    assert (ends["best_cost"], ends["best_co2"], ends["gap_percent"]) == (10, 100, 25)


def test_a_run_with_nothing_feasible_ranks_last():
    comparison = Comparison([instance({"some": [[[5]]], "none": [[]]})], ["none", "some"])
    assert comparison.names == ["some", "none"]


@pytest.mark.parametrize("size", [6, 11, 20])
def test_median_intervals_are_scipys(size):
    sample = np.random.default_rng(size).random(size)
    expected = np.median(sample), *stats.quantile_test(sample).confidence_interval()
    assert statistics.median_interval(sample) == expected


def test_five_runs_have_no_interval():
    assert np.isnan(statistics.median_interval(np.arange(5.0))[1:]).all()


def test_rank_sum_tests_are_scipys():
    rng = np.random.default_rng(0)
    pairs = [
        (rng.integers(0, top, 5), rng.integers(0, top, n)) for top in (4, 999) for n in (5, 12)
    ]
    p, effect = statistics.rank_sum_tests(pairs)
    assert p == pytest.approx([stats.mannwhitneyu(*pair).pvalue for pair in pairs])
    wins = [((a[:, None] < b) + 0.5 * (a[:, None] == b)).mean() for a, b in pairs]
    assert effect == pytest.approx(wins)


def test_combining_is_stouffers_and_opposites_cancel():
    expected = 2 * stats.combine_pvalues([0.02, 0.1], method="stouffer").pvalue
    assert statistics.combine(np.array([0.04, 0.2]), np.array([0.9, 0.7])) == pytest.approx(
        expected
    )
    assert statistics.combine(np.array([0.01, 0.01]), np.array([0.9, 0.1])) == 1


def test_holm():
    adjusted = statistics.holm(np.array([0.01, 0.04, 0.03, 0.005]))
    assert adjusted == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_friedman_is_scipys():
    scores = np.random.default_rng(0).random((7, 4))
    assert statistics.friedman(scores) == pytest.approx(tuple(stats.friedmanchisquare(*scores.T)))
    assert statistics.friedman(scores[:1]) is None


def test_formula_one_points_are_shared_in_a_tie():
    assert statistics.formula_one(np.arange(10.0)).tolist() == [10, 8, 6, 5, 4, 3, 2, 1, 0, 0]
    assert statistics.formula_one(np.array([7.0, 1, 1])).tolist() == [6, 9, 9]


def test_verdicts():
    assert "good wins" in compare(1, bad=range(10, 16), good=range(6)).verdict
    assert "too few runs" in compare(1, bad=range(10, 13), good=range(3)).verdict
    assert "good wins" in compare(4, bad=range(10, 13), good=range(3)).verdict
    assert "cannot tell it from: b" in compare(1, a=range(9), b=range(1, 10)).verdict
    assert "cannot tell it from: b" in compare(3, a=[1] * 9, b=[1] * 9).verdict
