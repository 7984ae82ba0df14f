"""The moments of a day: time windows, releases and shifts, which must all be on one clock."""

import logging
import re
from typing import NamedTuple

import numpy as np

from hyflex_lrp._model.numbers import Floats
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.choices import IGNORE
from hyflex_lrp._read.tables.clock_cells import as_time
from hyflex_lrp._read.tables.columns import WINDOWS
from hyflex_lrp._read.tables.own_columns import or_ignore
from hyflex_lrp._read.tables.second_windows import ordered_windows
from hyflex_lrp._read.tables.sheets import Padded
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.times import Column, read_minutes, time_unit, window_column
from hyflex_py import InputError

_DAY = 24 * 60
_YEARS = 1990, 2100


class Windows(NamedTuple):
    """The first five are as an `Instance` has them. `shifts` has NaN for an empty cell."""

    ready: Floats
    due: Floats
    ready_2: Floats
    due_2: Floats
    release: Floats
    shifts: dict[str, Floats]
    clock_times: bool


def read_windows(
    customers: Table, depots: Table, vehicles: Table | None, assumed: Assumed
) -> Windows:
    """An empty cell sets no limit."""
    columns: list[Column] = []

    def read(table: Table, name: str, empty: float) -> Floats:
        index = window_column(table, name) if name in WINDOWS else table.column(name)
        if index is None:
            return np.full(len(table), empty)
        no_limit = np.inf if name.startswith("due") else 0.0
        columns.append(column := read_minutes(table, index, no_limit, time_unit(table, name)))
        column.minutes[[cell == "" for cell in table.cells(index)]] = empty
        return column.minutes

    ready, due = [], []
    for table in (customers, depots):
        ready.append(read(table, "ready", 0.0))
        due.append(read(table, "due", np.inf))
    second = read(customers, "ready_2", np.nan), read(customers, "due_2", np.nan)
    shifts = {} if vehicles is None else {name: read(vehicles, name, np.nan) for name in WINDOWS}
    with or_ignore(customers, "release"):
        release = read(customers, "release", 0.0)
    clock_times = any(each.of_day for column in columns for each in column.written.values())
    _settle_days(columns)
    check_bare_numbers(columns, clock_times=clock_times)
    _warn_of_release(customers, release, assumed)
    for table, opens, closes in zip((customers, depots), ready, due, strict=True):
        _check_windows(table, opens, closes)
    if vehicles is not None:
        _check_shifts(vehicles, *shifts.values())
    ready[0], due[0], ready_2, due_2 = ordered_windows(customers, ready[0], due[0], second, assumed)
    return Windows(
        np.concatenate(ready), np.concatenate(due), ready_2, due_2, release, shifts, clock_times
    )


def _is_bare_release(customers: Table) -> bool:
    """Whether only its heading says that the column holds times."""
    if (at := customers.column("release")) is None or customers.is_chosen("release"):
        return False
    return not customers.unit("release") and not any(map(as_time, customers.cells(at)))


def set_bare_release_aside(customers: Table) -> None:
    """Without travel times, such a column may well mean something else."""
    if _is_bare_release(customers):
        customers.set_aside(
            customers.need("release"),
            "is not used: a release needs travel times, from a speed or a table of durations.",
        )


def _warn_of_release(customers: Table, release: Floats, assumed: Assumed) -> None:
    """Warn of bare numbers that look like hours, versions, years or serial numbers."""
    given = release[release > 0]
    if not len(given) or not _is_bare_release(customers):
        return
    years = (_YEARS[0] <= given) & (given <= _YEARS[1])
    if (years | (given <= 24) | (given % 1 > 0) | (given > 7 * _DAY)).all():
        heading = customers.header[customers.need("release")]
        assumed.warn(
            f"Customers: {heading}",
            "minutes",
            f"{customers.place}: {heading!r} is read as the minute from which the goods may leave "
            "the depot. Add (min) or (h) to the heading or, if it is something else, use "
            f"{customers.chosen.setting((IGNORE, heading))}.",
        )


def _check_windows(table: Table, opens: Floats, closes: Floats) -> None:
    for row in np.flatnonzero(closes < opens)[:1]:
        raise InputError(
            f"{table.at(row, window_column(table, 'due') or 0)}: due before it is ready. "
            "Correct one, or leave it empty for no limit. Past midnight, count on: 26:00 is 2 "
            "AM on the next day."
        )
    for row in np.flatnonzero(closes == 0)[:1]:
        logging.getLogger("hyflex_py").warning(
            f"{table.at(row, window_column(table, 'due') or 0)}: due at 0, which is the start "
            "of the day. For its end, write 24:00; for no limit, leave the cell empty."
        )


def _check_shifts(table: Table, starts: Floats, ends: Floats) -> None:
    for row in np.flatnonzero(ends <= starts)[:1]:
        start, end = (table.cells(table.need(name))[row] for name in WINDOWS)
        raise InputError(
            f"{table.at(row, table.need('due'))}: the shift ends at {end}, and starts at {start}. "
            "End it later. Past midnight, count on: 26:00 is 2 AM on the next day."
        )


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


def check_bare_numbers(columns: list[Column], *, clock_times: bool) -> None:
    """Bare numbers are minutes, unless they look as if they stood for hours, or 0830 for 8:30."""
    bare = [
        (column, row, cell.text if isinstance(cell, Padded) else str(cell))
        for column in columns
        if not column.unit
        for row, cell in enumerate(column.table.cells(column.at))
        if row not in column.written and 0 < column.minutes[row] < np.inf
    ]
    for column, row, text in bare:
        if re.match(r"0\d", text) or (clock_times and not 24 < column.minutes[row] <= _DAY):
            raise InputError(
                f"{column.table.at(row, column.at)}: {text} could be minutes or a time of day. "
                "Write a clock time like 8:30, or add (min) or (h) to the heading. An empty cell "
                "sets no limit."
            )
    for kind, what in (("customers", "time windows"), ("vehicles", "shifts")):
        cells = [
            (column, row)
            for column, row, _ in bare
            if (column.table.chosen.table == "vehicles") == (kind == "vehicles")
            if column.at != column.table.roles.get("release")
        ]
        if cells and all(column.minutes[row] <= 24 for column, row in cells):
            logging.getLogger("hyflex_py").warning(
                f"{cells[0][0].table.place}: the {what} are read as minutes. If they are hours, "
                "write clock times like 8:30, or add (h) to the headings."
            )
