"""A station's transformers and switchgear: the guide's 4.16."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hydraulics.inputs.norms import Norms


class Cabinet(NamedTuple):
    item: str
    front: int
    depth: int
    height: int


PANEL = Cabinet("panel", front=900, depth=500, height=2100)
SWITCHGEAR = Cabinet("switchgear", front=900, depth=1660, height=2380)  # the guide's КРП
LIGHTING_KVA = 30.0
TRANSFORMERS = 2
TRANSFORMER_RESERVE = 1.5

# These two are the program's assumptions; the rest are the guide's.
_HIGH_VOLTAGE_FROM_KW = 400
_AUXILIARY_KW = 10.0  # the crane, drainage and priming pumps, and valve drives

_DEMAND_FACTORS = {0: 1.0, 1: 1.0, 2: 1.0, 3: 0.9, 4: 0.8}  # K_c, by the motors that run
_LEAST_DEMAND_FACTOR = 0.7
_LOW_VOLTAGE_UNITS_A_PANEL = 3
_DISTRIBUTION_PANELS = 1
_COMMON_SWITCHGEAR = 4  # cabinets beyond one for each unit
_SMALL_MOTOR_KW = 50
_SMALL_MOTOR_EFFICIENCY = 0.9
_LARGE_MOTOR_EFFICIENCY = 0.92


@dataclass(frozen=True)
class Power:
    demand_factor: float
    motors_kw: tuple[float, ...]  # of low voltage, that run together; the auxiliaries last
    low_voltage_kva: float  # of those
    needed_kva: float
    transformer_kva: float  # each of two
    chamber_mm: tuple[int, int]  # depth and width
    panels: int
    switchgear: int


def motor_efficiency(motor_kw: float) -> float:
    """Section 4.18."""
    return _LARGE_MOTOR_EFFICIENCY if motor_kw > _SMALL_MOTOR_KW else _SMALL_MOTOR_EFFICIENCY


def is_high_voltage(motor_kw: float) -> bool:
    return motor_kw >= _HIGH_VOLTAGE_FROM_KW


def power_for(norms: Norms, running_kw: Sequence[float], installed_kw: Sequence[float]) -> Power:
    """N = K_c·ΣP/(η·cos φ) + P_light, (4.26). High-voltage motors are fed past the transformers."""
    low_voltage_kw = [kw for kw in running_kw if not is_high_voltage(kw)]
    demand_factor = _DEMAND_FACTORS.get(len(low_voltage_kw), _LEAST_DEMAND_FACTOR)
    motors_kw = (*low_voltage_kw, _AUXILIARY_KW)
    motors_kva = sum(kw / motor_efficiency(kw) / power_factor(norms, kw) for kw in motors_kw)
    needed_kva = demand_factor * motors_kva + LIGHTING_KVA
    each_kva = TRANSFORMER_RESERVE * needed_kva / TRANSFORMERS
    transformer = norms["transformers"].covering("power_kva", each_kva)
    return Power(
        demand_factor=demand_factor,
        motors_kw=motors_kw,
        low_voltage_kva=motors_kva,
        needed_kva=needed_kva,
        transformer_kva=max(transformer["power_kva"], math.ceil(each_kva)),
        chamber_mm=(transformer["depth_mm"], transformer["width_mm"]),
        panels=_panels(installed_kw),
        switchgear=_switchgear(installed_kw),
    )


def power_factor(norms: Norms, motor_kw: float) -> float:
    return float(norms["motors"].covering("power_kw", motor_kw)["power_factor"])


def _panels(installed_kw: Sequence[float]) -> int:
    high_voltage = len([kw for kw in installed_kw if is_high_voltage(kw)])
    low_voltage = len(installed_kw) - high_voltage
    return math.ceil(low_voltage / _LOW_VOLTAGE_UNITS_A_PANEL) + high_voltage + _DISTRIBUTION_PANELS


def _switchgear(installed_kw: Sequence[float]) -> int:
    """n = n_a + 4, in a station that has high-voltage motors."""
    if any(is_high_voltage(kw) for kw in installed_kw):
        return len(installed_kw) + _COMMON_SWITCHGEAR
    return 0
