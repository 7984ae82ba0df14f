"""An order history behind the barrier: one set of depots and one fleet for all its dates."""

import logging
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs
import numpy as np

from hyflex_lrp._check.audit import mismatches
from hyflex_lrp._check.dispatch import with_vehicles
from hyflex_lrp._check.year import YearDriver
from hyflex_lrp._check.year_obstacles import check_dates
from hyflex_lrp._domains.route_names import by_position
from hyflex_lrp._model.history import History
from hyflex_lrp._model.listing import counted
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._model.stored import NamedRoute
from hyflex_lrp._model.stored_year import (
    UNDATED,
    NamedDate,
    NamedFleet,
    NamedYear,
    named_year,
    stored_year,
)
from hyflex_py import Audit, Domain, Evaluation, Heuristic, InputError, Settings

if TYPE_CHECKING:
    from hyflex_lrp._search.year.one_date import OneDate
    from hyflex_lrp._search.year.solver import DatedRoutes, YearSolver

# Given depots are routed with this effort for each stop, or more where that takes no more than
# about five seconds in all.
_LEAST_RATE, _MOST_RATE, _EFFORT = 1.0, 60.0, 50_000


class Bounds(NamedTuple):
    """The depots that every plan has, and perhaps the least fleet that it pays for.

    A `reseeded` search begins with other random numbers than its seed would give it.
    """

    depots: list[str]
    fleet: NamedFleet | None = None
    reseeded: bool = False


class Year(Domain[Any]):
    """Its instance is a `History`, and its `Bounds` or None. It stands in for `Dated`."""

    name = "year"

    def read(self, instance: Any) -> None:
        history, self._bounds = instance
        self._given_history = history
        self.history: History = history if self._bounds is None else self._bound(history)
        self.objectives = history.model.objectives

    def _bound(self, history: History) -> History:
        instance, chosen = history.instance, set(self._bounds.depots)
        kept = [at for at, name in enumerate(instance.depots) if name in chosen]
        kept = sorted({*kept, *instance.kept_open} - {*instance.closed})
        closed = tuple(sorted(set(range(len(instance.depots))) - {*kept}))
        return History(
            attrs.evolve(instance, kept_open=tuple(kept), closed=closed),
            attrs.evolve(history.model, max_depots=None),
            split=history.split,
        )

    def bound_to(self, bounds: Bounds, weights: tuple[float, float] | None = None) -> "Year":
        """Return the same within the bounds. It seeks only those `weights` on cost and CO2."""
        history = self._given_history
        if weights and "co2" in self.objectives and "cost" in self.objectives:
            (cost, co2), model = weights, history.model
            kept = [name for name, weight in (("cost", cost), ("co2", co2)) if weight]
            price = 1000 * co2 / cost if cost and co2 else None
            objectives = (*kept, *["lateness"] * model.soft)
            model = attrs.evolve(model, objectives=objectives, carbon_price=price)
            history = History(history.instance, model, split=history.split)
        return Year((history, bounds))

    @cached_property
    def driver(self) -> YearDriver:
        return YearDriver(self.history)

    @cached_property
    def year_solver(self) -> "YearSolver":
        from hyflex_lrp._search.year.solver import YearSolver

        return YearSolver(self.history, self._least_fleet())

    @cached_property
    def _solver(self) -> "YearSolver | OneDate":
        from hyflex_lrp._search.year.one_date import OneDate

        alone = len(self.history.dates) == 1 and self._least_fleet() is None
        return (
            OneDate(self.history)
            if alone and not self.history.model.same_depot
            else self.year_solver
        )

    def _least_fleet(self) -> Ints | None:
        if self._bounds is None or self._bounds.fleet is None:
            return None
        depots = self.history.instance.depots
        fleet = np.zeros((len(depots), len(self.history.model.vehicles)), np.int64)
        for (depot, vehicle), count in self._bounds.fleet.items():
            if depot in depots and (kind := self.driver.kind_of(vehicle)) is not None:
                fleet[depots.index(depot), kind] += count
        fleet[list(self.history.instance.closed)] = 0
        return fleet

    def prepare(self) -> None:
        check_dates(self.history)
        self._solver.warm_up()

    def initial(self, rng: np.random.Generator, settings: Settings) -> Any:
        return self._solver.initial(rng, settings)

    def evaluate(self, solution: Any) -> Evaluation:
        return self._solver.evaluate(solution)

    def heuristics(self) -> Sequence[Heuristic]:
        return self._solver.heuristics()

    def sequence(self) -> Sequence[str]:
        return self._solver.advice.sequence()

    def affordable_population(self, seconds: float) -> int:
        return self._solver.advice.population(seconds)

    def recommendation_weights(self) -> Sequence[float] | None:
        return self.history.model.recommendation_weights

    def to_json(self, solution: Any) -> Any:
        year = self._named(self._solver.routes_of(solution))
        if self._bounds and self._bounds.fleet is not None:
            given, used = self._bounds.fleet, year.fleet_used()
            most = {slot: max(given.get(slot, 0), used.get(slot, 0)) for slot in {**given, **used}}
            year = year._replace(fleet=most)
        return stored_year(year)

    def _named(self, routes: "DatedRoutes") -> NamedYear:
        history, dates = self.history, {}
        depots, types = history.instance.depots, history.model.vehicles
        for at, each in routes.items():
            names, left = history.names(at), history.instance.optional[history.owners(at)]
            named = [
                NamedRoute(depots[depot], [names[stop] for stop in stops], types[kind].id, reloads)
                for depot, stops, kind, reloads in each
            ]
            if left.any():
                left[[stop for route in each for stop in route[1]]] = False
            dates[history.dates[at]] = NamedDate(named, [names[at] for at in np.flatnonzero(left)])
        bound = self._bounds and [depots[at] for at in history.instance.kept_open]
        return NamedYear(dates, bound)

    def named(self, data: Any) -> NamedYear:
        """Read a stored plan. Where there is only one date, its routes need not name it."""
        year, dates = named_year(data), self.history.dates
        if len(dates) == 1 and list(year.dates) == [UNDATED]:
            return year._replace(dates={dates[0]: year.dates[UNDATED]})
        return year

    def from_json(self, data: Any) -> Any:
        year, history = self.named(data), self.history
        faults = [
            f"there are no orders on {date!r}" for date in year.dates.keys() - {*history.dates}
        ]
        for date, day in zip(history.dates, history.days(), strict=True):
            routes, outsourced = year.dates.get(date, ([], []))
            faults += [f"{date}, {each}" for each in mismatches(day, routes, outsourced)[:1]]
            if not history.model.day and any(route.reloads for route in routes):
                faults.append("a route reloads, and no vehicle may")
            for fault in faults:
                raise InputError(f"not a plan for {history.instance.source} ({fault}).")
        return self._solver.solution_of(self._by_position(year))

    def _by_position(self, year: NamedYear) -> "DatedRoutes":
        """Return what is still of use of each date that the history has."""
        history, routes = self.history, {}
        types = {vehicle.id for vehicle in history.model.vehicles}
        for at, date in enumerate(history.dates):
            if date in year.dates:
                day = history.day(at)
                named = [
                    each if each.vehicle in types else each._replace(vehicle="")
                    for each in year.dates[date].routes
                ]
                routes[at] = by_position(
                    day, history.daily, with_vehicles(day, history.daily, named)
                )
        return routes

    def adapt(self, data: Any, rng: np.random.Generator, settings: Settings) -> Any:
        year, history = self.named(data), self.history
        routes, optional = self._by_position(year), history.instance.optional
        if self._bounds and self._bounds.reseeded:
            rng = np.random.default_rng(rng.integers(2**63))
        whole = len(routes) == len(history.dates) and all(
            np.delete(optional[history.owners(at)], [s for route in each for s in route[1]]).all()
            for at, each in routes.items()
        )
        return self._solver.adapt(routes, self.positions(depots_of(year)), whole, rng, settings)

    def positions(self, depots: Sequence[str]) -> Ints:
        """Return the positions of those of the depots that exist and are not closed."""
        instance = self.history.instance
        chosen = np.flatnonzero(np.isin(np.array(instance.depots, object), list(depots)))
        return np.setdiff1d(chosen, instance.closed).astype(np.int64)

    def audit(self, data: Any) -> Audit:
        return self.driver.audit(self.named(data))

    def fill_in(self, data: Any) -> Any:
        """Route the dates that a plan has nothing for, with its depots and its fleet."""
        year, history = self.named(data), self.history
        if not (missing := [date for date in history.dates if date not in year.dates]):
            return data
        dated = year.dates.keys() - {UNDATED}
        fleet = year.fleet_used() if year.fleet is None and dated else year.fleet
        bounds = Bounds(depots_of(year), fleet)
        logging.getLogger("hyflex_py").info(
            f"the plan has no routes for {counted(len(missing), 'date')} of {len(history.dates)}, "
            f"so a short search routes those from its depots{', with its fleet' * bool(fleet)}."
        )
        given = {date: each for date, each in year.dates.items() if date in history.dates}
        found = self.bound_to(bounds)._routed(NamedYear(given))
        return stored_year(NamedYear({**found, **given}, bounds.depots, fleet))

    def _routed(self, year: NamedYear) -> Mapping[str, NamedDate]:
        stops = int(self.history.sizes.sum())
        rate = min(max(_EFFORT / stops, _LEAST_RATE), _MOST_RATE)
        # Without a fleet, there is less to prove, and a first plan spends its effort three times.
        effort = min(rate * stops, _EFFORT) / 3 if self._least_fleet() is None else rate * stops
        weights = self.recommendation_weights() or np.eye(len(self.objectives))[0]
        settings = Settings(depth=math.log10(effort) / 5, weights=np.array(weights))
        self.year_solver.warm_up()
        plan = self.year_solver.on_trial(self._by_position(year), settings)
        return self._named(self.year_solver.routes_of(plan)).dates


def depots_of(year: NamedYear) -> list[str]:
    """Return the depots that a plan is bound to, or else those that its routes start from."""
    if year.depots is not None:
        return year.depots
    return list(dict.fromkeys(depot for depot, _ in year.fleet_used()))
