"""Road distances and durations as OSRM's table service and Valhalla's matrix service give them."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from hyflex_lrp._model.instance import MAX_MINUTES, MAX_NUMBER, Floats, Ints
from hyflex_lrp._read.tables.sheets import MAX_BYTES
from hyflex_py import InputError, read_json

_KILOMETRES = {"kilometers": 1.0, "km": 1.0, "miles": 1.609344, "mi": 1.609344}
# A router moves each site to the nearest road: up to about this many degrees.
_SNAPPED = 0.05


def read_matrices(path: Path, ids: tuple[str, ...], points: Floats) -> dict[str, Floats]:
    """`distances` in kilometres and `durations` in minutes, or one of them.

    `points` are the sites' longitudes and latitudes, if known.
    """
    data = read_json(path, max_bytes=MAX_BYTES)
    try:
        tables, located = _parsed(data)
        tables = {name: np.array(rows, float) * factor for name, (rows, factor) in tables.items()}
        sources, targets = (np.array(each, float).reshape(-1, 2) for each in located)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        tables = {}
    if not tables:
        raise InputError(
            f"{path}: not a matrix of OSRM or Valhalla. Save the service's whole answer as it is."
        )
    for name, table in tables.items():
        if table.shape != (len(ids),) * 2:
            raise InputError(
                f"{path}: its {name} are not {len(ids)} × {len(ids)}. Ask for all the customers "
                "and then all the depots, as sources and as targets."
            )
    rows = _order(path, ids, points, sources)
    columns = _order(path, ids, points, targets) if len(targets) else rows
    for name, table in tables.items():
        table = tables[name] = table[np.ix_(rows, columns)]
        np.fill_diagonal(table, 0)
        most = MAX_NUMBER if name == "distances" else MAX_MINUTES
        for origin, target in np.argwhere(~((table >= 0) & (table <= most)))[:1]:
            raise InputError(
                f"{path}: the router found no way from {ids[origin]!r} to {ids[target]!r}. Check "
                "their coordinates."
            )
    return tables


def _parsed(data: Any) -> tuple[dict[str, Any], list[Any]]:
    """Each table with its factor; the places of the sources and of the targets."""
    if (cells := data.get("sources_to_targets")) is None:
        factors = {"distances": 1e-3, "durations": 1 / 60}
        ends = [
            [each["location"] for each in data.get(end, [])] for end in ("sources", "destinations")
        ]
        return {name: (data[name], by) for name, by in factors.items() if name in data}, ends
    if isinstance(cells, list):
        keys = {"distances": "distance", "durations": "time"}
        cells = {name: [[each[key] for each in row] for row in cells] for name, key in keys.items()}
    factors = {"distances": _KILOMETRES[data.get("units", "km")], "durations": 1 / 60}
    # Older versions wrap each list of places in another.
    lists = [data.get(end, []) for end in ("sources", "targets")]
    lists = [each[0] if each and isinstance(each[0], list) else each for each in lists]
    ends = [[(place["lon"], place["lat"]) for place in each] for each in lists]
    return {name: (cells[name], by) for name, by in factors.items() if name in cells}, ends


def _order(path: Path, ids: tuple[str, ...], points: Floats, theirs: Floats) -> Ints:
    """Each site's place in the matrix: by coordinates where both sides have them."""
    if len(theirs) != len(ids) or len(points) != len(ids):
        logging.getLogger("hyflex_py").warning(
            f"{path}: its order cannot be checked against coordinates. It is taken to be the "
            "customers and then the depots."
        )
        return np.arange(len(ids))
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    gaps = cdist(points, theirs, "sqeuclidean")
    order: Ints = linear_sum_assignment(gaps)[1]
    sites = np.arange(len(ids))
    # Sites at one address keep the order that was asked for.
    order = sites if gaps[sites, sites].sum() <= 1.001 * gaps[sites, order].sum() else order
    for site in np.flatnonzero(gaps[sites, order] > _SNAPPED**2)[:1]:
        raise InputError(
            f"{path}: none of its places is near {ids[site]!r}. Ask the router again for these "
            "sites; OSRM takes the longitude first."
        )
    return order
