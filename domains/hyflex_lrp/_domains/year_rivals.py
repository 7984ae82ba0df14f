"""Further searches for the report on an order history: today's depots, and the runners-up.

Each starts from a stored plan, has a share of the run's budget, and covers all dates.
"""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hyflex_lrp._check.year import YearTotals
from hyflex_lrp._domains.year import Bounds, Year
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.stored_year import stored_year
from hyflex_py import InfeasibleError, Resolve, Settings

# The shares of the run's budget for today's depots, and for each runner-up and the way back.
_TODAY, _RUNNER_UP = 0.2, 0.04


class Rival(NamedTuple):
    """A set of depots, with its plan if one was found."""

    depots: list[int]
    totals: YearTotals | None


class RunnersUp(NamedTuple):
    """The rivals, the best first. The search cannot tell a difference below the `noise`.

    That is by how much the answer's own depots miss it, when they are solved like a rival: from the
    first rival's plan, in as short a time.
    """

    rivals: list[Rival]
    noise: float


class Judge(NamedTuple):
    """Plans are compared by `weights` on their cost and their CO2."""

    year: Year
    resolve: Resolve
    weights: tuple[float, float]

    def value(self, totals: YearTotals) -> float:
        return self.weights[0] * totals.cost + self.weights[1] * totals.co2

    def totals(self, data: Any) -> YearTotals:
        return self.year.driver.totals(self.year.named(data))

    def best_with(self, bounds: Bounds, start: Any, share: float) -> Any:
        """Return the best stored plan that is bound so, or None if none is found."""
        try:
            front = self.resolve(self.year.bound_to(bounds, self.weights), start, share)
        except InfeasibleError:
            return None
        return min(front, key=lambda data: self.value(self.totals(data)), default=None)


def improved_today(judge: Judge, today: Any) -> Any:
    """Give depots that came without routes a fairer search than the short one that routed them."""
    year = judge.year.named(today)
    if year.depots is None:
        return today
    _say(f"routing today's depots: {listed(year.depots)}")
    found = judge.best_with(Bounds(year.depots, year.fleet), today, _TODAY)
    if found is None:
        return today
    # More vehicles than today has are then a fault of today's plan, as they were before.
    found = stored_year(judge.year.named(found)._replace(depots=year.depots, fleet=year.fleet))
    return min((today, found), key=_by_faults_and_value(judge))


def _by_faults_and_value(judge: Judge) -> Callable[[Any], tuple[int, float]]:
    return lambda data: (len((totals := judge.totals(data)).violations), judge.value(totals))


def runners_up(judge: Judge, answer: Any, count: int) -> RunnersUp:
    """Route up to `count` other sets of depots, which did best on a sample of the dates."""
    year, best = judge.year, judge.totals(answer)
    names, found = year.history.instance.depots, list[tuple[Rival, Any]]()
    weights = dict(zip(("cost", "co2"), judge.weights, strict=True))
    settings = Settings(weights=np.array([weights.get(name, 0.0) for name in year.objectives]))
    sets = (
        year.year_solver.rivals(np.array(best.open_depots, np.int64), count, settings)
        if count
        else []
    )
    for depots in (each.tolist() for each in sets):
        _say(f"routing a runner-up: {listed([names[at] for at in depots])}")
        data = judge.best_with(Bounds([names[at] for at in depots]), answer, _RUNNER_UP)
        found.append((Rival(depots, data and judge.totals(data)), data))
    found.sort(key=lambda each: judge.value(each[0].totals) if each[0].totals else np.inf)
    noise, own = 0.0, Bounds([names[at] for at in best.open_depots])
    if found and found[0][1] and (back := judge.best_with(own, found[0][1], _RUNNER_UP)):
        noise = abs(judge.value(judge.totals(back)) - judge.value(best))
    return RunnersUp([rival for rival, _ in found], noise)


def _say(text: str) -> None:
    logging.getLogger("hyflex_py").info(text)
