"""Fuzzes the readers: any input must be read, or be an InputError. Not part of CI.

pip install atheris; python tests/fuzz_readers.py SECONDS
"""

import io
import json
import logging
import shutil
import sys
import tempfile
import traceback
import zipfile
from collections import Counter
from pathlib import Path

import atheris

READERS = ["hyflex_lrp", "hyflex_tsp", "hyflex_maxsat", "hyflex_bin_packing", "hyflex_flow_shop"]
READERS += ["hyflex_problems"]
with atheris.instrument_imports(include=READERS):
    from hyflex_bin_packing import BinPacking
    from hyflex_flow_shop import FlowShop
    from hyflex_lrp import Cvrp, GreenLrp, Lrp, Vrptw
    from hyflex_maxsat import MaxSat
    from hyflex_problems import _read as problems
    from hyflex_py import InputError
    from hyflex_tsp import Tsp

CASES, WORK = Path(__file__).parent / "cases", Path(tempfile.mkdtemp())
CUSTOMERS = (
    "id,lat,lon,demand (kg),window,service,name\na,50.1,7,2,8:00-12:00,5,x\nb,50,7.1,3,,,y\n"
)
DEPOTS = "id,lat,lon,capacity,opening_cost,status\nD,50,7,,5,open\n"
SQUARE = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
TABLES = {
    "customers.csv": CUSTOMERS,
    "depots.csv": DEPOTS,
    "vehicles.csv": "id,class,count,capacity,range (km),depot\nv,van,2,9,100,D\n",
    "orders.csv": "date,customer,demand (kg),due\n13.03.2026,a,2,9:00\n2026-03-16,b,1,\n",
    "sources.csv": "id,lat,lon,cost (EUR/tkm),co2 (g/t/km)\nP,51,7,0.1,80\n",
    "distances.csv": "km,a,b,D\na,0,1,2\nb,1,0,3\nD,2,3,0\n",
    "matrix.json": json.dumps({"code": "Ok", "distances": SQUARE}),
}
SITE = {"x": 1, "y": 2, "demand": 1, "capacity": 5, "costs": 1}
SCHNEIDER = {"customers": [SITE], "depots": [SITE], "vehicle_capacity": 5, "vehicle_costs": 1}
SOLOMON = "T\nNUMBER CAPACITY\n2 10\nCUST NO. X Y\n0 0 0 0 0 100 0\n1 3 4 5 20 30 2\n"
TSP = (
    "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 2 0\nEOF\n"
)


def network(path):
    return GreenLrp(path, vehicle_capacity=1000, speed=60)


def beside_the_tables(path):
    for name in {"customers.csv", "depots.csv"} - {path.name}:
        path.with_name(name).write_text(TABLES[name])
    network(path.parent)


def solution_of(domain):
    return lambda path: domain.audit(domain.read_solution(path))


def case(name):
    return (CASES / name).read_bytes()


def part_of(workbook, part):
    """A packed workbook's bytes would only ever fail their checksum."""
    with zipfile.ZipFile(CASES / workbook) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def read(path):
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, content in (parts | {part: path.read_bytes()}).items():
                archive.writestr(name, content)
        path.write_bytes(packed.getvalue())
        network(path)

    return Path(workbook).name, read, parts[part]


TARGETS = [
    *((name, beside_the_tables, text) for name, text in TABLES.items()),
    *(("customers.csv", beside_the_tables, p.read_bytes()) for p in CASES.glob("[htu]*/net/cus*")),
    part_of("ods-workbook/net.ods", "content.xml"),
    part_of("xlsx-merged-capacity/merged-cap.xlsx", "xl/worksheets/sheet2.xml"),
    ("a.dat", Lrp, "2\n1\n0 0\n3 4\n3 0\n10\n10\n8 2\n100\n7\n1\n"),
    ("a.json", Lrp, json.dumps(SCHNEIDER)),
    ("a.txt", Vrptw, SOLOMON),
    ("a.vrp", Cvrp, case("vrplib-keys-after-matrix/late.vrp")),
    ("a.vrp", Vrptw, case("vrplib-route-limit/dist.vrp")),
    ("a.tsp", Tsp, TSP),
    ("a.atsp", Tsp, case("asymmetric-tsp/oneway.atsp")),
    ("a.wcnf", MaxSat, "c x\np wcnf 3 2 9\n9 1 -2 0\n2 3 0\n"),
    ("a.wcnf", MaxSat, "h 1 -2 0\n2 3 0\n"),
    ("a.txt", BinPacking, case("orlib-bin-packing/orlib1.txt")),
    ("a.txt", BinPacking, "2\n10\n4 2\n5.5 1\n"),
    ("a.txt", FlowShop, case("flow-shop-machine-time-pairs/pairs.txt")),
    ("a.txt", FlowShop, case("flow-shop-two-jobs-header/two.txt")),
    ("a.txt", problems.read_job_shop, "# synthetic\n2 2\n0 3 1 4\n1 5 0 6\n"),
    ("a.txt", problems.read_job_shop, "instance a\n+++\nsynthetic\n1 2\n0 3 1 4\n+++\n"),
    ("a.txt", problems.read_job_shop, "Nb of jobs\n1 2 7 7 9 9\nTimes\n3 4\nMachines\n2 1\n"),
    ("a.txt", problems.read_job_shop, "1 2 7 7 9 9\n3 4\n2 1\n"),
    ("a.dat", problems.read_qap, "2 14\n0 1\n2 0\n0 4\n5 0\n"),
    ("a.flp", problems.read_qap, "N : 1\nFLOWS\n1\nDISTANCES\n2.5\nEOF\n"),
    ("a.sln", problems.read_qap_solution, "3 14\n2 3 1\n"),
    ("a.txt", problems.read_assignment, "1\n2 2\n1 2\n3 4\n5 6\n7 8\n9 9\n"),
    ("a.rud", problems.read_max_cut, "3 2\n1 2 1\n2 3 -1.5\n"),
    ("a.sol", solution_of(Cvrp(CASES / "cvrplib-sol-file/square.vrp")), "Route #1: 1 2\nCost 9\n"),
    (
        "a.tour",
        solution_of(Tsp(CASES / "asymmetric-tsp/oneway.atsp")),
        "TOUR_SECTION\n1 2 3 4\n-1\n",
    ),
    (
        "a.csv",
        solution_of(network(CASES / "route-numbers-per-depot/net")),
        case("route-numbers-per-depot/today.csv"),
    ),
]
faults = Counter()


def try_one(data):
    """The first byte picks the reader. Each place of a fault is printed once."""
    name, read, _ = TARGETS[data[0] % len(TARGETS)] if data else TARGETS[0]
    shutil.rmtree(WORK / "input", ignore_errors=True)
    (WORK / "input").mkdir()
    (path := WORK / "input" / name).write_bytes(data[1:])
    try:
        read(path)
    except InputError:
        pass
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1][:2]
        faults[place] += 1
        if faults[place] == 1:
            print(f"FAULT {name} {data[1:]!r}\n{traceback.format_exc(-3)}", flush=True)


if __name__ == "__main__":
    logging.disable()
    (corpus := WORK / "corpus").mkdir()
    for at, (*_, sample) in enumerate(TARGETS):
        raw = sample.encode() if isinstance(sample, str) else sample
        (corpus / str(at)).write_bytes(bytes([at]) + raw)
    limits = [f"-max_total_time={sys.argv[1]}", "-timeout=10", f"-artifact_prefix={WORK}/"]
    atheris.Setup([sys.argv[0], str(corpus), *limits], try_one)
    atheris.Fuzz()
