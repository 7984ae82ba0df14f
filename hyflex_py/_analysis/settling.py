"""Whether a search was still gaining when its budget ran out."""

import numpy as np

from hyflex_py._records.result import Record

_LATE = 0.75
# Less than this would change no decision.
_NOTABLE = 0.001


def late_gain(result: Record) -> float | None:
    """The share by which the run's last quarter bettered its goal, if that is notable.

    The goal is the recommendation, or else whichever objective gained most. The gain is infinite
    if nothing was feasible before.
    """
    if not result.trace or result.stopped not in ("time", "iterations", "evaluations", "interrupt"):
        return None
    trace = np.array(result.trace)
    goals = trace[:, 2:] @ np.c_[result.weights] if result.weights else trace[:, 2:] * result._signs
    early = trace[:, 0] <= _LATE * result.seconds
    if not early.any():
        return np.inf
    before, after = goals[early].min(axis=0), goals.min(axis=0)
    gain = float(((before - after) / np.maximum(np.maximum(abs(before), abs(after)), 1e-300)).max())
    return gain if gain >= _NOTABLE else None
