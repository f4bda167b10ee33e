"""Joukowsky's surge in the transmission mains, if their flow stops at once."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import PipeSize, catalogue
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, SHUT

GRAVITY_MS2 = 9.81

SOUND_IN_WATER_MS = 1425.0  # the course, formula 5.37


@dataclass(frozen=True)
class Surge:
    wave_speed_ms: float
    phase_s: float  # a stop quicker than this gives the whole rise
    rise_m: float
    greatest_head_m: float  # above the lowest ground along the main


def wave_speed_ms(size: PipeSize, norms: Norms) -> float:
    """a = 1425/√(1 + (E_water/E_wall)·d/δ): the course, formula 5.38."""
    of_moduli, of_bore = wall_ratios(size, norms)
    return SOUND_IN_WATER_MS / math.sqrt(1 + of_moduli * of_bore)


def wall_ratios(size: PipeSize, norms: Norms) -> tuple[float, float]:
    """E_water/E_wall and d/δ."""
    listed = min(catalogue(norms, size.material), key=lambda one: abs(one.bore_mm - size.bore_mm))
    ratio = norms["pipe_elasticity"].where(material=size.material)[0]["ratio"]
    return ratio, listed.bore_mm / (listed.wall_mm or 1)


def joukowsky_rise_m(wave_ms: float, velocity_ms: float) -> float:
    """ΔH = a·v/g."""
    return wave_ms * velocity_ms / GRAVITY_MS2


def surges_of(water: WaterDesign, norms: Norms) -> dict[int, Surge]:
    """By pipe, for stations' feeds and twin mains."""
    network, surges = water.network, {}
    for index, pipe in enumerate(water.graph.pipes):
        is_at_station = pipe.start in network.shares or pipe.end in network.shares
        is_twin = (pipe.feature.lines or 1) > 1
        if is_twin or (is_at_station and index in network.feeds):
            surges[index] = _surge(water, index, norms)
    return surges


def _surge(water: WaterDesign, index: int, norms: Norms) -> Surge:
    """In the working regime where the head and its rise together are highest."""
    pipe = water.graph.pipes[index]
    wave_ms = wave_speed_ms(water.sizes[index], norms)
    working = [regime for name, regime in water.regimes.items() if name not in (FIRE, SHUT)]
    rises_m = [joukowsky_rise_m(wave_ms, float(one.velocities_ms[index])) for one in working]
    tops_m = [float(one.heads_m[[pipe.start, pipe.end]].max()) for one in working]
    rise_m, top_m = max(zip(rises_m, tops_m, strict=True), key=sum)
    return Surge(
        wave_speed_ms=wave_ms,
        phase_s=2 * pipe.length_m / wave_ms,
        rise_m=rise_m,
        greatest_head_m=top_m + rise_m - float(water.grounds[index].levels_m.min()),
    )
