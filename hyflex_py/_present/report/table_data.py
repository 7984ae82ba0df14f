"""A solution's table as the page's script takes it."""

from typing import Any

from hyflex_py._contracts.domain import Rows
from hyflex_py._present.rounding import column
from hyflex_py._present.summary import heading
from hyflex_py._present.tables import shown
from hyflex_py._records.result import Record

# An element each would stall the page past this many cells of one solution's table.
_MOST_CELLS = 20_000
# The characters of one such table, and of all.
_ONE_TABLE, _ALL_TABLES = 500_000, 5_000_000


def table_data(result: Record, rows: Rows, among: int = 1) -> dict[str, Any]:
    """Return the texts of its first rows. It shares the page's room with so many tables."""
    room = min(_ONE_TABLE, _ALL_TABLES // max(among, 1))
    return {"length": len(rows), **_texts(result, _first_rows(rows, room))}


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(each, dict) for each in value)


def _texts(result: Record, rows: Rows) -> dict[str, Any]:
    def cells(key: str) -> list[Any]:
        values: list[Any] = [row.get(key) for row in rows]
        texts = column(key, values) if result.briefing else map(shown, values)
        pairs = zip(values, texts, strict=True)
        return [_texts(result, value) if _is_table(value) else text for value, text in pairs]

    keys = list(rows[0]) if rows else []
    return {
        "header": [heading(result, key).replace("_", " ") for key in keys],
        "rows": list(zip(*map(cells, keys), strict=True)),
    }


def _first_rows(rows: Rows, characters: int) -> Rows:
    cells = 0
    for at, row in enumerate(rows):
        cells += sum(sum(map(len, each)) if _is_table(each) else 1 for each in row.values())
        characters -= len(str(list(row.values())))
        if at and (cells > _MOST_CELLS or characters < 0):
            return rows[:at]
    return rows
