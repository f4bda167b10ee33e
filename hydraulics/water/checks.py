"""The rules that a water design must keep. Each breach is told once, at its worst."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from hydraulics.demand.storage import Tank
from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.inputs.settings import WaterSettings
from hydraulics.pressure.headloss import PipeSize
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Node
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import WaterGraph
from hydraulics.water.regimes import SHUT, TOWER_ALONE

_SLACK = 0.005  # under half of the last printed digit
_STEM_LIMITS_M = 12, 42


def check_sizes(
    graph: WaterGraph, sizes: Sequence[PipeSize], settings: WaterSettings, report: Report
) -> None:
    for pipe, size in zip(graph.pipes, sizes, strict=True):
        if size.diameter_mm < settings.min_diameter_mm:
            values = {"value": size.diameter_mm, "limit": settings.min_diameter_mm}
            report.warn("diameter_too_small", WaterPipe.LAYER, pipe, **values)


def check_regimes(water: WaterDesign, settings: WaterSettings, report: Report) -> None:
    """A repair that fails is told of by its section, in `check_outages`."""
    graph, grounds = water.graph, water.grounds
    is_told = water.mode == "design" and bool(_failing(water))
    regimes = {name: one for name, one in water.regimes.items() if not (name == SHUT and is_told)}
    if TOWER_ALONE in regimes and water.schedule.supply_m3h.all():  # a failure, not a duty
        alone = regimes.pop(TOWER_ALONE)
        value, limit = alone.free_heads_m[alone.dictating], alone.required_heads_m[alone.dictating]
        if value < limit - _SLACK:
            node = graph.nodes[alone.dictating]
            report.note("tower_alone_short", WaterNode.LAYER, node, value=float(value))
    for index, node in enumerate(graph.nodes):
        heads = {name: float(regime.free_heads_m[index]) for name, regime in regimes.items()}
        needs = {name: float(regime.required_heads_m[index]) for name, regime in regimes.items()}
        name = min(regimes, key=lambda name: heads[name] - needs[name])
        if heads[name] < needs[name] - _SLACK:
            values = {"regime": name, "value": heads[name], "limit": needs[name]}
            report.warn("head_too_low", WaterNode.LAYER, node, **values)
        name = max(regimes, key=lambda name: heads[name])
        if needs[name] > 0 and heads[name] > settings.max_free_head_m + _SLACK:
            values = {"regime": name, "value": heads[name], "limit": settings.max_free_head_m}
            report.warn("head_too_high", WaterNode.LAYER, node, **values)

    for index, (pipe, ground) in enumerate(zip(graph.pipes, grounds, strict=True)):
        name = max(regimes, key=lambda name: (name != SHUT) * regimes[name].velocities_ms[index])
        speed_ms = float(regimes[name].velocities_ms[index])
        if speed_ms > settings.max_fire_velocity_ms + _SLACK:
            values = {"regime": name, "value": speed_ms, "limit": settings.max_fire_velocity_ms}
            report.warn("water_too_fast", WaterPipe.LAYER, pipe, **values)
        for name, regime in regimes.items():
            if index == regime.shut_pipe or index in water.network.devices:
                continue
            ends_m = regime.heads_m[[pipe.start, pipe.end]]
            free_m = np.interp(ground.distances_m, [0, pipe.length_m], ends_m) - ground.levels_m
            if free_m.min() < min(0, free_m[0], free_m[-1]) - 1:
                values = {"regime": name, "value": float(-free_m.min())}
                report.warn("summit_above_head", WaterPipe.LAYER, pipe, **values)
                break


def check_outages(
    water: WaterDesign, lost_ls: Mapping[int, float], settings: WaterSettings, report: Report
) -> None:
    graph, percent = water.graph, 100 * settings.repair_share
    for index, lacking_m in _failing(water).items():
        pipe = graph.pipes[index]
        if math.isinf(lacking_m):
            report.warn("shut_section_cuts_off", WaterPipe.LAYER, pipe)
        else:
            report.warn(
                "shut_section_fails", WaterPipe.LAYER, pipe, value=lacking_m, percent=percent
            )
    beyond_others = {water.network.bridges[index] for index in lost_ls}
    for index, flow_ls in lost_ls.items():
        pipe = graph.pipes[index]
        if index in water.network.feeds:
            report.note("single_main", WaterPipe.LAYER, pipe, flow_ls=flow_ls)
        elif pipe.other_end(water.network.bridges[index]) not in beyond_others:
            report.note("dead_end", WaterPipe.LAYER, pipe, flow_ls=flow_ls)
    if water.outages and water.outages.untried:
        count = water.outages.untried
        report.note("sections_untried", WaterNode.LAYER, graph.nodes[0], count=count)


def _failing(water: WaterDesign) -> dict[int, float]:
    tried = water.outages.shortfalls_m if water.outages else {}
    return {index: lacking_m for index, lacking_m in tried.items() if lacking_m > _SLACK}


def check_tower(node: Node[WaterNode], height_m: float, tank: Tank, report: Report) -> None:
    lowest_m, highest_m = _STEM_LIMITS_M
    if not lowest_m <= height_m <= highest_m:
        values = {"value": height_m, "low": lowest_m, "high": highest_m}
        report.warn("tower_height_not_typical", WaterNode.LAYER, node, **values)
    if not tank.is_standard:
        report.warn("tank_too_large", WaterNode.LAYER, node, value=tank.volume_m3)
