"""Pictures of one result: its front, its convergence, its heuristics and its solutions."""

from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from hyflex_py._contracts.briefing import rounded
from hyflex_py._contracts.drawing import has_plane
from hyflex_py._contracts.errors import InputError, suggest
from hyflex_py._present.bars import chart_height, draw_bars
from hyflex_py._present.canvas import COLOURS, Where, legend, panels, render, styled
from hyflex_py._present.plane import draw_plane
from hyflex_py._present.summary import captioned, heading, number, title
from hyflex_py._records.files import slug
from hyflex_py._records.output import output
from hyflex_py._records.result import Point, Record

FORMATS = ("png", "pdf", "svg")

_SPANS = 25
# These hold a title, a legend and ticks of eight digits. Working them out would double the time.
_MAP_MARGINS = {"left": 0.11, "right": 0.97, "bottom": 0.11, "top": 0.94}


def result_figures(result: Record) -> Iterator[tuple[str, Figure]]:
    if not result.front:
        return
    if len(result.objectives) > 1:
        yield "front", front(result)
    yield "convergence", convergence(result)
    if has_timeline(result):
        yield "heuristics", heuristic_time(result)
    for label, point in result.highlights.items():
        if point.drawing:
            yield slug(label), solution(result, label)


def save_figures(result: Record, folder: Path, kind: str = "png") -> dict[str, Path]:
    if kind not in FORMATS:
        raise InputError(f"unknown format {kind!r}. {suggest(kind, FORMATS)}")
    with output(folder, result._run) as out:
        return {
            name: out.write(f"{name}.{kind}", render(figure, kind))
            for name, figure in result_figures(result)
        }


def caption(label: str, point: Point, result: Record) -> str:
    texts = map(rounded if result.briefing else number, point.objectives)
    return f"{label}: {captioned(result, list(texts))}"


def _need_front(result: Record) -> None:
    if not result.front:
        raise InputError("the result has no feasible solution to plot. Solve for longer.")


@styled()
def front(result: Record, ax: Where = None) -> Figure:
    """A panel for each pair of objectives."""
    _need_front(result)
    pairs = list(combinations(range(len(result.objectives)), 2))[:6]
    if not pairs:
        raise InputError("one objective makes no front to plot. Plot the convergence.")
    figure, found = panels(ax, (max(7, 4.5 * len(pairs)), 5), columns=len(pairs))
    for axes, (x, y) in zip(found, pairs, strict=False):
        if len(pairs) == 1:
            axes.step(*result.points.T, where="post", color="#bbbbbb", linewidth=1)
        axes.scatter(result.points[:, x], result.points[:, y], color="#333333", s=18, zorder=3)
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
            label = result.briefing.baseline.lower() if result.briefing else "start"
            label += " (infeasible)" * bool(result.start[0].violations)
            axes.scatter(starts[:, x], starts[:, y], marker="x", color="black", s=60, label=label)
        axes.set_xlabel(heading(result, result.objectives[x]))
        axes.set_ylabel(heading(result, result.objectives[y]))
        axes.margins(0.07)
    handles, labels = found[-1].get_legend_handles_labels()
    if ax is not None:
        found[-1].legend(handles, labels)
        return figure
    figure.suptitle(f"The front of {title(result)}")
    # In a corner of the panel, the legend's rings would pass for points.
    columns = len(labels) if sum(map(len, labels)) < 50 * len(pairs) else 2
    figure.legend(
        handles, labels, loc="outside lower center", ncols=columns, borderpad=0.8, labelspacing=1.2
    )
    return figure


@styled()
def convergence(result: Record, ax: Where = None) -> Figure:
    _need_front(result)
    trace, count = np.array(result.trace), len(result.objectives)
    height = 1.6 + 2.2 * count
    margins = {"left": 0.17, "right": 0.97, "bottom": 0.55 / height, "top": 1 - 0.5 / height}
    figure, found = panels(ax, (7, height), rows=count, margins=margins, sharex=True)
    seconds, colour = np.append(trace[:, 0], result.seconds), COLOURS[0] if ax is None else None
    for axes, name, sign, values in zip(
        found, result.objectives, result._signs, trace[:, 2:].T, strict=False
    ):
        best = sign * np.minimum.accumulate(sign * values)
        axes.step(seconds, np.append(best, best[-1]), where="post", color=colour)
        axes.set(ylabel=heading(result, name))
        # The first solutions are so poor that they would flatten the rest.
        early = best[max(int((trace[:, 0] < 0.03 * result.seconds).sum()) - 1, 0)] - best[-1]
        if ax is None and 0 < 3 * abs(early) < abs(best[0] - best[-1]):
            axes.set_ylim(*sorted([best[-1] - 0.15 * early, best[-1] + 3 * early]))
    found[-1].set(xlabel="seconds")
    if ax is None:
        figure.suptitle(f"Best so far, {title(result)}")
        found[-1].set(xlim=(0, None))
    return figure


def has_timeline(result: Record) -> bool:
    return bool(result.timeline) and any(result.timeline[-1][1:])


@styled()
def heuristic_time(result: Record, ax: Where = None) -> Figure:
    """Each heuristic's share of the time in each span of the run. The least used are pooled."""
    if not has_timeline(result):
        raise InputError("the result holds no times of heuristics. Solve again, for longer.")
    rows = np.array([[0.0] * len(result.timeline[0]), *result.timeline])
    edges = np.linspace(0, rows[-1, 0], _SPANS + 1)
    spent = np.diff([np.interp(edges, rows[:, 0], column) for column in rows[:, 1:].T])
    order = [at for at in np.argsort(-rows[-1, 1:], kind="stable") if rows[-1, 1 + at]]
    own, rest = order[: len(COLOURS)], order[len(COLOURS) :]
    names = [result.heuristics[at].name for at in own] + [f"{len(rest)} others"] * bool(rest)
    layers = np.array([*spent[own], spent[rest].sum(axis=0)])[: len(names)]
    shares = 100 * layers / np.maximum(spent.sum(axis=0), 1e-300)
    figure, (axes,) = panels(ax, (7, 3.8))
    colours = [*COLOURS, "#cccccc"]
    areas = axes.stackplot(edges, np.c_[shares, shares[:, -1]], colors=colours, step="post", lw=0)
    axes.set(xlabel="seconds", ylabel="percent of the time", xlim=(0, edges[-1]), ylim=(0, 100))
    if ax is None:
        figure.suptitle(f"Who got the time, {title(result)}")
    legend(axes, areas, names)
    return figure


@styled()
def solution(result: Record, which: str | Point | None, ax: Where = None) -> Figure:
    _need_front(result)
    marked = result.highlights
    which = list(marked)[-1] if which is None else which
    if isinstance(which, str) and which not in marked:
        raise InputError(f"no solution is called {which!r}. {suggest(which, marked)}")
    label, point = (which, marked[which]) if isinstance(which, str) else ("solution", which)
    if point.drawing is None:
        raise InputError("the result holds no picture of it. Plot a highlight, or write `draw`.")
    drawing, text = point.drawing, caption(label, point, result)
    if drawing.bars is None:
        figure, (axes,) = panels(ax, (7, 7), margins=_MAP_MARGINS)
        draw_plane(axes, drawing, text, result.background)
    elif has_plane(drawing):
        heights = [6, chart_height(drawing.bars)]
        figure, found = panels(ax, (9, sum(heights)), rows=2, height_ratios=heights)
        draw_plane(found[0], drawing, text, result.background)
        for axes in found[1:]:
            draw_bars(axes, drawing.bars, "")
    else:
        figure, (axes,) = panels(ax, (11, chart_height(drawing.bars)))
        draw_bars(axes, drawing.bars, text)
    return figure
