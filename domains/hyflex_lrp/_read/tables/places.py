"""The coordinates of the customers and the depots."""

import logging
import re

import numpy as np

from hyflex_lrp._model.instance import MAX_NUMBER
from hyflex_lrp._model.numbers import Floats
from hyflex_lrp._read.tables.conversion import Converter
from hyflex_lrp._read.tables.headings import key
from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError

_ADDRESS = re.compile(
    r"address|adresse|street|straße|strasse|postcode|postal|zip|plz|(?<!capa)city|town|^ort$"
)
_AXES = [(("lon", "lat"), (180, 90)), (("x", "y"), (MAX_NUMBER, MAX_NUMBER))]


def read_points(
    customers: Table, depots: Table, converter: Converter, *, required: bool
) -> tuple[bool, Floats]:
    """Whether they are longitudes and latitudes, and a row a site; no rows if they are left out."""
    tables = customers, depots
    has = {axis for axes, _ in _AXES for axis in axes if customers.column(axis) is not None}
    for axes, bounds in _AXES:
        # In some languages, the word for a longitude is also that for a length.
        if has.isdisjoint(axes) or (has == {"lon", "x", "y"} and axes[0] == "lon"):
            continue
        if not required and any(table.column(axis) is None for table in tables for axis in axes):
            continue
        empty = None if required else np.nan
        for table in tables if axes[0] == "lon" else ():
            _check_latitudes(table)
        if axes[0] == "x":
            converter.lead(customers, "x")
        columns = [
            np.concatenate([converter.numbers(table, axis, empty, bound) for table in tables])
            for axis, bound in zip(axes, bounds, strict=True)
        ]
        if not np.isnan(columns).any():
            return axes[0] == "lon", np.column_stack(columns)
        logging.getLogger("hyflex_py").warning(
            "some sites have no coordinates, so there are no maps."
        )
    if required and any(_ADDRESS.search(key(heading)) for heading in customers.header):
        raise InputError(
            f"{customers.place}: it has addresses, but no coordinates. Look them up with a "
            "geocoder, such as Nominatim or your map service's, and add the columns lat and lon."
        )
    if required:
        axes = ("lat", "lon") if depots.column("x") is None else ("x", "y")
        raise InputError(
            f"{customers.place}: no columns lat and lon, or x and y, among {customers.headings}. "
            "Add them, or a table of distances; or say which they are with "
            f"{customers.chosen.setting(*((axis, 'HEADING') for axis in axes))}."
        )
    return False, np.zeros((0, 2))


def points_of(
    table: Table, axes: tuple[str, str], converter: Converter, empty: float | None
) -> Floats:
    """Return the places of a further table, on the `axes` that the sites have."""
    if "lat" in axes:
        _check_latitudes(table)
    bounds = zip(axes, dict(_AXES)[axes], strict=True)
    return np.column_stack([converter.numbers(table, axis, empty, bound) for axis, bound in bounds])


def _check_latitudes(table: Table) -> None:
    """A latitude that could only be a longitude."""
    column = table.need("lat")
    for index, cell in enumerate(table.cells(column)):
        if re.match(r"-?(9\d|1[0-7]\d)[.,]\d*[1-9]", str(cell)):
            lat, lon = (table.header[table.need(axis)] for axis in ("lat", "lon"))
            other = "lat_lon" if "lon_lat" in table.roles else "lon_lat"
            pairs = [(other, lat)] if lat == lon else [("lat", lon), ("lon", lat)]
            raise InputError(
                f"{table.at(index, column)}: {cell} is past 90, so latitude and longitude look "
                f"swapped. Change them over, or use {table.chosen.setting(*pairs)}."
            )
