"""The columns of each table, their usual headings, and the headings that the user gives them."""

import re
from collections.abc import Mapping

from hyflex_lrp._read.tables.table import IGNORE, Chosen
from hyflex_lrp._read.tables.times import SERVICE, WINDOWS, with_units
from hyflex_py import InputError, suggest

PLACE = {
    "lat": "lat latitude | breite breitengrad",
    "lon": "lon lng long longitude | länge längengrad",
    "x": "x | xcoord xcoordinate easting",
    "y": "y | ycoord ycoordinate northing",
}
# Columns that hold two values in a cell.
_PAIRS = {
    "lat_lon": "latlon latlng latlong latitudelongitude",
    "lon_lat": "lonlat lnglat longlat longitudelatitude",
    "coordinates": "coordinates coords gps koordinaten geometry wkt",
    "window": "window timewindow deliverywindow openinghours zeitfenster öffnungszeiten",
}
CUSTOMERS = {
    "id": "id | customerid custid clientid customerno customernumber | code key no nr number"
    " | customer client kunde | name customername",
    "demand": "demand | quantity qty load menge bedarf weight amount volume",
    "volume": "volume",
    "vehicles": "vehicles | allowedvehicles vehicletypes",
    "served_by": "servedby servedbydepot",
    **PLACE,
    **_PAIRS,
    **WINDOWS,
    **SERVICE,
}
# With a fleet, a volume beside another amount is the vehicles' second measure.
FLEET_CUSTOMERS = CUSTOMERS | {"demand": CUSTOMERS["demand"].replace(" volume", " | volume")}
DEPOTS = {
    "id": "id | depotid warehouseid siteid facilityid depotno | code key no nr number"
    " | depot warehouse site facility lager | name depotname",
    "capacity": "capacity | depotcapacity cap maxcapacity throughput kapazität",
    "opening_cost": "openingcost openingcosts | fixedcost fixedcosts setupcost opencost fixkosten"
    " | cost costs",
    "status": "status | depotstatus",
    "opening_co2": "openingco2",
    "handling_cost": "handlingcost",
    "handling_co2": "handlingco2",
    **PLACE,
    **_PAIRS,
    **WINDOWS,
}
VEHICLES = {
    "id": "id | vehicleid typeid vehicletype | vehicle type | name",
    "class": "class vehicleclass",
    "count": "count | available number quantity",
    "depot": "depot | depotid home homedepot",
    "capacity": "capacity | vehiclecapacity payload",
    "volume": "volume | maxvolume",
    "vehicle_cost": "vehiclecost | fixedcost",
    "distance_cost": "distancecost | costperkm",
    "hour_cost": "hourcost | costperhour",
    "fuel_empty": "fuelempty",
    "fuel_full": "fuelfull",
    "fuel_price": "fuelprice",
    "co2_per_unit": "co2perunit | co2perlitre",
    "max_distance": "maxdistance | range",
    "max_duration": with_units("maxduration"),
    "max_stops": "maxstops",
}
ROUTES = {
    "route": "route | routeid tour trip | vehicle truck",
    "depot": "depot | depotid warehouse",
    "customer": "customer | customerid client | id",
    "vehicle": "vehicletype type | vehicle truck",
    "stop": "stop | sequence seq position order",
}
_ROLES = {
    "customers": set(CUSTOMERS),
    "depots": set(DEPOTS),
    "vehicles": set(VEHICLES),
    "routes": set(ROUTES),
    "distances": {"from", "to", "distance"},
    "durations": {"from", "to", "duration"},
}


class Choices:
    """The option `columns`: ROLE:HEADING or TABLE.ROLE:HEADING, joined by commas."""

    def __init__(self, text: str | None) -> None:
        self._entries: list[tuple[list[str], str, str]] = []
        self._found: set[str] = set()
        # A comma that no ROLE: follows is part of a heading.
        for entry in re.split(r",(?=\s*[\w.]+\s*:)", text) if text else ():
            name, _, heading = (part.strip() for part in entry.partition(":"))
            table, _, role = name.casefold().rpartition(".")
            if not heading:
                raise InputError(f"columns: write {entry!r} as ROLE:HEADING, like demand:Menge.")
            if table and table not in _ROLES:
                raise InputError(f"columns: there is no table {table!r}. {suggest(table, _ROLES)}")
            among = {table: _ROLES[table]} if table else _ROLES
            tables = [each for each, roles in among.items() if role in {*roles, IGNORE}]
            if not tables:
                known = {IGNORE}.union(*among.values())
                raise InputError(f"columns: there is no role {role!r}. {suggest(role, known)}")
            self._entries.append((tables, role, heading))

    def of(self, table: str) -> Chosen:
        return [(role, heading) for tables, role, heading in self._entries if table in tables]

    def note(self, found: Mapping[str, int]) -> None:
        self._found |= found.keys()

    def check_all_found(self, label: str) -> None:
        """Those that may be for a file of routes are left to it."""
        for tables, role, heading in self._entries:
            if heading not in self._found and "routes" not in tables:
                raise InputError(
                    f"{label}: columns names {heading!r} as {role}, but no table that can have "
                    "that column has this heading. Correct it."
                )
