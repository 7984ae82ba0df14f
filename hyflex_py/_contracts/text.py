"""The one place where users' files are decoded.

It is a contract because `Domain.read_solution` reads JSON by default.
"""

import codecs
import gzip
import json
import lzma
import os
import zlib
from pathlib import Path
from typing import Any

from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import log

MAX_BYTES = 200_000_000
# A long front of the largest solutions takes several hundred MB, and must open again.
MAX_STORED_BYTES = 2_000_000_000

_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"
_CHUNK = 1 << 22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(
    path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES, encoding: str | None = None
) -> str:
    """Read a text file as editors save it: UTF-8, UTF-16, UTF-32 or Windows-1252, any line end.

    It may be packed by gzip or xz; `max_bytes` is then for its content.
    `encoding` takes the place of Windows-1252, for files that are not Unicode.
    Raises `InputError` for a file that is missing, empty, binary or larger than `max_bytes`.
    """
    raw = _read_bytes(path, max_bytes)
    try:
        text, used = _decode(raw, encoding or "cp1252")
    except LookupError:
        raise InputError(
            f"{path}: the encoding {encoding!r} is unknown. Give one like cp1250."
        ) from None
    if text is None or "\0" in text:
        raise InputError(f"{path}: not a text file. Save it as UTF-8 text.")
    if used == "cp1252" and encoding is None:
        log.warning(f"{path} was read as Windows-1252. If names look wrong, save it as UTF-8.")
    # Old DOS tools end a file with Ctrl-Z.
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if not text.strip():
        raise InputError(f"{path}: the file is empty. Check that it was saved whole.")
    return text


def _read_bytes(path: str | os.PathLike[str], max_bytes: int) -> bytearray:
    raw, packed = bytearray(), False
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            packed = (start := file.peek(6)).startswith((_GZIP, _XZ))
            source: Any = (gzip if start.startswith(_GZIP) else lzma).open(file) if packed else file
            while size <= max_bytes and (chunk := source.read(_CHUNK)):
                raw += chunk
                size = max(size, len(raw))
    except MemoryError:
        raise InputError(f"{path}: too large for the memory that this process may use.") from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if packed:
            raise InputError(f"{path}: the packed file is damaged. Copy it again.") from None
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: {reason}. Give the path of a readable file.") from None
    if size > max_bytes:
        raise InputError(
            f"{path}: {'unpacked, ' * packed}larger than the limit of {max_bytes / 1e6:g} MB. "
            "Check that it is the right file."
        )
    return raw


def unpacked_name(path: str | os.PathLike[str]) -> Path:
    """`a.vrp.gz` becomes `a.vrp`, for a reader that goes by the suffix."""
    path = Path(path)
    return path.with_suffix("") if path.suffix.lower() in (".gz", ".xz") else path


def _decode(raw: bytearray, code_page: str) -> tuple[str | None, str]:
    encodings = [name for mark, name in _MARKS if raw.startswith(mark)][:1]
    if not encodings and b"\0" in raw[:2]:
        encodings = ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8-sig", code_page]:
        try:
            return raw.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    return None, ""


def read_json(path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES) -> Any:
    """Read a JSON file as `read_text` does. Bad syntax or a repeated key is an `InputError`."""

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries = dict(pairs)
        if len(entries) < len(pairs):
            keys = [key for key, _ in pairs]
            repeated = next(key for key in keys if keys.count(key) > 1)
            raise InputError(f"{path}: an object has the key {repeated!r} twice. Remove one.")
        return entries

    text = read_text(path, max_bytes=max_bytes)
    try:
        return json.loads(text, object_pairs_hook=distinct)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). "
            "Correct it, or copy the file again if it was cut short."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: the JSON is nested too deeply or holds an endless number. Export it again."
        ) from None
