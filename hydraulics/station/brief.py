"""What a station must do, taken from the water network, from the sewers, or as typed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from hydraulics.arrays import Floats
from hydraulics.demand.balance import DayBalance
from hydraulics.demand.daily import Demand
from hydraulics.demand.schedule import Schedule, chosen_schedule, greatest_hour
from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.features import LoneStation, PumpedFeature, WaterNode
from hydraulics.inputs.notation import HOURS, read_curve
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.problems import Place, Report
from hydraulics.site.doubts.levels import question_levels
from hydraulics.site.town import Basis, Town
from hydraulics.station.flow import SECONDS_AN_HOUR
from hydraulics.station.lone_mains import PRESSURE_MAINS as PRESSURE_MAINS
from hydraulics.station.lone_mains import LoneMains, TypedPumps, lone_mains
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT

WATER, SEWAGE = "water", "sewage"
UNDER_INLET_M = 1.0  # the design level in a wet well

# The guide's losses inside a station that is not yet laid out, in (4.12): 2–3 m and 1–2 m.
_FIRST_GUESS_M = {WATER: 2.5, SEWAGE: 1.5}

_SPARE_AT_OUTLET_M = 1.0  # for the outflow, in (4.12)
_LEAST_SEWAGE_M3H = 10.0
_USUAL_HOUR_FACTOR = 1.35
_EVEN_BELOW_HOUR_FACTOR = 1.1
_NEXT_TO_PEAK = 0.999  # one hour must stand alone at the top, for a day to be sharpened at will
_SHARPEST = 1e4
_SEWER_MS = 0.8  # over the whole bore, to size an incoming sewer that is not designed
_LEAST_SEWER_MM = 200
_USUAL_DRAWDOWN_M = 1  # from a reservoir's design level to its lowest

# A typed water level beyond these heights over the ground is taken for a slip.
_LOWEST_WATER_M = -15
_HIGHEST_WATER_M = {WATER: 30, SEWAGE: -0.5}


@dataclass(frozen=True)
class Duty:
    """A flow, and the head that it needs in one regime."""

    flow_m3h: float
    level_m: float  # of the water that it draws
    static_m: float  # the geometric lift, (4.13), with any spare head at the outlet
    outside_m: float = 0.0  # lost beyond the station at this flow
    inside_m: float = 0.0  # lost in the station's own pipework

    @property
    def head_m(self) -> float:
        """The required head, (4.12); in a fire, (4.18)."""
        return self.static_m + self.outside_m + self.inside_m


@dataclass(frozen=True)
class Mains:
    lines: int
    diameter_mm: int
    length_m: float


@dataclass(frozen=True, eq=False)
class Brief:
    """The assignment for one station."""

    kind: str  # WATER or SEWAGE
    layer: str
    place: Place
    node: int | None  # in its network
    typed: PumpedFeature | None
    ground_m: float
    duties: Mapping[str, Duty]
    hourly_m3h: Floats  # what it pumps; for sewage, what flows in
    lowest_level_m: float
    mains: Mains | None = None
    step_pumps: int | None = None  # that the schedule runs at the main duty
    inlet_mm: int = 0  # of the incoming sewer
    is_placed: bool = True  # by the user
    hours: tuple[Duty, ...] = ()  # of the network's 24-hour run, each as a static head
    may_regulate: bool = False  # its pumps' speed
    lone_mains: LoneMains | None = None
    balance: DayBalance | None = None  # of a station that is designed alone from its day

    @property
    def name(self) -> str:
        return self.place.label

    @property
    def main(self) -> str:
        """The regime that the pumps are chosen for."""
        return _design_regime(self.duties)


def _design_regime(duties: Mapping[str, Duty]) -> str:
    """The peak hour, unless the pumps rest then."""
    if duties[PEAK].flow_m3h > 0:
        return PEAK
    return max(duties, key=lambda name: duties[name].flow_m3h)


def first_inside_m(basis: Basis, kind: str) -> float:
    """The head lost in a station's own pipework: as typed, or else a first guess."""
    typed_m = basis.settings.station.losses_m
    return _FIRST_GUESS_M[kind] if typed_m is None else typed_m


def water_briefs(water: WaterDesign) -> Iterator[Brief]:
    running = water.schedule.running
    for index, share in water.network.shares.items():
        node = water.graph.nodes[index]
        regimes = [name for name in (PEAK, FIRE, TRANSIT) if name in water.regimes]
        duties = {name: _network_duty(water, index, name) for name in regimes}
        design_hour = water.regimes[_design_regime(duties)].load.hour
        yield Brief(
            kind=WATER,
            layer=WaterNode.LAYER,
            place=Place(node.name, node.position, node.fid),
            node=index,
            typed=node.feature,
            ground_m=node.ground_m,
            duties=duties,
            hourly_m3h=(water.day or water.schedule).supply_m3h * share,
            lowest_level_m=water.reservoirs[index].floor_m,
            mains=_network_mains(water, index),
            step_pumps=running[design_hour] if running else None,
            hours=_network_hours(water, index, share),
            may_regulate=water.holds_flows,
        )


def _network_hours(water: WaterDesign, node: int, share: float) -> tuple[Duty, ...]:
    if water.day is None:
        return ()
    level_m = water.reservoirs[node].fire_level_m
    return tuple(
        Duty(share * flow_m3h, level_m, static_m=float(regime.heads_m[node]) - level_m)
        for flow_m3h, regime in zip(water.day.supply_m3h.tolist(), water.day.regimes, strict=True)
    )


def _network_duty(water: WaterDesign, node: int, regime_name: str) -> Duty:
    """A fire draws the reservoirs down to their floor, section 4.6."""
    regime, reservoirs = water.regimes[regime_name], water.reservoirs[node]
    level_m = reservoirs.floor_m if regime_name == FIRE else reservoirs.fire_level_m
    outlet_head_m = float(regime.heads_m[node])
    held_node = regime.anchor.node if regime.anchor else regime.dictating
    held_head_m = min(float(regime.heads_m[held_node]), outlet_head_m)
    return Duty(
        flow_m3h=float(regime.load.supplies_ls[node]) * M3H_PER_LS,
        level_m=level_m,
        static_m=held_head_m - level_m,
        outside_m=outlet_head_m - held_head_m,
    )


def _network_mains(water: WaterDesign, node: int) -> Mains | None:
    index = water.graph.pipes_at[node][0]
    if index not in water.network.feeds:
        return None
    pipe = water.graph.pipes[index]
    return Mains(pipe.feature.lines or 1, water.sizes[index].diameter_mm, pipe.length_m)


def sewage_briefs(town: Town, sewer: SewerDesign) -> Iterator[Brief]:
    for lift in sewer.lifts:
        node, level_m = sewer.graph.nodes[lift.node], lift.inlet_invert_m - UNDER_INLET_M
        flow_m3h = max(lift.flow_ls * M3H_PER_LS, _LEAST_SEWAGE_M3H)
        mean_ls = lift.mean_ls or lift.flow_ls / _USUAL_HOUR_FACTOR
        day_m3h = _inflow_day_m3h(town, lift.flow_ls * M3H_PER_LS, mean_ls * M3H_PER_LS * HOURS)
        static_m = lift.delivery_m + _SPARE_AT_OUTLET_M - level_m
        yield Brief(
            kind=SEWAGE,
            layer=sewer.network.node.LAYER,
            place=Place(node.name, node.position, node.fid),
            node=lift.node,
            typed=node.feature,
            ground_m=node.ground_m,
            duties={PEAK: Duty(flow_m3h, level_m, static_m, lift.main.headloss_m)},
            hourly_m3h=day_m3h,
            lowest_level_m=level_m,
            mains=Mains(lift.main.lines, lift.main.channel.diameter_mm, lift.main_length_m),
            inlet_mm=lift.inlet_mm,
            is_placed=lift.is_placed,
        )


def lone_briefs(town: Town, report: Report) -> Iterator[Brief]:
    """Of the stations that are designed alone, from typed duties."""
    names: set[str] = set()
    for typed in town.layers.stations:
        ground_m = typed.ground_m
        if ground_m is None:
            ground_m = float(town.terrain.heights_m([typed.position])[0])
        name = typed.name or str(typed.fid)
        if name in names:
            report.error("station_name_repeated", LoneStation.LAYER, typed)
        names.add(name)
        if _check_typed(typed, ground_m, report):
            question_levels(typed, [ground_m], report)
            place = Place(name, typed.position, typed.fid)
            if brief := _lone_brief(town, typed, place, round(ground_m, 2), report):
                yield brief


def _check_typed(typed: LoneStation, ground_m: float, report: Report) -> bool:
    """Whether it can be designed; if not, the report says why."""
    required = {
        "flow_m3h": typed.flow_m3h or typed.daily_m3 or typed.pump_curve,
        "water_level_m": typed.water_level_m,
        "delivery_m": typed.delivery_m,
        "ground_m": None if math.isnan(ground_m) else ground_m,
    }
    lacking = [field for field, value in required.items() if value is None]
    for field in lacking:
        report.error("station_lacks", LoneStation.LAYER, typed, field=field)
    level_m = typed.water_level_m
    if lacking or level_m is None:
        return False
    if _LOWEST_WATER_M <= level_m - ground_m <= _HIGHEST_WATER_M[typed.kind]:
        return True
    report.error("station_level_odd", LoneStation.LAYER, typed, level=level_m, ground=ground_m)
    return False


def _lone_brief(
    town: Town, typed: LoneStation, place: Place, ground_m: float, report: Report
) -> Brief | None:
    assert typed.delivery_m is not None
    delivery_m, has_day = typed.delivery_m, bool(typed.daily_m3 or typed.hour_factor)
    level_m, lowest_m = _lone_levels_m(typed)
    spare_m = _SPARE_AT_OUTLET_M if typed.outlet_head_m is None else typed.outlet_head_m
    if not (typed.flow_m3h or typed.daily_m3):
        if not (found := _duty_of_curve(town, typed, delivery_m + spare_m - level_m, report)):
            return None
        typed = found
    schedule, hourly_m3h = _lone_day(town, typed)
    flow_m3h = typed.flow_m3h or float(hourly_m3h.max())
    mains = lone_mains(town.norms, typed, flow_m3h)
    if mains.finish.lines < PRESSURE_MAINS:
        report.note("single_main", LoneStation.LAYER, typed)

    def duty(total_m3h: float, from_m: float, to_m: float) -> Duty:
        return Duty(total_m3h, from_m, static_m=to_m - from_m, outside_m=mains.loss_m(total_m3h))

    duties = {PEAK: duty(flow_m3h, level_m, delivery_m + spare_m)}
    if typed.fire_ls and typed.kind == WATER:
        with_fire_m3h = flow_m3h + typed.fire_ls * M3H_PER_LS  # (4.17)
        needed_m = delivery_m if typed.fire_level_m is None else typed.fire_level_m
        duties[FIRE] = duty(with_fire_m3h, lowest_m, needed_m)
    return Brief(
        kind=typed.kind,
        layer=LoneStation.LAYER,
        place=place,
        node=None,
        typed=typed,
        ground_m=ground_m,
        duties=duties,
        hourly_m3h=hourly_m3h,
        lowest_level_m=lowest_m,
        mains=Mains(mains.finish.lines, mains.size.diameter_mm, mains.length_m),
        step_pumps=None if typed.flow_m3h else schedule.pumps,
        inlet_mm=_incoming_sewer_mm(town, flow_m3h),
        may_regulate=typed.kind == WATER and not (typed.pump or typed.pump_curve),
        lone_mains=mains,
        balance=_lone_balance(town, typed, hourly_m3h) if has_day else None,
    )


def _duty_of_curve(
    town: Town, typed: LoneStation, static_m: float, report: Report
) -> LoneStation | None:
    """With the flow that its typed pumps give, and the mains that it was found for."""
    assert typed.pump_curve
    series = (typed.series or 1) if typed.kind == WATER else 1
    pumps = TypedPumps(read_curve(typed.pump_curve), typed.pumps or 1, series)
    mains = lone_mains(town.norms, typed, pumps.most_m3h)
    fixed_m = static_m + first_inside_m(town, typed.kind)
    if not (flow_m3h := pumps.flow_m3h(mains, fixed_m)):
        heads = {"head": pumps.head_m(0), "needed": fixed_m}
        report.error("pump_cannot_lift", LoneStation.LAYER, typed, **heads)
        return None
    found = replace(typed, flow_m3h=flow_m3h, pumps=pumps.count, series=series)
    return replace(found, diameter_mm=mains.size.diameter_mm)


def _lone_balance(town: Town, typed: LoneStation, hourly_m3h: Floats) -> DayBalance:
    """The town's demand against a water station's steps; for sewage, only the inflow."""
    demand_m3h, supply_m3h = hourly_m3h, None
    if typed.kind == WATER:
        day = _hourly_percent(town, typed.hour_factor or _USUAL_HOUR_FACTOR)
        demand_m3h, supply_m3h = day / day.sum() * hourly_m3h.sum(), hourly_m3h
    hour = greatest_hour(demand_m3h)
    return DayBalance(Demand(()), demand_m3h, hour, supply_m3h, has_first_lift=False)


def _lone_day(town: Town, typed: LoneStation) -> tuple[Schedule, Floats]:
    """The steps of section 4.2 and each hour's flow, (4.2). A typed flow is the greatest hour's."""
    day = _hourly_percent(town, typed.hour_factor or _USUAL_HOUR_FACTOR)
    if typed.kind == WATER:
        schedule = chosen_schedule(day, town.settings.storage)
    elif typed.flow_m3h and typed.daily_m3:
        daily_m3 = min(typed.daily_m3, HOURS * typed.flow_m3h)
        return Schedule(day), _inflow_day_m3h(town, typed.flow_m3h, daily_m3)
    else:
        schedule = Schedule(day)
    if not typed.flow_m3h:
        return schedule, schedule.supply_m3h * (typed.daily_m3 or 0) / day.sum()
    hourly_m3h = schedule.supply_m3h / schedule.supply_m3h.max() * typed.flow_m3h
    if typed.daily_m3:
        hourly_m3h *= min(1.0, typed.daily_m3 / hourly_m3h.sum())
    return schedule, hourly_m3h


def _lone_levels_m(typed: LoneStation) -> tuple[float, float]:
    """The design level of the water, and the lowest. For sewage the typed one is the inlet's."""
    level_m = typed.water_level_m
    assert level_m is not None
    if typed.kind == SEWAGE:
        return level_m - UNDER_INLET_M, level_m - UNDER_INLET_M
    if typed.lowest_level_m is None:
        return level_m, level_m - _USUAL_DRAWDOWN_M
    return level_m, min(level_m, typed.lowest_level_m)


def _incoming_sewer_mm(town: Town, flow_m3h: float) -> int:
    radius_m = math.sqrt(flow_m3h / SECONDS_AN_HOUR / _SEWER_MS / math.pi)
    bore_mm = max(2 * 1000 * radius_m, _LEAST_SEWER_MM)
    diameter_mm: int = town.norms["sewer_limits"].covering("diameter_mm", bore_mm)["diameter_mm"]
    return diameter_mm


def _inflow_day_m3h(town: Town, peak_m3h: float, daily_m3: float) -> Floats:
    """The nearest tabled day, sharpened or flattened until it has both this peak and this sum."""
    if HOURS * peak_m3h <= daily_m3:
        return np.full(HOURS, daily_m3 / HOURS)
    hour_factor = HOURS * peak_m3h / daily_m3
    tabled = _hourly_percent(town, max(hour_factor, _EVEN_BELOW_HOUR_FACTOR))
    shares = np.minimum(tabled / tabled.max(), _NEXT_TO_PEAK)
    shares[tabled.argmax()] = 1

    def excess_m3(power: float) -> float:
        return float(peak_m3h * (shares**power).sum() - daily_m3)

    # Where the design flow would bring the whole day in under an hour, one hour takes it all.
    power = brentq(excess_m3, 0, _SHARPEST) if excess_m3(_SHARPEST) < 0 else _SHARPEST
    return np.asarray(shares**power * daily_m3 / (shares**power).sum())


def _hourly_percent(town: Town, hour_factor: float) -> Floats:
    """The tabled day whose peak factor is nearest, as from the guide's table 4.1."""
    if hour_factor < _EVEN_BELOW_HOUR_FACTOR:
        return np.full(HOURS, 100 / HOURS)
    rows = town.norms["hourly_patterns"].rows
    nearest = min(rows, key=lambda row: abs(row["factor"] - hour_factor))
    return np.array(nearest["percent"], dtype=float)
