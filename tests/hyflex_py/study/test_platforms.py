"""What Windows, macOS and network drives do differently, as far as any system can imitate it."""

import errno
import os
import tempfile
from pathlib import Path

import pytest

from hyflex_py import InputError, Result
from hyflex_py._study import executors, worker
from hyflex_py._study.store import holding
from support.plugin_files import BITS
from support.studies import run

pytestmark = pytest.mark.usefixtures("blank_pictures")


def test_a_plugin_finds_stdin_empty_and_may_print_any_name(tmp_path, monkeypatch):
    """On Windows, importing SciPy hangs while another thread reads the same stdin."""
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    lines = "import os, scipy.linalg; print('\\u0141'); return len(os.read(0, 1)) + 7"
    (tmp_path / "my.py").write_text(BITS.replace("return sum(bits)", lines))
    run({"domain": tmp_path / "my.py", "seeds": 1, "evaluations": 1, "timeout": 60}, tmp_path)
    assert [Result.load(each).points.item() for each in tmp_path.glob("runs/*")] == [7]


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_drive_without_flock_is_used_with_a_warning(tmp_path, monkeypatch, caplog, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    with holding(tmp_path):
        pass
    (tmp_path / ".lock").touch()
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    with holding(tmp_path):
        assert "cannot be locked" in caplog.text


def test_a_path_too_long_for_windows_is_refused_before_any_run(study, tmp_path, monkeypatch):
    def open_as_windows(path, *arguments, **keywords):
        if len(str(path)) >= 260:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory")
        return usual(path, *arguments, **keywords)

    usual, out = Path.open, tmp_path / ("x" * (170 - len(str(tmp_path))))
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", open_as_windows)
        patch.delattr(executors.Local, "run")
        with pytest.raises(InputError, match="Choose a folder with a shorter path"):
            run(study(), out)
    assert run(study(), out) == 2
    assert {path.name for path in out.glob("runs/*/*")} == {"result.json"}


def test_a_full_temporary_folder_is_one_message(hyflex, study, tmp_path, monkeypatch):
    def unpack(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(worker, "unpack", unpack)
    status, _, error = hyflex("experiment", study(), "--out", tmp_path / "out", "--workers", 1)
    assert (status, error.count("error:")) == (2, 1)
    assert "set TMPDIR to a folder with free space" in error
    assert not list((tmp_path / "temporary").iterdir())


def test_a_backslash_that_toml_took_for_an_escape_is_explained(hyflex, tmp_path):
    text = 'domain = "moody"\niterations = 1\ninstances = ["data\\new.txt"]'
    (tmp_path / "s.toml").write_text(text)
    assert "Write paths with /" in hyflex("experiment", tmp_path / "s.toml", "--out", tmp_path)[2]
