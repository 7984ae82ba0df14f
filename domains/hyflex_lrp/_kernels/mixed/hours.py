"""A route's paid minutes and its lateness."""

import numpy as np

from hyflex_lrp._kernels.clock import Stretch, serve, travel
from hyflex_lrp._kernels.mixed.fleet import Fleet, Path, Times
from hyflex_lrp._kernels.problem import Clock, Problem
from hyflex_lrp._kernels.routes import Routes
from hyflex_lrp._model.instance import SLACK
from hyflex_py.kernels import subkernel


@subkernel
def drive_path(clock: Clock, path: Path, legs: int, whole: Stretch, max_duration: float) -> Times:
    """The vehicle leaves as late as saves waiting and adds no lateness; under soft windows, at
    least so late that it keeps its `max_duration`.
    """
    start = clock.window[path.sites[0]].ready
    if clock.soft:
        start = max(start, whole.earliest + min(whole.duration - max_duration + SLACK, 0.0))
    now, waited, free, lateness = start, 0.0, np.inf, 0.0
    for position in range(1, legs + 1):
        site, arrival = path.sites[position], now + path.travel[position]
        free = min(free, waited + max(clock.window[site].due - arrival, 0.0))
        waited += max(clock.window[site].ready - arrival, 0.0)
        late, now = serve(clock, site, arrival)
        lateness += late
    minutes = now - start - min(waited, free)
    return Times(whole.warp, whole.duration, minutes, lateness if clock.soft else 0.0)


@subkernel
def times_of(
    problem: Problem, clock: Clock, fleet: Fleet, legs: int, whole: Stretch, kind: int
) -> Times:
    """Under hard windows the stretch says all. Soft ones need the sites in `fleet.path`."""
    if not clock.soft:
        return Times(whole.warp, whole.duration, whole.duration - whole.warp, 0.0)
    path = fleet.path
    for position in range(1, legs + 1):
        path.travel[position] = travel(
            problem, clock, path.sites[position - 1], path.sites[position]
        )
    return drive_path(clock, path, legs, whole, fleet.vehicle[kind].max_duration)


@subkernel
def trace(routes: Routes, path: Path, head: int, customer: int, after: int) -> int:
    """Write a route's sites, with the customer behind the node `after`. Returns the legs."""
    legs, at = 0, head
    path.sites[0] = routes.node[head].site
    while legs == 0 or at != head:
        if at == after:
            legs += 1
            path.sites[legs] = customer
        legs, at = legs + 1, routes.node[at].next
        path.sites[legs] = routes.node[at].site
    return legs
