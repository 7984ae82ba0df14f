"""Where what is made from an extract is kept, and how it gets there whole or not at all."""

import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

_DRAFT = ".draft-"
# No run works on one draft for so many seconds, so an older one was left by a killed run.
_ABANDONED = 24 * 3600
REMEDY = "Free some space, or name another folder in the environment variable HYFLEX_CACHE."


def cache_root() -> Path:
    root = os.environ.get("HYFLEX_CACHE") or platformdirs.user_cache_dir("hyflex-py")
    return Path(root).resolve() / "roads"


@contextmanager
def drafted(target: Path) -> Iterator[Path]:
    """Yield a free path, whose file or folder becomes the target if nothing is raised."""
    target.parent.mkdir(parents=True, exist_ok=True)
    drop_drafts(target.parent, _ABANDONED)
    draft = target.with_name(f"{_DRAFT}{uuid.uuid4().hex}")
    try:
        yield draft
        for path in filter(Path.is_file, [draft, *draft.rglob("*")]):
            with path.open("rb+") as file:
                os.fsync(file.fileno())
        if draft.is_dir():
            remove(target)
        draft.replace(target)
    finally:
        remove(draft)


def drop_drafts(folder: Path, seconds: float = 0) -> None:
    """Remove those that have not changed for so long."""
    for draft in folder.glob(f"{_DRAFT}*"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime >= seconds:
                remove(draft)


def remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()
