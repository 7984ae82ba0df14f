"""A location-routing instance, as read: no distance matrix and nothing compiled."""

from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Metric = Literal["euclidean", "nearest", "ceil100", "great-circle", "given"]

MAX_CUSTOMERS = 12_000
MAX_DEPOTS = 1_000
MAX_NUMBER = 1e15
EARTH_RADIUS = 6371.0088
# A load fits if it is at most capacity * FITS, so that 0.1 + 0.2 fits 0.3.
FITS = 1 + 1e-12


@attrs.frozen(kw_only=True, eq=False)
class Instance:
    """Sites are numbered customers first, then depots; `points` has a row a site.

    metric: Euclidean distance as it is, rounded to the nearest whole number, or times 100 and
    rounded up; kilometres on a sphere; or the given `matrix`, where `points` may have no rows.
    geographic: points are longitudes and latitudes.
    kept_open, closed: the positions of the depots that are not candidates.
    """

    source: str
    customers: tuple[str, ...]
    depots: tuple[str, ...]
    points: Floats
    demand: Floats
    depot_capacity: Floats
    opening_cost: Floats
    vehicle_capacity: float
    vehicle_cost: float
    metric: Metric
    geographic: bool = False
    matrix: Floats | None = attrs.field(default=None, repr=False)
    kept_open: tuple[int, ...] = ()
    closed: tuple[int, ...] = ()


def positions(count: int) -> tuple[str, ...]:
    """The ids of things that a file does not name."""
    return tuple(str(position) for position in range(1, count + 1))
