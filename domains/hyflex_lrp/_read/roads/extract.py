"""A map extract, as the roads between places."""

import logging
from collections.abc import Sequence
from contextlib import nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hyflex_lrp._model.listing import counted
from hyflex_lrp._model.numbers import Flags, Floats
from hyflex_lrp._model.road_options import RoadOptions
from hyflex_lrp._model.roads import Place, Profile, RoadTables
from hyflex_lrp._read.roads.cache import cache_root
from hyflex_lrp._read.roads.engine import NO_WAY, VERSION, Engine, range_for
from hyflex_lrp._read.roads.legs import legs_between
from hyflex_lrp._read.roads.main_roads import main_roads_around
from hyflex_lrp._read.roads.tiles import MAIN_ROADS, built_tiles
from hyflex_py import progress_of

# Raise it with any change to the tiles' settings, to a request, or to the stored files.
_FORMAT = 1
# Tables of more sites hold floats of half the size, which are exact to a ten-millionth.
_MOST_EXACT = 2_500
# Places are located so many at a time.
_LOCATED = 500
# A shape keeps its bends of more than this, in degrees, which is about a metre; or, on a long leg,
# of more than this share of its extent.
_BEND, _BEND_SHARE = 1e-5, 2e-4
# Fewer legs than this are traced too soon for a bar.
_MANY_LEGS = 200
# So many sites are tried for one that reaches most of the others.
_TRIES = 6


class Extract:
    """It is a `RoadMap`. A place's kerb is where a profile's routes to it end."""

    def __init__(self, path: Path, sha256: str, usual: Profile, options: RoadOptions) -> None:
        self.path, self.sha256, self.usual = path, sha256, usual
        self._left, self._off_road = options.drive_on == "left", options.off_road
        self._name = f"{sha256[:24]}-{options.drive_on}-{_FORMAT}"
        self._kerbs: dict[tuple[Profile, Place], tuple[float, float, float]] = {}
        self._shapes: dict[tuple[Profile, Place, Place], Floats] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Another process opens the tiles for itself, and another machine builds them."""
        return {name: at for name, at in vars(self).items() if name not in ("_tiles", "_engine")}

    @cached_property
    def _tiles(self) -> Path:
        return built_tiles(self.path, cache_root() / f"{self._name}-{VERSION}", left=self._left)

    @cached_property
    def _engine(self) -> Engine:
        return Engine(self._tiles)

    def gaps(self, profile: Profile, places: Floats) -> Floats:
        """Return the metres from each place to its road, which are infinite off the map."""
        return self._located(profile, places)[:, 2]

    def reached(self, profile: Profile, places: Floats) -> Flags:
        """Return the most places that roads lead to from one of them. The last are tried first."""
        kerbs, best = self._located(profile, places)[:, :2], np.zeros(len(places), bool)
        untried, reach = ~best, range_for(kerbs)
        for _ in range(_TRIES):
            if 2 * best.sum() >= len(best) or not untried.any():
                break
            at = np.flatnonzero(untried)[-1]
            found = self._engine.table(profile, kerbs[at, None], kerbs, reach)[0, 0] != NO_WAY
            found[at], untried = True, untried & ~found
            best, untried[at] = max(best, found, key=np.count_nonzero), False
        return best

    def lengths(self, profile: Profile, origins: Floats, targets: Floats) -> Floats:
        """Nothing is stored."""
        kerbs = [self._near_kerbs(profile, places) for places in (origins, targets)]
        rows, columns = (np.flatnonzero(~np.isnan(each[:, 0])) for each in kerbs)
        starts, ends = kerbs[0][rows], kerbs[1][columns]
        lengths = np.full((len(origins), len(targets)), np.inf)
        if len(starts) and len(ends):
            metres = self._engine.table(
                profile, starts, ends, range_for(np.vstack([starts, ends]))
            )[0]
            lengths[np.ix_(rows, columns)] = np.where(metres == NO_WAY, np.inf, metres / 1000)
        return lengths

    def tables(self, profile: Profile, places: Floats) -> RoadTables:
        """A place that is NaN has no roads."""
        kerbs = self._located(profile, places)[:, :2]
        sites = np.flatnonzero(~np.isnan(kerbs[:, 0]))
        distinct, rows = np.unique(kerbs[sites], axis=0, return_inverse=True)
        legs = legs_between(self._engine, profile, distinct, self._tiles.parent / "legs")
        exact, rows, found = len(places) <= _MOST_EXACT, rows.ravel(), []
        for whole, unit in zip(legs, (1000, 60), strict=True):
            table: Any = np.full((len(places),) * 2, np.inf, float if exact else np.float32)
            for site, row in zip(sites, rows, strict=True):
                numbers = whole[row, rows]
                table[site, sites] = np.where(numbers == NO_WAY, np.inf, numbers / unit)
                table[site, sites[rows == row]] = 0
            np.fill_diagonal(table, 0)
            found.append(table)
        return RoadTables(*found)

    def shapes(self, profile: Profile, legs: Sequence[tuple[Place, Place]]) -> list[Floats]:
        if new := [leg for leg in dict.fromkeys(legs) if (profile, *leg) not in self._shapes]:
            self._trace(profile, new)
        return [self._shapes[profile, *leg] for leg in legs]

    def main_roads(self, places: Floats) -> list[list[Floats]]:
        return main_roads_around(self._tiles / MAIN_ROADS, places)

    def _trace(self, profile: Profile, legs: list[tuple[Place, Place]]) -> None:
        kerbs = self._near_kerbs(profile, np.reshape(legs, (-1, 2))).reshape(-1, 2, 2)
        bar = progress_of("tracing the routes along the roads")
        with bar if len(legs) >= _MANY_LEGS else nullcontext(lambda _: None) as advance:
            for done, (leg, ends) in enumerate(zip(legs, kerbs, strict=True), 1):
                self._shapes[profile, *leg] = self._shape(profile, ends)
                advance(done / len(legs))
        if lacking := sum(not len(self._shapes[profile, *leg]) for leg in legs):
            logging.getLogger("hyflex_py").warning(
                f"{self.path.name} has no road for a {profile} on {counted(lacking, 'leg')} of a "
                "plan. The map has a straight line there."
            )

    def _shape(self, profile: Profile, ends: Floats) -> Floats:
        if np.isnan(ends).any():
            return ends[:0]
        if len(points := self._engine.shape(profile, ends)) < 3:
            return points
        bend = max(_BEND, _BEND_SHARE * np.ptp(points, axis=0).max())
        line = shapely.simplify(shapely.linestrings(points), bend, preserve_topology=False)
        return np.asarray(shapely.get_coordinates(line))

    def _near_kerbs(self, profile: Profile, places: Floats) -> Floats:
        """Return each place's kerb, or NaN where that is further than the option off_road."""
        located = self._located(profile, places)
        return np.where(located[:, 2:] > self._off_road, np.nan, located[:, :2])

    def _located(self, profile: Profile, places: Floats) -> Floats:
        """Return a row for each place: its kerb, and the metres to its road."""
        given = [(x, y) for x, y in places.tolist()]
        real = (
            place for place, lacks in zip(given, np.isnan(places[:, 0]), strict=True) if not lacks
        )
        new = [place for place in dict.fromkeys(real) if (profile, place) not in self._kerbs]
        for first in range(0, len(new), _LOCATED):
            some = new[first : first + _LOCATED]
            found = np.column_stack(self._engine.kerbs(profile, np.array(some)))
            self._kerbs |= zip([(profile, place) for place in some], found.tolist(), strict=True)
        nowhere = np.nan, np.nan, np.inf
        return np.array([self._kerbs.get((profile, place), nowhere) for place in given])
