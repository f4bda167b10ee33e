"""An EPANET network at its first time step, as values for our water layers."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydraulics.inputs.features import XY
from hydraulics.inputs.notation import read_curve
from vodotrasa.importing.epanet.inp import Inp, Row, seconds
from vodotrasa.refusal import RefusalError

_DEVICE_LENGTH_M = 0.01
_PUMP_BORE_MM = 1000.0
_KW_PER_HP = 0.7457
_TANK_SLACK_M = 0.0002

Values = dict[str, Any]


@dataclass
class Network:
    nodes: dict[str, Values] = field(default_factory=dict)
    pipes: dict[str, Values] = field(default_factory=dict)
    positions: dict[str, XY] = field(default_factory=dict)
    vertices: dict[str, list[XY]] = field(default_factory=lambda: defaultdict(list))
    lost: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # ids, by kind


@dataclass
class _Machine:
    """A pump or a valve, before its status is known."""

    kind: str
    setting: float
    curve: list[tuple[float, float]] | None = None
    power_kw: float | None = None


def read_network(path: Path) -> Network:
    inp = Inp(path)
    with inp.reading():
        return _Reader(inp).network


class _Reader:
    def __init__(self, inp: Inp) -> None:
        self._inp, self.network = inp, Network()
        self._machines: dict[str, _Machine] = {}
        self._statuses: dict[str, str] = {}
        self._limits: dict[str, tuple[bool, bool]] = {}  # whether a tank is empty, and full
        formula = inp.option("OPTIONS", "HEADL").word(0) or "H-W"
        if formula not in ("H-W", "D-W"):
            raise RefusalError("inp_formula", path=inp.path, formula=formula)
        self._is_hazen = formula == "H-W"
        self._read_nodes()
        self._read_links()
        if not self.network.pipes:
            raise RefusalError("inp_empty", path=inp.path)
        self._read_statuses()
        for name in self.network.pipes:
            self._settle(name)
        for row in inp.rows("COORDINATES"):
            self.network.positions[row[0]] = row.number(1), row.number(2)
        for row in inp.rows("VERTICES"):
            self.network.vertices[row[0]].append((row.number(1), row.number(2)))
        self._note_what_is_lost()

    def _read_nodes(self) -> None:
        inp, nodes, multipliers = self._inp, self.network.nodes, self._inp.multipliers
        scale = inp.flow_ls * inp.option("OPTIONS", "DEMAND", "MULT").number(0, 1.0)
        usual = multipliers.get(next(iter(inp.option("OPTIONS", "PATT")), "1"), 1.0)

        def demand_ls(row: Row, place: int) -> float:
            factor = multipliers[row[place + 1]] if row.word(place + 1) else usual
            return row.number(place, 0.0) * factor * scale

        def add(row: Row, ground_m: float, **values: object) -> None:
            if row[0] in nodes:
                raise ValueError(row[0])
            nodes[row[0]] = {
                "name": row[0],
                "ground_m": round(ground_m * inp.length_m, 6),
                **values,
            }

        for row in inp.rows("JUNCTIONS"):
            add(row, row.number(1, 0.0), kind="junction", demand_ls=demand_ls(row, 2))
        listed: dict[str, float] = defaultdict(float)
        for row in inp.rows("DEMANDS"):
            listed[row[0]] += demand_ls(row, 1)
            nodes[row[0]]["demand_ls"] = listed[row[0]]
        for row in inp.rows("RESERVOIRS"):
            add(row, row.number(1) * (multipliers[row[2]] if row.word(2) else 1), kind="reservoir")
        for row in inp.rows("TANKS"):
            level, least, most = (row.number(place, 0.0) * inp.length_m for place in (2, 3, 4))
            add(row, row.number(1), kind="reservoir", height_m=round(level, 6))
            if row.number(5, 0.0) or row.word(7) not in ("", "*"):
                is_full = level >= most - _TANK_SLACK_M and row.word(8) != "YES"
                self._limits[row[0]] = level <= least + _TANK_SLACK_M, is_full

    def _read_links(self) -> None:
        inp, pipes = self._inp, self.network.pipes

        def add(row: Row, length_m: float, bore_mm: float, **values: object) -> None:
            if row[0] in pipes or row[1] == row[2] or not {*row[1:3]} <= self.network.nodes.keys():
                raise ValueError(row[0])
            pipes[row[0]] = {
                "name": row[0],
                "from_node": row[1],
                "to_node": row[2],
                "length_m": max(length_m, _DEVICE_LENGTH_M),
                "bore_mm": max(round(bore_mm, 6), 1.0),
                **values,
            }

        for row in inp.rows("PIPES"):
            roughness = row.number(5)
            law = (
                {"hazen_c": roughness}
                if self._is_hazen
                else {"roughness_mm": roughness * inp.length_m}
            )
            has_minor = row.word(6) not in ("CV", "OPEN", "CLOSED")
            minor_loss = row.number(6, 0.0) if has_minor else 0.0
            sizes = row.number(3) * inp.length_m, row.number(4) * inp.diameter_mm
            add(row, *sizes, minor_loss=minor_loss or None, **law)
            self._statuses[row[0]] = row.word(6 + has_minor)
        for row in inp.rows("PUMPS"):
            add(row, 0, _PUMP_BORE_MM, hazen_c=150)
            given = {row.word(place)[:4]: row[place + 1] for place in range(3, len(row), 2)}
            speed = (
                inp.multipliers[given["PATT"]] if "PATT" in given else float(given.get("SPEE", 1))
            )
            pump = self._machines[row[0]] = _Machine("PUMP", speed)
            if "HEAD" in given:
                points = inp.curves[given["HEAD"]]
                pump.curve = [(q * inp.flow_ls * 3.6, h * inp.length_m) for q, h in points]
                read_curve(_curve_text(pump.curve, 1.0))
            else:
                pump.power_kw = float(given["POWE"]) * (1 if inp.is_metric else _KW_PER_HP)
        for row in inp.rows("VALVES"):
            add(row, 0, row.number(3) * inp.diameter_mm, hazen_c=150, minor_loss=row.number(6, 0.0))
            setting = 0.0 if row.word(4) == "GPV" else row.number(5)
            self._machines[row[0]] = _Machine(row.word(4), setting)

    def _read_statuses(self) -> None:
        """Then the simple controls that act at the start: by a tank's level, or by the clock."""
        inp, nodes = self._inp, self.network.nodes
        for row in inp.rows("STATUS"):
            self._set(row[0], row.word(1))
        start_s = seconds(inp.option("TIMES", "STAR", "CLOCK"))
        for row in inp.rows("CONTROLS"):
            if row.word(3) == "AT":
                acts = seconds(Row(row[5:])) == (start_s if row.word(4) == "CLOCKTIME" else 0)
            elif nodes[row[5]]["kind"] == "junction":
                acts = False
                self.network.lost["pressure_controls"].append(row[1])
            else:
                above_m = nodes[row[5]].get("height_m", 0) - row.number(7) * inp.length_m
                acts = above_m >= -1e-5 if row.word(6) == "ABOVE" else above_m <= 1e-5
            if acts and row.word(len(row) - 1) != "DISABLED":
                self._set(row[1], row.word(2))

    def _set(self, name: str, word: str) -> None:
        machine = self._machines.get(name)
        if name not in self.network.pipes:
            raise KeyError(name)
        if word in ("OPEN", "CLOSED", "ACTIVE"):
            self._statuses[name] = word
            if machine and machine.kind == "PUMP" and word == "OPEN":
                machine.setting = 1.0
        elif machine:
            machine.setting, self._statuses[name] = float(word), "ACTIVE"
        else:
            self._statuses[name] = "OPEN" if float(word) else "CLOSED"

    def _settle(self, name: str) -> None:
        values, machine = self.network.pipes[name], self._machines.get(name)
        status = self._statuses.get(name, "")
        if status == "CLOSED" or (machine and machine.kind == "PUMP" and not machine.setting):
            values["device"] = "closed"
        elif status == "CV":
            values["device"] = "check_valve"
        elif machine and machine.kind == "PUMP":
            values["device"] = "booster"
        elif machine and status != "OPEN":
            if machine.kind == "PRV":
                values |= {"device": "reducer", "setting_m": machine.setting * self._inp.pressure_m}
            elif machine.kind == "TCV":
                values["minor_loss"] = machine.setting
            else:
                self.network.lost["valves"].append(f"{name} ({machine.kind})")
        if machine and machine.curve:
            values["pump_curve"] = _curve_text(machine.curve, machine.setting or 1.0)
        elif machine and machine.power_kw:
            self.network.lost["power_pumps"].append(name)
            values["power_kw"] = machine.power_kw * (machine.setting or 1.0) ** 3
        self._respect_tank_limits(values)

    def _respect_tank_limits(self, values: Values) -> None:
        """An empty tank gives nothing, and a full one takes nothing."""
        (from_empty, from_full), (to_empty, to_full) = (
            self._limits.get(values[end], (False, False)) for end in ("from_node", "to_node")
        )
        bars_forward, bars_backward = from_empty or to_full, from_full or to_empty
        if bars_forward and (bars_backward or values.get("device")):
            values["device"] = "closed"
        elif (bars_forward or bars_backward) and not values.get("device"):
            values["device"] = "check_valve"
            if bars_forward:
                values["from_node"], values["to_node"] = values["to_node"], values["from_node"]
                values["is_turned"] = True

    def _note_what_is_lost(self) -> None:
        inp, lost = self._inp, self.network.lost
        lost["emitters"] += [row[0] for row in inp.rows("EMITTERS") if row.number(1)]
        lost["leaks"] += [row[0] for row in inp.rows("LEAKAGE")]
        lost["rules"] += [row[1] for row in inp.rows("RULES") if row.word(0) == "RULE"]
        if inp.option("OPTIONS", "DEMAND", "MODEL").word(0) == "PDA":
            lost["options"].append("DEMAND MODEL PDA")
        if not self._is_hazen and inp.option("OPTIONS", "VISC").number(0, 1.0) != 1:
            lost["options"].append("VISCOSITY")
        used = {
            values[end]
            for values in self.network.pipes.values()
            for end in ("from_node", "to_node")
        }
        for name in [name for name in self.network.nodes if name not in used]:
            del self.network.nodes[name]
            lost["lone_nodes"].append(name)


def _curve_text(points: list[tuple[float, float]], speed: float) -> str:
    return "; ".join(f"{flow * speed:.9g}:{head * speed**2:.9g}" for flow, head in points)
