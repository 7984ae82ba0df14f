"""Which strategy is best across domains, and which of its parts matter."""

from typing import Any

import numpy as np
from scipy.stats import rankdata

from cross_domain import DOMAINS, load, published_rows
from harness import data, in_parallel, print_table, solve_checked
from hyflex_lrp import Lrp

SECONDS = 1
ROUTING = ["prodhon/coord100-10-1.dat", "schneider/200-15-3d.json"]
ANNEALING = {"selection": "random", "acceptance": "simulated-annealing"}
# Calls of about a millisecond leave the searching to the strategy, as in Java HyFlex.
SHORT = {"loop.depth": 0.2}
CONFIGURATIONS: dict[str, dict[str, Any]] = {
    "default": {},
    "bandit + parent-first": {"selection": "bandit"},
    "random + parent-first": {"selection": "random"},
    "fs-ils": {"algorithm": "fs-ils"},
    **{
        f"short calls: random + {name}": {
            "selection": "random",
            "acceptance": name,
            "population": 1,
            "options": SHORT,
        }
        for name in ("all-moves", "best", "late-acceptance", "record-to-record")
    },
    **{
        f"short calls: {name} + annealing": {**ANNEALING, "selection": name, "options": SHORT}
        for name in ("random", "bandit", "roulette")
    },
    "short calls: random + annealing, 5 repeats": {
        **ANNEALING,
        "options": SHORT | {"loop.repeats": 5},
    },
    "short calls: random + annealing, varied intensity": {
        **ANNEALING,
        "options": SHORT | {"loop.vary_intensity": True},
    },
}


def run(row: dict[str, str]) -> list[float]:
    domain = Lrp(data(f"lrp/{row['file']}")) if row["domain"] == "lrp" else load(row)
    results = [
        solve_checked(domain, time=SECONDS, seed=1, **each) for each in CONFIGURATIONS.values()
    ]
    return [result.front[0].objectives[0] for result in results]


def main() -> None:
    """Two instances a domain: HyFlex's numbers 1 and 7."""
    rows = [row for row in published_rows() if row["index"] in ("1", "7")]
    rows += [{"domain": "lrp", "file": file} for file in ROUTING]
    ranks = rankdata(np.round(in_parallel(run, [(row,) for row in rows]), 9), axis=1)
    by_domain = ranks.reshape(-1, 2, len(CONFIGURATIONS)).mean(axis=1)
    table = [
        [name, f"{column.mean():.1f}", *column]
        for name, column in zip(CONFIGURATIONS, by_domain.T, strict=True)
    ]
    print_table(
        ["Configuration", "Mean rank", *DOMAINS, "lrp"],
        sorted(table, key=lambda row: float(row[1])),
    )


if __name__ == "__main__":
    main()
