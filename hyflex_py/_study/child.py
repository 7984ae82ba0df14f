"""The process that does a worker's runs: a JSON line in for each, and two JSON lines out."""

import json
import os
import queue
import sys
import threading
from typing import Any, TextIO

from hyflex_py._api.configuration import Configuration, build_domain, split_options
from hyflex_py._api.solve import search_domain


def _listen(source: TextIO, requests: "queue.Queue[str]") -> None:
    for line in source:
        requests.put(line)
    # The parent is gone, perhaps by kill -9. Do not search on as an orphan.
    os._exit(0)


def main() -> None:
    # Whatever a plugin prints must not reach the parent as an answer.
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    requests: queue.Queue[str] = queue.Queue()
    threading.Thread(target=_listen, args=(sys.stdin, requests), daemon=True).start()
    loaded: Any = None
    while True:
        name, path, arguments = json.loads(requests.get())
        try:
            owned = split_options(arguments.pop("options"))
            roles = {"selection", "acceptance", "algorithm"} & arguments.keys()
            plugins = {role: arguments.pop(role) for role in roles}
            configuration = Configuration.check(arguments, owned, **plugins)
            if loaded != (name, path, owned["domain"]):
                domain = build_domain(name, path, owned["domain"])
                loaded = (name, path, owned["domain"])
            domain.prepare()
            print(json.dumps({"started": True}), file=answers)
            answer = {"result": search_domain(domain, configuration, brief=True)._to_text()}
        except Exception as error:
            loaded, answer = None, {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(answer), file=answers)


if __name__ == "__main__":
    main()
