"""A plan: the domain's solution."""

from typing import NamedTuple

import numpy as np

from hyflex_lrp._kernels.clock import time_stops
from hyflex_lrp._kernels.problem import Limits, Problem
from hyflex_lrp._model.instance import Floats, Ints
from hyflex_py.kernels import kernel


class Plan(NamedTuple):
    """Route r starts at `depots[r]` and serves the next `sizes[r]` of `stops`. None is empty.

    Nothing writes to a plan's arrays once it is built.
    """

    stops: Ints
    sizes: Ints
    depots: Ints


LENGTH, MOMENT, LOAD, LATENESS, OVERRUN = range(5)


@kernel
def measure_routes(problem: Problem, plan: Plan) -> Floats:
    """A column a route, with the rows from LENGTH to OVERRUN."""
    measures = np.zeros((5, len(plan.sizes)))
    position = 0
    for route in range(len(plan.sizes)):
        here = home = len(problem.demand) + plan.depots[route]
        driven = 0.0
        for customer in plan.stops[position : position + plan.sizes[route]]:
            driven += problem.distance[here, customer]
            measures[MOMENT, route] += problem.demand[customer] * driven
            measures[LOAD, route] += problem.demand[customer]
            here = customer
        measures[LENGTH, route] = driven + problem.distance[here, home]
        end = position + plan.sizes[route]
        measures[LATENESS, route], measures[OVERRUN, route] = time_stops(
            problem, problem.clock, home, plan.stops, position, end, 0
        )
        position = end
    return measures


@kernel
def measure_plan(problem: Problem, limits: Limits, plan: Plan) -> tuple[Floats, float]:
    """The opening costs, routes, length, moment and lateness; the violation, in units of load."""
    measures = measure_routes(problem, plan)
    totals = np.zeros(5)
    loads = np.full(len(limits.room), -1.0)
    violation = max(len(plan.sizes) - limits.max_routes, 0) * problem.vehicle_capacity
    for route, depot in enumerate(plan.depots):
        totals[1] += 1
        totals[2] += measures[LENGTH, route]
        totals[3] += measures[MOMENT, route]
        totals[4] += measures[LATENESS, route]
        violation += measures[OVERRUN, route]
        loads[depot] = max(loads[depot], 0.0) + measures[LOAD, route]
        violation += max(measures[LOAD, route] - problem.vehicle_capacity, 0.0)
    for depot in range(len(loads)):
        if loads[depot] >= 0:
            totals[0] += limits.opening[depot]
            violation += max(loads[depot] - limits.room[depot], 0.0)
    return totals, violation
