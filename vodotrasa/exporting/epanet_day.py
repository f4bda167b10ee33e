"""Writes the 24-hour run as an EPANET file: the tank floats, and each pump has its curve."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from hydraulics.inputs.notation import HOURS
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.station.day import PumpedDay
from hydraulics.station.flow import GRAVITY_MS2
from hydraulics.station.plant import Plant
from hydraulics.station.pumps import Pump, falling_points
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import CLOSED, REDUCER, REGULATORS, SET_BY
from hydraulics.water.regimes import PEAK
from vodotrasa.exporting.epanet import OPTIONS, NetworkSections, file_of, fitted_c

_FREEBOARD_M = 0.3  # over the tank's volume
_PIPEWORK_BORE_MM = 300  # any will do: the loss coefficient is reckoned for it
_SUMP_OFFSET_M = 20  # on the map only
_LEAST_BOOST_M = 0.01


def epanet_day_text(water: WaterDesign, pumped: PumpedDay) -> str:
    network = _DaySections(water, pumped)
    network.add_nodes()
    network.add_pipes()
    for plant in pumped.plants:
        network.add_station(plant)
    sections = network.sections
    sections["TITLE"] = ["Vodotrasa, 24 hours"]
    # Undamped, its trials can circle round a bend in a published curve.
    sections["OPTIONS"] = [*OPTIONS, "Damplimit 10"]
    steps = (f"{name} Timestep 1:00" for name in ("Hydraulic", "Pattern", "Report"))
    sections["TIMES"] = [f"Duration {HOURS}:00", *steps]
    return file_of(sections) + "\n[END]\n"


class _DaySections(NetworkSections):
    def __init__(self, water: WaterDesign, pumped: PumpedDay) -> None:
        super().__init__(water, water.regimes[PEAK])
        self._day, self._reservoirs = pumped.day, water.network.tanks
        self._flows_ls = np.abs([regime.flows_ls for regime in pumped.day.regimes])

    def add_nodes(self) -> None:
        water, regimes = self._water, self._day.regimes
        draws_ls = np.array([regime.load.draws_ls for regime in regimes])
        for index, node in enumerate(water.graph.nodes):
            node_id = self._node_ids[index]
            if index in self._reservoirs:
                self._add_tank(index)
            elif most_ls := float(np.abs(draws_ls[:, index]).max()):
                self._add("JUNCTIONS", node_id, node.ground_m, most_ls, node_id, name=node.name)
                self._add_pattern(node_id, draws_ls[:, index] / most_ls)
            else:
                self._add("JUNCTIONS", node_id, node.ground_m, 0, name=node.name)
            self._add("COORDINATES", node_id, *node.position)

    def _add_tank(self, index: int) -> None:
        """What is drawn at a tank's own node is drawn from a junction beside it."""
        node, node_id = self._water.graph.nodes[index], self._node_ids[index]
        head_m, tower = float(self._day.regimes[0].heads_m[index]), self._water.tower
        if tower:
            floor_m, tank = node.ground_m + tower.height_m, tower.tank
            levels_m = head_m - floor_m, 0, tank.volume_m3 / tank.area_m2 + _FREEBOARD_M
            self._add("TANKS", node_id, floor_m, *levels_m, tank.diameter_m, 0, name=node.name)
        else:
            self._add("RESERVOIRS", node_id, head_m, name=node.name)
        draws_ls = [float(regime.load.draws_ls[index]) for regime in self._day.regimes]
        if any(draws_ls):
            tap_id = f"{node_id}~tap"
            self._add("JUNCTIONS", tap_id, node.ground_m, 1, tap_id)
            self._add("COORDINATES", tap_id, *node.position)
            self._add("PIPES", tap_id, node_id, tap_id, 1, 1000, 150, 0, "Open")
            self._add_pattern(tap_id, draws_ls)

    def add_station(self, plant: Plant) -> None:
        """A reservoir, the duty pumps side by side, and a valve that loses as the pipework does."""
        brief, points = plant.brief, plant.hourly_points
        assert brief.node is not None
        node_id, (x, y) = self._node_ids[brief.node], self._water.graph.nodes[brief.node].position
        sump_id, header_id = f"{node_id}~sump", f"{node_id}~out"
        self._add("RESERVOIRS", sump_id, brief.hours[0].level_m)
        self._add("JUNCTIONS", header_id, brief.ground_m, 0)
        self._add("COORDINATES", sump_id, x - _SUMP_OFFSET_M, y)
        self._add("COORDINATES", header_id, x - _SUMP_OFFSET_M / 2, y)
        for flow_m3h, head_m in _curve_points(plant.pump):
            self._add("CURVES", header_id, flow_m3h / M3H_PER_LS, head_m)
        for number in range(1, plant.selection.duty_pumps + 1):
            speeds = [one.speed if one and one.pumps >= number else 0.0 for one in points]
            self._add_pump(f"{node_id}~p{number}", sump_id, header_id, header_id, speeds)

        self._add("VALVES", header_id, header_id, node_id, _PIPEWORK_BORE_MM, "TCV", 0, 0)
        area_m2 = math.pi * (_PIPEWORK_BORE_MM / 1000) ** 2 / 4
        for hour, (duty, point) in enumerate(zip(brief.hours, points, strict=True)):
            if point:
                lost_m = max(point.head_m - duty.static_m, 0.0)
                speed_ms = point.flow_m3h / M3H_PER_LS / 1000 / area_m2
                factor = lost_m * 2 * GRAVITY_MS2 / speed_ms**2
                self._add("CONTROLS", "LINK", header_id, factor, "AT CLOCKTIME", hour)

    def _link_end(self, index: int, pipe_id: str, start: int, end: int) -> tuple[str, str]:
        device, end_id = self._water.network.devices.get(index), self._node_ids[end]
        if device is None:
            return end_id, "Open"
        if device.kind in SET_BY:
            return self._add_set_valve(index, pipe_id), "Open"
        if device.kind not in REGULATORS or not self._flows_ls[:, index].any():
            return end_id, "Closed" if device.kind in (CLOSED, *REGULATORS) else "CV"
        inlet_id, link_id = self._add_inlet(index, pipe_id), f"{pipe_id}~d"
        added_m = np.array(
            [
                one.heads_m[end] - one.heads_m[start] + one.headlosses_m[index]
                for one in self._day.regimes
            ]
        )
        if device.kind == REDUCER:
            self._add_reducer(index, link_id, inlet_id)
        else:
            # One point gives H = (4·s²·H₀ − H₀·(Q/Q₀)²)/3 at the share s of full speed.
            flows_ls = self._flows_ls[:, index]
            flow_ls, head_m = float(flows_ls.max()), max(float(added_m.max()), _LEAST_BOOST_M)
            squares = (3 * np.maximum(added_m, 0) / head_m + (flows_ls / flow_ls) ** 2) / 4
            self._add("CURVES", link_id, flow_ls, head_m)
            self._add_pump(link_id, inlet_id, end_id, link_id, np.sqrt(squares))
        return inlet_id, "Open"

    def _add_reducer(self, index: int, link_id: str, inlet_id: str) -> None:
        device = self._water.network.devices[index]
        outlet_id = self._node_ids[device.outlet]
        if self._may_hold_pressure(device):
            ground_m = self._water.graph.nodes[device.outlet].ground_m
            held_m = float(self._day.regimes[0].held_levels_m[index]) - ground_m
            self._add_valve(link_id, inlet_id, outlet_id, "PRV", held_m)
        else:
            self._add_set_loss(index, link_id, inlet_id, outlet_id)

    def _add_set_loss(self, index: int, link_id: str, inlet_id: str, outlet_id: str) -> None:
        lost_m = [self._lost_m(index, regime) for regime in self._day.regimes]
        self._add_valve(link_id, inlet_id, outlet_id, "PBV", lost_m[0])
        for hour, loss_m in enumerate(lost_m):
            self._add("CONTROLS", "LINK", link_id, loss_m, "AT CLOCKTIME", hour)

    def _hazen_c(self, index: int) -> float:
        return fitted_c(self._water, self._day.regimes, index)

    def _add_pump(
        self, pump_id: str, inlet_id: str, outlet_id: str, curve_id: str, speeds: Iterable[float]
    ) -> None:
        self._add("PUMPS", pump_id, inlet_id, outlet_id, "HEAD", curve_id, "PATTERN", pump_id)
        self._add_pattern(pump_id, speeds)

    def _add_pattern(self, pattern_id: str, factors: Iterable[float]) -> None:
        cells = [f"{factor:.6f}" for factor in factors]
        self.sections["PATTERNS"].append(" ".join([pattern_id, *cells]))


def _curve_points(pump: Pump) -> list[tuple[float, float]]:
    """Three points from no flow give EPANET the parabola of a pump with no known curve."""
    flows_m3h = [flow * pump.flow_ratio for flow, _ in pump.points]
    flows_m3h = flows_m3h or [0.0, pump.most_flow_m3h / 2, pump.most_flow_m3h]
    return falling_points(tuple((flow, pump.head_at(flow)) for flow in flows_m3h))
