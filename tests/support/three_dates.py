"""A synthetic order history that is small enough to work by hand.

With West and East, the three dates take 2, 3 and 1 routes of 48 km in all. The mean date then costs
22 for the depots, 3 × 7 for the leases, and (6 + 48) / 3 for the routes: 61. It emits 3 kg at the
depots and 0.2 × 48 / 3 on the road: 6.2 kg. With West alone, C is √425 away.
"""

import csv

DATES = ("2026-03-02", "2026-03-03", "2026-03-04")
WEST_ALONE = 10 + 21 + (6 + 28 + 4 * 425**0.5) / 3
ORDERS = [(0, "A", 4), (0, "C", 2), (1, "A", 3), (1, "B", 4), (1, "C", 5), (2, "B", 2)]


def three_dates(lines=ORDERS, dates=DATES, **changes):
    """Each of the `changes` adds columns to the table of its name."""
    tables = {
        "customers": {"id": ["A", "B", "C"], "x": [0, 0, 20], "y": [3, -4, 5]},
        "depots": {
            "id": ["West", "East", "Far"],
            "x": [0, 20, 10],
            "y": [0, 0, 40],
            "capacity": [14, None, None],
            "opening_cost (EUR)": [10, 12, 50],
            "opening_co2": [2, 1, 5],
        },
        "vehicles": {
            "id": ["van"],
            "capacity": [5],
            "lease_cost": [7],
            "vehicle_cost": [1],
            "distance_cost": [1],
            "fuel_empty": [0.1],
            "fuel_full": [0.1],
            "fuel_price": [0],
            "co2_per_unit": [2],
        },
        "orders": {
            "date": [dates[at] for at, _, _ in lines],
            "customer": [name for _, name, _ in lines],
            "demand": [demand for _, _, demand in lines],
        },
    }
    return {name: tables.get(name, {}) | changes.get(name, {}) for name in tables | changes}


def plan(*routes, **more):
    """A route is like (0, "West", "AB"), with the position of its date."""
    return {
        "routes": [
            {"date": DATES[at], "depot": depot, "vehicle": "van", "customers": list(customers)}
            for at, depot, customers in routes
        ],
        **more,
    }


BEST = plan(*((at, "East" if name == "C" else "West", name) for at, name, _ in ORDERS))


def as_folder(folder, tables):
    folder.mkdir()
    for name, columns in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    return folder
