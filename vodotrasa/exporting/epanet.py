"""Writes one regime as an EPANET file, with each pipe's C fitted to give our loss."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hydraulics.pressure.headloss import HAZEN_POWER, hazen_gradient
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import CLOSED, REGULATORS, Device
from hydraulics.water.regimes import Regime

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
    "PIPES",
    "PUMPS",
    "VALVES",
    "CURVES",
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
    network = _Network(water, water.regimes[name])
    network.add_nodes()
    network.add_pipes()
    sections = network.sections
    sections["TITLE"] = [f"Vodotrasa, regime {name}"]
    sections["OPTIONS"] = ["Units LPS", "Headloss H-W", "Accuracy 0.00001", "Trials 200"]
    sections["TIMES"] = ["Duration 0"]
    return file_of(sections) + "\n[END]\n"


class _Network:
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
            self._add_pipe(index, pipe_id)

    def _add_pipe(self, index: int, pipe_id: str) -> None:
        """A row for each of its lines. They end at the inlet of a working regulator."""
        water, regime = self._water, self._regime
        pipe, device = water.graph.pipes[index], water.network.devices.get(index)
        start, end = (device.inlet, device.outlet) if device else (pipe.start, pipe.end)
        start_id, end_id, status = self._node_ids[start], self._node_ids[end], "Open"
        if self._is_closed(index):
            status = "Closed"
        elif device:
            added_m = float(
                regime.heads_m[end] - regime.heads_m[start] + regime.headlosses_m[index]
            )
            if device.kind in REGULATORS and abs(added_m) > _IDLE_DEVICE_M:
                end_id = self._add_regulator(index, pipe_id, added_m)
            else:
                status = "CV"
        sizes = pipe.length_m, float(water.sizes[index].bore_mm), _fitted_c(water, regime, index)
        further_ids = [f"{pipe_id}~{line}" for line in range(2, (pipe.feature.lines or 1) + 1)]
        for line_id in (pipe_id, *further_ids):
            self._add("PIPES", line_id, start_id, end_id, *sizes, 0, status, name=pipe.name)
            for bend in pipe.line_from(start).coords[1:-1]:
                self._add("VERTICES", line_id, *bend)

    def _is_closed(self, index: int) -> bool:
        """A twin main under repair stays open, and its C carries the added loss."""
        is_single = (self._water.graph.pipes[index].feature.lines or 1) == 1
        if index == self._regime.shut_pipe and is_single:
            return True
        device = self._water.network.devices.get(index)
        if device is None:
            return False
        is_still = abs(float(self._regime.flows_ls[index])) <= _STILL_LS
        return device.kind == CLOSED or (device.kind in REGULATORS and is_still)

    def _add_regulator(self, index: int, pipe_id: str, added_m: float) -> str:
        """A pump or a valve, from a junction of its own, whose id is returned."""
        device = self._water.network.devices[index]
        outlet, outlet_id = self._water.graph.nodes[device.outlet], self._node_ids[device.outlet]
        inlet_id, link_id = f"{pipe_id}~in", f"{pipe_id}~d"
        self._add("JUNCTIONS", inlet_id, outlet.ground_m, 0)
        self._add("COORDINATES", inlet_id, *outlet.position)
        if added_m > 0:
            self._add("PUMPS", link_id, inlet_id, outlet_id, "HEAD", link_id)
            self._add("CURVES", link_id, abs(float(self._regime.flows_ls[index])), added_m)
        else:
            setting = self._valve_setting(device, lost_m=-added_m)
            self._add("VALVES", link_id, inlet_id, outlet_id, _VALVE_BORE_MM, *setting, 0)
        return inlet_id

    def _valve_setting(self, device: Device, lost_m: float) -> tuple[str, float]:
        """EPANET lets no reducer end at a reservoir or share its end, so there it is a set loss."""
        end = device.outlet
        others = (other for other in self._water.network.devices.values() if other is not device)
        if end in self._reservoirs or any(end in (other.inlet, other.outlet) for other in others):
            return "PBV", lost_m
        return "PRV", self._regime.free_heads_m[end]

    def _add(self, section: str, *cells: object, name: str = "") -> None:
        self.sections[section].append(row(*cells, name=name))


def _fitted_c(water: WaterDesign, regime: Regime, index: int) -> float:
    """Nearly still water fits no C, and loses nothing whatever it is."""
    pipe, speed_ms = water.graph.pipes[index], float(regime.velocities_ms[index])
    if speed_ms < _LEAST_FITTED_MS:
        return pipe.feature.hazen_c or _STILL_WATER_C
    # The loss goes as C to the power of −1.852, so one loss at C = 1 gives the C for ours.
    at_unit_c_m = pipe.length_m * hazen_gradient(speed_ms, water.sizes[index].bore_mm / 1000, 1.0)
    return round(float((at_unit_c_m / regime.headlosses_m[index]) ** (1 / HAZEN_POWER)), 4)
