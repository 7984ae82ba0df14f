"""The docs' examples run, and the docs keep up with the code."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import hyflex_py
from hyflex_py import classic, gym, kernels, testing
from hyflex_py._api.registry import registry

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, hyflex, tmp_path, monkeypatch, request):
    """Blocks marked `python` or `sh` run in order. Others need data or a second terminal."""
    if page.name not in {"README.md", "year.md"}:
        request.getfixturevalue("blank_pictures")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    # What a user waits seconds for, a test only starts.
    study = tmp_path / "examples/study.toml"
    study.write_text(study.read_text().replace("seeds = 6\ntime = 1", "seeds = 1\ntime = 0.02"))
    futures = tmp_path / "examples/year/scenarios.toml"
    two = futures.read_text().partition('[scenarios."West')[0]
    futures.write_text(re.sub(r"time = \d+", "time = 0.05", two))
    for path in tmp_path.glob("examples/tutorial/*.toml"):
        path.write_text(path.read_text().replace("5000", "50").replace("trials = 20", "trials = 2"))
    text, names = re.sub(r"(--time |time=)\d+", r"\g<1>0.1", page.read_text("utf-8")), {}
    for language, code in re.findall(r"```(\w*)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, names)
        for line in code.splitlines() if language == "sh" else []:
            program, *arguments = shlex.split(line, comments=True)
            if arguments[0] == "solve" and not {"--time", "--iterations"} & set(arguments):
                arguments += ["--time", "0.1"]
            if arguments[0] == "check" and "--examples" not in arguments:
                arguments += ["--examples", "3"]
            assert (program, hyflex(*arguments)[0]) == ("hyflex", 0), line


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_hold(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_each_page_once():
    contents = PAGES[0].read_text("utf-8").partition("## Manual")[2]
    assert sorted(re.findall(r"\(docs/(.*?)\)", contents)) == [page.name for page in PAGES[1:]]


@pytest.mark.parametrize("module", [hyflex_py, classic, gym, kernels, testing])
def test_public_names_are_listed(module):
    listed = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in module.__all__ if not re.search(rf"`{name}\b", listed)] == []


def test_plugins_are_described():
    plugins = [cls for named in registry().plugins.values() for cls in named.values()]
    ours = [cls.name for cls in plugins if cls.__module__.startswith("hyflex_")]
    assert [name for name in ours if f"`{name}`" not in MANUAL] == []
