"""What a plan may use and at which rates, and its price under that."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.day.ways import WAY, WAYS
from hyflex_lrp._kernels.driving import STOP
from hyflex_lrp._kernels.plan import PRICED_ROUTE, Graph, Plan, price_plan
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._search.state.plans import NO_CUSTOMERS
from hyflex_lrp._search.state.rates import carrier_rates, records_of


class Priced(NamedTuple):
    """A PRICED_ROUTE for each route, and the plan's sums. The violation is in units of load."""

    routes: NDArray[Any]
    cost: float
    capped: float
    violation: float

    @property
    def loads(self) -> Floats:
        return np.asarray(self.routes["segment"]["load"])


class Limits(NamedTuple):
    """For a whole plan or a part of one: VEHICLE and DEPOT records, and the limits on all routes.

    Routes may start from the `usable` depots. A unit over the `cap` counts as `cap_scale` units of
    load, and a broken rule as `rule_scale`. The last two are CARRIER_RATES.
    """

    vehicles: NDArray[Any]
    depots: NDArray[Any]
    usable: Ints
    max_routes: int
    rule_scale: float
    cap: float = np.inf
    cap_scale: float = 1.0
    carrier_cost: tuple[float, float] = 0.0, 0.0
    carrier_capped: tuple[float, float] = 0.0, 0.0

    def with_rates(self, name: str, rates: Floats) -> "Limits":
        """Return the same with other rates for "cost", or for what is "capped"."""
        vehicles, depots = self.vehicles.copy(), self.depots.copy()
        vehicles[name], depots[name] = records_of(rates, len(vehicles))
        carriers: dict[str, Any] = {f"carrier_{name}": carrier_rates(rates)}
        return self._replace(vehicles=vehicles, depots=depots, **carriers)

    def with_counts(self, counts: Ints) -> "Limits":
        vehicles = self.vehicles.copy()
        vehicles["count"] = counts
        return self._replace(vehicles=vehicles)

    def by_carrier(self, graph: Graph, customers: Ints, name: str) -> float:
        """Return the "cost" or what is "capped", if carriers serve those of them that they may."""
        if not (graph.day and len(customers)):
            return 0.0
        amounts = graph.day.carrier[customers]
        return float(amounts[amounts[:, 0] < np.inf].sum(axis=0) @ getattr(self, f"carrier_{name}"))

    def price(self, graph: Graph, plan: Plan, outsourced: Ints = NO_CUSTOMERS) -> Priced:
        routes, day = np.zeros(len(plan.sizes), PRICED_ROUTE), graph.day is not None
        stops, ways = np.empty((1 + day) * len(plan.stops) + 2, STOP), np.empty(day * WAYS, WAY)
        cost, capped, excess, broken = price_plan(
            graph, self.vehicles.copy(), self.depots.copy(), plan, stops, ways, routes
        )
        cost += self.by_carrier(graph, outsourced, "cost")
        capped += self.by_carrier(graph, outsourced, "capped")
        broken += max(len(plan.sizes) - self.max_routes, 0)
        excess += self.cap_scale * max(capped - self.cap, 0.0)
        return Priced(routes, cost, capped, excess + self.rule_scale * broken)
