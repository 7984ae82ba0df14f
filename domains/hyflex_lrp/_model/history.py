"""An order history as one network for each date, without what is paid for the whole year."""

from collections.abc import Iterator
from functools import cached_property

import attrs
import numpy as np

from hyflex_lrp._model.access import figures_of
from hyflex_lrp._model.dates import on_date
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._model.split import cut_orders


class History:
    """`daily` is the model of one date: it has no leases, and no limit that spans the dates.

    With `split`, each date's orders that fit no vehicle are cut into loads.
    """

    def __init__(self, instance: Instance, model: Model, *, split: bool = False) -> None:
        assert instance.orders
        self.instance, self.model, self.orders, self.split = instance, model, instance.orders, split
        self.dates = self.orders.dates
        self.leases: Floats = figures_of(model, "lease_cost")
        vehicles = tuple(attrs.evolve(each, lease_cost=0.0) for each in model.vehicles)
        self.daily = attrs.evolve(model, vehicles=vehicles, max_depots=None, co2_cap=None)
        free = np.zeros(len(instance.depots))
        self._unpaid = attrs.evolve(instance, opening_cost=free, opening_co2=free)

    def day(self, date: int, *, columns: bool = False, paid: bool = False) -> Instance:
        """Return that date's network. Its depots cost and emit nothing by being open, or `paid`."""
        day = on_date(self.instance if paid else self._unpaid, date, columns=columns)
        return cut_orders(day, self.daily) if self.split else day

    def days(self) -> Iterator[Instance]:
        return map(self.day, range(len(self.dates)))

    @cached_property
    def _stops(self) -> list[tuple[tuple[str, ...], Ints]]:
        stops = []
        for date in range(len(self.dates)):
            owners = self.orders.customers[self.orders.rows(date)]
            names = tuple(map(self.instance.customers.__getitem__, owners.tolist()))
            if self.split and (day := self.day(date)).parts:
                owners = owners.repeat([len(day.parts.get(name, "1")) for name in names])
                names = day.customers
            stops.append((names, owners))
        return stops

    def names(self, date: int) -> tuple[str, ...]:
        """Return the ids of that date's stops."""
        return self._stops[date][0]

    def owners(self, date: int) -> Ints:
        """Return for each of that date's stops the position of its customer in the instance."""
        return self._stops[date][1]

    @property
    def cuts_orders(self) -> bool:
        return bool(self.sizes.sum() > len(self.orders.customers))

    @cached_property
    def sizes(self) -> Ints:
        """The number of stops on each date."""
        return np.array([len(names) for names, _ in self._stops])
