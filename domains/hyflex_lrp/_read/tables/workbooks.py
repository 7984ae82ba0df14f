"""The sheets of an .xlsx workbook."""

import re
import warnings
from collections.abc import Callable, Iterator
from copy import copy
from datetime import date, datetime, time
from itertools import chain, repeat
from math import inf
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile

from hyflex_lrp._read.tables.escapes import has_escapes, shared_strings, unescaped
from hyflex_lrp._read.tables.grids import (
    Marks,
    as_shown,
    check_rows,
    check_unpacked,
    finished_sheet,
    refusing_damage,
    unit_shown,
    with_unit_shown,
)
from hyflex_lrp._read.tables.sheets import MAX_CELLS, Padded, Row, Sheet, Unknown

# Bytes of XML, which openpyxl parses in half a second.
_LARGE = 1_000_000
# A pattern that starts with a fixed character is searched for much faster.
_FORMULAS = re.compile(rb"<f[\s/>]"), re.compile(rb":f[\s/>]")
_COLUMN = re.compile(rb' r="([A-Z]{1,3})')
_ROW = re.compile(rb'<row [^>]*?\br="(\d+)"')
_LONG_NUMBER = re.compile(rb"<v>-?\d{16}")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row (?=[^>]*hidden="(?:1|true)")[^>]*?\br="(\d+)"')
_PLAIN = {str, float, int, bool}
_VALUE = re.compile(rb"[^>\s]</(?:\w+:)?[vt]>")


class _Survey(NamedTuple):
    """What a sheet's text shows. A `plain` one has no formula, error or far-off cell."""

    part: str
    size: int
    formulas: bool
    plain: bool
    marks: Marks


def read_xlsx(path: Path, max_rows: Callable[[str], int]) -> dict[str, Sheet | None]:
    """`max_rows` gives the limit for a sheet's title, or 0 if the sheet is not wanted."""
    from openpyxl.reader.excel import ExcelReader

    with refusing_damage(path), warnings.catch_warnings(action="ignore"):
        check_unpacked(path)
        # load_workbook would parse every sheet that does not state its size, wanted or not.
        reader = ExcelReader(path, read_only=True)
        with reader.archive:
            reader.read_manifest()
            reader.read_workbook()
            parts = {
                unescaped(sheet.name): link.target for sheet, link in reader.parser.find_sheets()
            }
            surveys = {
                title: _survey(f"{path}, sheet {title}", reader.archive, part, max_rows(title))
                for title, part in parts.items()
                if max_rows(title)
            }
            exact = _Exact(reader)
            quick = sum(each.size for each in surveys.values()) > _LARGE and not exact.needs_formats
            sheets: dict[str, Sheet | None] = dict.fromkeys(parts)
            for title, survey in surveys.items():
                rows = _quickly(path, title, exact) if quick and survey.plain else None
                rows = exact.rows(title, survey) if rows is None else rows
                sheets[title] = finished_sheet(path, title, rows, max_rows(title), survey.marks)
            return sheets


def _survey(place: str, archive: ZipFile, part: str, limit: int) -> _Survey:
    """Refuses a sheet that is too long, without parsing it."""
    from openpyxl.utils import column_index_from_string, range_boundaries

    xml = archive.read(part)
    check_rows(place, xml, b"row", _VALUE, limit)
    # The patterns cannot see into UTF-16.
    formulas = b"\0" in xml or any(each.search(xml) for each in _FORMULAS)
    letters = {each.decode() for each in set(_COLUMN.findall(xml))}
    last = _ROW.match(xml, max(xml.rfind(b"<row "), 0))
    area = max(map(column_index_from_string, letters)) * int(last[1]) if letters and last else inf
    plain = area <= MAX_CELLS and not (formulas or b't="e"' in xml or _LONG_NUMBER.search(xml))
    merged = (range_boundaries(each.decode()) for each in _MERGED.findall(xml))
    marks = Marks(
        [(top, bottom, left - 1, right - 1) for left, top, right, bottom in merged],
        set(map(int, _HIDDEN.findall(xml))) if re.search(b'hidden="[1t]', xml) else set(),
    )
    return _Survey(part, len(xml), formulas, plain, marks)


def _quickly(path: Path, title: str, exact: "_Exact") -> Iterator[Row] | None:
    """calamine is many times as fast as openpyxl, but shows no formats, which some times need."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with CalamineWorkbook.from_path(path) as book:
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    except CalamineError:
        return None
    moments = {cell for cell in chain.from_iterable(rows) if type(cell) not in _PLAIN}
    shown = {cell: exact.moment(cell) for cell in moments}
    if None in shown.values():
        return None
    if shown:
        for row in rows:
            row[:] = map(shown.get, row, row)
    # Only some versions of calamine read escapes, so it is not known what these stand for.
    if has_escapes(chain.from_iterable(rows)):
        return None
    return (
        (number, [int(cell) if type(cell) is float and cell % 1 == 0 else cell for cell in row])
        for number, row in enumerate(rows, 1)
    )


class _Exact:
    """Cells with their formats, through openpyxl. A format may add leading zeros, or a unit."""

    def __init__(self, reader: Any) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
        from openpyxl.styles.stylesheet import apply_stylesheet

        self._reader = reader
        apply_stylesheet(reader.archive, reader.wb)
        self.needs_formats = any(
            re.fullmatch("00+", each) or unit_shown(each) for each in reader.wb._number_formats
        )
        codes = BUILTIN_FORMATS | dict(
            enumerate(reader.wb._number_formats, BUILTIN_FORMATS_MAX_SIZE)
        )
        used = {codes.get(style.numFmtId, "").lower() for style in reader.wb._cell_styles}
        self._clocks = {
            "s" * ("s" in each.split(";")[0]) for each in used if ":" in each and "y" not in each
        }

    def moment(self, cell: Any) -> Any:
        """Return a date or a time as `rows` would, or None if that depends on its own format."""
        if self._reader.wb.epoch.year == 1904:
            return None
        if isinstance(cell, date):
            whole = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
            return whole if cell.year > 1904 else None
        return as_shown(cell, min(self._clocks), 1900) if len(self._clocks) == 1 else None

    def rows(self, title: str, survey: _Survey) -> Iterator[Row]:
        from openpyxl.worksheet._read_only import ReadOnlyWorksheet

        # A sheet's stated size is often wrong, in either direction.
        unsized = type("Unsized", (ReadOnlyWorksheet,), {"_get_size": lambda _: None})
        if not self._reader.shared_strings:
            self._reader.shared_strings = shared_strings(self._reader)

        def cells(*, values: bool) -> Any:
            book = copy(self._reader.wb)
            book._data_only = values
            return unsized(book, title, survey.part, self._reader.shared_strings).rows

        # Only a second reading tells an empty cell from a formula that was never calculated.
        formulas = cells(values=False) if survey.formulas else repeat(None)
        epoch = repeat(self._reader.wb.epoch.year)
        pairs = zip(cells(values=True), formulas, strict=survey.formulas)
        for number, (shown, written) in enumerate(pairs, 1):
            yield number, list(map(_cell, shown, written or shown, epoch))


def _cell(shown: Any, written: Any, epoch: int) -> Any:
    if shown.value is None:
        uncalculated = written.data_type == "f" and shown.data_type != "str"
        return Unknown(written.value) if uncalculated else ""
    if shown.data_type == "e":
        return Unknown(shown.value)
    if type(shown.value) is str:
        return unescaped(shown.value)
    if type(shown.value) is int and re.fullmatch("00+", shown.number_format):
        return Padded(shown.value, str(shown.value).zfill(len(shown.number_format)))
    if shown.data_type == "d":
        return as_shown(shown.value, shown.number_format, epoch)
    return (
        with_unit_shown(shown.value, shown.number_format) if shown.data_type == "n" else shown.value
    )
