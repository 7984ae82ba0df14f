"""Columns of times, as minutes: time windows, service times and travel times."""

import logging
import re
from typing import Any, NamedTuple

import numpy as np

from hyflex_lrp._model.instance import MAX_MINUTES, Floats
from hyflex_lrp._read.tables import cells
from hyflex_lrp._read.tables.clock_cells import UNITS, Time, as_time
from hyflex_lrp._read.tables.sheets import Padded
from hyflex_lrp._read.tables.table import Table, key
from hyflex_py import InputError

_DAY = 24 * 60


def with_units(names: str) -> str:
    """`service` is also `service_min` and `service in seconds`."""
    endings = ["", *UNITS, *(f"in{unit}" for unit in UNITS)]
    return " | ".join(
        " ".join(name + ending for name in group.split() for ending in endings)
        for group in names.split("|")
    )


WINDOWS = {
    "ready": with_units(
        "ready | readytime earliest earliesttime earliestarrival twstart twearly windowstart"
        " timewindowstart opens opensat opentime openingtime"
    ),
    "due": with_units(
        "due | duetime duedate latest latesttime latestarrival deadline twend twlate windowend"
        " timewindowend closes closesat closetime closingtime"
    ),
}
SERVICE = {"service": with_units("servicetime serviceduration | service | stoptime unloadingtime")}
# These headings could mean anything, so they count only over clock times.
_VAGUE = {"ready": ("open", "from", "start", "von"), "due": ("close", "to", "until", "end", "bis")}


class Column(NamedTuple):
    """`written` has the cells that are more than a bare number, by row."""

    table: Table
    at: int
    minutes: Floats
    written: dict[int, Time]


class Windows(NamedTuple):
    ready: Floats
    due: Floats
    clock_times: bool


def unit_of(heading: Any) -> str:
    """The unit that a heading gives in brackets or as its last word, or ""."""
    if bracket := re.search(r"[(\[]\s*(?:in )?([^\W\d]+).*[)\]]\s*$", str(heading).casefold()):
        return bracket[1]
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", str(heading))
    if words and words[-1].casefold() in UNITS:
        return str(words[-1].casefold())
    return next((unit for unit in UNITS if len(unit) > 2 and key(heading).endswith(unit)), "")


def read_minutes(table: Table, index: int, empty: float, unit: str | None = None) -> Column:
    """Bare numbers are in `unit`: by default the heading's, or else minutes."""
    unit = unit_of(table.header[index]) if unit is None else unit
    given, written = table.cells(index), {}
    # A table of durations has millions of cells, and they are mostly numbers.
    if re.search(r"[^\d.,]", "".join(str(cell) for cell in given if type(cell) is not float)):
        for row, cell in enumerate(given):
            if found := as_time(cell):
                written[row] = found
            elif isinstance(cell, str) and cell not in ("", "inf") and not cells.readings(cell):
                raise InputError(
                    f"{table.at(row, index)}: {cell[:40]!r} is not a time. Write minutes, or a "
                    "clock time like 8:30 or 2:15 PM."
                )
    minutes = table.numbers(index, empty=empty, skip=written.keys())
    if (
        unit
        and unit not in UNITS
        and any(row not in written and cell != "" for row, cell in enumerate(given))
    ):
        raise InputError(
            f"{table.place}, column {table.header[index]}: bare numbers in the unit {unit!r} are "
            "not read. Write (min), (h) or (s) in the heading, or give clock times like 8:30."
        )
    minutes *= UNITS.get(unit, 1.0)
    minutes[list(written)] = [each.minutes for each in written.values()]
    for row in np.flatnonzero((minutes < 0) | ((minutes > MAX_MINUTES) & (minutes < np.inf)))[:1]:
        raise InputError(
            f"{table.at(row, index)}: {minutes[row]:.12g} minutes. Give from 0 to the limit of "
            f"{MAX_MINUTES:,.0f}, counted from the start of the day or the shift."
        )
    return Column(table, index, minutes, written)


def read_durations(table: Table, index: int, empty: float, unit: str | None = None) -> Floats:
    column = read_minutes(table, index, empty, unit)
    for row in (row for row, each in column.written.items() if each.day):
        raise InputError(f"{table.at(row, index)}: a date is not a duration. Write minutes.")
    return column.minutes


def read_service(customers: Table) -> Floats:
    if (index := customers.column("service")) is None:
        return np.zeros(len(customers))
    for row, cell in enumerate(customers.cells(index)):
        if (match := re.fullmatch(r"(\d+):\d\d", str(cell))) and int(match[1]) >= 5:
            raise InputError(
                f"{customers.at(row, index)}: {cell} could be minutes or hours. Write a number of "
                f"minutes, or {cell}:00 for hours."
            )
    return read_durations(customers, index, 0.0)


def read_windows(tables: tuple[Table, Table]) -> Windows:
    """For the customers and then the depots. An empty cell sets no limit."""
    columns: list[Column] = []
    ready: list[Floats] = []
    due: list[Floats] = []
    for table in tables:
        ends = [_window_column(table, name) for name in WINDOWS]
        for index, empty, values in zip(ends, (0.0, np.inf), (ready, due), strict=True):
            if index is None:
                values.append(np.full(len(table), empty))
            else:
                columns.append(read_minutes(table, index, empty))
                values.append(columns[-1].minutes)
    clock_times = any(each.of_day for column in columns for each in column.written.values())
    _settle_days(columns)
    _check_bare_numbers(columns, clock_times=clock_times)
    for table, opens, closes in zip(tables, ready, due, strict=True):
        for row in np.flatnonzero(closes < opens)[:1]:
            raise InputError(
                f"{table.at(row, _window_column(table, 'due') or 0)}: due before it is ready. "
                "Correct one. Past midnight, count on: 26:00 is 2 AM on the next day."
            )
    return Windows(np.concatenate(ready), np.concatenate(due), clock_times)


def _clock_columns(table: Table) -> list[int]:
    def clocked(index: int) -> bool:
        first = next((cell for cell in table.cells(index) if cell != ""), "")
        return bool(re.match(r"\d\d?:\d\d\b", str(first)))

    return [index for index in range(min(table.width, 100)) if clocked(index)]


def _window_column(table: Table, name: str) -> int | None:
    if (index := table.column(name)) is not None:
        return index
    for at in _clock_columns(table):
        if key(table.header[at]) in _VAGUE[name] and at not in table.settled.values():
            return table.roles.setdefault(name, at)
    return None


def _settle_days(columns: list[Column]) -> None:
    """Dates must agree. Among times without one, a spreadsheet writes 26:00 as 1 January 1900."""
    written = [(column, *item) for column in columns for item in column.written.items()]
    undated, first = any(each.day is None for _, _, each in written), None
    for column, row, each in written:
        if undated and each.day and each.day.startswith("1900-01"):
            column.minutes[row] += _DAY * int(each.day[8:10])
        elif each.day and each.day != (first := first or each.day):
            raise InputError(
                f"{column.table.at(row, column.at)}: the day is {each.day} here, and {first} "
                "before. Write times without dates: 26:00 is 2 AM on the next day."
            )


def _check_bare_numbers(columns: list[Column], *, clock_times: bool) -> None:
    """Bare numbers are minutes, unless they look as if they stood for hours, or 0830 for 8:30."""
    bare = [
        (column, row, cell.text if isinstance(cell, Padded) else str(cell))
        for column in columns
        if not unit_of(column.table.header[column.at])
        for row, cell in enumerate(column.table.cells(column.at))
        if row not in column.written and 0 < column.minutes[row] < np.inf
    ]
    for column, row, text in bare:
        if re.match(r"0\d", text) or (clock_times and not 24 < column.minutes[row] <= _DAY):
            raise InputError(
                f"{column.table.at(row, column.at)}: {text} could be minutes or a time of day. "
                "Write a clock time like 8:30, or add (min) or (h) to the heading."
            )
    if bare and all(column.minutes[row] <= 24 for column, row, _ in bare):
        logging.getLogger("hyflex_py").warning(
            f"{bare[0][0].table.place}: the time windows are read as minutes. If they are hours, "
            "write clock times like 8:30, or add (h) to the headings."
        )
