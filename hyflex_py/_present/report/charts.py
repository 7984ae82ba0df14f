"""The figures of a study. `names` are the configurations to show, best first."""

import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

import moocore
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hyflex_py._analysis.measures import History, Instance
from hyflex_py._analysis.statistics import Floats
from hyflex_py._present.figures import COLOURS, caption, draw_solution
from hyflex_py._records.result import Record

_CHECKPOINTS = 40
_MOST_DOTS = 1500


def _short(name: str) -> str:
    return name if len(name) <= 48 else f"{name[:24]}…{name[-23:]}"


def _look(rank: int) -> dict[str, str]:
    return {
        "color": COLOURS[rank % len(COLOURS)],
        "linestyle": "-" if rank < len(COLOURS) else "--",
    }


def _legend(figure: Figure, names: Sequence[str]) -> None:
    lines = [Line2D([], [], **_look(rank)) for rank in range(len(names))]  # type: ignore[arg-type]
    figure.legend(lines, map(_short, names), loc="outside lower center", ncols=3, fontsize="small")


def _heat(
    axes: Axes, values: Floats, rows: Sequence[str], columns: Sequence[str], form: str
) -> None:
    """Darker is larger."""
    dark = 0.4 * np.nanmin(values) + 0.6 * np.nanmax(values)
    axes.imshow(values, cmap="Blues", aspect="auto")
    axes.set_yticks(range(len(rows)), map(_short, rows))
    axes.set_xticks(range(len(columns)), map(_short, columns), rotation=35, ha="right")
    for (row, column), value in np.ndenumerate(values):
        if not np.isnan(value):
            colour = "white" if value > dark else "black"
            text = format(value, form)
            axes.text(column, row, text, ha="center", va="center", color=colour, size="small")


def heat_map(
    plugins: Mapping[str, Mapping[str, str]], beaten: Mapping[str, float]
) -> Figure | None:
    cells: dict[tuple[str, str], float] = {}
    for name, share in beaten.items():
        if "selection" in plugins[name]:
            pair = plugins[name]["selection"], plugins[name]["acceptance"]
            cells[pair] = max(share, cells.get(pair, 0.0))
    if len(cells) < 2:
        return None
    rows, columns = (sorted({pair[side] for pair in cells}) for side in (0, 1))
    values = np.array([[cells.get((row, column), np.nan) for column in columns] for row in rows])
    figure = Figure(figsize=(3.5 + 1.1 * len(columns), 2 + 0.55 * len(rows)))
    axes = figure.subplots()
    _heat(axes, values, rows, columns, ".0%")
    axes.set(xlabel="acceptance", ylabel="selection", title="Share of the other runs beaten")
    return figure


def fronts(instance: Instance, names: Sequence[str]) -> Figure:
    """With two objectives: every run's points, and the median attainment. With more: the pairs."""
    pairs = list(combinations(range(len(instance.objectives)), 2))[:3]
    figure = Figure(figsize=(11, 4.6 + 0.07 * len(names)))
    panels = figure.subplots(1, max(len(pairs), 2))
    for rank, name in enumerate(names):
        sets = [run.points for run in instance.runs[name] if len(run.points)]
        if not sets:
            continue
        points, look = np.vstack(sets), _look(rank)
        dots = points[:: -(-len(points) // _MOST_DOTS)]
        for axes, pair in zip(panels, pairs, strict=False):
            axes.scatter(*dots[:, pair].T, s=12, alpha=0.5, color=look["color"], linewidths=0)
        if len(pairs) == 1:
            runs = np.repeat(np.arange(len(sets)), [len(each) for each in sets])
            surface = moocore.eaf(points, runs, percentiles=[50])
            panels[1].step(*surface[:, :2].T, where="post", marker=".", **look)
    for axes, (x, y) in zip(panels, pairs * 2, strict=False):
        axes.set(
            xlabel=instance.objectives[x], ylabel=instance.objectives[y], title="Every run's front"
        )
    if len(pairs) == 1:
        panels[1].set(title="Attained by half of the runs")
    _legend(figure, names)
    return figure


def convergence(instance: Instance, results: Mapping[str, Sequence[History]]) -> Figure:
    """Median and quartiles of the best so far, from when every run has something feasible."""
    everyone = [result for group in results.values() for result in group]
    by_iteration = all(result.iterations for result in everyone)
    end = max((result.iterations or 0) if by_iteration else result.seconds for result in everyone)
    moments = end * np.linspace(0, 1, _CHECKPOINTS + 1)[0 if by_iteration else 1 :]
    titles = ["hypervolume"] * (instance.sign < 0) + [
        f"least {name}" for name in instance.objectives
    ]
    figure = Figure(figsize=(11 if len(titles) > 1 else 8, 4 + 0.07 * len(results)))
    panels = figure.subplots(1, len(titles), squeeze=False)[0]
    for rank, group in enumerate(results.values()):
        if not group:
            continue
        curves = [_curve(instance, each.trace, moments, by_iteration) for each in group]
        low, middle, high = np.percentile(curves, [25, 50, 75], axis=0)
        for column, axes in enumerate(panels):
            look = _look(rank)
            axes.plot(moments, middle[:, column], **look)
            band = low[:, column], high[:, column]
            axes.fill_between(moments, *band, color=look["color"], alpha=0.15, linewidth=0)
    for axes, name in zip(panels, titles, strict=True):
        axes.set(xlabel="iterations" if by_iteration else "seconds", title=name)
        # The first moments are so poor that they would flatten the rest.
        later = np.array([line.get_ydata() for line in axes.lines])[:, _CHECKPOINTS // 8 :]
        if len(later := later[np.isfinite(later)]) and (extent := np.ptp(later)):
            bottom, top = axes.get_ylim()
            axes.set_ylim(max(bottom, later.min() - extent / 2), min(top, later.max() + extent / 2))
    _legend(figure, list(results))
    return figure


def _curve(instance: Instance, trace: Floats, moments: Floats, by_iteration: bool) -> Floats:
    """A row a moment: the hypervolume if there is a front, then each objective's best."""
    counts = np.searchsorted(trace[:, int(by_iteration)], moments, side="right")
    curve = np.minimum.accumulate(trace[:, 2:])[counts - 1]
    if instance.sign < 0:
        volumes = {count: instance.hypervolume(trace[: count or 1, 2:]) for count in set(counts)}
        curve = np.column_stack([[volumes[count] for count in counts], curve])
    return np.where(counts[:, None] > 0, curve, np.nan)


def box_plots(instance: Instance, names: Sequence[str]) -> Figure:
    samples = [instance.sign * instance.scores(name) for name in names]
    figure = Figure(figsize=(9, 1.2 + 0.36 * len(names)))
    axes = figure.subplots()
    axes.boxplot(
        [sample[np.isfinite(sample)] for sample in samples],
        orientation="horizontal",
        tick_labels=[_short(name) for name in names],
        widths=0.6,
        medianprops={"color": COLOURS[1], "linewidth": 2},
    )
    axes.invert_yaxis()
    better = "larger" if instance.sign < 0 else "smaller"
    axes.set(xlabel=f"{instance.indicator} ({better} is better)")
    return figure


def heuristic_use(accounts: Mapping[str, Counter[tuple[str, str]]]) -> Figure:
    """For each configuration: how its calls were shared, and how often each paid off."""
    heuristics = list(dict.fromkeys(name for account in accounts.values() for name, _ in account))

    def totals(column: str) -> Floats:
        return np.array([[each[name, column] for name in heuristics] for each in accounts.values()])

    calls = np.where(totals("calls") > 0, totals("calls"), np.nan)
    figure = Figure(figsize=(12, 3 + 0.6 * len(accounts)))
    chosen, paid = figure.subplots(2, 1, sharex=True)
    shares = calls / np.nansum(calls, axis=1, keepdims=True)
    _heat(chosen, 100 * shares, list(accounts), heuristics, ".0f")
    _heat(paid, 100 * totals("improvements") / calls, list(accounts), heuristics, ".0f")
    chosen.set(title="Chosen: percent of the configuration's calls")
    paid.set(title="Paid off: percent of the heuristic's calls whose child beat its parent")
    return figure


def maps(result: Record) -> Figure | None:
    drawn = [(label, point, point.drawing) for label, point in result.highlights.items()]
    if not drawn or not all(drawing for _, _, drawing in drawn):
        return None
    columns = len(drawn) if len(drawn) <= 3 else 2
    rows = -(-len(drawn) // columns)
    figure = Figure(figsize=(max(4.4 * columns, 6.5), (5 if columns > 1 else 6.5) * rows))
    for at, (label, point, drawing) in enumerate(drawn, 1):
        assert drawing is not None
        heading = textwrap.fill(caption(label, point, result), 46)
        draw_solution(figure.add_subplot(rows, columns, at), drawing, heading)
    return figure
