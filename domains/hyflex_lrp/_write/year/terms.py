"""The words for a year's figures: its money and its tonnes."""

import datetime

from hyflex_lrp._model.history import History
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import counted
from hyflex_lrp._write.terms import Terms, with_unit

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class YearTerms(Terms):
    """A year has so many `days`, each like the mean date. The `daily` terms are for one of them.

    An amount of all the history's dates together is a year's if it is multiplied by `scale`.
    """

    period, co2_unit, co2_unit_kg = " a year", "t", 1000.0

    def __init__(self, daily: Terms, history: History) -> None:
        super().__init__(daily.instance, daily.model, daily.set_options)
        self.daily, self.history, self.days = daily, history, daily.instance.days_a_year
        self.scale = self.days / len(history.dates)
        self.cost, self.co2 = self.yearly("Cost", self.currency), self.yearly("CO2", "t")
        self.load = self.yearly("Load", self.instance.units.load)
        self.distance = self.yearly("Distance", self.instance.units.length)

    def yearly(self, name: str, unit: str = "") -> str:
        return with_unit(name, f"{unit}{self.period}") if unit else f"{name}{self.period}"

    @property
    def scope(self) -> str:
        dates, year = self.history.dates, f"a year of {self.days:,.12g} delivery days"
        if len(dates) == 1:
            return f"{year}, each like {dates[0]}"
        span = f"{counted(len(dates), 'date')} from {dates[0]} to {dates[-1]}"
        return f"{year}, each like the mean of the {span}"

    @property
    def headings(self) -> dict[str, str]:
        """The objectives are those of the mean date. `on_date` names the columns of its routes."""
        daily = self.daily.headings
        return daily | {
            "cost": f"mean date's {daily['cost']}",
            "co2": f"mean date's {daily['co2']}",
            "lateness": f"mean date's {daily['lateness']}",
            "route_cost": daily["cost"],
            "late": daily["lateness"],
        }

    @property
    def scales(self) -> dict[str, tuple[str, float]]:
        return {
            "cost": (self.cost, self.days),
            "co2": (self.co2, self.days / self.co2_unit_kg),
            "lateness": (self.lateness, self.days),
        }

    def on_date(self, day: Instance) -> Terms:
        """Return the terms of one date's network. All dates have the same columns."""
        terms = Terms(day, self.history.daily, self.set_options)
        terms.rules = self.rules
        return terms


def weekday(date: str) -> str:
    return _WEEKDAYS[datetime.date.fromisoformat(date).weekday()]
