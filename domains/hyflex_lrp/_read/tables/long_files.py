"""The rows of a CSV file that may be too long to hold as text, a batch at a time."""

import codecs
import csv
import gzip
import io
import logging
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from hyflex_lrp._model.numbers import Ints
from hyflex_lrp._read.tables.sheets import (
    END,
    HEADER_WITHIN,
    HeaderScore,
    delimiter_of,
    lines_of,
    parse_lines,
    text_of,
)
from hyflex_py import InputError

MAX_LONG_BYTES = 1_000_000_000
# Up to here, a file is read whole, as the other tables are.
_WHOLE_BYTES = 10_000_000
_BLOCK = 1 << 20
# A batch this small stays in the processor's cache.
BATCH = 1_000
_PACKED = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

Batch = tuple[Ints, list[list[Any]]]
"""Rows, after their numbers."""


class LongFile:
    """`guessed`: the text was not Unicode, and was taken to be Windows-1252."""

    def __init__(self, path: Path, encoding: str | None, limit: int, score: HeaderScore) -> None:
        self._path, self._limit, self._excess = path, limit, ""
        self._text: str | None = None
        self._encoding, self.guessed = "utf-8-sig", False
        with self._refusing_damage():
            with path.open("rb") as file:
                start = file.read(6)
            self._open: Any = next((v for k, v in _PACKED.items() if start.startswith(k)), open)
            if self._open is open and path.stat().st_size <= _WHOLE_BYTES:
                self._text, self.guessed = text_of(path, encoding)
                self._count(iter([self._text]))
            else:
                self._survey(encoding)
            with self._lines() as lines:
                self.delimiter = delimiter_of("".join(islice(lines, 10 * HEADER_WITHIN)), score)

    def check_size(self) -> None:
        if self._excess:
            raise InputError(f"{self._path}: {self._excess}")

    def batches(self) -> Iterator[Batch]:
        """Yield all rows, with the empty ones. Their cells are not trimmed."""
        with self._refusing_damage(), self._lines() as lines:
            # A quote that is never closed would swallow the remaining rows, and this last one too.
            reader, done = parse_lines(chain(lines, [END]), self.delimiter), 0
            while True:
                rows: list[list[str]] = []
                try:
                    rows.extend(islice(reader, BATCH))
                except csv.Error:
                    rows.append([f'"{END}'])
                heights = np.ones(len(rows), np.int64)
                if reader.line_num - done != len(rows):
                    heights += ["".join(row).count("\n") for row in rows]
                numbers, done = done + 1 + heights.cumsum() - heights, reader.line_num
                if rows[-1] == [END]:
                    yield numbers[:-1], rows[:-1]
                    return
                if rows[-1] and rows[-1][-1].endswith(END):
                    raise InputError(
                        f"{self._path}, row {numbers[-1]}: a quote is not closed. Close it."
                    )
                yield numbers, rows

    @contextmanager
    def _lines(self) -> Iterator[Iterator[str]]:
        if self._text is not None:
            yield lines_of(self._text)
        else:
            with self._stream() as stream:
                yield stream

    def _stream(self) -> TextIO:
        return io.TextIOWrapper(self._open(self._path, "rb"), self._encoding)

    def _survey(self, encoding: str | None) -> None:
        """Find the encoding, and count the lines, which is much quicker than parsing them."""
        with self._open(self._path, "rb") as file:
            start = file.read(4)
        marked = [name for mark, name in _MARKS.items() if start.startswith(mark)]
        for name in marked[:1] or ("utf-8-sig", encoding or "cp1252"):
            self._encoding = name
            try:
                with self._stream() as stream:
                    self._count(iter(lambda: stream.read(_BLOCK), ""))
            except UnicodeError:
                continue
            except LookupError:
                raise InputError(
                    f"{self._path}: the encoding {name!r} is unknown. Give one like cp1250."
                ) from None
            self.guessed = name == "cp1252" and encoding is None
            if self.guessed:
                logging.getLogger("hyflex_py").warning(
                    f"{self._path} was read as Windows-1252. If names look wrong, save it as UTF-8."
                )
            return
        raise UnicodeError

    def _count(self, blocks: Iterator[str]) -> None:
        size = lines = 0
        for block in blocks:
            if "\0" in block:
                raise UnicodeError
            size, lines = size + len(block), lines + block.count("\n") - block.count("\n\n")
            if lines > self._limit + BATCH:
                self._excess = too_many_lines(self._limit)
            elif size > MAX_LONG_BYTES:
                self._excess = (
                    f"larger than the limit of {MAX_LONG_BYTES / 1e6:,g} MB. Export fewer columns."
                )
            if self._excess:
                return

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except UnicodeError:
            raise InputError(f"{self._path}: not a text file. Save it as UTF-8 text.") from None
        except (EOFError, gzip.BadGzipFile, zlib.error, lzma.LZMAError):
            raise InputError(f"{self._path}: the packed file is damaged. Copy it again.") from None
        except OSError as error:
            raise InputError(
                f"{self._path}: {error.strerror}. Give the path of a readable file."
            ) from None


def too_many_lines(limit: int) -> str:
    return f"more lines than the limit of {limit:,}. Keep fewer dates."
