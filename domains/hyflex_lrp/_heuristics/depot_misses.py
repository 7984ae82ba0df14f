"""What a set of depots loses by being too far from some customers to serve them in time."""

from typing import Self

import attrs
import numpy as np

from hyflex_lrp._check.reach import direct_trips, missed_by
from hyflex_lrp._kernels.depot_sets import MissPrices
from hyflex_lrp._model.instance import SLACK, Flags, Floats, Instance, Ints
from hyflex_lrp._model.model import Model

# The customers that are hardest to reach decide which depots are needed.
_MOST_ROWS = 256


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
