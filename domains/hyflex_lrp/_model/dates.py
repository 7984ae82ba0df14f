"""The instances that an order history stands for: its mean date, and each of its dates."""

from typing import Any

import attrs
import numpy as np

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.orders import AMOUNTS, Orders
from hyflex_lrp._model.subset import with_customers


def with_history(instance: Instance, orders: Orders) -> Instance:
    """Return the instance with those orders. Its own amounts become those of the mean date."""
    means: dict[str, Any] = {
        name: np.bincount(orders.customers, orders.figures[name], len(instance.customers))
        / len(orders.dates)
        for name in AMOUNTS
        if name in orders.figures
    }
    return attrs.evolve(instance, orders=orders, **means)


def on_date(instance: Instance, date: int, *, columns: bool = False) -> Instance:
    """Return the instance of the customers who order on that date. Its depots keep their places."""
    orders = instance.orders
    assert orders
    rows = orders.rows(date)
    day = with_customers(instance, orders.customers[rows], columns=columns)
    figures: dict[str, Any] = {
        name: np.append(values[rows], getattr(day, name)[len(day.customers) :])
        for name, values in orders.figures.items()
    }
    source = f"{instance.source}, {orders.dates[date]}"
    return attrs.evolve(day, source=source, orders=None, **figures)
