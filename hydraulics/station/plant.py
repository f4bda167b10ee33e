"""A station round its chosen pumps: building, losses, duty points, suction, power and costs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from hydraulics.pressure.laying import burial_depth_m
from hydraulics.site.town import Basis
from hydraulics.station.brief import SEWAGE, UNDER_INLET_M, Brief
from hydraulics.station.building import GROUND_Z, Building
from hydraulics.station.economy import Economy, economy_of
from hydraulics.station.losses import Loss, losses_along
from hydraulics.station.operation import Hour, Point, duty_point, running_table, scheduled_day
from hydraulics.station.pipework import pipe_dn
from hydraulics.station.power import Power, power_for
from hydraulics.station.pumps import Pump, motor_for
from hydraulics.station.screens import Inflow
from hydraulics.station.selection import Selection
from hydraulics.station.sewage_house import sewage_house
from hydraulics.station.units import Model
from hydraulics.station.water_house import water_house
from hydraulics.water.regimes import FIRE

WET_WELL_MINUTES = 5  # of one pump's flow; more than five starts an hour would need
PRIMING_MINUTES = 2

_VAPOUR_M = 0.24
_SUCTION_LOSS_M = 1.0  # allowed for in setting the floor
_UNDER_WATER = 200
_PRIMING_RESERVE = 1.1


@dataclass(frozen=True)
class Suction:
    atmosphere_m: float
    npsh_m: float
    loss_m: float
    lift_m: float  # of the shaft over the lowest water

    @property
    def allowed_m(self) -> float:
        return self.atmosphere_m - _VAPOUR_M - self.npsh_m - self.loss_m


@dataclass(frozen=True, eq=False)
class Plant:
    basis: Basis
    brief: Brief
    groups: Sequence[Selection]  # the working pumps, and perhaps fire pumps

    @property
    def selection(self) -> Selection:
        return self.groups[0]

    @property
    def pump(self) -> Pump:
        return self.groups[0].pump

    @property
    def zero_level_m(self) -> float:
        return round(self.brief.ground_m - GROUND_Z / 1000, 2)

    def group_of(self, regime: str) -> int:
        return next(n for n, group in enumerate(self.groups) if regime in group.running)

    def running(self, regime: str) -> int:
        return self.groups[self.group_of(regime)].running[regime]

    @cached_property
    def standby(self) -> tuple[int, ...]:
        """By group."""
        settings, is_sewage = self.basis.settings.station, self.brief.kind == SEWAGE
        category = settings.category or 1 + is_sewage
        usual = 1 + (
            category == 1 or (is_sewage and category == 2 and self.selection.duty_pumps > 2)
        )
        return (usual if settings.standby_pumps is None else settings.standby_pumps, 1)[
            : len(self.groups)
        ]

    @cached_property
    def motors_kw(self) -> tuple[float, ...]:
        """By group."""
        return tuple(motor_for(self.basis.norms, self.shaft_kw(n)) for n in range(len(self.groups)))

    def motor_flow_m3h(self, group: int) -> float:
        """A pump that runs alone delivers more, so a fifth more flow is allowed for."""
        return min(1.2 * self._each_m3h(group), self.groups[group].pump.most_flow_m3h)

    def shaft_kw(self, group: int) -> float:
        pump = self.groups[group].pump
        return pump.power_at(self.motor_flow_m3h(group)) / pump.series

    @cached_property
    def installed_kw(self) -> list[float]:
        groups = zip(self.groups, self.standby, self.motors_kw, strict=True)
        return [
            kw
            for group, standby, kw in groups
            for _ in range((group.duty_pumps + standby) * group.pump.series)
        ]

    @cached_property
    def power(self) -> Power:
        loads = (
            [kw] * g.duty_pumps * g.pump.series
            for g, kw in zip(self.groups, self.motors_kw, strict=True)
        )
        return power_for(self.basis.norms, max(loads, key=sum), self.installed_kw)

    @cached_property
    def building(self) -> Building:
        basis, brief, norms = self.basis, self.brief, self.basis.norms
        models = []
        for number, (group, standby) in enumerate(zip(self.groups, self.standby, strict=True)):
            each_m3h, pump = self._each_m3h(number, but=FIRE), group.pump
            dns = (
                pipe_dn(norms, each_m3h, "suction", pump.inlet_dn),
                pipe_dn(norms, each_m3h, "pressure", pump.outlet_dn),
            )
            models += [Model(pump, number, *dns)] * (group.duty_pumps + standby)
        working_m3h = max(duty.flow_m3h for name, duty in brief.duties.items() if name != FIRE)
        pressure_dn = pipe_dn(
            norms, working_m3h / self.mains, "pressure", max(m.pressure_dn for m in models)
        )
        main_z = GROUND_Z - 1000 * burial_depth_m(basis, pressure_dn) + pressure_dn / 2
        level_z, lowest_z = (
            1000 * (m - self.zero_level_m)
            for m in (brief.duties[brief.main].level_m, brief.lowest_level_m)
        )
        if brief.kind == SEWAGE and brief.mains:
            volume_m3 = self.pump.most_flow_m3h * WET_WELL_MINUTES / 60
            inflow = Inflow(
                working_m3h, brief.inlet_mm, round(level_z + 1000 * UNDER_INLET_M), volume_m3
            )
            return sewage_house(norms, models, pressure_dn, brief.mains, inflow, self.power, main_z)
        # Either suction main alone must feed the station; the pressure mains share its flow.
        share = 0.7 if basis.settings.station.category == 3 else 1.0
        suction_dn = pipe_dn(
            norms, share * working_m3h, "suction", max(m.suction_dn for m in models)
        )
        lift_m = Suction(
            self._atmosphere_m, max(g.pump.npsh_m for g in self.groups), _SUCTION_LOSS_M, 0
        ).allowed_m
        highest = (
            main_z,
            level_z - _UNDER_WATER if basis.settings.station.flooded else math.inf,
            lowest_z + 1000 * lift_m,
        )
        return water_house(norms, models, (suction_dn, pressure_dn), self.power, highest, lowest_z)

    @property
    def mains(self) -> int:
        units = sum(group.duty_pumps for group in self.groups) + sum(self.standby)
        return min(
            units, self.brief.mains.lines if self.brief.kind == SEWAGE and self.brief.mains else 2
        )

    def losses(
        self, regime: str, flow_m3h: float | None = None, pumps: int | None = None
    ) -> list[Loss]:
        flow_m3h = self.brief.duties[regime].flow_m3h if flow_m3h is None else flow_m3h
        path = self.building.paths[self.group_of(regime)]
        return losses_along(
            self.basis.norms, path, flow_m3h, pumps or self.running(regime), self.mains
        )

    def inside_m(self, regime: str, pumps: int | None = None) -> float:
        """At the regime's flow."""
        typed_m = self.basis.settings.station.losses_m
        return (
            sum(loss.head_m for loss in self.losses(regime, None, pumps))
            if typed_m is None
            else typed_m
        )

    def resistance(self, regime: str, pumps: int | None = None) -> float:
        """Of station and system together, in metres for the square of m³/h."""
        duty = self.brief.duties[regime]
        return (duty.outside_m + self.inside_m(regime, pumps)) / max(duty.flow_m3h, 1e-6) ** 2

    def point(self, regime: str, pumps: int | None = None) -> Point:
        static_m, resistance = self.brief.duties[regime].static_m, self.resistance(regime, pumps)
        pump = self.groups[self.group_of(regime)].pump
        return duty_point(
            pump, pumps or self.running(regime), lambda flow: static_m + resistance * flow**2
        )

    @cached_property
    def steps(self) -> tuple[Point, ...]:
        """One pump, two, and so on, against the main duty's system."""
        main = self.brief.main
        return tuple(self.point(main, count) for count in range(1, self.running(main) + 1))

    @cached_property
    def hours(self) -> list[Hour]:
        return (
            running_table(self.brief.hourly_m3h.tolist(), self.steps)
            if self.brief.kind == SEWAGE
            else []
        )

    @cached_property
    def day(self) -> list[tuple[Point, float]]:
        """Each step with its hours."""
        if self.hours:
            return [
                (p, sum(hour.minutes.get(p.pumps, 0) for hour in self.hours) / 60)
                for p in self.steps
            ]
        main = self.brief.main
        each_m3h = max(self.brief.duties[main].flow_m3h / self.running(main), 1e-6)
        return scheduled_day(
            self.pump, self.brief.hourly_m3h.tolist(), each_m3h, self.selection.duty_pumps
        )

    @cached_property
    def suction(self) -> Suction:
        """In the duty that leaves least to spare."""
        shaft_m = self.zero_level_m + self.building.levels["shaft"] / 1000
        cases = (
            Suction(
                self._atmosphere_m,
                self.groups[self.group_of(name)].pump.npsh_m,
                sum(loss.head_m for loss in self.losses(name) if loss.side == "suction"),
                shaft_m - self.brief.lowest_level_m,
            )
            for name in self.brief.duties
        )
        return min(cases, key=lambda case: case.allowed_m)

    @cached_property
    def priming_m3_min(self) -> float | None:
        """What a vacuum pump must draw, where the water can fall below the pumps."""
        if all(item != "vacuum_pump" for item, _ in self.building.equipment):
            return None
        path = self.building.paths[0]
        wet = (*path.suction, *(entry for entry in path.pressure if not entry[1]))
        air_m3 = (
            sum(math.pi * p.dn**2 / 4 * p.length for p, _ in wet) / 1e9 + 0.1 * self.pump.width_m**3
        )
        return (
            air_m3
            * 10
            * _PRIMING_RESERVE
            / (PRIMING_MINUTES * (10 - min(max(self.suction.lift_m, 0), 8)))
        )

    @cached_property
    def economy(self) -> Economy:
        mains, basis = self.brief.mains, self.basis
        mains_m = mains.lines * mains.length_m if mains else 0.0
        return economy_of(
            basis.norms,
            basis.settings.prices,
            self.day,
            self.installed_kw,
            self.building.volumes_m3,
            mains_m,
        )

    @property
    def _atmosphere_m(self) -> float:
        return round(10.33 * math.exp(-self.brief.ground_m / 8200), 2)

    def _each_m3h(self, group: int, but: str = "") -> float:
        running: Mapping[str, int] = self.groups[group].running
        names = [name for name in running if name != but] or list(running)
        return max(self.brief.duties[name].flow_m3h / running[name] for name in names)
