"""Each customer's year: who serves it, and its share of the CO2."""

from collections import Counter, defaultdict

import numpy as np

from hyflex_lrp._check.drive import Drive
from hyflex_lrp._model.listing import listed
from hyflex_lrp._model.numbers import Floats, Ints
from hyflex_lrp._write.accounts import Row
from hyflex_lrp._write.shares import customer_shares
from hyflex_lrp._write.sheets import with_own
from hyflex_lrp._write.terms import Terms, with_unit
from hyflex_lrp._write.year.plan import DrivenYear

_LISTED = 3


class CustomerAccounts:
    """Adds up the dates of one plan, as they are driven.

    Each date's CO2 is shared as for one day. A depot's own is shared among all its visits.
    """

    def __init__(self, plan: DrivenYear) -> None:
        self._plan = plan
        self._co2 = np.zeros(len(plan.terms.instance.customers))
        # For each visit: its customer and its depot; and its mass × direct distance, and its mass.
        self._visits: list[Ints] = []
        self._weights: list[Floats] = []

    def add(self, date: int, terms: Terms, drive: Drive) -> None:
        stops = [stop for route in drive.routes for stop in route.stops]
        depots = [route.depot for route in drive.routes for _ in route.stops]
        owners = self._plan.terms.history.owners(date)[stops + drive.outsourced]
        self._visits.append(np.array([owners[: len(stops)], depots], np.int64))
        if terms.model.emits:
            direct, co2 = np.reshape(customer_shares(terms, drive), (-1, 2)).T
            np.add.at(self._co2, owners, co2)
            masses = (terms.instance.demand + terms.instance.pickup)[stops]
            self._weights.append(np.array([masses * direct[: len(stops)], masses]))

    def _with_depots_co2(self, customers: Ints, depots: Ints) -> Floats:
        """That of a depot which serves nobody is shared by all on a route, or else by everyone."""
        plan, co2, weights = self._plan, self._co2.copy(), np.hstack(self._weights)
        for depot in plan.totals.open_depots:
            if own := plan.terms.instance.opening_co2[depot] * len(plan.totals.dates):
                among = depots == depot if depot in depots else slice(None)
                choices = (*weights[:, among], np.ones(len(customers))[among])
                sums = (np.bincount(customers[among], each, len(co2)) for each in choices)
                shares = next((each for each in sums if each.any()), plan.carried[:, 0])
                co2 += own * shares / (shares.sum() or 1)
        return co2

    def rows(self) -> list[Row]:
        """Return a row for each customer, in the order of the user's table."""
        plan, terms, instance = self._plan, self._plan.terms, self._plan.terms.instance
        customers, depots = np.hstack(self._visits)
        co2 = self._with_depots_co2(customers, depots) if terms.model.emits else self._co2
        homes = defaultdict[int, Counter[str]](Counter)
        pairs, visits = np.unique(customers * len(instance.depots) + depots, return_counts=True)
        for pair, count in zip(pairs.tolist(), visits.tolist(), strict=True):
            customer, depot = divmod(pair, len(instance.depots))
            homes[customer][instance.depots[depot]] = count
        dates = np.bincount(terms.history.orders.customers, minlength=len(co2)).tolist()
        rows = []
        for at, name in enumerate(instance.customers):
            home, *others = [depot for depot, _ in homes[at].most_common()] or [""]
            pickup = {
                terms.yearly("Pick-up", instance.units.load): terms.days * instance.pickup[at]
            }
            row = {
                "Customer": name,
                "Mostly from": home,
                "Also from": listed(others, _LISTED),
                "Dates with an order": dates[at],
                **({"By carrier": int(plan.carried[at, 0])} if terms.rules.carriers else {}),
                terms.yearly("Demand", instance.units.load): terms.days * instance.demand[at],
                **(pickup if terms.rules.pickups else {}),
            }
            if terms.model.emits:
                row[with_unit("CO2", "kg a year")] = terms.scale * co2[at]
            rows.append(with_own(row, instance.customer_columns, at))
        return rows
