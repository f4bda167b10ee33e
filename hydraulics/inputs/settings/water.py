"""Settings of the water network."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared
from hydraulics.inputs.materials import (
    USUAL_FOR_MAINS,
    WATER_MATERIALS,
    WATER_TABLE,
)
from hydraulics.inputs.notation import REGIME_LIST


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
