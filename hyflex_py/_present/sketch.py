"""A drawing with only what a small picture can show."""

import math
from collections.abc import Sequence
from typing import TypeVar

from hyflex_py._contracts.drawing import Drawing, Line, Marks

T = TypeVar("T")

_MOST_MARKS, _MOST_LINES, _MOST_CORNERS, _MOST_NAMES = 2_000, 1_000, 6_000, 12


def sketch(drawing: Drawing) -> Drawing | None:
    """Return an even sample of a large drawing's points, and nothing of one that has no plane."""
    marks = [
        Marks(
            each.label,
            _sampled(each.points, math.ceil(len(each.points) / _MOST_MARKS)),
            each.style,
            each.names if len(each.points) <= _MOST_NAMES else [],
        )
        for each in drawing.marks
        if each.points and not each.ringed
    ]
    lines = [line for line in drawing.lines if len(line.points) > 1]
    lines = _sampled(lines, math.ceil(len(lines) / _MOST_LINES))
    step = math.ceil(sum(len(line.points) for line in lines) / _MOST_CORNERS)
    lines = [Line([*_sampled(line.points[:-1], step), line.points[-1]]) for line in lines]
    small = Drawing(marks, lines, drawing.origin, drawing.unit, credit=drawing.credit)
    return small if marks or lines else None


def _sampled(values: Sequence[T], step: int) -> list[T]:
    return list(values[:: max(step, 1)])
