"""The one loop, for any selection, acceptance, population size and number of objectives."""

import math
from operator import attrgetter
from time import perf_counter

import attrs
import numpy as np

from hyflex_py._contracts.algorithm import Handle, Search
from hyflex_py._contracts.errors import PluginError
from hyflex_py._contracts.options import option
from hyflex_py._contracts.strategy import Acceptance, Choice, Selection, Step
from hyflex_py._engine.budget import Budget
from hyflex_py._engine.feasibility import comparable, settle_violations
from hyflex_py._engine.pace import Pace

# Half the budget races the starts, and half polishes the winners. 80 rounds go through a domain's
# sequence several times, with calls that are still long enough to anneal.
USUAL_PACE = {"shrink_by": 0.5, "rounds": 80, "stride": 0.0}
# Given a start there is little to race, and one long call repairs it better than many short ones.
WARM_PACE = {"shrink_by": 0.02, "rounds": 80, "stride": 0.8}
# A front needs many calls, to spread out.
WARM_FRONT_PACE = USUAL_PACE | {"rounds": 30}
# About 3 ms a call.
_DEPTH_WITHOUT_CLOCK = 0.3
_OBJECTIVES, _VIOLATION = attrgetter("objectives"), attrgetter("violation")


def _by_default(name: str, meaning: str) -> str:
    text = f"{meaning}; by default {USUAL_PACE[name]:g}"
    for pace, case in [(WARM_PACE, "one objective"), (WARM_FRONT_PACE, "a front")]:
        if pace[name] != USUAL_PACE[name]:
            text += f", or {pace[name]:g} for {case} from a start"
    return text


@attrs.frozen
class LoopOptions:
    """The loop's own options: `--set loop.NAME=VALUE`."""

    final_population: int | None = option(
        None, "The size that the population shrinks to; by default the acceptance's", at_least=1
    )
    shrink_by: float | None = option(
        None,
        _by_default("shrink_by", "The share of the budget by which it has shrunk"),
        above=0,
        at_most=1,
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
    rounds: int | None = option(
        None,
        _by_default("rounds", "Pace the depth so that the time holds about this many iterations"),
        at_least=1,
    )
    stride: float | None = option(
        None,
        _by_default(
            "stride", "From its second call, a heuristic gets at least this share of the time left"
        ),
        at_least=0,
        at_most=1,
    )


class Loop:
    """With cheap heuristics this code is most of an iteration, so it does nothing unasked."""

    def __init__(
        self,
        search: Search,
        budget: Budget,
        selection: Selection,
        acceptance: Acceptance,
        options: LoopOptions,
        threads: int,
    ) -> None:
        self._search, self._budget, self._options = search, budget, options
        self._selection, self._acceptance, self._threads = selection, acceptance, threads
        self._learns = getattr(selection.learn, "__func__", None) is not Selection.learn
        self._heuristics = len(search.run.names)
        self._fixed_depth = _DEPTH_WITHOUT_CLOCK if options.depth is None else options.depth
        self._pace = Pace(self._heuristics) if search.run.timed and options.depth is None else None

    def run(self) -> None:
        search, budget, repeats = self._search, self._budget, self._options.repeats
        self._selection.start(search.run)
        self._acceptance.start(attrs.evolve(search.run, rng=search.run.rng.spawn(1)[0]))
        depth = self._depth(None, search.population)
        members = search.initial(search.population, intensity=self._options.intensity, depth=depth)
        while (progress := budget.progress) < 1 and not budget.stop[0]:
            if budget.iteration % repeats == 0:
                heuristic, intensity, chosen_depth = self._choose(progress)
            depth = self._depth(heuristic, len(members)) if chosen_depth is None else chosen_depth
            members = self._iterate(members, heuristic, intensity, depth)

    def _iterate(
        self, members: list[Handle], heuristic: int, intensity: float, depth: float
    ) -> list[Handle]:
        size, started = len(members), perf_counter()
        children = self._search.apply(heuristic, members, intensity=intensity, depth=depth)
        seconds = perf_counter() - started
        if self._pace:
            self._pace.record(heuristic, depth, seconds / math.ceil(size / self._threads))
        self._budget.iteration += 1

        union = members + children
        if any(map(_VIOLATION, union)):
            made = comparable(union)
            settle_violations(members, children)
            union = members + children
            points = comparable(union)
        else:
            made = points = np.array(list(map(_OBJECTIVES, union)))

        progress = self._budget.progress
        keep = 1 if size == 1 else min(size, self._size(progress))
        survivors = self._acceptance.accept(points[:size], points[size:], keep, progress)
        indices = survivors.tolist() if isinstance(survivors, np.ndarray) else survivors
        members = [union[index] for index in indices if 0 <= index < 2 * size]
        if not len(members) == len(indices) == keep:
            raise PluginError(
                f"the acceptance {self._acceptance.name} must return {keep} indices "
                f"from 0 to {2 * size - 1}, got {list(indices)}"
            )
        if self._learns:
            self._selection.learn(Step(heuristic, made[:size], made[size:], indices, seconds))
        return members

    def _choose(self, progress: float) -> tuple[int, float, float | None]:
        """The next heuristic, its intensity, and its depth if the selection gives one."""
        choice, intensity, depth = self._selection.select(progress), self._options.intensity, None
        if self._options.vary_intensity:
            intensity = min(2 * intensity * self._search.run.rng.random(), 1.0)
        if isinstance(choice, Choice):
            intensity = intensity if choice.intensity is None else choice.intensity
            depth, choice = choice.depth, choice.heuristic
            if not (0 <= intensity <= 1 and 0 <= (depth or 0) <= 1):
                raise PluginError(
                    f"the selection {self._selection.name} must choose an intensity and a depth "
                    f"from 0 to 1, got {intensity} and {depth}"
                )
        if not 0 <= choice < self._heuristics:
            raise PluginError(
                f"the selection {self._selection.name} must choose a heuristic "
                f"from 0 to {self._heuristics - 1}, got {choice}"
            )
        return choice, intensity, depth

    def _depth(self, heuristic: int | None, size: int) -> float:
        time = self._budget.time
        if self._pace is None or time is None:
            return self._fixed_depth
        left = time - self._budget.seconds
        seconds = min(time / (self._options.rounds or 1), left)
        if self._options.stride and heuristic in self._pace.measured:
            seconds = max(seconds, self._options.stride * left)
        return self._pace.depth(heuristic, seconds / math.ceil(size / self._threads))

    def _size(self, progress: float) -> int:
        """Geometric shrinking gives each halving of the population the same time."""
        first = self._search.population
        last = self._options.final_population or first
        size = round(
            first * math.pow(last / first, min(progress / (self._options.shrink_by or 1), 1.0))
        )
        # On the way down, fill every thread. A run that must repeat cannot depend on their number.
        return size + -size % self._threads if self._search.run.timed and size > last else size
