"""The low-level heuristics by name."""

from collections.abc import Callable
from functools import partial
from typing import Any

from hyflex_lrp._heuristics import vehicle_moves
from hyflex_lrp._heuristics.advice import Advice
from hyflex_lrp._heuristics.classic_moves import descend, shake
from hyflex_lrp._heuristics.crossover import exchange_routes
from hyflex_lrp._heuristics.depot_choice import CLOSE, OPEN, SWAP, DepotChoice
from hyflex_lrp._heuristics.depot_moves import change_depots, move_route
from hyflex_lrp._heuristics.drift import Solution, drift_on, followed, thin_fleet
from hyflex_lrp._heuristics.fleet_moves import add_vehicle, drop_vehicle
from hyflex_lrp._heuristics.goal import Goal
from hyflex_lrp._heuristics.ruin_recreate import bound_lateness, ruin_recreate
from hyflex_lrp._kernels import moves
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.ruin import RADIAL, STRINGS, WHOLE_ROUTE
from hyflex_py import Kind

Operator = Callable[..., Solution]
"""Takes a goal, and one solution or two."""


def operators(choice: DepotChoice, advice: Advice) -> dict[str, tuple[Kind, Operator]]:
    def anneal(ruin: int) -> Operator:
        if advice.drifts:
            return partial(drift_on, ruin)
        return _on_plans(ruin_recreate, ruin, advice.objectives > 1)

    ruin, search, mutation = Kind.RUIN_RECREATE, Kind.LOCAL_SEARCH, Kind.MUTATION
    ruins: dict[str, tuple[Kind, Operator]] = {
        "string-ruin": (ruin, anneal(STRINGS)),
        "radial-ruin": (ruin, anneal(RADIAL)),
        "route-ruin": (ruin, anneal(WHOLE_ROUTE)),
        "drop-vehicle": (ruin, thin_fleet if advice.drifts else _on_plans(drop_vehicle)),
    }
    one_type = {
        "add-vehicle": (ruin, _on_plans(add_vehicle)),
        **({"bound-lateness": (ruin, _on_plans(bound_lateness))} if advice.soft else {}),
        "relocate": (search, _on_plans(descend, moves.RELOCATE)),
        "swap": (search, _on_plans(descend, moves.SWAP)),
        "2-opt": (search, _on_plans(descend, moves.TWO_OPT)),
        "2-opt*": (search, _on_plans(descend, moves.TWO_OPT_STAR)),
        "reverse-route": (search, _on_plans(descend, moves.REVERSE)),
        "random-relocate": (mutation, _on_plans(shake, moves.RELOCATE)),
        "random-swap": (mutation, _on_plans(shake, moves.SWAP)),
        "random-2-opt": (mutation, _on_plans(shake, moves.TWO_OPT)),
    }
    mixed = {
        **(
            {"bound-objective": (ruin, _on_plans(vehicle_moves.bound_objective))}
            if advice.objectives > 1
            else {}
        ),
        "relocate": (search, _on_plans(vehicle_moves.descend, 0.5)),
        "regroup": (search, _on_plans(vehicle_moves.descend, 4.0)),
        "random-swap": (mutation, _on_plans(vehicle_moves.shake)),
        "change-vehicle": (mutation, _on_plans(vehicle_moves.change_vehicle)),
        "swap-vehicles": (mutation, _on_plans(vehicle_moves.swap_vehicles)),
        "split-route": (mutation, _on_plans(vehicle_moves.split_route)),
        "merge-routes": (mutation, _on_plans(vehicle_moves.merge_routes)),
    }
    return {
        **ruins,
        **(mixed if advice.mixed else one_type),
        "open-depot": (mutation, _on_plans(change_depots, choice, OPEN)),
        "close-depot": (mutation, _on_plans(change_depots, choice, CLOSE)),
        "swap-depots": (mutation, _on_plans(change_depots, choice, SWAP)),
        "move-route": (mutation, _on_plans(move_route)),
        "route-exchange": (Kind.CROSSOVER, _on_plans(exchange_routes)),
    }


def _on_plans(heuristic: Callable[..., Plan], *settings: Any) -> Operator:
    def apply(goal: Goal, *parents: Solution) -> Solution:
        child = heuristic(*settings, goal, *(parent.plan for parent in parents))
        return followed(goal, parents[0], child)

    return apply
