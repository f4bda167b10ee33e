"""Which settings and norm tables a design drew on.

Each function gives the condition of those that only some designs use. Any other counts as used
whenever its part of the project is.
"""

from __future__ import annotations

from collections.abc import Mapping

from hydraulics.demand.consumers import kind_of
from hydraulics.demand.residents import all_residents
from hydraulics.gravity.design import SewerDesign
from hydraulics.site.town import Town
from hydraulics.station.brief import SEWAGE, WATER
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE
from vodotrasa.exporting.note.front import Scope
from vodotrasa.project.settings import SETTINGS

Conditions = Mapping[str, object]  # by name: true if it was used

_DEMAND_TABLES = "population_factor", "least_population_factor", "hourly_patterns", "town_fires"
_DETAILING_TABLES = (
    "fitting_sizes", "part_masses", "valve_masses", "well_clearances", "water_wells",
    "precast_parts",
)  # fmt: skip
_STATION_TABLES = (
    "station_velocities", "motors", "motor_margins", "impeller_trims", "local_losses",
    "transformers", "building_prices", "equipment_prices",
)  # fmt: skip
_STATION_PRICES = "energy", "capacity", "staff", "main", "index"
_SEWAGE_FROM_DEMAND = (
    "norm_l_day", "unaccounted_share", "first_shift_hour", "cold_shop_l", "hot_shop_l",
    "site_worker_l", "shower_l",
)  # fmt: skip


def used_settings(scope: Scope) -> dict[str, list[str]]:
    """Their keys, by group."""
    design = scope.design
    groups: dict[str, Conditions] = {}
    if design.water or design.sewers:
        groups["town"] = _town(design.town)
    if "demand" in scope.parts:
        groups["demand"] = demand_conditions(design.town)
        groups["storage"] = _storage(design.town, design.water)
    elif "sewer" in scope.parts:
        others = [name for name in _names("demand") if name not in _SEWAGE_FROM_DEMAND]
        groups["demand"] = {**demand_conditions(design.town), **dict.fromkeys(others, False)}
    if design.water:
        groups["water"] = _water(design.water, bool(design.review and design.review.surges))
    for sewer in design.sewers:
        groups[sewer.network.key] = _gravity(sewer)
    if scope.stations:
        groups |= {"station": _station(scope), "prices": _prices()}
    return {
        group: [f"{group}.{name}" for name in _names(group) if conditions.get(name, True)]
        for group, conditions in groups.items()
    }


def _names(group: str) -> list[str]:
    return [key.partition(".")[2] for key in SETTINGS if key.startswith(f"{group}.")]


def _town(town: Town) -> Conditions:
    """Tolerances of tracing are the program's own, and no design parameters."""
    return {
        "join_tolerance_m": False,
        "point_reach_m": False,
        "terrain_smoothing_m": town.settings.town.terrain_smoothing_m,
        "street_width_m": town.layers.streets and town.housing,
    }


def demand_conditions(town: Town) -> Conditions:
    districts, consumers = [one.district for one in town.housing], town.layers.consumers
    at_points = any(consumer.population for consumer in consumers)
    staffed = [one for one in consumers if one.workers or one.shift_workers]
    kinds = {kind_of(consumer, town.norms) for consumer in staffed}
    by_head = [one for one in districts if not (one.green_ha or one.paved_ha)]
    overridden = "norm_l_day", "day_factor", "least_day_factor", "least_alpha"
    factored = [group for group in all_residents(town) if not group.typed_hour_factor]
    return {
        **{
            name: at_points or any(getattr(one, name) is None for one in districts)
            for name in overridden
        },
        "storeys": not districts or any(one.storeys is None for one in districts),
        "alpha": any(group.alpha == town.settings.demand.alpha for group in factored),
        "unaccounted_share": town.population,
        "watering_l_day": at_points or any(one.watering_l_day is None for one in by_head),
        "green_l_m2": any(district.green_ha for district in districts),
        "paved_l_m2": any(district.paved_ha for district in districts),
        "first_shift_hour": staffed
        or any(kind_of(one, town.norms) == "plant" for one in consumers),
        "cold_shop_l": kinds - {"site"},
        "hot_shop_l": any(one.hot_share or one.shift_hot_workers for one in staffed),
        "site_worker_l": "site" in kinds,
        "shower_l": staffed,
        "indoor_fire_ls": town.settings.demand.indoor_fire_ls,
    }


def _storage(town: Town, water: WaterDesign | None) -> Conditions:
    """With no network there is a tank and there are reservoirs."""
    has_schedule = not water or water.network.has_pumped_tank
    is_chosen = has_schedule and not town.settings.storage.schedule
    return {
        "schedule": has_schedule,
        **dict.fromkeys(("most_steps", "most_pumps"), is_chosen),
        "tank_reduction": (not water or water.tower) and town.settings.storage.tank_reduction,
        **dict.fromkeys(
            ("reservoirs", "reservoir_water_m", "own_needs_share"), not water or water.reservoirs
        ),
        **dict.fromkeys(("vessel_starts", "vessel_pressure_ratio"), water and water.vessel),
    }


def _water(water: WaterDesign, has_surges: bool) -> Conditions:
    features, has_fire = [pipe.feature for pipe in water.graph.pipes], FIRE in water.regimes
    is_sized = any(reason.economic_mm for reason in water.size_reasons)
    return {
        "regimes": False,  # each has its own section
        "profile": False,
        **dict.fromkeys(("sizing", "economic_factor", "min_diameter_mm"), is_sized),
        "material": any(feature.material is None for feature in features),
        "fire_head_m": has_fire or water.outages,
        **dict.fromkeys(("max_fire_velocity_ms", "max_fire_gradient"), has_fire),
        "tower_in_fire": has_fire and water.tower,
        "repair_share": water.outages,
        "ring_tolerance_m": water.rings,
        "surge_limit_m": has_surges,
    }


def _gravity(sewer: SewerDesign) -> Conditions:
    return {
        "roughness_n": sewer.basis.rules.formula != "fedorov",
        "drainage": sewer.plots,
        "peak_consumers": any(flow.concentrated_ls or flow.unpeaked_ls for flow in sewer.flows),
    }


def _station(scope: Scope) -> Conditions:
    briefs = [plant.brief for _, plant in scope.stations if plant.brief.kind == WATER]
    on_network = any(brief.node is not None for brief in briefs)
    return {"reservoir_depth_m": on_network, "fire_layer_m": on_network, "flooded": briefs}


def _prices() -> Conditions:
    """The others serve the comparison of variants."""
    return {name: name in _STATION_PRICES for name in _names("prices")}


def used_tables(scope: Scope) -> list[str]:
    design, town = scope.design, scope.design.town
    kinds = {kind_of(consumer, town.norms) for consumer in town.layers.consumers}
    has_uses = any(consumer.use for consumer in town.layers.consumers)
    used: dict[str, object] = {}
    if "demand" in scope.parts:
        used |= dict.fromkeys(_DEMAND_TABLES, True)
        used |= dict.fromkeys(("building_patterns", "unit_norms"), has_uses)
        used |= dict.fromkeys(("plant_fires", "shift_patterns"), "plant" in kinds)
        used["tower_tanks"] = not design.water or design.water.tower
        used["reservoir_plans"] = not design.water or design.water.reservoirs
    if water := design.water:
        used |= {f"pipes_{size.material}": True for size in water.sizes}
        used |= {"headloss_laws": True, "pipe_elasticity": design.review and design.review.surges}
        used |= dict.fromkeys(_DETAILING_TABLES, design.detailing)
    for sewer in design.sewers:
        own = (name for name in town.norms if name.startswith(f"{sewer.network.key}_"))
        used |= dict.fromkeys((*own, "sewer_materials", "sewer_costs", "manholes"), True)
    used["lift_costs"] = any(sewer.lifts for sewer in design.sewers)
    used["crossings"] = any(sewer.crossings for sewer in design.sewers)
    if scope.stations:
        plants = [plant for _, plant in scope.stations]
        used |= dict.fromkeys(_STATION_TABLES, True)
        used |= {f"{k}_pumps": any(p.brief.kind == k for p in plants) for k in (WATER, SEWAGE)}
        used["pump_curves"] = any(plant.pump.curve_origin for plant in plants)
    return [name for name in town.norms if used.get(name)]
