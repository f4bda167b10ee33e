"""Solved regimes: heads raised until the dictating node has what it needs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hydraulics.terrain import Floats
from hydraulics.water.loads import Load
from hydraulics.water.model import Model

PEAK, FIRE, TRANSIT = "max", "fire", "transit"


@dataclass(frozen=True, eq=False)
class Regime:
    load: Load
    flows_ls: Floats  # signed from start to end
    velocities_ms: Floats
    headlosses_m: Floats  # not signed
    heads_m: Floats
    free_heads_m: Floats
    required_heads_m: Floats
    dictating: int  # the node with the least head to spare; in transit, the tank


def solve_regime(
    model: Model, load: Load, required_m: Floats, tank_level: tuple[int, float] | None = None
) -> Regime:
    """`tank_level` is a node and its head, where a water level fixes the heads instead."""
    flows_ls, heads_m = model.solve(load)
    shortfalls_m = model.grounds_m + required_m - heads_m
    if required_m.any():
        shortfalls_m[required_m == 0] = -np.inf  # a source with no consumers dictates nothing
    dictating = int(shortfalls_m.round(9).argmax())
    if tank_level is None:
        heads_m = heads_m + shortfalls_m[dictating]
    else:
        tank, level_m = tank_level
        heads_m = heads_m + level_m - heads_m[tank]
    return Regime(
        load,
        flows_ls,
        model.resistance.velocities_ms(flows_ls),
        np.abs(model.resistance(flows_ls)[0]),
        heads_m,
        heads_m - model.grounds_m,
        required_m,
        dictating,
    )
