"""`hyflex experiment` and `hyflex report`."""

import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import click

from hyflex_py._api.report import report
from hyflex_py._api.study_result import StudyResult
from hyflex_py._cli.terminal import progress_bar, say, tiles_credit_option, tiles_option
from hyflex_py._contracts.domain import Rows
from hyflex_py._present.summary import printable, table
from hyflex_py._present.tables import by_baseline, shown
from hyflex_py._study.experiment import Callback, duration, experiment

_MOST_ROWS, _MOST_OMISSIONS, _WIDTH = 20, 60, 100

workers_option = click.option(
    "--workers", metavar="N", help="Local processes; by default one a core."
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."
)


@click.command("experiment")
@click.argument("study")
@click.option("--out", metavar="DIR", type=Path, required=True, help="Runs and report go here.")
@workers_option
@scheduler_option
def experiment_command(study: str, out: Path, workers: Any, scheduler: str | None) -> int:
    """Run the study in the TOML file STUDY, except the runs that DIR already holds."""
    with counting() as counter:
        advance = counter("runs")
        result = experiment(study, out, workers=workers, scheduler=scheduler, callback=advance)
    click.echo(findings(result))
    say(f"wrote {result.report}, {out / 'runs.csv'} and {out / 'tables'}")
    return status_of(result)


@contextmanager
def counting() -> Iterator[Callable[[str], Callback]]:
    """A progress bar, and a word on Ctrl-C. Yields a maker of callbacks, one for each phase."""
    try:
        with progress_bar() as show:
            yield partial(_counter, show)
    except KeyboardInterrupt:
        say("interrupted. Finished runs are saved; the same command does the rest.")
        raise click.exceptions.Exit(130) from None


def _counter(show: Callable[[float, str], None], what: str) -> Callback:
    """A callback that shows how many of `what` are done, and the time that is left."""
    ends: list[float] = []

    def advance(done: int, total: int) -> None:
        ends.append(perf_counter())
        left = (ends[-1] - ends[0]) / max(len(ends) - 1, 1) * (total - done)
        forecast = f", about {duration(left)} left" if len(ends) > 4 else ""
        show(done / total, f"{done} of {total} {what}{forecast}")

    return advance


def findings(result: StudyResult) -> str:
    from hyflex_py._analysis.ablation import CAPTION
    from hyflex_py._analysis.references import summary_rows

    tables = (result.ranking, result.targets, summary_rows(result.gaps, result.igd))
    parts = [printable(result.verdict), *(_table(rows) for rows in tables if rows)]
    if result.notes:
        parts.append("\n".join(map(printable, result.notes)))
    for baseline, rows in by_baseline(result.ablation).items():
        parts.append(f"Against {printable(baseline)}:\n{_table(rows, _MOST_OMISSIONS)}")
    if result.ablation:
        parts.append(textwrap.fill(CAPTION, _WIDTH))
    return "\n\n".join(parts)


def _table(rows: Rows, most: int = _MOST_ROWS) -> str:
    numbers = [at for at, value in enumerate(rows[0].values()) if not isinstance(value, str)]
    cells = [list(map(shown, row.values(), row)) for row in rows[:most]]
    rest = f"\n({most} of {len(rows)} rows)" * (len(rows) > most)
    return table([list(rows[0]), *cells], right=numbers) + rest


def status_of(result: StudyResult) -> int:
    if result.failed:
        say(
            f"error: {len(result.failed)} runs failed; each left a failure.txt under "
            f"{result.report.with_name('runs')}. The same command tries them again."
        )
    return 1 if result.failed else 0


@click.command("report")
@click.argument("folder", metavar="DIR")
@click.option("--pdf", is_flag=True, help="Save each picture as a PDF too.")
@tiles_option
@tiles_credit_option
def report_command(folder: str, **options: Any) -> None:
    """Write DIR/report.html for a study or scenarios, finished or not, or for a single solve."""
    click.echo(printable(str(report(folder, **options))))
