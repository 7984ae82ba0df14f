"""A location-routing instance, as read: no distance matrix and nothing compiled."""

from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Metric = Literal["euclidean", "nearest", "ceil100", "tenths", "great-circle", "given"]

MAX_CUSTOMERS = 100_000
MAX_DEPOTS = 2_000
MAX_NUMBER = 1e15
# Up to here, the noise in a sum of minutes is far below SLACK.
MAX_MINUTES = 1e7
EARTH_RADIUS = 6371.0088
# A load fits if it is at most capacity * FITS, so that 0.1 + 0.2 fits 0.3.
FITS = 1 + 1e-12
# Likewise, a vehicle is on time up to this many minutes after it is due.
SLACK = 1e-6


def _for_each_site(value: float) -> Any:
    def fill(instance: "Instance") -> Floats:
        return np.full(len(instance.customers) + len(instance.depots), value)

    return attrs.Factory(fill, takes_self=True)


@attrs.frozen(kw_only=True, eq=False)
class Instance:
    """Sites are numbered customers first, then depots; `points` has a row a site.

    metric: Euclidean distance as it is, rounded to the nearest whole number, times 100 and
    rounded up, or cut to tenths; kilometres on a sphere; or the given `matrix`, where `points` may
    have no rows.
    geographic: points are longitudes and latitudes.
    kept_open, closed: the positions of the depots that are not candidates.
    ready, due, service: minutes, for each site. A depot has no service time.
    durations: travel minutes between the sites. Without them, a speed gives the travel times.
    clock_times: the user wrote times of day, and wants to read them.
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
    max_vehicles: int | None = None
    ready: Floats = attrs.field(default=_for_each_site(0.0))
    due: Floats = attrs.field(default=_for_each_site(np.inf))
    service: Floats = attrs.field(default=_for_each_site(0.0))
    durations: Floats | None = attrs.field(default=None, repr=False)
    speed: float | None = None
    clock_times: bool = False

    @property
    def has_windows(self) -> bool:
        return bool(self.ready.any() or np.isfinite(self.due).any())


def positions(count: int) -> tuple[str, ...]:
    """The ids of things that a file does not name."""
    return tuple(str(position) for position in range(1, count + 1))
