from itertools import permutations, product

import moocore
import numpy as np
import pytest

from hyflex_lrp import GreenLrp, Lrp
from hyflex_lrp._model.synthetic import synthetic
from hyflex_py import InputError, solve


def brute_force(domain):
    """Every order, every way to cut it, every choice of depots."""
    instance, points = domain._instance, []
    for order in permutations(instance.customers):
        for homes in product([None, *instance.depots], repeat=len(order)):
            if homes[0] is None:
                continue
            routes = []
            for customer, home in zip(order, homes, strict=True):
                if home:
                    routes.append({"depot": home, "customers": []})
                routes[-1]["customers"].append(customer)
            audit = domain.audit({"routes": routes})
            if not audit.violations:
                points.append(audit.objectives)
    return np.unique(moocore.filter_dominated(np.round(points, 8)), axis=0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("options", [{}, {"distance_cost": 1, "max_vehicles": 2, "fuel_full": 2}])
def test_the_milp_agrees_with_enumeration(seed, options):
    domain = GreenLrp(synthetic(4, 3, seed), **options)
    exact = [point.objectives for point in domain.exact_front()]
    np.testing.assert_allclose(exact, brute_force(domain))


@pytest.mark.parametrize("domain", [Lrp, GreenLrp])
@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_exact_front(domain, seed):
    problem = domain(synthetic(7, 3, seed))
    exact = [point.objectives for point in problem.exact_front()]
    np.testing.assert_allclose(solve(problem, iterations=80).points, exact)


def test_a_large_instance_is_refused():
    with pytest.raises(InputError, match="limit of 9"):
        Lrp(synthetic(10, 2, 0)).exact_front()
