"""The pumping schedule and the tower's tank."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hydraulics.demand.daily import HOURS
from hydraulics.norms import Table
from hydraulics.terrain import Floats

_STEPS = ((1, 2), (2, 3), (1, 3))  # equal pumps running by night and by day
_FIRE_RESERVE_S = 600


@dataclass(frozen=True, eq=False)
class Schedule:
    supply_m3h: Floats
    pumps: int | None  # running at the top step; None where the supply has no steps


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
        plan_m2 = math.pi * self.diameter_m**2 / 4
        return round((self.regulating_m3 + self.fire_reserve_m3) / plan_m2, 2)


def regulating_volume_m3(supply_m3h: Floats | float, demand_m3h: Floats) -> float:
    return float(np.ptp(np.cumsum(supply_m3h - demand_m3h)))


def two_step_schedule(demand_m3h: Floats) -> Schedule:
    """The even or two-step supply that needs the smallest tank."""
    best = Schedule(np.full(HOURS, demand_m3h.mean()), None)
    least_m3 = regulating_volume_m3(best.supply_m3h, demand_m3h)
    starts, lengths = np.divmod(np.arange(HOURS * (HOURS - 1)), HOURS - 1)
    is_day = (np.arange(HOURS) - starts[:, None]) % HOURS <= lengths[:, None]
    for night_pumps, day_pumps in _STEPS:
        running = np.where(is_day, day_pumps, night_pumps)
        supplies = running / running.sum(axis=1, keepdims=True) * demand_m3h.sum()
        volumes = np.ptp(np.cumsum(supplies - demand_m3h, axis=1), axis=1).round(6)
        if volumes.min() < least_m3 - 1e-6:
            least_m3 = volumes.min()
            best = Schedule(supplies[volumes.argmin()], day_pumps)
    return best


def size_tank(regulating_m3: float, peak_ls: float, fire_ls: float, standard: Table) -> Tank:
    reserve_m3 = (peak_ls + fire_ls) * _FIRE_RESERVE_S / 1000
    needed_m3 = regulating_m3 + reserve_m3
    volume_m3 = standard.covering("volume_m3", needed_m3)["volume_m3"]
    return Tank(regulating_m3, reserve_m3, max(volume_m3, needed_m3), volume_m3 >= needed_m3)
