"""What a station must deliver in each regime, and the pumps that do it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hydraulics.norms import Table
from hydraulics.pressure.curves import M3H_PER_LS, Battery, Curve, PowerLaw, curve_through

# No curve points are known: H = H0·r² − S·Q², with r the impeller's trim ratio.
_SHUT_OFF_RATIO = 1.2
_WORKING_RANGE = 0.7, 1.2
_GREATEST_OVERRUN = 1.3
_DEEPEST_TRIM = 0.8
_MOST_DUTY_PUMPS = 6
_MOST_EXTRA_FIRE_PUMPS = 2
_COST_OF_A_UNIT = 0.04  # one more unit must save this share of the power


@dataclass(frozen=True)
class Duty:
    flow_m3h: float
    head_m: float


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
    verified: bool = False
    typed_curve: Curve | None = None

    @property
    def curve(self) -> Curve:
        sag_m, flow_ls = (_SHUT_OFF_RATIO - 1) * self.head_m, self.flow_m3h / M3H_PER_LS
        return self.typed_curve or PowerLaw(_SHUT_OFF_RATIO * self.head_m, sag_m / flow_ls**2)

    def head_at(self, flow_m3h: float, trim: float) -> float:
        return float(Battery(self.curve, trim=trim).heads_m(flow_m3h / M3H_PER_LS))

    def trim_for(self, flow_m3h: float, head_m: float) -> float:
        """A real pump is taken as it is."""
        if self.typed_curve:
            return 1.0
        sag_m = self.head_m * _SHUT_OFF_RATIO - self.head_at(flow_m3h, 1.0)
        return math.sqrt(max(head_m + sag_m, 0.0) / (self.head_m * _SHUT_OFF_RATIO))


@dataclass(frozen=True)
class Selection:
    pump: Pump
    verified: bool
    trim: float
    running: Mapping[str, int]  # pumps at work in each regime
    heads_m: Mapping[str, float]  # what they give at the regime's flow
    is_in_range: bool

    @property
    def duty_pumps(self) -> int:
        return max(self.running.values())


def real_pump(name: str, points: Sequence[tuple[float, float]], catalogue: Table) -> Pump:
    """Rated at two thirds of its curve, with the sizes of the catalogue's nearest pump."""
    curve = curve_through(points)
    flow_m3h = points[0][0] + (points[-1][0] - points[0][0]) * 2 / 3
    head_m = float(curve.heads_m(flow_m3h / M3H_PER_LS))

    def unlikeness(pump: Pump) -> float:
        return math.hypot(2 * math.log(pump.flow_m3h / flow_m3h), math.log(pump.head_m / head_m))

    like = min((Pump(**row) for row in catalogue.rows), key=unlikeness)
    power_kw = round(like.motor_kw * flow_m3h * head_m / like.flow_m3h / like.head_m, 1)
    rated = replace(like, flow_m3h=round(flow_m3h, 1), head_m=round(head_m, 1), motor_kw=power_kw)
    return replace(rated, name=name, typed_curve=curve)


def select_pumps(
    duties: Mapping[str, Duty],
    main: str,
    step_pumps: int | None,
    catalogue: Table,
    typed: Pump | None = None,
    typed_count: int | None = None,
) -> Selection | None:
    """The equal pumps that meet every duty with least power at the `main` one.

    Their number at that duty is a multiple of `step_pumps`, so that they can follow the
    schedule. If no choice is within the working range, one outside it is given, and a
    typed pump is given whatever it can do.
    """
    pumps = [typed] if typed else [Pump(**row) for row in catalogue.rows]
    step = step_pumps or 1
    ranked = []
    for pump in pumps:
        for count in [typed_count] if typed_count else range(step, _MOST_DUTY_PUMPS + 1, step):
            choice = _fit(pump, count, duties, main, catalogue.verified)
            shortfall_m = max(duties[name].head_m - choice.heads_m[name] for name in duties)
            is_overrun = any(
                duties[name].flow_m3h / running > _GREATEST_OVERRUN * pump.flow_m3h
                for name, running in choice.running.items()
            )
            fails = shortfall_m > 1e-6 or is_overrun
            if typed or not fails:
                # Off its best point a pump still draws about its nominal power.
                power = count * pump.flow_m3h * pump.head_m * choice.trim**3
                cost = power / pump.efficiency_percent * (1 + _COST_OF_A_UNIT * choice.duty_pumps)
                ranked.append(((fails, not choice.is_in_range, cost), choice))
    return min(ranked, key=lambda entry: entry[0])[1] if ranked else None


def _fit(
    pump: Pump, count: int, duties: Mapping[str, Duty], main: str, verified: bool
) -> Selection:
    each_m3h = max(duties[main].flow_m3h / count, 1e-6)
    most = {
        name: count + _MOST_EXTRA_FIRE_PUMPS
        if duty.flow_m3h > duties[main].flow_m3h * 1.001
        else max(1, math.ceil(duty.flow_m3h / each_m3h - 0.01))
        for name, duty in duties.items()
    }
    trim = max(pump.trim_for(d.flow_m3h / most[name], d.head_m) for name, d in duties.items())
    trim = min(max(math.ceil(trim * 100 - 1e-9) / 100, _DEEPEST_TRIM), 1.0)
    running = {}
    for name, duty in duties.items():
        enough = (
            n
            for n in range(min(count, most[name]), most[name])
            if pump.head_at(duty.flow_m3h / n, trim) >= duty.head_m
            and duty.flow_m3h / n <= _GREATEST_OVERRUN * pump.flow_m3h * trim
        )
        running[name] = next(enough, most[name])
    heads_m = {name: pump.head_at(duties[name].flow_m3h / n, trim) for name, n in running.items()}
    is_in_range = _WORKING_RANGE[0] <= each_m3h / (pump.flow_m3h * trim) <= _WORKING_RANGE[1]
    return Selection(pump, verified, trim, running, heads_m, is_in_range)
