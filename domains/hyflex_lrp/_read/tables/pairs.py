"""Cells that hold more than a number: degrees and minutes, both coordinates, or a whole window."""

import re
from typing import Any

from hyflex_lrp._read.tables import cells
from hyflex_lrp._read.tables.table import Table, setting
from hyflex_py import InputError

_SIGNS = {"lat": {"N": 1, "S": -1}, "lon": {"E": 1, "O": 1, "W": -1}}
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEWO+-]?)\s*{_PART}\s*[°º]?(?:(?<=[°º\s])\s*{_PART}\s*['′’]?"
    rf"(?:(?<=['′’\s])\s*{_PART}\s*(?:[\"″”]|''|′′)?)?)?\s*([NSEWO]?)"
)
_POINT = re.compile(r"POINT\s*\(\s*(\S+)\s+(\S+)\s*\)", re.I)
# From the surest to the least sure way to part two coordinates.
_BETWEEN = [
    r"\s*[;/]\s*",
    r",\s+",
    r"(?<=[NSEW])\s*,?\s*(?=\d)",
    r"\s+(?=[NSEW]\s*\d)",
    ",",
    r"\s+",
]
_UNTIL = re.compile(r"\s*[-–—]\s*|\s+(?:to|until|bis)\s+", re.I)


def split_pairs(table: Table) -> None:
    if "lat" not in table.names:
        return
    if all(table.column(axis) is None for axis in ("lat", "lon", "x", "y")):
        found = [
            name for name in ("lat_lon", "lon_lat", "coordinates") if table.column(name) is not None
        ]
        if found:
            _split_coordinates(table, found[0])
    for axis in _SIGNS:
        if (column := table.column(axis)) is not None:
            _read_angles(table, axis, column)
    whole = table.column("window")
    if whole is not None and table.column("ready") is None and table.column("due") is None:
        _split_windows(table, whole)


def _read_angles(table: Table, axis: str, column: int) -> None:
    given = table.cells(column)
    if not re.search(r"[^\d.,+-]", "".join(cell for cell in given if type(cell) is str)):
        return
    for index, cell in enumerate(given):
        text = cell.upper().replace("−", "-") if type(cell) is str else ""
        if not (match := _ANGLE.fullmatch(text)) or not (
            match[3] or (match[1] + match[5]).isalpha()
        ):
            continue
        sign, signs = match[1] + match[5], _SIGNS[axis] | {"": 1, "+": 1, "-": -1}
        parts = [float((part or "0").replace(",", ".")) for part in match.groups()[1:4]]
        if sign not in signs or max(parts[1:]) >= 60:
            raise InputError(
                f"{table.at(index, column)}: {cell} is not a {axis}"
                f"{'itude' if axis == 'lat' else 'gitude'}. Check its letter and its minutes, and "
                "that the two coordinates are not swapped."
            )
        given[index] = signs[sign] * (parts[0] + parts[1] / 60 + parts[2] / 3600)
    table.derive(axis, column, given)


def _halves(table: Table, index: int, column: int, cell: Any) -> tuple[list[str], bool | None]:
    """The two coordinates, and whether the cell shows that the latitude is first."""
    if (text := str(cell).strip("()[] ")) == "":
        return ["", ""], None
    if point := _POINT.fullmatch(str(cell)):
        return [point[1], point[2]], False
    for between in _BETWEEN:
        if len(parts := re.split(between, text)) == 2 and all(re.search(r"\d", p) for p in parts):
            letter = re.search("[NSEW]", parts[0].upper())
            return parts, letter[0] in "NS" if letter else None
    raise InputError(f"{table.at(index, column)}: write two coordinates, like 50.94, 6.96.")


def _split_coordinates(table: Table, name: str) -> None:
    column = table.need(name)
    rows = [_halves(table, index, column, cell) for index, cell in enumerate(table.cells(column))]
    lat_first = {"lat_lon": True, "lon_lat": False}.get(name)
    if lat_first is None and any(shown is None and parts[0] for parts, shown in rows):
        beyond = [
            any(
                min(map(abs, cells.readings(parts[side]).values()), default=0) > 90
                for parts, _ in rows
            )
            for side in (0, 1)
        ]
        if beyond[0] == beyond[1]:
            heading = table.header[column]
            raise InputError(
                f"{table.place}, column {heading}: which comes first, latitude or longitude? Say "
                f"so with {setting('lat_lon', heading)}, or with lon_lat."
            )
        lat_first = beyond[1]
    ordered = [
        parts if (lat_first if shown is None else shown) else parts[::-1] for parts, shown in rows
    ]
    for side, axis in enumerate(_SIGNS):
        table.derive(axis, column, [parts[side] for parts in ordered])


def _split_windows(table: Table, column: int) -> None:
    windows = [_UNTIL.split(str(cell)) if cell != "" else ["", ""] for cell in table.cells(column)]
    for index, ends in enumerate(windows):
        if len(ends) != 2:
            fault = (
                "several windows, and a site can have only one" if len(ends) > 2 else "no window"
            )
            raise InputError(
                f"{table.at(index, column)}: {str(table.cells(column)[index])[:40]!r} is {fault}. "
                "A window is written like 08:00-12:00."
            )
    for side, name in enumerate(("ready", "due")):
        table.derive(name, column, [ends[side] for ends in windows])
