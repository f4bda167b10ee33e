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

Points = tuple[tuple[float, float], ...]

# Where no points are known, H = H0 − S·Q² through the rated point.
_SHUT_OFF_RATIO = 1.2
_GREATEST_OVERRUN = 1.3
_SPEEDS_RPM = 2900, 1450, 970, 730
_SQUARE_LAW_FROM = 150  # specific speed above which a trim cuts the flow as it does the head


@dataclass(frozen=True)
class Pump:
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
    points: Points = ()
    efficiencies: Points = ()
    is_slowed: bool = False
    trim: float = 1.0
    series: int = 1  # all that follows is of this many in a line

    @cached_property
    def specific_speed(self) -> float:
        eyes = 1 if self.end_suction else 2
        return (
            3.65
            * self.speed_rpm
            * math.sqrt(self.flow_m3h / 3600 / eyes)
            / math.pow(self.head_m, 0.75)
        )

    @cached_property
    def flow_ratio(self) -> float:
        return self.trim**2 if self.specific_speed > _SQUARE_LAW_FROM else self.trim

    @cached_property
    def curve(self) -> Curve:
        sag_m, flow_ls = (_SHUT_OFF_RATIO - 1) * self.head_m, self.flow_m3h / M3H_PER_LS
        whole = (
            curve_through(self.points)
            if self.points
            else PowerLaw(_SHUT_OFF_RATIO * self.head_m, sag_m / flow_ls**2)
        )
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
        share = self.share_at(flow_m3h)
        if self.efficiencies:
            return max(
                float(np.interp(share * self.flow_m3h, *np.array(self.efficiencies).T)) / 100, 0.05
            )
        return max(self.efficiency_percent / 100 * share * (2 - share), 0.05)

    def power_at(self, flow_m3h: float) -> float:
        """On the shaft, in kW."""
        return 9.81 * flow_m3h / 3600 * self.head_at(flow_m3h) / self.efficiency_at(flow_m3h)


def listed_pump(row: Row) -> Pump:
    points = read_curve(row["curve"]) if row["curve"] else ()
    return Pump(**{name: value for name, value in row.items() if name != "curve"}, points=points)


def at_each_speed(pump: Pump) -> Iterator[Pump]:
    """As listed, and with a motor of the next lower standard speed."""
    yield pump
    for speed_rpm in [speed for speed in _SPEEDS_RPM if speed < 0.9 * pump.speed_rpm][:1]:
        ratio = speed_rpm / pump.speed_rpm
        yield replace(
            pump,
            speed_rpm=speed_rpm,
            flow_m3h=round(pump.flow_m3h * ratio, 1),
            head_m=round(pump.head_m * ratio**2, 1),
            npsh_m=max(2.0, round(pump.npsh_m * ratio**2, 1)),
            points=tuple((flow * ratio, head * ratio**2) for flow, head in pump.points),
            is_slowed=True,
        )


def typed_pump(typed: PumpedFeature, catalogue: Table) -> Pump | None:
    """A curve is rated at two thirds of its length; what is not typed is the nearest pump's."""
    if typed.pump_curve:
        points = read_curve(typed.pump_curve)
        flow_m3h = points[0][0] + (points[-1][0] - points[0][0]) * 2 / 3
        head_m = float(curve_through(points).heads_m(flow_m3h / M3H_PER_LS))

        def unlikeness(row: Row) -> float:
            return math.hypot(
                2 * math.log(row["flow_m3h"] / flow_m3h), math.log(row["head_m"] / head_m)
            )

        like = listed_pump(min(catalogue.rows, key=unlikeness))
        rated = replace(like, flow_m3h=round(flow_m3h, 1), head_m=round(head_m, 1))
        pump = replace(rated, name=typed.pump or "–", points=points, verified=False)
    elif listed := catalogue.where(name=typed.pump):
        pump = listed_pump(listed[0])
    else:
        return None
    if typed.pump_efficiency:
        pump = replace(pump, efficiencies=read_efficiencies(typed.pump_efficiency))
    if typed.pump_size:
        length_m, width_m, height_m = read_size(typed.pump_size)
        pump = replace(pump, length_m=length_m, width_m=width_m, height_m=height_m)
    return pump


def motor_for(norms: Norms, shaft_kw: float) -> float:
    needed_kw = shaft_kw * norms["motor_margins"].interpolate("power_kw", shaft_kw, "factor")
    return max(
        float(norms["motors"].covering("power_kw", needed_kw)["power_kw"]),
        round(needed_kw - 0.05, 1),
    )
