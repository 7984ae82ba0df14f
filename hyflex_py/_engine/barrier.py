"""The `Search` that strategies drive. It hands each job to a part of the engine."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_py._contracts.algorithm import Handle, Search
from hyflex_py._contracts.domain import Domain, Heuristic, Kind
from hyflex_py._contracts.errors import PluginError
from hyflex_py._contracts.strategy import Run
from hyflex_py._engine.books import Books
from hyflex_py._engine.budget import Budget
from hyflex_py._engine.calls import Caller
from hyflex_py._engine.feasibility import comparable
from hyflex_py._engine.mates import choose_mates
from hyflex_py._engine.progress import Callback
from hyflex_py._engine.streams import Streams
from hyflex_py._engine.weights import first_weights, member_weights

_ONE = np.ones(1)
_ONE.flags.writeable = False


def describe_run(
    heuristics: Sequence[Heuristic], domain: Domain[Any], rng: np.random.Generator, *, timed: bool
) -> Run:
    order = domain.sequence()
    names = tuple(each.name for each in heuristics)
    if not names or len(set(names)) < len(names) or not set(order) <= set(names):
        raise PluginError(
            f"the domain {domain.name} must list heuristics with distinct names, "
            "and only those in its sequence"
        )
    return Run(
        names=names,
        kinds=tuple(each.kind for each in heuristics),
        sequence=tuple(names.index(name) for name in order),
        objectives=len(domain.objectives),
        rng=rng,
        timed=timed,
    )


class Barrier(Search):
    """Strategies hold this object, so all but the names of `Search` are private."""

    def __init__(
        self,
        domain: Domain[Any],
        budget: Budget,
        *,
        seed: int,
        population: int,
        pool: Executor | None,
        threads: int,
        callback: Callback | None,
        starts: Sequence[Any] = (),
    ) -> None:
        self._domain, self._budget, self._pool = domain, budget, pool
        self._threads = threads
        self._streams = Streams(seed)
        self._caller = Caller(domain, budget, self._streams, starts)
        self._books = Books(self._caller.heuristics, len(domain.objectives), budget, callback)
        self.run = describe_run(
            self._caller.heuristics, domain, self._streams.strategy, timed=budget.iterations is None
        )
        self.population = population
        self._crosses = [kind is Kind.CROSSOVER for kind in self.run.kinds]

    @property
    def running(self) -> bool:
        return not self._budget.spent

    @property
    def progress(self) -> float:
        return self._budget.progress

    def next_iteration(self) -> None:
        self._budget.iteration += 1

    def comparable(self, handles: Sequence[Handle]) -> NDArray[np.float64]:
        return comparable(handles)

    def same(self, first: Handle, second: Handle) -> bool:
        if first.objectives != second.objectives:
            return False
        ours, theirs, to_json = first._solution, second._solution, self._domain.to_json
        return ours is theirs or bool(to_json(ours) == to_json(theirs))

    def initial(self, count: int, *, intensity: float = 0.2, depth: float = 0.2) -> list[Handle]:
        objectives = self.run.objectives
        self._caller.hand_out_starts(count)

        def build(members: range, weights: Iterable[NDArray[np.float64]]) -> list[Handle]:
            made = self._call_all(None, members, [()] * len(members), weights, intensity, depth)
            return [handle for handle in made if handle is not None]

        if objectives == 1:
            return build(range(count), [_ONE] * count)
        ends = build(range(min(count, objectives)), np.eye(objectives)[:count])
        if count <= objectives:
            return ends
        points = np.array([end.objectives for end in ends])
        weights = first_weights(count - objectives, points, self._streams.engine)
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
        count = len(parents)
        if not count:
            return []
        sides, archive, rng = [parents], self._books.archive, self._streams.engine
        if self._crosses[heuristic]:
            sides.append(mates or choose_mates(parents, archive.solutions, rng))
        weights: Sequence[NDArray[np.float64]] = [_ONE] * count
        if self.run.objectives > 1:
            points = np.array([parent.objectives for parent in parents])
            weights = list(member_weights(points, archive.points, rng))
        if count == 1:
            # Classic HyFlex: with cheap heuristics, this path is most of an iteration.
            family = (parents[0], sides[1][0]) if len(sides) > 1 else (parents[0],)
            outcome = self._caller.call(
                heuristic, intensity, depth, self._threads, 0, family, weights[0]
            )
            return [self._books.enter(heuristic, family, *outcome) if outcome else parents[0]]
        families = list(zip(*sides, strict=True))
        children = self._call_all(heuristic, range(count), families, weights, intensity, depth)
        return [child or parent for child, parent in zip(children, parents, strict=True)]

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
        self._streams.provide(members.stop)
        each = self._pool.map if self._pool and len(members) > 1 else map
        threads = max(self._threads // max(len(members), 1), 1)
        outcomes = each(
            partial(self._caller.call, heuristic, intensity, depth, threads),
            members,
            families,
            weights,
        )
        return [
            outcome and self._books.enter(heuristic, family, *outcome)
            for outcome, family in zip(outcomes, families, strict=True)
        ]
