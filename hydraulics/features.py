"""What the user traces: one class for each input layer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydraulics.declared import declared

XY = tuple[float, float]

LEVEL_LIMITS_M = (-450.0, 6000.0)
WATER_MATERIALS = ("cast_iron", "steel", "pe", "asbestos_cement")
SEWER_MATERIALS = ("ceramic", "concrete", "cast_iron", "steel", "asbestos_cement", "pe", "pvc")


@dataclass(frozen=True)
class Feature:
    LAYER: ClassVar[str]
    SHAPE: ClassVar[str]

    fid: int
    geometry: BaseGeometry
    name: str | None = declared(None, "Name on the sheets and in the results")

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
    """How far along the line the point lies. GEOS before 3.12 raises a false alarm here."""
    with np.errstate(invalid="ignore"):
        return float(line.project(point, normalized=as_share))


@dataclass(frozen=True)
class PipeFeature(Feature):
    SHAPE = "line"

    diameter_mm: int | None = declared(
        None, "Nominal diameter (outside diameter for PE water pipe)", "mm", (25, 3000)
    )
    length_m: float | None = declared(None, "Overrides the length on the map", "m", (0.1, 100_000))


@dataclass(frozen=True)
class NodeFeature(Feature):
    SHAPE = "point"

    ground_m: float | None = declared(None, "Overrides the terrain", "m", LEVEL_LIMITS_M)


@dataclass(frozen=True)
class WaterPipe(PipeFeature):
    """Water mains."""

    LAYER = "water_pipes"

    material: str | None = declared(None, "Overrides `water.material`", choices=WATER_MATERIALS)
    built_sides: int | None = declared(
        None, "Sides of the pipe that draw water; read from the map if empty", limits=(0, 2)
    )


@dataclass(frozen=True)
class WaterNode(NodeFeature):
    """Sources, the tower, and data for a node of the water network."""

    LAYER = "water_nodes"

    kind: str = declared(
        "junction",
        "A reservoir is a tank at ground level that feeds the network by gravity",
        choices=("junction", "station", "tower", "reservoir"),
    )
    demand_ls: float | None = declared(
        None, "Fixed draw in every regime; negative feeds", "L/s", (-50_000, 50_000)
    )
    storeys: int | None = declared(None, "Overrides the district's storeys", limits=(1, 40))
    fire_ls: float | None = declared(
        None, "A fire here; any such value replaces the automatic fires", "L/s", (1, 500)
    )
    supply_share: float | None = declared(
        None, "Station: its part of the total supply; the others split the rest", limits=(0.01, 1)
    )
    pump: str | None = declared(None, "Station: a pump's name in the catalogue")
    height_m: float | None = declared(
        None, "Tower or reservoir: lowest water level above ground", "m", (-10, 100)
    )


@dataclass(frozen=True)
class SewerPipe(PipeFeature):
    """Gravity sewers, traced in either direction."""

    LAYER = "sewer_pipes"

    material: str | None = declared(None, "Overrides `sewer.material`", choices=SEWER_MATERIALS)
    slope: float | None = declared(None, "Fall over length: 0.007, not 7", limits=(0.0001, 0.4))
    invert_start_m: float | None = declared(None, "Invert at the upper end", "m", LEVEL_LIMITS_M)
    invert_end_m: float | None = declared(None, "Invert at the lower end", "m", LEVEL_LIMITS_M)


@dataclass(frozen=True)
class SewerNode(NodeFeature):
    """Outfalls, lift stations, and data for a design point of the sewers."""

    LAYER = "sewer_nodes"

    kind: str = declared(
        "manhole",
        "Below a station the sewer starts again at its least depth",
        choices=("manhole", "station", "outfall"),
    )
    inflow_ls: float | None = declared(
        None, "Design flow that enters here; not peaked again", "L/s", (0, 50_000)
    )


@dataclass(frozen=True)
class District(Feature):
    """Parts of the town with one kind of housing."""

    LAYER = "districts"
    SHAPE = "polygon"

    population: float | None = declared(None, "Residents", limits=(0, 5_000_000))
    density_per_ha: float | None = declared(
        None, "Residents on a hectare of blocks, where population is empty", "1/ha", (0, 2000)
    )
    storeys: int | None = declared(None, "Overrides `demand.storeys`", limits=(1, 40))
    norm_l_day: float | None = declared(None, "Overrides `demand.norm_l_day`", "L/day", (10, 1000))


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
        "Empty: a plant if it has workers or shifts, else a public building",
        choices=("plant", "public"),
    )
    population: float | None = declared(
        None, "Residents, in addition to those of the districts", limits=(0, 5_000_000)
    )
    daily_m3: float | None = declared(
        None, "A plant's process water or a building's whole demand", "m³/day", (0, 1_000_000)
    )
    shifts: int | None = declared(None, "Plant: 8-hour shifts from 8:00; 1 if empty", limits=(1, 3))
    workers: int | None = declared(None, "Plant: workers in all shifts", limits=(0, 200_000))
    hot_share: float | None = declared(None, "Plant: part that works in hot shops", limits=(0, 1))
    fire_ls: float | None = declared(None, "Plant: flow for one fire", "L/s", (1, 500))

    @property
    def is_plant(self) -> bool:
        return self.kind == "plant" or (self.kind is None and bool(self.workers or self.shifts))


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
    """Rivers, railways, roads and existing lines, drawn on the base map."""

    LAYER = "utilities"
    SHAPE = "line"

    kind: str = declared(
        "other",
        "What the line is",
        choices=("river", "rail", "road", "water", "sewer", "gas", "heat", "cable", "other"),
    )
    width_m: float | None = declared(None, "Width of a river or road", "m", (0.1, 5000))


@dataclass(frozen=True)
class Pick(Feature):
    """Routes and rings picked for the sheets, as the points that were clicked."""

    LAYER = "picks"
    SHAPE = "points"

    kind: str = declared(
        "ring",
        "A sewer's top and perhaps its end; the nodes of a water path; or a point inside a ring",
        choices=("sewer_route", "water_path", "ring"),
    )


@dataclass(frozen=True)
class Layers:
    water_pipes: Sequence[WaterPipe] = ()
    water_nodes: Sequence[WaterNode] = ()
    sewer_pipes: Sequence[SewerPipe] = ()
    sewer_nodes: Sequence[SewerNode] = ()
    districts: Sequence[District] = ()
    blocks: Sequence[Block] = ()
    consumers: Sequence[Consumer] = ()
    contours: Sequence[Contour] = ()
    spot_heights: Sequence[SpotHeight] = ()
    streets: Sequence[Street] = ()
    utilities: Sequence[Utility] = ()
    picks: Sequence[Pick] = ()
