"""Road distances or durations: a square table, or rows of from, to and the value."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import Any

import numpy as np

from hyflex_lrp._model.barred import is_made_up
from hyflex_lrp._model.instance import MAX_MINUTES, MAX_NUMBER
from hyflex_lrp._model.numbers import NO_ROAD, Floats, Ints
from hyflex_lrp._read.tables import cells
from hyflex_lrp._read.tables.bulk import EMPTY, parse_body
from hyflex_lrp._read.tables.cell_units import lift_unit, unit_in_titles
from hyflex_lrp._read.tables.choices import Chosen
from hyflex_lrp._read.tables.columns import ENDS, TABLES
from hyflex_lrp._read.tables.conversion import checked_unit, refuse_unit
from hyflex_lrp._read.tables.gaps import BLANK, NEVER, CellOf, Legs
from hyflex_lrp._read.tables.headings import recognised
from hyflex_lrp._read.tables.marks import ENDLESS, Mark, mark_of, numbers_in
from hyflex_lrp._read.tables.pair_lists import as_pair_list
from hyflex_lrp._read.tables.sheets import HEADER_WITHIN, Delimited, Sheet
from hyflex_lrp._read.tables.table import Table
from hyflex_lrp._read.tables.times import minutes_in, read_durations
from hyflex_lrp._read.tables.units import parse_unit
from hyflex_py import InputError

MAX_SITES = 2_500
# Characters. A smaller file is read cell by cell in a tenth of a second.
_BULK = 200_000
# Under a wrong delimiter, a whole row is one cell, and reading that as a heading takes long.
_LONGEST_HEADING = 500
# A number like this is too small for a mark in any unit.
_ORDINARY = re.compile(r"\d{1,3}([.,]\d+)?")
_MEANINGS: dict[Mark | None, float] = {
    Mark.ABSENT: BLANK,
    Mark.NOTHING: BLANK,
    Mark.NEVER: NEVER,
    Mark.ENDLESS: NEVER,
}


class Sites:
    """The ids of the customers, then the depots, for a table of `what`: distance or duration.

    After reading, `pair_list` is the table, or its first rows, if it had the long form. It is
    `guessed` if its headings did not tell the columns. `warning` names the legs that were taken
    to be barred, though no cell says so. `hauls` has the rows and the columns of the `sources`,
    which may be incomplete: NaN where a leg has no number, and infinite where it is barred.
    """

    def __init__(
        self,
        ids: Sequence[str],
        customers: int,
        source: str,
        what: str,
        chosen: Chosen | None = None,
        sources: Sequence[str] = (),
    ) -> None:
        self._what, self._names = what, TABLES[f"{what}s"]
        self._chosen = chosen or Chosen(f"{what}s")
        self.pair_list: Table | None = None
        self.guessed, self.warning = False, ""
        self._most = MAX_NUMBER if what == "distance" else MAX_MINUTES
        self.ids, self._customers = ids, customers
        known = set(map(cells.folded, ids))
        self._all = [*ids, *(name for name in sources if cells.folded(name) not in known)]
        self._index = {cells.folded(name): at for at, name in enumerate(self._all)}
        self._sources = [self._index[cells.folded(name)] for name in sources]
        self.hauls: tuple[Floats, Floats] | None = None
        # An apostrophe keeps a spreadsheet from taking an id for a formula.
        guarded = {f"'{name}": at for name, at in self._index.items() if name[:1] in "=+-@'"}
        self._index = guarded | self._index
        cases = Counter(name.casefold() for name in self._index)
        self._any_case = {
            name.casefold(): at for name, at in self._index.items() if cases[name.casefold()] == 1
        }
        if len(ids) > MAX_SITES:
            raise InputError(
                f"{source}: {len(ids):,} sites are past the limit of {MAX_SITES:,} for a table of "
                f"{what}s. Coordinates have no such limit: see the options detour and speed."
            )
        for at, name in enumerate(ids):
            if self._index[cells.folded(name)] != at:
                raise InputError(
                    f"{source}: {name!r} is both a customer and a depot, which a table of "
                    f"{what}s cannot tell apart. Rename one."
                )

    def header_score(self, row: Sequence[Any]) -> int:
        """Above any score of a square table if the row heads the long form."""
        known = self._chosen.added_to(self._names)
        words = [cell for cell in row[:500] if str(cell).strip("0123456789.,")]
        words = [cell for cell in words if len(str(cell)) <= _LONGEST_HEADING]
        if recognised({name: known[name] for name in self._names}, words) == len(self._names):
            return MAX_SITES + 1
        # A row of thousands of distances is looked up as one text.
        if {*map(type, row)} == {str} and '="' not in (text := cells.folded("\0".join(row))):
            exact = map(self._index.get, text.split("\0"))
            return len({*exact, *map(self._any_case.get, text.casefold().split("\0"))} - {None})
        return len({*self._find(map(cells.as_id, row))} - {-1})

    def _find(self, names: Iterable[str | None]) -> list[int]:
        names = list(names)
        return list(map({name: self._site(name) for name in set(names)}.__getitem__, names))

    def _site(self, name: str | None) -> int:
        spelling = cells.folded(name or "")
        return self._index.get(spelling, self._any_case.get(spelling.casefold(), -1))

    def read(
        self, source: Sheet | Delimited, decimal: str | None, symmetric: bool
    ) -> tuple[Floats, str]:
        """Return the matrix, with NO_ROAD for a barred leg, and its unit.

        Rows and columns of other ids are passed over.
        """
        if isinstance(source, Delimited):
            source.check_size()
            with suppress(InputError):
                if len(source.text) > _BULK and (found := self._at_once(source, decimal)):
                    matrix, self.warning = found[0].completed(source.place, symmetric=symmetric)
                    return matrix, found[1]
            source = source.sheet()
        table, long = self._table(source, decimal)
        legs, unit = (self._fill_long if long else self._fill_square)(table)
        matrix, self.warning = legs.completed(table.place, symmetric=symmetric)
        return matrix, unit

    def _legs(self, matrix: Floats, cell_of: CellOf, pairs: Ints | None = None) -> Legs:
        if self._sources:
            self._keep_hauls(matrix)
            matrix = matrix[: len(self.ids), : len(self.ids)]
            pairs = pairs if pairs is None else pairs[pairs.max(axis=1) < len(self.ids)]
        return Legs(self._what, self.ids, self._customers, matrix, cell_of, pairs)

    def _keep_hauls(self, matrix: Floats) -> None:
        sources = np.array(self._sources)
        both = np.stack([matrix[sources], matrix.T[sources]])
        both[both == BLANK] = np.nan
        # Tables have nothing but 0 between two depots, where no route goes.
        between = both[:, :, self._customers : len(self.ids)]
        is_depot = (self._customers <= sources) & (sources < len(self.ids))
        between[(between == 0) & is_depot[:, None]] = np.nan
        both[:, np.arange(len(sources)), sources] = 0
        self.hauls = both[0], both[1]

    def _table(self, sheet: Sheet, decimal: str | None) -> tuple[Table, bool]:
        """And whether it is in the long form."""
        scores = [self.header_score(row) for _, row in sheet.rows[:HEADER_WITHIN]]
        long = max(scores, default=0) > MAX_SITES
        if any(scores) and not long and not self._is_square(sheet, scores):
            self.pair_list = as_pair_list(
                sheet,
                self._names,
                decimal,
                self._chosen,
                lambda cell: self._site(cells.as_id(cell)),
            )
            if self.pair_list is not None:
                self.guessed = True
                return self.pair_list, True
        if not any(scores):
            raise InputError(
                f"{sheet.place}: no header. Name the columns from, to and {self._what}, or put the "
                "ids along the top and the left."
            )
        # Distances can look like ids, but the header is the first row that is mostly ids.
        header = next(
            at for at, score in enumerate(scores) if score >= max(scores) / (1 if long else 2)
        )
        table = Table(sheet, header, self._names, decimal, self._chosen if long else Chosen(""))
        self.pair_list = table if long else None
        return table, long

    def _is_square(self, sheet: Sheet, scores: list[int]) -> bool:
        """Whether a row names the sites, and a column below it names none of them twice."""
        if max(scores) < len(self.ids) - 1:
            return False
        first = next(at for at, score in enumerate(scores) if 2 * score >= max(scores))
        rows = [row for _, row in sheet.rows[first + 1 : HEADER_WITHIN]]
        columns = (
            [site for site in self._find(map(cells.as_id, column)) if site >= 0]
            for column in zip_longest(*rows, fillvalue="")
        )
        least = min(len(self.ids) - 1, len(rows) // 2)
        return len(self.ids) > HEADER_WITHIN or any(
            least <= len(sites) == len(set(sites)) for sites in columns
        )

    def _unit(self, table: Table, corner: int | None) -> str:
        """That of the values' heading, or of a square table's `corner`; else that of a title."""
        role = self._names[self._what]
        if corner is not None:
            table.roles[self._what] = corner
        # A corner may also explain the table, as in (from/to).
        explains = corner is not None and parse_unit(table.unit(self._what), role.dimension).unknown
        if not explains and checked_unit(table, self._what).wrong:
            refuse_unit(table, self._what)
        name = re.split(r"[/\\]|, sheet ", table.place)[-1].split(".")[0]
        return table.unit(self._what) or unit_in_titles([*table.titles, name], role)

    def _at_once(self, file: Delimited, decimal: str | None) -> tuple[Legs, str] | None:
        """What the two ways to fill a matrix would give, if the table is plain and faultless."""
        table, long = self._table(file.head(), decimal)
        ends = [table.need(end) for end in ENDS] if long else [0]
        columns = [table.need(self._what)] if long else list(range(1, table.width))
        labelled = columns[0] if long else 0
        unit = self._unit(table, None if long else 0)
        if not (factor := minutes_in(unit) if self._what == "duration" else 1.0) or not len(table):
            return None
        table.holds_numbers(columns)
        texts: dict[int, Callable[[str], float]] = dict.fromkeys(
            set(range(table.width)) - set(columns), len
        )
        texts |= dict.fromkeys(ends, self._site)
        body = parse_body(file, table.number(0), table.plain_mark, texts, columns, _word)
        if body is None or body.shape[1] != table.width or (body == -np.inf).any():
            return None
        origins, matrix = body[:, ends[0]].astype(int), np.full((len(self._all),) * 2, np.nan)
        pairs = None
        if long:
            targets = body[:, ends[1]].astype(int)
            used = (origins >= 0) & (targets >= 0) & (origins != targets)
            pairs = np.column_stack([origins[used], targets[used]])
            if len(_fill_pairs(matrix, pairs, self._marked(body[used, labelled], factor))):
                return None
        else:
            targets = np.array([-1, *self._find(map(cells.as_id, table.header[1:]))])
            known = origins >= 0, targets >= 0
            sites = origins[known[0]], targets[known[1]]
            if any(np.bincount(each).max(initial=0) != 1 for each in sites):
                return None
            matrix[np.ix_(*sites)] = self._marked(body[np.ix_(*known)], factor)
            np.fill_diagonal(matrix, np.nan)
        matrix *= factor
        sound = not (np.isfinite(matrix) & ((matrix < 0) | (matrix > self._most))).any()
        table.used.update([*ends, labelled])
        # A table that is refused is read again cell by cell, which finds the cell to name.
        return (self._legs(matrix, lambda *_: table.place, pairs), unit) if sound else None

    def _marked(self, values: Floats, factor: float) -> Floats:
        """Return numbers that were read at once with BLANK and NEVER in place of their marks."""
        values[np.isnan(values) | (values == EMPTY)] = BLANK
        values[(values == -1) | (values >= ENDLESS)] = NEVER
        past = np.unique(values[values > self._most / factor]).tolist()
        if marks := [each for each in past if self._is_past(each, factor)]:
            values[np.isin(values, marks)] = NEVER
        return values

    def _is_past(self, number: float, factor: float) -> bool:
        """Whether a number is too large for a leg, and plainly a mark, as 99999999 minutes is."""
        return number > self._most / factor and is_made_up(number)

    def _values(self, table: Table, column: int, unit: str) -> Floats:
        """Return a column's numbers, with BLANK and NEVER for the cells that have none."""

        def numbers() -> Floats:
            if self._what == "distance":
                values = table.numbers(column, empty=np.nan)
            else:
                values = read_durations(table, column, np.nan, unit)
            return np.where(np.isnan(values), BLANK, np.where(values < ENDLESS, values, NEVER))

        # Most columns have no marks, and looking for them takes longer than reading.
        with suppress(InputError):
            return numbers()
        factor = minutes_in(unit) if self._what == "duration" else None
        marked = {
            row: meaning
            for row, cell in enumerate(table.cells(column))
            if (meaning := self._meaning(cell, factor or 1.0))
        }
        table.overwrite(marked, column, "")
        values = numbers()
        values[list(marked)] = list(marked.values())
        return values

    def _meaning(self, cell: Any, factor: float) -> float | None:
        if isinstance(cell, str) and _ORDINARY.fullmatch(cell):
            return None
        if mark := mark_of(cell):
            return _MEANINGS.get(mark)
        numbers = numbers_in(cell)
        return NEVER if numbers and self._is_past(min(numbers), factor) else None

    def _fill_long(self, table: Table) -> tuple[Legs, str]:
        origins, targets = (np.array(self._find(table.texts(table.need(end))), int) for end in ENDS)
        # A row that ends before its value was cut short, and gives no leg.
        whole = np.array(table.lengths(), int) > table.need(self._what)
        lift_unit(table, self._what)
        column, unit = table.need(self._what), self._unit(table, None)
        table.holds_numbers([column])
        unneeded = (origins < 0) | (targets < 0) | (origins == targets)
        table.zero(np.flatnonzero(unneeded).tolist(), column)
        values = self._values(table, column, unit)
        rows, matrix = np.flatnonzero(~unneeded & whole), np.full((len(self._all),) * 2, np.nan)
        pairs = np.column_stack([origins[rows], targets[rows]])
        for row in rows[_fill_pairs(matrix, pairs, values[rows])][:1]:
            raise InputError(
                f"{table.at(row, column)}: another row gives this pair another {self._what}. "
                "Keep one."
            )

        def cell_of(origin: int, target: int) -> str:
            rows = np.flatnonzero((origins == origin) & (targets == target))
            return table.at(rows[0], column) if len(rows) else f"{table.place}, columns from and to"

        return self._legs(matrix, cell_of, pairs), unit

    def _fill_square(self, table: Table) -> tuple[Legs, str]:
        sites = self._find(map(cells.as_id, table.header))
        # The rows' ids are in the first column, or else under a heading that is no id.
        edges = [0, *(at for at, site in enumerate(sites) if site < 0)]
        edge = max(edges, key=lambda at: self.header_score(table.cells(at)))
        columns: dict[int, int] = {}
        for at, site in enumerate(sites):
            if at != edge and site >= 0 and columns.setdefault(site, at) != at:
                raise InputError(
                    f"{table.place}, column {at + 1}: {self._all[site]!r} heads two columns. "
                    "Keep one."
                )
        rows = np.array(self._find(table.texts(edge)), int)
        for site in np.flatnonzero(np.bincount(rows[rows >= 0]) > 1)[:1]:
            place = table.at(np.flatnonzero(rows == site)[1], edge)
            raise InputError(
                f"{place}: {self._all[site]!r} heads two rows. Keep one or, for a list of pairs, "
                f"give the columns from, to and {self._what}."
            )
        table.holds_numbers(list(columns.values()))
        unit = self._unit(table, edge)
        matrix, lengths = np.full((len(self._all),) * 2, np.nan), np.array(table.lengths(), int)
        for site, at in columns.items():
            table.zero(np.flatnonzero((rows == site) | (rows < 0)).tolist(), at)
            given = (rows >= 0) & (lengths > at)
            matrix[rows[given], site] = self._values(table, at, unit)[given]

        def cell_of(origin: int, target: int) -> str:
            if origin in rows and target in columns:
                return table.at(int(np.argmax(rows == origin)), columns[target])
            return f"{table.place}, row {self.ids[origin]}, column {self.ids[target]}"

        return self._legs(matrix, cell_of), unit

    def from_array(self, array: Any) -> Floats:
        """The sources may follow the depots."""
        most, size = self._most, len(self._all if len(array) == len(self._all) else self.ids)
        try:
            minutes = array / np.timedelta64(1, "m") if array.dtype.kind == "m" else array
            matrix = np.array(minutes, float)
        except (TypeError, ValueError):
            matrix = np.zeros(0)
        barred = np.isnan(matrix) | (matrix == -1) | (matrix >= ENDLESS)
        past = np.unique(matrix[matrix > most]).tolist()
        barred |= np.isin(matrix, [each for each in past if is_made_up(each)])
        if matrix.shape != (size, size) or not (barred | (matrix >= 0) & (matrix <= most)).all():
            raise InputError(
                f"{self._what}s: give a {size} × {size} array of numbers from 0 to {most:g}, "
                "for the customers and then the depots."
            )
        if self._sources:
            whole = np.full((len(self._all),) * 2, np.nan)
            whole[:size, :size] = np.where(barred & ~np.isnan(matrix), NEVER, matrix)
            self._keep_hauls(whole)
        matrix[barred] = NO_ROAD
        matrix = matrix[: len(self.ids), : len(self.ids)]
        between_depots = matrix[self._customers :, self._customers :]
        between_depots[between_depots == NO_ROAD] = 0
        np.fill_diagonal(matrix, 0)
        return matrix


def _word(cell: str) -> float:
    """Return what a cell that is no number stands for, or raise a ValueError."""
    if (meaning := _MEANINGS.get(mark_of(cell)) if cell else BLANK) is None:
        raise ValueError(cell)
    return EMPTY if meaning == BLANK else meaning


def _fill_pairs(matrix: Floats, pairs: Ints, values: Floats) -> Ints:
    """Enter a list's values, and return the positions of those that another row contradicts."""
    given = values > BLANK
    matrix[*pairs[~given].T] = BLANK
    matrix[*pairs[given].T] = values[given]
    return np.flatnonzero(given & (matrix[*pairs.T] != values))
