"""A plan that is rewritten a few routes at a time, in a time that does not grow with its size."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import spans, starts_of, summed

UNSERVED = -1
# New routes are written behind the old ones. This many plans fit before they are packed.
_SPARE_PLANS = 4


class Use(NamedTuple):
    """Each depot's load and routes, the amount under the cap, and the routes of each type."""

    loads: Floats
    routes: Ints
    capped: float
    vehicles: Ints


class Draft:
    """`route_of` gives each customer's route. A route's number holds until the next `replace`."""

    def __init__(self, goal: Goal, plan: Plan) -> None:
        self._goal, self._network, self._depots = goal, goal.network, len(goal.room)
        self._begin(plan)

    def routes(self, numbers: Ints) -> Plan:
        sizes = self._sizes[numbers]
        at, homes = spans(self._starts[numbers], sizes), self._homes[numbers]
        return Plan(self._stops[at], sizes, homes, self._types[numbers], self._reloads[at])

    def home(self, number: int) -> int:
        return int(self._homes[number])

    def plan(self) -> Plan:
        return self.routes(np.flatnonzero(self._sizes[: self._numbered]))

    def replace(self, numbers: Ints, routes: Plan) -> None:
        """Customers of the old routes that the new ones leave out are then unserved."""
        if self._network.graph.day:
            self.route_of[self.routes(numbers).stops] = UNSERVED
        self._count(numbers, -1)
        self._sizes[numbers] = 0
        if self._written + len(routes.stops) > len(self._stops):
            self._begin(self.plan())
        self._append(routes)

    def use(self, numbers: Ints) -> Use:
        """Return what those routes take up."""
        homes = self._homes[numbers]
        return Use(
            summed(homes, self._loads[numbers], self._depots),
            np.bincount(homes, minlength=self._depots),
            float(self._capped[numbers].sum()),
            np.bincount(self._types[numbers], minlength=self._network.types),
        )

    def _begin(self, plan: Plan) -> None:
        room = _SPARE_PLANS * self._network.customers
        self._stops, self._starts, self._sizes, self._homes, self._types = np.empty(
            (5, room), np.int64
        )
        self._reloads = np.empty(room, np.int64)
        self._loads, self._capped = np.empty((2, room))
        self._written = self._numbered = 0
        self.route_of = np.full(self._network.customers, UNSERVED)
        self.total = self.use(np.zeros(0, np.int64))
        self._append(plan)

    def _append(self, routes: Plan) -> None:
        numbers, priced = self._numbered + np.arange(len(routes.sizes)), self._goal.price(routes)
        at = slice(self._written, self._written + len(routes.stops))
        self._stops[at], self._reloads[at] = routes.stops, routes.reloads
        self._starts[numbers] = self._written + starts_of(routes.sizes)
        self._sizes[numbers], self._homes[numbers] = routes.sizes, routes.depots
        self._types[numbers] = routes.vehicles
        self._loads[numbers], self._capped[numbers] = priced.loads, priced.routes["capped"]
        self.route_of[routes.stops] = numbers.repeat(routes.sizes)
        self._written += len(routes.stops)
        self._numbered += len(numbers)
        self._count(numbers, 1)

    def _count(self, numbers: Ints, sign: int) -> None:
        parts: Iterable[tuple[Any, Any]] = zip(self.total, self.use(numbers), strict=True)
        self.total = Use(*(total + sign * part for total, part in parts))
