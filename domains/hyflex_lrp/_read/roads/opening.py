"""Finds the extract that the option names, and checks that it and Valhalla are there."""

import hashlib
import logging
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from hyflex_lrp._model.road_options import RoadOptions
from hyflex_lrp._model.roads import CAR, Profile
from hyflex_py import InputError

if TYPE_CHECKING:
    from hyflex_lrp._read.roads.extract import Extract

_INSTALL = 'Install the roads extra: pip install ".[roads]" in the checkout of hyflex-py.'
# The first block of a PBF file has this name, within so many bytes.
_MAGIC, _START = b"OSMHeader", 64


def open_extract(
    options: RoadOptions, beside: Path | None, usual: Profile, profiles: Iterable[Profile]
) -> "Extract":
    """A path that leads to no file is tried from the folder `beside`. Nothing is built yet."""
    path = Path(options.roads or "").expanduser()
    if not path.exists() and beside and (beside / path).exists():
        path = beside / path
    sha256 = _digest(path)
    if options.roads_sha256 not in (None, sha256):
        raise InputError(
            f"{path}: this is not the extract whose digest the option roads_sha256 gives. Use that "
            "one, or leave the option out."
        )
    try:
        from hyflex_lrp._read.roads import engine, extract, tiles
    except ImportError as error:
        raise InputError(f"{path}: roads need {error.name or error}. {_INSTALL}") from None
    if not tiles.has_builder():
        raise InputError(
            f"{path}: pyvalhalla {engine.VERSION} cannot read an extract, as it has no tile "
            f"builder. Uninstall it. {_INSTALL}"
        )
    cars = [each for each in profiles if each.kind == CAR and (each.weight or each.length)]
    if cars and not engine.WEIGHS_CARS:
        logging.getLogger("hyflex_py").warning(
            f"Valhalla {engine.VERSION} does not heed the weight or the length of a {cars[0]}. "
            "Give it the profile truck, or use Python 3.12 or later, which gets a newer Valhalla."
        )
    return extract.Extract(path.resolve(), sha256, usual, options)


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            if _MAGIC not in file.read(_START):
                raise InputError(
                    f"{path}: not an OpenStreetMap extract in the PBF format. Download one that "
                    "ends in .osm.pbf, or convert this with osmium cat."
                )
            file.seek(0)
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. Give the option roads the path of a file .osm.pbf."
        ) from None
