"""Reasons, visible before any search, why an instance has no plan."""

import math

import numpy as np

from hyflex_lrp._instance import FITS, Instance
from hyflex_lrp._model import Model
from hyflex_py import InfeasibleError

_LISTED = 10


def check_solvable(instance: Instance, model: Model) -> None:
    reasons = []
    limits = [
        ("a vehicle carries", model.vehicle_capacity, "raise vehicle_capacity"),
        ("the largest depot holds", instance.depot_capacity.max(), "enlarge a depot"),
    ]
    for holder, capacity, remedy in limits:
        heavy = np.flatnonzero(instance.demand > capacity * FITS)
        if len(heavy):
            names = [f"{instance.customers[at]} ({instance.demand[at]:.12g})" for at in heavy]
            more = f" and {len(heavy) - _LISTED} more" if len(heavy) > _LISTED else ""
            reasons.append(
                f"{holder} {capacity:.12g}, less than the demand of customer "
                f"{', '.join(names[:_LISTED])}{more}: split that demand, or {remedy}"
            )
    total = math.fsum(instance.demand)
    fleet = (model.max_vehicles or math.inf) * model.vehicle_capacity
    totals = [
        ("the depots hold", math.fsum(instance.depot_capacity), "add or enlarge a depot"),
        (f"{model.max_vehicles} vehicles carry", fleet, "raise max_vehicles"),
    ]
    for holders, capacity, remedy in totals:
        if total > capacity * FITS:
            reasons.append(
                f"{holders} {capacity:.12g}, which is {total - capacity:.12g} less than the "
                f"total demand of {total:.12g}: {remedy}"
            )
    if reasons:
        raise InfeasibleError(f"{instance.source}: no plan exists, as {'; and '.join(reasons)}.")
