"""`routes.csv`: a plan stop by stop, in a form that can be read back."""

from typing import Any

from hyflex_lrp._check.drive import Drive, Route, drive_route
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._read.tables.clock_cells import as_clock
from hyflex_lrp._write.cells import fuel_cell, minutes, moments, tidy, vehicle_cell, without_fuel
from hyflex_lrp._write.rules import Rules
from hyflex_lrp._write.trips import overtime

Row = dict[str, Any]


def stop_rows(instance: Instance, model: Model, drive: Drive, rules: Rules) -> list[Row]:
    """A row for the leg that leads to each stop, and then one for each customer of a carrier.

    A way back to the depot has no customer, whether to reload or to end the day.
    """
    rows = [
        row for number, route in drive.numbered for row in _leg_rows(instance, rules, number, route)
    ]
    if drive.outsourced:
        # A plan without routes has the columns of any other.
        sample = rows or _leg_rows(
            instance, rules, 0, drive_route(instance, model, 0, 0, drive.outsourced[:1])
        )
        blank = dict.fromkeys(sample[0])
        rows += [
            blank | _order(instance, rules, site) | {"carrier": "yes"} for site in drive.outsourced
        ]
    return rows if model.emits else list(map(without_fuel, rows))


def _order(instance: Instance, rules: Rules, site: int) -> Row:
    row = {"customer": instance.customers[site], "demand": float(instance.demand[site])}
    return row | {"pickup": float(instance.pickup[site])} if rules.pickups else row


def _leg_rows(instance: Instance, rules: Rules, number: int | str, route: Route) -> list[Row]:
    whose = {"route": number, "depot": instance.depots[route.depot], **vehicle_cell(route)}
    no_order = {"customer": "", "demand": None} | ({"pickup": None} if rules.pickups else {})
    carrier = {"carrier": ""} if rules.carriers else {}
    return [
        {
            **whose,
            **({"trip": leg.trip + 1} if rules.trips else {}),
            "stop": stop,
            **(no_order if leg.site == route.home else _order(instance, rules, leg.site)),
            "load": tidy(leg.load),
            "distance": tidy(leg.length),
            **fuel_cell(route, leg.fuel),
            **stop_times(instance, rules, route, stop),
            **carrier,
        }
        for stop, leg in enumerate(route.legs, 1)
    ]


def stop_times(instance: Instance, rules: Rules, route: Route, stop: int) -> Row:
    """In minutes, for the leg that leads to a stop, counted from 1."""
    if not (calls := route.times.calls):
        return {}
    call, set_off = calls[stop - 1], calls[stop - 2].departure if stop > 1 else route.times.start
    row: Row = {
        "set_off": minutes(set_off),
        "arrival": minutes(call.arrival),
        "wait": minutes(call.wait),
        "lateness": minutes(call.lateness),
    }
    if rules.overtime:
        row["overtime"] = minutes(overtime(route)) if stop == len(calls) else None
    if rules.breaks:
        row["breaks"] = moments(call.breaks, clock=False)
    if instance.clock_times:
        row |= {"set_off_clock": as_clock(set_off), "arrival_clock": as_clock(call.arrival)}
        row |= {"breaks_clock": moments(call.breaks, clock=True)} if rules.breaks else {}
    return row
