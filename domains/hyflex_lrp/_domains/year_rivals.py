"""Further searches for the report on an order history: today's depots, and the runners-up.

Each has a share of the run's budget, and covers all dates.
"""

import logging
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

import attrs
import numpy as np

from hyflex_lrp._check.year import YearDriver
from hyflex_lrp._domains.year import Bounds, Year
from hyflex_lrp._model.history import History
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.stored_year import NamedDate, NamedYear, stored_year
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.totals import Totals
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_lrp._write.year.runners_up import Rival, RunnersUp, merit
from hyflex_lrp._write.year.terms import YearTerms
from hyflex_py import InfeasibleError, Resolve, Settings

# A runner-up gets a share of the run's budget between these two. It is less from so many stops on,
# as the report must not keep the user of a large year waiting. Today gets so many times as much.
_LEAST_SHARE, _MOST_SHARE, _FEW_STOPS, _TODAY = 0.0125, 0.1, 20_000, 3


class Judge(NamedTuple):
    """Searches again, and compares plans by their `merit`."""

    year: Year
    terms: YearTerms
    resolve: Resolve

    @property
    def weights(self) -> tuple[float, float]:
        """Those of the merit, on cost and on a kg of CO2."""
        model = self.terms.model
        return (
            (1.0, (model.carbon_price or 0.0) / 1000) if "cost" in model.objectives else (0.0, 1.0)
        )

    def value(self, plan: DrivenYear) -> float:
        return merit(self.terms, plan.yearly)

    def driven(self, named: NamedYear) -> DrivenYear:
        return DrivenYear(self.terms, self.year.driver, named)

    def best_with(self, bounds: Bounds, start: NamedYear, times: float = 1) -> DrivenYear | None:
        """Return the best plan within the bounds, or None, in so many `times` a rival's share."""
        share = _MOST_SHARE * min(_FEW_STOPS / int(self.year.history.sizes.sum()), 1)
        bound = self.year.bound_to(bounds, self.weights)
        bound.driver = YearDriver(bound.history, self.year.driver)
        try:
            front = self.resolve(bound, stored_year(start), times * max(share, _LEAST_SHARE))
        except InfeasibleError:
            return None
        plans = (self.driven(self.year.named(data)) for data in front)
        return min(plans, key=self.value, default=None)


def improved_today(
    judge: Judge, today: DrivenYear, searched: Collection[str], front: Sequence[DrivenYear]
) -> DrivenYear:
    """Give the `searched` dates, which came without routes, a fairer search than they had.

    A plan of the front with today's depots competes too. Today's own routes stay as they are.
    """
    named, instance = today.named, judge.terms.instance
    if not searched or not named.depots:
        return today
    _say(f"routing today's depots: {listed(named.depots)}")
    # A depot that has to close is still in use today.
    closed = tuple(at for at in instance.closed if instance.depots[at] not in named.depots)
    fair = judge
    if closed != instance.closed:
        fair = judge._replace(year=_year_of(judge, attrs.evolve(instance, closed=closed)))
    found = fair.best_with(Bounds(named.depots, named.fleet), named, _TODAY)
    alike = [each for each in front if each.totals.open_depots == today.totals.open_depots]

    def with_routes_of(other: DrivenYear) -> DrivenYear:
        ours = {date: each for date, each in other.named.dates.items() if date in searched}
        return fair.driven(named._replace(dates={**named.dates, **ours}))

    plans = [fair.driven(named), *map(with_routes_of, filter(None, [found, *alike]))]
    return min(plans, key=_by_faults_and_value(judge))


def _by_faults_and_value(judge: Judge) -> Callable[[DrivenYear], tuple[int, float]]:
    return lambda plan: (len(plan.totals.violations), judge.value(plan))


def _year_of(judge: Judge, instance: Instance, model: Model | None = None) -> Year:
    history = History(instance, model or judge.terms.model, split=judge.year.history.split)
    return Year((history, None))


def runners_up(
    judge: Judge, answer: DrivenYear, count: int, known: Sequence[DrivenYear]
) -> RunnersUp | None:
    """Return up to `count` other sets: those that did best on a sample, or of a `known` plan.

    A short search cannot match the answer's routes, nor repair them for other depots. So every set
    is solved from nothing, and the answer's own twice: to compare with, and to see the noise.
    """
    year, terms, depots = judge.year, judge.terms, answer.totals.open_depots
    names = year.history.instance.depots
    weights = dict(zip(("cost", "co2"), judge.weights, strict=True))
    settings = Settings(weights=np.array([weights.get(name, 0.0) for name in year.objectives]))

    def routed(chosen: list[int], *, reseeded: bool = False) -> Totals | None:
        bounds = Bounds([names[at] for at in chosen], reseeded=reseeded)
        plan = judge.best_with(bounds, NamedYear({}))
        return plan.yearly if plan else None

    year.year_solver.warm_up()
    sampled = year.year_solver.rivals(np.array(depots, np.int64), count, settings)
    if not (sets := [each.tolist() for each in sampled if len(each)]):
        return None
    _say("routing the answer's depots again, to compare the runners-up with")
    again = (routed(depots, reseeded=each) for each in (False, True) if depots)
    own = sorted(filter(None, again), key=partial(merit, terms))
    rivals = [
        Rival(plan.totals.open_depots, plan.yearly, answer.yearly)
        for plan in known
        if plan.totals.open_depots != depots
    ]
    for each in sets:
        _say(f"routing a runner-up: {listed([names[at] for at in each])}")
        rivals.append(Rival(each, routed(each), own[0] if own else answer.yearly))
    best: dict[tuple[int, ...], Rival] = {}
    for rival in sorted(rivals, key=lambda each: each.extra(terms)):
        best.setdefault(tuple(rival.depots), rival)
    return RunnersUp(list(best.values())[:count], own)


def search_again(
    judge: Judge, start: DrivenYear, instance: Instance, model: Model, share: float
) -> list[Totals]:
    """Return a year's totals for each plan that is found for that other instance and model."""
    year = _year_of(judge, instance, model)
    history = year.history
    terms = YearTerms(Terms(instance, model, judge.terms.set_options), history)
    if len(instance.closed) == len(instance.depots):
        dates = {date: NamedDate([], [*history.names(at)]) for at, date in enumerate(history.dates)}
        plans = [NamedYear(dates)]
    else:
        plans = list(map(year.named, judge.resolve(year, stored_year(start.named), share)))
    return [DrivenYear(terms, year.driver, named).yearly for named in plans]


def _say(text: str) -> None:
    logging.getLogger("hyflex_py").info(text)
