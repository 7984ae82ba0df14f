"""Grids of cells, and those of CSV files and Python data."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hyflex_py import InputError, read_text

MAX_BYTES = 100_000_000
MAX_CELLS = 7_000_000
HEADER_WITHIN = 30
_END = "end of the file"

Row = tuple[int, list[Any]]


class Unknown(str):
    """A workbook cell that shows an error, or a formula that was never calculated."""


@attrs.frozen
class Padded:
    """A workbook number that is shown with leading zeros."""

    number: int
    text: str


@attrs.frozen
class Sheet:
    """Rows that are not empty, with their numbers. A cell is trimmed text, "" if empty, or a value.

    guessed: the text was not Unicode, and was taken to be Windows-1252.
    """

    place: str
    rows: list[Row]
    delimiter: str | None = None
    guessed: bool = False


def _check_cells(place: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"{place}: more than the limit of {MAX_CELLS:,} cells and row ends. Delete unused rows "
            "and columns, or give distances as a square table."
        )


def filled_rows(
    place: str, numbered: Iterable[tuple[int, Iterable[Any]]], max_rows: int = MAX_CELLS
) -> list[Row]:
    rows, cells = [], 0
    for number, row in numbered:
        values = [cell.strip() if type(cell) is str else cell for cell in row]
        cells += len(values) + 1
        _check_cells(place, cells)
        if any(cell != "" for cell in values):
            rows.append((number, values))
        # The exact count has to wait for the header to be found.
        if len(rows) > max_rows + 2 * HEADER_WITHIN:
            raise InputError(f"{place}: more rows than the limit of {max_rows:,}.")
    return rows


def read_csv(
    path: Path,
    encoding: str | None,
    header_score: Callable[[list[str]], int],
    max_rows: int = MAX_CELLS,
) -> Sheet:
    """The delimiter is the one under which some early row looks most like the header."""
    guessed = False
    try:
        text = read_text(path, max_bytes=MAX_BYTES, encoding="utf-8")
    except InputError:
        text, guessed = read_text(path, max_bytes=MAX_BYTES, encoding=encoding), encoding is None
    declared = re.match(r'"?sep=(.)"?\n', text)

    def parse(source: str, delimiter: str) -> Any:
        skip = delimiter != "\t"
        return csv.reader(io.StringIO(source), delimiter=delimiter, skipinitialspace=skip)

    def fit(delimiter: str) -> int:
        head = [line[:100_000] for line in text.split("\n", 3 * HEADER_WITHIN)[:-1] or [text]]
        return max(header_score(next(parse(line, delimiter), [])) for line in head)

    delimiter = declared[1] if declared else max(",;\t|", key=fit)
    if max_rows == MAX_CELLS:
        # Counting is much quicker than parsing.
        bare = re.sub(r'"[^"]*"', "", text)
        _check_cells(str(path), bare.count(delimiter) + 2 * bare.count("\n"))
    # A quote that is never closed would swallow the remaining rows, and this last one with them.
    reader = parse(f"{text}\n{_END}", delimiter)
    starts = [1]

    def numbered() -> Iterator[Row]:
        for row in reader:
            yield starts[-1], row
            starts.append(reader.line_num + 1)

    with suppress(csv.Error):
        rows = filled_rows(str(path), numbered(), max_rows)
        if rows[-1][1] == [_END]:
            return Sheet(str(path), rows[bool(declared) : -1], delimiter, guessed)
        starts.pop()
    raise InputError(f"{path}, row {starts[-1]}: a quote is not closed. Close it.")


def from_python(name: str, table: Any, *, with_index: bool = False) -> Sheet:
    """A data frame, a mapping of columns, a structured array or a list of mappings."""
    columns: list[tuple[Any, Any]]
    if hasattr(table, "columns") and hasattr(table, "to_dict"):
        columns = [(key, table[key]) for key in table.columns]
        if hasattr(table, "index") and (table.index.name or with_index):
            columns.insert(0, (table.index.name or "", table.index))
    elif isinstance(table, np.ndarray) and table.dtype.names:
        columns = [(key, table[key]) for key in table.dtype.names]
    elif isinstance(table, Mapping):
        columns = list(table.items())
    elif isinstance(table, list) and table and all(isinstance(row, Mapping) for row in table):
        keys = dict.fromkeys(key for row in table for key in row)
        columns = [(key, [row.get(key) for row in table]) for key in keys]
    else:
        raise InputError(f"{name}: give a data frame, or a mapping of column names to arrays.")
    try:
        body = list(zip(*(cells for _, cells in columns), strict=True))
    except (TypeError, ValueError):
        raise InputError(f"{name}: the columns must be arrays of one length.") from None
    grid = [[key for key, _ in columns], *body]
    return Sheet(name, filled_rows(name, enumerate(map(_plain, row) for row in grid)))


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple) and all(isinstance(each, str) for each in value):
        return "|".join(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        # In nanoseconds, item() would give a bare number.
        value = value.astype(f"{value.dtype.kind}8[us]")
    value = value.item() if isinstance(value, np.generic) else value
    empty = value is None or type(value).__name__ in ("NAType", "NaTType")
    return "" if empty or (isinstance(value, float) and math.isnan(value)) else value
