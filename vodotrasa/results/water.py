"""The `water` part of `results.json`. Every key here is a promise: add keys, never change one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from hydraulics.demand.storage import Reservoirs
from hydraulics.design import Design
from hydraulics.site.topology.graph import Route
from hydraulics.station.day import pumped_day
from hydraulics.station.design import Station
from hydraulics.water.balancing import Balancing
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from hydraulics.water.regimes import HEAD_SLACK_M, Regime
from hydraulics.water.review import WaterReview
from vodotrasa.results.demand import demand_results
from vodotrasa.results.detailing import detailing_results
from vodotrasa.results.sizing import size_results, zoning_results
from vodotrasa.results.stations import station_results

Json = dict[str, Any]


def water_results(design: Design, water: WaterDesign, review: WaterReview) -> Json:
    return {
        "mode": water.mode,
        "scheme": water.scheme,
        "daily_m3": water.demand_m3h.sum(),
        "fire_ls": float(water.fires_ls),
        "demand": demand_results(design.town, water.balance)
        | {"districts": _districts(design, water)},
        "schedule": {
            "supply_m3h": water.schedule.supply_m3h.tolist(),
            "pumps": water.schedule.running,
        },
        "day": _day(design, water),
        "tower": _tower(water),
        "vessel": _vessel(water),
        "stations": {
            one.brief.name: _station(one, water.reservoirs[one.brief.node or 0])
            for one in design.stations_in("water_nodes")
        },
        "rings": {
            name: _route(water, ring)
            for name, ring in zip(water.ring_names, water.rings, strict=True)
        },
        "regimes": {
            name: regime_results(water, regime, review.balancings.get(name))
            for name, regime in water.regimes.items()
        },
        "shut_sections": _shut_sections(water, review),
        "mains": _mains(water, review),
        "sizes": size_results(water),
        "zoning": zoning_results(water, review.zoning) if review.zoning else None,
        **detailing_results(design),
    }


def _day(design: Design, water: WaterDesign) -> list[Json]:
    if (pumped := pumped_day(water, design.stations)) is None:
        return []
    day = pumped.day
    return [
        {
            "hour": hour,
            "demand_m3h": water.demand_m3h[hour],
            "supply_m3h": day.supply_m3h[hour],
            "pumps": pumped.pumps(hour),
            "tank_m3": None if day.tank_m3 is None else day.tank_m3[hour],
            "least_spare_head_m": spare_m,
        }
        for hour, spare_m in enumerate(day.least_spare_heads_m)
    ]


def line_names(water: WaterDesign) -> Iterator[tuple[str, int]]:
    """Each line with its pipe. A twin main's second line is NAME/2."""
    taken = {pipe.name for pipe in water.graph.pipes}
    for index, pipe in enumerate(water.graph.pipes):
        yield pipe.name, index
        for line in range(2, (pipe.feature.lines or 1) + 1):
            name = f"{pipe.name}/{line}"
            while name in taken:
                name += "'"
            yield name, index


def _districts(design: Design, water: WaterDesign) -> list[Json]:
    found = []
    for housing, lengths_m in zip(design.town.housing, water.draws.reduced_lengths_m, strict=True):
        peak_ls = water.district_peak_ls(housing)
        pipes = zip(water.graph.pipes, lengths_m.tolist(), strict=True)
        found.append(
            {
                "name": housing.district.label,
                "population": float(housing.population),
                "peak_ls": peak_ls,
                "specific_ls_km": 1000 * peak_ls / lengths_m.sum() if lengths_m.any() else None,
                "reduced_lengths_m": {pipe.name: length for pipe, length in pipes if length},
            }
        )
    return found


def _tower(water: WaterDesign) -> Json | None:
    if (tower := water.tower) is None:
        return None
    sizes = "regulating_m3", "fire_reserve_m3", "diameter_m", "water_depth_m", "fire_depth_m"
    return {
        "node": water.graph.nodes[tower.node].name,
        "height_m": tower.height_m,
        "needed_height_m": tower.needed_height_m,
        "volume_m3": float(tower.tank.volume_m3),
        **_figures(tower.tank, *sizes),
    }


def _vessel(water: WaterDesign) -> Json | None:
    if water.network.vessel is None:
        return None
    volumes = "volume_m3", "regulating_m3", "fire_reserve_m3", "air_m3"
    return {
        "node": water.graph.nodes[water.network.vessel].name,
        **_figures(water.vessel, *volumes, "least_head_m", "greatest_head_m"),
    }


def _station(station: Station, reservoirs: Reservoirs) -> Json:
    volumes = "volume_m3", "regulating_m3", "fire_reserve_m3", "own_needs_m3"
    sizes = "diameter_m", "length_m", "width_m", "capacity_m3"
    levels = "floor_m", "fire_level_m", "top_level_m"
    return station_results(station) | {
        "reservoirs": _figures(reservoirs, "count", *sizes, *volumes, *levels)
    }


def _figures(owner: object, *names: str) -> Json:
    return {name: getattr(owner, name) for name in names}


def _route(water: WaterDesign, route: Route) -> Json:
    return {
        "nodes": [water.graph.nodes[node].name for node in route.nodes[:-1]],
        "pipes": [water.graph.pipes[pipe].name for pipe in route.pipes],
    }


def regime_results(water: WaterDesign, regime: Regime, balancing: Balancing | None) -> Json:
    nodes, load, shut = water.graph.nodes, regime.load, regime.shut_pipe
    demands_ls = load.demands_ls
    return {
        "hour": load.hour,
        "dictating_node": nodes[regime.dictating].name,
        "shut_pipe": None if shut is None else water.graph.pipes[shut].name,
        "pipes": {name: _pipe(water, regime, index) for name, index in line_names(water)},
        "nodes": {
            node.name: {
                "kind": kind_of(water.graph, index),
                "x": node.position[0],
                "y": node.position[1],
                "ground_m": node.ground_m,
                "demand_ls": demands_ls[index],
                "supply_ls": load.supplies_ls[index],
                "fire_ls": float(load.fires_ls.get(index, 0)),
                "head_m": regime.heads_m[index],
                "free_head_m": regime.free_heads_m[index],
                "required_head_m": regime.required_heads_m[index],
            }
            for index, node in enumerate(nodes)
        },
        "balancing": _balancing(water, balancing) if balancing else None,
    }


def _pipe(water: WaterDesign, regime: Regime, index: int) -> Json:
    pipe, size = water.graph.pipes[index], water.sizes[index]
    device, lines = water.network.devices.get(index), pipe.feature.lines or 1
    return {
        "from": water.graph.nodes[pipe.start].name,
        "to": water.graph.nodes[pipe.end].name,
        "status": pipe.feature.status,
        "material": size.material,
        "diameter_mm": size.diameter_mm,
        "bore_mm": float(size.bore_mm),
        "lines": lines,
        "length_m": pipe.length_m,
        "flow_ls": regime.flows_ls[index] / lines,
        "velocity_ms": regime.velocities_ms[index],
        "headloss_m": regime.headlosses_m[index],
        "device": device.kind if device else None,
        "device_head_m": regime.device_head_m(pipe.start, pipe.end, index) if device else None,
    }


def _balancing(water: WaterDesign, balancing: Balancing) -> Json:
    pipes = {
        pipe.name: i for i, pipe in enumerate(water.graph.pipes) if balancing.turns[:, i].any()
    }
    return {
        "rings": [_route(water, ring) for ring in balancing.rings],
        "steps": [
            {
                "flows_ls": {name: step.flows_ls[index] for name, index in pipes.items()},
                "losses_m": {name: step.losses_m[index] for name, index in pipes.items()},
                "misclosures_m": step.misclosures_m.tolist(),
                "corrections_ls": step.corrections_ls.tolist(),
                "outline_m": step.outline_m,
            }
            for step in balancing.steps
        ],
        "deviation_ls": balancing.deviation_ls,
        "within_tolerance": balancing.is_within_tolerance,
    }


def _shut_sections(water: WaterDesign, review: WaterReview) -> Json:
    tried = water.outages.shortfalls_m if water.outages else {}
    shortfalls_m = {**tried, **dict.fromkeys(review.lost_flows_ls, math.inf)}
    return {
        water.graph.pipes[index].name: {
            "passes": lacking_m <= HEAD_SLACK_M,
            "spare_head_m": -lacking_m if math.isfinite(lacking_m) else None,
        }
        for index, lacking_m in sorted(shortfalls_m.items())
    }


def _mains(water: WaterDesign, review: WaterReview) -> Json:
    twins = water.outages.twins if water.outages else {}
    return {
        water.graph.pipes[index].name: {
            "lines": water.graph.pipes[index].feature.lines or 1,
            "cross_connections": twins[index].cross_connections if index in twins else None,
            "wave_speed_ms": surge.wave_speed_ms,
            "phase_s": surge.phase_s,
            "surge_m": surge.rise_m,
            "greatest_head_m": surge.greatest_head_m,
        }
        for index, surge in review.surges.items()
    }
