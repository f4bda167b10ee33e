"""Repairs: whether the network still delivers its reduced demand with any one section shut."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.water.levelling import Levelled, level_heads
from hydraulics.water.loads import Load
from hydraulics.water.model import Model
from hydraulics.water.network import WaterNetwork

_MOST_TRIALS = 150  # the most loaded sections, in a larger network
_LONGEST_TWIN_SECTION_M = 5000


@dataclass(frozen=True)
class Twin:
    """A main of several lines, with cross-connections that cut it into equal sections."""

    sections: int
    loss_factor: float  # with one line of one section shut


@dataclass(frozen=True, eq=False)
class Outages:
    shortfalls_m: Mapping[int, float]  # by pipe: head lacking when it is shut; negative to spare
    losses_m: Floats  # a row for each of those pipes
    twins: Mapping[int, Twin]
    untried: int

    @property
    def worst(self) -> int | None:
        tried = {
            pipe: round(lack, 6) for pipe, lack in self.shortfalls_m.items() if lack < math.inf
        }
        return max(tried, key=tried.__getitem__, default=None)

    def loss_factors(self, pipe: int) -> Floats:
        return _loss_factors([pipe], self.twins, self.losses_m.shape[1])


def try_outages(
    model: Model, load: Load, required_m: Floats, duty_heads_m: Iterable[Floats], share: float
) -> Outages:
    """The sources may give as much head as they do in any of their duties, and no more."""
    network = model.network
    allowed_m = np.max(list(duty_heads_m), axis=0)
    intact = level_heads(model, load.demands_ls[None], required_m)
    spare_m = -float(_shortfalls_m(network, intact, allowed_m)[0])
    flows_ls = np.abs(intact.state.flows_ls[0])
    twins = {
        index: _twin(model, index, flows_ls, spare_m, share)
        for index, pipe in enumerate(network.graph.pipes)
        if (pipe.feature.lines or 1) > 1
    }
    singles = sorted(network.ring_pipes - set(twins), key=lambda index: (-flows_ls[index], index))
    count = model.affordable(_MOST_TRIALS)
    tried = sorted([*twins, *singles[:count]])
    if not tried:
        return Outages({}, np.zeros((0, len(flows_ls))), twins, 0)
    solved = level_heads(
        model,
        np.tile(load.demands_ls, (len(tried), 1)),
        required_m,
        loss_factors=_loss_factors(tried, twins, len(flows_ls)),
        near_ls=intact.state.flows_ls[0],
    )
    shortfalls_m = dict(zip(tried, _shortfalls_m(network, solved, allowed_m).tolist(), strict=True))
    return Outages(shortfalls_m, np.abs(solved.state.losses_m), twins, len(singles[count:]))


def lost_flows_ls(network: WaterNetwork, draws_ls: Floats) -> dict[int, float]:
    """By single pipe in no ring: the draw beyond it, where no source stands there."""
    pipes, beyond_ls = network.graph.pipes, draws_ls.clip(0).tolist()
    for source in [*network.shares, *network.standing_levels_m]:
        beyond_ls[source] = math.nan
    for node, arrival in network.graph.walk([0])[:0:-1]:
        if arrival is not None:
            beyond_ls[pipes[arrival].other_end(node)] += beyond_ls[node]
    return {
        index: beyond_ls[far]
        for index, far in network.bridges.items()
        if beyond_ls[far] > 0 and (pipes[index].feature.lines or 1) == 1
    }


def _loss_factors(shut: list[int], twins: Mapping[int, Twin], pipes: int) -> Floats:
    factors = np.ones((len(shut), pipes))
    factors[range(len(shut)), shut] = [twins[i].loss_factor if i in twins else np.inf for i in shut]
    return factors


def _shortfalls_m(network: WaterNetwork, solved: Levelled, allowed_m: Floats) -> Floats:
    lacking_m = solved.shortfalls_m.max(axis=1)
    if network.standing_levels_m:
        return np.asarray(lacking_m)
    outlets = [device.outlet for device in network.devices.values() if device.is_designed]
    givers = [*(network.shares or network.tanks), *outlets]
    excess_m = (solved.state.heads_m - allowed_m)[:, givers].max(axis=1)
    return np.asarray(np.where(lacking_m > 1e-3, np.maximum(lacking_m, excess_m), excess_m))


def _twin(model: Model, index: int, flows_ls: Floats, spare_m: float, share: float) -> Twin:
    """As few sections as the spare head allows; never more than make a repair lose no more
    head than the whole flow does."""
    pipe = model.network.graph.pipes[index]
    lines, flow_ls = pipe.feature.lines or 1, max(flows_ls[index], 1e-3)
    working_m, crowded_m, whole_m = (
        float(model.resistance(np.full(len(flows_ls), flow_ls * factor))[0][index])
        for factor in (1, lines / (lines - 1), 1 / share)
    )
    room_m = max(spare_m, whole_m - working_m, (crowded_m - working_m) / 20)
    sections = max(
        math.ceil((crowded_m - working_m) / room_m - 1e-9),
        math.ceil(pipe.length_m / _LONGEST_TWIN_SECTION_M),
    )
    return Twin(sections, 1 + (crowded_m / working_m - 1) / sections)
