"""Settings of pumping and storage."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.declared import declared
from hydraulics.inputs.notation import SCHEDULE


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
