"""Where the page's box Streets gets its tiles."""

import re
from typing import Any
from urllib.parse import urlsplit

import attrs

from hyflex_py._contracts.errors import InputError

OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
# What Leaflet fills in. It stops at any other name in braces.
_FIELDS = {"{z}", "{x}", "{y}", "{-y}", "{s}", "{r}"}


@attrs.frozen
class Tiles:
    """`credit` is the text that the map shows with them. Without one, it credits OpenStreetMap."""

    address: str = attrs.field(default=OPENSTREETMAP)
    credit: str = ""

    @address.validator
    def _check_address(self, _: object, address: str) -> None:
        fields = {each.replace("-", "") for each in re.findall(r"{-?[xyz]}", address)}
        unknown = set(re.findall(r"{[^{}]*}", address)) - _FIELDS
        if not _host(address) or len(fields) < 3 or unknown:
            remedy = f"Put its value in place of {min(unknown)}" if unknown else "Give one"
            raise InputError(
                f"tiles: {address!r} is no address of tiles. {remedy}, like "
                "https://tiles.example.org/{z}/{x}/{y}.png."
            )

    @classmethod
    def given(cls, address: str | None, credit: str | None) -> "Tiles":
        if credit and address is None:
            raise InputError("a credit for tiles needs their address. Give tiles too.")
        return cls(OPENSTREETMAP if address is None else address, credit or "")

    def script_data(self) -> dict[str, Any]:
        host = _host(self.address)
        is_osm = f".{host}".endswith((".openstreetmap.org", ".osm.org"))
        return {
            "address": self.address,
            "host": host,
            "credit": "" if is_osm else self.credit,
            "needsReferer": is_osm,
        }


def _host(address: str) -> str:
    """Return the server's name, or nothing if this is no web address."""
    try:
        parts = urlsplit(address)
    except ValueError:
        return ""
    return (parts.hostname or "").removeprefix("{s}.") if parts.scheme in ("http", "https") else ""
