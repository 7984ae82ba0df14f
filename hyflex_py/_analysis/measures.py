"""Reads a study's runs, and measures each against the others on its instance."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import moocore
import numpy as np

from hyflex_py._analysis.statistics import Floats
from hyflex_py._contracts.errors import InputError
from hyflex_py._records.formats import read_stored
from hyflex_py._records.result import FORMAT
from hyflex_py._records.study import Entry, Manifest, failure_of, result_path

REFERENCE = 1.1
_ACCOUNTS = ("calls", "seconds", "improvements", "front_entries")


@attrs.define
class Measured:
    """One run. `status` is done, infeasible, failed or missing."""

    entry: Entry
    status: str
    error: str = ""
    seconds: float = math.nan
    iterations: int | None = None
    points: Floats = attrs.Factory(lambda: np.empty((0, 0)))
    hypervolume: float = math.nan
    igd_plus: float = math.nan

    @property
    def finished(self) -> bool:
        return self.status in ("done", "infeasible")


@attrs.define
class Instance:
    """The runs on one problem. Objectives are scaled from `low` (0) to `high` (1)."""

    label: str
    domain: str
    best_known: float | None
    objectives: list[str] = attrs.Factory(list)
    runs: dict[str, list[Measured]] = attrs.Factory(dict)
    low: Floats = attrs.Factory(lambda: np.empty(0))
    high: Floats = attrs.Factory(lambda: np.empty(0))
    reference: Floats = attrs.Factory(lambda: np.empty((0, 0)))
    accounts: dict[str, Counter[tuple[str, str]]] = attrs.Factory(dict)
    """By configuration: each heuristic's calls, seconds, improvements and front entries."""

    @property
    def indicator(self) -> str:
        return "hypervolume" if len(self.objectives) != 1 else self.objectives[0]

    @property
    def sign(self) -> int:
        """What turns the indicator into a score, where smaller is better."""
        return -1 if len(self.objectives) != 1 else 1

    def scaled(self, points: Floats) -> Floats:
        return (points - self.low) / np.where(self.high > self.low, self.high - self.low, 1.0)

    def hypervolume(self, points: Floats) -> float:
        if len(self.objectives) == 1:
            return float(max(REFERENCE - self.scaled(points).min(), 0.0))
        return float(moocore.hypervolume(self.scaled(points), ref=REFERENCE))

    def scores(self, configuration: str) -> Floats:
        """A score for each finished run. One with nothing feasible is last."""
        values = [
            -run.hypervolume if self.sign < 0 else run.points.min(initial=math.inf)
            for run in self.runs[configuration]
            if run.finished
        ]
        # Values that differ only by rounding are ties.
        return np.array([float(f"{value:.11g}") for value in values])


def measure(out: Path, manifest: Manifest) -> list[Instance]:
    instances = {
        label: Instance(label, domain, manifest.best_known.get(label))
        for label, domain in manifest.domains.items()
    }
    for instance in instances.values():
        instance.runs = {name: [] for name in manifest.configurations}
    for entry in manifest.runs:
        instance = instances[entry.problem]
        instance.runs[entry.configuration].append(_read(out, entry, instance))
    for instance in instances.values():
        _compare(instance)
    return list(instances.values())


def _read(out: Path, entry: Entry, instance: Instance) -> Measured:
    """Only the few fields that are needed: building each whole result would take far longer."""
    path = result_path(out, entry.folder)
    if not path.exists():
        error = failure_of(out, entry.folder)
        return Measured(entry, "missing" if error is None else "failed", error or "")
    stored = read_stored(path, FORMAT)
    with _undamaged(path):
        instance.objectives = instance.objectives or list(stored["objectives"])
        points = np.array([point["objectives"] for point in stored["front"]], float)
        points = points.reshape(len(points), len(instance.objectives))
        account = instance.accounts.setdefault(entry.configuration, Counter())
        for usage in stored["heuristics"]:
            for column in _ACCOUNTS:
                account[usage["name"], column] += usage[column]
        status = "done" if len(points) else "infeasible"
        return Measured(entry, status, "", stored["seconds"], stored["iterations"], points)


class History(NamedTuple):
    """A run's trace, and its length in iterations (None without such a budget) and in seconds."""

    trace: Floats
    iterations: int | None
    seconds: float


def read_history(out: Path, run: Measured) -> History:
    path = result_path(out, run.entry.folder)
    stored = read_stored(path, FORMAT)
    with _undamaged(path):
        trace = np.array(stored["trace"], float).reshape(-1, run.points.shape[1] + 2)
        return History(trace, stored["configuration"]["iterations"], run.seconds)


@contextmanager
def _undamaged(path: Path) -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{path}: damaged. Delete it, and run the study again.") from None


def _compare(instance: Instance) -> None:
    runs = [run for group in instance.runs.values() for run in group if run.finished]
    for run in runs:
        run.hypervolume = 0.0
    runs = [run for run in runs if len(run.points)]
    if not runs:
        return
    union = np.vstack([run.points for run in runs])
    instance.low, instance.high = union.min(axis=0), union.max(axis=0)
    instance.reference = moocore.filter_dominated(union)
    reference = instance.scaled(instance.reference)
    for run in runs:
        run.hypervolume = instance.hypervolume(run.points)
        scaled = instance.scaled(run.points)
        run.igd_plus = (
            scaled.min() if instance.sign > 0 else moocore.igd_plus(scaled, ref=reference)
        )


def run_rows(instances: list[Instance]) -> list[dict[str, Any]]:
    """The rows of runs.csv. The gap is that of the first objective, in percent."""
    names = dict.fromkeys(name for instance in instances for name in instance.objectives)
    rows = []
    for instance in instances:
        for run in (run for group in instance.runs.values() for run in group):
            best = run.points.min(axis=0).tolist() if len(run.points) else []
            by_name, known = dict(zip(instance.objectives, best, strict=False)), instance.best_known
            rows.append(
                {
                    "domain": instance.domain,
                    "instance": instance.label,
                    "configuration": run.entry.configuration,
                    "seed": run.entry.seed,
                    "status": run.status,
                    "seconds": run.seconds,
                    "iterations": run.iterations,
                    "front_size": len(run.points) if run.finished else None,
                    **{f"best_{name}": by_name.get(name) for name in names},
                    "hypervolume": run.hypervolume,
                    "igd_plus": float(run.igd_plus),
                    "gap_percent": 100 * (best[0] - known) / abs(known) if best and known else None,
                    "folder": f"runs/{run.entry.folder}",
                    "error": run.error,
                }
            )
    return [{key: None if value != value else value for key, value in row.items()} for row in rows]
