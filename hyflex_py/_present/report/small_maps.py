"""Drawings as small pictures at one scale, for a template to write as SVG."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hyflex_py._contracts.drawing import EARTH_RADIUS, Drawing, Line, Marks

WIDTH = 300
_MARGIN, _LOWEST, _HIGHEST = 14, 120, 300
# Of a name's letters, in the picture's units.
_LETTER_WIDTH, _LETTER_HEIGHT, _LONGEST_NAME = 7.4, 13, 18

Point = tuple[float, float]


class SmallMap(NamedTuple):
    """`lines` and `dots` are SVG paths. Marks of the other styles are listed with their names."""

    height: int
    lines: str
    dots: str
    thickness: float
    marks: list[tuple[str, Point]]
    names: list[tuple[str, Point]]


def small_maps(drawings: Sequence[Drawing | None]) -> list[SmallMap | None]:
    """All show the same ground, so that a place is at the same spot in each."""
    origin = next((each.origin for each in drawings if each and each.origin), None)
    grounds = [_on_one_ground(each, _points(each), origin) for each in drawings if each]
    points = np.concatenate([np.empty((0, 2)), *grounds])
    if not len(points := points[np.isfinite(points).all(axis=1)]):
        return [None] * len(drawings)
    middle, size = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    room = np.array([WIDTH, _HIGHEST]) - 2 * _MARGIN
    scale = 1 / (float((size / room).max()) or 1.0)
    height = max(math.ceil(size[1] * scale) + 2 * _MARGIN, _LOWEST)

    def drawn(drawing: Drawing) -> SmallMap:
        def placed(points: Sequence[Point]) -> list[Point]:
            shifted = (_on_one_ground(drawing, points, origin) - middle) * scale * [1, -1]
            finite = np.nan_to_num(shifted + np.array([WIDTH, height]) / 2).round(1)
            return [(x, y) for x, y in finite.tolist()]

        marks = [(each, placed(each.points)) for each in drawing.marks]
        dots = [point for each, points in marks if each.style == "dot" for point in points]
        paths = (" ".join(f"{x:g},{y:g}" for x, y in placed(each.points)) for each in drawing.lines)
        names = [pair for each, points in marks for pair in zip(each.names, points, strict=False)]
        return SmallMap(
            height,
            "".join(f"M{path}" for path in paths),
            "".join(f"M{x:g},{y:g}h0" for x, y in dots),
            round(float(np.clip(12 / math.sqrt(len(dots) + 1), 0.4, 1.2)), 2),
            [(each.style, at) for each, points in marks if each.style != "dot" for at in points],
            _placed_names(names, height),
        )

    return [drawn(drawing) if drawing else None for drawing in drawings]


def _points(drawing: Drawing) -> list[Point]:
    parts: list[Marks | Line] = [*drawing.marks, *drawing.lines]
    return [point for each in parts for point in each.points]


def _on_one_ground(drawing: Drawing, points: Sequence[Point], origin: Point | None) -> np.ndarray:
    """Scenarios with their own instances have their own origins on the globe."""
    plane = np.array(points, float).reshape(-1, 2)
    if not origin or not drawing.origin or drawing.origin == origin:
        return plane
    own, shared = (math.cos(math.radians(each[1])) for each in (drawing.origin, origin))
    east, north = np.subtract(drawing.origin, origin)
    offset = EARTH_RADIUS * np.radians([((east + 180) % 360 - 180) * shared, north])
    return np.asarray(plane * [shared / own, 1] + offset)


def _placed_names(names: list[tuple[str, Point]], height: int) -> list[tuple[str, Point]]:
    """Put each above or below its mark, where it covers no other. One that cannot is left out."""
    boxes = [(x, y, 10.0) for _, (x, y) in names]
    placed = []
    for name, (x, y) in names:
        text = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        width = _LETTER_WIDTH * len(text)
        across = round(min(max(x, width / 2), WIDTH - width / 2), 1)
        for down in (y - _LETTER_HEIGHT, y + _LETTER_HEIGHT):
            is_free = all(
                abs(across - a) >= (width + other) / 2 or abs(down - b) > _LETTER_HEIGHT - 1
                for a, b, other in boxes
            )
            if is_free and _LETTER_HEIGHT / 2 <= down <= height - _LETTER_HEIGHT / 2:
                boxes.append((across, down, width))
                placed.append((text, (across, round(down, 1))))
                break
    return placed
