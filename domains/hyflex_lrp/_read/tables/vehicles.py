"""The table of vehicles, and the customers' columns that name vehicles or depots."""

import math
import re
from collections.abc import Sequence

import numpy as np

from hyflex_lrp._model.instance import ANY_DEPOT, Flags, Floats, Ints, VehicleRow, positions
from hyflex_lrp._model.vehicle_classes import CLASSES
from hyflex_lrp._model.vehicles import FIGURES
from hyflex_lrp._read.tables.names import positions_among
from hyflex_lrp._read.tables.table import Table, key
from hyflex_lrp._read.tables.times import read_durations
from hyflex_py import InputError

_POSITIVE = ("capacity", "volume", "max_distance", "max_duration", "max_stops")
_WHOLE = ("count", "max_stops")


def read_fleet(table: Table, depots: Sequence[str], *, named: bool) -> tuple[VehicleRow, ...]:
    """Unless they must be `named`, types without ids count from 1."""
    table.holds_numbers([table.column(name) for name in FIGURES])
    named = named or table.column("id") is not None
    ids = table.ids(table.need("id")) if named else positions(len(table))
    columns = {name: _figures(table, name) for name in FIGURES}
    homes, classes = read_depots(table, "depot", depots), _classes(table)
    return tuple(
        VehicleRow(
            name,
            table.row(index),
            {each: float(at[index]) for each, at in columns.items() if not math.isnan(at[index])},
            int(homes[index]),
            classes[index],
        )
        for index, name in enumerate(ids)
    )


def _figures(table: Table, name: str) -> Floats:
    """NaN where the cell is empty."""
    if (column := table.column(name)) is None:
        return np.full(len(table), np.nan)
    empty = np.inf if name in (*_POSITIVE[1:], "count") else np.nan
    if name == "max_duration":
        values = read_durations(table, column, empty)
    else:
        values = table.numbers(column, empty=empty)
    values[[cell == "" for cell in table.cells(column)]] = np.nan
    for index, value in enumerate(values.tolist()):
        if name in _POSITIVE and value == 0:
            raise InputError(
                f"{table.at(index, column)}: the value is 0. Make it more, or leave the cell empty."
            )
        if name in _WHOLE and value % 1 > 0:
            raise InputError(f"{table.at(index, column)}: {value:g} is not a whole number. Fix it.")
    return values


def _classes(table: Table) -> list[str]:
    if (column := table.column("class")) is None:
        return [""] * len(table)
    spelt = {key(name): name for name in CLASSES}
    texts = [spelt.get(key(text), text) for text in table.texts(column)]
    names = ["", *CLASSES]
    return [names[at + 1] for at in positions_among(table, column, texts, names[1:], "class")]


def read_depots(table: Table, name: str, depots: Sequence[str]) -> Ints:
    """The position of the depot that each row names, or ANY_DEPOT."""
    if (column := table.column(name)) is None:
        return np.full(len(table), ANY_DEPOT)
    return positions_among(table, column, table.texts(column), depots, "depot")


def read_allowed(customers: Table, fleet: Sequence[VehicleRow]) -> Flags | None:
    """A row a customer and a column a type."""
    if (column := customers.column("vehicles")) is None:
        return None
    ids = [row.id for row in fleet]
    lists = [
        [text] if text in ids else [part.strip() for part in text.split("|") if part.strip()]
        for text in customers.texts(column)
    ]
    for index, names in enumerate(lists):
        if any(name not in ids and re.search("[,;/]", name) for name in names):
            raise InputError(
                f"{customers.at(index, column)}: {'|'.join(names)[:60]!r} is not one type. "
                "Join several with |, like van|e-van."
            )
    rows = np.arange(len(lists)).repeat([len(names) for names in lists])
    names = [name for each in lists for name in each]
    allowed = np.ones((len(lists), len(ids)), bool)
    allowed[rows] = False
    allowed[rows, positions_among(customers, column, names, ids, "vehicle type", rows)] = True
    return None if allowed.all() else allowed
