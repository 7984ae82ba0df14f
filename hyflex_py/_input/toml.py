"""TOML files."""

import tomllib
from pathlib import Path
from typing import Any

from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.text import read_text

MAX_BYTES = 2_000_000


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path, max_bytes=MAX_BYTES))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path}: not valid TOML: {error}. Put text in straight quotes, and write paths with /."
        ) from None
