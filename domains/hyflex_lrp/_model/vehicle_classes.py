"""Ready vehicle classes, from published emission factors.

The figures are those of SOURCE (Department for Energy Security and Net Zero, Open Government
Licence v3.0), in kg of CO2e. Its factors for a kilometre, over those for a litre or a kWh, give the
consumption.
"""

from typing import NamedTuple

SOURCE = "UK Government GHG Conversion Factors for Company Reporting 2025"


class Energy(NamedTuple):
    """kg a unit: at the `exhaust`, and `upstream` of the tank or battery."""

    unit: str
    exhaust: float
    upstream: float


class VehicleClass(NamedTuple):
    """Consumption is for a kilometre. The source has one figure for a van, whatever its load."""

    description: str
    energy: Energy
    fuel_empty: float
    fuel_full: float


# The average blend at a filling station.
DIESEL = Energy("litre", 2.57082, 0.61101)
MINERAL_DIESEL_UPSTREAM = 0.62409
# Generation, and the grid's losses.
_AT_THE_SOCKET = 0.177 + 0.01853
# Upstream of that is supplying the power stations' fuel, for each of the two.
ELECTRICITY = Energy("kWh", 0.0, round(_AT_THE_SOCKET + 0.0459 + 0.00397, 5))


def _diesel(description: str, empty: float, full: float) -> VehicleClass:
    return VehicleClass(description, DIESEL, empty / DIESEL.exhaust, full / DIESEL.exhaust)


# The factor of the table "Freighting goods" counts the grid's losses too.
_BATTERY_VAN = 0.07609 / _AT_THE_SOCKET
CLASSES = {
    "van": _diesel("diesel van of 1.74 to 3.5 t", 0.27878, 0.27878),
    "electric-van": VehicleClass(
        "battery van of 1.74 to 3.5 t on the UK's grid", ELECTRICITY, _BATTERY_VAN, _BATTERY_VAN
    ),
    "small-rigid": _diesel("rigid lorry of 3.5 to 7.5 t", 0.46138, 0.54068),
    "medium-rigid": _diesel("rigid lorry of 7.5 to 17 t", 0.55061, 0.70603),
    "large-rigid": _diesel("rigid lorry over 17 t", 0.774, 1.10905),
    "articulated": _diesel("articulated lorry over 33 t", 0.64734, 1.06921),
}
# The laden weight of a lorry of each class, for the roads' limits: the most that the class has or,
# for the last two, that the EU allows on three axles and on five.
LORRY_TONNES = {"small-rigid": 7.5, "medium-rigid": 17.0, "large-rigid": 26.0, "articulated": 40.0}
