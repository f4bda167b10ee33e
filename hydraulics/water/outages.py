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
from hydraulics.water.network import MAIN_SOURCE, WaterNetwork

_MOST_TRIALS = 150  # the most loaded sections, in a larger network
_LONGEST_TWIN_SECTION_M = 5000
_MOST_TWIN_SECTIONS = 20  # for the sake of head; length may call for more
_STILL_LS = 1e-3
_NO_SHORTFALL_M = 1e-3
_SAME_HEAD_DECIMALS = 6  # of sections that tie, the first is the worst


@dataclass(frozen=True)
class Twin:
    """A main of several lines, with cross-connections that cut it into equal sections."""

    sections: int
    loss_factor: float  # with one line of one section shut

    @property
    def cross_connections(self) -> int:
        return self.sections - 1


@dataclass(frozen=True, eq=False)
class Outages:
    shortfalls_m: Mapping[int, float]  # by pipe: head lacking when it is shut; negative to spare
    losses_m: Floats  # a row for each of those pipes
    twins: Mapping[int, Twin]
    untried: int

    @property
    def worst(self) -> int | None:
        """The pipe with the greatest shortfall, of those that cut nobody off."""
        tried = {
            pipe: round(shortfall_m, _SAME_HEAD_DECIMALS)
            for pipe, shortfall_m in self.shortfalls_m.items()
            if shortfall_m < math.inf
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
        beyond_ls[source] = math.nan  # it spreads to every sum that holds a source
    for node, arrival in reversed(network.graph.walk([MAIN_SOURCE])):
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
    """By case: how far the sources and regulators must pass their allowed heads."""
    lacking_m = solved.shortfalls_m.max(axis=1)
    if network.standing_levels_m:
        return np.asarray(lacking_m)
    outlets = [device.outlet for device in network.devices.values() if device.is_designed]
    givers = [*(network.shares or network.tanks), *outlets]
    excess_m = (solved.state.heads_m - allowed_m)[:, givers].max(axis=1)
    return np.asarray(
        np.where(lacking_m > _NO_SHORTFALL_M, np.maximum(lacking_m, excess_m), excess_m)
    )


def _twin(model: Model, index: int, flows_ls: Floats, spare_m: float, share: float) -> Twin:
    """The fewest sections whose repair the spare head covers (the course, section 5.2).

    A repair may always lose as much head as the whole flow does in the sound main.
    """
    pipe = model.network.graph.pipes[index]
    lines, repair_ls = pipe.feature.lines or 1, max(flows_ls[index], _STILL_LS)

    def loss_m(times_the_flow: float) -> float:
        losses_m, _ = model.resistance(np.full(len(flows_ls), repair_ls * times_the_flow))
        return float(losses_m[index])

    sound_m = loss_m(1)
    one_line_shut_m = loss_m(lines / (lines - 1))  # along the main's whole length
    whole_flow_m = loss_m(1 / share)
    added_m = one_line_shut_m - sound_m
    allowed_m = max(spare_m, whole_flow_m - sound_m, added_m / _MOST_TWIN_SECTIONS)
    for_head = math.ceil(added_m / allowed_m - 1e-9)
    for_length = math.ceil(pipe.length_m / _LONGEST_TWIN_SECTION_M)
    sections = max(for_head, for_length)
    return Twin(sections, loss_factor=1 + (one_line_shut_m / sound_m - 1) / sections)
