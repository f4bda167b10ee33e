"""Boosters, valves and closed lines, and the pressure zones between them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hydraulics.inputs.features import WaterNode, WaterPipe
from hydraulics.inputs.notation import read_curve, read_losses
from hydraulics.pressure.curves import M3H_PER_LS, ConstantPower, Curve, PowerLaw, curve_through
from hydraulics.pressure.throttles import LossCurve
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Graph, group_linked

BOOSTER, REDUCER, CHECK_VALVE, CLOSED = "booster", "reducer", "check_valve", "closed"
REGULATORS = BOOSTER, REDUCER  # they part one pressure zone from the next
SUSTAINER, BREAKER, FLOW_LIMITER, LOSS_VALVE = "sustainer", "breaker", "flow_limiter", "loss_valve"
# The valves that are never designed, each with the field that sets it.
SET_BY = {
    SUSTAINER: "setting_m",
    BREAKER: "setting_m",
    FLOW_LIMITER: "setting_ls",
    LOSS_VALVE: "loss_curve",
}
TWO_WAY = BREAKER, FLOW_LIMITER, LOSS_VALVE

_LINE_END = 1 - 1e-6  # of its length: a line cut into pipes has its device on the last


@dataclass(frozen=True)
class Device:
    """It stands at the outlet node, after the pipe's own loss."""

    kind: str
    inlet: int
    outlet: int
    lift: Curve | None = None
    level_m: float | None = None  # that a reducer keeps at its outlet, or a sustainer at its inlet
    losses: LossCurve | None = None

    @property
    def is_designed(self) -> bool:
        """It holds whatever level its zone needs."""
        return self.kind in REGULATORS and self.lift is None and self.level_m is None


@dataclass(frozen=True)
class Zone:
    nodes: tuple[int, ...]
    inlets: tuple[int, ...]  # the pipes whose devices lead into it from the zones before it


def find_devices(
    graph: Graph[WaterNode, WaterPipe], sources: Sequence[int], report: Report
) -> dict[int, Device]:
    """By pipe. One traced against the only way that water can come is turned round."""
    ends = {
        index: (pipe.start, pipe.end)
        for index, pipe in enumerate(graph.pipes)
        if pipe.feature.device and max(pipe.span) > _LINE_END
    }
    if not ends:
        return {}
    for pipe in (graph.pipes[index] for index in ends):
        kind = pipe.feature.device or ""
        if kind in SET_BY and getattr(pipe.feature, SET_BY[kind]) is None:
            report.error(f"{kind}_needs_setting", WaterPipe.LAYER, pipe)
    for index in _traced_backward(graph, ends, sources):
        pipe = graph.pipes[index]
        ends[index] = pipe.end, pipe.start
        report.note("device_turned", WaterPipe.LAYER, pipe)
    return {index: _device(graph, graph.pipes[index].feature, *ends[index]) for index in ends}


def _traced_backward(
    graph: Graph[WaterNode, WaterPipe], ends: Mapping[int, tuple[int, int]], sources: Sequence[int]
) -> list[int]:
    """Water spreads from the sources through the devices. Where none lets it on, they face back.

    A pipe that names its end nodes is taken to mean its direction.
    """
    group = _groups(graph, set(ends))
    reached = {group[node] for node in sources}
    passing = [index for index in ends if graph.pipes[index].feature.device != CLOSED]

    def is_on_border(index: int) -> bool:
        start, end = ends[index]
        return (group[start] in reached) != (group[end] in reached)

    backward = []
    while border := [index for index in passing if is_on_border(index)]:
        forward = [index for index in border if group[ends[index][0]] in reached]
        if not forward:
            backward += [index for index in border if not graph.pipes[index].feature.from_node]
        reached.update(group[node] for index in forward or border for node in ends[index])
    return backward


def find_zones(
    graph: Graph[WaterNode, WaterPipe], devices: Mapping[int, Device]
) -> tuple[Zone, ...]:
    """From the main source's outward."""
    borders = {i for i, device in devices.items() if device.kind in (*REGULATORS, CLOSED)}
    group = _groups(graph, borders)
    members: dict[int, list[int]] = {}
    for node, number in enumerate(group):
        members.setdefault(number, []).append(node)
    regulators = {i: device for i, device in devices.items() if device.kind in REGULATORS}
    order = [group[0]]
    for number in order:  # it grows as it is walked
        for device in regulators.values():
            if group[device.inlet] == number and group[device.outlet] not in order:
                order.append(group[device.outlet])
    order += [number for number in members if number not in order]

    zones, earlier = [], set[int]()
    for number in order:
        inlets = tuple(
            index
            for index, device in regulators.items()
            if group[device.outlet] == number and group[device.inlet] in earlier
        )
        zones.append(Zone(tuple(members[number]), inlets))
        earlier.add(number)
    return tuple(zones)


def _groups(graph: Graph[WaterNode, WaterPipe], apart: set[int]) -> list[int]:
    """By node, the number of the part that it is in once these pipes are taken out."""
    links = [(pipe.start, pipe.end) for i, pipe in enumerate(graph.pipes) if i not in apart]
    return group_linked(len(graph.nodes), links)


def _device(
    graph: Graph[WaterNode, WaterPipe], feature: WaterPipe, inlet: int, outlet: int
) -> Device:
    kind, setting_m = feature.device or "", feature.setting_m
    if kind == REDUCER and setting_m is not None:
        return Device(kind, inlet, outlet, level_m=graph.nodes[outlet].ground_m + setting_m)
    if kind == SUSTAINER and setting_m is not None:
        return Device(kind, inlet, outlet, level_m=graph.nodes[inlet].ground_m + setting_m)
    if kind == LOSS_VALVE and feature.loss_curve:
        flows_m3h, losses_m = zip(*read_losses(feature.loss_curve), strict=True)
        flows_ls = tuple(flow / M3H_PER_LS for flow in flows_m3h)
        return Device(kind, inlet, outlet, losses=LossCurve(flows_ls, losses_m))
    lift: Curve | None = None
    if kind == BOOSTER and feature.pump_curve:
        lift = curve_through(read_curve(feature.pump_curve))
    elif kind == BOOSTER and feature.power_kw:
        lift = ConstantPower(feature.power_kw)
    elif kind == BOOSTER and setting_m is not None:
        lift = PowerLaw(setting_m, 0.0)
    return Device(kind, inlet, outlet, lift)
