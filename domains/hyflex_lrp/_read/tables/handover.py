"""Writes an extract's distances and durations as tables, for someone who lacks the extract."""

import csv
import io
import logging
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import Floats
from hyflex_lrp._model.roads import CREDIT, Profile, RoadTables, table_names
from hyflex_lrp._read.roads.cache import drafted
from hyflex_lrp._read.tables.cells import folded
from hyflex_lrp._read.tables.distances import MAX_SITES
from hyflex_py import InputError

_NOTE = (
    f"The tables of distances and durations were computed from map data {CREDIT},\n"
    "which is under the Open Database License: https://www.openstreetmap.org/copyright\n"
)


def check_writable(instance: Instance) -> None:
    """Refuse a network whose tables could not be read again."""
    ids = instance.customers + instance.depots
    if len(ids) > MAX_SITES:
        raise InputError(
            f"{instance.source}: {len(ids):,} sites are past the limit of {MAX_SITES:,} for a "
            "table of distances. Leave out the option road_tables, and pass on the extract."
        )
    customers = set(map(folded, instance.customers))
    for name in (name for name in instance.depots if folded(name) in customers):
        raise InputError(
            f"{instance.source}: {name!r} is both a customer and a depot, which a table of "
            "distances cannot tell apart. Rename one, or leave out the option road_tables."
        )


def write_tables(
    instance: Instance,
    tables: Mapping[Profile, RoadTables],
    hauls: Mapping[str, Floats],
    folder: Path,
) -> None:
    """`hauls` has each source's distances to the sites, or NaN.

    A file that is there already must be the same, as it may be the user's own.
    """
    ids, files = instance.customers + instance.depots, {}
    # A source with the id of a site is read as that site.
    sites = set(map(folded, ids))
    hauls = {name: row for name, row in hauls.items() if folded(name) not in sites}
    for profile, name in table_names(tables).items():
        suffix, (matrix, durations) = f"-{name}.csv" if len(tables) > 1 else ".csv", tables[profile]
        files[folder / f"distances{suffix}"] = _as_csv(
            (*ids, *hauls), _with_rows(matrix, list(hauls.values())), "distance (km)"
        )
        if durations is not None:
            files[folder / f"durations{suffix}"] = _as_csv(ids, durations, "duration (min)")
    files[folder / "roads-licence.txt"] = _NOTE.encode()
    try:
        for path in (path for path in files if path.exists() and path.read_bytes() != files[path]):
            raise InputError(
                f"{path}: this file has other content, and is left as it is. Move it away, or give "
                "the option road_tables another folder."
            )
        for path in (path for path in files if not path.exists()):
            with drafted(path) as draft:
                draft.write_bytes(files[path])
    except OSError as error:
        raise InputError(
            f"{folder}: {error.strerror}. Give the option road_tables another folder."
        ) from None
    logging.getLogger("hyflex_py").info(
        f"wrote {', '.join(path.name for path in files)} to {folder}. Beside the network's other "
        "tables, they take the place of the option roads."
    )


def _with_rows(table: Floats, rows: list[Floats]) -> Floats:
    """Return the table with those rows, and with as many columns of NaN."""
    return np.pad(np.vstack([table, *rows]), [(0, 0), (0, len(rows))], constant_values=np.nan)


def _cell(number: float) -> str:
    return "" if math.isnan(number) else "x" if number == math.inf else f"{number:.8g}"


def _as_csv(ids: tuple[str, ...], table: Floats, corner: str) -> bytes:
    # A spreadsheet would take such an id for a formula.
    names = [f"'{name}" if name.startswith(tuple("=+-@'")) else name for name in ids]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([corner, *names])
    for name, row in zip(names, table, strict=True):
        writer.writerow([name, *map(_cell, row.tolist())])
    return text.getvalue().encode("utf-8-sig")
