"""Generated order histories, on networks with any of the other rules."""

import attrs
import numpy as np
from hypothesis import strategies as st

from hyflex_lrp._model.dates import with_history
from hyflex_lrp._model.orders import Orders
from support.routing import domains


def history_of(instance, dates, rng):
    """Each date has some of the customers, with up to their own amounts."""
    count = len(instance.customers)
    ordering = [
        np.unique(rng.integers(count, size=rng.integers(1, 2 * count))) for _ in range(dates)
    ]
    who = np.concatenate(ordering)
    share = rng.choice([0.5, 1], len(who))
    figures = {
        name: share * getattr(instance, name)[who] for name in ("demand", "pickup", "volume")
    }
    starts = np.cumsum([0, *map(len, ordering)])
    return Orders(tuple(f"2026-03-{day + 1:02}" for day in range(dates)), starts, who, figures)


@st.composite
def years(draw):
    timed, mixed, day = (draw(st.booleans()) for _ in range(3))
    domain = draw(domains(8, timed, mixed, day))
    rng, instance = np.random.default_rng(draw(st.integers(0, 9999))), domain._instance
    orders = history_of(instance, draw(st.sampled_from([2, 3, 1, 10])), rng)
    fleet = tuple(
        attrs.evolve(row, figures={**row.figures, "lease_cost": float(rng.choice([0, 5, 500]))})
        for row in instance.fleet
    )
    options = {name: getattr(domain.options, name) for name in domain._set_options}
    options |= {"same_depot": draw(st.booleans()), "runners_up": 0}
    options |= {} if fleet else {"lease_cost": draw(st.sampled_from([30, 0]))}
    return type(domain)(with_history(attrs.evolve(instance, fleet=fleet), orders), **options)


def each_order_once(domain, plan):
    data, history = domain.to_json(plan), domain._year.history
    served = [(route["date"], name) for route in data["routes"] for name in route["customers"]]
    served += [(date, name) for date, names in data.get("outsourced", {}).items() for name in names]
    orders = [(date, name) for at, date in enumerate(history.dates) for name in history.names(at)]
    return sorted(served) == sorted(orders)
