"""The network as it would be with more or less demand, other depots, or fewer types of vehicle."""

from collections.abc import Collection, Sequence
from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.decision_options import DecisionOptions, percent_of
from hyflex_lrp._model.instance import MAX_NUMBER, Assumption, Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.numbers import ANY_DEPOT
from hyflex_lrp._model.orders import AMOUNTS
from hyflex_py import InputError, suggest


def with_what_ifs(instance: Instance, options: object) -> Instance:
    """Return the instance as the options change it, with an assumption for each change."""
    if not isinstance(options, DecisionOptions):
        return instance
    if options.growth is not None:
        instance = _grown(instance, percent_of(options.growth))
    if options.vehicles is not None:
        instance = _with_only_vehicles(instance, options.vehicles)
    if options.close or options.keep_open or options.depots is not None:
        instance = _with_depots(instance, options)
    return instance


def with_scaled_demand(instance: Instance, percent: float) -> Instance:
    """Return the instance with each delivery, pick-up and volume at that percentage of its own."""
    own: dict[str, Any] = {name: getattr(instance, name) * percent / 100 for name in AMOUNTS}
    if orders := instance.orders:
        figures = {
            name: values * percent / 100 if name in AMOUNTS else values
            for name, values in orders.figures.items()
        }
        own["orders"] = attrs.evolve(orders, figures=figures)
    return attrs.evolve(instance, **own)


def _grown(instance: Instance, percent: float) -> Instance:
    grown = with_scaled_demand(instance, 100 + percent)
    if max(grown.on_any_date(name).max(initial=0) for name in AMOUNTS) > MAX_NUMBER:
        raise InputError(
            f"{instance.source}: growth takes an order past the limit of {MAX_NUMBER:g}. Lower it."
        )
    how = "% on every order" + ", at the same carriers' prices" * bool(instance.optional.any())
    return _saying(grown, "Growth of the demand", percent, how)


def _with_only_vehicles(instance: Instance, names: Sequence[str]) -> Instance:
    """The other types stay in the fleet with a count of 0, so that a plan with them is priced."""
    if not instance.fleet:
        raise InputError(
            f"{instance.source}: the option vehicles chooses among types of vehicle, and there is "
            "no table of them. Add one, or leave the option out."
        )
    known = {name for row in instance.fleet for name in (row.id, row.type_name) if name}
    _check_known(instance, "vehicles", names, known, "type of vehicle")
    fleet = tuple(
        row
        if {row.id, row.type_name} & {*names}
        else attrs.evolve(row, figures={**row.figures, "count": 0.0})
        for row in instance.fleet
    )
    changed = attrs.evolve(instance, fleet=fleet)
    return _saying(changed, "Vehicles that may be used", listed(list(names)) or "none")


def _with_depots(instance: Instance, options: DecisionOptions) -> Instance:
    """The options overrule the statuses of the table."""
    given = {"close": options.close, "keep_open": options.keep_open, "depots": options.depots or ()}
    for option, names in given.items():
        _check_known(instance, option, names, instance.depots, "depot")
    position = {name: at for at, name in enumerate(instance.depots)}
    named, kept, only = ({position[name] for name in names} for names in given.values())
    shut = named if options.depots is None else set(position.values()) - only
    kept |= only
    for at in sorted(kept & (named | shut)):
        first = "close has" if at in named else "depots leaves out"
        second = "depots" if at in only else "keep_open"
        raise InputError(
            f"{instance.source}: the option {first} depot {instance.depots[at]}, and {second} has "
            "it. Change one of them."
        )
    changed = attrs.evolve(
        instance,
        kept_open=tuple(sorted({*instance.kept_open} - shut | kept)),
        closed=tuple(sorted({*instance.closed} - kept | shut)),
    )
    for subject, names in (("closed", options.close), ("kept open", options.keep_open)):
        changed = _saying(changed, f"Depots {subject}", listed(list(names))) if names else changed
    if options.depots is not None:
        changed = _saying(changed, "The only depots, all open", listed([*options.depots]) or "none")
    shut -= {*instance.closed}
    if idle := [row.id for row in instance.fleet if row.depot in shut]:
        changed = _saying(changed, "Vehicles out of use, as their depot is closed", listed(idle))
    return _without_pins(changed, named, shut)


def _without_pins(instance: Instance, named: set[int], shut: set[int]) -> Instance:
    """Let any depot serve the customers of those that are `shut`.

    One who has a carrier goes to it, as in any plan that leaves its depot out, unless that depot
    was `named` to close.
    """
    pins = instance.served_by
    freed = np.isin(pins, list(named)) | (np.isin(pins, list(shut)) & ~instance.optional)
    if not freed.any():
        return instance
    return _saying(
        attrs.evolve(instance, served_by=np.where(freed, ANY_DEPOT, pins)),
        "Customers that any depot may serve, as theirs is closed",
        listed([instance.customers[at] for at in np.flatnonzero(freed)]),
    )


def _check_known(
    instance: Instance, option: str, names: Sequence[str], known: Collection[str], noun: str
) -> None:
    ids = set(known)
    for name in (name for name in names if name not in ids):
        cut = [each for each in known if "," in each and name in map(str.strip, each.split(","))]
        remedy = suggest(name, known)
        if cut:
            remedy = f"""Put an id with a comma in double quotes: --set '{option}="{cut[0]}"'."""
        raise InputError(f"{instance.source}, option {option}: no {noun} is {name!r}. {remedy}")


def _saying(instance: Instance, subject: str, value: float | str, unit: str = "") -> Instance:
    said = Assumption(subject, value, unit, "your options")
    return attrs.evolve(instance, assumptions=(*instance.assumptions, said))
