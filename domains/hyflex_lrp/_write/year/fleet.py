"""The vehicles that each depot keeps, how much they are used, and the dates that need them."""

from itertools import groupby

import numpy as np

from hyflex_lrp._check.year import Slot
from hyflex_lrp._model.listing import counted, listed
from hyflex_lrp._write.accounts import Row
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_py import Section

# So many depots are named in a sentence, and so many dates.
_DEPOTS, _DATES = 8, 6


def vehicles_at(plan: DrivenYear) -> dict[int, str]:
    """Return for each open depot its vehicles, like `2 × van + 1 × lorry`."""
    kept = {
        depot: " + ".join(_so_many(plan, slot) for slot in slots)
        for depot, slots in groupby(plan.slots, key=lambda slot: slot[0])
    }
    return {depot: kept.get(depot, "none") for depot in plan.totals.open_depots}


def _so_many(plan: DrivenYear, slot: Slot) -> str:
    count, name = plan.totals.fleet[slot], plan.terms.model.vehicles[slot[1]].id
    return f"{count:,} × {name}" if name else f"{count:,}"


def deciding_dates(plan: DrivenYear) -> list[int]:
    """Return a few dates that together use every vehicle that is ever used.

    They are picked greedily, the heavier of two first.
    """
    full, heavy_first = plan.out == plan.kept, np.argsort(-plan.loads.sum(axis=1), kind="stable")
    dates = []
    while full.any():
        dates.append(int(heavy_first[(full @ plan.kept)[heavy_first].argmax()]))
        full = full & ~full[dates[-1]]
    return dates


def fleet_sentences(plan: DrivenYear) -> list[str]:
    terms, dates, text = plan.terms, plan.terms.history.dates, []
    if len(kept := vehicles_at(plan)) > 1:
        each = [f"{terms.depots[depot]} {vehicles}" for depot, vehicles in kept.items()]
        text.append(f"At each depot: {listed(each, _DEPOTS)}.")
    if deciding := [dates[at] for at in deciding_dates(plan)] * (len(dates) > 1):
        out = plan.out.sum(axis=1)
        text.append(
            f"The fleet's size is set by {_and(deciding, _DATES)}. Of its {plan.kept.sum():,}, "
            f"{out.mean():,.1f} drive on the mean date and {out.max():,} on the busiest."
        )
        if not terms.history.leases.any():
            text.append("No vehicle has a lease_cost, so the search did not keep the fleet small.")
    return [" ".join(text)] * bool(text)


def _and(names: list[str], most: int) -> str:
    names = sorted(names[:most]) + names[most:]
    if len(names) > most:
        return f"{', '.join(names[:most])} and {counted(len(names) - most, 'more date')}"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def full_dates(plan: DrivenYear, column: int) -> list[str]:
    """Return the dates on which all of that slot's vehicles drive, the depot's heaviest first."""
    full = np.flatnonzero(plan.out[:, column] == plan.kept[column])
    loads = plan.loads[full, plan.slots[column][0]]
    return [plan.terms.history.dates[at] for at in full[np.argsort(-loads, kind="stable")]]


def fleet_rows(plan: DrivenYear, today: DrivenYear | None = None) -> list[Row]:
    """Return a row for each depot and type of vehicle that the plan or today has."""
    terms, given, rows = plan.terms, plan.given, []
    columns = {slot: at for at, slot in enumerate(plan.slots)}
    for slot in sorted({*plan.slots, *(today.slots if today else ())}):
        vehicle, count = terms.model.vehicles[slot[1]], plan.totals.fleet[slot]
        mean = float(plan.out[:, columns[slot]].mean()) if count else None
        full = full_dates(plan, columns[slot]) if count else []
        lease = {terms.yearly("Leases", terms.currency): terms.days * vehicle.lease_cost * count}
        rows.append(
            {
                "Depot": terms.depots[slot[0]],
                **({"Vehicle": vehicle.id} if vehicle.id else {}),
                "Kept": count,
                **({} if given is None else {"Given": given[slot]}),
                **({"Today": today.totals.fleet[slot]} if today else {}),
                **(lease if terms.history.leases.any() else {}),
                "Out on the mean date": mean,
                "In use (%)": None if mean is None else 100 * mean / count,
                "Dates with all out": len(full),
                "The heaviest": full[0] if full else None,
            }
        )
    return rows


def fleet_section(plan: DrivenYear) -> Section:
    text = "A depot keeps as many of each type as drive from it on any one date"
    text += ", or more if it was given them." if plan.given is not None else "."
    return Section("The fleet at each depot", [text], fleet_rows(plan))


def use_rows(plan: DrivenYear, most: int) -> list[Row]:
    """Return for each date how many vehicles drive, for up to `most` slots."""
    terms = plan.terms
    headings = [
        f"{terms.instance.depots[depot]}: {terms.model.vehicles[kind].id or 'vehicles'} "
        f"(of {plan.totals.fleet[depot, kind]})"
        for depot, kind in plan.slots[:most]
    ]
    return [dict(zip(headings, row, strict=True)) for row in plan.out[:, :most].tolist()]
