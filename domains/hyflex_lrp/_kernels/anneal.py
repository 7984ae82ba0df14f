"""Simulated annealing over ruin-recreate steps."""

import math
from typing import NamedTuple

import numpy as np

from hyflex_lrp._kernels.clock import timed
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Limits, Problem, Rates
from hyflex_lrp._kernels.recreate import order_removed, recreate
from hyflex_lrp._kernels.rehome import rehome
from hyflex_lrp._kernels.routes import (
    Routes,
    commit,
    load_plan,
    refresh,
    roll_back,
    route_cost,
    store_plan,
)
from hyflex_lrp._kernels.ruin import (
    RADIAL,
    WHOLE_ROUTE,
    remove_radially,
    remove_route,
    remove_strings,
)
from hyflex_lrp._kernels.timing import retime, total_times, usual_stop
from hyflex_lrp._model.instance import Flags
from hyflex_py.kernels import Stream, kernel, random_below, random_unit, subkernel

# Rehoming costs about as much as the rest of a step, and seldom finds anything.
_REHOME_SHARE = 1 / 7
# The short legs that rehoming can be expected to win back.
_REHOME_GAIN = 4
# The price of depot overload is revised once a period, towards this share of feasible steps: good
# plans lie at the edge of what the depots hold. Its logarithm moves by _ADAPTATION times the miss.
_STEPS_A_PERIOD = 50
_FEASIBLE_SHARE = 0.4
_ADAPTATION = 0.3
# A short anneal has shorter periods. After a few with no feasible step the price doubles in each,
# so that it soon passes any distance between depots.
_LEAST_PERIODS, _PATIENCE = 40, 6
# A long feasible spell must not make overload free.
_LEAST_DEPOT_PENALTY = 0.05
# In units of the cost of the dearest new route for a mean demand. So a vehicle is overloaded only
# when the fleet allows no new route: a soft vehicle capacity measured worse.
_VEHICLE_PENALTY = 1e6
# In short legs for a mean demand, unless hauling it from the furthest depot costs more.
_FIRST_DEPOT_PENALTY = 5.0


class Schedule(NamedTuple):
    """`steps` of one kind of ruin, of about `size` customers, cooling from `hot` to `cold`.

    Temperatures are in units of what it costs to drive to a near customer. An anneal that
    `drifts` is part of a longer one: it gives the plan that it ends on, not the best that it met.
    The usual `longest_string` is SISR's.
    """

    steps: int
    ruin: int
    size: float
    hot: float
    cold: float
    drifts: bool = False
    longest_string: float = 10.0


class Score(NamedTuple):
    """A vehicle's excess is its overload and its overrun of time."""

    cost: float
    vehicle_excess: float
    depot_excess: float


@subkernel
def open_routes(problem: Problem, routes: Routes, plan: Plan) -> None:
    load_plan(problem, routes, plan)
    for index in range(len(plan.sizes)):
        retime(problem, problem.clock, routes, len(problem.demand) + index)


@kernel
def anneal(
    problem: Problem,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    plan: Plan,
    best: Plan,
    schedule: Schedule,
    stream: Stream,
    stop: Flags,
) -> int:
    """Insert the removed customers into the plan, and anneal. Write the best plan met, least
    violation first, and return its number of routes.

    Opening costs count for which plan is best, but not for which step is taken: the usable depots
    are the caller's choice, and the routes are to adapt to them.
    """
    open_routes(problem, routes, plan)
    return _cool(problem, rates, limits, routes, best, schedule, stream, stop)


@subkernel
def _cool(
    problem: Problem,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    best: Plan,
    schedule: Schedule,
    stream: Stream,
    stop: Flags,
) -> int:
    """Step 0 completes the plan and, unless it drifts, rehomes every route; it is always taken."""
    tally = routes.tally[0]
    unit = problem.spacing * (rates.length + rates.moment * problem.vehicle_capacity / 2)
    load = 0.0
    for customer in range(problem.movable):
        load += problem.demand[customer]
    demand = load / problem.movable if load else problem.vehicle_capacity
    late_stop = rates.lateness * usual_stop(problem.clock)
    usual_penalty = ((unit + late_stop) or rates.route or 1.0) / demand
    longest_trip = problem.reach * (2 * rates.length + rates.moment * problem.vehicle_capacity)
    # Lateness adds heat only as far as there is any: a punctual plan must keep its cheap routes.
    unit += min(late_stop, rates.lateness * tally.lateness / len(problem.demand))
    tally.vehicle_penalty = _VEHICLE_PENALTY * (
        usual_penalty + (rates.route + longest_trip) / demand
    )
    tally.depot_penalty = max(
        _FIRST_DEPOT_PENALTY * usual_penalty, longest_trip / problem.vehicle_capacity
    )
    temperature = schedule.hot * unit
    cooling = (schedule.cold / schedule.hot) ** (1 / max(schedule.steps, 1))
    current = Score(np.inf, 0.0, 0.0)
    least_violation, least_cost, count = np.inf, np.inf, 0
    period = min(_STEPS_A_PERIOD, 2 + schedule.steps // _LEAST_PERIODS)
    revise_at, depots_fit, fitted_at = period, 0, 0
    for step in range(schedule.steps + 1):
        threshold = allowance = np.inf
        if schedule.drifts and step == schedule.steps - period:
            least_cost = np.inf
        rehoming = random_unit(stream) < _REHOME_SHARE if step else not schedule.drifts
        if step:
            threshold = _penalised(routes, current) - temperature * np.log(1 - random_unit(stream))
            ruin(problem, rates, limits, routes, schedule, stream)
            allowance = threshold - _penalised(routes, _score(problem, rates, limits, routes))
            # Rehoming can win back what the insertions overspend.
            allowance += rehoming * (
                _REHOME_GAIN * unit + tally.depot_penalty * current.depot_excess
            )
        if recreate(problem, rates, limits, routes, allowance, stream):
            for position in range((tally.touched if step else tally.slots) if rehoming else 0):
                index = routes.touched[position] if step else position
                rehome(problem, rates, limits, routes, index)
            score = _score(problem, rates, limits, routes)
            violation = score.vehicle_excess + score.depot_excess
            if violation <= least_violation:
                cost = score.cost + opening_costs(limits, routes)
                if violation < least_violation or cost < least_cost * (1 - 1e-13):
                    least_violation, least_cost = violation, cost
                    count = store_plan(problem, routes, best)
            if _penalised(routes, score) <= threshold:
                current = score
                commit(routes)
        roll_back(problem, routes)
        temperature *= cooling
        depots_fit += current.depot_excess == 0
        if step == revise_at:
            if stop[0]:
                break
            fitted_at = step if depots_fit else fitted_at
            stuck = step - fitted_at > _PATIENCE * period
            _adapt(routes, depots_fit / period, stuck, usual_penalty)
            revise_at, depots_fit = step + period, 0
            recount_depot_loads(routes)
    return count


@subkernel
def ruin(
    problem: Problem,
    rates: Rates,
    limits: Limits,
    routes: Routes,
    schedule: Schedule,
    stream: Stream,
) -> None:
    """Add to the removed customers, and put them all in the order for inserting."""
    seed = random_below(stream, problem.movable)
    if schedule.ruin == RADIAL:
        remove_radially(problem, routes, seed, schedule.size, stream)
    else:
        stops_a_route = len(problem.demand) / max(routes.tally[0].routes, 1)
        longest = min(schedule.longest_string, stops_a_route)
        remove_strings(problem, routes, seed, schedule.size, longest, stream)
        if schedule.ruin == WHOLE_ROUTE:
            # The strings make room nearby for the customers of the route.
            other = problem.neighbours[seed, random_below(stream, problem.neighbours.shape[1])]
            remove_route(problem, routes, int(other))
    for position in range(routes.tally[0].touched):
        if rates.moment:
            refresh(problem, routes, routes.touched[position])
        retime(problem, problem.clock, routes, len(problem.demand) + routes.touched[position])
    order_removed(problem, limits, routes, stream)


@subkernel
def _score(problem: Problem, rates: Rates, limits: Limits, routes: Routes) -> Score:
    cost = vehicle_excess = depot_excess = 0.0
    for index in range(routes.tally[0].slots):
        cost += route_cost(rates, routes.route[index])
        vehicle_excess += max(routes.route[index].load - problem.vehicle_capacity, 0.0)
    for depot in limits.usable:
        if routes.depot_routes[depot]:
            depot_excess += max(routes.depot_load[depot] - limits.room[depot], 0.0)
    if timed(problem.clock):
        lateness, overrun = total_times(problem.clock, limits, routes)
        cost, vehicle_excess = cost + rates.lateness * lateness, vehicle_excess + overrun
    return Score(cost, vehicle_excess, depot_excess)


@subkernel
def _penalised(routes: Routes, score: Score) -> float:
    tally = routes.tally[0]
    penalty: float = tally.vehicle_penalty * score.vehicle_excess
    penalty += tally.depot_penalty * score.depot_excess
    return float(score.cost + penalty)


@subkernel
def opening_costs(limits: Limits, routes: Routes) -> float:
    cost: float = 0.0
    for depot in limits.usable:
        if routes.depot_routes[depot]:
            cost += limits.opening[depot]
    return cost


@subkernel
def _adapt(routes: Routes, feasible_share: float, stuck: bool, usual: float) -> None:
    """Steer the price of depot overload, so that a set share of the steps are feasible."""
    tally = routes.tally[0]
    factor = 2.0 if stuck else math.exp(_ADAPTATION * (_FEASIBLE_SHARE - feasible_share))
    penalty = max(factor * tally.depot_penalty, _LEAST_DEPOT_PENALTY * usual)
    tally.depot_penalty = min(penalty, tally.vehicle_penalty)


@subkernel
def recount_depot_loads(routes: Routes) -> None:
    """Adding and taking away fractional demands lets the sums drift."""
    for index in range(routes.tally[0].slots):
        routes.depot_load[routes.route[index].depot] = 0.0
    for index in range(routes.tally[0].slots):
        routes.depot_load[routes.route[index].depot] += routes.route[index].load
