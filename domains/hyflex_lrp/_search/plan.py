"""A plan: the domain's solution."""

from typing import NamedTuple

import numpy as np

from hyflex_lrp._instance import Floats
from hyflex_lrp._search.problem import Flags, Ints, Limits, Problem
from hyflex_py.kernels import kernel


class Plan(NamedTuple):
    """Route r starts at `depots[r]` and serves the next `sizes[r]` of `stops`. None is empty.

    Nothing writes to a plan's arrays once it is built.
    """

    stops: Ints
    sizes: Ints
    depots: Ints


NO_CUSTOMERS: Ints = np.zeros(0, np.int64)
NO_ROUTES = Plan(NO_CUSTOMERS, NO_CUSTOMERS, NO_CUSTOMERS)


def routes_where(plan: Plan, chosen: Flags) -> Plan:
    return Plan(plan.stops[chosen.repeat(plan.sizes)], plan.sizes[chosen], plan.depots[chosen])


def stops_where(plan: Plan, kept: Flags) -> Plan:
    """The plan without the other stops, and without the routes that this empties."""
    sizes = np.bincount(route_of_stops(plan)[kept], minlength=len(plan.sizes))
    return Plan(plan.stops[kept], sizes[sizes > 0], plan.depots[sizes > 0])


def route_of_stops(plan: Plan) -> Ints:
    return np.arange(len(plan.sizes)).repeat(plan.sizes)


def joined(first: Plan, second: Plan) -> Plan:
    return Plan(*(np.concatenate(pair) for pair in zip(first, second, strict=True)))


@kernel
def measure_routes(problem: Problem, plan: Plan) -> Floats:
    """Three rows: each route's length, moment and load."""
    measures = np.zeros((3, len(plan.sizes)))
    position = 0
    for route in range(len(plan.sizes)):
        here = home = len(problem.demand) + plan.depots[route]
        driven = 0.0
        for customer in plan.stops[position : position + plan.sizes[route]]:
            driven += problem.distance[here, customer]
            measures[1, route] += problem.demand[customer] * driven
            measures[2, route] += problem.demand[customer]
            here = customer
        measures[0, route] = driven + problem.distance[here, home]
        position += plan.sizes[route]
    return measures


@kernel
def measure_plan(problem: Problem, limits: Limits, plan: Plan) -> tuple[Floats, float]:
    """The plan's opening costs, routes, length and moment; and its violation, in units of load."""
    measures = measure_routes(problem, plan)
    totals = np.zeros(4)
    loads = np.full(len(limits.room), -1.0)
    violation = max(len(plan.sizes) - limits.max_routes, 0) * problem.vehicle_capacity
    for route, depot in enumerate(plan.depots):
        totals[1] += 1
        totals[2] += measures[0, route]
        totals[3] += measures[1, route]
        loads[depot] = max(loads[depot], 0.0) + measures[2, route]
        violation += max(measures[2, route] - problem.vehicle_capacity, 0.0)
    for depot in range(len(loads)):
        if loads[depot] >= 0:
            totals[0] += limits.opening[depot]
            violation += max(loads[depot] - limits.room[depot], 0.0)
    return totals, violation
