"""A plan from a routes.csv: one that we exported, or today's plan as a planner typed it."""

from functools import partial
from pathlib import Path

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.options import NetworkOptions
from hyflex_lrp._model.stored import NamedRoute
from hyflex_lrp._read.tables.columns import ROUTES, Choices
from hyflex_lrp._read.tables.layout import find_table
from hyflex_lrp._read.tables.names import as_spelt, positions_among
from hyflex_lrp._read.tables.sheets import open_csv
from hyflex_lrp._read.tables.table import Table, recognised, with_chosen
from hyflex_py import InputError


def read_routes(path: Path, instance: Instance, options: NetworkOptions) -> list[NamedRoute]:
    """Stops go by their numbers, or else by row. An empty route or depot repeats the one above."""
    chosen = Choices(options.columns).of("routes")
    sheet = open_csv(
        path, options.encoding, partial(recognised, with_chosen(ROUTES, chosen))
    ).sheet()
    table = find_table(sheet, ROUTES, options.decimal_mark, chosen)
    route_column, depot_column = table.need("route"), table.need("depot")
    depots = as_spelt(table.texts(depot_column), instance.depots)
    customers = as_spelt(table.texts(table.need("customer")), instance.customers)
    stop_column = table.column("stop")
    order = range(len(table)) if stop_column is None else table.numbers(stop_column).tolist()
    stops: dict[tuple[str, str], dict[float, str]] = {}
    vehicles: dict[tuple[str, str], str] = {}
    route, home, homes, types = "", "", dict[str, str](), _types(table, instance)
    for index, name in enumerate(table.texts(route_column)):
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
        if customers[index]:
            if order[index] in stops.setdefault((home, route), {}):
                raise InputError(
                    f"{table.at(index, stop_column or 0)}: the route has this stop twice. "
                    "Renumber it."
                )
            stops[home, route][order[index]] = customers[index]
    if not stops:
        raise InputError(f"{path}: no row has a customer. Give a row for each stop.")
    return [
        NamedRoute(each[0], [visits[at] for at in sorted(visits)], vehicles.get(each, ""))
        for each, visits in stops.items()
    ]


def _types(table: Table, instance: Instance) -> list[str]:
    """Each row's type of vehicle, or nothing."""
    if not instance.fleet or (column := table.column("vehicle")) is None:
        return [""] * len(table)
    texts, ids = table.texts(column), [row.id for row in instance.fleet]
    if column == table.need("route"):
        # The routes are called after their vehicles, which need not be types.
        return [name if name in ids else "" for name in as_spelt(texts, ids)]
    return [[*ids, ""][at] for at in positions_among(table, column, texts, ids, "vehicle type")]
