"""What a set of depots loses by being too far from some customers to serve them in time."""

from typing import NamedTuple, Self

import attrs
import numpy as np

from hyflex_lrp._instance import SLACK, Floats, Instance
from hyflex_lrp._model import Model
from hyflex_lrp._reach import direct_trips, missed_by
from hyflex_lrp._search.problem import Flags, Ints
from hyflex_py.kernels import subkernel

_MOST_ROWS = 256


class MissPrices(NamedTuple):
    """A row a customer, a column a depot. `order` lists each row's depots by price."""

    price: Floats
    order: Ints


@attrs.frozen(eq=False)
class Misses:
    """For the customers with the fewest good depots: which lone trips are barred, or late."""

    barred: Flags
    lateness: Floats
    order: Ints

    @classmethod
    def of(cls, instance: Instance, model: Model) -> Self:
        depots = len(instance.customers) + np.arange(len(instance.depots))
        barred, lateness = np.zeros((0, len(depots)), bool), np.zeros((0, len(depots)))
        if model.timed and len(depots) > 1:
            missed = missed_by(instance, model, depots, *direct_trips(instance, model, depots))
            lateness = (np.maximum(missed["due"], 0) + np.maximum(missed["return"], 0)).T
            barred = missed["max_duration"].T > SLACK
            if not model.soft:
                barred, lateness = barred | (lateness > SLACK), 0 * lateness
            # Where roads break the triangle inequality, a detour may serve what no lone trip can.
            barred[np.delete(barred, list(instance.closed), axis=1).all(axis=1)] = False
            poor = barred.sum(axis=1) + (lateness > SLACK).mean(axis=1)
            rows = np.argsort(-poor, kind="stable")[: min((poor > 0).sum(), _MOST_ROWS)]
            barred, lateness = barred[rows], lateness[rows]
        return cls(barred, lateness, np.ascontiguousarray(np.lexsort((lateness, barred))))

    def priced(self, bar: float, minute: float) -> MissPrices:
        return MissPrices(
            np.ascontiguousarray(bar * self.barred + minute * self.lateness), self.order
        )


@subkernel
def price_misses(misses: MissPrices, chosen: Flags) -> float:
    total = 0.0
    for row in range(len(misses.price)):
        for depot in misses.order[row]:
            if chosen[depot]:
                total += misses.price[row, depot]
                break
    return total
