"""200 random legs on real roads: the table, the shape in `routes.geojson`, and Valhalla's route.

Each leg is a route of its own that does not return. Valhalla is asked for its route between the
two ends of that shape, on the same tiles, with no setting of ours in the request.
"""

import json
from pathlib import Path

import numpy as np
import valhalla

from harness import print_table
from hyflex_lrp import Lrp
from hyflex_lrp._model.geometry import on_sphere
from hyflex_lrp._model.numbers import EARTH_RADIUS
from hyflex_lrp._read.roads.engine import configuration
from road_networks import empty_cache, extract, places

LEGS, SEED, TARGET = 200, 7, 1.0
COSTINGS = {"car": "auto", "truck": "truck", "bicycle": "bicycle"}


def exported(profile: str, sites: np.ndarray) -> list[dict]:
    """Return the features of the routes from each of the first sites to one of the others."""
    ids = {kind: [f"{kind}{at}" for at in range(LEGS)] for kind in "DC"}
    depots, customers = ({"lon": each[:, 0], "lat": each[:, 1]} for each in np.split(sites, 2))
    network = {
        "depots": depots | {"id": ids["D"], "capacity": [1] * LEGS, "opening_cost": [0] * LEGS},
        "customers": customers | {"id": ids["C"], "demand": [1] * LEGS},
        "vehicles": {"id": ["one"], "profile": [profile], "capacity": [1], "returns": ["no"]},
    }
    pairs = zip(ids["D"], ids["C"], strict=True)
    plan = {"routes": [{"depot": depot, "customers": [customer]} for depot, customer in pairs]}
    features = json.loads(Lrp(network, roads=extract()).export(plan)["routes.geojson"])["features"]
    return [each for each in features if each["properties"]["kind"] == "route"]


def kilometres(line: list[list[float]]) -> float:
    return EARTH_RADIUS * np.linalg.norm(np.diff(on_sphere(np.array(line)), axis=0), axis=1).sum()


def compare(profile: str, sites: np.ndarray, cache: Path) -> list[object]:
    routes = exported(profile, sites)
    (path := cache / "valhalla.json").write_text(
        json.dumps(configuration(next(cache.glob("roads/*/tiles"))))
    )
    actor, lengths = valhalla.Actor(path), []
    for route in routes:
        line = route["geometry"]["coordinates"]
        ends = [{"lon": x, "lat": y} for x, y in (line[0], line[-1])]
        own = actor.route({"locations": ends, "costing": COSTINGS[profile]})["trip"]["summary"]
        lengths.append([route["properties"]["distance"], kilometres(line), own["length"]])
    spread = 100 * np.ptp(lengths, axis=1) / np.min(lengths, axis=1)
    within = f"{(spread <= TARGET).sum()} of {len(spread)}"
    return [profile, within, f"{np.median(spread):.2f}%", f"{spread.max():.2f}%"]


def main() -> None:
    with empty_cache() as cache:
        sites = places(2 * LEGS, SEED)
        rows = [compare(profile, sites, cache) for profile in COSTINGS]
    header = [
        f"Valhalla {valhalla.__version__}",
        f"All three within {TARGET:g}%",
        "Median",
        "Worst",
    ]
    print_table(header, rows)


if __name__ == "__main__":
    main()
