"""Makes the README's two pictures from the examples. It needs the `test` extra and Chromium."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from hyflex_py import experiment, report, solve

HERE = Path(__file__).parent
EXAMPLES = HERE.parent.parent / "examples"
SIZE = {"width": 1120, "height": 1320}
# A picture ends so many pixels below the first such element.
LAST, MARGIN = {"plan": "#legend", "study": "figure"}, 12


def plan_page(out: Path) -> Path:
    network = EXAMPLES / "network"
    options = {"vehicle_capacity": 1200, "vehicle_cost": 40, "detour": 1.6, "carbon_price": 300}
    solve("green-lrp", network, options=options, start=network / "today.csv", seed=1).save(out)
    return report(out)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        pages = {
            "plan": plan_page(Path(folder, "plan")),
            "study": experiment(EXAMPLES / "study.toml", Path(folder, "study"), workers=1).report,
        }
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport=SIZE)
            for name, path in pages.items():
                page.goto(path.as_uri())
                last = page.locator(LAST[name]).first
                height = last.evaluate("last => last.getBoundingClientRect().bottom") + MARGIN
                clip = {"x": 0, "y": 0, "width": SIZE["width"], "height": height}
                page.screenshot(path=HERE / f"{name}.png", clip=clip, full_page=True)


if __name__ == "__main__":
    main()
