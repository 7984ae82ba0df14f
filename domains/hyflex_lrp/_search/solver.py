"""The typed face of the kernels, for one instance under one model."""

from functools import cache, partial
from typing import Any

import numpy as np

from hyflex_lrp._instance import FITS, Instance
from hyflex_lrp._model import GreenOptions, Model, build_model
from hyflex_lrp._search.depot_choice import DepotChoice
from hyflex_lrp._search.goal import Goal
from hyflex_lrp._search.heuristics import FRONT_SEQUENCE, SEQUENCE, Operator, construct, operators
from hyflex_lrp._search.plan import Plan, measure_plan
from hyflex_lrp._search.problem import Limits, build_problem, objective_rates, spatial_order
from hyflex_lrp._synthetic import synthetic
from hyflex_py import Evaluation, Heuristic, Kind, Settings

IndexedRoute = tuple[int, list[int]]


class Solver:
    def __init__(self, instance: Instance, model: Model) -> None:
        self._order = spatial_order(instance.points[: len(instance.customers)])
        self._problem = build_problem(instance, model, self._order)
        self._rates = objective_rates(model)
        self._limits = Limits(
            room=instance.depot_capacity * FITS,
            opening=instance.opening_cost,
            usable=np.arange(len(instance.depots)),
            max_routes=min(model.max_vehicles or len(self._order), len(self._order)),
        )
        self._choice = DepotChoice(self._problem, self._limits.room)
        self._trade_off = len(model.objectives) > 1

    def warm_up(self) -> None:
        _compile()
        self._choice.forget()

    def goal(self, rng: np.random.Generator, settings: Settings) -> Goal:
        return Goal.weighted(self._problem, self._limits, self._rates, rng, settings)

    def initial(self, rng: np.random.Generator, settings: Settings) -> Plan:
        goal = self.goal(rng, settings)
        if self._trade_off:
            depots = self._choice.promising(goal)
        else:
            ranked = self._choice.ranked(goal)
            depots = ranked[settings.member % len(ranked)]
        plan = construct(goal, depots)
        # A tight set may come right later, but a run should not have to wait for that.
        if settings.member == 0 and goal.score(plan)[0]:
            return min(plan, construct(goal, self._limits.usable), key=goal.score)
        return plan

    def evaluate(self, plan: Plan) -> Evaluation:
        totals, violation = measure_plan(self._problem, self._limits, plan)
        return Evaluation((self._rates * totals).sum(axis=1).tolist(), violation)

    def heuristics(self) -> list[Heuristic]:
        return [
            Heuristic(name, kind, partial(self._apply, operator))
            for name, (kind, operator) in operators(self._choice, self._trade_off).items()
        ]

    def sequence(self) -> list[str]:
        return FRONT_SEQUENCE if self._trade_off else SEQUENCE

    def routes_of(self, plan: Plan) -> list[IndexedRoute]:
        """Each route's depot and customers, by their positions in the instance, sorted."""
        stops = np.split(self._order[plan.stops], np.cumsum(plan.sizes)[:-1])
        return sorted(zip(plan.depots.tolist(), (part.tolist() for part in stops), strict=True))

    def plan_of(self, routes: list[IndexedRoute]) -> Plan:
        """The inverse of `routes_of`. The caller has checked that each customer is served once."""
        routes = [(depot, stops) for depot, stops in routes if stops]
        return Plan(
            np.argsort(self._order)[[stop for _, stops in routes for stop in stops]],
            np.array([len(stops) for _, stops in routes]),
            np.array([depot for depot, _ in routes]),
        )

    def _apply(self, operator: Operator, *arguments: Any) -> Plan:
        *parents, rng, settings = arguments
        return operator(self.goal(rng, settings), *parents)


@cache
def _compile() -> None:
    """Run everything once on a tiny instance, so that each kernel is compiled or loaded."""
    instance = synthetic(8, 4, seed=0)
    solver = Solver(instance, build_model(instance, GreenOptions()))
    rng, settings = np.random.default_rng(0), Settings(depth=0.0)
    plan = solver.initial(rng, settings)
    for heuristic in solver.heuristics():
        parents = [plan, plan] if heuristic.kind is Kind.CROSSOVER else [plan]
        solver.evaluate(heuristic.apply(*parents, rng, settings))
