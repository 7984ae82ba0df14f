"""First routes under the rules of a working day: the better of two ways, within the fleet.

Savings gives short trips. Insertion in the order of the windows gives full days, and so needs
fewer vehicles.
"""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.walk import SQUEEZE
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.construction.chaining import chained_trips
from hyflex_lrp._search.construction.making_room import with_room_made
from hyflex_lrp._search.construction.vehicle_types import are_sound, within_counts
from hyflex_lrp._search.regions.region import Region
from hyflex_lrp._search.regions.walks import (
    LARGEST_REGION,
    insert_all,
    insert_where_sound,
    schedule,
)
from hyflex_lrp._search.regions.workspace import walked
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import NO_ROUTES, joined, routes_where

# While days are filled, a minute of them costs this share of a minute's driving.
_WAITING = 0.3
# Room is quickly made for this share of the customers.
_FEW = 0.005
# More depots are taken if they leave less than this share of the unserved.
_WORTH_WIDENING = 0.7

Wider = Callable[[Plan], Iterable[Plan]]
"""Takes a plan that leaves some unserved, and gives lone routes from ever more depots."""


def with_days(
    goal: Goal, plan: Plan, lone: Plan, depots: Ints, shape: float, wider: Wider | None = None
) -> Plan:
    """Add routes for the customers of the lone ones. Limits are broken only as a last resort.

    Before that, carriers take all whom they may, and `wider` sets of depots are tried.
    """
    network, rank = goal.network, partial(_rank, goal)

    def without_optional(routes: Plan, among: Ints) -> Plan:
        required = routes_where(routes, ~network.optional[routes.stops])
        return _sound_days(goal.with_dearer_carriers(0.0), plan, required, among, shape)

    best = _sound_days(goal, plan, lone, depots, shape)
    if rank(best)[0] > _FEW * network.customers and network.carriers and not goal.stop[0]:
        best = min(best, without_optional(lone, depots), key=rank)
    for other in wider(best) if wider and len(best.sizes) else ():
        if (unserved := rank(best)[0]) <= _FEW * network.customers or goal.stop[0]:
            break
        tried = without_optional(other, np.unique(other.depots))
        if rank(tried)[0] < _WORTH_WIDENING * unserved and not goal.bounds.surplus(tried):
            best, depots = tried, np.unique(other.depots)
    if len(network.unserved(best)) and len(best.sizes):
        best = with_room_made(goal, best, depots, may_open=wider is not None)
    depots = np.union1d(depots, best.depots) if wider else depots
    return insert_all(goal, best, goal.rng.permutation(network.unserved(best)), depots)


def _rank(goal: Goal, plan: Plan) -> tuple[float, ...]:
    return len(goal.network.unserved(plan)), *goal.score(plan)


def _sound_days(goal: Goal, plan: Plan, lone: Plan, depots: Ints, shape: float) -> Plan:
    """Return the better of the two ways, with those left unserved who fit nowhere."""
    network = goal.network

    def completed(routes: Plan) -> Plan:
        routes = routes_where(*within_counts(goal, routes, are_sound(goal, routes)))
        pending = np.union1d(network.unserved(routes), np.setdiff1d(lone.stops, routes.stops))
        return insert_where_sound(goal, routes, goal.rng.permutation(pending), depots)

    best = completed(joined(plan, chained_trips(goal, lone, shape)))
    if not goal.hurried and (network.windows or len(network.unserved(best))):
        best = min(best, completed(_filled_days(goal, plan, lone)), key=partial(_rank, goal))
    return best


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
