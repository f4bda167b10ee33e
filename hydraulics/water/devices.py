"""Boosters, reducers, check valves and closed lines, and the pressure zones between them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.inputs.notation import read_curve
from hydraulics.pressure.curves import ConstantPower, Curve, PowerLaw, curve_through
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Graph, group_linked

BOOSTER, REDUCER, CHECK_VALVE, CLOSED = "booster", "reducer", "check_valve", "closed"


@dataclass(frozen=True)
class Device:
    """It stands at the outlet node, after the pipe's own loss."""

    kind: str
    inlet: int
    outlet: int
    lift: Curve | None = None
    level_m: float | None = None  # that a reducer keeps

    @property
    def is_designed(self) -> bool:
        """It holds whatever level its zone needs."""
        return self.kind in (BOOSTER, REDUCER) and self.lift is None and self.level_m is None


@dataclass(frozen=True)
class Zone:
    nodes: tuple[int, ...]
    feeds: tuple[int, ...]  # the pipes whose devices lead into it from the zones before it


def find_devices(
    graph: Graph[WaterNode, WaterPipe], sources: Sequence[int], report: Report
) -> dict[int, Device]:
    """By pipe. One traced against the only way that water can come is turned round."""
    ends = {
        index: (pipe.start, pipe.end)
        for index, pipe in enumerate(graph.pipes)
        if pipe.feature.device and max(pipe.span) > 1 - 1e-6
    }
    if not ends:
        return {}
    group = _groups(graph, set(ends))
    reached = {group[node] for node in sources}
    passing = [index for index in ends if graph.pipes[index].feature.device != CLOSED]
    while border := [i for i in passing if len({group[n] in reached for n in ends[i]}) == 2]:
        forward = [index for index in border if group[ends[index][0]] in reached]
        for index in () if forward else border:
            pipe = graph.pipes[index]
            if not pipe.feature.from_node:
                ends[index] = pipe.end, pipe.start
                report.note("device_turned", WaterPipe.LAYER, pipe)
        reached |= {group[node] for index in forward or border for node in ends[index]}
    return {index: _device(graph, graph.pipes[index].feature, *ends[index]) for index in ends}


def find_zones(
    graph: Graph[WaterNode, WaterPipe], devices: Mapping[int, Device]
) -> tuple[Zone, ...]:
    """From the main source's outward."""
    group = _groups(graph, {i for i, device in devices.items() if device.kind != CHECK_VALVE})
    members: dict[int, list[int]] = {}
    for node, number in enumerate(group):
        members.setdefault(number, []).append(node)
    regulators = {i: device for i, device in devices.items() if device.kind in (BOOSTER, REDUCER)}
    order = [group[0]]
    for number in order:
        fed = (group[one.outlet] for one in regulators.values() if group[one.inlet] == number)
        order += [other for other in dict.fromkeys(fed) if other not in order]
    rank = {number: place for place, number in enumerate(dict.fromkeys([*order, *members]))}
    return tuple(
        Zone(
            tuple(members[number]),
            tuple(
                index
                for index, one in regulators.items()
                if group[one.outlet] == number and rank[group[one.inlet]] < place
            ),
        )
        for number, place in rank.items()
    )


def _groups(graph: Graph[WaterNode, WaterPipe], apart: set[int]) -> list[int]:
    links = [(pipe.start, pipe.end) for i, pipe in enumerate(graph.pipes) if i not in apart]
    return group_linked(len(graph.nodes), links)


def _device(
    graph: Graph[WaterNode, WaterPipe], feature: WaterPipe, inlet: int, outlet: int
) -> Device:
    kind, setting_m = feature.device or "", feature.setting_m
    if kind == REDUCER and setting_m is not None:
        return Device(kind, inlet, outlet, level_m=graph.nodes[outlet].ground_m + setting_m)
    lift: Curve | None = None
    if kind == BOOSTER and feature.pump_curve:
        lift = curve_through(read_curve(feature.pump_curve))
    elif kind == BOOSTER and feature.power_kw:
        lift = ConstantPower(feature.power_kw)
    elif kind == BOOSTER and setting_m is not None:
        lift = PowerLaw(setting_m, 0.0)
    return Device(kind, inlet, outlet, lift)
