"""Where compiled kernels are kept, so that a stale one is never loaded.

numba checks only the file that defines a function. It misses a change in a function or a constant
imported from another file. So the cache folder is named after every source file that could have
gone into the kernel, and any edit or upgrade leads to a new, empty folder.
"""

import hashlib
import os
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.extending import is_jitted

_HERE = Path(__file__).parent


def cache_folder(function: Callable[..., Any]) -> Path | None:
    """A writable folder for this version of the function, or None if there is none."""
    digests = [_digest(package) for package in sorted(_packages(function, set()))]
    if None in digests:
        return None
    key = (digests, numba.__version__, np.__version__, getattr(numba.config, "BOUNDSCHECK", None))
    root = os.environ.get("HYFLEX_CACHE") or platformdirs.user_cache_dir("hyflex-py")
    folder = Path(root) / hashlib.sha256(repr(key).encode()).hexdigest()[:20]
    folder /= re.sub(r"[^\w.]", "", f"{function.__module__}.{function.__qualname__}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def _packages(function: Callable[..., Any], seen: set[int]) -> set[str]:
    """The function's top-level package, and those of the kernels that its module can reach."""
    packages = {function.__module__.partition(".")[0], "hyflex_py"}
    if id(function.__globals__) in seen:
        return packages
    seen.add(id(function.__globals__))
    for value in list(function.__globals__.values()):
        is_ours = isinstance(value, ModuleType) and not value.__name__.startswith(
            ("numba", "numpy")
        )
        for member in list(vars(value).values()) if is_ours else [value]:
            if is_jitted(member):
                packages |= _packages(member.py_func, seen)
    return packages


@cache
def _digest(package: str) -> str | None:
    """A hash of the package's source, or None for code that has no file, as in a notebook."""
    module = sys.modules.get(package)
    if package == "hyflex_py":
        files = sorted(_HERE.glob("*.py"))
    elif roots := getattr(module, "__path__", None):
        files = sorted(file for root in roots for file in Path(root).rglob("*.py"))
    elif source := getattr(module, "__file__", None):
        # A lone script can import constants from the scripts beside it.
        files = sorted(Path(source).parent.glob("*.py"))
    else:
        return None
    try:
        return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()
    except OSError:
        return None
