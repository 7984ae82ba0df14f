"""What a plan breaks, a sentence for each."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, pairwise

from hyflex_lrp._check.drive import Drive, Driver, Route
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import ANY_DEPOT, WITH_TOLERANCE, Flags
from hyflex_lrp._model.stored import NamedRoute, route_labels
from hyflex_py import Audit

_Amount = tuple[str, float, float | None]


def audit(
    instance: Instance,
    model: Model,
    routes: list[NamedRoute],
    outsourced: Sequence[str] = (),
    driver: Driver | None = None,
) -> Audit:
    """A `driver` that is kept between calls drives each route that plans share only once."""
    drive = (driver or Driver(instance, model)).drive(routes, outsourced)
    values = {"cost": drive.cost, "co2": drive.co2, "lateness": drive.lateness}
    violations = mismatches(instance, routes, outsourced)
    labelled = list(zip(drive.labels, drive.routes, strict=True))
    for label, route in labelled:
        violations += breaches(instance, model, route, f"route {label}")
    violations += excesses(_shared_limits(instance, model, drive))
    notes = [
        f"barred leg: route {label} drives from {origin} to {target}, and is charged the number "
        "that marks it"
        for label, route in (labelled if instance.barred is not None else ())
        for origin, target in legs_among(instance, route, instance.barred)
        if (origin, target) not in legs_among(instance, route, instance.no_road)
    ]
    return Audit([values[name] for name in model.objectives], violations, notes)


def mismatches(
    instance: Instance, routes: list[NamedRoute], outsourced: Sequence[str] = ()
) -> list[str]:
    """What keeps the routes from being a plan for this instance at all."""
    found, customers, depots = [], set(instance.customers), set(instance.depots)
    closed = {instance.depots[depot] for depot in instance.closed}
    types = {row.id for row in instance.fleet}
    for label, (depot, names, vehicle, *_) in zip(route_labels(routes), routes, strict=True):
        unknown = [name for name in names if name not in customers]
        found += [f"unknown customer: route {label} visits {name!r}" for name in unknown]
        if depot not in depots or (depot in closed and names):
            kind = "closed" if depot in closed else "unknown"
            found.append(f"{kind} depot: route {label} starts at {depot!r}")
        if types and vehicle and vehicle not in types:
            found.append(f"unknown vehicle: route {label} is driven by {vehicle!r}")
    carried = set(compress(instance.customers, instance.optional)) if outsourced else set()
    for name in (name for name in outsourced if name not in carried):
        found.append(
            f"carrier: customer {name} is outsourced, and has no outsource_cost"
            if name in customers
            else f"unknown customer: {name!r} is outsourced"
        )
    visits = Counter(name for route in routes for name in route.customers)
    visits.update(outsourced)
    for name in instance.customers:
        if visits[name] != 1:
            served = f"served {visits[name]} times" if visits[name] else "not served"
            found.append(f"one visit: customer {name} is {served}")
    return found


def breaches(instance: Instance, model: Model, route: Route, name: str) -> list[str]:
    """What one route breaks by itself."""
    vehicle, stops = route.vehicle, route.stops
    amounts: list[_Amount] = [
        *_cargo(instance, route, name),
        (f"max_distance: {name} drives", route.length, vehicle.max_distance),
        (f"max_stops: the number of stops on {name} is", len(stops), vehicle.max_stops),
        (f"trips: the number of trips on {name} is", 1 + len(route.reloads), vehicle.trips),
    ]
    found = excesses(amounts) + (_access_violations(instance, route, name) if model.mixed else [])
    found += _backhaul_violations(instance, route, name) if instance.backhauls else []
    found += [
        f"barred leg: {name} drives from {origin} to {target}, which has no road"
        for origin, target in legs_among(instance, route, instance.no_road)
    ]
    return found + (_time_violations(instance, model, route, name) if route.times.calls else [])


def most_aboard(instance: Instance, route: Route) -> list[float]:
    """Return the most that is aboard on each trip."""
    most = [0.0] * (1 + len(route.reloads))
    for leg in route.legs:
        most[leg.trip] = max(most[leg.trip], leg.load)
    if not route.vehicle.returns:
        most[-1] = max(most[-1], math.fsum(instance.pickup[route.trips[-1]]))
    return most


def _cargo(instance: Instance, route: Route, name: str) -> Iterator[_Amount]:
    vehicle, trips, most = route.vehicle, route.trips, most_aboard(instance, route)
    for number, (stops, load) in enumerate(zip(trips, most, strict=True), 1):
        who = f"trip {number} of {name}" if route.reloads else name
        yield f"vehicle capacity: {who} carries", load, vehicle.capacity
        if vehicle.volume < math.inf:
            volume = math.fsum(instance.volume[stops])
            yield f"vehicle volume: {who} carries", volume, vehicle.volume


def _backhaul_violations(instance: Instance, route: Route, name: str) -> Iterator[str]:
    for stops in route.trips:
        picks_up = (instance.pickup[stops] > 0).tolist()
        if picks_up[0]:
            first = instance.customers[stops[0]]
            yield f"backhauls: {name} picks up at {first} before any delivery"
        for stop, before, now in zip(stops[1:], picks_up, picks_up[1:], strict=False):
            if before and not now:
                yield f"backhauls: {name} delivers to {instance.customers[stop]} after a pick-up"


def legs_among(instance: Instance, route: Route, legs: Flags | None) -> list[tuple[str, str]]:
    """The ids at both ends of each of those legs that the route drives."""
    if legs is None:
        return []
    names = instance.customers + instance.depots
    return [(names[a], names[b]) for a, b in pairwise(route.path) if legs[a, b]]


def barred_legs(instance: Instance, routes: Iterable[Route]) -> list[str]:
    """Return each barred leg that the routes drive, like `A to B`."""
    legs = (leg for route in routes for leg in legs_among(instance, route, instance.barred))
    return [f"{origin} to {target}" for origin, target in legs]


def _access_violations(instance: Instance, route: Route, name: str) -> list[str]:
    found, vehicle, home = [], route.vehicle, instance.depots[route.depot]
    if not vehicle.starts_from(route.depot):
        found.append(
            f"vehicle's depot: {name} starts at {home}, and {vehicle.id} may start only at "
            f"{instance.depots[vehicle.depot]}"
        )
    for stop in route.stops:
        customer, pin = instance.customers[stop], instance.served_by[stop]
        if instance.allowed is not None and not instance.allowed[stop, route.kind]:
            found.append(f"allowed vehicles: {name} takes {vehicle.id} to customer {customer}")
        if pin not in (ANY_DEPOT, route.depot):
            found.append(
                f"served_by: {name} serves customer {customer} from {home}, not from "
                f"{instance.depots[pin]}"
            )
    return found


def _time_violations(instance: Instance, model: Model, route: Route, name: str) -> list[str]:
    found, times, most = [], route.times, route.vehicle.max_duration
    ends_shift = route.vehicle.due < instance.due[route.home]
    for leg, call in zip(route.legs, times.calls, strict=True):
        if not call.lateness or model.soft:
            continue
        late = f"by {call.lateness:.6g} minutes"
        if leg.site != route.home:
            found.append(f"time window: {name} reaches {instance.customers[leg.site]} late, {late}")
        elif ends_shift and leg is route.legs[-1]:
            found.append(f"shift: {name} ends late, {late}")
        else:
            found.append(f"time window: {name} reaches {instance.depots[route.depot]} late, {late}")
    if times.overtime and not model.soft:
        found.append(f"shift: {name} ends late, by {times.overtime:.6g} minutes")
    if times.too_long(route.vehicle):
        found.append(
            f"max_duration: {name} takes {times.duration:.6g} minutes, which is "
            f"{times.duration - most:.6g} more than {most:.12g}"
        )
    return found


def _shared_limits(instance: Instance, model: Model, drive: Drive) -> Iterable[_Amount]:
    loads = dict.fromkeys(drive.open_depots, 0.0)
    for route in drive.routes:
        loads[route.depot] += route.load
    for depot, load in loads.items():
        name, capacity = instance.depots[depot], instance.depot_capacity[depot]
        yield f"depot capacity: depot {name} carries", load, capacity
    for kind, routes in sorted(Counter(route.kind for route in drive.routes).items()):
        vehicle = model.vehicles[kind]
        yield f"vehicle count: the number of {vehicle.id} routes is", routes, vehicle.count
    yield "max_vehicles: the routes number", len(drive.routes), model.max_vehicles
    yield "max_depots: the open depots number", len(drive.open_depots), model.max_depots
    yield "co2_cap: the plan emits", drive.co2, model.co2_cap


def excesses(amounts: Iterable[_Amount]) -> list[str]:
    return [
        f"{what} {amount:.12g}, which is {amount - limit:.12g} more than {limit:.12g}"
        for what, amount, limit in amounts
        if limit is not None and amount > limit * WITH_TOLERANCE
    ]
