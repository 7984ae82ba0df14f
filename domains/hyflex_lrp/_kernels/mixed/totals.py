"""What a whole plan adds up to, by type of vehicle and by depot."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from hyflex_lrp._kernels.clock import join, minutes, visit
from hyflex_lrp._kernels.mixed.fleet import Path, Scale, Sums, Times, excess_of, starts_from
from hyflex_lrp._kernels.mixed.hours import drive_path
from hyflex_lrp._kernels.network import Network, leg
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.problem import Clock
from hyflex_lrp._model.instance import ANY_DEPOT, Flags, Floats, Ints
from hyflex_py.kernels import kernel, subkernel

# The first four match a tariff's rates for a vehicle. FAULT is a route's violation.
ROUTES, LENGTH, MOMENT, MINUTES, LOAD, LATENESS, FAULT = range(7)
COLUMNS = 7


class Rules(NamedTuple):
    """For all customers. `barred` has a row a customer and a column a type, or no rows."""

    vehicle: NDArray[Any]
    scale: Scale
    volume: Floats
    barred: Flags
    served_by: Ints


class Totals(NamedTuple):
    """A row for each route, type and depot, which start as zeros."""

    routes: Floats
    types: Floats
    depots: Floats


@kernel
def fill_totals(network: Network, rules: Rules, plan: Plan, path: Path, totals: Totals) -> None:
    end = 0
    for route in range(len(plan.sizes)):
        start, end = end, end + plan.sizes[route]
        kind, depot = plan.vehicles[route], plan.depots[route]
        vehicle, legs = rules.vehicle[kind], end - start + 1
        path.sites[0] = path.sites[legs] = len(network.demand) + depot
        load = volume = driven = moment = 0.0
        broken = int(not starts_from(vehicle, depot))
        for position in range(1, legs + 1):
            if position < legs:
                path.sites[position] = plan.stops[start + position - 1]
            site = path.sites[position]
            path.travel[position] = leg(network.roads, path.sites[position - 1], site)
            driven += path.travel[position]
            if position < legs:
                load, volume = load + network.demand[site], volume + rules.volume[site]
                moment += network.demand[site] * driven
                broken += len(rules.barred) > 0 and rules.barred[site, kind]
                broken += rules.served_by[site] not in (ANY_DEPOT, depot)
        times = _time_path(network.clock, path, legs, vehicle.max_duration)
        sums = Sums(load, volume, legs - 1.0, driven, moment, times)
        fault = excess_of(rules.scale, vehicle, sums) + broken * network.vehicle_capacity
        row = (1.0, driven, moment, times.minutes, load, times.lateness, fault)
        for column in range(COLUMNS):
            totals.routes[route, column] = row[column]
            totals.types[kind, column] += row[column]
            totals.depots[depot, column] += row[column]


@subkernel
def _time_path(clock: Clock | None, path: Path, legs: int, max_duration: float) -> Times:
    """The path comes with the lengths of its legs."""
    if clock is None:
        return Times(0.0, 0.0, 0.0, 0.0)
    whole = visit(clock, path.sites[0])
    for position in range(1, legs + 1):
        origin, site = path.sites[position - 1], path.sites[position]
        path.travel[position] = minutes(clock, origin, site, path.travel[position])
        whole = join(whole, path.travel[position], visit(clock, site))
    return drive_path(clock, path, legs, whole, max_duration)
