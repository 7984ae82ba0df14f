"""The typed face of the kernels, for one instance under one model."""

from functools import cache, partial
from typing import Any

import numpy as np

from hyflex_lrp._heuristics.advice import Advice
from hyflex_lrp._heuristics.anneals import HOT, LARGEST_REGION, anneal_all, is_small, schedule
from hyflex_lrp._heuristics.bounds import Bounds
from hyflex_lrp._heuristics.catalogue import Operator, operators
from hyflex_lrp._heuristics.depot_choice import DepotChoice
from hyflex_lrp._heuristics.drift import Solution
from hyflex_lrp._heuristics.first_plans import construct
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.rates import add_up, objective_rates
from hyflex_lrp._heuristics.region import whole_problem
from hyflex_lrp._heuristics.replanning import complete
from hyflex_lrp._heuristics.territory import Territory
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Limits, Rates
from hyflex_lrp._model.instance import FITS, Floats, Instance
from hyflex_lrp._model.model import Model, build_model
from hyflex_lrp._model.options import GreenOptions
from hyflex_lrp._model.synthetic import synthetic, with_fleet
from hyflex_py import Evaluation, Heuristic, Kind, Settings
from hyflex_py.kernels import random_stream

IndexedRoute = tuple[int, list[int], int]
"""A depot, customers and a type of vehicle, by their positions in the instance."""

# Very many plans are punctual, so lateness alone would not steer.
_TIE_BREAK = 1e-6
# With more depots than this, each anneal gets a matrix with only those that it may use.
_KEPT_DEPOTS = 40
# Past this many customers, a search may not undo a start's many wrong depots in time.
_MENDABLE = 100
# Under a cap, CO2 gets a weight of ten to a power from these ranges, as the right one is unknown:
# for a first plan, for a plan over the cap, and for one under it.
_FIRST_CO2, _OVER_CO2, _UNDER_CO2 = (-1.5, 1.5), (0, 2), (-2, 1)


class Solver:
    def __init__(self, instance: Instance, model: Model) -> None:
        self._territory = Territory(instance, model)
        self._order, depots = self._territory.order, len(instance.depots)
        small = len(self._order) <= LARGEST_REGION and depots <= _KEPT_DEPOTS
        self._whole = whole_problem(self._territory, depots) if small else None
        self._rates = self._rates_of(instance, model, model.objectives)
        self._bounds = Bounds.of(instance, model, self._rates_of(instance, model, ("co2",))[0])
        room, opening = instance.depot_capacity * FITS, instance.opening_cost.copy()
        # A depot that stays open is paid for anyway, so using it is free.
        self._sunk = self._rates[:, 0] * opening[self._bounds.kept].sum()
        opening[self._bounds.kept] = 0.0
        self._limits = Limits(
            room=room,
            opening=opening,
            usable=self._bounds.roomiest(room),
            max_routes=min(model.max_vehicles or len(self._order), len(self._order)),
        )
        self._choice = DepotChoice(self._territory, self._bounds)
        self.advice = Advice(
            customers=len(self._order),
            objectives=len(model.objectives),
            choice=bool(self._bounds.allowed.sum() > 1 and self._bounds.free.any()),
            soft=model.soft,
            hard=self._territory.clock is not None and not model.soft,
            paid_fleet=model.objectives[0] == "cost"
            and any(vehicle.vehicle_cost for vehicle in model.vehicles),
        )

    def _rates_of(self, instance: Instance, model: Model, objectives: tuple[str, ...]) -> Floats:
        return objective_rates(model, objectives)

    def _add_up(self, plan: Plan) -> tuple[Floats, float]:
        return add_up(self._territory, self._limits, plan)

    def warm_up(self) -> None:
        kind: Any = type(self)
        _compile(kind, self._territory.clock is not None, self._territory.garage is not None)
        self._choice.forget()

    def goal(self, rng: np.random.Generator, settings: Settings, co2_weight: float = 0.0) -> Goal:
        """`co2_weight` adds CO2 to the call's objectives, at that multiple of the cost of fuel."""
        rates = (settings.weights * np.ones(len(self._rates))) @ self._rates
        if rates[-1] and not rates[:-1].any():
            rates = rates + _TIE_BREAK * rates[-1] * self._rates[0]
        if co2_weight and (emission := self._bounds.co2_rates[2:4].sum()):
            rates = (
                rates + co2_weight * (rates[2:4].sum() or 1.0) / emission * self._bounds.co2_rates
            )
        opening, *others = rates.tolist()
        limits = self._limits._replace(opening=opening * self._limits.opening)
        known = self._territory, self._whole, Rates(*others), limits, self._bounds
        return Goal(*known, settings, rng, random_stream(rng))

    def initial(self, rng: np.random.Generator, settings: Settings) -> Solution:
        return Solution(self._first_plan(rng, settings))

    def _first_plan(self, rng: np.random.Generator, settings: Settings) -> Plan:
        capped = self._bounds.co2_cap < np.inf
        goal = self.goal(rng, settings, 10 ** rng.uniform(*_FIRST_CO2) if capped else 0.0)
        if self.advice.objectives > 1 or capped:
            depots = self._choice.promising(goal)
        else:
            depots = self._choice.for_member(goal)
        # A tight set may come right later, but a run should not have to wait for that.
        cautious = settings.member == 0 or not is_small(goal)
        plan = construct(goal, depots, widen=cautious)
        depots = np.union1d(depots if is_small(goal) else self._bounds.kept, plan.depots)
        plan = anneal_all(goal, plan, depots, schedule(goal, goal.steps, HOT))
        more = len(depots) < len(self._limits.usable) and not goal.hurried
        if settings.member == 0 and more and goal.score(plan)[0]:
            return min(plan, construct(goal, self._limits.usable, widen=True), key=goal.score)
        return plan

    def adapt(
        self, routes: list[IndexedRoute], rng: np.random.Generator, settings: Settings
    ) -> Solution:
        """A plan from routes that serve each customer at most once, from usable depots.

        On a larger network, it gives way to a new plan that is better even before any search.
        """
        goal, partial_plan = self.goal(rng, settings), self.solution_of(routes).plan
        depots = self._bounds.open_depots(partial_plan)
        holds = self._limits.room[depots].sum() >= self._territory.demand.sum()
        if not (holds and 0 < len(depots) <= self._bounds.most_depots):
            depots = self._choice.promising(goal)
        plan = complete(goal, partial_plan, depots)
        if self.advice.choice and len(self._order) > _MENDABLE and not goal.hurried:
            fresh = construct(goal, self._choice.promising(goal), widen=True)
            plan = min(plan, fresh, key=goal.score)
        return Solution(plan)

    def evaluate(self, solution: Solution) -> Evaluation:
        plan = solution.plan
        totals, violation = self._add_up(plan)
        objectives = self._sunk + (self._rates * totals).sum(axis=1)
        return Evaluation(objectives.tolist(), violation + self._bounds.violation(plan, totals))

    def heuristics(self) -> list[Heuristic]:
        return [
            Heuristic(name, kind, partial(self._apply, kind, operator))
            for name, (kind, operator) in operators(self._choice, self.advice).items()
        ]

    def routes_of(self, solution: Solution) -> list[IndexedRoute]:
        """Sorted."""
        plan = solution.plan
        parts = np.split(self._order[plan.stops], np.cumsum(plan.sizes)[:-1])
        stops = (part.tolist() for part in parts)
        return sorted(zip(plan.depots.tolist(), stops, plan.vehicles.tolist(), strict=True))

    def solution_of(self, routes: list[IndexedRoute]) -> Solution:
        """The inverse of `routes_of`. The caller has checked that no customer is served twice."""
        routes = [route for route in routes if route[1]]
        plan = Plan(
            np.argsort(self._order)[[stop for _, stops, _ in routes for stop in stops]],
            np.array([len(stops) for _, stops, _ in routes], np.int64),
            np.array([depot for depot, _, _ in routes], np.int64),
            np.array([kind for _, _, kind in routes], np.int64),
        )
        return Solution(plan)

    def _apply(self, kind: Kind, operator: Operator, *arguments: Any) -> Solution:
        *parents, rng, settings = arguments
        if self._bounds.co2_cap == np.inf:
            return operator(self.goal(rng, settings), *parents)
        # Kernels know no cap on CO2. They are steered under it by a weight, and then checked.
        over = self._bounds.co2_excess(self._add_up(parents[0].plan)[0])
        weight = (
            10 ** rng.uniform(*_OVER_CO2)
            if over
            else 10 ** rng.uniform(*_UNDER_CO2) * rng.integers(2)
        )
        child = operator(self.goal(rng, settings, weight), *parents)
        if kind is Kind.LOCAL_SEARCH:
            score = self.goal(rng, settings).score
            return min(child, parents[0], key=lambda solution: score(solution.plan))
        return child


@cache
def _compile(kind: type[Solver], timed: bool, mixed: bool) -> None:
    """Run everything once on a tiny instance, so that each kernel is compiled or loaded."""
    instance = with_fleet(synthetic(8, 4, seed=0), 0) if mixed else synthetic(8, 4, seed=0)
    options = GreenOptions(speed=60, max_duration=1000) if timed else GreenOptions()
    solver = kind(instance, build_model(instance, options))
    rng, settings = np.random.default_rng(0), Settings(depth=0.0)
    solution = solver.initial(rng, settings)
    for heuristic in solver.heuristics():
        parents = [solution] * (2 if heuristic.kind is Kind.CROSSOVER else 1)
        solver.evaluate(heuristic.apply(*parents, rng, settings))
