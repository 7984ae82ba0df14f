"""Prices any route made of pieces of the current ones, in constant time.

Routes lie in one array with running sums, so that the length, load and moment of any piece, in
either direction, are differences. A changed route is written anew at the array's end.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._kernels.problem import Problem, Rates
from hyflex_lrp._model.instance import Floats, Ints
from hyflex_py.kernels import subkernel

# Sums from the route's first stop up to and including this one. `back` is the distance of the
# same stretch driven the other way; the moments sum demand * driven and demand * back.
STOP = np.dtype(
    [("customer", np.int64), ("route", np.int64)]
    + [(name, np.float64) for name in ("driven", "back", "served", "moment", "back_moment")]
)
SPAN = np.dtype(
    [(name, np.int64) for name in ("start", "end", "depot")]
    + [(name, np.float64) for name in ("cost", "load", "overrun")]
)
PIECE = np.dtype([(name, np.int64) for name in ("start", "end", "backwards")])
# A proposed route: the route that it replaces (or -1), and how many pieces it has.
DRAFT = np.dtype([("route", np.int64), ("pieces", np.int64)])


class Price(NamedTuple):
    cost: float
    load: float
    overrun: float


class Layout(NamedTuple):
    """`position[c]` is customer c's place in `stop`; `used[0]` is the first free place.

    `stretch` and `scratch` are for times: see `piece_times`.
    """

    stop: NDArray[Any]
    span: NDArray[Any]
    position: Ints
    used: Ints
    depot_load: Floats
    depot_routes: Ints
    draft: NDArray[Any]
    piece: NDArray[Any]
    stretch: NDArray[Any]
    scratch: Ints


@subkernel
def add_piece(layout: Layout, side: int, start: int, end: int, backwards: int) -> None:
    """Append the stops from `start` up to `end` to one of the two drafts."""
    if start < end:
        piece = layout.piece[side, layout.draft[side].pieces]
        piece.start, piece.end, piece.backwards = start, end, backwards
        layout.draft[side].pieces += 1


@subkernel
def price_draft(problem: Problem, rates: Rates, layout: Layout, side: int) -> tuple[float, float]:
    """The draft's cost, but for its lateness, and its load.

    A piece reached after driving x adds `x * its load + its own moment` to the route's moment.
    """
    draft = layout.draft[side]
    if draft.pieces == 0:
        return 0.0, 0.0
    here = home = len(problem.demand) + layout.span[draft.route].depot
    driven = moment = load = 0.0
    for index in range(draft.pieces):
        piece = layout.piece[side, index]
        first, last = layout.stop[piece.start], layout.stop[piece.end - 1]
        rest = last.served - first.served
        if piece.backwards:
            entry, leaving, length = last.customer, first.customer, last.back - first.back
            own = last.back * rest - (last.back_moment - first.back_moment)
            own += problem.demand[first.customer] * length
        else:
            entry, leaving, length = first.customer, last.customer, last.driven - first.driven
            own = last.moment - first.moment - first.driven * rest
        driven += problem.distance[here, entry]
        moment += driven * (rest + problem.demand[first.customer]) + own
        load += rest + problem.demand[first.customer]
        driven += length
        here = leaving
    driven += problem.distance[here, home]
    return rates.route + rates.length * driven + rates.moment * moment, load


@subkernel
def append_stop(problem: Problem, layout: Layout, customer: int, route: int, start: int) -> None:
    """Write the next stop of the route that begins at `start`."""
    at, demand = layout.used[0], problem.demand[customer]
    stop = layout.stop[at]
    stop.customer, stop.route, stop.served = customer, route, demand
    stop.driven = stop.back = stop.moment = stop.back_moment = 0.0
    if at > start:
        before = layout.stop[at - 1]
        stop.driven = before.driven + problem.distance[before.customer, customer]
        stop.back = before.back + problem.distance[customer, before.customer]
        stop.served += before.served
        stop.moment = before.moment + demand * stop.driven
        stop.back_moment = before.back_moment + demand * stop.back
    layout.position[customer] = at
    layout.used[0] += 1


@subkernel
def adopt_draft(problem: Problem, layout: Layout, side: int, price: Price) -> None:
    """Replace a route by its draft. The old stops stay readable for the other draft."""
    draft, start = layout.draft[side], layout.used[0]
    for index in range(draft.pieces):
        piece = layout.piece[side, index]
        for offset in range(piece.end - piece.start):
            at = piece.end - 1 - offset if piece.backwards else piece.start + offset
            append_stop(problem, layout, layout.stop[at].customer, draft.route, start)
    span = layout.span[draft.route]
    layout.depot_load[span.depot] += price.load - span.load
    layout.depot_routes[span.depot] -= draft.pieces == 0
    span.start, span.end = start, layout.used[0]
    span.cost, span.load, span.overrun = price
