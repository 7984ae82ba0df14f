from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import attrs
import numpy as np

from hyflex_py import Domain, Drawing, Heuristic, InputError, Line, Marks, Settings, option
from hyflex_tsp._tsplib import read_tsplib

if TYPE_CHECKING:
    from hyflex_tsp._geometry import Cities
    from hyflex_tsp._heuristics import Solution


class Tsp(Domain["Solution"]):
    """The shortest round trip through the cities of a TSPLIB file."""

    name = "tsp"
    objectives = ("length",)

    @attrs.frozen
    class Options:
        rounding: Literal["tsplib", "none"] = option("tsplib", "Of distances; none is HyFlex's")

    def read(self, instance: Any) -> None:
        self._instance = read_tsplib(str(instance))

    @cached_property
    def _cities(self) -> "Cities":
        from hyflex_tsp._geometry import build_cities

        return build_cities(self._instance, self.options.rounding == "tsplib")

    def prepare(self) -> None:
        from hyflex_py.kernels import warm_up

        self.heuristics()
        warm_up(self)

    def initial(self, rng: np.random.Generator, settings: Settings) -> "Solution":
        from hyflex_tsp._heuristics import construct

        return construct(self._cities, rng, settings)

    def evaluate(self, solution: "Solution") -> float:
        from hyflex_tsp._heuristics import length

        return length(self._cities, solution.order)

    def heuristics(self) -> Sequence[Heuristic]:
        from hyflex_tsp._heuristics import heuristics

        return heuristics(self._cities)

    def sequence(self) -> Sequence[str]:
        return ["chained-lin-kernighan"] * 6 + ["radial-ruin", "shared-edges"]

    def to_json(self, solution: "Solution") -> Any:
        return {"tour": [str(city + 1) for city in solution.order.tolist()]}

    def from_json(self, data: Any) -> "Solution":
        from hyflex_tsp._heuristics import Solution

        order, count = [int(str(city)) - 1 for city in data["tour"]], self._instance.cities
        if sorted(order) != list(range(count)):
            raise InputError(f"the tour must hold each city from 1 to {count} once.")
        return Solution(np.array(order), np.array(order))

    def draw(self, solution: "Solution") -> Drawing | None:
        if not len(self._instance.points):
            return None
        # GEO lists latitude first.
        axes = [1, 0] if self._instance.kind == "GEO" else [0, 1]
        points = [(x, y) for x, y in self._instance.points[solution.order][:, axes].tolist()]
        return Drawing([Marks("city", points)], [Line([*points, points[0]])])
