"""An EPANET network at its first time step, as values for our water layers."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydraulics.inputs.features import XY
from hydraulics.inputs.notation import read_curve
from vodotrasa.importing.epanet.inp import Inp, Line, seconds
from vodotrasa.refusal import RefusalError

# A pump or a valve becomes a pipe so short and smooth that it loses next to nothing.
_DEVICE_LENGTH_M = 0.01
_DEVICE_HAZEN_C = 150
_PUMP_BORE_MM = 1000.0
_LEAST_BORE_MM = 1.0
_KW_PER_HP = 0.7457
_M3H_PER_LS = 3.6
_TANK_SLACK_M = 0.0002  # this near its limit, a tank counts as empty or full
_CONTROL_SLACK_M = 1e-5
_ENDS = "from_node", "to_node"

Values = dict[str, Any]


@dataclass
class Network:
    nodes: dict[str, Values] = field(default_factory=dict)
    pipes: dict[str, Values] = field(default_factory=dict)
    positions: dict[str, XY] = field(default_factory=dict)
    vertices: dict[str, list[XY]] = field(default_factory=lambda: defaultdict(list))
    reversed_pipes: set[str] = field(default_factory=set)  # against the file's direction
    # By kind, the ids of what our layers cannot hold.
    left_behind: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))


@dataclass
class _Device:
    """A pump or a valve, before its status is known."""

    kind: str
    setting: float  # a pump's relative speed; a valve's pressure or loss coefficient
    curve: list[tuple[float, float]] | None = None
    power_kw: float | None = None


def read_network(path: Path) -> Network:
    inp = Inp(path)
    with inp.reading():
        return _Reader(inp).read()


class _Reader:
    """A `_read_` method's docstring lists its section's columns, which count from 0."""

    def __init__(self, inp: Inp) -> None:
        self._inp, self.network = inp, Network()
        self._devices: dict[str, _Device] = {}
        self._statuses: dict[str, str] = {}
        self._empty_tanks: set[str] = set()
        self._full_tanks: set[str] = set()
        formula = inp.option("OPTIONS", "HEADL").word(0) or "H-W"
        if formula not in ("H-W", "D-W"):
            raise RefusalError("inp_formula", path=inp.path, formula=formula)
        self._is_hazen = formula == "H-W"

    def read(self) -> Network:
        self._read_junctions()
        self._read_reservoirs()
        self._read_tanks()
        self._read_pipes()
        self._read_pumps()
        self._read_valves()
        if not self.network.pipes:
            raise RefusalError("inp_empty", path=self._inp.path)
        self._read_statuses()
        self._read_controls()
        for name in self.network.pipes:
            self._apply_status(name)
            self._apply_pump_speed(name)
            self._respect_tank_limits(name)
        self._read_map()
        self._note_what_is_left_behind()
        self._drop_lone_nodes()
        return self.network

    def _add_node(self, name: str, level: float, **values: object) -> None:
        if name in self.network.nodes:
            raise ValueError(name)
        ground_m = round(level * self._inp.length_m, 6)
        self.network.nodes[name] = {"name": name, "ground_m": ground_m, **values}

    def _read_junctions(self) -> None:
        """ID, elevation, demand, pattern. [DEMANDS], of ID, demand, pattern, overrides them."""
        inp, multipliers = self._inp, self._inp.multipliers
        scale = inp.flow_ls * inp.option("OPTIONS", "DEMAND", "MULT").number(0, 1.0)
        default_pattern = next(iter(inp.option("OPTIONS", "PATT")), "1")
        default_factor = multipliers.get(default_pattern, 1.0)

        def demand_ls(line: Line, column: int) -> float:
            factor = multipliers[line[column + 1]] if line.word(column + 1) else default_factor
            return line.number(column, 0.0) * factor * scale

        for line in inp.lines("JUNCTIONS"):
            elevation = line.number(1, 0.0)
            self._add_node(line[0], elevation, kind="junction", demand_ls=demand_ls(line, 2))
        listed_ls: dict[str, float] = defaultdict(float)
        for line in inp.lines("DEMANDS"):
            listed_ls[line[0]] += demand_ls(line, 1)
            self.network.nodes[line[0]]["demand_ls"] = listed_ls[line[0]]

    def _read_reservoirs(self) -> None:
        """ID, head, pattern."""
        for line in self._inp.lines("RESERVOIRS"):
            factor = self._inp.multipliers[line[2]] if line.word(2) else 1
            self._add_node(line[0], line.number(1) * factor, kind="reservoir")

    def _read_tanks(self) -> None:
        """ID, elevation, first, least and greatest level, diameter, volume, curve, overflow."""
        for line in self._inp.lines("TANKS"):
            name, unit_m = line[0], self._inp.length_m
            level_m, least_m, most_m = (line.number(column, 0.0) * unit_m for column in (2, 3, 4))
            self._add_node(name, line.number(1), kind="reservoir", height_m=round(level_m, 6))
            diameter, has_curve = line.number(5, 0.0), line.word(7) not in ("", "*")
            if not (diameter or has_curve):
                continue  # with no size it is a reservoir, which has no limits
            if level_m <= least_m + _TANK_SLACK_M:
                self._empty_tanks.add(name)
            may_overflow = line.word(8) == "YES"
            if level_m >= most_m - _TANK_SLACK_M and not may_overflow:
                self._full_tanks.add(name)

    def _add_link(self, line: Line, length_m: float, bore_mm: float, **values: object) -> None:
        name, start, end = line[:3]
        nodes, pipes = self.network.nodes, self.network.pipes
        if name in pipes or start == end or start not in nodes or end not in nodes:
            raise ValueError(name)
        pipes[name] = {
            "name": name,
            "from_node": start,
            "to_node": end,
            "length_m": max(length_m, _DEVICE_LENGTH_M),
            "bore_mm": max(round(bore_mm, 6), _LEAST_BORE_MM),
            **values,
        }

    def _read_pipes(self) -> None:
        """ID, two nodes, length, diameter, roughness, minor loss if any, status."""
        inp = self._inp
        for line in inp.lines("PIPES"):
            if self._is_hazen:
                roughness = {"hazen_c": line.number(5)}
            else:  # in millimetres, or in thousandths of a foot
                roughness = {"roughness_mm": line.number(5) * inp.length_m}
            if line.word(6) in ("CV", "OPEN", "CLOSED"):
                minor_loss, status = 0.0, line.word(6)
            else:
                minor_loss, status = line.number(6, 0.0), line.word(7)
            self._add_link(
                line,
                length_m=line.number(3) * inp.length_m,
                bore_mm=line.number(4) * inp.diameter_mm,
                minor_loss=minor_loss or None,
                **roughness,
            )
            self._statuses[line[0]] = status

    def _read_pumps(self) -> None:
        """ID, two nodes, then HEAD, POWER, SPEED or PATTERN, each with its value."""
        inp = self._inp
        for line in inp.lines("PUMPS"):
            self._add_link(line, length_m=0, bore_mm=_PUMP_BORE_MM, hazen_c=_DEVICE_HAZEN_C)
            given = {line.word(column)[:4]: line[column + 1] for column in range(3, len(line), 2)}
            if "PATT" in given:
                speed = inp.multipliers[given["PATT"]]
            else:
                speed = float(given.get("SPEE", 1))
            pump = self._devices[line[0]] = _Device("PUMP", speed)
            if "HEAD" in given:
                pump.curve = [
                    (flow * inp.flow_ls * _M3H_PER_LS, head * inp.length_m)
                    for flow, head in inp.curves[given["HEAD"]]
                ]
                read_curve(_curve_at_speed(pump.curve, 1.0))  # refuses a bad one by this line
            else:
                pump.power_kw = float(given["POWE"]) * (1 if inp.is_metric else _KW_PER_HP)

    def _read_valves(self) -> None:
        """ID, two nodes, diameter, type, setting, minor loss."""
        for line in self._inp.lines("VALVES"):
            self._add_link(
                line,
                length_m=0,
                bore_mm=line.number(3) * self._inp.diameter_mm,
                hazen_c=_DEVICE_HAZEN_C,
                minor_loss=line.number(6, 0.0),
            )
            kind = line.word(4)
            setting = 0.0 if kind == "GPV" else line.number(5)  # a GPV's is the name of a curve
            self._devices[line[0]] = _Device(kind, setting)

    def _read_statuses(self) -> None:
        """ID, status or setting."""
        for line in self._inp.lines("STATUS"):
            self._set(line[0], line.word(1))

    def _read_controls(self) -> None:
        """LINK, ID, status, then AT TIME or CLOCKTIME, time; or IF NODE, ID, ABOVE or BELOW, level.

        Only those that act at the start count.
        """
        inp = self._inp
        start_s = seconds(inp.option("TIMES", "STAR", "CLOCK"))
        for line in inp.lines("CONTROLS"):
            if line.word(3) == "AT":
                now_s = start_s if line.word(4) == "CLOCKTIME" else 0
                acts = seconds(Line(line[5:])) == now_s
            elif self.network.nodes[line[5]]["kind"] == "junction":
                acts = False
                self.network.left_behind["pressure_controls"].append(line[1])
            else:
                acts = self._has_reached_level(line)
            if acts and line[-1].upper() != "DISABLED":
                self._set(line[1], line.word(2))

    def _has_reached_level(self, control: Line) -> bool:
        tank = self.network.nodes[control[5]]
        above_m = tank.get("height_m", 0) - control.number(7) * self._inp.length_m
        if control.word(6) == "ABOVE":
            return bool(above_m >= -_CONTROL_SLACK_M)
        return bool(above_m <= _CONTROL_SLACK_M)

    def _set(self, name: str, word: str) -> None:
        device = self._devices.get(name)
        if name not in self.network.pipes:
            raise KeyError(name)
        if word in ("OPEN", "CLOSED", "ACTIVE"):
            self._statuses[name] = word
            if device and device.kind == "PUMP" and word == "OPEN":
                device.setting = 1.0
        elif device:
            device.setting, self._statuses[name] = float(word), "ACTIVE"
        else:
            self._statuses[name] = "OPEN" if float(word) else "CLOSED"

    def _apply_status(self, name: str) -> None:
        values, device = self.network.pipes[name], self._devices.get(name)
        status = self._statuses.get(name, "")
        if status == "CLOSED" or (device and device.kind == "PUMP" and not device.setting):
            values["device"] = "closed"
        elif status == "CV":
            values["device"] = "check_valve"
        elif device and device.kind == "PUMP":
            values["device"] = "booster"
        elif device and status != "OPEN":
            if device.kind == "PRV":
                values |= {"device": "reducer", "setting_m": device.setting * self._inp.pressure_m}
            elif device.kind == "TCV":
                values["minor_loss"] = device.setting
            else:
                self.network.left_behind["valves"].append(f"{name} ({device.kind})")

    def _apply_pump_speed(self, name: str) -> None:
        if not (pump := self._devices.get(name)):
            return
        values, speed = self.network.pipes[name], pump.setting or 1.0
        if pump.curve:
            values["pump_curve"] = _curve_at_speed(pump.curve, speed)
        elif pump.power_kw:
            self.network.left_behind["power_pumps"].append(name)
            values["power_kw"] = pump.power_kw * speed**3  # the affinity law for power

    def _respect_tank_limits(self, name: str) -> None:
        """An empty tank gives nothing, and a full one takes nothing."""
        values = self.network.pipes[name]
        start, end = values["from_node"], values["to_node"]
        bars_forward = start in self._empty_tanks or end in self._full_tanks
        bars_backward = start in self._full_tanks or end in self._empty_tanks
        if bars_forward and (bars_backward or values.get("device")):
            values["device"] = "closed"
        elif (bars_forward or bars_backward) and not values.get("device"):
            values["device"] = "check_valve"
            if bars_forward:
                values["from_node"], values["to_node"] = end, start
                self.network.reversed_pipes.add(name)

    def _read_map(self) -> None:
        """ID, x, y: of the nodes, and of the links' bends."""
        for line in self._inp.lines("COORDINATES"):
            self.network.positions[line[0]] = line.number(1), line.number(2)
        for line in self._inp.lines("VERTICES"):
            self.network.vertices[line[0]].append((line.number(1), line.number(2)))

    def _note_what_is_left_behind(self) -> None:
        inp, left = self._inp, self.network.left_behind
        left["emitters"] += [line[0] for line in inp.lines("EMITTERS") if line.number(1)]
        left["leaks"] += [line[0] for line in inp.lines("LEAKAGE")]
        left["rules"] += [line[1] for line in inp.lines("RULES") if line.word(0) == "RULE"]
        if inp.option("OPTIONS", "DEMAND", "MODEL").word(0) == "PDA":
            left["options"].append("DEMAND MODEL PDA")
        if not self._is_hazen and inp.option("OPTIONS", "VISC").number(0, 1.0) != 1:
            left["options"].append("VISCOSITY")

    def _drop_lone_nodes(self) -> None:
        linked = {values[end] for values in self.network.pipes.values() for end in _ENDS}
        for name in [name for name in self.network.nodes if name not in linked]:
            del self.network.nodes[name]
            self.network.left_behind["lone_nodes"].append(name)


def _curve_at_speed(points: list[tuple[float, float]], speed: float) -> str:
    """By the affinity laws: flow goes as the speed, and head as its square."""
    return "; ".join(f"{flow * speed:.9g}:{head * speed**2:.9g}" for flow, head in points)
