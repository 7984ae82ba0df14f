"""The page that compares scenarios, its tables, and each scenario's own page."""

from pathlib import Path
from typing import Any

import attrs

from hyflex_py._analysis.regret import Cell, Regrets, Standing, leading_figure
from hyflex_py._contracts.briefing import Section, rounded
from hyflex_py._contracts.drawing import Drawing
from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import log
from hyflex_py._present import scenario_tables
from hyflex_py._present.figures import save_figures
from hyflex_py._present.report.page import page_text
from hyflex_py._present.report.single import report_result
from hyflex_py._present.report.small_maps import WIDTH, small_maps
from hyflex_py._present.report.tiles import Tiles
from hyflex_py._present.rounding import grid
from hyflex_py._present.scenario_tables import CHANGE, Row
from hyflex_py._present.scenario_terms import (
    difference,
    is_within_noise,
    lack_of,
    listed,
    measure_name,
    named,
    percent,
    sentence,
)
from hyflex_py._present.scenario_verdict import noise_note, verdict
from hyflex_py._present.tables import as_csv
from hyflex_py._present.workbook import as_xlsx
from hyflex_py._records.output import RESULT, STUDY, output
from hyflex_py._records.result import Record
from hyflex_py._records.scenarios import Manifest, has_report, report_folder, report_job
from hyflex_py._records.study import failure_of

# A longer set is told by how it differs from the first.
_MOST_NAMED = 6
_MOST_WARNINGS = 10


@attrs.frozen
class Findings:
    """`overview` has the scenarios' figures alone, and `failed` a sentence for each failed job."""

    verdict: list[str]
    tables: dict[str, list[Row]]
    overview: list[Row]
    failed: list[str]
    page: Path


def report_scenarios(out: Path, tiles: Tiles | None = None, *, pdf: bool = False) -> Findings:
    """Without `tiles`, a scenario's own page is written only if it is missing or outdated."""
    manifest = Manifest.load(out)
    regrets = Regrets(out, manifest)
    links = [_own_page(out, regrets, at, tiles, pdf) for at in range(len(manifest.scenarios))]
    failed = regrets.failed + [
        f"{each.name}, its full report: {why}"
        for each, link in zip(manifest.scenarios, links, strict=True)
        if not link and (why := failure_of(out, report_job(each)))
    ]
    text, tables = verdict(regrets), scenario_tables.tables(regrets)
    overview = scenario_tables.overview(regrets)
    with output(out, STUDY) as folder:
        for name, rows in tables.items():
            if rows or (out / f"tables/{name}.csv").exists():
                folder.write(f"tables/{name}.csv", as_csv(rows))
        folder.write("scenarios.xlsx", _workbook(regrets, text, overview, tables))
        page = page_text(
            "scenarios.html",
            title=manifest.title,
            verdict=text,
            warnings=[*failed, *_warnings(regrets)][:_MOST_WARNINGS],
            words=manifest.words,
            names=[each.name for each in manifest.scenarios],
            figures=_figures(regrets, scenario_tables.figure_rows(regrets)),
            cards=_cards(regrets, links),
            map_width=WIDTH,
            credits=_credits(regrets),
            legend=_legend(regrets),
            **_choices(regrets),
            **_sets(regrets),
            noise=noise_note(regrets),
            method=manifest.method,
            runs=regrets.runs,
        )
        return Findings(text, tables, overview, failed, folder.write("report.html", page))


def _own_page(out: Path, regrets: Regrets, at: int, tiles: Tiles | None, pdf: bool) -> str:
    """Return the address of the scenario's own page, if the folder has its best run in full."""
    folder, best = report_folder(out, regrets.scenarios[at]), regrets.best[at]
    if not best or not has_report(folder, best.run):
        return ""
    page = folder / "report.html"
    if tiles or not page.exists() or page.stat().st_mtime < (folder / RESULT).stat().st_mtime:
        try:
            result = Record.load(folder)
            page = report_result(folder, result, tiles or Tiles())
            if pdf:
                save_figures(result, folder, "pdf")
        except InputError as error:
            log.warning(f"{error} To make that report anew, remove {folder} first.")
            return ""
    return page.relative_to(out).as_posix()


def _workbook(
    regrets: Regrets, text: list[str], overview: list[Row], tables: dict[str, list[Row]]
) -> bytes:
    manifest = regrets.manifest
    summary = [
        Section(manifest.title, text, overview),
        Section("Method", [manifest.method, noise_note(regrets)]),
    ]
    names = {"choices": manifest.words.plural} if manifest.words else {}
    sheets = {names.get(name, name).capitalize(): rows for name, rows in tables.items() if rows}
    return as_xlsx(
        {"Summary": summary}, {name: [Section("", rows=rows)] for name, rows in sheets.items()}
    )


def _warnings(regrets: Regrets) -> list[str]:
    """Return each once, with the scenarios that it is of unless it is of all."""
    found: dict[str, list[str]] = {}
    for scenario, best in zip(regrets.scenarios, regrets.best, strict=True):
        for warning in best.summary.warnings if best else []:
            found.setdefault(warning, []).append(scenario.name)
    solved = sum(map(bool, regrets.best))
    return [f"{listed(names)}: " * (len(names) < solved) + text for text, names in found.items()]


def _figures(regrets: Regrets, overview: list[Row]) -> dict[str, Any]:
    header, cells, _ = grid([{key: row[key] for key in row if key != CHANGE} for row in overview])
    changes = [_change(regrets, row.get(CHANGE)) for row in overview]
    return {"header": header, "rows": cells, "changes": changes if any(changes) else []}


def _change(regrets: Regrets, change: float | None) -> tuple[str, bool] | None:
    """Return its text, and whether it is within the noise."""
    if change is None:
        return None
    text = f"{change:+z,.{2 if abs(change) < 1 else 1}f}%"
    return text if round(change, 2) else "0%", regrets.is_noise(change, 100)


def _cards(regrets: Regrets, links: list[str]) -> list[dict[str, Any]]:
    maps = small_maps([best.summary.drawing if best else None for best in regrets.best])
    cards = []
    for at, (scenario, best) in enumerate(zip(regrets.scenarios, regrets.best, strict=True)):
        facts = scenario_tables.facts_of(regrets, at)
        if best and (words := regrets.manifest.words):
            facts = {words.plural: named(regrets, best.summary.chosen)} | facts
        cards.append(
            {
                "name": scenario.name,
                "changes": scenario_tables.changes_of(scenario),
                "map": maps[at],
                "facts": facts,
                "lack": lack_of(regrets, at),
                "link": links[at],
            }
        )
    return cards


def _drawings(regrets: Regrets) -> list[Drawing]:
    return [best.summary.drawing for best in regrets.best if best and best.summary.drawing]


def _credits(regrets: Regrets) -> list[str]:
    return sorted({each.credit for each in _drawings(regrets) if each.credit})


def _legend(regrets: Regrets) -> list[tuple[str, str]]:
    drawings = _drawings(regrets)
    return list({(marks.style, marks.label): None for each in drawings for marks in each.marks})


def _choices(regrets: Regrets) -> dict[str, Any]:
    words, counts = regrets.manifest.words, scenario_tables.choice_counts(regrets)
    rows = [
        (regrets.names[id], count, scenario_tables.choice_states(regrets, words, id))
        for id, count in counts.items()
        if count and words
    ]
    never = [id for id, count in counts.items() if not count]
    return {
        "choices": rows,
        "solved": sum(map(bool, regrets.best)),
        "never": named(regrets, never, 40) if never else "",
    }


def _sets(regrets: Regrets) -> dict[str, Any]:
    standings = regrets.standings
    solved = [each for each, best in zip(regrets.scenarios, regrets.best, strict=True) if best]
    largest = max(
        (cell.regret or 0 for each in standings for cell in each.cells.values()), default=0
    )
    obstacles = [
        f"Set {number} in “{regrets.scenarios[at].name}”: {sentence(cell.obstacle)}"
        for number, standing in enumerate(standings, 1)
        for at, cell in standing.cells.items()
        if cell.obstacle
    ]
    return {
        "sets": [_set_row(regrets, each, largest) for each in standings],
        "set_columns": [each.name for each in solved],
        "measures": sorted({measure_name(each) for each in solved}),
        "units": sorted({leading_figure(each).unit for each in solved} - {""}),
        "by_share": regrets.unit is None,
        "obstacles": obstacles,
    }


def _set_row(regrets: Regrets, standing: Standing, largest: float) -> dict[str, Any]:
    def shown(cell: Cell) -> dict[str, Any]:
        text = scenario_tables.lack_in(cell) or "best"
        if cell.regret:
            text = (
                rounded(cell.regret, like=largest) if round(cell.regret) else rounded(cell.regret)
            )
        return {
            "text": text,
            "share": percent(cell.share) if cell.share else "",
            "noise": is_within_noise(regrets, cell),
            "change": difference(regrets, standing.chosen, cell.adjusted),
            "kind": "lacking" if not cell.found else "" if cell.regret else "best",
        }

    first, at = regrets.standings[0], regrets.worst(standing)
    open_ended = [cell for cell in standing.cells.values() if not cell.found]
    worst = min(open_ended, key=lambda cell: cell.pending, default=None)
    worst = worst or (Cell([], pending=True) if at is None else standing.cells[at])
    name = named(regrets, standing.chosen, len(standing.chosen))
    if standing is not first and len(standing.chosen) > _MOST_NAMED:
        name = f"Set 1 {difference(regrets, first.chosen, standing.chosen)}"
    summary = shown(worst) | {"change": ""}
    return {
        "name": name,
        "worst": summary | ({"text": "0"} if summary["kind"] == "best" else {}),
        "cells": list(map(shown, standing.cells.values())),
    }
