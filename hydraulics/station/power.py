"""A station's transformers and switchgear."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from hydraulics.inputs.norms import Norms

PANEL = 900, 500, 2100  # front, depth and height
SWITCHGEAR = 900, 1660, 2380
HIGH_VOLTAGE_FROM_KW = 400
LIGHTING_KVA = 30.0
TRANSFORMER_RESERVE = 1.5
POWER_FACTOR = 0.85
AUXILIARY_KW = 10.0  # the crane, drainage and priming pumps, and valve drives

_DEMAND_FACTORS = {1: 1.0, 2: 1.0, 3: 0.9, 4: 0.8}


@dataclass(frozen=True)
class Power:
    demand_factor: float
    low_voltage_kva: float  # of the motors that run together
    needed_kva: float
    transformer_kva: float  # each of two
    chamber_mm: tuple[int, int]  # depth and width
    panels: int
    switchgear: int


def motor_efficiency(motor_kw: float) -> float:
    return 0.92 if motor_kw > 50 else 0.9


def power_for(norms: Norms, running_kw: Sequence[float], installed_kw: Sequence[float]) -> Power:
    """High-voltage motors are fed past the transformers."""
    low = [kw for kw in running_kw if kw < HIGH_VOLTAGE_FROM_KW]
    factor = _DEMAND_FACTORS.get(max(len(low), 1), 0.7)
    motors_kva = sum(kw / motor_efficiency(kw) / POWER_FACTOR for kw in (*low, AUXILIARY_KW))
    needed_kva = factor * motors_kva + LIGHTING_KVA
    each_kva = TRANSFORMER_RESERVE * needed_kva / 2
    row = norms["transformers"].covering("power_kva", each_kva)
    high = sum(kw >= HIGH_VOLTAGE_FROM_KW for kw in installed_kw)
    panels = math.ceil((len(installed_kw) - high) / 3) + high + 1
    chamber_mm = row["depth_mm"], row["width_mm"]
    switchgear = (len(installed_kw) + 4) * bool(high)
    return Power(
        factor,
        motors_kva,
        needed_kva,
        max(row["power_kva"], math.ceil(each_kva)),
        chamber_mm,
        panels,
        switchgear,
    )
