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
# A link that makes a vehicle wait spends its day. So the first rounds may have passes that allow
# only so many usual stops' worth of waiting: that saves vehicles, and costs distance.
Waits = tuple[tuple[float, ...], ...]
_ANY = np.inf
_WAITS: list[Waits] = [((1, 4), (1, 4), (4, 16), (16, 64)), ((16, 64, _ANY),) * _MOST_ROUNDS, ()]
# A plan of more customers than a region tries all those rules on this many that lie together.
_SAMPLE = 2500
# A round seeks at most this many partners, and only a few for each end once the time is up.
_MOST_SOUGHT, _HURRIED_NEIGHBOURS = 2_000_000, 12
# A short call pairs fewer neighbours than the territory lists.
_PAIRS_A_STEP, _LEAST_PAIRS = 600, 4_000_000
# Another round is not worth its time after one that joined less than this share of its ends.
_LEAST_JOINED = 0.002


def route_by_savings(goal: Goal, customers: Ints, homes: Ints, shape: float = 1.0) -> Plan:
    """Pairs go by out + back - shape * between: a larger `shape` makes narrower routes."""
    clock = goal.territory.clock
    if goal.stop[0] or not (clock and clock.window["ready"].any()):
        return _joined(goal, customers, homes, shape, ())
    if len(customers) <= goal.region:
        return _joined(goal, customers, homes, shape, _WAITS[goal.settings.member % len(_WAITS)])
    order = np.lexsort((customers, homes))
    sample = np.sort(order[max(len(order) - _SAMPLE, 0) // 2 :][:_SAMPLE])
    tries = [_joined(goal, customers[sample], homes[sample], shape, waits) for waits in _WAITS]
    best = int(np.argmin([goal.score(each)[1] for each in tries]))
    if len(sample) == len(customers):
        return tries[best]
    return _joined(goal, customers, homes, shape, _WAITS[best])


def _joined(goal: Goal, customers: Ints, homes: Ints, shape: float, waits: Waits) -> Plan:
    territory, ends = goal.territory, _lone_routes(goal.territory, customers, homes)
    turns = territory.symmetric and territory.clock is None
    plan, routes = room_for(len(customers)), len(customers)
    open_ends = np.arange(len(customers))
    usual_stop = territory.clock.stop_minutes if territory.clock else 1.0
    for passes in [*waits, *[(_ANY,)] * _MOST_ROUNDS]:
        before, pairs = routes, _pairs(goal, ends, open_ends, shape, turns)
        for stops in passes:
            wait = _ANY if goal.stop[0] else usual_stop * stops
            routes = join_routes(
                territory.punctual,
                goal.rates,
                ends,
                *pairs,
                turns,
                wait,
                territory.max_distance,
                plan,
            )
            if wait == _ANY:
                break
        settled = goal.stop[0] or before - routes <= _LEAST_JOINED * len(open_ends)
        open_ends = np.flatnonzero(ends["links"][:-1] < 2)
        loads = ends["load"][open_ends]
        open_ends = open_ends[loads + loads.min() <= territory.vehicle_capacity]
        if (settled and wait == _ANY) or len(open_ends) < 2:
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
    goal: Goal, ends: NDArray[Any], among: Ints, shape: float, turns: bool
) -> tuple[Ints, Ints]:
    """Near ends of one depot's routes, by falling savings."""
    territory = goal.territory
    count = min(
        territory.neighbours.shape[1], max(_PAIRS_A_STEP * goal.steps, _LEAST_PAIRS) // len(among)
    )
    count = _HURRIED_NEIGHBOURS if goal.stop[0] else count
    site, home, out, back = (ends[name].copy() for name in ("site", "home", "out", "back"))
    if len(among) == territory.customers and np.array_equal(site[among], among):
        near = territory.neighbours[:, :count]
    else:
        count = min(count, _MOST_SOUGHT // len(among))
        near = among[territory.neighbours_among(site[among], home[among], count)]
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
