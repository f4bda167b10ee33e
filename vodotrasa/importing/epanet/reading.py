"""An EPANET network at its first time step, as values for our water layers."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from hydraulics.inputs.features.networks import BARE_LENGTH_M
from hydraulics.inputs.notation import read_curve
from hydraulics.pressure.headloss import HAZEN_POWER
from hydraulics.water.devices import TWO_WAY
from vodotrasa.importing.epanet.inp import FOOT_M, Inp, Line, seconds
from vodotrasa.importing.epanet.valves import Valve, curve_text, read_valve
from vodotrasa.importing.networks import Drawing, LeftBehind, Values, read_map
from vodotrasa.refusal import RefusalError

_SHORTEST_PIPE_M = 0.02  # longer than a bare valve, so that it keeps its friction
_DEVICE_HAZEN_C = 150
_SMOOTHEST_C = 10_000
# What EPANET takes where a pipe's line stops short.
_USUAL_LENGTH_M, _USUAL_BORE_MM, _USUAL_C = 330 * FOOT_M, 254, 130
_PUMP_BORE_MM = 1000.0
_LEAST_BORE_MM = 1.0
_GRAVITY_FTS2 = 32.2
_KW_PER_HP = 0.7457
_TANK_SLACK_M = 0.0002  # this near its limit, a tank counts as empty or full
_CONTROL_SLACK_M = 1e-5
_RESERVOIR_COLUMNS = 3
_ENDS = "from_node", "to_node"


@dataclass
class Network:
    nodes: dict[str, Values]
    pipes: dict[str, Values]
    drawing: Drawing
    left_behind: LeftBehind


@dataclass
class _Pump:
    speed: float  # relative
    pattern: str | None = None
    curve: list[tuple[float, float]] | None = None
    power_kw: float | None = None


def read_network(inp: Inp) -> Network:
    with inp.reading():
        return _Reader(inp).read()


class _Reader:
    """A `_read_` method's docstring lists its section's columns, which count from 0."""

    def __init__(self, inp: Inp) -> None:
        self._inp, self.network = inp, Network({}, {}, Drawing(), defaultdict(list))
        self._pumps: dict[str, _Pump] = {}
        self._valves: dict[str, Valve] = {}
        self._turned: list[str] = []  # against the file's direction
        self._statuses: dict[str, str] = {}
        self._empty_tanks: set[str] = set()
        self._full_tanks: set[str] = set()
        self._formula = inp.option("OPTIONS", "HEADL").word(0)[:3] or "H-W"
        if self._formula not in ("H-W", "D-W", "C-M"):
            raise RefusalError("inp_formula", path=inp.path, formula=self._formula)

    def read(self) -> Network:
        self._read_junctions()
        self._read_reservoirs()
        self._read_pipes()
        self._read_pumps()
        self._read_valves()
        if not self.network.pipes:
            raise RefusalError("inp_empty", path=self._inp.path)
        self._read_statuses()
        self._follow_pump_patterns()
        self._read_controls()
        for name in self.network.pipes:
            self._apply_status(name)
            self._apply_pump_speed(name)
            self._respect_tank_limits(name)
        self.network.drawing = read_map(self._inp, self.network.left_behind)
        for name in self._turned:
            self.network.drawing.vertices.get(name, []).reverse()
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
        multiplier = inp.option("DEMANDS", "MULTIPLY") or inp.option("OPTIONS", "DEMAND", "MULT")
        scale = inp.flow_ls * multiplier.number(0, 1.0)
        sources = {line[0] for part in ("RESERVOIRS", "TANKS") for line in inp.lines(part)}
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
            if line.word(0) == "MULTIPLY" or line[0] in sources:
                continue
            listed_ls[line[0]] += demand_ls(line, 1)
            self.network.nodes[line[0]]["demand_ls"] = listed_ls[line[0]]

    def _read_reservoirs(self) -> None:
        """ID, head, pattern. Either section may hold both kinds: a tank's line is longer."""
        for section in ("RESERVOIRS", "TANKS"):
            for line in self._inp.lines(section):
                if len(line) > _RESERVOIR_COLUMNS:
                    self._read_tank(line)
                    continue
                factor = self._inp.multipliers[line[2]] if line.word(2) else 1
                self._add_node(line[0], line.number(1) * factor, kind="reservoir")

    def _read_tank(self, line: Line) -> None:
        """ID, elevation, first, least and greatest level, diameter, volume, curve, overflow."""
        name, unit_m = line[0], self._inp.length_m
        level_m, least_m, most_m = (line.number(column, 0.0) * unit_m for column in (2, 3, 4))
        self._add_node(name, line.number(1), kind="reservoir", height_m=round(level_m, 6))
        diameter, has_curve = line.number(5, 0.0), line.word(7) not in ("", "*")
        if not (diameter or has_curve):
            return  # with no size it is a reservoir, which has no limits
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
            "length_m": length_m,
            "bore_mm": max(round(bore_mm, 6), _LEAST_BORE_MM),
            **values,
        }

    def _read_pipes(self) -> None:
        """ID, two nodes, length, diameter, roughness, minor loss if any, status."""
        inp = self._inp
        for line in inp.lines("PIPES"):
            if line.word(6) in ("CV", "OPEN", "CLOSED"):
                minor_loss, status = 0.0, line.word(6)
            else:
                minor_loss, status = line.number(6, 0.0), line.word(7)
            length_m = line.number(3) * inp.length_m if line.word(3) else _USUAL_LENGTH_M
            bore_mm = line.number(4) * inp.diameter_mm if line.word(4) else _USUAL_BORE_MM
            roughness = line.number(5, _USUAL_C if self._formula == "H-W" else None)
            if min(length_m, bore_mm) <= 0:
                raise ValueError(line[0])
            kept_m = max(length_m, _SHORTEST_PIPE_M)
            if self._formula == "H-W":
                law = {"hazen_c": roughness * (kept_m / length_m) ** (1 / HAZEN_POWER)}
            elif self._formula == "D-W":  # in millimetres, or in thousandths of a foot
                law = {"roughness_mm": roughness * inp.length_m}
            else:
                law = {"hazen_c": _SMOOTHEST_C}
                minor_loss += _manning_loss_factor(roughness, length_m, bore_mm / 1000)
            self._add_link(line, kept_m, bore_mm, minor_loss=minor_loss or None, **law)
            self._statuses[line[0]] = status

    def _read_pumps(self) -> None:
        """ID, two nodes, then HEAD, POWER, SPEED or PATTERN, each with its value."""
        inp = self._inp
        for line in inp.lines("PUMPS"):
            self._add_link(line, BARE_LENGTH_M, _PUMP_BORE_MM, hazen_c=_DEVICE_HAZEN_C)
            columns = range(3, len(line) - 1, 2)
            given = {line.word(column)[:4]: line[column + 1] for column in columns}
            pump = self._pumps[line[0]] = _Pump(float(given.get("SPEE", 1)), given.get("PATT"))
            if pump.pattern and pump.pattern not in inp.multipliers:
                raise KeyError(pump.pattern)
            if "HEAD" in given:
                pump.curve = inp.curve_m3h(given["HEAD"])
                read_curve(curve_text(pump.curve))  # refuses a bad one by this line
            else:
                pump.power_kw = float(given["POWE"]) * (1 if inp.is_metric else _KW_PER_HP)

    def _read_valves(self) -> None:
        for line in self._inp.lines("VALVES"):
            valve = self._valves[line[0]] = read_valve(self._inp, line)
            self._add_link(line, BARE_LENGTH_M, valve.bore_mm, hazen_c=_DEVICE_HAZEN_C)

    def _read_statuses(self) -> None:
        """ID, status or setting; or the first and the last ID of a range before it."""
        for line in self._inp.lines("STATUS"):
            first, *last, word = line
            names = [first]
            if last:
                names = [name for name in self.network.pipes if _is_within(name, first, last[0])]
            for name in names:
                self._set(name, word.upper())

    def _follow_pump_patterns(self) -> None:
        """A pump's pattern overrules its status."""
        for name, pump in self._pumps.items():
            if pump.pattern:
                self._set(name, str(self._inp.multipliers[pump.pattern]))

    def _read_controls(self) -> None:
        """LINK, ID, status, then AT TIME or CLOCKTIME, time; or IF NODE, ID, ABOVE or BELOW, level.

        Only those that act at the start count.
        """
        inp = self._inp
        start_s = seconds(inp.option("TIMES", "STAR", "CLOCK"))
        for line in inp.lines("CONTROLS"):
            if line.word(3) == "AT":
                now_s = start_s if line.word(4).startswith("CLOCK") else 0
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
        if name not in self.network.pipes:
            raise KeyError(name)
        if word in ("OPEN", "CLOSED", "ACTIVE"):
            self._statuses[name] = word
            if name in self._pumps and word == "OPEN":
                self._pumps[name].speed = 1.0
        elif name in self._pumps:
            self._pumps[name].speed, self._statuses[name] = float(word), "ACTIVE"
        elif name in self._valves:
            self._valves[name].setting, self._statuses[name] = float(word), "ACTIVE"
        else:
            self._statuses[name] = "OPEN" if float(word) else "CLOSED"

    def _apply_status(self, name: str) -> None:
        values, status = self.network.pipes[name], self._statuses.get(name, "")
        if valve := self._valves.get(name):
            values |= valve.values(self._inp, is_held_open=status == "OPEN")
            if valve.kind == "GPV" and not valve.has_sound_curve:
                self.network.left_behind["valves"].append(name)
        if pump := self._pumps.get(name):
            values["device"] = "booster" if pump.speed else "closed"
        if status == "CLOSED":
            values["device"] = "closed"
        elif status == "CV":
            values["device"] = "check_valve"

    def _apply_pump_speed(self, name: str) -> None:
        """By the affinity laws: flow goes as the speed, head as its square, power as its cube."""
        if not (pump := self._pumps.get(name)):
            return
        values, speed = self.network.pipes[name], pump.speed or 1.0
        if pump.curve:
            values["pump_curve"] = curve_text([(q * speed, h * speed**2) for q, h in pump.curve])
        elif pump.power_kw:
            self.network.left_behind["power_pumps"].append(name)
            values["power_kw"] = pump.power_kw * speed**3

    def _respect_tank_limits(self, name: str) -> None:
        """An empty tank gives nothing, and a full one takes nothing."""
        values = self.network.pipes[name]
        start, end = values["from_node"], values["to_node"]
        bars_forward = start in self._empty_tanks or end in self._full_tanks
        bars_backward = start in self._full_tanks or end in self._empty_tanks
        if values.get("device") in TWO_WAY and bars_forward != bars_backward:
            self.network.left_behind["tank_limits"].append(name)
        elif bars_forward and (bars_backward or values.get("device")):
            values["device"] = "closed"
        elif (bars_forward or bars_backward) and not values.get("device"):
            values["device"] = "check_valve"
            if bars_forward:
                values["from_node"], values["to_node"] = end, start
                self._turned.append(name)

    def _note_what_is_left_behind(self) -> None:
        inp, left = self._inp, self.network.left_behind
        left["emitters"] += [line[0] for line in inp.lines("EMITTERS") if line.number(1)]
        left["leaks"] += [line[0] for line in inp.lines("LEAKAGE")]
        left["rules"] += [line[1] for line in inp.lines("RULES") if line.word(0) == "RULE"]
        if inp.option("OPTIONS", "DEMAND", "MODEL").word(0) == "PDA":
            left["options"].append("DEMAND MODEL PDA")
        if self._formula == "D-W" and inp.option("OPTIONS", "VISC").number(0, 1.0) != 1:
            left["options"].append("VISCOSITY")

    def _drop_lone_nodes(self) -> None:
        linked = {values[end] for values in self.network.pipes.values() for end in _ENDS}
        for name in [name for name in self.network.nodes if name not in linked]:
            del self.network.nodes[name]
            self.network.left_behind["lone_nodes"].append(name)


def _manning_loss_factor(n: float, length_m: float, bore_m: float) -> float:
    """Manning's loss, (n·v/1.49)²·L/R^1.333 in feet as EPANET has it, is so many times v²/2g."""
    length_ft, radius_ft = length_m / FOOT_M, bore_m / 4 / FOOT_M
    return float(2 * _GRAVITY_FTS2 * (n / 1.49) ** 2 * length_ft / radius_ft**1.333)


def _is_within(name: str, first: str, last: str) -> bool:
    if first.isdecimal() and last.isdecimal():
        return name.isdecimal() and int(first) <= int(name) <= int(last)
    return first <= name <= last
