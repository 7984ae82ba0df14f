"""How many delivery days a year has, which turns the mean date of a history into a year."""

import logging
from datetime import date

from hyflex_lrp._model.instance import DAYS_A_YEAR, Assumption
from hyflex_lrp._model.orders import Orders
from hyflex_lrp._read.tables.assumed import Assumed

# A shorter history does not show its weeks.
_LEAST_SPAN = 14
# Five days a week without holidays are 4% more than 250, and six days 25%.
_DIFFERENT = 1.15


def settle_days(orders: Orders, given: float | None, label: str, assumed: Assumed) -> float:
    """Return the user's number or the default, and warn if the dates suggest another."""
    days = given or DAYS_A_YEAR
    source = "your options" if given else "a default"
    assumed.note(Assumption("Delivery days", float(days), "a year", source))
    first, last = (date.fromisoformat(orders.dates[at]) for at in (0, -1))
    span = (last - first).days + 1
    # The days off after the last date belong to its week.
    most, least = (365 * len(orders.dates) / each for each in (span, span + -span % 7))
    # Fewer dates than the user says there are, are a sample.
    differs = least > _DIFFERENT * days or (not given and _DIFFERENT * most < days)
    if span >= _LEAST_SPAN and differs:
        own = round(least)
        logging.getLogger("hyflex_py").warning(
            f"{label}: the orders have {len(orders.dates)} dates in {span} days, which is about "
            f"{own} a year, and a year is taken to have {days:g}. If the orders are all that there "
            f"were, use --set days_a_year={own}"
            f"{'' if given else f'; if they are a sample, give the true number, like {days:g}'}."
        )
    return float(days)
