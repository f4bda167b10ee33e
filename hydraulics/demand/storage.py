"""Volumes: the tower's tank, the clear-water reservoirs and the hydropneumatic vessel."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.schedule import regulating_volume_m3
from hydraulics.inputs.norms import Table
from hydraulics.inputs.settings import StationSettings, StorageSettings

_TOWER_RESERVE_S = 600
_VESSEL_RESERVE_S = 300
_FIRE_HOURS = 3
_ATMOSPHERE_M = 10.33


@dataclass(frozen=True)
class Tank:
    regulating_m3: float
    fire_reserve_m3: float
    volume_m3: float
    is_standard: bool

    @property
    def diameter_m(self) -> float:
        """Typical tanks are as deep as they are wide."""
        return round(math.pow(4 * self.volume_m3 / math.pi, 1 / 3), 2)

    @property
    def water_depth_m(self) -> float:
        return self._depth_m(self.regulating_m3 + self.fire_reserve_m3)

    @property
    def fire_depth_m(self) -> float:
        return self._depth_m(self.fire_reserve_m3)

    def _depth_m(self, volume_m3: float) -> float:
        return round(volume_m3 / (math.pi * self.diameter_m**2 / 4), 2)


@dataclass(frozen=True)
class Reservoirs:
    """A station's clear-water reservoirs. Volumes are of them all."""

    count: int
    regulating_m3: float
    fire_reserve_m3: float
    own_needs_m3: float
    floor_m: float
    top_level_m: float
    typed_fire_layer_m: float | None

    @property
    def volume_m3(self) -> float:
        return self.regulating_m3 + self.fire_reserve_m3 + self.own_needs_m3

    @property
    def diameter_m(self) -> float:
        plan_m2 = self.volume_m3 / self.count / (self.top_level_m - self.floor_m)
        return math.sqrt(4 * plan_m2 / math.pi)

    @property
    def fire_level_m(self) -> float:
        if self.typed_fire_layer_m is not None:
            return self.floor_m + self.typed_fire_layer_m
        share = self.fire_reserve_m3 / self.volume_m3 if self.volume_m3 else 0.0
        return self.floor_m + round(share * (self.top_level_m - self.floor_m), 2)


@dataclass(frozen=True)
class Vessel:
    regulating_m3: float
    fire_reserve_m3: float
    air_m3: float  # at the greatest pressure
    least_head_m: float
    greatest_head_m: float

    @property
    def volume_m3(self) -> float:
        return self.regulating_m3 + self.fire_reserve_m3 + self.air_m3


def size_tank(regulating_m3: float, peak_ls: float, fire_ls: float, standard: Table) -> Tank:
    reserve_m3 = (peak_ls + fire_ls) * _TOWER_RESERVE_S / 1000
    needed_m3 = regulating_m3 + reserve_m3
    volume_m3 = standard.covering("volume_m3", needed_m3)["volume_m3"]
    return Tank(regulating_m3, reserve_m3, max(volume_m3, needed_m3), volume_m3 >= needed_m3)


def fire_reserve_m3(fires_ls: float, heaviest_hours_m3: float, daily_m3: float) -> float:
    """Three hours of the fires and of the heaviest demand, less what the first lift brings."""
    return fires_ls * 3.6 * _FIRE_HOURS + heaviest_hours_m3 - _FIRE_HOURS * daily_m3 / 24


def size_reservoirs(
    supply_m3h: Floats,
    demand_m3h: Floats,
    fires_ls: float,
    share: float,
    ground_m: float,
    storage: StorageSettings,
    station: StationSettings,
) -> Reservoirs:
    """For a station that gives `share` of the supply, and that the first lift fills evenly."""
    daily_m3 = float(demand_m3h.sum())
    heaviest_m3 = float(np.sum([np.roll(demand_m3h, h) for h in range(_FIRE_HOURS)], axis=0).max())
    floor_m = ground_m - station.reservoir_depth_m
    return Reservoirs(
        storage.reservoirs,
        share * regulating_volume_m3(daily_m3 / 24, supply_m3h),
        share * fire_reserve_m3(fires_ls, heaviest_m3, daily_m3),
        share * storage.own_needs_share * daily_m3,
        floor_m,
        floor_m + storage.reservoir_water_m,
        station.fire_layer_m,
    )


def size_vessel(
    pump_m3h: float, fire_ls: float, least_head_m: float, storage: StorageSettings
) -> Vessel:
    """By Boyle's law, between absolute pressures in the set ratio."""
    regulating_m3 = pump_m3h / (4 * storage.vessel_starts)
    reserve_m3 = fire_ls * _VESSEL_RESERVE_S / 1000
    ratio = storage.vessel_pressure_ratio
    air_m3 = (regulating_m3 + reserve_m3) / (ratio - 1)
    greatest_head_m = ratio * (least_head_m + _ATMOSPHERE_M) - _ATMOSPHERE_M
    return Vessel(regulating_m3, reserve_m3, air_m3, least_head_m, greatest_head_m)
