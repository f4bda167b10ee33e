"""Uniform flow in a part-full round pipe."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from hydraulics.arrays import Floats
from hydraulics.inputs.materials import (
    LARGEST_SMALL_SEWER_MM,
    USUAL_FOR_LARGE_SEWERS,
    USUAL_FOR_SMALL_SEWERS,
    sewer_material,
)
from hydraulics.inputs.norms import Norms, Row, Table
from hydraulics.inputs.settings import GravitySettings

GRAVITY_MS2 = 9.81
VISCOSITY_M2S = 1.31e-6
MANNING_POWER = 1 / 6
_LEAST_FILLING = 1e-4
_CAPACITY_STEPS = 6
_METAL_MS = 8.0  # sewage may run so fast only in a metal pipe
_FULLEST_FREE_FLOW = 0.94  # above this a round pipe carries less, not more


def fedorov_slope(speed_ms: Floats, radius_m: Floats, roughness_m: float, a2: float) -> Floats:
    """i = λ·v²/(8g·R), where 1/√λ = −2·lg(Δ/(13.68·R) + a₂/Re)."""
    reynolds = 4 * radius_m * speed_ms / VISCOSITY_M2S
    # The law has no meaning for a trickle, where this sum would pass 1.
    roughness = np.minimum(roughness_m / (13.68 * radius_m) + a2 / reynolds, 0.5)
    return np.asarray(speed_ms**2 / (32 * GRAVITY_MS2 * radius_m) / np.log10(roughness) ** 2)


def pavlovsky_power(n: float, radius_m: Floats) -> Floats:
    """y = 2.5·√n − 0.13 − 0.75·√R·(√n − 0.1)."""
    root_n = math.sqrt(n)
    return np.asarray(2.5 * root_n - 0.13 - 0.75 * np.sqrt(radius_m) * (root_n - 0.1))


def chezy_slope(speed_ms: Floats, radius_m: Floats, n: float, power: Floats | float) -> Floats:
    """i = v²/(C²·R), where C = Rʸ/n."""
    return np.asarray((speed_ms * n / radius_m**power) ** 2 / radius_m)


@dataclass(frozen=True)
class Channel:
    diameter_mm: int
    material: str
    formula: str
    roughness_n: float
    roughness_m: float
    a2: float
    max_filling: float
    min_velocity_ms: float
    max_velocity_ms: float
    min_slope: float

    @property
    def diameter_m(self) -> float:
        return self.diameter_mm / 1000

    @property
    def runs_full(self) -> bool:
        return self.max_filling >= 1

    def capacity_ls(self, slope: float) -> float:
        """Running just full. The slope grows nearly as the flow's square, so few steps find it."""
        flow_ls = 1000 * self.diameter_m**2
        for _ in range(_CAPACITY_STEPS):
            flow_ls *= math.sqrt(max(slope, 0.0) / float(self.slopes_for(flow_ls, 1.0)))
        return flow_ls

    def slopes_for(self, flow_ls: float, fillings: ArrayLike) -> Floats:
        """At which the flow fills the pipe so far."""
        area_m2, radius_m = self.section(fillings)
        speed_ms = max(flow_ls, 1e-9) / 1000 / area_m2
        if self.formula == "fedorov":
            return fedorov_slope(speed_ms, radius_m, self.roughness_m, self.a2)
        power: Floats | float = MANNING_POWER
        if self.formula == "pavlovsky":
            power = pavlovsky_power(self.roughness_n, radius_m)
        return chezy_slope(speed_ms, radius_m, self.roughness_n, power)

    def working_slopes(self, flow_ls: float) -> tuple[float, float, float]:
        """For the greatest filling, the least velocity and the greatest velocity."""
        areas = (
            flow_ls
            / 1000
            / self.diameter_m**2
            / np.array([self.min_velocity_ms, self.max_velocity_ms])
        )
        fillings = np.interp(areas, *_fillings_by_area())
        full, slow, fast = self.slopes_for(flow_ls, [self.max_filling, *fillings]).tolist()
        return full, slow, fast if flow_ls > 0 else math.inf

    def fillings_at(self, flow_ls: float, slopes: ArrayLike) -> Floats:
        """Roughly, but for many slopes at once."""
        fillings = _fillings_by_area()[1][::-40]
        return np.interp(
            np.log(np.maximum(slopes, 1e-12)), np.log(self.slopes_for(flow_ls, fillings)), fillings
        )

    def speeds(self, flow_ls: float) -> tuple[Floats, Floats]:
        """Rising slopes, and the velocities of this flow on them."""
        fillings = _fillings_by_area()[1][::-10]
        return self.slopes_for(flow_ls, fillings), flow_ls / 1000 / self.section(fillings)[0]

    def flow_state(self, flow_ls: float, slope: float) -> tuple[float, float]:
        """Filling h/d and velocity. A pipe that cannot carry the flow is given as full."""
        if flow_ls <= 0:
            return 0.0, 0.0
        filling = 1.0
        if self.slopes_for(flow_ls, _FULLEST_FREE_FLOW) <= slope:
            filling = float(self.fillings_at(flow_ls, slope))
            near = np.linspace(0.01 * filling, min(1.1 * filling, _FULLEST_FREE_FLOW), 400)[::-1]
            filling = float(
                np.interp(math.log(slope), np.log(self.slopes_for(flow_ls, near)), near)
            )
        return filling, flow_ls / 1000 / float(self.section(filling)[0])

    def section(self, fillings: ArrayLike) -> tuple[Floats, Floats]:
        """Wet area and hydraulic radius."""
        angle = 2 * np.arccos(1 - 2 * np.asarray(fillings))
        area_m2 = self.diameter_m**2 * (angle - np.sin(angle)) / 8
        return area_m2, area_m2 / (angle * self.diameter_m / 2)


@cache
def _fillings_by_area() -> tuple[Floats, Floats]:
    """Areas of a pipe of diameter 1, and their fillings."""
    fillings = np.linspace(_LEAST_FILLING**0.5, _FULLEST_FREE_FLOW**0.5, 2001) ** 2
    angles = 2 * np.arccos(1 - 2 * fillings)
    return (angles - np.sin(angles)) / 8, fillings


def channel_of(
    diameter_mm: int, material: str | None, settings: GravitySettings, norms: Norms, table: Table
) -> Channel:
    is_small = diameter_mm <= LARGEST_SMALL_SEWER_MM
    usual = USUAL_FOR_SMALL_SEWERS if is_small else USUAL_FOR_LARGE_SEWERS
    material = material or settings.material or usual
    wall = sewer_material(norms, material)
    rows = table.rows
    limits = next((row for row in rows[::-1] if row["diameter_mm"] <= diameter_mm), rows[0])
    channel = Channel(
        diameter_mm,
        material,
        settings.formula,
        settings.roughness_n,
        wall["roughness_cm"] / 100,
        wall["a2"],
        limits["max_filling"],
        limits["min_velocity_ms"],
        greatest_velocity_ms(wall, limits),
        0.0,
    )
    is_listed = limits["diameter_mm"] >= diameter_mm and limits["min_slope"] is not None
    return replace(
        channel, min_slope=limits["min_slope"] if is_listed else _scouring_slope(channel)
    )


def greatest_velocity_ms(wall: Row, limits: Row) -> float:
    """The material's own, unless the network's limits give one."""
    column = "max_metal_velocity_ms" if wall["max_velocity_ms"] >= _METAL_MS else "max_velocity_ms"
    return float(limits.get(column) or wall["max_velocity_ms"])


def _scouring_slope(channel: Channel) -> float:
    """For a size that the table skips: it gives the least velocity at the greatest filling."""
    flow_ls = 1000 * channel.min_velocity_ms * float(channel.section(channel.max_filling)[0])
    return float(channel.slopes_for(flow_ls, channel.max_filling))
