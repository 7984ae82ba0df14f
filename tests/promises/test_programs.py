"""A program written against a release keeps working."""

import json
import subprocess
import sys

import pytest

from support.surface import breaks, surface


@pytest.fixture(scope="module")
def today():
    return surface()


def test_no_public_name_parameter_option_or_flag_is_lost(release, today):
    assert list(breaks(json.loads((release / "surface.json").read_text()), today)) == []


def test_a_users_program_runs(release):
    done = subprocess.run([sys.executable, release / "program.py"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "done\n"), done.stderr


A, B = ["a", "POSITIONAL_OR_KEYWORD", "required"], ["b", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize(
    ("change", "found"),
    [
        ({"parameters": [A, B, ["c", "KEYWORD_ONLY", "0"]], "abstract": [], "more": {}}, 0),
        ({"parameters": [A]}, 1),
        ({"parameters": [B, A]}, 2),
        ({"parameters": [A, [*B[:2], "2"]]}, 1),
        ({"parameters": [A, B, ["c", "KEYWORD_ONLY", "required"]]}, 1),
        ({"abstract": ["x", "y"]}, 1),
        ({"options": {}}, 1),
        ({"options": {"o": {"value": "2"}}}, 1),
    ],
)
def test_what_counts_as_a_break(change, found):
    old = {"parameters": [A, B], "abstract": ["x"], "options": {"o": {"value": "1"}}}
    assert len(list(breaks(old, old | change))) == found
