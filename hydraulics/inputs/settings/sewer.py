"""Settings of the sewers."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared
from hydraulics.inputs.materials import (
    SEWER_MATERIALS,
    SEWER_TABLE,
)


@dataclass(frozen=True)
class GravitySettings:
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
    rising_velocity: bool = declared(
        True, "The velocity never falls from section to section, but after a drop or from 1.5 m/s"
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


@dataclass(frozen=True)
class SewerSettings(GravitySettings):
    peak_consumers: bool = declared(
        True, "Peak the consumers' mean flow with the rest; if off, add their peak hour after"
    )
