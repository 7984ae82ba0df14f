"""Makes room in sound days for the customers who fit nowhere."""

import copy

import attrs
import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._search.regions.sweep import sweep
from hyflex_lrp._search.regions.walks import each_region, insert_where_sound, schedule
from hyflex_lrp._search.state.goal import Goal

# Room is made in rounds of so many steps for each unserved customer, or at least so many in all.
# So many rounds may fail, and each failure doubles the steps.
_STEPS_AN_UNSERVED, _LEAST_STEPS, _IDLE_ROUNDS = 20, 400, 7


def with_room_made(goal: Goal, plan: Plan, depots: Ints, *, may_open: bool) -> Plan:
    """Shorten the routes around the unserved, as if a dear carrier had those, until they fit.

    This goes on while it helps, as a walk is slow to mend routes that break their limits. Only the
    first member is patient. With `may_open`, other depots are tried after a round that fails.
    """
    network, lenient, idle = goal.network, _with_dear_carriers(goal), 0
    patience = 1 if goal.settings.member else _IDLE_ROUNDS
    while len(unserved := network.unserved(plan)) and idle < patience and not goal.stop[0]:
        steps = min(
            max(_STEPS_AN_UNSERVED * len(unserved), _LEAST_STEPS) << idle, goal.useful_steps
        )
        regions = min(len(unserved), -(-network.customers // goal.region))
        walk = schedule(goal, steps // regions + _LEAST_STEPS // 4)
        seeds = goal.rng.choice(unserved, regions, replace=False)
        plan = sweep(lenient, plan, depots, seeds, goal.region, each_region(lenient, walk))
        if len(left := network.unserved(plan)) < len(unserved):
            continue
        idle += 1
        if may_open and len(depots) < min(len(goal.limits.usable), goal.bounds.most_depots):
            wider = insert_where_sound(goal, plan, left, goal.limits.usable)
            if not goal.bounds.surplus(wider):
                plan, depots = wider, np.union1d(depots, wider.depots)
    return plan


def _with_dear_carriers(goal: Goal) -> Goal:
    """Return the goal where real carriers are free, and others take more than any route would."""
    network, day = copy.copy(goal.network), goal.network.graph.day
    assert day
    prices = np.zeros(day.carrier.shape)
    prices[~network.optional, 0] = goal.dearest_trip
    prices[network.optional, 1] = day.carrier[network.optional] @ goal.limits.carrier_capped
    network.graph = network.graph._replace(day=day._replace(carrier=prices, carriers=True))
    network.optional, network.carriers = np.ones_like(network.optional), True
    limits = goal.limits._replace(carrier_cost=(1.0, 0.0), carrier_capped=(0.0, 1.0))
    return attrs.evolve(goal, network=network, limits=limits, whole=None)
