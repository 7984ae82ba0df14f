"""A table of millions of rows, held as each column's distinct cells and a code for each row.

The readers of the short tables then read each distinct cell once, and name its first row.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, count
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from hyflex_lrp._model.numbers import Flags, Ints
from hyflex_lrp._read.tables.cells import marks_shown
from hyflex_lrp._read.tables.choices import Chosen
from hyflex_lrp._read.tables.headings import Names, recognised
from hyflex_lrp._read.tables.layout import find_table, is_note, is_total
from hyflex_lrp._read.tables.long_files import BATCH, Batch, LongFile, too_many_lines
from hyflex_lrp._read.tables.sheets import Sheet, columns_of, filled_rows, plain_cell
from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError

Shorten = Callable[[Any], Any]
"""Drops the part of a cell that does not matter, so that fewer cells are distinct."""
# So many cells of a column show its decimal mark.
_SAMPLED = 20_000


class Excerpt(Table):
    """Some cells of a long table, by column, for rows of those `numbers`. It has no other roles."""

    def __init__(
        self, head: Table, roles: Iterable[str], columns: Mapping[int, list[Any]], numbers: Ints
    ) -> None:
        header = [head.header[at] for at in columns]
        sheet = Sheet(head.place, [(0, header)], head._sheet.delimiter, head._sheet.guessed)
        super().__init__(sheet, 0, head.names, head._decimal, head.chosen)
        self.roles = {name: list(columns).index(head.roles[name]) for name in roles}
        self._absent = head.names.keys() - self.roles.keys()
        self._columns, self._numbers = list(columns.values()), numbers

    def __len__(self) -> int:
        return len(self._columns[0])

    def cells(self, column: int) -> list[Any]:
        return list(self._columns[column])

    def add(self, name: str, heading: Any, values: Sequence[Any], unit: str) -> None:
        self.roles[name], self._units[len(self.header)] = len(self.header), unit
        self.header = [*self.header, heading]
        self._columns.append(list(values))

    def overwrite(self, indices: Iterable[int], column: int, text: str) -> None:
        for index in indices:
            self._columns[column][index] = text

    def number(self, index: int) -> int:
        return int(self._numbers[index])

    def take_mark(self, mark: str | None) -> None:
        self._mark = self._decimal or mark


class Distinct(Excerpt):
    """One column, with a row for each distinct cell. `codes` has that of each of the table's."""

    codes: Ints


class LongTable:
    """`head` is the header with the first rows, and finds the columns. `load` reads the rest.

    The `source` is a CSV file, a workbook's sheet, or Python data. `numbers` are the rows' own.
    """

    def __init__(self, source: Any, names: Names, chosen: Chosen, limit: int, options: Any) -> None:
        self._source, self._limit = source, limit
        if isinstance(source, Path):
            score = partial(recognised, chosen.added_to(names))
            self._source = file = LongFile(source, options.encoding, limit, score)
            numbers, rows = next(file.batches())
            first = filled_rows(str(source), zip(numbers.tolist(), rows, strict=True))
            declared = bool(first) and bool(re.match("sep=.?$", first[0][1][0]))
            sheet = Sheet(str(source), first[declared:], file.delimiter, file.guessed)
        elif isinstance(source, Sheet):
            sheet = Sheet(source.place, [(at, list(row)) for at, row in source.rows[:BATCH]])
        else:
            self._source = columns = _arrays(chosen.table, source)
            body = zip(*(cells[:BATCH] for _, cells in columns), strict=True)
            grid = [[heading for heading, _ in columns], *body]
            cells = enumerate(map(plain_cell, row) for row in grid)
            sheet = Sheet(chosen.table, filled_rows(chosen.table, cells))
        self.head = find_table(sheet, names, options.decimal_mark, chosen)
        self.head.skipped, self.place = [], sheet.place
        self.numbers: Ints = np.zeros(0, np.int64)
        self._coded: dict[int, tuple[list[Any], Ints]] = {}

    def __len__(self) -> int:
        return len(self.numbers)

    def load(self, keys: Collection[str], shorten: Mapping[str, Shorten]) -> None:
        """Read the columns that have a role. A row that lacks one of the `keys` may be a note."""
        head = self.head
        if isinstance(self._source, LongFile):
            self._source.check_size()
        short = {head.roles[name]: each for name, each in shorten.items() if name in head.roles}
        columns = sorted(set(head.roles.values()))
        if len(head) and isinstance(self._source, list):
            self._load_arrays(columns, short)
        elif len(head):
            self._load_rows(columns, [head.need(name) for name in keys], short)
        self._source = None
        for at, (cells, codes) in self._coded.items():
            self._coded[at] = [cell.strip() if type(cell) is str else cell for cell in cells], codes
        empty, repeated = np.ones((2, len(self)), bool)
        for at, (cells, codes) in self._coded.items():
            empty &= np.array([cell == "" for cell in cells], bool)[codes]
            if empty.any() or repeated.any():
                repeated &= np.array([cell == head.header[at] for cell in cells], bool)[codes]
        if self._coded:
            self.skip(repeated, "the header again")
            self.skip(empty[~repeated], "")
        if not len(self):
            raise InputError(f"{self.place}: no rows under the header. Give at least one.")
        self._check_length(len(self))

    def _check_length(self, rows: int) -> None:
        if rows > self._limit:
            raise InputError(f"{self.place}: {too_many_lines(self._limit)}")

    def _load_arrays(self, columns: list[int], shorten: Mapping[int, Shorten]) -> None:
        first = self.head.number(0)
        self.numbers = np.arange(first, len(self._source[0][1]) + 1)
        self._check_length(len(self))
        for at in columns:
            cells = self._source[at][1][first - 1 :]
            if cells.dtype.kind == "M" and at in shorten:
                cells = cells.astype("M8[D]")
            if cells.dtype.kind in "iufmM":
                distinct, codes = np.unique(cells, return_inverse=True)
                plain = cells.dtype.kind in "iuf"
                values = distinct.tolist() if plain else list(map(plain_cell, distinct))
                values[-1] = plain_cell(values[-1])
                self._coded[at] = values, codes
                continue
            coder = _Coder(shorten.get(at))
            for start in range(0, len(cells), BATCH):
                batch = cells[start : start + BATCH].tolist()
                texts = {*map(type, batch)} == {str}
                coder.add(batch if texts else list(map(plain_cell, batch)))
            self._coded[at] = coder.done()

    def _load_rows(
        self, columns: list[int], keys: list[int], shorten: Mapping[int, Shorten]
    ) -> None:
        coders = {at: _Coder(shorten.get(at)) for at in columns}
        first, width, kept = self.head.number(0), self.head.width, []
        for numbers, rows in self._batches():
            start = int(np.searchsorted(numbers, first))
            numbers, rows = numbers[start:], rows[start:]
            even = {*map(len, rows)} == {width}
            if not even or not all(all(map(itemgetter(at), rows)) for at in keys):
                numbers, rows = self._tidied(numbers, rows, keys)
            kept.append(numbers)
            for at, coder in coders.items():
                coder.add(list(map(itemgetter(at), rows)))
        self.numbers = np.concatenate(kept)
        self._coded = {at: coder.done() for at, coder in coders.items()}

    def _batches(self) -> Iterator[Batch]:
        if isinstance(self._source, LongFile):
            yield from self._source.batches()
            return
        for start in range(0, len(self._source.rows), BATCH):
            numbers, rows = zip(*self._source.rows[start : start + BATCH], strict=True)
            yield np.array(numbers), list(rows)

    def _tidied(self, numbers: Ints, rows: list[list[Any]], keys: list[int]) -> Batch:
        """Return the rows at the header's width, without empty ones, totals and notes."""
        head, kept = self.head, np.ones(len(rows), bool)
        delimiter = self._source.delimiter
        even = delimiter == "," and head.width in head.lengths()
        for at, row in enumerate(rows):
            if len(row) > head.width and delimiter:
                beyond = "".join(row[head.width :]).strip()
                if beyond or (even and any(row)):
                    raise InputError(
                        f"{self.place}, row {numbers[at]}, column {head.width + 1}: more cells "
                        f"than headings. Put quotes around a value that holds {delimiter!r}, or "
                        "head the column."
                    )
            row += [""] * (head.width - len(row))
            if all(row[key] != "" for key in keys):
                continue
            cells = [cell.strip() if type(cell) is str else cell for cell in row]
            if cells.count("") == len(cells):
                kept[at] = False
            elif is_note(cells) or any(map(is_total, cells)):
                kept[at] = False
                self._note(numbers[at : at + 1], "a note" if is_note(cells) else "a total")
        return numbers[kept], [row for row, keep in zip(rows, kept, strict=True) if keep]

    def _note(self, numbers: Ints, what: str) -> None:
        self.head.skipped += [f"row {number} ({what})" for number in numbers.tolist()]

    def skip(self, rows: Flags, what: str) -> None:
        if not rows.any():
            return
        if what:
            self._note(self.numbers[rows], what)
        self.numbers = self.numbers[~rows]
        for at, (cells, codes) in self._coded.items():
            left, codes = np.unique(codes[~rows], return_inverse=True)
            self._coded[at] = [cells[code] for code in left.tolist()], codes

    def where(self, name: str, test: Callable[[Any], Any]) -> Flags:
        """Return the rows whose cell of that column passes the test."""
        cells, codes = self._coded[self.head.need(name)]
        return np.array([bool(test(cell)) for cell in cells], bool)[codes]

    def distinct(self, name: str) -> Distinct:
        """Return the column with its distinct cells, each under the number of its first row."""
        cells, codes = self._coded[at := self.head.need(name)]
        self.head.used.add(at)
        first = np.empty(len(cells), np.int64)
        first[codes[::-1]] = self.numbers[::-1]
        column = Distinct(self.head, [name], {at: list(cells)}, first)
        column.codes = codes
        numeric = {each for role, each in self.head.roles.items() if self._is_numeric(role)}
        marks = marks_shown(chain(*(self._coded[each][0][:_SAMPLED] for each in numeric)))
        column.take_mark(marks.pop() if len(marks) == 1 else None)
        return column

    def respell(self, name: str, cells: list[Any]) -> None:
        """Put these in the place of the column's distinct cells."""
        at = self.head.need(name)
        self._coded[at] = cells, self._coded[at][1]

    def part(self, rows: Ints) -> Table:
        """Return those rows, with the columns that were loaded."""
        columns = {
            at: list(map(cells.__getitem__, codes[rows].tolist()))
            for at, (cells, codes) in self._coded.items()
        }
        return Excerpt(self.head, self.head.roles, columns, self.numbers[rows])

    def _is_numeric(self, name: str) -> bool:
        return self.head.names[name].dimension is not None and self.head.roles[name] in self._coded

    def at(self, row: int, name: str) -> str:
        return f"{self.row(row)}, column {self.head.header[self.head.need(name)]}"

    def row(self, row: int) -> str:
        return f"{self.place}, row {self.numbers[row]}"


class _Coder:
    """Numbers a column's distinct cells in the order in which they come."""

    def __init__(self, shorten: Shorten | None) -> None:
        self._shorten, self._parts = shorten, [np.zeros(0, np.int32)]
        self._codes: dict[Any, int] = defaultdict(count().__next__)
        self._others: dict[Any, Any] = {}

    def add(self, cells: list[Any]) -> None:
        if not {*map(type, cells)} <= {str, int, float}:
            short = cells if self._shorten is None else map(self._shorten, cells)
            cells = list(map(self._key, short))
        elif self._shorten:
            shortened = {cell: self._shorten(cell) for cell in set(cells)}
            cells = list(map(shortened.__getitem__, cells))
        self._parts.append(np.fromiter(map(self._codes.__getitem__, cells), np.int32, len(cells)))

    def _key(self, cell: Any) -> Any:
        """Cells that are equal may differ, as True does from 1, and 5 t from 5 kg."""
        if type(cell) in (str, int, float):
            return cell
        key = type(cell), repr(cell), getattr(cell, "unit", "")
        self._others.setdefault(key, cell)
        return key

    def done(self) -> tuple[list[Any], Ints]:
        keys = list(self._codes)
        self._codes.clear()
        cells = [self._others.get(key, key) for key in keys] if self._others else keys
        return cells, np.concatenate(self._parts)


def _arrays(name: str, table: Any) -> list[tuple[Any, Any]]:
    """Return the headings of Python data, each with an array of its cells."""

    def array(cells: Any) -> Any:
        # An array that is made of a list would turn its numbers into text if it had some text.
        if hasattr(cells, "dtype") and (values := np.asarray(cells)).ndim == 1:
            return values
        return np.fromiter(cells, object)

    with suppress(TypeError):
        columns = [(heading, array(cells)) for heading, cells in columns_of(name, table)]
        if len({len(cells) for _, cells in columns}) <= 1:
            return columns
    raise InputError(f"{name}: the columns must be arrays of one length.")
