"""The result that users hold: a record that saves, plots and prints itself."""

import os
from pathlib import Path

import attrs

from hyflex_py._present.summary import summarise
from hyflex_py._records.files import write_atomically
from hyflex_py._records.result import Record


@attrs.frozen(kw_only=True, repr=False)
class Result(Record):
    """A run's front, sorted by objective, and its record. `docs/results.md` explains the fields."""

    _files: dict[str, str] = attrs.field(factory=dict, eq=False)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write `result.json` into the folder, and return its path.

        A result that comes from `solve` also writes the domain's files, such as front.csv.
        """
        path = Path(folder) / "result.json"
        write_atomically(path, self._to_text())
        for name, text in self._files.items():
            write_atomically(path.parent / name, text)
        # What an earlier, longer front left behind would pass for part of this one.
        for name in {Path(name).name for name in self._files if name.startswith("plans/")}:
            for old in path.parent.glob(f"plans/[0-9]*/{name}"):
                if old.relative_to(path.parent).as_posix() not in self._files:
                    old.unlink()
        return path

    def plot(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write pictures of the front, the convergence and the highlighted solutions."""
        from hyflex_py._present.figures import save_figures

        return save_figures(self, Path(folder))

    def __str__(self) -> str:
        return summarise(self)

    def __repr__(self) -> str:
        return f"<Result of {self.domain}: a front of {len(self.front)} in {self.seconds:.2f} s>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds the best front so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
