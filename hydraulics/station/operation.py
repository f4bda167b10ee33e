"""Where pump and system curves meet, and how the pumps run through the day: the guide's 4.15.2."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from scipy.optimize import brentq

from hydraulics.station.flow import MINUTES_AN_HOUR, pumps_needed
from hydraulics.station.pumps import Pump


@dataclass(frozen=True)
class DutyPoint:
    pumps: int
    flow_m3h: float
    head_m: float
    efficiency: float
    shaft_kw: float  # of one line of pumps
    is_throttled: bool = False  # a valve must hold it on the known part of its curve


@dataclass(frozen=True)
class RunningHour:
    """A line of table 4.9."""

    inflow_m3h: float
    minutes: Mapping[int, float]  # by the number of pumps that run


def point_at(pump: Pump, count: int, flow_m3h: float, is_throttled: bool = False) -> DutyPoint:
    each_m3h = flow_m3h / count
    return DutyPoint(
        pumps=count,
        flow_m3h=flow_m3h,
        head_m=pump.head_at(each_m3h),
        efficiency=pump.efficiency_at(each_m3h),
        shaft_kw=pump.power_at(each_m3h),
        is_throttled=is_throttled,
    )


def duty_point(pump: Pump, count: int, needed_m: Callable[[float], float]) -> DutyPoint:
    """Of equal pumps side by side, against a head that rises with their whole flow."""

    def spare_m(flow_m3h: float) -> float:
        return pump.head_at(flow_m3h / count) - needed_m(flow_m3h)

    most_m3h = count * pump.most_flow_m3h
    if spare_m(most_m3h) > 0:
        return point_at(pump, count, most_m3h, is_throttled=True)
    return point_at(pump, count, brentq(spare_m, 0, most_m3h) if spare_m(0) > 0 else 0.0)


def running_table(inflows_m3h: Sequence[float], points: Sequence[DutyPoint]) -> list[RunningHour]:
    """Each hour is shared between the two counts of pumps whose flows lie round its inflow."""
    flows_m3h = [0.0, *(point.flow_m3h for point in points)]  # by the number of pumps
    whole_hour = float(MINUTES_AN_HOUR)
    hours = []
    for inflow_m3h in inflows_m3h:
        enough = (count for count in range(1, len(flows_m3h)) if flows_m3h[count] >= inflow_m3h)
        count = next(enough, len(points))
        step_m3h = flows_m3h[count] - flows_m3h[count - 1]
        excess_m3h = inflow_m3h - flows_m3h[count - 1]
        minutes = whole_hour
        if step_m3h > 0:
            minutes = min(whole_hour, whole_hour * excess_m3h / step_m3h)
        shared = {count - 1: whole_hour - minutes, count: minutes}
        running = {pumps: time for pumps, time in shared.items() if pumps > 0 and time > 1e-9}
        hours.append(RunningHour(inflow_m3h, running))
    return hours


def scheduled_day(
    pump: Pump, supplies_m3h: Sequence[float], each_m3h: float, most: int
) -> list[tuple[DutyPoint, float]]:
    """Each step of a water station's day, with its hours."""
    hours_at = Counter(sorted(round(flow, 6) for flow in supplies_m3h if flow > 0))
    return [
        (point_at(pump, min(pumps_needed(flow_m3h, each_m3h), most), flow_m3h), hours)
        for flow_m3h, hours in hours_at.items()
    ]
