"""Cells that hold more than a number: degrees and minutes, both coordinates, or a whole window."""

import math
import re
from statistics import median
from typing import Any

from hyflex_lrp._read.tables import cells
from hyflex_lrp._read.tables.marks import Mark, mark_of
from hyflex_lrp._read.tables.sheets import Unknown
from hyflex_lrp._read.tables.table import Table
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
# What stands between two windows. A comma between digits may be a decimal one.
_AND = re.compile(r"\s*[;/|&+]\s*|,\s+|(?<=:\d\d),|,?\s+(?:and|or|und|oder|y|et|e|en)\s+|\s+(?=\d)")
_FIRST, _SECOND = ("ready", "due"), ("ready_2", "due_2")
# One order of two coordinates is right if the other puts the sites this many times as far away.
_CLEARLY = 5
_SAMPLED = 300


def split_pairs(table: Table, like: Table | None = None, *, search: bool = False) -> None:
    """`like` is a table of sites nearby. With `search`, any heading may hold both coordinates."""
    if "shift" in table.names:
        split_windows(table, "shift", [_FIRST])
    if "lat" not in table.names:
        return
    axes = [axis for axis in ("lat", "lon", "x", "y") if table.column(axis) is not None]
    if axes in (["lat"], ["lon"]) and _holds_pairs(table, both := table.need(axes[0])):
        table.roles[name := "lat_lon" if axes == ["lat"] else "lon_lat"] = both
        _split_coordinates(table, name, like)
    elif not axes:
        found = [
            name for name in ("lat_lon", "lon_lat", "coordinates") if table.column(name) is not None
        ]
        free = (at for at in range(table.width) if at not in table.settled.values())
        if search and not found:
            for at in [at for at in free if _holds_pairs(table, at)][:1]:
                table.roles["coordinates"], found = at, ["coordinates"]
        if found:
            _split_coordinates(table, found[0], like)
    for axis in _SIGNS:
        if (column := table.column(axis)) is not None:
            _read_angles(table, axis, column)
    if "window_2" in table.names:
        split_windows(table, "window_2", [_SECOND])
    has_room = "window_2" in table.names and all(table.column(name) is None for name in _SECOND)
    split_windows(table, "window", [_FIRST, _SECOND][: 1 + has_room])


def _holds_pairs(table: Table, column: int) -> bool:
    """Whether every cell is two angles, each with a fraction or a hemisphere."""

    def is_pair(cell: Any) -> bool:
        parts = (_halves(cell) or ([""],))[0]
        return all(
            re.search(r"\d[.,]\d|[NSEW°]", part) and _ANGLE.fullmatch(part) for part in parts
        )

    return all(map(is_pair, table.cells(column)))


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


def _halves(cell: Any) -> tuple[list[str], bool | None] | None:
    """The two coordinates, and whether the cell shows that the latitude is first."""
    if (text := str(cell).strip("()[] ")) == "":
        return ["", ""], None
    if point := _POINT.fullmatch(str(cell)):
        return [point[1], point[2]], False
    for between in _BETWEEN:
        if len(parts := re.split(between, text)) == 2 and all(re.search(r"\d", p) for p in parts):
            letter = re.search("[NSEW]", parts[0].upper())
            return parts, letter[0] in "NS" if letter else None
    return None


def _nearer_order(rows: list[list[str]], like: Table | None) -> bool | None:
    """Whether the latitude is first, if only one order puts the sites near those of `like`."""
    if like is None or like.column("lat") is None or like.column("lon") is None:
        return None

    def middle(given: list[Any]) -> float:
        found = [min(cells.readings(str(cell)).values(), key=abs, default=None) for cell in given]
        return median([each for each in found if each is not None] or [math.nan])

    theirs = [middle(like.cells(like.need(axis))[:_SAMPLED]) for axis in _SIGNS]
    ours = [middle([parts[side] for parts in rows[:_SAMPLED]]) for side in (0, 1)]
    straight, turned = math.dist(ours, theirs), math.dist(ours[::-1], theirs)
    return straight < turned if max(straight, turned) > _CLEARLY * min(straight, turned) else None


def _split_coordinates(table: Table, name: str, like: Table | None) -> None:
    column = table.need(name)
    rows = []
    for index, cell in enumerate(table.cells(column)):
        if (halves := _halves(cell)) is None:
            raise InputError(f"{table.at(index, column)}: write two coordinates, like 50.94, 6.96.")
        rows.append(halves)
    lat_first = {"lat_lon": True, "lon_lat": False}.get(name)
    if lat_first is None and any(shown is None and parts[0] for parts, shown in rows):
        beyond = [
            any(
                min(map(abs, cells.readings(parts[side]).values()), default=0) > 90
                for parts, _ in rows
            )
            for side in (0, 1)
        ]
        nearer = _nearer_order([parts for parts, _ in rows], like)
        lat_first = beyond[1] if beyond[0] != beyond[1] else nearer
        if lat_first is None:
            heading = table.header[column]
            raise InputError(
                f"{table.place}, column {heading}: which comes first, latitude or longitude? Say "
                f"so with {table.chosen.setting(('lat_lon', heading))}, or with lon_lat."
            )
    ordered = [
        parts if (lat_first if shown is None else shown) else parts[::-1] for parts, shown in rows
    ]
    for side, axis in enumerate(_SIGNS):
        table.derive(axis, column, [parts[side] for parts in ordered])


def _is_no_window(cell: Any) -> bool:
    return cell == "" or (type(cell) is not Unknown and mark_of(cell) not in (None, Mark.NEVER))


def windows_in(cell: Any) -> list[list[str]]:
    """Return the two ends of each window in the cell, or nothing if it holds anything else."""
    first, *others = _UNTIL.split(str(cell))
    if not others:
        return []
    between = [_AND.split(text) for text in others[:-1]]
    if any(len(pair) != 2 for pair in between):
        return []
    ends = [first, *(end for pair in between for end in pair), others[-1]]
    return [ends[at : at + 2] for at in range(0, len(ends), 2)]


def split_windows(table: Table, name: str, roles: list[tuple[str, str]]) -> None:
    """Give each window in the cells its pair of `roles`, unless the table has the first."""
    column = table.column(name)
    if column is None or any(table.column(role) is not None for role in roles[0]):
        return
    rows = []
    for index, cell in enumerate(table.cells(column)):
        rows.append([] if _is_no_window(cell) else windows_in(cell))
        if len(rows[-1]) > len(roles) or not (rows[-1] or _is_no_window(cell)):
            most = "one" if len(roles) == 1 else "two"
            fault = f"several windows, and can be only {most}" if rows[-1] else "no window"
            raise InputError(
                f"{table.at(index, column)}: {str(cell)[:40]!r} is {fault}. "
                "A window is written like 08:00-12:00."
            )
    for at, pair in enumerate(roles[: max(1, *map(len, rows))]):
        for side, role in enumerate(pair):
            table.derive(role, column, [each[at][side] if each[at:] else "" for each in rows])
