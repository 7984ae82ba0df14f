"""Rows as CSV, where users' text stays text, and cells for people."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from numpy.typing import NDArray

from hyflex_py._contracts.domain import Rows

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
# Excel takes a CSV for UTF-8 only if it starts with a byte-order mark.
_MARK = "\ufeff"
_ROWS_A_PART = 50_000


def as_csv(rows: Iterable[Mapping[str, Any]]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if (first := next(rest := iter(rows), None)) is None:
        return ""
    text = _csv(chain([list(first), first.values()], (row.values() for row in rest)))
    return text if text.isascii() else _MARK + text


def _csv(lines: Iterable[Iterable[Any]]) -> str:
    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
        return None if isinstance(value, float) and math.isnan(value) else value

    text = io.StringIO()
    csv.writer(text).writerows(map(cell, line) for line in lines)
    return text.getvalue()


def shown(value: Any, column: str = "") -> str:
    """A cell for people to read."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if not isinstance(value, float):
        return str(value)
    if column in ("p", "Holm p"):
        return f"{value:.2g}"
    if column.endswith(" %"):
        return f"{value:z.2f}"
    return f"{value:.1f}" if abs(value) >= 1e5 else f"{value:.{6 if abs(value) >= 10 else 5}g}"


def by_baseline(rows: Rows) -> dict[str, list[dict[str, Any]]]:
    """Return an ablation's rows as a table for each baseline, without that wide column."""
    tables: dict[str, list[dict[str, Any]]] = {}
    for row in map(dict, rows):
        tables.setdefault(row.pop("baseline"), []).append(row)
    return tables


def csv_of_columns(columns: Mapping[str, NDArray[Any]]) -> bytes:
    """As `as_csv`, a part at a time: millions of rows as mappings would not fit in memory."""
    names, parts = list(columns), []
    for first in range(0, len(columns[names[0]]), _ROWS_A_PART):
        values = [column[first : first + _ROWS_A_PART].tolist() for column in columns.values()]
        lines = zip(*values, strict=True)
        parts.append(_csv([names, *lines] if first == 0 else lines).encode())
    return (b"" if all(part.isascii() for part in parts) else _MARK.encode()) + b"".join(parts)
