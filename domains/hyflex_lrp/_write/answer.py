"""A plan against today's, in a few sentences and a small table."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import permutations
from typing import Any

from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._write.carriers import carrier_sentence
from hyflex_lrp._write.terms import Terms, with_unit
from hyflex_lrp._write.totals import Totals
from hyflex_py import Total, rounded

_LISTED = 8
# A few new customers get a caveat, and do not end the comparison.
_MOST_UNSERVED = 0.02
_UNKNOWN_DEPOT = re.compile("unknown depot")


def percent(value: float, today: float) -> str:
    return f"{value / today - 1:+z.1%}".replace("+0.0%", "0.0%")


def is_comparable(unserved: int, count: int, faults: Sequence[str]) -> bool:
    """Routes that do only part of the work would make every plan look dear."""
    return unserved <= _MOST_UNSERVED * count and not any(map(_UNKNOWN_DEPOT.match, faults))


def doubt_about_today(
    unserved: int, count: int, faults: Sequence[str], what: str = "customers"
) -> str:
    if is_comparable(unserved, count, faults):
        return caveat("Today's plan", faults)
    fault = next(filter(_UNKNOWN_DEPOT.match, faults), faults[0])
    return (
        f"There is no comparison with today, as its routes leave out {unserved:,} of the "
        f"{count:,} {what} ({fault}). Correct them."
    )


def with_fewer_digits(fault: str) -> str:
    return re.sub(r"\d+\.\d{3,}(?=[, ]|$)", lambda match: rounded(float(match[0])), fault)


def caveat(whose: str, faults: Sequence[str]) -> str:
    if not faults:
        return ""
    first = with_fewer_digits(faults[0])
    more = f" It breaks {len(faults):,} rules in all." * (len(faults) > 1)
    return (
        f"{whose} is not feasible as it stands, so it may look better than it is ({first}).{more}"
    )


def sentences(terms: Terms, plan: Totals, today: Totals | None) -> list[str]:
    changes = [f"{_depots(terms, plan, today)} {_fleet(terms, plan, today)}"]
    if proposed := set(plan.depots).intersection(terms.instance.proposed):
        what = "is a proposal at that customer's place"
        what = what if len(proposed) == 1 else "are proposals at those customers' places"
        changes.append(f"{_names(terms, proposed)} {what}, where premises have yet to be found.")
    if terms.rules.carriers:
        changes.append(carrier_sentence(terms, plan.carried, today.carried if today else None))
    stops = "stops and the ends of its routes" if terms.rules.overtime else "stops"
    late = f" Its {stops} are {rounded(plan.lateness)} minutes late{terms.period or ' in all'}."
    late, unit, what = late * bool(plan.lateness), terms.co2_unit, terms.period.strip() or "it"
    barred = _barred("It", plan) + (_barred("Today's plan", today) if today else [])
    if today is None:
        emits = f" and emits {rounded(plan.co2)} {unit} of CO2" * terms.model.emits
        return [
            f"{what.capitalize()} costs {terms.money(plan.cost)}{emits}.{late}",
            *changes,
            *barred,
        ]
    emits = f" and emits {_change(plan.co2, today.co2, unit, ' CO2')}" * terms.model.emits
    costs = _change(plan.cost, today.cost, terms.currency, "")
    return [f"Against today, {what} costs {costs}{emits}.{late}", *changes, *barred]


def _barred(who: str, plan: Totals) -> list[str]:
    legs = f"{counted(len(plan.barred), 'barred leg')} ({listed(list(plan.barred), _LISTED)})"
    return [f"{who} drives {legs}, so its figures are not those of real roads."] * bool(plan.barred)


def _difference(value: float, today: float) -> str:
    """Return the change, with its sign, between the two figures as they are shown."""
    now, was = (
        Decimal(rounded(a, like=b).replace(",", "")) for a, b in permutations((value, today))
    )
    return f"{now - was:{'+' * (now != was)},f}"


def _change(value: float, today: float, unit: str, what: str) -> str:
    amount = _difference(value, today).lstrip("+-")
    if not amount.strip("0."):
        return f"the same{what}"
    share = f" ({percent(value, today)})" if today else ""
    return f"{amount} {unit} {'less' if value < today else 'more'}{what}{share}"


def depot_changes(terms: Terms, before: Iterable[int], after: Iterable[int]) -> list[str]:
    old, new = set(before), set(after)
    return [
        f"{verb} {_names(terms, depots)}"
        for verb, depots in (("open", new - old), ("close", old - new))
        if depots
    ]


def _names(terms: Terms, depots: Iterable[int]) -> str:
    return listed([terms.depots[depot] for depot in sorted(depots)], _LISTED)


def _depots(terms: Terms, plan: Totals, today: Totals | None) -> str:
    if today is None:
        return f"Depots: {_names(terms, plan.depots) or 'none'}."
    kept = set(plan.depots) & set(today.depots)
    changes = depot_changes(terms, today.depots, plan.depots)
    changes += [f"keep {_names(terms, kept)}"] * bool(kept)
    return f"Depots: {'; '.join(changes) or 'none'}."


def _fleet(terms: Terms, plan: Totals, today: Totals | None) -> str:
    parts = []
    for kind in sorted({*plan.fleet, *(today.fleet if today else ())}):
        count, name = plan.fleet[kind], terms.model.vehicles[kind].id
        text = f"{count:,} × {name}" if name else f"{count:,} vehicle{'s' * (count != 1)}"
        parts.append(text + (_as_today(count, today.fleet[kind]) if today else ""))
    trips = ""
    if terms.rules.trips and plan.trips:
        trips = f", on {plan.trips:,} trip{'s' * (plan.trips != 1)}{terms.period}"
        trips += _as_today(plan.trips, today.trips) if today else ""
    return f"Fleet: {listed(parts, _LISTED) or 'none'}{trips}."


def _as_today(count: int, today: int) -> str:
    return " (as today)" if today == count else f" (today {today:,})"


def _priced(terms: Terms, price: str) -> str:
    return with_unit(f"Cost with CO2 at {price} a tonne", terms.currency + terms.period)


def priced_total(terms: Terms, plans: Sequence[Totals], today: Totals | None) -> Total:
    """Return the row of the `comparison` that follows the price. Cost and CO2 come before it."""
    *amounts, before = (
        each and (each.cost, each.co2 / each.co2_a_tonne) for each in (*plans, today)
    )
    return Total(_priced(terms, "{}"), 2, list(filter(None, amounts)), before)


def _measures(terms: Terms, plan: Totals) -> dict[str, float]:
    model, price = terms.model, terms.model.carbon_price
    priced = _priced(terms, f"{price or 0:,.12g}")
    return {
        terms.cost: plan.cost,
        **({terms.co2: plan.co2} if model.emits else {}),
        **({priced: plan.at_price(price)} if price else {}),
        **({terms.lateness: plan.lateness} if model.soft else {}),
        terms.distance: plan.length,
        "Vehicles": plan.fleet.total(),
        **({f"Trips{terms.period}": plan.trips} if terms.rules.trips else {}),
        "Depots": len(plan.depots),
        **({"By carrier": plan.carried.customers} if terms.rules.carriers else {}),
    }


def comparison(terms: Terms, name: str, plan: Totals, today: Totals | None) -> list[dict[str, Any]]:
    """A row a measure, with all its digits."""
    now = _measures(terms, plan)
    if today is None:
        return [{"Measure": measure, name: value} for measure, value in now.items()]
    return [
        {
            "Measure": measure,
            "Today": was,
            name: now[measure],
            "Change": now[measure] - was,
            "Change (%)": 100 * (now[measure] / was - 1) if was else None,
        }
        for measure, was in _measures(terms, today).items()
    ]


def rounded_row(row: dict[str, Any]) -> dict[str, Any]:
    """The figures of a row have one unit, so they get the same decimals."""
    figures = {key: row[key] for key in row if key != "Measure" and "Change" not in key}
    if "Change" not in row:
        return row | {key: rounded(value) for key, value in figures.items()}
    (_, today), (name, value) = figures.items()
    share = row["Change (%)"]
    return row | {
        "Today": rounded(today, like=value),
        name: rounded(value, like=today),
        "Change": _difference(value, today),
        "Change (%)": "–" if share is None else f"{share:+z.1f}".replace("+0.0", "0.0"),
    }
