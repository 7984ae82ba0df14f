"""Why a plan costs and emits what it does: by part, depot and type of vehicle."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from hyflex_lrp._check.drive import Drive, Route
from hyflex_lrp._write.carriers import Carried, carrier_sections
from hyflex_lrp._write.supply import delivered, haul_sections
from hyflex_lrp._write.terms import Terms, fuel_unit
from hyflex_lrp._write.trips import count_trips, trips_of
from hyflex_py import Section

Row = dict[str, Any]

_COSTS = {
    "depot": "Keeping depots open",
    "vehicle": "Vehicles",
    "lease": "Leases",
    "distance": "Distance",
    "fuel": "Fuel",
    "hour": "Hours",
    "handling": "Handling at depots",
    "haul": "Line haul",
    "carrier": "Carriers",
}
_USED = "Capacity used (%)"


def why(terms: Terms, drive: Drive) -> list[Section]:
    depots, outsourced = depot_rows(terms, drive), drive.outsourced
    if outsourced:
        carried = Carried.of(terms.instance, outsourced)
        work = _work(terms, [], carried.cost, carried.co2, outsourced)
        depots.append({"Depot": "By carrier"} | work)
    depots.append({"Depot": "All"} | _work(terms, drive.routes, drive.cost, drive.co2, outsourced))
    apart = "Without what the depots cost and emit by being open."
    if terms.rules.trips or terms.rules.pickups:
        apart += " Capacity used is the most aboard on a trip, on average."
    vehicles = Section("Each type of vehicle", [apart], vehicle_rows(terms, drive))
    return [
        *origins(terms, drive),
        Section("Each depot", rows=depots),
        *haul_sections(terms, delivered(drive)),
        *[vehicles] * bool(drive.routes),
        *carrier_sections(terms, outsourced),
    ]


def origins(terms: Terms, drive: Drive) -> list[Section]:
    instance, slope = terms.instance, terms.model.slope
    costs = {_COSTS[part]: cost for part, cost in drive.costs.items()}
    sections = [Section("Where the cost comes from", rows=_shares(terms.cost, costs))]
    if not terms.model.emits:
        return sections
    empty = [slope * route.length * route.vehicle.fuel_empty for route in drive.routes]
    factors = [route.vehicle.co2_per_unit for route in drive.routes]
    extra = [
        math.fsum(leg.length * leg.load for leg in route.legs)
        * (slope * (route.vehicle.fuel_full - route.vehicle.fuel_empty) / route.vehicle.capacity)
        for route in drive.routes
    ]
    co2 = {
        "Driving, as if empty" if any(extra) else "Driving": math.fsum(
            a * b for a, b in zip(factors, empty, strict=True)
        ),
        "Carrying the load": math.fsum(a * b for a, b in zip(factors, extra, strict=True)),
        _COSTS["depot"]: math.fsum(instance.opening_co2[drive.open_depots]),
        _COSTS["handling"]: math.fsum(
            instance.handling_co2[t.depot] * t.load for t in drive.routes
        ),
        _COSTS["haul"]: math.fsum(instance.haul_co2[t.depot] * t.load for t in drive.routes),
        _COSTS["carrier"]: math.fsum(instance.outsource_co2[drive.outsourced]),
    }
    return [*sections, Section("Where the CO2 comes from", rows=_shares(terms.co2, co2))]


def _shares(heading: str, parts: dict[str, float]) -> list[Row]:
    total = math.fsum(parts.values())
    return [
        {"Part": part, heading: value, "Share (%)": 100 * value / total}
        for part, value in parts.items()
        if value
    ] + [{"Part": "All", heading: total, "Share (%)": None}]


def _work(
    terms: Terms, routes: Sequence[Route], cost: float, co2: float, outsourced: Sequence[int] = ()
) -> Row:
    """Return the figures of those routes and customers of carriers, but for capacity."""
    instance, rules = terms.instance, terms.rules
    loads = [route.load for route in routes] + [instance.demand[site] for site in outsourced]
    pickups = {}
    if rules.pickups:
        sites = [*(stop for route in routes for stop in route.stops), *outsourced]
        pickups[terms.pickup] = math.fsum(instance.pickup[sites])
    return {
        "Customers": sum(len(route.stops) for route in routes) + len(outsourced),
        "Routes": len(routes),
        **({"Trips": count_trips(routes)} if rules.trips else {}),
        terms.load: math.fsum(loads),
        **pickups,
        _USED: None,
        terms.distance: math.fsum(route.length for route in routes),
        terms.cost: cost,
        **({terms.co2: co2} if terms.model.emits else {}),
    }


def _of_routes(terms: Terms, routes: Sequence[Route], cost: float = 0.0, co2: float = 0.0) -> Row:
    cost = math.fsum([cost, *(route.cost for route in routes)])
    return _work(terms, routes, cost, math.fsum([co2, *(route.co2 for route in routes)]))


def used(load: float, capacity: float) -> Row:
    return {_USED: 100 * load / capacity if 0 < capacity < math.inf else None}


def _of_vehicles(terms: Terms, routes: Sequence[Route]) -> Row:
    """Return the figures of routes of one type, whose capacity is for each trip."""
    row, loads = _of_routes(terms, routes), list[float]()
    for route in routes:
        if route.reloads or terms.rules.pickups:
            loads += [trip.most_aboard for trip in trips_of(terms.instance, route)]
        else:
            loads.append(route.load)
    capacity = len(loads) * routes[0].vehicle.capacity
    return row | used(math.fsum(loads), capacity) | _fuel(terms, routes)


def _grouped(routes: Sequence[Route], by: str) -> dict[int, list[Route]]:
    groups = defaultdict(list)
    for route in routes:
        groups[getattr(route, by)].append(route)
    return groups


def depot_rows(terms: Terms, drive: Drive) -> list[Row]:
    """The open ones."""
    instance, routes = terms.instance, _grouped(drive.routes, "depot")
    own, rows = (instance.opening_cost, instance.opening_co2), []
    for at in drive.open_depots:
        work = _of_routes(terms, routes[at], *(float(each[at]) for each in own))
        work |= used(work[terms.load], float(instance.depot_capacity[at]))
        rows.append({"Depot": terms.depots[at]} | work)
    return rows


def _fuel(terms: Terms, routes: Sequence[Route]) -> Row:
    fuel = math.fsum(route.fuel for route in routes)
    return {"Fuel": fuel, "Unit": fuel_unit(routes[0].vehicle)} if terms.model.emits else {}


def vehicle_rows(terms: Terms, drive: Drive) -> list[Row]:
    return [
        {"Vehicle": routes[0].vehicle.id or "All"} | _of_vehicles(terms, routes)
        for _, routes in sorted(_grouped(drive.routes, "kind").items())
    ]


def route_row(terms: Terms, route: Route) -> Row:
    row = _of_vehicles(terms, [route])
    del row["Routes"]
    return row
