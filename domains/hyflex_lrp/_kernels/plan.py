"""A plan, and what its routes add up to."""

from typing import NamedTuple

from hyflex_lrp._kernels.clock import Stretch, departure, join, minutes, overrun, serve, visit
from hyflex_lrp._kernels.network import Network, leg
from hyflex_lrp._kernels.problem import Clock
from hyflex_lrp._model.instance import Floats, Ints
from hyflex_py.kernels import kernel, subkernel


class Plan(NamedTuple):
    """Route r starts at `depots[r]` and serves the next `sizes[r]` of `stops`. None is empty.

    `vehicles` has each route's type, which only the kernels of mixed fleets read or write.
    Nothing writes to a plan's arrays once it is built.
    """

    stops: Ints
    sizes: Ints
    depots: Ints
    vehicles: Ints


LENGTH, MOMENT, LOAD, LATENESS, OVERRUN, DURATION, EARLIEST, LATEST = range(8)
MEASURES = 8
NO_DEPOT = -1


@kernel
def fill_measures(network: Network, plan: Plan, measures: Floats) -> None:
    """A column a route, which starts as zeros. With NO_DEPOT, it is a run from stop to stop."""
    end = 0
    for route in range(len(plan.sizes)):
        start, end = end, end + plan.sizes[route]
        closed = plan.depots[route] != NO_DEPOT
        here = home = len(network.demand) + plan.depots[route] if closed else plan.stops[start]
        stretch, driven = _visit(network.clock, home), 0.0
        measures[LOAD, route] = 0.0 if closed else network.demand[home]
        for position in range(start + 1 - closed, end + closed):
            site = plan.stops[position] if position < end else home
            length = leg(network.roads, here, site)
            stretch = _extend(network.clock, stretch, here, site, length)
            driven, here = driven + length, site
            if position < end:
                measures[MOMENT, route] += network.demand[site] * driven
                measures[LOAD, route] += network.demand[site]
        measures[LENGTH, route], measures[DURATION, route] = driven, stretch.duration - stretch.warp
        measures[EARLIEST, route], measures[LATEST, route] = stretch.earliest, stretch.latest
        measures[LATENESS, route], measures[OVERRUN, route] = _excesses(
            network, network.clock, stretch, home, plan.stops, start, end
        )


@subkernel
def _visit(clock: Clock | None, site: int) -> Stretch:
    if clock is None:
        return Stretch(0.0, 0.0, 0.0, 0.0)
    return visit(clock, site)


@subkernel
def _extend(clock: Clock | None, stretch: Stretch, here: int, site: int, length: float) -> Stretch:
    if clock is None:
        return stretch
    return join(stretch, minutes(clock, here, site, length), visit(clock, site))


@subkernel
def _excesses(
    network: Network,
    clock: Clock | None,
    route: Stretch,
    home: int,
    stops: Ints,
    start: int,
    end: int,
) -> tuple[float, float]:
    """The route's lateness and overrun."""
    if clock is None:
        return 0.0, 0.0
    lateness, now, here = 0.0, departure(clock, home, route), home
    for position in range(start, end + 1 if clock.soft else start):
        site = stops[position] if position < end else home
        travel = minutes(clock, here, site, leg(network.roads, here, site))
        late, now = serve(clock, site, now + travel)
        lateness, here = lateness + late, site
    return lateness, overrun(clock, route)
