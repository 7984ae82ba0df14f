"""The barrier at work: runs a domain's heuristics on opaque handles, and keeps the books."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from operator import attrgetter, le
from time import perf_counter
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hyflex_py._archive import Archive
from hyflex_py._budget import Budget
from hyflex_py._domain import Domain, Kind, Settings, as_evaluation
from hyflex_py._errors import InputError, PluginError
from hyflex_py._feasibility import comparable
from hyflex_py._result import Usage
from hyflex_py._start import share_starts
from hyflex_py._strategy import Run
from hyflex_py._weights import first_weights, member_weights

_REPORT_SECONDS = 0.1
_SOLUTION = attrgetter("_solution")
_ONE = np.ones(1)
_ONE.flags.writeable = False


class Handle:
    """A solution behind the barrier: only its `objectives` and `violation` show."""

    __slots__ = ("_solution", "objectives", "violation")

    def __init__(self, solution: Any, objectives: tuple[float, ...], violation: float) -> None:
        self._solution = solution
        self.objectives = objectives
        self.violation = violation


@attrs.frozen(kw_only=True, eq=False)
class Progress:
    """How a run stands: the `share` of its budget spent, and its `front`, a row a solution."""

    share: float
    seconds: float
    iteration: int
    front: NDArray[np.float64]


class Search:
    """An algorithm's view of a run. `solve` makes it.

    run: the heuristics, the number of objectives, and the algorithm's random stream.
    population: the size that the user asked for, or the algorithm's own default.
    """

    def __init__(
        self,
        domain: Domain[Any],
        budget: Budget,
        *,
        seed: int,
        population: int,
        pool: Executor | None,
        callback: Callable[[Progress], object] | None,
        starts: Sequence[Any] = (),
    ) -> None:
        self._starts, self._warm = starts, bool(starts)
        self._adapted: list[Any] = []
        self._domain = domain
        self._heuristics = tuple(domain.heuristics())
        self._crosses = [each.kind is Kind.CROSSOVER for each in self._heuristics]
        self._budget = budget
        self._seed = seed
        self._pool = pool
        self._callback = callback
        self._reported = -math.inf
        self._archive = Archive(len(domain.objectives))
        self._usage = [Usage(each.name, each.kind.value) for each in self._heuristics]
        self._closest: Handle | None = None
        self._member_streams: list[np.random.Generator] = []
        self._rng = self._stream(0)
        self.population = population
        names = tuple(each.name for each in self._heuristics)
        order = domain.sequence()
        if not names or len(set(names)) < len(names) or not set(order) <= set(names):
            raise PluginError(
                f"the domain {domain.name} must list heuristics with distinct names, "
                "and only those in its sequence"
            )
        self.run = Run(
            names=names,
            kinds=tuple(each.kind for each in self._heuristics),
            sequence=tuple(names.index(name) for name in order),
            objectives=len(domain.objectives),
            rng=self._stream(1),
            timed=budget.iterations is None,
        )

    @property
    def running(self) -> bool:
        """False once the budget is spent."""
        return not self._budget.spent

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return self._budget.progress

    def next_iteration(self) -> None:
        """Count an iteration, such as a generation, against the budget."""
        self._budget.iteration += 1

    def comparable(self, handles: Sequence[Handle]) -> NDArray[np.float64]:
        """A row of objectives a handle, where every feasible row dominates every infeasible one."""
        return comparable(handles)

    def same(self, first: Handle, second: Handle) -> bool:
        """Whether two handles stand for the same solution."""
        if first.objectives != second.objectives:
            return False
        ours, theirs, to_json = first._solution, second._solution, self._domain.to_json
        return ours is theirs or bool(to_json(ours) == to_json(theirs))

    def initial(self, count: int, *, intensity: float = 0.2, depth: float = 0.2) -> list[Handle]:
        """Build `count` first solutions: fewer if the time runs out, but at least one.

        The first call adapts the solutions that the user gave as a start.
        """
        objectives = self.run.objectives
        self._adapted, self._starts = share_starts(self._starts, count), ()

        def build(members: range, weights: Iterable[NDArray[np.float64]]) -> list[Handle]:
            made = self._call_all(None, members, [()] * len(members), weights, intensity, depth)
            return [handle for handle in made if handle is not None]

        if objectives == 1:
            return build(range(count), [_ONE] * count)
        ends = build(range(min(count, objectives)), np.eye(objectives)[:count])
        if count <= objectives:
            return ends
        points = np.array([end.objectives for end in ends])
        weights = first_weights(count - objectives, points, self._rng)
        return ends + build(range(objectives, count), weights)

    def apply(
        self,
        heuristic: int,
        parents: Sequence[Handle],
        mates: Sequence[Handle] | None = None,
        *,
        intensity: float = 0.2,
        depth: float = 0.2,
    ) -> list[Handle]:
        """A child for each parent, made on the run's threads. Out of time, it is the parent.

        A crossover without `mates` pairs each parent with a random other one, or a lone parent
        with a solution from the front.
        """
        count = len(parents)
        if not count:
            return []
        sides = [parents, mates or self._mates(parents)] if self._crosses[heuristic] else [parents]
        weights: Sequence[NDArray[np.float64]] = [_ONE] * count
        if self.run.objectives > 1:
            points = np.array([parent.objectives for parent in parents])
            weights = list(member_weights(points, self._archive.points, self._rng))
        if count == 1:
            # Classic HyFlex: with cheap heuristics, this path is most of an iteration.
            family = (parents[0], sides[1][0]) if len(sides) > 1 else (parents[0],)
            outcome = self._call(heuristic, intensity, depth, 0, family, weights[0])
            return [self._record(heuristic, family, *outcome) if outcome else parents[0]]
        families = list(zip(*sides, strict=True))
        children = self._call_all(heuristic, range(count), families, weights, intensity, depth)
        return [child or parent for child, parent in zip(children, parents, strict=True)]

    def _stream(self, *key: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=key))

    def _mates(self, parents: Sequence[Handle]) -> Sequence[Handle]:
        count = len(parents)
        if count > 1:
            others = (np.arange(count) + self._rng.integers(1, count, count)) % count
            return [parents[index] for index in others]
        front = self._archive.solutions
        return [front[self._rng.integers(len(front))]] if front else parents

    def _call_all(
        self,
        heuristic: int | None,
        members: range,
        families: Sequence[tuple[Handle, ...]],
        weights: Iterable[NDArray[np.float64]],
        intensity: float,
        depth: float,
    ) -> list[Handle | None]:
        """One call a member. Books are kept in member order, so threads change no result."""
        while len(self._member_streams) < members.stop:
            self._member_streams.append(self._stream(2, len(self._member_streams)))
        each = self._pool.map if self._pool and len(members) > 1 else map
        outcomes = each(
            partial(self._call, heuristic, intensity, depth), members, families, weights
        )
        return [
            outcome and self._record(heuristic, family, *outcome)
            for outcome, family in zip(outcomes, families, strict=True)
        ]

    def _call(
        self,
        heuristic: int | None,
        intensity: float,
        depth: float,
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
        )
        make: Callable[..., Any]
        if heuristic is not None:
            make = self._heuristics[heuristic].apply
        elif member < len(self._adapted):
            make = partial(self._domain.adapt, self._adapted[member])
        else:
            make = partial(self._domain.initial)
        started = perf_counter()
        try:
            solution = make(*map(_SOLUTION, family), self._member_streams[member], settings)
            evaluation = as_evaluation(self._domain.evaluate(solution))
            objectives = tuple(map(float, evaluation.objectives))
            if len(objectives) != self.run.objectives or not all(map(math.isfinite, objectives)):
                raise ValueError(f"expected {self.run.objectives} finite values, got {objectives}")
            if not evaluation.violation >= 0:
                raise ValueError(f"a violation must be 0 or more, got {evaluation.violation}")
        except InputError:
            raise
        except Exception as error:
            what = "initial" if heuristic is None else f"heuristic {self.run.names[heuristic]!r}"
            raise PluginError(
                f"{self._domain.name}: {what} failed in iteration {self._budget.iteration} "
                f"with seed {self._seed} ({type(error).__name__}: {error})"
            ) from error
        return Handle(solution, objectives, evaluation.violation), perf_counter() - started

    def _record(
        self, heuristic: int | None, family: tuple[Handle, ...], child: Handle, seconds: float
    ) -> Handle:
        now = self._budget.seconds
        admitted = False
        if not child.violation:
            iteration = self._budget.iteration + (heuristic is not None)
            admitted = self._archive.offer(child.objectives, child, now, iteration)
        elif self._closest is None or child.violation < self._closest.violation:
            self._closest = child
        if heuristic is not None:
            usage = self._usage[heuristic]
            usage.calls += 1
            usage.seconds += seconds
            usage.improvements += _beats(child, family[0])
            usage.front_entries += admitted
        if self._callback and now - self._reported >= _REPORT_SECONDS:
            self._report()
        return child

    def _report(self) -> None:
        """Tell the callback how the run stands. It ends the run by returning True."""
        budget = self._budget
        self._reported = budget.seconds
        progress = Progress(
            share=budget.progress,
            seconds=self._reported,
            iteration=budget.iteration,
            front=self._archive.points.copy(),
        )
        if self._callback and self._callback(progress) is True:
            budget.stop[0] = True


def _beats(child: Handle, parent: Handle) -> bool:
    if child.violation != parent.violation:
        return child.violation < parent.violation
    ours, theirs = child.objectives, parent.objectives
    return ours != theirs and all(map(le, ours, theirs))
