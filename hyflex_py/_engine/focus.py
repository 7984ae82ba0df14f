"""Steers a front's search towards the solution that the domain will recommend.

At first some members seek it, while the others spread the front. Then all do, and strategies see
it as the only goal, so that they race for it. The archive still keeps every trade-off.
"""

import math

import numpy as np
from numpy.typing import NDArray

from hyflex_py._engine.weights import spread

Floats = NDArray[np.float64]

# The shares of the budget at which the race starts, and by which it is down to its last members.
# On routing, a start at 0.2 or 0.4 moves the recommendation by 0.1%, and the front's ends by more.
_START, _DECIDED = 0.3, 0.65
# Two are the fewest that a crossover can use. A population that is small already can feed one.
_FINALISTS, _SMALL = 2, 6
# Before the race, this share of the members seeks the recommendation.
_STEERED = 0.5


class Focus:
    """`wanted` weighs the objectives as they are minimised."""

    def __init__(self, wanted: Floats) -> None:
        self.wanted, self.racing = wanted, False

    def seekers(self, members: int) -> int:
        return members if self.racing else max(int(_STEERED * members), 1)

    def steered(self, weights: Floats, points: Floats) -> Floats:
        """The members that are best under the wanted weights get those."""
        nearest = np.argsort(points @ self.wanted, kind="stable")[: self.seekers(len(points))]
        weights[nearest] = self.wanted / (self.wanted @ spread(points))
        return weights

    def is_due(self, progress: float) -> bool:
        return progress >= _START and not self.racing

    def start_race(self, points: Floats) -> None:
        self.racing, self._starters = True, len(points)
        self._best = points[(points @ self.wanted).argmin()]
        self._scale = spread(points) / (self.wanted @ spread(points))

    def seen(self, points: Floats) -> Floats:
        """Every column ranks as the goal does, and stays near the values that strategies know."""
        return np.asarray(self._best + np.outer((points - self._best) @ self.wanted, self._scale))

    def size(self, progress: float) -> int:
        last = _FINALISTS if self._starters > _SMALL else 1
        share = min((progress - _START) / (_DECIDED - _START), 1.0)
        return round(self._starters * math.pow(last / self._starters, share))
