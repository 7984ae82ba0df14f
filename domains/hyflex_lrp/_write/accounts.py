"""Why a plan costs and emits what it does: by part, depot and type of vehicle."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from hyflex_lrp._check.drive import Drive, Route
from hyflex_lrp._model.vehicles import Vehicle
from hyflex_lrp._write.carriers import Carried, carrier_sections
from hyflex_lrp._write.supply import delivered, haul_sections
from hyflex_lrp._write.terms import Terms, fuel_unit
from hyflex_lrp._write.trips import count_trips, trips_of
from hyflex_py import Section

Row = dict[str, Any]

_COSTS = {
    "depot": "Keeping depots open",
    "lease": "Leases",
    "vehicle": "Vehicles",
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


class Share(NamedTuple):
    """What vehicles of one type do from one depot. `carrying` is their load × distance."""

    depot: int
    vehicle: Vehicle
    load: float
    length: float
    carrying: float


def origins(terms: Terms, drive: Drive) -> list[Section]:
    shares = [Share(t.depot, t.vehicle, t.load, t.length, t.carrying) for t in drive.routes]
    carried = math.fsum(terms.instance.outsource_co2[drive.outsourced])
    return part_sections(terms, drive.costs, co2_parts(terms, shares, drive.open_depots, carried))


def co2_parts(
    terms: Terms, shares: Sequence[Share], open_depots: list[int], carried: float
) -> dict[str, float]:
    """Return the kg of each part, by its name. The carriers' are `carried`."""
    instance, slope = terms.instance, terms.model.slope
    empty = math.fsum(
        slope * each.length * each.vehicle.fuel_empty * each.vehicle.co2_per_unit for each in shares
    )
    extra = math.fsum(
        slope * carrying * (v.fuel_full - v.fuel_empty) / v.capacity * v.co2_per_unit
        for _, v, _, _, carrying in shares
    )
    return {
        "Driving, as if empty" if extra else "Driving": empty,
        "Carrying the load": extra,
        _COSTS["depot"]: math.fsum(instance.opening_co2[open_depots]),
        _COSTS["handling"]: math.fsum(instance.handling_co2[t.depot] * t.load for t in shares),
        _COSTS["haul"]: math.fsum(instance.haul_co2[t.depot] * t.load for t in shares),
        _COSTS["carrier"]: carried,
    }


def part_sections(terms: Terms, costs: Mapping[str, float], co2: dict[str, float]) -> list[Section]:
    """`costs` has the parts of a `Drive`."""
    names = _COSTS | ({"vehicle": "Vehicles' days of use"} if "lease" in costs else {})
    named = {names[part]: costs[part] for part in sorted(costs, key=list(names).index)}
    sections = [Section("Where the cost comes from", rows=_shares(terms.cost, named))]
    if terms.model.emits:
        sections.append(Section("Where the CO2 comes from", rows=_shares(terms.co2, co2)))
    return sections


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
