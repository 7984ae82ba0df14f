"""Routes for customers whose depots are known, by savings among near customers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.plans import room_for, written
from hyflex_lrp._heuristics.ranking import ranked
from hyflex_lrp._heuristics.territory import Territory
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.savings import END, join_routes
from hyflex_lrp._model.instance import Ints

# Each round seeks partners among the ends that are left, which lie ever further apart.
_MOST_ROUNDS = 10
# A link that makes a vehicle wait spends its day, so a round's first passes allow only so many
# usual stops' worth of waiting.
_WAITS = (1, 4, 16, 64)
# Another round is not worth its time after one that joined less than this share of its ends.
_LEAST_JOINED = 0.002


def route_by_savings(goal: Goal, customers: Ints, homes: Ints, shape: float = 1.0) -> Plan:
    """Pairs go by out + back - shape * between: a larger `shape` makes narrower routes."""
    territory, ends = goal.territory, _lone_routes(goal.territory, customers, homes)
    turns = territory.symmetric and territory.clock is None
    plan, routes = room_for(len(customers)), len(customers)
    open_ends, waits = np.arange(len(customers)), [np.inf]
    if territory.clock and territory.clock.window["ready"].any():
        waits = [territory.clock.stop_minutes * stops for stops in _WAITS] + waits
    for _ in range(_MOST_ROUNDS):
        before, pairs = routes, _pairs(territory, ends, open_ends, shape, turns)
        for wait in waits:
            routes = join_routes(territory.punctual, goal.rates, ends, *pairs, turns, wait, plan)
        settled = before - routes <= _LEAST_JOINED * len(open_ends)
        open_ends = np.flatnonzero(ends["links"][:-1] < 2)
        loads = ends["load"][open_ends]
        open_ends = open_ends[loads + loads.min() <= territory.vehicle_capacity]
        if goal.stop[0] or settled or len(open_ends) < 2:
            break
    return written(plan, routes)


def _lone_routes(territory: Territory, customers: Ints, homes: Ints) -> NDArray[Any]:
    ends = np.zeros(len(customers) + 1, END)
    lone, sites = ends[:-1], territory.customers + homes
    lone["site"], lone["home"], lone["other"] = customers, sites, np.arange(len(customers))
    lone["first"], lone["second"], lone["leads"] = -1, -1, 1
    lone["out"], lone["back"] = territory.legs(sites, customers), territory.legs(customers, sites)
    lone["load"] = territory.demand[customers]
    if territory.punctual.clock:
        window, times = territory.punctual.clock.window[customers], lone["times"]
        times["duration"], times["earliest"] = window["service"], window["ready"]
        times["latest"] = window["deadline"]
    return ends


def _pairs(
    territory: Territory, ends: NDArray[Any], among: Ints, shape: float, turns: bool
) -> tuple[Ints, Ints]:
    """Near ends of one depot's routes, by falling savings."""
    site, home, out, back = (ends[name].copy() for name in ("site", "home", "out", "back"))
    if len(among) == territory.customers and np.array_equal(site[among], among):
        near = territory.neighbours
    else:
        near = among[territory.neighbours_among(site[among], home[among])]
    tails, heads = among.repeat(near.shape[1]), near.ravel()
    wanted = (home[tails] == home[heads]) & (tails != heads)
    if turns:
        # Of a pair that is listed both ways, one way is enough.
        furthest = np.zeros(len(site))
        between = territory.legs(site[tails], site[heads])
        furthest[among] = between[near.shape[1] - 1 :: near.shape[1]]
        wanted &= (tails < heads) | (between >= furthest[heads])
    tails, heads = tails[wanted], heads[wanted]
    savings = back[tails] + out[heads] - shape * territory.legs(site[tails], site[heads])
    order = ranked(-savings)
    return tails[order], heads[order]
