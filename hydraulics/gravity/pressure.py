"""Pipes that run full: pressure mains and inverted siphons."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.channel import Channel
from hydraulics.inputs.features import SewerPipe
from hydraulics.inputs.materials import USUAL_FOR_SEWERS_UNDER_PRESSURE

LEAST_SIPHON_MS = 1.0

_GRAVITY = 9.81
_SIZES_MM = 80, 100, 125, 150, 200, 250, 300, 350, 400, 500, 600, 700, 800, 900, 1000, 1200, 1400
_LEAST_SIPHON_MM = 150
_ECONOMIC_MS = 1.5
_LEAST_MAIN_MS = 0.8
_GREAT_LOSS_M = 15.0
_TWIN_MAIN_FROM_LS = 30.0
_SIPHON_LOCAL_LOSSES = 2.0  # entry, four bends and exit
MAIN_LOCAL_SHARE = 0.1


@dataclass(frozen=True)
class FullPipe:
    channel: Channel
    lines: int
    working_lines: int
    velocity_ms: float
    headloss_m: float


def pressure_main(
    basis: GravityBasis, flow_ls: float, length_m: float, typed: SewerPipe | None
) -> FullPipe:
    """The smallest size within the economic velocity; a larger flow gets two lines.

    A long main is larger, as far as it still scours itself, to spare its pumps.
    """
    lines = 2 if flow_ls >= _TWIN_MAIN_FROM_LS else 1

    def laid(size_mm: int) -> FullPipe:
        channel = _channel(basis, size_mm, typed)
        friction_m = float(channel.slopes_for(flow_ls / lines, 1.0)) * length_m
        speed_ms = _velocity_ms(flow_ls / lines, channel.diameter_mm)
        return FullPipe(channel, lines, lines, speed_ms, friction_m * (1 + MAIN_LOCAL_SHARE))

    economic = [size for size in _SIZES_MM if _velocity_ms(flow_ls / lines, size) <= _ECONOMIC_MS]
    main = laid(next(iter(economic), _SIZES_MM[-1]))
    for size_mm in economic[1:]:
        if (
            main.headloss_m <= _GREAT_LOSS_M
            or _velocity_ms(flow_ls / lines, size_mm) < _LEAST_MAIN_MS
        ):
            break
        main = laid(size_mm)
    return main


def siphon(basis: GravityBasis, flow_ls: float, length_m: float, typed: SewerPipe) -> FullPipe:
    """Two lines of the largest size that scours itself; one stands by if the flow is too small."""
    shared_ms = _velocity_ms(flow_ls / 2, typed.diameter_mm or _LEAST_SIPHON_MM)
    working = 2 if shared_ms >= LEAST_SIPHON_MS else 1
    scouring = [s for s in _SIZES_MM if _velocity_ms(flow_ls / working, s) >= LEAST_SIPHON_MS]
    channel = _channel(basis, max([_LEAST_SIPHON_MM, *scouring]), typed)
    speed_ms = _velocity_ms(flow_ls / working, channel.diameter_mm)
    friction_m = float(channel.slopes_for(flow_ls / working, 1.0)) * length_m
    loss_m = friction_m + _SIPHON_LOCAL_LOSSES * speed_ms**2 / (2 * _GRAVITY)
    return FullPipe(channel, 2, working, speed_ms, loss_m)


def _channel(basis: GravityBasis, diameter_mm: int, typed: SewerPipe | None) -> Channel:
    diameter_mm = (typed.diameter_mm if typed else None) or diameter_mm
    material = (typed.material if typed else None) or USUAL_FOR_SEWERS_UNDER_PRESSURE
    return basis.channel(diameter_mm, material)


def _velocity_ms(flow_ls: float, diameter_mm: int) -> float:
    return flow_ls * 4000 / (math.pi * diameter_mm**2)
