"""The first compile, a later start, the deadline and Ctrl-C, from the command line."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter, sleep

from harness import ROOT, print_table

SOLVE = [
    sys.executable,
    "-m",
    "hyflex_py",
    "solve",
    "green-lrp",
    ROOT / "examples/synthetic-60.dat",
]


def timed(*arguments: str | Path) -> float:
    started = perf_counter()
    subprocess.run([*SOLVE, *arguments], check=True, capture_output=True)
    return perf_counter() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HYFLEX_CACHE"] = folder
        rows = [["First run, with the compile, --time 0.01", timed("--time", "0.01")]]
        rows.append(["Later run, start to exit, --time 0.01", timed("--time", "0.01")])
        clock = "--time", "0.01", "--set", "speed=60", "--set", "max_duration=10000"
        rows.append(["First run with time limits, with their compile", timed(*clock)])
        for seconds in (1, 10):
            whole = timed("--time", str(seconds), "--out", folder)
            searched = json.loads(Path(folder, "result.json").read_text())["seconds"]
            rows.append([f"Search with --time {seconds}", searched])
        rows.append(["The same, start to exit, with pictures", whole])
        with subprocess.Popen(
            [*SOLVE, "--time", "600", "--out", folder], stdout=subprocess.DEVNULL
        ) as run:
            sleep(5)
            started = perf_counter()
            run.send_signal(signal.SIGINT)
            run.wait()
        rows.append(["Ctrl-C to exit, with the front saved", perf_counter() - started])
    print_table(["What", "Seconds"], [[what, f"{seconds:.2f}"] for what, seconds in rows])


if __name__ == "__main__":
    main()
