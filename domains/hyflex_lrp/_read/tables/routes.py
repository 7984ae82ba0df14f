"""A plan from a routes.csv: one that we exported, or today's plan as a planner typed it."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.options import NetworkOptions
from hyflex_lrp._model.stored import NamedRoute
from hyflex_lrp._read.tables.cells import folded
from hyflex_lrp._read.tables.sheets import read_csv
from hyflex_lrp._read.tables.table import Table, recognised
from hyflex_py import InputError

_NAMES = {
    "route": "route | routeid tour trip | vehicle truck",
    "depot": "depot | depotid warehouse",
    "customer": "customer | customerid client | id",
    "stop": "stop | sequence seq position order",
}


def read_routes(path: Path, instance: Instance, options: NetworkOptions) -> list[NamedRoute]:
    """Stops go by their numbers, or else by row. An empty route or depot repeats the one above."""
    sheet = read_csv(path, options.encoding, partial(recognised, _NAMES))
    table = Table.find(sheet, _NAMES, options.decimal_mark)
    route_column, depot_column = table.need("route"), table.need("depot")
    depots = _known(table.texts(depot_column), instance.depots)
    customers = _known(table.texts(table.need("customer")), instance.customers)
    stop_column = table.column("stop")
    order = range(len(table)) if stop_column is None else table.numbers(stop_column).tolist()
    homes: dict[str, str] = {}
    stops: dict[str, dict[float, str]] = {}
    route = ""
    for index, name in enumerate(table.texts(route_column)):
        route = name or route
        home = homes.setdefault(route, depots[index])
        if not route or not home or depots[index] not in ("", home):
            raise InputError(
                f"{table.at(index, depot_column if route else route_column)}: give each route a "
                "name of its own and one depot."
            )
        if customers[index]:
            if order[index] in stops.setdefault(route, {}):
                raise InputError(
                    f"{table.at(index, stop_column or 0)}: the route has this stop twice. "
                    "Renumber it."
                )
            stops[route][order[index]] = customers[index]
    if not stops:
        raise InputError(f"{path}: no row has a customer. Give a row for each stop.")
    return [(homes[name], [visits[at] for at in sorted(visits)]) for name, visits in stops.items()]


def _known(texts: list[str], ids: Sequence[str]) -> list[str]:
    """The instance's spelling of each id, less the apostrophe that kept a formula as text."""
    spellings = {folded(name): name for name in ids}
    spellings |= {"'" + folded(name): name for name in ids if name.startswith(tuple("=+-@'"))}
    # Letter case matters only where it tells two ids apart.
    cases = Counter(spelling.casefold() for spelling in spellings)
    any_case = {
        each.casefold(): name for each, name in spellings.items() if cases[each.casefold()] == 1
    }
    return [
        spellings.get(text) or any_case.get(text.casefold(), text) for text in map(folded, texts)
    ]
