"""Turns an instance and its model into what the kernels take."""

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.problem import WINDOW, Clock, Problem
from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.instance import FITS, SLACK, Floats, Instance, Ints
from hyflex_lrp._model.model import Model

# Enough for a ruin to find several routes around any customer.
_NEIGHBOURS = 64


_BLOCK_ROWS = 128


def customer_order(instance: Instance) -> Ints:
    """Without coordinates, the distances from three far-apart customers place the others."""
    customers = len(instance.customers)
    if instance.matrix is None:
        return _spatial_order(instance.points[:customers])
    among, landmarks = instance.matrix[:customers, :customers], [0]
    for _ in range(3):
        landmarks.append(int(among[landmarks].min(axis=0).argmax()))
    return _spatial_order(among[landmarks[1:]].T)


def _spatial_order(points: Floats) -> Ints:
    """An order in which near points are mostly near, so that a region's distances share a cache."""

    def split(part: Ints) -> list[Ints]:
        if len(part) <= 4:
            return [part]
        axis = np.ptp(points[part], axis=0).argmax()
        part = part[np.argsort(points[part, axis], kind="stable")]
        return split(part[: len(part) // 2]) + split(part[len(part) // 2 :])

    return np.concatenate(split(np.arange(len(points))))


def build_problem(instance: Instance, model: Model, order: Ints) -> Problem:
    """`order` lists the instance's customers as the kernels number them."""
    customers = len(order)
    sites = np.append(order, customers + np.arange(len(instance.depots)))
    distance = distances_between(instance, sites, sites)
    distance *= model.detour
    neighbours = _neighbours(distance[:customers, :customers])
    near = np.take_along_axis(distance[:customers], neighbours[:, 1:6], axis=1)
    spacing = (near.mean() if near.size else 0.0) or 0.1 * distance[customers:].mean() or 1.0
    return Problem(
        distance=distance,
        arriving=distance if instance.matrix is None else distance.T.copy(),
        neighbours=neighbours,
        demand=instance.demand[order],
        vehicle_capacity=model.vehicle_capacity * FITS,
        spacing=float(spacing),
        clock=_clock(instance, model, sites, neighbours, float(spacing)),
    )


def _clock(
    instance: Instance, model: Model, sites: Ints, neighbours: NDArray[np.int32], spacing: float
) -> Clock | None:
    if np.isinf(instance.due).all() and model.max_duration is None:
        return None
    window = np.zeros(len(sites), WINDOW)
    for name in ("ready", "due", "service"):
        window[name] = getattr(instance, name)[sites]
    window["deadline"] = np.inf if model.soft else window["due"] + SLACK
    pace, durations = 60 / model.speed if model.speed else 0.0, np.zeros((0, 0))
    leg = pace * spacing
    if instance.durations is not None:
        durations = instance.durations[np.ix_(sites, sites)]
        leg = np.take_along_axis(durations[: len(neighbours)], neighbours[:, :6], axis=1).mean()
    return Clock(
        window=window,
        pace=pace,
        durations=durations,
        max_duration=float(model.max_duration or np.inf),
        soft=model.soft,
        stop_minutes=float(leg + instance.service.sum() / len(neighbours)) or 1.0,
        stop_load=float(instance.demand.sum() or 1.0) / len(neighbours),
    )


def objective_rates(model: Model) -> Floats:
    """A row an objective: its rates on opening costs, routes, length, moment and lateness."""
    by_load = (model.fuel_full - model.fuel_empty) / model.vehicle_capacity
    fuel = model.slope * np.array([0, 0, model.fuel_empty, by_load, 0])
    rows = {
        "cost": np.array([1, model.vehicle_cost, model.distance_cost, 0, 0])
        + model.fuel_price * fuel,
        "co2": model.co2_per_litre * fuel,
        "lateness": np.array([0.0, 0, 0, 0, 1]),
    }
    return np.array([rows[name] for name in model.objectives])


def _neighbours(distance: Floats) -> NDArray[np.int32]:
    count = min(_NEIGHBOURS, len(distance))
    neighbours = np.empty((len(distance), count), np.int32)
    for start in range(0, len(distance), _BLOCK_ROWS):
        block = distance[start : start + _BLOCK_ROWS].copy()
        np.fill_diagonal(block[:, start:], -1)
        nearest = np.argpartition(block, count - 1, axis=1)[:, :count]
        ranks = np.lexsort((nearest, np.take_along_axis(block, nearest, axis=1)))
        neighbours[start : start + _BLOCK_ROWS] = np.take_along_axis(nearest, ranks, axis=1)
    return neighbours
