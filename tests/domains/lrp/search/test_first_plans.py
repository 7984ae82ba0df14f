import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._kernels.plan import Plan
from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.synthetic import synthetic
from hyflex_lrp._search.construction.assignment import assign
from hyflex_lrp._search.construction.first_plans import construct
from hyflex_lrp._search.construction.repacking import repacked
from hyflex_lrp._search.construction.savings import route_by_savings
from hyflex_lrp._search.state.plans import Solution
from hyflex_py import solve
from planted import Case, domain_of, plant
from support.routing import domains, random_plan, served_once, settings_for

seeds = st.integers(0, 999)
shapes = st.sampled_from(["even", "clustered", "lopsided"])


def goal_of(domain, seed=0, share=0.5, **more):
    return domain._solver.goal(np.random.default_rng(seed), settings_for(domain, share, **more))


def planted(*arguments, **factors):
    case = Case(*arguments, **factors)
    domain = domain_of(case, network := plant(case))
    return domain, domain.from_json(network.plan).plan


@given(domains(30) | domains(30, timed=True), seeds, st.sampled_from([0.0, 0.3, 1.0]))
def test_savings_keeps_each_depot_and_never_does_worse_than_lone_trips(domain, seed, share):
    goal, everyone = goal_of(domain, seed, share), np.arange(len(domain._instance.customers))
    homes = goal.rng.choice(np.flatnonzero(goal.bounds.allowed), len(everyone))
    lone = Plan(everyone, everyone * 0 + 1, homes, 0 * homes, 0 * homes)
    plan = route_by_savings(goal, lone)
    assert served_once(domain, Solution(plan))
    assert (homes[plan.stops] == plan.depots.repeat(plan.sizes)).all()
    assert goal.price(plan).loads.max() <= goal.limits.vehicles["capacity"][0]
    if not domain._model.soft:
        assert goal.score(plan)[1] <= goal.score(lone)[1] * (1 + 1e-9)


@settings(max_examples=15)
@given(st.sampled_from([40, 400, 3000]), seeds, shapes, st.booleans())
def test_the_planted_depots_get_a_feasible_first_plan(customers, seed, shape, windows):
    domain, plan = planted(
        customers, seed, shape=shape, depots="tight", windows=windows, candidates="many"
    )
    goal, depots = goal_of(domain), np.unique(plan.depots)
    goal = attrs.evolve(goal, limits=goal.limits._replace(max_routes=customers))
    assert not goal.score(construct(goal, depots, widen=True))[0]


@pytest.mark.parametrize("shape", ["even", "clustered", "lopsided"])
def test_an_assignment_to_tight_depots_hauls_no_further_than_the_planted_one(shape):
    domain, plan = planted(3000, 0, shape=shape, depots="tight", candidates=60)
    goal, depots = goal_of(domain), np.unique(plan.depots)
    homes = assign(goal, plan.stops, depots, goal.room[depots])
    demand = goal.network.demand[plan.stops]
    ours, theirs = (
        demand @ goal.network.hauls(plan.stops, each)
        for each in (homes, plan.depots.repeat(plan.sizes))
    )
    assert ours <= theirs


@settings(max_examples=10)
@given(seeds, shapes, st.sampled_from([None, 50]))
def test_a_choice_among_many_depots_holds_the_demand_and_the_bounds(seed, shape, most):
    case = Case(1500, seed, shape=shape, candidates=150)
    network = plant(case)
    network.tables["depots"]["status"] = np.array(["open", "closed"] + [""] * 148)
    domain = Lrp(network.tables, max_depots=most, **network.options)
    goal = goal_of(domain, seed)
    depots = domain._solver.choice.for_member(goal)
    assert (0 in depots, 1 in depots, len(depots) <= (most or 150)) == (True, False, True)
    assert goal.room[depots].sum() >= goal.network.total_demand


def test_a_first_plan_drives_the_cheap_way_round_a_one_way_ring():
    count = 1300
    ring = (np.arange(count + 1) - np.arange(count + 1)[:, None]) % (count + 1)
    instance = attrs.evolve(synthetic(count, 1, seed=0), metric="given", matrix=ring.astype(float))
    instance = attrs.evolve(instance, vehicle_capacity=1e9, depot_capacity=np.array([np.inf]))
    goal = goal_of(Lrp(instance, vehicle_cost=0))
    plan = construct(goal, np.array([0]), widen=False)
    assert goal.score(plan)[1] == count + 1 + instance.opening_cost[0]


def test_one_way_distances_on_a_large_plan():
    instance = synthetic(1300, 6, seed=0)
    sites = np.arange(1306)
    lengths = distances_between(instance, sites, sites)
    lengths *= np.random.default_rng(0).uniform(1, 1.5, lengths.shape)
    domain = GreenLrp(attrs.evolve(instance, metric="given", matrix=lengths))
    front = solve(domain, iterations=8, population=2).front
    assert front
    for point in front:
        audit = domain.audit(point.solution)
        assert (audit.objectives, audit.violations) == (pytest.approx(point.objectives), [])


@pytest.mark.parametrize("windows", [False, True])
def test_a_first_plan_past_the_deadline_still_serves_everyone(windows):
    domain, _ = planted(10_500, 0, depots="tight", windows=windows, candidates=100)
    late = settings_for(domain, 1, stop=np.ones(1, bool))
    first = domain.initial(np.random.default_rng(0), late)
    half = {"routes": domain.to_json(first)["routes"][::2]}
    assert served_once(domain, first)
    assert served_once(domain, domain.adapt(half, np.random.default_rng(0), late))


def test_a_start_that_lost_most_of_its_routes_is_as_good_as_a_fresh_plan():
    domain, _ = planted(3000, 0, candidates=2)
    (fresh,) = solve(domain, iterations=1, population=1).front
    start = {"routes": fresh.solution["routes"][::40]}
    (mended,) = solve(domain, iterations=1, population=1, start=start).front
    assert mended.objectives[0] < 1.02 * fresh.objectives[0]


@given(domains(30), seeds, st.integers(-1, 5))
def test_repacking_adds_no_route_and_no_excess_and_moves_no_load(domain, seed, wanted):
    goal = goal_of(domain)
    plan = random_plan(domain, np.random.default_rng(seed)).plan
    fewer = repacked(goal, plan, wanted)
    assert sorted(zip(fewer.stops, fewer.depots.repeat(fewer.sizes), strict=True)) == sorted(
        zip(plan.stops, plan.depots.repeat(plan.sizes), strict=True)
    )
    assert len(fewer.sizes) <= len(plan.sizes)
    before, after = (
        np.maximum(goal.price(each).loads - goal.limits.vehicles["capacity"], 0).sum()
        for each in (plan, fewer)
    )
    assert after <= before + 1e-9


@pytest.mark.parametrize(("stops", "candidates"), [(500, 3), (60, 3), (500, 150)])
@pytest.mark.parametrize("shape", ["clustered", "lopsided"])
def test_a_first_plan_of_long_routes_fits_a_tight_fleet(stops, candidates, shape):
    domain, _ = planted(
        6000, 0, shape=shape, stops=stops, depots="tight", costs=1e-4, candidates=candidates
    )
    first = domain.initial(np.random.default_rng(0), settings_for(domain, 1))
    assert not domain.evaluate(first).violation


def test_long_routes_with_windows_begin_with_few_vehicles():
    domain, plan = planted(12_000, 0, shape="lopsided", stops=500, costs=1e4, windows=True)
    first = construct(goal_of(domain), np.unique(plan.depots), widen=False)
    assert len(first.sizes) < 2.5 * len(plan.sizes)
