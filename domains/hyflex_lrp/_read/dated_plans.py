"""Plans for an order history: routes with dates, or only the depots and perhaps their fleets."""

import logging
from itertools import compress
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.dates import on_date
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._model.options import NetworkOptions
from hyflex_lrp._model.orders import MAX_ORDER_LINES
from hyflex_lrp._model.split import cut_orders, with_parts
from hyflex_lrp._model.stored import stored
from hyflex_lrp._model.subset import with_customers
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.choices import Choices
from hyflex_lrp._read.tables.columns import TABLES
from hyflex_lrp._read.tables.date_cells import iso, read_dates, without_time
from hyflex_lrp._read.tables.depot_lists import read_depot_list
from hyflex_lrp._read.tables.long_tables import LongTable
from hyflex_lrp._read.tables.routes import routes_in, settle_route_and_trip, site_ids
from hyflex_lrp._read.tables.sources import WORKBOOKS, routes_sheet
from hyflex_py import InputError, unpacked_name

_LOG = logging.getLogger("hyflex_py")
# Each order may have a route of its own, and then a row for the way back.
_MAX_ROWS = 2 * MAX_ORDER_LINES


def read_dated_plan(
    path: Path, instance: Instance, model: Model, options: NetworkOptions
) -> dict[str, Any]:
    """Return the plan in its stored form. The instance has orders, which are not yet split.

    A route has a vehicle only where the table names one. The dates, depots and customers of routes
    are as the table has them, for the audit to judge.
    """
    if unpacked_name(path).suffix.lower() == ".sol":
        raise InputError(
            f"{path}: a .sol file has no dates. Give a table with the columns date, route, depot "
            "and customer, or with only the column depot."
        )
    source = routes_sheet(path) if path.suffix.lower() in WORKBOOKS else path
    chosen = Choices(options.columns, TABLES).of("routes")
    rows = LongTable(source, TABLES["routes"], chosen, _MAX_ROWS, options)
    head = rows.head
    head.need("depot")
    if head.column("customer") is None:
        return read_depot_list(rows, instance, model)
    if head.column("date") is not None:
        return _dated_routes(rows, instance, model, options)
    _LOG.warning(
        f"{path}: the routes have no column date, so only their depots are taken, and each date is "
        "routed anew from those. To keep the routes, give each its date."
    )
    return read_depot_list(rows, instance, model, of_routes=True)


def _dated_routes(
    rows: LongTable, instance: Instance, model: Model, options: NetworkOptions
) -> dict[str, Any]:
    head = rows.head
    settle_route_and_trip(head, instance, model)
    head.need("route")
    for name in ("carrier", "stop", *["vehicle"] * bool(instance.fleet)):
        head.column(name)
    rows.load(("customer",), {"date": without_time})
    for name, ids, columns in (
        ("customer", instance.customers, instance.customer_columns),
        ("depot", instance.depots, instance.depot_columns),
    ):
        rows.respell(name, site_ids(rows.distinct(name), 0, ids, ids, columns))
    # Only the customers of a date are wanted, and the tables of legs are slow to cut.
    instance = attrs.evolve(
        instance, matrix=None, durations=None, barred=None, no_road=None, own_roads={}
    )
    days = _days(rows, getattr(options, "date_order", None))
    order = np.argsort(days, kind="stable")
    dates, starts = np.unique(days[order], return_index=True)
    routes, outsourced, unnamed = list[dict[str, Any]](), {}, list[str]()
    for date, among in zip(map(iso, dates.tolist()), np.split(order, starts[1:]), strict=True):
        day = _instance_of(date, instance, model, split=options.split)
        driven, carried = with_parts(day.parts, *routes_in(rows.part(among), day))
        named = {*carried, *(name for route in driven for name in route.customers)}
        left = [name for name in compress(day.customers, day.optional) if name not in named]
        unnamed += [f"{name} on {date}" for name in left]
        routes += [{"date": date, **route} for route in stored(driven)["routes"]]
        if carried or left:
            outsourced[date] = [*carried, *left]
    if not rows.where("customer", bool).any():
        raise InputError(f"{rows.place}: no row has a customer. Give a row for each stop.")
    if unnamed:
        _LOG.warning(
            f"{rows.place}: customer {listed(unnamed)} is on no route, and counts as outsourced. "
            "To say so, give it a row with yes in a column carrier."
        )
    _LOG.info(f"read {counted(len(routes), 'route')} on {counted(len(dates), 'date')}.")
    return {"routes": routes, **({"outsourced": outsourced} if outsourced else {})}


def _days(rows: LongTable, date_order: str | None) -> Ints:
    """Return each row's day. An empty cell repeats the one above."""
    column = rows.distinct("date")
    days = read_dates(column, 0, date_order, Assumed(), empty=True)[column.codes]
    if not days[0]:
        raise InputError(f"{rows.at(0, 'date')}: no date. Write one like 2026-03-01.")
    return days[np.maximum.accumulate(np.where(days > 0, np.arange(len(days)), 0))]


def _instance_of(date: str, instance: Instance, model: Model, *, split: bool) -> Instance:
    """Return the customers of that date. It has none if the history lacks it."""
    assert instance.orders
    if date not in instance.orders.dates:
        return with_customers(instance, np.zeros(0, np.int64), columns=False)
    day = on_date(instance, instance.orders.dates.index(date))
    return cut_orders(day, model) if split else day
