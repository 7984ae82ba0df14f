"""Candidate depots that are proposed from where the demand is. Each is at a customer's place."""

import logging
from statistics import median_low
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.barred import without_marks
from hyflex_lrp._model.decision_options import DecisionOptions
from hyflex_lrp._model.instance import MAX_DEPOTS, Assumption, Instance
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._model.medians import medians
from hyflex_lrp._model.numbers import ANY_DEPOT, Flags, Ints
from hyflex_lrp._model.proposals import PROPOSED
from hyflex_lrp._model.subset import with_legs_of
from hyflex_lrp._read.tables.assumed import Assumed
from hyflex_lrp._read.tables.cell_units import lift_unit
from hyflex_lrp._read.tables.choices import Chosen
from hyflex_lrp._read.tables.columns import DEPOTS, PLACE
from hyflex_lrp._read.tables.conversion import Converter
from hyflex_lrp._read.tables.names import as_spelt
from hyflex_lrp._read.tables.sheets import Sheet
from hyflex_lrp._read.tables.table import Table
from hyflex_py import InputError, suggest

_LOG = logging.getLogger("hyflex_py")
_LIKE_OTHERS = {
    "opening_co2": "CO2 by being open",
    "handling_cost": "cost of handling",
    "handling_co2": "CO2 of handling",
    "ready": "open from",
    "due": "open until",
}


def wants_new_sites(options: object) -> bool:
    return isinstance(options, DecisionOptions) and bool(options.new_sites or options.new_sites_at)


def no_depots(customers: Table, chosen: Chosen) -> Table:
    """Return a table of depots without rows, for a network that has only proposals."""
    axes = [axis for axis in PLACE if customers.column(axis) is not None]
    sheet = Sheet(customers.place, [(0, ["id", "capacity", "opening_cost", *axes])])
    return Table(sheet, 0, DEPOTS, None, chosen)


def with_new_sites(
    instance: Instance, options: Any, depots: Table, converter: Converter, assumed: Assumed
) -> tuple[Instance, Ints]:
    """Return the instance with the proposals after its depots, and the customers they are at."""
    if not wants_new_sites(options):
        return instance, np.zeros(0, np.int64)
    if options.new_site_cost is None:
        raise InputError(
            f"{instance.source}: say what a new site costs, like --set new_site_cost=500, or "
            "--set new_site_cost=120000/year."
        )
    figures = {
        "opening_cost": _figure("opening_cost", "new_site_cost", options, depots, converter),
        "depot_capacity": _figure("capacity", "new_site_capacity", options, depots, converter),
    }
    hosts = _hosts(instance, options)
    if len(instance.depots) + len(hosts) > MAX_DEPOTS:
        raise InputError(
            f"{instance.source}: with {counted(len(hosts), 'new site')}, the depots are past the "
            f"limit of {MAX_DEPOTS:,}. Ask for fewer."
        )
    if not len(hosts):
        return instance, hosts
    usual = _like_other_depots(instance)
    instance = _with_depots_at(instance, hosts, figures | usual)
    _say(instance, figures, usual, converter.currency, assumed)
    return instance, hosts


class _Option(Table):
    """An option's value, as a cell under the heading of a column of the depots."""

    def at(self, index: int, column: int) -> str:
        return self.place


def _figure(name: str, option: str, options: Any, depots: Table, converter: Converter) -> float:
    """A bare number is in the unit of the depots' own column, as it would be in a row there."""
    if (value := getattr(options, option)) is None:
        return np.inf
    sheet = Sheet(f"the option {option}", [(0, [option]), (1, [value])], ",")
    table = _Option(sheet, 0, DEPOTS, options.decimal_mark, Chosen("options"))
    table.roles[name] = 0
    lift_unit(table, name)
    if not table.unit(name):
        table.derive(name, 0, table.cells(0), depots.unit(name))
    return float(converter.numbers(table, name, np.inf if name == "capacity" else None)[0])


def _reachable(instance: Instance) -> Flags:
    """Where the types have their own roads, a depot must be one that all of them can get to."""
    if instance.own_roads and instance.allowed is not None:
        return np.asarray(instance.allowed.all(axis=1))
    return np.ones(len(instance.customers), bool)


def _hosts(instance: Instance, options: DecisionOptions) -> Ints:
    """Return the customers that are named, and then those that are found beside them."""
    known, free = {name: at for at, name in enumerate(instance.customers)}, _reachable(instance)
    names = list(dict.fromkeys(as_spelt(list(options.new_sites_at), instance.customers)))
    for name in names:
        place = f"{instance.source}, option new_sites_at"
        if name not in known:
            raise InputError(f"{place}: no customer is {name!r}. {suggest(name, known)}")
        if not free[known[name]]:
            raise InputError(f"{place}: not every vehicle can get to {name}. Name another.")
    named = np.array([known[name] for name in names], np.int64)
    if not options.new_sites:
        return named
    free[named], unpinned = False, instance.served_by == ANY_DEPOT
    weights = unpinned * (instance.larger_load if instance.larger_load.any() else 1.0)
    fixed = np.append(named, len(known) + np.array(instance.kept_open, np.int64))
    found = medians(without_marks(instance), options.new_sites, weights, free, fixed)
    if not len(found) and not len(named) and not instance.depots:
        raise InputError(f"{instance.source}: no place for a new site was found. Add depots.")
    if len(found) < options.new_sites:
        _LOG.warning(
            f"{instance.source}: only {len(found)} of {counted(options.new_sites, 'new site')} "
            "can be proposed, as a further one would be closer to none of the demand."
        )
    return np.append(named, found)


def _like_other_depots(instance: Instance) -> dict[str, float]:
    """Return the middle figures of the depots that are not closed, lest a proposal win by a gap."""
    figures = {}
    for name in _LIKE_OTHERS:
        values = getattr(instance, name)
        own = np.delete(values[len(values) - len(instance.depots) :], list(instance.closed))
        figures[name] = median_low(own.tolist() or [np.inf if name == "due" else 0.0])
    return figures


def _with_depots_at(instance: Instance, hosts: Ints, figures: dict[str, float]) -> Instance:
    first, taken, ids = len(instance.depots), {*instance.customers, *instance.depots}, []
    for host in hosts.tolist():
        name = f"{PROPOSED}{instance.customers[host]}"
        while name in taken:
            name += "+"
        taken.add(name)
        ids.append(name)
    sites = np.append(np.arange(len(instance.customers) + first), hosts)
    figures = figures | dict.fromkeys(("service", "haul_cost", "haul_co2"), 0.0)
    longer: dict[str, Any] = {
        name: np.append(getattr(instance, name), [value] * len(hosts))
        for name, value in figures.items()
    }
    return attrs.evolve(
        with_legs_of(instance, sites),
        depots=(*instance.depots, *ids),
        proposed=tuple(range(first, first + len(hosts))),
        points=instance.points[sites] if len(instance.points) else instance.points,
        **longer,
    )


def _say(
    instance: Instance,
    figures: dict[str, float],
    usual: dict[str, float],
    currency: str,
    assumed: Assumed,
) -> None:
    names, load = [instance.depots[at] for at in instance.proposed], instance.units.load
    cost, room = figures["opening_cost"], figures["depot_capacity"]
    price = f"{cost:.6g} {currency}".strip()
    size = f"a capacity of {room:.6g} {load}".strip() if room < np.inf else "no limit of capacity"
    assumed.note(
        Assumption("New sites", listed(names), "", "proposals, each at that customer's place"),
        f"proposing {counted(len(names), 'new site')}, each at a customer's place, for {price} "
        f"a round of deliveries, with {size}: {listed(names)}.",
    )
    assumed.note(Assumption("A new site: opening cost", cost, currency, "your options"))
    limit = (room, load, "your options") if room < np.inf else ("no limit", "", "the default")
    assumed.note(Assumption("A new site: capacity", *limit))
    for name, what in _LIKE_OTHERS.items():
        if 0 < usual[name] < np.inf:
            unit = "min" if name in ("ready", "due") else "kg" if "co2" in name else currency
            unit += f" a {load or 'unit of demand'}" * name.startswith("handling")
            assumed.note(
                Assumption(f"A new site: {what}", usual[name], unit.strip(), "as a usual depot")
            )
    if instance.fleet and all(row.depot != ANY_DEPOT for row in instance.fleet):
        _LOG.warning(
            f"{instance.source}: every vehicle belongs to a depot, so a new site has none. Add a "
            "row of vehicles whose depot is empty."
        )
