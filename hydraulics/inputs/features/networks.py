"""The layers of the networks and the pump stations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hydraulics.inputs.declared import declared
from hydraulics.inputs.features.base import (
    LEVEL_LIMITS_M,
    USUAL_FIRE_LS,
    USUAL_STOREYS,
    Feature,
)
from hydraulics.inputs.materials import SEWER_MATERIALS, SEWER_TABLE, WATER_MATERIALS, WATER_TABLE
from hydraulics.inputs.notation import CURVE, EFFICIENCIES, LOSSES, SIZE

BARE_LENGTH_M = 0.01  # a water pipe of this, the least length, stands for a valve or a pump alone

NEW, EXISTING = "new", "existing"


def _friction_factor() -> Any:
    meaning = "Darcy's λ, in place of Shevelev's law"
    return declared(None, meaning, limits=(0.001, 1), usual=(0.008, 0.1))


def _resistance() -> Any:
    """It is questioned under 1, as one from a table for L/s would be."""
    meaning = "S of one line in h = S·Q², for Q in m³/s; 10⁶ times that for L/s"
    return declared(None, meaning, "s²/m⁵", (0, 1e10), usual=(1, 1e8))


@dataclass(frozen=True)
class PipeFeature(Feature):
    SHAPE = "line"

    diameter_mm: int | None = declared(
        None, "Nominal diameter (outside diameter for PE water pipe)", "mm", (25, 3000)
    )
    length_m: float | None = declared(None, "Overrides the length on the map", "m", (0.01, 100_000))
    status: str = declared(
        NEW,
        "An existing pipe keeps its size and levels, and costs nothing",
        choices=(NEW, EXISTING),
    )

    @property
    def is_existing(self) -> bool:
        return self.status == EXISTING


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
    reduced_length_m: float | None = declared(
        None, "Length by which it draws water, in place of its built sides", "m", (0, 200_000)
    )
    lines: int | None = declared(
        None, "Equal pipes side by side: 2 for a twin transmission main", limits=(1, 3)
    )
    device: str | None = declared(
        None,
        "Stands at the line's end and passes water in the direction of tracing",
        choices=(
            "booster",
            "reducer",
            "check_valve",
            "closed",
            "sustainer",
            "breaker",
            "flow_limiter",
            "loss_valve",
        ),
    )
    setting_m: float | None = declared(
        None,
        "Booster: the head it adds. Breaker: the head it takes. "
        "Reducer: the free head it keeps. Sustainer: that at the line's start",
        "m",
        (0, 1000),
        usual=(0, 150),
    )
    setting_ls: float | None = declared(
        None, "Flow limiter: the most that it passes", "L/s", (0, 1_000_000)
    )
    loss_curve: str | None = declared(
        None, "Loss valve: points of its curve, as m³/h:m", notation=LOSSES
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
        None, "Darcy–Weisbach roughness, in place of Shevelev's law", "mm", (0, 1000), usual=(0, 10)
    )
    friction_factor: float | None = _friction_factor()
    resistance_s2m5: float | None = _resistance()
    minor_loss: float | None = declared(None, "Sum of local loss coefficients", limits=(0, 1e9))
    from_node: str | None = declared(
        None, "With `to_node`: joins these named nodes, wherever the line is drawn"
    )
    to_node: str | None = declared(None, "See `from_node`")

    @property
    def is_bare(self) -> bool:
        """A valve or a pump between two named nodes, with no pipe and so no friction."""
        return bool(self.from_node) and self.length_m == BARE_LENGTH_M

    @property
    def has_typed_law(self) -> bool:
        laws = self.hazen_c, self.roughness_mm, self.friction_factor, self.resistance_s2m5
        return any(law is not None for law in laws)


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
    required_head_m: float | None = declared(
        None, "Free head that it needs, in place of that by storeys", "m", (0, 500), usual=(5, 110)
    )
    fire_ls: float | None = declared(
        None,
        "A fire here; any such value replaces the automatic fires",
        "L/s",
        (1, 500),
        usual=USUAL_FIRE_LS,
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
    division: str | None = declared(
        None, "Keeps the line one section, however long or uneven", choices=("undivided",)
    )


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
class StormPipe(SewerPipe):
    """Storm sewers, traced in either direction."""

    LAYER = "storm_pipes"

    flow_ls: float | None = declared(
        None, "Overrides its design flow", "L/s", (0, 50_000), usual=(0, 20_000)
    )
    material: str | None = declared(
        None, "Overrides `storm.material`", choices=SEWER_MATERIALS, materials_in=SEWER_TABLE
    )


@dataclass(frozen=True)
class StormNode(SewerNode):
    """Outfalls, lift stations, and data for a design point of the storm sewers."""

    LAYER = "storm_nodes"


@dataclass(frozen=True)
class LoneStation(PumpedFeature):
    """Pump stations that are designed alone, from typed duties."""

    LAYER = "stations"

    kind: str = declared("water", "A second-lift or a sewage station", choices=("water", "sewage"))
    flow_m3h: float | None = declared(
        None,
        "Greatest delivery; or give the day's, or a pump's curve",
        "m³/h",
        (1, 100_000),
        usual=(1, 20_000),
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
        None, "Length of its mains", "m", (0, 100_000), usual=(0, 20_000)
    )
    diameter_mm: int | None = declared(None, "Of those mains", "mm", (50, 3000))
    lines: int | None = declared(None, "Mains side by side; 2 if empty", limits=(1, 2))
    friction_factor: float | None = _friction_factor()
    resistance_s2m5: float | None = _resistance()
    minor_loss: float | None = declared(
        None,
        "Sum of a main's local loss coefficients; if empty, a tenth is added",
        limits=(0, 1000),
    )
    outlet_head_m: float | None = declared(
        None, "Spare head at the mains' end; 1 m if empty", "m", (0, 100), usual=(0, 10)
    )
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
