"""Calls into the domain, and checks what comes back."""

from collections.abc import Callable, Sequence
from functools import partial
from math import isfinite
from operator import mul
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_py._contracts.blame import defined_at, raised_at
from hyflex_py._contracts.domain import SCALARS, Domain, Evaluation, Heuristic, Settings, signs_of
from hyflex_py._contracts.errors import InputError, PluginError
from hyflex_py._contracts.handle import Handle
from hyflex_py._engine.budget import Budget
from hyflex_py._engine.guard import Guard
from hyflex_py._engine.streams import Streams

_new = object.__new__


class ParentChangedError(PluginError):
    """A solution changed after it was evaluated, so the books no longer hold."""

    def __init__(self, domain: Domain[Any], heuristic: Heuristic | None) -> None:
        self.heuristic = heuristic
        super().__init__(
            f"{domain.name}: heuristic {heuristic.name!r} ({defined_at(heuristic.apply)}) wrote "
            "into its parent. Copy the parent, and what it holds, before you change it."
            if heuristic
            else f"{domain.name} ({defined_at(domain.initial)}): a solution changed after it was "
            "evaluated. Let initial and the heuristics write only into new copies."
        )


class Caller:
    def __init__(
        self, domain: Domain[Any], budget: Budget, streams: Streams, starts: Sequence[Any]
    ) -> None:
        self._domain, self._budget, self._streams = domain, budget, streams
        self._objectives = len(domain.objectives)
        self._starts, self._warm = starts, bool(starts)
        self._adapted: list[Any] = []
        self.heuristics = tuple(domain.heuristics())
        self._functions = [each.apply for each in self.heuristics]
        self.guard = Guard(domain, len(self.heuristics))
        self._due, signs = self.guard.due, signs_of(domain.objectives)
        self._signs = signs if -1 in signs else None
        self._sign = signs[0] if len(signs) == 1 else None

    def hand_out_starts(self, members: int) -> None:
        """Let the next first solutions adapt the user's starts. Later ones begin afresh."""
        self._adapted, self._starts = _share(self._starts, members), ()

    def call(
        self,
        threads: int,
        heuristic: int | None,
        intensity: float,
        depth: float,
        member: int,
        family: tuple[Handle, ...],
        weights: NDArray[np.float64],
    ) -> tuple[Handle, float] | None:
        """The child and its seconds. Out of time, only the very first solution is still built."""
        budget = self._budget
        if budget.stopped[0] and (heuristic is not None or member > 0):
            return None
        # Keyword arguments would cost more than all the rest of this method.
        settings = _new(Settings)
        settings.intensity, settings.depth, settings.progress = intensity, depth, budget.progress
        settings.weights = weights if self._signs is None else weights * self._signs
        settings.member, settings.warm = member, self._warm
        settings.stop, settings.threads = budget.stop, threads
        rng, started = self._streams.members[member], perf_counter()
        try:
            if heuristic is None:
                child = self.evaluated(self._builder(member)(rng, settings))
                self.guard.begin(child)
            elif started >= self._due[heuristic]:
                return self._watched(heuristic, family, rng, settings)
            else:
                parent = family[0]._solution
                if len(family) == 1:
                    solution = self._functions[heuristic](parent, rng, settings)
                else:
                    solution = self._functions[heuristic](
                        parent, family[1]._solution, rng, settings
                    )
                child = self.evaluated(solution)
                if solution is parent and child.objectives != family[0].objectives:
                    self.guard.suspect(heuristic)
        except (InputError, ParentChangedError):
            raise
        except Exception as error:
            raise self._blame(heuristic, error) from error
        return child, perf_counter() - started

    def _watched(
        self, heuristic: int, family: tuple[Handle, ...], rng: Any, settings: Settings
    ) -> tuple[Handle, float]:
        """The same call, between two looks at its parents. Strategies are not charged for those."""
        guard, parents, began = self.guard, [each._solution for each in family], perf_counter()
        before, started = list(map(guard.fingerprint, parents)), perf_counter()
        solution = self._functions[heuristic](*parents, rng, settings)
        seconds = perf_counter() - started
        if any(map(guard.changed, parents, before)):
            raise ParentChangedError(self._domain, self.heuristics[heuristic])
        guard.watched(heuristic, (started := perf_counter()) - began - seconds)
        return self.evaluated(solution), seconds + perf_counter() - started

    def evaluated(self, solution: Any) -> Handle:
        """As `as_evaluation` would have it, without the cost of making an `Evaluation`."""
        try:
            answer: Any = self._domain.evaluate(solution)
        except Exception:
            if solution is None:
                raise TypeError("it returned None. Return the new solution") from None
            raise
        violation = 0.0
        if isinstance(answer, Evaluation):
            answer, violation = answer.objectives, answer.violation
        if self._sign and violation >= 0:
            value = answer[0] if type(answer) in (list, tuple) and len(answer) == 1 else answer
            if isinstance(value, SCALARS) and isfinite(value):
                return Handle(solution, (self._sign * float(value),), violation)
        objectives = (float(answer),) if isinstance(answer, SCALARS) else (*map(float, answer),)
        if len(objectives) != self._objectives or not (
            isfinite(sum(objectives)) or all(map(isfinite, objectives))
        ):
            raise ValueError(f"expected {self._objectives} finite values, got {objectives}")
        if not violation >= 0:
            raise ValueError(f"a violation must be 0 or more, got {violation}")
        if self._signs:
            objectives = (*map(mul, objectives, self._signs),)
        return Handle(solution, objectives, violation)

    def _builder(self, member: int) -> Callable[..., Any]:
        if member < len(self._adapted):
            return partial(self._domain.adapt, self._adapted[member])
        return self._domain.initial

    def _blame(self, heuristic: int | None, error: Exception) -> PluginError:
        what = "initial" if heuristic is None else f"heuristic {self.heuristics[heuristic].name!r}"
        function = self._domain.initial if heuristic is None else self._functions[heuristic]
        # Without a line of the plugin's, the call or the evaluation broke its contract.
        place = raised_at(error) or (
            f"see {defined_at(function)}, and evaluate in {defined_at(self._domain.evaluate)}"
        )
        return PluginError(
            f"{self._domain.name}: {what} failed in iteration {self._budget.iteration} "
            f"with seed {self._streams.seed} ({type(error).__name__}: {error}; {place})"
        )


def _share(starts: Sequence[Any], count: int) -> list[Any]:
    """A start for each of the first members: a front's two ends, then points between them.

    Up to half the members begin afresh, as a start may be poor.
    """
    size = max(min(len(starts), count), count // 2) if starts else 0
    rows = [round(member * (len(starts) - 1) / max(size - 1, 1)) for member in range(size)]
    return [starts[row] for row in rows[:1] + rows[:0:-1]]
