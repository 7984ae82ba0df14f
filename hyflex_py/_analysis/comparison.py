"""Ranks a study's configurations, and says how surely the first one won."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from scipy.stats import rankdata

from hyflex_py._analysis import statistics
from hyflex_py._analysis.measures import Instance
from hyflex_py._analysis.statistics import ALPHA, Floats

MOST_TESTED = 30
ALL = "all instances"


class Comparison:
    """`names` are best first, by the mean rank of their median score on each instance.

    Only instances where every ranked configuration has a finished run count. A configuration
    with no finished run at all is not ranked. `score` gives an instance's scores by
    configuration.
    """

    def __init__(
        self,
        instances: list[Instance],
        configurations: list[str],
        score: Callable[[Instance], dict[str, Floats]] = Instance.scores,
    ) -> None:
        scores = list(map(score, instances))
        names = [name for name in configurations if any(len(row[name]) for row in scores)]
        whole = [at for at, row in enumerate(scores) if names and all(len(row[n]) for n in names)]
        self.instances = [instances[at] for at in whole]
        self._scores = [scores[at] for at in whole]
        self.names: list[str] = []
        self.ranking: list[dict[str, Any]] = []
        self.pairs: list[dict[str, Any]] = []
        self.friedman: tuple[float, float] | None = None
        self._too_few = False
        self._beats: set[tuple[str, str, str]] = set()
        if whole:
            self._rank(names)
        if len(self.names) > 1:
            self._test(self.names[:MOST_TESTED])

    def _rank(self, names: list[str]) -> None:
        medians = np.array([[np.median(row[name]) for name in names] for row in self._scores])
        ranks = rankdata(medians, axis=1).mean(axis=0)
        points = np.sum([statistics.formula_one(row) for row in medians], axis=0)
        beaten = np.mean([_share_beaten([row[name] for name in names]) for row in self._scores], 0)
        order = np.lexsort((-beaten, ranks))
        self.names = [names[at] for at in order]
        self.friedman = statistics.friedman(medians)
        self.ranking = [
            {
                "configuration": names[at],
                "mean rank": float(ranks[at]),
                "Formula-1 points": float(points[at]),
                "share of runs beaten": float(beaten[at]),
            }
            for at in order
        ]

    def _test(self, names: list[str]) -> None:
        pairs = list(combinations(names, 2))
        samples = [(row[first], row[second]) for row in self._scores for first, second in pairs]
        p, effect = (each.reshape(-1, len(pairs)) for each in statistics.rank_sum_tests(samples))
        families = [(ALL, statistics.combine(p, effect), effect.mean(axis=0))]
        if len(self.instances) > 1:
            families += zip((each.label for each in self.instances), p, effect, strict=True)
        for label, raw, effects in families:
            self.pairs += [
                {"instance": label, "first": a, "second": b, "A": size, "p": each, "Holm p": holm}
                for (a, b), size, each, holm in zip(
                    pairs,
                    effects.tolist(),
                    raw.tolist(),
                    statistics.holm(raw).tolist(),
                    strict=True,
                )
            ]
        self._beats = {
            (row["instance"], *(row["first"], row["second"])[:: 1 if row["A"] > 0.5 else -1])
            for row in self.pairs
            if row["Holm p"] < ALPHA
        }
        best_case = [statistics.smallest_p(*map(len, pair)) for pair in samples[:: len(pairs)]]
        strongest = statistics.combine(np.array(best_case), np.ones(len(best_case)))
        self._too_few = bool(strongest * len(pairs) >= ALPHA)

    def beats(self, instance: Instance, first: str, second: str) -> bool:
        """Whether the first is significantly better on that instance."""
        only = len(self.instances) == 1 and instance is self.instances[0]
        return (ALL if only else instance.label, first, second) in self._beats

    @property
    def verdict(self) -> str:
        if not self.names:
            return "No instance has a finished run of every configuration, so there is no ranking."
        leader = self.names[0]
        if len(self.names) == 1:
            return f"Only {leader} has finished runs, so there is nothing to compare."
        if len(tied := self._tied()) > 1:
            names = " and ".join(tied) if len(tied) == 2 else _listed(tied)
            advice = " There are too few runs to conclude anything. Add seeds." * self._too_few
            return f"No winner: {names} tie exactly.{advice}"
        rivals = [row for row in self.pairs if row["instance"] == ALL and row["first"] == leader]
        level = [row["second"] for row in rivals if row["Holm p"] >= ALPHA or row["A"] <= 0.5]
        if level and self._too_few:
            return (
                f"{leader} ranks first, but there are too few runs to conclude anything: even a "
                "clean sweep would not be significant. Add seeds."
            )
        if len(level) == len(rivals):
            return f"{leader} ranks first, but these runs cannot tell it from: {_listed(level)}."
        if level:
            return (
                f"{leader} ranks first, and is significantly better than "
                f"{len(rivals) - len(level)} of {len(rivals)} rivals. "
                f"These runs cannot tell it from: {_listed(level)}."
            )
        # Rounded down, as it is a bound.
        least = math.floor(round(100 * min(row["A"] for row in rivals), 9))
        how_often = "every time" if least == 100 else f"at least {least}% of the time"
        return (
            f"{leader} wins: on these instances it is significantly better than every rival "
            f"(Holm-adjusted p ≤ {max(row['Holm p'] for row in rivals):.2g}; its run beats "
            f"a rival's {how_often})."
        )

    def _tied(self) -> list[str]:
        """Those that nothing but their order in the study would set apart from the first."""
        marks = [(row["mean rank"], row["share of runs beaten"]) for row in self.ranking]
        named = zip(self.names, marks, strict=True)
        return [name for name, own in named if math.dist(own, marks[0]) < 1e-12]

    @property
    def across_instances(self) -> str:
        count = len(self.instances)
        if self.friedman is None:
            return "Friedman's test needs at least 2 instances and 3 configurations."
        text = f"Friedman's test over {count} instances: χ² = {self.friedman[0]:.2f}, "
        text += f"p = {self.friedman[1]:.2g}."
        if count < 5:
            text += " That is too few instances to conclude anything about others."
        return text


def _listed(names: list[str]) -> str:
    return "; ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _share_beaten(samples: list[Floats]) -> Floats:
    """For each sample: how often one of its runs beats a run of another, ties counting half."""
    sizes = np.array([len(sample) for sample in samples])
    if len(samples) == 1:
        return np.array([0.5])
    sums = np.add.reduceat(rankdata(np.concatenate(samples)), np.cumsum(sizes) - sizes)
    return np.asarray(1 - (sums - sizes * (sizes + 1) / 2) / (sizes * (sizes.sum() - sizes)))
