"""Depots that are listed among the customers, as routing exports and benchmarks have them."""

import re
from collections.abc import Callable, Collection
from typing import Any

from hyflex_lrp._model.listing import listed
from hyflex_lrp._read.tables import cells
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.choices import Chosen
from hyflex_lrp._read.tables.columns import DEPOTS, WINDOWS
from hyflex_lrp._read.tables.headings import key
from hyflex_lrp._read.tables.marks import mark_of
from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError

_DEPOT = re.compile(r"(depot|dépôt|warehouse|hub|dc|lager|almac[eé]n|entrep[oô]t)[\W_]*\d*", re.I)
_FLAG = re.compile(r"is(depot|warehouse)|depot")
_KIND = re.compile(r"(type|typ|tipo|kind|role|category|art)$")
_LISTED = 5
_SUBJECT = "Depots among the customers"


def is_nothing(cell: Any) -> bool:
    return bool(re.fullmatch(r"[-–0.,: ]*", str(cell)))


def _without_demand(customers: Table) -> list[int]:
    """The rows with nothing to deliver or to pick up."""
    demands = customers.cells(customers.need("demand"))
    idle = [index for index, cell in enumerate(demands) if is_nothing(cell)]
    if (column := customers.column("pickup")) is None:
        return idle
    pickups = customers.cells(column)
    return [index for index in idle if is_nothing(pickups[index]) or mark_of(pickups[index])]


def _check_one_window(customers: Table, rows: Collection[int]) -> None:
    if (column := customers.column("ready_2")) is not None:
        given = customers.cells(column)
        for index in (index for index in rows if not is_nothing(given[index])):
            raise InputError(
                f"{customers.at(index, column)}: this row is a depot, which can have only one "
                "window. Give it the hours from the first departure to the last return."
            )


def split_off_depots(customers: Table, chosen: Chosen, assumed: Assumed) -> Table:
    """Without a table of depots: the rows that are marked as such, or the one without demand."""
    idle = _without_demand(customers)
    rows, why = _marked(customers, idle)
    if not rows and len(idle) == 1:
        rows, why = idle, "as only it has no demand"
    if not 0 < len(rows) < len(customers):
        raise InputError(
            f"{customers.place}: no depots. A folder needs depots.csv, and a workbook a sheet "
            "depots; or mark their rows here as depot, in a column type."
        )
    _check_one_window(customers, rows)
    depots = customers.part(rows, DEPOTS, chosen)
    depots.used.add(customers.need("demand"))
    names = listed([str(customers.number(index)) for index in rows], _LISTED)
    assumed.warn(
        _SUBJECT,
        f"row {names}",
        f"{customers.place}: there is no table of depots, so row {names} is read as a depot, "
        f"{why}. If that is wrong, add the table.",
    )
    customers.skip(set(rows), "a depot")
    return depots


def marks_depots(customers: Table) -> bool:
    return bool(_marked(customers, _without_demand(customers))[0])


def _marked(customers: Table, idle: list[int]) -> tuple[list[int], str]:
    """Only a column of types can make a depot of a row that has a demand."""
    for at, heading in enumerate(customers.header[: customers.width]):
        texts = [str(cell).casefold() for cell in customers.cells(at)]
        among = range(len(texts)) if _KIND.search(key(heading)) else idle
        if _FLAG.fullmatch(key(heading)) and set(texts) <= {
            "1",
            "0",
            "true",
            "false",
            "yes",
            "no",
            "",
        }:
            rows = [index for index, text in enumerate(texts) if text in ("1", "true", "yes")]
        else:
            rows = [index for index in among if _DEPOT.fullmatch(texts[index])]
        if 0 < len(rows) < len(texts):
            if at not in customers.roles.values():
                customers.used.add(at)
            return rows, f"by its {heading}"
    return [], ""


def drop_depot_rows(customers: Table, depots: Table, assumed: Assumed) -> dict[int, int]:
    """Skip the rows that ask for nothing, and have a depot's id or its place.

    Gives the depot of each, by the position that the row had.
    """
    idle = _without_demand(customers)
    for name in ("volume", "service"):
        if idle and (column := customers.column(name)) is not None:
            given = customers.cells(column)
            idle = [index for index in idle if is_nothing(given[index])]
    found: dict[int, int] = {}
    for roles, read in [(("lat", "lon"), _number), (("x", "y"), _number), (("id",), _name)]:
        if (
            idle
            and (theirs := _keys(depots, roles, read))
            and (ours := _keys(customers, roles, read))
        ):
            homes = {each: at for at, each in enumerate(theirs) if None not in each}
            # Ids may count from 1 in both tables, so the same id at another place is another site.
            elsewhere = found.keys() if roles != ("id",) else _placed(customers, depots, idle)
            found |= {i: homes[ours[i]] for i in idle if ours[i] in homes and i not in elsewhere}
    if len(found) < len(idle):
        # Other customers order nothing too, and a candidate depot may be at a customer's place.
        names = _keys(customers, ("id",), _name) or [(None,)] * len(customers)
        theirs = _keys(depots, ("id",), _name)
        found = {
            index: depot
            for index, depot in found.items()
            if index == 0 or names[index] in theirs or _DEPOT.fullmatch(names[index][0] or "")
        }
    if not 0 < len(found) < len(customers):
        return {}
    _hand_over_hours(customers, depots, found)
    rows = listed([str(customers.number(index)) for index in sorted(found)], _LISTED)
    assumed.warn(
        _SUBJECT,
        f"row {rows} left out",
        f"{customers.place}: row {rows} has no demand and stands for a depot, so it is not "
        "visited. If it is a customer, give it a demand.",
    )
    customers.skip(found.keys(), "a depot")
    return found


def _placed(customers: Table, depots: Table, rows: list[int]) -> set[int]:
    """Those of the rows whose coordinates can be compared with the depots'."""
    for axes in (("lat", "lon"), ("x", "y")):
        if _keys(depots, axes, _number) and (ours := _keys(customers, axes, _number)):
            return {index for index in rows if None not in ours[index]}
    return set()


def _number(cell: Any) -> float | None:
    if isinstance(cell, str):
        return min(cells.readings(cell).values(), key=abs, default=None)
    return cell if isinstance(cell, int | float) else None


def _name(cell: Any) -> str | None:
    return cells.folded(cells.as_id(cell) or "") or None


def _keys(table: Table, roles: tuple[str, ...], read: Callable[[Any], Any]) -> list[Any]:
    """For each row, what these columns hold; nothing if the table lacks one."""
    if any(table.column(role) is None for role in roles):
        return []
    return list(zip(*(map(read, table.cells(table.need(role))) for role in roles), strict=True))


def _hand_over_hours(customers: Table, depots: Table, found: dict[int, int]) -> None:
    """The window of such a row is the depot's opening hours, unless the depots have their own."""
    if any(depots.column(name) is not None for name in WINDOWS):
        return
    _check_one_window(customers, found)
    for name in WINDOWS:
        if (column := customers.column(name)) is not None:
            given, hours = customers.cells(column), [""] * len(depots)
            for index, depot in found.items():
                hours[depot] = given[index]
            depots.add(name, customers.header[column], hours, customers.unit(name))
