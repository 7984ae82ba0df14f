"""A row for each date: its orders, its vehicles, and what it costs and emits."""

from hyflex_lrp._check.year import Work
from hyflex_lrp._write.accounts import Row
from hyflex_lrp._write.answer import with_fewer_digits
from hyflex_lrp._write.cells import tidy, without_fuel
from hyflex_lrp._write.year.fleet import use_rows
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_lrp._write.year.terms import weekday
from hyflex_py import Section

# The page is only so wide, for a column of each depot and type of vehicle.
_MOST_SLOTS = 6
_MOST_FAULTS = 3
_WITHOUT = "A date's cost and CO2 are without the leases and what the depots take by being open."


def date_records(plan: DrivenYear) -> list[Row]:
    """Return the rows of dates.csv. A plan with given depots says where it falls short."""
    terms, rules, totals, rows = plan.terms, plan.terms.rules, plan.totals, []
    orders, judged = terms.history.orders, plan.named.depots is not None or any(totals.faults)
    demands, kept = orders.totals("demand").tolist(), totals.fleet.total()
    for at, (date, faults) in enumerate(zip(totals.dates, totals.faults, strict=True)):
        work = Work.of_all(list(date.work.values()))
        more = f"; and {len(faults) - _MOST_FAULTS} more" * (len(faults) > _MOST_FAULTS)
        short = "; ".join(map(with_fewer_digits, faults[:_MOST_FAULTS])) + more
        row = {
            "date": orders.dates[at],
            "weekday": weekday(orders.dates[at]),
            "orders": int(orders.starts[at + 1] - orders.starts[at]),
            "demand": tidy(demands[at]),
            "vehicles_out": work.routes,
            "vehicles_idle": kept - work.routes,
            **({"trips": work.trips} if rules.trips else {}),
            **({"outsourced": date.outsourced} if rules.carriers else {}),
            "distance": tidy(work.length),
            "running_cost": tidy(date.cost),
            "co2_kg": tidy(date.co2),
            **({"lateness": tidy(date.lateness)} if terms.model.soft else {}),
            **({"falls_short": short} if judged else {}),
        }
        rows.append(row if terms.model.emits else without_fuel(row))
    return rows


def date_rows(plan: DrivenYear, slots: int = 0) -> list[Row]:
    """Return the same for people, with the vehicles out of so many slots."""
    daily, kept = plan.terms.daily, plan.totals.fleet.total()
    headings = {
        "weekday": "Day",
        "demand": daily.load,
        "vehicles_idle": "Fleet in use (%)",
        "outsourced": "By carrier",
        "distance": daily.distance,
        "running_cost": daily.cost,
        "co2_kg": daily.co2,
        "lateness": "Lateness (min)",
    }
    rows = []
    for record, out in zip(date_records(plan), use_rows(plan, slots), strict=True):
        record["vehicles_idle"] = 100 * record["vehicles_out"] / kept if kept else None
        row: Row = {}
        for key, value in record.items():
            row[headings.get(key) or key.replace("_", " ").capitalize()] = value
            row |= out if key == "vehicles_idle" else {}
        rows.append(row)
    return rows


def date_section(plan: DrivenYear) -> Section:
    slots, text = len(plan.slots), _WITHOUT
    if slots > _MOST_SLOTS:
        text += " The workbook has each depot's vehicles by date."
    return Section("Each date", [text], date_rows(plan, slots * (1 < slots <= _MOST_SLOTS)))
