"""A synthetic working day that is small enough to work out on paper.

A kilometre takes a minute, costs 1 EUR and emits 2 kg. The cart leaves the hub at 8:30, serves a
at 9:00 and b at 9:50, rests from 10:30 and is back at 11:20, after 120 km. It waits for c's goods,
reloads from 11:45, serves c at 13:00, rests from 13:30 and is back at 14:40, after 120 km more.
The hired one leaves at 8:00, and ends its day at e at 8:50, after 40 km. A carrier takes d.
"""

from hyflex_lrp import GreenLrp
from hyflex_py import Domain, Evaluation, Heuristic, Kind
from support.villages import SCRIPT

OPTIONS = {"fuel_empty": 1, "fuel_full": 1, "fuel_price": 1, "co2_per_litre": 2, "speed": 60}
CART = {"depot": "Hub", "vehicle": "cart", "customers": ["a", "b", "c"], "reloads": [2]}
HIRED = {"depot": "Hub", "vehicle": "hired", "customers": ["e"]}
PLAN = {"routes": [CART, HIRED], "outsourced": ["d"]}
NO_ROUTES = {"routes": [], "outsourced": list("abcde")}


def village_day(customers=(), depots=(), vehicles=()):
    return {
        "customers": {
            "id": list("abcde"),
            "name": ["", SCRIPT, "", "=1+1", ""],
            "x (km)": [30, 30, 0, 0, -40],
            "y (km)": [0, 40, 60, -50, 0],
            "demand (kg)": [10, 20, 30, 5, 15],
            "pickup (kg)": [0, 36, 0, 0, 20],
            "service": [10] * 5,
            "ready": ["9:00", None, None, None, None],
            "release": [None, None, "12:00", None, None],
            "outsource_cost (EUR)": [200, 200, 300, 25, 100],
            "outsource_co2": [1, 1, 1, 3, 1],
            **dict(customers),
        },
        "depots": {
            "id": ["Hub"],
            "x (km)": [0],
            "y (km)": [0],
            "capacity (kg)": [100],
            "opening_cost (EUR)": [20],
            **dict(depots),
        },
        "vehicles": {
            "id": ["cart", "hired"],
            "capacity (kg)": [40, 25],
            "ready": ["8:00", "8:00"],
            "due": ["16:00", "9:00"],
            "trips": [2, None],
            "reload": [15, None],
            "returns": [None, "no"],
            "break_after": [100, None],
            "break": [30, None],
            **dict(vehicles),
        },
    }


class AmongPlans(GreenLrp):
    """Its search only draws from stored `plans`, so a test knows what the front holds."""

    plans = (PLAN, NO_ROUTES)
    prepare, sequence = Domain.prepare, Domain.sequence
    affordable_population = Domain.affordable_population

    def describe(self, solution):
        return super().describe(solution) if self._model.day else {}

    def initial(self, rng, settings):
        return self.plans[rng.integers(len(self.plans))]

    def evaluate(self, solution):
        return Evaluation(self.audit(solution).objectives, 0)

    def heuristics(self):
        return [Heuristic("draw", Kind.MUTATION, lambda _, *rest: self.initial(*rest))]

    def to_json(self, solution):
        return solution

    def from_json(self, data):
        return data

    def adapt(self, data, rng, settings):
        return data
