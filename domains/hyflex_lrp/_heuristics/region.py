"""Makes a small problem of some routes, with a distance matrix of its own.

Only the free stops can move. Each run of other stops becomes one fixed customer, with the run's
load and window. Its own length lies on the legs that leave it, so every price stays exact, but
for a constant. Only soft lateness is estimated: a delay counts once for a whole run.
"""

from typing import Self

import attrs
import numpy as np
from numpy.typing import NDArray

from hyflex_lrp._heuristics.plans import of_one_type, route_of_stops, spans, starts_of
from hyflex_lrp._heuristics.territory import NEAR, Territory, usual_leg
from hyflex_lrp._kernels.plan import DURATION, EARLIEST, LATEST, LENGTH, LOAD, NO_DEPOT, Plan
from hyflex_lrp._kernels.problem import Clock, Limits, Problem
from hyflex_lrp._model.instance import SLACK, Flags, Floats, Ints

# Enough for a ruin to find several routes around any customer.
_NEIGHBOURS = 64


@attrs.frozen(eq=False)
class Region:
    """`plan`, `pending` and `limits` are in the problem's own numbers.

    Its customer c stands for `sizes[c]` of `stops` from `starts[c]`; its depot d is `depots[d]`.
    """

    problem: Problem
    plan: Plan
    pending: Ints
    limits: Limits
    stops: Ints
    starts: Ints
    sizes: Ints
    depots: Ints

    @classmethod
    def of(
        cls, territory: Territory, routes: Plan, free: Flags, pending: Ints, limits: Limits
    ) -> Self:
        """`free` has an entry for each of the routes' stops."""
        begins = free.copy()
        begins[1:] |= free[:-1]
        begins[starts_of(routes.sizes)] = True
        starts = np.flatnonzero(np.append(begins, np.ones(len(pending), bool)))
        stops = np.append(routes.stops, pending)
        sizes = np.diff(starts, append=len(stops))
        # Lone stops move, even if they were not asked to. They are numbered first.
        order = np.argsort(sizes > 1, kind="stable")
        number, routed = np.argsort(order), len(starts) - len(pending)
        starts, sizes = starts[order], sizes[order]
        depots = np.union1d(limits.usable, routes.depots)
        runs = of_one_type(stops[spans(starts, sizes)], sizes, NO_DEPOT)
        return cls(
            problem=_problem(territory, runs, depots),
            plan=Plan(
                number[:routed],
                np.bincount(route_of_stops(routes)[begins], minlength=len(routes.sizes)),
                np.searchsorted(depots, routes.depots),
                routes.vehicles,
            ),
            pending=number[routed:],
            limits=limits._replace(
                room=limits.room[depots],
                opening=limits.opening[depots],
                usable=np.searchsorted(depots, limits.usable),
            ),
            stops=stops,
            starts=starts,
            sizes=sizes,
            depots=depots,
        )

    @classmethod
    def everything(cls, whole: Problem, plan: Plan, pending: Ints, limits: Limits) -> Self:
        """A whole plan, on the problem of all customers and all depots."""
        each = np.arange(len(whole.demand))
        return cls(
            whole,
            plan,
            pending,
            limits,
            each,
            each,
            np.ones_like(each),
            np.arange(len(limits.room)),
        )

    def expand(self, plan: Plan) -> Plan:
        """The routes that a plan of the problem stands for."""
        sizes = self.sizes[plan.stops]
        return Plan(
            self.stops[spans(self.starts[plan.stops], sizes)],
            np.add.reduceat(sizes, starts_of(plan.sizes)),
            self.depots[plan.depots],
            plan.vehicles,
        )


def whole_problem(territory: Territory, depots: int) -> Problem:
    each = np.arange(territory.customers)
    return _problem(territory, of_one_type(each, np.ones_like(each), NO_DEPOT), np.arange(depots))


def _problem(territory: Territory, runs: Plan, depots: Ints) -> Problem:
    """The problem whose customers are the runs. Those of one stop come first."""
    count, movable = len(runs.sizes), int((runs.sizes == 1).sum())
    measures, homes = territory.measure(runs, punctual=True), territory.customers + depots
    entries = np.append(runs.stops[starts_of(runs.sizes)], homes)
    exits = np.append(runs.stops[np.cumsum(runs.sizes) - 1], homes)
    distance = territory.legs(exits[:, None], entries[None])
    neighbours = _neighbours(distance[:count, :count], movable)
    near = np.take_along_axis(distance[:movable], neighbours[:movable, 1 : 1 + NEAR], axis=1)
    spacing, reach = usual_leg(near, distance[count:]), float(distance[count:].max())
    distance[:count] += measures[LENGTH, :, None]
    return Problem(
        distance=distance,
        arriving=distance if territory.symmetric and movable == count else distance.T.copy(),
        neighbours=neighbours,
        demand=measures[LOAD].copy(),
        vehicle_capacity=territory.vehicle_capacity,
        spacing=spacing,
        reach=reach,
        movable=movable,
        clock=territory.clock and _clock(territory.clock, measures, entries, exits, movable),
    )


def _clock(clock: Clock, measures: Floats, entries: Ints, exits: Ints, movable: int) -> Clock:
    window, runs = clock.window[entries], measures[:, movable:]
    fixed = window[movable : measures.shape[1]]
    fixed["ready"], fixed["due"] = runs[EARLIEST], runs[LATEST] - SLACK
    fixed["deadline"] = np.inf if clock.soft else runs[LATEST]
    fixed["service"] = runs[DURATION] - clock.pace * runs[LENGTH]
    durations = clock.durations if clock.pace else clock.durations[np.ix_(exits, entries)]
    return clock._replace(window=window, durations=durations)


def _neighbours(distance: Floats, movable: int) -> NDArray[np.int32]:
    """Each customer, then the others by the way to them; for a run, to its nearer end.

    Short floats sort as their bits do, and several times faster with the position in the last few.
    """
    among = distance.astype(np.float32)
    among[:, movable:] = np.minimum(among[:, movable:], among[movable:].T)
    keys, mask = among.view(np.int32), np.int32((1 << len(among).bit_length()) - 1)
    np.fill_diagonal(keys, -1)
    keys &= ~mask
    keys |= np.arange(len(keys), dtype=np.int32)
    keys.sort()
    return keys[:, :_NEIGHBOURS] & mask
