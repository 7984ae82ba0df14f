"""Tables of a briefing, rounded for people: a column has one number of decimals."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from hyflex_py._contracts.briefing import decimals_for
from hyflex_py._contracts.domain import Rows

_FIGURE = re.compile(r"[+−-]?[\d,.]+%?|–|")


class Grid(NamedTuple):
    """`figures` says which columns are set flush right."""

    header: list[str]
    cells: list[list[str]]
    figures: list[bool]


def is_share(heading: str) -> bool:
    return heading.endswith("(%)")


def decimals_of(heading: str, values: Sequence[Any]) -> int:
    return 1 if is_share(heading) else decimals_for(values)


def column(heading: str, values: Sequence[Any], *, apart: bool = False) -> list[str]:
    """With `apart`, there are up to two decimals if fewer would make neighbours look equal."""
    decimals = decimals_of(heading, values)
    while apart and decimals < 2:
        if all(a == b or round(a, decimals) != round(b, decimals) for a, b in pairwise(values)):
            break
        decimals += 1
    return [_cell(value, decimals) for value in values]


def _cell(value: Any, decimals: int) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, float):
        return f"{value:z,.{decimals}f}"
    return f"{value:,}" if type(value) is int else str(value)


def grid(rows: Rows) -> Grid:
    header = list(rows[0]) if rows else []
    columns = [column(heading, [row.get(heading) for row in rows]) for heading in header]
    figures = [at > 0 and all(map(_FIGURE.fullmatch, each)) for at, each in enumerate(columns)]
    return Grid(header, list(map(list, zip(*columns, strict=True))), figures)
