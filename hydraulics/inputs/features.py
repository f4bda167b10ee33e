"""What the user traces: one class for each input layer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from hydraulics.inputs.declared import declared
from hydraulics.inputs.materials import SEWER_MATERIALS as SEWER_MATERIALS
from hydraulics.inputs.materials import SEWER_TABLE, WATER_TABLE
from hydraulics.inputs.materials import WATER_MATERIALS as WATER_MATERIALS
from hydraulics.inputs.notation import CURVE, EFFICIENCIES, SIZE

XY = tuple[float, float]

LEVEL_LIMITS_M = (-450.0, 6000.0)
USES = (
    "bath", "laundry", "canteen", "school", "office", "hospital", "hostel", "nursery",
    "dairy_cows", "beef_cattle", "young_cattle", "calves", "horses", "sheep", "sows", "pigs",
    "hens", "waterfowl", "concrete_mixing", "soil_compaction", "lorries",
)  # fmt: skip

# The ranges of the course's tables, with a margin. A district and the settings share them.
USUAL_NORM_L_DAY = (25, 450)
USUAL_WATERING_L_DAY = (0, 100)
USUAL_SHOWER_L = (0, 170)  # 500 L shared by three workers
USUAL_STOREYS = (1, 25)
USUAL_DAY_FACTOR = (1, 1.5)
USUAL_ALPHA = (1, 1.5)
_USUAL_FIRE_LS = (2.5, 110)


@dataclass(frozen=True)
class Feature:
    LAYER: ClassVar[str]
    SHAPE: ClassVar[str]

    fid: int
    geometry: BaseGeometry
    name: str | None = declared(None, "Name on the sheets and in the results")

    @property
    def key(self) -> tuple[str, int]:
        """Tells features apart. Recalled work may hold an earlier object for the same one."""
        return self.LAYER, self.fid

    @property
    def label(self) -> str:
        return self.name or f"#{self.fid}"

    @property
    def position(self) -> XY:
        return position_of(self.geometry)


def position_of(geometry: BaseGeometry) -> XY:
    """A point on the geometry to zoom to."""
    if shapely.get_dimensions(geometry) == 1 and geometry.length > 0:
        point = geometry.interpolate(0.5, normalized=True)
    else:
        point = geometry.representative_point()
    return point.x, point.y


def along(line: BaseGeometry, point: BaseGeometry, as_share: bool = False) -> float:
    return float(each_along(line, point, as_share))


def each_along(lines: ArrayLike, points: ArrayLike, as_share: bool = False) -> NDArray[np.float64]:
    """How far along its line each point lies. GEOS before 3.12 raises a false alarm here."""
    with np.errstate(invalid="ignore"):
        return np.asarray(shapely.line_locate_point(lines, points, normalized=as_share))


@dataclass(frozen=True)
class PipeFeature(Feature):
    SHAPE = "line"

    diameter_mm: int | None = declared(
        None, "Nominal diameter (outside diameter for PE water pipe)", "mm", (25, 3000)
    )
    length_m: float | None = declared(None, "Overrides the length on the map", "m", (0.01, 100_000))


@dataclass(frozen=True)
class NodeFeature(Feature):
    SHAPE = "point"

    ground_m: float | None = declared(None, "Overrides the terrain", "m", LEVEL_LIMITS_M)


@dataclass(frozen=True)
class PumpedFeature(NodeFeature):
    pump: str | None = declared(
        None, "Station: a pump's name; in the catalogue, if it has no curve"
    )
    pumps: int | None = declared(None, "Station: pumps running in the peak hour", limits=(1, 6))
    pump_curve: str | None = declared(
        None, "Station: points of one real pump's curve, as m³/h:m", notation=CURVE
    )
    pump_efficiency: str | None = declared(None, "Its efficiency, as m³/h:%", notation=EFFICIENCIES)
    pump_size: str | None = declared(
        None, "Its length, width and height with the motor", "m", notation=SIZE
    )


@dataclass(frozen=True)
class WaterPipe(PipeFeature):
    """Water mains."""

    LAYER = "water_pipes"

    material: str | None = declared(
        None, "Overrides `water.material`", choices=WATER_MATERIALS, materials_in=WATER_TABLE
    )
    built_sides: int | None = declared(
        None, "Sides of the pipe that draw water; read from the map if empty", limits=(0, 2)
    )
    lines: int | None = declared(
        None, "Equal pipes side by side: 2 for a twin transmission main", limits=(1, 3)
    )
    device: str | None = declared(
        None,
        "Stands at the line's end and passes water in the direction of tracing",
        choices=("booster", "reducer", "check_valve", "closed"),
    )
    setting_m: float | None = declared(
        None,
        "Booster: the head it adds. Reducer: the free head it keeps",
        "m",
        (0, 1000),
        usual=(0, 150),
    )
    pump_curve: str | None = declared(
        None, "Booster: points of its curve, as m³/h:m", notation=CURVE
    )
    power_kw: float | None = declared(
        None, "Booster with no curve: constant power given to the water", "kW", (0.001, 50_000)
    )
    bore_mm: float | None = declared(None, "Overrides the calculated bore", "mm", (1, 50_000))
    hazen_c: float | None = declared(
        None, "Hazen–Williams C, in place of Shevelev's law", limits=(1, 10_000), usual=(40, 160)
    )
    roughness_mm: float | None = declared(
        None, "Darcy–Weisbach roughness, in place of Shevelev's law", "mm", (0, 100), usual=(0, 10)
    )
    minor_loss: float | None = declared(None, "Sum of local loss coefficients", limits=(0, 1e9))
    from_node: str | None = declared(
        None, "With `to_node`: joins these named nodes, wherever the line is drawn"
    )
    to_node: str | None = declared(None, "See `from_node`")


@dataclass(frozen=True)
class WaterNode(PumpedFeature):
    """Sources, the tower, and data for a node of the water network."""

    LAYER = "water_nodes"

    kind: str = declared(
        "junction",
        "A reservoir feeds by gravity from ground level; a vessel is hydropneumatic",
        choices=("junction", "station", "tower", "reservoir", "vessel"),
    )
    demand_ls: float | None = declared(
        None,
        "Fixed draw in every regime; negative feeds",
        "L/s",
        (-50_000, 50_000),
        usual=(-1000, 1000),
    )
    storeys: int | None = declared(
        None, "Overrides the district's storeys", limits=(1, 40), usual=USUAL_STOREYS
    )
    fire_ls: float | None = declared(
        None,
        "A fire here; any such value replaces the automatic fires",
        "L/s",
        (1, 500),
        usual=_USUAL_FIRE_LS,
    )
    supply_share: float | None = declared(
        None, "Station: its part of the total supply; the others split the rest", limits=(0.01, 1)
    )
    series: int | None = declared(None, "Station: pumps in series in each line", limits=(1, 2))
    height_m: float | None = declared(
        None,
        "Tower or reservoir: lowest water level above ground",
        "m",
        (-10, 500),
        usual=(-10, 70),
    )


@dataclass(frozen=True)
class WaterFitting(Feature):
    """Fittings that the user adds to the mains, pins in place, or takes away."""

    LAYER = "water_fittings"
    SHAPE = "point"

    kind: str = declared(
        "hydrant",
        "A branch goes to the side of the main that the point lies on",
        choices=("hydrant", "valve", "air_valve", "washout", "branch", "thrust_block"),
    )
    action: str = declared(
        "add",
        "One that is added or pinned stays, and the rest are spaced round it",
        choices=("add", "pin", "remove"),
    )


@dataclass(frozen=True)
class SewerPipe(PipeFeature):
    """Gravity sewers, traced in either direction."""

    LAYER = "sewer_pipes"

    kind: str | None = declared(
        None,
        "Empty: gravity; a siphon under a river; a pressure main if nothing else will do",
        choices=("gravity", "pressure", "siphon"),
    )
    flow_ls: float | None = declared(
        None, "Overrides its design flow", "L/s", (0, 50_000), usual=(0, 5000)
    )
    material: str | None = declared(
        None, "Overrides `sewer.material`", choices=SEWER_MATERIALS, materials_in=SEWER_TABLE
    )
    slope: float | None = declared(
        None, "Fall over length: 0.007, not 7", limits=(0.0001, 0.4), usual=(0.0003, 0.15)
    )
    invert_start_m: float | None = declared(None, "Invert at the upper end", "m", LEVEL_LIMITS_M)
    invert_end_m: float | None = declared(None, "Invert at the lower end", "m", LEVEL_LIMITS_M)


@dataclass(frozen=True)
class SewerNode(PumpedFeature):
    """Outfalls, lift stations, and data for a design point of the sewers."""

    LAYER = "sewer_nodes"

    kind: str = declared(
        "manhole",
        "Below a station the sewer starts again at its least depth",
        choices=("manhole", "station", "outfall"),
    )
    inflow_ls: float | None = declared(
        None, "Design flow that enters here; not peaked again", "L/s", (0, 50_000), usual=(0, 2000)
    )
    delivery_m: float | None = declared(
        None, "At a network's end: a station here pumps to this level", "m", LEVEL_LIMITS_M
    )
    main_length_m: float | None = declared(
        None, "Length of that station's main", "m", (1, 50_000), usual=(1, 15_000)
    )


@dataclass(frozen=True)
class LoneStation(PumpedFeature):
    """Pump stations that are designed alone, from typed duties."""

    LAYER = "stations"

    kind: str = declared("water", "A second-lift or a sewage station", choices=("water", "sewage"))
    flow_m3h: float | None = declared(
        None, "Greatest delivery; or give the day's", "m³/h", (1, 100_000), usual=(1, 20_000)
    )
    daily_m3: float | None = declared(
        None, "The day's volume", "m³/day", (10, 2_000_000), usual=(10, 300_000)
    )
    hour_factor: float | None = declared(
        None, "Picks the hourly pattern; 1.35 if empty", limits=(1, 2.5)
    )
    water_level_m: float | None = declared(
        None,
        "Design level in the reservoir, or the incoming sewer's invert; required",
        "m",
        LEVEL_LIMITS_M,
    )
    delivery_m: float | None = declared(
        None, "The level that it pumps to; required", "m", LEVEL_LIMITS_M
    )
    main_length_m: float | None = declared(
        None, "Length of its two mains", "m", (0, 100_000), usual=(0, 20_000)
    )
    diameter_mm: int | None = declared(None, "Of those mains", "mm", (50, 3000))
    fire_ls: float | None = declared(
        None, "Added to the delivery in a fire", "L/s", (1, 500), usual=(2.5, 330)
    )
    fire_level_m: float | None = declared(
        None, "Head needed at the mains' end in a fire, if not the usual level", "m", LEVEL_LIMITS_M
    )
    lowest_level_m: float | None = declared(
        None, "The reservoir's floor; if empty, 1 m under the design level", "m", LEVEL_LIMITS_M
    )
    series: int | None = declared(None, "Water pumps in series in each line", limits=(1, 2))


@dataclass(frozen=True)
class District(Feature):
    """Parts of the town with one kind of housing."""

    LAYER = "districts"
    SHAPE = "polygon"

    population: float | None = declared(None, "Residents", limits=(0, 5_000_000))
    density_per_ha: float | None = declared(
        None,
        "Residents on a hectare of blocks, where population is empty",
        "1/ha",
        (0, 2000),
        usual=(5, 600),
    )
    storeys: int | None = declared(
        None, "Overrides `demand.storeys`", limits=(1, 40), usual=USUAL_STOREYS
    )
    norm_l_day: float | None = declared(
        None, "Overrides `demand.norm_l_day`", "L/day", (10, 1000), usual=USUAL_NORM_L_DAY
    )
    day_factor: float | None = declared(
        None, "Overrides `demand.day_factor`", limits=(1, 2), usual=USUAL_DAY_FACTOR
    )
    alpha: float | None = declared(
        None, "Overrides `demand.alpha`", limits=(1, 2), usual=USUAL_ALPHA
    )
    hour_factor: float | None = declared(
        None, "Picks the typical hourly pattern, in place of α·β", limits=(1, 2.5)
    )
    watering_l_day: float | None = declared(
        None, "Overrides `demand.watering_l_day`", "L/day", (0, 200), usual=USUAL_WATERING_L_DAY
    )
    green_ha: float | None = declared(
        None, "Watered greenery; with an area given, watering is not by head", "ha", (0, 100_000)
    )
    paved_ha: float | None = declared(None, "Watered streets and squares", "ha", (0, 100_000))


@dataclass(frozen=True)
class Block(Feature):
    """Housing blocks; derived from the streets where this layer is empty."""

    LAYER = "blocks"
    SHAPE = "polygon"


@dataclass(frozen=True)
class Consumer(Feature):
    """Point consumers; each draws at the nearest node."""

    LAYER = "consumers"
    SHAPE = "point"

    kind: str | None = declared(
        None,
        "Empty: by its use; else a plant if it has workers or shifts, else a public building",
        choices=("plant", "public", "farm", "site"),
    )
    population: float | None = declared(
        None,
        "Residents, in addition to those of the districts",
        limits=(0, 5_000_000),
        usual=(0, 100_000),
    )
    daily_m3: float | None = declared(
        None, "Process water or a building's whole demand, in place of units by a norm",
        "m³/day", (0, 1_000_000), usual=(0, 30_000),
    )  # fmt: skip
    use: str | None = declared(None, "Gives the norm and the hourly pattern", choices=USES)
    units: float | None = declared(
        None, "Visitors, kg of linen, dishes, beds, animals or output in a day", limits=(0, 1e8)
    )
    norm_l: float | None = declared(None, "Demand of a unit; overrides its use's", "L", (0.01, 1e7))
    shifts: int | None = declared(None, "8-hour shifts; 1 if empty", limits=(1, 3))
    workers: int | None = declared(
        None, "Workers in all shifts", limits=(0, 200_000), usual=(0, 20_000)
    )
    first_shift_workers: int | None = declared(
        None, "The other shifts share the rest equally", limits=(0, 200_000)
    )
    first_shift_m3: float | None = declared(
        None, "Process water of the first shift, likewise", "m³", (0, 1_000_000), usual=(0, 15_000)
    )
    hot_share: float | None = declared(None, "Part that works in hot shops", limits=(0, 1))
    shower_l: float | None = declared(
        None, "Overrides `demand.shower_l`", "L", (0, 500), usual=USUAL_SHOWER_L
    )
    fire_ls: float | None = declared(
        None, "Flow for one fire, in place of the table's", "L/s", (1, 500), usual=_USUAL_FIRE_LS
    )
    building_m3: float | None = declared(
        None,
        "Volume of the building that needs most in a fire",
        "m³",
        (1, 10_000_000),
        usual=(100, 1_000_000),
    )
    building_width_m: float | None = declared(None, "Its width, if over 60 m", "m", (1, 2000))
    fire_resistance: str | None = declared(
        None, "Its degree of fire resistance; I–IV if empty", choices=("i_iv", "v_vi", "vii_viii")
    )
    fire_hazard: str | None = declared(
        None,
        "High, the default, is А, Б, В1–В3; low is В4, Г, Д",
        choices=("high", "low"),
    )
    site_ha: float | None = declared(
        None, "From 150 ha a plant has two fires", "ha", (0, 100_000), usual=(0, 1000)
    )


@dataclass(frozen=True)
class LevelFeature(Feature):
    elevation_m: float | None = declared(None, "Ground level; required", "m", LEVEL_LIMITS_M)


@dataclass(frozen=True)
class Contour(LevelFeature):
    """Contours of the ground."""

    LAYER = "contours"
    SHAPE = "line"


@dataclass(frozen=True)
class SpotHeight(LevelFeature):
    """Surveyed ground levels."""

    LAYER = "spot_heights"
    SHAPE = "point"


@dataclass(frozen=True)
class Street(Feature):
    """Centre lines of the streets."""

    LAYER = "streets"
    SHAPE = "line"


@dataclass(frozen=True)
class Utility(Feature):
    """Rivers, railways, roads and existing lines that the networks must cross or keep clear of."""

    LAYER = "utilities"
    SHAPE = "line"

    kind: str = declared(
        "other",
        "What the line is",
        choices=("river", "rail", "road", "water", "sewer", "gas", "heat", "cable", "other"),
    )
    width_m: float | None = declared(None, "Width of a river or road", "m", (0.1, 5000))
    depth_m: float | None = declared(
        None, "To a line's underside or a river's bed", "m", (0, 50), usual=(0, 10)
    )
    diameter_mm: int | None = declared(None, "Of an existing line", "mm", (10, 5000))
    clearance_m: float | None = declared(
        None, "Overrides the clearance in plan", "m", (0, 100), usual=(0, 12)
    )


@dataclass(frozen=True)
class Pick(Feature):
    """Routes and rings picked for the sheets, as the points that were clicked."""

    LAYER = "picks"
    SHAPE = "points"

    kind: str = declared(
        "ring",
        "A sewer's top and perhaps its end; the nodes of a water path or main; a ring's inside",
        choices=("sewer_route", "water_path", "water_main", "ring"),
    )


@dataclass(frozen=True)
class KeptNumber(Feature):
    """Numbers that were handed in, each at its place. The command `numbers` writes them."""

    LAYER = "kept_numbers"
    SHAPE = "point"

    kind: str = declared(
        "water_node",
        "What bears the number; a manhole or a well is one between nodes",
        choices=("water_node", "sewer_node", "manhole", "well", "hydrant", "ring", "block"),
    )
    state: str = declared(
        "fixed",
        "One that is spaced may shift along its line; one that is retired is never given again",
        choices=("fixed", "spaced", "retired"),
    )
    node: str | None = declared(None, "For a hydrant at a node: that node, which it moves with")


@dataclass(frozen=True)
class Layers:
    water_pipes: Sequence[WaterPipe] = ()
    water_nodes: Sequence[WaterNode] = ()
    water_fittings: Sequence[WaterFitting] = ()
    sewer_pipes: Sequence[SewerPipe] = ()
    sewer_nodes: Sequence[SewerNode] = ()
    stations: Sequence[LoneStation] = ()
    districts: Sequence[District] = ()
    blocks: Sequence[Block] = ()
    consumers: Sequence[Consumer] = ()
    contours: Sequence[Contour] = ()
    spot_heights: Sequence[SpotHeight] = ()
    streets: Sequence[Street] = ()
    utilities: Sequence[Utility] = ()
    picks: Sequence[Pick] = ()
    kept_numbers: Sequence[KeptNumber] = ()
