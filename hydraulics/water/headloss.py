"""Pipe sizes and Shevelev's head-loss laws."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydraulics.norms import Norms
from hydraulics.terrain import Floats

# The true slope of the law is zero in still water; Newton's method needs one to divide by.
_CREEP_MS = 1e-4


@dataclass(frozen=True)
class PipeSize:
    material: str
    diameter_mm: int
    flange_dn: int
    bore_mm: float
    limit_flow_ls: float = math.inf
    mass_kg_m: float | None = None


def catalogue(norms: Norms, material: str) -> tuple[PipeSize, ...]:
    return tuple(
        PipeSize(material, **{**row, "limit_flow_ls": row["limit_flow_ls"] or _open_limit(i)})
        for i, row in enumerate(norms[f"pipes_{material}"].rows)
    )


def _open_limit(position: int) -> float:
    """A size with no limiting flow is below the table's range if first, above it if last."""
    return math.inf if position else 0.0


class Resistance:
    """Head loss in a set of pipes as a function of their flows."""

    def __init__(
        self, sizes: Sequence[PipeSize], lengths_m: Floats, norms: Norms, local_share: float = 0.0
    ) -> None:
        laws = {row["material"]: row for row in norms["headloss_laws"].rows}

        def coefficient(name: str) -> Floats:
            return np.array([laws[size.material][name] for size in sizes], dtype=float)

        self._k, self._a, self._c, self._m = map(coefficient, "kacm")
        self._rough_k = np.nan_to_num(coefficient("rough_k"))
        self._rough_from_ms = np.nan_to_num(coefficient("rough_from_ms"), nan=math.inf)
        bores_m = np.array([size.bore_mm for size in sizes]) / 1000
        self._ls_per_ms = 1000 * math.pi * bores_m**2 / 4
        self._scale = lengths_m * (1 + local_share) / bores_m ** (1 + self._m)

    def velocities_ms(self, flows_ls: Floats) -> Floats:
        return np.asarray(np.abs(flows_ls) / self._ls_per_ms)

    def __call__(self, flows_ls: Floats) -> tuple[Floats, Floats]:
        """Losses in m, signed like the flows, and their derivatives by flow."""
        true_speed = self.velocities_ms(flows_ls)
        speed = np.maximum(true_speed, _CREEP_MS)
        is_rough = speed >= self._rough_from_ms
        smooth = self._k * (self._a + self._c / speed) ** self._m
        losses = np.where(is_rough, self._rough_k, smooth) * self._scale * speed**2
        power = np.where(is_rough, 2.0, 2 - self._m * self._c / (self._a * speed + self._c))
        power = np.where(true_speed < _CREEP_MS, 1.0, power)
        per_flow = losses / (speed * self._ls_per_ms)
        return per_flow * flows_ls, per_flow * power
