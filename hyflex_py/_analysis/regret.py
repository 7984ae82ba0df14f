"""How much worse each set of commitments does in each scenario than the best that was found there.

Sets are ranked by their worst regret, which is Savage's minimax rule.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import attrs

from hyflex_py._records.scenarios import Figure, Manifest, Scenario, Summary
from hyflex_py._records.study import failure_of

# Values that differ by a smaller share differ only by the order of their sums.
_TIE = 1e-9


@attrs.frozen
class Found:
    """A run's best solution. Its `value` is the scenario's measure, in the unit that is shown."""

    run: str
    summary: Summary
    value: float


@attrs.frozen
class Cell:
    """A set in a scenario, as the scenario has `adjusted` it.

    Without a solution there is no `regret`. `pending` says that this may be for want of a run, and
    `obstacle` why none exists.
    """

    adjusted: list[str]
    found: Found | None = None
    regret: float | None = None
    share: float | None = None
    obstacle: str = ""
    pending: bool = False


@attrs.frozen
class Standing:
    """A set, with a cell for each scenario that has a solution at all, by position."""

    chosen: list[str]
    cells: dict[int, Cell]

    @property
    def lacking(self) -> list[int]:
        """The scenarios in which its runs found nothing."""
        return [at for at, cell in self.cells.items() if not cell.found and not cell.pending]

    @property
    def pending(self) -> bool:
        return any(cell.pending for cell in self.cells.values())


def leading_figure(scenario: Scenario) -> Figure:
    """Return the objective in whose unit the scenario's measure is."""
    return next(figure for figure in scenario.figures if figure.weight)


class Regrets:
    """`best` has each scenario's best solution, of whichever run; on a tie, that of a free run."""

    def __init__(self, out: Path, manifest: Manifest) -> None:
        self.manifest, self.scenarios = manifest, manifest.scenarios
        runs = {run: each for each in self.scenarios for run in (*each.runs, *each.fixed_runs)}
        self._summaries = {run: _summary(out, run, each) for run, each in runs.items()}
        unfinished = [run for run, summary in self._summaries.items() if summary is None]
        failures = {run: failure_of(out, run) for run in unfinished}
        self.failed = [
            f"{runs[run].name}: {why} (runs/{run})" for run, why in failures.items() if why
        ]
        self.runs, self.unfinished = len(runs), len(unfinished)
        self._found = [list(self._solutions(each)) for each in self.scenarios]
        self.best = [_best(*pair) for pair in zip(self.scenarios, self._found, strict=True)]

    def is_pending(self, scenario: Scenario) -> bool:
        return any(self._summaries[run] is None for run in scenario.runs)

    @cached_property
    def names(self) -> dict[str, str]:
        """Of all that some scenario allows. One that the first lacks follows its predecessor."""
        order: list[str] = []
        names: dict[str, str] = {}
        for scenario in self.scenarios:
            for before, id in pairwise([None, *scenario.choices]):
                if id is not None and id not in names:
                    order.insert(0 if before is None else order.index(before) + 1, id)
                    names[id] = scenario.choices[id]
        return {id: names[id] for id in order}

    @cached_property
    def unit(self) -> str | None:
        """That of all the regrets. If they measure different things, None: shares are compared."""
        figures = [leading_figure(each) for each in self.scenarios if not each.obstacle]
        kinds = {(figure.name, figure.unit) for figure in figures}
        return kinds.pop()[1] if len(kinds) == 1 else None

    @cached_property
    def standings(self) -> list[Standing]:
        """The best first: by the scenarios without a solution, the worst regret, and their sum."""

        def rank(standing: Standing) -> tuple[float, ...]:
            sizes = [self.size(cell) for cell in standing.cells.values() if cell.found]
            return len(standing.lacking), standing.pending, max(sizes, default=0), sum(sizes)

        solved = [at for at, best in enumerate(self.best) if best]
        sets = self.manifest.sets
        return sorted(
            (Standing(each, {at: self._cell(each, at) for at in solved}) for each in sets), key=rank
        )

    def size(self, cell: Cell) -> float:
        """Return what the cell's regret counts for, beside those of other scenarios."""
        if self.unit is not None or not cell.regret:
            return cell.regret or 0.0
        return math.inf if cell.share is None else cell.share

    def worst(self, standing: Standing) -> int | None:
        """Return the scenario of its worst regret, of those in which it has a solution."""
        solved = {at: self.size(cell) for at, cell in standing.cells.items() if cell.found}
        return max(solved, key=solved.__getitem__, default=None)

    @cached_property
    def noise(self) -> float | None:
        """The largest share by which the two best runs of one set in one scenario differ."""
        gaps = []
        for scenario, solutions in zip(self.scenarios, self._found, strict=True):
            groups: dict[tuple[str, ...], list[float]] = {}
            for each in solutions:
                groups.setdefault(tuple(each.summary.chosen), []).append(_loss(scenario, each))
            pairs = [sorted(values)[:2] for values in groups.values() if len(values) > 1]
            gaps += [(second - first) / abs(first) for first, second in pairs if first]
        return max((gap * (gap > _TIE) for gap in gaps), default=None)

    def is_noise(self, difference: float, whole: float) -> bool:
        """Whether two figures of about the size `whole` differ, but by no more than the noise."""
        return _TIE * abs(whole) < abs(difference) <= (self.noise or 0) * (1 + _TIE) * abs(whole)

    def _solutions(self, scenario: Scenario) -> Iterator[Found]:
        for run in (*scenario.runs, *scenario.fixed_runs):
            if (summary := self._summaries[run]) and summary.objectives:
                lead = leading_figure(scenario)
                pairs = zip(scenario.figures, summary.objectives, strict=True)
                total = math.fsum(figure.weight * value for figure, value in pairs)
                yield Found(run, summary, total / lead.weight * lead.factor)

    def _cell(self, chosen: list[str], at: int) -> Cell:
        scenario, best = self.scenarios[at], self.best[at]
        ids = scenario.adjusted(chosen)
        found = _best(scenario, [each for each in self._found[at] if each.summary.chosen == ids])
        if found and best:
            regret = _loss(scenario, found) - _loss(scenario, best)
            regret = regret if regret > _TIE * abs(best.value) else 0.0
            return Cell(ids, found, regret, regret / abs(best.value) if best.value else None)
        own = [self._summaries[run] for run, fixed in scenario.fixed_runs.items() if fixed == ids]
        obstacle = next((each.obstacle for each in own if each and each.obstacle), "")
        return Cell(ids, obstacle=obstacle, pending=not obstacle and not (own and all(own)))


def _summary(out: Path, run: str, scenario: Scenario) -> Summary | None:
    summary = Summary.load(out, run)
    return summary if summary and len(summary.objectives) in (0, len(scenario.figures)) else None


def _loss(scenario: Scenario, found: Found) -> float:
    return math.copysign(1, leading_figure(scenario).weight) * found.value


def _best(scenario: Scenario, solutions: list[Found]) -> Found | None:
    least = min((_loss(scenario, each) for each in solutions), default=0.0)
    return next(
        (each for each in solutions if _loss(scenario, each) <= least + _TIE * abs(least)), None
    )
