"""The prices of a mixed fleet's moves, against the plain evaluator."""

import attrs
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hyflex_lrp import GreenLrp
from hyflex_lrp._heuristics.anneals import region_of
from hyflex_lrp._heuristics.drift import Solution
from hyflex_lrp._heuristics.plans import joined, stops_where
from hyflex_lrp._heuristics.work import annealed_mixed
from hyflex_lrp._kernels.anneal import Schedule
from hyflex_lrp._model.synthetic import synthetic, with_fleet, with_windows
from support.routing import domains, random_plan, settings_for

seeds = st.integers(0, 2**32)
AT_ONCE = Schedule(0, 0, 1.0, 1.0, 1.0)


@settings(max_examples=150)
@given(domains(mixed=True) | domains(timed=True, mixed=True), seeds)
def test_the_kernels_and_the_plain_evaluator_agree_on_any_plan(domain, seed):
    rng = np.random.default_rng(seed)
    for _ in range(10):
        plan = random_plan(domain, rng)
        ours, plain = domain.evaluate(plan), domain.audit(domain.to_json(plan))
        assert ours.objectives == pytest.approx(plain.objectives, abs=1e-5)
        assert bool(ours.violation) == bool(plain.violations)


@st.composite
def networks(draw):
    """Where feasible plans are easy to come by, so that no price holds a penalty."""
    seed, timed = draw(seeds), draw(st.booleans())
    instance = with_fleet(synthetic(draw(st.integers(4, 40)), 3, seed), seed)
    instance = attrs.evolve(instance, depot_capacity=np.full(3, np.inf))
    if draw(st.booleans()):
        roads = np.random.default_rng(seed).uniform(10, 20, (len(instance.points),) * 2)
        instance = attrs.evolve(instance, metric="given", matrix=roads * (1 - np.eye(len(roads))))
    if not timed:
        return GreenLrp(instance)
    lateness = draw(st.sampled_from(["forbidden", "objective"]))
    lorry, van, electric = instance.fleet
    lorry = attrs.evolve(lorry, figures={**lorry.figures, "max_duration": 150.0, "hour_cost": 0.0})
    instance = attrs.evolve(with_windows(instance, seed), fleet=(lorry, van, electric))
    return GreenLrp(instance, hour_cost=30, lateness=lateness)


def plain_value(domain, weights, plan):
    """The weighted objectives of some routes, less their depots' opening; and what they break."""
    audit, instance = domain.audit(domain.to_json(Solution(plan))), domain._instance
    depots = np.unique(plan.depots)
    opening = instance.opening_cost[depots].sum(), instance.opening_co2[depots].sum()
    broken = [each for each in audit.violations if not each.startswith("one visit")]
    return weights @ audit.objectives - weights[:2] @ opening, broken


@settings(max_examples=200)
@given(networks(), seeds, st.sampled_from([0.0, 0.3, 1.0]), st.sampled_from([0, 0.4]))
def test_the_prices_of_the_moves_add_up(domain, seed, share, fixed):
    """Insertions, new routes, other types, trades and other depots; also among fixed runs."""
    rng, solver = np.random.default_rng(seed), domain._solver
    plan = solver.initial(rng, settings_for(domain, 1 - share)).plan
    goal = solver.goal(rng, call := settings_for(domain, share))
    kept = rng.random(len(plan.stops)) < 0.7
    pending, partial = plan.stops[~kept], stops_where(plan, kept)
    free = np.union1d(pending, plan.stops[rng.random(len(plan.stops)) >= fixed])
    # Among fixed runs, soft lateness is an estimate.
    assume(len(free) and len(partial.stops) and not (fixed and domain._model.soft))
    region, others = region_of(goal, partial, free, np.arange(3), pending)
    routes, prices = annealed_mixed(goal, AT_ONCE, region, goal.stream)
    (before, broken), (after, still_broken) = (
        plain_value(domain, call.weights, each) for each in (partial, joined(routes, others))
    )
    assume(not broken and not still_broken)
    assert prices == pytest.approx(after - before, abs=1e-3)
