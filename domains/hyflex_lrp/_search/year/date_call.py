"""One date's part of a call: routes with any fleet, or within a given one."""

import attrs
import numpy as np

from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.numbers import WITH_TOLERANCE, Flags, Ints
from hyflex_lrp._search.construction.first_plans import construct, with_new_routes
from hyflex_lrp._search.construction.vehicle_types import are_sound, within_counts
from hyflex_lrp._search.moves.catalogue import Operator
from hyflex_lrp._search.moves.fleet_size import squeezed_in
from hyflex_lrp._search.regions.walks import insert_all, is_small, schedule, walk_all, walk_among
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.state.plans import (
    NO_CUSTOMERS,
    NO_ROUTES,
    Solution,
    route_of_stops,
    routes_where,
    stops_where,
)
from hyflex_lrp._search.year.date_solver import DateSolver
from hyflex_lrp._search.year.plans import DatePlan
from hyflex_py import Settings

# A plan that breaks a limit gets up to so many more walks, while each takes away this share of it.
_MENDINGS, _MENDED = 3, 0.2
# A route is built anew if a new depot is nearer than its own to this share of its stops.
_ATTRACTED = 0.25
# More loose stops than this many routes have get routes by savings. Fewer are inserted.
_INSERTED_ROUTES = 3


class DateCall:
    """The `settings` have this date's share of the effort, and a weight for each measure."""

    def __init__(
        self, date: DateSolver, rng: np.random.Generator, settings: Settings, homes: Ints
    ) -> None:
        self._date, self._homes, self._depots = date, homes, date.depots
        self._goal = goal = date.solver.goal(rng, settings)
        if len(homes):
            pinned = goal.network.with_pins(homes[date.owners])
            self._goal = attrs.evolve(goal, network=pinned, whole=None)

    def priced(self, plan: Plan) -> DatePlan:
        return self._finished(self._date.for_search(plan, stationed=False))

    def with_any_fleet(self, earlier: Plan = NO_ROUTES, new: Ints = NO_CUSTOMERS) -> DatePlan:
        """Route the date as if its vehicles were leased for it alone. See `within`."""
        goal = self._date.with_any_fleet(self._goal, float(self._goal.settings.weights[0]))
        plan = self._date.for_search(earlier, stationed=False)
        return self._finished(self._completed(goal, plan, new, new))

    def within(
        self, fleet: Ints, earlier: Plan, new: Ints = NO_CUSTOMERS, around: Ints = NO_CUSTOMERS
    ) -> DatePlan | None:
        """Route the date with that fleet, or return None if it cannot even hold the load.

        What still suits of the `earlier` plan stays, where the `new` depots were not yet open. The
        walk is on what has changed and `around` those depots, or else on all.
        """
        goal = self._date.with_fleet(self._goal, fleet, earlier)
        if not _holds_load(goal):
            return None
        plan = self._date.for_search(earlier, stationed=True)
        return self._finished(self._completed(goal, plan, new, np.union1d(new, around)))

    def changed(self, operator: Operator, fleet: Ints, parent: DatePlan) -> DatePlan:
        """Apply one of a day's heuristics."""
        goal = self._date.with_fleet(self._goal, fleet, parent.plan)
        plan = Solution(self._date.for_search(parent.plan, stationed=True), parent.visits)
        return self._date.finished(self._date.solver.apply(operator, goal, plan), self._homes)

    def troubled(self, plan: Plan) -> Ints:
        """Return the customers of the routes and depots that break a limit."""
        plan = self._date.for_search(plan, stationed=False)
        return np.asarray(self._date.owners[_troubled(self._goal, plan)])

    def _finished(self, plan: Plan) -> DatePlan:
        return self._date.finished(Solution(plan), self._homes)

    def _completed(self, goal: Goal, earlier: Plan, new: Ints, around: Ints) -> Plan:
        if not len(self._depots):
            return NO_ROUTES
        network, focus = goal.network, NO_CUSTOMERS
        if len(earlier.sizes):
            plan, focus = self._mended(goal, earlier, new)
            share = min(network.customers // len(self._depots) + 1, goal.region)
            near = [network.nearest(network.customers + depot, share) for depot in around]
            focus = np.unique(np.concatenate([focus, *near]))
        else:
            plan = construct(goal, self._depots, widen=False)
        plan, least = self._walked(goal, plan, focus), np.inf
        for _ in range(_MENDINGS):
            if not 0 < (violation := goal.score(plan)[0]) < (1 - _MENDED) * least or goal.stop[0]:
                break
            plan, least = self._walked(goal, plan, _troubled(goal, plan)), violation
        if network.carriers and goal.score(plan)[0]:
            return min(plan, stops_where(plan, ~network.optional[plan.stops]), key=goal.score)
        return plan

    def _mended(self, goal: Goal, earlier: Plan, new: Ints) -> tuple[Plan, Ints]:
        """Return a whole plan with the earlier routes that still suit, and the stops it placed."""
        network, depots = goal.network, self._depots
        plan = routes_where(earlier, np.isin(earlier.depots, depots))
        if len(self._homes):
            pins = network.fleet.served_by[plan.stops]
            plan = stops_where(plan, pins == plan.depots.repeat(plan.sizes))
        elif len(new):
            plan = routes_where(plan, ~_attracted(goal, plan, new))
        many = len(earlier.stops) - len(plan.stops) > _INSERTED_ROUTES * earlier.sizes.mean()
        plan = routes_where(*within_counts(goal, plan, are_sound(goal, plan)))
        loose = np.union1d(np.setdiff1d(earlier.stops, plan.stops), network.unserved(plan))
        if not len(loose):
            return plan, loose
        if many or len(loose) > network.customers // 2 + 1:
            return with_new_routes(goal, plan, loose, depots), loose
        return insert_all(goal, *squeezed_in(goal, plan, loose, depots), depots), loose

    def _walked(self, goal: Goal, plan: Plan, focus: Ints) -> Plan:
        if not (walk := schedule(goal, goal.steps)).steps:
            return plan
        if is_small(goal) or not len(focus):
            return walk_all(goal, plan, self._depots, walk)
        return walk_among(goal, plan, focus, self._depots, walk)


def _holds_load(goal: Goal) -> bool:
    network = goal.network
    demand, pins = network.demand * ~network.optional, network.fleet.served_by
    pinned = np.bincount(pins + 1, demand, len(goal.room) + 1)[1:]
    carried = min(goal.counts @ goal.limits.vehicles["capacity"], goal.room.sum())
    enough = goal.counts.any() or network.optional.all()
    fits = demand.sum() <= carried * WITH_TOLERANCE and (pinned <= goal.room * WITH_TOLERANCE).all()
    return bool(enough and fits)


def _attracted(goal: Goal, plan: Plan, new: Ints) -> Flags:
    network = goal.network
    own = network.hauls(plan.stops, plan.depots.repeat(plan.sizes))
    nearer = network.hauls(plan.stops[:, None], new[None]).min(axis=1) < own
    return np.bincount(route_of_stops(plan), nearer, len(plan.sizes)) > _ATTRACTED * plan.sizes


def _troubled(goal: Goal, plan: Plan) -> Ints:
    full = np.bincount(plan.depots, goal.price(plan).loads, len(goal.room)) > goal.room
    return routes_where(plan, ~are_sound(goal, plan) | full[plan.depots]).stops
