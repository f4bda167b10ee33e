"""Small formulas of flow that every part of a station uses."""

from __future__ import annotations

import math

GRAVITY_MS2 = 9.81
SECONDS_AN_HOUR = 3600
MINUTES_AN_HOUR = 60
TINY_FLOW_M3H = 1e-6  # stands for no flow in a divisor

_OVERLOAD = 0.01  # of one pump's flow; no further pump starts for so little


def velocity_ms(flow_m3h: float, bore_mm: float) -> float:
    return flow_m3h / SECONDS_AN_HOUR / (math.pi * (bore_mm / 1000) ** 2 / 4)


def useful_power_kw(flow_m3h: float, head_m: float) -> float:
    """ρ·g·Q·H/1000 of the guide's (4.15), with ρ = 1000 kg/m³."""
    return GRAVITY_MS2 * flow_m3h / SECONDS_AN_HOUR * head_m


def pumps_needed(flow_m3h: float, each_m3h: float) -> int:
    return max(1, math.ceil(flow_m3h / each_m3h - _OVERLOAD))
