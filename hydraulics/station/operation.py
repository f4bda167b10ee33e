"""Where pump and system curves meet, and how the pumps run through the day."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from scipy.optimize import brentq

from hydraulics.station.pumps import Pump


@dataclass(frozen=True)
class Point:
    pumps: int
    flow_m3h: float
    head_m: float
    efficiency: float
    shaft_kw: float  # of one line of pumps
    is_throttled: bool = False  # a valve must hold it on the known part of its curve


@dataclass(frozen=True)
class Hour:
    inflow_m3h: float
    minutes: Mapping[int, float]  # by the number of pumps that run


def point_at(pump: Pump, count: int, flow_m3h: float, is_throttled: bool = False) -> Point:
    each_m3h = flow_m3h / count
    figures = pump.head_at(each_m3h), pump.efficiency_at(each_m3h), pump.power_at(each_m3h)
    return Point(count, flow_m3h, *figures, is_throttled)


def duty_point(pump: Pump, count: int, needed_m: Callable[[float], float]) -> Point:
    """Of equal pumps side by side, against a head that rises with their whole flow."""

    def spare_m(flow_m3h: float) -> float:
        return pump.head_at(flow_m3h / count) - needed_m(flow_m3h)

    most_m3h = count * pump.most_flow_m3h
    if spare_m(most_m3h) > 0:
        return point_at(pump, count, most_m3h, is_throttled=True)
    return point_at(pump, count, brentq(spare_m, 0, most_m3h) if spare_m(0) > 0 else 0.0)


def running_table(inflows_m3h: Sequence[float], points: Sequence[Point]) -> list[Hour]:
    """Each hour is shared between the two counts of pumps whose flows lie round its inflow."""
    flows_m3h, hours = [0.0, *(point.flow_m3h for point in points)], []
    for inflow_m3h in inflows_m3h:
        count = next(
            (n for n in range(1, len(flows_m3h)) if flows_m3h[n] >= inflow_m3h), len(points)
        )
        step_m3h = flows_m3h[count] - flows_m3h[count - 1]
        minutes = (
            min(60.0, 60 * (inflow_m3h - flows_m3h[count - 1]) / step_m3h) if step_m3h > 0 else 60.0
        )
        shared = {count - 1: 60 - minutes, count: minutes}
        hours.append(Hour(inflow_m3h, {n: time for n, time in shared.items() if n and time > 1e-9}))
    return hours


def scheduled_day(
    pump: Pump, supplies_m3h: Sequence[float], each_m3h: float, most: int
) -> list[tuple[Point, float]]:
    """Each step of a water station's day, with its hours."""
    hours: dict[float, float] = {}
    for flow_m3h in sorted(round(flow, 6) for flow in supplies_m3h if flow > 0):
        hours[flow_m3h] = hours.get(flow_m3h, 0) + 1
    return [
        (point_at(pump, min(max(math.ceil(flow_m3h / each_m3h - 0.01), 1), most), flow_m3h), time)
        for flow_m3h, time in hours.items()
    ]
