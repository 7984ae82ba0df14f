"""The solver where the fleet is mixed."""

import attrs
import numpy as np

from hyflex_lrp._heuristics.mixed_goal import MixedGoal
from hyflex_lrp._heuristics.mixed_work import cargo_of
from hyflex_lrp._heuristics.solver import Solver
from hyflex_lrp._heuristics.tariffs import add_up_mixed, mixed_rates, tariff_of
from hyflex_lrp._kernels.mixed.fleet import OPENING
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Rates
from hyflex_lrp._model.instance import Floats, Instance
from hyflex_lrp._model.model import Model
from hyflex_py import Settings
from hyflex_py.kernels import random_stream

# Very many plans are punctual, or emit nothing at the exhaust, so that alone would not steer.
_TIE_BREAK = 1e-11
_SAMPLED = 64


class MixedSolver(Solver):
    def __init__(self, instance: Instance, model: Model) -> None:
        super().__init__(instance, model)
        territory, garage, bounds = self._territory, self._territory.garage, self._bounds
        assert garage is not None
        self._garage, self._kept_open = garage, np.array(instance.kept_open, np.int64)
        self._costs = self._rates_of(instance, model, ("cost",))[0]
        self._sunk = np.zeros(len(self._rates))
        # A depot is no use beyond what its vehicles carry.
        room = np.minimum(self._limits.room, garage.sends)
        bounds.free[room == 0] &= not room[bounds.allowed].any()
        counts = garage.rules.vehicle["count"].copy()
        self._limits = self._limits._replace(room=room, usable=bounds.roomiest(room), counts=counts)
        self.advice = attrs.evolve(self.advice, mixed=True, varied=garage.varied)
        everyone, depots = np.arange(territory.customers), np.arange(len(room))
        self._cargo = self._whole and cargo_of(
            territory, garage, everyone, np.ones_like(everyone), depots
        )
        sample = everyone[:: 1 + len(everyone) // _SAMPLED, None]
        self._way = float(territory.hauls(sample, depots[None]).min(axis=1).mean())
        shares = garage.shares(sample, np.arange(territory.types)).mean(axis=0)
        self._holds = garage.rules.scale.stop / np.clip(shares, 1 / territory.customers, 1)

    def _rates_of(self, instance: Instance, model: Model, objectives: tuple[str, ...]) -> Floats:
        return mixed_rates(instance, model, objectives)

    def _add_up(self, plan: Plan) -> tuple[Floats, float]:
        return add_up_mixed(self._garage, self._limits, self._kept_open, self._bounds.unit, plan)

    def goal(
        self, rng: np.random.Generator, settings: Settings, co2_weight: float = 0.0
    ) -> MixedGoal:
        types, bounds = self._territory.types, self._bounds
        weighted = (settings.weights * np.ones(len(self._rates))) @ self._rates
        if (weighted[self._costs > 0] == 0).any():
            weighted = (
                weighted + _TIE_BREAK * (weighted.max() or 1) / self._costs.max() * self._costs
            )
        if co2_weight and (emission := self._hauls(bounds.co2_rates).mean()):
            share = co2_weight * (self._hauls(weighted).mean() or 1.0) / emission
            weighted = weighted + share * bounds.co2_rates
        opening = tariff_of(weighted, types).depot[:, OPENING].copy()
        opening[bounds.kept] = 0.0
        rates, capacity = self._usual_vehicle(weighted)
        goal = MixedGoal(
            territory=self._territory,
            whole=self._whole,
            rates=rates,
            limits=self._limits._replace(opening=opening),
            bounds=bounds,
            settings=settings,
            rng=rng,
            stream=random_stream(rng),
            garage=self._garage,
            weighted=weighted,
            objectives=self._rates,
            kept_open=self._kept_open,
            capacity=capacity,
            cargo=self._cargo,
        )
        if bounds.co2_cap < np.inf:
            return goal.with_cap(bounds.co2_rates, bounds.co2_cap, bounds.co2_cap)
        return goal

    def _by_distance(self, rates: Floats) -> Floats:
        """Each type's rates on routes, length and moment, with its minutes counted as length."""
        table, pace = tariff_of(rates, self._territory.types).vehicle, self._territory.pace
        return np.asarray(table[:, :3] + table[:, 3:] * [0, pace, 0])

    def _hauls(self, rates: Floats) -> Floats:
        """What each type takes for a unit of load that goes the usual way."""
        route, length, moment = self._by_distance(rates).T
        local = length * self._territory.spacing / self._garage.rules.scale.stop
        return np.asarray(
            (route + 2 * self._way * length) / self._holds + self._way * moment + local
        )

    def _usual_vehicle(self, weighted: Floats) -> tuple[Rates, float]:
        """The mean rates and load of the cheapest vehicles that carry the demand."""
        order = np.argsort(self._hauls(weighted), kind="stable")
        room = (self._holds * self._garage.rules.vehicle["count"])[order]
        total = self._garage.rules.scale.stop * self._territory.customers
        routes = (
            np.clip(total - (np.cumsum(room) - room), 1e-9 * total, room + 1e-300)
            / self._holds[order]
        )
        routes /= routes.sum()
        route, length, moment = (routes @ self._by_distance(weighted)[order]).tolist()
        return Rates(route, length, moment, float(weighted[-1])), float(routes @ self._holds[order])
