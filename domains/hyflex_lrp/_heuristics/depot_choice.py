"""Which depot sets to start from, and which to try next."""

import threading

import numpy as np

from hyflex_lrp._heuristics.bounds import Bounds
from hyflex_lrp._heuristics.depot_misses import Misses
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._kernels.depot_sets import Market, MissPrices, search_sets
from hyflex_lrp._kernels.problem import Limits, Problem
from hyflex_lrp._model.instance import Flags, Floats, Ints
from hyflex_py.kernels import Stream, random_stream

# Rows of how many depots to close and how many to open. A set that only just holds the demand is
# often the best, and is often reached only by changing two or three at once.
OPEN = np.array([[0, 1]])
CLOSE = np.array([[1, 0], [2, 1], [3, 2]])
SWAP = np.array([[1, 1], [1, 1], [2, 2], [1, 2]])
_ANY = np.vstack([[[0, 0]], OPEN, CLOSE, SWAP])

# How much of a full return trip a customer's share of a vehicle really costs is unknown.
_DETOURS, _DETOUR_RANGE = (1.0, 0.6, 1.5), (0.6, 1.6)
# A full walk tries each pair of depots many times, but for no more than about 0.2 s.
_TRIES_A_PAIR, _MOST_TRIES = 50, 40_000
# Shorter searches get a least number of tries, and one more for so many of the call's steps.
_WALK_TRIES, _STEPS_A_WALK_TRY = 200, 2
_NEAR_TRIES, _STEPS_A_NEAR_TRY = 50, 20
# As many sets as the default race has members.
_RANKED = 48
# The walk first takes sets whose estimate is about this share worse.
_HEAT = 0.01
# Demand is grouped, so that judging a set costs the same on any size of instance.
_MOST_CLUSTERS = 256
# A set is worth routing if its estimate trails the best by at most this share of the routing.
_LAG = 0.35


class DepotChoice:
    def __init__(self, problem: Problem, limits: Limits, bounds: Bounds, misses: Misses) -> None:
        self._misses = misses
        self._market = _build_market(problem, limits.room, bounds.free, bounds.most_depots)
        self._longest_haul = self._market.demand @ self._market.distance.max(axis=1) or 1.0
        self._rankings: dict[bytes, list[Ints]] = {}
        self._ranking = threading.Lock()

    def forget(self) -> None:
        """Make the next run pay for its own ranking."""
        self._rankings.clear()

    def ranked(self, goal: Goal) -> list[Ints]:
        """Distinct promising sets, best first. The list depends only on the goal's rates."""
        key = np.concatenate([goal.rates, goal.limits.opening]).tobytes()
        with self._ranking:
            if key not in self._rankings:
                self._rankings[key] = self._rank(goal)
            return self._rankings[key]

    def promising(self, goal: Goal) -> Ints:
        """The best set of a short, random search."""
        tries = min(self._tries(), _WALK_TRIES + goal.steps // _STEPS_A_WALK_TRY)
        sets, _ = self._walk(goal, goal.rng.uniform(*_DETOUR_RANGE), tries, 1, goal.stream)
        return np.flatnonzero(sets[0])

    def near(self, goal: Goal, depots: Ints, shapes: Ints, count: int) -> list[Ints]:
        """Up to `count` sets that a change of these shapes reaches, drawn from the better ones."""
        start = np.zeros(len(self._market.room), bool)
        start[depots] = True
        rate = self._rate(goal, goal.rng.uniform(*_DETOUR_RANGE))
        tries = min(self._tries() // 4, _NEAR_TRIES + goal.steps // _STEPS_A_NEAR_TRY)
        sets, estimates = search_sets(
            self._market,
            goal.limits.opening,
            self._miss_prices(goal, rate),
            rate,
            start,
            shapes,
            tries,
            0.0,
            2 * count + 1,
            goal.stream,
        )
        order = np.argsort(estimates, kind="stable")[: np.isfinite(estimates).sum()]
        luck = (1 + np.arange(len(order))) * goal.rng.exponential(size=len(order))
        return [np.flatnonzero(sets[row]) for row in order[np.argsort(luck)[:count]]]

    def _rank(self, goal: Goal) -> list[Ints]:
        stream = random_stream(np.random.default_rng(0))
        # What routing costs even with a depot next door: the scale of the estimate's error.
        local = len(goal.problem.demand) * goal.problem.spacing * goal.rates.length
        lags: dict[tuple[int, ...], float] = {}
        for detour in _DETOURS:
            sets, estimates = self._walk(goal, detour, self._tries(), _RANKED, stream)
            routing = estimates[0] - goal.limits.opening[sets[0]].sum() + local
            for chosen, estimate in zip(sets, estimates, strict=True):
                key = tuple(np.flatnonzero(chosen).tolist())
                lag = (estimate - estimates[0]) / (routing or 1.0)
                lags[key] = min(lag, lags.get(key, np.inf))
        return [np.array(key) for key in sorted(lags, key=lags.__getitem__) if lags[key] <= _LAG]

    def _walk(
        self, goal: Goal, detour: float, tries: int, keep: int, stream: Stream
    ) -> tuple[Flags, Floats]:
        """Anneal from the roomiest set. Best first."""
        roomiest = np.isin(np.arange(len(self._market.room)), goal.limits.usable)
        rate = self._rate(goal, detour)
        sets, estimates = search_sets(
            self._market,
            goal.limits.opening,
            self._miss_prices(goal, rate),
            rate,
            roomiest,
            _ANY,
            tries,
            _HEAT,
            keep,
            stream,
        )
        order = np.argsort(estimates, kind="stable")[: np.isfinite(estimates).sum()]
        return (sets[order], estimates[order]) if len(order) else (roomiest[None], np.zeros(1))

    def _miss_prices(self, goal: Goal, rate: float) -> MissPrices:
        """A customer out of reach costs more than any set can save."""
        return self._misses.priced(
            goal.limits.opening.sum() + rate * self._longest_haul, goal.rates.lateness
        )

    def _tries(self) -> int:
        return min(_TRIES_A_PAIR * len(self._market.room) ** 2, _MOST_TRIES)

    def _rate(self, goal: Goal, detour: float) -> float:
        trips = 2 * detour * goal.rates.length / goal.problem.vehicle_capacity
        return max(trips + goal.rates.moment, 1e-300)


def _build_market(problem: Problem, room: Floats, free: Flags, most_depots: int) -> Market:
    """Customers are numbered in spatial order, so a run of them is a cluster."""
    customers = len(problem.demand)
    starts = np.arange(0, customers, -(-customers // _MOST_CLUSTERS))
    trips = problem.distance[:customers, customers:] + problem.arriving[:customers, customers:]
    sizes = np.diff(starts, append=customers)
    distance = np.add.reduceat(trips / 2, starts) / sizes[:, None]
    nearest = np.argsort(distance, axis=1, kind="stable")
    return Market(
        np.add.reduceat(problem.demand, starts), distance, nearest, room, free, most_depots
    )
