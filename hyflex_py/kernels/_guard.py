"""Stands between numba and a kernel's cache, so that no fault of the cache can end a run.

Damaged machine code may load, and crash later. So the files carry a seal, their hash, and are
dropped unread if it does not match. A lock keeps processes from mixing up each other's entries.
"""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

# Reading or writing takes milliseconds. A lock held for this long will not be released.
_LOCK_SECONDS = 5


class GuardedCache:
    """`inner` is numba's cache of one kernel, and `folder` holds that kernel's files alone."""

    def __init__(self, inner: Any, folder: Path) -> None:
        self._inner, self._folder = inner, folder
        self._load, self._save = inner.load_overload, inner.save_overload
        self._seal = folder / "seal"
        # numba falls back on a folder beside the source, where an entry could be stale.
        if not Path(inner.cache_path).is_relative_to(folder):
            raise ValueError(f"numba does not use {folder}")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        """The compiled kernel, or None for numba to compile it."""
        with suppress(Exception), self._intact():
            return self._load(*arguments, **keywords)
        return None

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        with suppress(Exception), self._intact():
            self._save(*arguments, **keywords)
            self._seal.write_bytes(self._digest())

    @contextmanager
    def _intact(self) -> Iterator[None]:
        """Hold the lock, on a folder that is either as it was sealed, or empty."""
        with FileLock(f"{self._folder}.lock", timeout=_LOCK_SECONDS):
            if not self._is_sealed() and self._folder.exists():
                shutil.rmtree(self._folder)
            yield

    def _is_sealed(self) -> bool:
        try:
            return self._seal.read_bytes() == self._digest()
        except OSError:
            return False

    def _digest(self) -> bytes:
        digest = hashlib.sha256()
        for path in sorted(self._folder.rglob("*")):
            if path.is_file() and path != self._seal:
                digest.update(path.name.encode() + path.read_bytes())
        return digest.digest()
