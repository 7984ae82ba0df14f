from collections.abc import Sequence
from copy import copy
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hyflex_flow_shop._taillard import read_times
from hyflex_py import Audit, Domain, Heuristic, InputError, Settings, option

Order = NDArray[np.int64]


class FlowShop(Domain[Order]):
    """The job order with the least makespan, on the usual benchmark files."""

    name = "flow-shop"
    objectives = ("makespan",)

    @attrs.frozen
    class Options:
        index: int | None = option(None, "Which instance of a file with several", at_least=1)

    def read(self, instance: Any) -> None:
        self._times = read_times(str(instance), self.options.index)

    def prepare(self) -> None:
        from hyflex_py.kernels import warm_up

        # A first order of all the jobs can take seconds.
        few = copy(self)
        few._times = self._times[:, :2].copy()
        warm_up(few)

    def initial(self, rng: np.random.Generator, settings: Settings) -> Order:
        from hyflex_flow_shop._heuristics import construct

        return construct(self._times, rng, settings)

    def evaluate(self, solution: Order) -> float:
        from hyflex_flow_shop._heuristics import evaluate

        return evaluate(self._times, solution)

    def heuristics(self) -> Sequence[Heuristic]:
        from hyflex_flow_shop._heuristics import heuristics

        return heuristics(self._times)

    def sequence(self) -> Sequence[str]:
        return ["iterated-greedy"] * 3 + ["keep-ends"]

    def to_json(self, solution: Order) -> Any:
        return {"order": [str(job + 1) for job in solution.tolist()]}

    def from_json(self, data: Any) -> Order:
        order, jobs = [int(str(job)) - 1 for job in data["order"]], self._times.shape[1]
        if sorted(order) != list(range(jobs)):
            raise InputError(f"the order must hold each job from 1 to {jobs} once.")
        return np.array(order)

    def audit(self, data: Any) -> Audit:
        free = [0] * len(self._times)
        for times in self._times.T[self.from_json(data)].tolist():
            moment = 0
            for machine, time in enumerate(times):
                moment = free[machine] = max(moment, free[machine]) + time
        return Audit([free[-1]])
