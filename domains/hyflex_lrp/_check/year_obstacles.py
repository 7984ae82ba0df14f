"""Reasons, visible before any search, why an order history has no plan."""

from hyflex_lrp._check.obstacles import check_solvable
from hyflex_lrp._model.history import History
from hyflex_lrp._model.listing import listed
from hyflex_py import InfeasibleError

# After so many dates without a plan, the others are not looked at.
_NAMED = 5


def check_dates(history: History) -> None:
    """Give the reasons of the first date that has no plan, and name some more such dates."""
    failures: dict[str, InfeasibleError] = {}
    for date, day in zip(history.dates, history.days(), strict=True):
        try:
            check_solvable(day, history.model)
        except InfeasibleError as error:
            failures[date] = error
            if len(failures) > _NAMED:
                break
    for first in failures.values():
        others = listed(list(failures)[1:])
        more = ", and perhaps on more dates" * (len(failures) > _NAMED)
        raise InfeasibleError(str(first) + f" Nor does one on {others}{more}." * bool(others))
