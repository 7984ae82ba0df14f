"""Who goes by carrier, and what that costs and emits."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.listing import listed
from hyflex_lrp._write.terms import Terms, with_unit
from hyflex_py import Section, rounded

# So many are named in a sentence, and so many in the table that each plan has on the page.
_LISTED, _MOST_ROWS = 8, 100


class Carried(NamedTuple):
    """So many `customers` go by carrier. `dearest` has the sites of the first few."""

    customers: int = 0
    cost: float = 0.0
    co2: float = 0.0
    dearest: tuple[int, ...] = ()

    @classmethod
    def of(cls, instance: Instance, sites: Sequence[int]) -> Self:
        ordered = dearest_first(instance, sites)
        cost, co2 = (
            math.fsum(each[ordered]) for each in (instance.outsource_cost, instance.outsource_co2)
        )
        return cls.named_by(ordered, cost, co2)

    @classmethod
    def named_by(cls, ordered: Sequence[int], cost: float, co2: float) -> Self:
        """`ordered` has all their sites, the dearest first."""
        return cls(len(ordered), cost, co2, tuple(ordered[:_LISTED]))

    def named(self, names: Sequence[str]) -> str:
        more = self.customers - len(self.dearest)
        return listed([names[site] for site in self.dearest]) + f" and {more:,} more" * bool(more)


def dearest_first(instance: Instance, sites: Sequence[int]) -> list[int]:
    return sorted(sites, key=instance.outsource_cost.__getitem__, reverse=True)


def _how_many(terms: Terms, carried: Carried) -> str:
    count = carried.customers
    return f"{count:,} customer{'s' * (count != 1)} for {terms.money(carried.cost)}{terms.period}"


def carrier_sentence(terms: Terms, plan: Carried, today: Carried | None) -> str:
    text = _how_many(terms, plan) if plan.customers else "nobody"
    if today is not None:
        was = f"{today.customers:,} for {terms.money(today.cost)}" if today.customers else "nobody"
        text += " (as today)" if today == plan else f" (today {was})"
    return f"By carrier: {text}{f': {plan.named(terms.names)}' * bool(plan.customers)}."


def carrier_row(terms: Terms, site: int) -> dict[str, Any]:
    instance = terms.instance
    return {
        with_unit("Demand", instance.units.load): float(instance.demand[site]),
        **({terms.pickup: float(instance.pickup[site])} if terms.rules.pickups else {}),
        terms.cost: float(instance.outsource_cost[site]),
        **({terms.co2: float(instance.outsource_co2[site])} if terms.model.emits else {}),
    }


def carrier_sections(terms: Terms, sites: Sequence[int]) -> list[Section]:
    """Return the page's table, if anyone goes by carrier."""
    if not sites:
        return []
    carried = Carried.of(terms.instance, sites)
    emits = f" and {rounded(carried.co2)} kg of CO2" * bool(terms.model.emits and carried.co2)
    text = f"{_how_many(terms, carried)}{emits}."
    if len(sites) > _MOST_ROWS:
        text += f" These are the dearest {_MOST_ROWS}; the plan's routes.csv has them all."
    rows = [
        {"Customer": terms.names[site], **carrier_row(terms, site)}
        for site in dearest_first(terms.instance, sites)[:_MOST_ROWS]
    ]
    return [Section("By carrier", [text], rows)]
