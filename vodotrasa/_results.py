"""The design as `results.json`. Every key here is a promise: add keys, never change one."""

from __future__ import annotations

from typing import Any

from hydraulics.design import Design
from hydraulics.sewer.design import SewerDesign
from hydraulics.station.design import Station
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import Regime
from styles.wording import Wording
from vodotrasa._messages import problem_message

Json = dict[str, Any]


def results_of(design: Design, crs_name: str, say: Wording) -> Json:
    """`water` and `sewer` are null for a network that is absent or has errors."""
    results = {
        "crs": crs_name,
        "water": design.water and _water(design, design.water),
        "sewer": design.sewer and _sewer(design.sewer),
        "problems": [
            {
                "code": problem.code,
                "severity": problem.severity,
                "layer": problem.layer,
                "feature": problem.feature,
                "x": problem.position and problem.position[0],
                "y": problem.position and problem.position[1],
                "message": problem_message(problem, say),
            }
            for problem in design.problems
        ],
        "unverified_sources": [t.source for t in design.town.norms.values() if not t.verified],
    }
    return {key: _plain(value) for key, value in results.items()}


def _plain(value: Any) -> Any:
    """Python's own types, with floating-point dust swept off."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return round(float(value), 6) + 0.0 if isinstance(value, float) else value


def _water(design: Design, water: WaterDesign) -> Json:
    nodes, tower = water.graph.nodes, water.tower
    return {
        "daily_m3": water.demand_m3h.sum(),
        "regimes": {name: _regime(water, regime) for name, regime in water.regimes.items()},
        "tower": tower
        and {
            "node": nodes[tower.node].name,
            "height_m": tower.height_m,
            "volume_m3": float(tower.tank.volume_m3),
            "regulating_m3": tower.tank.regulating_m3,
            "fire_reserve_m3": tower.tank.fire_reserve_m3,
            "water_depth_m": tower.tank.water_depth_m,
        },
        "stations": {nodes[station.node].name: _station(station) for station in design.stations},
    }


def _regime(water: WaterDesign, regime: Regime) -> Json:
    nodes, load = water.graph.nodes, regime.load
    demands_ls = load.demands_ls
    return {
        "hour": load.hour,
        "dictating_node": nodes[regime.dictating].name,
        "pipes": {
            pipe.name: {
                "from": nodes[pipe.start].name,
                "to": nodes[pipe.end].name,
                "material": size.material,
                "diameter_mm": size.diameter_mm,
                "length_m": pipe.length_m,
                "flow_ls": regime.flows_ls[index],
                "velocity_ms": regime.velocities_ms[index],
                "headloss_m": regime.headlosses_m[index],
            }
            for index, (pipe, size) in enumerate(zip(water.graph.pipes, water.sizes, strict=True))
        },
        "nodes": {
            node.name: {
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
    }


def _station(station: Station) -> Json:
    plant = station.plant
    return {
        "duties": {
            name: {"flow_m3h": duty.flow_m3h, "head_m": duty.head_m}
            for name, duty in station.duties.items()
        },
        "pumps": plant
        and {
            "name": plant.selection.pump.name,
            "duty": plant.selection.duty_pumps,
            "standby": plant.standby_pumps,
            "verified": plant.selection.verified,
        },
    }


def _sewer(sewer: SewerDesign) -> Json:
    nodes, pipes = sewer.graph.nodes, sewer.graph.pipes
    return {
        "main_collector": [pipes[index].name for index in sewer.tree.collectors[0].pipes],
        "pipes": {
            pipe.name: {
                "from": nodes[pipe.start].name,
                "to": nodes[pipe.end].name,
                "material": grade.channel.material,
                "length_m": pipe.length_m,
                "mean_flow_ls": float(flow.mean_ls),
                "flow_ls": float(flow.design_ls),
                "diameter_mm": grade.channel.diameter_mm,
                "slope": grade.slope,
                "filling": grade.filling,
                "velocity_ms": grade.velocity_ms,
                "invert_start_m": grade.invert_start_m,
                "invert_end_m": grade.invert_end_m,
                "ground_start_m": nodes[pipe.start].ground_m,
                "ground_end_m": nodes[pipe.end].ground_m,
            }
            for pipe, flow, grade in zip(pipes, sewer.flows, sewer.grades, strict=True)
        },
        "manholes": {
            manhole.name: {
                "kind": manhole.kind,
                "x": manhole.position[0],
                "y": manhole.position[1],
                "ground_m": manhole.ground_m,
                "invert_m": manhole.invert_m,
                "depth_m": manhole.depth_m,
            }
            for manhole in sewer.manholes
        },
    }
