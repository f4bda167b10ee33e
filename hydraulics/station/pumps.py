"""One pump: its curves, at another speed or with a trimmed impeller, and its motor."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydraulics.inputs.features import PumpedFeature
from hydraulics.inputs.norms import Norms, Row, Table
from hydraulics.inputs.notation import read_curve, read_efficiencies, read_size
from hydraulics.pressure.curves import M3H_PER_LS, Curve, PowerLaw, Scaled, curve_through
from hydraulics.station.flow import SECONDS_AN_HOUR, useful_power_kw

Points = tuple[tuple[float, float], ...]

# Where no points are known, H = H0 − S·Q² through the rated point.
_SHUT_OFF_RATIO = 1.2
_GREATEST_OVERRUN = 1.3  # of the rated flow, where such a curve ends
_LEAST_EFFICIENCY = 0.05
_LEAST_NPSH_M = 2.0
_LEVELLED_RISE = 1.005  # a curve must fall a little for each head to have one flow

_SPEEDS_RPM = 2900, 1450, 970, 730  # of induction motors, table 4.3
_SAME_SPEED_SHARE = 0.9  # speeds that differ less are one motor's, with another slip
_SPECIFIC_SPEED_FACTOR = 3.65
_MOTOR_TOLERANCE_KW = 0.05
_SQUARE_LAW_FROM = 150  # specific speed above which a trim cuts the flow as it does the head


@dataclass(frozen=True)
class Pump:
    """Its flow, head and efficiency are the rated ones, of one pump with a whole impeller."""

    name: str
    end_suction: bool
    flow_m3h: float
    head_m: float
    speed_rpm: int
    efficiency_percent: float
    motor_kw: float
    inlet_dn: int
    outlet_dn: int
    length_m: float
    width_m: float
    height_m: float
    mass_kg: float
    npsh_m: float
    verified: bool = False
    points: Points = ()  # of a real curve: m³/h and m
    efficiencies: Points = ()  # m³/h and %
    curve_origin: str = ""  # of points from `pump_curves`
    is_submersible: bool = False  # it stands upright in the wet well: its sizes are of it so
    is_slowed: bool = False
    trim: float = 1.0  # the impeller's diameter, as a share of the whole one's
    series: int = 1  # all that follows is of this many in a line

    @cached_property
    def specific_speed(self) -> float:
        """n_s = 3.65·n·√Q/H^¾, with the flow through one eye of the impeller."""
        eyes = 1 if self.end_suction else 2
        eye_m3s = self.flow_m3h / SECONDS_AN_HOUR / eyes
        return (
            _SPECIFIC_SPEED_FACTOR
            * self.speed_rpm
            * math.sqrt(eye_m3s)
            / math.pow(self.head_m, 3 / 4)
        )

    @cached_property
    def flow_ratio(self) -> float:
        """Q_trimmed/Q by the trimming laws of section 4.15.2; the head goes as the trim squared."""
        return self.trim**2 if self.specific_speed > _SQUARE_LAW_FROM else self.trim

    @cached_property
    def curve(self) -> Curve:
        if self.points:
            whole = curve_through(self.points)
        else:
            sag_m, flow_ls = (_SHUT_OFF_RATIO - 1) * self.head_m, self.flow_m3h / M3H_PER_LS
            whole = PowerLaw(_SHUT_OFF_RATIO * self.head_m, sag_m / flow_ls**2)
        return Scaled(whole, self.flow_ratio, self.trim**2 * self.series)

    @property
    def most_flow_m3h(self) -> float:
        known_m3h = (
            self.points[-1][0] if len(self.points) > 1 else _GREATEST_OVERRUN * self.flow_m3h
        )
        return known_m3h * self.flow_ratio

    def head_at(self, flow_m3h: float) -> float:
        if self.points:
            return float(self.curve.heads_m(flow_m3h / M3H_PER_LS))
        ratio = _SHUT_OFF_RATIO - (_SHUT_OFF_RATIO - 1) * self.share_at(flow_m3h) ** 2
        return ratio * self.head_m * self.trim**2 * self.series

    def share_at(self, flow_m3h: float) -> float:
        """Of the rated flow."""
        return flow_m3h / self.flow_m3h / self.flow_ratio

    def efficiency_at(self, flow_m3h: float) -> float:
        """From the known points, or on a parabola that peaks at the rated point."""
        share = self.share_at(flow_m3h)
        if self.efficiencies:
            flows_m3h, percents = np.array(self.efficiencies).T
            efficiency = float(np.interp(share * self.flow_m3h, flows_m3h, percents)) / 100
        else:
            efficiency = self.efficiency_percent / 100 * share * (2 - share)
        return max(efficiency, _LEAST_EFFICIENCY)

    def power_at(self, flow_m3h: float) -> float:
        """On the shaft, in kW: (4.15)."""
        return useful_power_kw(flow_m3h, self.head_at(flow_m3h)) / self.efficiency_at(flow_m3h)


def listed_pump(row: Row) -> Pump:
    points = read_curve(row["curve"]) if row["curve"] else ()
    figures = {name: value for name, value in row.items() if name not in ("curve", "submersible")}
    return Pump(**figures, points=points, is_submersible=row.get("submersible", False))


def catalogue_pump(norms: Norms, row: Row) -> Pump:
    """With its published curve, unless the row has its own or is verified as it stands."""
    pump, known = listed_pump(row), norms["pump_curves"].where(name=row["name"])
    if pump.points or pump.verified or not known or not known[0]["curve"]:
        return pump
    efficiencies = known[0]["efficiencies"]
    return replace(
        pump,
        points=_falling_branch(read_curve(known[0]["curve"])),
        efficiencies=read_efficiencies(efficiencies) if efficiencies else (),
        curve_origin=known[0]["origin"],
    )


def falling_points(points: Points) -> list[tuple[float, float]]:
    """Those that stand higher than all that follow them."""
    falling = [points[-1]]
    for flow_m3h, head_m in reversed(points[:-1]):
        if head_m > falling[0][1]:
            falling.insert(0, (flow_m3h, head_m))
    return falling


def _falling_branch(points: Points) -> Points:
    """A pump is unsteady where its curve rises, so the hump is levelled back to no flow."""
    falling = falling_points(points)
    if falling[0][0] > 0:
        falling.insert(0, (0.0, falling[0][1] * _LEVELLED_RISE))
    return tuple(falling)


def at_each_speed(pump: Pump) -> Iterator[Pump]:
    """As listed, and with a motor of the next lower standard speed."""
    yield pump
    lower = [speed for speed in _SPEEDS_RPM if speed < _SAME_SPEED_SHARE * pump.speed_rpm]
    if lower and not pump.is_submersible:  # whose motor is built in
        yield _slowed(pump, max(lower))


def _slowed(pump: Pump, speed_rpm: int) -> Pump:
    """The affinity laws: flow goes as the speed, and head as its square."""
    ratio = speed_rpm / pump.speed_rpm
    return replace(
        pump,
        speed_rpm=speed_rpm,
        flow_m3h=round(pump.flow_m3h * ratio, 1),
        head_m=round(pump.head_m * ratio**2, 1),
        npsh_m=max(_LEAST_NPSH_M, round(pump.npsh_m * ratio**2, 1)),
        points=tuple((flow * ratio, head * ratio**2) for flow, head in pump.points),
        efficiencies=tuple((flow * ratio, percent) for flow, percent in pump.efficiencies),
        is_slowed=True,
    )


def typed_pump(typed: PumpedFeature, catalogue: Table, norms: Norms) -> Pump | None:
    """By its curve or by its name; none if the catalogue lacks the name."""
    if typed.pump_curve:
        pump = _pump_of_curve(typed.pump or "–", read_curve(typed.pump_curve), catalogue)
    elif listed := catalogue.where(name=typed.pump):
        pump = catalogue_pump(norms, listed[0])
    else:
        return None
    if typed.pump_efficiency:
        pump = replace(pump, efficiencies=read_efficiencies(typed.pump_efficiency))
    if typed.pump_size:
        length_m, width_m, height_m = read_size(typed.pump_size)
        pump = replace(pump, length_m=length_m, width_m=width_m, height_m=height_m)
    return pump


def _pump_of_curve(name: str, points: Points, catalogue: Table) -> Pump:
    """A curve is rated at two thirds of its length; all else is the nearest listed pump's."""
    first_m3h, last_m3h = points[0][0], points[-1][0]
    flow_m3h = first_m3h + (last_m3h - first_m3h) * 2 / 3
    head_m = float(curve_through(points).heads_m(flow_m3h / M3H_PER_LS))

    def unlikeness(row: Row) -> float:
        """Flow counts double, as it sets a pump's size."""
        return math.hypot(
            2 * math.log(row["flow_m3h"] / flow_m3h), math.log(row["head_m"] / head_m)
        )

    return replace(
        listed_pump(min(catalogue.rows, key=unlikeness)),
        name=name,
        flow_m3h=round(flow_m3h, 1),
        head_m=round(head_m, 1),
        points=points,
        verified=False,
    )


def motor_margin(norms: Norms, shaft_kw: float) -> float:
    """k of table 4.4."""
    return norms["motor_margins"].interpolate("power_kw", shaft_kw, "factor")


def motor_for(norms: Norms, shaft_kw: float) -> float:
    """The next rating over k·P, (4.16) with a direct drive; beyond the catalogue, k·P itself."""
    needed_kw = shaft_kw * motor_margin(norms, shaft_kw)
    listed_kw = float(norms["motors"].covering("power_kw", needed_kw)["power_kw"])
    return max(listed_kw, round(needed_kw - _MOTOR_TOLERANCE_KW, 1))
