"""Cuts the orders that fit no vehicle into loads, each a customer of its own."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.access import figures_of, stationed_at
from hyflex_lrp._model.instance import MAX_CUSTOMERS, Assumption, Instance
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import ANY_DEPOT, WITH_TOLERANCE, Floats, Ints
from hyflex_lrp._model.roads import most_sites
from hyflex_lrp._model.stored import NamedRoute
from hyflex_lrp._model.subset import with_customers
from hyflex_py import InputError

# The limit of a table of distances or durations, which grows with the square of the sites.
_MOST_TABLED_SITES = 2_500
_SHARED = ("demand", "pickup", "volume", "outsource_cost", "outsource_co2")


def with_split_orders(instance: Instance, model: Model) -> Instance:
    """Return `cut_orders`, and tell the user of them."""
    if (cut := cut_orders(instance, model)) is instance:
        return instance
    loads = sum(map(len, cut.parts.values()))
    how = f"{counted(len(cut.parts), 'order')} into {loads} loads"
    logging.getLogger("hyflex_py").info(f"cut {how}: customer {listed(list(cut.parts))}.")
    said = Assumption("Orders that fit no vehicle", f"cut, {how}", "", "your options")
    return attrs.evolve(cut, assumptions=(*instance.assumptions, said))


def cut_orders(instance: Instance, model: Model) -> Instance:
    """Return the instance with each such order as full loads of its largest vehicle, and a rest."""
    order, room = _tightest_measure(instance, model)
    counts = np.maximum(np.ceil(order / room / WITH_TOLERANCE), 1)
    if (counts == 1).all():
        return instance
    _check_size(instance, counts)
    counts = counts.astype(np.int64)
    of = np.arange(len(counts)).repeat(counts)
    shared: dict[str, Any] = {
        name: _shared_out(getattr(instance, name), order, room, counts) for name in _SHARED
    }
    parts = _named_parts(instance, counts)
    return attrs.evolve(
        with_customers(instance, of),
        customers=tuple(part for name in instance.customers for part in parts.get(name, [name])),
        parts=parts,
        **shared,
    )


def _tightest_measure(instance: Instance, model: Model) -> tuple[Floats, Floats]:
    """Return each order, and the room of the vehicle that takes the largest share of it.

    Both are loads or both are volumes, whichever fills that vehicle first. Where no vehicle may
    call, they are 0 and 1.
    """
    load, pins = instance.larger_load, instance.served_by
    order, room, fewest = np.zeros(len(load)), np.ones(len(load)), np.full(len(load), np.inf)
    stationed = stationed_at(instance, model) & (figures_of(model, "count") > 0)[:, None]
    for kind, (vehicle, depots) in enumerate(zip(model.vehicles, stationed, strict=True)):
        by_load, by_volume = load / vehicle.capacity, instance.volume / vehicle.volume
        better = np.where(pins == ANY_DEPOT, depots.any(), depots[pins])
        better &= np.maximum(by_load, by_volume) < fewest
        if instance.allowed is not None:
            better &= instance.allowed[:, kind]
        bulky = (by_volume > by_load)[better]
        fewest[better] = np.maximum(by_load, by_volume)[better]
        order[better] = np.where(bulky, instance.volume[better], load[better])
        room[better] = np.where(bulky, vehicle.volume, vehicle.capacity)
    return order, room


def _check_size(instance: Instance, counts: Floats) -> None:
    tabled = instance.matrix is not None or instance.durations is not None
    sites = most_sites(len(instance.own_roads) or 1) if instance.road_map else _MOST_TABLED_SITES
    most = sites - len(instance.depots) if tabled else MAX_CUSTOMERS
    if counts.sum() > most:
        largest = int(counts.argmax())
        raise InputError(
            f"{instance.source}: split=true makes {counts.sum():,.0f} customers, past the limit of "
            f"{most:,}{' with a table of distances or durations' * tabled}. Customer "
            f"{instance.customers[largest]} alone is {counts[largest]:,.0f} loads: check its "
            "order, and the unit of the vehicles' capacity."
        )


def _shared_out(amounts: Floats, order: Floats, room: Floats, counts: Ints) -> Floats:
    """Return each part's share of the amounts. The last part of an order has the rest."""
    cut = (counts > 1) & np.isfinite(amounts)
    full, rest = amounts.copy(), amounts.copy()
    full[cut] = amounts[cut] / order[cut] * room[cut]
    rest[cut] = np.clip(amounts[cut] - (counts[cut] - 1) * full[cut], 0, full[cut])
    shares = full.repeat(counts)
    shares[counts.cumsum() - 1] = rest
    return shares


def _named_parts(instance: Instance, counts: Ints) -> dict[str, tuple[str, ...]]:
    """Return ids like `A/1` for each order that is cut, or like `A//1` where those are taken."""
    ids = (*instance.customers, *instance.depots, *instance.depot_rows)
    taken, parts = {name.casefold() for name in ids}, {}
    for at in np.flatnonzero(counts > 1).tolist():
        stem, numbers = f"{instance.customers[at]}/", range(1, counts[at] + 1)
        while any(f"{stem}{number}".casefold() in taken for number in numbers):
            stem += "/"
        parts[instance.customers[at]] = names = tuple(f"{stem}{number}" for number in numbers)
        taken.update(name.casefold() for name in names)
    return parts


def whole_orders(instance: Instance) -> list[str]:
    """Return for each customer the id that it had before any order was cut."""
    wholes = {part: name for name, parts in instance.parts.items() for part in parts}
    return [wholes.get(name, name) for name in instance.customers]


def with_parts(
    parts: Mapping[str, Sequence[str]], routes: list[NamedRoute], outsourced: list[str]
) -> tuple[list[NamedRoute], list[str]]:
    """Give each visit to an order that was cut its next part, and the last visit all the rest."""
    visits = Counter([*(name for route in routes for name in route.customers), *outsourced])
    waiting = {name: [each for each in parts[name][::-1] if each not in visits] for name in parts}

    def taken(name: str) -> list[str]:
        if name not in parts:
            return [name]
        visits[name] -= 1
        left = waiting[name]
        count = min(1, len(left)) if visits[name] else len(left)
        # A visit too many is a second one to the last part.
        return [left.pop() for _ in range(count)] or [parts[name][-1]]

    found = []
    for route in routes:
        stops = [taken(name) for name in route.customers]
        reloads = tuple(sum(map(len, stops[:at])) for at in route.reloads)
        customers = [part for stop in stops for part in stop]
        found.append(route._replace(customers=customers, reloads=reloads))
    return found, [part for name in outsourced for part in taken(name)]
