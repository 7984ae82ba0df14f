"""A few dates that stand for all: the peaks, and the most typical of the others."""

import numpy as np
from scipy.spatial.distance import cdist

from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._model.orders import AMOUNTS, Orders

# Enough for two peaks, and for a round on each day of the week.
_SAMPLED = 8
_PEAKS = 2
# Dates are compared by what they deliver to each of so many districts.
_DISTRICTS = 12


def strain_of(orders: Orders) -> Floats:
    """Return for each date its stops and amounts, each as a share of the largest, added up."""
    totals = np.array([np.diff(orders.starts), *map(orders.totals, AMOUNTS)], float)
    return np.asarray((totals / totals.max(axis=1, keepdims=True).clip(1e-300)).sum(axis=0))


def sample_of(orders: Orders, places: Ints) -> dict[int, float]:
    """Return the sampled dates, each with the share of all dates that are most like it.

    `places` numbers the customers so that near ones have near numbers. After the peaks, each date
    that is taken is the one that brings all others closest to the sample.
    """
    count = len(orders.dates)
    if count <= _SAMPLED:
        return dict.fromkeys(range(count), 1 / count)
    demand = orders.figures["demand"]
    districts = places[orders.customers] * _DISTRICTS // (places.max() + 1)
    work = np.bincount(
        orders.row_dates * _DISTRICTS + districts, demand + (demand.mean() or 1), count * _DISTRICTS
    ).reshape(count, _DISTRICTS)
    apart = cdist(work, work, "cityblock")
    peaks = [orders.totals("demand").argmax(), *np.argsort(-strain_of(orders), kind="stable")]
    chosen = list(dict.fromkeys(map(int, peaks)))[:_PEAKS]
    while len(chosen) < _SAMPLED:
        left = np.minimum(apart, apart[chosen].min(axis=0)).sum(axis=1)
        left[chosen] = np.inf
        chosen.append(int(left.argmin()))
    nearest = apart[chosen].argmin(axis=0)
    nearest[chosen] = np.arange(len(chosen))
    return dict(sorted(zip(chosen, (np.bincount(nearest) / count).tolist(), strict=True)))
