"""Check mode: the same draws, with pump curves and tank levels fixing the flows and heads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.levelling import Levelled
from hydraulics.water.model import Model, Pumping
from hydraulics.water.regimes import Regime, regime_of


def checked(
    town: Town, water: WaterDesign, pumping: Mapping[str, Mapping[int, Pumping]]
) -> WaterDesign:
    """`pumping` has, by regime, the stations that run."""
    regimes = {name: _check(town, water, name, pumping[name]) for name in water.regimes}
    return replace(water, regimes=regimes, mode="check")


def _check(town: Town, water: WaterDesign, name: str, pumping: Mapping[int, Pumping]) -> Regime:
    network, designed = water.network, water.regimes[name]
    model = Model(town, network, water.sizes, pumping)
    levels_m = dict(network.standing_levels_m)
    if designed.anchor and designed.anchor.node in network.tanks:
        levels_m[designed.anchor.node] = designed.anchor.head_m
    if not (levels_m or pumping):  # nothing would fix the heads
        return designed
    known_m = np.full((1, len(network.graph.nodes)), np.nan)
    known_m[0, list(levels_m)] = list(levels_m.values())
    factors = np.ones((1, len(water.sizes)))
    if designed.shut_pipe is not None and water.outages:
        factors = water.outages.loss_factors(designed.shut_pipe)
    held_m, required_m = designed.held_levels_m[np.newaxis], designed.required_heads_m
    state = model.solve(designed.load.draws_ls[np.newaxis], known_m, held_m, factors)
    shortfalls_m = np.where(required_m > 0, model.grounds_m + required_m - state.heads_m, -np.inf)
    solved = Levelled(state, held_m, shortfalls_m)
    regime = regime_of(name, model, designed.load, required_m, solved, designed.anchor)
    return replace(regime, shut_pipe=designed.shut_pipe)
