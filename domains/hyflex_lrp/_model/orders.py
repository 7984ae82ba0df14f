"""An order history: what each customer ordered on each date."""

from collections.abc import Mapping

import attrs
import numpy as np

from hyflex_lrp._model.numbers import Floats, Ints

MAX_ORDER_LINES = 2_000_000
MAX_DATES = 400
# The figures that add up over a customer's lines of one date, and grow with its demand.
AMOUNTS = ("demand", "volume", "pickup")


@attrs.frozen(eq=False)
class Orders:
    """A row for each customer on each date on which it orders, sorted by date and by customer.

    dates: like 2026-03-01, rising. Each has an order.
    starts: the first row of each date, and then the number of rows.
    customers: each row's position among the instance's customers.
    figures: by the names that an `Instance` has for them, those that differ from date to date.
    `demand` is always there. Each has a value in every row.
    """

    dates: tuple[str, ...]
    starts: Ints
    customers: Ints
    figures: Mapping[str, Floats] = attrs.field(repr=False)

    def rows(self, date: int) -> slice:
        return slice(int(self.starts[date]), int(self.starts[date + 1]))

    @property
    def row_dates(self) -> Ints:
        """The position of each row's date."""
        return np.arange(len(self.dates)).repeat(np.diff(self.starts))

    def totals(self, name: str) -> Floats:
        """Return that amount for each date. It is 0 if the orders do not have it."""
        if name not in self.figures:
            return np.zeros(len(self.dates))
        return np.asarray(np.add.reduceat(self.figures[name], self.starts[:-1]))
