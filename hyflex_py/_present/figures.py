"""Pictures of one result: its front, its convergence and its highlighted solutions."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hyflex_py._contracts.drawing import Drawing
from hyflex_py._present.summary import number, title
from hyflex_py._records.files import slug, write_atomically
from hyflex_py._records.result import Point, Record

# Okabe and Ito's palette, which colour-blind readers can tell apart, and three more.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
COLOURS += ["#7B3294", "#8C564B", "#6B8E23", "#444444"]

_STYLE: Any = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.titlesize": "medium",
    "figure.constrained_layout.use": True,
    "legend.frameon": False,
    "svg.fonttype": "none",
}
_MARKS: dict[str, dict[str, Any]] = {
    "dot": {"marker": "o", "color": "#333333", "linewidths": 0},
    "square": {"marker": "s", "color": "black", "s": 70},
    "hollow": {"marker": "s", "facecolors": "white", "edgecolors": "#888888", "s": 45},
}
_MOST_ARROWS = 150
# More names, or more squares at their full size, would hide the routes.
_MOST_NAMES = 40


@contextmanager
def styled() -> Iterator[None]:
    """Our look, without touching the user's own matplotlib settings."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def render(figure: Figure, kind: str = "png") -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=120)
    return buffer.getvalue()


def result_figures(result: Record) -> Iterator[tuple[str, Figure]]:
    if not result.front:
        return
    if len(result.objectives) > 1:
        yield "front", _front(result)
    yield "convergence", _convergence(result)
    for label, point in result.highlights.items():
        if point.drawing:
            figure = Figure(figsize=(7, 7))
            draw_solution(figure.subplots(), point.drawing, caption(label, point, result))
            yield slug(label), figure


def save_figures(result: Record, folder: Path) -> list[Path]:
    paths = []
    with styled():
        for name, figure in result_figures(result):
            paths.append(folder / f"{name}.png")
            write_atomically(paths[-1], render(figure))
    return paths


def caption(label: str, point: Point, result: Record) -> str:
    pairs = zip(result.objectives, point.objectives, strict=True)
    return f"{label}: " + ", ".join(f"{name} {number(value)}" for name, value in pairs)


def _front(result: Record) -> Figure:
    """A panel for each pair of objectives."""
    pairs = list(combinations(range(len(result.objectives)), 2))[:6]
    figure = Figure(figsize=(max(7, 4.5 * len(pairs)), 5))
    figure.suptitle(f"The front of {title(result)}")
    for axes, (x, y) in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
        if len(pairs) == 1:
            axes.step(*result.points.T, where="post", color="#bbbbbb", linewidth=1)
        axes.scatter(*result.points[:, [x, y]].T, color="#333333", s=18, zorder=3)
        for rank, (label, point) in enumerate(result.highlights.items()):
            axes.scatter(
                [point.objectives[x]],
                [point.objectives[y]],
                s=130 + 90 * rank,
                facecolors="none",
                edgecolors=COLOURS[rank % len(COLOURS)],
                linewidths=2,
                label=label,
            )
        if result.start:
            starts = np.array([each.objectives for each in result.start])
            label = "start (infeasible)" if result.start[0].violations else "start"
            axes.scatter(*starts[:, [x, y]].T, marker="x", color="black", s=60, label=label)
        axes.set(xlabel=result.objectives[x], ylabel=result.objectives[y])
        axes.margins(0.07)
    # In a corner of the panel, the legend's rings would pass for points.
    handles, labels = figure.axes[-1].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), borderpad=0.8)
    return figure


def _convergence(result: Record) -> Figure:
    trace, count = np.array(result.trace), len(result.objectives)
    figure = Figure(figsize=(7, 1.6 + 2.2 * count))
    figure.suptitle(f"Best so far, {title(result)}")
    panels = figure.subplots(count, 1, sharex=True, squeeze=False)[:, 0]
    seconds = np.append(trace[:, 0], result.seconds)
    for axes, name, values in zip(panels, result.objectives, trace[:, 2:].T, strict=True):
        best = np.minimum.accumulate(values)
        axes.step(seconds, np.append(best, best[-1]), where="post", color=COLOURS[0])
        # The first solutions are so poor that they would flatten the rest.
        early = best[max(int((trace[:, 0] < 0.03 * result.seconds).sum()) - 1, 0)] - best[-1]
        if 0 < 3 * early < best[0] - best[-1]:
            axes.set_ylim(best[-1] - 0.15 * early, best[-1] + 3 * early)
        axes.set(ylabel=name)
    panels[-1].set(xlabel="seconds", xlim=(0, None))
    return figure


def draw_solution(axes: Axes, drawing: Drawing, heading: str) -> None:
    lines = [line for line in drawing.lines if len(line.points) > 1]
    colours = [COLOURS[line.group % len(COLOURS)] for line in lines]
    crowd = sum(len(marks.points) for marks in drawing.marks) + 1
    width = float(np.clip(25 / crowd**0.5, 0.3, 1.3))
    axes.add_collection(LineCollection([line.points for line in lines], colors=colours, lw=width))
    if len(lines) <= _MOST_ARROWS:
        for line, colour in zip(lines, colours, strict=True):
            start, end = np.array(line.points[:2])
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
        axes.scatter(x, y, label=marks.label, zorder=3, **look)
        for name, point in zip(marks.names if few else [], marks.points, strict=False):
            box = {"facecolor": "white", "alpha": 0.8, "pad": 1, "linewidth": 0}
            axes.annotate(name, point, (7, 7), textcoords="offset points", weight="bold", bbox=box)
    axes.autoscale()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_title(heading)
    if any(marks.points for marks in drawing.marks):
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.05), ncols=3)
