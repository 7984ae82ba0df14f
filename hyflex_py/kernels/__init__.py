"""numba for domain plugins: a cache that is never stale, and a random stream for hot loops.

Importing this module imports numba. Import your kernels in `Domain.prepare` or later, so that
listing plugins stays quick.
"""

from hyflex_py.kernels._compile import kernel, subkernel
from hyflex_py.kernels._random import Stream, random_below, random_stream, random_unit
from hyflex_py.kernels._warm_up import warm_up

__all__ = [
    "Stream",
    "kernel",
    "random_below",
    "random_stream",
    "random_unit",
    "subkernel",
    "warm_up",
]
