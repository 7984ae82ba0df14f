"""`hyflex scenarios`."""

import textwrap
from pathlib import Path
from typing import Any

import click

from hyflex_py._cli.experiment import counting, scheduler_option, workers_option
from hyflex_py._cli.terminal import say
from hyflex_py._contracts.domain import Rows
from hyflex_py._present.rounding import grid
from hyflex_py._present.summary import printable, shortened, table
from hyflex_py._study.scenarios import scenarios

_WIDTH, _WIDEST_CELL, _MOST_SETS = 100, 44, 10


@click.command("scenarios")
@click.argument("file")
@click.option("--out", metavar="DIR", type=Path, required=True, help="Runs and report go here.")
@workers_option
@scheduler_option
def scenarios_command(file: str, out: Path, workers: Any, scheduler: str | None) -> int:
    """Solve the scenarios of the TOML FILE, and say which decision does best in all of them."""
    with counting() as counter:
        advance = counter("runs")
        result = scenarios(file, out, workers=workers, scheduler=scheduler, callback=advance)
    click.echo(textwrap.fill(printable(result.verdict), _WIDTH))
    for rows in filter(None, (result._overview, result.sets[:_MOST_SETS])):
        click.echo(f"\n{_table(rows)}")
    say(f"wrote {result.report}, {out / 'scenarios.xlsx'} and {out / 'tables'}")
    if count := len(result.failed):
        say(
            f"error: {count} run{'s' * (count > 1)} failed; see failure.txt under {out / 'runs'}. "
            "The same command tries again."
        )
    return 1 if result.failed or all(row["Note"] for row in result.scenarios) else 0


def _table(rows: Rows) -> str:
    filled = [key for key in rows[0] if any(row[key] not in (None, "") for row in rows)]
    header, cells, figures = grid([{key: row[key] for key in filled} for row in rows])
    lines = [[shortened(cell, _WIDEST_CELL) for cell in row] for row in cells]
    return table([header, *lines], right=[at for at, right in enumerate(figures) if right])
