"""Simulated annealing over ruin-recreate steps that also choose the vehicles.

What a vehicle, a depot or the cap has in excess may be bought, at prices that adapt. A broken rule,
such as a vehicle that is lacking or may not call, costs more than anything else.
"""

import math
from typing import NamedTuple

import numpy as np

from hyflex_lrp._kernels.anneal import Schedule, opening_costs, recount_depot_loads
from hyflex_lrp._kernels.mixed.books import settle, undo
from hyflex_lrp._kernels.mixed.fleet import (
    HANDLING,
    OPENING,
    PER_LENGTH,
    PER_MINUTE,
    PER_MOMENT,
    PER_ROUTE,
    Fleet,
)
from hyflex_lrp._kernels.mixed.insertion import ANY_FAMILY, insert
from hyflex_lrp._kernels.mixed.refit import better_type, hand_over, rehome, trade_types
from hyflex_lrp._kernels.mixed.shake import shake_fleet
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Limits, Problem
from hyflex_lrp._kernels.recreate import order_removed
from hyflex_lrp._kernels.routes import Routes, commit, load_plan, store_plan
from hyflex_lrp._kernels.ruin import (
    RADIAL,
    WHOLE_ROUTE,
    remove_radially,
    remove_route,
    remove_strings,
)
from hyflex_lrp._kernels.timing import usual_stop
from hyflex_lrp._model.instance import Flags
from hyflex_py.kernels import Stream, kernel, random_below, random_unit, subkernel

# Rehoming and trading vehicles cost as much as the rest of a step, and seldom find anything.
_REFIT_SHARE = 1 / 7
# The short legs that they can be expected to win back.
_REFIT_GAIN = 4
# Prices are revised once a period, towards a share of feasible steps. Their logarithms move by
# _ADAPTATION times the miss. After a few periods with no feasible step, a price doubles in each.
_STEPS_A_PERIOD, _LEAST_PERIODS, _PATIENCE = 50, 40, 6
_ADAPTATION = 0.3
# Good plans lie at the edge of what depots and a cap allow. Overloaded vehicles are slow to mend.
_FEASIBLE_SHARE, _VEHICLES_FIT = 0.4, 0.9
# The first prices of a usual stop in excess, in units of what a stop costs.
_FIRST_PENALTY, _FIRST_VEHICLE_PENALTY = 5.0, 20.0
# Where driving is nearly free, heat is measured by this share of what a stop costs.
_LEAST_LEG = 0.05
# The share of the ruined routes that get a smaller vehicle before the insertions.
_DOWNGRADES = 0.25
# A long feasible spell must not make an excess free. In short legs for a usual stop.
_LEAST_PENALTY = 0.05
# In units of the dearest trip to one customer: a usual stop in excess, and a broken rule.
_MOST_PENALTY, _RULE_PENALTY = 1e3, 1e7


class Score(NamedTuple):
    """The last three are excesses, in units of load."""

    cost: float
    broken: int
    vehicles: float
    depots: float
    cap: float


class Feasible(NamedTuple):
    """For one kind of excess: the steps of this period that had none, and the last such step."""

    steps: int
    last: int


@kernel
def anneal(
    problem: Problem,
    limits: Limits,
    fleet: Fleet,
    routes: Routes,
    plan: Plan,
    best: Plan,
    schedule: Schedule,
    stream: Stream,
    stop: Flags,
) -> tuple[int, float]:
    """Insert the removed customers into the plan, and anneal. Write the best plan met, least
    violation first.

    Returns its number of routes, and what the prices of the first step's moves add up to. As
    without a fleet, opening costs count for which plan is best, but not for which step is taken.
    """
    return _cool(problem, limits, fleet, routes, plan, best, schedule, stream, stop)


@subkernel
def _cool(
    problem: Problem,
    limits: Limits,
    fleet: Fleet,
    routes: Routes,
    plan: Plan,
    best: Plan,
    schedule: Schedule,
    stream: Stream,
    stop: Flags,
) -> tuple[int, float]:
    """Step 0 completes the plan and, unless it drifts, refits every route; it is always taken."""
    tally = routes.tally[0]
    _open(problem, fleet, routes, plan)
    for depot in limits.usable:
        tally.capped += fleet.cap.tariff.depot[depot, OPENING] * (routes.depot_routes[depot] > 0)
    heat, cooling = (
        schedule.hot,
        (schedule.cold / schedule.hot) ** (1 / max(schedule.steps, 1)),
    )
    current, unit, first_prices = Score(np.inf, 0, 0.0, 0.0, 0.0), 0.0, 0.0
    least_violation, least_cost, count = (np.inf, np.inf), np.inf, 0
    period = min(_STEPS_A_PERIOD, 2 + schedule.steps // _LEAST_PERIODS)
    vehicles = depots = cap = Feasible(0, 0)
    for step in range(schedule.steps + 1):
        threshold = allowance = np.inf
        family = ANY_FAMILY
        if schedule.drifts and step == schedule.steps - period:
            least_cost = np.inf
        refits = random_unit(stream) < _REFIT_SHARE if step else not schedule.drifts
        if step:
            threshold = _penalised(routes, current) - heat * unit * np.log(1 - random_unit(stream))
            family, refund = _ruin(problem, limits, fleet, routes, schedule, stream)
            allowance = threshold + refund - _penalised(routes, _score(limits, fleet, routes))
            allowance += refits * (_REFIT_GAIN * unit + tally.depot_penalty * current.depots)
        prices = _recreate(problem, limits, fleet, routes, family, allowance, stream)
        if prices < np.inf:
            prices -= _refit(problem, limits, fleet, routes, step == 0, refits)
            score = _score(limits, fleet, routes)
            violation = float(score.broken), score.vehicles + score.depots + score.cap
            if violation <= least_violation:
                cost = score.cost + opening_costs(limits, routes)
                if violation < least_violation or cost < least_cost * (1 - 1e-13):
                    least_violation, least_cost = violation, cost
                    count = _store(problem, routes, best)
            if _penalised(routes, score) <= threshold:
                current = score
                commit(routes)
        undo(problem, fleet, routes)
        if step == 0:
            unit, first_prices = _set_prices(problem, fleet, routes, current.cost), prices
        heat *= cooling
        vehicles = _noted(vehicles, current.vehicles, step)
        depots, cap = _noted(depots, current.depots, step), _noted(cap, current.cap, step)
        if step and step % period == 0:
            if stop[0]:
                break
            prices = _LEAST_PENALTY * unit / fleet.scale.stop
            bounds = prices, tally.rule_penalty * _MOST_PENALTY / _RULE_PENALTY / fleet.scale.stop
            tally.vehicle_penalty = _adapted(
                tally.vehicle_penalty, vehicles, step, period, bounds, _VEHICLES_FIT
            )
            tally.depot_penalty = _adapted(
                tally.depot_penalty, depots, step, period, bounds, _FEASIBLE_SHARE
            )
            tally.cap_penalty = _adapted(
                tally.cap_penalty, cap, step, period, bounds, _FEASIBLE_SHARE
            )
            vehicles, depots = Feasible(0, vehicles.last), Feasible(0, depots.last)
            cap = Feasible(0, cap.last)
            recount_depot_loads(routes)
    return count, first_prices


@subkernel
def _open(problem: Problem, fleet: Fleet, routes: Routes, plan: Plan) -> None:
    """Load the plan, with prices under which it is completed with as little excess as can be."""
    tally, rates, scale = routes.tally[0], fleet.tariff.vehicle, fleet.scale
    minutes = usual_stop(problem.clock) * (1 + 2 * problem.reach / problem.spacing)
    dearest = handling = 0.0
    for kind in range(len(rates)):
        trip = problem.reach * (2 * rates[kind, PER_LENGTH] + rates[kind, PER_MOMENT] * scale.stop)
        dearest = max(dearest, rates[kind, PER_ROUTE] + trip + rates[kind, PER_MINUTE] * minutes)
    for depot in range(len(fleet.tariff.depot)):
        handling = max(handling, fleet.tariff.depot[depot, HANDLING] * scale.stop)
    dearest = (dearest + handling + fleet.tariff.lateness * minutes) or 1.0
    tally.rule_penalty = _RULE_PENALTY * dearest
    tally.vehicle_penalty = tally.depot_penalty = _MOST_PENALTY * dearest / scale.stop
    tally.cap_penalty = dearest / scale.stop
    for index in range(len(routes.route)):
        routes.route[index].counted, routes.route[index].spare = -1, -np.inf
    load_plan(problem, routes, plan)
    for index in range(len(plan.sizes)):
        routes.route[index].vehicle = plan.vehicles[index]
        settle(problem, fleet, routes, index)


@subkernel
def _set_prices(problem: Problem, fleet: Fleet, routes: Routes, cost: float) -> float:
    """Start the prices from what a stop costs. Returns the cost of a short leg in this plan."""
    tally, rates, minutes = routes.tally[0], fleet.tariff.vehicle, usual_stop(problem.clock)
    legs = stops = lateness = 0.0
    for index in range(tally.slots):
        route, kind = routes.route[index], routes.route[index].vehicle
        leg = rates[kind, PER_LENGTH] + rates[kind, PER_MOMENT] * route.load / 2
        legs += route.stops * (problem.spacing * leg + rates[kind, PER_MINUTE] * minutes / 2)
        stops, lateness = stops + route.stops, lateness + route.lateness
    unit = legs / stops + fleet.tariff.lateness * min(minutes, lateness / stops)
    usual = max(unit, cost / stops) or tally.rule_penalty / _RULE_PENALTY
    tally.vehicle_penalty = _FIRST_VEHICLE_PENALTY * usual / fleet.scale.stop
    tally.depot_penalty = tally.cap_penalty = _FIRST_PENALTY * usual / fleet.scale.stop
    return float(max(unit, _LEAST_LEG * usual))


@subkernel
def _ruin(
    problem: Problem,
    limits: Limits,
    fleet: Fleet,
    routes: Routes,
    schedule: Schedule,
    stream: Stream,
) -> tuple[int, float]:
    """Returns the family of a route to start, and what smaller vehicles could still win back.

    Some ruined routes get those at once. The others keep their room for the insertions.
    """
    tally, seed, family = routes.tally[0], random_below(stream, problem.movable), ANY_FAMILY
    if schedule.ruin == RADIAL:
        remove_radially(problem, routes, seed, schedule.size, stream)
    else:
        longest = min(schedule.longest_string, len(problem.demand) / max(tally.routes, 1))
        remove_strings(problem, routes, seed, schedule.size, longest, stream)
    if schedule.ruin == WHOLE_ROUTE:
        other = problem.neighbours[seed, random_below(stream, problem.neighbours.shape[1])]
        remove_route(problem, routes, int(other))
    shakes = tally.touched > 0 and random_unit(stream) < fleet.shakes
    if shakes:
        family = shake_fleet(problem, fleet, routes, stream)
    for position in range(tally.touched):
        settle(problem, fleet, routes, routes.touched[position])
    refund = 0.0
    for position in range(tally.touched if fleet.varied else 0):
        gain, kind = better_type(problem, fleet, routes, routes.touched[position])
        if gain and not shakes and random_unit(stream) < _DOWNGRADES:
            hand_over(problem, fleet, routes, routes.touched[position], kind)
        else:
            refund += gain
    order_removed(problem, limits, routes, stream)
    return family, refund


@subkernel
def _recreate(
    problem: Problem,
    limits: Limits,
    fleet: Fleet,
    routes: Routes,
    family: int,
    allowance: float,
    stream: Stream,
) -> float:
    """Insert the removed customers in order. Their prices, or infinity once over the allowance."""
    spent = 0.0
    for position in range(routes.tally[0].removed):
        customer, wanted = routes.removed[position], ANY_FAMILY if position else family
        spent += insert(problem, limits, fleet, routes, customer, wanted, allowance - spent, stream)
        if spent == np.inf:
            break
    return spent


@subkernel
def _refit(
    problem: Problem, limits: Limits, fleet: Fleet, routes: Routes, every: bool, thorough: bool
) -> float:
    """What other vehicles and depots gain on the touched routes, or on `every` one."""
    tally, gained = routes.tally[0], 0.0
    for position in range(tally.slots if every and thorough else tally.touched):
        index = position if every and thorough else routes.touched[position]
        if thorough:
            gained += rehome(problem, limits, fleet, routes, index)
        if fleet.varied:
            gain, kind = better_type(problem, fleet, routes, index)
            if gain:
                hand_over(problem, fleet, routes, index, kind)
            if fleet.scarce and (thorough or routes.route[index].excess):
                gain += trade_types(problem, fleet, routes, index)
            gained += gain
    return gained


@subkernel
def _score(limits: Limits, fleet: Fleet, routes: Routes) -> Score:
    cost = vehicles = depots = capped = 0.0
    broken = 0
    for index in range(routes.tally[0].slots):
        route = routes.route[np.uint64(index)]
        cost, vehicles = cost + route.cost, vehicles + route.excess
        broken, capped = broken + route.broken, capped + route.capped
    for kind in range(len(fleet.used)):
        broken += max(fleet.used[kind] - fleet.vehicle[kind].count, 0)
    for depot in limits.usable:
        if routes.depot_routes[depot]:
            depots += max(routes.depot_load[depot] - limits.room[depot], 0.0)
            capped += fleet.cap.tariff.depot[depot, OPENING]
    routes.tally[0].capped = capped
    return Score(cost, broken, vehicles, depots, fleet.cap.scale * max(capped - fleet.cap.limit, 0))


@subkernel
def _penalised(routes: Routes, score: Score) -> float:
    tally = routes.tally[0]
    penalty: float = tally.vehicle_penalty * score.vehicles + tally.depot_penalty * score.depots
    return float(
        score.cost + penalty + tally.cap_penalty * score.cap + tally.rule_penalty * score.broken
    )


@subkernel
def _store(problem: Problem, routes: Routes, plan: Plan) -> int:
    count = 0
    for index in range(routes.tally[0].slots):
        if routes.route[index].size:
            plan.vehicles[count], count = routes.route[index].vehicle, count + 1
    return store_plan(problem, routes, plan)


@subkernel
def _noted(feasible: Feasible, excess: float, step: int) -> Feasible:
    return feasible if excess else Feasible(feasible.steps + 1, step)


@subkernel
def _adapted(
    price: float,
    feasible: Feasible,
    step: int,
    period: int,
    bounds: tuple[float, float],
    share: float,
) -> float:
    stuck = step - feasible.last > _PATIENCE * period
    factor = 2.0 if stuck else math.exp(_ADAPTATION * (share - feasible.steps / period))
    return min(max(factor * price, bounds[0]), bounds[1])
