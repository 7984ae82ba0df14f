import csv
import json
import re
import shutil

import attrs
import numpy as np
import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.synthetic import synthetic
from hyflex_py import InfeasibleError, Result, Settings, solve
from support.routing import plan

CAPACITY = ["--set", "vehicle_capacity=1200"]


@pytest.fixture
def network(example, tmp_path):
    folder = shutil.copytree(example.with_name("network"), tmp_path / "network")
    for file in folder.iterdir():
        text = re.sub(r"(?m)(^|,)001\b", r"\1=1+1", file.read_text())
        text = re.sub(r"(?m)(^|,)002\b", r"\1<b>", text)
        file.write_text(text.replace("Centre", "</script>Köln"))
    return folder


def rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def two_sites(demands, **depot):
    count = len(demands)
    return {
        "customers": {"lat": [1] * count, "lon": [0] * count, "demand": demands},
        "depots": {"lat": [0], "lon": [0], "capacity": [None], "opening_cost": [0]} | depot,
    }


def test_great_circle_kilometres_with_a_detour_and_fractional_demands():
    domain = Lrp(two_sites([0.1, 0.2, 0], capacity=[0.3]), vehicle_capacity=0.3, detour=1.5)
    (best,) = solve(domain, iterations=1).front
    assert best.objectives == [pytest.approx(2 * 1.5 * 111.195, abs=1e-3)]


def test_a_kept_depot_is_paid_for_and_a_closed_one_is_not_used():
    tables = {
        "customers": {"x": [0], "y": [0], "demand": [1]},
        "depots": {
            "x": [0, 1, 100],
            "y": [0, 0, 0],
            "capacity": [9] * 3,
            "opening_cost": [0, 5, 70],
            "status": ["closed", None, "Open"],
        },
    }
    (best,) = solve(Lrp(tables, vehicle_capacity=1), iterations=3).front
    assert (best.objectives, best.facts["open depots"]) == ([77], "2, 3")
    assert solve(Lrp(tables, vehicle_capacity=1, max_depots=1), iterations=3).points == [[270]]
    assert "closed depot" in Lrp(tables, vehicle_capacity=1).audit(plan(("1", "1"))).violations[0]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("bound", ["max_depots", "co2_cap", "co2_cap on cost"])
def test_bounded_fronts_on_one_way_roads_are_exact(seed, bound):
    roads = np.random.default_rng(seed).uniform(1, 90, (10, 10)) * (1 - np.eye(10))
    instance = attrs.evolve(synthetic(6, 4, seed), metric="given", matrix=roads, kept_open=(0,))
    emissions = [point.objectives[1] for point in GreenLrp(instance).exact_front()]
    options = {"max_depots": 2} if bound == "max_depots" else {"co2_cap": np.mean(emissions) + 1e-3}
    domain = GreenLrp(instance, objective="cost" if "cost" in bound else "both", **options)
    exact = [point.objectives for point in domain.exact_front()]
    np.testing.assert_allclose(solve(domain, iterations=50, population=12).points, exact)


def test_why_there_is_no_plan():
    with pytest.raises(InfeasibleError, match="every depot is closed"):
        solve(Lrp(two_sites([1], status=["closed"]), vehicle_capacity=1))
    with pytest.raises(InfeasibleError, match=r"best 1 depots hold .* raise max_depots"):
        solve(Lrp(synthetic(60, 9, 0), max_depots=1))
    packing = solve(Lrp(two_sites([6, 6, 6]), vehicle_capacity=10, max_vehicles=2), iterations=2)
    assert "carries 12, which is 2 more than 10" in str(packing)
    capped = solve(GreenLrp(two_sites([1]), vehicle_capacity=1, co2_cap=100), iterations=2)
    assert "co2_cap: the plan emits 163.9" in str(capped)


def test_from_two_tables_to_a_decision(hyflex, network, tmp_path, browse):
    out, today = tmp_path / "out", network / "today.csv"
    status, printed, said = hyflex(
        "solve", "green-lrp", network, *CAPACITY, "--iterations", 8, "--start", today, "--out", out
    )
    assert status == 0
    assert "80 customers with a total demand of" in said
    assert "start: cost" in printed
    result, front = Result.load(out), rows(out / "front.csv")
    assert (result.points <= result.start[0].objectives).all(axis=1).any()

    for number, (row, point) in enumerate(zip(front, result.front, strict=True), 1):
        parts = [float(row[f"{part}_cost"]) for part in ("depot", "vehicle", "distance", "fuel")]
        assert [sum(parts), float(row["co2_kg"])] == pytest.approx(point.objectives)
        answer = hyflex(
            "evaluate",
            "green-lrp",
            network,
            out / f"plans/{number}/routes.csv",
            *CAPACITY,
            "--json",
        )
        assert (answer[0], json.loads(answer[1])["objectives"]) == (
            0,
            pytest.approx(point.objectives),
        )
    more_cost, more_co2 = result.points[1] - result.points[0]
    assert float(front[1]["cost_per_tonne_co2_avoided"]) == pytest.approx(
        -1000 * more_cost / more_co2
    )
    assert {"'=1+1", "<b>", "007"} <= {row["customer"] for row in rows(out / "routes.csv")}
    features = json.loads((out / "routes.geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"] == [6.9015, 50.9612]
    assert "=1+1" in {feature["properties"].get("id") for feature in features}

    page = browse(out / "report.html")
    assert page.locator("#front .start").count() == 1
    for index in (0, len(front) - 1):
        page.locator("#front .point").nth(index).click()
        routes = result.front[index].solution["routes"]
        assert page.inner_text("#chosen").startswith(f"#{index + 1} ")
        assert page.evaluate("panels[0].scene.drawing.lines.length") == len(routes)
        assert page.locator("#details tbody td:last-child").all_inner_texts() == [
            " → ".join(route["customers"]) for route in routes
        ]
    assert page.locator("b").count() == 0

    hyflex(
        "evaluate",
        "green-lrp",
        network,
        out / "result.json",
        "--plan",
        2,
        *CAPACITY,
        "--out",
        tmp_path,
    )
    assert rows(tmp_path / "routes.csv") == rows(out / "plans/2/routes.csv")


def test_a_start_is_repaired_for_the_network_as_it_is_now():
    before = synthetic(40, 5, seed=1)
    earlier = solve(Lrp(before), iterations=3, population=2)
    assert solve(Lrp(before), iterations=1, start=earlier).points <= earlier.points + 1e-9
    after = attrs.evolve(
        before,
        customers=("new", *before.customers[1:]),
        demand=before.demand * 1.3,
        closed=(int(earlier.front[0].solution["routes"][0]["depot"]) - 1,),
    )
    result = solve(Lrp(after), iterations=3, population=2, start=earlier)
    assert result.start[0].violations
    assert not Lrp(after).audit(result.front[0].solution).violations


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("route,depot,customer\n1,North,003\n2,,004\n", "row 3, column depot"),
        ("route,depot,stop,customer\n1,North,1,003\n1,,1,004\n", "row 3, column stop"),
        ("route,customer\n1,003\n", "no column depot"),
    ],
)
def test_a_bad_routes_file(hyflex, network, text, message):
    (network / "today.csv").write_text(text)
    status, _, error = hyflex("evaluate", "lrp", network, network / "today.csv", *CAPACITY)
    assert status == 2
    assert message in error


def test_typed_routes_match_ids_in_any_case_that_leaves_no_doubt(tmp_path):
    tables = two_sites([1, 1, 1], id=["Köln"])
    tables["customers"]["id"] = ["ab", "AB", "c"]
    path = tmp_path / "routes.csv"
    path.write_text("route,depot,customer\n1,KÖLN,AB\n1,Ko\u0308ln,C\n1,Köln,Ab\n")
    assert Lrp(tables, vehicle_capacity=3).read_solution(path) == plan(("Köln", "AB c Ab"))


def test_a_start_of_another_domain(hyflex, example, tmp_path):
    (tmp_path / "tour.json").write_text('{"tour": []}')
    status, _, error = hyflex("solve", "lrp", example, "--start", tmp_path / "tour.json")
    assert status == 2
    assert "tour.json: no list of routes" in error


def test_a_start_with_far_too_many_depots_does_not_hold_a_large_network_back():
    instance = synthetic(600, 60, seed=3)
    domain = Lrp(attrs.evolve(instance, opening_cost=np.full(60, 5000.0)))
    routes = [
        {"depot": depot, "customers": list(instance.customers[at::60][half::2])}
        for at, depot in enumerate(instance.depots)
        for half in (0, 1)
    ]
    adapted = domain.adapt({"routes": routes}, np.random.default_rng(0), Settings(depth=0))
    assert len({route["depot"] for route in domain.to_json(adapted)["routes"]}) < 30
