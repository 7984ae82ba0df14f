"""What the domain advises a strategy on an order history."""

import attrs

from hyflex_lrp._search.advice import Advice

# A large year gets this many calls of its one long walk for each of any other heuristic.
_WALK_CALLS = 2
# A member of a small year needs so many seconds for each date, beside those for its stops.
_SECONDS_A_DATE = 0.1


@attrs.frozen
class YearAdvice:
    """`day` is the advice for the mean date. All `dates` together have so many `stops`."""

    day: Advice
    stops: int
    dates: int
    long_walk: bool
    leased: bool
    same_depot: bool

    def sequence(self) -> list[str]:
        day = self.day
        others = ["swap-depots", "close-depot", "swap-depots", "open-depot"] * day.choice
        if self.leased:
            others += ["drop-lease", "move-lease", "drop-lease", "add-lease"]
            others += ["swap-leases"] * 2 * day.varied
        others += ["move-customers"] * (5 if self.long_walk else 16) * self.same_depot
        others += ["drop-vehicle"] * (1 + 2 * day.dear_fleet) + ["add-vehicle"] * day.carriers
        if not self.long_walk:
            others += ["date-exchange", *["lease-anew"] * self.leased]
            others += ["change-vehicle", "swap-vehicles", "merge-routes"] * day.varied
            return [
                name for at, each in enumerate(others) for name in ["string-ruin", each][at % 2 :]
            ]
        return [name for other in others for name in [*["string-ruin"] * _WALK_CALLS, other]]

    def population(self, seconds: float) -> int:
        least = 1 if self.day.objectives == 1 else self.day.objectives + 1
        by_stops = attrs.evolve(self.day, customers=self.stops, choice=False).population(seconds)
        if self.long_walk:
            return min(by_stops, 1 if least == 1 else 2 * least)
        return max(min(by_stops, int(seconds / (_SECONDS_A_DATE * self.dates))), least)
