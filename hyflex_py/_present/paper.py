"""The table that papers print: instances by configurations."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from hyflex_py._analysis.comparison import Comparison
from hyflex_py._analysis.measures import Instance
from hyflex_py._analysis.statistics import Floats
from hyflex_py._present.latex import escaped, tabular
from hyflex_py._present.summary import distinguished

_MEANINGS = {
    "mean": "Mean and standard deviation",
    "median": "Median",
    "gap": "Mean gap in percent to the best-known value or, without one, to the best run",
}
_IGD = (
    "Mean and standard deviation of IGD+ against the given reference front, with each objective "
    "scaled from that front's best value (0) to its worst (1). Smaller is better."
)
_MARKS = (
    "The best is bold. A dagger marks runs that are significantly worse than the best's "
    "(rank-sum test with Holm's correction, p < 0.05). "
    "A count in brackets gives the runs that had a value, if not all did."
)


@attrs.frozen
class Cell:
    """`value` and `deviation` as printed; `note` counts the runs with a value, if some lack one."""

    value: str = "–"
    deviation: str = ""
    note: str = ""
    best: bool = False
    worse: bool = False

    def __str__(self) -> str:
        deviation = self.deviation and f" ± {self.deviation}"
        return f"{self.value}{deviation}{' †' * self.worse}{self.note and ' ' + self.note}"

    @property
    def latex(self) -> str:
        if self.value == "–":
            return "--"
        value = rf"\mathbf{{{self.value}}}" if self.best else self.value
        deviation = self.deviation and rf" \pm {self.deviation}"
        dagger = r"\rlap{$^\dagger$}" * self.worse
        return f"{self.note and self.note + ' '}${value}{deviation}${dagger}"


@attrs.frozen
class PaperTable:
    """`rows` has a cell for each of `names`, and `footer` sums the instances up."""

    caption: str
    names: Sequence[str]
    rows: dict[str, list[Cell]]
    footer: dict[str, list[Cell]]

    @property
    def latex(self) -> str:
        shared, labels = distinguished(self.names)
        blocks = (
            [[escaped(label), *(cell.latex for cell in cells)] for label, cells in block.items()]
            for block in (self.rows, self.footer)
            if block
        )
        header = ["Instance", *map(_stacked, labels)]
        note = f"% {self.caption}" + (shared and f" All are {escaped(shared)}.")
        return f"{note}\n{tabular('l' + 'r' * len(labels), header, *blocks)}"

    @property
    def plain(self) -> list[dict[str, Any]]:
        return [
            {"instance": label, **dict(zip(self.names, map(str, cells), strict=True))}
            for label, cells in [*self.rows.items(), *self.footer.items()]
        ]


def paper_tables(
    instances: Sequence[Instance], names: Sequence[str], comparison: Comparison
) -> dict[str, PaperTable]:
    footer, tables = _mean_ranks(names, comparison), {}
    for kind, meaning in _MEANINGS.items():
        rows = {each.label: _row(kind, each, names, comparison) for each in instances}
        fronts = any(each.has_front for each in instances)
        caption = f"{meaning}.{' Fronts are given by their hypervolume.' * fronts} {_MARKS}"
        gaps = {"Mean gap": _mean_gaps(instances, names)} if kind == "gap" else {}
        tables[kind] = PaperTable(caption, names, rows, gaps | footer)
    if measured := [each for each in instances if each.given_front]:
        tables["igd"] = _igd_table(measured, names)
    return tables


def other_leaders(medians: PaperTable, means: PaperTable) -> str:
    """Return a sentence on the instances where the best mean is not that of the best median."""

    def leaders(table: PaperTable, label: str) -> set[str]:
        return {
            name for name, cell in zip(table.names, table.rows[label], strict=True) if cell.best
        }

    differing = [each for each in means.rows if leaders(means, each) - leaders(medians, each)]
    if not differing:
        return ""
    first, more = differing[0], len(differing) - 1
    by_mean, by_median = (" and ".join(sorted(leaders(each, first))) for each in (means, medians))
    others = f" They differ on {more} more instance{'s' * (more > 1)}." * bool(more)
    return (
        f"On {first}, {by_mean} has the best mean, and {by_median} the best median.{others} One "
        "very good or bad run moves a mean but not a median, so the ranking goes by medians."
    )


def _igd_table(instances: list[Instance], names: Sequence[str]) -> PaperTable:
    """Return the table of IGD+, with ranks and daggers that go by IGD+ too."""
    comparison = Comparison(
        instances, list(names), lambda each: {name: each.distances(name) for name in names}
    )
    rows = {each.label: _row("igd", each, names, comparison) for each in instances}
    return PaperTable(f"{_IGD} {_MARKS}", names, rows, _mean_ranks(names, comparison))


def _mean_ranks(names: Sequence[str], comparison: Comparison) -> dict[str, list[Cell]]:
    ranks = {row["configuration"]: row["mean rank"] for row in comparison.ranking}
    return {"Mean rank": _summary([ranks.get(name, math.nan) for name in names])}


def _row(kind: str, instance: Instance, names: Sequence[str], comparison: Comparison) -> list[Cell]:
    losses = {"gap": instance.gaps, "igd": instance.distances}
    samples = list(map(losses.get(kind, instance.values), names))
    found = [sample[np.isfinite(sample)] for sample in samples]
    middle: Callable[[Floats], Any] = np.median if kind == "median" else np.mean
    centres = np.array([middle(each) if len(each) else math.nan for each in found])
    if np.isnan(centres).all():
        return [Cell()] * len(names)
    # A mean of fewer runs cannot be the best: it leaves out those that found nothing feasible.
    shares = np.array([len(a) / max(len(b), 1) for a, b in zip(found, samples, strict=True)])
    merit = np.where(shares == shares.max(), centres * (kind in losses or instance.sign), math.inf)
    leader = int(merit.argmin())
    digits = {"gap": 2, "igd": 4}.get(kind) or _decimals(centres, found)
    cells = []
    for at, (name, values) in enumerate(zip(names, found, strict=True)):
        spread = kind in ("mean", "igd") and len(values) > 1
        runs = len(instance.runs[name])
        cells.append(
            Cell(
                _fixed(centres[at], digits),
                _fixed(values.std(ddof=1), digits) if spread else "",
                f"({len(values)}/{runs})" if len(values) < runs else "",
                _fixed(merit[at], digits) == _fixed(merit[leader], digits),
                comparison.beats(instance, names[leader], name),
            )
        )
    return cells


def _decimals(centres: Floats, samples: Sequence[Floats]) -> int:
    """Five significant digits, and one decimal at least unless all is whole."""
    everything = np.concatenate([centres[np.isfinite(centres)], *samples])
    if (everything == everything.round()).all() and not any(map(np.ptp, filter(len, samples))):
        return 0
    size = float(np.nanmax(np.abs(centres))) or 1.0
    most = 2 if all((sample == sample.round()).all() for sample in samples) else 15
    return min(max(4 - math.floor(math.log10(size)), 1), most)


def _fixed(value: float, digits: int) -> str:
    return "–" if math.isnan(value) else f"{value:z.{digits}f}"


def _summary(values: Sequence[float]) -> list[Cell]:
    least = _fixed(min((each for each in values if not math.isnan(each)), default=math.inf), 2)
    return [Cell(_fixed(each, 2), best=_fixed(each, 2) == least) for each in values]


def _mean_gaps(instances: Sequence[Instance], names: Sequence[str]) -> list[Cell]:
    """Over the instances on which every run of every configuration has a gap."""
    rows = [[instance.gaps(name) for name in names] for instance in instances]
    whole = [row for row in rows if all(len(gaps) and np.isfinite(gaps).all() for gaps in row)]
    means = [[gaps.mean() for gaps in row] for row in whole]
    return _summary(np.mean(means or [[math.nan] * len(names)], axis=0).tolist())


def _stacked(name: str) -> str:
    lines = [escaped(line) for line in re.split(r", |(?<= \+) ", name)]
    return lines[0] if len(lines) == 1 else r"\shortstack[r]{" + r"\\".join(lines) + "}"
