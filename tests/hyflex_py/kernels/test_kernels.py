import numpy as np
import pytest

from hyflex_py.kernels import kernel, random_below, random_stream, random_unit


@kernel
def draw(stream, counts, bound):
    for _ in range(10_000):
        counts[random_below(stream, bound)] += 1


def test_the_stream_is_uniform():
    counts = np.zeros(5, int)
    draw(random_stream(np.random.default_rng(0)), counts, 5)
    assert abs(counts - 2000).max() < 150


def test_the_tests_check_array_bounds():
    with pytest.raises(IndexError):
        draw(random_stream(np.random.default_rng(0)), np.zeros(5, int), 6)


def test_python_cannot_call_a_subkernel():
    with pytest.raises(TypeError, match="only be called from a kernel"):
        random_unit(random_stream(np.random.default_rng(0)))
