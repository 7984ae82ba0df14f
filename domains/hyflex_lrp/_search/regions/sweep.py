"""Works through a large plan a region at a time, so that a step costs the same on any size.

Regions that share no route form a wave, which the call's threads work on together. The waves do
not depend on the number of threads, so neither does the result.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from itertools import count
from typing import NamedTuple

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.regions.draft import UNSERVED, Draft
from hyflex_lrp._search.regions.region import Region
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.limits import Limits
from hyflex_lrp._search.state.plans import joined, of_one_type, routes_where
from hyflex_lrp._search.state.ranking import ranked
from hyflex_py.kernels import Stream, random_stream

Work = Callable[[int, Region, Stream], Plan]
"""Takes how many regions came before, the region, and a random stream; gives its new routes."""

# A wave closes at this many regions, or after this many seeds whose routes were taken.
_WAVE, _MOST_CLASHES = 16, 4
# Every step prices each usable depot, and far ones never win.
_NEAR_DEPOTS = 12
# So many of a region's stops show which depots are near it.
_SAMPLED_STOPS = 32
# A region gets this many times its customers' share of what is left under a cap, or is over it.
_CAP_SHARE = 3


class Claim(NamedTuple):
    """A region before it is built. `near` has its free customers, those in `pending` too."""

    numbers: Ints
    routes: Plan
    near: Ints
    pending: Ints
    usable: Ints


def sweep(goal: Goal, plan: Plan, depots: Ints, seeds: Ints, size: int, work: Work) -> Plan:
    """Do the work around each seed in turn, on `size` free customers, until the time is up."""
    return _Sweep(goal, plan, depots, size, work).run(seeds, lambda seed: not goal.stop[0])


def mend(goal: Goal, plan: Plan, pending: Ints, depots: Ints, size: int, work: Work) -> Plan:
    """Do the work around every customer that is pending, or served from none of the depots.

    In a hurry, those who are left without a route or a carrier each get their own.
    """
    seeds = np.union1d(pending, routes_where(plan, ~np.isin(plan.depots, depots)).stops)
    plan = sweep_once(goal, plan, depots, seeds, size, work)
    left = goal.network.unserved(plan)
    return joined(plan, of_one_type(left, np.ones_like(left), depots[0]))


def sweep_once(goal: Goal, plan: Plan, depots: Ints, seeds: Ints, size: int, work: Work) -> Plan:
    """Do the work around each seed that no usable depot serves, and that no region has tried."""
    run = _Sweep(goal, plan, depots, size, work)
    return run.run(seeds, lambda seed: not (goal.hurried or run.has_settled(seed)))


def claim_around(goal: Goal, draft: Draft, depots: Ints, near: Ints) -> Claim:
    owners = draft.route_of[near]
    numbers = np.unique(owners[owners != UNSERVED])
    routes = draft.routes(numbers)
    usable = _near_depots(goal, near, routes.depots, depots)
    return Claim(numbers, routes, near, near[owners == UNSERVED], usable)


def share_limits(
    goal: Goal, draft: Draft, wave: list[Claim], *, alone: bool = False
) -> list[Limits]:
    """Let each region use what its routes use now, and a part of what is left.

    A region that is `alone` is the only one of its call, and gets all that is left.
    """
    limits, total, opened = goal.limits, draft.total, goal.limits.depots["capped"]["opening"]
    graph = goal.network.graph
    sharers = np.bincount(np.concatenate([claim.usable for claim in wave]), minlength=len(opened))
    room = (goal.room - total.loads) / np.maximum(sharers, 1)
    routes = max(limits.max_routes - int(total.routes.sum()), 0)
    under_cap = limits.cap - total.capped - opened[total.routes > 0].sum()
    if limits.cap < np.inf and goal.network.carriers:
        under_cap -= limits.by_carrier(graph, np.flatnonzero(draft.route_of == UNSERVED), "capped")
    shares = []
    for at, claim in enumerate(wave):
        use, depots = draft.use(claim.numbers), limits.depots.copy()
        depots["room"], others = use.loads + room, total.routes > use.routes
        depots["cost"]["opening"][others] = depots["capped"]["opening"][others] = 0.0
        part = min(_CAP_SHARE * len(claim.near) / goal.network.customers, 1 / len(wave))
        capped = use.capped + depots["capped"]["opening"][use.routes > 0].sum()
        capped += limits.by_carrier(graph, claim.pending, "capped")
        counts = np.maximum(use.vehicles + (goal.counts - total.vehicles + at) // len(wave), 0)
        shares.append(
            limits.with_counts(counts)._replace(
                depots=depots,
                usable=claim.usable,
                max_routes=max(len(claim.numbers) + (routes + at) // len(wave), 1),
                cap=float(capped + under_cap * (1.0 if alone else part)),
            )
        )
    return shares


def build(goal: Goal, claim: Claim, limits: Limits) -> Region:
    free = np.zeros(goal.network.customers, bool)
    free[claim.near] = True
    return Region.of(goal.network, claim.routes, free[claim.routes.stops], claim.pending, limits)


class _Sweep:
    def __init__(self, goal: Goal, plan: Plan, depots: Ints, size: int, work: Work) -> None:
        self._goal, self._depots, self._size, self._work = goal, depots, size, work
        self._draft = Draft(goal, plan)
        self._usable = np.isin(np.arange(len(goal.room)), depots)
        self._tried = np.zeros(goal.network.customers, bool)

    def has_settled(self, customer: int) -> bool:
        """Whether a usable depot serves the customer, or a region has left it to its carrier."""
        if (number := self._draft.route_of[customer]) == UNSERVED:
            return bool(self._tried[customer])
        return bool(self._usable[self._draft.home(number)])

    def run(self, seeds: Ints, wanted: Callable[[int], bool]) -> Plan:
        goal, waiting, threads = self._goal, deque(seeds.tolist()), self._goal.settings.threads
        done = 0
        with ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool:
            while wave := self._next_wave(waiting, wanted):
                streams = [random_stream(goal.rng) for _ in wave]
                limits = share_limits(goal, self._draft, wave)
                plans = (pool.map if pool else map)(
                    self._rework, count(done), wave, limits, streams
                )
                done += len(wave)
                self._draft.replace(
                    np.concatenate([claim.numbers for claim in wave]), joined(*plans)
                )
        return self._draft.plan()

    def _next_wave(self, waiting: deque[int], wanted: Callable[[int], bool]) -> list[Claim]:
        network, wave, clashes = self._goal.network, list[Claim](), list[int]()
        taken = np.zeros(network.customers, bool)
        while waiting and len(wave) < _WAVE and len(clashes) < _MOST_CLASHES:
            if not wanted(seed := waiting.popleft()):
                continue
            # Among many customers at one place, the nearest need not include the seed.
            if (
                taken[seed]
                or taken[near := np.union1d(network.nearest(seed, self._size), seed)].any()
            ):
                clashes.append(seed)
            else:
                wave.append(claim_around(self._goal, self._draft, self._depots, near))
                taken[near] = taken[wave[-1].routes.stops] = True
                self._tried[near] = self._tried[wave[-1].routes.stops] = True
        waiting.extendleft(reversed(clashes))
        return wave

    def _rework(self, at: int, claim: Claim, limits: Limits, stream: Stream) -> Plan:
        goal = self._goal
        served = goal.network.optional[claim.pending].all()
        optional = served and self._usable[claim.routes.depots].all()
        if optional and goal.stop[0]:
            return claim.routes
        routes = self._work(at, build(goal, claim, limits), stream)
        if not optional:
            return routes
        # A walk may end with a depot overloaded, and a region only estimates soft lateness.
        outsourced = claim.pending
        if goal.network.carriers:
            outsourced = np.setdiff1d(np.append(claim.routes.stops, claim.pending), routes.stops)
        new = limits.price(goal.network.graph, routes, outsourced)
        if not (new.violation or goal.network.soft):
            return routes
        old = limits.price(goal.network.graph, claim.routes, claim.pending)
        return claim.routes if (new.violation, new.cost) > (old.violation, old.cost) else routes


def _near_depots(goal: Goal, customers: Ints, in_use: Ints, depots: Ints) -> Ints:
    if len(depots) <= _NEAR_DEPOTS:
        return depots
    sample = customers[:: 1 + len(customers) // _SAMPLED_STOPS]
    distance = goal.network.hauls(sample[:, None], depots[None])
    nearest = np.append(distance.argmin(axis=1), ranked(distance.min(axis=0))[:_NEAR_DEPOTS])
    in_use = np.append(in_use, goal.network.fleet.served_by[customers])
    return np.union1d(depots[nearest], np.intersect1d(in_use, depots))
