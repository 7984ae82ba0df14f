"""What writing a run's files costs, beside an earlier commit; and the page of a huge network."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np

from commits import environment
from harness import ROOT, print_table

SECONDS = 2
EXAMPLES = {
    "synthetic-60.dat": [],
    "network": ["--set", "vehicle_capacity=1200", "--start", ROOT / "examples/network/today.csv"],
}


def command_seconds(variables: dict[str, str] | None, folder: Path, *arguments: object) -> float:
    shutil.rmtree(folder / "out", ignore_errors=True)
    command = [sys.executable, "-m", "hyflex_py", "solve", "green-lrp", *map(str, arguments)]
    started = perf_counter()
    subprocess.run(command, env=variables, cwd=folder, check=True, capture_output=True)
    return perf_counter() - started


def examples(commit: str, folder: Path, repeats: int) -> None:
    """Writing is what `--out` adds. Each time is the best of the rounds: the first compiles."""
    rows = []
    with environment(commit) as old, environment(None) as new:
        for name, options in EXAMPLES.items():
            arguments = ROOT / "examples" / name, "--time", SECONDS, *options
            rounds = [
                [
                    [command_seconds(each, folder, *arguments, *out) for each in (old, new)]
                    for out in ([], ["--out", "out"])
                ]
                for _ in range(repeats + 1)
            ]
            bare, whole = np.min(rounds, axis=0)
            rows.append([name, *(f"{each:.2f}" for each in [*(whole - bare), *(whole - SECONDS)])])
    print_table(
        ["Seconds", f"Writing, {commit}", "Now", f"All but the search, {commit}", "Now"], rows
    )


def huge_network(folder: Path, customers: int, stops: int) -> None:
    """Synthetic: with names and addresses, and with routes of today from the nearest depot."""
    rng, low, high = np.random.default_rng(0), [47.5, 6.0], [54.5, 15.0]
    places, hubs = (rng.uniform(low, high, (count, 2)).round(6) for count in (customers, 200))
    homes = np.array([((hubs - place) ** 2).sum(axis=1).argmin() for place in places])
    tables = {
        "customers": [
            "id,name,address,lat,lon,demand (kg)",
            *(
                f"C{at:06},Synthetic Bäckerei {at},{at % 300} Long Synthetic Street,{lat},{lon},100"
                for at, (lat, lon) in enumerate(places)
            ),
        ],
        "depots": [
            "id,lat,lon,capacity (kg),opening_cost (EUR)",
            *(f"D{at},{lat},{lon},,900" for at, (lat, lon) in enumerate(hubs)),
        ],
        "today": [
            "route,depot,customer",
            *(
                f"{home}-{rank // stops},D{home},C{at:06}"
                for home in range(len(hubs))
                for rank, at in enumerate(np.flatnonzero(homes == home))
            ),
        ],
    }
    folder.mkdir(exist_ok=True)
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")


def in_a_browser(path: Path) -> list[float]:
    """Seconds until the page is painted: opened, zoomed in, and with another plan."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        seconds = []
        for act in (
            lambda: page.goto(path.as_uri()),
            lambda: page.click("#map .leaflet-control-zoom-in"),
            lambda: page.fill("#value", "1e9"),
        ):
            started = perf_counter()
            act()
            page.evaluate("new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))")
            seconds.append(perf_counter() - started)
    return seconds


def huge(folder: Path, customers: int) -> None:
    rows, net, out = [], folder / "huge", folder / "out"
    for stops in (20, 3):
        huge_network(net, customers, stops)
        options = "--set", f"vehicle_capacity={100 * stops}", "--set", "carbon_price=100"
        start = "--start", net / "today.csv"
        seconds = (
            command_seconds(None, folder, net, "--time", 30, *start, *options, "--out", out) - 30
        )
        figures = [
            (out / "report.html").stat().st_size / 1e6,
            seconds,
            *in_a_browser(out / "report.html"),
        ]
        rows.append([stops, *(f"{each:.1f}" for each in figures)])
    header = ["Stops a route", "Page, MB", "All but the search, s", "To open", "To zoom"]
    print_table([*header, "To choose"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default="963e22c")
    parser.add_argument("--repeats", type=int, default=5, help="0 leaves out the examples")
    parser.add_argument("--customers", type=int, default=100_000, help="0 leaves out that page")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if asked.repeats:
            examples(asked.commit, Path(name), asked.repeats)
        if asked.customers:
            huge(Path(name), asked.customers)


if __name__ == "__main__":
    main()
