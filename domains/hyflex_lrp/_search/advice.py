"""What the domain advises a strategy: an order of heuristics, and how many members can be fed."""

import attrs
import numpy as np

# The order for a plan that settles in each call. It leaves out what the walks outdo.
SEQUENCE = [
    *("string-ruin", "close-depot", "route-exchange"),
    *("string-ruin", "swap-depots", "route-exchange"),
    *("string-ruin", "open-depot", "route-exchange"),
    *("string-ruin", "swap-depots", "drop-vehicle", "route-exchange"),
]
# Under hard windows, a walk hardly ever empties a route by itself.
FLEET_SEQUENCE = [
    each
    for name in SEQUENCE
    for each in (["drop-vehicle", name] if name == "string-ruin" else [name])
]
# A front also has points that differ only in their number of vehicles, and points one move away
# from those that some weighting favours.
FRONT_SEQUENCE = [
    *("string-ruin", "swap-depots", "close-depot", "route-exchange", "swap-depots", "open-depot"),
    *("string-ruin", "swap-depots", "route-exchange", "drop-vehicle", "add-vehicle"),
    *("random-relocate", "random-2-opt", "move-route", "bound-objective", "string-ruin"),
]
LATENESS_SEQUENCE = [
    name
    for first, second in zip(FRONT_SEQUENCE[::2], FRONT_SEQUENCE[1::2], strict=True)
    for name in (first, second, "bound-lateness")
]
_WITH_CARRIERS = {
    "drop-vehicle": ["drop-vehicle", "add-vehicle"],
    "merge-routes": ["merge-routes", "drop-vehicle", "add-vehicle"],
}

# A plan with one long walk gets this many calls of that for each of any other heuristic.
_WALK_CALLS = 6

# Past so many customers, each member gets one long walk, and the race is among those. Repeated
# walks pay for longer where they also settle vehicles and windows, or the depots and a trade-off.
_REPEATED, _REPEATED_WITH_RULES, _REPEATED_WITH_CHOICE = 120, 300, 1000
# The steps of a day with times are several times as slow.
_REPEATED_DAY = 400
# A member needs this many seconds for each pair of customers; with one long walk, each triple.
_SECONDS_A_PAIR, _SECONDS_A_TRIPLE = 3e-6, 2.3e-8
# A large plan gains more from this many seconds for each customer than from a second member.
_SECONDS_A_CUSTOMER = 0.3
# A front of long walks has both its ends; a middle if it gets this much, and more if each does.
_LEAST_SECONDS_A_CUSTOMER = 2e-4


@attrs.frozen
class Advice:
    """Advises from the traits of an instance.

    `choice`: there are depots to choose. `paid_fleet`: vehicles cost.

    `soft` and `hard` are the kinds of time limit. The fleet may be `varied` in its types.
    `slow`: each step drives the timetables of a working day.
    """

    customers: int
    objectives: int
    choice: bool
    soft: bool
    hard: bool
    paid_fleet: bool
    varied: bool = False
    carriers: bool = False
    slow: bool = False

    @property
    def dear_fleet(self) -> bool:
        return self.hard and self.paid_fleet and not self.varied

    @property
    def long_walk(self) -> bool:
        if self.choice or self.objectives > 1:
            return self.customers > (_REPEATED_DAY if self.slow else _REPEATED_WITH_CHOICE)
        return self.customers > (_REPEATED_WITH_RULES if self.hard or self.varied else _REPEATED)

    def sequence(self) -> list[str]:
        names = self._sequence()
        if not self.carriers:
            return names
        # No single customer of a carrier pays for a route.
        if self.long_walk:
            return [*names, "add-vehicle"]
        return [each for name in names for each in _WITH_CARRIERS.get(name, [name])]

    def _sequence(self) -> list[str]:
        if self.long_walk:
            others = ["swap-depots", "close-depot", "open-depot"] * self.choice
            calls = ["string-ruin"] * _WALK_CALLS
            if self.dear_fleet:
                calls[::3] = ["drop-vehicle"] * len(calls[::3])
            others += ["drop-vehicle"]
            return [name for other in others for name in [*calls, other]]
        if self.varied:
            return self._fleet_sequence()
        if self.soft:
            return LATENESS_SEQUENCE
        if self.objectives > 1:
            return FRONT_SEQUENCE
        return FLEET_SEQUENCE if self.dear_fleet else SEQUENCE

    def _fleet_sequence(self) -> list[str]:
        changes = ["change-vehicle", "swap-vehicles", "merge-routes", "split-route"]
        changes += ["swap-depots", "close-depot", "swap-depots", "open-depot"] * self.choice
        bound = ["bound-objective"] * 2 * (self.objectives > 1)
        return [
            name for each in changes for name in ["string-ruin", *bound, each, "route-exchange"]
        ]

    def population(self, seconds: float) -> int:
        least = 1 if self.objectives == 1 else self.objectives + 1
        if not self.long_walk:
            return max(int(seconds / (_SECONDS_A_PAIR * self.customers**2)), 2 * least - 1)
        if self.objectives > 1:
            fed = seconds / (_LEAST_SECONDS_A_CUSTOMER * self.customers)
            least = int(np.clip(fed, least, 2 * least)) if fed >= 1 else self.objectives
        else:
            least = max(int(seconds / (_SECONDS_A_TRIPLE * self.customers**3)), 1)
        return max(int(seconds / (_SECONDS_A_CUSTOMER * self.customers)), least)
