"""What the user traces: one class for each input layer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hydraulics.inputs.features.album import KeptNumber, Pick
from hydraulics.inputs.features.base import (
    LEVEL_LIMITS_M,
    USUAL_ALPHA,
    USUAL_DAY_FACTOR,
    USUAL_FIRE_LS,
    USUAL_NORM_L_DAY,
    USUAL_SHOWER_L,
    USUAL_STOREYS,
    USUAL_WATERING_L_DAY,
    XY,
    Feature,
    along,
    each_along,
    position_of,
)
from hydraulics.inputs.features.networks import (
    LoneStation,
    NodeFeature,
    PipeFeature,
    PumpedFeature,
    SewerNode,
    SewerPipe,
    StormNode,
    StormPipe,
    WaterFitting,
    WaterNode,
    WaterPipe,
)
from hydraulics.inputs.features.town import (
    SURFACES,
    USES,
    Block,
    Consumer,
    Contour,
    District,
    LevelFeature,
    SpotHeight,
    Street,
    SurfacedFeature,
    Utility,
)
from hydraulics.inputs.materials import SEWER_MATERIALS, WATER_MATERIALS

__all__ = [
    "LEVEL_LIMITS_M",
    "SEWER_MATERIALS",
    "SURFACES",
    "USES",
    "USUAL_ALPHA",
    "USUAL_DAY_FACTOR",
    "USUAL_FIRE_LS",
    "USUAL_NORM_L_DAY",
    "USUAL_SHOWER_L",
    "USUAL_STOREYS",
    "USUAL_WATERING_L_DAY",
    "WATER_MATERIALS",
    "XY",
    "Block",
    "Consumer",
    "Contour",
    "District",
    "Feature",
    "KeptNumber",
    "Layers",
    "LevelFeature",
    "LoneStation",
    "NodeFeature",
    "Pick",
    "PipeFeature",
    "PumpedFeature",
    "SewerNode",
    "SewerPipe",
    "SpotHeight",
    "StormNode",
    "StormPipe",
    "Street",
    "SurfacedFeature",
    "Utility",
    "WaterFitting",
    "WaterNode",
    "WaterPipe",
    "along",
    "each_along",
    "position_of",
]


@dataclass(frozen=True)
class Layers:
    water_pipes: Sequence[WaterPipe] = ()
    water_nodes: Sequence[WaterNode] = ()
    water_fittings: Sequence[WaterFitting] = ()
    sewer_pipes: Sequence[SewerPipe] = ()
    sewer_nodes: Sequence[SewerNode] = ()
    storm_pipes: Sequence[StormPipe] = ()
    storm_nodes: Sequence[StormNode] = ()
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
