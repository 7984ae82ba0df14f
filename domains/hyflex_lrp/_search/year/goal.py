"""What one call on an order history minimises, and how it shares its effort among the dates."""

import copy
import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Self, TypeVar

import attrs
import numpy as np

from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._search.state.goal import Goal
from hyflex_lrp._search.year.calendar import Calendar
from hyflex_lrp._search.year.date_call import DateCall
from hyflex_lrp._search.year.plans import DatePlan, YearPlan
from hyflex_py import Settings

T = TypeVar("T")

# `Settings.effort` is ten to the power of this many times the depth.
_DECADES = 5
# Less effort than this is over before other threads could have begun.
_SHARED_EFFORT = 200


@attrs.frozen(eq=False)
class YearGoal:
    """`weights` are the call's, one for each of the measures. Routes are made by the `steering`
    ones, which also weigh CO2 where it has a cap."""

    calendar: Calendar
    weights: Floats
    steering: Floats
    settings: Settings
    rng: np.random.Generator

    @property
    def stopped(self) -> bool:
        return bool(self.settings.stop[0])

    @property
    def leases(self) -> Floats:
        """What a vehicle of each type adds to the weighted mean date."""
        return np.asarray(self.steering[0] * self.calendar.history.leases)

    @cached_property
    def mean(self) -> Goal:
        """The same for the mean date."""
        return self.calendar.mean.goal(self.rng, self._settings(self.settings.effort))

    def with_co2_weight(self, weight: float) -> Self:
        return attrs.evolve(self, steering=self.weights + weight * np.array([0.0, 1.0, 0.0]))

    def score(self, plan: YearPlan) -> tuple[float, float]:
        values, violation = self.calendar.evaluated(plan)
        return violation, float(self.weights @ values)

    def steered(self, plan: YearPlan) -> tuple[float, float]:
        """Return the score with a price in place of the cap."""
        values, violation = self.calendar.measures(plan)
        return violation, float(self.steering @ values)

    def of_date(self, plan: DatePlan) -> tuple[float, float]:
        return plan.violation, float(self.steering @ plan.values)

    def call(self, date: int, depots: Ints, homes: Ints, effort: float) -> DateCall:
        solver = self.calendar.solver(date, depots)
        return DateCall(solver, self.rng, self._settings(effort), homes)

    def each(
        self,
        work: Callable[[int, DateCall], T],
        dates: Iterable[int],
        depots: Ints,
        homes: Ints,
        rate: float,
        *,
        optional: bool = False,
    ) -> dict[int, T]:
        """Do the work on each date, with an effort of `rate` for each stop, on the call's threads.

        `optional` work is left out once the time is up.
        """
        dates, sizes = list(dates), self.calendar.sizes
        seeds = self.rng.integers(2**63, size=len(dates)).tolist()
        threads = min(self.settings.threads, len(dates))
        threads = threads if (1 + rate) * sizes[dates].sum() > _SHARED_EFFORT else 1

        def on_date(date: int, seed: int) -> list[T]:
            if optional and self.stopped:
                return []
            settings = self._settings(rate * sizes[date])
            settings.threads = self.settings.threads // threads
            solver = self.calendar.solver(date, depots)
            return [work(date, DateCall(solver, np.random.default_rng(seed), settings, homes))]

        if threads > 1:
            with ThreadPoolExecutor(threads) as pool:
                done = list(pool.map(on_date, dates, seeds))
        else:
            done = list(map(on_date, dates, seeds))
        return {date: each[0] for date, each in zip(dates, done, strict=True) if each}

    def _settings(self, effort: float) -> Settings:
        """A copy has the call's stop and rule, and its walks count in the call's tally."""
        settings = copy.copy(self.settings)
        settings.depth, settings.warm = math.log10(max(effort, 1e-9)) / _DECADES, False
        settings.weights = self.steering[: 2 + self.calendar.history.model.soft]
        return settings
