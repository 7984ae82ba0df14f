"""The plans of many dates, and the depots and the fleet that they need."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._search.state.plans import NO_CUSTOMERS

MEASURES = ("cost", "co2", "lateness")


class DatePlan(NamedTuple):
    """The `plan` numbers stops as the date's instance does, and types as the model does.

    `values` has the MEASURES, without open depots and leases. `visits` is as in a `Solution`.
    """

    plan: Plan
    values: Floats
    violation: float
    visits: int = 0


class YearPlan(NamedTuple):
    """A plan for each date by its position, or while depots are being compared, for the sample.

    homes: under same_depot, each customer's depot.
    turn: the date that is next, where a call is too short for all.
    co2_weight: under a cap, the weight on CO2 that has kept it so far.
    beaten: the sets of depots that these have beaten, each as the bytes of its positions.
    """

    dates: Mapping[int, DatePlan]
    homes: Ints = NO_CUSTOMERS
    turn: int = 0
    co2_weight: float = 0.0
    beaten: frozenset[bytes] = frozenset()

    def with_dates(self, changed: Mapping[int, DatePlan]) -> "YearPlan":
        return self._replace(dates={**self.dates, **changed})


def use_of(plan: Plan, shape: tuple[int, ...]) -> Ints:
    """Return the number of routes: a row a depot and a column a type."""
    slots = plan.depots * shape[1] + plan.vehicles
    return np.bincount(slots, minlength=shape[0] * shape[1]).reshape(shape)


def fleet_of(dates: Iterable[DatePlan], shape: tuple[int, ...]) -> Ints:
    """Return the most routes on any date: a row a depot and a column a type."""
    fleet = np.zeros(shape, np.int64)
    for each in dates:
        np.maximum(fleet, use_of(each.plan, shape), out=fleet)
    return fleet
