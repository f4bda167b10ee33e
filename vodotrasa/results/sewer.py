"""A gravity network's part of `results.json`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from dxf_export.marks import plot_mark
from hydraulics.crossings.clearances import Crossing
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.tree import PRESSURE, SIPHON
from hydraulics.storm.design import Storm
from styles.wording import Wording
from vodotrasa.results.stations import station_results

Json = dict[str, Any]

SECTION_KEYS = {GRAVITY: "pipes", PRESSURE: "pressure_mains", SIPHON: "siphons"}


def sewer_results(design: Design, sewer: SewerDesign) -> Json:
    stations = {
        one.brief.node: station_results(one) for one in design.stations_in(sewer.network.node.LAYER)
    }
    nodes, pipes = sewer.graph.nodes, sewer.graph.pipes
    sections: Json = {key: {} for key in SECTION_KEYS.values()}
    for index, (pipe, grade) in enumerate(zip(pipes, sewer.grades, strict=True)):
        sections[SECTION_KEYS[grade.kind]][pipe.name] = _section(sewer, index)
    found = {
        "main_collector": [pipes[index].name for index in sewer.tree.collectors[0].pipes],
        "cost": sewer.cost,
        **sections,
        "manholes": {
            manhole.name: {
                "kind": manhole.kind,
                "x": manhole.position[0],
                "y": manhole.position[1],
                "ground_m": manhole.ground_m,
                "invert_m": manhole.invert_m,
                "depth_m": manhole.depth_m,
                "drop_m": manhole.drop_m,
                "diameter_mm": manhole.chamber_mm,
            }
            for manhole in sewer.manholes
        },
        "stations": {
            nodes[lift.node].name: {
                "placed_by_user": lift.is_placed,
                "flow_ls": lift.flow_ls,
                "inlet_invert_m": lift.inlet_invert_m,
                "delivery_m": lift.delivery_m,
                "main_diameter_mm": lift.main.channel.diameter_mm,
                "main_lines": lift.main.lines,
                "main_length_m": lift.main_length_m,
                "main_headloss_m": lift.main.headloss_m,
                **stations[lift.node],
            }
            for lift in sewer.lifts
        },
        "plots": [
            {
                "name": plot_mark(plot, Wording("en")),
                "pipe": pipes[plot.section].name,
                "area_ha": plot.area_ha,
                "mean_flow_ls": plot.mean_ls,
            }
            for plot in sewer.plots
        ],
        "crossings": [_crossing(sewer, one) for one in sewer.crossings],
        "quantities": [asdict(one) for one in sewer.quantities],
    }
    if storm := design.storm_of(sewer):
        _add_storm(found, sewer, storm)
    return found


def _add_storm(found: Json, sewer: SewerDesign, storm: Storm) -> None:
    found["rain"] = asdict(storm.rain)
    for pipe, grade, flow in zip(sewer.graph.pipes, sewer.grades, storm.flows, strict=True):
        found[SECTION_KEYS[grade.kind]][pipe.name] |= {
            "area_ha": flow.whole_ha,
            "z_mid": flow.z_mid,
            "duration_min": flow.duration_min,
            "runoff_ls": flow.runoff_ls,
            "beta": flow.beta,
        }
    for plot, catchment in zip(found["plots"], storm.catchments, strict=True):
        plot["z_mid"] = catchment.z
    found["inlets"] = [
        {
            "number": pair.number,
            "pipe": sewer.graph.pipes[pair.section].name,
            "manhole": pair.manhole.name,
            "x": pair.position[0],
            "y": pair.position[1],
            "length_m": pair.pipe_m,
        }
        for pair in storm.inlets
    ]


def _section(sewer: SewerDesign, index: int) -> Json:
    pipe, flow, grade = sewer.graph.pipes[index], sewer.flows[index], sewer.grades[index]
    start, end = sewer.graph.nodes[pipe.start], sewer.graph.nodes[pipe.end]
    if grade.full:
        own: Json = {"lines": grade.lines, "headloss_m": grade.full.headloss_m}
    else:
        own = {"slope": grade.slope, "filling": grade.filling}
    return {
        "from": start.name,
        "to": end.name,
        "status": pipe.feature.status,
        "material": grade.channel.material,
        "length_m": pipe.length_m,
        "area_ha": flow.area_ha,
        "wayside_ls": float(flow.wayside_ls),
        "lateral_ls": float(flow.lateral_ls),
        "transit_ls": float(flow.transit_ls),
        "concentrated_ls": float(flow.concentrated_ls),
        "mean_flow_ls": float(flow.mean_ls),
        "peaking_factor": flow.peaking,
        "flow_ls": float(flow.design_ls),
        "diameter_mm": grade.channel.diameter_mm,
        **own,
        "velocity_ms": grade.velocity_ms,
        "invert_start_m": grade.invert_start_m,
        "invert_end_m": grade.invert_end_m,
        "ground_start_m": start.ground_m,
        "ground_end_m": end.ground_m,
    }


def _crossing(sewer: SewerDesign, one: Crossing) -> Json:
    return {
        "pipe": sewer.graph.pipes[one.pipe].name,
        "kind": one.obstacle.kind,
        "other": one.obstacle.name,
        "x": one.obstacle.position[0],
        "y": one.obstacle.position[1],
        "invert_m": one.invert_m,
        "other_underside_m": one.obstacle.underside_m,
        "other_depth_assumed": one.obstacle.is_assumed,
        "gap_m": one.gap_m,
        "sewer_below": bool(one.is_below),
        "casing": one.casing and asdict(one.casing),
    }
