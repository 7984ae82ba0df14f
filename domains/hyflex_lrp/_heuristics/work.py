"""What can be done to a region. Kernels allocate nothing, which keeps their compile short."""

from typing import Any

import numpy as np

from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.mixed_goal import MixedGoal
from hyflex_lrp._heuristics.mixed_work import fleet_of, schedule_of
from hyflex_lrp._heuristics.plans import room_for, written
from hyflex_lrp._heuristics.region import Region
from hyflex_lrp._kernels.anneal import Schedule, anneal
from hyflex_lrp._kernels.clock import STRETCH
from hyflex_lrp._kernels.descent import apply_moves
from hyflex_lrp._kernels.fleet import Absent, squeeze_in
from hyflex_lrp._kernels.mixed import anneal as mixed
from hyflex_lrp._kernels.mixed import books
from hyflex_lrp._kernels.pieces import DRAFT, PIECE, SPAN, STOP, Layout
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.routes import NODE, ROUTE, TALLY, TIMES, Routes
from hyflex_py.kernels import Stream

# Changed routes are written behind the old ones. This many plans fit before they are packed.
_SPARE_PLANS = 16


def annealed(goal: Goal, cooling: Schedule, region: Region, stream: Stream) -> Plan:
    cooling = cooling if region.problem.movable else cooling._replace(steps=0)
    if isinstance(goal, MixedGoal):
        return annealed_mixed(goal, cooling, region, stream)[0]
    problem, best = region.problem, room_for(len(region.problem.demand))
    routes = anneal(
        problem,
        goal.rates,
        region.limits,
        _routes(region),
        region.plan,
        best,
        cooling,
        stream,
        goal.stop,
    )
    return region.expand(written(best, routes))


def annealed_mixed(
    goal: MixedGoal, cooling: Schedule, region: Region, stream: Stream
) -> tuple[Plan, float]:
    """Also what the prices of the moves add up to that complete and refit the routes."""
    best, empty = room_for(len(region.problem.demand)), _routes(region, books.ROUTE, books.TALLY)
    routes, prices = mixed.anneal(
        region.problem,
        region.limits,
        fleet_of(goal, region),
        empty,
        region.plan,
        best,
        schedule_of(goal, cooling),
        stream,
        goal.stop,
    )
    return region.expand(written(best, routes)), prices


def squeezed(goal: Goal, cooling: Schedule, region: Region) -> tuple[Plan, int]:
    """The routes with as many of the pending customers as fit, and the steps that it took."""
    problem, child = region.problem, room_for(len(region.problem.demand))
    absent = Absent(np.resize(region.pending, len(problem.demand)), np.zeros_like(child.stops))
    routes, steps = squeeze_in(
        problem,
        goal.rates,
        region.limits,
        _routes(region),
        region.plan,
        child,
        absent,
        cooling,
        goal.stream,
        goal.stop,
    )
    return region.expand(written(child, routes)), steps


def moved(
    goal: Goal, move: int, most: int, improving: bool, region: Region, stream: Stream
) -> tuple[Plan, float]:
    """The routes after some classic moves, and the change in cost that their prices add up to."""
    child = Plan(*map(np.copy, region.plan))
    routes, change = apply_moves(
        region.problem,
        goal.rates,
        region.limits,
        _layout(region),
        child,
        move,
        most,
        improving,
        stream,
        goal.stop,
    )
    return region.expand(written(child, routes)), change


def _routes(region: Region, route: np.dtype[Any] = ROUTE, tally: np.dtype[Any] = TALLY) -> Routes:
    """Empty routes, with the pending customers as removed ones."""
    customers, depots = len(region.problem.demand), len(region.depots)
    nodes = 2 * customers + 1
    timed_nodes = nodes if region.problem.clock else 0
    routes = Routes(
        node=np.zeros(nodes, NODE),
        route=np.zeros(customers + 1, route),
        saved_node=np.zeros(nodes, NODE),
        saved_route=np.zeros(customers + 1, route),
        tally=np.zeros(1, tally),
        depot_load=np.zeros(depots),
        depot_routes=np.zeros(depots, np.int64),
        touched=np.zeros(customers + 1, np.int64),
        removed=np.zeros(customers, np.int64),
        scratch=np.zeros(2 * customers + 2, np.int64),
        keys=np.zeros(customers),
        times=np.empty(timed_nodes, TIMES),
        saved_times=np.empty(timed_nodes, TIMES),
        scratch_times=np.empty(timed_nodes, TIMES),
    )
    routes.removed[: len(region.pending)], routes.tally["removed"] = (
        region.pending,
        len(region.pending),
    )
    return routes


def _layout(region: Region) -> Layout:
    customers, depots = len(region.problem.demand), len(region.depots)
    levels = 1 + (customers - 1).bit_length() if region.problem.clock else 0
    return Layout(
        stop=np.zeros(_SPARE_PLANS * customers, STOP),
        span=np.zeros(len(region.plan.sizes), SPAN),
        position=np.zeros(customers, np.int64),
        used=np.zeros(1, np.int64),
        depot_load=np.zeros(depots),
        depot_routes=np.zeros(depots, np.int64),
        draft=np.zeros(2, DRAFT),
        piece=np.zeros((2, 5), PIECE),
        stretch=np.empty((levels, _SPARE_PLANS * customers, 2), STRETCH),
        scratch=np.zeros(customers, np.int64),
    )
