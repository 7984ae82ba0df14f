"""Regions, sweeps and drifts."""

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._heuristics.anneals import WARM, region_of, schedule
from hyflex_lrp._heuristics.plans import NO_CUSTOMERS, joined
from hyflex_lrp._heuristics.work import annealed, moved
from hyflex_py import solve
from hyflex_py.testing import Call, replay
from planted import Case, domain_of, plant
from support.routing import domains, random_plan, served_once, settings_for

seeds = st.integers(0, 999)
# A region only estimates soft lateness.
exactly_priced = (domains(30) | domains(30, timed=True)).filter(lambda each: not each._model.soft)


def some_region(domain, seed):
    rng = np.random.default_rng(seed)
    goal = domain._solver.goal(rng, settings_for(domain, 0.3))
    goal = attrs.evolve(goal, whole=None, bounds=attrs.evolve(goal.bounds, co2_cap=np.inf))
    plan = random_plan(domain, rng).plan
    free = rng.permutation(plan.stops)[: 1 + len(plan.stops) // 3]
    return goal, plan, *region_of(goal, plan, free, goal.bounds.open_depots(plan), NO_CUSTOMERS)


@given(exactly_priced, seeds, st.sampled_from([0, 1, 3]))
def test_fixed_runs_change_no_price(domain, seed, move):
    goal, plan, region, outside = some_region(domain, seed)
    inside, change = moved(goal, move, 20, False, region, goal.stream)
    before, after = goal.score(plan)[1], goal.score(joined(inside, outside))[1]
    assert after - before == pytest.approx(change, abs=1e-6 + 1e-12 * before)


@given(exactly_priced, seeds)
def test_an_anneal_keeps_fixed_runs_whole(domain, seed):
    goal, plan, region, outside = some_region(domain, seed)
    inside = annealed(goal, schedule(goal, 200, WARM), region, goal.stream)
    assert sorted(joined(inside, outside).stops) == sorted(plan.stops)
    for start, size in zip(region.starts, region.sizes, strict=True):
        run = region.stops[start : start + size]
        at = inside.stops.tolist().index(run[0])
        assert inside.stops[at : at + size].tolist() == run.tolist()


@pytest.mark.parametrize(
    ("factors", "options"),
    [
        ({"depots": "tight", "stops": 500}, {}),
        ({"candidates": 60, "shape": "clustered"}, {"co2_cap": 1e9}),
        ({"windows": True, "stops": 60}, {}),
        ({"windows": True}, {"lateness": "objective"}),
    ],
)
def test_heuristics_keep_the_contract_on_a_drifting_plan(factors, options):
    network = plant(Case(1200, 0, **factors))
    domain = GreenLrp(network.tables, **network.options, **options)
    drift = Call("string-ruin", depth=0.3)
    calls = [each for other in domain.heuristics() for each in (drift, Call(other.name, depth=0.2))]
    assert not domain.evaluate(replay(domain, calls, invariant=served_once)).violation


def test_a_drift_overloads_no_tight_depot():
    case = Case(6000, 0, depots="tight", shape="lopsided", candidates=120)
    domain, rng = domain_of(case, plant(case)), np.random.default_rng(0)
    settings = attrs.evolve(settings_for(domain, 1), depth=0.5)
    first = solution = domain.initial(rng, settings)
    for progress in (0.0, 0.3, 0.6, 0.9):
        settings.progress = progress
        solution = domain.heuristics()[0].apply(solution, rng, settings)
        assert not domain._solver.goal(rng, settings).score(solution.drift.plan)[0]
    assert domain.evaluate(solution).objectives < domain.evaluate(first).objectives


def test_threads_on_one_plan_change_no_result():
    network = plant(Case(3000, 0))
    domain = Lrp(network.tables, **network.options)
    one, two = (
        solve(domain, iterations=8, population=1, threads=count, options={"loop.depth": 0.45})
        for count in (1, 2)
    )
    assert one.front == two.front
    assert len(one.trace) > 1


@pytest.mark.parametrize(
    "strategy",
    [
        {"algorithm": "nsga2"},
        {"algorithm": "spea2"},
        {"selection": "choice-function", "acceptance": "gmr"},
        {"selection": "bandit", "acceptance": "great-deluge"},
        {"selection": "roulette", "acceptance": "simulated-annealing"},
    ],
)
def test_any_strategy_runs_on_the_population_that_a_large_plan_affords(strategy):
    case = Case(2500, 0, "green-lrp")
    result = solve(domain_of(case, plant(case)), time=0.4, **strategy)
    assert result.front
    assert result.configuration["population"] == 2
