"""The statistics of a study. Smaller scores are better throughout."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Floats = NDArray[np.float64]

ALPHA = 0.05
_FORMULA_ONE = (10, 8, 6, 5, 4, 3, 2, 1)


def median_interval(sample: Floats) -> tuple[float, float, float]:
    """The median, and its distribution-free 95% interval. Under six values have none: NaN."""
    if not len(sample):
        return math.nan, math.nan, math.nan
    ordered, outside = np.sort(sample), _left_outside(len(sample))
    bounds = (ordered[outside], ordered[-1 - outside]) if outside >= 0 else (math.nan, math.nan)
    return float(np.median(ordered)), float(bounds[0]), float(bounds[1])


@cache
def _left_outside(size: int) -> int:
    interval = stats.quantile_test(np.arange(size), q=0).confidence_interval(1 - ALPHA)
    return -1 if math.isnan(interval.low) else int(interval.low)


def rank_sum_tests(pairs: Sequence[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """For each pair: Mann-Whitney's two-sided p, and Vargha and Delaney's A.

    A is the chance that a run of the first sample beats one of the second, ties counting half.
    Pairs of one shape go to scipy together, by the method that it would choose for each alone.
    """
    shapes: dict[tuple[int, int, bool], list[int]] = {}
    for index, (first, second) in enumerate(pairs):
        distinct = len({*first.tolist(), *second.tolist()}) == len(first) + len(second)
        exact = distinct and min(len(first), len(second)) <= 8
        shapes.setdefault((len(first), len(second), exact), []).append(index)
    p, effect = np.ones(len(pairs)), np.full(len(pairs), 0.5)
    for (rows, columns, exact), indices in shapes.items():
        if rows and columns:
            sides = [np.array([pairs[index][side] for index in indices]) for side in (0, 1)]
            test = stats.mannwhitneyu(*sides, axis=1, method="exact" if exact else "asymptotic")
            p[indices] = np.nan_to_num(test.pvalue, nan=1.0)
            effect[indices] = 1 - test.statistic / (rows * columns)
    return p, effect


def combine(p: Floats, effect: Floats) -> Floats:
    """Stouffer's two-sided p over axis 0, where tests that point opposite ways cancel."""
    z = np.sign(effect - 0.5) * stats.norm.isf(np.maximum(p, 1e-300) / 2)
    return np.asarray(2 * stats.norm.sf(np.abs(z.sum(axis=0)) / math.sqrt(len(z))))


def smallest_p(first: int, second: int) -> float:
    """The rank-sum test's p if samples of these sizes do not overlap at all."""
    return min(2 / math.comb(first + second, first), 1.0)


def holm(p: Floats) -> Floats:
    """Holm's step-down adjustment of one family of p-values."""
    order = np.argsort(p, kind="stable")
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1.0)


def friedman(scores: Floats) -> tuple[float, float] | None:
    """Friedman's statistic and p, for a row an instance; None if the table is too small."""
    if scores.shape[0] < 2 or scores.shape[1] < 3:
        return None
    if (scores == scores[:, :1]).all():
        return 0.0, 1.0
    test = stats.friedmanchisquare(*stats.rankdata(scores, axis=1).T)
    return float(test.statistic), float(test.pvalue)


def formula_one(scores: Floats) -> Floats:
    """CHeSC's points for one instance. Those who tie share the points of their places."""
    points = np.zeros(len(scores))
    points[: len(_FORMULA_ONE)] = _FORMULA_ONE[: len(scores)]
    ordered = np.sort(scores)
    return np.array([points[ordered == score].mean() for score in scores])
