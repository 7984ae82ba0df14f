"""A synthetic network that is small enough to work out on paper.

A kilometre costs 1 EUR and emits 2 kg. Today, West at (0, 0) serves a (0, 3), b (4, 3) and
c (40, 0) one by one: 96 km, 116 EUR and 192 kg. With a and b on one route it is 92 km, 112 EUR and
184 kg. If East at (40, 9) serves c, it is 30 km, 140 EUR and 60 kg, which is 225.8 EUR a tonne.
"""

SCRIPT = "<script>alert(1)</script>"
OPTIONS = {
    "vehicle_capacity": 40,
    "fuel_empty": 1,
    "fuel_full": 1,
    "fuel_price": 1,
    "co2_per_litre": 2,
}


def plan(*routes):
    return {"routes": [{"depot": depot, "customers": list(stops)} for depot, stops in routes]}


TODAY = plan(("West", "a"), ("West", "b"), ("West", "c"))


def villages(**depots):
    return {
        "customers": {
            "id": ["a", "b", "c"],
            "x (km)": [0, 4, 40],
            "y (km)": [3, 3, 0],
            "demand (kg)": [10, 20, 30],
            "name": ["=1+1", SCRIPT, "<r>&</r>"],
            "postcode": ["01067", "50667", ""],
            "Route": [7, 8, 9.5],
        },
        "depots": {
            "id": ["West", "East"],
            "x (km)": [0, 40],
            "y (km)": [0, 9],
            "capacity (kg)": [100, None],
            "opening_cost (EUR)": [20, 90],
        }
        | depots,
    }
