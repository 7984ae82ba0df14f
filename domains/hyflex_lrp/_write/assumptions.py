"""The factors behind a plan's fuel and CO2, and where each is from."""

from typing import Any

from hyflex_lrp._model.model import Model
from hyflex_lrp._model.vehicle_classes import CLASSES, SOURCE
from hyflex_lrp._model.vehicles import CLASS, DEFAULT, FUEL_FIGURES, OPTION, ROW, Vehicle


def factor_rows(model: Model, emissions: str) -> list[dict[str, Any]]:
    return [
        {
            "vehicle": vehicle.id or "all",
            **{name: float(f"{getattr(vehicle, name):.6g}") for name in FUEL_FIGURES},
            "unit": _unit(vehicle),
            "CO2_counted": "as you gave it"
            if vehicle.origins["co2_per_unit"] in (ROW, OPTION)
            else {"exhaust": "at the exhaust", "well-to-wheel": "well-to-wheel"}[emissions],
            "sources": _sources(vehicle),
        }
        for vehicle in model.vehicles
    ]


def _unit(vehicle: Vehicle) -> str:
    if vehicle.vehicle_class:
        return CLASSES[vehicle.vehicle_class].energy.unit
    return "litre or kWh" if vehicle.origins["co2_per_unit"] == ROW else "litre"


def _sources(vehicle: Vehicle) -> str:
    sources = {DEFAULT: "only illustrative", ROW: "your table", OPTION: "your options"}
    if vehicle.vehicle_class:
        sources[CLASS] = f"a {CLASSES[vehicle.vehicle_class].description}, from the {SOURCE}"
    return " ".join(
        f"{', '.join(names)}: {source}."
        for origin, source in sources.items()
        if (names := [name for name in FUEL_FIGURES if vehicle.origins[name] == origin])
    )
