"""A tour's length by TSPLIB's formulas, in plain code that shares nothing with the kernels."""

import math

from hyflex_tsp._tsplib import Instance


def tour_length(instance: Instance, order: list[int], *, rounded: bool) -> float:
    edges = zip(order, order[1:] + order[:1], strict=True)
    if instance.kind == "EXPLICIT":
        return math.fsum(instance.matrix[edge] for edge in edges)
    points, kind = instance.points.tolist(), instance.kind.split("_")[0]
    return math.fsum(_edge(kind, points[a], points[b], rounded) for a, b in edges if a != b)


def _edge(kind: str, start: list[float], end: list[float], rounded: bool) -> float:
    if kind == "GEO":
        (north, east), (to_north, to_east) = map(_radians, start), map(_radians, end)
        q1, q2, q3 = (
            math.cos(east - to_east),
            math.cos(north - to_north),
            math.cos(north + to_north),
        )
        length = 6378.388 * math.acos(max(min(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), 1), -1))
        return int(length + 1) if rounded else length
    gaps = [abs(here - there) for here, there in zip(start, end, strict=True)]
    squared = sum(gap * gap for gap in gaps) / (10 if kind == "ATT" else 1)
    length = sum(gaps) if kind == "MAN" else max(gaps) if kind == "MAX" else math.sqrt(squared)
    if not rounded:
        return length
    return math.ceil(length) if kind in ("CEIL", "ATT") else int(length + 0.5)


def _radians(coordinate: float) -> float:
    """From degrees, with the minutes as their decimals."""
    degrees = int(coordinate)
    return 3.141592 * (degrees + 5 * (coordinate - degrees) / 3) / 180
