"""The table of vehicles, and the customers' columns that name vehicles or depots."""

import logging
import math
import re
from collections.abc import Sequence

import numpy as np

from hyflex_lrp._model.instance import VehicleRow
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.numbers import ANY_DEPOT, Flags, Floats, Ints
from hyflex_lrp._model.vehicle_classes import CLASSES, ELECTRICITY
from hyflex_lrp._model.vehicles import FIGURE_NAMES, FUEL_FIGURES
from hyflex_lrp._read.tables.conversion import Converter, checked_unit
from hyflex_lrp._read.tables.headings import key
from hyflex_lrp._read.tables.marks import Mark, mark_of, truth_of
from hyflex_lrp._read.tables.names import positions_among
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.times import read_durations, read_stays, time_unit
from hyflex_lrp._read.tables.vehicle_rows import Listing
from hyflex_py import InputError

_LIMITS = ("volume", "max_distance", "max_duration", "max_stops", "trips")
_POSITIVE = ("capacity", "speed", *_LIMITS)
_WHOLE = ("count", "max_stops", "trips")


def read_fleet(
    table: Table,
    listing: Listing,
    depots: Sequence[str],
    converter: Converter,
    shifts: dict[str, Floats],
) -> tuple[VehicleRow, ...]:
    """`shifts` has the figures ready and due, which are read with the sites' windows."""
    columns = {
        figure: shifts[figure] if figure in shifts else _figures(table, name, converter)
        for figure, name in FIGURE_NAMES.items()
    }
    _settle_no_break(columns["break_after"], columns["break_"])
    if listing.single:
        columns["count"] = np.ones(len(table))
    homes, classes = read_depots(table, "depot", depots), read_classes(table)
    return tuple(
        VehicleRow(
            name,
            table.row(index),
            {each: float(at[index]) for each, at in columns.items() if not math.isnan(at[index])},
            int(homes[index]),
            classes[index],
            listing.type_names[index],
        )
        for index, name in enumerate(listing.ids)
    )


def warn_of_figures_for_a_litre(table: Table, fleet: Sequence[VehicleRow]) -> None:
    """A consumption in kWh or kg needs a price and a factor of its own: the others are diesel's."""
    for name in ("fuel_empty", "fuel_full"):
        unit = None if table.column(name) is None else checked_unit(table, name).of
        if unit is None or unit.kind not in ("energy", "mass"):
            continue
        rows = [
            row
            for row in fleet
            if name in row.figures and not row.figures.keys() >= {*FUEL_FIGURES}
            if not row.vehicle_class or CLASSES[row.vehicle_class].energy is not ELECTRICITY
        ]
        if rows:
            lacking = [each for each in FUEL_FIGURES if any(each not in r.figures for r in rows)]
            logging.getLogger("hyflex_py").warning(
                f"{table.place}: {table.header[table.need(name)]!r} is not in litres, but "
                f"figures for litres fill in {listed(lacking)} for "
                f"{listed([row.id for row in rows])}. Give those in the table too."
            )
            return


def _figures(table: Table, name: str, converter: Converter) -> Floats:
    """NaN where the cell is empty."""
    if (column := table.column(name)) is None:
        return np.full(len(table), np.nan)
    empty = np.inf if name in (*_LIMITS, "count", "break_after") else np.nan
    if name == "returns":
        return _truths(table, column)
    if name in ("reload", "break"):
        values = read_stays(table, name)
    elif name in ("max_duration", "break_after"):
        values = read_durations(table, column, empty, time_unit(table, name))
    else:
        values = converter.numbers(table, name, empty)
    values[[cell == "" for cell in table.cells(column)]] = np.nan
    for index, value in enumerate(values.tolist()):
        if name in _POSITIVE and value == 0:
            raise InputError(
                f"{table.at(index, column)}: the value is 0. Make it more, or leave the cell empty."
            )
        if name in _WHOLE and value % 1 > 0:
            raise InputError(f"{table.at(index, column)}: {value:g} is not a whole number. Fix it.")
    return values


def _truths(table: Table, column: int) -> Floats:
    texts = table.texts(column)
    for index, text in enumerate(texts):
        if truth_of(text) is None and text and mark_of(text) is not Mark.ABSENT:
            raise InputError(
                f"{table.at(index, column)}: {text[:40]!r} is unclear. Write yes or no."
            )
    return np.array(list(map(truth_of, texts)), float)


def _settle_no_break(after: Floats, rest: Floats) -> None:
    """A row that says in either cell that it has no break takes none from the options."""
    none = (np.isinf(after) & ~(rest > 0)) | ((rest == 0) & ~(after > 0))
    after[none], rest[none] = np.inf, 0.0


def read_classes(table: Table) -> list[str]:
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
    ids = list(dict.fromkeys(name for row in fleet for name in (row.id, row.type_name) if name))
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
    # A row may be named by its own id, or by its type.
    own = [ids.index(row.id) for row in fleet]
    typed = [ids.index(row.type_name or row.id) for row in fleet]
    allowed = np.ascontiguousarray(allowed[:, own] | allowed[:, typed])
    return None if allowed.all() else allowed
