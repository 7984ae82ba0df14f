"""What a worker hands back for a scenario: a run's summary, or the files of its full report."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hyflex_py._api.collect import detailed_result
from hyflex_py._api.result import Result
from hyflex_py._contracts.domain import Domain, signs_of
from hyflex_py._contracts.errors import PluginError
from hyflex_py._present.sketch import sketch
from hyflex_py._records.files import encoded
from hyflex_py._records.output import RESULT
from hyflex_py._records.scenarios import FILE_KEY, Summary
from hyflex_py._records.study import Outcome


def measure_weights(domain: Domain[Any]) -> list[float]:
    """Return the weights of the domain's recommendation, or else those of its first objective."""
    weights = domain.recommendation_weights()
    if weights is not None and any(weights):
        return list(map(float, weights))
    first, *others = signs_of(domain.objectives)
    return [first, *[0.0] * len(others)]


def summary_text(
    domain: Domain[Any], result: Result, size: int, fixed: Sequence[str] | None
) -> str:
    """Summarise a result of `size` bytes, whose run may have been `fixed` to some commitments."""
    if not result.front:
        return Summary(warnings=result.warnings, result_bytes=size).to_text()
    best = result.front[int(np.argmin(result.points @ measure_weights(domain)))]
    chosen: list[str] = []
    if commitments := domain.commitments():
        ids = set(map(str, commitments.chosen_by(best.solution)))
        chosen = [id for id in map(str, commitments.choices) if id in ids]
        if unknown := sorted(ids - {*chosen}):
            raise PluginError(f"{domain.name}: chosen_by gave {unknown[0]!r}, which is no choice")
        if fixed is not None and ids != {*fixed}:
            raise PluginError(
                f"{domain.name}: with {commitments.option}={list(fixed)}, a solution commits to "
                f"{chosen}. That option must allow no other."
            )
    drawing = best.drawing and sketch(best.drawing)
    return Summary(
        best.objectives, chosen, best.facts, drawing, result.warnings, result_bytes=size
    ).to_text()


def without_copy_path(text: str, instance: str | None) -> str:
    """A worker's copy of the instance lies in a folder that means nothing to the user."""
    if not instance or not Path(instance).is_absolute():
        return text
    return text.replace(instance, Path(instance).name)


def obstacle_of(error: BaseException, instance: object) -> str:
    """Return why there is no solution, without the name of the instance in front."""
    return str(error).removeprefix(f"{instance}: ").removeprefix(f"{instance}, ")


def report_files(domain: Domain[Any], stored: Path, scenario: str) -> Outcome:
    """Return all that `solve` would have saved of a run, of which a brief result is stored."""
    result = detailed_result(domain, Result.load(stored))
    if briefing := result.briefing:
        title = f"{scenario}: {briefing.title or domain.name}"
        result = attrs.evolve(result, briefing=attrs.evolve(briefing, title=title))
    return {"name": result._run} | {
        FILE_KEY + name: base64.b64encode(encoded(render())).decode()
        for name, render in [(RESULT, result._to_text), *result._other_files()]
    }
