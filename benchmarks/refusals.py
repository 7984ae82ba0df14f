"""How soon input past a limit is refused, by a command that may use 1 GB of address space."""

import gzip
import lzma
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import print_table

_SITES = "id,x,y,demand\nc,1,1,1\n", "id,x,y,capacity,opening_cost\nd,0,0,9,9\n"
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def rows(pattern: str, count: int) -> str:
    return "".join(map(pattern.format, range(1, count + 1)))


def texts() -> Iterator[tuple[str, str, str, str]]:
    """A label, the domain, the file's name and its text. Each fits the limit of bytes, bar one."""
    head = "TYPE : TSP\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    cities = "NODE_COORD_SECTION\n" + rows("{0} {0} 1\n", 2_500_000)
    yield "2.5 million cities", "tsp", "a.tsp", f"{head}DIMENSION : 2500000\n{cities}"
    yield "the same, stated last", "tsp", "a.tsp", f"{head}{cities}DIMENSION : 2500000\n"
    yield "300 MB", "tsp", "a.tsp", "1 1 1\n" * 50_000_000
    clauses = "5 1 -2 3 0\n" * 4_400_000
    yield "3 million variables", "maxsat", "a.cnf", f"p cnf 3000000 4400000\n{clauses}"
    yield "the same, without a header", "maxsat", "a.wcnf", f"{clauses}1 3000000 0\n"
    yield "weights past their sum", "maxsat", "a.wcnf", "900000000 1 0\n" * 3_400_000
    yield "9 million items", "bin-packing", "a.txt", "9000000\n9\n" + "1\n" * 9_000_000
    yield "1.2 million, with counts", "bin-packing", "a.txt", "600000\n9\n" + "1 2\n" * 600_000
    yield "2 million jobs", "flow-shop", "a.txt", ("1 " * 2_000_000 + "\n") * 2
    yield "2 million lines", "flow-shop", "a.txt", "1 2\n" * 2_000_000
    yield "times past their sum", "flow-shop", "a.txt", ("9999 " * 9000 + "\n") * 200
    yield "2 million customers", "lrp", "a.dat", "2000000\n1\n" + "1 1\n" * 2_000_000
    entry = '{"x":1,"y":1,"demand":1},'
    yield "1.5 million, as JSON", "lrp", "a.json", f'{{"customers":[{entry * 1_500_000}0]}}'
    nodes = "NODE_COORD_SECTION\n" + rows("{} 1 1\n", 1_500_000)
    yield "1.5 million nodes", "cvrp", "a.vrp", f"DIMENSION : 1500000\n{nodes}"
    yield "the same, understated", "cvrp", "a.vrp", f"DIMENSION : 9\n{nodes}"
    solomon = "NUMBER CAPACITY\n9 9\nCUST NO.\n" + rows("{} 1 1 1 0 9 0\n", 900_000)
    yield "900,000, as Solomon's", "vrptw", "a.txt", solomon
    customers = "id,x,y,demand\n" + rows("{},1,1,1\n", 6_000_000)
    yield "6 million rows", "lrp", "customers.csv", customers
    yield "45 million columns", "lrp", "customers.csv", "id,x,y,demand\n" + "1," * 45_000_000
    pairs = "from,to,distance\n" + '"c","d",1\n' * 9_000_000
    yield "9 million pairs", "lrp", "distances.csv", pairs
    yield "a square of 6,000", "lrp", "distances.csv", ("1," * 6000 + "\n") * 6000
    lines = "date,customer,demand\n"
    yield "9 million order lines", "lrp", "orders.csv", lines + "2026-03-01,c,1\n" * 9_000_000
    yield "one line too many", "lrp", "orders.csv", lines + "2026-03-01,c,1\n" * 2_000_001
    serials = "".join(f"{46_000 + day},c,1\n" * 4_000 for day in range(500))
    yield "2 million lines on 500 dates", "lrp", "orders.csv", lines + serials


def workbook(path: Path) -> None:
    """A million customers, in a sheet that does not state its size."""
    import openpyxl

    book = openpyxl.Workbook()
    book.active.title = "customers"
    book.save(draft := path.with_name("draft.xlsx"))
    data = rows('<row r="{0}"><c r="A{0}"><v>1</v></c><c r="B{0}"><v>1</v></c></row>', 1_000_000)
    sheet = f'<worksheet xmlns="{_MAIN}"><sheetData>{data}</sheetData></worksheet>'
    with zipfile.ZipFile(draft) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, sheet if "worksheets/" in name else old.read(name))


def spreadsheet(path: Path) -> None:
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    data = f"<table:table-row>{cell}</table:table-row>" * 900_000
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f'<table:table table:name="customers">{data}</table:table>')


def refusal(domain: str, path: Path) -> str:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))

    began = time.perf_counter()
    command = [sys.executable, "-m", "hyflex_py", "solve", domain, path, "--iterations", "1"]
    run = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    seconds = time.perf_counter() - began
    sound = run.returncode == 2 and "Traceback" not in run.stderr and "memory" not in run.stderr
    return f"{seconds:.1f}" if sound else f"failed: {run.stderr[-200:]!r}"


def main() -> None:
    packers: dict[str, Callable[[bytes], bytes]] = {
        "": bytes,
        ".gz": lambda raw: gzip.compress(raw, 1),
        ".xz": lambda raw: lzma.compress(raw, preset=0),
    }
    table = []
    for label, domain, name, text in texts():
        table.append([domain, label])
        for suffix, pack in packers.items():
            with tempfile.TemporaryDirectory() as folder:
                for other, sites in zip(("customers.csv", "depots.csv"), _SITES, strict=True):
                    if other != name:
                        Path(folder, other).write_text(sites)
                (path := Path(folder, name + suffix)).write_bytes(pack(text.encode()))
                table[-1].append(refusal(domain, path.parent if name.endswith("csv") else path))
    for name, make in {"a.xlsx": workbook, "a.ods": spreadsheet}.items():
        with tempfile.TemporaryDirectory() as folder:
            make(path := Path(folder, name))
            table.append(["lrp", f"a million rows of {path.suffix}", refusal("lrp", path), "", ""])
    print_table(["Domain", "Input", "Seconds", "As .gz", "As .xz"], table)


if __name__ == "__main__":
    main()
