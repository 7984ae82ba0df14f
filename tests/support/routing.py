"""Generated routing instances, with the awkward cases made likely."""

import attrs
import numpy as np
from hypothesis import strategies as st

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.instance import Instance, VehicleRow, positions
from hyflex_lrp._model.numbers import ANY_DEPOT, NO_ROAD
from hyflex_py import Settings
from support.days import with_days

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
    # Some may be barred: they have no number.
    roads[np.random.default_rng(0).random(roads.shape) < draw(st.sampled_from([0, 0, 0.2]))] = (
        NO_ROAD
    )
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
def timed_instances(draw, most=12):
    """Windows force waiting, have no width or no end, and are sometimes out of reach."""
    instance = draw(instances(most))
    customers, sites = len(instance.customers), np.arange(len(instance.points))
    lengths = distances_between(instance, sites, sites) % NO_ROAD
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    far = np.ceil(max(lengths.max(), 1))
    ready = far * rng.choice([0, 0.5, 1, 1, 2, 3, 5], len(sites))
    due = ready + far * rng.choice([0, 0, 0.5, 2, np.inf], len(sites))
    if draw(st.booleans()):
        due = np.maximum(due, far)
    ready[customers:] *= draw(st.sampled_from([0, 0, 0.1]))
    due[customers:] = far * rng.choice([5, 8, np.inf], len(instance.depots))
    service = far * rng.choice([0, 0.1, 0.25], len(sites)) * (sites < customers)
    durations = rng.uniform(0, far, lengths.shape) * (1 - np.eye(len(sites)))
    travel = draw(st.sampled_from([{"speed": 60.0}, {"speed": 75.0}, {"durations": durations}]))
    return attrs.evolve(instance, ready=ready, due=due, service=service, **travel)


@st.composite
def with_fleets(draw, instance, timed):
    """Every figure is sometimes missing, sometimes tight, and sometimes impossible."""
    rng = np.random.default_rng(draw(st.integers(0, 9999)))
    customers, depots = len(instance.customers), len(instance.depots)
    sites = np.arange(customers + depots)
    far = max((distances_between(instance, sites, sites) % NO_ROAD).max(), 1)
    figures = {
        "count": [0, 1, 2, 4],
        "capacity": instance.vehicle_capacity * np.array([0.6, 1, 2]),
        "volume": [3, 10],
        "vehicle_cost": [0, 7, 30],
        "distance_cost": [0, 0.5, 2],
        "fuel_price": [0, 0.3],
        "co2_per_unit": [0, 0.35],
        "max_distance": [far, 2.5 * far],
        "max_stops": [1, 3],
        **({"hour_cost": [0, 40], "max_duration": [far, 4 * far]} if timed else {}),
    }
    fleet = tuple(
        VehicleRow(
            f"type {at}",
            "generated",
            {name: float(rng.choice(each)) for name, each in figures.items() if rng.random() < 0.5},
            int(rng.integers(depots)) if rng.random() < 0.25 else ANY_DEPOT,
        )
        for at in range(draw(st.integers(0, 4)))
    )
    pins = rng.choice(np.delete(np.arange(depots), list(instance.closed)), customers)
    return attrs.evolve(
        instance,
        fleet=fleet,
        allowed=rng.random((customers, len(fleet))) < 0.8 if fleet and rng.random() < 0.6 else None,
        volume=rng.integers(0, 4, customers).astype(float),
        served_by=np.where(rng.random(customers) < rng.choice([0, 0.3]), pins, ANY_DEPOT),
        opening_co2=rng.choice([0.0, 9], depots),
        handling_cost=rng.choice([0.1, 2], depots),
        handling_co2=rng.choice([0, 0.5], depots),
        haul_cost=rng.choice([0, 0.7], depots),
        haul_co2=rng.choice([0, 0.2], depots),
    )


@st.composite
def domains(draw, most=12, timed=False, mixed=False, day=False):
    instance = draw((timed_instances if timed else instances)(most))
    instance = draw(with_fleets(instance, timed)) if mixed else instance
    instance, of_day = draw(with_days(instance, timed)) if day else (instance, {})
    fewest = max(1, int(np.ceil(instance.demand.sum() / instance.vehicle_capacity)))
    options = {
        "max_vehicles": draw(st.sampled_from([None, None, fewest, fewest + 1])),
        "max_depots": draw(st.sampled_from([None, None, 2])),
        "distance_cost": draw(st.sampled_from([1, 0, 0.3])),
        **of_day,
    }
    if timed:
        longest = max(instance.ready.max(), 1)
        options["max_duration"] = draw(st.sampled_from([None, None, longest / 2, longest]))
        options["lateness"] = draw(st.sampled_from(["forbidden", "objective"]))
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


def settings_for(domain, share, **more):
    count = len(domain.objectives)
    weights = [share, *[1 - share] * (count - 1)] if count > 1 else [1.0]
    return Settings(weights=np.array(weights), depth=0.1, **more)


def random_plan(domain, rng):
    """Any partition into routes, so often infeasible."""
    instance = domain._instance
    order = rng.permutation(instance.customers)
    outsourced = []
    if day := domain._model.day:
        chosen = instance.optional & (rng.random(len(order)) < rng.choice([0, 0.5, 1]))
        outsourced = np.array(instance.customers)[chosen].tolist()
        order = order[~np.isin(order, outsourced)]
    cuts = np.flatnonzero(rng.random(len(order)) < 0.3)
    routes = [
        {
            "depot": str(rng.choice(np.delete(instance.depots, list(instance.closed)))),
            "customers": part.tolist(),
            "reloads": [at for at in range(1, day * len(part)) if rng.random() < 0.3],
            **(
                {"vehicle": rng.choice([row.id for row in instance.fleet])}
                if instance.fleet
                else {}
            ),
        }
        for part in np.split(order, cuts)
    ]
    return domain.from_json({"routes": routes, "outsourced": outsourced})


def served_once(domain, plan):
    data = domain.to_json(plan)
    served = [name for route in data["routes"] for name in route["customers"]]
    served += data.get("outsourced", [])
    return sorted(served) == sorted(domain._instance.customers)


def from_any_plan(domain):
    domain.initial = lambda rng, settings: random_plan(domain, rng)
    return domain
