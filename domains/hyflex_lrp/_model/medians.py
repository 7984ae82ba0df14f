"""The customers' places that bring the demand closest: a p-median, by greedy choice and swaps."""

import numpy as np

from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import Flags, Floats, Ints

# More customers are gathered at about so many of them. A step of the search then takes 20 ms.
_MOST_POINTS = 1_500
_BLOCK = 2_000
_NOISE = 1e-12


def medians(instance: Instance, count: int, weights: Floats, hosts: Flags, fixed: Ints) -> Ints:
    """Return the positions of up to `count` of the customers that may be `hosts`, rising.

    With the `fixed` sites, they leave a small sum of each customer's weight times its way there and
    back to the nearest. There are fewer only where a further one would shorten no way.
    """
    points, weights = _gathered(instance, weights)
    places = np.flatnonzero(hosts)
    if len(places) > _MOST_POINTS:
        busy = points[hosts[points]]
        places = busy if len(busy) else places[:: 1 + len(places) // _MOST_POINTS]
    if not len(places):
        return places
    ways = weights * _round_trips(instance, places, points)
    # Without a fixed site, the first place is chosen against a way that is longer than any.
    served = (weights * _round_trips(instance, fixed, points)).min(axis=0, initial=np.inf)
    served = np.minimum(served, 2 * ways.max(axis=0) + 1)
    chosen: list[int] = []
    while True:
        nearest = np.vstack([served, ways[chosen]])
        least, noise = nearest.min(axis=0), _NOISE * nearest.min(axis=0).sum()
        closer = np.minimum(ways, least)
        gains = (least - closer).sum(axis=1)
        if len(chosen) < count and gains.max() > noise:
            chosen.append(int(gains.argmax()))
            continue
        if not chosen:
            break
        second, owner = np.partition(nearest, 1, axis=0)[1], nearest.argmin(axis=0) - 1
        losses = np.minimum(ways, second) - closer
        swaps = [gains - losses[:, owner == at].sum(axis=1) for at in range(len(chosen))]
        leaving, entering = divmod(int(np.argmax(swaps)), len(places))
        if swaps[leaving][entering] <= noise:
            break
        chosen[leaving] = entering
    return np.sort(places[chosen])


def _round_trips(instance: Instance, origins: Ints, targets: Ints) -> Floats:
    there = distances_between(instance, origins, targets)
    if instance.matrix is None:
        return 2 * there
    return there + distances_between(instance, targets, origins).T


def _gathered(instance: Instance, weights: Floats) -> tuple[Ints, Floats]:
    """Return some customers, each with the weight of all to whom it is the nearest of them."""
    active = np.flatnonzero(weights > 0)
    if len(active) <= _MOST_POINTS:
        return active, weights[active]
    # Half are drawn by weight, and half evenly, so that neither a town nor its country is missed.
    rng, chances = np.random.default_rng(0), weights[active] / weights.sum() + 1 / len(active)
    points = np.sort(rng.choice(active, _MOST_POINTS, replace=False, p=chances / chances.sum()))
    blocks = np.split(active, range(_BLOCK, len(active), _BLOCK))
    nearest = [distances_between(instance, block, points).argmin(axis=1) for block in blocks]
    sums = np.bincount(np.concatenate(nearest), weights[active], len(points))
    return points, sums.astype(float)
