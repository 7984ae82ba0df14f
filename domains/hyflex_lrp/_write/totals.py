"""All that is said of a plan without its routes. A front of thousands can be held like this."""

from collections import Counter
from typing import NamedTuple, Self

from hyflex_lrp._check.audit import barred_legs
from hyflex_lrp._check.drive import Drive
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._write.carriers import Carried
from hyflex_lrp._write.trips import count_trips


class Totals(NamedTuple):
    """`fleet` counts the routes of each type of vehicle, and `barred` names the barred legs.

    A tonne is `co2_a_tonne` units of `co2`.
    """

    cost: float
    co2: float
    lateness: float
    length: float
    depots: list[int]
    fleet: Counter[int]
    barred: tuple[str, ...] = ()
    trips: int = 0
    carried: Carried = Carried()
    co2_a_tonne: float = 1000.0

    @classmethod
    def of(cls, instance: Instance, drive: Drive) -> Self:
        fleet = Counter(sorted(route.kind for route in drive.routes))
        figures = drive.cost, drive.co2, drive.lateness, drive.length
        barred = tuple(barred_legs(instance, drive.routes))
        day = count_trips(drive.routes), Carried.of(instance, drive.outsourced)
        return cls(*figures, drive.open_depots, fleet, barred, *day)

    def at_price(self, price: float) -> float:
        """The cost with the CO2 at that price a tonne."""
        return self.cost + price * self.co2 / self.co2_a_tonne

    def price_against(self, cheaper: Self) -> float:
        """What each tonne costs that it avoids."""
        return self.co2_a_tonne * (self.cost - cheaper.cost) / (cheaper.co2 - self.co2)
