"""numba for domain plugins: a cache that is never stale, and a random stream for hot loops.

Importing this module imports numba. Import your kernels in `Domain.prepare` or later, so that
listing plugins stays quick.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from hyflex_py._domain import Domain, Kind, Settings
from hyflex_py._kernel_cache import cache_folder
from hyflex_py._log import log

__all__ = [
    "Stream",
    "kernel",
    "random_below",
    "random_stream",
    "random_unit",
    "subkernel",
    "warm_up",
]

F = TypeVar("F", bound=Callable[..., Any])

Stream = NDArray[np.uint64]

_configuring = threading.Lock()


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    folder = cache_folder(function)
    with _configuring:
        # numba reads the folder once, when the function is decorated.
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
        try:
            compiled = numba.njit(nogil=True, error_model="numpy", cache=bool(folder))(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(F, compiled)


def subkernel(function: F) -> F:
    """Compile a function that only kernels call, to be inlined into them.

    It counts no references, which is what makes passing tuples of arrays free. In return it must
    neither allocate nor return an array.
    """
    compiled = numba.njit(
        _nrt=False,
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        error_model="numpy",
    )(function)
    if numba.extending.is_jitted(compiled):
        # Without a wrapper, a call from Python would crash the interpreter.
        compiled._insert = lambda *_: None
        compiled._compile_for_args = _refuse_python
    return cast(F, compiled)


def _refuse_python(*_: Any, **__: Any) -> None:
    raise TypeError("a subkernel can only be called from a kernel")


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


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Says once a process that the wait is a compilation."""

    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            self.said = True
            log.info("compiling kernels. This happens once, and is not charged to the time.")

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


_warm: set[type] = set()


def warm_up(domain: Domain[Any]) -> None:
    """For `Domain.prepare`: run each heuristic briefly, so that its kernels are compiled or loaded.

    This happens once for each class of domain in a process.
    """
    if type(domain) in _warm:
        return
    rng, settings = (
        np.random.default_rng(0),
        Settings(depth=0, weights=np.ones(len(domain.objectives))),
    )
    solution = domain.initial(rng, settings)
    for heuristic in domain.heuristics():
        parents = [solution] * (2 if heuristic.kind is Kind.CROSSOVER else 1)
        domain.evaluate(heuristic.apply(*parents, rng, settings))
    _warm.add(type(domain))
