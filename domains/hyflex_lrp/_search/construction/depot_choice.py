"""Which depot sets to start from, and which to try next."""

import threading

import numpy as np

from hyflex_lrp._kernels.depot_sets import SetSearch
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._search.construction.depot_estimates import Clusters, SetEstimator
from hyflex_lrp._search.construction.districts import (
    choose_by_districts,
    district_estimator,
    district_of,
)
from hyflex_lrp._search.state.bounds import DepotBounds
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.network import Network
from hyflex_lrp._search.state.plans import routes_where
from hyflex_py.kernels import Stream, random_stream

# Rows of how many depots to close and how many to open. A set that only just holds the demand is
# often the best, and is often reached only by changing two or three at once.
OPEN = np.array([[0, 1]])
CLOSE = np.array([[1, 0], [2, 1], [3, 2]])
SWAP = np.array([[1, 1], [1, 1], [2, 2], [1, 2]])
ANY_CHANGE = np.vstack([[[0, 0]], OPEN, CLOSE, SWAP])

# How much of a full return trip a customer's share of a vehicle really costs is unknown.
_DETOURS, _DETOUR_RANGE = (1.0, 0.6, 1.5), (0.6, 1.6)
# Shorter searches get a least number of tries, and one more for so many of the call's steps.
_WALK_TRIES, _STEPS_A_WALK_TRY = 200, 2
_NEAR_TRIES, _STEPS_A_NEAR_TRY = 50, 20
# As many sets as the default race has members.
_RANKED = 48
# The walk first takes sets whose estimate is about this share worse.
_TEMPERATURE = 0.01
# A set is worth routing if its estimate trails the best by at most this share of the routing.
_LAG = 0.35
# One walk can search the sets of this many depots. More are taken by districts.
_FEW_DEPOTS = 40
# A shortlist of many depots has one more search by districts for each so many sets.
_SETS_A_DETOUR = 4


class DepotChoice:
    def __init__(self, network: Network, bounds: DepotBounds, objectives: int) -> None:
        self._one_goal = objectives == 1
        self._clusters = Clusters.of(network, bounds)
        self._few = len(bounds.free) <= _FEW_DEPOTS
        self._whole: SetEstimator | None = None
        self._rankings: dict[bytes, list[Ints]] = {}
        self._ranking = threading.Lock()

    def forget(self) -> None:
        """Make the next run pay for its own ranking."""
        self._rankings.clear()

    def for_member(self, goal: Goal) -> Ints:
        """Return a promising set. With one objective they are distinct, the first the best."""
        if not (self._few and self._one_goal):
            return self.promising(goal)
        key = goal.rates.tobytes()
        with self._ranking:
            if key not in self._rankings:
                self._rankings[key] = self._rank(goal)
            ranking = self._rankings[key]
            # A ranking that the deadline cut short is not the one that other calls would find.
            if goal.stop[0]:
                del self._rankings[key]
        return ranking[goal.settings.member % len(ranking)]

    def shortlist(self, goal: Goal, count: int) -> list[Ints]:
        """Return up to `count` promising sets, the best first. Some may be the same."""
        if self._few:
            return self._rank(goal)[:count]
        detours = _DETOURS[: 1 + count // _SETS_A_DETOUR]
        return [self._by_districts(goal, detour) for detour in detours]

    def _by_districts(self, goal: Goal, detour: float) -> Ints:
        search = SetSearch(ANY_CHANGE, 0, _TEMPERATURE, 1)
        return choose_by_districts(goal, self._clusters, goal.haul_rate(detour), search)

    def promising(self, goal: Goal) -> Ints:
        """Return the best set of a short, random search."""
        detour = goal.rng.uniform(*_DETOUR_RANGE)
        if not self._few:
            return self._by_districts(goal, detour if goal.settings.member else _DETOURS[0])
        tries = min(self._estimator(goal).tries, _WALK_TRIES + goal.steps // _STEPS_A_WALK_TRY)
        return self._walk(goal, detour, SetSearch(ANY_CHANGE, tries, _TEMPERATURE, 1), goal.stream)[
            0
        ][0]

    def near(self, goal: Goal, plan: Plan, shapes: Ints, count: int) -> list[Ints]:
        """Return up to `count` of the better sets that a change of these shapes reaches."""
        depots = goal.bounds.open_depots(plan)
        rate = goal.haul_rate(goal.rng.uniform(*_DETOUR_RANGE))
        if self._few:
            district, estimator = depots, self._estimator(goal)
        else:
            district = district_of(goal, goal.rng.choice(depots), depots)
            stops = routes_where(plan, np.isin(plan.depots, district)).stops
            rows = np.searchsorted(self._clusters.starts, stops, "right") - 1
            demand = np.bincount(rows, goal.network.demand[stops], len(self._clusters.starts))
            estimator = district_estimator(
                goal, self._clusters, rate, district, demand.astype(float), depots
            )
        tries = min(estimator.tries // 4, _NEAR_TRIES + goal.steps // _STEPS_A_NEAR_TRY)
        sets, _ = estimator.search(
            goal, rate, district, SetSearch(shapes, tries, 0.0, 2 * count + 1), goal.stream
        )
        luck = (1 + np.arange(len(sets))) * goal.rng.exponential(size=len(sets))
        others = np.setdiff1d(depots, district)
        return [np.union1d(others, sets[row]) for row in np.argsort(luck)[:count]]

    def _estimator(self, goal: Goal) -> SetEstimator:
        if self._whole is None:
            clusters, room = self._clusters, goal.room
            self._whole = clusters.estimator(
                goal, clusters.demand, np.arange(len(room)), room, goal.bounds.most_depots
            )
        return self._whole

    def _rank(self, goal: Goal) -> list[Ints]:
        """Return the sets worth routing, best first. They depend only on the goal's rates."""
        stream = random_stream(np.random.default_rng(0))
        walk = SetSearch(ANY_CHANGE, self._estimator(goal).tries, _TEMPERATURE, _RANKED)
        # What routing costs even with a depot next door: the scale of the estimate's error.
        local = goal.network.customers * goal.network.spacing * goal.usual.length
        lags: dict[tuple[int, ...], float] = {}
        for detour in _DETOURS:
            sets, estimates = self._walk(goal, detour, walk, stream)
            routing = estimates[0] - goal.opening[sets[0]].sum() + local
            for chosen, estimate in zip(sets, estimates, strict=True):
                key = tuple(chosen.tolist())
                lag = (estimate - estimates[0]) / (routing or 1.0)
                lags[key] = min(lag, lags.get(key, np.inf))
        return [np.array(key) for key in sorted(lags, key=lags.__getitem__) if lags[key] <= _LAG]

    def _walk(
        self, goal: Goal, detour: float, walk: SetSearch, stream: Stream
    ) -> tuple[list[Ints], Floats]:
        """Anneal from the roomiest set. Returns the best sets first, and their estimates."""
        roomiest = goal.limits.usable
        sets, estimates = self._estimator(goal).search(
            goal, goal.haul_rate(detour), roomiest, walk, stream
        )
        return (sets, estimates) if sets else ([roomiest], np.zeros(1))
