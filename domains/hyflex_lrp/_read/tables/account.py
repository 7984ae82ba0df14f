"""Says what each file, column and row was used as, and warns of what a plan will not respect."""

import logging
import re
from collections.abc import Collection, Iterable
from typing import Any

from hyflex_lrp._model.instance import MAX_NUMBER, Columns
from hyflex_lrp._model.listing import listed
from hyflex_lrp._read.tables.cells import as_id
from hyflex_lrp._read.tables.choices import IGNORE
from hyflex_lrp._read.tables.doubts import doubt_about
from hyflex_lrp._read.tables.headings import key
from hyflex_lrp._read.tables.sheets import Measured
from hyflex_lrp._read.tables.table import Table

_LOG = logging.getLogger("hyflex_py")
_LISTED = 12
_HARMLESS = re.compile(
    r"today|route|tour|plan|front|current|start|result|read.?me|note|licen[cs]e|info"
)


def _listed(names: list[str]) -> str:
    return listed(names, _LISTED)


def _unused(table: Table) -> list[int]:
    return [
        at
        for at in range(table.width)
        if at not in table.used and (table.header[at] != "" or any(table.cells(at)))
    ]


def other_columns(table: Table, more_rows: int = 0) -> Columns:
    """Those that were not used, to come along with the plan. Whole numbers stay whole."""

    def kept(cell: Any) -> str | float:
        if type(cell) in (int, float, Measured):
            small = abs(cell) < MAX_NUMBER
            return (int(cell) if cell == int(cell) else float(cell)) if small else str(cell)
        if isinstance(cell, bool):
            return str(cell).upper()
        return as_id(cell) or str(cell).removesuffix(" 00:00:00")

    columns: dict[str, list[str | float]] = {}
    for at in _unused(table):
        heading = str(table.header[at] or "column")
        taken = heading in columns or not table.header[at]
        cells = [*map(kept, table.cells(at)), *[""] * more_rows]
        columns[f"{heading} {at + 1}" if taken else heading] = cells
    return columns


def account_for(table: Table, quiet: Collection[int] = ()) -> None:
    """After the table has been read. The columns in `quiet` draw no warning."""
    used = [
        f"{heading} as {role}" if key(heading) != key(role) else str(heading)
        for role, at in sorted(table.roles.items(), key=lambda item: item[1])
        if at in table.used and (heading := table.header[at]) is not None
        if role not in ("lat_lon", "lon_lat", "coordinates", "window", "window_2", "shift")
    ]
    unused = _unused(table)
    text = f"{table.place}: using {', '.join(used)}."
    if unused:
        text += (
            f" Not used: {_listed([str(table.header[at] or f'column {at + 1}') for at in unused])}."
        )
    if table.skipped:
        text += f" Skipped: {_listed(table.skipped)}."
    _LOG.info(text)
    free = [at for at in unused[:200] if at not in (*table.settled.values(), *quiet)]
    warn_of_columns(table, {at: doubt for at in free if (doubt := doubt_about(table, at))})


def warn_of_columns(table: Table, doubts: dict[int, str]) -> None:
    """A warning for each. The last one says how to silence them all."""
    header = table.header[: table.width]
    named = [at for at in doubts if header[at] != "" and header.count(header[at]) == 1]
    for at, doubt in doubts.items():
        remedy = "" if at in named else " Give it a heading of its own, or delete it."
        if named and at == named[-1]:
            advice = table.chosen.setting(*((IGNORE, header[each]) for each in named), lasting=True)
            scope = " for the columns of this table" * (len(named) > 1)
            remedy = f" If that is right{scope}, say so with {advice}."
        _LOG.warning(f"{table.place}: the column {header[at] or at + 1!r} {doubt}{remedy}")


def account_for_others(label: str, titles: Iterable[str], roles: Iterable[str]) -> None:
    """Files or sheets that are no table of the network. They are judged by name, unopened."""
    titles = list(titles)
    doubtful = [
        title
        for title in titles
        if not _HARMLESS.search(title.casefold()) and not title.lower().endswith((".txt", ".json"))
    ]
    if others := [title for title in titles if title not in doubtful]:
        _LOG.info(f"{label}: not used for the network: {_listed(others)}.")
    if doubtful:
        _LOG.warning(
            f"{label}: not used: {_listed(doubtful)}. To use a table, call it "
            f"{' or '.join(roles)}; else move it away."
        )
