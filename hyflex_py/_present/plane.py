"""Draws the marks and lines of a drawing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from hyflex_py._contracts.drawing import EARTH_RADIUS, Drawing, Line, bends
from hyflex_py._present.canvas import COLOURS

_MARKS: dict[str, dict[str, Any]] = {
    "dot": {"marker": "o", "color": "#333333", "linewidths": 0},
    "square": {"marker": "s", "color": "black", "s": 70},
    "hollow": {"marker": "s", "facecolors": "white", "edgecolors": "#888888", "s": 45},
    "triangle": {"marker": "^", "color": "black", "s": 90},
}
_RING: dict[str, Any] = {"marker": "o", "facecolors": "none", "edgecolors": "black"}
_BOX = {"facecolor": "white", "alpha": 0.8, "pad": 1, "linewidth": 0}
_MOST_ARROWS = 150
# More names, or more squares at their full size, would hide the routes.
_MOST_NAMES = 40
# The background's lines, by group.
_BACKGROUND_WIDTHS = (1.6, 0.9, 0.4)


def draw_plane(axes: Axes, drawing: Drawing, text: str, background: Sequence[Line] = ()) -> None:
    lines = [line for line in drawing.lines if len(line.points) > 1]
    colours = [COLOURS[line.group % len(COLOURS)] for line in lines]
    crowd = sum(len(marks.points) for marks in drawing.marks) + 1
    width = float(np.clip(25 / crowd**0.5, 0.3, 1.3))
    axes.add_collection(LineCollection([line.points for line in lines], colors=colours, lw=width))
    keys: dict[str, Any] = {}
    for label, colour in {line.label: colours[at] for at, line in enumerate(lines)}.items():
        if label:
            (keys[label],) = axes.plot([], [], color=colour, label=label)
    arrows = [(line, colours[at]) for at, line in enumerate(lines) if not line.undirected]
    if len(arrows) <= _MOST_ARROWS:
        for line, colour in arrows:
            start, end = _arrow_leg(line)
            arrow = {"arrowstyle": "-|>", "color": colour, "lw": 0, "mutation_scale": 13}
            axes.annotate("", start + 0.7 * (end - start), start, arrowprops=arrow)
    for marks in drawing.marks:
        if not marks.points:
            continue
        look = {"s": float(np.clip(2000 / crowd, min(5000 / crowd, 1), 16)), **_MARKS[marks.style]}
        few = len(marks.points) <= _MOST_NAMES
        if not few and marks.style != "dot":
            look |= {
                "s": look["s"] * (_MOST_NAMES / len(marks.points)) ** 0.5 / 2,
                "linewidths": 0.5,
            }
        x, y = np.array(marks.points).T
        keys[marks.label] = points = axes.scatter(x, y, label=marks.label, zorder=3, **look)
        if marks.ringed:
            ring = {"s": 6 * look["s"], "linewidths": width, **_RING}
            keys[marks.label] = points, axes.scatter(x, y, zorder=3, **ring)
        for name, point in zip(marks.names if few else [], marks.points, strict=False):
            axes.annotate(name, point, (7, 7), textcoords="offset points", weight="bold", bbox=_BOX)
    axes.autoscale()
    axes.set_aspect("equal", adjustable="datalim")
    if background and drawing.origin:
        _draw_background(axes, background, drawing.origin)
    if drawing.credit:
        look = {"ha": "right", "va": "bottom", "size": 7, "bbox": _BOX}
        axes.text(0.99, 0.01, drawing.credit, transform=axes.transAxes, **look)
    axes.set_title(text)
    if drawing.unit:
        axes.set_ylabel(f"{drawing.unit} from the middle" if drawing.origin else drawing.unit)
    if keys:
        # A ring about a square is taller than a row.
        scale = 0.65 if any(each.ringed and each.style != "dot" for each in drawing.marks) else 1
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.04)}
        axes.legend(list(keys.values()), list(keys), ncols=3, markerscale=scale, **place)


def _arrow_leg(line: Line) -> NDArray[np.float64]:
    """Return the ends of the first step or, on a winding line, of the longest in its first half."""
    points = np.array(line.points[: len(line.points) // 2 + 1 if bends(line) else 2])
    at = np.hypot(*np.diff(points, axis=0).T).argmax()
    return points[at : at + 2]


def _draw_background(axes: Axes, lines: Sequence[Line], origin: tuple[float, float]) -> None:
    scale = np.radians(EARTH_RADIUS * np.array([np.cos(np.radians(origin[1])), 1]))
    lines = [line for line in lines if len(line.points) > 1]
    paths = [scale * ((np.subtract(line.points, origin) + 180) % 360 - 180) for line in lines]
    widths = np.take(_BACKGROUND_WIDTHS, [line.group for line in lines], mode="clip")
    axes.add_collection(LineCollection(paths, colors="#d9d6cf", lw=widths, zorder=0), autolim=False)
