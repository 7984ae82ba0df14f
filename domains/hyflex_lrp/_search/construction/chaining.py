"""Working days from single trips: savings builds the trips, and they are then chained."""

import bisect
import copy
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.day.calls import Day
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.construction.savings import route_by_savings
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import (
    NO_ROUTES,
    joined,
    reordered,
    routes_where,
    starts_of,
    trips_of,
)

# Each round tries to join every route to one other. This many rounds in a row may fail.
_ROUNDS, _IDLE_ROUNDS = 40, 4
# A route tries so many of those that end last before it, for one with trips to spare.
_TRIED = 16


def chained_trips(goal: Goal, lone: Plan, shape: float) -> Plan:
    """Join routes of one customer each into trips, and those into days. Some may be unsound."""
    day = goal.network.graph.day
    assert day
    if day.backhauls:
        lone = routes_where(lone, day.call["pickup"][lone.stops] == 0)
    hours = goal.limits.vehicles[["profile", "pace", "ready", "due", "break_after", "break_"]]
    _, examples, groups = np.unique(hours[lone.vehicles], return_index=True, return_inverse=True)
    trips = [
        route_by_savings(
            _for_single_trips(goal, day, goal.limits.vehicles[lone.vehicles[example]]),
            routes_where(lone, groups == group),
            shape,
        )
        for group, example in enumerate(examples.tolist())
    ]
    return _chained(goal, joined(NO_ROUTES, *trips))


def _for_single_trips(goal: Goal, day: Day, vehicle: Any) -> Goal:
    """Return the goal without the day, under stricter rules that segments can check.

    A stop takes the larger of its delivery and its pick-up, and keeps to one window. Breaks slow
    the vehicle down.
    """
    network, vehicles, call = copy.copy(goal.network), goal.limits.vehicles.copy(), day.call
    vehicles["capacity"], vehicles["volume"] = vehicles["trip_capacity"], vehicles["trip_volume"]
    site, homes = network.punctual.sites.site.copy(), slice(network.customers, None)
    site["visit"]["load"] = np.maximum(call["demand"], call["pickup"])
    if clock := network.clock:
        pace, slowed = vehicle["pace"], 1 + vehicle["break_"] / vehicle["break_after"]
        table = day.roads["minutes"][vehicle["profile"]] if day.own_minutes else clock.durations
        durations = np.zeros((0, 0)) if pace else slowed * table
        clock = clock._replace(pace=slowed * pace, durations=durations, soft=False)
        way = (pace or network.pace) * network.usual_haul
        opens = np.maximum(call["release"], vehicle["ready"]) + way
        times, second = site["visit"]["times"], (call["due"] < opens) & (call["ready_2"] < np.inf)
        times["earliest"] = np.where(second, call["ready_2"], call["ready"])
        times["latest"] = np.where(second, call["last_due"], call["due"])
        times["earliest"][homes] = np.maximum(call["ready"][homes], vehicle["ready"])
        times["latest"][homes] = np.minimum(call["due"][homes], vehicle["due"])
        times["latest"] = np.maximum(times["latest"], times["earliest"])
    sites, roads = network.punctual.sites._replace(site=site), network.graph.roads
    if day.own_lengths:
        lengths = np.copysign(day.roads["length"][vehicle["profile"]], roads.matrix)
        roads = roads._replace(matrix=lengths, detour=1.0)
    graph = network.graph._replace(sites=sites, roads=roads, clock=clock, day=None)
    network.graph = network.punctual = graph
    return attrs.evolve(goal, network=network, limits=goal.limits._replace(vehicles=vehicles))


def _chained(goal: Goal, plan: Plan) -> Plan:
    """Let one vehicle drive two routes of its depot, where that saves or is needed."""
    idle = 0
    for _ in range(_ROUNDS if goal.limits.vehicles["trips"].max() > 1 else 0):
        if idle == _IDLE_ROUNDS or goal.hurried or len(plan.sizes) < 2:
            break
        before, plan = len(plan.sizes), _join_pairs(goal, plan)
        idle = idle + 1 if len(plan.sizes) == before else 0
    return plan


def _join_pairs(goal: Goal, plan: Plan) -> Plan:
    priced = goal.price(plan).routes
    early, late = _pairs(goal, plan, priced)
    if not len(early):
        return plan
    pairs = reordered(plan, np.column_stack([early, late]).ravel())
    reloads = pairs.reloads.copy()
    reloads[starts_of(pairs.sizes)[1::2]] = 1
    sizes = plan.sizes[early] + plan.sizes[late]
    days = Plan(pairs.stops, sizes, plan.depots[early], plan.vehicles[early], reloads)
    new = goal.price(days).routes
    short = np.bincount(plan.vehicles, minlength=len(goal.counts)) > goal.counts
    needed = short[days.vehicles] | (len(plan.sizes) > goal.limits.max_routes)
    saves = new["cost"] < priced["cost"][early] + priced["cost"][late]
    taken, kept = (new["excess"] == 0) & (saves | needed), np.ones(len(plan.sizes), bool)
    kept[early[taken]] = kept[late[taken]] = False
    return joined(routes_where(plan, kept), routes_where(days, taken))


def _pairs(goal: Goal, plan: Plan, priced: NDArray[Any]) -> tuple[Ints, Ints]:
    """Let each route follow the one of its depot that ends last before it must leave.

    An end may be later by part of a break, at random, so that each round tries other pairs.
    """
    vehicles, times = goal.limits.vehicles[plan.vehicles], priced["segment"]["times"]
    trips, latest = trips_of(plan), times["latest"]
    rest = vehicles["break_"] * goal.rng.uniform(-1, 1, len(trips)).clip(0)
    ends, spare = (
        times["earliest"] + times["duration"] + vehicles["reload"] + rest,
        vehicles["trips"] - trips,
    )
    able = goal.rng.permutation(np.flatnonzero((spare > 0) & (priced["excess"] == 0)))
    waiting: dict[int, list[tuple[float, int]]] = {depot: [] for depot in plan.depots.tolist()}
    pairs = []
    for route in able[np.argsort(latest[able], kind="stable")].tolist():
        ended = waiting[plan.depots[route]]
        last = bisect.bisect(ended, (latest[route], len(trips)))
        for at in reversed(range(max(last - _TRIED, 0), last)):
            if spare[ended[at][1]] >= trips[route]:
                pairs.append((ended.pop(at)[1], route))
                break
        else:
            bisect.insort(ended, (ends[route], route))
    early, late = np.array(pairs, np.int64).reshape(-1, 2).T
    return early, late
