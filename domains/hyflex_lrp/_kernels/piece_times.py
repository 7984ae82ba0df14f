"""The times of any piece of a route, in either direction, with one join.

`layout.stretch` is a disjoint sparse table. Level 0 holds each stop alone. Level k cuts a route
into blocks of 2^k stops, and holds the stretch between each stop and the middle of its block. Any
two stops lie on either side of one block's middle. The last index is 1 for driving backwards.
"""

from hyflex_lrp._kernels.clock import (
    Stretch,
    join,
    note,
    overrun,
    recall,
    time_stops,
    travel,
    visit,
)
from hyflex_lrp._kernels.pieces import Layout
from hyflex_lrp._kernels.problem import Clock, Problem
from hyflex_py.kernels import subkernel


@subkernel
def levels(stops: int) -> int:
    """How many levels a route of so many stops has."""
    return 1 + _bit_length(stops - 1)


@subkernel
def _bit_length(value: int) -> int:
    length = 0
    for shift in (16, 8, 4, 2, 1):
        if value >> shift > 0:
            value, length = value >> shift, length + shift
    return length + (value > 0)


@subkernel
def summarise(problem: Problem, clock: Clock | None, layout: Layout, route: int) -> None:
    """Fill the table for a route that was just written."""
    if clock is None:
        return
    start, end = layout.span[route].start, layout.span[route].end
    for at in range(start, end):
        for backwards in range(2):
            note(layout.stretch[0, at, backwards], visit(clock, layout.stop[at].customer))
    for level in range(1, levels(end - start)):
        half = 1 << (level - 1)
        for middle in range(start + half, end, 2 * half):
            for outwards in range(2):
                first, step = (middle, 1) if outwards else (middle - 1, -1)
                count = min(half, end - middle) if outwards else half
                _grow(problem, clock, layout, level, first, step, count)


@subkernel
def _grow(
    problem: Problem, clock: Clock, layout: Layout, level: int, first: int, step: int, count: int
) -> None:
    """From the stop beside a block's middle, away from it."""
    inner = layout.stop[first].customer
    towards = away = visit(clock, inner)
    for at in range(first, first + step * count, step):
        if at != first:
            outer = layout.stop[at].customer
            away = join(away, travel(problem, clock, inner, outer), visit(clock, outer))
            towards = join(visit(clock, outer), travel(problem, clock, outer, inner), towards)
            inner = outer
        note(layout.stretch[level, at, int(step < 0)], away)
        note(layout.stretch[level, at, int(step > 0)], towards)


@subkernel
def _piece(problem: Problem, clock: Clock, layout: Layout, first: int, last: int) -> Stretch:
    """From one place of a route to another, backwards if that is an earlier one."""
    start, backwards = layout.span[layout.stop[first].route].start, int(last < first)
    level = _bit_length((first - start) ^ (last - start))
    stretch = recall(layout.stretch[level, first, backwards])
    if level == 0:
        return stretch
    middle = start + ((max(first, last) - start) >> (level - 1) << (level - 1))
    origin, target = layout.stop[middle - 1 + backwards], layout.stop[middle - backwards]
    between = travel(problem, clock, origin.customer, target.customer)
    return join(stretch, between, recall(layout.stretch[level, last, backwards]))


@subkernel
def time_draft(
    problem: Problem, clock: Clock | None, layout: Layout, side: int
) -> tuple[float, float]:
    """The draft's lateness and overrun. Only soft windows need a walk along it."""
    if clock is None:
        return 0.0, 0.0
    draft, size = layout.draft[side], 0
    if draft.pieces == 0:
        return 0.0, 0.0
    here = home = len(problem.demand) + layout.span[draft.route].depot
    route = visit(clock, home)
    for index in range(draft.pieces):
        piece = layout.piece[side, index]
        first, last, step = piece.start, piece.end - 1, 1
        if piece.backwards:
            first, last, step = last, first, -1
        if clock.soft:
            for at in range(first, last + step, step):
                layout.scratch[size], size = layout.stop[at].customer, size + 1
        else:
            between = travel(problem, clock, here, layout.stop[first].customer)
            route = join(route, between, _piece(problem, clock, layout, first, last))
            here = layout.stop[last].customer
    if clock.soft:
        return time_stops(problem, clock, home, layout.scratch, 0, size, 0)
    return 0.0, overrun(clock, join(route, travel(problem, clock, here, home), visit(clock, home)))
