"""A study's folder: `study.json` lists its runs, and `runs/` holds a folder for each."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import attrs

from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.text import read_json
from hyflex_py._records.files import write_atomically
from hyflex_py._records.formats import plain, read_stored, structure
from hyflex_py._records.output import STUDY, output
from hyflex_py._records.rescue import rescue

FORMAT = 1
# In this order, as the last that a run has marks it as done.
_FILES = {"steps": "steps.csv", "result": "result.json", "summary": "summary.json"}

Outcome = dict[str, str]
"""The text of a `result` and perhaps its `steps`; or an `error`, and perhaps its `traceback`
and the failed run's result as `evidence`. A scenario's run has a `summary`, and may have no
result."""


@attrs.frozen
class Entry:
    folder: str
    problem: str
    configuration: str
    seed: int


@attrs.frozen
class Omission:
    """What a configuration leaves out, and the configuration that is the same but for that."""

    baseline: str
    left_out: str


@attrs.frozen
class ReferenceFront:
    """Mutually non-dominated points with their true signs, and where they were read."""

    source: str
    points: list[list[float]]


@attrs.frozen
class Manifest:
    """The study as last run. Runs that it no longer asks for stay on disk, and are not listed.

    `default` is the pair that was the default when the study began; if absent, the race.
    `code` has the digest of each plugin that is not ours. `adopted` maps a run's name to the
    folder in which a release that did not hash code has stored it. `ablations` is by
    configuration, and `reference_fronts` by problem.
    """

    title: str
    domains: dict[str, str]
    best_known: dict[str, float]
    configurations: dict[str, dict[str, str]]
    runs: list[Entry]
    default: dict[str, str] | None = None
    swept_problems: dict[str, dict[str, Any]] = attrs.Factory(dict)
    swept_configurations: dict[str, dict[str, Any]] = attrs.Factory(dict)
    code: dict[str, str] = attrs.Factory(dict)
    adopted: dict[str, str] = attrs.Factory(dict)
    ablations: dict[str, Omission] = attrs.Factory(dict)
    reference_fronts: dict[str, ReferenceFront] = attrs.Factory(dict)

    def save(self, out: Path) -> None:
        text = json.dumps({"format": FORMAT, **attrs.asdict(self)}, default=plain)
        with output(out, STUDY) as folder:
            if folder.is_foreign("study.json"):
                if not (out / "runs").is_dir():
                    raise InputError(f"{out / 'study.json'} is not ours. Choose another folder.")
                # Beside runs, it is a damaged one of ours.
                (out / "study.json").unlink()
            folder.write("study.json", text)

    @classmethod
    def load(cls, out: Path) -> Self:
        path = out / "study.json"
        manifest = structure(read_stored(path, FORMAT), cls, path)
        for run in manifest.runs:
            if (
                run.problem not in manifest.domains
                or run.configuration not in manifest.configurations
            ):
                raise InputError(f"{path}: the run {run.folder} is unknown. Run the study again.")
        for name, omission in manifest.ablations.items():
            if not {name, omission.baseline} <= set(manifest.configurations):
                raise InputError(f"{path}: the ablation {name!r} is unknown. Run the study again.")
        return manifest


def result_path(out: Path, folder: str) -> Path:
    return out / "runs" / folder / "result.json"


def is_done(out: Path, folder: str) -> bool:
    """Whether the run has a whole result. One that was damaged since is run again."""
    try:
        return bool(read_json(result_path(out, folder)))
    except InputError:
        return False


def save_outcome(out: Path, folder: str, outcome: Outcome) -> None:
    """If `out` cannot take a finished run, save it elsewhere, and raise `InputError`."""
    try:
        _write_outcome(out, folder, outcome)
    except InputError as error:
        if "result" in outcome and (
            other := rescue(lambda to: _write_outcome(to, folder, outcome))
        ):
            raise InputError(
                f"{error} The run that just ended is in {other}; to keep it, copy the folder runs "
                "from there into the study's."
            ) from None
        raise


def _write_outcome(out: Path, folder: str, outcome: Outcome) -> None:
    result = result_path(out, folder)
    failure, evidence = result.with_name("failure.txt"), result.with_name("failed-result.json")
    if "error" not in outcome:
        for key, name in _FILES.items():
            if key in outcome:
                write_atomically(result.with_name(name), outcome[key])
        for outdated in (failure, evidence):
            with suppress(OSError):
                outdated.unlink()
    else:
        if "evidence" in outcome:
            write_atomically(evidence, outcome["evidence"])
        write_atomically(failure, outcome["error"] + "\n" + outcome.get("traceback", ""))


def failure_of(out: Path, folder: str) -> str | None:
    failure = result_path(out, folder).with_name("failure.txt")
    if not failure.exists():
        return None
    return failure.read_text("utf-8", "replace").partition("\nTraceback (most")[0].strip()
