import moocore
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hyflex_py._engine.archive import Archive


def filled(points):
    archive = Archive(len(points[0]))
    for index, point in enumerate(points):
        archive.offer(tuple(point), index, index / 1000, index)
    return archive


@given(arrays(float, st.tuples(st.integers(1, 30), st.integers(1, 3)), elements=st.integers(-4, 4)))
def test_it_agrees_with_moocore(points):
    archive = filled(points)
    assert sorted(archive.points.tolist()) == sorted(moocore.filter_dominated(points).tolist())
    np.testing.assert_equal(points[archive.solutions], archive.points)


def test_rounding_noise_is_no_trade_off():
    assert len(filled([(0.1 + 0.2, 0.3), (0.3, 0.1 + 0.2)]).solutions) == 1


def test_a_long_trace_is_thinned_but_keeps_its_ends():
    trace = filled([(-value,) for value in range(20_000)]).trace
    assert len(trace) <= 2000
    assert (trace[0][2], trace[-1][2]) == (0, -19_999)
