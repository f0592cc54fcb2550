"""A vehicle type's fuel use, given directly or by the comprehensive modal emission model."""

from typing import NamedTuple

from cohaul.scenarios.model import Vehicle

CO2_KG_PER_LITRE = 2.65

LITRES_PER_KJ = 1 / (44 * 737)
ENGINE_KJ_PER_JOULE = 1 / (1000 * 0.45 * 0.45)
AIR_DENSITY = 1.2041
GRAVITY = 9.81
ROLLING_RESISTANCE = 0.01


class FuelModel(NamedTuple):
    curb_kg: float
    engine_friction: float  # kJ a revolution and litre
    engine_speed: float  # revolutions a second
    displacement: float  # litres
    drag: float
    frontal_area: float  # m²


# Illustrative presets, not checked against a source.
FUEL_MODELS = {
    "light": FuelModel(3500, 0.25, 38.34, 4.5, 0.6, 7),
    "medium": FuelModel(5500, 0.20, 36.67, 6.9, 0.7, 8),
    "heavy": FuelModel(14000, 0.15, 30, 10.5, 0.9, 10),
}


class FuelUse(NamedTuple):
    litres_per_km: float  # when empty
    litres_per_kg_km: float


def fuel_use(vehicle: Vehicle, speed_kmh: float) -> FuelUse:
    if vehicle.fuel_model is None:
        return FuelUse(vehicle.litres_per_km or 0.0, (vehicle.litres_per_tonne_km or 0.0) / 1000)
    truck, speed = FUEL_MODELS[vehicle.fuel_model], speed_kmh / 3.6
    # Each term is in kJ a metre.
    engine = truck.engine_friction * truck.engine_speed * truck.displacement / speed
    air = ENGINE_KJ_PER_JOULE * 0.5 * truck.drag * truck.frontal_area * AIR_DENSITY * speed**2
    per_kg = ENGINE_KJ_PER_JOULE * GRAVITY * ROLLING_RESISTANCE
    empty = engine + air + per_kg * truck.curb_kg
    return FuelUse(1000 * LITRES_PER_KJ * empty, 1000 * LITRES_PER_KJ * per_kg)
