"""A station round its chosen pumps: building, losses, duty points, suction, power and costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hydraulics.site.town import Basis
from hydraulics.station.brief import SEWAGE, Brief, Duty
from hydraulics.station.building import Building, zero_level_m
from hydraulics.station.economy import Economy, economy_of
from hydraulics.station.flow import MINUTES_AN_HOUR, TINY_FLOW_M3H, pumps_needed
from hydraulics.station.layout import lay_out, pressure_mains
from hydraulics.station.losses import Loss, losses_along
from hydraulics.station.operation import (
    DutyPoint,
    RunningHour,
    duty_point,
    lone_flow_m3h,
    regulated_point,
    running_table,
    scheduled_day,
)
from hydraulics.station.power import Power, power_for
from hydraulics.station.pumps import Pump, motor_for
from hydraulics.station.selection import PumpGroup
from hydraulics.station.suction import Suction, atmosphere_m, vacuum_pump_flow_m3_min

_MOST_SURPLUS = 1.05  # of the flow asked, that pumps may give without a drive
_STANDBY_FIRE_PUMPS = 1


@dataclass(frozen=True, eq=False)
class Plant:
    basis: Basis
    brief: Brief
    groups: Sequence[PumpGroup]  # the working pumps, and perhaps fire pumps

    @property
    def selection(self) -> PumpGroup:
        """The working pumps."""
        return self.groups[0]

    @property
    def pump(self) -> Pump:
        return self.selection.pump

    @property
    def zero_level_m(self) -> float:
        return zero_level_m(self.brief.ground_m)

    def level_m(self, name: str) -> float:
        """One of the building's levels, over the sea."""
        return self.zero_level_m + self.building.levels[name] / 1000

    def group_of(self, regime: str) -> int:
        return next(n for n, group in enumerate(self.groups) if regime in group.running)

    def running(self, regime: str) -> int:
        return self.groups[self.group_of(regime)].running[regime]

    def pump_in(self, regime: str) -> Pump:
        return self.groups[self.group_of(regime)].pump

    def each_m3h(self, regime: str) -> float:
        """One pump's share of the regime's flow."""
        return self.brief.duties[regime].flow_m3h / self.running(regime)

    @cached_property
    def standby(self) -> tuple[int, ...]:
        """By group."""
        working = self.basis.settings.station.standby_pumps
        if working is None:
            working = self._standby_by_category()
        return (working,) if len(self.groups) == 1 else (working, _STANDBY_FIRE_PUMPS)

    @property
    def category(self) -> int:
        """Of reliability."""
        return self.basis.settings.station.category or (2 if self.brief.kind == SEWAGE else 1)

    def _standby_by_category(self) -> int:
        is_sewage, category = self.brief.kind == SEWAGE, self.category
        if category == 1:
            return 2
        if category == 2 and is_sewage and self.selection.duty_pumps > 2:
            return 2
        return 1

    @property
    def installed(self) -> list[int]:
        """Duty and standby units together, by group."""
        return [
            group.duty_pumps + standby
            for group, standby in zip(self.groups, self.standby, strict=True)
        ]

    @cached_property
    def motors_kw(self) -> tuple[float, ...]:
        """By group."""
        return tuple(motor_for(self.basis.norms, self.shaft_kw(n)) for n in range(len(self.groups)))

    def hardest_point(self, group: int) -> DutyPoint:
        """Where a group takes most power, of all its duties, steps and hours."""
        points = [self.point(name) for name in self._pumped_regimes(group)]
        if group == 0:
            points += [*self.steps, *(point for point, _ in self.day)]
        return max(points, key=lambda point: point.shaft_kw)

    def _pumped_regimes(self, group: int) -> list[str]:
        return [name for name in self.groups[group].running if self.brief.duties[name].flow_m3h > 0]

    def shaft_kw(self, group: int) -> float:
        return self.hardest_point(group).shaft_kw / self.groups[group].pump.series

    @cached_property
    def installed_kw(self) -> list[float]:
        return self._every_motor_kw(self.motors_kw)

    def _every_motor_kw(self, ratings_kw: Sequence[float]) -> list[float]:
        """The working pumps' first."""
        motors_kw = []
        for group, units, kw in zip(self.groups, self.installed, ratings_kw, strict=True):
            motors_kw += [kw] * units * group.pump.series
        return motors_kw

    @cached_property
    def power(self) -> Power:
        return self._power_for(self.motors_kw)

    def _power_for(self, ratings_kw: Sequence[float]) -> Power:
        """Fire pumps and working pumps never run together (4.6), so the greater load counts."""
        loads_kw = [
            [kw] * group.duty_pumps * group.pump.series
            for group, kw in zip(self.groups, ratings_kw, strict=True)
        ]
        return power_for(self.basis.norms, max(loads_kw, key=sum), self._every_motor_kw(ratings_kw))

    @cached_property
    def building(self) -> Building:
        """Its pipework decides the duty points, so its rooms are for the most that they can be."""
        ratings_kw = [
            motor_for(self.basis.norms, self._utmost_shaft_kw(n)) for n in range(len(self.groups))
        ]
        power = self._power_for(ratings_kw)
        return lay_out(self.basis, self.brief, self.groups, self.installed, power)

    def _utmost_shaft_kw(self, group: int) -> float:
        """Of one pump running alone, with nothing lost inside the station."""
        pump, duties = self.groups[group].pump, self.brief.duties
        flows_m3h = [self.each_m3h(name) for name in self._pumped_regimes(group)]
        if group > 0 or not self.brief.may_regulate:
            flows_m3h += [lone_flow_m3h(pump, duties[name]) for name in self._pumped_regimes(group)]
        return max(map(pump.power_at, flows_m3h)) / pump.series

    def losses(self, regime: str, pumps: int | None = None) -> list[Loss]:
        """At the regime's flow, with its own count of pumps unless another is given."""
        flow_m3h = self.brief.duties[regime].flow_m3h
        return losses_along(
            self.basis.norms,
            self.building.paths[self.group_of(regime)],
            pump_m3h=flow_m3h / (pumps or self.running(regime)),
            main_m3h=flow_m3h / pressure_mains(self.brief, sum(self.installed)),
        )

    def inside_m(self, regime: str, pumps: int | None = None) -> float:
        """The sum of table 4.7, unless the loss is typed."""
        typed_m = self.basis.settings.station.losses_m
        if typed_m is not None:
            return typed_m
        return sum(loss.head_m for loss in self.losses(regime, pumps))

    def resistance(self, regime: str, pumps: int | None = None) -> float:
        """S of the system curve H = H_g + S·Q² (4.15.1), station included, with Q in m³/h."""
        duty = self.brief.duties[regime]
        return (duty.outside_m + self.inside_m(regime, pumps)) / max(
            duty.flow_m3h, TINY_FLOW_M3H
        ) ** 2

    def point(self, regime: str, pumps: int | None = None) -> DutyPoint:
        """With a drive, each pump gives its share of the duty, however many run."""
        count = pumps or self.running(regime)
        if self.has_drive and self.group_of(regime) == 0:
            flow_m3h = count * self.each_m3h(regime)
            head_m = (
                self.brief.duties[regime].static_m + self.resistance(regime, count) * flow_m3h**2
            )
            if point := regulated_point(self.pump, count, flow_m3h, head_m):
                return point
        return self._full_speed_point(regime, count)

    def _full_speed_point(self, regime: str, count: int) -> DutyPoint:
        static_m, resistance = self.brief.duties[regime].static_m, self.resistance(regime, count)
        return duty_point(self.pump_in(regime), count, lambda flow: static_m + resistance * flow**2)

    @cached_property
    def has_drive(self) -> bool:
        """Whether the working pumps need a variable speed to give what is asked of them."""
        if not self.brief.may_regulate:
            return False
        if self.brief.hours:
            return True
        main = self.brief.main
        cases = [(name, self.running(name)) for name in self._pumped_regimes(0)]
        cases += [(main, self._count_for(flow)) for flow in set(self.brief.hourly_m3h) if flow > 0]
        return any(
            self._full_speed_point(name, count).each_m3h > _MOST_SURPLUS * self.each_m3h(name)
            for name, count in cases
        )

    def _count_for(self, flow_m3h: float) -> int:
        each_m3h = max(self.each_m3h(self.brief.main), TINY_FLOW_M3H)
        return min(pumps_needed(flow_m3h, each_m3h), self.selection.duty_pumps)

    @cached_property
    def hourly_points(self) -> tuple[DutyPoint | None, ...]:
        """Of pumps with drives. None where they rest, or cannot give the hour's flow."""
        main = self.brief.duties[self.brief.main]
        hours = self.brief.hours or [
            Duty(flow, main.level_m, main.static_m, main.outside_m * (flow / main.flow_m3h) ** 2)
            for flow in self.brief.hourly_m3h.tolist()
        ]
        counts = range(1, self.selection.duty_pumps + 1)
        inside_m = {count: self.inside_m(self.brief.main, count) for count in counts}

        def point_in(hour: Duty) -> DutyPoint | None:
            for count in counts[self._count_for(hour.flow_m3h) - 1 :]:
                head_m = hour.head_m + inside_m[count] * (hour.flow_m3h / main.flow_m3h) ** 2
                if point := regulated_point(self.pump, count, hour.flow_m3h, head_m):
                    return point
            return None

        return tuple(point_in(hour) if hour.flow_m3h > TINY_FLOW_M3H else None for hour in hours)

    @cached_property
    def weak_hour(self) -> int | None:
        """The first of the network's day that the pumps cannot keep."""
        for number, hour in enumerate(self.brief.hours):
            if hour.flow_m3h > TINY_FLOW_M3H and self.hourly_points[number] is None:
                return number
        return None

    @cached_property
    def steps(self) -> tuple[DutyPoint, ...]:
        """One pump, two, and so on, against the main duty's system."""
        main = self.brief.main
        return tuple(self.point(main, count) for count in range(1, self.running(main) + 1))

    @cached_property
    def hours(self) -> list[RunningHour]:
        """A sewage station's running table; a water station follows its schedule instead."""
        if self.brief.kind != SEWAGE:
            return []
        return running_table(self.brief.hourly_m3h.tolist(), self.steps)

    @cached_property
    def day(self) -> list[tuple[DutyPoint, float]]:
        """Each step with its hours."""
        if self.hours:
            return [
                (p, sum(hour.minutes.get(p.pumps, 0) for hour in self.hours) / MINUTES_AN_HOUR)
                for p in self.steps
            ]
        if self.has_drive and self.weak_hour is None:
            return [(point, 1.0) for point in self.hourly_points if point]
        each_m3h = max(self.each_m3h(self.brief.main), TINY_FLOW_M3H)
        return scheduled_day(
            self.pump, self.brief.hourly_m3h.tolist(), each_m3h, self.selection.duty_pumps
        )

    @cached_property
    def suction(self) -> Suction:
        """In the duty that leaves least to spare."""
        shaft_m, lowest_m = self.level_m("shaft"), self.brief.lowest_level_m
        if "low_water" in self.building.levels:  # a wet well is drawn down below its design level
            lowest_m = min(lowest_m, self.level_m("low_water"))
        cases = (
            Suction(
                atmosphere_m=atmosphere_m(self.brief.ground_m),
                npsh_m=self.pump_in(name).npsh_m,
                loss_m=sum(loss.head_m for loss in self.losses(name) if loss.side == "suction"),
                lift_m=shaft_m - lowest_m,
            )
            for name in self.brief.duties
        )
        return min(cases, key=lambda case: case.allowed_m)

    @cached_property
    def priming_m3_min(self) -> float | None:
        """What a vacuum pump must draw, where the water can fall below the pumps."""
        if all(item != "vacuum_pump" for item, _ in self.building.equipment):
            return None
        return vacuum_pump_flow_m3_min(self.building.paths[0], self.pump, self.suction.lift_m)

    @cached_property
    def economy(self) -> Economy:
        mains, basis = self.brief.mains, self.basis
        mains_m = mains.lines * mains.length_m if mains else 0.0
        return economy_of(
            basis.norms,
            basis.settings.prices,
            day=self.day,
            motors_kw=self.installed_kw,
            volumes_m3=self.building.volumes_m3,
            mains_m=mains_m,
        )
