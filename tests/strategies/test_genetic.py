import pytest

from hyflex_py import solve
from support.toy import Line


@pytest.mark.parametrize("algorithm", ["nsga2", "spea2"])
@pytest.mark.parametrize(
    ("options", "expected"),
    [({"targets": (0, 5)}, [0, 1, 2, 3, 4, 5]), ({}, [0]), ({"least": 60}, [60])],
)
def test_it_finds_the_front(algorithm, options, expected, recwarn):
    result = solve(Line(**options), algorithm=algorithm, iterations=60)
    assert [point.solution for point in result.front] == expected
    assert not recwarn.list


@pytest.mark.parametrize("algorithm", ["nsga2", "spea2"])
@pytest.mark.parametrize("population", [1, 2, 3])
def test_tiny_populations(algorithm, population):
    assert solve(Line(), algorithm=algorithm, iterations=5, population=population).iterations == 5


@pytest.mark.parametrize(
    ("options", "more"),
    [
        ({}, set()),
        ({"algorithm.local_search": True}, {"local-search"}),
        ({"algorithm.ruin_recreate": True}, {"ruin-recreate"}),
    ],
)
def test_which_kinds_it_calls(example, options, more):
    result = solve("green-lrp", example, algorithm="nsga2", iterations=3, options=options)
    called = {usage.kind for usage in result.heuristics if usage.calls}
    assert called == {"crossover", "mutation"} | more
