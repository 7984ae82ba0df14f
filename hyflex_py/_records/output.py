"""A folder for a run's files. It knows which of them are ours, and leaves the others alone."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

from hyflex_py._contracts.errors import InputError
from hyflex_py._contracts.log import log
from hyflex_py._records.files import FileHeldError, encoded, write_atomically

LEDGER = ".hyflex-files.json"
RESULT = "result.json"
SCENARIOS = "scenarios.json"
# The run of a study's own files. They outlast a result that is saved beside them.
STUDY = "study"
# If so many names of one file are refused, the fault is the folder's.
_MOST_HELD = 5

# Version 0.1 kept no ledger. These are its files, if they are about as old as its result.
_RELEASED = re.compile(
    r"(plans/\d+/)?routes\.(csv|geojson)|front\.csv|report\.html"
    r"|(front|convergence|compromise|least-[a-z0-9-]+)\.png"
)
_RELEASED_WITHIN = 3600
_RELEASED_STUDY = re.compile(
    r"runs\.csv|report\.html|tables/(ranking|medians|pairwise|scales)\.(csv|tex)"
    r"|figures/(heat-map|heuristics-.+|\d+-.+-(fronts|convergence|boxes|maps))\.(png|svg)"
)
# These files are ours by their content, as they may have been copied here.
_STARTS = {
    RESULT: re.compile(rb'\{\s*"format": \d+,\s*"domain": '),
    "study.json": re.compile(rb'\{\s*"format": \d+,\s*"title": '),
    SCENARIOS: re.compile(rb'\{\s*"format": \d+,\s*"title": '),
}


def run_name(domain: str, iterations: int, seconds: float) -> str:
    """Tells one run's files from another's."""
    return f"{domain} {iterations} {float(seconds)!r}"


class Output:
    """`run` names the run whose files are written. The ledger has each file's digest and run."""

    def __init__(self, folder: Path, run: str = "") -> None:
        self.folder, self._run = folder, run
        try:
            stored = json.loads((folder / LEDGER).read_bytes())
            self._ledger = {str(name): (str(a), str(b)) for name, (a, b) in stored.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            self._ledger = self._released_study() | self._released_files()

    def is_foreign(self, name: str) -> bool:
        """Whether the name is taken by a file that we did not write, or that was changed since."""
        path = self.folder / name
        if not os.path.lexists(path):
            return False
        if name in _STARTS and self._holds(name):
            return False
        return name not in self._ledger or self._ledger[name][0] != _digest(path)

    def write(self, name: str, content: str | bytes) -> Path:
        """Write the file, under a numbered name if its own is foreign or is held open."""
        raw, wanted = encoded(content), Path(name)
        others = (wanted.with_stem(f"{wanted.stem}-{number}").as_posix() for number in count(2))
        free = (each for each in chain([name], others) if not self.is_foreign(each))
        held = False
        for tries, candidate in enumerate(free, 1):
            try:
                write_atomically(self.folder / candidate, raw)
                break
            except FileHeldError:
                # Readers look for a result or a study under its own name alone.
                if name in _STARTS or tries == _MOST_HELD:
                    raise
                held = True
        if candidate != name:
            why = "is open in another program" if held else "is not ours"
            log.warning(f"{self.folder / name} {why}, so it stays. Ours is {candidate}.")
        self._ledger[candidate] = hashlib.sha256(raw).hexdigest(), self._run
        return self.folder / candidate

    def drop_other_runs(self) -> None:
        """Remove their files. One that is held open stays in the ledger, for the next run."""
        inside = self.folder.resolve()
        for name in [
            name for name, (_, run) in self._ledger.items() if run not in (self._run, STUDY)
        ]:
            path = self.folder / name
            try:
                if path.resolve().is_relative_to(inside) and path.is_file():
                    path.open("rb").close()
                    if not self.is_foreign(name):
                        path.unlink()
                        _remove_empty_folders(self.folder, name)
            except OSError:
                log.warning(f"{path} is from an earlier run, but cannot be removed. Is it open?")
            else:
                del self._ledger[name]

    def save_ledger(self) -> None:
        """Without the ledger nothing is lost, so a failure only warns."""
        try:
            if self._ledger:
                write_atomically(self.folder / LEDGER, json.dumps(self._ledger, indent=0))
        except InputError as error:
            log.warning(f"the next run will not know this one's files. {error}")

    def _holds(self, name: str) -> bool:
        with suppress(OSError), (self.folder / name).open("rb") as file:
            return bool(_STARTS[name].match(file.read(100)))
        return False

    def _released_study(self) -> dict[str, tuple[str, str]]:
        paths = [*self.folder.glob("*.*"), *self.folder.glob("[tf]*/*.*")]
        return {
            name: (_digest(path), STUDY)
            for path in (paths if self._holds("study.json") else [])
            if _RELEASED_STUDY.fullmatch(name := path.relative_to(self.folder).as_posix())
        }

    def _released_files(self) -> dict[str, tuple[str, str]]:
        if not self._holds(RESULT):
            return {}
        written, run = (self.folder / RESULT).stat().st_mtime, "0.1"
        with suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads((self.folder / RESULT).read_bytes())
            run = run_name(stored["domain"], stored["iterations"], stored["seconds"])
        return {
            name: (_digest(path), run)
            for path in [*self.folder.glob("*.*"), *self.folder.glob("plans/*/*")]
            if _RELEASED.fullmatch(name := path.relative_to(self.folder).as_posix())
            and path.is_file()
            and -5 < path.stat().st_mtime - written < _RELEASED_WITHIN
        }


@contextmanager
def output(folder: Path, run: str = "") -> Iterator[Output]:
    """What was written is noted even if a later file fails."""
    opened = Output(folder, run)
    try:
        yield opened
    finally:
        opened.save_ledger()


def _remove_empty_folders(folder: Path, name: str) -> None:
    with suppress(OSError):
        for parent in list(Path(name).parents)[:-1]:
            (folder / parent).rmdir()


def _digest(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return ""
