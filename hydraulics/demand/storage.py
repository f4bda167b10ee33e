"""Volumes: the tower's tank, the clear-water reservoirs and the hydropneumatic vessel."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.schedule import regulating_volume_m3
from hydraulics.inputs.norms import Table
from hydraulics.inputs.notation import HOURS
from hydraulics.inputs.settings import StationSettings, StorageSettings
from hydraulics.pressure.curves import M3H_PER_LS

TOWER_RESERVE_S = 600  # the project guide, section 3.12
FIRE_HOURS = 3  # the project guide, section 2.5.5

_STEM_STEP_M = 3  # between typical stems; customary, and not in the course texts
_STEM_SLACK_M = 0.005
_VESSEL_RESERVE_S = 300  # the course, formula 6.20
_ATMOSPHERE_M = 10.33


@dataclass(frozen=True)
class Tank:
    """A tower's tank."""

    regulating_m3: float
    fire_reserve_m3: float
    volume_m3: float
    is_standard: bool

    @property
    def needed_m3(self) -> float:
        return self.regulating_m3 + self.fire_reserve_m3

    @property
    def diameter_m(self) -> float:
        """Typical tanks are as deep as they are wide."""
        return round(math.pow(4 * self.volume_m3 / math.pi, 1 / 3), 2)

    @property
    def area_m2(self) -> float:
        return math.pi * self.diameter_m**2 / 4

    @property
    def water_depth_m(self) -> float:
        return self._depth_m(self.needed_m3)

    @property
    def fire_depth_m(self) -> float:
        return self._depth_m(self.fire_reserve_m3)

    def _depth_m(self, volume_m3: float) -> float:
        """h = 4·W/(π·D²): the project guide, formula 3.15."""
        return round(volume_m3 / self.area_m2, 2)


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
    length_m: float | None = None  # of each, where a typical rectangular one is large enough
    width_m: float | None = None

    @property
    def volume_m3(self) -> float:
        """The project guide, formula 3.17."""
        return self.regulating_m3 + self.fire_reserve_m3 + self.own_needs_m3

    @property
    def depth_m(self) -> float:
        return self.top_level_m - self.floor_m

    @property
    def needed_plan_m2(self) -> float:
        """Of each."""
        return self.volume_m3 / self.count / self.depth_m

    @property
    def diameter_m(self) -> float:
        """Of a round one that is built to measure."""
        return math.sqrt(4 * self.needed_plan_m2 / math.pi)

    @property
    def capacity_m3(self) -> float:
        if self.length_m and self.width_m:
            return self.count * self.length_m * self.width_m * self.depth_m
        return self.volume_m3

    @property
    def fire_level_m(self) -> float:
        if self.typed_fire_layer_m is not None:
            return self.floor_m + self.typed_fire_layer_m
        share = self.fire_reserve_m3 / self.capacity_m3 if self.capacity_m3 else 0.0
        return self.floor_m + round(share * self.depth_m, 2)


@dataclass(frozen=True)
class Vessel:
    regulating_m3: float
    fire_reserve_m3: float
    air_m3: float  # at the greatest pressure
    least_head_m: float
    greatest_head_m: float

    @property
    def volume_m3(self) -> float:
        """The course, formula 6.17."""
        return self.regulating_m3 + self.fire_reserve_m3 + self.air_m3


def tower_reserve_m3(peak_ls: float, fire_ls: float) -> float:
    """W = 0.6·(q + q_fire), ten minutes of both: the project guide, formula 3.12."""
    return (peak_ls + fire_ls) * TOWER_RESERVE_S / 1000


def size_tank(regulating_m3: float, peak_ls: float, fire_ls: float, standard: Table) -> Tank:
    """The first typical tank that holds both volumes: the project guide, formula 3.11."""
    reserve_m3 = tower_reserve_m3(peak_ls, fire_ls)
    needed_m3 = regulating_m3 + reserve_m3
    typical_m3 = standard.covering("volume_m3", needed_m3)["volume_m3"]
    return Tank(
        regulating_m3=regulating_m3,
        fire_reserve_m3=reserve_m3,
        volume_m3=max(typical_m3, needed_m3),
        is_standard=typical_m3 >= needed_m3,
    )


def typical_stem_m(needed_m: float, standard: Table) -> float:
    """The next typical stem. One far under them all, or over them, stays as it is needed."""
    lowest_m = min(row["lowest_stem_m"] for row in standard.rows)
    highest_m = max(row["highest_stem_m"] for row in standard.rows)
    if needed_m < lowest_m / 2 or needed_m > highest_m:
        return needed_m
    steps = max(math.ceil((needed_m - _STEM_SLACK_M - lowest_m) / _STEM_STEP_M), 0)
    return float(min(lowest_m + steps * _STEM_STEP_M, highest_m))


def heaviest_hours_m3(demand_m3h: Floats) -> float:
    """The most that is drawn in as many hours running as a fire lasts."""
    shifted_m3h = [np.roll(demand_m3h, hours) for hours in range(FIRE_HOURS)]
    return float(np.sum(shifted_m3h, axis=0).max())


def fire_reserve_m3(fires_ls: float, heaviest_m3: float, daily_m3: float) -> float:
    """The reservoirs' reserve: the project guide, formula 3.18.

    It is three hours of the fires and of the heaviest demand, less what the first lift brings.
    """
    fires_m3 = fires_ls * M3H_PER_LS * FIRE_HOURS
    first_lift_m3 = FIRE_HOURS * daily_m3 / HOURS
    return fires_m3 + heaviest_m3 - first_lift_m3


def size_reservoirs(
    *,
    supply_m3h: Floats,
    demand_m3h: Floats,
    fires_ls: float,
    share: float,
    ground_m: float,
    storage: StorageSettings,
    station: StationSettings,
    typical: Table,
) -> Reservoirs:
    """For a station that gives `share` of the supply, and that the first lift fills evenly."""
    daily_m3 = float(demand_m3h.sum())
    floor_m = ground_m - station.reservoir_depth_m
    needed = Reservoirs(
        count=storage.reservoirs,
        regulating_m3=share * regulating_volume_m3(daily_m3 / HOURS, supply_m3h),
        fire_reserve_m3=share * fire_reserve_m3(fires_ls, heaviest_hours_m3(demand_m3h), daily_m3),
        own_needs_m3=share * storage.own_needs_share * daily_m3,
        floor_m=floor_m,
        top_level_m=floor_m + storage.reservoir_water_m,
        typed_fire_layer_m=station.fire_layer_m,
    )
    plans_m = [(float(row["length_m"]), float(row["width_m"])) for row in typical.rows]
    enough_m = [plan for plan in plans_m if math.prod(plan) >= needed.needed_plan_m2]
    if not enough_m:
        return needed
    length_m, width_m = min(enough_m, key=math.prod)
    return replace(needed, length_m=length_m, width_m=width_m)


def vessel_regulating_m3(pump_m3h: float, starts_an_hour: float) -> float:
    """W = Q/(4·n): the course, formula 6.18."""
    return pump_m3h / (4 * starts_an_hour)


def vessel_air_m3(water_m3: float, pressure_ratio: float) -> float:
    """W_air = W/(ε − 1), by Boyle's law: the course, formula 6.21."""
    return water_m3 / (pressure_ratio - 1)


def size_vessel(
    pump_m3h: float, fire_ls: float, least_head_m: float, storage: StorageSettings
) -> Vessel:
    """It works between absolute pressures in the set ratio."""
    regulating_m3 = vessel_regulating_m3(pump_m3h, storage.vessel_starts)
    reserve_m3 = fire_ls * _VESSEL_RESERVE_S / 1000
    ratio = storage.vessel_pressure_ratio
    return Vessel(
        regulating_m3=regulating_m3,
        fire_reserve_m3=reserve_m3,
        air_m3=vessel_air_m3(regulating_m3 + reserve_m3, ratio),
        least_head_m=least_head_m,
        greatest_head_m=ratio * (least_head_m + _ATMOSPHERE_M) - _ATMOSPHERE_M,
    )
