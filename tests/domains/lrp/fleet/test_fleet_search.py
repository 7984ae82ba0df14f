import attrs
import numpy as np
import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.instance import VehicleRow
from hyflex_lrp._model.synthetic import synthetic, with_fleet, with_windows
from hyflex_py import Kind, Settings, solve
from hyflex_py.testing import Call, check_domain, replay
from support.routing import domains, from_any_plan, random_plan, served_once, settings_for

NAMES = [each.name for each in GreenLrp(synthetic(9, 2, 0)).heuristics()]


def network(customers, depots, seed=1):
    return with_fleet(synthetic(customers, depots, seed), seed)


def audited(domain, **arguments):
    result = solve(domain, **arguments)
    assert result.front
    for point in result.front:
        audit = domain.audit(point.solution)
        assert (audit.objectives, audit.violations) == (pytest.approx(point.objectives), [])
    return result


@pytest.mark.parametrize("name", NAMES)
def test_heuristic_keeps_the_contract(name):
    generated = domains(mixed=True) | domains(mixed=True, timed=True)
    generated = generated.filter(lambda domain: name in [each.name for each in domain.heuristics()])
    generated |= generated.map(from_any_plan)
    check_domain(generated, heuristics=[name], invariant=served_once, examples=30, steps=2)


@pytest.mark.parametrize("timed", [False, True])
def test_heuristics_keep_the_contract_where_they_work_by_region(timed):
    instance = network(1300, 45)
    domain = GreenLrp(with_windows(instance, 1), hour_cost=20) if timed else GreenLrp(instance)
    assert not domain.evaluate(replay(domain, [Call("string-ruin", depth=0.4)])).violation
    replay(domain, [Call(name, depth=0.1) for name in NAMES], invariant=served_once)


@pytest.mark.parametrize("name", NAMES)
def test_heuristic_can_change_a_plan(name):
    domain = GreenLrp(network(30, 6))
    (heuristic,) = (each for each in domain.heuristics() if each.name == name)
    rng, settings, changed = np.random.default_rng(0), settings_for(domain, 0.5), 0
    for _ in range(10):
        parents = [random_plan(domain, rng) for _ in range(1 + (heuristic.kind is Kind.CROSSOVER))]
        child = heuristic.apply(*parents, rng, settings)
        changed += domain.to_json(child) != domain.to_json(parents[0])
    assert changed


@pytest.mark.parametrize("seed", range(3))
def test_the_ends_of_tiny_fronts_are_exact(seed):
    domain = GreenLrp(network(6, 3, seed))
    exact = np.array([point.objectives for point in domain.exact_front()])
    assert audited(domain, iterations=60).points.min(axis=0) == pytest.approx(exact.min(axis=0))


def test_the_published_front_of_six_customers(data):
    front = np.loadtxt(data / "fleet/synthetic-6-front.csv", delimiter=",", skiprows=1)
    domain = GreenLrp(data / "fleet/synthetic-6")
    exact = np.array([point.objectives for point in domain.exact_front()])
    assert exact == pytest.approx(front, abs=1e-4)
    assert audited(domain, iterations=100).points == pytest.approx(front, abs=1e-4)


def test_a_cap_gives_the_cheapest_plan_under_it():
    for point in GreenLrp(network(6, 3)).exact_front():
        cost, co2 = point.objectives
        domain = GreenLrp(network(6, 3), objective="cost", co2_cap=co2 + 1e-6)
        assert domain.exact_front()[0].objectives == pytest.approx([cost])
        assert audited(domain, iterations=40).points[0] == pytest.approx([cost])


@pytest.mark.parametrize("options", [{"max_stops": 3}, {"max_distance": 190}, {"hour_cost": 50}])
def test_the_options_need_no_fleet(options):
    domain = Lrp(synthetic(7, 2, 3), speed=40, **options)
    (best,) = audited(domain, iterations=20).front
    assert best.objectives == pytest.approx(domain.exact_front()[0].objectives)
    assert best.objectives != pytest.approx(Lrp(synthetic(7, 2, 3)).exact_front()[0].objectives)
    assert all("vehicle" not in route for route in best.solution["routes"])


def test_a_start_is_mended_when_the_fleet_shrinks_or_loses_a_type():
    instance = network(60, 4)
    before = audited(Lrp(instance), iterations=5, population=2)
    lorry, van, _ = instance.fleet
    fleet = attrs.evolve(lorry, figures={**lorry.figures, "count": 1}), attrs.evolve(van, id="new")
    changed = attrs.evolve(instance, fleet=fleet, allowed=instance.allowed[:, :2])
    audited(Lrp(changed), start=before, iterations=2)


def test_vehicles_that_are_listed_one_by_one_are_all_found():
    instance = synthetic(120, 3, 1)
    count = int(instance.demand.sum() // 90) + 1
    fleet = tuple(VehicleRow(f"v{at}", "", {"count": 1}) for at in range(count))
    audited(Lrp(attrs.evolve(instance, fleet=fleet)), iterations=5, population=2)


def test_threads_change_no_result():
    one, two = (solve(GreenLrp(network(40, 4)), iterations=8, threads=count) for count in (1, 2))
    assert one.front == two.front


@pytest.mark.parametrize(("count", "depots"), [(None, [0, 1]), (0, [0])])
def test_depots_are_estimated_by_the_vehicles_that_reach_their_customers(count, depots):
    network = {
        "customers": {"x": [1, 2, 3, 58, 59], "y": [0] * 5, "demand": [10] * 5},
        "depots": {"x": [0, 60], "y": [0, 0], "opening_cost": [100, 300]},
        "vehicles": {
            "id": ["near", "far"],
            "capacity": [10, 10],
            "count": [count, None],
            "vehicle_cost": [0, 500],
            "distance_cost": [0.1, 0.1],
            "max_distance": [50, None],
        },
    }
    solver = Lrp(network)._solver
    goal = solver.goal(np.random.default_rng(0), Settings())
    assert solver.choice.shortlist(goal, 1)[0].tolist() == depots
