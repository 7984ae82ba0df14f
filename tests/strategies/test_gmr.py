import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hyflex_acceptance import Gmr
from hyflex_acceptance._gmr import distances, ggr, margins

EXAMPLE = np.array([[1.0, 4], [2, 3], [4, 1], [3, 4]])


def survivors(points, keep=None, **options):
    points = np.array(points, float)
    half = len(points) // 2
    return Gmr(**options).accept(points[:half], points[half:], keep or half, 0.0).tolist()


def test_worked_example():
    largest_product = 12
    assert margins(EXAMPLE) * largest_product == pytest.approx([0, 4, 0, 22])
    assert distances(EXAMPLE, scaled=False) == pytest.approx(
        [7.657, 5.657, 10.233, 6.576], abs=1e-3
    )
    assert ggr(EXAMPLE, scaled=False) * largest_product == pytest.approx(
        [0, 0.707, 0, 3.345], abs=1e-3
    )
    assert sorted(survivors(EXAMPLE, distances="raw")) == [0, 2]


@pytest.mark.parametrize("points", [[[-5, -5], [-1, -1]], [[0, 1], [0, 2]], [[-1, 2], [-1, 3]]])
def test_zero_and_negative_objectives_keep_their_order(points):
    better, worse = margins(np.array(points, float))
    assert better < worse


def test_many_large_objectives_do_not_overflow():
    with np.errstate(all="raise", under="ignore"):
        ratio = ggr(np.array([[1e200] * 40, [2e200] * 40]), scaled=False)
    assert ratio[0] == 0 < ratio[1] < np.inf


def test_scaled_distances_ignore_units():
    in_grams = EXAMPLE * [1, 1000]
    assert ggr(in_grams, scaled=True) == pytest.approx(ggr(EXAMPLE, scaled=True))
    assert ggr(in_grams, scaled=False) != pytest.approx(ggr(EXAMPLE, scaled=False))


@given(arrays(float, (8, 2), elements=st.integers(-3, 9)), st.integers(1, 4))
def test_no_survivor_displaces_one_that_dominates_it(points, keep):
    kept = {tuple(points[index]) for index in survivors(points, keep)}
    for dropped in {tuple(point) for point in points} - kept:
        assert not any((np.array(dropped) <= survivor).all() for survivor in kept)


def test_the_plain_formula_can_break_that_promise():
    points = [[1, 36], [25, 64], [4, 36], [36, 64], [25, 81], [64, 36]]
    assert survivors(points, dominance=False) == [0, 2, 4]
    assert survivors(points) == [0, 2, 1]


def test_repeats_do_not_take_over():
    points = [[1, 1], [1, 1], [1, 1], [1, 1], [2, 3], [3, 2]]
    assert sorted(survivors(points)) == [3, 4, 5]


def test_identical_points_do_not_divide_by_zero():
    with np.errstate(all="raise"):
        assert len(survivors([[2, 2]] * 4)) == 2


def test_it_pulls_towards_the_smallest_product():
    front = [[cost, 11 - cost] for cost in range(1, 11)]
    assert sorted(survivors(front, keep=4)) == [0, 1, 8, 9]
    assert sorted(survivors(np.add(front, [100, 0]), keep=4)) == [6, 7, 8, 9]
