"""TSPLIB files (Reinelt 1991), with the symmetric weight types."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_py import InputError, read_number, read_rows, suggest

MAX_CITIES = 200_000
MAX_BYTES = 50_000_000

_DIMENSIONS = {"EUC_2D": 2, "MAN_2D": 2, "MAX_2D": 2, "CEIL_2D": 2, "GEO": 2, "ATT": 2}
_DIMENSIONS |= {"EUC_3D": 3, "MAN_3D": 3, "MAX_3D": 3, "EXPLICIT": 2}
# A triangle by columns is its mirror image by rows.
_TRIANGLES: dict[str, tuple[Any, int]] = {
    name: (indices, offset)
    for names, indices, offset in [
        (("UPPER_ROW", "LOWER_COL"), np.triu_indices, 1),
        (("LOWER_ROW", "UPPER_COL"), np.tril_indices, -1),
        (("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), np.triu_indices, 0),
        (("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), np.tril_indices, 0),
    ]
    for name in names
}
_SECTIONS = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION")

Rows = list[tuple[str, list[str]]]


class Instance(NamedTuple):
    """`matrix` is empty unless the kind is EXPLICIT; `points` then only draw, and may be empty."""

    kind: str
    cities: int
    points: NDArray[np.float64]
    matrix: NDArray[np.float64]


def read_tsplib(path: str) -> Instance:
    header: dict[str, str] = {}
    sections: dict[str, Rows] = {}
    rows: Rows | None = None
    for place, words in read_rows(path, max_bytes=MAX_BYTES):
        key, colon, value = (part.strip() for part in " ".join(words).partition(":"))
        if key == "EOF":
            break
        if key in _SECTIONS and key not in sections:
            rows = sections[key] = []
        elif key.endswith("_SECTION"):
            raise InputError(f"{place}: {key} is repeated, or not part of a plain TSP. Remove it.")
        elif colon:
            header[key] = value
        elif rows is None:
            raise InputError(f"{place}: expected KEY : VALUE or a section. Give a TSPLIB file.")
        else:
            rows.append((place, words))

    def need(table: dict[str, Any], key: str) -> Any:
        if key not in table:
            raise InputError(f"{path}: {key} is missing. Add it, or copy the file again.")
        return table[key]

    if header.get("TYPE", "TSP").split()[:1] != ["TSP"]:
        raise InputError(f"{path}: TYPE is {header['TYPE']}. Give a symmetric TSP.")
    size = need(header, "DIMENSION")
    cities = int(read_number(size, path, "DIMENSION", whole=True, above=0, at_most=MAX_CITIES))
    if (kind := need(header, "EDGE_WEIGHT_TYPE")) not in _DIMENSIONS:
        raise InputError(
            f"{path}: EDGE_WEIGHT_TYPE {kind} is unknown. {suggest(kind, _DIMENSIONS)}"
        )
    if kind != "EXPLICIT":
        points = _points(path, need(sections, _SECTIONS[0]), cities, _DIMENSIONS[kind])
        return Instance(kind, cities, points, np.zeros((0, 0)))
    shown = sections.get("DISPLAY_DATA_SECTION")
    form, weights = need(header, "EDGE_WEIGHT_FORMAT"), need(sections, "EDGE_WEIGHT_SECTION")
    points = _points(path, shown, cities, 2) if shown else np.zeros((0, 2))
    return Instance(kind, cities, points, _matrix(path, weights, cities, form))


def _points(path: str, rows: Rows, cities: int, axes: int) -> NDArray[np.float64]:
    points = np.full((cities, axes), np.nan)
    for place, words in rows:
        city = (
            int(read_number(words[0], place, "the city", whole=True, above=0, at_most=cities)) - 1
        )
        if len(words) != axes + 1 or not np.isnan(points[city, 0]):
            raise InputError(
                f"{place}: give each city once, with its number and {axes} coordinates."
            )
        points[city] = [read_number(word, place, "a coordinate") for word in words[1:]]
    if len(rows) < cities:
        raise InputError(f"{path}: {len(rows)} of {cities} cities are listed. Copy the file again.")
    return points


def _matrix(path: str, rows: Rows, cities: int, form: str) -> NDArray[np.float64]:
    if form != "FULL_MATRIX" and form not in _TRIANGLES:
        remedy = suggest(form, ["FULL_MATRIX", *_TRIANGLES])
        raise InputError(f"{path}: EDGE_WEIGHT_FORMAT {form} is unknown. {remedy}")
    weights = [read_number(word, place, "a weight") for place, words in rows for word in words]
    expected = cities**2 if form == "FULL_MATRIX" else math.comb(cities + ("DIAG" in form), 2)
    if len(weights) != expected:
        raise InputError(
            f"{path}: {len(weights)} weights, but {form} has {expected} for {cities} cities. "
            "Correct the header, or copy the file again."
        )
    matrix = np.zeros((cities, cities))
    if form == "FULL_MATRIX":
        matrix[:] = np.reshape(weights, matrix.shape)
        for row, column in np.argwhere(matrix != matrix.T)[:1] + 1:
            raise InputError(
                f"{path}: {row} to {column} differs from the way back. Make them equal."
            )
    else:
        indices, offset = _TRIANGLES[form]
        matrix[indices(cities, offset)] = matrix.T[indices(cities, offset)] = weights
    np.fill_diagonal(matrix, 0)
    return matrix
