import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Before numba is imported. The kernel cache keeps checked builds apart from unchecked ones.
os.environ["NUMBA_BOUNDSCHECK"] = "1"

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("HYFLEX_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public benchmark data is absent; set HYFLEX_DATA")
    return folder


@pytest.fixture(scope="session")
def example():
    return ROOT / "examples" / "synthetic-60.dat"


@pytest.fixture(scope="session")
def fixtures():
    return ROOT / "tests" / "fixtures"


@pytest.fixture
def hyflex(capsys):
    """Run the command in this process: returns its status, stdout and stderr."""
    from hyflex_py._cli import main

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
