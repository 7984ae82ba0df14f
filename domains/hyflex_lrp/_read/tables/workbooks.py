"""The sheets of an .xlsx workbook."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from itertools import repeat
from pathlib import Path
from typing import Any

from hyflex_lrp._read.tables.grids import (
    Marks,
    as_shown,
    check_unpacked,
    finished_sheet,
    refusing_damage,
)
from hyflex_lrp._read.tables.sheets import Padded, Row, Sheet, Unknown
from hyflex_py import InputError

# Parsing takes about a second for this many rows. A longer sheet is counted first.
_QUICK_ROWS = 10_000
_FORMULA = re.compile(rb"[<:]f[\s/>]")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row (?=[^>]*hidden="(?:1|true)")[^>]*?\br="(\d+)"')
_VALUE = re.compile(rb"[^>\s]</(?:\w+:)?[vt]>")


def read_xlsx(path: Path, max_rows: Callable[[str], int]) -> dict[str, Sheet | None]:
    """`max_rows` gives the limit for a sheet's title, or 0 if the sheet is not wanted."""
    import openpyxl

    with refusing_damage(path), warnings.catch_warnings(action="ignore"), ExitStack() as books:

        def book(**options: bool) -> Any:
            loaded = openpyxl.load_workbook(path, read_only=True, **options)
            return books.enter_context(closing(loaded))

        # Only a second reading tells an empty cell from a formula that was never calculated.
        calculated, marks = _survey(path, max_rows)
        formulas, values = book() if calculated else None, book(data_only=True)
        sheets: dict[str, Sheet | None] = dict.fromkeys(values.sheetnames)
        for title in filter(max_rows, values.sheetnames):
            rows = _cells(values, formulas, title)
            sheets[title] = finished_sheet(path, title, rows, max_rows(title), marks[title])
        return sheets


def _survey(path: Path, max_rows: Callable[[str], int]) -> tuple[bool, dict[str, Marks]]:
    """Refuse what is too large, without parsing it. True if a wanted sheet may have formulas."""
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.utils import range_boundaries

    check_unpacked(path)
    marks = {}
    reader, formulas = ExcelReader(path, read_only=True), False
    with reader.archive:
        reader.read_manifest()
        reader.read_workbook()
        for sheet, link in reader.parser.find_sheets():
            if limit := max_rows(sheet.name):
                xml = reader.archive.read(link.target)
                rows = sum(bool(_VALUE.search(row)) for row in _ROW_END.split(xml))
                if rows > max(limit + 1, _QUICK_ROWS):
                    raise InputError(
                        f"{path}, sheet {sheet.name}: {rows:,} rows, and the limit is {limit:,} "
                        "under one header row."
                    )
                # The patterns cannot see into UTF-16.
                formulas = formulas or bool(_FORMULA.search(xml)) or b"\0" in xml
                merged = (range_boundaries(each.decode()) for each in _MERGED.findall(xml))
                marks[sheet.name] = Marks(
                    [(top, bottom, left - 1, right - 1) for left, top, right, bottom in merged],
                    set(map(int, _HIDDEN.findall(xml))) if b"hidden=" in xml else set(),
                )
    return formulas, marks


def _cells(values: Any, formulas: Any, title: str) -> Iterator[Row]:
    def rows(book: Any) -> Any:
        # A sheet's stated size is often wrong, in either direction.
        book[title].reset_dimensions()
        return book[title].rows

    pairs = zip(rows(values), rows(formulas) if formulas else repeat(None), strict=bool(formulas))
    for number, (shown, written) in enumerate(pairs, 1):
        yield number, list(map(_cell, shown, written or shown, repeat(values.epoch.year)))


def _cell(shown: Any, written: Any, epoch: int) -> Any:
    if shown.value is None:
        uncalculated = written.data_type == "f" and shown.data_type != "str"
        return Unknown(written.value) if uncalculated else ""
    if shown.data_type == "e":
        return Unknown(shown.value)
    if type(shown.value) is int and re.fullmatch("00+", shown.number_format):
        return Padded(shown.value, str(shown.value).zfill(len(shown.number_format)))
    return (
        as_shown(shown.value, shown.number_format, epoch) if shown.data_type == "d" else shown.value
    )
