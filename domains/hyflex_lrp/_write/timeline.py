"""Each vehicle's day as a row of bars: driving, service, waiting, reloads and breaks."""

from collections.abc import Iterator
from enum import IntEnum
from itertools import islice

from hyflex_lrp._check.drive import Drive, Leg, Route
from hyflex_lrp._check.timetable import Call
from hyflex_lrp._model.numbers import TIME_TOLERANCE
from hyflex_lrp._write.terms import Terms
from hyflex_py import Bar, BarChart, rounded

# Many plans of a front store their chart, at about 100 bytes a bar. These are some 1,700 stops.
_MOST_BARS, _MOST_ROWS = 4000, 200


class _Activity(IntEnum):
    """The numbers pick the colours: dark for service, red if late, and pale for driving."""

    SERVICE = 0
    LATE_SERVICE = 1
    RELOAD = 2
    WAITING = 3
    BREAK = 4
    DRIVING = 5


def timeline(terms: Terms, drive: Drive, *, notes: bool = True) -> BarChart | None:
    """Return the chart of the first routes that it has room for, if there are any with times.

    Without `notes`, a bar has only its name, and its times are to a tenth of a minute.
    """
    if not (routes := drive.routes) or not terms.model.timed:
        return None
    rows, bars, cut = list[str](), list[Bar](), ""
    for row, route in enumerate(routes[:_MOST_ROWS]):
        day = list(islice(_day(terms, row, route, notes), _MOST_BARS + 1))
        if bars and len(bars) + len(day) > _MOST_BARS:
            break
        parts = str(drive.numbers[row]), route.vehicle.id, terms.depots[route.depot]
        rows.append(" · ".join(filter(None, parts)))
        bars += day[:_MOST_BARS]
        if len(day) > _MOST_BARS:
            cut = "Only the start of the first vehicle's day is shown."
    if not cut and len(rows) < len(routes):
        cut = f"The first {len(rows):,} of {len(routes):,} vehicles are shown."
    clock = terms.instance.clock_times
    return BarChart(
        rows,
        bars,
        "time of day" if clock else "minutes",
        [each.name.lower().replace("_", " ") for each in _Activity],
        clock=clock,
        title="Each vehicle's day",
        note=cut and f"{cut} The plan's routes.csv has all the times.",
    )


def _day(terms: Terms, row: int, route: Route, notes: bool) -> Iterator[Bar]:
    def bar(activity: _Activity, start: float, end: float, note: str, name: str = "") -> Bar:
        # A millionth of a minute is no time, and all its digits would swell the result.
        start, end = (round(each, 6 if notes else 1) for each in (start, max(start, end)))
        return Bar(row, start, end, activity, name, note * notes, activity is _Activity.WAITING)

    now, rest = route.times.start, route.vehicle.break_
    for leg, call in zip(route.legs, route.times.calls, strict=True):
        name = terms.names[leg.site]
        way = f"to {name}, with {_mass(terms, leg.load)} aboard"
        for begins in call.breaks:
            if begins > now + TIME_TOLERANCE:
                yield bar(_Activity.DRIVING, now, begins, way)
            where = "on the way to" if begins < call.arrival else "at"
            yield bar(_Activity.BREAK, begins, now := begins + rest, f"{where} {name}")
        if call.arrival > now + TIME_TOLERANCE:
            yield bar(_Activity.DRIVING, now, now := call.arrival, way)
        if call.wait > TIME_TOLERANCE:
            what = "for the goods at" if leg.site == route.home else "at"
            yield bar(_Activity.WAITING, now, now := now + call.wait, f"{what} {name}")
        if leg.site != route.home:
            activity = _Activity.LATE_SERVICE if call.lateness else _Activity.SERVICE
            id = terms.instance.customers[leg.site]
            yield bar(activity, now, call.departure, _service(terms, leg, call), id)
        elif leg.trip < len(route.reloads):
            yield bar(_Activity.RELOAD, now, call.departure, f"at {name}, for trip {leg.trip + 2}")
        now = call.departure


def _mass(terms: Terms, amount: float) -> str:
    return f"{rounded(amount)} {terms.instance.units.load}".rstrip()


def _service(terms: Terms, leg: Leg, call: Call) -> str:
    amounts = {"delivers": terms.instance.demand, "picks up": terms.instance.pickup}
    parts = [
        f"{verb} {_mass(terms, float(each[leg.site]))}"
        for verb, each in amounts.items()
        if each[leg.site]
    ]
    late = [f"{rounded(call.lateness)} minutes late"] if call.lateness else []
    return ", ".join([terms.names[leg.site], *parts, *late])
