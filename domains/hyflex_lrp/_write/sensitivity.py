"""Whether a plan's depots still win when demand or the price of fuel is not as assumed."""

import logging
from collections.abc import Callable
from typing import Any

import attrs

from hyflex_lrp._model.instance import Instance
from hyflex_lrp._model.model import Model
from hyflex_lrp._model.what_ifs import with_scaled_demand
from hyflex_lrp._write.answer import depot_changes
from hyflex_lrp._write.terms import Terms, with_unit
from hyflex_lrp._write.totals import Totals
from hyflex_py import InfeasibleError, Section, rounded

Search = Callable[[Instance, Model, float], list[Totals]]
"""Solves from the plan, on a share of the run's budget. The plain evaluator gives the totals.

Where every depot is closed, the one plan is to leave all to carriers.
"""

_SWING = 0.2
# All the searches together, in budgets of the run.
_BUDGETS = 2.0
_NOISE = 1e-9
_VERDICT, _EXTRA = "Do its depots still win?", "Keeping them adds"


def how_sure(terms: Terms, plan: Totals, number: int, search: Search) -> Section:
    """Two searches for each case, with equal budgets: one with the plan's depots, one with any."""
    model, rows, reasons, lost = terms.model, [], [], []
    cases = {f"Demand {sign * _SWING:+.0%}": (1 + sign * _SWING, 1.0) for sign in (1, -1)}
    if any(each.fuel_price and each.fuel_full for each in model.vehicles) and _by_cost(model):
        cases |= {f"Fuel price {sign * _SWING:+.0%}": (1.0, 1 + sign * _SWING) for sign in (1, -1)}
    others = tuple(sorted(set(range(len(terms.instance.depots))) - set(plan.depots)))
    for case, factors in cases.items():
        logging.getLogger("hyflex_py").info(f"solving again: {case.lower()}")
        instance, priced = _changed(terms.instance, model, *factors)
        fixed = attrs.evolve(instance, kept_open=tuple(plan.depots), closed=others)
        kept, free = (
            _best(search, each, priced, _BUDGETS / 2 / len(cases), len(plan.barred))
            for each in (fixed, instance)
        )
        rows.append({"If": case, **_judged(terms, plan, kept, free)})
        extra = rows[-1][with_unit(_EXTRA, _unit(terms))]
        if extra is None:
            whose, why = ("any", free) if isinstance(free, str) else ("its", kept)
            reasons.append(f"With {case.lower()} and {whose} depots, {why}.")
            lost.append(f"with {case.lower()}, no plan with them was found at all")
        elif extra:
            lost.append(f"with {case.lower()}, keeping them adds {rounded(extra)} {_unit(terms)}")
    wins = f"{len(rows) - len(lost)} of {len(rows)} cases"
    verdict = f"The depots of plan {number} still win in {'; '.join([wins, *lost])}."
    price = model.carbon_price
    priced_text = f" Costs include CO2 at {price:,.12g} {terms.currency} a tonne." if price else ""
    how = f"Each case was solved again from that plan, with its depots and with any.{priced_text}"
    return Section("How sure", [verdict, *reasons, how], rows)


def _by_cost(model: Model) -> bool:
    return "cost" in model.objectives


def _changed(
    instance: Instance, model: Model, demand: float, fuel: float
) -> tuple[Instance, Model]:
    """The price of CO2 goes into the costs, which leaves a search only that one objective."""
    price = (model.carbon_price or 0.0) / 1000
    vehicles = tuple(
        attrs.evolve(each, fuel_price=fuel * each.fuel_price + price * each.co2_per_unit)
        for each in model.vehicles
    )
    objectives = tuple(name for name in model.objectives if name != "co2" or not _by_cost(model))
    return attrs.evolve(
        with_scaled_demand(instance, 100 * demand),
        opening_cost=instance.opening_cost + price * instance.opening_co2,
        handling_cost=instance.handling_cost + price * instance.handling_co2,
        haul_cost=instance.haul_cost + price * instance.haul_co2,
        outsource_cost=instance.outsource_cost + price * instance.outsource_co2,
    ), attrs.evolve(model, vehicles=vehicles, objectives=objectives, carbon_price=None)


def _best(
    search: Search, instance: Instance, model: Model, share: float, most_barred: int
) -> Totals | str:
    """Return the best plan that drives at most so many barred legs, or why there is none."""
    try:
        plans = search(instance, model, share)
    except InfeasibleError as error:
        reason = str(error).removeprefix(f"{instance.source}: ").partition("; and")[0]
        return reason.rpartition(": ")[0] or reason.rstrip(".")
    reason = "every plan that was found drives a barred leg" if plans else "no plan was found"
    plans = [plan for plan in plans if len(plan.barred) <= most_barred]
    return min(plans, key=lambda plan: _value(model, plan), default=reason)


def _value(model: Model, plan: Totals) -> float:
    return plan.cost if _by_cost(model) else plan.co2


def _unit(terms: Terms) -> str:
    return (terms.currency if _by_cost(terms.model) else f"{terms.co2_unit} CO2") + terms.period


def _judged(terms: Terms, plan: Totals, kept: Totals | str, free: Totals | str) -> dict[str, Any]:
    found = [each for each in (kept, free) if isinstance(each, Totals)]
    own = min(
        (_value(terms.model, each) for each in found if each.depots == plan.depots), default=None
    )
    best = min(found, key=lambda each: _value(terms.model, each), default=None)
    least = best and _value(terms.model, best)
    if best is None or least is None:
        verdict = "No plan"
    elif own is not None and own <= least * (1 + _NOISE):
        verdict, least = "Yes", own
    else:
        verdict = f"No: {'; '.join(depot_changes(terms, plan.depots, best.depots))}"
    unit = _unit(terms)
    return {
        _VERDICT: verdict,
        with_unit("With its depots", unit): own,
        with_unit("With the best", unit): least,
        with_unit(_EXTRA, unit): None if own is None or least is None else own - least,
    }
