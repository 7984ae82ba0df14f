"""A plan of an order history, with the plain evaluator's figures summed in the ways we show."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import attrs
import numpy as np

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._check.year import Slot, Work, YearDriver
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._model.stored_year import NamedYear
from hyflex_lrp._write.carriers import Carried
from hyflex_lrp._write.terms import Terms
from hyflex_lrp._write.totals import Totals
from hyflex_lrp._write.year.terms import YearTerms


class DrivenYear:
    """`slots` are the depots and types that it keeps vehicles of. It may be `given` a fleet."""

    def __init__(self, terms: YearTerms, driver: YearDriver, named: NamedYear) -> None:
        self.terms, self.named, self._driver = terms, named, driver
        self.totals = driver.totals(named)
        self.slots = sorted(self.totals.fleet)
        self.given = None if named.fleet is None else driver.given_fleet(named)

    def drive(self, date: int, *, columns: bool = False) -> tuple[Terms, Drive]:
        """Return that date's terms and routes. The year's depots are open, if idle on that date."""
        day, drive = self._driver.drive(self.named, date, columns=columns)
        return self.terms.on_date(day), attrs.evolve(drive, open_depots=self.totals.open_depots)

    def drives(self) -> Iterator[tuple[str, Terms, Drive]]:
        """Drive one date at a time, as all together would fill the memory."""
        for at, date in enumerate(self.terms.history.dates):
            yield date, *self.drive(at)

    @cached_property
    def out(self) -> Ints:
        """The vehicles that drive, with a row a date and a column a slot."""
        columns = {slot: at for at, slot in enumerate(self.slots)}
        out = np.zeros((len(self.totals.dates), len(columns)), np.int64)
        for row, date in zip(out, self.totals.dates, strict=True):
            row[[columns[slot] for slot in date.work]] = [w.routes for w in date.work.values()]
        return out

    @cached_property
    def kept(self) -> Ints:
        """The vehicles of each slot."""
        return np.array([self.totals.fleet[slot] for slot in self.slots], np.int64)

    @cached_property
    def loads(self) -> Floats:
        """What is delivered, with a row a date and a column a depot."""
        loads = np.zeros((len(self.totals.dates), len(self.terms.instance.depots)))
        for row, date in zip(loads, self.totals.dates, strict=True):
            for (depot, _), work in date.work.items():
                row[depot] += work.load
        return loads

    @cached_property
    def delivered(self) -> dict[int, float]:
        """What each open depot delivers in a year."""
        loads = self.terms.scale * self.loads.sum(axis=0)
        return {depot: float(loads[depot]) for depot in self.totals.open_depots}

    @cached_property
    def busiest(self) -> int:
        """The date that needs the most vehicles. Of several, it is that with the most load."""
        return int(np.lexsort((-self.loads.sum(axis=1), -self.out.sum(axis=1)))[0])

    @cached_property
    def work(self) -> dict[Slot, Work]:
        """What each slot does on all dates together."""
        own = defaultdict(list)
        for date in self.totals.dates:
            for slot, work in date.work.items():
                own[slot].append(work)
        return {slot: Work.of_all(own[slot]) for slot in self.slots}

    @cached_property
    def carried(self) -> Floats:
        """For each customer, the orders, load, cost and CO2 that go by carrier on all dates."""
        sums = np.zeros((len(self.terms.instance.customers), 4))
        for date in self.totals.dates:
            np.add.at(sums, date.carried.customers, date.carried.amounts)
        return sums

    @cached_property
    def dearest_carried(self) -> Sequence[int]:
        """The customers that go by carrier on some date, the dearest in all first."""
        sites = np.flatnonzero(self.carried[:, 0])
        return list(sites[np.argsort(-self.carried[sites, 2], kind="stable")].tolist())

    @cached_property
    def yearly(self) -> Totals:
        """A year's totals, with CO2 in tonnes."""
        totals, days, scale = self.totals, self.terms.days, self.terms.scale
        work, fleet = Work.of_all(list(self.work.values())), Counter[int]()
        for (_, kind), count in sorted(totals.fleet.items(), key=lambda each: each[0][1]):
            fleet[kind] += count
        carried = Carried()
        if any(date.outsourced for date in totals.dates):
            cost, co2 = (scale * math.fsum(self.carried[:, at]) for at in (2, 3))
            carried = Carried.named_by(self.dearest_carried, cost, co2 / 1000)
        return Totals(
            days * totals.cost,
            days * totals.co2 / 1000,
            days * totals.lateness,
            scale * work.length,
            totals.open_depots,
            fleet,
            tuple(dict.fromkeys(leg for date in totals.dates for leg in date.barred)),
            round(scale * work.trips),
            carried,
            co2_a_tonne=1.0,
        )
