"""Tells the working day's columns from the user's own that have such a heading.

`Pickup` may hold yes and no, and `Release` the names of versions. Such a column is not used.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from hyflex_lrp._read.tables.choices import IGNORE
from hyflex_lrp._read.tables.clock_cells import as_time
from hyflex_lrp._read.tables.doubts import day_of
from hyflex_lrp._read.tables.headings import key, unit_in
from hyflex_lrp._read.tables.marks import Mark, mark_of, numbers_in, truth_of
from hyflex_lrp._read.tables.pairs import windows_in
from hyflex_lrp._read.tables.sheets import Unknown
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.units import is_unit, parse_unit
from hyflex_py import InputError

_WITH_UNIT = re.compile(r"(.*?\d)\s*((?:[^\W\d]|[€$£¥/]).*)")
# So many cells show what a column holds.
_SAMPLED = 1_000


def _is_number(cell: Any) -> bool:
    match = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    return bool(numbers_in(cell) or (match and numbers_in(match[1]) and is_unit(match[2])))


def _is_time(cell: Any) -> bool:
    """A workbook's date is a time at midnight, and no time of day."""
    found = as_time(cell)
    return bool(found.minutes or not day_of(cell)) if found else bool(numbers_in(cell))


def _is_window(cell: Any) -> bool:
    windows = windows_in(cell)
    return bool(windows) and all(_is_time(end) for ends in windows for end in ends)


_Content = tuple[Callable[[Any], bool], str]
_NUMBER: _Content = _is_number, "a number"
_TIME: _Content = _is_time, "a time like 8:30"
_DURATION: _Content = _is_time, "a duration like 45 or 0:45"
_WINDOW: _Content = _is_window, "like 08:00-12:00"
_CONTENTS: dict[str, dict[str, _Content]] = {
    "customers": {
        **dict.fromkeys(("pickup", "outsource_cost", "outsource_co2"), _NUMBER),
        **dict.fromkeys(("release", "ready_2", "due_2"), _TIME),
        "window_2": _WINDOW,
    },
    "vehicles": {
        **dict.fromkeys(("speed", "trips"), _NUMBER),
        **dict.fromkeys(("ready", "due"), _TIME),
        **dict.fromkeys(("reload", "break_after", "break"), _DURATION),
        "shift": _WINDOW,
        "returns": (lambda cell: truth_of(cell) is not None, "yes or no"),
    },
}
_CONTENTS["orders"] = {"pickup": _NUMBER}
# Under another of our own names, a cell with a digit is a slip, to be refused with its place.
_EVERYDAY_WORDS = ("pickup", "release", "shift", "returns")


def set_own_columns_aside(table: Table) -> None:
    """A column that the option `columns` names is always read."""
    for name, content in _CONTENTS.get(table.chosen.table, {}).items():
        for at in sorted({at for group in table.candidates(name) for at in group}):
            if why := _misfit(table, name, at, content):
                table.set_aside(at, f"is not used: {why}")


def _misfit(table: Table, name: str, at: int, content: _Content) -> str:
    """Return why the column does not hold that content, or nothing if most of its cells do."""
    (reads, wanted), role, heading = content, table.names[name], table.header[at]
    ours = key(heading) == key(name)
    if role.dimension and not ours and parse_unit(unit_in(heading, role), role.dimension).wrong:
        return f"it looks like the column {name}, but needs a unit like {role.dimension.example}."
    slips = ours and name not in _EVERYDAY_WORDS
    filled = [(row, cell) for row, cell in enumerate(table.cells(at)) if cell != ""]
    read, others, refusals = 0, [], []
    for row, cell in filled[:_SAMPLED]:
        slip = slips and re.search(r"\d", str(cell)) and not day_of(cell)
        if reads(cell) or slip or type(cell) is Unknown:
            read += 1
        elif (mark := mark_of(cell)) is None:
            others.append((row, cell))
        elif mark is Mark.NEVER and name in _EVERYDAY_WORDS:
            refusals.append((row, cell))
    if len(others) <= read and (read or not refusals):
        return ""
    row, cell = (others or refusals)[0]
    return (
        f"row {table.number(row)} has {str(cell)[:40]!r}. To be read as {name}, each cell must be "
        f"{wanted}."
    )


@contextmanager
def or_ignore(table: Table, name: str) -> Iterator[None]:
    """Let the refusal of a column that may be the user's own say how to leave it out."""
    try:
        yield
    except InputError as error:
        if table.is_chosen(name):
            raise
        advice = table.chosen.setting((IGNORE, table.header[table.need(name)]))
        raise InputError(f"{error} If the column is something else, use {advice}.") from None
