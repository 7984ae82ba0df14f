"""A folder for a run's files. It knows which of them are ours, and leaves the others alone."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from hyflex_py._contracts.log import log
from hyflex_py._records.files import write_atomically

LEDGER = ".hyflex-files.json"
RESULT = "result.json"
# The run of a study's own files. They outlast a result that is saved beside them.
STUDY = "study"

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
# These two files are ours by their content, as they may have been copied here.
_STARTS = {
    RESULT: re.compile(rb'\{\s*"format": \d+,\s*"domain": '),
    "study.json": re.compile(rb'\{\s*"format": \d+,\s*"title": '),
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
        if not path.exists() and not path.is_symlink():
            return False
        if name in _STARTS and self._holds(name):
            return False
        return name not in self._ledger or self._ledger[name][0] != _digest(path)

    def write(self, name: str, content: str | bytes) -> Path:
        raw, wanted = content.encode() if isinstance(content, str) else content, Path(name)
        others = (wanted.with_stem(f"{wanted.stem}-{number}").as_posix() for number in count(2))
        free = (
            name if not self.is_foreign(name) else next(n for n in others if not self.is_foreign(n))
        )
        if free != name:
            log.warning(f"{self.folder / name} is not ours, so it stays. Ours is {free}.")
        write_atomically(self.folder / free, raw)
        self._ledger[free] = hashlib.sha256(raw).hexdigest(), self._run
        return self.folder / free

    def drop_other_runs(self) -> None:
        inside = self.folder.resolve()
        for name in [
            name for name, (_, run) in self._ledger.items() if run not in (self._run, STUDY)
        ]:
            path = self.folder / name
            with suppress(OSError):
                if path.resolve().is_relative_to(inside) and not self.is_foreign(name):
                    path.unlink()
                    for parent in list(Path(name).parents)[:-1]:
                        (self.folder / parent).rmdir()
            del self._ledger[name]

    def save_ledger(self) -> None:
        if self._ledger:
            write_atomically(self.folder / LEDGER, json.dumps(self._ledger, indent=0))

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


def _digest(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return ""
