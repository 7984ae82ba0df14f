"""What a run found, and `result.json`."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import NDArray

from hyflex_py._contracts.briefing import Briefing, Section
from hyflex_py._contracts.drawing import Drawing, Line
from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import log
from hyflex_py._records.formats import plain, read_stored, storable, structure
from hyflex_py._records.frames import StoredFrames
from hyflex_py._records.output import run_name

FORMAT = 2
"""Format 2 adds `maximised`. Without it, a result is written as format 1, for older readers."""
# How a warning begins that says that an option had no effect.
IDLE_OPTION = "The option"


@attrs.frozen
class Point:
    """A solution of the front, as the domain's JSON, with all that the report shows of it."""

    objectives: list[float]
    solution: Any
    facts: dict[str, str] = attrs.Factory(dict)
    drawing: Drawing | None = attrs.field(default=None, repr=False)
    table: list[dict[str, Any]] = attrs.field(factory=list, repr=False)
    sections: list[Section] = attrs.field(factory=list, repr=False, metadata={"only_if_set": True})


@attrs.frozen
class Start:
    """How a solution that the run started from scores on the run's instance."""

    objectives: list[float]
    violations: list[str]


@attrs.frozen
class FalseClaim:
    """A solution that failed the audit: its claimed and audited objectives, and its faults."""

    solution: Any
    claimed: list[float]
    audited: list[float]
    violations: list[str]


@attrs.define
class Usage:
    """One heuristic's account: children that beat their parent, and that entered the front."""

    name: str
    kind: str
    calls: int = 0
    seconds: float = 0.0
    improvements: int = 0
    front_entries: int = 0


_ONLY_IF_SET = (
    "evaluations",
    "trace_evaluations",
    "timeline",
    "maximised",
    "warnings",
    "assumptions",
    "weights",
    "briefing",
    "audited",
    "unchecked",
    "false_claims",
    "background",
    "frames",
)


@attrs.frozen(kw_only=True, repr=False)
class Record:
    """The fields of `result.json`, which `docs/results.md` explains."""

    domain: str
    objectives: list[str]
    front: list[Point]
    instance: dict[str, str | None]
    configuration: dict[str, Any]
    versions: dict[str, str]
    seconds: float
    iterations: int
    stopped: str
    violations: list[str]
    heuristics: list[Usage]
    trace: list[list[float]]
    start: list[Start]
    evaluations: int | None = None
    trace_evaluations: list[int] = attrs.Factory(list)
    timeline: list[list[float]] = attrs.Factory(list)
    maximised: list[str] = attrs.Factory(list)
    warnings: list[str] = attrs.Factory(list)
    assumptions: list[dict[str, Any]] = attrs.Factory(list)
    weights: list[float] = attrs.Factory(list)
    briefing: Briefing | None = None
    audited: int | None = None
    unchecked: list[str] = attrs.Factory(list)
    false_claims: list[FalseClaim] = attrs.Factory(list)
    background: list[Line] = attrs.Factory(list)
    frames: StoredFrames | None = None

    @property
    def _signs(self) -> NDArray[np.float64]:
        return signs(self.objectives, self.maximised)

    @property
    def _run(self) -> str:
        return run_name(self.domain, self.iterations, self.seconds)

    @property
    def _highlighted(self) -> dict[str, int]:
        return highlight(self.points * self._signs, self.objectives, self.maximised, self.weights)

    @property
    def _lead(self) -> int:
        """The position of the solution that the page opens on."""
        return self.briefing.lead if self.briefing else [0, *self._highlighted.values()][-1]

    @property
    def points(self) -> NDArray[np.float64]:
        """The front's objective values, a row a solution."""
        rows = [point.objectives for point in self.front]
        return np.array(rows, float).reshape(len(rows), len(self.objectives))

    @property
    def highlights(self) -> dict[str, Point]:
        """`least NAME` or `most NAME` for each objective and, of several, the `compromise`.

        Last comes the `recommended` one, if the domain gave weights.
        """
        return {label: self.front[index] for label, index in self._highlighted.items()}

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a `result.json`, or the one in a folder."""
        file = Path(path) / "result.json" if Path(path).is_dir() else Path(path)
        stored = read_stored(file, FORMAT)
        known = {name: stored[name] for name in attrs.fields_dict(Record) if name in stored}
        result = structure(known, cls, file)
        count = len(result.objectives)
        if any(len(point.objectives) != count for point in result.front) or any(
            len(row) != count + 2 for row in result.trace
        ):
            raise InputError(
                f"{file}: 'front' or 'trace' does not hold {count} objectives throughout. "
                "Restore the file, or solve again."
            )
        if any(len(row) != len(result.heuristics) + 1 for row in result.timeline):
            raise InputError(
                f"{file}: 'timeline' does not match 'heuristics'. Restore the file, or solve again."
            )
        if len(result.weights) not in (0, count) or not _fits(result.briefing, len(result.front)):
            raise InputError(
                f"{file}: 'weights' or 'briefing' does not match 'front'. Restore the file, or "
                "solve again."
            )
        if result.frames and not result.frames.fits(len(result.front)):
            raise InputError(f"{file}: 'frames' is damaged. Restore the file, or solve again.")
        return result

    def _to_text(self) -> str:
        """A line a field, and a line a solution."""
        faults: list[Exception] = []

        def dump(value: Any) -> str:
            try:
                return json.dumps(value, allow_nan=False, default=plain)
            except (TypeError, ValueError) as error:
                faults.append(error)
                return json.dumps(storable(value))

        fields = {"format": FORMAT} | {
            name: getattr(self, name) for name in attrs.fields_dict(Record)
        }
        fields["format"] = FORMAT if self.maximised else 1
        for name in _ONLY_IF_SET:
            if fields[name] in (None, []):
                del fields[name]
        texts = {name: dump(value) for name, value in fields.items() if name != "front"}
        texts["front"] = "[" + ",".join(f"\n  {dump(point)}" for point in self.front) + "]"
        if faults:
            log.warning(
                f"{self.domain} gave values that JSON cannot hold ({faults[0]}). They are stored "
                "as text or lists."
            )
        return "{\n" + ",\n".join(f' "{name}": {texts[name]}' for name in fields) + "\n}\n"


def _fits(briefing: Briefing | None, solutions: int) -> bool:
    if briefing is None:
        return True
    named = [briefing.lead, *(at for _, at in (briefing.slider.steps if briefing.slider else []))]
    if briefing.slider and not briefing.slider.steps:
        return False
    total = briefing.slider.total if briefing.slider else None
    lists = briefing.answers, briefing.colourings or None, total.solutions if total else None
    complete = all(each is None or len(each) == solutions for each in lists)
    return complete and all(0 <= at < solutions for at in named)


def signs(names: Sequence[str], maximised: Sequence[str]) -> NDArray[np.float64]:
    """The factors that turn stored values into ones to minimise, and back."""
    return np.array([-1.0 if name in maximised else 1.0 for name in names])


def best_of(name: str, maximised: Sequence[str]) -> str:
    return f"most {name}" if name in maximised else f"least {name}"


def highlight(
    points: NDArray[np.float64],
    names: list[str],
    maximised: Sequence[str],
    weights: Sequence[float] = (),
) -> dict[str, int]:
    """Of points to minimise: the best row on each objective, and the max-min compromise.

    Each objective is scaled over the front to 1 (best) ... 0 (worst). The compromise has the
    largest minimum; ties go to the larger sum. `weights` are for the objectives' true values.
    """
    if not len(points):
        return {}
    chosen = {
        best_of(name, maximised): int(points[:, at].argmin()) for at, name in enumerate(names)
    }
    if len(names) > 1:
        ranges = np.ptp(points, axis=0)
        merit = 1 - (points - points.min(axis=0)) / np.where(ranges > 0, ranges, 1)
        chosen["compromise"] = int(np.lexsort((-merit.sum(axis=1), -merit.min(axis=1)))[0])
    if weights:
        chosen["recommended"] = int((points * signs(names, maximised) @ weights).argmin())
    return chosen
