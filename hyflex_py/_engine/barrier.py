"""The `Search` that strategies drive. It hands each job to a part of the engine."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_py._contracts.algorithm import Search
from hyflex_py._contracts.blame import defined_at
from hyflex_py._contracts.domain import Domain, Heuristic, signs_of
from hyflex_py._contracts.errors import PluginError
from hyflex_py._contracts.handle import Handle
from hyflex_py._contracts.strategy import Run
from hyflex_py._engine.books import Books
from hyflex_py._engine.budget import Budget
from hyflex_py._engine.calls import Caller
from hyflex_py._engine.feasibility import comparable
from hyflex_py._engine.focus import Focus
from hyflex_py._engine.maker import Maker
from hyflex_py._engine.progress import Callback
from hyflex_py._engine.steps import Steps
from hyflex_py._engine.streams import Streams


def is_ordered(domain: Domain[Any]) -> bool:
    return getattr(domain.sequence, "__func__", None) is not Domain.sequence


def recommendation_weights(domain: Domain[Any]) -> list[float]:
    if (given := domain.recommendation_weights()) is None:
        return []
    weights, signs = np.array(given, float), np.array(signs_of(domain.objectives))
    if weights.shape != signs.shape or not (
        (weights * signs).min() >= 0 and 0 < weights @ signs < np.inf
    ):
        raise PluginError(
            f"the domain {domain.name} must give a weight for each objective, not all 0, and "
            f"below 0 only if it is maximised ({defined_at(domain.recommendation_weights)})"
        )
    return list(weights.tolist())


def describe_run(
    heuristics: Sequence[Heuristic],
    domain: Domain[Any],
    rng: np.random.Generator,
    time: float | None,
) -> Run:
    order = domain.sequence()
    names = tuple(each.name for each in heuristics)
    if not names or len(set(names)) < len(names) or not set(order) <= set(names):
        raise PluginError(
            f"the domain {domain.name} must list heuristics with distinct names, "
            f"and only those in its sequence ({defined_at(domain.heuristics)})"
        )
    return Run(
        names=names,
        kinds=tuple(each.kind for each in heuristics),
        sequence=tuple(names.index(name) for name in order),
        objectives=len(domain.objectives),
        rng=rng,
        timed=time is not None,
        time=time,
        ordered=is_ordered(domain),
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
        starts: Sequence[Any],
        target: Sequence[float] | None,
        record: bool,
    ) -> None:
        self._domain, self._budget, streams = domain, budget, Streams(seed)
        self._caller = caller = Caller(domain, budget, streams, starts)
        self.run = describe_run(caller.heuristics, domain, streams.strategy, budget.clock)
        self._books = Books(domain, caller.heuristics, budget, caller.guard, callback, target)
        steps = Steps(self.run.names, domain.objectives, budget) if record else None
        self._weights = recommendation_weights(domain)
        steers = len(self._weights) > 1
        focus = Focus(np.multiply(self._weights, signs_of(domain.objectives))) if steers else None
        self._maker = Maker(caller, self._books, budget, streams, steps, pool, threads, focus)
        self.population = population

    @property
    def running(self) -> bool:
        return not self._budget.spent

    @property
    def progress(self) -> float:
        return self._budget.progress

    def next_iteration(self) -> None:
        self._budget.next_iteration()

    def comparable(self, handles: Sequence[Handle]) -> NDArray[np.float64]:
        return comparable(handles)

    def same(self, first: Handle, second: Handle) -> bool:
        if first.objectives != second.objectives:
            return False
        ours, theirs = first._solution, second._solution
        return ours is theirs or self._domain.same_solution(ours, theirs)

    def initial(self, count: int, *, intensity: float = 0.2, depth: float = 0.2) -> list[Handle]:
        return self._maker.initial(count, intensity, depth) if count else []

    def apply(
        self,
        heuristic: int,
        parents: Sequence[Handle],
        mates: Sequence[Handle] | None = None,
        *,
        intensity: float = 0.2,
        depth: float = 0.2,
    ) -> list[Handle]:
        return self._maker.children(heuristic, parents, mates, intensity, depth) if parents else []
