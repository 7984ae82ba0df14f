import numpy as np
import openpyxl
import pytest

from hyflex_lrp import Cvrp, Lrp
from hyflex_lrp._read.tables import workbooks
from hyflex_py import InputError


def network(customers, depots):
    x = np.arange(customers + depots)
    return {
        "customers": {"x": x[depots:], "y": x[depots:], "demand": np.ones(customers)},
        "depots": {
            "x": x[:depots],
            "y": x[:depots],
            "capacity": [None] * depots,
            "opening_cost": x[:depots],
        },
    }


def test_the_largest_network_is_read():
    instance = Lrp(network(100_000, 2000), vehicle_capacity=9)._instance
    assert (len(instance.customers), len(instance.depots)) == (100_000, 2000)


@pytest.mark.parametrize(("sizes", "limit"), [((100_001, 1), "100,000"), ((1, 2001), "2,000")])
def test_one_more_is_refused(sizes, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        Lrp(network(*sizes), vehicle_capacity=9)


def test_a_vrplib_file_is_refused_before_it_is_parsed(tmp_path):
    (path := tmp_path / "large.vrp").write_text("DIMENSION : 100002\nnot a VRPLIB file\n")
    with pytest.raises(InputError, match=r"DIMENSION is 100002.*limit of 100,001"):
        Cvrp(path)


def test_a_workbook_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in range(10_001):
        book.active.append([row, "text"])
    # A cell that only has a format makes no row.
    book.active.cell(20_000, 1).number_format = "0.0"
    book.save(path := tmp_path / "long.xlsx")
    assert len(workbooks.read_xlsx(path, lambda _: 10_000)["Sheet"].rows) == 10_001
    monkeypatch.setattr(workbooks, "_Exact", None)
    with pytest.raises(InputError, match="sheet Sheet: more rows than the limit of 9,999 under"):
        workbooks.read_xlsx(path, lambda _: 9_999)
