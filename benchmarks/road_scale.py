"""10,000 sites on real roads: the memory of a whole run, and the refusal past the limit.

The first run measures a hundred million legs, which takes about 15 minutes. This needs Unix.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import print_table
from hyflex_lrp._model.roads import most_sites
from hyflex_lrp._read.roads.cache import cache_root
from road_networks import extract, places, write_network

SITES, SEED = 10_000, 1


def solve(network: Path, *more: str) -> list[str]:
    """Return the command's status, its seconds of the processor, and its peak of memory."""
    options = f"--set=roads={extract()}", "--set=vehicle_capacity=400", *more
    command = [sys.executable, "-m", "hyflex_py", "solve", "green-lrp", str(network), *options]
    child = subprocess.Popen([*command, "--time=60", f"--out={network}-out"], stdout=sys.stderr)
    _, status, usage = os.wait4(child.pid, 0)
    gigabytes = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    seconds = usage.ru_utime + usage.ru_stime
    return [str(os.waitstatus_to_exitcode(status)), f"{seconds:,.1f}", f"{gigabytes:.2f}"]


def main() -> None:
    too_many = most_sites(1) + 1
    sites = places(too_many, SEED)
    print(f"For a first run from nothing, empty {cache_root()}.", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        network = write_network(Path(folder) / "large", sites[:SITES])
        rows = [
            [f"{SITES:,} sites", *solve(network)],
            ["Again, with routes of at most 8 hours", *solve(network, "--set=max_duration=480")],
            [f"{too_many:,} sites", *solve(write_network(Path(folder) / "larger", sites))],
        ]
    print_table(["A minute's search, and the report", "Status", "Seconds", "GB"], rows)


if __name__ == "__main__":
    main()
