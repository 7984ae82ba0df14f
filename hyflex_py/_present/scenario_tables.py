"""Scenarios compared, as rows for CSV files, the workbook and Python."""

from collections.abc import Collection
from typing import Any

from hyflex_py._analysis.regret import Cell, Regrets, leading_figure
from hyflex_py._present.scenario_terms import (
    difference,
    is_within_noise,
    lack_of,
    listed,
    measure_name,
    sentence,
    with_unit,
)
from hyflex_py._records.scenarios import Scenario, Words

Row = dict[str, Any]

SCENARIO, CHANGE, NOTE = "Scenario", "Against the first (%)", "Note"
RULED_OUT = "ruled out"


def tables(regrets: Regrets) -> dict[str, list[Row]]:
    words = regrets.manifest.words
    return {
        "scenarios": _scenario_rows(regrets),
        "choices": _choice_rows(regrets, words) if words else [],
        "sets": _set_rows(regrets, words) if words else [],
        "regrets": _regret_rows(regrets, words) if words else [],
    }


def figure_rows(regrets: Regrets) -> list[Row]:
    """Return each scenario's objectives, its measure where it has prices, and that's change."""
    rows: list[Row] = [{SCENARIO: each.name} for each in regrets.scenarios]
    solved = [
        (rows[at], regrets.scenarios[at], best) for at, best in enumerate(regrets.best) if best
    ]
    for row, scenario, best in solved:
        for figure, value in zip(scenario.figures, best.summary.objectives, strict=True):
            row[with_unit(figure.name, figure.unit)] = figure.factor * value
    measures = {_kind(each): measure_name(each) for _, each, _ in solved if _is_priced(each)}
    headings = [key for row in rows for key in row]
    for row, scenario, best in solved:
        if name := measures.get(_kind(scenario)):
            row[with_unit(name, leading_figure(scenario).unit)] = best.value
    first = regrets.best[0]
    for row, scenario, best in solved:
        if first and first.value and best is not first and _kind(scenario) == _kind(solved[0][1]):
            row[CHANGE] = 100 * (best.value - first.value) / abs(first.value)
    return _aligned(rows, first=headings, last=[CHANGE])


def overview(regrets: Regrets) -> list[Row]:
    """Return those figures, with a word where there are none or their change means little."""
    rows = figure_rows(regrets)
    for row, best in zip(rows, regrets.best, strict=True):
        is_noise = regrets.is_noise(row.get(CHANGE) or 0.0, 100)
        row[NOTE] = "within noise" * is_noise if best else "no solution"
    return rows


def facts_of(regrets: Regrets, at: int) -> dict[str, str]:
    """Return those of the scenario's best solution, but for one that only lists its commitments."""
    if not (best := regrets.best[at]):
        return {}
    chosen = ", ".join(best.summary.chosen)
    return {
        label: fact for label, fact in best.summary.facts.items() if fact != chosen or not chosen
    }


def changes_of(scenario: Scenario) -> str:
    return "; ".join(f"{key} = {value}" for key, value in scenario.changes.items())


def choice_states(regrets: Regrets, words: Words, id: str) -> list[str | None]:
    """Return the choice's part in each scenario's best solution; None where there is none."""
    states: list[str | None] = []
    for scenario, best in zip(regrets.scenarios, regrets.best, strict=True):
        if not best:
            states.append(None)
        elif id in best.summary.chosen:
            states.append(words.state + ", as required" * (id in scenario.required))
        else:
            states.append("" if id in scenario.choices else RULED_OUT)
    return states


def choice_counts(regrets: Regrets) -> dict[str, int]:
    """Return in how many scenarios' best solutions each choice is, the most first."""
    sets = [set(best.summary.chosen) for best in regrets.best if best]
    counts = {id: sum(id in each for each in sets) for id in regrets.names}
    return dict(sorted(counts.items(), key=lambda item: -item[1]))


def lack_in(cell: Cell) -> str:
    if cell.found:
        return ""
    return "not run" if cell.pending else "no solution" if cell.obstacle else "none found"


def _kind(scenario: Scenario) -> tuple[str, str]:
    return leading_figure(scenario).name, leading_figure(scenario).unit


def _is_priced(scenario: Scenario) -> bool:
    return sum(bool(figure.weight) for figure in scenario.figures) > 1


def _aligned(rows: list[Row], first: Collection[str] = (), last: Collection[str] = ()) -> list[Row]:
    """Give every row every column."""
    keys = dict.fromkeys([*first, *(key for row in rows for key in row)])
    ordered = sorted(keys, key=lambda key: key in last)
    return [{key: row.get(key) for key in ordered} for row in rows]


def _free(heading: str, taken: Collection[str]) -> str:
    """A user's name for a scenario, or a domain's for a fact, may be one of our headings."""
    while heading in taken:
        heading += " "
    return heading


def _scenario_rows(regrets: Regrets) -> list[Row]:
    rows, words = figure_rows(regrets), regrets.manifest.words
    for at, (row, best) in enumerate(zip(rows, regrets.best, strict=True)):
        if words:
            row[_free(words.plural.capitalize(), row)] = best and ", ".join(best.summary.chosen)
        own = {"Changes": changes_of(regrets.scenarios[at]), NOTE: lack_of(regrets, at)}
        row |= {_free(label, {*row, *own}): fact for label, fact in facts_of(regrets, at).items()}
        row |= own
    return _aligned(rows, last=["Changes", NOTE])


def _choice_rows(regrets: Regrets, words: Words) -> list[Row]:
    rows = []
    for id, count in choice_counts(regrets).items():
        row: Row = {words.singular.capitalize(): regrets.names[id]}
        row[f"{words.state.capitalize()} in"] = count
        for scenario, state in zip(
            regrets.scenarios, choice_states(regrets, words, id), strict=True
        ):
            row[_free(scenario.name, row)] = state
        rows.append(row)
    return rows


def _set_rows(regrets: Regrets, words: Words) -> list[Row]:
    rows = []
    for number, standing in enumerate(regrets.standings, 1):
        at = regrets.worst(standing)
        cell = (
            Cell([]) if at is None or standing.lacking or standing.pending else standing.cells[at]
        )
        lacking = [regrets.scenarios[each].name for each in standing.lacking]
        rows.append(
            {
                "Set": number,
                _free(words.plural.capitalize(), ["Set"]): ", ".join(standing.chosen),
                with_unit("Worst regret", regrets.unit): None
                if regrets.unit is None
                else cell.regret,
                "Worst regret (%)": None if cell.share is None else 100 * cell.share,
                "Worst in": regrets.scenarios[at].name if at is not None and cell.regret else "",
                "No solution in": listed(lacking, len(lacking)),
            }
        )
    return rows


def _regret_rows(regrets: Regrets, words: Words) -> list[Row]:
    rows = []
    for number, standing in enumerate(regrets.standings, 1):
        for at, cell in standing.cells.items():
            scenario, change = (
                regrets.scenarios[at],
                difference(regrets, standing.chosen, cell.adjusted),
            )
            notes = [
                change and f"it goes on {change}",
                cell.obstacle or lack_in(cell),
                "within the search's noise" * is_within_noise(regrets, cell),
            ]
            rows.append(
                {
                    "Set": number,
                    SCENARIO: scenario.name,
                    _free(words.plural.capitalize(), ["Set"]): ", ".join(cell.adjusted),
                    "Measure": with_unit(measure_name(scenario), leading_figure(scenario).unit),
                    "Value": cell.found and cell.found.value,
                    "Regret": cell.regret,
                    "Regret (%)": None if cell.share is None else 100 * cell.share,
                    NOTE: " ".join(sentence(note) for note in notes if note),
                    "Run": cell.found.run if cell.found else "",
                }
            )
    return rows
