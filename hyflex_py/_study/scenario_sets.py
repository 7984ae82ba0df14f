"""Which sets of commitments to try in all the scenarios next."""

from collections import Counter

from hyflex_py._analysis.regret import Regrets

# Each costs a run in every scenario.
_MOST_COMPROMISES = 6


def untried_sets(regrets: Regrets) -> list[list[str]]:
    """Return each scenario's best set that has not been tried, or else perhaps a compromise."""
    if not regrets.manifest.words:
        return []
    tried = regrets.manifest.sets
    best = [_as_most_have_it(regrets, each.summary.chosen) for each in regrets.best if each]
    if untried := [each for at, each in enumerate(best) if each not in tried + best[:at]]:
        return untried
    if not tried or sum(each not in best for each in tried) >= _MOST_COMPROMISES:
        return []
    return [each for each in _compromises(regrets, best) if each not in tried][:1]


def _compromises(regrets: Regrets, best: list[list[str]]) -> list[list[str]]:
    """Where every set lacks a solution somewhere, their union may have one in all.

    That is mostly more than is needed. So a leading set that is no scenario's best is tried without
    each of its members, from the one that the fewest scenarios choose.
    """
    leader = regrets.standings[0]
    if leader.lacking:
        return [[id for id in regrets.names if any(id in each for each in best)]]
    if leader.pending or leader.chosen in best:
        return []
    counts = Counter(id for each in best for id in each)
    spare = sorted((id for id in leader.chosen if counts[id] < len(best)), key=counts.__getitem__)
    return [[id for id in leader.chosen if id != dropped] for dropped in spare]


def _as_most_have_it(regrets: Regrets, chosen: list[str]) -> list[str]:
    """What no scenario leaves to choose is in every set if most require it, or else in none."""
    scenarios = [each for each in regrets.scenarios if not each.obstacle]
    free = {id for each in scenarios for id in each.choices.keys() - each.required}
    required = Counter(id for each in scenarios for id in each.required)
    return [
        id
        for id in regrets.names
        if (id in chosen if id in free else 2 * required[id] >= len(scenarios))
    ]
