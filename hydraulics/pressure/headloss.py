"""Pipe sizes and head-loss laws: Shevelev's, or the one that is typed for a pipe."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.materials import WATER_TABLE, water_sizes
from hydraulics.inputs.norms import Norms

HAZEN_POWER = 1.852

# The true slope of the law is zero in still water; Newton's method needs one to divide by.
_CREEP_MS = 1e-4
# EPANET's own constants, so that an imported network keeps its heads.
_TWO_G = 2 * 9.81456
_VISCOSITY_M2S = 1.02193e-6
_LAMINAR_RE, _TURBULENT_RE = 2000, 4000
_HAZEN_FACTOR, _HAZEN_BORE_POWER = 10.66683, 4.871
_LEAST_RESISTANCE_S2M5 = 1e-4  # stands for a typed zero, for the same reason as the creep
_SPEED_NUDGE = 1.001  # for finding a law's slope by difference


@dataclass(frozen=True)
class PipeSize:
    material: str
    diameter_mm: int
    flange_dn: int
    bore_mm: float
    wall_mm: float | None = None
    limit_flow_ls: float = math.inf
    mass_kg_m: float | None = None
    verified: bool = False


@dataclass(frozen=True)
class Finish:
    """What a pipe has beyond its size."""

    lines: int = 1
    hazen_c: float | None = None
    roughness_mm: float | None = None
    minor_loss: float = 0.0
    friction_factor: float | None = None
    resistance_s2m5: float | None = None


def catalogue(norms: Norms, material: str) -> tuple[PipeSize, ...]:
    return tuple(
        PipeSize(material, **{**row, "limit_flow_ls": row["limit_flow_ls"] or _open_limit(i)})
        for i, row in enumerate(water_sizes(norms, material).rows)
    )


def _open_limit(position: int) -> float:
    """A size with no limiting flow is below the table's range if first, above it if last."""
    return math.inf if position else 0.0


def hazen_gradient(speed_ms: float, bore_m: Floats | float, c: Floats | float) -> Floats:
    """Hazen–Williams: i = 10.67·(q/C)^1.852 / d^4.871."""
    flow_m3s = np.multiply(speed_ms, np.square(bore_m)) * math.pi / 4
    return np.asarray(
        _HAZEN_FACTOR * (flow_m3s / c) ** HAZEN_POWER / np.power(bore_m, _HAZEN_BORE_POWER)
    )


def swamee_jain_factor(relative_roughness: Floats, reynolds: Floats | float) -> Floats:
    """Darcy's λ in turbulent flow: 0.25 / lg²(Δ/3.7d + 5.74/Re^0.9)."""
    return np.asarray(0.25 / np.log10(relative_roughness / 3.7 + 5.74 / reynolds**0.9) ** 2)


def laminar_factor(reynolds: Floats | float) -> Floats:
    """Poiseuille: λ = 64/Re."""
    return np.asarray(64 / reynolds)


def darcy_factor(relative_roughness: Floats, reynolds: Floats) -> Floats:
    """Laminar, then a cubic that meets both neighbours smoothly, then Swamee and Jain."""
    low = laminar_factor(_LAMINAR_RE)
    high = swamee_jain_factor(relative_roughness, _TURBULENT_RE)
    high_slope = (swamee_jain_factor(relative_roughness, _TURBULENT_RE + 1) - high) * _LAMINAR_RE
    t = np.clip(reynolds / _LAMINAR_RE - 1, 0, 1)  # the way through the transition
    cubic = (1 - t) ** 2 * (1 + t) * low + t**2 * ((3 - 2 * t) * high - (1 - t) * high_slope)
    turbulent = swamee_jain_factor(relative_roughness, np.maximum(reynolds, _TURBULENT_RE))
    below_turbulent = np.where(reynolds < _LAMINAR_RE, laminar_factor(reynolds), cubic)
    return np.where(t < 1, below_turbulent, turbulent)


class Resistance:
    """Head loss in a set of pipes as a function of their flows, which may come in rows."""

    def __init__(
        self,
        sizes: Sequence[PipeSize],
        lengths_m: Floats,
        norms: Norms,
        local_share: float = 0.0,
        finishes: Sequence[Finish] = (),
    ) -> None:
        laws = {row["material"]: row for row in norms[WATER_TABLE].rows}
        finishes = finishes or [Finish()] * len(sizes)

        def coefficient(name: str) -> Floats:
            return np.array([laws[size.material][name] for size in sizes], dtype=float)

        def finish(name: str) -> Floats:
            return np.array([getattr(one, name) for one in finishes], dtype=float)

        self._k, self._a, self._c, self._m = map(coefficient, ("k", "a", "c", "m"))
        self._rough_k = np.nan_to_num(coefficient("rough_k"))
        self._rough_from_ms = np.nan_to_num(coefficient("rough_from_ms"), nan=math.inf)
        self._bores_m = np.array([size.bore_mm for size in sizes]) / 1000
        self._ls_per_ms = 1000 * math.pi * self._bores_m**2 / 4 * finish("lines")
        self._lengths_m = lengths_m * (1 + local_share)
        self._per_bore = 1 / self._bores_m ** (1 + self._m)
        self._minor = finish("minor_loss") / _TWO_G
        self._unit_hazen = hazen_gradient(1.0, self._bores_m, finish("hazen_c"))
        self._roughness = finish("roughness_mm") / 1000 / self._bores_m
        self._is_hazen = ~np.isnan(self._unit_hazen)
        self._is_darcy = ~np.isnan(self._roughness) & ~self._is_hazen
        # A typed S or λ makes the gradient a constant times v², and comes before any other law.
        resistances = np.maximum(finish("resistance_s2m5"), _LEAST_RESISTANCE_S2M5)
        by_resistance = resistances * (math.pi * self._bores_m**2 / 4) ** 2 / lengths_m
        by_factor = finish("friction_factor") / _TWO_G / self._bores_m
        self._unit_square = np.where(np.isnan(by_resistance), by_factor, by_resistance)
        self._is_square = ~np.isnan(self._unit_square)

    def velocities_ms(self, flows_ls: Floats) -> Floats:
        return np.asarray(np.abs(flows_ls) / self._ls_per_ms)

    def minor_resistance(self, pipe: int) -> float:
        """Its minor loss in m for the square of L/s."""
        return float(self._minor[pipe] / self._ls_per_ms[pipe] ** 2)

    def __call__(self, flows_ls: Floats) -> tuple[Floats, Floats]:
        """Losses in m, signed like the flows, and their derivatives by flow."""
        true_speed = self.velocities_ms(flows_ls)
        speed = np.maximum(true_speed, _CREEP_MS)
        gradients, powers = self._gradients(speed)
        friction, minor = gradients * self._lengths_m, self._minor * speed**2
        flows_at_speed = speed * self._ls_per_ms
        per_flow = (friction + minor) / flows_at_speed
        slopes = (friction * powers + 2 * minor) / flows_at_speed
        return per_flow * flows_ls, np.where(true_speed < _CREEP_MS, per_flow, slopes)

    def _gradients(self, speed: Floats) -> tuple[Floats, Floats]:
        """With the power of the speed by which each grows."""
        if self._is_hazen.all() and not self._is_square.any():
            return self._hazen_williams(speed), np.full(speed.shape, HAZEN_POWER)
        gradients, powers = self._shevelev(speed)
        if self._is_hazen.any():
            gradients = np.where(self._is_hazen, self._hazen_williams(speed), gradients)
            powers = np.where(self._is_hazen, HAZEN_POWER, powers)
        if self._is_darcy.any():
            here, above = self._darcy_weisbach(speed), self._darcy_weisbach(speed * _SPEED_NUDGE)
            gradients = np.where(self._is_darcy, here, gradients)
            powers = np.where(self._is_darcy, np.log(above / here) / math.log(_SPEED_NUDGE), powers)
        if self._is_square.any():
            gradients = np.where(self._is_square, self._unit_square * speed**2, gradients)
            powers = np.where(self._is_square, 2.0, powers)
        return gradients, powers

    def _shevelev(self, speed: Floats) -> tuple[Floats, Floats]:
        """Water networks course text, 4.7, formulas 4.25 to 4.27, in one form for all materials.

        In the transitional zone i = k·(a + c/v)^m · v²/d^(1+m).
        In the quadratic zone, from `rough_from_ms`, i = rough_k · v²/d^(1+m).
        """
        is_rough = speed >= self._rough_from_ms
        transitional = self._k * (self._a + self._c / speed) ** self._m
        gradients = np.where(is_rough, self._rough_k, transitional) * self._per_bore * speed**2
        powers = np.where(is_rough, 2.0, 2 - self._m * self._c / (self._a * speed + self._c))
        return gradients, powers

    def _hazen_williams(self, speed: Floats) -> Floats:
        return self._unit_hazen * speed**HAZEN_POWER

    def _darcy_weisbach(self, speed: Floats) -> Floats:
        """i = λ·v²/(2g·d)."""
        factor = darcy_factor(self._roughness, speed * self._bores_m / _VISCOSITY_M2S)
        return np.asarray(factor * speed**2 / _TWO_G / self._bores_m)
