"""Takes plans apart, and puts them together."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Flags, Floats, Ints

NO_CUSTOMERS: Ints = np.zeros(0, np.int64)
NO_ROUTES = Plan(*[NO_CUSTOMERS] * len(Plan._fields))

IndexedRoute = tuple[int, list[int], int, tuple[int, ...]]
"""A depot, customers and a type of vehicle, by their positions in the instance; and the reloads."""


class Solution(NamedTuple):
    """A plan, and the number of `visits` to its regions so far, by which the next are spread."""

    plan: Plan
    visits: int = 0


def indexed_routes(plan: Plan) -> list[IndexedRoute]:
    """Return the plan's routes, sorted."""
    stops, ends = plan.stops.tolist(), np.cumsum(plan.sizes).tolist()
    parts = [stops[first:end] for first, end in pairwise([0, *ends])]
    reloads: list[tuple[int, ...]] = [()] * len(plan.sizes)
    if plan.reloads.any():
        reloads = [tuple(np.flatnonzero(at).tolist()) for at in np.split(plan.reloads, ends)[:-1]]
    return sorted(zip(plan.depots.tolist(), parts, plan.vehicles.tolist(), reloads, strict=True))


def plan_of(routes: list[IndexedRoute]) -> Plan:
    """Invert `indexed_routes`. Routes without a stop are left out."""
    routes = [route for route in routes if route[1]]
    sizes = np.array([len(route[1]) for route in routes], np.int64)
    reloads, starts = np.zeros(sizes.sum(), np.int64), starts_of(sizes).tolist()
    reloads[[at + each for at, route in zip(starts, routes, strict=True) for each in route[3]]] = 1
    return Plan(
        np.array([stop for route in routes for stop in route[1]], np.int64),
        sizes,
        np.array([route[0] for route in routes], np.int64),
        np.array([route[2] for route in routes], np.int64),
        reloads,
    )


def single_trips(stops: Ints, sizes: Ints, depots: Ints, vehicles: Ints) -> Plan:
    return Plan(stops, sizes, depots, vehicles, np.zeros_like(stops))


def of_one_type(stops: Ints, sizes: Ints, depot: int) -> Plan:
    return single_trips(stops, sizes, np.full_like(sizes, depot), np.zeros_like(sizes))


def routes_where(plan: Plan, chosen: Flags) -> Plan:
    at, (stops, sizes, depots, vehicles, reloads) = chosen.repeat(plan.sizes), plan
    return Plan(stops[at], sizes[chosen], depots[chosen], vehicles[chosen], reloads[at])


def reordered(plan: Plan, routes: Ints) -> Plan:
    """Return those routes, in that order."""
    stops, sizes, depots, vehicles, reloads = plan
    at = spans(starts_of(sizes)[routes], sizes[routes])
    return Plan(stops[at], sizes[routes], depots[routes], vehicles[routes], reloads[at])


def stops_where(plan: Plan, kept: Flags) -> Plan:
    """Return the plan without the other stops, and without the trips that this empties."""
    sizes = np.bincount(route_of_stops(plan)[kept], minlength=len(plan.sizes))
    reloads, used = np.minimum(np.diff(np.cumsum(plan.reloads)[kept], prepend=0), 1), sizes > 0
    reloads[starts_of(sizes[used])] = 0
    return Plan(plan.stops[kept], sizes[used], plan.depots[used], plan.vehicles[used], reloads)


def trips_of(plan: Plan) -> Ints:
    """Return how many trips each route makes."""
    return np.asarray(1 + np.add.reduceat(plan.reloads, starts_of(plan.sizes)))


def left_out(plan: Plan, customers: int) -> Ints:
    """Return those of so many customers that no route serves."""
    absent = np.ones(customers, bool)
    absent[plan.stops] = False
    return np.flatnonzero(absent)


def route_of_stops(plan: Plan) -> Ints:
    return np.arange(len(plan.sizes)).repeat(plan.sizes)


def joined(*plans: Plan) -> Plan:
    return Plan(*(np.concatenate(parts) for parts in zip(*plans, strict=True)))


def starts_of(sizes: Ints) -> Ints:
    return np.cumsum(sizes) - sizes


def spans(starts: Ints, sizes: Ints) -> Ints:
    """Return the positions in all the spans, one after the other."""
    return np.asarray(np.arange(sizes.sum()) + (starts - starts_of(sizes)).repeat(sizes))


def room_for(customers: int) -> Plan:
    """Return arrays that a kernel can write a plan into."""
    return Plan(*(np.zeros(customers, np.int64) for _ in Plan._fields))


def written(plan: Plan, routes: int) -> Plan:
    """Return the first routes, which a kernel has written."""
    sizes, depots, vehicles = (each[:routes].copy() for each in plan[1:4])
    return Plan(plan.stops[: (end := sizes.sum())], sizes, depots, vehicles, plan.reloads[:end])


def summed(labels: Ints, values: Floats, count: int) -> Floats:
    """Return the sum of the values under each of `count` labels."""
    return np.asarray(np.bincount(labels, values, count), float)
