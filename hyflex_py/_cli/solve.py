"""`hyflex solve`."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import click

from hyflex_py._api.result import Interrupted, Result
from hyflex_py._api.run_options import SUBSET
from hyflex_py._api.solve import read_request, search_domain
from hyflex_py._cli.saving import check_out, save_so_far, save_somewhere
from hyflex_py._cli.terminal import (
    fail,
    nothing_to_lose,
    progress_bar,
    say,
    set_option,
    tiles_credit_option,
    tiles_option,
)
from hyflex_py._contracts.domain import Domain, signs_of
from hyflex_py._contracts.errors import InputError, PluginError
from hyflex_py._engine.progress import Progress
from hyflex_py._present.report.tiles import Tiles
from hyflex_py._present.summary import number


@click.command("solve")
@click.argument("domain")
@click.argument("instance", required=False)
@click.option("--selection", metavar="NAME", help="How the next heuristic is chosen.")
@click.option("--acceptance", metavar="NAME", help="How the survivors are chosen.")
@click.option("--algorithm", metavar="NAME", help="A whole search, in place of those two.")
@click.option("--heuristics", metavar="A,B", multiple=True, help="Call only these names or kinds.")
@click.option("--without", metavar="A,B", multiple=True, help="Call all but these names or kinds.")
@click.option("--time", metavar="SECONDS", help="Seconds of search; 10 if there is no budget.")
@click.option("--iterations", metavar="N", help="Iterations of search; a seed then repeats.")
@click.option("--evaluations", metavar="N", help="Solutions to evaluate; a seed then repeats.")
@click.option("--target", metavar="V", help="Stop at this value; V,V for two objectives.")
@click.option("--patience", metavar="N", help="Stop after N iterations without a gain.")
@click.option("--population", metavar="N", help="Members at the start; by default the strategy's.")
@click.option("--threads", metavar="N", default="1", help="Threads that share the members.")
@click.option("--seed", metavar="N", default="0", help="The source of all randomness.")
@set_option
@click.option("--start", metavar="PLAN", help="Go on from a result.json or an exported solution.")
@click.option("--record", is_flag=True, help="Write every step to DIR/steps.csv.")
@click.option("--out", metavar="DIR", type=Path, help="Write result.json, a report and more here.")
@tiles_option
@tiles_credit_option
def solve_command(
    domain: str,
    instance: str | None,
    selection: str | None,
    acceptance: str | None,
    algorithm: str | None,
    options: dict[str, str],
    start: str | None,
    out: Path | None,
    **run: Any,
) -> int:
    """Search INSTANCE of DOMAIN and print the best front. Ctrl-C keeps the best so far.

    A DOMAIN or a strategy's NAME may be a file: my.py, or my.py:Class.
    """
    if run["record"] and not out:
        raise InputError("--record needs a folder for its steps. Add --out DIR.")
    tiles = Tiles.given(run.pop("tiles"), run.pop("tiles_credit"))
    run |= {name: ",".join(run[name]) if run[name] else None for name in SUBSET}
    with nothing_to_lose():
        problem, configuration, starts = read_request(
            domain, instance, run, options, (selection, acceptance, algorithm), start
        )
        if out:
            check_out(out, start, partial(_exports, problem, starts[0][0]) if starts else list)
        problem.prepare()
    try:
        with progress_bar() as show:

            def report(progress: Progress) -> None:
                show(progress.share, _standing(progress, problem.objectives))

            keep = partial(save_so_far, out) if out else None
            result = search_domain(problem, configuration, report, starts, keep=keep)
    except Interrupted as interruption:
        _deliver(interruption.result, out)
        return 130
    except PluginError as error:
        if error.result:
            _deliver(error.result, out)
        return fail(error, 1)
    place = _deliver(result, out)
    if place:
        from hyflex_py._present.report.single import report_result

        say(f"wrote {report_result(place, result, tiles)}, and the pictures beside it")
    return 2 if place != out else 0 if result.front else 1


def _exports(domain: Domain[Any], solution: Any) -> list[str]:
    """The names of a solution's files. A start that no longer fits the instance may have none."""
    with suppress(Exception):
        return list(domain.export(solution))
    return []


def _standing(progress: Progress, names: Sequence[str]) -> str:
    if not len(progress.front):
        return "nothing feasible yet"
    signs = signs_of(names)
    pairs = zip(names, (progress.front * signs).min(axis=0) * signs, strict=True)
    best = ", ".join(f"{name} {number(value)}" for name, value in pairs)
    return best if len(names) == 1 else f"front of {len(progress.front)}; best {best}"


def _deliver(result: Result, out: Path | None) -> Path | None:
    """Save first, so that a closed pipe loses nothing; print even if saving fails."""
    try:
        path = save_somewhere(out, result) if out else None
    finally:
        click.echo(result)
    if path:
        say(f"wrote {path}")
    return path and path.parent
