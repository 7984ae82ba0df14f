"""Reading 1,000 sites on real roads, beside Valhalla's bare call for their table.

Then again from the cache, and with one more customer. Times are those of the processor, over all
its threads, and the least of three.
"""

import json
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import valhalla

from harness import print_table
from hyflex_lrp import GreenLrp
from hyflex_lrp._read.roads.engine import configuration
from road_networks import empty_cache, extract, places, write_network

SITES, REPEATS = 1_000, 3


def seconds(work: Callable[..., object], *arguments: object) -> float:
    before = sum(os.times()[:4])
    work(*arguments)
    return sum(os.times()[:4]) - before


def read(folder: Path) -> None:
    GreenLrp(folder, roads=extract(), vehicle_capacity=100)


def bare_call(cache: Path, sites: np.ndarray) -> Callable[[], object]:
    """Valhalla's faster algorithm on the same tiles, with its answer left as text."""
    settings = configuration(next(cache.glob("roads/*/tiles")))
    settings["service_limits"]["auto"]["max_matrix_location_pairs"] = len(sites) ** 2
    (path := cache / "valhalla.json").write_text(json.dumps(settings))
    actor, stops = valhalla.Actor(path), [{"lon": x, "lat": y} for x, y in sites.tolist()]
    request = json.dumps({"sources": stops, "targets": stops, "costing": "auto", "verbose": False})
    return lambda: actor.matrix(request)


def measure(sites: np.ndarray) -> dict[str, float]:
    with empty_cache() as cache:
        network, more = (write_network(cache / str(n), sites[:n]) for n in (SITES, SITES + 1))
        return {
            "Ours from nothing, with building the tiles": seconds(read, network),
            "Ours again": seconds(read, network),
            "Ours with one more customer": seconds(read, more),
            "Valhalla's bare call": seconds(bare_call(cache, sites[:SITES])),
        }


def main() -> None:
    sites = places(SITES + 1)
    runs = [measure(sites) for _ in range(REPEATS)]
    least = {name: min(run[name] for run in runs) for name in runs[0]}
    bare = least["Valhalla's bare call"]
    print_table(
        [f"Valhalla {valhalla.__version__}", "Seconds", "Of the bare call"],
        [[name, f"{time:.2f}", f"{time / bare:.2f}"] for name, time in least.items()],
    )


if __name__ == "__main__":
    main()
