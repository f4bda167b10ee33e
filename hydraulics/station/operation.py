"""Where pump and system curves meet, and how the pumps run through the day: the guide's 4.15.2."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from scipy.optimize import brentq

from hydraulics.station.brief import Duty
from hydraulics.station.flow import MINUTES_AN_HOUR, TINY_FLOW_M3H, pumps_needed
from hydraulics.station.pumps import Pump

_HEAD_SLACK_M = 0.005
_FLOW_SLACK = 1.001


@dataclass(frozen=True)
class DutyPoint:
    pumps: int
    flow_m3h: float
    head_m: float
    efficiency: float
    shaft_kw: float  # of one line of pumps
    is_throttled: bool = False  # a valve must hold it on the known part of its curve
    speed: float = 1.0  # as a share of the full one

    @property
    def each_m3h(self) -> float:
        return self.flow_m3h / self.pumps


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


def lone_flow_m3h(pump: Pump, duty: Duty) -> float:
    """The most that one pump can give: alone, and before the station's own losses are known."""
    resistance = duty.outside_m / max(duty.flow_m3h, TINY_FLOW_M3H) ** 2
    return duty_point(pump, 1, lambda flow: duty.static_m + resistance * flow**2).flow_m3h


def regulated_point(pump: Pump, count: int, flow_m3h: float, head_m: float) -> DutyPoint | None:
    """At the speed that gives this flow and head; none if full speed is too little.

    By the affinity laws, it is similar to the point where H = k·Q² meets the full-speed curve.
    """
    each_m3h, most_m3h = flow_m3h / count, pump.most_flow_m3h
    if each_m3h > most_m3h * _FLOW_SLACK or pump.head_at(each_m3h) < head_m - _HEAD_SLACK_M:
        return None

    def spare_m(similar_m3h: float) -> float:
        return pump.head_at(similar_m3h) - head_m * (similar_m3h / each_m3h) ** 2

    is_throttled = spare_m(most_m3h) > 0
    if is_throttled:
        similar_m3h = max(most_m3h, each_m3h)
    else:
        similar_m3h = brentq(spare_m, each_m3h, most_m3h) if spare_m(each_m3h) > 0 else each_m3h
    speed = each_m3h / similar_m3h
    return DutyPoint(
        pumps=count,
        flow_m3h=flow_m3h,
        head_m=pump.head_at(similar_m3h) * speed**2,
        efficiency=pump.efficiency_at(similar_m3h),
        shaft_kw=pump.power_at(similar_m3h) * speed**3,
        is_throttled=is_throttled,
        speed=speed,
    )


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
