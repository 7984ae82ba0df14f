"""The search under the rules of the working day."""

import json

import numpy as np
import pytest
from hypothesis import strategies as st

import sweep
import tiny_days
from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.synthetic import synthetic
from hyflex_lrp._search.construction.making_room import with_room_made
from hyflex_lrp._search.state.plans import of_one_type
from hyflex_py import Result, Settings, solve
from hyflex_py.testing import check_domain
from planted import Case, cases, domain_of
from planted_days import plant_day
from support.routing import domains, from_any_plan, served_once

NAMES = [each.name for each in GreenLrp(synthetic(9, 2, 0)).heuristics()]
days = st.builds(domains, st.just(12), st.booleans(), st.booleans(), st.just(True)).flatmap(
    lambda each: each
)


@pytest.mark.parametrize("name", NAMES)
def test_heuristic_keeps_the_contract(name):
    generated = (days | days.map(from_any_plan)).filter(
        lambda domain: name in [each.name for each in domain.heuristics()]
    )
    check_domain(generated, heuristics=[name], invariant=served_once, examples=25, steps=2)


@pytest.mark.parametrize("seed", range(24))
def test_a_tiny_day_gets_its_optimum(seed):
    found, least = tiny_days.judge(seed, 4, iterations=40, population=4)
    assert found == pytest.approx(least)


@pytest.mark.parametrize("case", cases(40, 6, real=True) + cases(1200, 2, real=True))
def test_a_planted_day_gets_a_plan(case):
    case = case._replace(day=True, co2_cap=False, exact_fleet=False, barred=0.0)
    assert sweep.judge(case, iterations=4, population=2, options={"loop.depth": 0.45}).solved


def line(demands, prices, **depot):
    """Customers one, two and more units east of a depot."""
    places = {"x": list(range(1, len(demands) + 1)), "y": [0] * len(demands)}
    return {
        "customers": places | {"demand": demands, "outsource_cost": prices},
        "depots": {"x": [0], "y": [0], "capacity": [None], "opening_cost": [0]} | depot,
    }


@pytest.mark.parametrize(
    ("network", "cost", "outsourced"),
    [
        (line([5, 99], [50, 7]), 2 + 7, ["2"]),
        (line([5, 5], [50, 60], capacity=[6]), 4 + 50, ["1"]),
        (line([5, 5], [50, 60], status=["closed"]), 110, ["1", "2"]),
        (line([5, 5], [50, 60], opening_cost=[200]), 110, ["1", "2"]),
        (line([1, 1, 1], [1.9, 2.5, 3]), 6, []),
        (line([9, 9], [1e9, 1e9]), 6, []),
    ],
)
def test_with_carriers_there_is_always_a_plan(network, cost, outsourced):
    (best,) = solve(Lrp(network, vehicle_capacity=10), iterations=30, population=2).front
    assert (best.objectives[0], best.solution.get("outsourced", [])) == (cost, outsourced)


def test_a_vehicle_that_reloads_is_paid_once():
    network = line([9, 9, 9], [None] * 3)
    (best,) = solve(
        Lrp(network, vehicle_capacity=10, vehicle_cost=100, trips=3), iterations=9
    ).front
    (route,) = best.solution["routes"]
    assert (best.objectives[0], route["reloads"]) == (112, [1, 2])


def test_threads_change_no_day():
    case = Case(1500, 1, windows=True, day=True)
    domain = domain_of(case, plant_day(case))
    one, two = (solve(domain, iterations=3, population=1, threads=count) for count in (1, 2))
    assert one.front == two.front != []


def test_a_start_keeps_its_trips_and_carriers():
    domain = Lrp(line([9, 9, 9], [None, None, 1]), vehicle_capacity=10, vehicle_cost=9, trips=2)
    route = {"depot": "1", "customers": ["2", "1"], "reloads": [1]}
    start = {"routes": [route], "outsourced": ["3"]}
    assert domain.to_json(domain.from_json(start)) == start
    assert solve(domain, start=start, iterations=1).points[0, 0] == 9 + 6 + 1


def test_a_stored_day_opens_whole(fixtures, tmp_path):
    path = fixtures / "result-format-2-day.json"
    result = Result.load(path)
    assert json.loads(result.save(tmp_path).read_text()) == json.loads(path.read_text())
    domain = Lrp(line([9, 9, 9], [None, None, 1]), vehicle_capacity=10, vehicle_cost=9, trips=2)
    audit = domain.audit(result.front[0].solution)
    assert (audit.objectives, audit.violations) == ([9 + 6 + 1], [])
    assert result.front[0].drawing.bars.bars


def test_routes_that_pay_only_when_polished_are_kept_from_carriers():
    rng, count = np.random.default_rng(0), 450
    x, y = rng.uniform(-100, 100, (2, count))
    ready = rng.uniform(150, 1600, count)
    customers = {"x": x, "y": y, "demand": np.ones(count), "ready (min)": ready}
    customers["due (min)"] = ready + 300
    network = line([1], [None]) | {"customers": customers}
    options = {"vehicle_capacity": 50, "vehicle_cost": 300, "speed": 60}
    budget = {"iterations": 12, "population": 1, "options": {"loop.depth": 0.55}}
    by_routes = solve(Lrp(network, **options), **budget).points[0, 0]
    customers["outsource_cost"] = np.full(count, 1.15 * by_routes / count)
    assert solve(Lrp(network, **options), **budget).points[0, 0] < 1.03 * by_routes


@pytest.mark.parametrize(
    ("prices", "may_open", "depots", "unserved"),
    [([None, None], False, [0], 1), ([None, None], True, [0, 1], 0), ([1e6, None], True, [0], 0)],
)
def test_room_is_made_by_carriers_and_then_by_another_depot(prices, may_open, depots, unserved):
    sites = {"x": [0, 9, 90], "y": [0] * 3, "capacity": [10] * 3, "opening_cost": [1] * 3}
    domain = Lrp(line([6, 6], prices, **sites), vehicle_capacity=10, trips=2)
    goal, first = domain._solver.goal(np.random.default_rng(0), Settings()), np.array([0])
    plan = of_one_type(np.flatnonzero(goal.network.sites == 0), np.array([1]), 0)
    plan = with_room_made(goal, plan, first, may_open=may_open)
    assert (sorted(plan.depots), len(goal.network.unserved(plan))) == (depots, unserved)
