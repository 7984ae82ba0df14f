"""Each customer's share of a plan's CO2."""

import math
from collections import defaultdict
from collections.abc import Sequence

from hyflex_lrp._check.drive import Drive, leg_lengths
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.trips import trips_of


def how_shared(terms: Terms) -> str:
    rules = terms.rules
    mass = "(demand + pick-up)" if rules.pickups else "demand"
    return (
        f"In the sheet Customers, each {'trip' if rules.trips else 'route'}'s CO2 is shared among "
        f"its customers by {mass} × direct distance from the depot, and a depot's own among all "
        f"that it serves.{' A customer of a carrier has the CO2 of that carrier.' * rules.carriers}"
        f"{' Line haul is shared by demand alone.' * bool(terms.instance.haul_co2.any())}"
    )


def customer_shares(terms: Terms, drive: Drive) -> list[tuple[float, float]]:
    """Return the direct distance from its depot, and its CO2, for each stop of each route.

    The customers of carriers follow, with no distance. A trip's CO2 is shared among its customers
    by mass × direct distance, and a depot's own among all that it serves. That of a depot which
    serves nobody is shared by everyone on a route or, without routes, by everyone. Each has the
    line haul of its own demand.
    """
    instance, visits = terms.instance, list[tuple[float, float]]()
    masses = instance.demand + instance.pickup
    shares: list[float] = []
    pools: list[tuple[float, Sequence[int]]] = []
    served: dict[int, list[int]] = defaultdict(list)
    for route in drive.routes:
        star = [site for stop in route.stops for site in (route.home, stop)]
        direct = leg_lengths(terms.unmarked, terms.model, route.vehicle, star)[::2]
        first = len(visits)
        visits += zip(masses[route.stops].tolist(), direct, strict=True)
        served[route.depot] += range(first, len(visits))
        haul = float(instance.haul_co2[route.depot])
        shares += (haul * instance.demand[route.stops]).tolist()
        if not route.reloads:
            pools.append((route.co2 - haul * route.load, range(first, len(visits))))
            continue
        for trip in trips_of(instance, route):
            driving = trip.co2 - haul * trip.load
            pools.append((driving, range(first, first := first + len(trip.stops))))
    shares += instance.outsource_co2[drive.outsourced].tolist()
    everyone = range(len(visits) or len(shares))
    visits += [(mass, 0.0) for mass in masses[drive.outsourced].tolist()]
    for depot in (at for at in drive.open_depots if instance.opening_co2[at]):
        pools.append((float(instance.opening_co2[depot]), served[depot] or everyone))
    for co2, sharing in pools:
        weights = [visits[at][0] * visits[at][1] for at in sharing]
        if not any(weights):
            weights = [visits[at][0] for at in sharing]
        weights = weights if any(weights) else [1.0] * len(sharing)
        whole = math.fsum(weights)
        for at, weight in zip(sharing, weights, strict=True):
            shares[at] += co2 * weight / whole
    return [(direct, share) for (_, direct), share in zip(visits, shares, strict=True)]
