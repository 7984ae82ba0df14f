"""What a planner requires of a whole plan. Kernels see only the depots that this leaves them."""

from typing import Self

import attrs
import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.instance import FITS, Flags, Floats, Instance, Ints
from hyflex_lrp._model.model import Model


@attrs.frozen(eq=False)
class Bounds:
    """`kept` depots are open in any feasible plan. Only `free` ones may be opened or closed.

    co2_rates turn a plan's totals into CO2. A violation counts in vehicle loads, `unit`.
    """

    kept: Ints
    free: Flags
    most_depots: int
    co2_rates: Floats
    co2_cap: float
    unit: float

    @classmethod
    def of(cls, instance: Instance, model: Model, co2_rates: Floats) -> Self:
        free = np.ones(len(instance.depots), bool)
        free[[*instance.kept_open, *instance.closed]] = False
        pinned = instance.pinned_depots
        kept = np.union1d(np.array(instance.kept_open, np.int64), pinned[free[pinned]])
        free[kept] = False
        return cls(
            kept=kept,
            free=free,
            most_depots=min(model.max_depots or len(free), len(free)),
            co2_rates=co2_rates,
            co2_cap=np.inf if model.co2_cap is None else model.co2_cap * FITS,
            unit=model.vehicle_capacity,
        )

    @property
    def allowed(self) -> Flags:
        allowed = self.free.copy()
        allowed[self.kept] = True
        return allowed

    def open_depots(self, plan: Plan) -> Ints:
        is_open = np.zeros(len(self.free), bool)
        is_open[plan.depots] = is_open[self.kept] = True
        return is_open.nonzero()[0]

    def roomiest(self, room: Floats) -> Ints:
        """The allowed set that holds the most."""
        free = np.flatnonzero(self.free)
        largest = free[np.argsort(-room[free], kind="stable")]
        return np.union1d(self.kept, largest[: max(self.most_depots - len(self.kept), 0)])

    def co2_excess(self, totals: Floats) -> float:
        """As a share of the cap."""
        if self.co2_cap == np.inf:
            return 0.0
        return max(float(self.co2_rates @ totals) / self.co2_cap - 1, 0.0)

    def violation(self, plan: Plan, totals: Floats) -> float:
        excess = self.co2_excess(totals)
        if self.most_depots < len(self.free):
            excess += max(len(self.open_depots(plan)) - self.most_depots, 0)
        return self.unit * excess
