"""What a station must do, taken from the water network, from the sewers, or as typed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.demand.schedule import Schedule, best_schedule
from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.features import LoneStation, PumpedFeature, SewerNode, WaterNode
from hydraulics.inputs.notation import HOURS
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.pressure.headloss import PipeSize, Resistance, catalogue
from hydraulics.problems import Place, Report
from hydraulics.site.doubts.levels import question_levels
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import FIRE, PEAK, TRANSIT

WATER, SEWAGE = "water", "sewage"
UNDER_INLET_M = 1.0  # the design level in a wet well

_SPARE_AT_OUTLET_M = 1.0
_LEAST_SEWAGE_M3H = 10.0
_USUAL_HOUR_FACTOR = 1.35
_ECONOMIC_MS = 1.5
_SEWER_MS = 0.8  # over the whole bore, to size an incoming sewer that is not designed


@dataclass(frozen=True)
class Duty:
    flow_m3h: float
    level_m: float  # of the water that it draws
    static_m: float
    outside_m: float = 0.0  # lost beyond the station at this flow
    inside_m: float = 0.0

    @property
    def head_m(self) -> float:
        return self.static_m + self.outside_m + self.inside_m


@dataclass(frozen=True)
class Mains:
    lines: int
    diameter_mm: int
    length_m: float


@dataclass(frozen=True, eq=False)
class Brief:
    kind: str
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
    inlet_mm: int = 0
    is_placed: bool = True  # by the user

    @property
    def name(self) -> str:
        return self.place.label

    @property
    def main(self) -> str:
        """The duty that the pumps are chosen for: the peak hour, unless they rest then."""
        duties = self.duties
        return PEAK if duties[PEAK].flow_m3h > 0 else max(duties, key=lambda n: duties[n].flow_m3h)


def water_briefs(water: WaterDesign) -> Iterator[Brief]:
    graph, running = water.graph, water.schedule.running
    for index, share in water.network.shares.items():
        node, tanks, duties = graph.nodes[index], water.reservoirs[index], {}
        for name in (name for name in (PEAK, FIRE, TRANSIT) if name in water.regimes):
            regime, level_m = (
                water.regimes[name],
                tanks.floor_m if name == FIRE else tanks.fire_level_m,
            )
            head_m = float(regime.heads_m[index])
            held = regime.anchor[0] if regime.anchor else regime.dictating
            static_m = min(float(regime.heads_m[held]), head_m)
            flow_m3h = float(regime.load.supplies_ls[index]) * M3H_PER_LS
            duties[name] = Duty(flow_m3h, level_m, static_m - level_m, head_m - static_m)
        feeds = (
            [graph.pipes_at[index][0]] if graph.pipes_at[index][0] in water.network.feeds else []
        )
        mains = [
            Mains(
                graph.pipes[i].feature.lines or 1,
                water.sizes[i].diameter_mm,
                graph.pipes[i].length_m,
            )
            for i in feeds
        ]
        busiest = (
            PEAK if duties[PEAK].flow_m3h > 0 else max(duties, key=lambda n: duties[n].flow_m3h)
        )
        yield Brief(
            WATER,
            WaterNode.LAYER,
            Place(node.name, node.position, node.fid),
            index,
            node.feature,
            node.ground_m,
            duties,
            water.schedule.supply_m3h * share,
            tanks.floor_m,
            next(iter(mains), None),
            running[water.regimes[busiest].load.hour] if running else None,
        )


def sewage_briefs(town: Town, sewer: SewerDesign) -> Iterator[Brief]:
    for lift in sewer.lifts:
        node, level_m = sewer.graph.nodes[lift.node], lift.inlet_invert_m - UNDER_INLET_M
        flow_m3h = max(lift.flow_ls * M3H_PER_LS, _LEAST_SEWAGE_M3H)
        day = _pattern(town, lift.flow_ls / lift.mean_ls if lift.mean_ls else _USUAL_HOUR_FACTOR)
        static_m = lift.delivery_m + _SPARE_AT_OUTLET_M - level_m
        yield Brief(
            SEWAGE,
            SewerNode.LAYER,
            Place(node.name, node.position, node.fid),
            lift.node,
            node.feature,
            node.ground_m,
            {PEAK: Duty(flow_m3h, level_m, static_m, lift.main.headloss_m)},
            day / day.max() * lift.flow_ls * M3H_PER_LS,
            level_m,
            Mains(lift.main.lines, lift.main.channel.diameter_mm, lift.main_length_m),
            inlet_mm=lift.inlet_mm,
            is_placed=lift.is_placed,
        )


def lone_briefs(town: Town, report: Report) -> Iterator[Brief]:
    names: set[str] = set()
    for one in town.layers.stations:
        ground_m = (
            float(town.terrain.heights_m([one.position])[0])
            if one.ground_m is None
            else one.ground_m
        )
        given = {
            "flow_m3h": one.flow_m3h or one.daily_m3,
            "water_level_m": one.water_level_m,
            "delivery_m": one.delivery_m,
        }
        lacking = [name for name, value in given.items() if value is None] + [
            "ground_m"
        ] * math.isnan(ground_m)
        name = one.name or str(one.fid)
        if name in names:
            report.error("station_name_repeated", LoneStation.LAYER, one)
        names.add(name)
        for field in lacking:
            report.error("station_lacks", LoneStation.LAYER, one, field=field)
        if one.water_level_m is not None and not lacking:
            if not -15 <= one.water_level_m - ground_m <= (30 if one.kind == WATER else -0.5):
                report.error(
                    "station_level_odd",
                    LoneStation.LAYER,
                    one,
                    level=one.water_level_m,
                    ground=ground_m,
                )
            else:
                question_levels(one, [ground_m], report)
                yield _lone_brief(town, one, Place(name, one.position, one.fid), round(ground_m, 2))


def _lone_brief(town: Town, one: LoneStation, place: Place, ground_m: float) -> Brief:
    assert one.water_level_m is not None
    assert one.delivery_m is not None
    day, storage = _pattern(town, one.hour_factor or _USUAL_HOUR_FACTOR), town.settings.storage
    schedule = (
        best_schedule(day, storage.most_steps, storage.most_pumps)
        if one.kind == WATER
        else Schedule(day)
    )
    hourly_m3h = schedule.supply_m3h * (one.daily_m3 or 0) / day.sum()
    if one.flow_m3h:
        hourly_m3h = schedule.supply_m3h / schedule.supply_m3h.max() * one.flow_m3h
        hourly_m3h *= min(1.0, (one.daily_m3 or math.inf) / hourly_m3h.sum())
    flow_m3h, length_m = one.flow_m3h or float(hourly_m3h.max()), one.main_length_m or 0.0
    sizes = catalogue(town.norms, "steel")
    economic = (
        s for s in sizes if flow_m3h / 2 / 3600 / (math.pi * s.bore_mm**2 / 4e6) <= _ECONOMIC_MS
    )
    size = next(economic, sizes[-1])
    if dn := one.diameter_mm:
        size = next((s for s in sizes if s.diameter_mm == dn), PipeSize("steel", dn, dn, dn))
    resistance = Resistance([size], np.array([max(length_m, 1e-6)]), town.norms, local_share=0.1)

    def duty(total_m3h: float, level_m: float, delivery_m: float) -> Duty:
        loss_m = float(resistance(np.array([total_m3h / 2 / M3H_PER_LS]))[0][0])
        return Duty(total_m3h, level_m, delivery_m - level_m, loss_m)

    level_m = one.water_level_m - UNDER_INLET_M * (one.kind == SEWAGE)
    lowest_m = (
        level_m
        if one.kind == SEWAGE
        else min(level_m, level_m - 1 if one.lowest_level_m is None else one.lowest_level_m)
    )
    duties = {PEAK: duty(flow_m3h, level_m, one.delivery_m + _SPARE_AT_OUTLET_M)}
    if one.fire_ls and one.kind == WATER:
        needed_m = one.delivery_m if one.fire_level_m is None else one.fire_level_m
        duties[FIRE] = duty(flow_m3h + one.fire_ls * M3H_PER_LS, lowest_m, needed_m)
    bore_mm = 2000 * math.sqrt(flow_m3h / 3600 / _SEWER_MS / math.pi)
    inlet_mm = town.norms["sewer_limits"].covering("diameter_mm", max(bore_mm, 200))["diameter_mm"]
    mains = Mains(2, size.diameter_mm, length_m)
    step = None if one.flow_m3h else schedule.pumps
    return Brief(
        one.kind,
        LoneStation.LAYER,
        place,
        None,
        one,
        ground_m,
        duties,
        hourly_m3h,
        lowest_m,
        mains,
        step,
        inlet_mm,
    )


def _pattern(town: Town, hour_factor: float) -> Floats:
    rows = town.norms["hourly_patterns"].rows
    percent = min(rows, key=lambda row: abs(row["factor"] - hour_factor))["percent"]
    return np.full(HOURS, 100 / HOURS) if hour_factor < 1.1 else np.array(percent, dtype=float)
