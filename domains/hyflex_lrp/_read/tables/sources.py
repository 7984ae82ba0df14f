"""Finds a network's tables in a folder, a workbook, or Python data."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from hyflex_lrp._model.instance import MAX_CUSTOMERS, MAX_DEPOTS, MAX_TYPES
from hyflex_lrp._read.tables.distances import long_names
from hyflex_lrp._read.tables.sheets import MAX_CELLS, Sheet, from_python, read_csv
from hyflex_lrp._read.tables.table import key, recognised
from hyflex_lrp._read.tables.workbooks import read_workbook
from hyflex_py import InputError, suggest, unpacked_name

_TITLES = {
    "customers": ("customers", "customer", "clients"),
    "depots": ("depots", "depot", "warehouses"),
    "vehicles": ("vehicles", "vehicle", "vehicletypes", "fleet"),
    "distances": ("distances", "distance", "distancematrix"),
    "durations": ("durations", "duration", "durationmatrix", "traveltimes"),
}
_MAX_ROWS = {"customers": MAX_CUSTOMERS, "depots": MAX_DEPOTS, "vehicles": MAX_TYPES}

Opener = Callable[[Callable[[Sequence[Any]], int]], Sheet]
"""Reads a table, given how to recognise its header."""


def find_tables(
    source: Path | Mapping[str, Any], label: str, encoding: str | None
) -> dict[str, Opener]:
    def role(title: str) -> str | None:
        return next((name for name, titles in _TITLES.items() if key(title) in titles), None)

    def max_rows(title: str) -> int:
        return _MAX_ROWS.get(kind, MAX_CELLS) if (kind := role(title)) else 0

    def ready(sheet: Sheet) -> Opener:
        return lambda _: sheet

    def python(name: str, table: Any) -> Opener:
        columns = list(getattr(table, "columns", ()))
        labelled = name in ("distances", "durations") and len(columns) == len(table)
        labelled = labelled and recognised(names := long_names(name[:-1]), columns) < len(names)
        return lambda _: from_python(name, table, with_index=labelled)

    found: list[tuple[str, Opener]]
    if isinstance(source, Mapping):
        for name in source.keys() - _TITLES.keys():
            raise InputError(f"{label}: unknown table {name!r}. {suggest(str(name), _TITLES)}")
        found = [(name, python(name, table)) for name, table in source.items() if table is not None]
    elif source.is_dir():
        # Windows hides extensions, so customers.csv.csv is common.
        files = [
            file
            for file in sorted(source.iterdir())
            if unpacked_name(file).suffix.lower() in (".csv", ".tsv", ".txt")
        ]
        found = [
            (title, partial(read_csv, file, encoding, max_rows=max_rows(title)))
            for file in files
            for title in file.name.split(".")[:1]
        ]
    else:
        sheets = read_workbook(source, max_rows)
        found = [(title, ready(sheet)) for title, sheet in sheets.items() if sheet.rows]
    openers: dict[str, Opener] = {}
    for title, opener in found:
        if (kind := role(title)) and openers.setdefault(kind, opener) is not opener:
            raise InputError(f"{label}: two tables could be the {kind}. Keep one.")
    for name in {"customers", "depots"} - openers.keys():
        raise InputError(
            f"{label}: no {name}. A folder needs {name}.csv, and a workbook a sheet {name}."
        )
    return openers
