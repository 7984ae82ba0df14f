"""A year's map: a frame for each date, with its routes, its timeline and its table."""

from collections.abc import Hashable, Iterator
from itertools import pairwise

import attrs
import numpy as np

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._write.drawing import Map
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.timeline import timeline
from hyflex_lrp._write.year.exports import route_table
from hyflex_lrp._write.year.fleet import deciding_dates
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_lrp._write.year.terms import weekday
from hyflex_py import Drawing, Frame, Frames, rounded

# Past so many orders, the bars of a timeline have no notes. Those would halve the page's dates.
_MOST_NOTED = 100_000
# A plan gets no more dates once so many different legs are traced along roads, which takes time.
_MOST_TRACED = 15_000
_ELSEWHERE = "The plan's routes.csv has the routes of all dates, and dates.csv their totals."
# Multiples of this, without their whole parts, are spread evenly however many are taken.
_GOLDEN = (5**0.5 - 1) / 2


def draw_year(plan: DrivenYear, shown: int, *, map_only: bool = False) -> Drawing:
    """Return the drawing of the date at the position `shown`, with the frames of all."""
    dates = plan.terms.history.dates
    names = [f"{date} · {weekday(date)}" for date in dates]
    legs: set[Hashable] = set()

    def frame(name: str) -> Frame | None:
        if len(legs) >= _MOST_TRACED:
            return None
        terms, drive = plan.drive(date := names.index(name), columns=True)
        legs.update(_legs(terms, drive) if terms.instance.road_map else ())
        drawing = _drawing(plan, terms, drive, map_only)
        if map_only:
            return Frame(drawing)
        # The page lists the stops of the lines on its map.
        table = route_table(terms, drive, stops=not len(terms.instance.points))
        return Frame(drawing, table, _summary(plan, date))

    priority = [names[at] for at in _most_telling(plan, shown)]
    frames = Frames("Date", names, frame, priority, _ELSEWHERE)
    drawing = _drawing(plan, *plan.drive(shown, columns=True), map_only)
    return attrs.evolve(drawing or Drawing(), frames=frames)


def _most_telling(plan: DrivenYear, first: int) -> list[int]:
    """Those that set the fleet's size and those with a fault come before an even sample."""
    faulty = [at for at, faults in enumerate(plan.totals.faults) if faults]
    spread = np.argsort(np.arange(len(plan.totals.dates)) * _GOLDEN % 1).tolist()
    return list(dict.fromkeys([first, *deciding_dates(plan), *faulty, *spread]))


def _legs(terms: Terms, drive: Drive) -> Iterator[Hashable]:
    ids = terms.instance.customers + terms.instance.depots
    for route in drive.routes:
        yield from ((route.vehicle.profile, ids[a], ids[b]) for a, b in pairwise(route.path))


def _drawing(plan: DrivenYear, terms: Terms, drive: Drive, map_only: bool) -> Drawing | None:
    drawing = Map(terms, plan.terms.instance.points).draw_driven(drive)
    if map_only or not terms.model.day:
        return drawing
    bars = timeline(terms, drive, notes=int(plan.terms.history.sizes.sum()) <= _MOST_NOTED)
    return attrs.evolve(drawing or Drawing(), bars=bars) if bars else drawing


def _summary(plan: DrivenYear, date: int) -> str:
    terms, totals, starts = plan.terms, plan.totals.dates[date], plan.terms.history.orders.starts
    orders, kept = int(starts[date + 1] - starts[date]), int(plan.kept.sum())
    carried = f", {totals.outsourced:,} by carrier" * bool(totals.outsourced)
    emits = f" and emits {rounded(totals.co2)} kg of CO2" * terms.model.emits
    text = (
        f"{orders:,} order{'s' * (orders > 1)}{carried}, with "
        f"{plan.out[date].sum():,} of the {kept:,} vehicle{'s' * (kept != 1)} out. Without "
        f"depots and leases, it costs {terms.money(totals.cost)}{emits}."
    )
    if len(plan.totals.dates) == 1:
        return text
    if date == plan.busiest:
        return f"The busiest date: {text}"
    decides = date in deciding_dates(plan)
    return text + " It is one of the dates that set the fleet's size." * decides
