"""Finds the table in a sheet: its header of one row or two, less its totals and footnotes."""

import math
import re
from typing import Any

import attrs

from hyflex_lrp._read.tables import cells
from hyflex_lrp._read.tables.choices import Chosen
from hyflex_lrp._read.tables.headings import Names, key, names_with_unit, recognised
from hyflex_lrp._read.tables.sheets import HEADER_WITHIN, Sheet
from hyflex_lrp._read.tables.table import Table, texts_of
from hyflex_lrp._read.tables.units import NO_UNIT, as_unit
from hyflex_py import InputError

_TOTAL = re.compile(
    r"(?:(?:grand|sub)[ -]?)?(?:totals?|totale|totaal|sum|summe|somme|suma|gesamt\w*|Σ)\b:?(.*)",
    re.I,
)
_NOTE = re.compile(
    r"[*†¹]|(notes?|sources?|quelle|hinweis|stand)\s*:|(exported|generated|printed) (on|by|at)",
    re.I,
)
_WORDS_OF_A_NOTE = 4
_SUMMED = ("demand", "capacity", "opening_cost", "count")
_PLACED = ("lat", "lon", "x", "y", "lat_lon", "lon_lat", "coordinates")


def find_table(sheet: Sheet, names: Names, decimal: str | None, chosen: Chosen) -> Table:
    """The header is the early row, or pair of rows, that names the most columns."""
    known, rows = chosen.added_to(names), sheet.rows
    headers = [(at, 1, row) for at, (_, row) in enumerate(rows[:HEADER_WITHIN])]
    headers[:0] = [
        (at, 2, joined)
        for at in range(min(len(rows), HEADER_WITHIN) - 1)
        if (joined := _joined(known, rows[at][1], rows[at + 1][1]))
    ]
    scores = [recognised(known, header) for _, _, header in headers]
    if max(scores, default=0) == 0:
        raise _without_header(sheet, names, chosen)
    at, height, header = headers[scores.index(max(scores))]
    end = len(rows)
    while end > at + height + 1 and is_note(rows[end - 1][1]):
        end -= 1
    body = [(rows[at][0], header), *rows[at + height : end]]
    table = Table(attrs.evolve(sheet, rows=body), 0, names, decimal, chosen)
    table.titles = texts_of([*rows[:at], *rows[end:]])
    table.skip(_totals(table), "a total")
    table.skipped += [f"row {number} (a note)" for number, _ in rows[end:]]
    return table


def _without_header(sheet: Sheet, names: Names, chosen: Chosen) -> InputError:
    """The widest early row may be a header in words that we do not know."""
    first = list(names)[:2]
    head = [(number, texts_of([(number, row)])) for number, row in sheet.rows[:HEADER_WITHIN]]
    number, words = max(head, key=lambda each: len(each[1]), default=(0, []))
    if len(words) < 2 or any(map(cells.readings, words)):
        return InputError(
            f"{sheet.place}: no header. Add a row that names the columns, such as "
            f"{' and '.join(first)}."
        )
    return InputError(
        f"{sheet.place}, row {number}: no header that is known among "
        f"{', '.join(word[:40] for word in words[:12])}. Say which heading is which, like "
        f"{chosen.setting(*((name, 'HEADING') for name in first))}."
    )


def _joined(names: Names, upper: list[Any], lower: list[Any]) -> list[Any] | None:
    """One header of two rows, where the lower has units, or completes the upper."""
    filled = [cell for cell in lower if cell != ""]
    if not all(isinstance(cell, str) and not re.match(r"[+-]?\d", cell) for cell in filled):
        return None
    spellings, header, above = {each for role in names.values() for each in role.known}, [], ""
    qualified = False
    for at in range(min(max(len(upper), len(lower)), 500)):
        top, low = (row[at] if at < len(row) else "" for row in (upper, lower))
        # A heading over several columns stands only in the first.
        above = top or above
        if top and (unit := as_unit(low)):
            header.append(top if unit.casefold() in NO_UNIT else f"{top} ({unit})")
        else:
            known = [each for each in (f"{above} {low}", low, top) if key(each) in spellings]
            # The half that is not the name may hold its unit, as in `Annual` over `rent`.
            whole = f"{top} {low}".strip()
            measured = bool(top and low) and any(
                names_with_unit(whole, role, role.known) and key(whole) not in role.known
                for role in names.values()
            )
            qualified |= measured and key(low) in spellings
            header.append(known[0] if known and low and not measured else whole)
    units = all(map(as_unit, filled)) and recognised(names, upper) > 0
    better = recognised(names, header) > max(recognised(names, row) for row in (upper, lower))
    both = min(recognised(names, row) for row in (upper, lower)) > 1
    return header if units or better or both or qualified else None


def is_total(cell: Any) -> bool:
    """Return whether the cell heads a sum, like `Total` or `2026-03-01 Total`, and is no name."""
    if not isinstance(cell, str) or len(cell) > 40:
        return False
    words = " ".join(re.findall(r"[^\W\d_]+", cell))
    return bool(((found := _TOTAL.fullmatch(words)) and not found[1]) or words == "Ergebnis")


def is_note(row: list[Any]) -> bool:
    filled = [cell for cell in row if cell != ""]
    if not isinstance(filled[0], str):
        return False
    if len(filled) == 1 and len(filled[0].split()) >= _WORDS_OF_A_NOTE:
        return True
    return bool(_NOTE.match(filled[0])) and sum(bool(_amounts(cell)) for cell in filled) < 2


def _amounts(cell: Any) -> set[float]:
    if isinstance(cell, str):
        return set(cells.readings(re.sub(r"\s*[^\W\d]+$", "", cell)).values())
    return {float(cell)} if isinstance(cell, int | float) else set()


def _totals(table: Table) -> set[int]:
    """A customer may be called Total. So a total also lacks a place, or is the sum of others."""

    def columns(roles: tuple[str, ...]) -> list[list[Any]]:
        found = (table.column(role) for role in roles if role in table.names)
        return [table.cells(column) for column in found if column is not None]

    if "id" not in table.names:
        return set()
    labels = [table.cells(at) for at in range(min(table.width, 2))] + columns(("id",))
    marked = {
        index: match
        for column in labels
        for index, cell in enumerate(column)
        if isinstance(cell, str) and (match := _TOTAL.fullmatch(cell))
    }
    unnamed = {len(table) - 1} if len(table) > 2 and labels[-1][-1] == "" else set()
    if not marked and not unnamed:
        return set()
    places, sums, totals = columns(_PLACED), columns(_SUMMED), set[int]()
    for index in sorted(marked.keys() | unnamed):
        # A row of totals may even add up the coordinates.
        if any(column[index] != "" and not _is_sum(column, index, totals) for column in places):
            continue
        plain = places and index in marked and not marked[index][1]
        if plain or any(_is_sum(column, index, totals) for column in sums):
            totals.add(index)
    return totals


def _is_sum(column: list[Any], index: int, totals: set[int]) -> bool:
    """Of two or more rows above it: all of them, or those since the last total."""
    for first in {0, max(totals, default=-1) + 1}:
        above = [_amounts(column[at]) or {0.0} for at in range(first, index) if at not in totals]
        sums = [math.fsum(map(pick, above)) for pick in (min, max)]
        if len(above) > 1 and any(
            math.isclose(a, b) for a in sums for b in _amounts(column[index])
        ):
            return True
    return False
