"""Settings of the storm sewers: the rain, and what differs from a foul sewer."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared
from hydraulics.inputs.materials import SEWER_MATERIALS, SEWER_TABLE
from hydraulics.inputs.settings.sewer import GravitySettings


@dataclass(frozen=True)
class _Rain:
    q20: float | None = declared(
        None, "Intensity of a 20-minute rain that comes once a year; required", "L/(s·ha)",
        (10, 500), usual=(20, 200),
    )  # fmt: skip
    n: float | None = declared(
        None, "Exponent of the rain's duration, for this return period; required",
        limits=(0.2, 0.95), usual=(0.3, 0.8),
    )  # fmt: skip
    period_years: float = declared(
        1.0, "Return period P: the network may be overfilled once in so long", "years", (0.25, 100),
        usual=(0.33, 20),
    )  # fmt: skip
    rains_per_year: float | None = declared(
        None, "Mean number of rains in a year; required unless P is 1", limits=(10, 365)
    )
    gamma: float | None = declared(None, "Exponent γ; required unless P is 1", limits=(1, 3))
    rain_source: str | None = declared(None, "Where these figures come from; printed with them")
    surface_min: float = declared(
        5.0, "Time that rain takes to reach a gutter or a block's own inlet", "min", (2, 20)
    )
    gutter_m: float = declared(
        100.0, "Way along a gutter to the first inlet; 0 where blocks have inlets", "m", (0, 1000)
    )
    gutter_ms: float = declared(0.7, "Velocity in that gutter", "m/s", (0.2, 3))
    sealed_share: float = declared(
        0.45, "Roofs and asphalt in a block whose surfaces are not typed; the rest is lawn",
        limits=(0, 1),
    )  # fmt: skip
    street_sealed_share: float = declared(0.75, "The same for the streets", limits=(0, 1))
    beta: float | None = declared(
        None, "Factor β for the pipes' spare volume; if empty, by n and the ground's slope",
        limits=(0.4, 1),
    )  # fmt: skip


@dataclass(frozen=True)
class StormSettings(GravitySettings, _Rain):
    """The rain's fields come first."""

    material: str | None = declared(
        "concrete", "Material of the storm sewers",
        choices=SEWER_MATERIALS, materials_in=SEWER_TABLE,
    )  # fmt: skip
    min_diameter_mm: int = declared(250, "Least diameter in a street", "mm", (150, 1000))
    joints: str = declared("crown", "By crown or by invert", choices=("crown", "invert"))
    yard_length_m: float = declared(
        10.0, "Length of an inlet's pipe, which sets the start depth", "m", (0, 500)
    )
