"""An instance with only some of its customers."""

from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._model.roads import RoadTables

_OF_CUSTOMERS = (
    *("demand", "pickup", "volume", "outsource_cost", "outsource_co2"),
    *("served_by", "release", "ready_2", "due_2", "allowed"),
)
_OF_SITES = ("points", "ready", "due", "service")
_OF_LEGS = ("matrix", "durations", "barred", "no_road")


def with_customers(instance: Instance, customers: Ints, *, columns: bool = True) -> Instance:
    """Return the instance with the customers at those positions, which may repeat, and all depots.

    Without `columns`, what else the user's table says of the customers is left out.
    """
    sites = np.append(customers, len(instance.customers) + np.arange(len(instance.depots)))
    changed: dict[str, Any] = {}
    for names, rows in ((_OF_CUSTOMERS, customers), (_OF_SITES, sites)):
        given = {name: getattr(instance, name) for name in names}
        changed |= {name: at[rows] for name, at in given.items() if at is not None and len(at)}
    positions = customers.tolist()
    return attrs.evolve(
        with_legs_of(instance, sites),
        customers=tuple(instance.customers[at] for at in positions),
        customer_columns={
            heading: [cells[at] for at in positions]
            for heading, cells in instance.customer_columns.items()
            if columns
        },
        **changed,
    )


def with_legs_of(instance: Instance, sites: Ints) -> Instance:
    """Return the instance with its tables of legs for those sites, which may repeat."""
    repeats = len(np.unique(sites)) < len(sites)

    def cut(table: Any) -> Any:
        if table is not None:
            table = table[np.ix_(sites, sites)]
            if repeats:
                table[sites[:, None] == sites] = 0
        return table

    own = instance.own_roads
    return attrs.evolve(
        instance,
        own_roads={profile: RoadTables(*map(cut, own[profile])) for profile in own},
        **{name: cut(getattr(instance, name)) for name in _OF_LEGS},
    )
