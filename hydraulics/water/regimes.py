"""A solved regime."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.notation import REGIMES
from hydraulics.water.levelling import Anchor, Levelled
from hydraulics.water.loads import Load
from hydraulics.water.model import Model

PEAK, FIRE, TRANSIT, LEAST, TOWER_ALONE, SHUT = REGIMES

HEAD_SLACK_M = 0.005  # half of the last printed digit: a head that misses by less has not missed

_SAME_FLOW_LS = 1e-4
_SAME_HEAD_DECIMALS = 4  # of nodes that tie, the first dictates


class CutOffError(Exception):
    def __init__(self, node: int, regime: str) -> None:
        super().__init__(regime)
        self.node, self.regime = node, regime


@dataclass(frozen=True, eq=False)
class Regime:
    load: Load
    flows_ls: Floats  # signed from start to end; of all a pipe's lines together
    velocities_ms: Floats
    headlosses_m: Floats  # not signed
    heads_m: Floats
    free_heads_m: Floats
    required_heads_m: Floats
    dictating: int  # the node with the least head to spare; in transit, the tank
    held_levels_m: Floats  # by pipe, for regulators
    anchor: Anchor | None  # the node whose given head fixed the rest
    shut_pipe: int | None = None

    def device_head_m(self, start: int, end: int, pipe: int) -> float:
        """What a device on the pipe adds from start to end, beyond the pipe's own loss."""
        loss_m = np.sign(self.flows_ls[pipe]) * self.headlosses_m[pipe]
        return float(self.heads_m[end] - self.heads_m[start] + loss_m)


def regime_of(
    name: str,
    model: Model,
    load: Load,
    required_m: Floats,
    solved: Levelled,
    anchor: Anchor | None,
) -> Regime:
    """From a single case. The supplies are those that the flows bear out."""
    state, sources = solved.state, list(model.network.sources)
    if state.is_cut_off.any():
        unserved_ls = np.where(state.is_cut_off[0], np.abs(load.demands_ls), 0.0)
        raise CutOffError(int(unserved_ls.argmax()), name)
    flows_ls, heads_m = state.flows_ls[0], state.heads_m[0]
    supplies_ls = np.zeros_like(load.supplies_ls)
    supplies_ls[sources] = (model.as_traced.outflows(flows_ls) + load.draws_ls)[sources]
    is_as_given = np.abs(supplies_ls - load.supplies_ls) < _SAME_FLOW_LS
    return Regime(
        load=replace(load, supplies_ls=np.where(is_as_given, load.supplies_ls, supplies_ls)),
        flows_ls=flows_ls,
        velocities_ms=model.resistance.velocities_ms(flows_ls),
        headlosses_m=np.abs(state.losses_m[0]),
        heads_m=heads_m,
        free_heads_m=heads_m - model.grounds_m,
        required_heads_m=required_m,
        dictating=int(solved.shortfalls_m[0].round(_SAME_HEAD_DECIMALS).argmax()),
        held_levels_m=solved.levels_m[0],
        anchor=anchor,
    )
