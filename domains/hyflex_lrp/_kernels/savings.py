"""Joins routes end to end, by their savings.

Clarke and Wright, "Scheduling of vehicles from a central depot to a number of delivery points"
(1964).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.clock import STRETCH, join, minutes, note, overrun, recall, timed, visit
from hyflex_lrp._kernels.network import Network, leg
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Clock, Rates
from hyflex_lrp._model.instance import Ints
from hyflex_py.kernels import kernel, subkernel

# A customer, with its `links` neighbours, its depot's site, and the distances from and to that.
# The rest holds only at an end of a route: the `other` end, whether this one `leads`, and the
# route's totals when it is driven from here, less the legs from and to the depot.
END = np.dtype(
    [(name, np.int64) for name in ("site", "home", "links", "first", "second", "other", "leads")]
    + [(name, np.float64) for name in ("out", "back", "load", "length", "moment")]
    + [("times", STRETCH)]
)


@kernel
def join_routes(
    network: Network,
    rates: Rates,
    ends: NDArray[Any],
    tails: Ints,
    heads: Ints,
    turns: bool,
    most_wait: float,
    longest: float,
    plan: Plan,
) -> int:
    """Link each tail to its head in turn, if that fits and saves. Fill the plan; count its routes.

    `ends` has one spare row. With `turns`, a route is as long backwards, and may be turned round.
    No link may add more than `most_wait` minutes of waiting, or make a route over `longest`.
    """
    for pair in range(len(tails)):
        tail, head = ends[tails[pair]], ends[heads[pair]]
        if tail.links == 2 or head.links == 2 or tail.other == heads[pair]:
            continue
        in_order = (tail.links == 0 or not tail.leads) and head.leads
        if (turns or in_order) and tail.load + head.load <= network.vehicle_capacity:
            _try_join(network, rates, ends, tails[pair], heads[pair], turns, most_wait, longest)
    count = position = 0
    for first in range(len(ends) - 1):
        if ends[first].links < 2 and ends[first].leads:
            start, before, at = position, -1, first
            while at >= 0:
                end = ends[at]
                plan.stops[position] = end.site
                position += 1
                before, at = at, end.first if end.first != before else end.second
            plan.sizes[count] = position - start
            plan.depots[count] = ends[first].home - len(network.demand)
            count += 1
    return count


@subkernel
def _try_join(
    network: Network,
    rates: Rates,
    ends: NDArray[Any],
    a: int,
    b: int,
    turns: bool,
    most_wait: float,
    longest: float,
) -> None:
    """Driving first … a, then b … last, the moment is the two moments, plus the second's load times
    the way to b. Backwards it is load * length - moment.
    """
    tail, head, both = ends[a], ends[b], ends[len(ends) - 1]
    x, y = tail.other, head.other
    first, last, between = ends[x], ends[y], leg(network.roads, tail.site, head.site)
    both.load, both.length = first.load + head.load, first.length + between + head.length
    both.moment = first.moment + head.moment + head.load * (first.length + between)
    saved, turned = 0.0, False
    for side in range(3):
        route = first if side == 0 else head if side == 1 else both
        start, finish = head if side == 1 else first, tail if side == 0 else last
        cost = rates.moment * (route.moment + route.load * start.out)
        if turns:
            backwards = rates.moment * (route.load * (route.length + finish.out) - route.moment)
            cost, turned = min(cost, backwards), backwards < cost
        cost += rates.route + rates.length * (start.out + route.length + finish.back)
        saved += -cost if side == 2 else cost
    if timed(network.clock):
        saved -= _price_times(network.clock, rates, ends, a, b, between, most_wait)
    if not saved > 0 or first.out + both.length + last.back > longest:
        return
    tail.first, tail.second, tail.links = b, tail.first, tail.links + 1
    head.first, head.second, head.links = a, head.first, head.links + 1
    first.other, last.other, first.leads, last.leads = y, x, not turned, turned
    first.load = last.load = both.load
    first.length = last.length = both.length
    first.moment, last.moment = both.moment, both.load * both.length - both.moment
    if timed(network.clock):
        note(first.times, recall(both.times))


@subkernel
def _price_times(
    clock: Clock | None,
    rates: Rates,
    ends: NDArray[Any],
    a: int,
    b: int,
    between: float,
    most_wait: float,
) -> float:
    """What joining adds in lateness, which time warp estimates; infinity if it adds an overrun."""
    if clock is None:
        return 0.0
    tail, head, both = ends[a], ends[b], ends[len(ends) - 1]
    first, last, depot = ends[tail.other], ends[head.other], visit(clock, tail.home)
    travel = minutes(clock, tail.site, head.site, between)
    note(both.times, join(recall(first.times), travel, recall(head.times)))
    if both.times.duration - first.times.duration - travel - head.times.duration > most_wait:
        return np.inf
    warp = excess = 0.0
    for side in range(3):
        route = first if side == 0 else head if side == 1 else both
        start, finish = head if side == 1 else first, tail if side == 0 else last
        whole = join(depot, minutes(clock, tail.home, start.site, start.out), recall(route.times))
        whole = join(whole, minutes(clock, finish.site, tail.home, finish.back), depot)
        sign = 1.0 if side == 2 else -1.0
        warp += sign * whole.warp
        broken = (
            max(whole.duration - clock.max_duration, 0.0) if clock.soft else overrun(clock, whole)
        )
        excess += sign * broken
    return np.inf if excess > 0 else rates.lateness * warp
