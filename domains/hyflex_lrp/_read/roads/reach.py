"""Which sites each profile of vehicle cannot reach, and what follows from that."""

import logging
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from hyflex_lrp._model.barred import drivable_legs
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._model.numbers import ANY_DEPOT, NO_ROAD, Flags, Floats
from hyflex_lrp._model.roads import Profile
from hyflex_py import InputError

Lost = Mapping[Profile, Mapping[int, str]]
"""For each profile, the sites that it cannot reach, each with the end of a sentence on why."""

CUT_OFF = "is cut off from the other sites"
_NAMED = 8


def site_name(instance: Instance, site: int) -> str:
    first = len(instance.customers)
    return (
        f"customer {instance.customers[site]}"
        if site < first
        else f"depot {instance.depots[site - first]}"
    )


def best_connected(matrix: Floats) -> tuple[int, Flags]:
    """Return the site with ways to and from the most others, and those that lack either way."""
    both_ways = np.isfinite(matrix)
    both_ways &= both_ways.T
    # Among equals, it is the last: a depot.
    hub = len(matrix) - 1 - int(both_ways.sum(axis=1)[::-1].argmax())
    return hub, ~both_ways[hub]


def crossed_out(table: Floats, customers: int) -> Flags:
    """Return the sites that a user's table gives no leg to, or none from."""
    roads = (table < NO_ROAD) & drivable_legs(len(table), customers)
    return np.asarray(~(roads.any(axis=0) & roads.any(axis=1)))


def allowed_within(instance: Instance, profiles: Sequence[Profile], lost: Lost) -> Flags:
    """Return which types, whose `profiles` those are, may call at each customer and reach it."""
    first = len(instance.customers)
    allowed = np.ones((first, len(profiles)), bool)
    for kind, profile in enumerate(profiles):
        allowed[[site for site in lost[profile] if site < first], kind] = False
    return allowed if instance.allowed is None else allowed & instance.allowed


def refuse_the_lost(
    instance: Instance, profiles: Sequence[Profile], lost: Lost, roads: str, remedy: str
) -> None:
    """Refuse a customer that none of its vehicles reaches, and a depot that one of them misses."""
    first, allowed = len(instance.customers), allowed_within(instance, profiles, lost)
    faults: dict[int, str] = {}
    homes = [row.depot for row in instance.fleet] or [ANY_DEPOT]
    for kind, (profile, home) in enumerate(zip(profiles, homes, strict=True)):
        for site, why in lost[profile].items():
            everyone = all(site in each for each in lost.values())
            if site < first:
                called = instance.allowed is None or instance.allowed[site, kind]
                refused = called and not allowed[site].any()
            else:
                refused = everyone or home in (ANY_DEPOT, site - first)
            if refused:
                alike = all(each.get(site) == why for each in lost.values())
                plain = alike and not any(profile[1:])
                faults.setdefault(site, why if plain else f"{why}, for a {profile}")
    if not faults:
        return
    if any(site >= first and not all(site in each for each in lost.values()) for site in faults):
        remedy += " To keep a type of vehicle to another depot, name that in its column depot."
    order = sorted(faults, key=lambda site: (site < first, site))
    named = [f"{site_name(instance, site)} {faults[site]}" for site in order[:_NAMED]]
    more = f"; and {len(order) - _NAMED:,} more" * (len(order) > _NAMED)
    raise InputError(
        f"{instance.source}: {counted(len(order), 'site')} cannot be reached {roads}: "
        f"{'; '.join(named)}{more}. {remedy}"
    )


def kept_from_the_lost(instance: Instance, profiles: Sequence[Profile], lost: Lost) -> Instance:
    """Return the instance where no type may call at a customer that it cannot reach."""
    allowed = allowed_within(instance, profiles, lost)
    barred = ~allowed if instance.allowed is None else instance.allowed & ~allowed
    for profile in lost:
        kinds = [kind for kind, each in enumerate(profiles) if each == profile]
        if len(sites := np.flatnonzero(barred[:, kinds].any(axis=1))):
            logging.getLogger("hyflex_py").warning(
                f"{instance.source}: a {profile} cannot reach customer "
                f"{listed([instance.customers[site] for site in sites])}, so "
                f"{listed([instance.fleet[kind].id for kind in kinds])} will not call there."
            )
    return attrs.evolve(instance, allowed=allowed) if barred.any() else instance
