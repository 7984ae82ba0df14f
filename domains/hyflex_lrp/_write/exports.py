"""What a planner takes away: the front, and a plan's routes."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hyflex_lrp._check.audit import barred_legs
from hyflex_lrp._check.drive import Drive, Route
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._write.cells import (
    fuel_cell,
    minutes,
    moment,
    moments,
    tidy,
    vehicle_cell,
    without_fuel,
)
from hyflex_lrp._write.rules import Rules
from hyflex_lrp._write.trips import break_starts, count_trips, overtime, trips_of

Rows = list[dict[str, Any]]


def front_rows(instance: Instance, model: Model, drives: Iterable[Drive]) -> Rows:
    """The plans come by rising cost."""
    rows: Rows = []
    plans: list[tuple[float, float, float]] = []
    rules = Rules.of(instance, model)
    for number, drive in enumerate(drives, 1):
        kinds = [route.kind for route in drive.routes]
        carried_co2 = math.fsum(instance.outsource_co2[drive.outsourced])
        row = {
            "plan": number,
            "cost": tidy(drive.cost),
            **{f"{part}_cost": tidy(cost) for part, cost in drive.costs.items()},
            "co2_kg": tidy(drive.co2),
            **({"carrier_co2_kg": tidy(carried_co2)} if rules.carriers else {}),
            **({"lateness": tidy(drive.lateness)} if model.soft else {}),
            **_fuel_by_type(instance, drive),
            "distance": tidy(drive.length),
            "routes": len(drive.routes),
            **({"trips": count_trips(drive.routes)} if rules.trips else {}),
            **({"vehicles": vehicles_used(model, kinds)} if instance.fleet else {}),
            **({"outsourced": len(drive.outsourced)} if rules.carriers else {}),
            "open_depots": ", ".join(instance.depots[depot] for depot in drive.open_depots),
        }
        rows.append(row)
        plans.append((drive.cost, drive.co2, drive.lateness))
    for row, price in zip(rows, tonne_prices(plans), strict=True):
        row["cost_per_tonne_co2_avoided"] = price
    return rows if model.emits else list(map(without_fuel, rows))


def tonne_prices(plans: Sequence[tuple[float, float, float]]) -> Iterator[float | None]:
    """Yield what each plan pays for a tonne avoided, against the last before it that is no later.

    A plan is its cost, its kg of CO2 and its lateness.
    """
    for at, (cost, co2, lateness) in enumerate(plans):
        earlier = (plans[before] for before in reversed(range(at)))
        other = next((each for each in earlier if tidy(each[2]) <= tidy(lateness)), None)
        yield (
            tidy(1000 * (cost - other[0]) / (other[1] - co2)) if other and co2 < other[1] else None
        )


def vehicles_used(model: Model, kinds: list[int]) -> str:
    counts = sorted(Counter(kinds).items())
    return ", ".join(f"{count} × {model.vehicles[kind].id}" for kind, count in counts)


def _fuel_by_type(instance: Instance, drive: Drive) -> dict[str, float]:
    """Litres and kWh do not add up."""
    if not instance.fleet:
        return {"fuel_litres": tidy(drive.fuel)}
    return {
        f"fuel of {row.id}": tidy(math.fsum(t.fuel for t in drive.routes if t.kind == kind))
        for kind, row in enumerate(instance.fleet)
    }


def report_rows(instance: Instance, model: Model, drive: Drive, names: Sequence[str]) -> Rows:
    """The routes, by the sites' `names`. With times or pick-ups, their stops are tables too."""
    rows, rules = route_rows(instance, model, drive, names), Rules.of(instance, model)
    for row, route in zip(rows, drive.routes, strict=True) if model.timed or rules.pickups else ():
        row["stops"] = [
            _stop(instance, model, rules, route, at, names) for at in range(len(route.legs))
        ]
        # The table of stops has these, and the page is only so wide.
        for key in ("most_aboard", "breaks"):
            row.pop(key, None)
    return rows


def _stop(
    instance: Instance, model: Model, rules: Rules, route: Route, at: int, names: Sequence[str]
) -> dict[str, Any]:
    leg = route.legs[at]
    reloads = leg.site == route.home and leg.trip < len(route.reloads)
    row: dict[str, Any] = {"stop": f"reload at {names[leg.site]}" if reloads else names[leg.site]}
    if model.day:
        row["aboard"] = tidy(leg.load)
    if route.times.calls:
        call = route.times.calls[at]
        row["arrival"] = moment(instance, call.arrival)
        row["wait"], row["lateness"] = minutes(call.wait), minutes(call.lateness)
        if rules.breaks:
            row["breaks"] = moments(call.breaks, clock=instance.clock_times)
    return row


def route_rows(instance: Instance, model: Model, drive: Drive, names: Sequence[str]) -> Rows:
    bulky, rules = instance.volume.any(), Rules.of(instance, model)
    barred = [", ".join(barred_legs(instance, [route])) for route in drive.routes]
    any_barred = any(barred)
    if rules.overtime and not model.soft and not any(map(overtime, drive.routes)):
        rules = rules._replace(overtime=False)
    rows = [
        {
            "route": number,
            "depot": names[route.home],
            **vehicle_cell(route),
            **({"trips": 1 + len(route.reloads)} if rules.trips else {}),
            "load": tidy(route.load),
            **_cargo(instance, rules, route),
            **({"volume": tidy(math.fsum(instance.volume[route.stops]))} if bulky else {}),
            "distance": tidy(route.length),
            **fuel_cell(route, route.fuel),
            **({"cost": tidy(route.cost), "co2_kg": tidy(route.co2)} if model.mixed else {}),
            **_route_times(instance, rules, route),
            **({"barred_legs": legs} if any_barred else {}),
            "stops": " → ".join(names[site] for site in calls_at(route)),
        }
        for (number, route), legs in zip(drive.numbered, barred, strict=True)
    ]
    return rows if model.emits else list(map(without_fuel, rows))


def calls_at(route: Route) -> list[int]:
    """Return the customers, with the depot between two trips."""
    return (
        route.path[1 : 1 + len(route.stops) + len(route.reloads)] if route.reloads else route.stops
    )


def _cargo(instance: Instance, rules: Rules, route: Route) -> dict[str, float]:
    if not (rules.trips or rules.pickups):
        return {}
    pickup = {"pickup": tidy(math.fsum(instance.pickup[route.stops]))} if rules.pickups else {}
    most = max(trip.most_aboard for trip in trips_of(instance, route))
    return pickup | {"most_aboard": tidy(most)}


def _route_times(instance: Instance, rules: Rules, route: Route) -> dict[str, Any]:
    if not route.times.calls:
        return {}
    row: dict[str, Any] = {
        "set_off": moment(instance, route.times.start),
        "duration": minutes(route.times.duration),
        "lateness": minutes(route.times.lateness),
    }
    if rules.overtime:
        row["overtime"] = minutes(overtime(route))
    if rules.breaks:
        row["breaks"] = moments(break_starts(route), clock=instance.clock_times)
    return row
