"""Generated working days, which mix their rules with all the others."""

import attrs
import numpy as np
from hypothesis import strategies as st

from hyflex_lrp._model.barred import with_barred_legs
from hyflex_lrp._model.geometry import distances_between
from hyflex_lrp._model.numbers import NO_ROAD
from hyflex_lrp._model.roads import Profile, RoadTables


def own_roads(instance, rng):
    """Return tables for two profiles, whose legs are up to twice as long as the instance's."""
    instance, sites = with_barred_legs(instance), np.arange(len(instance.points))
    shared = RoadTables(distances_between(instance, sites, sites), instance.durations)

    def longer(table):
        return None if table is None else table * rng.choice([1, 1, 1.3, 2], table.shape)

    own = {Profile(kind): RoadTables(*map(longer, shared)) for kind in ("car", "bicycle")}
    barred = {"barred": instance.barred, "no_road": instance.no_road}
    return {"own_roads": own, "metric": "given", **shared._asdict(), **barred}


@st.composite
def with_days(draw, instance, timed):
    """Return the instance and some options. Each rule is sometimes missing, tight or impossible."""
    rng = np.random.default_rng(draw(st.integers(0, 9999)))
    customers, sites = len(instance.customers), np.arange(len(instance.points))
    far = float(np.ceil(max((distances_between(instance, sites, sites) % NO_ROAD).max(), 1)))

    def sometimes(values, otherwise):
        return np.where(rng.random(customers) < rng.choice([0, 0.4, 1]), values, otherwise)

    def figures():
        drawn = {"trips": rng.choice([1, 2, 3, 50]), "returns": rng.random() < 0.7}
        if timed:
            drawn |= {"reload": far * rng.choice([0, 0.3]), "ready": far * rng.choice([0, 0, 1])}
            drawn |= {"due": far * rng.choice([4, 9])} if rng.random() < 0.4 else {}
            if rng.random() < 0.5:
                drawn |= {"break_after": max(far * rng.choice([0.3, 1]), 1), "break_": far / 4}
        return {name: float(value) for name, value in drawn.items()}

    pickup = sometimes(rng.permutation(instance.demand), 0.0)
    changes = {
        "pickup": pickup,
        "outsource_cost": (price := sometimes(rng.choice([0, 5, 40, 1e5], customers), np.inf)),
        "outsource_co2": np.where(price < np.inf, rng.choice([0.0, 3], customers), 0),
    }
    if pickup.any() and rng.random() < 0.2:
        changes |= {"backhauls": True, "demand": np.where(pickup, 0, instance.demand)}
    if timed:
        ready_2 = sometimes(
            instance.due[:customers] + far * rng.choice([0.1, 1], customers), np.inf
        )
        changes |= {"ready_2": ready_2, "due_2": ready_2 + far * rng.choice([0, 1], customers)}
        changes["release"] = sometimes(far * rng.choice([0.2, 1.5], customers), 0.0)
    speeds = [{}, {"speed": 40.0}, {"speed": 90.0}][: 1 + 2 * timed]
    fleet = tuple(
        attrs.evolve(row, figures={**row.figures, **figures(), **rng.choice(speeds)})
        for row in instance.fleet
    )
    if fleet and rng.random() < 0.4:
        changes |= own_roads(instance, rng)
        profiles = list(changes["own_roads"])
        fleet = tuple(attrs.evolve(row, profile=profiles[rng.integers(2)]) for row in fleet)
    options = {} if fleet else figures() | {"trips": int(rng.choice([2, 4]))}
    options |= {"returns": bool(options["returns"])} if options else {}
    return attrs.evolve(instance, fleet=fleet, **changes), options
