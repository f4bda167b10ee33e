"""The design as `results.json`. Every key here is a promise: add keys, never change one."""

from __future__ import annotations

from typing import Any

from hydraulics.design import Design
from hydraulics.sewer.design import SewerDesign
from styles.wording import Wording
from vodotrasa._messages import problem_message
from vodotrasa._water_results import water_results

Json = dict[str, Any]


def results_of(design: Design, crs_name: str, say: Wording) -> Json:
    """`water` and `sewer` are null for a network that is absent or has errors."""
    results = {
        "crs": crs_name,
        "water": design.water
        and design.review
        and water_results(design, design.water, design.review),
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
