"""A region's fleet, as the kernels want it."""

import numpy as np

from hyflex_lrp._heuristics.garage import Garage, room_for_path
from hyflex_lrp._heuristics.mixed_goal import MixedGoal
from hyflex_lrp._heuristics.plans import of_one_type, spans, starts_of
from hyflex_lrp._heuristics.region import Region
from hyflex_lrp._heuristics.territory import Territory
from hyflex_lrp._kernels.anneal import Schedule
from hyflex_lrp._kernels.mixed.fleet import PER_MOMENT, Cap, Cargo, Fleet
from hyflex_lrp._kernels.plan import MOMENT, NO_DEPOT
from hyflex_lrp._model.instance import ANY_DEPOT, Ints

_ELSEWHERE = -2
# Forced changes of vehicles pay less under windows, where routes are hard to rebuild.
_SHAKES, _SHAKES_WITH_WINDOWS = 0.22, 0.08
# Windows need more heat. Without them, smaller ruins gain as much in half the time.
_HEAT_WITH_WINDOWS, _RUIN_WITHOUT = 2.5, 0.7


def schedule_of(goal: MixedGoal, cooling: Schedule) -> Schedule:
    if goal.garage.windows:
        hot, cold = _HEAT_WITH_WINDOWS * cooling.hot, _HEAT_WITH_WINDOWS * cooling.cold
        return cooling._replace(hot=hot, cold=cold)
    return cooling._replace(size=_RUIN_WITHOUT * cooling.size)


def cargo_of(territory: Territory, garage: Garage, stops: Ints, sizes: Ints, depots: Ints) -> Cargo:
    """For runs of those sizes."""
    rules, starts = garage.rules, starts_of(sizes)
    barred, astray = np.zeros((2, 0, 0), np.int32)
    if len(rules.barred) or garage.pins:
        barred = np.zeros((len(sizes), territory.types), np.int32)
        if len(rules.barred):
            barred = np.add.reduceat(rules.barred[stops], starts, dtype=np.int32)
        pins = rules.served_by[stops, None]
        astray = np.add.reduceat((pins != ANY_DEPOT) & (pins != depots), starts, dtype=np.int32)
    moment = territory.measure(of_one_type(stops, sizes, NO_DEPOT))[MOMENT].copy()
    volume = np.add.reduceat(rules.volume[stops], starts)
    return Cargo(volume, sizes.astype(float), moment, barred, astray)


def fleet_of(goal: MixedGoal, region: Region) -> Fleet:
    garage, tariff, cargo, cap = goal.garage, goal.tariff, goal.cargo, goal.cap
    vehicle = garage.rules.vehicle.copy()
    vehicle["count"] = region.limits.counts
    if cap is None or len(region.stops) < goal.territory.customers:
        cap = Cap(tariff, np.inf, 0.0)
    if cargo is None or region.problem is not goal.whole:
        stops = region.stops[spans(region.starts, region.sizes)]
        cargo = cargo_of(goal.territory, garage, stops, region.sizes, region.depots)
        tariff = tariff._replace(depot=tariff.depot[region.depots])
        cap = cap._replace(tariff=cap.tariff._replace(depot=cap.tariff.depot[region.depots]))
        homes = np.full(len(goal.limits.room) + 1, _ELSEWHERE)
        homes[region.depots], homes[ANY_DEPOT] = np.arange(len(region.depots)), ANY_DEPOT
        vehicle["depot"] = homes[vehicle["depot"]]
    return Fleet(
        vehicle=vehicle,
        tariff=tariff,
        cap=cap,
        scale=garage.rules.scale,
        cargo=cargo,
        hauls=bool(tariff.vehicle[:, PER_MOMENT].any() or cap.tariff.vehicle[:, PER_MOMENT].any()),
        restricted=bool(cargo.barred.size),
        varied=garage.varied,
        scarce=bool(vehicle["count"].min() <= len(region.plan.sizes) + len(region.pending)),
        used=np.zeros(len(vehicle), np.int64),
        path=room_for_path(len(region.sizes)),
        shakes=_SHAKES_WITH_WINDOWS if garage.windows else _SHAKES,
    )
