"""Measures a network on an extract, after naming the sites that it cannot serve."""

import logging
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hyflex_lrp._model.instance import Assumption, Instance
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._model.numbers import Flags, Floats
from hyflex_lrp._model.road_options import OFF_THE_MAP
from hyflex_lrp._model.roads import Profile, RoadTables, most_sites
from hyflex_lrp._read.roads.reach import CUT_OFF, Lost, best_connected, refuse_the_lost, site_name
from hyflex_py import InputError

if TYPE_CHECKING:
    from hyflex_lrp._read.roads.extract import Extract

# A site that is more than so many metres from its road is pointed out.
_FAR = 200
# So many sites that are off the map are tried with their coordinates the other way round.
_TURNED = 20
# A way past another site is sought among so many near its origin.
_NEAR = 32


def check_measurable(instance: Instance, profiles: int) -> None:
    if not instance.geographic:
        raise InputError(
            f"{instance.source}: the option roads needs each site's place on the globe. Give the "
            "customers and the depots the columns lat and lon."
        )
    if (sites := len(instance.points)) > most_sites(profiles):
        several = f" with {profiles} profiles" * (profiles > 1)
        fewer = ", give more vehicles one size" * (profiles > 1)
        raise InputError(
            f"{instance.source}: {sites:,} sites are past the limit of {most_sites(profiles):,} "
            f"for roads{several}. Split the network{fewer}, or use straight lines with the option "
            "detour."
        )


def measured(
    instance: Instance, extract: "Extract", profiles: Sequence[Profile], off_road: float
) -> tuple[dict[Profile, RoadTables], dict[Profile, dict[int, str]], Assumption]:
    """Return the tables, the sites that they lack, and how far the others are from their roads.

    `profiles` has that of each type of vehicle.
    """
    points, roads = instance.points, f"on the roads of {extract.path.name}"
    gaps = {profile: extract.gaps(profile, points) for profile in dict.fromkeys(profiles)}
    lost = {profile: _lost(extract, profile, points, gaps[profile], off_road) for profile in gaps}
    refuse_the_lost(instance, profiles, lost, roads, _remedy(extract, points, gaps, lost, off_road))
    tables = {}
    for profile, sites in lost.items():
        places = points.copy()
        places[list(sites)] = np.nan
        tables[profile] = found = extract.tables(profile, places)
        hub, apart = best_connected(found.matrix)
        for site in np.flatnonzero(apart).tolist():
            sites.setdefault(site, CUT_OFF)
        _fill_gaps(found, hub, ~apart)
        for table in found:
            assert table is not None
            table[list(sites)] = table[:, list(sites)] = np.inf
            np.fill_diagonal(table, 0)
        gaps[profile][list(sites)] = 0
    refuse_the_lost(instance, profiles, lost, roads, _remedy(extract, points, gaps, lost, off_road))
    return tables, lost, _of_gaps(instance, np.max(list(gaps.values()), axis=0))


def _fill_gaps(tables: RoadTables, hub: int, connected: Flags) -> None:
    """Give each missing leg between connected sites the quickest way past another site.

    Valhalla's search misses about one leg in fifty million, though its own route finds it.
    """
    matrix, minutes = tables
    assert minutes is not None
    for origin in np.flatnonzero(connected).tolist():
        if len(targets := np.flatnonzero(np.isinf(minutes[origin]) & connected)):
            near = np.append(np.argsort(minutes[origin])[:_NEAR], hub)
            ways = minutes[origin, near, None] + minutes[np.ix_(near, targets)]
            past = near[ways.argmin(axis=0)]
            for table in (matrix, minutes):
                table[origin, targets] = table[origin, past] + table[past, targets]


def _lost(
    extract: "Extract", profile: Profile, points: Floats, gaps: Floats, off_road: float
) -> dict[int, str]:
    """Return the sites that one search shows to be out of reach, before all the others are made."""
    lost = {
        site: f"is {gaps[site]:,.0f} m from the nearest road"
        if gaps[site] < np.inf
        else f"is off the extract, with no road within {OFF_THE_MAP / 1000:g} km"
        for site in np.flatnonzero(gaps > off_road).tolist()
    }
    if len(near := np.flatnonzero(gaps <= off_road)):
        lost |= dict.fromkeys(near[~extract.reached(profile, points[near])].tolist(), CUT_OFF)
    return lost


def _remedy(
    extract: "Extract", points: Floats, gaps: dict[Profile, Floats], lost: Lost, off_road: float
) -> str:
    least, profile = np.min(list(gaps.values()), axis=0), next(iter(gaps))
    turned = points[np.isinf(least) & (np.abs(points[:, 0]) <= 90), ::-1][:_TURNED]
    found = np.isfinite(extract.gaps(profile, turned)) if len(turned) else np.zeros(0, bool)
    if found.any() and found.all():
        return "With lat and lon the other way round, they are on the extract: swap them."
    swapped = " (some have lat and lon the other way round)" * bool(found.any())
    remedies = [f"Correct the coordinates{swapped}", "use a larger extract"]
    if any(((each > off_road) & np.isfinite(each)).any() for each in gaps.values()):
        remedies.append(f"allow more than {off_road:g} m with --set off_road=METRES")
    if any(CUT_OFF in sites.values() and any(each[1:]) for each, sites in lost.items()):
        remedies.append("send a smaller vehicle")
    return f"{', '.join(remedies[:-1])}, or {remedies[-1]}."


def _of_gaps(instance: Instance, gaps: Floats) -> Assumption:
    if len(far := np.flatnonzero(gaps > _FAR)):
        order = far[np.argsort(-gaps[far], kind="stable")].tolist()
        names = [f"{site_name(instance, site)} ({gaps[site]:,.0f} m)" for site in order]
        logging.getLogger("hyflex_py").warning(
            f"{instance.source}: for {counted(len(far), 'site')}, the road that a vehicle may take "
            f"ends over {_FAR} m away, and the rest is not counted: {listed(names, 5)}. Check the "
            "coordinates."
        )
    most = round(float(gaps.max()))
    return Assumption("From a site to its road, at most", most, "m", "not counted")
