"""The words of one network: its units, and what its sites are called."""

import re
from collections.abc import Collection
from functools import cached_property

from hyflex_lrp._model.barred import without_marks
from hyflex_lrp._model.instance import Columns, Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.split import whole_orders
from hyflex_lrp._model.vehicle_classes import CLASSES
from hyflex_lrp._model.vehicles import ROW, Vehicle
from hyflex_lrp._write.rules import Rules
from hyflex_py import rounded

NO_CURRENCY = "CU"
_NAMES = (
    re.compile(r"name|^nom(bre)?(?![a-z])|firma|company", re.I),
    re.compile(r"town|(?<!capa)city|^ort$|stadt", re.I),
)
# A name or a note is cut at the second length, and a name on a huge network at the first.
_SHORT_NAME, _LONGEST_NOTE = 40, 160
# The notes of all the customers, in characters. More would swell the page.
_ALL_NOTES = 3_000_000


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def fuel_unit(vehicle: Vehicle) -> str:
    if vehicle.vehicle_class:
        return CLASSES[vehicle.vehicle_class].energy.unit
    return "litre or kWh" if vehicle.origins.get("co2_per_unit") == ROW else "litre"


class Terms:
    """`set_options` are those that the user gave, even if at their default.

    A plan's totals are for the `period`, which follows a unit, and have CO2 in the `co2_unit`,
    which is so many `co2_unit_kg`.
    """

    period, co2_unit, co2_unit_kg = "", "kg", 1.0

    def __init__(self, instance: Instance, model: Model, set_options: Collection[str]) -> None:
        self.instance, self.model, self.set_options = instance, model, set_options
        self.currency = model.currency or NO_CURRENCY
        self.cost, self.co2 = with_unit("Cost", self.currency), "CO2 (kg)"
        self.lateness = f"Lateness (min{self.period})"
        self.load = with_unit("Load", instance.units.load)
        self.pickup = with_unit("Pick-up", instance.units.load)
        self.distance = with_unit("Distance", instance.units.length)
        self.price = with_unit("Carbon price", f"{self.currency} a tonne")
        self.rules = Rules.of(instance, model)

    def money(self, value: float) -> str:
        return f"{rounded(value)} {self.currency}"

    @property
    def scope(self) -> str:
        """What the totals are for."""
        count = len(set(whole_orders(self.instance)))
        return f"one round of deliveries to {count:,} customer{'s' * (count > 1)}"

    @property
    def headings(self) -> dict[str, str]:
        """For the objectives, and for those columns of the routes that have a unit."""
        fuels = {fuel_unit(each) for each in self.model.vehicles}
        units, clock = self.instance.units, "" if self.instance.clock_times else "min"
        day = {
            "pickup": with_unit("pick-up", units.load),
            "aboard": with_unit("aboard", units.load),
            "overtime": "overtime (min)",
            "breaks": with_unit("breaks begin", clock),
        }
        return {
            **{name: f"{name} (min)" for name in ("lateness", "duration", "wait")},
            "cost": with_unit("cost", self.currency),
            "co2": self.co2,
            "co2_kg": self.co2,
            "load": with_unit("load", units.load),
            "distance": with_unit("distance", units.length),
            "fuel_litres": "fuel (litre)",
            "fuel": with_unit("fuel", fuels.pop() if len(fuels) == 1 else "litre or kWh"),
            "set_off": with_unit("sets off", clock),
            "arrival": with_unit("arrival", clock),
            **(day if self.model.day else {}),
        }

    @property
    def scales(self) -> dict[str, tuple[str, float]]:
        """The heading and the factor of each objective whose total is for another period."""
        return {}

    @cached_property
    def unmarked(self) -> Instance:
        """The instance for direct distances, where a barred leg is as long as a way round."""
        return without_marks(self.instance)

    @cached_property
    def names(self) -> list[str]:
        """Each site's id, and its name if a column looks like one."""
        return [name for ids, columns in self._tables for name in _named(ids, columns)]

    @cached_property
    def depots(self) -> list[str]:
        return self.names[len(self.instance.customers) :]

    @cached_property
    def notes(self) -> list[str]:
        """Each site's id and its other columns, as far as there is room."""
        notes = []
        for ids, columns in self._tables:
            room = _room(ids)
            telling = sorted(columns, key=lambda heading: heading != _name_column(columns))
            for row in zip(ids, *(columns[heading] for heading in telling), strict=True):
                notes.append(_cut(" · ".join(str(cell) for cell in row if cell != ""), room))
        return notes

    @property
    def _tables(self) -> list[tuple[tuple[str, ...], Columns]]:
        instance = self.instance
        return [
            (instance.customers, instance.customer_columns),
            (instance.depots, instance.depot_columns),
        ]


def _name_column(columns: Columns) -> str | None:
    """The first column that is headed like a name, and holds more than numbers."""
    headings = (each for pattern in _NAMES for each in columns if pattern.search(each))
    return next((each for each in headings if any(map(_is_word, columns[each]))), None)


def _is_word(cell: str | float) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def _named(ids: tuple[str, ...], columns: Columns) -> list[str]:
    if (heading := _name_column(columns)) is None:
        return list(ids)
    room = max(_room(ids), _SHORT_NAME)
    return [
        f"{id} ({_cut(str(name), room)})" if name not in ("", id) else id
        for id, name in zip(ids, columns[heading], strict=True)
    ]


def _room(ids: tuple[str, ...]) -> int:
    return min(_ALL_NOTES // len(ids), _LONGEST_NOTE)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
