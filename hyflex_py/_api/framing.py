"""Turns the frames of a result's drawings, which a domain draws on demand, into plain data."""

import attrs

from hyflex_py._api.result import Result
from hyflex_py._contracts.drawing import Drawing
from hyflex_py._records.frames import BASELINE


def with_frames(result: Result, lead: int | None, *, hurry: bool) -> Result:
    """The page opens on the solution at the position `lead`. Without one, no frame is kept."""
    briefing = result.briefing
    drawings = {at: point.drawing for at, point in enumerate(result.front)}
    drawings[BASELINE] = briefing.baseline_drawing if briefing else None
    frames = {at: each.frames for at, each in drawings.items() if each and each.frames}
    if not frames:
        return result
    stored = None
    if lead in frames:
        # It imports matplotlib.
        from hyflex_py._present.report.frame_data import stored_frames

        stored = stored_frames(result, frames, lead, hurry=hurry)
    return attrs.evolve(
        result,
        front=[attrs.evolve(point, drawing=_still(point.drawing)) for point in result.front],
        briefing=briefing and attrs.evolve(briefing, baseline_drawing=_still(drawings[BASELINE])),
        frames=stored,
    )


def _still(drawing: Drawing | None) -> Drawing | None:
    """Return it without its frames, or nothing if those are all that it has."""
    if drawing and (drawing.marks or drawing.lines or drawing.bars):
        return attrs.evolve(drawing, frames=None)
    return None
