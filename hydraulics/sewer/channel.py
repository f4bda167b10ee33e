"""Uniform flow in a part-full round pipe."""

from __future__ import annotations

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from hydraulics.norms import Norms
from hydraulics.settings import SewerSettings

_GRAVITY = 9.81
_VISCOSITY_M2S = 1.31e-6
_LEAST_FILLING = 1e-4
_FULLEST_FREE_FLOW = 0.94  # above this a round pipe carries less, not more
_LARGEST_CERAMIC_MM = 600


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

    def slope_for_filling(self, flow_ls: float, filling: float) -> float:
        if flow_ls <= 0:
            return 0.0
        area_m2, radius_m = self._section(filling)
        speed_ms = flow_ls / 1000 / area_m2
        if self.formula == "fedorov":
            reynolds = 4 * radius_m * speed_ms / _VISCOSITY_M2S
            # The law has no meaning for a trickle, where this sum would pass 1.
            roughness = min(self.roughness_m / (13.68 * radius_m) + self.a2 / reynolds, 0.5)
            return speed_ms**2 / (8 * _GRAVITY * radius_m) / (2 * math.log10(roughness)) ** 2
        power = 1 / 6
        if self.formula == "pavlovsky":
            root_n = math.sqrt(self.roughness_n)
            power = 2.5 * root_n - 0.13 - 0.75 * math.sqrt(radius_m) * (root_n - 0.1)
        return (speed_ms * self.roughness_n / math.pow(radius_m, power)) ** 2 / radius_m

    def slope_for_velocity(self, flow_ls: float, velocity_ms: float) -> float:
        """The slope at which the flow runs this fast, or fills the pipe if it is faster even so."""
        area_m2 = flow_ls / 1000 / velocity_ms
        if area_m2 <= self._section(_LEAST_FILLING)[0]:
            return math.inf
        filling = _FULLEST_FREE_FLOW
        if area_m2 < self._section(filling)[0]:
            filling = brentq(lambda f: self._section(f)[0] - area_m2, _LEAST_FILLING, filling)
        return self.slope_for_filling(flow_ls, filling)

    def flow_state(self, flow_ls: float, slope: float) -> tuple[float, float]:
        """Filling h/d and velocity. A pipe that cannot carry the flow is given as full."""
        if flow_ls <= 0 or self.slope_for_filling(flow_ls, _LEAST_FILLING) <= slope:
            return 0.0, 0.0
        filling = 1.0
        if self.slope_for_filling(flow_ls, _FULLEST_FREE_FLOW) <= slope:
            filling = brentq(
                lambda f: self.slope_for_filling(flow_ls, f) - slope,
                _LEAST_FILLING,
                _FULLEST_FREE_FLOW,
            )
        return filling, flow_ls / 1000 / self._section(filling)[0]

    def _section(self, filling: float) -> tuple[float, float]:
        """Wet area and hydraulic radius."""
        angle = 2 * math.acos(1 - 2 * filling)
        area_m2 = self.diameter_m**2 * (angle - math.sin(angle)) / 8
        return area_m2, area_m2 / (angle * self.diameter_m / 2)


def channel_of(
    diameter_mm: int, material: str | None, settings: SewerSettings, norms: Norms
) -> Channel:
    usual = "ceramic" if diameter_mm <= _LARGEST_CERAMIC_MM else "concrete"
    material = material or settings.material or usual
    wall = norms["sewer_materials"].where(material=material)[0]
    rows = norms["sewer_limits"].rows
    limits = next((row for row in rows[::-1] if row["diameter_mm"] <= diameter_mm), rows[0])
    return Channel(
        diameter_mm,
        material,
        settings.formula,
        settings.roughness_n,
        wall["roughness_cm"] / 100,
        wall["a2"],
        limits["max_filling"],
        limits["min_velocity_ms"],
        wall["max_velocity_ms"],
        limits["min_slope"],
    )
