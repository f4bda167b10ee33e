"""A station round its chosen pumps: building, losses, duty points, suction, power and costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hydraulics.site.town import Basis
from hydraulics.station.brief import SEWAGE, Brief
from hydraulics.station.building import Building, zero_level_m
from hydraulics.station.economy import Economy, economy_of
from hydraulics.station.flow import MINUTES_AN_HOUR, TINY_FLOW_M3H
from hydraulics.station.layout import lay_out, pressure_mains
from hydraulics.station.losses import Loss, losses_along
from hydraulics.station.operation import (
    DutyPoint,
    RunningHour,
    duty_point,
    running_table,
    scheduled_day,
)
from hydraulics.station.power import Power, power_for
from hydraulics.station.pumps import Pump, motor_for
from hydraulics.station.selection import PumpGroup
from hydraulics.station.suction import Suction, atmosphere_m, vacuum_pump_flow_m3_min

_LONE_PUMP_OVERRUN = 1.2  # a pump left to run alone gives more; section 4.2 says 13 to 16 %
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

    def _standby_by_category(self) -> int:
        is_sewage = self.brief.kind == SEWAGE
        category = self.basis.settings.station.category or (2 if is_sewage else 1)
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

    def motor_flow_m3h(self, group: int) -> float:
        """The flow at which a group's motors are sized."""
        greatest_m3h = max(self.each_m3h(regime) for regime in self.groups[group].running)
        return min(_LONE_PUMP_OVERRUN * greatest_m3h, self.groups[group].pump.most_flow_m3h)

    def shaft_kw(self, group: int) -> float:
        pump = self.groups[group].pump
        return pump.power_at(self.motor_flow_m3h(group)) / pump.series

    @cached_property
    def installed_kw(self) -> list[float]:
        """Every motor, the working pumps' first."""
        motors_kw = []
        for group, units, kw in zip(self.groups, self.installed, self.motors_kw, strict=True):
            motors_kw += [kw] * units * group.pump.series
        return motors_kw

    @cached_property
    def power(self) -> Power:
        """Fire pumps and working pumps never run together (4.6), so the greater load counts."""
        loads_kw = [
            [kw] * group.duty_pumps * group.pump.series
            for group, kw in zip(self.groups, self.motors_kw, strict=True)
        ]
        return power_for(self.basis.norms, max(loads_kw, key=sum), self.installed_kw)

    @cached_property
    def building(self) -> Building:
        return lay_out(self.basis, self.brief, self.groups, self.installed, self.power)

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
        static_m, resistance = self.brief.duties[regime].static_m, self.resistance(regime, pumps)
        pump = self.pump_in(regime)
        return duty_point(
            pump, pumps or self.running(regime), lambda flow: static_m + resistance * flow**2
        )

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
        each_m3h = max(self.each_m3h(self.brief.main), TINY_FLOW_M3H)
        return scheduled_day(
            self.pump, self.brief.hourly_m3h.tolist(), each_m3h, self.selection.duty_pumps
        )

    @cached_property
    def suction(self) -> Suction:
        """In the duty that leaves least to spare."""
        shaft_m = self.level_m("shaft")
        cases = (
            Suction(
                atmosphere_m=atmosphere_m(self.brief.ground_m),
                npsh_m=self.pump_in(name).npsh_m,
                loss_m=sum(loss.head_m for loss in self.losses(name) if loss.side == "suction"),
                lift_m=shaft_m - self.brief.lowest_level_m,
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
