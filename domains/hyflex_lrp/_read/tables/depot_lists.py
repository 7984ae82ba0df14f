"""A table that lists the open depots, and perhaps how many vehicles of each type each keeps."""

import logging
from collections import Counter
from typing import Any

import numpy as np

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.proposals import missing_proposals
from hyflex_lrp._read.tables.layout import is_total
from hyflex_lrp._read.tables.long_tables import LongTable
from hyflex_lrp._read.tables.marks import truth_of
from hyflex_lrp._read.tables.names import positions_among
from hyflex_lrp._read.tables.routes import site_ids, types_in
from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError

_MOST_VEHICLES = 1_000_000


def read_depot_list(
    rows: LongTable, instance: Instance, model: Model, *, of_routes: bool = False
) -> dict[str, Any]:
    """Return the `depots` and, if the table has counts, the `fleet`, as a plan stores them.

    An empty depot repeats the one above. A table `of_routes` gives only its depots.
    """
    for name in () if of_routes else ("vehicle", "count", "open"):
        rows.head.column(name)
    rows.load(("depot",), {})
    rows.skip(rows.where("depot", lambda cell: is_total(cell) and cell not in instance.depots), "")
    if "open" in rows.head.roles:
        rows.skip(rows.where("open", _says_closed), "")
    table, ids = rows.part(np.arange(len(rows))), instance.depots
    column = table.need("depot")
    names = site_ids(table, column, ids, ids, instance.depot_columns)
    if lacking := missing_proposals(names, instance):
        raise InputError(f"{table.place}: {lacking}")
    positions = positions_among(table, column, names, ids, "depot")
    if not (positions >= 0).any():
        raise InputError(f"{table.place}: no row has an open depot. Give a row for each.")
    plan: dict[str, Any] = {"depots": [ids[at] for at in np.unique(positions[positions >= 0])]}
    if "count" in table.roles and any(cell != "" for cell in table.cells(table.need("count"))):
        plan["fleet"] = _fleet(table, positions.tolist(), instance, model)
    elif "vehicle" in table.roles and any(table.cells(table.need("vehicle"))) and not of_routes:
        logging.getLogger("hyflex_py").warning(
            f"{table.place}: it names vehicles but has no counts, so only its depots are taken. To "
            "keep a fleet, add a column count."
        )
    return plan


def _says_closed(cell: Any) -> bool:
    return str(cell).casefold() == "closed" or truth_of(cell) is False


def _fleet(
    table: Table, depots: list[int], instance: Instance, model: Model
) -> list[dict[str, Any]]:
    column = table.need("count")
    counts, types = table.numbers(column, 0, _MOST_VEHICLES, np.nan), types_in(table, instance)
    kinds = {row.type_name or row.id for row in instance.fleet}
    kept, depot = Counter[tuple[int, str]](), -1
    for index, (count, name) in enumerate(zip(counts.tolist(), types, strict=True)):
        depot = depots[index] if depots[index] >= 0 else depot
        if not name and not count > 0:
            continue
        if depot < 0:
            raise InputError(f"{table.at(index, table.need('depot'))}: no depot. Give its id.")
        if not count.is_integer():
            raise InputError(f"{table.at(index, column)}: give a whole number of vehicles.")
        if not name and len(kinds) > 1:
            raise InputError(
                f"{table.row(index)}: the network has several types of vehicle. Say which these "
                "are, in a column vehicle."
            )
        _share_out(kept, depot, name or min(kinds, default=""), int(count), instance, model)
    return [
        {"depot": instance.depots[at], **({"vehicle": name} if name else {}), "count": count}
        for (at, name), count in kept.items()
        if count
    ]


def _share_out(
    kept: Counter[tuple[int, str]],
    depot: int,
    name: str,
    count: int,
    instance: Instance,
    model: Model,
) -> None:
    """A type of several rows takes those that are free and may be there. The last has the rest."""
    rows = [each for each in model.vehicles if each.id == name]
    if not rows:
        pairs = zip(instance.fleet, model.vehicles, strict=True)
        rows = [vehicle for row, vehicle in pairs if row.type_name == name]
        rows = [each for each in rows if each.depot < 0 or each.depot == depot] or rows
    for vehicle in rows[:-1]:
        used = sum(number for (_, each), number in kept.items() if each == vehicle.id)
        taken = int(min(count, max(vehicle.count - used, 0)))
        kept[depot, vehicle.id] += taken
        count -= taken
    kept[depot, rows[-1].id] += count
