"""The tables of `plan.xlsx`."""

import math
from collections.abc import Mapping, Sequence

from hyflex_lrp._check.drive import Drive, Route
from hyflex_lrp._model.instance import Columns
from hyflex_lrp._write.accounts import Row, route_row, used
from hyflex_lrp._write.carriers import carrier_row, dearest_first
from hyflex_lrp._write.cells import moment, moments
from hyflex_lrp._write.exports import vehicles_used
from hyflex_lrp._write.prices import Steps
from hyflex_lrp._write.shares import customer_shares
from hyflex_lrp._write.supply import site_cells
from hyflex_lrp._write.terms import Terms, with_unit
from hyflex_lrp._write.totals import Totals
from hyflex_lrp._write.trips import break_starts, overtime, trips_of


def front_sheet(terms: Terms, plans: Sequence[Totals], steps: Steps) -> list[Row]:
    model, best_from = terms.model, {at: price for price, at in steps}
    return [
        {
            "Plan": at + 1,
            terms.cost: plan.cost,
            **({terms.co2: plan.co2} if model.emits else {}),
            **({terms.lateness: plan.lateness} if model.soft else {}),
            **({f"Best from ({terms.currency} a tonne)": best_from.get(at)} if steps else {}),
            terms.distance: plan.length,
            "Fleet" if terms.period else "Routes": plan.fleet.total(),
            **({f"Trips{terms.period}": plan.trips} if terms.rules.trips else {}),
            **(
                {"Vehicles": vehicles_used(model, list(plan.fleet.elements()))}
                if terms.instance.fleet
                else {}
            ),
            **({"By carrier": plan.carried.customers} if terms.rules.carriers else {}),
            "Open depots": ", ".join(terms.depots[depot] for depot in plan.depots),
        }
        for at, plan in enumerate(plans)
    ]


def with_own(row: Row, columns: Columns, site: int) -> Row:
    """The user's columns follow ours, and keep their headings unless one is taken."""
    for heading, cells in columns.items():
        while heading in row:
            heading += " (yours)"
        row[heading] = cells[site]
    return row


def depot_sheet(terms: Terms, work: Mapping[int, Row], today: Totals | None) -> list[Row]:
    """All of them, open or not. `work` has a row for each open one."""
    instance = terms.instance
    idle, was = dict.fromkeys(next(iter(work.values()), ())), set(today.depots if today else ())
    states = ("closed", "open")
    rows = [
        {"Depot": name, "In this plan": states[at in work]}
        | ({"Today": states[at in was]} if today else {})
        | site_cells(terms, at)
        | work.get(at, idle)
        | {"Depot": name}
        for at, name in enumerate(instance.depots)
    ]
    return [with_own(row, instance.depot_columns, at) for at, row in enumerate(rows)]


def _route(terms: Terms, number: int | str, route: Route) -> Row:
    vehicle = {"Vehicle": route.vehicle.id} if route.vehicle.id else {}
    return {"Route": number, "Depot": terms.instance.depots[route.depot], **vehicle}


def _time_headings(terms: Terms) -> dict[str, str]:
    return {name: heading.capitalize() for name, heading in terms.headings.items()}


def route_sheet(terms: Terms, drive: Drive) -> list[Row]:
    instance, headings, rows = terms.instance, _time_headings(terms), []
    for number, route in drive.numbered:
        rows.append(row := _route(terms, number, route) | route_row(terms, route))
        if route.times.calls:
            row[headings["set_off"]] = moment(instance, route.times.start)
            row[headings["duration"]] = route.times.duration
            row[headings["lateness"]] = route.times.lateness
        if terms.rules.overtime:
            row[headings["overtime"]] = overtime(route)
        if terms.rules.breaks:
            row[headings["breaks"]] = moments(break_starts(route), clock=instance.clock_times)
    return rows


def trip_sheet(terms: Terms, drive: Drive) -> list[Row]:
    instance, headings, rows = terms.instance, _time_headings(terms), []
    for number, route in drive.numbered:
        for position, trip in enumerate(trips_of(instance, route), 1):
            row: Row = {
                **_route(terms, number, route),
                "Trip": position,
                "Customers": len(trip.stops),
                terms.load: trip.load,
                **({terms.pickup: trip.pickup} if terms.rules.pickups else {}),
                **used(trip.most_aboard, route.vehicle.capacity),
                terms.distance: math.fsum(leg.length for leg in trip.legs),
                **({terms.co2: trip.co2} if terms.model.emits else {}),
            }
            if calls := route.times.calls:
                start = calls[trip.first - 1].departure if trip.first else route.times.start
                last = calls[trip.first + len(trip.legs) - 1]
                end = last.arrival if trip.legs[-1].site == route.home else last.departure
                row[headings["set_off"]] = moment(instance, start)
                row[headings["duration"]] = end - start
            rows.append(row)
    return rows


def customer_sheet(terms: Terms, drive: Drive) -> list[Row]:
    """In the order in which they are served, and then those of carriers."""
    instance, rules, headings = terms.instance, terms.rules, _time_headings(terms)
    shares, demands = iter(customer_shares(terms, drive)), instance.demand.tolist()
    demand = with_unit("Demand", instance.units.load)
    direct = with_unit("Direct distance", instance.units.length)

    def order(site: int) -> Row:
        row = {demand: demands[site]}
        if rules.pickups:
            row[terms.pickup] = float(instance.pickup[site])
        row[direct], co2 = next(shares)
        return row | {terms.co2: co2} if terms.model.emits else row

    rows: list[tuple[int, Row]] = []
    for number, route in drive.numbered:
        placed = ({"By carrier": "no"} if rules.carriers else {}) | _route(terms, number, route)
        for at, leg in enumerate(route.legs):
            if leg.site == route.home:
                continue
            trip = {"Trip": leg.trip + 1} if rules.trips else {}
            row = {"Customer": instance.customers[leg.site], **placed, **trip, "Stop": at + 1}
            row |= order(leg.site)
            if calls := route.times.calls:
                row[headings["arrival"]] = moment(instance, calls[at].arrival)
                if terms.model.day:
                    row[headings["wait"]] = calls[at].wait
                row[headings["lateness"]] = calls[at].lateness
            rows.append((leg.site, row))
    blank = dict.fromkeys(rows[0][1] if rows else ())
    for site in drive.outsourced:
        row = {"Customer": instance.customers[site], "By carrier": "yes", **order(site)}
        rows.append((site, blank | row | {direct: None}))
    return [with_own(row, instance.customer_columns, site) for site, row in rows]


def carrier_sheet(terms: Terms, drive: Drive) -> list[Row]:
    instance = terms.instance
    return [
        with_own(
            {"Customer": instance.customers[site], **carrier_row(terms, site)},
            instance.customer_columns,
            site,
        )
        for site in dearest_first(instance, drive.outsourced)
    ]
