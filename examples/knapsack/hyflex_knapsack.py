"""The 0/1 knapsack problem in plain Python. docs/tutorial.md walks through it."""

from collections.abc import Iterable
from typing import Any

from numpy.random import Generator

from hyflex_py import (
    Domain,
    Evaluation,
    Heuristic,
    InputError,
    Kind,
    Settings,
    hookimpl,
    read_number,
    read_rows,
)

Bag = frozenset[int]


class Knapsack(Domain[Bag]):
    """The most profit that fits the capacity."""

    name = "knapsack"
    objectives: tuple[str, ...] = ("loss",)

    def read(self, instance: Any) -> None:
        table = [
            [read_number(word, place, "a value", at_least=0) for word in words[1:]]
            for place, words in read_rows(instance)
        ]
        if len(table) < 3 or table[0] != [len(table) - 2] or len(table[1]) != 1:
            raise InputError(f"{instance}: write 'npieces: N', 'capacity: C', then N items.")
        (self.capacity,), items = table[1], table[2:]
        if any(len(item) != 2 for item in items):
            raise InputError(f"{instance}: write each item as 'index profit weight'.")
        self.profit, self.weight = zip(*items, strict=True)
        self.by_worth = sorted(range(len(items)), key=lambda i: items[i][1] / (items[i][0] or 1e-9))

    def initial(self, rng: Generator, settings: Settings) -> Bag:
        return self.fill(Bag(), rng.permutation(len(self.weight)).tolist())

    def evaluate(self, solution: Bag) -> Evaluation:
        excess = sum(self.weight[item] for item in solution) - self.capacity
        return Evaluation([-sum(self.profit[item] for item in solution)], max(excess, 0))

    def heuristics(self) -> list[Heuristic]:
        return [
            Heuristic("drop", Kind.MUTATION, self.drop),
            Heuristic("repack", Kind.RUIN_RECREATE, self.repack),
            Heuristic("merge", Kind.CROSSOVER, self.merge),
        ]

    def fill(self, bag: Bag, candidates: Iterable[int]) -> Bag:
        packed, room = set(bag), self.capacity - sum(self.weight[item] for item in bag)
        for item in candidates:
            if self.weight[item] <= room and item not in packed:
                packed.add(item)
                room -= self.weight[item]
        return Bag(packed)

    def drop(self, parent: Bag, rng: Generator, settings: Settings) -> Bag:
        share = (1 + 10 * settings.intensity) / (1 + len(parent))
        return Bag(item for item in sorted(parent) if rng.random() > share)

    def repack(self, parent: Bag, rng: Generator, settings: Settings) -> Bag:
        kept = self.fill(self.drop(parent, rng, settings), [int(rng.integers(len(self.weight)))])
        return self.fill(kept, self.by_worth)

    def merge(self, parent: Bag, mate: Bag, rng: Generator, settings: Settings) -> Bag:
        either = parent ^ mate
        return self.fill(parent & mate, (item for item in self.by_worth if item in either))

    def to_json(self, solution: Bag) -> Any:
        return sorted(item + 1 for item in solution)

    def from_json(self, data: Any) -> Bag:
        if not set(data) <= set(range(1, len(self.weight) + 1)):
            raise InputError(f"list items by their positions, from 1 to {len(self.weight)}.")
        return Bag(item - 1 for item in data)


class LightKnapsack(Knapsack):
    """Profit against the weight carried."""

    name = "light-knapsack"
    objectives = ("loss", "weight")

    def evaluate(self, solution: Bag) -> Evaluation:
        alone, weight = super().evaluate(solution), sum(self.weight[item] for item in solution)
        return Evaluation([*alone.objectives, weight], alone.violation)


@hookimpl
def hyflex_plugins() -> list[type]:
    return [Knapsack, LightKnapsack]
