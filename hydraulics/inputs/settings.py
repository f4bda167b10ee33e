"""The engineering settings, grouped as their keys are: `water.material`, `sewer.formula`."""

from __future__ import annotations

from dataclasses import dataclass, field

from hydraulics.inputs.declared import declared
from hydraulics.inputs.features import (
    USUAL_ALPHA,
    USUAL_DAY_FACTOR,
    USUAL_NORM_L_DAY,
    USUAL_SHOWER_L,
    USUAL_STOREYS,
    USUAL_WATERING_L_DAY,
)
from hydraulics.inputs.materials import (
    SEWER_MATERIALS,
    SEWER_TABLE,
    USUAL_FOR_MAINS,
    WATER_MATERIALS,
    WATER_TABLE,
)
from hydraulics.inputs.notation import HOUR_LIST, REGIME_LIST, SCHEDULE


@dataclass(frozen=True)
class TownSettings:
    join_tolerance_m: float = declared(
        1.5, "Line ends this close are joined", "m", (0.001, 50), usual=(0.001, 10)
    )
    point_reach_m: float = declared(
        10.0,
        "A node feature this close to a pipe belongs to it",
        "m",
        (0.001, 200),
        usual=(0.001, 50),
    )
    frost_depth_m: float = declared(1.2, "Depth of frost in the ground", "m", (0, 5), usual=(0, 3))
    soil: str = declared(
        "clay",
        "Sets the greatest depth, trench sides and casings",
        choices=("clay", "sand", "wet", "rock"),
    )
    groundwater_m: float | None = declared(
        None, "Depth of groundwater, for the profiles", "m", (0, 50), usual=(0, 14)
    )
    terrain_smoothing_m: float = declared(
        0.0, "Radius over which a noisy DEM is smoothed", "m", (0, 500)
    )
    street_width_m: float = declared(
        20.0, "For deriving blocks from streets", "m", (2, 100), usual=(5, 70)
    )


@dataclass(frozen=True)
class DemandSettings:
    norm_l_day: float = declared(
        200.0, "Mean demand of a resident", "L/day", (10, 1000), usual=USUAL_NORM_L_DAY
    )
    storeys: int = declared(
        3, "Storeys where no district or node gives them", limits=(1, 40), usual=USUAL_STOREYS
    )
    day_factor: float = declared(
        1.2, "Peak day over mean day", limits=(1, 2), usual=USUAL_DAY_FACTOR
    )
    least_day_factor: float = declared(0.8, "Least day over mean day", limits=(0.3, 1))
    alpha: float = declared(1.3, "α in the hourly factor K = α·β", limits=(1, 2), usual=USUAL_ALPHA)
    unaccounted_share: float = declared(
        0.1, "Added to the residents' demand", limits=(0, 0.5), usual=(0, 0.3)
    )
    watering_l_day: float = declared(
        50.0, "Watering for each resident", "L/day", (0, 200), usual=USUAL_WATERING_L_DAY
    )
    green_l_m2: float = declared(
        3.0, "Watering of a square metre of greenery", "L", (0, 20), usual=(0, 10)
    )
    paved_l_m2: float = declared(
        0.4, "The same for streets and squares", "L", (0, 5), usual=(0, 1.5)
    )
    watering_hours: str = declared("", "If empty, the eight quietest", notation=HOUR_LIST)
    first_shift_hour: int = declared(8, "When the first shift starts", limits=(0, 23))
    cold_shop_l: float = declared(
        25.0, "A worker's demand in a shift", "L", (0, 200), usual=(10, 60)
    )
    hot_shop_l: float = declared(45.0, "The same in a hot shop", "L", (0, 200), usual=(20, 100))
    site_worker_l: float = declared(
        20.0, "The same on a building site", "L", (0, 200), usual=(10, 60)
    )
    shower_l: float = declared(
        25.0,
        "A worker's shower: 375 L over the workers to a shower head",
        "L",
        (0, 500),
        usual=USUAL_SHOWER_L,
    )
    indoor_fire_ls: float = declared(0.0, "Added to the first fire", "L/s", (0, 50), usual=(0, 20))


@dataclass(frozen=True)
class StorageSettings:
    schedule: str = declared(
        "", "Pumps running, or shares of the day, by hour; if empty, the best", notation=SCHEDULE
    )
    most_steps: int = declared(3, "Steps in a designed schedule", limits=(1, 3))
    most_pumps: int = declared(3, "Pumps at its top step", limits=(1, 4))
    tank_reduction: float = declared(
        0.0, "Taken off the tower's regulating volume, as pumps self-regulate", limits=(0, 0.4)
    )
    reservoirs: int = declared(2, "Clear-water reservoirs at each station", limits=(2, 8))
    reservoir_water_m: float = declared(3.5, "Depth of water in them", "m", (2, 8))
    own_needs_share: float = declared(0.01, "The works' own needs, of the day", limits=(0, 0.15))
    vessel_starts: int = declared(6, "Pump starts an hour with a vessel", limits=(2, 30))
    vessel_pressure_ratio: float = declared(
        1.33, "A vessel's greatest absolute pressure over its least", limits=(1.1, 2.5)
    )


@dataclass(frozen=True)
class WaterSettings:
    mode: str = declared(
        "design", "Supplies are given flows; or in check mode pump curves and tank levels set them",
        choices=("design", "check"),
    )  # fmt: skip
    regimes: str = declared("", "The regimes to solve; if empty, all", notation=REGIME_LIST)
    sizing: str = declared(
        "limiting_flows", "How economic diameters are found", choices=("limiting_flows", "formula")
    )
    material: str = declared(
        USUAL_FOR_MAINS, "Material of the mains", choices=WATER_MATERIALS, materials_in=WATER_TABLE
    )
    min_diameter_mm: int = declared(100, "Least designed diameter", "mm", (50, 600))
    economic_factor: float = declared(
        0.75, "The economic factor Э", limits=(0.1, 5), usual=(0.15, 2)
    )
    local_loss_share: float = declared(
        0.0, "Added to friction losses", limits=(0, 0.5), usual=(0, 0.3)
    )
    max_free_head_m: float = declared(60.0, "Greatest free head at a consumer", "m", (20, 200))
    fire_head_m: float = declared(
        10.0, "Free head required in a fire or a repair", "m", (0, 100), usual=(0, 60)
    )
    max_fire_velocity_ms: float = declared(2.5, "Greatest velocity in a fire", "m/s", (1, 6))
    max_fire_gradient: float = declared(
        0.02, "Designed pipes are enlarged until a fire loses no more per metre", limits=(0.002, 1)
    )
    tower_in_fire: bool = declared(False, "The tower keeps its peak-hour supply in a fire")
    repair_share: float = declared(
        0.7, "Part of the demand met with a section shut", limits=(0.3, 1)
    )
    ring_tolerance_m: float = declared(
        0.5,
        "Misclosure allowed in a ring; three times this round the outline",
        "m",
        (0.01, 2),
        usual=(0.01, 1),
    )
    surge_limit_m: float = declared(160.0, "Greatest head with a surge", "m", (50, 1000))
    profile: str = declared(
        "dictating", "The piezometric profile's path", choices=("dictating", "outline")
    )
    hydrant_spacing_m: float = declared(150.0, "Greatest distance between hydrants", "m", (30, 500))


@dataclass(frozen=True)
class SewerSettings:
    method: str = declared(
        "least_cost",
        "The whole tree at once, or pipe by pipe as by hand",
        choices=("least_cost", "downstream"),
    )
    drainage: str = declared("lower_side", "How blocks drain", choices=("lower_side", "bisectors"))
    material: str | None = declared(
        None, "Material of the sewers; if empty, ceramic to 600 mm and concrete above",
        choices=SEWER_MATERIALS, materials_in=SEWER_TABLE,
    )  # fmt: skip
    formula: str = declared(
        "fedorov", "Law of part-full flow", choices=("fedorov", "pavlovsky", "manning")
    )
    roughness_n: float = declared(0.014, "n for Pavlovsky and Manning", limits=(0.008, 0.03))
    min_diameter_mm: int = declared(200, "Least diameter in a street", "mm", (150, 1000))
    unchecked_flow_ls: float = declared(
        5.0, "Up to this flow the least velocity is not checked", "L/s", (0, 30), usual=(0, 15)
    )
    min_cover_m: float = declared(
        0.7, "Least ground above the crown", "m", (0.2, 3), usual=(0.2, 2)
    )
    max_depth_m: float | None = declared(
        None,
        "Greatest depth to the invert; if empty, 7 m, 5 in wet ground and 4 in rock",
        "m",
        (2, 30),
    )
    unchecked_slope: float | None = declared(
        None,
        "A further least slope for unchecked flows",
        limits=(0.0005, 0.05),
        usual=(0.0005, 0.02),
    )
    slope_step: float = declared(
        0.0001, "Designed slopes are multiples of this", limits=(0.00001, 0.001)
    )
    joints: str = declared(
        "crown",
        "By crown, or by water level where that is lower; or by invert",
        choices=("crown", "invert"),
    )
    lift_stations: str = declared(
        "where_needed",
        "Where stations are added",
        choices=("where_needed", "where_cheaper", "never"),
    )
    yard_length_m: float = declared(
        100.0, "Length of a block's own sewer, which sets the start depth", "m", (0, 500)
    )
    section_length_m: float = declared(
        400.0, "Longer lines are divided, unless named or given a length or level", "m", (50, 5000)
    )
    peak_consumers: bool = declared(
        True, "Peak the consumers' mean flow with the rest; if off, add their peak hour after"
    )


@dataclass(frozen=True)
class StationSettings:
    reservoir_depth_m: float = declared(
        0.5, "Floor of the clear-water reservoir below ground", "m", (-5, 6), usual=(-4, 4.5)
    )
    fire_layer_m: float | None = declared(
        None, "Overrides the fire reserve's depth in it", "m", (0, 5), usual=(0, 3)
    )
    losses_m: float | None = declared(
        None, "Overrides the head lost in the station's pipework", "m", (0, 15), usual=(0, 8)
    )
    category: int | None = declared(
        None, "Of reliability; if empty, 1 for water and 2 for sewage", limits=(1, 3)
    )
    standby_pumps: int | None = declared(
        None, "Overrides the category's standby pumps", limits=(0, 4)
    )
    flooded: bool = declared(True, "Water pumps stand under the reservoir's design level")


@dataclass(frozen=True)
class PriceSettings:
    energy: float = declared(
        8.0, "Of a kilowatt-hour; every default price is only an example", limits=(0, 1e6)
    )
    capacity: float = declared(500.0, "Of an installed kVA for a year", limits=(0, 1e9))
    staff: float = declared(1_200_000.0, "A station's wages for a year", limits=(0, 1e12))
    main: float = declared(4000.0, "Of a metre of one main, laid", limits=(0, 1e9))
    index: float = declared(
        150.0, "Multiplies the tables of building and equipment prices", limits=(0, 1e6)
    )


@dataclass(frozen=True)
class Settings:
    town: TownSettings = field(default_factory=TownSettings)
    demand: DemandSettings = field(default_factory=DemandSettings)
    storage: StorageSettings = field(default_factory=StorageSettings)
    water: WaterSettings = field(default_factory=WaterSettings)
    sewer: SewerSettings = field(default_factory=SewerSettings)
    station: StationSettings = field(default_factory=StationSettings)
    prices: PriceSettings = field(default_factory=PriceSettings)
