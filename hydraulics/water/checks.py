"""The rules that a water design must keep. Each breach is told once, at its worst."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.inputs.norms import Norms
from hydraulics.inputs.settings import WaterSettings
from hydraulics.pressure.headloss import PipeSize
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Node
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import SUSTAINER
from hydraulics.water.network import MAIN_SOURCE, WaterGraph
from hydraulics.water.operation import Tower
from hydraulics.water.regimes import HEAD_SLACK_M, SHUT, TOWER_ALONE, Regime

_VELOCITY_SLACK_MS = 0.005  # half of the last printed digit
_SUMMIT_SLACK_M = 1.0


def check_sizes(
    graph: WaterGraph, sizes: Sequence[PipeSize], settings: WaterSettings, report: Report
) -> None:
    for pipe, size in zip(graph.pipes, sizes, strict=True):
        if size.diameter_mm < settings.min_diameter_mm:
            values = {"value": size.diameter_mm, "limit": settings.min_diameter_mm}
            report.warn("diameter_too_small", WaterPipe.LAYER, pipe, **values)


def check_regimes(water: WaterDesign, settings: WaterSettings, report: Report) -> None:
    regimes = dict(water.regimes)
    if water.mode == "design" and _failing(water):
        regimes.pop(SHUT, None)  # `check_outages` tells of it by its section
    if TOWER_ALONE in regimes and water.schedule.supply_m3h.all():  # a failure, not a duty
        _check_pump_failure(water, regimes.pop(TOWER_ALONE), report)
    for node in range(len(water.graph.nodes)):
        _check_free_heads(water, regimes, node, settings, report)
    lowest_m = np.min([regime.heads_m for regime in regimes.values()], axis=0).tolist()
    for index, (pipe, ground) in enumerate(zip(water.graph.pipes, water.grounds, strict=True)):
        _check_velocity(water, regimes, index, settings, report)
        if ground.levels_m.max() > min(lowest_m[pipe.start], lowest_m[pipe.end]):
            _check_summit(water, regimes, index, report)
        _check_sustainer(water, regimes, index, report)


def _check_sustainer(
    water: WaterDesign, regimes: Mapping[str, Regime], index: int, report: Report
) -> None:
    """One that is the only way to a demand stays open, even below its level."""
    device = water.network.devices.get(index)
    if device is None or device.kind != SUSTAINER or device.level_m is None:
        return
    lacking_m = {
        name: device.level_m - float(regime.heads_m[device.inlet])
        for name, regime in regimes.items()
        if regime.velocities_ms[index] > _VELOCITY_SLACK_MS
    }
    worst = max(lacking_m, key=lacking_m.__getitem__, default=None)
    if worst and lacking_m[worst] > HEAD_SLACK_M:
        pipe = water.graph.pipes[index]
        report.warn("sustainer_short", WaterPipe.LAYER, pipe, regime=worst, value=lacking_m[worst])


def _check_pump_failure(water: WaterDesign, tower_alone: Regime, report: Report) -> None:
    node = tower_alone.dictating
    free_m = float(tower_alone.free_heads_m[node])
    if free_m < tower_alone.required_heads_m[node] - HEAD_SLACK_M:
        report.note("tower_alone_short", WaterNode.LAYER, water.graph.nodes[node], value=free_m)


def _check_free_heads(
    water: WaterDesign,
    regimes: Mapping[str, Regime],
    index: int,
    settings: WaterSettings,
    report: Report,
) -> None:
    """At least the required head and, where water is drawn, at most the limit: the course, 4.9."""
    node = water.graph.nodes[index]
    free_m = {name: float(regime.free_heads_m[index]) for name, regime in regimes.items()}
    required_m = {name: float(regime.required_heads_m[index]) for name, regime in regimes.items()}
    lowest = min(regimes, key=lambda name: free_m[name] - required_m[name])
    if free_m[lowest] < required_m[lowest] - HEAD_SLACK_M:
        values = {"regime": lowest, "value": free_m[lowest], "limit": required_m[lowest]}
        report.warn("head_too_low", WaterNode.LAYER, node, **values)
    highest = max(regimes, key=lambda name: free_m[name])
    if required_m[highest] > 0 and free_m[highest] > settings.max_free_head_m + HEAD_SLACK_M:
        values = {"regime": highest, "value": free_m[highest], "limit": settings.max_free_head_m}
        report.warn("head_too_high", WaterNode.LAYER, node, **values)


def _check_velocity(
    water: WaterDesign,
    regimes: Mapping[str, Regime],
    index: int,
    settings: WaterSettings,
    report: Report,
) -> None:
    """A repair may run faster."""
    limited = [name for name in regimes if name != SHUT]
    fastest = max(limited, key=lambda name: regimes[name].velocities_ms[index])
    velocity_ms = float(regimes[fastest].velocities_ms[index])
    if velocity_ms > settings.max_fire_velocity_ms + _VELOCITY_SLACK_MS:
        values = {"regime": fastest, "value": velocity_ms, "limit": settings.max_fire_velocity_ms}
        report.warn("water_too_fast", WaterPipe.LAYER, water.graph.pipes[index], **values)


def _check_summit(
    water: WaterDesign, regimes: Mapping[str, Regime], index: int, report: Report
) -> None:
    """Ground between a pipe's ends that rises above the piezometric line."""
    if index in water.network.devices:
        return
    pipe, ground = water.graph.pipes[index], water.grounds[index]
    for name, regime in regimes.items():
        if index == regime.shut_pipe:
            continue
        ends_m = regime.heads_m[[pipe.start, pipe.end]]
        free_m = np.interp(ground.distances_m, [0, pipe.length_m], ends_m) - ground.levels_m
        if free_m.min() < min(0, free_m[0], free_m[-1]) - _SUMMIT_SLACK_M:
            report.warn(
                "summit_above_head", WaterPipe.LAYER, pipe, regime=name, value=float(-free_m.min())
            )
            return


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
    # A branch is told of once, at its first pipe.
    beyond_others = {water.network.bridges[index] for index in lost_ls}
    for index, flow_ls in lost_ls.items():
        pipe = graph.pipes[index]
        if index in water.network.feeds:
            report.note("single_main", WaterPipe.LAYER, pipe, flow_ls=flow_ls)
        elif pipe.other_end(water.network.bridges[index]) not in beyond_others:
            report.note("dead_end", WaterPipe.LAYER, pipe, flow_ls=flow_ls)
    if water.outages and water.outages.untried:
        count = water.outages.untried
        report.note("sections_untried", WaterNode.LAYER, graph.nodes[MAIN_SOURCE], count=count)


def _failing(water: WaterDesign) -> dict[int, float]:
    tried = water.outages.shortfalls_m if water.outages else {}
    return {index: lacking_m for index, lacking_m in tried.items() if lacking_m > HEAD_SLACK_M}


def check_tower(node: Node[WaterNode], tower: Tower, norms: Norms, report: Report) -> None:
    """Against the typical designs: the project guide, section 3.12."""
    typical = norms["tower_tanks"].covering("volume_m3", tower.tank.volume_m3)
    lowest_m, highest_m = typical["lowest_stem_m"], typical["highest_stem_m"]
    if tower.height_m < lowest_m or tower.height_m > highest_m:
        values = {"value": tower.height_m, "low": lowest_m, "high": highest_m}
        report.warn("tower_height_not_typical", WaterNode.LAYER, node, **values)
    if not tower.tank.is_standard:
        report.warn("tank_too_large", WaterNode.LAYER, node, value=tower.tank.volume_m3)
