"""Trucks and tariffs that cost nothing, and owned trucks without number."""

from cohaul.scenarios.model import Scenario, Vehicle
from cohaul.scenarios.validation.places import Faults

_PRICES = "rent_per_hour, fixed_cost or cost_per_km"


def doubtful_fleet(scenario: Scenario) -> Faults:
    for vehicle in scenario.vehicles:
        if vehicle.count != 0 and (doubt := _no_price(vehicle, scenario.fuel_price)):
            yield f"vehicles ({vehicle.name})", doubt
        if vehicle.owner and vehicle.count is None:
            fact = f"is missing, so {vehicle.owner} owns any number of these."
            yield f"vehicles ({vehicle.name}), count", f"{fact} Give the number that it has."
    for tariff in scenario.tariffs:
        if not (tariff.per_drop or tariff.per_kg or tariff.per_pallet or tariff.per_tonne_km):
            remedy = "Give per_drop, per_kg, per_pallet or per_tonne_km."
            yield f"tariffs ({tariff.name})", f"has no price, so it carries for nothing. {remedy}"


def _no_price(vehicle: Vehicle, fuel_price: float) -> str | None:
    burns = vehicle.fuel_model or vehicle.litres_per_km or vehicle.litres_per_tonne_km
    if vehicle.rent_per_hour or vehicle.fixed_cost or vehicle.cost_per_km or (burns and fuel_price):
        return None
    if burns:
        fact = "its only cost is fuel, and fuel_price is 0, so it drives for nothing."
        return f"{fact} Give fuel_price, or {_PRICES}."
    fuel = " fuel_price counts only with fuel_model or litres_per_km." if fuel_price else ""
    return f"has no price, so it drives for nothing. Give {_PRICES}.{fuel}"
