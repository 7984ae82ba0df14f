"""Which roads a vehicle may use, and what an instance knows of real ones."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from hyflex_lrp._model.numbers import Floats

CAR, TRUCK, BICYCLE = KINDS = ("car", "truck", "bicycle")
# In tonnes and metres. Valhalla takes anything larger for no figure at all.
LARGEST = {"weight": 100, "height": 10, "width": 10, "length": 50}
# The search holds each table of distances and each of durations whole. With this many legs in all
# tables of distances, a run takes under 4 GB.
MAX_LEGS = 10_500**2
CREDIT = "© OpenStreetMap contributors"

Place = tuple[float, float]
"""A longitude and a latitude."""


class Profile(NamedTuple):
    """A kind of vehicle, with its laden weight in tonnes and its size in metres. 0 is no figure."""

    kind: str = CAR
    weight: float = 0.0
    height: float = 0.0
    width: float = 0.0
    length: float = 0.0

    def __str__(self) -> str:
        sizes = zip(self[1:], ("t", "m high", "m wide", "m long"), strict=True)
        given = ", ".join(f"{size:g} {unit}" for size, unit in sizes if size)
        return f"{self.kind} ({given})" if given else self.kind


class RoadTables(NamedTuple):
    """One profile's distances, and its travel minutes unless a speed gives them."""

    matrix: Floats
    durations: Floats | None


class RoadMap(Protocol):
    """A map extract. It goes by places, so it also serves any instance that is cut from another.

    A vehicle with no profile of its own has the `usual` one.
    """

    @property
    def usual(self) -> Profile: ...

    @property
    def sha256(self) -> str: ...

    def lengths(self, profile: Profile, origins: Floats, targets: Floats) -> Floats:
        """Return the kilometres from a few places to others, infinite where no road leads."""

    def tables(self, profile: Profile, places: Floats) -> RoadTables:
        """Return the kilometres and minutes between the places, infinite where no road leads."""

    def shapes(self, profile: Profile, legs: Sequence[tuple[Place, Place]]) -> list[Floats]:
        """Return for each leg the places along its road. It has none if no road leads there."""

    def main_roads(self, places: Floats) -> list[list[Floats]]:
        """Return the roads around those places as lines, in classes from the largest down."""


def most_sites(profiles: int) -> int:
    """Return the limit on sites. Several profiles need one more table, of their shortest legs."""
    return int((MAX_LEGS / (profiles + (profiles > 1))) ** 0.5)


def table_names(profiles: Iterable[Profile]) -> dict[Profile, str]:
    """Return what each profile's tables are called: its kind, and the sizes that tell it apart."""
    names, distinct = {}, list(dict.fromkeys(profiles))
    for profile in distinct:
        rivals, words = [each for each in distinct if each.kind == profile.kind], [profile.kind]
        for name, unit in zip(LARGEST, ("t", "m-high", "m-wide", "m-long"), strict=True):
            size = getattr(profile, name)
            alike = [each for each in rivals if getattr(each, name) == size]
            if size and len(alike) < len(rivals):
                words.append(f"{size:.12g}{unit}".replace(".", "_"))
            rivals = alike
        names[profile] = "-".join(words)
    return names
