import json

import pytest

from hyflex_lrp import Cvrp, Lrp, Vrptw
from hyflex_py import InputError, solve
from support.routing import WORKED_EXAMPLE, plan

SCHNEIDER = json.dumps(
    {
        "customers": [{"x": 3, "y": 4, "demand": 8}, {"x": 1, "y": 1, "demand": 2}],
        "depots": [{"x": 0, "y": 0, "capacity": 10, "costs": 100}],
        "vehicle_capacity": 10,
        "vehicle_costs": 7,
    }
)
VRPLIB = """NAME : GEOFF
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 1 1
DEMAND_SECTION
1 0
2 8
3 2
DEPOT_SECTION
1
-1
EOF
"""
WINDOWS = VRPLIB.replace("CAPACITY", "VEHICLES : 2\nSERVICE_TIME : 10\nCAPACITY").replace(
    "DEPOT_SECTION", "TIME_WINDOW_SECTION\n1 0 99\n2 7 7.5\n3 0 50\nDEPOT_SECTION"
)
SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0      0      0     99      0
    1      3      4      8      7    7.5     10
    2      1      1      2      0     50     10
"""
FILES = {
    "timed.vrp": (Vrptw, WINDOWS, pytest.approx(1005 + 13**0.5 + 2**0.5)),
    "solomon.txt": (Vrptw, SOLOMON, pytest.approx(1005 + 13**0.5 + 2**0.5)),
    "a.dat": (Lrp, WORKED_EXAMPLE, 119),
    "a.json": (Lrp, SCHNEIDER, 107 + 500 + 361 + 142),
    "a.vrp": (Cvrp, VRPLIB, 5 + 4 + 1),
}


def cost(path):
    domain = FILES[path.name][0](path)
    return domain.audit(plan((domain._instance.depots[0], "1 2"))).objectives[0]


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", " \n\n"])
def test_any_encoding_and_line_end(tmp_path, name, encoding, newline):
    _, text, expected = FILES[name]
    (tmp_path / name).write_bytes(text.replace("\n", newline).encode(encoding))
    assert cost(tmp_path / name) == expected


def test_vrplib_rows_go_by_their_node_numbers(tmp_path):
    (tmp_path / "a.vrp").write_text(VRPLIB.replace("1 0 0\n2 3 4", "2 3 4\n1 0 0"))
    assert Cvrp(tmp_path / "a.vrp").audit(plan(("1", "1"), ("1", "2"))).objectives == [12]


@pytest.mark.parametrize("name", ["timed.vrp", "solomon.txt"])
def test_windows_are_read_and_the_objective_has_options(tmp_path, name):
    (path := tmp_path / name).write_text(FILES[name][1])
    instance = Vrptw(path)._instance
    times = instance.ready, instance.due, instance.service
    assert [each.tolist() for each in times] == [[7, 0, 0], [7.5, 50, 99], [10, 10, 0]]
    assert instance.max_vehicles == 2
    for rounding, length in [("nearest", 10), ("tenths", 5 + 3.6 + 1.4)]:
        domain = Vrptw(path, rounding=rounding, vehicle_cost=3)
        assert solve(domain, iterations=2).points == pytest.approx(3 + length)
    with pytest.raises(InputError, match="Use the domain vrptw"):
        Cvrp(path)


@pytest.mark.parametrize(
    ("form", "weights"),
    [
        ("FULL_MATRIX", "0 5 1 5\n0 4 1 4 0"),
        ("LOWER_ROW", "5\n1 4"),
        ("UPPER_ROW", "5 1\n4"),
        ("LOWER_DIAG_ROW", "0 5 0 1 4 0"),
        ("UPPER_DIAG_ROW", "0 5 1 0 4 0"),
    ],
)
def test_explicit_distances(tmp_path, form, weights):
    text = WINDOWS.replace("EUC_2D", f"EXPLICIT\nEDGE_WEIGHT_FORMAT : {form}")
    text = text.replace(
        "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1", f"EDGE_WEIGHT_SECTION\n{weights}"
    )
    (path := tmp_path / "a.vrp").write_text(text)
    assert Vrptw(path)._instance.matrix.tolist() == [[0, 4, 5], [4, 0, 1], [5, 1, 0]]
    path.write_text(text.replace(weights, weights + " 3"))
    with pytest.raises(InputError, match="where DIMENSION promises"):
        Vrptw(path)


# A Solomon file does not say how many rows it has.
@pytest.mark.parametrize("name", [name for name in FILES if name != "solomon.txt"])
def test_every_truncation_is_refused(tmp_path, name):
    _, text, _ = FILES[name]
    for length in range(len(text.removesuffix("\n-1\nEOF\n").rstrip())):
        (tmp_path / name).write_text(text[:length])
        with pytest.raises(InputError, match=name):
            cost(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("a.dat", "\n8\n", "\n-8\n", "line 8: the demand of customer 1 is -8"),
        ("a.dat", "\n8\n", "\nnan\n", "line 8: the demand of customer 1 is 'nan'"),
        ("a.dat", "\n8\n", "\n1e999\n", "line 8: .* Give a finite number"),
        ("a.dat", "\n8\n", "\n8,5\n", "line 8: .* not a number"),
        ("a.dat", "3 4", "3 x", "line 4: the y of customer 1"),
        ("a.dat", "3 4", "3", "line 4: expected the x and y of customer 1"),
        ("a.dat", "7\n1\n", "7\n2\n", "the distance flag is 2"),
        ("a.dat", "7\n1\n", "7\n1\n5\n", "line 13: more values follow"),
        ("a.dat", "2\n1\n0", "2.5\n1\n0", "whole number"),
        ("a.dat", "2\n1\n0", "99999999\n1\n0", "past the limit"),
        ("a.json", '"demand": 8', '"demand": NaN', "customer 1: 'demand' is nan"),
        ("a.json", '"demand": 8', '"demand": -8', "customer 1: 'demand' is -8"),
        ("a.json", '"demand": 8', '"demand": true', "not a number"),
        ("a.json", '"demand": 8', '"demand": 8, "demand": 9', "'demand' twice"),
        ("a.json", '"costs"', '"price"', "depot 1 has no 'costs'"),
        ("a.vrp", "2 8", "2 -8", "DEMAND_SECTION, row 2: demand is -8"),
        ("a.vrp", "2 3 4", "2 nan 4", "NODE_COORD_SECTION, row 2"),
        ("a.vrp", "2 3 4", "1 3 4", "Number each node once"),
        ("timed.vrp", "7 7.5", "8 7.5", "node 2: the due time is 7.5"),
        ("solomon.txt", "7.5", "6", "line 11: the due time is 6"),
        ("solomon.txt", "7.5", "soon", "line 11: the due time is 'soon'"),
        ("solomon.txt", "7.5", "", "line 11: 6 values"),
        ("solomon.txt", "2      1", "1      1", "line 12: the number 1 is used twice"),
        ("a.vrp", "EUC_2D", "GEO", "Only EUC_2D"),
        ("a.vrp", "CAPACITY", "COLOUR : 5\nCAPACITY", "COLOUR is something that hyflex-py does"),
    ],
)
def test_bad_values_are_located(tmp_path, name, old, new, message):
    (tmp_path / name).write_text(FILES[name][1].replace(old, new))
    with pytest.raises(InputError, match=message):
        cost(tmp_path / name)


def test_every_public_instance_solves_to_a_feasible_plan(data):
    paths = sorted((data / "lrp").glob("*/*"))
    assert paths
    for path in paths:
        domain = Lrp(path)
        (best,) = solve(domain, iterations=1, population=2).front
        audit = domain.audit(best.solution)
        assert not audit.violations, path
        assert audit.objectives == pytest.approx(best.objectives), path
