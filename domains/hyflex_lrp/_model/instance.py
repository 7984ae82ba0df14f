"""A location-routing instance, as read: no distance matrix and nothing compiled."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import attrs
import numpy as np

from hyflex_lrp._model.numbers import ANY_DEPOT, Flags, Floats, Ints
from hyflex_lrp._model.orders import Orders
from hyflex_lrp._model.roads import Profile, RoadMap, RoadTables
from hyflex_lrp._model.supply import Supply

Metric = Literal["euclidean", "nearest", "ceil100", "tenths", "great-circle", "given"]

MAX_CUSTOMERS = 100_000
MAX_DEPOTS = 2_000
MAX_TYPES = 500
MAX_NUMBER = 1e15
# Five days a week, less public holidays.
DAYS_A_YEAR = 250
# Up to here, the noise in a sum of minutes is far below TIME_TOLERANCE.
MAX_MINUTES = 1e7


def _for_each(value: float, *kinds: str) -> Any:
    def fill(instance: "Instance") -> Any:
        return np.full(sum(len(getattr(instance, kind)) for kind in kinds), value)

    return attrs.Factory(fill, takes_self=True)


class Units(NamedTuple):
    """As the tables name them, or empty.

    `plane` is that of x and y. A unit of length is so many `kilometres`, or 1 if that is unknown.
    """

    load: str = ""
    length: str = ""
    money: str = ""
    plane: str = ""
    kilometres: float = 1.0


class Assumption(NamedTuple):
    """What a reader converted or took for granted, as a row of the report's assumptions."""

    subject: str
    value: float | str
    unit: str
    source: str


Columns = Mapping[str, list[str | float]]


@attrs.frozen
class VehicleRow:
    """A type of vehicle as a file gives it: only some `figures`, and perhaps a ready class.

    Where the file has a row for each vehicle, several rows may share a `type_name`.
    """

    id: str
    place: str
    figures: Mapping[str, float]
    depot: int = ANY_DEPOT
    vehicle_class: str = ""
    type_name: str = ""
    profile: Profile | None = None


@attrs.frozen(kw_only=True, eq=False)
class Instance:
    """Sites are numbered customers first, then depots; `points` has a row a site.

    metric: Euclidean distance as it is, rounded to the nearest whole number, times 100 and
    rounded up, or cut to tenths; kilometres on a sphere; or the given `matrix`, where `points` may
    have no rows.
    geographic: points are longitudes and latitudes.
    kept_open, closed: the positions of the depots that are not candidates.
    ready, due, service: minutes, for each site. A depot has no service time.
    ready_2, due_2: a customer's second window, which begins after its first; else both infinite.
    release: when a customer's goods may leave the depot.
    outsource_cost: what a carrier takes for a customer; infinite where it must be served.
    backhauls: a trip delivers before it picks anything up, and delivers something.
    durations: travel minutes between the sites. Without them, a speed gives the travel times.
    barred: the legs that the tables mark as never to be driven. no_road: those of them that have
    no number, which no plan may drive. Their entries are those of a way round.
    own_roads: the tables of each profile, where the vehicles have several. `matrix` and `durations`
    then have the least of their entries, which bound every route and price none.
    road_map: the extract that the distances are from. Its largest tables hold short floats.
    clock_times: the user wrote times of day, and wants to read them.
    allowed: a row a customer and a column a type of the `fleet`; None if any may call anywhere.
    served_by: for each customer, the position of the only depot that may serve it, or ANY_DEPOT.
    numbered_vehicles: the type of each vehicle, where a file numbers them.
    customer_columns, depot_columns: what else the user's tables hold, by heading.
    depot_rows: the ids of the rows among the customers that stood for a depot, and were left out.
    parts: for each order that was cut into loads, the ids of the customers that stand for it.
    orders: the history, if there is one. The customers' own amounts are then their daily means.
    haul_cost, haul_co2: for each depot, of a unit that it delivers, on the way from its source.
    proposed: the positions of the depots that are proposals, and in no table.
    days_a_year: with orders, how many delivery days a year has.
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
    max_distance: float | None = None
    max_duration: float | None = None
    trips: float | None = None
    ready: Floats = attrs.field(default=_for_each(0.0, "customers", "depots"))
    due: Floats = attrs.field(default=_for_each(np.inf, "customers", "depots"))
    service: Floats = attrs.field(default=_for_each(0.0, "customers", "depots"))
    durations: Floats | None = attrs.field(default=None, repr=False)
    barred: Flags | None = attrs.field(default=None, repr=False)
    no_road: Flags | None = attrs.field(default=None, repr=False)
    own_roads: Mapping[Profile, RoadTables] = attrs.field(factory=dict, repr=False)
    road_map: RoadMap | None = None
    speed: float | None = None
    clock_times: bool = False
    from_tables: bool = False
    fleet: tuple[VehicleRow, ...] = ()
    numbered_vehicles: tuple[str, ...] = ()
    allowed: Flags | None = attrs.field(default=None, repr=False)
    volume: Floats = attrs.field(default=_for_each(0.0, "customers"))
    served_by: Ints = attrs.field(default=_for_each(ANY_DEPOT, "customers"))
    pickup: Floats = attrs.field(default=_for_each(0.0, "customers"))
    release: Floats = attrs.field(default=_for_each(0.0, "customers"))
    ready_2: Floats = attrs.field(default=_for_each(np.inf, "customers"))
    due_2: Floats = attrs.field(default=_for_each(np.inf, "customers"))
    outsource_cost: Floats = attrs.field(default=_for_each(np.inf, "customers"))
    outsource_co2: Floats = attrs.field(default=_for_each(0.0, "customers"))
    backhauls: bool = False
    opening_co2: Floats = attrs.field(default=_for_each(0.0, "depots"))
    handling_cost: Floats = attrs.field(default=_for_each(0.0, "depots"))
    handling_co2: Floats = attrs.field(default=_for_each(0.0, "depots"))
    haul_cost: Floats = attrs.field(default=_for_each(0.0, "depots"))
    haul_co2: Floats = attrs.field(default=_for_each(0.0, "depots"))
    supply: Supply | None = attrs.field(default=None, repr=False)
    proposed: tuple[int, ...] = ()
    units: Units = attrs.Factory(Units)
    customer_columns: Columns = attrs.field(factory=dict, repr=False)
    depot_columns: Columns = attrs.field(factory=dict, repr=False)
    depot_rows: tuple[str, ...] = ()
    parts: Mapping[str, tuple[str, ...]] = attrs.field(factory=dict, repr=False)
    assumptions: tuple[Assumption, ...] = ()
    orders: Orders | None = attrs.field(default=None, repr=False)
    days_a_year: float = DAYS_A_YEAR

    @property
    def pinned_depots(self) -> Ints:
        """Those that must be open, as they alone may serve someone who has no carrier."""
        return np.unique(self.served_by[(self.served_by != ANY_DEPOT) & ~self.optional])

    @property
    def has_pins(self) -> bool:
        return bool((self.served_by != ANY_DEPOT).any())

    @property
    def has_windows(self) -> bool:
        return bool(self.on_any_date("ready").any() or np.isfinite(self.on_any_date("due")).any())

    def on_any_date(self, name: str) -> Floats:
        """Return all the values of that figure: the sites' own, and those of their orders."""
        own: Floats = getattr(self, name)
        return np.append(own, self.orders.figures.get(name, ())) if self.orders else own

    @property
    def optional(self) -> Flags:
        """Which customers a carrier may serve."""
        return np.isfinite(self.outsource_cost)

    @property
    def larger_load(self) -> Floats:
        """For each customer, its delivery or its pick-up: what a vehicle must hold for it."""
        return np.maximum(self.demand, self.pickup)

    @property
    def last_due(self) -> Floats:
        """For each site, when its last window closes."""
        customers = len(self.customers)
        second = np.where(np.isfinite(self.ready_2), self.due_2, self.due[:customers])
        return np.append(second, self.due[customers:])


def positions(count: int) -> tuple[str, ...]:
    """The ids of things that a file does not name."""
    return tuple(str(position) for position in range(1, count + 1))
