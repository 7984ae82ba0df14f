"""One profile's legs between many kerbs: those that a run has stored, and the rest measured."""

import hashlib
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from zipfile import BadZipFile

import numpy as np

from hyflex_lrp._model.numbers import Flags, Floats, Ints
from hyflex_lrp._model.roads import Profile
from hyflex_lrp._read.roads.cache import REMEDY, drafted, remove
from hyflex_lrp._read.roads.engine import THREADS, Engine, Whole, range_for
from hyflex_py import progress_of

# Valhalla's work for a leg grows with the ends of one search, so that has at most so many.
_MOST_ENDS = 1_500
# A request first places all its sites. It should take so many seconds, which makes that a small
# part and lets Ctrl-C through, and have at most so many legs.
_SECONDS, _MOST_LEGS, _FIRST_SEARCHES = 3.0, 300_000, 8
# A profile keeps the tables that were last used: so many, in so many bytes.
_MOST_KEPT, _MOST_BYTES = 20, 2_000_000_000
_UNREADABLE = (OSError, ValueError, KeyError, EOFError, BadZipFile, NotImplementedError)


def legs_between(engine: Engine, profile: Profile, kerbs: Floats, cache: Path) -> Whole:
    """Return the square tables over those kerbs, which are distinct."""
    folder = cache / "-".join(map(str, profile))
    keys = np.ascontiguousarray(kerbs).view(np.complex128).ravel()
    legs = np.zeros((2, len(keys), len(keys)), np.int32)
    stored = _stored_keys(folder)
    known = np.zeros(len(keys), bool)
    for path in sorted(stored, key=lambda path: -np.isin(keys, stored[path]).sum()):
        try:
            known = _fill_from(path, stored[path], keys, legs)
            break
        except _UNREADABLE:
            remove(path)
    if known.all():
        return legs
    new, old = np.flatnonzero(~known), np.flatnonzero(known)
    with progress_of(f"measuring the roads for a {profile}") as advance:
        survey = _Survey(engine, profile, kerbs, legs, len(keys) ** 2 - len(old) ** 2, advance)
        survey.measure(new, np.arange(len(keys)))
        survey.measure(old, new)
    try:
        _store(folder, keys, legs, [path for path in stored if np.isin(stored[path], keys).all()])
    except OSError as error:
        logging.getLogger("hyflex_py").warning(
            f"{folder}: the distances cannot be stored here ({error.strerror or error}), so the "
            f"next run measures them again. {REMEDY}"
        )
    return legs


class _Survey:
    """Fills blocks of the `legs`, of which so many are `wanted` in all."""

    def __init__(
        self,
        engine: Engine,
        profile: Profile,
        kerbs: Floats,
        legs: Whole,
        wanted: int,
        advance: Callable[[float], None],
    ) -> None:
        self._engine, self._profile, self._kerbs, self._legs = engine, profile, kerbs, legs
        self._range, self._done, self._wanted, self._advance = range_for(kerbs), 0, wanted, advance

    def measure(self, origins: Ints, targets: Ints) -> None:
        """The fewer of the two are searched from, some at a time."""
        if not (len(origins) and len(targets)):
            return
        forwards = len(origins) <= len(targets)
        few, many = (origins, targets) if forwards else (targets, origins)
        size = _FIRST_SEARCHES
        with ThreadPoolExecutor(THREADS) as pool:
            for ends in np.array_split(many, -(-len(many) // _MOST_ENDS)):
                left = few
                while len(left):
                    wave, left, started = *np.split(left, [size * THREADS]), perf_counter()
                    parts = np.array_split(wave, min(THREADS, len(wave)))
                    blocks = [(part, ends) if forwards else (ends, part) for part in parts]
                    self._done += sum(pool.map(self._fill, blocks))
                    self._advance(self._done / self._wanted)
                    in_time = _SECONDS * len(parts[0]) / (perf_counter() - started)
                    size = max(int(min(in_time, _MOST_LEGS / len(ends))), 1)

    def _fill(self, block: tuple[Ints, Ints]) -> int:
        origins, targets = (self._kerbs[sites] for sites in block)
        found = self._engine.table(self._profile, origins, targets, self._range)
        self._legs[:, block[0][:, None], block[1]] = found
        return len(origins) * len(targets)


def _stored_keys(folder: Path) -> dict[Path, np.ndarray]:
    """Return the kerbs of each stored pair of tables, the last used first."""
    found = {}
    for path in _by_last_use(folder):
        with suppress(*_UNREADABLE), path.open("rb") as file:
            found[path] = np.load(file)["kerbs"]
    return found


def _by_last_use(folder: Path) -> list[Path]:
    times = {}
    for path in folder.glob("*.npz"):
        with suppress(OSError):
            times[path] = path.stat().st_mtime
    return sorted(times, key=times.__getitem__, reverse=True)


def _fill_from(path: Path, theirs: np.ndarray, keys: np.ndarray, legs: Whole) -> Flags:
    """Copy the legs that the file has, and return the kerbs that they are between."""
    _, here, there = np.intersect1d(keys, theirs, assume_unique=True, return_indices=True)
    with path.open("rb") as file, np.load(file) as stored:
        for table, name in zip(legs, ("metres", "seconds"), strict=True):
            # The archive's checksum shows any damage.
            source = stored[name]
            for row, their_row in zip(here, there, strict=True):
                table[row, here] = source[their_row, there]
    with suppress(OSError):
        path.touch()
    return np.isin(np.arange(len(keys)), here)


def _store(folder: Path, keys: np.ndarray, legs: Whole, outgrown: list[Path]) -> None:
    target = folder / f"{hashlib.sha256(keys.tobytes()).hexdigest()[:20]}.npz"
    with drafted(target) as draft, draft.open("wb") as file:
        np.savez(file, kerbs=keys, metres=legs[0], seconds=legs[1])
    others = [path for path in _by_last_use(folder) if path != target]
    kept = [path for path in others if path not in outgrown][: _MOST_KEPT - 1]
    sizes = target.stat().st_size + np.cumsum([path.stat().st_size for path in kept])
    for path in set(others) - set(kept[: int((sizes <= _MOST_BYTES).sum())]):
        remove(path)
