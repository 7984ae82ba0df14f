import pytest

from hyflex_lrp import Cvrp, GreenLrp, Lrp
from hyflex_py import InfeasibleError, InputError
from support.routing import WORKED_EXAMPLE, plan


@pytest.fixture
def worked(tmp_path):
    path = tmp_path / "worked.dat"
    path.write_text(WORKED_EXAMPLE)
    return path


def both_ways(domain, stored):
    """The plain evaluator's objectives, once the kernels are seen to agree."""
    plain = domain.audit(stored).objectives
    assert domain.evaluate(domain.from_json(stored)).objectives == pytest.approx(plain)
    return plain


@pytest.mark.parametrize(
    ("stops", "options", "expected"),
    [
        ("1 2", {}, [112.232, 8.7636]),
        ("2 1", {}, [112.328, 8.9244]),
        ("1 2", {"fuel_price": 2}, [113.54, 8.7636]),
        ("1 2", {"co2_per_litre": 1}, [112.232, 3.27]),
        ("1 2", {"slope": 2}, [117.464, 17.5272]),
        ("1 2", {"vehicle_cost": 0}, [105.232, 8.7636]),
        ("1 2", {"distance_cost": 0.5}, [118.232, 8.7636]),
        ("1 2", {"fuel_empty": 0.35}, [113.72, 11.256]),
        ("1 2", {"fuel_full": 0.2}, [110.84, 6.432]),
        ("1 2", {"vehicle_capacity": 20}, [111.536, 7.5978]),
        ("1 2", {"objective": "co2"}, [8.7636]),
    ],
)
def test_worked_example(worked, stops, options, expected):
    assert both_ways(GreenLrp(worked, **options), plan(("1", stops))) == pytest.approx(expected)


def test_classic_is_green_without_fuel(worked):
    green = GreenLrp(worked, fuel_price=0, distance_cost=1)
    stored = plan(("1", "1 2"))
    assert both_ways(Lrp(worked), stored) == [both_ways(green, stored)[0]] == [119]


def test_published_optimum_of_prodhon_20_5_1(data):
    routes = [("2", "20 13 5 7 3"), ("2", "18 12 1 4"), ("3", "8 11 6"), ("3", "19 16 15 14")]
    domain = Lrp(data / "lrp/prodhon/coord20-5-1.dat")
    assert both_ways(domain, plan(*routes, ("5", "2 17 9 10"))) == [54793]


def test_published_solution_of_x_n101(data):
    *lines, _ = (data / "cvrp/X-n101-k25.sol").read_text().strip().splitlines()
    stored = plan(*(("1", line.split(":")[1]) for line in lines))
    assert both_ways(Cvrp(data / "cvrp/X-n101-k25.vrp"), stored) == [27591]


@pytest.mark.parametrize(
    ("routes", "options", "named"),
    [
        ([("1", "1")], {}, "customer 2 is not served"),
        ([("1", "1 2"), ("1", "2")], {}, "customer 2 is served 2 times"),
        ([("1", "1 2"), ("1", "2")], {}, "depot capacity: depot 1 carries 12, which is 2 more"),
        ([("1", "1 2")], {"vehicle_capacity": 9}, "vehicle capacity: route 1 carries 10"),
        ([("1", "1"), ("1", "2")], {"max_vehicles": 1}, "max_vehicles: the routes number 2"),
        ([("9", "1 2")], {}, "unknown depot: route 1 starts at '9'"),
        ([("1", "1 2 7")], {}, "unknown customer: route 1 visits '7'"),
    ],
)
def test_each_violation_is_named(worked, routes, options, named):
    assert named in "\n".join(Lrp(worked, **options).audit(plan(*routes)).violations)


def test_an_incomplete_plan_never_reaches_the_kernels(worked):
    with pytest.raises(InputError, match="customer 2 is not served"):
        Lrp(worked).from_json(plan(("1", "1")))


def test_impossible_instances_are_explained(worked):
    with pytest.raises(InfeasibleError, match=r"carries 7, less than .* customer 1 \(8\)"):
        Lrp(worked, vehicle_capacity=7).prepare()
    with pytest.raises(InfeasibleError, match="vehicles carry 9, which is 1 less"):
        Lrp(worked, vehicle_capacity=9, max_vehicles=1).prepare()
    worked.write_text(WORKED_EXAMPLE.replace("10\n10", "10\n9"))
    with pytest.raises(InfeasibleError, match="depots hold 9, which is 1 less"):
        Lrp(worked).prepare()


def test_a_full_vehicle_cannot_burn_less(worked):
    with pytest.raises(InputError, match="must be at least fuel_empty"):
        GreenLrp(worked, fuel_empty=0.5)
