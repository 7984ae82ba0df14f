"""Routing speed without time windows, in this checkout and in an earlier commit.

    python benchmarks/speed_against.py COMMIT

Both versions do the same seeded work, turn about, on one core. Each case keeps its best round.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from harness import ROOT, gap, print_table

ROUNDS = 15
CASES = [("lrp", 100), ("lrp", 600), ("green-lrp", 100), ("green-lrp", 600)]


def serve() -> None:
    """For each case that is named on stdin, print the seconds of a run and what it found."""
    from hyflex_lrp._synthetic import synthetic
    from hyflex_py import solve

    for line in sys.stdin:
        domain, customers = line.split()
        instance = synthetic(int(customers), 10, seed=1)
        result = solve(domain, instance, iterations=14, population=2, options={"loop.depth": 0.55})
        print(result.seconds, result.points.sum(), flush=True)


def worker(root: Path) -> subprocess.Popen[str]:
    paths = os.pathsep.join(str(root / part) for part in (".", "domains", "strategies"))
    return subprocess.Popen(
        [sys.executable, __file__, "--serve"],
        env=os.environ | {"PYTHONPATH": paths},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def ask(process: subprocess.Popen[str], case: tuple[str, int]) -> list[float]:
    assert process.stdin
    assert process.stdout
    print(*case, file=process.stdin, flush=True)
    return list(map(float, process.stdout.readline().split()))


def main(commit: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", commit], cwd=ROOT, capture_output=True, check=True
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        with worker(Path(folder)) as before, worker(ROOT) as after:
            found = np.array(
                [
                    [[ask(each, case) for each in (before, after)] for case in CASES]
                    for _ in range(ROUNDS)
                ]
            )
    seconds, sums = found[..., 0], found[0, ..., 1]
    paired = np.median(gap(seconds[..., 1], seconds[..., 0]), axis=0)
    rows = [
        [
            *case,
            f"{old:.3f} s",
            f"{new:.3f} s",
            f"{gap(new, old):+.1f}%",
            f"{median:+.1f}%",
            "yes" if same else "no",
        ]
        for case, (old, new), median, same in zip(
            CASES, seconds.min(axis=0), paired, sums[:, 0] == sums[:, 1], strict=True
        )
    ]
    header = [
        "Domain",
        "Customers",
        "Before",
        "After",
        "Best rounds",
        "Median of pairs",
        "Same result",
    ]
    print_table(header, rows)


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main(*sys.argv[1:])
