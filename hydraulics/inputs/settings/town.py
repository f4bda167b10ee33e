"""Settings of the site."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared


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
