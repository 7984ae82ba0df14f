"""Small synthetic inputs that version 0.1 got wrong. Each folder stands for a kind of fault."""

import json
import re
import shutil
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("blank_pictures")

HERE = Path(__file__).parent
NET = "solve lrp net --set vehicle_capacity=1000"
GREEN = "solve green-lrp net --set vehicle_capacity=1000"
SMALL = "--set vehicle_capacity=10"
CLEAN = r"633\.5"
# b from D1 and a from D2: 10 + 2 × (√104 + 1).
TWO_DEPOTS = r"32\.40"


def best(value):
    return rf"\n1 +{value}\b"


# The command, its exit status, and patterns that it must print.
CASES = {
    "asymmetric-tsp": ("solve tsp oneway.atsp", 0, best(12)),
    "cvrplib-sol-file": ("evaluate cvrp square.vrp square.sol", 0, r"cost\W+140\b"),
    "default-says-what-ran": (
        "solve lrp net --set vehicle_capacity=12 --set selection.sequence=ignore "
        "--set loop.intensity=0.2",
        0,
        r"adaptive-chains \+ adaptive-annealing",
    ),
    "depot-capacity-false-infeasible": (f"solve lrp two {SMALL}", 0, TWO_DEPOTS),
    "distances-in-metres": (GREEN, 0, "warning: .*metres"),
    "file-names": (NET, 0, CLEAN),
    "flow-shop-machine-time-pairs": ("solve flow-shop pairs.txt", 0, best(30)),
    "flow-shop-two-jobs-header": ("solve flow-shop two.txt", 0, best(15), "2 jobs on 3"),
    "hemisphere-letters": (NET, 0, CLEAN),
    "misspelt-due": (f"{NET} --set speed=60", 0, "warning: .*'deadlin'.*'deadline'"),
    "ods-workbook": (NET.replace("net", "net.ods"), 0, CLEAN),
    "one-coordinates-column": (NET, 0, CLEAN),
    "orlib-bin-packing": ("solve bin-packing orlib1.txt", 0, best("0 +2")),
    "own-headings": (
        f"{NET} --set columns=id:Kd-Nr,lat:Breite,lon:Laenge,demand:Tagesmenge",
        0,
        CLEAN,
    ),
    "vehicle-shifts": ("solve lrp net --set speed=60", 0, best(140)),
    "pickup-column": (NET, 0, "The pick-ups total"),
    "quantity-and-weight": (NET, 2, r"both 'qty' and 'weight'.*columns=customers\.demand:"),
    "route-numbers-per-depot": (
        "evaluate lrp net today.csv --set vehicle_capacity=1000",
        0,
        r"863\.4[78]",
    ),
    "start-file-overwritten": (
        "solve lrp own --set vehicle_capacity=20 --start own/routes.csv --out own",
        2,
        "overwrit",
    ),
    "study-three-tied-seeds-win": ("experiment tie.toml --out out --workers 1", 0, "too few runs"),
    "swapped-depots": (NET, 0, "warning: .*swapped"),
    "totals-row": (NET, 0, CLEAN, r"Skipped: row \d+ \(a total\)"),
    "unit-in-cells": (NET, 0, CLEAN),
    "units-row": (NET, 0, CLEAN),
    "unused-file": (NET, 0, r"warning: .*road_km\.csv.*call it .*distances"),
    "vrplib-keys-after-matrix": ("solve cvrp late.vrp", 0, best(12)),
    "vrplib-route-limit": ("solve cvrp dist.vrp", 0, best(160)),
    "vrplib-type-ovrp": ("solve cvrp open.vrp", 2, "OVRP"),
    "window-in-one-cell": (f"{NET} --set speed=60", 0, r"653\.8"),
    "xlsx-1904-past-midnight": (
        f"solve lrp e1-hmm.xlsx {SMALL} --set speed=60",
        0,
        "08:00:00 to 26:00:00",
        r"362\.0\b",
    ),
    "xlsx-merged-capacity": (f"solve lrp merged-cap.xlsx {SMALL}", 0, TWO_DEPOTS),
    "xlsx-service-10-00": (
        f"solve lrp svc.xlsx {SMALL} --set speed=60",
        2,
        "10:00 could be minutes or hours",
    ),
    "xlsx-uncalculated-id": (f"solve lrp fid.xlsx {SMALL}", 2, "has no value. Recalculate"),
    "zero-zero": (GREEN, 0, "warning: .*C4.*0, 0"),
}


@pytest.fixture
def enter(hyflex, tmp_path, monkeypatch):
    def enter(name):
        monkeypatch.chdir(shutil.copytree(HERE / name, tmp_path / name))

        def run(command):
            budget = ["--iterations", 30, "--threads", 1] * command.startswith("solve")
            status, out, err = hyflex(*command.split(), *budget)
            return status, out + err

        return run

    return enter


@pytest.mark.parametrize("name", CASES)
def test_the_outcome(enter, name):
    command, expected, *patterns = CASES[name]
    status, printed = enter(name)(command)
    assert status == expected, printed
    for pattern in patterns:
        assert re.search(pattern, printed), printed


def test_an_infeasible_run_leaves_nothing_of_the_run_before(enter):
    run, command = enter("stale-exports-after-infeasible"), f"solve green-lrp net {SMALL} --out out"
    assert run(command)[0] == 0
    assert Path("out/routes.csv").exists()
    assert run(f"{command} --set max_vehicles=2")[0] == 1
    assert not [
        *Path("out").rglob("*.csv"),
        *Path("out").rglob("*.geojson"),
        *Path("out").glob("plans"),
    ]


def test_a_stray_file_in_an_instances_folder_repeats_no_run(enter):
    run, command = enter("study-rerun-after-stray-file"), "experiment n.toml --out out --workers 1"
    run(command)
    Path("net/notes.md").write_text("hello")
    assert "2 runs: 2 done, 0 to do." in run(command)[1]


def test_a_route_is_cut_at_longitude_180(enter):
    enter("geojson-antimeridian")(f"solve green-lrp fiji {SMALL} --out out")
    features = json.loads(Path("out/routes.geojson").read_text())["features"]
    (route,) = (each["geometry"] for each in features if each["geometry"]["type"] != "Point")
    assert route["type"] == "MultiLineString"
    for line in route["coordinates"]:
        assert len({lon > 0 for lon, _ in line}) == 1
        assert 180 in (abs(line[0][0]), abs(line[-1][0]))
