"""Writes one regime as an EPANET file, with each pipe's C fitted to give our loss."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hydraulics.pressure.headloss import HAZEN_POWER, hazen_gradient
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import (
    BREAKER,
    CLOSED,
    FLOW_LIMITER,
    LOSS_VALVE,
    REDUCER,
    REGULATORS,
    SET_BY,
    SUSTAINER,
    Device,
)
from hydraulics.water.regimes import Regime

OPTIONS = "Units LPS", "Headloss H-W", "Accuracy 0.00001", "Trials 200"

_LEAST_FITTED_MS = 0.01
_STILL_LS = 1e-3
_IDLE_DEVICE_M = 1e-3  # one that changes the head by less is left out
_STILL_WATER_C = 100.0
_VALVE_BORE_MM = 1000  # so wide that it loses nothing of its own
_LONGEST_REMARK = 80
_SECTION_NAMES = (
    "TITLE",
    "JUNCTIONS",
    "RESERVOIRS",
    "TANKS",
    "PIPES",
    "PUMPS",
    "VALVES",
    "CURVES",
    "PATTERNS",
    "CONTROLS",
    "OPTIONS",
    "TIMES",
    "COORDINATES",
    "VERTICES",
)

Sections = dict[str, list[str]]


def safe_ids(names: Sequence[str], prefix: str) -> list[str]:
    """Names that EPANET and SWMM can read are kept; others get a number. SWMM ignores case."""
    taken, ids = {name.upper() for name in names}, []
    used: set[str] = set()
    for number, name in enumerate(names, 1):
        if name.upper() in used or not re.fullmatch(r"[A-Za-z0-9_.+-]{1,24}", name):
            name = f"{prefix}{number}"
            while name.upper() in taken:
                name += "_"
        used.add(name.upper())
        ids.append(name)
    return ids


def row(*cells: object, name: str = "") -> str:
    """`name` goes in a comment where it differs from the first cell."""
    text = " ".join(
        f"{cell:<14.10g}" if isinstance(cell, float) else f"{cell!s:<14}" for cell in cells
    )
    remark = " ".join(name.replace('"', "'").split())[:_LONGEST_REMARK]
    return text.rstrip() + (f" ;{remark}" if remark and remark != cells[0] else "")


def file_of(sections: Sections) -> str:
    parts = ("\n".join([f"[{name}]", *rows]) for name, rows in sections.items() if rows)
    return "\n\n".join(parts) + "\n"


def epanet_text(water: WaterDesign, name: str) -> str:
    """Sources become reservoirs at the heads that they give."""
    network = NetworkSections(water, water.regimes[name])
    network.add_nodes()
    network.add_pipes()
    sections = network.sections
    sections["TITLE"] = [f"Vodotrasa, regime {name}"]
    sections["OPTIONS"] = list(OPTIONS)
    sections["TIMES"] = ["Duration 0"]
    return file_of(sections) + "\n[END]\n"


class NetworkSections:
    """Fills the sections that describe the network in one regime."""

    def __init__(self, water: WaterDesign, regime: Regime) -> None:
        self._water, self._regime = water, regime
        nodes = water.graph.nodes
        self._node_ids = safe_ids([node.name for node in nodes], "N")
        self._reservoirs = water.network.sources[: len(nodes) - 1]  # EPANET needs one junction
        self.sections: Sections = {name: [] for name in _SECTION_NAMES}

    def add_nodes(self) -> None:
        heads_m, demands_ls = self._regime.heads_m, self._regime.load.demands_ls
        for index, node in enumerate(self._water.graph.nodes):
            node_id = self._node_ids[index]
            if index in self._reservoirs:
                self._add("RESERVOIRS", node_id, heads_m[index], name=node.name)
            else:
                self._add("JUNCTIONS", node_id, node.ground_m, demands_ls[index], name=node.name)
            self._add("COORDINATES", node_id, *node.position)

    def add_pipes(self) -> None:
        pipe_ids = safe_ids([pipe.name for pipe in self._water.graph.pipes], "P")
        for index, pipe_id in enumerate(pipe_ids):
            if valve := self._bare_valve(index, pipe_id):
                self._add_bare_valve(index, pipe_id, *valve)
            else:
                self._add_pipe(index, pipe_id)

    def _bare_valve(self, index: int, pipe_id: str) -> tuple[str, float | str] | None:
        """EPANET's kind and setting for a valve with no pipe, where EPANET allows it as it is."""
        typed, device = (
            self._water.graph.pipes[index].feature,
            self._water.network.devices.get(index),
        )
        if not typed.is_bare or index == self._regime.shut_pipe or (typed.lines or 1) > 1:
            return None
        if device is None:
            return "TCV", typed.minor_loss or 0.0
        if device.kind == LOSS_VALVE and not typed.minor_loss:
            return "GPV", self._add_loss_curve(device, pipe_id)
        if device.kind == BREAKER:
            return "PBV", typed.setting_m or 0.0
        if device.inlet in self._reservoirs or device.outlet in self._reservoirs:
            return None
        if device.kind == FLOW_LIMITER:
            return "FCV", typed.setting_ls or 0.0
        if device.level_m is not None and self._may_hold_pressure(device):
            return "PRV" if device.kind == REDUCER else "PSV", typed.setting_m or 0.0
        return None

    def _add_bare_valve(self, index: int, pipe_id: str, kind: str, setting: float | str) -> None:
        pipe, device = self._water.graph.pipes[index], self._water.network.devices.get(index)
        ends = (device.inlet, device.outlet) if device else (pipe.start, pipe.end)
        bore_mm, minor_loss = float(self._water.sizes[index].bore_mm), pipe.feature.minor_loss or 0
        ids = (self._node_ids[node] for node in ends)
        self._add("VALVES", pipe_id, *ids, bore_mm, kind, setting, minor_loss, name=pipe.name)
        for bend in pipe.line_from(ends[0]).coords[1:-1]:
            self._add("VERTICES", pipe_id, *bend)

    def _add_loss_curve(self, device: Device, curve_id: str) -> str:
        assert device.losses
        for point in zip(device.losses.flows_ls, device.losses.losses_m, strict=True):
            self._add("CURVES", curve_id, *point)
        return curve_id

    def _add_pipe(self, index: int, pipe_id: str) -> None:
        """A row for each of its lines. They end at the inlet of a working regulator."""
        water = self._water
        pipe, device = water.graph.pipes[index], water.network.devices.get(index)
        start, end = (device.inlet, device.outlet) if device else (pipe.start, pipe.end)
        start_id = self._node_ids[start]
        end_id, status = self._link_end(index, pipe_id, start, end)
        sizes = pipe.length_m, float(water.sizes[index].bore_mm), self._hazen_c(index)
        further_ids = [f"{pipe_id}~{line}" for line in range(2, (pipe.feature.lines or 1) + 1)]
        for line_id in (pipe_id, *further_ids):
            self._add("PIPES", line_id, start_id, end_id, *sizes, 0, status, name=pipe.name)
            for bend in pipe.line_from(start).coords[1:-1]:
                self._add("VERTICES", line_id, *bend)

    def _hazen_c(self, index: int) -> float:
        return fitted_c(self._water, [self._regime], index)

    def _link_end(self, index: int, pipe_id: str, start: int, end: int) -> tuple[str, str]:
        """The id of the node that a pipe ends at, and the pipe's status."""
        regime, device = self._regime, self._water.network.devices.get(index)
        if self._is_closed(index):
            return self._node_ids[end], "Closed"
        if device is None:
            return self._node_ids[end], "Open"
        if device.kind in SET_BY:
            return self._add_set_valve(index, pipe_id), "Open"
        added_m = float(regime.heads_m[end] - regime.heads_m[start] + regime.headlosses_m[index])
        if device.kind in REGULATORS and abs(added_m) > _IDLE_DEVICE_M:
            return self._add_regulator(index, pipe_id, added_m), "Open"
        return self._node_ids[end], "CV"

    def _is_closed(self, index: int) -> bool:
        """A twin main under repair stays open, and its C carries the added loss."""
        is_single = (self._water.graph.pipes[index].feature.lines or 1) == 1
        if index == self._regime.shut_pipe and is_single:
            return True
        device = self._water.network.devices.get(index)
        if device is None:
            return False
        is_still = abs(float(self._regime.flows_ls[index])) <= _STILL_LS
        return device.kind == CLOSED or (device.kind in (*REGULATORS, SUSTAINER) and is_still)

    def _add_set_valve(self, index: int, pipe_id: str) -> str:
        """At a pipe's end, from a junction of its own, whose id is returned."""
        pipe, device = self._water.graph.pipes[index], self._water.network.devices[index]
        inlet_id, link_id = self._add_inlet(index, pipe_id), f"{pipe_id}~d"
        ids = link_id, inlet_id, self._node_ids[device.outlet]
        if device.kind == LOSS_VALVE:
            self._add_valve(*ids, "GPV", self._add_loss_curve(device, link_id))
        elif device.kind == FLOW_LIMITER and self._may_hold_pressure(device):
            self._add_valve(*ids, "FCV", pipe.feature.setting_ls or 0.0)
        else:  # EPANET's sustainer would hold the pipe's end, and ours holds its start
            self._add_set_loss(index, *ids)
        return inlet_id

    def _add_set_loss(self, index: int, link_id: str, inlet_id: str, outlet_id: str) -> None:
        self._add_valve(link_id, inlet_id, outlet_id, "PBV", self._lost_m(index, self._regime))

    def _lost_m(self, index: int, regime: Regime) -> float:
        """In a pipe's valve, from its inlet to its outlet."""
        pipe, device = self._water.graph.pipes[index], self._water.network.devices[index]
        added_m = regime.device_head_m(pipe.start, pipe.end, index)
        return max(-added_m if device.inlet == pipe.start else added_m, 0.0)

    def _add_regulator(self, index: int, pipe_id: str, added_m: float) -> str:
        """A pump or a valve, from a junction of its own, whose id is returned."""
        device = self._water.network.devices[index]
        outlet_id = self._node_ids[device.outlet]
        inlet_id, link_id = self._add_inlet(index, pipe_id), f"{pipe_id}~d"
        if added_m > 0:
            self._add("PUMPS", link_id, inlet_id, outlet_id, "HEAD", link_id)
            self._add("CURVES", link_id, abs(float(self._regime.flows_ls[index])), added_m)
        elif self._may_hold_pressure(device):
            held_m = self._regime.free_heads_m[device.outlet]
            self._add_valve(link_id, inlet_id, outlet_id, "PRV", held_m)
        else:
            self._add_valve(link_id, inlet_id, outlet_id, "PBV", -added_m)
        return inlet_id

    def _add_inlet(self, index: int, pipe_id: str) -> str:
        outlet = self._water.graph.nodes[self._water.network.devices[index].outlet]
        inlet_id = f"{pipe_id}~in"
        self._add("JUNCTIONS", inlet_id, outlet.ground_m, 0)
        self._add("COORDINATES", inlet_id, *outlet.position)
        return inlet_id

    def _add_valve(
        self, link_id: str, start_id: str, end_id: str, kind: str, value: float | str
    ) -> None:
        self._add("VALVES", link_id, start_id, end_id, _VALVE_BORE_MM, kind, value, 0)

    def _may_hold_pressure(self, device: Device) -> bool:
        """EPANET lets no reducer end at a reservoir or share its end, so there it is a set loss."""
        end = device.inlet if device.kind == SUSTAINER else device.outlet
        others = (other for other in self._water.network.devices.values() if other is not device)
        is_shared = any(end in (other.inlet, other.outlet) for other in others)
        return end not in self._reservoirs and not is_shared

    def _add(self, section: str, *cells: object, name: str = "") -> None:
        self.sections[section].append(row(*cells, name=name))


def fitted_c(water: WaterDesign, regimes: Sequence[Regime], index: int) -> float:
    """For the sum of a pipe's losses. Nearly still water fits no C, and loses nothing."""
    pipe, bore_m = water.graph.pipes[index], water.sizes[index].bore_mm / 1000
    speeds_ms = [float(regime.velocities_ms[index]) for regime in regimes]
    if max(speeds_ms) < _LEAST_FITTED_MS:
        return pipe.feature.hazen_c or _STILL_WATER_C
    # The loss goes as C to the power of −1.852, so the loss at C = 1 gives the C for ours.
    at_unit_c_m = pipe.length_m * sum(hazen_gradient(speed, bore_m, 1.0) for speed in speeds_ms)
    lost_m = sum(regime.headlosses_m[index] for regime in regimes)
    return round(float((at_unit_c_m / lost_m) ** (1 / HAZEN_POWER)), 4)
