"""Generated routing instances, with the awkward cases made likely."""

import numpy as np
from hypothesis import strategies as st

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._instance import Instance, positions

WORKED_EXAMPLE = "2\n1\n0 0\n3 4\n3 0\n10\n10\n8\n2\n100\n7\n1\n"


def plan(*routes):
    return {"routes": [{"depot": depot, "customers": stops.split()} for depot, stops in routes]}


@st.composite
def instances(draw, most=12):
    customers, depots = draw(st.integers(1, most)), draw(st.integers(1, 4))

    def several(values, count):
        return np.array(draw(st.lists(values, min_size=count, max_size=count)), float)

    # A small grid makes points coincide.
    side = draw(st.sampled_from([0, 2, 80]))
    demand = several(st.integers(0, 9), customers) * draw(st.sampled_from([1, 0.1]))
    heaviest = max(demand.max(), 0.1)
    share = max(demand.sum() / depots, heaviest)
    metric = draw(
        st.sampled_from(["euclidean", "nearest", "ceil100", "great-circle", "given", "given"])
    )
    # Random roads are one-way, and break the triangle inequality.
    sites = customers + depots
    roads = np.random.default_rng(draw(st.integers(0, 99))).uniform(0, side, (sites, sites))
    statuses = several(st.sampled_from([0, 0, 0, 1, 2]), depots)
    return Instance(
        source="generated",
        customers=positions(customers),
        depots=positions(depots),
        points=several(st.integers(0, side), 2 * (customers + depots)).reshape(-1, 2),
        demand=demand,
        depot_capacity=share * several(st.sampled_from([1, 1.5, 10]), depots),
        opening_cost=several(st.integers(0, 100), depots),
        vehicle_capacity=float(heaviest * draw(st.sampled_from([1, 2, 20]))),
        vehicle_cost=float(draw(st.integers(0, 20))),
        metric=metric,
        matrix=roads * (1 - np.eye(sites)) if metric == "given" else None,
        kept_open=tuple(np.flatnonzero(statuses == 1).tolist()),
        closed=tuple((1 + np.flatnonzero(statuses[1:] == 2)).tolist()),
    )


@st.composite
def domains(draw, most=12):
    instance = draw(instances(most))
    fewest = max(1, int(np.ceil(instance.demand.sum() / instance.vehicle_capacity)))
    options = {
        "max_vehicles": draw(st.sampled_from([None, None, fewest, fewest + 1])),
        "max_depots": draw(st.sampled_from([None, None, 2])),
        "distance_cost": draw(st.sampled_from([1, 0, 0.3])),
    }
    if draw(st.booleans()):
        return Lrp(instance, **options)
    return GreenLrp(
        instance,
        fuel_empty=draw(st.sampled_from([0.2, 0])),
        fuel_full=draw(st.sampled_from([0.35, 0.2, 3])),
        co2_cap=draw(st.sampled_from([None, None, 100])),
        slope=draw(st.sampled_from([1, 1.2])),
        **options,
    )
