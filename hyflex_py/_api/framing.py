"""Turns the frames of a result's drawings, which a domain draws on demand, into plain data."""

from typing import TypeGuard

import attrs

from hyflex_py._api.result import Result
from hyflex_py._contracts.drawing import Drawing
from hyflex_py._records.frames import BASELINE


def with_frames(result: Result, *, hurry: bool = False) -> Result:
    """Store them, if the solution that the page opens on has any. A `hurry` keeps only a few."""
    drawings = {at: point.drawing for at, point in enumerate(result.front)}
    drawings[BASELINE] = result.briefing.baseline_drawing if result.briefing else None
    frames = {at: each.frames for at, each in drawings.items() if _has_frames(each) and each.frames}
    if result._lead not in frames:
        return without_frames(result)
    # It imports matplotlib.
    from hyflex_py._present.report.frame_data import stored_frames

    stored = stored_frames(result, frames, result._lead, hurry=hurry)
    return attrs.evolve(without_frames(result), frames=stored)


def without_frames(result: Result) -> Result:
    front = [attrs.evolve(point, drawing=_still(point.drawing)) for point in result.front]
    if briefing := result.briefing:
        briefing = attrs.evolve(briefing, baseline_drawing=_still(briefing.baseline_drawing))
    return attrs.evolve(result, front=front, briefing=briefing)


def _has_frames(drawing: object) -> TypeGuard[Drawing]:
    return isinstance(drawing, Drawing) and drawing.frames is not None


def _still(drawing: Drawing | None) -> Drawing | None:
    """Return it without its frames, or nothing if those are all that it has."""
    if not _has_frames(drawing):
        return drawing
    return (
        attrs.evolve(drawing, frames=None)
        if drawing.marks or drawing.lines or drawing.bars
        else None
    )
