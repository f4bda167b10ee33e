"""Advice on dividing a network whose heads pass the limit into pressure zones."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import BOOSTER, REDUCER
from hydraulics.water.regimes import PEAK

_LEAST_ZONE_M = 10.0


@dataclass(frozen=True)
class Zoning:
    zones: int
    zone_height_m: float
    boundary_m: float  # the ground level of the first border
    device: str
    pipes: tuple[int, ...]  # that cross this border


def advise_zoning(water: WaterDesign, limit_m: float) -> Zoning | None:
    """A zone is as high as the limit, less the required head and the heads' swing, allows.

    A source that stands low feeds the lowest zone, with boosters above; one that stands high
    feeds the top zone, with reducers below.
    """
    graph, peak = water.graph, water.regimes[PEAK]
    is_served = peak.required_heads_m > 0
    highest_m = np.max([regime.heads_m for regime in water.regimes.values()], axis=0)
    grounds_m = peak.heads_m - peak.free_heads_m
    is_over = is_served & (highest_m - grounds_m > limit_m + 0.005)
    if not is_over.any():
        return None
    zone = max(water.network.zones, key=lambda zone: is_over[list(zone.nodes)].sum())
    served = [node for node in zone.nodes if is_served[node]]
    low_m, high_m = grounds_m[served].min(), grounds_m[served].max()
    swing_m = highest_m[served].max() - peak.heads_m[served].min()
    height_m = max(float(limit_m - peak.required_heads_m[served].max() - swing_m), _LEAST_ZONE_M)
    count = max(2, math.ceil((high_m - low_m) / height_m))
    entry = water.network.devices[zone.feeds[0]].outlet if zone.feeds else zone.nodes[0]
    is_fed_low = grounds_m[entry] < (low_m + high_m) / 2
    step_m = (high_m - low_m) / count
    boundary_m = float(low_m + step_m if is_fed_low else high_m - step_m)
    members = set(zone.nodes)
    crossing = tuple(
        index
        for index, pipe in enumerate(graph.pipes)
        if {pipe.start, pipe.end} <= members
        and (grounds_m[pipe.start] > boundary_m) != (grounds_m[pipe.end] > boundary_m)
    )
    if not crossing:  # on level ground the losses are to blame, and larger pipes are the cure
        return None
    return Zoning(count, height_m, boundary_m, BOOSTER if is_fed_low else REDUCER, crossing)
