"""The low-level heuristics by name, and the domain's orders of them."""

from collections.abc import Callable
from functools import partial

from hyflex_lrp._heuristics.classic_moves import descend, shake
from hyflex_lrp._heuristics.crossover import exchange_routes
from hyflex_lrp._heuristics.depot_choice import CLOSE, OPEN, SWAP, DepotChoice
from hyflex_lrp._heuristics.depot_moves import change_depots, move_route
from hyflex_lrp._heuristics.fleet_moves import add_vehicle, drop_vehicle
from hyflex_lrp._heuristics.ruin_recreate import bound_lateness, ruin_recreate
from hyflex_lrp._kernels import moves
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._kernels.ruin import RADIAL, STRINGS, WHOLE_ROUTE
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


def operators(choice: DepotChoice, trade_off: bool, soft: bool) -> dict[str, tuple[Kind, Operator]]:
    """Every heuristic by name. `trade_off` says that there is a front; `soft`, with lateness."""
    ruin, search, mutation = Kind.RUIN_RECREATE, Kind.LOCAL_SEARCH, Kind.MUTATION
    return {
        "string-ruin": (ruin, partial(ruin_recreate, STRINGS, trade_off)),
        "radial-ruin": (ruin, partial(ruin_recreate, RADIAL, trade_off)),
        "route-ruin": (ruin, partial(ruin_recreate, WHOLE_ROUTE, trade_off)),
        "drop-vehicle": (ruin, drop_vehicle),
        "add-vehicle": (ruin, add_vehicle),
        **({"bound-lateness": (ruin, bound_lateness)} if soft else {}),
        "relocate": (search, partial(descend, moves.RELOCATE)),
        "swap": (search, partial(descend, moves.SWAP)),
        "2-opt": (search, partial(descend, moves.TWO_OPT)),
        "2-opt*": (search, partial(descend, moves.TWO_OPT_STAR)),
        "reverse-route": (search, partial(descend, moves.REVERSE)),
        "random-relocate": (mutation, partial(shake, moves.RELOCATE)),
        "random-swap": (mutation, partial(shake, moves.SWAP)),
        "random-2-opt": (mutation, partial(shake, moves.TWO_OPT)),
        "open-depot": (mutation, partial(change_depots, choice, OPEN)),
        "close-depot": (mutation, partial(change_depots, choice, CLOSE)),
        "swap-depots": (mutation, partial(change_depots, choice, SWAP)),
        "move-route": (mutation, move_route),
        "route-exchange": (Kind.CROSSOVER, exchange_routes),
    }
