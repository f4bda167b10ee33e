"""Advice on dividing a network whose heads pass the limit into pressure zones."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import BOOSTER, REDUCER, Zone
from hydraulics.water.regimes import HEAD_SLACK_M, PEAK

_LEAST_ZONE_M = 10.0


@dataclass(frozen=True)
class Zoning:
    zones: int
    zone_height_m: float
    boundary_m: float  # the ground level of the first border
    device: str
    pipes: tuple[int, ...]  # that cross this border


def zone_height_m(limit_m: float, required_m: float, swing_m: float) -> float:
    """Δz = H_max − H_required − h: the course, formula 4.61, with the heads' swing as h."""
    return max(float(limit_m - required_m - swing_m), _LEAST_ZONE_M)


def advise_zoning(water: WaterDesign, limit_m: float) -> Zoning | None:
    """For the zone with most nodes over the limit.

    A source that stands low feeds the lowest zone, with boosters above; one that stands high
    feeds the top zone, with reducers below.
    """
    peak = water.regimes[PEAK]
    is_served = peak.required_heads_m > 0
    highest_m = np.max([regime.heads_m for regime in water.regimes.values()], axis=0)
    grounds_m = peak.heads_m - peak.free_heads_m
    is_over = is_served & (highest_m - grounds_m > limit_m + HEAD_SLACK_M)
    if not is_over.any():
        return None
    zone = max(water.network.zones, key=lambda zone: np.count_nonzero(is_over[list(zone.nodes)]))
    served = [node for node in zone.nodes if is_served[node]]

    low_m, high_m = grounds_m[served].min(), grounds_m[served].max()
    swing_m = highest_m[served].max() - peak.heads_m[served].min()
    height_m = zone_height_m(limit_m, peak.required_heads_m[served].max(), swing_m)
    count = max(2, math.ceil((high_m - low_m) / height_m))

    is_fed_low = grounds_m[_entry_node(water, zone)] < (low_m + high_m) / 2
    step_m = (high_m - low_m) / count
    boundary_m = float(low_m + step_m if is_fed_low else high_m - step_m)
    crossing = _pipes_across(water, zone, grounds_m, boundary_m)
    if not crossing:  # on level ground the losses are to blame, and larger pipes are the cure
        return None
    return Zoning(count, height_m, boundary_m, BOOSTER if is_fed_low else REDUCER, crossing)


def _entry_node(water: WaterDesign, zone: Zone) -> int:
    return water.network.devices[zone.inlets[0]].outlet if zone.inlets else zone.nodes[0]


def _pipes_across(
    water: WaterDesign, zone: Zone, grounds_m: Floats, boundary_m: float
) -> tuple[int, ...]:
    members, is_above = set(zone.nodes), grounds_m > boundary_m
    return tuple(
        index
        for index, pipe in enumerate(water.graph.pipes)
        if {pipe.start, pipe.end} <= members and is_above[pipe.start] != is_above[pipe.end]
    )
