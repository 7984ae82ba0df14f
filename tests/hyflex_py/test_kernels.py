import os
import subprocess
import sys

import numpy as np
import pytest

from hyflex_py.kernels import kernel, random_below, random_stream, random_unit

OUTER = """
from hyflex_py.kernels import kernel
from {source} import inner

@kernel
def outer():
    return inner()
"""
INNER = """
from hyflex_py.kernels import subkernel

@subkernel
def inner():
    return {value}
"""
PROGRAM = """
import logging
logging.basicConfig(level="INFO", format="%(message)s")
from ours.outer import outer
print(outer())
"""


def run(folder, source, value, cache):
    (folder / "ours").mkdir(exist_ok=True)
    (folder / "ours/outer.py").write_text(OUTER.format(source=source))
    (folder / f"{source.replace('.', '/')}.py").write_text(INNER.format(value=value))
    environment = os.environ | {"HYFLEX_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=folder, env=environment, capture_output=True, text=True
    )
    return done.stdout.strip(), "compiling" in done.stderr


@pytest.mark.parametrize("source", ["ours.inner", "theirs"])
def test_an_edit_in_an_imported_file_is_never_missed(tmp_path, source):
    answers = [run(tmp_path, source, value, tmp_path / "cache") for value in (1, 1, 2)]
    assert answers == [("1", True), ("1", False), ("2", True)]


def test_kernels_run_where_nothing_can_be_cached(tmp_path):
    (tmp_path / "file").touch()
    assert run(tmp_path, "ours.inner", 1, tmp_path / "file/cache") == ("1", True)


@kernel
def draw(stream, counts, bound):
    for _ in range(10_000):
        counts[random_below(stream, bound)] += 1


def test_the_stream_is_uniform():
    counts = np.zeros(5, int)
    draw(random_stream(np.random.default_rng(0)), counts, 5)
    assert abs(counts - 2000).max() < 150


def test_the_tests_check_array_bounds():
    with pytest.raises(IndexError):
        draw(random_stream(np.random.default_rng(0)), np.zeros(5, int), 6)


def test_python_cannot_call_a_subkernel():
    with pytest.raises(TypeError, match="only be called from a kernel"):
        random_unit(random_stream(np.random.default_rng(0)))
