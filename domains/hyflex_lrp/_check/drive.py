"""The plain evaluator: drives each route arc by arc, and shares nothing with the kernels."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, compress, pairwise
from operator import add
from typing import NamedTuple

import attrs

from hyflex_lrp._check.day_timetable import day_timetable
from hyflex_lrp._check.timetable import Timetable, timetable
from hyflex_lrp._model.instance import Instance, Metric
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import EARTH_RADIUS
from hyflex_lrp._model.stored import NamedRoute, kept_with_reloads, route_labels, route_numbers
from hyflex_lrp._model.vehicles import Vehicle

# A driver that knows more than this many legs forgets them before its next plan. About 50 MB.
_MOST_KNOWN_LEGS = 150_000


class Leg(NamedTuple):
    """The way to a site, with the load aboard on it. It is a part of that `trip`, from 0."""

    site: int
    load: float
    length: float
    fuel: float
    trip: int = 0


class Route(NamedTuple):
    """One vehicle's day. `kind` is the position of its `vehicle` among the types.

    `home` is the depot's site. The `legs` lead to the `stops`, and home after each trip, unless the
    last does not return. `load` is all that it delivers. `times` has a call for each leg, or none
    where travel times are unknown.
    """

    depot: int
    home: int
    kind: int
    vehicle: Vehicle
    stops: list[int]
    reloads: tuple[int, ...]
    legs: list[Leg]
    times: Timetable
    load: float
    length: float
    fuel: float
    costs: dict[str, float]
    co2: float

    @property
    def trips(self) -> list[list[int]]:
        """The stops of each trip."""
        return [self.stops[a:b] for a, b in pairwise([0, *self.reloads, len(self.stops)])]

    @property
    def carrying(self) -> float:
        """The load aboard × the distance."""
        return math.fsum(leg.length * leg.load for leg in self.legs)

    @property
    def path(self) -> list[int]:
        """The sites in the order in which it passes them, from its depot."""
        return [self.home, *(leg.site for leg in self.legs)]

    @property
    def cost(self) -> float:
        return math.fsum(self.costs.values())


@attrs.frozen
class Drive:
    """A plan, driven. `costs` splits its cost into depots, its routes' parts, and carriers.

    Each route has its `numbers` entry for a table, which is the planner's name for it if there is
    one, and its `labels` entry for a sentence.
    """

    routes: list[Route]
    outsourced: list[int]
    open_depots: list[int]
    length: float
    fuel: float
    co2: float
    costs: dict[str, float]
    numbers: list[int | str] = attrs.field()
    labels: list[str] = attrs.field()

    @numbers.default
    def _positions(self) -> list[int | str]:
        return list(range(1, len(self.routes) + 1))

    @labels.default
    def _number_texts(self) -> list[str]:
        return list(map(str, self.numbers))

    @property
    def numbered(self) -> Iterator[tuple[int | str, Route]]:
        return zip(self.numbers, self.routes, strict=True)

    @property
    def cost(self) -> float:
        return math.fsum(self.costs.values())

    @property
    def served(self) -> int:
        """How many customers a route or a carrier serves."""
        return len({at for route in self.routes for at in route.stops}.union(self.outsourced))

    @property
    def lateness(self) -> float:
        return math.fsum(route.times.lateness for route in self.routes)


def leg_lengths(instance: Instance, model: Model, vehicle: Vehicle, path: list[int]) -> list[float]:
    if instance.own_roads:
        assert vehicle.profile
        lengths = instance.own_roads[vehicle.profile].matrix[path[:-1], path[1:]].tolist()
    elif instance.matrix is not None:
        lengths = instance.matrix[path[:-1], path[1:]].tolist()
    else:
        points = instance.points[path].tolist()
        lengths = [_between(instance.metric, *origin, *to) for origin, to in pairwise(points)]
    return [model.detour * length for length in lengths]


def _between(metric: Metric, x: float, y: float, to_x: float, to_y: float) -> float:
    if metric == "great-circle":
        across, up = math.sin(math.radians(x - to_x) / 2), math.sin(math.radians(y - to_y) / 2)
        haversine = up**2 + math.cos(math.radians(y)) * math.cos(math.radians(to_y)) * across**2
        return 2 * EARTH_RADIUS * math.asin(min(math.sqrt(haversine), 1))
    length = math.sqrt((x - to_x) * (x - to_x) + (y - to_y) * (y - to_y))
    if metric == "ceil100":
        return math.ceil(100 * length)
    if metric == "nearest":
        return math.floor(length + 0.5)
    return math.floor(10 * length) / 10 if metric == "tenths" else length


def leg_minutes(
    instance: Instance, vehicle: Vehicle, path: list[int], lengths: list[float]
) -> list[float]:
    """A vehicle goes at its speed and, if it has none, by its own table of durations or the one."""
    if vehicle.speed or instance.durations is None:
        return [60 / vehicle.speed * length for length in lengths]
    own = vehicle.profile and instance.own_roads.get(vehicle.profile)
    table = own.durations if own and own.durations is not None else instance.durations
    minutes: list[float] = table[path[:-1], path[1:]].tolist()
    return minutes


class Driver:
    """Drives many plans, and each route that they share only once."""

    def __init__(self, instance: Instance, model: Model) -> None:
        self.instance, self.model = instance, model
        self._customers = {name: site for site, name in enumerate(instance.customers)}
        self._depots = {name: index for index, name in enumerate(instance.depots)}
        self._kinds = {vehicle.id: at for at, vehicle in enumerate(model.vehicles)}
        self._known: dict[tuple[object, ...], Route] = {}
        self._legs = 0

    def drive(self, routes: list[NamedRoute], outsourced: Sequence[str] = ()) -> Drive:
        """An empty route uses no vehicle. Unknown ids, and carriers with no price, are left out."""
        if self._legs > _MOST_KNOWN_LEGS:
            self._known, self._legs = {}, 0
        sites = sorted({self._customers[name] for name in outsourced if name in self._customers})
        priced = [site for site in sites if self.instance.outsource_cost[site] < math.inf]
        driven = list(map(self.route, routes))
        return attrs.evolve(
            _added_up(self.instance, self.model, list(filter(None, driven)), priced),
            numbers=list(compress(route_numbers(routes), driven)),
            labels=list(compress(route_labels(routes), driven)),
        )

    def route(self, named: NamedRoute) -> Route | None:
        """Return the route as it is driven, or None if it has no known depot or customer."""
        depot, names, vehicle, reloads, _ = named
        if route := self._known.get(key := (depot, vehicle, reloads, *names)):
            return route
        stops, reloads = kept_with_reloads(list(map(self._customers.get, names)), reloads)
        if depot not in self._depots or not stops:
            return None
        kind = self._kinds.get(vehicle, 0)
        route = drive_route(self.instance, self.model, self._depots[depot], kind, stops, reloads)
        self._known[key], self._legs = route, self._legs + len(route.legs)
        return route


def _added_up(
    instance: Instance, model: Model, routes: list[Route], outsourced: list[int]
) -> Drive:
    open_depots = sorted({route.depot for route in routes} | set(instance.kept_open))
    parts = ["vehicle", "distance", "fuel"]
    parts += ["lease"] * any(vehicle.lease_cost for vehicle in model.vehicles)
    parts += ["hour"] * any(vehicle.hour_cost for vehicle in model.vehicles)
    parts += ["handling"] * bool(instance.handling_cost.any())
    parts += ["haul"] * bool(instance.haul_cost.any())
    costs = {
        "depot": math.fsum(instance.opening_cost[open_depots]),
        **{part: math.fsum(route.costs[part] for route in routes) for part in parts},
    }
    if model.day and instance.optional.any():
        costs["carrier"] = math.fsum(instance.outsource_cost[outsourced])
    standing = [*instance.opening_co2[open_depots], *instance.outsource_co2[outsourced]]
    return Drive(
        routes,
        outsourced,
        open_depots,
        math.fsum(route.length for route in routes),
        math.fsum(route.fuel for route in routes),
        math.fsum([*standing, *(route.co2 for route in routes)]),
        costs,
    )


def drive_route(
    instance: Instance,
    model: Model,
    depot: int,
    kind: int,
    stops: list[int],
    reloads: tuple[int, ...] = (),
) -> Route:
    home, vehicle = len(instance.customers) + depot, model.vehicles[kind]
    path, loads, numbers, delivered = [home], list[float](), list[int](), 0.0
    for number, (first, last) in enumerate(pairwise([0, *reloads, len(stops)])):
        trip = stops[first:last]
        # Summed backwards, so that the vehicle comes home with exactly its pick-ups.
        left = list(accumulate(instance.demand[trip[::-1]].tolist(), initial=0.0))[::-1]
        loads += map(add, left, accumulate(instance.pickup[trip].tolist(), initial=0.0))
        path += [*trip, home]
        numbers += [number] * len(left)
        delivered += left[0]
    if not vehicle.returns:
        del path[-1], loads[-1], numbers[-1]
    lengths, legs = leg_lengths(instance, model, vehicle, path), []
    for site, load, length, number in zip(path[1:], loads, lengths, numbers, strict=True):
        extra = (vehicle.fuel_full - vehicle.fuel_empty) * load / vehicle.capacity
        fuel = model.slope * length * (vehicle.fuel_empty + extra)
        legs.append(Leg(site, load, length, fuel, number))
    times = _timetable(instance, model, vehicle, path, lengths)
    length, fuel = math.fsum(lengths), math.fsum(leg.fuel for leg in legs)
    costs = {
        "vehicle": vehicle.vehicle_cost,
        "lease": vehicle.lease_cost,
        "distance": vehicle.distance_cost * length,
        "fuel": vehicle.fuel_price * fuel,
        "hour": vehicle.hour_cost and vehicle.hour_cost * times.duration / 60,
        "handling": float(instance.handling_cost[depot]) * delivered,
        "haul": float(instance.haul_cost[depot]) * delivered,
    }
    co2 = vehicle.co2_per_unit * fuel + float(instance.handling_co2[depot]) * delivered
    co2 += float(instance.haul_co2[depot]) * delivered
    return Route(
        depot, home, kind, vehicle, stops, reloads, legs, times, delivered, length, fuel, costs, co2
    )


def _timetable(
    instance: Instance, model: Model, vehicle: Vehicle, path: list[int], lengths: list[float]
) -> Timetable:
    if not model.timed:
        return Timetable(0.0, [])
    minutes = leg_minutes(instance, vehicle, path, lengths)
    # A plan may reload even where its vehicle may not.
    if model.day or path[0] in path[1:-1]:
        return day_timetable(instance, model, vehicle, path[0], path[1:], minutes)
    return timetable(instance, model, vehicle, path[1:], minutes)
