"""Joukowsky's surge in the transmission mains, if their flow stops at once."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hydraulics.inputs.norms import Norms
from hydraulics.pressure.headloss import PipeSize, catalogue
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, SHUT

_SOUND_IN_WATER_MS = 1425.0
_G = 9.81


@dataclass(frozen=True)
class Surge:
    wave_speed_ms: float
    phase_s: float  # a stop quicker than this gives the whole rise
    rise_m: float
    greatest_head_m: float  # above the lowest ground along the main


def wave_speed_ms(size: PipeSize, norms: Norms) -> float:
    listed = min(catalogue(norms, size.material), key=lambda one: abs(one.bore_mm - size.bore_mm))
    ratio = norms["pipe_elasticity"].where(material=size.material)[0]["ratio"]
    return _SOUND_IN_WATER_MS / math.sqrt(1 + ratio * listed.bore_mm / (listed.wall_mm or 1))


def surges_of(water: WaterDesign, norms: Norms) -> dict[int, Surge]:
    """By pipe, for stations' feeds and twin mains, in their worst working regime."""
    graph, surges = water.graph, {}
    working = [regime for name, regime in water.regimes.items() if name not in (FIRE, SHUT)]
    for index, pipe in enumerate(graph.pipes):
        is_feed = index in water.network.feeds and {pipe.start, pipe.end} & set(
            water.network.shares
        )
        if is_feed or (pipe.feature.lines or 1) > 1:
            speed_ms = wave_speed_ms(water.sizes[index], norms)
            rises_m = [speed_ms * float(one.velocities_ms[index]) / _G for one in working]
            tops_m = [float(one.heads_m[[pipe.start, pipe.end]].max()) for one in working]
            rise_m, top_m = max(zip(rises_m, tops_m, strict=True), key=sum)
            greatest_m = top_m + rise_m - float(water.grounds[index].levels_m.min())
            surges[index] = Surge(speed_ms, 2 * pipe.length_m / speed_ms, rise_m, greatest_m)
    return surges
