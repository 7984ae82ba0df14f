"""A network from a folder of CSV files, a workbook, or Python data."""

import logging
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hyflex_lrp._instance import (
    MAX_CUSTOMERS,
    MAX_DEPOTS,
    MAX_NUMBER,
    Floats,
    Instance,
    Metric,
    positions,
)
from hyflex_lrp._model import NetworkOptions
from hyflex_lrp._network.distances import NAMES, Sites
from hyflex_lrp._network.sheets import Sheet, from_python, read_csv, read_workbook
from hyflex_lrp._network.table import Names, Table, key, recognised
from hyflex_py import InputError, suggest

_PLACE = {
    "lat": "lat latitude | breite breitengrad",
    "lon": "lon lng long longitude | länge längengrad",
    "x": "x | xcoord xcoordinate easting",
    "y": "y | ycoord ycoordinate northing",
}
_CUSTOMERS = {
    "id": "id | customerid custid clientid customerno customernumber | code key no nr number"
    " | customer client kunde | name customername",
    "demand": "demand | quantity qty load menge bedarf | weight volume amount",
    **_PLACE,
}
_DEPOTS = {
    "id": "id | depotid warehouseid siteid facilityid depotno | code key no nr number"
    " | depot warehouse site facility lager | name depotname",
    "capacity": "capacity | depotcapacity cap maxcapacity throughput kapazität",
    "opening_cost": "openingcost openingcosts | fixedcost fixedcosts setupcost opencost fixkosten"
    " | cost costs",
    "status": "status | depotstatus",
    **_PLACE,
}
_TITLES = {
    "customers": ("customers", "customer", "clients"),
    "depots": ("depots", "depot", "warehouses"),
    "distances": ("distances", "distance", "distancematrix"),
}
_STATUSES = ("open", "closed", "candidate")

Opener = Callable[[Callable[[Sequence[Any]], int]], Sheet]
"""Reads a table, given how to recognise its header."""


def read_network(source: Path | Mapping[str, Any], options: NetworkOptions) -> Instance:
    label = str(source) if isinstance(source, Path) else "the network"
    openers = _openers(source, label, options.encoding)
    customers = _table(openers["customers"], _CUSTOMERS, MAX_CUSTOMERS, options)
    depots = _table(openers["depots"], _DEPOTS, MAX_DEPOTS, options)
    customers.holds_numbers([customers.column(name) for name in ("demand", *_PLACE)])
    depots.holds_numbers([depots.column(name) for name in ("capacity", "opening_cost", *_PLACE)])
    customer_ids, depot_ids = (
        positions(len(table))
        if table.column("id") is None and isinstance(source, Mapping)
        else table.ids(table.need("id"))
        for table in (customers, depots)
    )
    demand = customers.numbers(customers.need("demand"))
    capacity = depots.numbers(depots.need("capacity"), empty=np.inf)
    opening_cost = depots.numbers(depots.need("opening_cost"))
    statuses = _statuses(depots)
    geographic, points = _points(customers, depots, required="distances" not in openers)

    matrix, unit = None, "km" if geographic else customers.unit(customers.column("x") or 0)
    metric: Metric = "great-circle" if geographic else "euclidean"
    if "distances" in openers:
        sites = Sites(customer_ids + depot_ids, len(customer_ids), label)
        if (
            isinstance(source, Mapping)
            and isinstance(source["distances"], np.ndarray)
            and source["distances"].ndim == 2
        ):
            matrix, unit = sites.from_array(source["distances"]), ""
        else:
            sheet = openers["distances"](sites.header_score)
            matrix, unit = sites.read(sheet, options.decimal_mark, options.symmetric)
        metric = "given"
    if options.vehicle_capacity is None:
        raise InputError(
            f"{label}: say what a vehicle carries, with --set vehicle_capacity=NUMBER."
        )
    load_unit = customers.unit(customers.need("demand"))
    if load_unit and depots.unit(depots.need("capacity")).casefold() not in (
        "",
        load_unit.casefold(),
    ):
        raise InputError(
            f"{depots.place}, column capacity: its unit is not the demand's, {load_unit}. "
            "Use one unit."
        )

    instance = Instance(
        source=label,
        customers=customer_ids,
        depots=depot_ids,
        points=points,
        demand=demand,
        depot_capacity=capacity,
        opening_cost=opening_cost,
        vehicle_capacity=options.vehicle_capacity,
        vehicle_cost=0.0,
        metric=metric,
        geographic=geographic,
        matrix=matrix,
        kept_open=tuple(np.flatnonzero(statuses == "open").tolist()),
        closed=tuple(np.flatnonzero(statuses == "closed").tolist()),
    )
    _say(instance, options, load_unit, unit)
    return instance


def _say(instance: Instance, options: NetworkOptions, load: str, length: str) -> None:
    kinds = {"given": "the given road distances", "great-circle": "great-circle distances"}
    total = f"{math.fsum(instance.demand):.12g} {load}".strip()
    text = (
        f"read {len(instance.customers)} customers with a total demand of {total}, and "
        f"{len(instance.depots)} depots ({len(instance.kept_open)} kept open, "
        f"{len(instance.closed)} closed). "
        f"Using {kinds.get(instance.metric, 'straight-line distances')}"
        f"{f' × {options.detour:g}' if options.detour != 1 else ''}, "
        f"in {length or 'the unit of the tables'}."
    )
    logging.getLogger("hyflex_py").info(text)


def _openers(
    source: Path | Mapping[str, Any], label: str, encoding: str | None
) -> dict[str, Opener]:
    def role(title: str) -> str | None:
        return next((name for name, titles in _TITLES.items() if key(title) in titles), None)

    def ready(sheet: Sheet) -> Opener:
        return lambda _: sheet

    def python(name: str, table: Any) -> Opener:
        long = recognised(NAMES, list(getattr(table, "columns", ()))) == len(NAMES)
        labelled = (
            name == "distances" and not long and len(getattr(table, "columns", ())) == len(table)
        )
        return lambda _: from_python(name, table, with_index=labelled)

    found: list[tuple[str, Opener]]
    if isinstance(source, Mapping):
        for name in source.keys() - _TITLES.keys():
            raise InputError(f"{label}: unknown table {name!r}. {suggest(str(name), _TITLES)}")
        found = [(name, python(name, table)) for name, table in source.items() if table is not None]
    elif source.is_dir():
        # Windows hides extensions, so customers.csv.csv is common.
        files = [
            file
            for file in sorted(source.iterdir())
            if file.suffix.lower() in (".csv", ".tsv", ".txt")
        ]
        found = [(file.name.split(".")[0], partial(read_csv, file, encoding)) for file in files]
    else:
        sheets = read_workbook(source, lambda title: role(title) is not None)
        found = [(title, ready(sheet)) for title, sheet in sheets.items() if sheet.rows]
    openers: dict[str, Opener] = {}
    for title, opener in found:
        if (kind := role(title)) and openers.setdefault(kind, opener) is not opener:
            raise InputError(f"{label}: two tables could be the {kind}. Keep one.")
    for name in {"customers", "depots"} - openers.keys():
        raise InputError(
            f"{label}: no {name}. A folder needs {name}.csv, and a workbook a sheet {name}."
        )
    return openers


def _table(opener: Opener, names: Names, limit: int, options: NetworkOptions) -> Table:
    table = Table.find(opener(partial(recognised, names)), names, options.decimal_mark)
    if not 0 < len(table) <= limit:
        raise InputError(
            f"{table.place}: {len(table):,} rows under the header. "
            f"Give from 1 to the limit of {limit:,}."
        )
    return table


def _statuses(depots: Table) -> Any:
    if (column := depots.column("status")) is None:
        return np.full(len(depots), "")
    statuses = [text.casefold() for text in depots.texts(column)]
    for index, status in enumerate(statuses):
        if status and status not in _STATUSES:
            raise InputError(
                f"{depots.at(index, column)}: the status {status!r} is unknown. Write open, "
                "closed or nothing."
            )
    return np.array(statuses)


def _points(customers: Table, depots: Table, *, required: bool) -> tuple[bool, Floats]:
    """Whether they are longitudes and latitudes, and a row a site; no rows if they are left out."""
    tables = customers, depots
    for axes, bounds in [(("lon", "lat"), (180, 90)), (("x", "y"), (MAX_NUMBER, MAX_NUMBER))]:
        if all(customers.column(axis) is None for axis in axes):
            continue
        if not required and any(table.column(axis) is None for table in tables for axis in axes):
            continue
        empty = None if required else np.nan
        columns = [
            np.concatenate(
                [table.numbers(table.need(axis), -bound, bound, empty) for table in tables]
            )
            for axis, bound in zip(axes, bounds, strict=True)
        ]
        if not np.isnan(columns).any():
            return axes[0] == "lon", np.column_stack(columns)
        logging.getLogger("hyflex_py").warning(
            "some sites have no coordinates, so there are no maps."
        )
    if required:
        raise InputError(
            f"{customers.place}: no columns lat and lon, or x and y. Add them, "
            "or a table of distances."
        )
    return False, np.zeros((0, 2))
