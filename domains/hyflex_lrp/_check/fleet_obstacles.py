"""Why a fleet, or customers that are pinned to depots, allow no plan."""

import math
from collections.abc import Iterator

import attrs
import numpy as np

from hyflex_lrp._check.reach import (
    BLOCK_TRIPS,
    MOST_FOR_DETOURS,
    direct_is_quickest,
    direct_trips,
    ways_past_others,
)
from hyflex_lrp._model.access import Access, access_of, distinct_rows, figures_of
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import ANY_DEPOT, TIME_TOLERANCE, WITH_TOLERANCE, Flags, Floats, Ints

# So many sets of types are checked for their room, those of the most customers first.
_MOST_SETS = 50


def fleet_obstacles(instance: Instance, model: Model) -> list[str]:
    if reasons := list(_pins(instance, model)):
        return reasons
    access = access_of(instance, model)
    able = access.types[access.group] & access.stationed.any(axis=1)
    pinned = np.flatnonzero(instance.served_by != ANY_DEPOT)
    able[pinned] &= access.stationed.T[instance.served_by[pinned]]
    if reasons := list(_unserved(instance, model, access, able)):
        return reasons
    able[instance.optional] = False
    reasons = list(_too_few(instance, model, able))[:1]
    # A working day's lone trips have a check of their own.
    for limit in () if model.day else ("max_distance", "max_duration"):
        reasons += _out_of_range(instance, model, access, limit)
    return reasons


def _names(instance: Instance, customers: Ints) -> str:
    return listed([instance.customers[at] for at in customers])


def _pins(instance: Instance, model: Model) -> Iterator[str]:
    for depot in instance.pinned_depots.tolist():
        customers = np.flatnonzero((instance.served_by == depot) & ~instance.optional)
        name = instance.depots[depot]
        demand, room = math.fsum(instance.demand[customers]), instance.depot_capacity[depot]
        who = f"customer {_names(instance, customers)} must be served by depot {name}"
        if depot in instance.closed:
            yield f"{who}, which is closed: change its status, or their served_by"
        elif demand > room * WITH_TOLERANCE:
            yield (
                f"{who}, which is full: it holds {room:.12g}, and they need {demand:.12g}: "
                "enlarge it, or change their served_by"
            )
    needed = len(np.union1d(instance.pinned_depots, instance.kept_open))
    if len(instance.kept_open) <= (model.max_depots or needed) < needed:
        yield f"served_by and status need {needed} depots, and max_depots is {model.max_depots}"


def _unserved(instance: Instance, model: Model, access: Access, able: Flags) -> Iterator[str]:
    """A demand that is too much for every type is named with the other obstacles."""
    largest = instance.larger_load
    lost = ~able.any(axis=1) & (largest <= model.vehicle_capacity * WITH_TOLERANCE)
    lost &= ~instance.optional
    fits = access.types[access.group].any(axis=1)
    if len(customers := np.flatnonzero(lost & ~fits)):
        yield (
            f"no vehicle that may call at customer {_names(instance, customers)} has a count above "
            f"0 and room for the demand{', pickup' * bool(instance.pickup[customers].any())} and "
            "volume: allow or add another type, or cut the order into loads with --set split=true"
        )
    if len(customers := np.flatnonzero(lost & fits)):
        yield (
            f"no vehicle that may call at customer {_names(instance, customers)} starts from a "
            "depot that may serve there: check the columns depot, status and served_by"
        )


def _too_few(instance: Instance, model: Model, able: Flags) -> Iterator[str]:
    """The customers that only some types can serve must fit into those."""
    sets, group = distinct_rows(able)
    sizes, counts = np.bincount(group), figures_of(model, "count")
    capacity, stops = figures_of(model, "capacity"), figures_of(model, "max_stops")
    trips = np.minimum(figures_of(model, "trips"), stops)
    needs = {
        "a demand of": (instance.demand, capacity * trips),
        "a volume of": (instance.volume, figures_of(model, "volume") * trips),
        "stops that number": (np.ones(len(able)), stops),
    }
    if model.day:
        needs["pick-ups of"] = instance.pickup, capacity * trips
        # No two orders of over half a load share a trip.
        for what, amounts in (("deliveries", instance.demand), ("pick-ups", instance.pickup)):
            large = 2 * amounts > model.vehicle_capacity * WITH_TOLERANCE**2
            needs[f"{what} that each need a trip, and number"] = large.astype(float), trips
    for types in [able.any(axis=0), *sets[np.argsort(-sizes)[:_MOST_SETS]]]:
        within = np.asarray(~(sets & ~types).any(axis=1) & sets.any(axis=1))[group]
        for what, (amounts, figures) in needs.items():
            each, need = figures[types], math.fsum(amounts[within])
            room = math.fsum(each * counts[types])
            who, remedy = f"the {counts[types].sum():g} vehicles", "raise a count"
            if model.max_vehicles and (most := model.max_vehicles * each.max(initial=0)) < room:
                room, who, remedy = most, f"{model.max_vehicles} vehicles", "raise max_vehicles"
            if need > room * WITH_TOLERANCE:
                if instance.fleet:
                    who += f" of type {listed(figures_of(model, 'id')[types].tolist())}"
                whom = "the customers" if within.all() else "the customers that need them"
                or_trips = " or trips" * (model.day and figures is not stops)
                yield (
                    f"there are too few vehicles{or_trips}: {who} take {room:.12g}, and {whom} "
                    f"have {what} {need:.12g}: {remedy}{or_trips}"
                )


def _out_of_range(instance: Instance, model: Model, access: Access, limit: str) -> list[str]:
    """Where all types have one max_duration, the check of times names its customers."""
    figures = figures_of(model, limit)
    if np.isinf(figures).all() or (
        limit == "max_duration" and np.ptp(np.minimum(figures, 1e99)) == 0
    ):
        return []
    if limit == "max_distance":
        # As minutes, at a unit of distance a minute.
        instance = attrs.evolve(instance, durations=None, service=0 * instance.service)
        model = attrs.evolve(model, speed=60.0)
    most = access.best(figures * WITH_TOLERANCE + TIME_TOLERANCE * (limit == "max_duration"))
    doubtful = np.flatnonzero(
        (most.max(axis=1) < np.inf)[access.group] | (instance.served_by != ANY_DEPOT)
    )
    missed = _missed_by(instance, model, most, access.group, doubtful, None)
    lost = (missed > 0) & (missed < np.inf)
    if lost.any() and not direct_is_quickest(instance):
        if len(instance.customers) > MOST_FOR_DETOURS:
            return []
        depots = len(instance.customers) + np.flatnonzero(access.stationed.any(axis=0))
        detours = [ways_past_others(instance, model, depots, back) for back in (0, 1)]
        at_best = _missed_by(instance, model, most, access.group, doubtful, detours)
        lost &= at_best > 0
        # The number of a barred leg says nothing of how much is missing.
        missed = missed if instance.barred is None else at_best
    unit = instance.units.length if limit == "max_distance" else "min"
    names = [
        f"{instance.customers[at]} ({f'{amount:.4g} {unit}'.strip()} too long)"
        for at, amount in zip(doubtful[lost], missed[lost], strict=True)
    ]
    what = "range" if limit == "max_distance" else "hours"
    reason = (
        f"the trip to customer {listed(names)} and back is out of the {what} of every vehicle "
        f"that may call: raise {limit}, allow another type, or add a depot"
    )
    return [reason] if names else []


def _missed_by(
    instance: Instance,
    model: Model,
    most: Floats,
    group: Ints,
    customers: Ints,
    detours: list[Floats] | None,
) -> Floats:
    """By how much each customer's best trip is too long. Depots are tried until one serves."""
    missed, waiting = np.full(len(customers), np.inf), np.arange(len(customers))
    depots, first = np.arange(most.shape[1]), 0
    while len(waiting) and first < len(depots):
        block, who = depots[first : first + 1 + BLOCK_TRIPS // len(waiting)], customers[waiting]
        trips = direct_trips(instance, model, len(instance.customers) + block, who)
        if detours:
            trips = [np.minimum(way, other[who]) for way, other in zip(trips, detours, strict=True)]
        over = trips[0] + instance.service[who] + trips[1] - most[np.ix_(group[who], block)].T
        pins = instance.served_by[who]
        over[(pins != ANY_DEPOT) & (pins != block[:, None])] = np.inf
        missed[waiting] = np.minimum(missed[waiting], over.min(axis=0))
        waiting, first = waiting[missed[waiting] > 0], first + len(block)
    return missed
