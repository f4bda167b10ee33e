"""A pump station in `results.json`."""

from __future__ import annotations

from typing import Any

from hydraulics.station.brief import Brief
from hydraulics.station.design import Station
from hydraulics.station.lone_mains import LoneMains
from hydraulics.station.operation import DutyPoint
from hydraulics.station.plant import Plant

Json = dict[str, Any]


def station_results(station: Station) -> Json:
    plant = station.plant
    duties = {
        name: {
            "flow_m3h": d.flow_m3h,
            "head_m": d.head_m,
            "static_head_m": d.static_m,
            "station_loss_m": d.inside_m,
        }
        for name, d in station.duties.items()
    }
    found: Json = {
        "kind": station.brief.kind,
        "duties": duties,
        "pumps": _pumps(plant, 0) if plant else None,
    }
    if station.brief.lone_mains:
        found |= _lone(station.brief, station.brief.lone_mains)
    if plant is None:
        return found
    building, economy = plant.building, plant.economy
    length_m, width_m = building.size_m
    return found | {
        "fire_pumps": _pumps(plant, 1) if len(plant.groups) > 1 else None,
        "duty_points": {
            name: _point(plant.point(name)) for name in duties if duties[name]["flow_m3h"] > 0
        },
        "steps": [_point(point) for point in plant.steps],
        "running_minutes": [
            [hour.minutes.get(p.pumps, 0.0) for p in plant.steps] for hour in plant.hours
        ],
        "suction": {"lift_m": plant.suction.lift_m, "allowed_m": plant.suction.allowed_m},
        "building": {
            "length_m": length_m,
            "width_m": width_m,
            "floor_m": plant.level_m("floor"),
            "pump_axis_m": plant.level_m("shaft"),
            "wet_well_m3": building.wet_well_m3 or None,
        },
        "transformer_kva": plant.power.transformer_kva,
        "yearly_kwh": economy.yearly_kwh,
        "cost_per_m3": economy.cost_per_m3,
    }


def _lone(brief: Brief, mains: LoneMains) -> Json:
    flow_m3h, hourly = brief.duties[brief.main].flow_m3h, None
    if balance := brief.balance:
        supply_m3h = None if balance.supply_m3h is None else balance.supply_m3h.tolist()
        hourly = {"demand_m3h": balance.demand_m3h.tolist(), "supply_m3h": supply_m3h}
    return {
        "hourly": hourly,
        "mains": {
            "lines": mains.finish.lines,
            "diameter_mm": mains.size.diameter_mm,
            "velocity_ms": mains.velocity_ms(flow_m3h),
            "headloss_m": mains.loss_m(flow_m3h),
            "resistance_s2m5": mains.resistance_s2m5(flow_m3h),
        },
    }


def _pumps(plant: Plant, group: int) -> Json:
    pump = plant.groups[group].pump
    return {
        "name": pump.name,
        "duty": plant.groups[group].duty_pumps,
        "standby": plant.standby[group],
        "series": pump.series,
        "speed_rpm": pump.speed_rpm,
        "trim": pump.trim,
        "motor_kw": plant.motors_kw[group],
        "verified": pump.verified,
        "submersible": pump.is_submersible,
        "drive": plant.has_drive and group == 0,
        "curve_origin": pump.curve_origin or None,
    }


def _point(point: DutyPoint) -> Json:
    return {
        "pumps": point.pumps,
        "flow_m3h": point.flow_m3h,
        "head_m": point.head_m,
        "efficiency": point.efficiency,
        "shaft_kw": point.shaft_kw,
        "throttled": point.is_throttled,
        "speed": point.speed,
    }
