import gc
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from support.compiling import compile_kernels, watch_compiles
from support.platforms import default_to_utf8

if sys.platform == "win32":
    default_to_utf8()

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

# A third-party plugin, installed for this process and its children.
SITE = str(ROOT / "tests" / "support" / "site")
sys.path.append(SITE)
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), SITE]))


def pytest_configure(config):
    if config.getoption("numprocesses", None) and not hasattr(config, "workerinput"):
        compile_kernels()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"browse", "scheduler"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    # Otherwise the collector looks through the libraries and the tests again and again.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def blank_pictures(monkeypatch):
    """Figures are built but not drawn, which is most of a report's time."""
    from matplotlib.figure import Figure

    from hyflex_py._present.canvas import Picture

    monkeypatch.setattr(
        Picture, "savefig", lambda _, *to, **how: Figure((1, 1)).savefig(*to, **how)
    )


@pytest.fixture(scope="session")
def compiles():
    return watch_compiles()


@pytest.fixture(autouse=True)
def nothing_compiles_twice(compiles, request):
    """A kernel that `prepare` missed, for any type of argument, would compile on a user's clock."""
    compiles.clear()
    yield
    if hasattr(request.config, "workerinput"):
        assert compiles == []


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("HYFLEX_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()


@pytest.fixture
def browse(chromium):
    """Open a page in headless Chromium. It must raise and log no error, and fetch nothing.

    At a phone's width it has a touch screen. With `at`, it is served from that web address.
    """
    troubles = []

    def visit(path, width=1280, fetches=(), choices="", at=None):
        size, address = {"width": width, "height": 900}, at or path.as_uri()
        page = chromium.new_context(offline=True, viewport=size, has_touch=width < 500).new_page()
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("console", lambda each: each.type != "error" or troubles.append(each.text))
        page.on("dialog", lambda dialog: (troubles.append(dialog), dialog.dismiss()))
        known = address, *fetches
        page.on("request", lambda each: each.url.startswith(known) or troubles.append(each.url))
        if at:
            page.route(at, lambda route: route.fulfill(path=path))
        page.goto(address + choices)
        return page

    yield visit
    for context in chromium.contexts:
        context.close()
    assert not troubles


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
