"""What a run found, and `result.json`."""

import json
import os
from pathlib import Path
from typing import Any, Self, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from hyflex_py._drawing import Drawing
from hyflex_py._errors import InputError
from hyflex_py._files import read_json, write_atomically

FORMAT = 1

T = TypeVar("T")


@attrs.frozen
class Point:
    """A solution of the front, as the domain's JSON, with its facts, picture and table."""

    objectives: list[float]
    solution: Any
    facts: dict[str, str] = attrs.Factory(dict)
    drawing: Drawing | None = attrs.field(default=None, repr=False)
    table: list[dict[str, Any]] = attrs.field(factory=list, repr=False)


@attrs.frozen
class Start:
    """How a solution that the run started from scores on the run's instance."""

    objectives: list[float]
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


@attrs.frozen(kw_only=True, repr=False)
class Result:
    """A run's front, sorted by objective, and its record. `docs/results.md` explains the fields."""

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
    _files: dict[str, str] = attrs.field(factory=dict, eq=False)

    @property
    def points(self) -> NDArray[np.float64]:
        """The front's objective values, a row a solution."""
        rows = [point.objectives for point in self.front]
        return np.array(rows, float).reshape(len(rows), len(self.objectives))

    @property
    def highlights(self) -> dict[str, Point]:
        """`least NAME` for each objective and, if there are several, the `compromise`."""
        chosen = highlight(self.points, self.objectives)
        return {label: self.front[index] for label, index in chosen.items()}

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write `result.json` into the folder, and return its path.

        A result that comes from `solve` also writes the domain's files, such as front.csv.
        """
        path = Path(folder) / "result.json"
        write_atomically(path, self._to_text())
        for name, text in self._files.items():
            write_atomically(path.parent / name, text)
        # What an earlier, longer front left behind would pass for part of this one.
        for name in {Path(name).name for name in self._files if name.startswith("plans/")}:
            for old in path.parent.glob(f"plans/[0-9]*/{name}"):
                if old.relative_to(path.parent).as_posix() not in self._files:
                    old.unlink()
        return path

    def plot(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write pictures of the front, the convergence and the highlighted solutions."""
        from hyflex_py._figures import save_figures

        return save_figures(self, Path(folder))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a `result.json`, or the one in a folder."""
        file = Path(path) / "result.json" if Path(path).is_dir() else Path(path)
        result = structure(read_stored(file, FORMAT), cls, file)
        count = len(result.objectives)
        if any(len(point.objectives) != count for point in result.front) or any(
            len(row) != count + 2 for row in result.trace
        ):
            raise InputError(
                f"{file}: 'front' or 'trace' does not hold {count} objectives throughout. "
                "Restore the file, or solve again."
            )
        return result

    def _to_text(self) -> str:
        """A line a field, and a line a solution."""

        def dump(value: Any) -> str:
            return json.dumps(value, allow_nan=False, default=plain)

        fields = {"format": FORMAT, **attrs.asdict(self, recurse=False)}
        del fields["_files"]
        texts = {name: dump(value) for name, value in fields.items() if name != "front"}
        texts["front"] = "[" + ",".join(f"\n  {dump(point)}" for point in self.front) + "]"
        return "{\n" + ",\n".join(f' "{name}": {texts[name]}' for name in fields) + "\n}\n"

    def __str__(self) -> str:
        from hyflex_py._summary import summarise

        return summarise(self)

    def __repr__(self) -> str:
        return f"<Result of {self.domain}: a front of {len(self.front)} in {self.seconds:.2f} s>"


def read_stored(path: Path, current: int) -> dict[str, Any]:
    """A JSON file of ours, in its current format. Migrations from older ones belong here."""
    data = read_json(path)
    if not isinstance(data, dict) or not isinstance(data.get("format"), int):
        raise InputError(f"{path}: no 'format' number. Give a file that hyflex wrote.")
    if data["format"] != current:
        raise InputError(f"{path}: format {data['format']} is unknown here. Upgrade hyflex-py.")
    return data


def structure(data: Any, cls: type[T], path: Path) -> T:
    import cattrs

    try:
        return cattrs.structure(data, cls)
    except cattrs.BaseValidationError as error:
        place = cattrs.transform_error(error)[0]
        raise InputError(f"{path}: {place}. Restore the file, or run again.") from None


def plain(value: Any) -> Any:
    """What `json` needs in order to write our values and numpy's."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if attrs.has(type(value)):
        return attrs.asdict(value, recurse=False)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"a {type(value).__name__} cannot be stored as JSON")


def highlight(points: NDArray[np.float64], names: list[str]) -> dict[str, int]:
    """The row that is least on each objective, and the max-min compromise.

    Each objective is scaled over the front to 1 (best) ... 0 (worst). The compromise has the
    largest minimum; ties go to the larger sum.
    """
    if not len(points):
        return {}
    chosen = {f"least {name}": int(points[:, axis].argmin()) for axis, name in enumerate(names)}
    if len(names) > 1:
        ranges = np.ptp(points, axis=0)
        merit = 1 - (points - points.min(axis=0)) / np.where(ranges > 0, ranges, 1)
        chosen["compromise"] = int(np.lexsort((-merit.sum(axis=1), -merit.min(axis=1)))[0])
    return chosen
