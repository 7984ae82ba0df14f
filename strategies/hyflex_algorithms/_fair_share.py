import math
from time import perf_counter

import attrs
import numpy as np

from hyflex_py import Algorithm, Handle, InputError, Kind, Search, option


class FairShareIls(Algorithm):
    """Fair-share iterated local search (Adriaensen, Brys and Nowé 2014), for one objective.

    An option is a mutation, a ruin-recreate or a fresh construction, followed by the local
    searches in random order until none improves. Options are drawn in proportion to

        (1 + new solutions accepted) / time spent

    A proposal is accepted with probability exp(gain / (temperature * mean improvement)). The search
    restarts when it has waited longer than its longest wait for a new best, divided by the share
    of the budget spent, unless too little is left to match its best run. Under an iteration
    budget, calls stand in for time.
    """

    name = "fs-ils"

    @attrs.frozen
    class Options:
        temperature: float = option(0.5, "In mean improvements", above=0)
        intensity: float = option(0.2, "HyFlex's intensity of mutation", at_least=0, at_most=1)
        depth: float = option(0.2, "HyFlex's depth of search", at_least=0, at_most=1)

    def solve(self, search: Search) -> None:
        if search.run.objectives > 1:
            raise InputError("fs-ils handles one objective. Choose another algorithm.")
        record = _Record()
        while True:
            _Attempt(search, self.options, record).run()
            if not search.running:
                return


def _value(handle: Handle) -> tuple[float, float]:
    return handle.violation, handle.objectives[0]


@attrs.define
class _Record:
    """What outlasts a restart. `share` is how much of the budget the best run took to its best."""

    best: tuple[float, float] = (math.inf, math.inf)
    share: float = 0.0
    longest_wait: int = 1


class _Attempt:
    """The search between two restarts."""

    def __init__(self, search: Search, options: FairShareIls.Options, record: _Record) -> None:
        self._search, self._options, self._record = search, options, record
        kinds = list(enumerate(search.run.kinds))
        shakes = [index for index, kind in kinds if kind in (Kind.MUTATION, Kind.RUIN_RECREATE)]
        self._choices: list[int | None] = [*shakes, None]
        self._descents = [index for index, kind in kinds if kind is Kind.LOCAL_SEARCH]
        self._calls = self._gains = self._wait = 0
        self._mean_gain, self._began = 0.0, search.progress
        self._current = self._make(None, [])
        self._best = _value(self._current)

    def run(self) -> None:
        search, rng = self._search, self._search.run.rng
        accepted, spent = np.zeros((2, len(self._choices)))
        while search.running:
            odds = (1 + accepted) / spent if spent.all() else 1.0 * (spent == 0)
            choice = rng.choice(len(odds), p=odds / odds.sum())
            started = self._clock()
            proposal = self._descend(self._make(self._choices[choice], [self._current]))
            spent[choice] += max(self._clock() - started, 1e-9)
            if not search.same(proposal, self._current) and self._accepts(proposal):
                accepted[choice] += 1
                self._current = proposal
            search.next_iteration()
            if self._is_stuck():
                return

    def _clock(self) -> float:
        return perf_counter() if self._search.run.timed else self._calls

    def _make(self, heuristic: int | None, parents: list[Handle]) -> Handle:
        self._calls += 1
        intensity, depth = self._options.intensity, self._options.depth
        if heuristic is None:
            return self._search.initial(1, intensity=intensity, depth=depth)[0]
        return self._search.apply(heuristic, parents, intensity=intensity, depth=depth)[0]

    def _descend(self, handle: Handle) -> Handle:
        untried = list(self._descents)
        while untried and self._search.running:
            child = self._make(untried.pop(self._search.run.rng.integers(len(untried))), [handle])
            if _value(child) < _value(handle):
                untried = list(self._descents)
            handle = child
        return handle

    def _accepts(self, proposal: Handle) -> bool:
        if proposal.violation != self._current.violation:
            return proposal.violation < self._current.violation
        gain = self._current.objectives[0] - proposal.objectives[0]
        if gain > 0:
            self._gains += 1
            self._mean_gain += (gain - self._mean_gain) / self._gains
        temperature = self._options.temperature * self._mean_gain
        return gain >= temperature * math.log(1 - self._search.run.rng.random())

    def _is_stuck(self) -> bool:
        record, progress, value = self._record, self._search.progress, _value(self._current)
        if value < self._best:
            record.longest_wait = max(record.longest_wait, self._wait)
            record.best, record.share = min(
                (record.best, record.share), (value, progress - self._began)
            )
            self._best, self._wait = value, 0
            return False
        self._wait += 1
        return self._wait * progress > record.longest_wait and 1 - progress >= record.share
