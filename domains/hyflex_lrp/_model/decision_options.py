"""The options of the domains that choose depots, for a decision that is to last."""

import csv
import re
from functools import partial
from numbers import Integral
from typing import Any, Literal

import attrs

from hyflex_lrp._model.instance import MAX_NUMBER
from hyflex_py import option

MOST_RUNNERS_UP = 10
MOST_NEW_SITES = 100
_MOST_GROWTH = 10_000
_LISTS = ("new_sites_at", "close", "keep_open", "depots", "vehicles")
# Three digits after a comma may be thousands.
_PERCENTAGE = re.compile(r"\s*([-+]?\d+(?:\.\d+|,\d\d?)?)\s*%\s*", re.ASCII)


def percent_of(growth: object) -> float:
    """A bare number is refused, as 1.2 may mean 1.2%, 20% or 120%."""
    written = _PERCENTAGE.fullmatch(str(growth).replace("\N{NO-BREAK SPACE}", " "))
    if not written or not -100 < (percent := float(written[1].replace(",", "."))) <= _MOST_GROWTH:
        raise ValueError(
            f'growth must be a percentage, like "20%" or "-5%", above -100% and up '
            f"to {_MOST_GROWTH}%, got {growth!r}"
        )
    return percent


def _growth(value: object) -> str | None:
    if value is None or str(value).lower() == "none":
        return None
    return f"{percent_of(value):.12f}".rstrip("0").rstrip(".") + "%"


def _ids(field: Any, value: Any) -> tuple[str, ...] | None:
    """Take a list, or text like a row of a CSV file."""
    if value is None:
        return None if field.default is None else ()
    if isinstance(value, str):
        cells = next(csv.reader([" ".join(value.splitlines())], skipinitialspace=True), [])
        value = [cell.strip() for cell in cells if cell.strip()]
    names = value if isinstance(value, list | tuple) else [value]
    if any(isinstance(name, bool) or not isinstance(name, str | Integral) for name in names):
        raise ValueError(f'{field.name} must be ids, like A,B or ["A", "B"], got {value!r}')
    return tuple(dict.fromkeys(map(str, names)))


def _read_what_ifs(_: type, fields: list[Any]) -> list[Any]:
    converters: dict[str, Any] = {"growth": _growth}
    converters |= {field.name: partial(_ids, field) for field in fields if field.name in _LISTS}
    return [
        field.evolve(converter=converters[field.name]) if field.name in converters else field
        for field in fields
    ]


@attrs.frozen(kw_only=True, slots=False, field_transformer=_read_what_ifs)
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
        matters=lambda _: False,
    )
    new_sites: int = option(
        0,
        "How many more candidate depots to propose, from where the demand is",
        at_least=0,
        at_most=MOST_NEW_SITES,
        only_if_set=True,
    )
    new_sites_at: tuple[str, ...] | str = option(
        (), "Customers at whose places to propose depots, like C17,C40", only_if_set=True
    )
    new_site_cost: str | float | None = option(
        None,
        "A proposal's opening_cost: as in the depots' column, or like 90000/year",
        only_if_set=True,
    )
    new_site_capacity: str | float | None = option(
        None, "A proposal's capacity; by default it has no limit", only_if_set=True
    )
    growth: str | float | None = option(
        None, "What if every order were larger, like 20%, or smaller, like -5%", only_if_set=True
    )
    close: tuple[str, ...] | str = option(
        (), "Depots that may not open, like North,West", only_if_set=True
    )
    keep_open: tuple[str, ...] | str = option(
        (), "Depots that are open in every plan", only_if_set=True
    )
    depots: tuple[str, ...] | str | None = option(
        None, "Exactly these depots are open", only_if_set=True
    )
    vehicles: tuple[str, ...] | str | None = option(
        None, "The only types that may be used", only_if_set=True
    )


def has_what_ifs(options: object) -> bool:
    if not isinstance(options, DecisionOptions):
        return False
    given = (options.growth, options.depots, options.vehicles)
    return bool(options.close or options.keep_open) or any(each is not None for each in given)
