"""Reasons, visible before any search, why an instance has no plan."""

import math
from collections.abc import Iterator

import numpy as np

from hyflex_lrp._check.day_obstacles import day_obstacles
from hyflex_lrp._check.fleet_obstacles import fleet_obstacles
from hyflex_lrp._check.reach import out_of_reach
from hyflex_lrp._model.barred import cut_off
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import WITH_TOLERANCE, Floats
from hyflex_py import InfeasibleError

_MISSED = {
    "due": "no depot can reach customer {} in time: widen the window, open a depot earlier, or "
    "--set lateness=objective",
    "return": "no vehicle that serves customer {} is back before its depot is due: keep a depot "
    "open longer, or --set lateness=objective",
    "max_duration": "no trip to customer {} and back fits max_duration: raise it, or add a depot",
}


def _check_roads(instance: Instance, model: Model) -> None:
    """Refuse customers that are cut off. Other obstacles would only follow from this one."""
    if (no_road := instance.no_road) is None:
        return
    count = len(instance.customers)
    depots = count + np.delete(np.arange(len(instance.depots)), list(instance.closed))
    ways = [(no_road, "from a depot to customer {}")]
    if all(each.returns for each in model.vehicles):
        ways.append((no_road.T, "from customer {} to a depot"))
    for legs, way in ways:
        if len(lost := np.flatnonzero(cut_off(legs, count, depots) & ~instance.optional)):
            names = listed([instance.customers[at] for at in lost])
            raise InfeasibleError(
                f"{instance.source}: no plan exists, as every way {way.format(names)} has a "
                "barred leg: give such a leg its number, or leave the customer out."
            )


def check_solvable(instance: Instance, model: Model) -> None:
    """Customers that a carrier may serve are never an obstacle."""
    reasons = []
    kept = instance.depot_capacity[list(instance.kept_open)]
    free = np.delete(instance.depot_capacity, [*instance.kept_open, *instance.closed])
    most = model.max_depots or len(instance.depots)
    room = np.concatenate([kept, np.sort(free)[::-1][: max(most - len(kept), 0)]])
    if len(kept) > most:
        reasons.append(f"{len(kept)} depots are kept open and max_depots is {most}: raise it")
    if not instance.optional.all():
        if not len(room):
            raise InfeasibleError(f"{instance.source}: no plan exists, as every depot is closed.")
        _check_roads(instance, model)
        reasons += _too_large(instance, model, room.max())
        reasons += _too_much(instance, model, room, capped=len(room) < len(kept) + len(free))
        reasons += fleet_obstacles(instance, model) if model.mixed else []
        reasons += day_obstacles(instance, model) if model.day else _too_late(instance, model)
    if reasons:
        raise InfeasibleError(f"{instance.source}: no plan exists, as {'; and '.join(reasons)}.")


def _too_large(instance: Instance, model: Model, largest_depot: float) -> Iterator[str]:
    carrier, larger = "a vehicle carries", "raise vehicle_capacity"
    if instance.fleet:
        carrier, larger = "the largest vehicle carries", "add a larger one"
    larger += ", or cut the order into loads with --set split=true"
    for holder, capacity, what, remedy in [
        (carrier, model.vehicle_capacity, "demand", larger),
        (carrier, model.vehicle_capacity, "pickup", larger),
        ("the largest depot holds", largest_depot, "demand", "enlarge a depot"),
    ]:
        amounts = getattr(instance, what)
        heavy = np.flatnonzero((amounts > capacity * WITH_TOLERANCE) & ~instance.optional)
        if len(heavy):
            names = [f"{instance.customers[at]} ({amounts[at]:.12g})" for at in heavy]
            yield (
                f"{holder} {capacity:.12g}, less than the {what} of customer "
                f"{listed(names)}: check that {what} and its unit, or {remedy}"
            )


def _too_much(instance: Instance, model: Model, room: Floats, *, capped: bool) -> Iterator[str]:
    """`room` is that of the depots that may open, which are `capped` if max_depots bars some."""
    fleet = (model.max_vehicles or math.inf) * max(
        each.capacity * each.trips for each in model.vehicles
    )
    vehicles, more = f"{model.max_vehicles} vehicles carry", "raise max_vehicles"
    more += " or trips" * model.day
    for holders, capacity, what, remedy in [
        (f"the best {model.max_depots} depots hold", math.fsum(room), "demand", "raise max_depots")
        if capped
        else ("the depots hold", math.fsum(room), "demand", "add or enlarge a depot"),
        (vehicles, fleet, "demand", more),
        (vehicles, fleet, "pickup", more),
    ]:
        total = math.fsum(getattr(instance, what)[~instance.optional])
        if total > capacity * WITH_TOLERANCE:
            whose = " that has no carrier" * bool(instance.optional.any())
            short = f"{total - capacity:.12g} {instance.units.load}".strip()
            yield (
                f"{holders} {capacity:.12g}, which is {short} less than the "
                f"total {what} of {total:.12g}{whose}: {remedy}"
            )


def _too_late(instance: Instance, model: Model) -> Iterator[str]:
    lost = out_of_reach(instance, model) if model.timed else []
    for limit, reason in _MISSED.items():
        names = [
            f"{instance.customers[at]} (missed by {minutes:.4g} min)"
            for at, missed, minutes in lost
            if missed == limit
        ]
        if names:
            yield reason.format(listed(names))
