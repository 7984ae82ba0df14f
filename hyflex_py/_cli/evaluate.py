"""`hyflex evaluate`."""

import json

import click

from hyflex_py._cli.terminal import set_option
from hyflex_py._configuration import build_domain
from hyflex_py._errors import InputError
from hyflex_py._files import read_json
from hyflex_py._summary import printable, table


@click.command("evaluate")
@click.argument("domain")
@click.argument("instance")
@click.argument("solution")
@set_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def evaluate_command(
    domain: str, instance: str, solution: str, options: dict[str, str], as_json: bool
) -> int:
    """Recompute SOLUTION's objectives, and name each constraint that it violates.

    SOLUTION is a JSON file with one `solution` object of a result.json.
    """
    problem = build_domain(domain, instance, options)
    data = read_json(solution)
    if isinstance(data, dict) and {"format", "front"} <= data.keys():
        raise InputError(
            f"{solution}: this is a whole result. Save one 'solution' of its front as a file."
        )
    try:
        audit = problem.audit(data)
    except InputError as error:
        raise InputError(f"{solution}: {error}") from None
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{solution}: not a solution of {domain} ({type(error).__name__}: {error}). "
            "Copy one 'solution' from a result.json."
        ) from None
    values = [float(value) for value in audit.objectives]
    if as_json:
        answer = {
            "names": list(problem.objectives),
            "objectives": values,
            "feasible": not audit.violations,
            "violations": list(audit.violations),
        }
        click.echo(json.dumps(answer))
    else:
        pairs = zip(problem.objectives, values, strict=True)
        click.echo(table([[name, f"{value:.12g}"] for name, value in pairs]))
        click.echo("infeasible:" if audit.violations else "feasible")
        for violation in audit.violations:
            click.echo(f"  {printable(violation)}")
    return 1 if audit.violations else 0
