"""The routing domains: thin layers over one model and one search."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hyflex_lrp._check.audit import audit, drive_plan, mismatches
from hyflex_lrp._check.obstacles import check_solvable
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import build_model
from hyflex_lrp._model.options import ClassicOptions, GreenOptions, WindowOptions
from hyflex_lrp._model.stored import NamedRoute, named_routes, stored
from hyflex_lrp._read.formats import read_location_routing, read_one_depot
from hyflex_lrp._read.tables.routes import read_routes
from hyflex_lrp._write.drawing import draw
from hyflex_lrp._write.exports import front_rows, geojson, report_rows, stop_rows
from hyflex_py import (
    Audit,
    Domain,
    Drawing,
    Evaluation,
    Heuristic,
    InputError,
    Point,
    Rows,
    Settings,
)

if TYPE_CHECKING:
    from hyflex_lrp._heuristics.drift import Solution
    from hyflex_lrp._heuristics.solver import Solver


class _Routing(Domain["Solution"]):
    def read(self, instance: Any) -> None:
        self._instance = instance if isinstance(instance, Instance) else self._read_file(instance)
        self._model = build_model(self._instance, self.options)
        self.objectives = self._model.objectives

    def _read_file(self, source: Any) -> Instance:
        return read_location_routing(source, self.options)

    @cached_property
    def _solver(self) -> "Solver":
        from hyflex_lrp._heuristics.solver import Solver

        return Solver(self._instance, self._model)

    def prepare(self) -> None:
        check_solvable(self._instance, self._model)
        self._solver.warm_up()

    def initial(self, rng: np.random.Generator, settings: Settings) -> "Solution":
        return self._solver.initial(rng, settings)

    def evaluate(self, solution: "Solution") -> Evaluation:
        return self._solver.evaluate(solution)

    def heuristics(self) -> Sequence[Heuristic]:
        return self._solver.heuristics()

    def sequence(self) -> Sequence[str]:
        return self._solver.advice.sequence()

    def affordable_population(self, seconds: float) -> int:
        return self._solver.advice.population(seconds)

    def to_json(self, solution: "Solution") -> Any:
        customers, depots = self._instance.customers, self._instance.depots
        routes = self._solver.routes_of(solution)
        return stored([(depots[at], [customers[stop] for stop in stops]) for at, stops in routes])

    def from_json(self, data: Any) -> "Solution":
        routes = named_routes(data)
        for mismatch in mismatches(self._instance, routes):
            raise InputError(f"not a plan for {self._instance.source} ({mismatch}).")
        return self._solver.solution_of(self._usable(routes))

    def adapt(self, data: Any, rng: np.random.Generator, settings: Settings) -> "Solution":
        return self._solver.adapt(self._usable(named_routes(data)), rng, settings)

    def _usable(self, routes: list[NamedRoute]) -> list[tuple[int, list[int]]]:
        """By position; without lost or closed depots, lost customers, and second visits."""
        waiting = {name: at for at, name in enumerate(self._instance.customers)}
        depots = {name: at for at, name in enumerate(self._instance.depots)}
        return [
            (depots[depot], [waiting.pop(name) for name in names if name in waiting])
            for depot, names in routes
            if depot in depots and depots[depot] not in self._instance.closed
        ]

    def read_solution(self, path: Path) -> Any:
        if path.suffix.lower() not in (".csv", ".tsv", ".txt"):
            return super().read_solution(path)
        return stored(read_routes(path, self._instance, self.options))

    def tabulate(self, data: Any) -> Rows:
        known = self._instance, self._model
        return report_rows(*known, drive_plan(*known, named_routes(data)))

    def tabulate_front(self, front: Sequence[Any]) -> Rows:
        return front_rows(self._instance, self._model, list(map(named_routes, front)))

    def export(self, data: Any) -> Mapping[str, str | Rows]:
        known = self._instance, self._model
        drive = drive_plan(*known, named_routes(data))
        shapes = {"routes.geojson": geojson(*known, drive)} if len(self._instance.points) else {}
        return {"routes.csv": stop_rows(*known, drive), **shapes}

    def audit(self, data: Any) -> Audit:
        return audit(self._instance, self._model, named_routes(data))

    def describe(self, solution: "Solution") -> dict[str, str]:
        depots = sorted({*solution.plan.depots.tolist(), *self._instance.kept_open})
        names = [self._instance.depots[depot] for depot in depots]
        return {"routes": str(len(solution.plan.depots)), "open depots": ", ".join(names)}

    def draw(self, solution: "Solution") -> Drawing | None:
        return draw(self._instance, self._solver.routes_of(solution))

    def exact_front(self) -> list[Point]:
        """The proven front of an instance of up to nine customers; empty if there is no plan."""
        from hyflex_lrp._check.exact import solve_exactly

        return solve_exactly(self._instance, self._model)


class GreenLrp(_Routing):
    """Green location-routing: cost against CO2, with fuel that depends on the load."""

    name = "green-lrp"
    Options = GreenOptions


class Lrp(_Routing):
    """Classic location-routing: opening costs + vehicle costs + distance."""

    name = "lrp"
    Options = ClassicOptions


class Cvrp(_Routing):
    """Capacitated vehicle routing on VRPLIB files: location-routing with one free depot."""

    name = "cvrp"
    Options = ClassicOptions

    def _read_file(self, source: Any) -> Instance:
        return read_one_depot(source, "nearest", timed=False)


class Vrptw(_Routing):
    """Vehicle routing with time windows, on Solomon and VRPLIB files: 1000 × routes + distance."""

    name = "vrptw"
    Options = WindowOptions

    def _read_file(self, source: Any) -> Instance:
        rounding = self.options.rounding
        return read_one_depot(source, "euclidean" if rounding == "none" else rounding, timed=True)
