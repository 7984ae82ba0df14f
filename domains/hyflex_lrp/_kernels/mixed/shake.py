"""Changes of vehicles that a ruin forces, as cheapest insertion would never begin them."""

from hyflex_lrp._kernels.mixed.books import refusals
from hyflex_lrp._kernels.mixed.fleet import Fleet, starts_from
from hyflex_lrp._kernels.mixed.insertion import ANY_FAMILY
from hyflex_lrp._kernels.problem import Problem
from hyflex_lrp._kernels.routes import Routes, touch
from hyflex_lrp._kernels.ruin import remove_route, remove_stop
from hyflex_py.kernels import Stream, random_below, random_unit, subkernel

# The chances of each part of a shake. An emptied route lets the others' new vehicles fill.
_EMPTIES, _CHANGES, _STARTS = 0.6, 0.4, 0.3


@subkernel
def shake_fleet(problem: Problem, fleet: Fleet, routes: Routes, stream: Stream) -> int:
    """Among the ruined routes, empty one, give one another vehicle, or ask for a new one, or
    several of these. Returns the family of the new route, or ANY_FAMILY if there is none.
    """
    tally = routes.tally[0]
    first = routes.touched[random_below(stream, tally.touched)]
    second = routes.touched[random_below(stream, tally.touched)]
    if random_unit(stream) < _EMPTIES and routes.route[first].size:
        remove_route(problem, routes, routes.node[len(problem.demand) + first].next)
    if fleet.varied and random_unit(stream) < _CHANGES and routes.route[second].size:
        _change_vehicle(problem, fleet, routes, second, stream)
    if random_unit(stream) < _STARTS:
        return int(fleet.vehicle[random_below(stream, len(fleet.vehicle))].family)
    return ANY_FAMILY


@subkernel
def _change_vehicle(
    problem: Problem, fleet: Fleet, routes: Routes, index: int, stream: Stream
) -> None:
    """To a random type. If none of it is left, a route that has one gets ours."""
    route, slots, types = routes.route[index], routes.tally[0].slots, len(fleet.vehicle)
    own, kind, partner = route.vehicle, random_below(stream, types), -1
    for _ in range(types):
        if kind == own or not starts_from(fleet.vehicle[kind], route.depot):
            kind = (kind + 1) % types
    if fleet.used[kind] >= fleet.vehicle[kind].count:
        first = random_below(stream, slots)
        for step in range(slots):
            other = routes.route[(first + step) % slots]
            if other.size and other.vehicle == kind:
                partner = (first + step) % slots
                break
        if partner < 0:
            return
    for each, vehicle in ((index, kind), (partner, own)):
        if each >= 0:
            touch(problem, routes, each)
            routes.route[each].vehicle = vehicle
            _shed(problem, fleet, routes, each, stream)


@subkernel
def _shed(problem: Problem, fleet: Fleet, routes: Routes, index: int, stream: Stream) -> None:
    """Remove the stops that refuse the route's vehicle, and a string of what does not fit it."""
    route, head = routes.route[index], len(problem.demand) + index
    vehicle, size, at = fleet.vehicle[route.vehicle], route.size, routes.node[head].next
    for _ in range(random_below(stream, size)):
        at = routes.node[at].next
    volume, stops = 0.0, 0.0
    for _ in range(size):
        at = routes.node[at].next if at == head else at
        following = routes.node[at].next
        fits = volume + fleet.cargo.volume[at] <= vehicle.volume and stops < vehicle.max_stops
        fits &= route.load <= vehicle.capacity and route.length <= vehicle.max_distance
        if fits and not refusals(fleet, at, route.vehicle, route.depot):
            volume, stops = volume + fleet.cargo.volume[at], stops + fleet.cargo.stops[at]
        else:
            remove_stop(problem, routes, at)
        at = following
