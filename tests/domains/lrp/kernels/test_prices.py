"""The kernels' prices, against full evaluation and the plain evaluator."""

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hyflex_lrp._heuristics.anneals import region_of
from hyflex_lrp._heuristics.plans import NO_CUSTOMERS
from hyflex_lrp._heuristics.work import moved
from support.routing import (
    domains,
    random_plan,
    settings_for,
)

seeds = st.integers(0, 2**32)
shares = st.sampled_from([0.0, 0.3, 1.0])


@pytest.mark.parametrize("move", range(5))
@given(domains(), seeds, shares, st.booleans())
def test_move_prices_equal_full_evaluation(move, domain, seed, share, improving):
    rng = np.random.default_rng(seed)
    goal, plan = (
        domain._solver.goal(rng, settings_for(domain, share)),
        random_plan(domain, rng).plan,
    )
    child, change = make_moves(goal, plan, move, improving)
    assert goal.score(child)[1] - goal.score(plan)[1] == pytest.approx(change, abs=1e-6)


@pytest.mark.parametrize("move", range(5))
@given(domains(most=24, timed=True), seeds, st.sampled_from([0.0, 0.3, 1.0]), st.booleans())
def test_move_prices_equal_full_evaluation_with_times(move, domain, seed, share, improving):
    rng = np.random.default_rng(seed)
    goal, plan = (
        domain._solver.goal(rng, settings_for(domain, share)),
        random_plan(domain, rng).plan,
    )
    goal = attrs.evolve(goal, bounds=attrs.evolve(goal.bounds, co2_cap=np.inf))
    child, change = make_moves(goal, plan, move, improving)
    (broken, cost), (still_broken, new_cost) = goal.score(plan), goal.score(child)
    assert new_cost - cost == pytest.approx(change, abs=1e-6 + 1e-12 * cost)
    assert still_broken <= broken * (1 + 1e-9)


@given(domains(timed=True), seeds)
def test_the_kernels_and_the_timetable_agree_on_any_plan(domain, seed):
    rng = np.random.default_rng(seed)
    for _ in range(20):
        plan = random_plan(domain, rng)
        ours, plain = domain.evaluate(plan), domain.audit(domain.to_json(plan))
        assert ours.objectives == pytest.approx(plain.objectives)
        assert bool(ours.violation) == bool(plain.violations)


def make_moves(goal, plan, move, improving):
    region, _ = region_of(goal, plan, plan.stops, goal.bounds.open_depots(plan), NO_CUSTOMERS)
    return moved(goal, move, 40, improving, region, goal.stream)
