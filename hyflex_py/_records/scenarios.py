"""A folder of scenarios: `scenarios.json` lists their runs, and each run has a `summary.json`.

A summary holds all that the comparison needs of a run, whose result may be very large.
"""

import base64
import json
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Self

import attrs

from hyflex_py._contracts.drawing import Drawing
from hyflex_py._contracts.errors import InputError
from hyflex_py._records.formats import plain, read_stored, structure
from hyflex_py._records.output import RESULT, SCENARIOS, STUDY, output
from hyflex_py._records.study import Outcome, result_path, save_outcome

FORMAT = 1
# In an outcome, a key that begins so has a file of a full report, in base 64.
FILE_KEY = "file "
# In the folder of a full report, this file names the run that it is of.
_RUN = "run.txt"


@attrs.frozen
class Summary:
    """A run's best solution by its scenario's measure. Without one, there are no `objectives`.

    `obstacle` says why there can be none. `result_bytes` is the size of the run's result, if any.
    """

    objectives: list[float] = attrs.Factory(list)
    chosen: list[str] = attrs.Factory(list)
    facts: dict[str, str] = attrs.Factory(dict)
    drawing: Drawing | None = None
    warnings: list[str] = attrs.Factory(list)
    obstacle: str = ""
    result_bytes: int = 0

    def to_text(self) -> str:
        return json.dumps({"format": FORMAT, **plain(self)}, default=plain)

    @classmethod
    def load(cls, out: Path, run: str) -> Self | None:
        """Return None if the run has not ended, or has been damaged since."""
        path = result_path(out, run).with_name("summary.json")
        with suppress(InputError):
            return structure(read_stored(path, FORMAT), cls, path)
        return None


def is_summarised(out: Path, run: str) -> bool:
    """Whether the run has ended, and its result is still whole, going by its size."""
    summary, result = Summary.load(out, run), result_path(out, run)
    size = result.stat().st_size if result.exists() else 0
    return summary is not None and summary.result_bytes in (0, size)


@attrs.frozen
class Figure:
    """An objective as it is shown: `factor` times its value is in the `unit`.

    The scenario's measure is the least sum of the objectives, each times its `weight`.
    """

    name: str
    unit: str
    factor: float
    weight: float


@attrs.frozen
class Scenario:
    """`changes` has what the file says of it, and `folder` is that of its full report.

    `choices` and `required` are those of its domain's commitments. `runs` are free to choose, and
    `fixed_runs` are not. With an `obstacle`, the scenario has no solution and no runs.
    """

    name: str
    folder: str
    changes: dict[str, str]
    figures: list[Figure] = attrs.Factory(list)
    choices: dict[str, str] = attrs.Factory(dict)
    required: list[str] = attrs.Factory(list)
    runs: list[str] = attrs.Factory(list)
    fixed_runs: dict[str, list[str]] = attrs.Factory(dict)
    obstacle: str = ""

    def adjusted(self, chosen: Collection[str]) -> list[str]:
        """Return the set without what this scenario rules out, and with what it requires."""
        kept = {*chosen, *self.required}
        return [id for id in self.choices if id in kept]


@attrs.frozen
class Words:
    singular: str
    plural: str
    state: str


@attrs.frozen
class Manifest:
    """The scenarios as last run, and the `sets` that were tried in all of them.

    Without `words`, the domain names no commitments. `method` is a sentence on each run's search.
    """

    title: str
    method: str
    words: Words | None
    scenarios: list[Scenario]
    sets: list[list[str]]

    def save(self, out: Path) -> None:
        with output(out, STUDY) as folder:
            if folder.is_foreign(SCENARIOS):
                if not (out / "runs").is_dir():
                    raise InputError(f"{out / SCENARIOS} is not ours. Choose another folder.")
                # Beside runs, it is a damaged one of ours.
                (out / SCENARIOS).unlink()
            folder.write(SCENARIOS, json.dumps({"format": FORMAT, **plain(self)}, default=plain))

    @classmethod
    def load(cls, out: Path) -> Self:
        path = out / SCENARIOS
        manifest = structure(read_stored(path, FORMAT), cls, path)
        for each in manifest.scenarios:
            is_measured = each.obstacle or any(figure.weight for figure in each.figures)
            if not is_measured or not each.folder.replace("-", "").isalnum():
                raise InputError(f"{path}: {each.name!r} is damaged. Run the scenarios again.")
        return manifest


def report_folder(out: Path, scenario: Scenario) -> Path:
    return out / "scenarios" / scenario.folder


def report_job(scenario: Scenario) -> str:
    """Return the folder under `runs` that has the failure of its full report, if that failed."""
    return f"report_{scenario.folder}"


def has_report(folder: Path, run: str) -> bool:
    """Whether the folder holds the full result of that run."""
    with suppress(OSError, ValueError):
        return (folder / _RUN).read_text("ascii") == run and (folder / RESULT).exists()
    return False


def save_report(out: Path, job: str, folder: Path, run: str, outcome: Outcome) -> None:
    """Put a run's full result and its files in place of another's, or note the job's failure."""
    if "error" in outcome:
        save_outcome(out, job, outcome)
        return
    with output(folder, outcome["name"]) as files:
        files.write(_RUN, "")
        for key in (key for key in outcome if key.startswith(FILE_KEY)):
            files.write(key.removeprefix(FILE_KEY), base64.b64decode(outcome[key]))
        files.drop_other_runs()
        files.write(_RUN, run)
    with suppress(OSError):
        (out / "runs" / job / "failure.txt").unlink()
        (out / "runs" / job).rmdir()
