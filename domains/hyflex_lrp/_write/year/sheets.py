"""The tables of a year's `plan.xlsx`."""

import attrs

from hyflex_lrp._write import sheets
from hyflex_lrp._write.accounts import Row
from hyflex_lrp._write.exports import calls_at
from hyflex_lrp._write.supply import haul_rows
from hyflex_lrp._write.year.accounts import carrier_row, depot_rows, vehicle_rows
from hyflex_lrp._write.year.customers import CustomerAccounts
from hyflex_lrp._write.year.dates import date_rows
from hyflex_lrp._write.year.fleet import fleet_rows, use_rows
from hyflex_lrp._write.year.plan import DrivenYear
from hyflex_py import Section

# Excel has a million rows and 16,384 columns, but long before that a sheet takes minutes to open.
MOST_ROUTES, MOST_SLOTS = 100_000, 1_000


def plan_sheets(plan: DrivenYear, today: DrivenYear | None) -> dict[str, Section]:
    """Return the sheets that are about this plan alone. It is driven once for all of them."""
    terms, routes, customers = plan.terms, list[Row](), CustomerAccounts(plan)
    count, last = 0, ""
    for at, (date, daily, drive) in enumerate(plan.drives()):
        # The depots' own CO2 is not a date's.
        customers.add(at, daily, attrs.evolve(drive, open_depots=[]))
        if (count := count + len(drive.routes)) <= MOST_ROUTES:
            names, last = daily.instance.customers + daily.instance.depots, date
            routes += [
                {"Date": date, **row, "Stops": " → ".join(names[site] for site in calls_at(route))}
                for row, route in zip(sheets.route_sheet(daily, drive), drive.routes, strict=True)
            ]
    opened = dict(zip(plan.totals.open_depots, depot_rows(plan), strict=True))
    by_date = zip(terms.history.dates, use_rows(plan, MOST_SLOTS), strict=True)
    carried = [
        sheets.with_own(
            {"Customer": terms.instance.customers[site], **carrier_row(plan, site)},
            terms.instance.customer_columns,
            site,
        )
        for site in plan.dearest_carried
    ]
    tables = {
        "Depots": sheets.depot_sheet(terms, opened, today.yearly if today else None),
        **({"Line haul": haul_rows(terms, plan.delivered)} if terms.instance.supply else {}),
        "Fleet": fleet_rows(plan, today),
        "Fleet by date": [{"Date": date, **row} for date, row in by_date],
        "Vehicles": vehicle_rows(plan),
        "Dates": date_rows(plan),
        "Routes": routes,
        "Customers": customers.rows(),
        **({"Carriers": carried} if carried else {}),
    }
    cuts = {}
    if count > MOST_ROUTES:
        cuts["Routes"] = [f"Up to {last}: {len(routes):,} of {count:,}. routes.csv has them all."]
    if len(plan.slots) > MOST_SLOTS:
        cuts["Fleet by date"] = [f"For the first {MOST_SLOTS:,} rows of the sheet Fleet."]
    return {name: Section("", cuts.get(name, []), rows) for name, rows in tables.items()}
