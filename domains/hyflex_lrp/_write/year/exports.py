"""A year's files: the front, and a plan's routes, fleet, dates and shapes."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._write.accounts import Row
from hyflex_lrp._write.cells import tidy, without_fuel
from hyflex_lrp._write.exports import report_rows, route_rows, tonne_prices, vehicles_used
from hyflex_lrp._write.geojson import feature, geojson
from hyflex_lrp._write.stops import stop_rows
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.year.dates import date_records
from hyflex_lrp._write.year.fleet import full_dates
from hyflex_lrp._write.year.plan import DrivenYear


def plan_files(plan: DrivenYear) -> dict[str, str | Iterable[Row]]:
    shapes = {"routes.geojson": _shapes(plan)} if len(plan.terms.instance.points) else {}
    return {
        "routes.csv": _dated_stops(plan),
        "fleet.csv": _fleet_records(plan),
        "dates.csv": date_records(plan),
        **shapes,
    }


def _dated_stops(plan: DrivenYear) -> Iterator[Row]:
    for date, terms, drive in plan.drives():
        for row in stop_rows(terms.instance, terms.model, drive, terms.rules):
            yield {"date": date, **row}


def _fleet_records(plan: DrivenYear) -> list[Row]:
    """A depot without vehicles has a row with empty cells."""
    terms, rows = plan.terms, {}
    for column, (depot, kind) in enumerate(plan.slots):
        vehicle, count = terms.model.vehicles[kind], int(plan.kept[column])
        full = full_dates(plan, column)
        rows[depot, kind] = {
            "depot": terms.instance.depots[depot],
            "vehicle": vehicle.id,
            "count": count,
            **({} if plan.given is None else {"given": plan.given[depot, kind]}),
            "mean_out": tidy(plan.out[:, column].mean()),
            "dates_with_all_out": len(full),
            "heaviest_of_those": full[0] if full else None,
            "leases_a_year": tidy(terms.days * vehicle.lease_cost * count),
        }
    blank = dict.fromkeys(next(iter(rows.values()), ("depot", "vehicle", "count")))
    for depot in set(plan.totals.open_depots) - {depot for depot, _ in rows}:
        rows[depot, 0] = blank | {"depot": terms.instance.depots[depot]}
    return [rows[slot] for slot in sorted(rows)]


def _shapes(plan: DrivenYear) -> str:
    """All depots and customers with their years, and the routes of the busiest date alone."""
    terms, instance, history = plan.terms, plan.terms.instance, plan.terms.history
    daily, drive = plan.drive(plan.busiest)
    collection = json.loads(geojson(daily.instance, daily.model, drive))
    features: list[dict[str, Any]] = [
        each for each in collection["features"] if each["properties"]["kind"] != "customer"
    ]
    positions, kept = {name: at for at, name in enumerate(instance.depots)}, Counter[int]()
    for (depot, _), count in plan.totals.fleet.items():
        kept[depot] += count
    for properties in (each["properties"] for each in features):
        if properties["kind"] == "route":
            properties["date"] = history.dates[plan.busiest]
        elif properties["kind"] == "depot" and properties["open"]:
            loads = plan.loads[:, (at := positions[properties["id"]])]
            properties |= {"vehicles": kept[at], "mean_load": tidy(loads.mean())}
            properties["peak_load"] = tidy(loads.max())
    dates = np.bincount(history.orders.customers, minlength=len(instance.customers)).tolist()
    for at, (name, home) in enumerate(zip(instance.customers, _main_depots(plan), strict=True)):
        year = {"dates": dates[at], "demand_a_year": tidy(terms.days * instance.demand[at])}
        properties = {"kind": "customer", "id": name, "depot": home, **year}
        features.append(feature("Point", instance.points[at].tolist(), properties))
    return json.dumps(collection | {"features": features})


def _main_depots(plan: DrivenYear) -> list[str | None]:
    """Return for each customer the depot that serves it most often, if any does."""
    history, visits = plan.terms.history, Counter[tuple[int, str]]()
    for at, date in enumerate(history.dates):
        owners = dict(zip(history.names(at), history.owners(at).tolist(), strict=True))
        for route in plan.named.dates[date].routes if date in plan.named.dates else ():
            visits.update((owners[name], route.depot) for name in route.customers if name in owners)
    depots = dict(pair for pair, _ in reversed(visits.most_common()))
    return list(map(depots.get, range(len(history.instance.customers))))


def front_records(plans: Sequence[DrivenYear]) -> list[Row]:
    """Return the rows of front.csv: the objectives of the mean date, and then a year's figures."""
    rows = []
    prices = tonne_prices([(p.totals.cost, p.totals.co2, p.totals.lateness) for p in plans])
    for number, (plan, price) in enumerate(zip(plans, prices, strict=True), 1):
        terms, totals, year = plan.terms, plan.totals, plan.yearly
        fleet = {"fleet": vehicles_used(terms.model, list(year.fleet.elements()))}
        row = {
            "plan": number,
            "cost": tidy(totals.cost),
            "co2_kg": tidy(totals.co2),
            **({"lateness": tidy(totals.lateness)} if terms.model.soft else {}),
            "cost_a_year": tidy(year.cost),
            **{f"{part}_cost_a_year": tidy(terms.days * v) for part, v in totals.costs.items()},
            "co2_tonnes_a_year": tidy(year.co2),
            "distance_a_year": tidy(year.length),
            "vehicles": year.fleet.total(),
            **(fleet if terms.instance.fleet else {}),
            "open_depots": ", ".join(terms.instance.depots[at] for at in totals.open_depots),
            "cost_per_tonne_co2_avoided": price,
        }
        rows.append(row if terms.model.emits else without_fuel(row))
    return rows


def routes_on(plan: DrivenYear, date: int) -> list[Row]:
    """Return that date's routes, with their stops."""
    rows = route_table(*plan.drive(date, columns=True), stops=True)
    return [{"date": plan.terms.history.dates[date], **row} for row in rows]


def route_table(terms: Terms, drive: Drive, *, stops: bool) -> list[Row]:
    """Return a date's routes for the page, with no column that is named like an objective."""
    rows = (report_rows if stops else route_rows)(terms.instance, terms.model, drive, terms.names)
    return [_renamed({k: v for k, v in row.items() if stops or k != "stops"}) for row in rows]


def _renamed(row: Row) -> Row:
    names = {"cost": "route_cost", "lateness": "late"}
    return {
        names.get(key, key): list(map(_renamed, value)) if isinstance(value, list) else value
        for key, value in row.items()
    }
