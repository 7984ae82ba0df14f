"""Which customers no depot can serve in time. Nothing here is shared with the kernels."""

import numpy as np

from hyflex_lrp._model.geometry import distances_between, places
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import NO_ROAD, TIME_TOLERANCE, Flags, Floats, Ints

# Customers are checked in blocks of about this many trips, so that no table grows with both counts.
BLOCK_TRIPS = 500_000
# Looking for ways past other customers takes quadratic time. Past this many, the search decides.
MOST_FOR_DETOURS = 12_000
# With more than a few depots, each block of near customers first tries those nearest to them.
_BLOCK_CUSTOMERS, _FEW_DEPOTS = 512, 8


def travel_times(instance: Instance, model: Model, origins: Ints, targets: Ints) -> Floats:
    """Return the minutes from each origin to each target, or NO_ROAD where there is none."""
    if instance.durations is not None:
        minutes = np.asarray(instance.durations[np.ix_(origins, targets)], float)
    else:
        assert model.speed is not None
        minutes = 60 / model.speed * model.detour * distances_between(instance, origins, targets)
    if instance.no_road is None:
        return minutes
    return np.where(instance.no_road[np.ix_(origins, targets)], NO_ROAD, minutes)


def direct_is_quickest(instance: Instance) -> bool:
    tables = instance.durations is not None or instance.matrix is not None
    return not tables and instance.metric in ("euclidean", "great-circle")


def out_of_reach(instance: Instance, model: Model) -> list[tuple[int, str, float]]:
    """Each customer that no route can serve, with the limit that it misses, and by how much.

    That is at the depot that comes closest.
    """
    count = len(instance.customers)
    depots = count + np.delete(np.arange(len(instance.depots)), list(instance.closed))
    limits = ["max_duration"] if model.soft else ["due", "return", "max_duration"]
    doubtful = _doubtful(instance, model, depots, limits)
    lost, detours = [], None
    for block in np.array_split(doubtful, 1 + len(doubtful) * len(depots) // BLOCK_TRIPS):
        trips = direct_trips(instance, model, depots, block)
        direct = missed = _missed_by(instance, model, depots, block, trips, limits)
        if not direct_is_quickest(instance) and _unserved(direct).any():
            if count > MOST_FOR_DETOURS:
                return []
            # The way past other customers can be quicker than the direct one.
            detours = detours or [
                ways_past_others(instance, model, depots, back) for back in (0, 1)
            ]
            trips = [
                np.minimum(way, other[block]) for way, other in zip(trips, detours, strict=True)
            ]
            missed = _missed_by(instance, model, depots, block, trips, limits)
        # The number of a barred leg says nothing of how much is missing.
        shown = direct if instance.barred is None else missed
        for at in np.flatnonzero(_unserved(missed)).tolist():
            closest = shown[:, shown[:, :, at].max(axis=0).argmin(), at]
            limit = int(np.argmax(closest > TIME_TOLERANCE))
            lost.append((int(block[at]), limits[limit], float(closest[limit])))
    return lost


def _doubtful(instance: Instance, model: Model, depots: Ints, limits: list[str]) -> Ints:
    """The customers that a few depots near them do not serve; where there are few depots, all."""
    customers = np.arange(len(instance.customers))
    if instance.matrix is not None or len(depots) <= _FEW_DEPOTS:
        return customers
    from scipy.spatial import KDTree

    points = places(instance, customers)
    nearest, doubtful = depots[KDTree(places(instance, depots)).query(points)[1]], []
    for block in np.array_split(KDTree(points).indices, 1 + len(customers) // _BLOCK_CUSTOMERS):
        probes = np.unique(nearest[block])
        trips = direct_trips(instance, model, probes, block)
        doubtful.append(block[_unserved(_missed_by(instance, model, probes, block, trips, limits))])
    return np.sort(np.concatenate(doubtful))


def direct_trips(instance: Instance, model: Model, depots: Ints, customers: Ints) -> list[Floats]:
    """The minutes out and back: a row a depot, a column a customer."""
    out = travel_times(instance, model, depots, customers)
    return [out, travel_times(instance, model, customers, depots).T]


def _missed_by(
    instance: Instance,
    model: Model,
    depots: Ints,
    customers: Ints,
    trips: list[Floats],
    limits: list[str],
) -> Floats:
    """By how many minutes a lone trip misses: by limit, depot and customer."""
    ready, due, service = (
        times[customers] for times in (instance.ready, instance.due, instance.service)
    )
    out, back = trips
    arrival = instance.ready[depots, None] + out
    missed = {
        "due": arrival - due,
        "return": np.maximum(arrival, ready) + service + back - instance.due[depots, None],
        "max_duration": out + service + back - model.max_duration,
    }
    return np.array([missed[limit] for limit in limits])


def _unserved(missed: Floats) -> Flags:
    return np.asarray(missed.max(axis=0).min(axis=0) > TIME_TOLERANCE)


def ways_past_others(instance: Instance, model: Model, depots: Ints, back: int) -> Floats:
    """For each customer, the quickest way from or `back` to any depot that passes another one.

    This is Dijkstra's algorithm with services on the way, a row of the matrix at a time.
    """
    customers = np.arange(len(instance.customers))
    quickest, past_others = np.full((2, len(customers)), np.inf)
    for block in np.array_split(
        depots, min(1 + len(customers) * len(depots) // BLOCK_TRIPS, len(depots))
    ):
        quickest = np.minimum(
            quickest, direct_trips(instance, model, block, customers)[back].min(axis=0)
        )
    waiting = np.ones(len(customers), bool)
    for _ in customers:
        here = np.where(waiting, quickest, np.inf).argmin(0, keepdims=True)
        legs = travel_times(instance, model, *((customers, here) if back else (here, customers)))
        onward = quickest[here] + instance.service[here] + legs.ravel()
        waiting[here], onward[here] = False, np.inf
        past_others = np.minimum(past_others, onward)
        quickest = np.minimum(quickest, onward)
    return np.asarray(past_others)
