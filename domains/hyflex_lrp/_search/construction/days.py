"""First routes under the rules of a working day: the better of two ways, within the fleet.

Savings gives short trips. Insertion in the order of the windows gives full days, and so needs
fewer vehicles.
"""

import copy

import attrs
import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.walk import SQUEEZE
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.construction.chaining import chained_trips
from hyflex_lrp._search.construction.vehicle_types import are_sound, within_counts
from hyflex_lrp._search.regions.region import Region
from hyflex_lrp._search.regions.sweep import sweep
from hyflex_lrp._search.regions.walks import (
    LARGEST_REGION,
    each_region,
    insert_all,
    insert_where_sound,
    schedule,
)
from hyflex_lrp._search.regions.workspace import walked
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import NO_ROUTES, joined, routes_where

# While days are filled, a minute of them costs this share of a minute's driving.
_WAITING = 0.3
# Room is made in rounds of so many steps for each unserved customer, or at least so many in all.
# So many rounds may fail, and each failure doubles the steps.
_STEPS_AN_UNSERVED, _LEAST_STEPS, _IDLE_ROUNDS = 20, 400, 7


def with_days(goal: Goal, plan: Plan, lone: Plan, depots: Ints, shape: float) -> Plan:
    """Add routes for the customers of the lone ones. Limits are broken only as a last resort."""
    network = goal.network

    def completed(routes: Plan) -> Plan:
        routes = routes_where(*within_counts(goal, routes, are_sound(goal, routes)))
        pending = np.union1d(network.unserved(routes), np.setdiff1d(lone.stops, routes.stops))
        return insert_where_sound(goal, routes, goal.rng.permutation(pending), depots)

    def rank(routes: Plan) -> tuple[float, ...]:
        return len(network.unserved(routes)), *goal.score(routes)

    best = completed(joined(plan, chained_trips(goal, lone, shape)))
    if not goal.hurried and (network.windows or rank(best)[0]):
        best = min(best, completed(_filled_days(goal, plan, lone)), key=rank)
    if len(network.unserved(best)) and len(best.sizes):
        best = _with_room_made(goal, best, depots)
    return insert_all(goal, best, goal.rng.permutation(network.unserved(best)), depots)


def _with_room_made(goal: Goal, plan: Plan, depots: Ints) -> Plan:
    """Shorten the routes around the unserved, as if a dear carrier had those, until they fit.

    This goes on while it helps, as a walk is slow to mend routes that break their limits. Only the
    first member is patient.
    """
    network, lenient, idle = goal.network, _with_dear_carriers(goal), 0
    patience = 1 if goal.settings.member else _IDLE_ROUNDS
    while len(unserved := network.unserved(plan)) and idle < patience and not goal.stop[0]:
        steps = min(
            max(_STEPS_AN_UNSERVED * len(unserved), _LEAST_STEPS) << idle, goal.useful_steps
        )
        regions = min(len(unserved), -(-network.customers // goal.region))
        walk = schedule(goal, steps // regions + _LEAST_STEPS // 4)
        seeds = goal.rng.choice(unserved, regions, replace=False)
        plan = sweep(lenient, plan, depots, seeds, goal.region, each_region(lenient, walk))
        idle += len(network.unserved(plan)) >= len(unserved)
    return plan


def _with_dear_carriers(goal: Goal) -> Goal:
    """Return the goal where a carrier serves anyone, for more than any route would take."""
    network, limits, day = copy.copy(goal.network), goal.limits, goal.network.graph.day
    assert day
    prices, real = np.zeros(day.carrier.shape), network.optional
    prices[:, 0] = goal.dearest_trip
    prices[real] = day.carrier[real] @ np.transpose([limits.carrier_cost, limits.carrier_capped])
    network.graph = network.graph._replace(day=day._replace(carrier=prices, carriers=True))
    network.optional, network.carriers = np.ones_like(real), True
    limits = limits._replace(carrier_cost=(1.0, 0.0), carrier_capped=(0.0, 1.0))
    return attrs.evolve(goal, network=network, limits=limits, whole=None)


def _filled_days(goal: Goal, plan: Plan, lone: Plan) -> Plan:
    """Insert a district's customers at a time, with its share of the vehicles that are left."""
    network, dear = goal.network, goal.with_dear_vehicles(_WAITING * goal.network.windows)
    assert network.graph.day
    call, left = network.graph.day.call, len(lone.stops)
    spare = goal.counts - np.bincount(plan.vehicles, minlength=network.types)
    parts, squeeze = [plan], schedule(goal, 0)._replace(mode=SQUEEZE, in_order=True)
    for depot, customers in _districts(lone):
        if goal.hurried:
            break
        stationed = network.fleet.vehicles["depot"] == depot
        share = np.where(stationed, spare, np.ceil(spare * len(customers) / left)).astype(np.int64)
        limits = dear.limits.with_counts(share.clip(0))._replace(usable=np.array([depot]))
        backhaul = network.graph.day.backhauls & (call["pickup"][customers] > 0)
        order = np.lexsort((call["due"][customers], backhaul, network.optional[customers]))
        region = Region.of(network, NO_ROUTES, np.zeros(0, bool), customers[order], limits)
        parts.append(walked(dear, squeeze, region, goal.stream).routes)
        spare -= np.bincount(parts[-1].vehicles, minlength=network.types)
        left -= len(customers)
    return joined(*parts)


def _districts(lone: Plan) -> list[tuple[int, Ints]]:
    """Return each depot with its customers, in parts that lie together and fit a region."""
    served = (
        (depot, lone.stops[lone.depots == depot]) for depot in np.unique(lone.depots).tolist()
    )
    return [
        (depot, part)
        for depot, customers in served
        for part in np.array_split(np.sort(customers), -(-len(customers) // LARGEST_REGION))
    ]
