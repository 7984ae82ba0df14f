import json
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest


@pytest.fixture
def scheduler(tmp_path_factory):
    """A real scheduler and two workers on localhost, in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    shared = ["--scheduler-file", "scheduler.json", "--host", "127.0.0.1", "--no-dashboard"]
    shared += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", "--nthreads", "1", "--no-nanny"]
    with ExitStack() as stack:
        for role in (["scheduler", "--port", "0"], worker, worker):
            command = [sys.executable, "-m", "dask", *role, *shared]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder))
            stack.callback(process.kill)
        for _ in range(600):
            time.sleep(0.1)
            if (folder / "scheduler.json").exists() and (folder / "scheduler.json").read_text():
                break
        yield json.loads((folder / "scheduler.json").read_text())["address"]
