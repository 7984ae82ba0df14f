"""What one call minimises where the fleet is mixed."""

from typing import Self

import attrs
import numpy as np

from hyflex_lrp._heuristics.garage import Garage
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.tariffs import add_up_mixed, tariff_of
from hyflex_lrp._kernels.mixed.fleet import HANDLING, OPENING, Cap, Cargo, Tariff
from hyflex_lrp._kernels.mixed.totals import FAULT, LATENESS, LOAD, ROUTES
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Limits
from hyflex_lrp._model.instance import Flags, Floats, Ints


@attrs.frozen(eq=False)
class MixedGoal(Goal):
    """`weighted` has the exact rates. `rates` and `capacity` are a usual vehicle's, for estimates.

    objectives: the rates of each, unweighted. cargo: that of the `whole` problem.
    cap: a bound that anneals of a whole plan keep.
    """

    garage: Garage
    weighted: Floats
    objectives: Floats
    kept_open: Ints
    capacity: float
    cargo: Cargo | None
    cap: Cap | None = None

    @property
    def tariff(self) -> Tariff:
        return tariff_of(self.weighted, self.territory.types)

    @property
    def counts(self) -> Ints:
        assert self.limits.counts is not None
        return self.limits.counts

    def handling(self, rate: float) -> Floats | None:
        handling = self.tariff.depot[:, HANDLING]
        return np.minimum(handling / rate, 1e100) if handling.any() else None

    def haul_rate(self, detour: float = 1.0) -> float:
        return max(2 * detour * self.rates.length / self.capacity + self.rates.moment, 1e-200)

    def add_up(self, limits: Limits, plan: Plan) -> tuple[Floats, float]:
        return add_up_mixed(self.garage, limits, self.kept_open, self.bounds.unit, plan)

    def _cost(self, totals: Floats) -> float:
        return float(self.weighted @ totals)

    def route_costs(self, plan: Plan) -> Floats:
        routes, tariff = self.garage.totals(plan).routes, self.tariff
        costs = (routes[:, :4] * tariff.vehicle[plan.vehicles]).sum(axis=1)
        costs += routes[:, LOAD] * tariff.depot[plan.depots, HANDLING]
        return np.asarray(costs + tariff.lateness * routes[:, LATENESS])

    def driving_costs(self, plan: Plan) -> Floats:
        return np.asarray(self.route_costs(plan) - self.tariff.vehicle[plan.vehicles, ROUTES])

    def capacities(self, plan: Plan) -> Floats:
        return np.asarray(self.garage.rules.vehicle["capacity"][plan.vehicles])

    def sound_routes(self, plan: Plan) -> Flags:
        """Where a type has too few vehicles, its heaviest routes stay."""
        routes = self.garage.totals(plan).routes
        sound = routes[:, FAULT] == 0
        order = np.lexsort((-routes[:, LOAD], ~sound, plan.vehicles))
        kinds = plan.vehicles[order]
        sound[order] &= np.arange(len(kinds)) - np.searchsorted(kinds, kinds) < self.counts[kinds]
        return np.asarray(sound)

    def with_fleet(self, vehicles: int) -> Self:
        """The same, where no more vehicles may be used. Their costs still choose among types."""
        limits = self.limits._replace(max_routes=min(vehicles, self.limits.max_routes))
        return attrs.evolve(self, limits=limits)

    def with_vehicles_of(self, plan: Plan) -> Self:
        """The same, where the plan's vehicles are paid for and there are no others."""
        counts = np.minimum(np.bincount(plan.vehicles, minlength=len(self.counts)), self.counts)
        weighted = self.weighted.copy()
        tariff_of(weighted, len(counts)).vehicle[:, ROUTES] = 0.0
        return attrs.evolve(self, limits=self.limits._replace(counts=counts), weighted=weighted)

    def with_cap(self, rates: Floats, limit: float, usual: float) -> Self:
        """The same, under a bound on the amount at those rates. Plans have about a `usual` one."""
        tariff = tariff_of(rates.copy(), self.territory.types)
        limit -= tariff.depot[self.kept_open, OPENING].sum()
        tariff.depot[self.kept_open, OPENING] = 0.0
        scale = self.garage.rules.scale.stop * self.territory.customers / (usual or 1.0)
        return attrs.evolve(self, cap=Cap(tariff, float(limit), float(scale)))
