"""What the page's search and a driver's sheet say of each stop."""

import math

from hyflex_lrp._check.drive import Route
from hyflex_lrp._check.timetable import Call
from hyflex_lrp._write.terms import Terms, with_unit
from hyflex_py import rounded

# Past so many customers a stop has only its arrival, as the rest would swell the page.
_MOST_DETAILED = 20_000


def stop_details(terms: Terms, route: Route) -> dict[str, list[str]]:
    """Return by heading a text for each site of the route's path, without the empty columns."""
    instance, calls, path = terms.instance, route.times.calls, route.path
    unit = "" if instance.clock_times else "min"
    details = {}
    if calls:
        details[with_unit("arrives", unit)] = ["", *(_time(terms, c.arrival) for c in calls)]
    if len(instance.customers) > _MOST_DETAILED:
        return details
    if calls:
        leaves = [_time(terms, each) for each in (route.times.start, *(c.departure for c in calls))]
        details[with_unit("leaves", unit)] = [*leaves[:-1], leaves[-1] * (path[-1] != route.home)]
        details[with_unit("open", unit)] = [
            _windows(terms, site) if site != route.home else "" for site in path
        ]
    for verb, amounts in (("deliver", instance.demand), ("pick up", instance.pickup)):
        details[with_unit(verb, instance.units.load)] = [
            f"{amounts[site]:,.12g}" if site != route.home and amounts[site] else ""
            for site in path
        ]
    details["note"] = _notes(terms, route)
    return {heading: texts for heading, texts in details.items() if any(texts)}


def _time(terms: Terms, minutes: float) -> str:
    if not terms.instance.clock_times:
        return f"{round(minutes, 1):z,.12g}"
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))


def _windows(terms: Terms, site: int) -> str:
    instance = terms.instance
    spans = (
        (instance.ready[site], instance.due[site]),
        (instance.ready_2[site], instance.due_2[site]),
    )
    texts = []
    for ready, due in spans:
        if due < math.inf:
            until = _time(terms, due)
            texts.append(f"{_time(terms, ready)}–{until}" if ready else f"until {until}")
        elif 0 < ready < math.inf:
            texts.append(f"from {_time(terms, ready)}")
    return ", ".join(texts)


def _notes(terms: Terms, route: Route) -> list[str]:
    """Return what to load at the depot, and each stop's breaks and lateness."""
    legs, calls = route.legs, route.times.calls
    notes: list[list[str]] = [[] for _ in route.path]
    for at, leg in enumerate(legs):
        if at == 0 or legs[at - 1].site == route.home:
            load = f"{leg.load:,.12g} {terms.instance.units.load}".rstrip()
            notes[at] += [f"{'reload' if at else 'load'} {load}"] * bool(leg.load or at)
        notes[at + 1] += _events(terms, calls[at]) if calls else []
    return ["; ".join(each) for each in notes]


def _events(terms: Terms, call: Call) -> list[str]:
    breaks = [
        f"break at {_time(terms, begins)}{', on the way here' * bool(begins < call.arrival)}"
        for begins in call.breaks
    ]
    return breaks + [f"{rounded(call.lateness)} min late"] * bool(call.lateness)
