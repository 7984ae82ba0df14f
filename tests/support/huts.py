"""A stranger's domain with commitments, small enough to work out by hand."""

import os
from pathlib import Path

import attrs

from hyflex_py import (
    Commitments,
    Domain,
    Drawing,
    Evaluation,
    Heuristic,
    InfeasibleError,
    Marks,
    Maximise,
    option,
)

PLACES = {"W": 0, "M": 4, "E": 10}


class Huts(Domain):
    """Huts on a line, at a rent each. The guests live at one place, and walk to the nearest."""

    name = "huts"
    objectives = ("rent", "walk")

    @attrs.frozen
    class Options:
        at: int = option(0, "Where the guests live")
        price: float = option(1.0, "Of a unit of walking")
        least: int = option(1, "The fewest huts")
        burnt: tuple[str, ...] = option((), "Huts that cannot be had")
        owned: tuple[str, ...] = option((), "Huts that cannot be given up")
        huts: tuple[str, ...] | None = option(None, "Exactly these")
        trap: str = option("", "A run dies while this file exists")

    def read(self, instance):
        options = self.options
        self.allowed = [id for id in PLACES if id not in options.burnt]
        self.usable = self.allowed if options.huts is None else list(options.huts)

    def prepare(self):
        if len(self.usable) < self.options.least:
            raise InfeasibleError(f"{self.options.least} huts are needed.")

    def initial(self, rng, settings):
        if self.options.trap and Path(self.options.trap).exists():
            os._exit(3)
        if self.options.huts is not None:
            return frozenset(self.usable)
        return frozenset(id for id in self.usable if rng.random() < 0.5) | {*self.options.owned}

    def evaluate(self, huts):
        walk = min((abs(PLACES[id] - self.options.at) for id in huts), default=99)
        return Evaluation([10 * len(huts), walk], max(self.options.least - len(huts), 0))

    def heuristics(self):
        return [Heuristic("anew", "mutation", lambda _, rng, settings: self.initial(rng, settings))]

    def recommendation_weights(self):
        return [1, self.options.price]

    def to_json(self, huts):
        return sorted(huts)

    def from_json(self, data):
        return frozenset(data)

    def draw(self, huts):
        names = [f"<b>{id}</b>" for id in sorted(huts)]
        return Drawing([Marks("hut", [(PLACES[id], 0) for id in sorted(huts)], "square", names)])

    def commitments(self):
        return Commitments(
            choices={id: id for id in self.allowed},
            chosen_by=list,
            option="huts",
            required=self.options.owned,
            singular="hut",
            plural="huts",
            state="rented",
            figures={"rent": ("Rent", "coins a week", 7)},
        )


class Profit(Huts):
    name = "profit"
    objectives = (Maximise("profit"),)

    def evaluate(self, huts):
        costs = super().evaluate(huts)
        return Evaluation([100 - sum(costs.objectives)], costs.violation)

    def recommendation_weights(self):
        return None


class Uncommitted(Huts):
    name = "uncommitted"

    def commitments(self):
        return None


class Unfaithful(Huts):
    name = "unfaithful"

    def initial(self, rng, settings):
        return frozenset("W" if self.options.huts is None else "E")
