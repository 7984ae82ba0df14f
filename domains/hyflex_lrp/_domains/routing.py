"""What the routing domains share: one model and one search, behind the hooks of a domain."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from hyflex_lrp._check.audit import audit, barred_legs, mismatches
from hyflex_lrp._check.dispatch import with_vehicles
from hyflex_lrp._check.drive import Drive, Driver
from hyflex_lrp._check.obstacles import check_solvable
from hyflex_lrp._domains.route_names import by_position
from hyflex_lrp._model.barred import with_barred_legs
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.model import build_model
from hyflex_lrp._model.options import has_clock_times, settle_given
from hyflex_lrp._model.roads import LARGEST
from hyflex_lrp._model.split import with_split_orders
from hyflex_lrp._model.stored import (
    NamedRoute,
    named_outsourced,
    named_routes,
    stored,
)
from hyflex_lrp._model.what_ifs import with_what_ifs
from hyflex_lrp._read.benchmarks.solutions import sol_text
from hyflex_lrp._read.formats import read_location_routing
from hyflex_lrp._read.plans import PLAN_SUFFIXES, read_plan
from hyflex_lrp._read.tables.plausible import warn_of_the_implausible
from hyflex_lrp._write.carriers import carrier_sections
from hyflex_lrp._write.drawing import Map
from hyflex_lrp._write.exports import front_rows, report_rows, vehicles_used
from hyflex_lrp._write.facts import day_facts
from hyflex_lrp._write.geojson import geojson
from hyflex_lrp._write.road_shapes import main_roads
from hyflex_lrp._write.stops import stop_rows
from hyflex_lrp._write.terms import Terms
from hyflex_py import (
    Audit,
    Domain,
    Drawing,
    Evaluation,
    Heuristic,
    InputError,
    Line,
    Point,
    Rows,
    Section,
    Settings,
    unpacked_name,
)

if TYPE_CHECKING:
    from hyflex_lrp._search.solver import Solver
    from hyflex_lrp._search.state.plans import Solution


class Routing(Domain["Solution"]):
    _writes_sol = False
    _set_options: frozenset[str] = frozenset()

    def __init__(self, instance: Any = None, **options: Any) -> None:
        self._set_options = frozenset(options)
        super().__init__(instance, **options)

    def read(self, instance: Any) -> None:
        instance = instance if isinstance(instance, Instance) else self._read_file(instance)
        if has_clock_times(self.options):
            instance = attrs.evolve(instance, clock_times=True)
        self._instance = with_barred_legs(with_what_ifs(instance, self.options))
        self.options, self._set_options = settle_given(
            self.options, self._set_options, in_km=self._instance.units.kilometres == 1
        )
        if road_map := self._instance.road_map:
            self.options = attrs.evolve(self.options, roads_sha256=road_map.sha256)
        self._model = build_model(self._instance, self.options, self._set_options)
        self.objectives = self._model.objectives
        if self._instance.from_tables:
            warn_of_the_implausible(self._instance, self._model)
        if self.options.split and self._instance.orders is None:
            self._instance = with_split_orders(self._instance, self._model)

    def _read_file(self, source: Any) -> Instance:
        return read_location_routing(source, self.options)

    @cached_property
    def _solver(self) -> "Solver":
        from hyflex_lrp._search.solver import Solver

        return Solver(self._instance, self._model)

    def prepare(self) -> None:
        check_solvable(self._instance, self._model)
        self._solver.warm_up()

    def idle_options(self) -> dict[str, str]:
        idle = {}
        if self._instance.matrix is None and self._instance.durations is None:
            idle["symmetric"] = "the network has no table of distances or durations"
        if not self._instance.from_tables:
            idle["days_a_year"] = "only a table's heading can give a yearly amount"
        if all(vehicle.trips == 1 for vehicle in self._model.vehicles):
            idle["reload"] = "no vehicle may make more than one trip, which the option trips allows"
        elif not self._model.timed:
            idle["reload"] = "the network has no travel times"
        if not self._instance.road_map:
            unmapped = ["roads_sha256", "drive_on", "off_road", "road_tables"]
            if self._instance.metric != "given":
                unmapped += ["profile", *LARGEST]
            idle |= dict.fromkeys(unmapped, "the option roads names no extract")
        if not self._instance.parts:
            idle["split"] = "every order fits a vehicle"
        return idle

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
        types = self._model.vehicles
        routes = [
            NamedRoute(depots[at], [customers[stop] for stop in stops], types[kind].id, reloads)
            for at, stops, kind, reloads in self._solver.routes_of(solution)
        ]
        outsourced = self._solver.outsourced_of(solution) if self._model.day else []
        return stored(routes, [customers[at] for at in outsourced])

    def from_json(self, data: Any) -> "Solution":
        routes = self._routes(data)
        for mismatch in mismatches(self._instance, routes, named_outsourced(data)):
            raise InputError(f"not a plan for {self._instance.source} ({mismatch}).")
        if not self._model.day and any(route.reloads for route in routes):
            raise InputError(
                f"not a plan for {self._instance.source} (a route reloads, and no vehicle may)."
            )
        return self._solver.solution_of(by_position(self._instance, self._model, routes))

    def adapt(self, data: Any, rng: np.random.Generator, settings: Settings) -> "Solution":
        types = {vehicle.id for vehicle in self._model.vehicles}
        routes = [
            route if route.vehicle in types else route._replace(vehicle="")
            for route in named_routes(data)
        ]
        routes = with_vehicles(self._instance, self._model, routes)
        return self._solver.adapt(by_position(self._instance, self._model, routes), rng, settings)

    def _routes(self, data: Any) -> list[NamedRoute]:
        return with_vehicles(self._instance, self._model, named_routes(data))

    def read_solution(self, path: Path) -> Any:
        if unpacked_name(path).suffix.lower() not in PLAN_SUFFIXES:
            return super().read_solution(path)
        routes, outsourced = read_plan(path, self._instance, self._model, self.options)
        if self._instance.fleet and (unnamed := sum(not route.vehicle for route in routes)):
            logging.getLogger("hyflex_py").warning(
                f"{path}: {unnamed} of its routes name no vehicle, and get the cheapest that fit. "
                "To name them, add a column vehicle."
            )
        return stored(with_vehicles(self._instance, self._model, routes), outsourced)

    @cached_property
    def _driver(self) -> Driver:
        return Driver(self._instance, self._model)

    @cached_property
    def _terms(self) -> Terms:
        return Terms(self._instance, self._model, self._set_options)

    @cached_property
    def _map(self) -> Map:
        return Map(self._terms)

    def _drive(self, data: Any) -> Drive:
        return self._driver.drive(self._routes(data), named_outsourced(data))

    def tabulate(self, data: Any) -> Rows:
        return report_rows(self._instance, self._model, self._drive(data), self._terms.names)

    def tabulate_front(self, front: Sequence[Any]) -> Rows:
        return front_rows(self._instance, self._model, map(self._drive, front))

    def report_sections(self, data: Any) -> Sequence[Section]:
        if not self._terms.rules.carriers:
            return []
        return carrier_sections(self._terms, self._drive(data).outsourced)

    def export(self, data: Any) -> Mapping[str, str | Iterable[Mapping[str, Any]]]:
        known = self._instance, self._model
        drive = self._driver.drive(routes := self._routes(data), named_outsourced(data))
        shapes = {"routes.geojson": geojson(*known, drive)} if len(self._instance.points) else {}
        text = sol_text(self._instance, routes, drive.cost) if self._writes_sol else ""
        stops = stop_rows(*known, drive, self._terms.rules)
        files: dict[str, str | Rows] = {"routes.csv": stops, **shapes}
        return files | ({"solution.sol": text} if text else {})

    def audit(self, data: Any) -> Audit:
        routes, outsourced = self._routes(data), named_outsourced(data)
        return audit(self._instance, self._model, routes, outsourced, self._driver)

    def describe(self, solution: "Solution") -> dict[str, str]:
        if self._model.day:
            return day_facts(self._terms, self._drive(self.to_json(solution)))
        depots = sorted({*solution.plan.depots.tolist(), *self._instance.kept_open})
        names = [self._instance.depots[depot] for depot in depots]
        facts = {"routes": str(len(solution.plan.depots)), "open depots": ", ".join(names)}
        if self._instance.fleet:
            facts["vehicles"] = vehicles_used(self._model, solution.plan.vehicles.tolist())
        if self._instance.barred is not None and (
            legs := barred_legs(self._instance, self._drive(self.to_json(solution)).routes)
        ):
            facts["barred legs"] = listed(legs)
        return facts

    def draw(self, solution: "Solution") -> Drawing | None:
        if not self._model.day and not len(self._instance.points):
            return None
        drive = self._drive(self.to_json(solution))
        return self._map.draw_day(drive) if self._model.day else self._map.draw_driven(drive)

    def draw_background(self) -> Sequence[Line]:
        return main_roads(self._instance)

    def exact_front(self) -> list[Point]:
        """The proven front of an instance of up to nine customers; empty if there is no plan."""
        from hyflex_lrp._check.exact import solve_exactly

        return solve_exactly(self._instance, self._model)
