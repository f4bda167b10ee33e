"""The lines of a piezometric profile, as distances along its route and levels."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import Route
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import REGULATORS
from hydraulics.water.regimes import PEAK, Regime


def head_line(
    water: WaterDesign, regime: Regime, route: Route, distances_m: Sequence[float]
) -> list[XY]:
    """Distances and heads, with a step where a booster or a reducer stands."""
    points = [(distances_m[0], float(regime.heads_m[route.nodes[0]]))]
    for step, (index, node) in enumerate(zip(route.pipes, route.nodes[1:], strict=True)):
        device = water.network.devices.get(index)
        if device and device.kind in REGULATORS:
            before_m = float(regime.heads_m[device.inlet] - regime.headlosses_m[index])
            at_m = distances_m[step + 1] if device.outlet == node else distances_m[step]
            points.append((at_m, before_m))
        points.append((distances_m[step + 1], float(regime.heads_m[node])))
    return points


def ground_along(water: WaterDesign, route: Route, distances_m: Sequence[float]) -> Floats:
    pieces = []
    for node, index, start_m in zip(route.nodes, route.pipes, distances_m, strict=False):
        pipe, line = water.graph.pipes[index], water.grounds[index]
        levels_m = line.levels_m if pipe.start == node else line.levels_m[::-1]
        pieces.append(np.column_stack([start_m + line.distances_m, levels_m]))
    return np.concatenate(pieces)


def required_line(water: WaterDesign, route: Route, distances_m: Sequence[float]) -> list[XY]:
    """Through the nodes that need a head; empty unless two do."""
    required_m = water.regimes[PEAK].required_heads_m
    points = [
        (distance_m, water.graph.nodes[node].ground_m + float(required_m[node]))
        for node, distance_m in zip(route.nodes, distances_m, strict=True)
        if required_m[node]
    ]
    return points if len(points) > 1 else []
