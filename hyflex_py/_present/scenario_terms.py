"""How scenarios, their sets and their figures are called, on the page and in the tables alike."""

from collections.abc import Sequence

from hyflex_py._analysis.regret import Cell, Regrets, leading_figure
from hyflex_py._contracts.briefing import rounded
from hyflex_py._records.scenarios import Scenario

_MOST_LISTED = 12


def listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    """Return the names as in `A, B and C`."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def percent(share: float) -> str:
    """A share above 0 never reads as 0."""
    if 0 < abs(share) < 0.00005:
        return "under 0.01%"
    return f"{100 * share:z,.{2 if 0 < abs(share) < 0.01 else 1}f}%"


def measure_name(scenario: Scenario) -> str:
    """Return what the scenario is judged by, like `Cost with CO2 at its price`."""
    first, *others = (figure.name for figure in scenario.figures if figure.weight)
    prices = "their prices" if len(others) > 1 else "its price"
    return f"{first} with {listed(others)} at {prices}" if others else first


def named(regrets: Regrets, ids: Sequence[str], most: int = _MOST_LISTED) -> str:
    return listed([regrets.names.get(id, id) for id in ids], most) or "none"


def difference(regrets: Regrets, before: Sequence[str], after: Sequence[str]) -> str:
    """Return what turns one set into another, like `with A, without B`; or nothing."""
    parts = {
        "with": [id for id in after if id not in before],
        "without": [id for id in before if id not in after],
    }
    return ", ".join(f"{word} {named(regrets, ids)}" for word, ids in parts.items() if ids)


def amount(value: float, unit: str | None) -> str:
    return f"{rounded(value)} {unit or ''}".rstrip()


def regret_text(scenario: Scenario, cell: Cell) -> str:
    """Return the regret with its unit and its share, like `1,200 EUR (3.1%)`."""
    text = amount(cell.regret or 0.0, leading_figure(scenario).unit)
    return f"{text} ({percent(cell.share)})" if cell.share else text


def is_within_noise(regrets: Regrets, cell: Cell) -> bool:
    return bool(cell.share and regrets.is_noise(cell.share, 1.0))


def lack_of(regrets: Regrets, at: int) -> str:
    """Return why the scenario at that position has no solution, or nothing if it has one."""
    scenario = regrets.scenarios[at]
    if regrets.best[at]:
        return ""
    if scenario.obstacle:
        return sentence(scenario.obstacle)
    if regrets.is_pending(scenario):
        return "Its runs have not ended, or have failed."
    return "No feasible solution was found. A larger budget may find one."


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].rstrip('.')}."
