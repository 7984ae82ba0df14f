"""The low-level heuristics, as functions of a goal and a plan."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hyflex_lrp._search import moves
from hyflex_lrp._search.crossover import exchange_routes
from hyflex_lrp._search.depot_choice import CLOSE, OPEN, SWAP, DepotChoice
from hyflex_lrp._search.depot_moves import best_of_sets, move_route
from hyflex_lrp._search.descent import apply_moves
from hyflex_lrp._search.fleet_moves import add_vehicle, drop_vehicle
from hyflex_lrp._search.goal import Goal
from hyflex_lrp._search.plan import LATENESS, NO_ROUTES, Plan, measure_routes
from hyflex_lrp._search.problem import Ints
from hyflex_lrp._search.regions import (
    HOT,
    WARM,
    anneal_all,
    anneal_region,
    schedule,
)
from hyflex_lrp._search.ruin import RADIAL, STRINGS, WHOLE_ROUTE
from hyflex_py import Kind

Operator = Callable[..., Plan]

# The domain's own order, which `fixed-sequence` follows. It leaves out what the anneals outdo.
SEQUENCE = [
    *("string-ruin", "close-depot", "route-exchange"),
    *("string-ruin", "swap-depots", "route-exchange"),
    *("string-ruin", "open-depot", "route-exchange"),
    *("string-ruin", "swap-depots", "drop-vehicle", "route-exchange"),
]
# Under hard windows, an anneal hardly ever empties a route by itself.
FLEET_SEQUENCE = [
    each
    for name in SEQUENCE
    for each in (["drop-vehicle", name] if name == "string-ruin" else [name])
]
# A front also has points that differ only in their number of vehicles, and points one move away
# from those that some weighting favours.
FRONT_SEQUENCE = [
    *("string-ruin", "swap-depots", "close-depot", "route-exchange", "swap-depots", "open-depot"),
    *("string-ruin", "swap-depots", "route-exchange", "drop-vehicle", "add-vehicle"),
    *("random-relocate", "random-2-opt", "move-route"),
]
LATENESS_SEQUENCE = [
    name
    for first, second in zip(FRONT_SEQUENCE[::2], FRONT_SEQUENCE[1::2], strict=True)
    for name in (first, second, "bound-lateness")
]

# A depot move tries several sets, if each can get this many steps for each customer of a depot.
_TRIAL_STEPS = 100
_MOST_TRIALS = 4


def operators(choice: DepotChoice, trade_off: bool, soft: bool) -> dict[str, tuple[Kind, Operator]]:
    """Every heuristic by name. `trade_off` says that there is a front; `soft`, with lateness."""
    ruin, search, mutation = Kind.RUIN_RECREATE, Kind.LOCAL_SEARCH, Kind.MUTATION
    return {
        "string-ruin": (ruin, partial(_ruin_recreate, STRINGS, trade_off)),
        "radial-ruin": (ruin, partial(_ruin_recreate, RADIAL, trade_off)),
        "route-ruin": (ruin, partial(_ruin_recreate, WHOLE_ROUTE, trade_off)),
        "drop-vehicle": (ruin, drop_vehicle),
        "add-vehicle": (ruin, add_vehicle),
        **({"bound-lateness": (ruin, _bound_lateness)} if soft else {}),
        "relocate": (search, partial(_descend, moves.RELOCATE)),
        "swap": (search, partial(_descend, moves.SWAP)),
        "2-opt": (search, partial(_descend, moves.TWO_OPT)),
        "2-opt*": (search, partial(_descend, moves.TWO_OPT_STAR)),
        "reverse-route": (search, partial(_descend, moves.REVERSE)),
        "random-relocate": (mutation, partial(_shake, moves.RELOCATE)),
        "random-swap": (mutation, partial(_shake, moves.SWAP)),
        "random-2-opt": (mutation, partial(_shake, moves.TWO_OPT)),
        "open-depot": (mutation, partial(_change_depots, choice, OPEN)),
        "close-depot": (mutation, partial(_change_depots, choice, CLOSE)),
        "swap-depots": (mutation, partial(_change_depots, choice, SWAP)),
        "move-route": (mutation, move_route),
        "route-exchange": (Kind.CROSSOVER, exchange_routes),
    }


def construct(goal: Goal, depots: Ints) -> Plan:
    """Insert every customer, those far from the depots first, and anneal."""
    customers = len(goal.problem.demand)
    distance = goal.problem.arriving[:customers, customers + depots].min(axis=1)
    pending = np.argsort(-distance * goal.rng.uniform(0.8, 1, customers), kind="stable")
    plan = anneal_region(goal, NO_ROUTES, np.ones(0, bool), depots, schedule(goal, 0, HOT), pending)
    return anneal_all(goal, plan, depots, schedule(goal, goal.steps, HOT))


def _ruin_recreate(ruin: int, trade_off: bool, goal: Goal, plan: Plan) -> Plan:
    """An anneal on the plan's own depots, from a random heat.

    Some points of a front are the best for no weighting. They are polished only by calls that keep
    the plan's fixed costs, so half the calls keep its fleet too.
    """
    depots = goal.bounds.open_depots(plan)
    if goal.rng.random() < 0.5:
        if not trade_off:
            # A depot that costs less than a short detour can be left to the routes to decide.
            cheap = goal.limits.opening <= goal.problem.spacing * goal.rates.length
            wider = np.union1d(depots, np.flatnonzero(cheap & goal.bounds.free))
            depots = wider if len(wider) <= goal.bounds.most_depots else depots
        elif not goal.score(plan)[0]:
            goal = goal.with_fleet(len(plan.sizes))
    hot = 0.3 * HOT * 5 ** goal.rng.random()
    return anneal_all(goal, plan, depots, schedule(goal, goal.steps, hot, ruin))


def _bound_lateness(goal: Goal, plan: Plan) -> Plan:
    """Anneal the other objectives under a bound on lateness: just below the plan's, or near it.

    This reaches the points of a front that are the best for no weighting.
    """
    lateness = float(measure_routes(goal.problem, plan)[LATENESS].sum())
    bound = lateness * (1 - 1e-6 if goal.rng.random() < 0.5 else goal.rng.lognormal(0, 0.7))
    if goal.rng.random() < 0.5 and not goal.score(plan)[0]:
        goal = goal.with_fleet(len(plan.sizes))
    cooling = schedule(goal, goal.steps, WARM)
    return anneal_all(goal.with_lateness(bound), plan, goal.bounds.open_depots(plan), cooling)


def _change_depots(choice: DepotChoice, shapes: Ints, goal: Goal, plan: Plan) -> Plan:
    """The child has other depots even if it is worse: that is for the acceptance to judge."""
    depots = goal.bounds.open_depots(plan)
    count = min(1 + goal.steps * len(depots) // (_TRIAL_STEPS * len(plan.stops)), _MOST_TRIALS)
    return best_of_sets(goal, plan, choice.near(goal, depots, shapes, count))


def _descend(move: int, goal: Goal, plan: Plan) -> Plan:
    return _apply(goal, plan, move, 1 + goal.steps // 4, improving=True)


def _shake(move: int, goal: Goal, plan: Plan) -> Plan:
    return _apply(goal, plan, move, 1 + int(10 * goal.settings.intensity), improving=False)


def _apply(goal: Goal, plan: Plan, move: int, most: int, *, improving: bool) -> Plan:
    child, _, _ = apply_moves(
        goal.problem, goal.rates, goal.limits, plan, move, most, improving, goal.stream, goal.stop
    )
    return child
