"""Which types of vehicle can serve which customers, whatever the distance."""

from typing import NamedTuple

import numpy as np

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.numbers import ANY_DEPOT, WITH_TOLERANCE, Flags, Floats, Ints


class Access(NamedTuple):
    """Customers of one `group` can be served by the same `types`: a row a group.

    `stationed` has a row a type and a column a depot.
    """

    group: Ints
    types: Flags
    stationed: Flags

    def best(self, figures: Floats) -> Floats:
        """By group and depot: the largest figure among the types, or -inf if none can come."""
        best = np.full((len(self.types), self.stationed.shape[1]), -np.inf)
        for serves, depots, figure in zip(self.types.T, self.stationed, figures, strict=True):
            cells = np.ix_(serves, depots)
            best[cells] = np.maximum(best[cells], figure)
        return best


def figures_of(model: Model, name: str) -> Floats:
    return np.array([getattr(vehicle, name) for vehicle in model.vehicles])


def distinct_rows(table: Flags) -> tuple[Flags, Ints]:
    """Those rows, and which of them each row is."""
    packed = np.packbits(table, axis=1)
    rows = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, group = np.unique(rows, return_index=True, return_inverse=True)
    return table[first], group


def access_of(instance: Instance, model: Model) -> Access:
    largest = instance.larger_load
    serves = largest[:, None] <= WITH_TOLERANCE * figures_of(model, "capacity")
    serves &= instance.volume[:, None] <= WITH_TOLERANCE * figures_of(model, "volume")
    serves &= figures_of(model, "count") > 0
    if instance.allowed is not None:
        serves &= instance.allowed
    types, group = distinct_rows(serves)
    return Access(group, types, stationed_at(instance, model))


def stationed_at(instance: Instance, model: Model) -> Flags:
    """Return the depots that each type may start from: a row a type."""
    homes = figures_of(model, "depot")[:, None]
    stationed = (homes == ANY_DEPOT) | (homes == np.arange(len(instance.depots)))
    stationed[:, list(instance.closed)] = False
    return np.asarray(stationed)
