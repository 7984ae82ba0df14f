"""The search for one instance under one model, as a domain needs it."""

from functools import cache, cached_property, partial
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.pricing import DEPOT
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model, build_model
from hyflex_lrp._model.numbers import WITH_TOLERANCE
from hyflex_lrp._model.options import GreenOptions
from hyflex_lrp._model.synthetic import synthetic
from hyflex_lrp._search.advice import Advice
from hyflex_lrp._search.construction.depot_choice import DepotChoice
from hyflex_lrp._search.construction.first_plans import first_plan
from hyflex_lrp._search.construction.replanning import replanned
from hyflex_lrp._search.moves.catalogue import Operator, operators
from hyflex_lrp._search.regions.region import whole_problem
from hyflex_lrp._search.regions.walks import LARGEST_REGION
from hyflex_lrp._search.state.bounds import DepotBounds
from hyflex_lrp._search.state.geography import MOST_NEIGHBOURS
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.limits import Limits
from hyflex_lrp._search.state.network import Network
from hyflex_lrp._search.state.plans import (
    NO_ROUTES,
    IndexedRoute,
    Solution,
    indexed_routes,
    plan_of,
)
from hyflex_lrp._search.state.rates import objective_rates, records_of
from hyflex_py import Evaluation, Heuristic, Kind, Settings, Walk
from hyflex_py.kernels import random_stream

# Very many plans are punctual, or emit nothing at the exhaust, so that alone would not steer.
_TIE_BREAK = 1e-11
# With more depots than this, each walk gets a matrix with only those that it may use.
_KEPT_DEPOTS = 40
# A lean solver keeps the matrix of up to so many customers, and so many neighbours of each.
_KEPT_IF_LEAN, _FEW_NEIGHBOURS = 300, 32
# While a plan breaks a rule or drives a barred leg, this share of its calls may use such legs.
_LENIENT = 0.3


class Solver:
    """A `lean` solver is one of many that are held at once, and keeps less."""

    def __init__(self, instance: Instance, model: Model, *, lean: bool = False) -> None:
        self.network = network = Network(
            instance, model, _FEW_NEIGHBOURS if lean else MOST_NEIGHBOURS
        )
        self._bounds, self._names = DepotBounds.of(instance, model.max_depots), model.objectives
        self._objectives, self._sunk = objective_rates(instance, model), {}
        for name, rates in self._objectives.items():
            # A depot that stays open is paid for anyway, so using it is free.
            opening = records_of(rates, network.types)[1]["opening"]
            self._sunk[name] = float(opening[list(instance.kept_open)].sum())
            opening[list(instance.kept_open)] = 0.0
        self._limits = self._whole_limits(instance, model)
        self.rule_scale, largest = (
            self._limits.rule_scale,
            _KEPT_IF_LEAN if lean else LARGEST_REGION,
        )
        self.keeps_whole = network.customers <= largest and len(instance.depots) <= _KEPT_DEPOTS
        self._whole = whole_problem(network, self._limits) if self.keeps_whole else None
        self.advice = Advice(
            customers=network.customers,
            objectives=len(model.objectives),
            choice=self._bounds.has_choice,
            soft=model.soft,
            hard=network.clock is not None and not model.soft,
            paid_fleet=model.objectives[0] == "cost"
            and any(vehicle.vehicle_cost + vehicle.lease_cost for vehicle in model.vehicles),
            varied=network.fleet.varied,
            carriers=network.carriers,
            slow=network.graph.day is not None and network.clock is not None,
        )

    @cached_property
    def choice(self) -> DepotChoice:
        return DepotChoice(self.network, self._bounds, len(self._names))

    def _whole_limits(self, instance: Instance, model: Model) -> Limits:
        """Return the limits, with the rates of cost and CO2, so that one pricing gives both."""
        network, depots = self.network, np.zeros(len(instance.depots), DEPOT)
        # A depot is no use beyond what its vehicles carry.
        room = np.minimum(instance.depot_capacity * WITH_TOLERANCE, network.fleet.depot_capacity)
        depots["room"] = np.where(room > network.total_demand, np.inf, room)
        limits = Limits(
            network.fleet.vehicles,
            depots,
            usable=self._bounds.roomiest(room),
            max_routes=min(model.max_vehicles or network.customers, network.customers),
            rule_scale=float(network.fleet.vehicles["capacity"].max()),
        )
        if model.co2_cap is not None:
            scale = network.stop_load * network.customers / model.co2_cap
            limits = limits._replace(
                cap=model.co2_cap * WITH_TOLERANCE - self._sunk["co2"], cap_scale=scale
            )
        limits = limits.with_rates("cost", self._objectives["cost"])
        return limits.with_rates("capped", self._objectives["co2"])

    def warm_up(self) -> None:
        network = self.network
        _compile(timed=network.clock is not None, day=network.graph.day is not None)
        self.choice.forget()

    def goal(self, rng: np.random.Generator, settings: Settings) -> Goal:
        weights, cost = settings.weights * np.ones(len(self._names)), self._objectives["cost"]
        rates = weights @ np.array([self._objectives[name] for name in self._names])
        if (rates[cost > 0] == 0).any():
            rates += _TIE_BREAK * (rates.max() or 1.0) / cost.max() * cost
        return Goal(
            self.network,
            self._whole,
            self._bounds,
            self._objectives,
            rates,
            self._limits.with_rates("cost", rates),
            settings,
            rng,
            random_stream(rng),
        )

    def initial(self, rng: np.random.Generator, settings: Settings) -> Solution:
        if self.network.optional.all() and not settings.member and settings.evaluations != 0:
            # A search that began here would seldom leave, as no single customer pays for a route.
            settings.offer(Solution(NO_ROUTES))
        return Solution(self._first_plan(self.goal(rng, settings)))

    def _first_plan(self, goal: Goal) -> Plan:
        return first_plan(goal, self.choice) if len(self._limits.usable) else NO_ROUTES

    def adapt(
        self, routes: list[IndexedRoute], rng: np.random.Generator, settings: Settings
    ) -> Solution:
        """Make a plan from routes that serve each customer at most once, from usable depots."""
        if not len(self._limits.usable):
            return Solution(NO_ROUTES)
        earlier = self.solution_of(routes).plan
        return Solution(replanned(self.goal(rng, settings), self.choice, earlier))

    def evaluate(self, solution: Solution) -> Evaluation:
        network, plan = self.network, solution.plan
        outsourced = network.outsourced(plan)
        routes, cost, co2, violation = self._limits.price(network.exact, plan, outsourced)
        values = {"cost": cost + self._sunk["cost"], "co2": co2 + self._sunk["co2"]}
        if "lateness" in self._names:
            values["lateness"] = float(routes["segment"]["times"]["lateness"].sum())
        violation += self._limits.rule_scale * self._bounds.surplus(solution.plan)
        return Evaluation([values[name] for name in self._names], violation)

    def heuristics(self) -> list[Heuristic]:
        walk = Walk(self.network.customers, long=self.advice.long_walk)
        offered = operators(self.choice, walk, self._names)
        return [
            Heuristic(name, kind, partial(self._apply, operator), walk)
            for name, (kind, operator, walk) in offered.items()
        ]

    def routes_of(self, solution: Solution) -> list[IndexedRoute]:
        """Return the solution's routes, sorted."""
        plan = solution.plan
        return indexed_routes(plan._replace(stops=self.network.sites[plan.stops]))

    def outsourced_of(self, solution: Solution) -> list[int]:
        """Return the customers that carriers serve, by their positions in the instance."""
        return sorted(self.network.sites[self.network.outsourced(solution.plan)].tolist())

    def solution_of(self, routes: list[IndexedRoute]) -> Solution:
        """Invert `routes_of`. The caller has checked that no customer is served twice."""
        plan = plan_of(routes)
        return Solution(plan._replace(stops=np.argsort(self.network.sites)[plan.stops]))

    def _apply(self, operator: Operator, *arguments: Any) -> Solution:
        *parents, rng, settings = arguments
        return self.apply(operator, self.goal(rng, settings), *parents)

    def apply(self, operator: Operator, goal: Goal, *parents: Solution) -> Solution:
        if not len(parents[0].plan.sizes):
            # Where carriers serve everyone, there is nothing to change but to start again.
            return Solution(min(parents[0].plan, self._first_plan(goal), key=goal.score))
        if goal.network.barred and goal.score(parents[0].plan)[0] and goal.rng.random() < _LENIENT:
            goal = attrs.evolve(goal, network=goal.network.lenient, whole=None)
        return operator(goal, *parents)


@cache
def _compile(*, timed: bool, day: bool) -> None:
    """Run everything once on a tiny instance, so that each kernel is compiled or loaded."""
    instance = synthetic(8, 4, seed=0)
    options = GreenOptions(speed=60, hour_cost=1) if timed else GreenOptions()
    options = attrs.evolve(options, trips=2) if day else options
    solver = Solver(instance, build_model(instance, options))
    rng, settings = np.random.default_rng(0), Settings(depth=0.0)
    solution = solver.initial(rng, settings)
    for heuristic in solver.heuristics():
        parents = [solution] * (2 if heuristic.kind is Kind.CROSSOVER else 1)
        solver.evaluate(heuristic.apply(*parents, rng, settings))
