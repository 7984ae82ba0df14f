"""All that is asked of Valhalla: where a site meets its road, tables of legs, and one leg's way."""

import copy
import json
import math
import os
import re
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import valhalla
from numpy.typing import NDArray

from hyflex_lrp._model.geometry import on_sphere
from hyflex_lrp._model.numbers import EARTH_RADIUS, Floats
from hyflex_lrp._model.road_options import OFF_THE_MAP
from hyflex_lrp._model.roads import BICYCLE, CAR, LARGEST, TRUCK, Place, Profile

Whole = NDArray[np.int32]
"""Two tables, of metres and of seconds, with NO_WAY where no road leads."""

NO_WAY = -1
VERSION = str(valhalla.__version__)
_RELEASE = tuple(map(int, re.findall(r"\d+", VERSION)[:3]))
WEIGHS_CARS = _RELEASE >= (3, 6, 2)
# Earlier releases hold Python's lock while they work. Each thread has its own tiles in memory.
THREADS = min(os.cpu_count() or 1, 4) if _RELEASE >= (3, 6, 3) else 1
_TILE_BYTES = 1_000_000_000 // THREADS

_COSTINGS = {CAR: "auto", TRUCK: "truck", BICYCLE: "bicycle"}
# Valhalla's own, in tonnes. A lighter lorry has no such axle.
_AXLE_LOAD = 9.07
# Nobody unloads on a motorway, in a tunnel or on a ferry.
_KERBS = {"max_road_class": "trunk", "exclude_tunnel": True, "exclude_ferry": True}
# A site at a yard or a path that leads nowhere is served from a road up to so many metres further.
_WALK = 100
# A search gives up at a cost that follows from this setting, in metres, and is slower the higher
# that is. It is Valhalla's default, or so many times the distance across the sites.
_LEAST_RANGE, _WINDING = 400_000, 10
# Valhalla sets millions aside, and takes longer over that than over a short leg.
_RESERVED_LABELS = 20_000
_NO_ROUTE = re.compile("No path could be found|No suitable edges|unconnected regions")


def configuration(tiles: Path, *, left: bool = False) -> dict[str, Any]:
    """Return Valhalla's settings, for building the tiles in that folder and for routing on them.

    The tiles have one level. With Valhalla's usual three, a table that is searched backwards, as a
    single column is, takes other roads for half of its legs. Its default algorithm for tables also
    strays from its routes, and is slower. Where it knows no countries, it drives on the left if it
    is told to look them up, and else on the right.
    """
    settings: dict[str, Any] = copy.deepcopy(valhalla.get_config(tile_extract="", tile_dir=""))
    unused = ("traffic_extract", "admin", "timezone", "landmarks", "transit_dir")
    settings["mjolnir"] |= dict.fromkeys(unused, "") | {
        "tile_dir": str(tiles),
        "hierarchy": False,
        "shortcuts": False,
        "max_cache_size": _TILE_BYTES,
    }
    settings["mjolnir"]["data_processing"]["use_admin_db"] = left
    settings["additional_data"]["elevation"] = ""
    settings["loki"]["use_connectivity"] = False
    thor = settings["thor"]
    thor["source_to_target_algorithm"] = "timedistancematrix"
    thor |= {name: _RESERVED_LABELS for name in thor if re.fullmatch("max_reserved.*astar", name)}
    return settings


def range_for(places: Floats) -> int:
    """Return the setting that lets a search reach all of those places."""
    across = 1000 * EARTH_RADIUS * float(np.linalg.norm(np.ptp(on_sphere(places), axis=0)))
    return _LEAST_RANGE << math.ceil(math.log2(max(_WINDING * across / _LEAST_RANGE, 1)))


class Engine:
    """Any thread may ask it."""

    def __init__(self, tiles: Path) -> None:
        self._tiles, self._local = tiles, threading.local()

    def kerbs(self, profile: Profile, places: Floats) -> tuple[Floats, Floats]:
        """Return where to route from for each place, and the metres from the place to its road.

        They are NaN and infinite for a place that is off the map.
        """
        locations = _locations(places, search_cutoff=OFF_THE_MAP)
        answers = self._actor().locate({"locations": locations, **_costing(profile)})
        kerbs, gaps = np.full(places.shape, np.nan), np.full(len(places), np.inf)
        for at, (place, answer) in enumerate(zip(places, answers, strict=True)):
            edges = answer["edges"] or ()
            if found := sorted(
                {(each["correlated_lon"], each["correlated_lat"]) for each in edges}
            ):
                kerbs[at], gaps[at] = _chosen(place, found)
        return kerbs, gaps

    def table(self, profile: Profile, origins: Floats, targets: Floats, reach: int) -> Whole:
        """Return the legs between kerbs. It takes a search for each of the fewer of them."""
        request = {"sources": _stops(origins), "targets": _stops(targets), "verbose": False}
        if not (answer := _answer(self._actor(reach).matrix, request | _costing(profile))):
            return np.full((2, len(origins), len(targets)), NO_WAY, np.int32)
        tables = answer["sources_to_targets"]
        legs = np.array([tables["distances"], tables["durations"]], float)
        legs[0] *= 1000
        return np.where(np.isnan(legs).any(axis=0), NO_WAY, legs.round()).astype(np.int32)

    def shape(self, profile: Profile, ends: Floats) -> Floats:
        """Return the places along the way between two kerbs, or none."""
        request = {"locations": _stops(ends), "directions_type": "none"}
        answer = _answer(self._actor().route, request | _costing(profile))
        return _decoded(answer["trip"]["legs"][0]["shape"]) if answer else np.zeros((0, 2))

    def _actor(self, reach: int | None = None) -> Any:
        """Return this thread's, with that range for tables or with any."""
        local = self._local
        if not hasattr(local, "actor") or reach not in (None, local.reach):
            local.reach, settings = reach or _LEAST_RANGE, configuration(self._tiles)
            for costing in _COSTINGS.values():
                settings["service_limits"][costing] |= {
                    "max_matrix_distance": local.reach,
                    "max_matrix_location_pairs": 2**30,
                    "max_distance": 2000 * math.pi * EARTH_RADIUS,
                }
            # Given the settings themselves, Valhalla leaves a file behind.
            with tempfile.TemporaryDirectory() as folder:
                (path := Path(folder) / "valhalla.json").write_text(json.dumps(settings), "ascii")
                local.actor = valhalla.Actor(path)
        return local.actor


def _answer(action: Callable[[Any], Any], request: dict[str, Any]) -> Any:
    """Return None where Valhalla finds no way at all, which it tells by an error."""
    try:
        return action(request)
    except RuntimeError as error:
        if not _NO_ROUTE.search(str(error)):
            raise
        return None


def _chosen(place: Floats, found: list[Place]) -> tuple[Floats, float]:
    """Past the nearest road, Valhalla looks only for one that leads somewhere.

    A route may start from either, so one is chosen here.
    """
    site, *points = on_sphere(np.array([place, *found]))
    gaps = 1000 * EARTH_RADIUS * np.linalg.norm(points - site, axis=1)
    at = gaps.argmax() if gaps.max() <= gaps.min() + _WALK else gaps.argmin()
    return place if at == gaps.argmin() else np.array(found[at]), float(gaps[at])


def _costing(profile: Profile) -> dict[str, Any]:
    sizes = {name: size for name in LARGEST if (size := getattr(profile, name))}
    if profile.kind == TRUCK and profile.weight:
        sizes["axle_load"] = min(profile.weight, _AXLE_LOAD)
    costing = _COSTINGS[profile.kind]
    return {"costing": costing, "costing_options": {costing: sizes}}


def _locations(places: Floats, **more: int) -> list[dict[str, Any]]:
    return [{"lon": x, "lat": y, "search_filter": _KERBS, **more} for x, y in places.tolist()]


def _stops(kerbs: Floats) -> list[dict[str, Any]]:
    return _locations(kerbs, minimum_reachability=0)


def _decoded(polyline: str) -> Floats:
    """Each number is a step in millionths of a degree, as groups of five bits, the lowest first."""
    groups = np.frombuffer(polyline.encode("ascii"), np.uint8).astype(np.int64) - 63
    starts = np.append(0, np.flatnonzero(groups < 32)[:-1] + 1)
    ranks = np.arange(len(groups)) - starts.repeat(np.diff(starts, append=len(groups)))
    numbers = np.add.reduceat((groups & 31) << (5 * ranks), starts)
    steps = np.where(numbers & 1, ~(numbers >> 1), numbers >> 1).reshape(-1, 2)
    return np.asarray(steps.cumsum(axis=0)[:, ::-1] / 1e6)
