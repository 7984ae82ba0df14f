"""The plain evaluator: drives each route arc by arc, and shares nothing with the kernels."""

import math
from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

import attrs

from hyflex_lrp._check.timetable import Timetable, timetable
from hyflex_lrp._model.instance import EARTH_RADIUS, FITS, Instance, Metric
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.stored import NamedRoute
from hyflex_py import Audit


class Leg(NamedTuple):
    """The way to a site, with the load carried on it."""

    site: int
    load: float
    length: float
    fuel: float


class Trip(NamedTuple):
    """`times` has a call for each leg, or none where travel times are unknown."""

    depot: int
    legs: list[Leg]
    times: Timetable


@attrs.frozen
class Drive:
    """A plan, driven. `costs` splits its cost into depots, vehicles, distance and fuel."""

    trips: list[Trip]
    open_depots: list[int]
    length: float
    fuel: float
    co2: float
    costs: dict[str, float]

    @property
    def cost(self) -> float:
        return math.fsum(self.costs.values())

    @property
    def lateness(self) -> float:
        return math.fsum(trip.times.lateness for trip in self.trips)


def leg_lengths(instance: Instance, model: Model, path: list[int]) -> list[float]:
    if instance.matrix is not None:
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


def drive_plan(
    instance: Instance, model: Model, routes: list[NamedRoute], *, times: bool = True
) -> Drive:
    """An empty route uses no vehicle. Unknown ids are left out. `times` takes half the work."""
    customers = {name: site for site, name in enumerate(instance.customers)}
    depots = {name: index for index, name in enumerate(instance.depots)}
    trips = []
    for depot, names in routes:
        stops = [customers[name] for name in names if name in customers]
        if depot in depots and stops:
            trips.append(_drive_route(instance, model, depots[depot], stops, times and model.timed))
    open_depots = sorted({trip.depot for trip in trips} | set(instance.kept_open))
    length = math.fsum(leg.length for trip in trips for leg in trip.legs)
    fuel = math.fsum(leg.fuel for trip in trips for leg in trip.legs)
    costs = {
        "depot": math.fsum(instance.opening_cost[depot] for depot in open_depots),
        "vehicle": model.vehicle_cost * len(trips),
        "distance": model.distance_cost * length,
        "fuel": model.fuel_price * fuel,
    }
    return Drive(trips, open_depots, length, fuel, model.co2_per_litre * fuel, costs)


def _drive_route(
    instance: Instance, model: Model, depot: int, stops: list[int], timed: bool
) -> Trip:
    home = len(instance.customers) + depot
    sites, lengths = [*stops, home], leg_lengths(instance, model, [home, *stops, home])
    # Summed backwards, so that the vehicle comes home exactly empty.
    loads = list(accumulate(instance.demand[stops[::-1]].tolist(), initial=0.0))[::-1]
    legs = []
    for site, load, length in zip(sites, loads, lengths, strict=True):
        extra = (model.fuel_full - model.fuel_empty) * load / model.vehicle_capacity
        legs.append(Leg(site, load, length, model.slope * length * (model.fuel_empty + extra)))
    times = timetable(instance, model, sites, lengths) if timed else Timetable(0.0, [])
    return Trip(depot, legs, times)


def audit(instance: Instance, model: Model, routes: list[NamedRoute]) -> Audit:
    drive = drive_plan(instance, model, routes)
    values = {"cost": drive.cost, "co2": drive.co2, "lateness": drive.lateness}
    violations = mismatches(instance, routes) + _excesses(instance, model, drive)
    violations += _overruns(instance, model, drive) if model.timed else []
    return Audit([values[name] for name in model.objectives], violations)


def mismatches(instance: Instance, routes: list[NamedRoute]) -> list[str]:
    """What keeps the routes from being a plan for this instance at all."""
    found, customers, depots = [], set(instance.customers), set(instance.depots)
    closed = {instance.depots[depot] for depot in instance.closed}
    for position, (depot, names) in enumerate(routes, 1):
        unknown = [name for name in names if name not in customers]
        found += [f"unknown customer: route {position} visits {name!r}" for name in unknown]
        if depot not in depots or (depot in closed and names):
            kind = "closed" if depot in closed else "unknown"
            found.append(f"{kind} depot: route {position} starts at {depot!r}")
    visits = Counter(name for _, names in routes for name in names)
    for name in instance.customers:
        if visits[name] != 1:
            served = f"served {visits[name]} times" if visits[name] else "not served"
            found.append(f"one visit: customer {name} is {served}")
    return found


def _overruns(instance: Instance, model: Model, drive: Drive) -> list[str]:
    found, names = [], instance.customers + instance.depots
    for position, (_, legs, times) in enumerate(drive.trips, 1):
        found += [
            f"time window: route {position} reaches {names[leg.site]} late, "
            f"by {call.lateness:.6g} minutes"
            for leg, call in zip(legs, times.calls, strict=True)
            if call.lateness and not model.soft
        ]
        if model.max_duration and times.too_long(model):
            found.append(
                f"max_duration: route {position} takes {times.duration:.6g} minutes, which is "
                f"{times.duration - model.max_duration:.6g} more than {model.max_duration:.12g}"
            )
    return found


def _excesses(instance: Instance, model: Model, drive: Drive) -> list[str]:
    depot_loads = dict.fromkeys(drive.open_depots, 0.0)
    amounts: list[tuple[str, float, float | None]] = []
    for position, trip in enumerate(drive.trips, 1):
        depot_loads[trip.depot] += (load := trip.legs[0].load)
        amounts.append(
            (f"vehicle capacity: route {position} carries", load, model.vehicle_capacity)
        )
    for depot, load in depot_loads.items():
        name, capacity = instance.depots[depot], instance.depot_capacity[depot]
        amounts.append((f"depot capacity: depot {name} carries", load, capacity))
    amounts += [
        ("max_vehicles: the routes number", len(drive.trips), model.max_vehicles),
        ("max_depots: the open depots number", len(drive.open_depots), model.max_depots),
        ("co2_cap: the plan emits", drive.co2, model.co2_cap),
    ]
    return [
        f"{what} {amount:.12g}, which is {amount - limit:.12g} more than {limit:.12g}"
        for what, amount, limit in amounts
        if limit is not None and amount > limit * FITS
    ]
