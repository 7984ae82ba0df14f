"""The kernels' prices, against the plain evaluator."""

import attrs
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hyflex_lrp._check.audit import barred_legs
from hyflex_lrp._kernels import moves, ruin
from hyflex_lrp._kernels.step import Neighbourhood
from hyflex_lrp._kernels.walk import BY_RULE, DESCEND, SHAKE, SQUEEZE, Schedule
from hyflex_lrp._search.regions.walks import region_of
from hyflex_lrp._search.regions.workspace import walked
from hyflex_lrp._search.state.plans import NO_CUSTOMERS, Solution, joined, stops_where
from hyflex_py import Rule
from support.routing import domains, random_plan, served_once, settings_for

seeds = st.integers(0, 2**32)
shares = st.sampled_from([0.0, 0.3, 1.0])
rules = st.builds(
    Rule,
    st.sampled_from(["temperature", "threshold", "level", "history"]),
    st.sampled_from([0, 1, np.inf]),
    st.just(0.03),
    goes_on=st.booleans(),
    feasible=st.sampled_from([0.4, 1]),
)
any_domain = st.builds(domains, st.just(24), st.booleans(), st.booleans(), st.booleans()).flatmap(
    lambda each: each
)

MOVES = [moves.RELOCATE, moves.SWAP, moves.TWO_OPT, moves.TWO_OPT_STAR, moves.REVERSE]
RUINS = [
    Neighbourhood(ruin=kind, size=4.0, tail_swaps=0.3, forced_changes=0.3)
    for kind in (ruin.STRINGS, ruin.RADIAL, ruin.WHOLE_ROUTE)
]
WALKS = [
    *(Schedule(60, Neighbourhood(move), rule) for move in MOVES for rule in (DESCEND, SHAKE)),
    *(Schedule(30, each, rule) for each in RUINS for rule in (BY_RULE, DESCEND, SHAKE)),
    Schedule(0, RUINS[0]),
    Schedule(30, RUINS[0], SQUEEZE),
]


@settings(max_examples=200)
@given(any_domain, seeds)
def test_the_kernels_and_the_plain_evaluator_agree_on_any_plan(domain, seed):
    rng = np.random.default_rng(seed)
    for _ in range(10):
        plan = random_plan(domain, rng)
        ours, plain = domain.evaluate(plan), domain.audit(domain.to_json(plan))
        assert ours.objectives == pytest.approx(plain.objectives, abs=1e-5)
        assert bool(ours.violation) == bool(plain.violations)


def plain_cost(domain, weights, routes, others, members):
    """What the routes, and the carriers of the other members, add to the weighted objectives."""
    both, alone = (domain.to_json(Solution(each)) for each in (joined(routes, others), others))
    names = {domain._instance.customers[site] for site in domain._solver.network.sites[members]}
    alone["outsourced"] = sorted({*alone.get("outsourced", [])} - names)
    both, alone = (domain.audit(each).objectives for each in (both, alone))
    return weights @ np.subtract(both, alone)


@pytest.mark.parametrize("walk", WALKS, ids=lambda walk: f"{walk.neighbourhood[:2]}-{walk.mode}")
@given(any_domain, seeds, shares, st.sampled_from([0, 0.6]), rules)
def test_a_walks_own_sums_are_the_plain_evaluators(walk, domain, seed, share, fixed, rule):
    """Every move, insertion, trade and change of depot; also among fixed runs of stops."""
    rng = np.random.default_rng(seed)
    goal = domain._solver.goal(rng, call := attrs.evolve(settings_for(domain, share), rule=rule))
    plan = random_plan(domain, rng).plan
    # Among fixed runs, soft lateness is an estimate.
    everyone = rng.permutation(goal.network.customers)
    free = everyone[: 1 + int((1 - fixed * (not domain._model.soft)) * len(everyone))]
    pending = free[: len(free) // 3] if walk.neighbourhood.ruin else NO_CUSTOMERS
    plan = stops_where(plan, ~np.isin(plan.stops, pending))
    pending = np.setdiff1d(free, plan.stops)
    goal = attrs.evolve(goal, whole=goal.whole if seed % 2 else None)
    region, others = region_of(goal, plan, free, np.flatnonzero(goal.bounds.allowed), pending)
    routes, _, cost = walked(goal, walk, region, goal.stream)
    # A walk only estimates the paid hours of a route that misses a hard window.
    warps = goal.price(routes).routes["segment"]["times"]["warp"].any()
    paid = goal.limits.vehicles["cost"]["minute"].any() and not domain._model.day
    # And it has a way round of its own for a barred leg.
    barred = barred_legs(domain._instance, domain._drive(domain.to_json(Solution(routes))).routes)
    if not (warps and paid) and not barred:
        plain = plain_cost(domain, call.weights, routes, others, region.stops)
        assert cost == pytest.approx(plain, 1e-8, 1e-4)
    assert walk.mode == SQUEEZE or served_once(domain, Solution(joined(routes, others)))
    for start, size in zip(region.starts, region.sizes, strict=True):
        if size > 1:
            at = routes.stops.tolist().index(region.stops[start])
            assert (routes.stops[at : at + size] == region.stops[start : start + size]).all()


@pytest.mark.parametrize("move", MOVES)
@given(any_domain, seeds, shares, st.sampled_from([DESCEND, SHAKE]))
def test_a_classic_move_adds_no_violation_and_a_descent_no_cost(move, domain, seed, share, rule):
    rng = np.random.default_rng(seed)
    goal = domain._solver.goal(rng, settings_for(domain, share))
    plan = random_plan(domain, rng).plan
    everyone, depots = np.arange(goal.network.customers), goal.bounds.open_depots(plan)
    assume(len(plan.stops))
    region, _ = region_of(goal, plan, everyone, depots, goal.network.outsourced(plan))
    child = walked(goal, Schedule(200, Neighbourhood(move), rule), region, goal.stream).routes
    (broken, cost), (still_broken, new_cost) = goal.score(plan), goal.score(child)
    assert still_broken <= broken * (1 + 1e-9)
    assert rule == SHAKE or still_broken < broken or new_cost <= cost * (1 + 1e-9)
