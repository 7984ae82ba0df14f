"""The one loop, for any selection, acceptance, population size and number of objectives."""

import math
from operator import attrgetter
from time import perf_counter

import attrs
import numpy as np

from hyflex_py._budget import Budget
from hyflex_py._errors import PluginError
from hyflex_py._feasibility import comparable, settle_violations
from hyflex_py._options import option
from hyflex_py._pace import Pace
from hyflex_py._search import Handle, Search
from hyflex_py._strategy import Acceptance, Choice, Selection, Step

_DEPTH_WITHOUT_CLOCK = 0.3
_VIOLATION = attrgetter("violation")


@attrs.frozen
class LoopOptions:
    """The loop's own options: `--set loop.NAME=VALUE`."""

    final_population: int | None = option(
        None, "The size that the population shrinks to; by default the acceptance's", at_least=1
    )
    shrink_by: float = option(
        0.5, "The share of the budget by which it has shrunk", above=0, at_most=1
    )
    intensity: float = option(0.2, "HyFlex's intensity of mutation", at_least=0, at_most=1)
    depth: float | None = option(
        None,
        f"HyFlex's depth of search; by default paced to the time, or {_DEPTH_WITHOUT_CLOCK} "
        "with an iteration budget",
        at_least=0,
        at_most=1,
    )
    vary_intensity: bool = option(False, "Draw each choice's intensity from 0 to twice the usual")
    repeats: int = option(1, "Iterations for which each choice holds", at_least=1)
    rounds: int = option(
        80, "Pace the depth so that the time holds about this many long iterations", at_least=1
    )


@attrs.frozen
class Loop:
    selection: Selection
    acceptance: Acceptance
    options: LoopOptions
    threads: int

    def run(self, search: Search, budget: Budget) -> None:
        selection, acceptance = self.selection, self.acceptance
        selection.start(search.run)
        acceptance.start(attrs.evolve(search.run, rng=search.run.rng.spawn(1)[0]))
        pace = Pace(len(search.run.names))
        members = search.initial(
            search.population,
            intensity=self.options.intensity,
            depth=self._depth(pace, None, search.population, budget),
        )
        while not budget.spent:
            heuristic, intensity, depth = self._choose(search, pace, len(members), budget)
            for _ in range(self.options.repeats):
                members = self._iterate(search, budget, pace, members, heuristic, intensity, depth)
                if self.options.repeats > 1 and budget.spent:
                    return

    def _iterate(
        self,
        search: Search,
        budget: Budget,
        pace: Pace,
        members: list[Handle],
        heuristic: int,
        intensity: float,
        depth: float,
    ) -> list[Handle]:
        size, started = len(members), perf_counter()
        children = search.apply(heuristic, members, intensity=intensity, depth=depth)
        seconds = perf_counter() - started
        pace.record(heuristic, depth, seconds / math.ceil(size / self.threads))
        budget.iteration += 1

        union = members + children
        if any(map(_VIOLATION, union)):
            made = comparable(union)
            settle_violations(members, children)
            union = members + children
            points = comparable(union)
        else:
            made = points = np.array([handle.objectives for handle in union])

        progress = budget.progress
        keep = 1 if size == 1 else min(size, self._size(search.population, progress))
        survivors = self.acceptance.accept(points[:size], points[size:], keep, progress)
        indices = survivors.tolist() if isinstance(survivors, np.ndarray) else survivors
        if len(indices) != keep or min(indices) < 0 or max(indices) >= 2 * size:
            raise PluginError(
                f"the acceptance {self.acceptance.name} must return {keep} indices "
                f"from 0 to {2 * size - 1}, got {list(indices)}"
            )
        self.selection.learn(Step(heuristic, made[:size], made[size:], indices, seconds))
        return [union[index] for index in indices]

    def _choose(
        self, search: Search, pace: Pace, size: int, budget: Budget
    ) -> tuple[int, float, float]:
        """The next heuristic, intensity and depth."""
        choice = self.selection.select(budget.progress)
        heuristic, intensity, depth = (
            (choice.heuristic, choice.intensity, choice.depth)
            if isinstance(choice, Choice)
            else (choice, None, None)
        )
        if not 0 <= heuristic < len(search.run.names):
            raise PluginError(
                f"the selection {self.selection.name} must choose a heuristic "
                f"from 0 to {len(search.run.names) - 1}, got {heuristic}"
            )
        if intensity is None:
            intensity = self.options.intensity
            if self.options.vary_intensity:
                intensity = min(2 * intensity * search.run.rng.random(), 1.0)
        depth = self._depth(pace, heuristic, size, budget) if depth is None else depth
        if not (0 <= intensity <= 1 and 0 <= depth <= 1):
            raise PluginError(
                f"the selection {self.selection.name} must choose an intensity and a depth "
                f"from 0 to 1, got {intensity} and {depth}"
            )
        return heuristic, intensity, depth

    def _depth(self, pace: Pace, heuristic: int | None, size: int, budget: Budget) -> float:
        if self.options.depth is not None:
            return self.options.depth
        if budget.time is None or budget.iterations is not None:
            return _DEPTH_WITHOUT_CLOCK
        seconds = min(budget.time / self.options.rounds, budget.time - budget.seconds)
        return pace.depth(heuristic, seconds / math.ceil(size / self.threads))

    def _size(self, first: int, progress: float) -> int:
        """Geometric shrinking gives each halving of the population the same time."""
        last = self.options.final_population or first
        if last == first:
            return first
        return round(first * math.pow(last / first, min(progress / self.options.shrink_by, 1.0)))
