"""What one call minimises: the objectives under its weights."""

from typing import Self

import attrs
import numpy as np

from hyflex_lrp._heuristics.bounds import Bounds
from hyflex_lrp._heuristics.rates import add_up
from hyflex_lrp._heuristics.territory import Territory
from hyflex_lrp._kernels.plan import LATENESS, LENGTH, MOMENT, OVERRUN, Plan
from hyflex_lrp._kernels.problem import Limits, Problem, Rates
from hyflex_lrp._model.instance import Flags, Floats
from hyflex_py import Settings
from hyflex_py.kernels import Stream

# A ruin-recreate step takes about 3 µs, or twice that with times. A unit of effort is about 100.
_STEPS_AN_EFFORT, _TIMED_STEPS_AN_EFFORT = 30, 15
# An anneal of more customers than this does not settle within a usual call.
_REGION, _WARM_REGION = 200, 700
# A plan of up to this many regions is annealed whole, as a cut would cost more than it saves.
WHOLE = 1.5
# A tiny plan has been through all its arrangements after this many steps, plus half of n³.
_LEAST_STEPS = 100
# A first plan of up to this many customers is finished even after the deadline, within a second.
_QUICKLY_MENDED = 10_000


@attrs.frozen(eq=False)
class Goal:
    """`limits` is for the whole plan, with opening costs already weighted.

    `whole` is the problem of all customers and depots, where that is small enough to keep.
    """

    territory: Territory
    whole: Problem | None
    rates: Rates
    limits: Limits
    bounds: Bounds
    settings: Settings
    rng: np.random.Generator
    stream: Stream

    @property
    def stop(self) -> Flags:
        return self.settings.stop

    @property
    def hurried(self) -> bool:
        """The time is up, and making this plan feasible could take much longer."""
        return bool(self.stop[0]) and self.territory.customers > _QUICKLY_MENDED

    @property
    def steps(self) -> int:
        """The call's ruin-recreate steps: by its depth, and no more than a small plan can use."""
        customers = self.territory.customers
        rate = _STEPS_AN_EFFORT if self.territory.clock is None else _TIMED_STEPS_AN_EFFORT
        return int(min(rate * self.settings.effort, _LEAST_STEPS + customers**3 // 2))

    @property
    def region(self) -> int:
        """About how many customers to anneal together.

        After a change in the network, spare room has to travel between routes that are far apart,
        so a warm plan is annealed whole where that is possible.
        """
        whole = self.settings.warm and self.territory.customers <= WHOLE * _WARM_REGION
        return _WARM_REGION if whole else _REGION

    def handling(self, rate: float) -> Floats | None:
        """What each depot's handling costs, as a distance at that haul rate; None if nothing."""
        return None

    def haul_rate(self, detour: float = 1.0) -> float:
        """The cost of a unit of demand for each unit of its way from a depot, in a full vehicle."""
        trips = 2 * detour * self.rates.length / self.territory.vehicle_capacity
        return max(trips + self.rates.moment, 1e-200)

    def add_up(self, limits: Limits, plan: Plan) -> tuple[Floats, float]:
        return add_up(self.territory, limits, plan)

    def score(self, plan: Plan) -> tuple[float, float]:
        """Violation, then weighted cost."""
        totals, violation = self.add_up(self.limits, plan)
        return violation + self.bounds.violation(plan, totals), self._cost(totals)

    def score_within(self, limits: Limits, routes: Plan) -> tuple[float, float]:
        """The same for some routes, under their share of the limits."""
        totals, violation = self.add_up(limits, routes)
        return violation + max(totals[-1] - limits.max_lateness, 0.0), self._cost(totals)

    def _cost(self, totals: Floats) -> float:
        opening, routes, length, moment, lateness = totals.tolist()
        rates = self.rates
        driving = rates.route * routes + rates.length * length + rates.moment * moment
        return float(opening + driving + rates.lateness * lateness)

    def driving_costs(self, plan: Plan) -> Floats:
        """What each route costs, beside its vehicle."""
        length, moment, lateness = self.territory.measure(plan)[[LENGTH, MOMENT, LATENESS]]
        rates = self.rates
        return np.asarray(rates.length * length + rates.moment * moment + rates.lateness * lateness)

    def route_costs(self, plan: Plan) -> Floats:
        return self.rates.route + self.driving_costs(plan)

    def capacities(self, plan: Plan) -> Floats:
        return np.full(len(plan.sizes), self.territory.vehicle_capacity)

    def sound_routes(self, plan: Plan) -> Flags:
        """Of routes that are not overloaded, those that can stay as they are."""
        return np.asarray(self.territory.measure(plan)[OVERRUN] == 0)

    def with_lateness(self, minutes: float) -> "Goal":
        """The same, where that much lateness is nearly free and no more is allowed."""
        rates = self.rates._replace(lateness=1e-6 * self.rates.lateness)
        return attrs.evolve(self, limits=self.limits._replace(max_lateness=minutes), rates=rates)

    def with_fleet(self, vehicles: int) -> Self:
        """The same, where that many vehicles are paid for and no more may be used."""
        limits = self.limits._replace(max_routes=min(vehicles, self.limits.max_routes))
        return attrs.evolve(self, limits=limits, rates=self.rates._replace(route=0.0))
