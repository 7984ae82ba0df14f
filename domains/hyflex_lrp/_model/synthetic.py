"""Made-up instances, for compiling, tests and benchmarks."""

import attrs
import numpy as np

from hyflex_lrp._model.instance import Instance, positions


def synthetic(customers: int, depots: int, seed: int) -> Instance:
    """Uniform points, at one density for any size. About a third of the depots hold the demand."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 26, customers).astype(float)
    side = 10 * np.sqrt(max(customers, 100))
    room = max(demand.sum() * min(3 / depots, 1.3), 30)
    return Instance(
        source="synthetic",
        customers=positions(customers),
        depots=positions(depots),
        points=rng.uniform(0, side, (customers + depots, 2)).round(1),
        demand=demand,
        depot_capacity=np.ceil(room * rng.uniform(0.8, 1.2, depots)),
        opening_cost=rng.integers(30, 90, depots) * max(1.0, room / 400),
        vehicle_capacity=100.0,
        vehicle_cost=10.0,
        metric="euclidean",
    )


def with_windows(instance: Instance, seed: int) -> Instance:
    """Windows of up to an hour, at a speed of a unit a minute. Any depot can meet each of them."""
    rng, customers = np.random.default_rng(seed), len(instance.customers)
    across = float(np.hypot(*np.ptp(instance.points, axis=0)))
    due = np.ceil(across * rng.uniform(1, 3, customers))
    ready = due - rng.choice([0, 15, 30, 60], customers)
    at_depots = np.zeros(len(instance.depots))
    return attrs.evolve(
        instance,
        ready=np.append(np.maximum(ready, 0), at_depots),
        due=np.append(due, at_depots + np.inf),
        service=np.append(rng.integers(0, 11, customers), at_depots),
        speed=60.0,
    )
