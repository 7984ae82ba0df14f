"""The options of the domains that choose depots, for a decision that is to last."""

from typing import Literal

import attrs

from hyflex_lrp._model.instance import MAX_NUMBER
from hyflex_py import option

MOST_RUNNERS_UP = 10


@attrs.frozen(kw_only=True, slots=False)
class DecisionOptions:
    lease_cost: float = option(
        0.0,
        "Cost a date for each vehicle that is kept, used or not",
        at_least=0,
        at_most=MAX_NUMBER,
        only_if_set=True,
    )
    same_depot: bool = option(
        False, "With orders: serve each customer from one depot on all dates", only_if_set=True
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = option(
        None,
        "With orders: the order of day, month and year in 3/1/26, if in doubt",
        only_if_set=True,
    )
    runners_up: int = option(
        3,
        "With orders: how many other sets of depots to route after the search, for the report",
        at_least=0,
        at_most=MOST_RUNNERS_UP,
        only_if_set=True,
    )
