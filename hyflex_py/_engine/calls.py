"""Calls into the domain, and checks what comes back."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_py._contracts.algorithm import Handle
from hyflex_py._contracts.domain import Domain, Settings, as_evaluation
from hyflex_py._contracts.errors import InputError, PluginError
from hyflex_py._engine.budget import Budget
from hyflex_py._engine.streams import Streams

_SOLUTION = attrgetter("_solution")


class Caller:
    def __init__(
        self, domain: Domain[Any], budget: Budget, streams: Streams, starts: Sequence[Any]
    ) -> None:
        self._domain, self._budget, self._streams = domain, budget, streams
        self._objectives = len(domain.objectives)
        self._starts, self._warm = starts, bool(starts)
        self._adapted: list[Any] = []
        self.heuristics = tuple(domain.heuristics())

    def hand_out_starts(self, members: int) -> None:
        """Let the next first solutions adapt the user's starts. Later ones begin afresh."""
        self._adapted, self._starts = _share(self._starts, members), ()

    def call(
        self,
        heuristic: int | None,
        intensity: float,
        depth: float,
        threads: int,
        member: int,
        family: tuple[Handle, ...],
        weights: NDArray[np.float64],
    ) -> tuple[Handle, float] | None:
        """The child and its seconds. Out of time, only the very first solution is still built."""
        stop = self._budget.stop
        if stop[0] and (heuristic is not None or member > 0):
            return None
        settings = Settings(
            intensity=intensity,
            depth=depth,
            progress=self._budget.progress,
            weights=weights,
            member=member,
            warm=self._warm,
            stop=stop,
            threads=threads,
        )
        make = self._builder(member) if heuristic is None else self.heuristics[heuristic].apply
        started = perf_counter()
        try:
            solution = make(*map(_SOLUTION, family), self._streams.members[member], settings)
            evaluation = as_evaluation(self._domain.evaluate(solution))
            objectives = tuple(map(float, evaluation.objectives))
            if len(objectives) != self._objectives or not all(map(math.isfinite, objectives)):
                raise ValueError(f"expected {self._objectives} finite values, got {objectives}")
            if not evaluation.violation >= 0:
                raise ValueError(f"a violation must be 0 or more, got {evaluation.violation}")
        except InputError:
            raise
        except Exception as error:
            raise self._blame(heuristic, error) from error
        return Handle(solution, objectives, evaluation.violation), perf_counter() - started

    def _builder(self, member: int) -> Callable[..., Any]:
        if member < len(self._adapted):
            return partial(self._domain.adapt, self._adapted[member])
        return self._domain.initial

    def _blame(self, heuristic: int | None, error: Exception) -> PluginError:
        what = "initial" if heuristic is None else f"heuristic {self.heuristics[heuristic].name!r}"
        return PluginError(
            f"{self._domain.name}: {what} failed in iteration {self._budget.iteration} "
            f"with seed {self._streams.seed} ({type(error).__name__}: {error})"
        )


def _share(starts: Sequence[Any], count: int) -> list[Any]:
    """A start for each of the first members: a front's two ends, then points between them.

    Up to half the members begin afresh, as a start may be poor.
    """
    size = max(min(len(starts), count), count // 2) if starts else 0
    rows = [round(member * (len(starts) - 1) / max(size - 1, 1)) for member in range(size)]
    return [starts[row] for row in rows[:1] + rows[:0:-1]]
