"""Builds Valhalla's tiles from an extract, once, and trusts only a set that is whole."""

import errno
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import valhalla
from filelock import FileLock

from hyflex_lrp._read.roads.cache import REMEDY, drafted, drop_drafts
from hyflex_lrp._read.roads.engine import configuration
from hyflex_lrp._read.roads.main_roads import save_main_roads
from hyflex_py import InputError, progress_of

MAIN_ROADS = "main-roads.npz"
_CHECKSUMS = "checksums.json"
_PACKAGE = Path(valhalla.__file__).parent
_BUILDER = _PACKAGE / "bin" / f"valhalla_build_tiles{'.exe' * (sys.platform == 'win32')}"
# What the builder says as it begins each stage, with about the share that is then done.
_STAGES = {
    "Parsing ways": 0.15,
    "Parsing relations": 0.35,
    "Parsing nodes": 0.4,
    "Creating graph edges": 0.5,
    "Reclassifying": 0.55,
    " tiles with": 0.6,
    "Enhancing": 0.75,
    "Validating": 0.9,
}
# Writing so many bytes shows whether the disk is full.
_PROBE = 1 << 22
# A tile's header has at most so many bytes, among them the tile's size.
_HEADER = 512


def has_builder() -> bool:
    return _BUILDER.is_file()


def built_tiles(extract: Path, folder: Path, *, left: bool) -> Path:
    """Return the folder of tiles inside that one. Of several runs at once, one builds them."""
    tiles = folder / "tiles"
    if _is_whole(tiles):
        return tiles
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with (
            progress_of(f"reading the roads of {extract.name}") as advance,
            FileLock(folder / "lock"),
        ):
            if not _is_whole(tiles):
                drop_drafts(folder)
                with drafted(tiles) as draft:
                    _build(extract, draft, advance, left=left)
    except OSError as error:
        raise InputError(
            f"{folder}: the roads of {extract.name} cannot be stored here "
            f"({error.strerror or error}). {REMEDY}"
        ) from None
    return tiles


def _files(tiles: Path) -> list[Path]:
    return [*sorted(tiles.rglob("*.gph")), tiles / MAIN_ROADS]


def _checksums(tiles: Path) -> dict[str, int]:
    return {
        path.relative_to(tiles).as_posix(): zlib.crc32(path.read_bytes()) for path in _files(tiles)
    }


def _is_whole(tiles: Path) -> bool:
    with suppress(OSError, ValueError):
        return bool(json.loads((tiles / _CHECKSUMS).read_bytes()) == _checksums(tiles))
    return False


def _build(extract: Path, draft: Path, advance: Callable[[float], None], *, left: bool) -> None:
    draft.mkdir()
    save_main_roads(extract, draft / MAIN_ROADS)
    # The builder goes by the suffix, and cuts a name at each comma.
    try:
        (draft / "extract.osm.pbf").symlink_to(extract.resolve())
    except OSError:
        shutil.copyfile(extract, draft / "extract.osm.pbf")
    settings = configuration(Path(), left=left)
    settings["logging"] = settings["mjolnir"]["logging"] = {"type": "std_out", "color": False}
    (draft / "valhalla.json").write_text(json.dumps(settings), "ascii")
    status, last = _run_builder(draft, advance)
    # The builder does not notice every write that fails.
    (draft / "probe").write_bytes(os.urandom(_PROBE))
    built = _files(draft)[:-1]
    if -status == getattr(signal, "SIGXFSZ", None) or not (status or all(map(_is_full, built))):
        raise OSError(errno.ENOSPC, "a file was cut short")
    if -status == getattr(signal, "SIGKILL", None) or "bad_alloc" in last:
        raise InputError(
            f"{extract}: reading its roads was stopped, probably for lack of memory. Use a smaller "
            "extract."
        )
    if -status in (signal.SIGINT, signal.SIGTERM):
        raise KeyboardInterrupt
    if status or not built:
        raise InputError(
            f"{extract}: Valhalla could make no roads of it ({last}). Download the extract again, "
            "or cut it with all the nodes of its ways."
        )
    for path in filter(Path.is_file, list(draft.iterdir())):
        if path.name != MAIN_ROADS:
            path.unlink()
    (draft / _CHECKSUMS).write_text(json.dumps(_checksums(draft)), "ascii")


def _is_full(tile: Path) -> bool:
    with tile.open("rb") as file:
        return tile.stat().st_size.to_bytes(4, "little") in file.read(_HEADER)


def _run_builder(draft: Path, advance: Callable[[float], None]) -> tuple[int, str]:
    """Return its status and its last words. It stops before it frees any space."""
    # Windows finds the package's libraries by the PATH.
    path = [*map(str, _PACKAGE.parent.glob("pyvalhalla*.libs")), os.environ.get("PATH", "")]
    last = "no message"
    with subprocess.Popen(
        [_BUILDER, "--config", "valhalla.json", "--end", "validate", "extract.osm.pbf"],
        cwd=draft,
        env=os.environ | {"PATH": os.pathsep.join(path)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as builder:
        assert builder.stdout
        try:
            for line in builder.stdout:
                last = re.sub(r"^.*\[[A-Z]+\]|what\(\):", "", line).strip()[:200] or last
                for words in (words for words in _STAGES if words in line):
                    advance(_STAGES[words])
            return builder.wait(), last
        finally:
            builder.kill()
