"""A plan from a routes.csv: one that we exported, or today's plan as a planner typed it."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import compress
from pathlib import Path

import numpy as np

from hyflex_lrp._model.instance import Columns, Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.options import NetworkOptions
from hyflex_lrp._model.split import whole_orders
from hyflex_lrp._model.stored import NamedRoute
from hyflex_lrp._read.tables.account import warn_of_columns
from hyflex_lrp._read.tables.cells import narrow
from hyflex_lrp._read.tables.choices import Choices
from hyflex_lrp._read.tables.columns import ROUTES, TABLES
from hyflex_lrp._read.tables.doubts import DATES_DOUBT, several_dates
from hyflex_lrp._read.tables.headings import recognised
from hyflex_lrp._read.tables.layout import find_table
from hyflex_lrp._read.tables.marks import truth_of
from hyflex_lrp._read.tables.names import as_spelt, positions_among
from hyflex_lrp._read.tables.sheets import open_csv
from hyflex_lrp._read.tables.sources import WORKBOOKS, routes_sheet
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.trips import Stop, in_trips
from hyflex_py import InputError

_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")
_IDENTIFYING = re.compile(r"name|code|number|\b(id|no|nr)\b", re.I)


def read_routes(
    path: Path, instance: Instance, model: Model, options: NetworkOptions
) -> tuple[list[NamedRoute], list[str]]:
    """Return the routes, and the customers that are marked as going by carrier."""
    table = _open(path, options)
    settle_route_and_trip(table, instance, model)
    routes, carried = routes_in(table, instance)
    if not routes and not carried:
        raise InputError(f"{path}: no row has a customer. Give a row for each stop.")
    unused = set(range(table.width)) - table.used - set(table.settled.values())
    warn_of_columns(table, {at: DATES_DOUBT for at in sorted(unused) if several_dates(table, at)})
    return routes, carried


def routes_in(table: Table, instance: Instance) -> tuple[list[NamedRoute], list[str]]:
    """Stops go by their numbers, or else by row. An empty route or depot repeats the one above."""
    route_column, depot_column = table.need("route"), table.need("depot")
    depots = site_ids(table, depot_column, instance.depots, instance.depots, instance.depot_columns)
    wholes = whole_orders(instance)
    ids = tuple(dict.fromkeys([*instance.customers, *wholes]))
    sites = site_ids(table, table.need("customer"), ids, wholes, instance.customer_columns)
    # A row may stand for the start, a reload or the end at the depot.
    bases = {*instance.depots, *instance.depot_rows} - set(ids)
    customers = ["" if name in bases else name for name in sites]
    carried = _by_carrier(table, instance, customers)
    numbers = _stop_numbers(table, customers, carried)
    trips = [""] * len(table) if "trip" not in table.roles else table.texts(table.roles["trip"])
    stops: dict[tuple[str, str], list[Stop]] = {}
    vehicles: dict[tuple[str, str], str] = {}
    route, home, homes, types = "", "", dict[str, str](), types_in(table, instance)
    for index, name in enumerate(map(narrow, table.texts(route_column))):
        if index in carried:
            continue
        if _ERROR.fullmatch(name):
            raise InputError(
                f"{table.at(index, route_column)}: {name} is an error. Name the route."
            )
        # Each depot may number its own routes. Without a depot, a route that is new has none.
        home = depots[index] or (home if name in ("", route) else homes.get(name, ""))
        route = name or route
        homes[route] = home
        if not route or not home:
            raise InputError(
                f"{table.at(index, depot_column if route else route_column)}: give each route a "
                "name and a depot."
            )
        if types[index] and vehicles.setdefault((home, route), types[index]) != types[index]:
            raise InputError(
                f"{table.at(index, table.need('vehicle'))}: route {route} has the vehicle "
                f"{vehicles[home, route]} above. Give each route a name of its own and one vehicle."
            )
        elsewhere = sites[index] in bases and sites[index] not in (home, *instance.depot_rows)
        stop = Stop(index, trips[index], numbers[index], customers[index], sites[index] * elsewhere)
        stops.setdefault((home, route), []).append(stop)
    vehicles = _single_vehicles(vehicles, instance)
    days = {each: in_trips(table, rows) for each, rows in stops.items()}
    routes = [
        NamedRoute(each[0], visits, vehicles.get(each, ""), reloads, each[1])
        for each, (visits, reloads) in days.items()
        if visits
    ]
    return routes, [customers[index] for index in sorted(carried)]


def _open(path: Path, options: NetworkOptions) -> Table:
    chosen = Choices(options.columns, TABLES).of("routes")
    if path.suffix.lower() in WORKBOOKS:
        sheet = routes_sheet(path)
    else:
        score = partial(recognised, chosen.added_to(ROUTES))
        sheet = open_csv(path, options.encoding, score).sheet()
    return find_table(sheet, ROUTES, options.decimal_mark, chosen)


def settle_route_and_trip(table: Table, instance: Instance, model: Model) -> None:
    """Without a column route, a trip is a route, unless it is one of a single vehicle's."""
    if (trip := table.column("trip")) is None or trip != table.column("route"):
        return
    if any(each.trips > 1 for each in model.vehicles):
        several = {each.id for each in model.vehicles if each.count > 1}
        several |= {row.type_name for row in instance.fleet}
        # A column that could be the route, but for the trips, is that of the vehicles.
        for at in [at for group in table.candidates("route") for at in group if at != trip][:1]:
            if not any(name in several for name in as_spelt(table.texts(at), [*several]) if name):
                table.roles["route"] = at
                return
    del table.roles["trip"]


def _by_carrier(table: Table, instance: Instance, customers: list[str]) -> set[int]:
    """Return the rows that say yes to a carrier. On a route, only a customer with a price can."""
    if (column := table.column("carrier")) is None:
        return set()
    priced = {*compress(instance.customers, instance.optional)}
    priced |= {*compress(whole_orders(instance), instance.optional)}
    routes = table.cells(table.need("route"))
    return {
        index
        for index, (cell, name) in enumerate(zip(table.cells(column), customers, strict=True))
        if name and truth_of(cell) and (routes[index] == "" or name in priced)
    }


def _stop_numbers(table: Table, customers: list[str], carried: set[int]) -> list[float]:
    """Only a customer on a route needs one. For other rows, NaN stands for none."""
    if (column := table.column("stop")) is None:
        return list(map(float, range(len(table))))
    cells = table.cells(column)
    rows = [
        at for at, cell in enumerate(cells) if at in carried or not (customers[at] or cell != "")
    ]
    numbers = table.numbers(column, skip=rows)
    numbers[rows] = np.nan
    return list(numbers.tolist())


def site_ids(
    table: Table, column: int, ids: tuple[str, ...], rows: Sequence[str], others: Columns
) -> list[str]:
    """Routes may also call a site by a name or a code in its own table, if only it has that.

    `rows` has the id of each row of the `others`.
    """
    texts, known = as_spelt(table.texts(column), ids), {"", *ids}
    for heading in filter(_IDENTIFYING.search, others):
        if not (unknown := set(texts) - known):
            break
        pairs = set(zip(map(str, others[heading]), rows, strict=True))
        counts = Counter(cell for cell, _ in pairs)
        if found := {cell: id for cell, id in pairs if cell in unknown and counts[cell] == 1}:
            logging.getLogger("hyflex_py").info(
                f"{table.place}: {len(found)} in the column {table.header[column]} are no ids, and "
                f"were found under {heading}."
            )
            texts = [found.get(text, text) for text in texts]
    return texts


def _single_vehicles(
    vehicles: dict[tuple[str, str], str], instance: Instance
) -> dict[tuple[str, str], str]:
    """A route that names a type of several rows gets the least used of them at its depot."""
    uses, ids = Counter(vehicles.values()), {row.id for row in instance.fleet}
    found = dict(vehicles)
    for route, name in vehicles.items():
        if name not in ids:
            rows = [row for row in instance.fleet if row.type_name == name]
            here = [row for row in rows if row.depot < 0 or instance.depots[row.depot] == route[0]]
            found[route] = min((row.id for row in here or rows), key=uses.__getitem__)
            uses[found[route]] += 1
    return found


def types_in(table: Table, instance: Instance) -> list[str]:
    """Each row's type of vehicle, or nothing."""
    if not instance.fleet or (column := table.column("vehicle")) is None:
        return [""] * len(table)
    names = (name for row in instance.fleet for name in (row.id, row.type_name) if name)
    texts, ids = table.texts(column), list(dict.fromkeys(names))
    if column == table.roles.get("route"):
        # The routes are called after their vehicles, which need not be types.
        return [name if name in ids else "" for name in as_spelt(texts, ids)]
    return [[*ids, ""][at] for at in positions_among(table, column, texts, ids, "vehicle type")]
