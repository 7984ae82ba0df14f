"""The search for an order history, as a domain needs it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.history import History
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.construction.depot_choice import ANY_CHANGE, CLOSE, OPEN, SWAP
from hyflex_lrp._search.moves.catalogue import operators
from hyflex_lrp._search.state.plans import IndexedRoute, indexed_routes, plan_of
from hyflex_lrp._search.year import leases
from hyflex_lrp._search.year.advice import YearAdvice
from hyflex_lrp._search.year.calendar import Calendar
from hyflex_lrp._search.year.depots import (
    change_depots,
    distinct,
    lease_anew,
    near_sets,
    raced,
    shortlist,
)
from hyflex_lrp._search.year.first_plans import first_plan, on_trial, priced, replanned
from hyflex_lrp._search.year.goal import YearGoal
from hyflex_lrp._search.year.homes import move_customers
from hyflex_lrp._search.year.plans import MEASURES, YearPlan
from hyflex_lrp._search.year.routes import exchange_dates, on_dates
from hyflex_py import Evaluation, Heuristic, Kind, Settings, Walk

DatedRoutes = Mapping[int, list[IndexedRoute]]
"""By the position of each date, routes whose stops are positions among that date's."""

# Of a day's heuristics, these decide what the dates share, or need a second plan of the date.
_NOT_FOR_A_DATE = (
    *("open-depot", "close-depot", "swap-depots"),
    *("route-exchange", "bound-objective", "bound-lateness"),
)
# Runners-up are picked from so many times as many sets, with this effort for each sampled stop.
_CONSIDERED, _CONSIDERING_RATE = 2, 1.5


class YearSolver:
    """A `least` fleet, with a row a depot and a column a type, is paid for by every plan."""

    def __init__(self, history: History, least: Ints | None = None) -> None:
        self._names = history.model.objectives
        self._columns = [MEASURES.index(name) for name in self._names]
        self._calendar = calendar = Calendar(history, least)
        self.advice = YearAdvice(
            attrs.evolve(calendar.mean.advice, objectives=len(self._names)),
            stops=int(calendar.sizes.sum()),
            dates=len(calendar.sizes),
            long_walk=calendar.is_long,
            leased=bool(calendar.counted.any()),
            same_depot=history.model.same_depot,
        )

    def warm_up(self) -> None:
        self._calendar.mean.warm_up()

    def _goal(self, rng: np.random.Generator, settings: Settings) -> YearGoal:
        weights = np.zeros(len(MEASURES))
        weights[self._columns] = settings.weights
        return YearGoal(self._calendar, weights, weights, settings, rng)

    def _plain_goal(self) -> YearGoal:
        return self._goal(np.random.default_rng(0), Settings())

    def initial(self, rng: np.random.Generator, settings: Settings) -> YearPlan:
        return first_plan(self._goal(rng, settings))

    def adapt(
        self,
        routes: DatedRoutes,
        depots: Ints,
        whole: bool,
        rng: np.random.Generator,
        settings: Settings,
    ) -> YearPlan:
        """Make a plan from depots, and from routes that are `whole` if they leave nothing out."""
        return replanned(self._goal(rng, settings), self.solution_of(routes), depots, whole)

    def on_trial(self, routes: DatedRoutes, settings: Settings) -> YearPlan:
        """Route the dates that have no routes, within the least fleet wherever that is enough."""
        goal = self._goal(np.random.default_rng(0), settings)
        if self._calendar.least is None:
            return first_plan(goal)
        return on_trial(goal, self.solution_of(routes), self._calendar.least)

    def rivals(self, depots: Ints, count: int, settings: Settings) -> list[Ints]:
        """Return up to `count` other sets of depots, those that do best on the sample."""
        goal, calendar = self._goal(np.random.default_rng(0), settings), self._calendar
        if not calendar.bounds.has_choice:
            return []
        near = near_sets(goal, depots, ANY_CHANGE, _CONSIDERED * count)
        pairs = zip(shortlist(goal, 1 + _CONSIDERED * count), near, strict=False)
        sets = distinct([depots, *(each for pair in pairs for each in pair), *near])
        if not (sets := sets[1 : 1 + _CONSIDERED * count]):
            return []
        effort = _CONSIDERING_RATE * len(sets) * calendar.sizes[list(calendar.sample)].sum()
        field = raced(goal, sets, effort, np.zeros(0, np.int64), rounds=1)
        used = [calendar.depots(each.plan) for each in field]
        return distinct([depots, *used, *(each.depots for each in field)])[1 : 1 + count]

    def evaluate(self, solution: YearPlan) -> Evaluation:
        values, violation = self._calendar.evaluated(solution)
        return Evaluation(values[self._columns].tolist(), violation)

    def heuristics(self) -> list[Heuristic]:
        calendar, mutation = self._calendar, Kind.MUTATION
        walk = Walk(self.advice.stops, long=calendar.is_long)
        repair = attrs.evolve(walk, repairs=True)
        offered: dict[str, tuple[Kind, Callable[..., YearPlan], Walk | None]] = {
            name: (kind, partial(on_dates, operator, kind is mutation and not own), own)
            for name, (kind, operator, own) in operators(
                calendar.mean.choice, walk, ("cost",)
            ).items()
            if name not in _NOT_FOR_A_DATE
        }
        changes: dict[str, Callable[..., YearPlan]] = {
            "open-depot": partial(change_depots, OPEN),
            "close-depot": partial(change_depots, CLOSE),
            "swap-depots": partial(change_depots, SWAP),
            "drop-lease": leases.drop_lease,
            "add-lease": partial(leases.change_leases, leases.one_more),
            "move-lease": partial(leases.change_leases, leases.moved),
            "swap-leases": partial(leases.change_leases, leases.exchanged),
            "lease-anew": lease_anew,
            **({"move-customers": move_customers} if self.advice.same_depot else {}),
        }
        offered |= {name: (mutation, change, repair) for name, change in changes.items()}
        offered["date-exchange"] = Kind.CROSSOVER, exchange_dates, None
        return [
            Heuristic(name, kind, partial(self._apply, operator), own)
            for name, (kind, operator, own) in offered.items()
        ]

    def _apply(self, operator: Callable[..., YearPlan], *arguments: Any) -> YearPlan:
        *parents, rng, settings = arguments
        return operator(self._goal(rng, settings).with_co2_weight(parents[0].co2_weight), *parents)

    def routes_of(self, solution: YearPlan) -> DatedRoutes:
        return {date: indexed_routes(each.plan) for date, each in solution.dates.items()}

    def solution_of(self, routes: DatedRoutes) -> YearPlan:
        """Invert `routes_of`. The caller has checked that no stop is served twice."""
        return priced(self._plain_goal(), {date: plan_of(each) for date, each in routes.items()})
