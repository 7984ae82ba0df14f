"""Grids of cells, and those of CSV files and Python data."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hyflex_py import InputError, read_text

MAX_BYTES = 100_000_000
MAX_CELLS = 7_000_000
HEADER_WITHIN = 30
END = "end of the file"
_DECLARED = re.compile(r'"?sep=(.)"?\n')
_BLOCK = 1 << 18

Row = tuple[int, list[Any]]
HeaderScore = Callable[[Sequence[Any]], int]
"""How much a row looks like the header."""


class Unknown(str):
    """A workbook cell that shows an error, or a formula that was never calculated."""


class Measured(float):
    """A workbook number whose format shows a `unit`, as 0.0 "t" does."""

    unit: str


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
        if values.count("") < len(values):
            rows.append((number, values))
        # The exact count has to wait for the header to be found.
        if len(rows) > max_rows + 2 * HEADER_WITHIN:
            raise InputError(f"{place}: more rows than the limit of {max_rows:,}.")
    return rows


@attrs.frozen
class Delimited:
    """A CSV file that is decoded, and not yet parsed."""

    place: str
    text: str
    delimiter: str
    guessed: bool

    def head(self) -> Sheet:
        """The rows among which the header is, and some below."""
        end = re.match(rf"(?:.*\n){{0,{2 * HEADER_WITHIN}}}", self.text)
        return attrs.evolve(self, text=end[0] if end else "").sheet()

    def check_size(self) -> None:
        """Counting is much quicker than parsing."""
        text, delimiter = self.text, self.delimiter
        if text.count(delimiter) + 2 * text.count("\n") > MAX_CELLS:
            cells = 0
            for block in _blocks(text):
                bare = "".join(block.split('"')[::2])
                cells += bare.count(delimiter) + 2 * bare.count("\n")
                _check_cells(self.place, cells)

    def sheet(self, max_rows: int = MAX_CELLS) -> Sheet:
        try:
            self.check_size()
        except InputError:
            if (lines := self.text.count("\n")) <= max_rows or max_rows == MAX_CELLS:
                raise
            raise InputError(
                f"{self.place}: {lines:,} lines. Give at most the limit of {max_rows:,} rows, and "
                "delete empty ones."
            ) from None
        # A quote that is never closed would swallow the remaining rows, and this last one too.
        reader = parse_lines(chain(lines_of(self.text), [END]), self.delimiter)
        starts = [1]

        def numbered() -> Iterator[Row]:
            for row in reader:
                yield starts[-1], row
                starts.append(reader.line_num + 1)

        with suppress(csv.Error):
            rows = filled_rows(self.place, numbered(), max_rows)
            if rows[-1][1] == [END]:
                declared = bool(_DECLARED.match(self.text))
                return Sheet(self.place, rows[declared:-1], self.delimiter, self.guessed)
            starts.pop()
        raise InputError(f"{self.place}, row {starts[-1]}: a quote is not closed. Close it.")


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, as a list of all the lines or cells could take a gigabyte."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def lines_of(text: str) -> Iterator[str]:
    return chain.from_iterable(map(io.StringIO, _blocks(text)))


def parse_lines(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")


def open_csv(path: Path, encoding: str | None, header_score: HeaderScore) -> Delimited:
    text, guessed = text_of(path, encoding)
    return Delimited(str(path), text, delimiter_of(text, header_score), guessed)


def text_of(path: Path, encoding: str | None) -> tuple[str, bool]:
    """Return the file's text, and whether its encoding was guessed."""
    try:
        return read_text(path, max_bytes=MAX_BYTES, encoding="utf-8"), False
    except InputError:
        return read_text(path, max_bytes=MAX_BYTES, encoding=encoding), encoding is None


def delimiter_of(text: str, header_score: HeaderScore) -> str:
    """Return the one under which some early row looks most like the header."""
    head = [line[0][:100_000] for line in islice(re.finditer(".+", text), 3 * HEADER_WITHIN)]

    def fit(delimiter: str) -> int:
        return max((header_score(next(parse_lines([line], delimiter))) for line in head), default=0)

    declared = _DECLARED.match(text)
    return declared[1] if declared else max(",;\t|", key=fit)


def columns_of(name: str, table: Any, *, with_index: bool = False) -> list[tuple[Any, Any]]:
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
    return columns


def from_python(name: str, table: Any, *, with_index: bool = False) -> Sheet:
    columns = columns_of(name, table, with_index=with_index)
    try:
        body = list(zip(*(cells for _, cells in columns), strict=True))
    except (TypeError, ValueError):
        raise InputError(f"{name}: the columns must be arrays of one length.") from None
    grid = [[key for key, _ in columns], *body]
    return Sheet(name, filled_rows(name, enumerate(map(plain_cell, row) for row in grid)))


def plain_cell(value: Any) -> Any:
    if isinstance(value, list | tuple) and all(isinstance(each, str) for each in value):
        return "|".join(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        # In nanoseconds, item() would give a bare number.
        value = value.astype(f"{value.dtype.kind}8[us]")
    value = value.item() if isinstance(value, np.generic) else value
    empty = value is None or type(value).__name__ in ("NAType", "NaTType")
    return "" if empty or (isinstance(value, float) and math.isnan(value)) else value
