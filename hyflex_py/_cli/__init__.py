"""The `hyflex` command. Results go to stdout; progress and messages go to stderr."""

import gc
import logging
import sys
from pathlib import Path

import click

from hyflex_py._cli.check import check_command
from hyflex_py._cli.evaluate import evaluate_command
from hyflex_py._cli.experiment import experiment_command, report_command
from hyflex_py._cli.new import new_command
from hyflex_py._cli.plugins import plugins_command
from hyflex_py._cli.scenarios import scenarios_command
from hyflex_py._cli.solve import solve_command
from hyflex_py._cli.terminal import Messages, debug_option, fail, shown_work, stops_like_ctrl_c
from hyflex_py._cli.tune import tune_command
from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.long_work import displayed_by

# Imports and exports make many objects and little garbage. Python's usual 700 costs them a third.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="hyflex-py")
@debug_option
def hyflex() -> None:
    """Solve optimisation problems with hyper-heuristics made of plugins.

    Exit status: 0 success, 1 no feasible solution or a failed check, 2 bad usage or input,
    130 interrupted.
    """


for _command in (
    *(solve_command, evaluate_command, plugins_command, experiment_command),
    *(scenarios_command, tune_command, report_command, check_command, new_command),
):
    hyflex.add_command(debug_option(_command))


def _command_line() -> list[str]:
    """Windows' shells leave `~` to the program.

    click would expand patterns and variables there too, and so take `net[1]` for `net1`.
    """
    if sys.platform == "win32":
        home = ("~", "~/", "~\\")
        return [str(Path(word).expanduser()) if word[:2] in home else word for word in sys.argv[1:]]
    return sys.argv[1:]


def main(arguments: list[str] | None = None) -> int:
    if arguments is None:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    logger, handler = logging.getLogger("hyflex_py"), Messages()
    logger.addHandler(handler)
    level = logger.level
    logger.setLevel(logging.INFO)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with stops_like_ctrl_c(), displayed_by(shown_work):
            words = _command_line() if arguments is None else arguments
            return int(hyflex.main(words, "hyflex", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except InputError as error:
        return fail(error, 2)
    except click.Abort as abort:
        # click takes any EOFError for a user who closed a prompt. We have no prompts.
        return fail(abort.__cause__, 1) if isinstance(abort.__cause__, EOFError) else 130
    except Exception as error:
        return fail(error, 1)
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        if arguments is None:
            # What is left after this is libraries, which take 0.3 s to pick apart on the way out.
            gc.collect()
            gc.freeze()
