"""The engineering settings, grouped as their keys are: `water.material`, `sewer.formula`."""

from __future__ import annotations

from dataclasses import dataclass, field

from hydraulics.inputs.settings.demand import DemandSettings
from hydraulics.inputs.settings.sewer import GravitySettings, SewerSettings
from hydraulics.inputs.settings.station import PriceSettings, StationSettings
from hydraulics.inputs.settings.storage import StorageSettings
from hydraulics.inputs.settings.storm import StormSettings
from hydraulics.inputs.settings.town import TownSettings
from hydraulics.inputs.settings.water import WaterSettings

__all__ = [
    "DemandSettings",
    "GravitySettings",
    "PriceSettings",
    "Settings",
    "SewerSettings",
    "StationSettings",
    "StorageSettings",
    "StormSettings",
    "TownSettings",
    "WaterSettings",
]


@dataclass(frozen=True)
class Settings:
    town: TownSettings = field(default_factory=TownSettings)
    demand: DemandSettings = field(default_factory=DemandSettings)
    storage: StorageSettings = field(default_factory=StorageSettings)
    water: WaterSettings = field(default_factory=WaterSettings)
    sewer: SewerSettings = field(default_factory=SewerSettings)
    storm: StormSettings = field(default_factory=StormSettings)
    station: StationSettings = field(default_factory=StationSettings)
    prices: PriceSettings = field(default_factory=PriceSettings)
