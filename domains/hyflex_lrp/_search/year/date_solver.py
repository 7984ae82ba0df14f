"""One date with given depots, as an instance for the one search."""

import attrs
import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.history import History
from hyflex_lrp._model.numbers import Flags, Floats, Ints
from hyflex_lrp._search.solver import Solver
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import Solution
from hyflex_lrp._search.state.rates import records_of
from hyflex_lrp._search.year.plans import MEASURES, DatePlan

# What a solver holds: for each stop, for each entry of its square tables, and besides.
_BYTES_A_STOP, _BYTES_A_LEG, _BYTES = 900, 24, 100_000


class DateSolver:
    """Beside the model's types, it has a copy of each `counted` type stationed at each depot.

    A goal gets either the copies, as many as a fleet has, or the types themselves at their leases.
    """

    def __init__(self, history: History, date: int, depots: Ints, counted: Flags) -> None:
        day, model, self.depots = history.day(date), history.daily, depots
        self._leases, self._counted = history.leases, counted
        types = len(model.vehicles)
        copies = [
            (depot, kind)
            for depot in depots.tolist()
            for kind in np.flatnonzero(counted).tolist()
            if model.vehicles[kind].starts_from(depot)
        ]
        self._stations, self._copied = np.array(copies, np.int64).reshape(-1, 2).T
        self._type_of = np.append(np.arange(types), self._copied)
        self._kind_at = np.tile(np.arange(types), (len(day.depots), 1))
        self._kind_at[self._stations, self._copied] = types + np.arange(len(copies))
        stationed = (attrs.evolve(model.vehicles[kind], depot=depot) for depot, kind in copies)
        self.solver = Solver(
            attrs.evolve(
                day,
                kept_open=tuple(depots.tolist()),
                closed=tuple(np.setdiff1d(np.arange(len(day.depots)), depots).tolist()),
                allowed=None if day.allowed is None else day.allowed[:, self._type_of],
            ),
            attrs.evolve(
                model, vehicles=(*model.vehicles, *stationed), objectives=MEASURES[: 2 + model.soft]
            ),
            lean=True,
        )
        network = self.solver.network
        self._order = network.sites[: network.customers]
        self._rank = np.argsort(self._order)
        self.owners = history.owners(date)[self._order]
        tables = (day.matrix is not None) + (day.durations is not None) + self.solver.keeps_whole
        tables += 2 * len(day.own_roads)
        sites = len(network.sites)
        self.size = _BYTES + _BYTES_A_STOP * sites + _BYTES_A_LEG * tables * sites**2

    def with_any_fleet(self, goal: Goal, cost_weight: float) -> Goal:
        """Return the goal where each route pays the lease of its vehicle for the date."""
        counts, rates, types = goal.counts.copy(), goal.rates.copy(), len(self._leases)
        counts[types:] = 0
        records_of(rates, len(counts))[0]["route"][:types] += cost_weight * self._leases
        return attrs.evolve(goal, limits=goal.limits.with_counts(counts)).with_rates(rates)

    def with_fleet(self, goal: Goal, fleet: Ints, plan: Plan) -> Goal:
        """Return the goal where each depot has its own vehicles, whose leases are paid anyway.

        If the depots together have more than a type's count, those that the plan uses come first.
        """
        counts, types = goal.counts.copy(), len(self._leases)
        own = counts[types:] = fleet[self._stations, self._copied]
        for kind in np.flatnonzero(np.bincount(self._copied, own, types) > counts[:types]):
            copies = np.flatnonzero(self._copied == kind)
            used = np.bincount(self._kind_at[plan.depots, plan.vehicles], minlength=len(counts))
            vehicles = copies.repeat(own[copies])
            idle = (
                np.arange(len(vehicles)) - vehicles.searchsorted(vehicles) >= used[types + vehicles]
            )
            running = vehicles[np.argsort(idle + goal.rng.random(len(idle)))[: counts[kind]]]
            counts[types + copies] = np.bincount(running, minlength=len(own))[copies]
        counts[:types][self._counted] = 0
        limits, network = goal.limits.with_counts(counts), goal.network
        carried = (counts * limits.vehicles["capacity"]) @ network.fleet.access.stationed
        depots = limits.depots.copy()
        depots["room"] = np.minimum(
            depots["room"], np.where(carried > network.total_demand, np.inf, carried)
        )
        return attrs.evolve(goal, limits=limits._replace(depots=depots))

    def for_search(self, plan: Plan, *, stationed: bool) -> Plan:
        vehicles = self._kind_at[plan.depots, plan.vehicles] if stationed else plan.vehicles
        return plan._replace(stops=self._rank[plan.stops], vehicles=vehicles)

    def finished(self, solution: Solution, homes: Ints) -> DatePlan:
        """Price a plan of the search. Each stop that is not served from its home is a violation."""
        plan = solution.plan._replace(vehicles=self._type_of[solution.plan.vehicles])
        evaluation = self.solver.evaluate(Solution(plan))
        values: Floats = np.zeros(len(MEASURES))
        values[: len(evaluation.objectives)] = evaluation.objectives
        violation = evaluation.violation
        if len(homes):
            strays = homes[self.owners[plan.stops]] != plan.depots.repeat(plan.sizes)
            violation += self.solver.rule_scale * int(strays.sum())
        plan = plan._replace(stops=self._order[plan.stops])
        return DatePlan(plan, values, violation, solution.visits)
