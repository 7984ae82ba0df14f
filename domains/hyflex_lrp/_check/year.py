"""The plain evaluator for an order history: it drives every date, and adds what they share."""

import hashlib
import math
import threading
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from hyflex_lrp._check.audit import audit, barred_legs, excesses, most_aboard
from hyflex_lrp._check.dispatch import with_vehicles
from hyflex_lrp._check.drive import Drive, Driver
from hyflex_lrp._model.history import History
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._model.stored_year import UNDATED, NamedDate, NamedYear
from hyflex_py import Audit

Slot = tuple[int, int]
"""The positions of a depot and of a type of vehicle."""

# A date names so many of its faults, and counts the rest. So does a year, of its customers.
_MOST_FAULTS = 20
# The totals of so many dates are remembered, as a front's plans and a report's parts share them.
_MOST_KNOWN = 20_000
NO_ROUTES = NamedDate([], [])


class Work(NamedTuple):
    """What some routes do. They deliver the `load`, and `carrying` is load aboard × distance.

    `aboard` adds up the most that is aboard on each trip.
    """

    routes: int = 0
    trips: int = 0
    load: float = 0.0
    aboard: float = 0.0
    length: float = 0.0
    carrying: float = 0.0
    fuel: float = 0.0
    cost: float = 0.0
    co2: float = 0.0

    @classmethod
    def of_all(cls, works: Sequence["Work"]) -> "Work":
        if not works:
            return cls()
        routes, trips, *amounts = zip(*works, strict=True)
        return cls(sum(routes), sum(trips), *map(math.fsum, amounts))


class ByCarrier(NamedTuple):
    """A row for each outsourced order: its customer's position; and 1, its load, cost and CO2."""

    customers: Ints
    amounts: Floats


@attrs.frozen
class DateTotals:
    """One date, without open depots and leases. `costs` has the parts of a `Drive`."""

    costs: Mapping[str, float]
    co2: float
    lateness: float
    work: Mapping[Slot, Work]
    carried: ByCarrier
    unserved: int
    barred: list[str]
    violations: list[str]
    notes: list[str]

    @property
    def cost(self) -> float:
        return math.fsum(self.costs.values())

    @property
    def outsourced(self) -> int:
        return len(self.carried.customers)


@attrs.frozen
class YearTotals:
    """`costs`, `co2` and `lateness` are those of the mean date. The `fleet` is what is leased.

    `faults` has each date's own violations. Where the plan is bound to depots, the `verdict` says
    on which dates they fall short.
    """

    dates: list[DateTotals]
    open_depots: list[int]
    fleet: Counter[Slot]
    costs: Mapping[str, float]
    co2: float
    lateness: float
    faults: list[list[str]]
    violations: list[str]
    notes: list[str]
    verdict: list[str]

    @property
    def cost(self) -> float:
        return math.fsum(self.costs.values())

    def as_audit(self, objectives: Sequence[str]) -> Audit:
        values = {"cost": self.cost, "co2": self.co2, "lateness": self.lateness}
        notes = [*self.notes, *self.verdict]
        return Audit([values[name] for name in objectives], self.violations, notes)


class YearDriver:
    """A `wider` one, whose history only closes fewer depots, drives the dates for both."""

    def __init__(self, history: History, wider: "YearDriver | None" = None) -> None:
        self.history, self._wider = history, wider or self
        instance = history.instance
        self._depots = {name: at for at, name in enumerate(instance.depots)}
        self._kinds = {each.id: at for at, each in enumerate(history.model.vehicles)}
        self._closed = {*instance.closed} - {*self._wider.history.instance.closed}
        self._known: dict[bytes, DateTotals] = {}
        self._lock = threading.Lock()

    def drive(self, year: NamedYear, at: int, *, columns: bool = False) -> tuple[Instance, Drive]:
        """Return the network and the driven routes of the date at that position."""
        day, model = self.history.day(at, columns=columns), self.history.daily
        routes, outsourced = _on(year, self.history.dates[at])
        return day, Driver(day, model).drive(with_vehicles(day, model, routes), outsourced)

    def drives(self, year: NamedYear, *, columns: bool = False) -> Iterator[tuple[Instance, Drive]]:
        """Yield each date's in turn, as all together are large."""
        return (self.drive(year, at, columns=columns) for at in range(len(self.history.dates)))

    def audit(self, year: NamedYear) -> Audit:
        return self.totals(year).as_audit(self.history.model.objectives)

    def totals(self, year: NamedYear) -> YearTotals:
        history, instance, model = self.history, self.history.instance, self.history.model
        dates = [self._wider._date(at, _on(year, date)) for at, date in enumerate(history.dates)]
        fleet = self.given_fleet(year)
        faults = [[*each.violations, *self._beyond(year, fleet, each)] for each in dates]
        for each in dates:
            fleet |= Counter({slot: work.routes for slot, work in each.work.items()})
        given = (self._depots[name] for name in year.depots or () if name in self._depots)
        open_depots = sorted({*given, *instance.kept_open, *(depot for depot, _ in +fleet)})

        def mean(values: Iterator[float]) -> float:
            return math.fsum(values) / len(dates)

        costs = {part: mean(each.costs.get(part, 0) for each in dates) for part in _parts(dates)}
        costs["depot"] = math.fsum(instance.opening_cost[open_depots])
        if history.leases.any():
            costs["lease"] = math.fsum(history.leases[kind] * n for (_, kind), n in fleet.items())
        co2 = math.fsum(instance.opening_co2[open_depots]) + mean(each.co2 for each in dates)
        violations = [*self._unknown(year), *_dated(history.dates, faults)]
        violations += _at_most(list(self._strays(year))) if model.same_depot else []
        violations += excesses(
            [
                ("max_depots: the open depots number", len(open_depots), model.max_depots),
                ("co2_cap: the mean date emits", co2, model.co2_cap),
            ]
        )
        notes = _dated(history.dates, [each.notes for each in dates])
        amounts = costs, co2, mean(each.lateness for each in dates)
        verdict = self._verdict(year, faults, fleet - self.given_fleet(year))
        return YearTotals(dates, open_depots, +fleet, *amounts, faults, violations, notes, verdict)

    def _date(self, at: int, plan: NamedDate) -> DateTotals:
        key = hashlib.blake2b(repr((at, plan)).encode(errors="backslashreplace")).digest()
        if known := self._known.get(key):
            return known
        day, model = self.history.day(at), self.history.daily
        routes, driver = with_vehicles(day, model, plan.routes), Driver(day, model)
        found = audit(day, model, routes, plan.outsourced, driver)
        drive, faults = driver.drive(routes, plan.outsourced), _at_most(list(found.violations))
        if plan == NO_ROUTES:
            faults = [f"one visit: no route serves its {counted(len(day.customers), 'order')}"]
        each = np.ones(len(day.customers)), day.demand, day.outsource_cost, day.outsource_co2
        totals = DateTotals(
            drive.costs,
            drive.co2,
            drive.lateness,
            _work(day, drive),
            ByCarrier(
                self.history.owners(at)[drive.outsourced], np.column_stack(each)[drive.outsourced]
            ),
            len(day.customers) - drive.served,
            barred_legs(day, drive.routes) if day.barred is not None else [],
            faults,
            _at_most(list(found.notes)),
        )
        with self._lock:
            if len(self._known) >= _MOST_KNOWN:
                self._known = {}
            self._known[key] = totals
        return totals

    def given_fleet(self, year: NamedYear) -> Counter[Slot]:
        """Where there is only one type, a fleet need not name it."""
        fleet: Counter[Slot] = Counter()
        for (depot, vehicle), count in (year.fleet or {}).items():
            if depot in self._depots and (kind := self.kind_of(vehicle)) is not None:
                fleet[self._depots[depot], kind] += count
        return fleet

    def kind_of(self, vehicle: str) -> int | None:
        return 0 if not vehicle and len(self._kinds) == 1 else self._kinds.get(vehicle)

    def _beyond(self, year: NamedYear, fleet: Counter[Slot], date: DateTotals) -> Iterator[str]:
        """Yield what a date uses beyond the depots and the fleet that the plan is bound to."""
        depots, vehicles = self.history.instance.depots, self.history.model.vehicles
        for depot in sorted(self._closed.intersection(depot for depot, _ in date.work)):
            yield f"closed depot: a route starts at {depots[depot]!r}"
        for (depot, kind), work in date.work.items() if year.depots is not None else ():
            name, has = depots[depot], fleet[depot, kind]
            if name not in (year.depots or ()) and depot not in self.history.instance.kept_open:
                yield f"depots: a route starts at {name}, which is not among the plan's depots"
            elif year.fleet is not None and work.routes > has:
                needs = f"{work.routes} × {vehicles[kind].id or 'vehicle'}"
                more = f"which is {work.routes - has} more than its {has}"
                yield f"fleet: depot {name} needs {needs}, {more}"

    def _unknown(self, year: NamedYear) -> Iterator[str]:
        instance = self.history.instance
        for date in sorted(year.dates.keys() - set(self.history.dates))[:_MOST_FAULTS]:
            yield (
                "unknown date: a route or a carrier has no date"
                if date == UNDATED
                else f"unknown date: there are no orders on {date[:40]!r}"
            )
        for name in year.depots or ():
            if name not in self._depots or self._depots[name] in instance.closed:
                kind = "closed" if name in self._depots else "unknown"
                yield f"{kind} depot: the plan has the depot {name!r}"
        for depot, vehicle in year.fleet or ():
            if self.kind_of(vehicle) is None:
                yield f"unknown vehicle: the fleet at depot {depot} has {vehicle!r}"

    def _strays(self, year: NamedYear) -> Iterator[str]:
        customers, homes = self.history.instance.customers, defaultdict[int, dict[str, str]](dict)
        for at, date in enumerate(self.history.dates):
            owners = dict(
                zip(self.history.names(at), self.history.owners(at).tolist(), strict=True)
            )
            for route in _on(year, date).routes:
                for name in route.customers:
                    homes[owners.get(name, -1)].setdefault(route.depot, date)
        for owner, depots in homes.items():
            if owner >= 0 and len(depots) > 1:
                served = listed([f"{depot} (first on {date})" for depot, date in depots.items()])
                yield f"same_depot: customer {customers[owner]} is served from {served}"

    def _verdict(self, year: NamedYear, faults: list[list[str]], more: Counter[Slot]) -> list[str]:
        """Say where the plan's own depots and fleet fall short. It uses so many `more` vehicles."""
        if year.depots is None:
            return []
        who = "These depots" if year.fleet is None else "These depots and this fleet"
        short = [date for date, each in zip(self.history.dates, faults, strict=True) if each]
        dates = counted(len(faults), "date")
        if not short:
            return [f"{who} are enough on {'all' if len(faults) > 1 else 'the'} {dates}."]
        text = f"{who} fall short on {len(short)} of {dates}: {listed(short, _MOST_FAULTS)}."
        if year.fleet is None or not more:
            return [text]
        depots, vehicles = self.history.instance.depots, self.history.model.vehicles
        extra = [
            f"{count} × {vehicles[kind].id or 'vehicle'} at {depots[depot]}"
            for (depot, kind), count in sorted(more.items())
        ]
        paid = ", and the cost has their leases on all dates" * bool(self.history.leases.any())
        return [text, f"The routes take these vehicles beyond the fleet{paid}: {listed(extra)}."]


def _on(year: NamedYear, date: str) -> NamedDate:
    return year.dates.get(date, NO_ROUTES)


def _parts(dates: list[DateTotals]) -> list[str]:
    return list(dict.fromkeys(part for each in dates for part in each.costs))


def _dated(dates: tuple[str, ...], sentences: list[list[str]]) -> list[str]:
    """Put the date after the name of each sentence's rule."""
    return [
        sentence.replace(": ", f": on {date}, ", 1)
        for date, each in zip(dates, sentences, strict=True)
        for sentence in each
    ]


def _at_most(sentences: list[str]) -> list[str]:
    if len(sentences) <= _MOST_FAULTS + 1:
        return sentences
    return [*sentences[:_MOST_FAULTS], f"more: {len(sentences) - _MOST_FAULTS:,} are not listed"]


def _work(day: Instance, drive: Drive) -> dict[Slot, Work]:
    works, picks_up = defaultdict(list), day.pickup.any()
    for each in drive.routes:
        aboard = math.fsum(most_aboard(day, each)) if picks_up else each.load
        amounts = each.load, aboard, each.length, each.carrying, each.fuel, each.cost, each.co2
        works[each.depot, each.kind].append(Work(1, 1 + len(each.reloads), *amounts))
    return {slot: Work.of_all(own) for slot, own in sorted(works.items())}
