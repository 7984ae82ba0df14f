"""Warns of tables and options that can be read, but are probably not what was meant."""

import logging
from collections.abc import Iterator
from statistics import median_low

import attrs
import numpy as np

from hyflex_lrp._model.barred import is_all_nines
from hyflex_lrp._model.geometry import distances_between, on_sphere
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import EARTH_RADIUS, Flags, Floats, Ints
from hyflex_lrp._model.supply import Supply
from hyflex_lrp._model.vehicles import Vehicle

_LISTED = 5
# A site is far from the others at this many times their usual distance from the middle; on the
# globe, also at so many kilometres.
_FAR, _FAR_KM = 15, 500
# No road is this many times its straight line, and no vehicle uses so much in a kilometre.
_MOST_DETOUR, _MOST_FUEL = 200, 3.0
# Under this, the user has given fuel for a smaller unit.
_FUEL_A_METRE = 0.01
# Plane coordinates that span more than this are hardly kilometres.
_MOST_KILOMETRES = 15_000
# Barred legs may have huge numbers that are not recognised, so only the shorter legs show the unit:
# a tenth of all are under the figure that counts, and in kilometres that is less than this.
_SHORTER, _MOST_SHORT_KILOMETRES = 0.1, 300
# A depot that costs this many times all the driving is probably paid for another period.
_DEAR_DEPOT = 40
# An opening cost means "never" from the first of these on if it is all nines, and else the second.
_LEAST_NINES, _LEAST_NEVER = 99_999, 1e9
# Fewer minutes than this between two breaks were meant as hours.
_LEAST_DRIVING, _HOURS_A_DAY = 10, 24
_SAMPLED = 300


def warn_of_the_implausible(instance: Instance, model: Model) -> None:
    places_off = list(_places(instance)) if len(instance.points) else []
    for doubt in [
        *places_off,
        *_fuel(instance, model),
        *_metres(instance, model),
        *_hours(instance, model),
        *([] if places_off else _rent(instance, model)),
        *([] if places_off else _haul(instance, model)),
    ]:
        logging.getLogger("hyflex_py").warning(f"{instance.source}: {doubt}")


def _names(instance: Instance, sites: Ints) -> str:
    ids = instance.customers + instance.depots
    return listed([ids[site] for site in sites], _LISTED)


def _places(instance: Instance) -> Iterator[str]:
    points, customers, globe = instance.points, len(instance.customers), instance.geographic

    def spread(at: Floats) -> Floats:
        return EARTH_RADIUS * on_sphere(at) if globe else at

    space = spread(points)
    middle = np.median(space[:customers], axis=0)
    away = np.linalg.norm(space - middle, axis=1)
    far = max(_FAR * float(np.quantile(away[:customers], 0.7, method="lower")), _FAR_KM * globe)
    odd = (away > far) & (far > 0) & (globe or customers >= 10)
    origin = odd & ~points.any(axis=1) & (globe or np.abs(middle).max() > _MOST_KILOMETRES)
    if origin.any():
        who = _names(instance, np.flatnonzero(origin))
        yield f"{who}: at 0, 0, far from the other sites. Fill in the coordinates."
    turned = np.linalg.norm(spread(points[:, ::-1]) - middle, axis=1)
    swapped = odd & ~origin & (turned < np.minimum(far, away / 5))
    if swapped.any():
        who = (
            "the depots" if swapped[customers:].all() else _names(instance, np.flatnonzero(swapped))
        )
        axes = "latitude and longitude" if globe else "x and y"
        yield (
            f"{who}: {axes} look swapped, as the other way round they lie among the customers. "
            "Check both tables."
        )
    if globe and instance.supply:
        yield from _sources(instance.supply, middle, far)
    # A customer may well have a carrier because it is remote.
    odd[:customers] &= ~instance.optional
    if len(rest := np.flatnonzero(odd & ~origin & ~swapped)) and len(rest) <= _SAMPLED:
        gaps = [np.partition(np.linalg.norm(space - space[site], axis=1), 1)[1] for site in rest]
        if len(alone := rest[np.array(gaps) > far]):
            yield f"{_names(instance, alone)}: far from every other site. Check the coordinates."
    if not globe and instance.metric != "given" and _look_like_degrees(points):
        yield (
            "x and y look like degrees, which are not distances. If they are, call the columns lon "
            "and lat."
        )


def _sources(supply: Supply, middle: Floats, far: float) -> Iterator[str]:
    """A plant may well be `far` from the `middle`, so only two slips are looked for."""
    away, turned = (
        np.linalg.norm(EARTH_RADIUS * on_sphere(each) - middle, axis=1)
        for each in (supply.points, supply.points[:, ::-1])
    )
    for at in np.flatnonzero(away > far):
        if not supply.points[at].any():
            yield f"source {supply.sources[at]}: at 0, 0. Fill in the coordinates."
        elif turned[at] < away[at] / 5:
            yield (
                f"source {supply.sources[at]}: latitude and longitude look swapped, as the other "
                "way round it is far closer to the customers. Check them."
            )


def _look_like_degrees(points: Floats) -> bool:
    """Fractions, in a small patch of the globe that is well away from 0, 0."""
    size, reach = np.ptp(points, axis=0).max(), np.abs(points).max(axis=0)
    fractions = (points * 10 % 1 > 1e-6) & (points * 10 % 1 < 1 - 1e-6)
    within = reach.max() <= 180 and reach.min() <= 90
    return bool(within and fractions.mean() > 0.6 and 0 < size < 15 and reach.max() > 3 * size)


def _rough(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.12g}"


def _fuel(instance: Instance, model: Model) -> Iterator[str]:
    most = _MOST_FUEL * max(instance.units.kilometres, 1)
    for vehicle in [each for each in model.vehicles if each.fuel_empty > most][:1]:
        whose = f" for {vehicle.id}" if vehicle.id else ""
        yield (
            f"fuel_empty is {vehicle.fuel_empty:g}{whose}, which looks like a figure for 100 km. "
            "Give fuel for one kilometre: divide by 100."
        )


def _hours(instance: Instance, model: Model) -> Iterator[str]:
    for vehicle in [each for each in model.vehicles if each.break_after < _LEAST_DRIVING][:1]:
        whose, figure = f" for {vehicle.id}" if vehicle.id else "", f"{vehicle.break_after:g}"
        yield f"break_after is {figure} minutes{whose}. If that is hours, write {figure} h."
    for vehicle in [each for each in model.vehicles if each.due <= _HOURS_A_DAY][:1]:
        if not instance.fleet or not any("due" in row.figures for row in instance.fleet):
            yield (
                f"the option due ends the shift at minute {vehicle.due:g}. If that is an hour, "
                "write a clock time like 14:30."
            )


def _metres(instance: Instance, model: Model) -> Iterator[str]:
    frugal = model.green and all(each.fuel_full < _FUEL_A_METRE for each in model.vehicles)
    remedy = f"convert them to kilometres, or use --set detour={model.detour / 1000:g}."
    if instance.units.kilometres < _FUEL_A_METRE:
        slow = any(0 < each.speed * instance.units.kilometres < 1 for each in model.vehicles)
        dear = any(each.distance_cost > _FUEL_A_METRE for each in model.vehicles)
        if slow or (model.green and not frugal) or (dear and (model.green or instance.geographic)):
            yield (
                f"the distances are in {instance.units.length}, and so is every rate and speed "
                f"that names no unit. If those are for kilometres, {remedy}"
            )
        return
    if model.detour < 0.1 or frugal:
        return
    remedy = f"so probably in metres. Unless your costs and fuel are for a metre, {remedy}"
    if instance.metric == "given" and instance.geographic:
        sample = np.arange(len(instance.customers))[:: 1 + len(instance.customers) // _SAMPLED]
        globe = attrs.evolve(instance, metric="great-circle", matrix=None)
        straight = distances_between(globe, sample, np.arange(len(instance.points)))
        roads = _roads_from(instance, sample)
        driven = (straight > 0) & _not_barred(roads)
        ratios = roads[driven] / straight[driven]
        if len(ratios) and (ratio := float(np.median(ratios))) > _MOST_DETOUR:
            yield f"the distances are about {_rough(ratio)} times the straight kilometres, {remedy}"
    elif model.green and not instance.geographic:
        if instance.metric != "given":
            size = np.ptp(instance.points, axis=0).max()
        else:
            sites = len(instance.customers) + len(instance.depots)
            rows = _roads_from(instance, np.arange(sites)[:: 1 + sites // _SAMPLED])
            legs = rows[_not_barred(rows)]
            long = len(legs) and np.quantile(legs, _SHORTER) > _MOST_SHORT_KILOMETRES
            size = rows.max() if long else 0
        if size > _MOST_KILOMETRES:
            yield f"distances reach {_rough(size)}, {remedy}"


def _roads_from(instance: Instance, origins: Ints) -> Floats:
    """Return those rows of the table of distances, with 0 for each leg that is known as barred."""
    assert instance.matrix is not None
    rows = instance.matrix[origins]
    return rows if instance.barred is None else np.where(instance.barred[origins], 0, rows)


def _not_barred(legs: Floats) -> Flags:
    """The legs that have a length, less the longest ones if there are others."""
    shorter: Flags = (legs > 0) & (legs < legs.max())
    return shorter if shorter.any() else legs > 0


def _cost_of_routes(instance: Instance, vehicle: Vehicle, way: float) -> float:
    """Return a rough figure, where a customer is that `way` from a depot."""
    rate = vehicle.distance_cost + vehicle.fuel_price * vehicle.fuel_full
    rate += vehicle.hour_cost / (vehicle.speed or np.inf)
    load = max(instance.demand.sum(), instance.pickup.sum())
    stops = float(len(instance.customers))
    if orders := instance.orders:
        load = max(orders.totals(name).max() for name in ("demand", "pickup"))
        stops = np.diff(orders.starts).max()
    trips = max(load, vehicle.capacity) / vehicle.capacity
    # The trips out and back, and a tour through as many sites in such an area.
    length = way * (2 * trips + 2 * stops**0.5)
    return float(trips * (vehicle.vehicle_cost + vehicle.lease_cost) + rate * length)


def _rent(instance: Instance, model: Model) -> Iterator[str]:
    rents = [
        rent
        for rent in np.delete(instance.opening_cost, list(instance.closed)).tolist()
        if 0 < rent < _LEAST_NEVER and not (rent >= _LEAST_NINES and is_all_nines(rent))
    ]
    if rents and 0 < _DEAR_DEPOT * (driving := _driving(instance, model)) < median_low(rents):
        yield (
            f"a usual depot's opening_cost is {_rough(np.median(rents))}, and all the routes cost "
            f"about {_rough(driving)}. If that is a yearly rent beside a day's routes, divide it "
            "by the delivery days, or head it opening_cost (EUR/year)."
        )


def _haul(instance: Instance, model: Model) -> Iterator[str]:
    """A rate for a tonne beside a demand in kilograms makes line haul a thousand times too dear."""
    usual = float(np.median(instance.haul_cost) * instance.demand.sum())
    if usual and 0 < _DEAR_DEPOT * (driving := _driving(instance, model)) < usual:
        yield (
            f"line haul to a usual depot costs about {_rough(usual)}, and all the routes about "
            f"{_rough(driving)}. Check the sources' places, and give the units, like demand (kg) "
            "and cost (EUR/t/km)."
        )


def _driving(instance: Instance, model: Model) -> float:
    """Return a rough cost of all the routes."""
    count = len(instance.customers)
    sample = np.arange(count)[:: 1 + count // _SAMPLED]
    depots = count + np.arange(len(instance.depots))
    ways = distances_between(instance, sample, depots)
    if instance.barred is not None:
        barred = instance.barred[np.ix_(sample, depots)]
        ways = np.where(barred, ways.max(initial=0, where=~barred), ways)
    way = model.detour * ways.min(axis=1).mean()
    # A working day's first vehicle may be a bicycle, which says little about the costs.
    vehicles = model.vehicles if model.day else model.vehicles[:1]
    return max(_cost_of_routes(instance, vehicle, way) for vehicle in vehicles)
