"""Ways to take customers out of the routes."""

from hyflex_lrp._kernels.problem import Problem
from hyflex_lrp._kernels.routes import OUTSIDE, Routes, touch, unlink
from hyflex_py.kernels import Stream, random_below, random_unit, subkernel

STRINGS, RADIAL, WHOLE_ROUTE = range(3)

# A spared run has about ten stops, so that both ends of the string stay near the seed.
_SPARE_ONE_MORE = 0.9
# Inserting more than this in one step is slow, and hardly ever accepted.
_MOST_OF_A_ROUTE = 100


@subkernel
def remove_strings(
    problem: Problem, routes: Routes, seed: int, size: float, longest: float, stream: Stream
) -> None:
    """About `size` customers, as one string from each of a few routes near the seed.

    This is the ruin of Christiaens and Vanden Berghe, "Slack induction by string removals for
    vehicle routing problems" (2020).
    """
    strings = int(1 + random_unit(stream) * max(4 * size / (1 + longest) - 1, 1.0))
    for rank in range(problem.neighbours.shape[1]):
        customer = int(problem.neighbours[seed, rank])
        index = routes.node[customer].route
        if customer < problem.movable and index != OUTSIDE and not routes.route[index].touched:
            touch(problem, routes, index)
            _remove_string(problem, routes, customer, longest, stream)
            if routes.tally[0].touched >= strings:
                return


@subkernel
def _remove_string(
    problem: Problem, routes: Routes, customer: int, longest: float, stream: Stream
) -> None:
    """A string around the customer. Half the time, a run in its middle is spared."""
    stops = routes.route[routes.node[customer].route].size
    length = min(int(1 + random_unit(stream) * min(stops, longest)), stops)
    spared, spare_at = 0, length
    if 1 < length < stops and random_unit(stream) < 0.5:
        spared, spare_at = 1, 1 + random_below(stream, length - 1)
        while length + spared < stops and random_unit(stream) < _SPARE_ONE_MORE:
            spared += 1
    span, customers = length + spared, len(problem.demand)
    ahead, at = 0, routes.node[customer].next
    while at < customers and ahead < span - 1:
        ahead, at = ahead + 1, routes.node[at].next
    fewest, most = span - 1 - ahead, min(span - 1, stops - 1 - ahead)
    at = customer
    for _ in range(fewest + random_below(stream, most - fewest + 1)):
        if routes.node[at].previous < customers:
            at = routes.node[at].previous
    for position in range(span):
        following = routes.node[at].next
        if not spare_at <= position < spare_at + spared:
            remove_stop(problem, routes, at)
        at = following


@subkernel
def remove_radially(
    problem: Problem, routes: Routes, seed: int, size: float, stream: Stream
) -> None:
    """The seed and its nearest neighbours, about `size` in all."""
    count = min(int(1 + random_unit(stream) * 2 * size), problem.neighbours.shape[1])
    for rank in range(count):
        customer = int(problem.neighbours[seed, rank])
        if routes.node[customer].route != OUTSIDE:
            touch(problem, routes, routes.node[customer].route)
            remove_stop(problem, routes, customer)


@subkernel
def remove_route(problem: Problem, routes: Routes, seed: int) -> None:
    """The seed's whole route, if any is left of it; of a very long one, the first hundred stops."""
    index = routes.node[seed].route
    if index != OUTSIDE:
        touch(problem, routes, index)
        at = routes.node[len(problem.demand) + index].next
        for _ in range(min(routes.route[index].size, _MOST_OF_A_ROUTE)):
            following = routes.node[at].next
            remove_stop(problem, routes, at)
            at = following


@subkernel
def remove_stop(problem: Problem, routes: Routes, customer: int) -> None:
    if customer < problem.movable:
        unlink(problem, routes, customer)
        routes.removed[routes.tally[0].removed] = customer
        routes.tally[0].removed += 1
