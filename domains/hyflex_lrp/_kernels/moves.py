"""The classic moves, each as the pieces of its one or two new routes."""

from hyflex_lrp._kernels.pieces import Layout, add_piece
from hyflex_py.kernels import subkernel

RELOCATE, SWAP, TWO_OPT, TWO_OPT_STAR, REVERSE = range(5)
VARIANTS = 2


@subkernel
def draft_move(layout: Layout, move: int, variant: int, customer: int, neighbour: int) -> bool:
    """Draft a move that brings the two together, if there is such a move.

    Side 0 is the customer's route and side 1 the neighbour's, if that is another.
    """
    u, v = layout.position[customer], layout.position[neighbour]
    ours, theirs = layout.stop[u].route, layout.stop[v].route
    layout.draft[0].route, layout.draft[1].route = ours, theirs if theirs != ours else -1
    layout.draft[0].pieces = layout.draft[1].pieces = 0
    if move == REVERSE:
        if u != v or variant or u != layout.span[ours].start:
            return False
        add_piece(layout, 0, u, layout.span[ours].end, 1)
        return True
    if u == v:
        return False
    if ours == theirs:
        return _within_route(layout, move, variant, u, v)
    return _between_routes(layout, move, variant, u, v)


@subkernel
def _within_route(layout: Layout, move: int, variant: int, u: int, v: int) -> bool:
    """Every such move rearranges the stretch from `low` up to `high`."""
    span = layout.span[layout.draft[0].route]
    if move == RELOCATE:
        cut = v + variant
        low, high = min(u, cut), max(u + 1, cut)
        middle = u + 1 if u < cut else u
        add_piece(layout, 0, span.start, low, 0)
        add_piece(layout, 0, middle, high, 0)
        add_piece(layout, 0, low, middle, 0)
    elif move == SWAP and not variant:
        low, high = min(u, v), max(u, v) + 1
        add_piece(layout, 0, span.start, low, 0)
        add_piece(layout, 0, high - 1, high, 0)
        add_piece(layout, 0, low + 1, high - 1, 0)
        add_piece(layout, 0, low, low + 1, 0)
    elif move == TWO_OPT:
        low, high = min(u, v) + variant, max(u, v) + variant
        add_piece(layout, 0, span.start, low, 0)
        add_piece(layout, 0, low, high, 1)
    else:
        return False
    add_piece(layout, 0, high, span.end, 0)
    return bool(high - low > 1)


@subkernel
def _between_routes(layout: Layout, move: int, variant: int, u: int, v: int) -> bool:
    ours, theirs = layout.span[layout.draft[0].route], layout.span[layout.draft[1].route]
    if move == RELOCATE or (move == SWAP and not variant):
        low, high = (v + variant, v + variant) if move == RELOCATE else (v, v + 1)
        add_piece(layout, 0, ours.start, u, 0)
        add_piece(layout, 0, low, high, 0)
        add_piece(layout, 0, u + 1, ours.end, 0)
        add_piece(layout, 1, theirs.start, low, 0)
        add_piece(layout, 1, u, u + 1, 0)
        add_piece(layout, 1, high, theirs.end, 0)
    elif move == TWO_OPT_STAR and not variant:
        add_piece(layout, 0, ours.start, u + 1, 0)
        add_piece(layout, 0, v, theirs.end, 0)
        add_piece(layout, 1, theirs.start, v, 0)
        add_piece(layout, 1, u + 1, ours.end, 0)
    elif move == TWO_OPT_STAR:
        add_piece(layout, 0, ours.start, u + 1, 0)
        add_piece(layout, 0, theirs.start, v + 1, 1)
        add_piece(layout, 1, u + 1, ours.end, 1)
        add_piece(layout, 1, v + 1, theirs.end, 0)
    else:
        return False
    return True
