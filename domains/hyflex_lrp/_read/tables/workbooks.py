"""The sheets of an .xlsx workbook."""

import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from itertools import repeat
from pathlib import Path
from typing import Any

from hyflex_lrp._read.tables.sheets import Padded, Row, Sheet, Unknown, filled_rows
from hyflex_py import InputError

MAX_UNPACKED_BYTES = 100_000_000
# Parsing takes about a second for this many rows. A longer sheet is counted first.
_QUICK_ROWS = 10_000
_FORMULA = re.compile(rb"[<:]f[\s/>]")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_VALUE = re.compile(rb"[^>\s]</(?:\w+:)?[vt]>")


def read_workbook(path: Path, max_rows: Callable[[str], int]) -> dict[str, Sheet]:
    """`max_rows` gives the limit for a sheet's title, or 0 if the sheet is not wanted."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"), ExitStack() as books:

            def book(**options: bool) -> Any:
                loaded = openpyxl.load_workbook(path, read_only=True, **options)
                return books.enter_context(closing(loaded))

            # Only a second reading tells an empty cell from a formula that was never calculated.
            formulas = book() if _survey(path, max_rows) else None
            values, sheets = book(data_only=True), {}
            for title in filter(max_rows, values.sheetnames):
                place, cells = f"{path}, sheet {title}", _cells(values, formulas, title)
                sheets[title] = Sheet(place, filled_rows(place, cells, max_rows(title)))
            return sheets
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of a readable file.") from None
    except Exception:  # A damaged archive raises whatever its content provokes.
        raise InputError(
            f"{path}: not a readable workbook. Save it again as .xlsx, with no password."
        ) from None


def _survey(path: Path, max_rows: Callable[[str], int]) -> bool:
    """Refuse what is too large, without parsing it. True if a wanted sheet may have formulas."""
    from openpyxl.reader.excel import ExcelReader

    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. "
                "Save the sheets as CSV files in a folder."
            )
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
                        "under one header row. Split it up."
                    )
                # The patterns cannot see into UTF-16.
                formulas = formulas or bool(_FORMULA.search(xml)) or b"\0" in xml
    return formulas


def _cells(values: Any, formulas: Any, title: str) -> Iterator[Row]:
    def rows(book: Any) -> Any:
        # A sheet's stated size is often wrong, in either direction.
        book[title].reset_dimensions()
        return book[title].rows

    pairs = zip(rows(values), rows(formulas) if formulas else repeat(None), strict=bool(formulas))
    for number, (shown, written) in enumerate(pairs, 1):
        yield number, list(map(_cell, shown, written or shown))


def _cell(shown: Any, written: Any) -> Any:
    if shown.value is None:
        uncalculated = written.data_type == "f" and shown.data_type != "str"
        return Unknown(written.value) if uncalculated else ""
    if shown.data_type == "e":
        return Unknown(shown.value)
    if type(shown.value) is int and re.fullmatch("00+", shown.number_format):
        return Padded(shown.value, str(shown.value).zfill(len(shown.number_format)))
    return shown.value
