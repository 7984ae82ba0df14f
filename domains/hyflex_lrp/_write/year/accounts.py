"""Why a year costs and emits what it does: by part, depot, type of vehicle and carrier."""

import math
from collections.abc import Sequence

from hyflex_lrp._check.year import Slot, Work
from hyflex_lrp._model.listing import counted
from hyflex_lrp._write.accounts import Row, Share, co2_parts, part_sections, used
from hyflex_lrp._write.supply import haul_sections
from hyflex_lrp._write.terms import fuel_unit, with_unit
from hyflex_lrp._write.year.dates import date_section
from hyflex_lrp._write.year.fleet import fleet_section, vehicles_at
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_py import Section

# So many customers of carriers are in the table that each plan has on the page.
_MOST_CARRIED = 100


def why(plan: DrivenYear) -> list[Section]:
    loads = (
        "With its leases and its routes. Loads are for one date, and shares are of its capacity."
    )
    apart = "With the leases, and without what the depots cost and emit by being open."
    return [
        *[fleet_section(plan)] * bool(plan.slots),
        *origins(plan),
        *[Section("Each depot", [loads], depot_rows(plan))] * bool(plan.totals.open_depots),
        *haul_sections(plan.terms, plan.delivered),
        *[Section("Each type of vehicle", [apart], vehicle_rows(plan))] * bool(plan.slots),
        *_carrier_sections(plan),
        date_section(plan),
    ]


def origins(plan: DrivenYear) -> list[Section]:
    terms, totals, dates = plan.terms, plan.totals, len(plan.totals.dates)
    mean_date = [
        Share(
            depot, terms.model.vehicles[kind], w.load / dates, w.length / dates, w.carrying / dates
        )
        for (depot, kind), w in plan.work.items()
    ]
    carried = math.fsum(plan.carried[:, 3]) / dates
    co2 = co2_parts(terms, mean_date, totals.open_depots, carried)
    return part_sections(
        terms,
        {part: terms.days * cost for part, cost in totals.costs.items()},
        {part: terms.days * kg / 1000 for part, kg in co2.items()},
    )


def _yearly(plan: DrivenYear, slots: Sequence[Slot], cost: float = 0.0, co2: float = 0.0) -> Row:
    """Return the year's figures of those slots, with their leases and so much more a date."""
    terms, work = plan.terms, Work.of_all([plan.work[slot] for slot in slots])
    cost += math.fsum(terms.history.leases[slot[1]] * plan.totals.fleet[slot] for slot in slots)
    return {
        terms.yearly("Routes"): round(terms.scale * work.routes),
        **({terms.yearly("Trips"): round(terms.scale * work.trips)} if terms.rules.trips else {}),
        terms.distance: terms.scale * work.length,
        terms.cost: terms.days * cost + terms.scale * work.cost,
        **(
            {terms.co2: (terms.days * co2 + terms.scale * work.co2) / 1000}
            if terms.model.emits
            else {}
        ),
    }


def depot_rows(plan: DrivenYear) -> list[Row]:
    """Return a row for each open one."""
    terms, instance, rows = plan.terms, plan.terms.instance, []
    unit, limited = instance.units.load, (instance.depot_capacity < math.inf).any()
    for at, vehicles in vehicles_at(plan).items():
        loads, capacity = plan.loads[:, at], float(instance.depot_capacity[at])
        mean, peak = float(loads.mean()), float(loads.max())
        room = {
            with_unit("Capacity", unit): capacity if capacity < math.inf else None,
            "Mean (%)": 100 * mean / capacity if 0 < capacity < math.inf else None,
            "Peak (%)": 100 * peak / capacity if 0 < capacity < math.inf else None,
        }
        slots = [slot for slot in plan.slots if slot[0] == at]
        own = float(instance.opening_cost[at]), float(instance.opening_co2[at])
        rows.append(
            {
                "Depot": terms.depots[at],
                "Vehicles": vehicles,
                with_unit("Mean load", unit): mean,
                with_unit("Peak load", unit): peak,
                "Peak on": terms.history.dates[loads.argmax()] if peak else None,
                **(room if limited else {}),
                **_yearly(plan, slots, *own),
            }
        )
    return rows


def vehicle_rows(plan: DrivenYear) -> list[Row]:
    terms, rows = plan.terms, []
    for kind, count in plan.yearly.fleet.items():
        vehicle, slots = terms.model.vehicles[kind], [at for at in plan.slots if at[1] == kind]
        work = Work.of_all([plan.work[slot] for slot in slots])
        fuel = {terms.yearly("Fuel"): terms.scale * work.fuel, "Unit": fuel_unit(vehicle)}
        rows.append(
            {
                "Vehicle": vehicle.id or "All",
                "Kept": count,
                "In use (%)": 100 * work.routes / len(plan.totals.dates) / count,
                **used(work.aboard, work.trips * vehicle.capacity),
                **_yearly(plan, slots),
                **(fuel if terms.model.emits else {}),
            }
        )
    return rows


def carrier_row(plan: DrivenYear, site: int) -> Row:
    terms = plan.terms
    orders, load, cost, co2 = (terms.scale * plan.carried[site]).tolist()
    return {
        terms.yearly("Orders"): orders,
        terms.load: load,
        terms.cost: cost,
        **({terms.co2: co2 / 1000} if terms.model.emits else {}),
    }


def _carrier_sections(plan: DrivenYear) -> list[Section]:
    if not (sites := plan.dearest_carried):
        return []
    terms, orders = plan.terms, int(plan.carried[:, 0].sum())
    text = (
        f"{orders:,} of the history's {terms.history.sizes.sum():,} orders, to "
        f"{counted(len(sites), 'customer')}, for {terms.money(plan.yearly.carried.cost)} a year."
    )
    if len(sites) > _MOST_CARRIED:
        text += f" These are the dearest {_MOST_CARRIED}; the workbook has them all."
    rows = [{"Customer": terms.names[at], **carrier_row(plan, at)} for at in sites[:_MOST_CARRIED]]
    return [Section("By carrier", [text], rows)]
