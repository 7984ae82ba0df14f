"""Which depots can serve which customers in time. Nothing here is shared with the kernels."""

import numpy as np

from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.instance import SLACK, Floats, Instance, Ints
from hyflex_lrp._model.model import Model


def travel_times(instance: Instance, model: Model, origins: Ints, targets: Ints) -> Floats:
    if instance.durations is not None:
        return instance.durations[np.ix_(origins, targets)]
    assert model.speed is not None
    return 60 / model.speed * model.detour * distances_between(instance, origins, targets)


def missed_by(
    instance: Instance, model: Model, depots: Ints, out: Floats, back: Floats
) -> dict[str, Floats]:
    """By how many minutes a lone trip misses each limit: a row a depot, a column a customer.

    `depots` are sites. `out` and `back` are the travel times, laid out in the same way.
    """
    count = len(instance.customers)
    ready, due, service = (
        times[:count] for times in (instance.ready, instance.due, instance.service)
    )
    arrival = instance.ready[depots, None] + out
    return {
        "due": arrival - due,
        "return": np.maximum(arrival, ready) + service + back - instance.due[depots, None],
        "max_duration": out + service + back - (model.max_duration or np.inf),
    }


def direct_trips(instance: Instance, model: Model, depots: Ints) -> tuple[Floats, Floats]:
    customers = np.arange(len(instance.customers))
    out = travel_times(instance, model, depots, customers)
    return out, travel_times(instance, model, customers, depots).T


def out_of_reach(instance: Instance, model: Model) -> list[tuple[int, str, float]]:
    """Each customer that no route can serve, with the limit that it misses, and by how much.

    That is at the depot that comes closest.
    """
    count = len(instance.customers)
    depots = count + np.delete(np.arange(len(instance.depots)), list(instance.closed))
    limits = ["max_duration"] if model.soft else ["due", "return", "max_duration"]

    def misses(out: Floats, back: Floats) -> Floats:
        missed = missed_by(instance, model, depots, out, back)
        return np.array([missed[limit] for limit in limits])

    direct = missed = misses(*direct_trips(instance, model, depots))
    exact = instance.durations is None and instance.metric in ("euclidean", "great-circle")
    if not exact and (missed.max(axis=0).min(axis=0) > SLACK).any():
        # The way past other customers can be quicker than the direct one.
        missed = misses(*(_quickest(instance, model, depots, back=back) for back in (False, True)))
    lost = np.flatnonzero(missed.max(axis=0).min(axis=0) > SLACK)
    closest = direct[:, direct.max(axis=0).argmin(axis=0)[lost], lost]
    return [
        (customer, limits[int(np.argmax(each > SLACK))], float(each[np.argmax(each > SLACK)]))
        for customer, each in zip(lost.tolist(), closest.T, strict=True)
    ]


def _quickest(instance: Instance, model: Model, depots: Ints, *, back: bool) -> Floats:
    """A lower bound on each travel time from or `back` to a depot, with services on the way.

    Dijkstra's algorithm finds the quickest way for any depot, a row of the matrix at a time. A way
    for one depot is direct, or no quicker than the quickest that passes a customer.
    """
    customers = np.arange(len(instance.customers))
    direct = direct_trips(instance, model, depots)[back]
    quickest, past_others = direct.min(axis=0), np.full(len(customers), np.inf)
    waiting = np.ones(len(customers), bool)
    for _ in customers:
        here = np.where(waiting, quickest, np.inf).argmin(0, keepdims=True)
        legs = travel_times(instance, model, *((customers, here) if back else (here, customers)))
        onward = quickest[here] + instance.service[here] + legs.ravel()
        waiting[here], onward[here] = False, np.inf
        past_others = np.minimum(past_others, onward)
        quickest = np.minimum(quickest, onward)
    return np.asarray(np.minimum(direct, past_others))
