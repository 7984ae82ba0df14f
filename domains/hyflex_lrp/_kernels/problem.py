"""A small instance, or a region of a large one, as the searching kernels see it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._model.instance import Floats, Ints

# deadline: the hard end of the window, which a soft window does not have.
WINDOW = np.dtype([(name, np.float64) for name in ("ready", "due", "deadline", "service")])


class Clock(NamedTuple):
    """A leg takes `pace` minutes a unit of distance or, where that is 0, its entry in `durations`.

    A usual stop takes `stop_minutes` and unloads `stop_load`, which lets time count as load.
    """

    window: NDArray[Any]
    pace: float
    durations: Floats
    max_duration: float
    soft: bool
    stop_minutes: float
    stop_load: float


class Problem(NamedTuple):
    """Sites are customers, then depots. Capacities include the tolerance for rounding.

    distance[a, b] leads from a to b. arriving[b, a] is the same, laid out for reading by row.
    neighbours[c] starts with c itself. spacing is the usual distance to a near customer, and reach
    the longest from a depot. Customers from `movable` on stand for fixed runs of stops.
    clock is None where time limits nothing.
    """

    distance: Floats
    arriving: Floats
    neighbours: NDArray[np.int32]
    demand: Floats
    vehicle_capacity: float
    spacing: float
    reach: float
    movable: int
    clock: Clock | None


class Rates(NamedTuple):
    """What a route costs: `route + length * its length + moment * its moment + lateness * its own`.

    The moment is the sum, over its stops, of demand times the distance driven to the stop. Fuel is
    linear in length and moment, so these rates express any weighting of the objectives.
    """

    route: float
    length: float
    moment: float
    lateness: float


class Limits(NamedTuple):
    """What a plan, or the part of one that is searched, may use.

    room and opening have an entry for every depot; usable lists those that routes may start from.
    counts has the most routes of each type, in a mixed fleet.
    """

    room: Floats
    opening: Floats
    usable: Ints
    max_routes: int
    max_lateness: float = np.inf
    counts: Ints | None = None
