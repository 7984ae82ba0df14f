"""Reads the ways in which planners say "no limit" in a column of limits, or "never" in a cost."""

from typing import Any

from hyflex_lrp._model.barred import is_all_nines, is_made_up
from hyflex_lrp._model.instance import MAX_MINUTES, MAX_NUMBER, Assumption
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.marks import Mark, mark_of, numbers_in
from hyflex_lrp._read.tables.sheets import Unknown
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.times import minutes_in, window_column
from hyflex_py import InputError

_LIMITS = {
    "customers": ("ready", "due", "ready_2", "due_2", "release"),
    "orders": ("ready", "due", "release"),
    "depots": ("capacity", "ready", "due"),
    "vehicles": (
        *("capacity", "volume", "count", "max_distance", "max_duration", "max_stops"),
        *("ready", "due", "trips", "break_after"),
    ),
}
# In these columns, a dash or a no says that there is none. It is respelt as this.
_NONE = {
    "customers": {"pickup": "", "outsource_cost": "", "outsource_co2": ""},
    "orders": {"pickup": ""},
    "vehicles": {"speed": "", "reload": "0", "break": "0"},
}
_STARTS = ("ready", "ready_2", "release")
# In these columns, none or a dash may as well mean 0.
_AMOUNTS = ("capacity", "volume", "count")
_TIMES = ("due", "due_2", "max_duration", "break_after")
# From so many minutes on, which are ten weeks, a time that is all nines is no real limit.
_LEAST_NINES = 99_999
# For each table: the cost that planners make huge to say "never", and the way to say that.
_NEVER = {
    "depots": ("opening_cost", "For a depot that is never used, write closed in a column status."),
    "vehicles": ("vehicle_cost", "For a type that is never used, write 0 in a column count."),
}


def settle_limits(table: Table, kind: str, assumed: Assumed) -> None:
    """Respell each cell that sets no limit as empty or inf, which the columns' readers know.

    `kind` is customers, orders, depots or vehicles. A cell that could mean two things is refused.
    """
    for name in _LIMITS[kind]:
        column = window_column(table, name) if name in ("ready", "due") else table.column(name)
        if column is not None:
            _settle_column(table, kind, name, column, assumed)
    for name, text in _NONE.get(kind, {}).items():
        if (column := table.column(name)) is not None:
            _settle_none(table, name, column, text)
    if kind in _NEVER:
        _refuse_never(table, *_NEVER[kind])


def _settle_none(table: Table, name: str, column: int, text: str) -> None:
    """A carrier whose price is endless is none either."""
    nones = [Mark.NOTHING, Mark.NEVER, *[Mark.ENDLESS] * (name == "outsource_cost")]
    given = table.cells(column)
    marks = {each: mark_of(each) for each in {cell for cell in given if type(cell) is str}}
    for index, cell in enumerate(given):
        mark = marks.get(cell) if type(cell) is str else None
        if mark is Mark.ABSENT or (mark in nones and not numbers_in(cell)):
            table.overwrite([index], column, "" if mark is Mark.ABSENT else text)


def _settle_column(table: Table, kind: str, name: str, column: int, assumed: Assumed) -> None:
    given = table.cells(column)
    plain = {cell for cell in given if isinstance(cell, str | int | float)}
    marks = {cell: mark for cell in plain if (mark := _mark(table, name, cell))}
    # A workbook's #N/A is a look-up that failed, and says nothing about a limit.
    rows = [
        index
        for index, cell in enumerate(given if marks else ())
        if type(cell) is not Unknown and isinstance(cell, str | int | float) and cell in marks
    ]
    for index in rows:
        mark = marks[given[index]]
        if fault := _fault(kind, name, mark, given[index]):
            raise InputError(f"{table.at(index, column)}: {str(given[index])[:40]!r} {fault}")
        # An empty cell of the vehicles gives way to an option, and inf does not.
        firm = kind == "vehicles" and mark is not Mark.ABSENT
        table.overwrite([index], column, ("0" if name == "ready" else "inf") if firm else "")
    if rows:
        spellings = listed(list(dict.fromkeys(str(given[index]) for index in rows)), 3)
        heading = table.header[column]
        assumed.note(
            Assumption(f"{kind.title()}: {heading}", "no limit", "", f"{spellings} in your table"),
            f"{table.place}: {heading} sets no limit in {counted(len(rows), 'row')} ({spellings}).",
        )


def _mark(table: Table, name: str, cell: Any) -> Mark | None:
    numbers = numbers_in(cell)
    if numbers and max(numbers) == MAX_NUMBER and name not in _TIMES:
        return None
    if (mark := mark_of(cell)) is None and name in _TIMES and numbers:
        number = min(numbers)
        minutes = number * (minutes_in(table.unit(name)) or 1)
        if minutes > MAX_MINUTES and is_made_up(number):
            return Mark.ENDLESS
        if minutes >= _LEAST_NINES and is_all_nines(number):
            return Mark.ENDLESS
    return mark


def _fault(kind: str, name: str, mark: Mark, cell: Any) -> str:
    """Return why the mark is not read as no limit and what to write, or nothing if it is."""
    if (kind, name) == ("vehicles", "capacity") and mark is not Mark.ABSENT:
        return (
            "is no capacity, and every vehicle needs one. If it carries anything, write a number "
            "above the total demand."
        )
    if mark is Mark.NOTHING and name in _AMOUNTS:
        return "could be 0 or no limit. Write a number, or unlimited."
    if name == "trips" and mark in (Mark.NOTHING, Mark.NEVER):
        return "could be one trip or no limit. Write a number, or unlimited."
    if (mark is Mark.NEVER and name != "break_after") or (
        name in _STARTS and mark is Mark.ENDLESS and numbers_in(cell) != [-1]
    ):
        return "could be never or no limit. Write a value, or leave the cell empty for no limit."
    return ""


def _refuse_never(table: Table, name: str, remedy: str) -> None:
    if (column := table.column(name)) is None:
        return
    for index, cell in enumerate(table.cells(column)):
        is_cost = MAX_NUMBER in numbers_in(cell)
        if mark_of(cell) and not is_cost and type(cell) is not Unknown:
            raise InputError(
                f"{table.at(index, column)}: {str(cell)[:40]!r} is no cost. Write a number, which "
                f"may be 0. {remedy}"
            )
