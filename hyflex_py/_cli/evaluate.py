"""`hyflex evaluate`."""

import json
from pathlib import Path
from typing import Any

import click

from hyflex_py._api.collect import as_files
from hyflex_py._api.configuration import NoInstanceError, build_domain
from hyflex_py._api.result import Result
from hyflex_py._api.starts import blamed_on_solution, read_solutions
from hyflex_py._cli.terminal import say, set_option
from hyflex_py._contracts.domain import Domain
from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import log
from hyflex_py._contracts.options import idle, recorded
from hyflex_py._present.summary import printable, table
from hyflex_py._present.workbook import as_xlsx
from hyflex_py._records.output import output


@click.command("evaluate")
@click.argument("domain")
@click.argument("instance", metavar="[INSTANCE]")
@click.argument("solution", metavar="SOLUTION", required=False)
@set_option
@click.option(
    "--plan", type=click.IntRange(1), metavar="N", help="Which solution of a result.json."
)
@click.option("--out", type=Path, metavar="DIR", help="Export it here, as routes.csv or the like.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def evaluate_command(
    domain: str,
    instance: str,
    solution: str | None,
    options: dict[str, str],
    plan: int | None,
    out: Path | None,
    as_json: bool,
) -> int:
    """Recompute SOLUTION's objectives, and name each constraint that it violates.

    SOLUTION is a result.json, one `solution` object of it, or a file that the domain exports.
    """
    try:
        problem = build_domain(domain, None if solution is None else instance, options)
    except NoInstanceError as error:
        raise InputError(f"{domain} needs an INSTANCE and a SOLUTION. Give both.") from error
    solution = instance if solution is None else solution
    solutions, result = read_solutions(problem, solution)
    if (plan is None and len(solutions) > 1) or (plan or 1) > len(solutions):
        raise InputError(f"{solution}: choose a solution with --plan, from 1 to {len(solutions)}.")
    at = (plan or 1) - 1
    with blamed_on_solution(problem, solution):
        data = solutions[at]
        try:
            data = problem.fill_in(data)
        finally:
            # A solution that the domain fills in is being tried on another instance, on purpose.
            if result and (others := _differences(problem, result, data is solutions[at])):
                said = ", ".join(others)
                log.warning(f"{solution} was solved with {said}, so its values may differ.")
        audit = problem.audit(data)
    if out:
        files = as_files({"solution.json": json.dumps(data), **problem.export(data)})
        front, chosen = (solutions, at) if data is solutions[at] else ([data], 0)
        briefing = problem.report_briefing(front, chosen, None, None)
        books = briefing.workbooks if briefing else {}
        with output(out, "evaluate") as folder:
            for name, text in files.items():
                say(f"wrote {folder.write(name, text)}")
            for name, sheets in books.items():
                say(f"wrote {folder.write(name, as_xlsx(sheets))}")
    values = [float(value) for value in audit.objectives]
    if as_json:
        answer = {
            "names": list(problem.objectives),
            "objectives": values,
            "feasible": not audit.violations,
            "violations": list(audit.violations),
            **({"notes": list(audit.notes)} if audit.notes else {}),
        }
        click.echo(json.dumps(answer))
    else:
        pairs = zip(problem.objectives, values, strict=True)
        click.echo(table([[name, f"{value:.12g}"] for name, value in pairs]))
        click.echo("infeasible:" if audit.violations else "feasible")
        for violation in audit.violations:
            click.echo(f"  {printable(violation)}")
        for note in audit.notes:
            click.echo(f"note: {printable(note)}")
    return 1 if audit.violations else 0


def _differences(domain: Domain[Any], result: Result, of_instance: bool) -> list[str]:
    """What the result's run had, where that is not what the domain has now."""
    now = json.loads(json.dumps(recorded(domain.options), default=str))
    then = {key: value for key, value in result.configuration["options"].items() if "." not in key}
    for key in idle(domain.options):
        now[key] = then[key] = None
    found = [f"{key}={value}" for key, value in then.items() if now.get(key) != value]
    found += [f"the default {key}" for key in now if key not in then]
    name = result.instance["name"]
    if of_instance and name and name != Path(str(domain._given)).name:
        found.insert(0, f"the instance {name}")
    return found
