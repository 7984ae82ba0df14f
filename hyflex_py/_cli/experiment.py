"""`hyflex experiment` and `hyflex report`."""

from pathlib import Path
from time import perf_counter

import click

from hyflex_py._api.report import report
from hyflex_py._cli.terminal import progress_bar, say
from hyflex_py._present.summary import printable, table
from hyflex_py._present.tables import shown
from hyflex_py._study.experiment import duration, run_study


@click.command("experiment")
@click.argument("study")
@click.option("--out", metavar="DIR", type=Path, required=True, help="Runs and report go here.")
@click.option("--workers", metavar="N", help="Local processes; by default one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
def experiment_command(study: str, out: Path, workers: str | None, scheduler: str | None) -> int:
    """Run the study in the TOML file STUDY, except the runs that DIR already holds."""
    ends: list[float] = []
    try:
        with progress_bar() as show:

            def advance(done: int, total: int) -> None:
                ends.append(perf_counter())
                left = (ends[-1] - ends[0]) / max(len(ends) - 1, 1) * (total - done)
                forecast = f", about {duration(left)} left" if len(ends) > 4 else ""
                show(done / total, f"{done} of {total} runs{forecast}")

            run_study(study, out, workers, scheduler, advance)
        from hyflex_py._present.report.study import report_study

        result = report_study(out)
    except KeyboardInterrupt:
        say("interrupted. Finished runs are saved; the same command does the rest.")
        return 130
    click.echo(printable(result.verdict))
    if result.ranking:
        rows = [[shown(value) for value in row.values()] for row in result.ranking[:20]]
        click.echo("\n" + table([list(result.ranking[0]), *rows], right=(1, 2, 3)))
    say(f"wrote {result.report} and {out / 'runs.csv'}")
    if result.failed:
        say(f"error: {len(result.failed)} runs failed. The same command tries them again.")
    return 1 if result.failed else 0


@click.command("report")
@click.argument("folder", metavar="DIR")
def report_command(folder: str) -> None:
    """Write DIR/report.html for a study, finished or not, or for a single solve."""
    click.echo(printable(str(report(folder))))
