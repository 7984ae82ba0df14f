"""Routes under construction: linked lists that a step can change and take back.

Node c is customer c. Node `customers + r` is the head of route r and stands for its depot, so each
route is a ring. A step saves a route when it first touches it, and allocates nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.clock import STRETCH, timed
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Problem, Rates
from hyflex_lrp._model.instance import Floats, Ints
from hyflex_py.kernels import subkernel

OUTSIDE = -1

# leg: the distance to the next node. driven: from the depot to here. carried: the load on leaving.
# driven, carried and a route's moment are kept up only where the moment has a rate.
NODE = np.dtype(
    [(name, np.int64) for name in ("next", "previous", "route", "site")]
    + [(name, np.float64) for name in ("leg", "driven", "carried", "demand")]
)
ROUTE = np.dtype(
    [(name, np.int64) for name in ("size", "depot", "touched")]
    + [(name, np.float64) for name in ("load", "length", "moment", "lateness", "overrun")]
)
# before: from the depot up to and including this node. after: from this node back to the depot.
# Under soft windows: when the vehicle leaves the node, and the route's lateness until then.
TIMES = np.dtype(
    [("before", STRETCH), ("after", STRETCH), ("leaves", np.float64), ("lateness", np.float64)]
)
# slots: routes 0 .. slots - 1 are in use or empty. Penalties are per unit of excess load.
TALLY = np.dtype(
    [(name, np.int64) for name in ("slots", "routes", "touched", "removed")]
    + [(name, np.float64) for name in ("vehicle_penalty", "depot_penalty", "lateness")]
)


class Routes(NamedTuple):
    node: NDArray[Any]
    route: NDArray[Any]
    saved_node: NDArray[Any]
    saved_route: NDArray[Any]
    tally: NDArray[Any]
    depot_load: Floats
    depot_routes: Ints
    touched: Ints
    removed: Ints
    scratch: Ints
    keys: Floats
    times: NDArray[Any]
    saved_times: NDArray[Any]
    scratch_times: NDArray[Any]


@subkernel
def load_plan(problem: Problem, routes: Routes, plan: Plan) -> None:
    """Fill empty routes from a plan. Customers that it does not serve are OUTSIDE."""
    customers = len(problem.demand)
    for customer in range(customers):
        node = routes.node[customer]
        node.site, node.demand, node.route = customer, problem.demand[customer], OUTSIDE
    position = 0
    for index in range(len(plan.sizes)):
        add_slot(problem, routes)
        set_depot(problem, routes, index, plan.depots[index])
        last = customers + index
        for _ in range(plan.sizes[index]):
            link(problem, routes, plan.stops[position], last)
            last = plan.stops[position]
            position += 1
        refresh(problem, routes, index)


@subkernel
def store_plan(problem: Problem, routes: Routes, plan: Plan) -> int:
    """Write the routes into a plan's arrays, and return how many there are."""
    count = position = 0
    for index in range(routes.tally[0].slots):
        route = routes.route[index]
        if route.size:
            plan.sizes[count], plan.depots[count] = route.size, route.depot
            count += 1
            at = len(problem.demand) + index
            for _ in range(route.size):
                at = plan.stops[position] = routes.node[at].next
                position += 1
    return count


@subkernel
def add_slot(problem: Problem, routes: Routes) -> None:
    index = routes.tally[0].slots
    routes.tally[0].slots += 1
    head = routes.node[len(problem.demand) + index]
    head.next = head.previous = len(problem.demand) + index
    head.route = index


@subkernel
def set_depot(problem: Problem, routes: Routes, index: int, depot: int) -> None:
    """Give an empty route its depot."""
    head, route = routes.node[len(problem.demand) + index], routes.route[index]
    head.site, head.leg = len(problem.demand) + depot, 0.0
    route.depot, route.load, route.length, route.moment = depot, 0.0, 0.0, 0.0


@subkernel
def link(problem: Problem, routes: Routes, customer: int, after: int) -> None:
    node, before = routes.node[customer], routes.node[after]
    behind, route = routes.node[before.next], routes.route[before.route]
    node.previous, node.next, node.route = after, before.next, before.route
    before.next = behind.previous = customer
    route.length -= before.leg
    before.leg = problem.arriving[customer, before.site]
    node.leg = problem.distance[customer, behind.site]
    route.length += before.leg + node.leg
    route.load += node.demand
    routes.depot_load[route.depot] += node.demand
    if route.size == 0:
        routes.depot_routes[route.depot] += 1
        routes.tally[0].routes += 1
    route.size += 1


@subkernel
def unlink(problem: Problem, routes: Routes, customer: int) -> None:
    node = routes.node[customer]
    before, behind = routes.node[node.previous], routes.node[node.next]
    route = routes.route[node.route]
    before.next, behind.previous, node.route = node.next, node.previous, OUTSIDE
    route.length -= before.leg + node.leg
    before.leg = problem.distance[before.site, behind.site]
    route.length += before.leg
    route.load -= node.demand
    routes.depot_load[route.depot] -= node.demand
    route.size -= 1
    if route.size == 0:
        routes.depot_routes[route.depot] -= 1
        routes.tally[0].routes -= 1


@subkernel
def refresh(problem: Problem, routes: Routes, index: int) -> None:
    """Recompute what depends on the order of the whole route."""
    route, at = routes.route[index], len(problem.demand) + index
    driven, carried, moment = 0.0, route.load, 0.0
    for _ in range(route.size + 1):
        node = routes.node[np.uint64(at)]
        carried -= node.demand
        moment += node.demand * driven
        node.driven, node.carried = driven, carried
        driven += node.leg
        at = node.next
    route.length, route.moment = driven, moment


@subkernel
def route_cost(rates: Rates, route: Any) -> float:
    cost: float = rates.route + rates.length * route.length + rates.moment * route.moment
    return cost if route.size else 0.0


@subkernel
def touch(problem: Problem, routes: Routes, index: int) -> None:
    """Save the route, unless this step has saved it already."""
    if not routes.route[index].touched:
        routes.saved_route[index] = routes.route[index]
        head = len(problem.demand) + index
        _copy_ring(routes.node, routes.saved_node, head, routes.route[index].size)
        if timed(problem.clock):
            _copy_times(routes, routes.times, routes.saved_times, head, routes.route[index].size)
        routes.route[index].touched = 1
        routes.touched[routes.tally[0].touched] = index
        routes.tally[0].touched += 1


@subkernel
def commit(routes: Routes) -> None:
    for position in range(routes.tally[0].touched):
        routes.route[routes.touched[position]].touched = 0
    routes.tally[0].touched = routes.tally[0].removed = 0


@subkernel
def roll_back(problem: Problem, routes: Routes) -> None:
    tally = routes.tally[0]
    for position in range(tally.touched):
        index = routes.touched[position]
        changed, saved = routes.route[index], routes.saved_route[index]
        routes.depot_load[changed.depot] -= changed.load
        routes.depot_load[saved.depot] += saved.load
        routes.depot_routes[changed.depot] -= changed.size > 0
        routes.depot_routes[saved.depot] += saved.size > 0
        tally.routes += int(saved.size > 0) - int(changed.size > 0)
        head = len(problem.demand) + index
        _copy_ring(routes.saved_node, routes.node, head, saved.size)
        if timed(problem.clock):
            _copy_times(routes, routes.saved_times, routes.times, head, saved.size)
        routes.route[index] = saved
    tally.touched = tally.removed = 0


@subkernel
def _copy_ring(source: NDArray[Any], target: NDArray[Any], head: int, size: int) -> None:
    # An unsigned index spares numba's check for a negative one.
    at = np.uint64(head)
    for _ in range(size + 1):
        target[at] = source[at]
        at = np.uint64(source[at].next)


@subkernel
def _copy_times(
    routes: Routes, source: NDArray[Any], target: NDArray[Any], head: int, size: int
) -> None:
    at = np.uint64(head)
    for _ in range(size + 1):
        target[at] = source[at]
        at = np.uint64(routes.node[at].next)


@subkernel
def added_excess(load: float, added: float, capacity: float) -> float:
    return max(load + added - capacity, 0.0) - max(load - capacity, 0.0)
