"""An instance as the kernels see it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._instance import EARTH_RADIUS, FITS, Floats, Instance
from hyflex_lrp._model import Model

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_NEIGHBOURS = 64
_BLOCK_ROWS = 128


class Problem(NamedTuple):
    """Sites are customers, then depots. Capacities include the tolerance for rounding.

    distance[a, b] leads from a to b. arriving[b, a] is the same, laid out for reading by row.
    neighbours[c] starts with c itself. spacing is the usual distance to a near customer.
    """

    distance: Floats
    arriving: Floats
    neighbours: NDArray[np.int32]
    demand: Floats
    vehicle_capacity: float
    spacing: float


class Rates(NamedTuple):
    """What a route costs: `route + length * its length + moment * its moment`.

    The moment is the sum, over its stops, of demand times the distance driven to the stop. Fuel is
    linear in length and moment, so these rates express any weighting of cost and CO2.
    """

    route: float
    length: float
    moment: float


class Limits(NamedTuple):
    """What a plan, or the part of one that is searched, may use.

    room and opening have an entry for every depot; usable lists those that routes may start from.
    """

    room: Floats
    opening: Floats
    usable: Ints
    max_routes: int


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
    distance = _distances(instance, np.append(order, customers + np.arange(len(instance.depots))))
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
    )


def objective_rates(model: Model) -> Floats:
    """A row an objective: its rates on opening costs, routes, length and moment."""
    by_load = (model.fuel_full - model.fuel_empty) / model.vehicle_capacity
    fuel = model.slope * np.array([0, 0, model.fuel_empty, by_load])
    rows = {
        "cost": np.array([1, model.vehicle_cost, model.distance_cost, 0]) + model.fuel_price * fuel,
        "co2": model.co2_per_litre * fuel,
    }
    return np.array([rows[name] for name in model.objectives])


def _distances(instance: Instance, sites: Ints) -> Floats:
    """Block by block, so that the matrix is the only large array."""
    if instance.matrix is not None:
        return instance.matrix[np.ix_(sites, sites)]
    axes = np.ascontiguousarray(instance.points[sites].T)
    if instance.metric == "great-circle":
        longitude, latitude = np.radians(axes)
        level = np.cos(latitude)
        axes = np.array([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)])
    distance = np.empty((len(sites), len(sites)))
    for start in range(0, len(sites), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        block = np.sqrt(sum((axis[rows, None] - axis) ** 2 for axis in axes))
        if instance.metric == "great-circle":
            block = 2 * EARTH_RADIUS * np.arcsin(np.minimum(block / 2, 1))
        elif instance.metric == "ceil100":
            block = np.ceil(100 * block)
        elif instance.metric == "nearest":
            block = np.floor(block + 0.5)
        distance[rows] = block
    return distance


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
