"""The legs that a planner means never to be driven: left empty, or given a number like 9999."""

from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import NO_ROAD, Flags, Floats, Ints

# A table has few such numbers. They are its largest, and have at least two digits.
_MOST_MARKS, _LEAST_MARK = 3, 99
# No road is this many times as long as a way round by one other site.
_DETOUR = 2
# With no way round, a number that is not all nines has to be this many times the next. A ferry to
# an island, with one figure for every leg, is less.
_REMOTE = 200
# A number that is repeated, or looks made up, stands out from the next at this many times it.
_APART = 1.25
# A number that looks made up also stands out if it is this many times as common as the next.
_COMMONER = 5
# The largest whole numbers of 32 bits, which programs write for infinity.
_LARGEST_INTEGERS = (2**31 - 1, 2**32 - 1)
# A number that occurs more often than a leg and its way back is unlikely to be measured.
_BOTH_WAYS = 2
# So many legs of a number are tried for a way round.
_SAMPLED = 64
# A way round may pass any of so many sites near its origin.
_WAYS = 16


def with_barred_legs(instance: Instance) -> Instance:
    """Return the instance with the legs that either table marks as `barred` and as `no_road`.

    An extract's roads and the vehicles' own tables are settled as they are read. Nothing is looked
    for once there are proposed depots, which repeat their customers' numbers.
    """
    tables = {"matrix": instance.matrix, "durations": instance.durations}
    given = {name: table for name, table in tables.items() if table is not None}
    settled = instance.road_map or instance.own_roads or instance.proposed
    if instance.barred is not None or settled or not given:
        return instance
    customers = len(instance.customers)
    barred = np.logical_or.reduce(
        [table >= least_mark(table, customers) for table in given.values()]
    )
    np.fill_diagonal(barred, False)
    if not barred.any():
        return instance
    if instance.matrix is None:
        # The kernels know a barred leg by its entry in a table of distances.
        sites = np.arange(len(barred))
        given["matrix"] = distances_between(instance, sites, sites)
    no_road = np.logical_or.reduce([table >= NO_ROAD for table in given.values()]) & barred
    changed: dict[str, Any] = {
        name: _round_about(table, no_road, barred, customers) if no_road.any() else table
        for name, table in given.items()
    }
    return attrs.evolve(
        instance, barred=barred, no_road=no_road if no_road.any() else None, **changed
    )


def drivable_legs(sites: int, customers: int) -> Flags:
    """Return the legs that a route could have: none stays in place, or joins two depots."""
    legs = ~np.eye(sites, dtype=bool)
    legs[customers:, customers:] = False
    return legs


def count_barred(instance: Instance) -> int:
    """Return how many of the legs that a route could have are barred."""
    if instance.barred is None:
        return 0
    return int(
        (instance.barred & drivable_legs(len(instance.barred), len(instance.customers))).sum()
    )


def cut_off(no_road: Flags, customers: int, depots: Ints) -> Flags:
    """Return the customers to which no road leads from those depots, even past other customers.

    `depots` are sites. Given the transposed table, it returns those from which none leads back.
    """
    waiting, latest = np.ones(customers, bool), depots
    while len(latest):
        latest = np.flatnonzero(waiting & ~no_road[latest, :customers].all(axis=0))
        waiting[latest] = False
    return waiting


def without_marks(instance: Instance) -> Instance:
    """Return the instance with the distance of a way round for each barred leg."""
    matrix, barred = instance.matrix, instance.barred
    if matrix is None or barred is None:
        return instance
    return attrs.evolve(
        instance, matrix=_round_about(matrix, barred, barred, len(instance.customers))
    )


def _round_about(table: Floats, legs: Flags, barred: Flags, customers: int) -> Floats:
    """Return the table with a way round for those legs. The 0 between two depots is no road."""
    unused = barred.copy()
    unused[customers:, customers:] = True
    return np.where(legs, ways_round(table, unused), table)


def ways_round(table: Floats, barred: Flags | None) -> Floats:
    """Return the table with each barred leg as the shortest way past one site near its origin.

    Where there is none, it is the longest leg that is not barred.
    """
    if barred is None:
        return table
    # Between depots, tables have 0 in place of a road.
    roads = np.where(barred | (table == 0), np.inf, table)
    shortest = np.full(table.shape, table.max(initial=0, where=~barred))
    near = np.argsort(roads, axis=1, kind="stable")[:, :_WAYS]
    for origin in np.flatnonzero(barred.any(axis=1)).tolist():
        ways = roads[origin, near[origin], None] + roads[near[origin]]
        shortest[origin] = np.minimum(shortest[origin], ways.min(axis=0))
    return np.where(barred, shortest, table)


def is_all_nines(number: float) -> bool:
    """Whether a number is like 999 or 9999.9."""
    return number >= _LEAST_MARK and set(f"{number:.15g}") <= {"9", "."}


def is_made_up(number: float) -> bool:
    """Whether a number is one that people and programs write for infinity, like 999 or 1e9."""
    power_of_ten = number >= _LEAST_MARK and f"{number:.14e}".startswith(f"{1:.14f}")
    return power_of_ten or is_all_nines(number) or number in _LARGEST_INTEGERS


def least_mark(table: Floats, customers: int) -> float:
    """Return from which number on the legs of a square table are barred, or infinity if none is.

    A mark is one of the table's largest numbers, stands out from the next, and either has a much
    shorter way round or is far too large for a road. The sites after the `customers` are depots.
    """
    mark, value = np.inf, float(table.max(initial=0))
    for _ in range(_MOST_MARKS + 1):
        if value < _LEAST_MARK:
            break
        origins, targets = np.nonzero(table == value)
        below = float(table.max(initial=0, where=table < value))
        repeated, made_up = len(origins) > _BOTH_WAYS, is_made_up(value)
        remote = below > 0 and (
            value > _DETOUR * below
            if is_all_nines(value)
            else value >= _REMOTE * below and len(table) > _MOST_MARKS + 1
        )
        if value >= NO_ROAD or (repeated and remote):
            mark = value
        elif not _is_avoidable(table, customers, origins, targets):
            break
        elif value > (_APART if repeated or made_up else _DETOUR) * below or (
            made_up and len(origins) > _COMMONER * (table == below).sum()
        ):
            mark = value
        value = below
    return mark


def _is_avoidable(table: Floats, customers: int, origins: Ints, targets: Ints) -> bool:
    """Whether one of these legs, which are equally long, has a much shorter way round."""
    step = 1 + len(origins) // _SAMPLED
    origins, targets = origins[::step], targets[::step]
    ways = table[origins] + table[:, targets].T
    # Tables have 0 between two depots, as no route drives there.
    ways[np.maximum(origins, targets) >= customers, customers:] = np.inf
    return bool(_DETOUR * ways.min() < table[origins[0], targets[0]])
