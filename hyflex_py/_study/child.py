"""The process that does a worker's runs: a JSON line in for each, and two JSON lines out.

Its one argument is the temporary folder that holds its copies of instances and plugins.
"""

import gc
import io
import json
import os
import queue
import shutil
import sys
import threading
import traceback
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, TextIO

import attrs

from hyflex_py._api.configuration import Configuration, build_domain, split_options
from hyflex_py._api.plugin_files import PluginFile, load_class
from hyflex_py._api.solve import search_domain
from hyflex_py._contracts.blame import described
from hyflex_py._contracts.domain import Domain
from hyflex_py._contracts.errors import InfeasibleError, InputError, PluginError
from hyflex_py._engine.time_limit import is_any_still_running
from hyflex_py._present.tables import csv_of_columns
from hyflex_py._records.scenarios import Summary
from hyflex_py._records.study import Outcome
from hyflex_py._study.code import unpickled
from hyflex_py._study.scenario_outcomes import (
    obstacle_of,
    report_files,
    summary_text,
    without_copy_path,
)


@cache
def _plugin(role: str, name: str = "", path: str = "", copy: str = "", pickled: str = "") -> Any:
    """A file runs where it lies, beside its data, if it is there and is still the same."""
    if not path:
        return unpickled(pickled) if pickled else name
    with suppress(InputError):
        if PluginFile.read(Path(path)).digest == PluginFile.read(Path(copy)).digest:
            return load_class(role, f"{path}:{name}", Path())
    return load_class(role, f"{copy}:{name}", Path())


def _end_as_orphan() -> NoReturn:
    """The parent is gone, perhaps by kill -9, and can neither use a result nor tidy up."""
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os._exit(0)


def _listen(source: TextIO, requests: "queue.Queue[str]") -> None:
    for line in source:
        requests.put(line)
    _end_as_orphan()


def _send(answer: object, answers: TextIO) -> None:
    try:
        print(json.dumps(answer), file=answers)
    except OSError:
        # The parent went before `_listen` could notice. Windows raises EINVAL for that.
        _end_as_orphan()


def _take_pipes() -> tuple[TextIO, TextIO]:
    """Move the parent's two pipes off stdin and stdout, where plugins and libraries reach them.

    Whatever a plugin prints must not be taken for an answer. On Windows, a library that looks at
    stdin as it loads, as SciPy's OpenBLAS does, would wait for ever behind the read of `_listen`.
    """
    source = os.fdopen(os.dup(0), encoding="ascii")
    answers = os.fdopen(os.dup(1), "w", buffering=1, encoding="ascii")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    # Windows gives a pipe its local code page, in which a plugin could not print every name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    return source, answers


def _search(
    domain: Domain[Any],
    configuration: Configuration,
    arguments: dict[str, Any],
    scenario: dict[str, Any],
) -> Outcome:
    result = search_domain(domain, configuration, brief=True)
    # The arguments name a file as the study does, and not by its place on this worker.
    result = attrs.evolve(result, configuration=arguments)
    if scenario:
        warnings = [without_copy_path(each, domain._given) for each in result.warnings]
        result = attrs.evolve(result, warnings=warnings)
    answer = {"result": result._to_text()}
    if result.steps:
        answer["steps"] = csv_of_columns(result.steps).decode()
    if scenario:
        answer["summary"] = summary_text(domain, result, len(answer["result"]), scenario["fixed"])
    return answer


def _failure(error: Exception) -> Outcome:
    message = f"PluginError: {error}" if isinstance(error, PluginError) else described(error)
    answer = {"error": message, "traceback": traceback.format_exc()}
    if isinstance(error, PluginError) and error.result:
        answer["evidence"] = error.result._to_text()
    return answer


def main() -> None:
    source, answers = _take_pipes()
    requests: queue.Queue[str] = queue.Queue()
    threading.Thread(target=_listen, args=(source, requests), daemon=True).start()
    loaded: Any = None
    domain: Any = None
    while True:
        sent, path, arguments, scenario = json.loads(requests.get())
        try:
            plugins = {role: _plugin(role, **each) for role, each in sent.items()}
            name, owned = plugins.pop("domain"), split_options(arguments["options"])
            run = {key: arguments[key] for key in arguments.keys() - {"options", *plugins}}
            configuration = Configuration.check(run, owned, **plugins)
            if loaded != (name, path, owned["domain"]):
                # Two large instances might not fit in memory.
                if domain is not None:
                    domain = None
                    gc.collect()
                domain = build_domain(name, path, owned["domain"])
                loaded = (name, path, owned["domain"])
            domain.prepare()
            _send({"started": True}, answers)
            if "result" in scenario:
                stored = Path(sys.argv[1], "result.json")
                stored.write_text(scenario.pop("result"), "utf-8")
                answer = report_files(domain, stored, scenario["name"])
            else:
                answer = _search(domain, configuration, arguments, scenario)
        except Exception as error:
            loaded, answer = None, _failure(error)
            if "fixed" in scenario and isinstance(error, InfeasibleError):
                obstacle = without_copy_path(obstacle_of(error, path), path)
                answer = {"summary": Summary(obstacle=obstacle).to_text()}
        if is_any_still_running():
            # An audit that was given up on would take time from the next run.
            answer["last"] = "yes"
        _send(answer, answers)


if __name__ == "__main__":
    main()
