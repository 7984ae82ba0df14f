"""What one call minimises: the objectives under its weights."""

from functools import cached_property
from typing import Self

import attrs
import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Problem
from hyflex_lrp._model.numbers import Flags, Floats, Ints
from hyflex_lrp._search.state.bounds import DepotBounds
from hyflex_lrp._search.state.limits import Limits, Priced
from hyflex_lrp._search.state.network import Network
from hyflex_lrp._search.state.rates import (
    UsualVehicle,
    depot_costs,
    records_of,
    unit_costs,
    usual_vehicle,
)
from hyflex_py import Settings
from hyflex_py.kernels import Stream

# A ruin-recreate step takes about 3 µs, twice that with times, and 25 in a day with times. A unit
# of effort is about 100.
_STEPS_AN_EFFORT, _TIMED_STEPS_AN_EFFORT, _DAY_STEPS_AN_EFFORT = 30, 15, 4
# A walk on more customers than this does not settle within a usual call.
_REGION, _WARM_REGION = 200, 700
# A plan of up to this many regions is walked on whole, as a cut would cost more than it saves.
WHOLE = 1.5
# A tiny plan has been through all its arrangements after this many steps, plus half of n³.
_LEAST_STEPS = 100
# A first plan of up to this many customers is finished even after the deadline, within a second.
_QUICKLY_MENDED = 10_000
# A dear vehicle costs this many of the longest legs.
_DEAR_VEHICLE = 4


@attrs.frozen(eq=False)
class Goal:
    """`rates` are the weighted objectives, and `limits` has them too, for the whole plan.

    `objectives` has the rates of each by name. `whole` is the problem of all customers and depots,
    where that is small enough to keep.
    """

    network: Network
    whole: Problem | None
    bounds: DepotBounds
    objectives: dict[str, Floats]
    rates: Floats
    limits: Limits
    settings: Settings
    rng: np.random.Generator
    stream: Stream

    @property
    def stop(self) -> Flags:
        return self.settings.stop

    @property
    def hurried(self) -> bool:
        """Whether the time is up, and making this plan feasible could take much longer."""
        return bool(self.stop[0]) and self.network.customers > _QUICKLY_MENDED

    @property
    def steps(self) -> int:
        """The call's ruin-recreate steps: by its depth, and no more than a small plan can use."""
        timed = _DAY_STEPS_AN_EFFORT if self.network.graph.day else _TIMED_STEPS_AN_EFFORT
        rate = _STEPS_AN_EFFORT if self.network.clock is None else timed
        return min(int(rate * self.settings.effort), self.useful_steps)

    @property
    def useful_steps(self) -> int:
        """The most steps that a walk on a plan of this size can use."""
        return _LEAST_STEPS + self.network.customers**3 // 2

    @property
    def region(self) -> int:
        """About how many customers to walk on together.

        After a change in the network, spare room has to travel between routes that are far apart,
        so a warm plan is walked on whole where that is possible.
        """
        whole = self.settings.warm and self.network.customers <= WHOLE * _WARM_REGION
        return _WARM_REGION if whole else _REGION

    @cached_property
    def usual(self) -> UsualVehicle:
        return usual_vehicle(self.network, self.rates)

    @cached_property
    def room(self) -> Floats:
        return np.array(self.limits.depots["room"])

    @cached_property
    def opening(self) -> Floats:
        return np.array(self.limits.depots["cost"]["opening"])

    @cached_property
    def dearest_trip(self) -> float:
        """More than any trip to one usual customer costs, or any carrier takes."""
        network, (vehicles, depots) = self.network, records_of(self.rates, self.network.types)
        minutes = network.stop_minutes + network.pace * network.span
        amounts = [1, network.span, network.span * network.stop_load, minutes, minutes]
        trips = vehicles.view(float).reshape(-1, len(amounts)) @ amounts
        dearest = float(trips.max() + depots["handling"].max() * network.stop_load)
        if network.carriers and (day := network.graph.day):
            prices = day.carrier[network.optional] @ self.limits.carrier_cost
            dearest = max(dearest, float(prices.max()))
        return dearest or 1.0

    @property
    def counts(self) -> Ints:
        return np.asarray(self.limits.vehicles["count"])

    @cached_property
    def _depot_costs(self) -> tuple[Floats, Floats] | None:
        return depot_costs(self.network, self.rates)

    def as_hauls(self, distance: Floats, depots: Ints) -> Floats:
        """Return the ways from those depots, each as the haul that costs as much at the usual rate.

        They differ where depots have handling costs, or vehicles of their own.
        """
        if self._depot_costs is None:
            return distance
        fixed, by_distance = self._depot_costs
        return np.asarray(
            np.minimum(
                ((fixed - fixed.min())[depots] + by_distance[depots] * distance) / self.haul_rate(),
                1e100,
            )
        )

    def haul_rate(self, detour: float = 1.0) -> float:
        """Return the cost of a unit of demand for a unit of its way, in a full usual vehicle."""
        return max(2 * detour * self.usual.length / self.usual.capacity + self.usual.moment, 1e-200)

    def price(self, plan: Plan) -> Priced:
        """Price some routes, or all, without the carriers."""
        return self.limits.price(self.network.graph, plan)

    def total(self, plan: Plan) -> Priced:
        """Price a whole plan."""
        return self.limits.price(self.network.graph, plan, self.network.outsourced(plan))

    def score(self, plan: Plan) -> tuple[float, float]:
        """Return the plan's violation, and then its weighted cost."""
        priced = self.total(plan)
        return priced.violation + self.limits.rule_scale * self.bounds.surplus(plan), priced.cost

    def with_rates(self, rates: Floats) -> Self:
        return attrs.evolve(self, rates=rates, limits=self.limits.with_rates("cost", rates))

    def with_cap(self, rates: Floats, cap: float, usual: float) -> Self:
        """Return the same, under a cap on the amount at those rates. Plans have a `usual` one."""
        scale = self.network.stop_load * self.network.customers / (usual or 1.0)
        limits = self.limits.with_rates("capped", rates)._replace(cap=cap, cap_scale=scale)
        return attrs.evolve(self, limits=limits)

    def with_co2_price(self, weight: float) -> Self:
        """Return the same with a price on CO2 in place of the cap.

        At a weight of 1, a usual delivery's CO2 counts as much as all its other costs.
        """
        co2 = self.objectives["co2"]
        cost, emission = (unit_costs(self.network, each).mean() for each in (self.rates, co2))
        uncapped = attrs.evolve(self, limits=self.limits._replace(cap=np.inf))
        return uncapped.with_rates(self.rates + weight * (cost or 1.0) / (emission or 1.0) * co2)

    def with_dear_vehicles(self, waiting: float = 0.0) -> Self:
        """Return the same, where a vehicle costs more than any detour.

        Each minute of a route also costs that share of a minute's driving.
        """
        rates, usual, network = self.rates.copy(), self.usual, self.network
        vehicles, length = records_of(rates, network.types)[0], usual.length or 1.0
        dear = _DEAR_VEHICLE * network.span * (usual.length + usual.moment * usual.capacity)
        vehicles["route"] += dear or 1.0
        vehicles["minute"] += waiting * length / (network.pace or 1.0)
        return self.with_rates(rates)

    def with_dearer_carriers(self, factor: float) -> Self:
        """Return the same, where carriers cost so many times as much."""
        if not self.network.carriers:
            return self
        cost, co2 = self.limits.carrier_cost
        limits = self.limits._replace(carrier_cost=(factor * cost, factor * co2))
        return attrs.evolve(self, limits=limits)

    def with_fleet(self, routes: int) -> Self:
        """Return the same, where so many of the cheapest vehicles are paid for, and no more run."""
        rates = self.rates.copy()
        fixed = records_of(rates, self.network.types)[0]["route"]
        fixed -= fixed.min()
        limits = self.limits._replace(max_routes=min(routes, self.limits.max_routes))
        return attrs.evolve(self, rates=rates, limits=limits.with_rates("cost", rates))

    def with_vehicles_of(self, plan: Plan) -> Self:
        """Return the same, where the plan's vehicles are paid for and there are no others."""
        counts = np.minimum(np.bincount(plan.vehicles, minlength=len(self.counts)), self.counts)
        rates = self.rates.copy()
        records_of(rates, len(counts))[0]["route"] = 0.0
        return attrs.evolve(self, limits=self.limits.with_counts(counts)).with_rates(rates)
