"""The rules of the working day, as the kernels read them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.day.calls import CALL, ROAD, Day
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import Floats, Ints


def day_of(instance: Instance, sites: Ints, timed: bool, detour: float) -> Day:
    """Return the day of the whole instance, whose sites are in that order."""
    customers, call = len(instance.customers), np.zeros(len(sites), CALL)
    order, call["ready_2"] = sites[:customers], np.inf
    for name in ("demand", "pickup", "volume", "release", "ready_2"):
        call[name][:customers] = getattr(instance, name)[order]
    for name in ("service", "ready", "due", "last_due"):
        call[name] = getattr(instance, name)[sites]
    own = list(instance.own_roads.values())
    roads = np.zeros((len(own), len(sites), len(sites)), ROAD)
    for table, (matrix, durations) in zip(roads, own, strict=True):
        table["length"] = matrix[np.ix_(sites, sites)]
        table["length"] *= detour
        table["minutes"] = 0.0 if durations is None else durations[np.ix_(sites, sites)]
    return Day(
        call=call,
        first=np.arange(len(sites) + 1),
        carrier=np.column_stack([instance.outsource_cost, instance.outsource_co2])[order],
        timed=timed,
        carriers=bool(instance.optional.any()),
        releases=bool(instance.release.any()),
        second_windows=bool(np.isfinite(instance.ready_2).any()),
        backhauls=instance.backhauls,
        own_lengths=bool(own),
        own_minutes=any(each.durations is not None for each in own),
        roads=roads,
        run_roads=np.zeros((len(own), len(sites)), ROAD),
    )


def day_of_runs(day: Day, stops: Ints, sizes: Ints, legs: Floats, minutes: Floats | None) -> Day:
    """Return the day whose sites are runs of so many stops. `legs` and `minutes` lead to each."""
    call: NDArray[Any] = day.call.take(stops)
    first = np.append(0, np.cumsum(sizes))
    call["leg"], call["minutes"] = legs, 0.0 if minutes is None else minutes
    call["leg"][first[:-1]] = call["minutes"][first[:-1]] = 0.0
    entries = stops[first[:-1]]
    carrier = day.carrier[entries[entries < len(day.carrier)]]
    day = day._replace(call=call, first=first, carrier=carrier)
    if not day.own_lengths:
        return day
    within = np.ascontiguousarray(day.roads[:, np.roll(stops, 1), stops])
    within[:, first[:-1]] = 0
    between = np.array([each[np.ix_(stops[first[1:] - 1], entries)] for each in day.roads])
    return day._replace(roads=between, run_roads=within)
