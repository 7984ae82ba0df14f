"""A random stream for hot loops."""

import numpy as np
from numpy.typing import NDArray

from hyflex_py.kernels._compile import subkernel

Stream = NDArray[np.uint64]


def random_stream(rng: np.random.Generator) -> Stream:
    """The state of a SplitMix64 stream for kernels, seeded from the call's generator."""
    return rng.bit_generator.random_raw(1)


@subkernel
def random_unit(stream: Stream) -> float:
    """In a kernel: a uniform number in [0, 1)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@subkernel
def random_below(stream: Stream, bound: int) -> int:
    """In a kernel: a uniform whole number in [0, bound)."""
    return int(random_unit(stream) * bound)
