"""The `hyflex` command. Results go to stdout; progress and messages go to stderr."""

import logging
import sys

import click

from hyflex_py._cli.check import check_command
from hyflex_py._cli.evaluate import evaluate_command
from hyflex_py._cli.experiment import experiment_command, report_command
from hyflex_py._cli.new import new_command
from hyflex_py._cli.plugins import plugins_command
from hyflex_py._cli.solve import solve_command
from hyflex_py._cli.terminal import Messages, fail
from hyflex_py._contracts.errors import InfeasibleError, InputError, PluginError


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="hyflex-py")
def hyflex() -> None:
    """Solve optimisation problems with hyper-heuristics made of plugins.

    Exit status: 0 success, 1 no feasible solution or a failed check, 2 bad usage or input,
    130 interrupted.
    """


hyflex.add_command(solve_command)
hyflex.add_command(evaluate_command)
hyflex.add_command(plugins_command)
hyflex.add_command(experiment_command)
hyflex.add_command(report_command)
hyflex.add_command(check_command)
hyflex.add_command(new_command)


def main(arguments: list[str] | None = None) -> int:
    logger, handler = logging.getLogger("hyflex_py"), Messages()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return int(hyflex.main(arguments, "hyflex", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except InputError as error:
        return fail(error, 2)
    except (InfeasibleError, PluginError) as error:
        return fail(error, 1)
    except click.Abort as abort:
        # click takes any EOFError for a user who closed a prompt. We have no prompts.
        if isinstance(abort.__cause__, EOFError):
            return fail(
                PluginError(f"a plugin's data ended early (EOFError: {abort.__cause__})"), 1
            )
        return 130
    finally:
        logger.removeHandler(handler)
