"""The rules that a sewer must keep, checked on the finished design, typed values included."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hydraulics.features import SewerPipe
from hydraulics.problems import Report
from hydraulics.settings import Settings
from hydraulics.sewer.depths import least_depth_m
from hydraulics.sewer.flows import Flow
from hydraulics.sewer.grading import Grade
from hydraulics.sewer.tree import SewerTree, kind_of
from hydraulics.topology.graph import Pipe, turn_deg
from hydraulics.topology.ground import GroundLine

_SLACK = 0.005  # under half of the last printed digit
_LEVEL_SLACK_M = 0.011
_NOTICEABLE_SLOWING = 0.9
_SHARPEST_TURN_DEG = 100  # 90° by the norm, with room for streets that are not quite square
_RISER_DROP_M = 0.5


def check_sewers(
    tree: SewerTree,
    grounds: Sequence[GroundLine],
    flows: Sequence[Flow],
    grades: Sequence[Grade],
    settings: Settings,
    report: Report,
) -> None:
    for index, pipe in enumerate(tree.graph.pipes):
        _check_section(
            pipe, grounds[index], flows[index].design_ls, grades[index], settings, report
        )
        if kind_of(tree.graph.nodes[pipe.start]) == "station":
            continue
        for inlet in tree.inlets[pipe.start]:
            _check_joint(tree.graph.pipes[inlet], grades[inlet], pipe, grades[index], report)
        for inlet in tree.inlets[pipe.start][:1]:
            before_ms, after_ms = grades[inlet].velocity_ms, grades[index].velocity_ms
            if after_ms < _NOTICEABLE_SLOWING * before_ms:
                report.note(
                    "velocity_falls", SewerPipe.LAYER, pipe, value=after_ms, limit=before_ms
                )


def _check_section(
    pipe: Pipe[SewerPipe],
    ground: GroundLine,
    flow_ls: float,
    grade: Grade,
    settings: Settings,
    report: Report,
) -> None:
    channel, rules = grade.channel, settings.sewer
    ends_m = grade.invert_start_m, grade.invert_end_m
    depths_m = ground.levels_m - np.interp(ground.distances_m, [0, pipe.length_m], ends_m)
    least_ms = channel.min_velocity_ms if flow_ls > rules.unchecked_flow_ls else 0.0
    at_least = (
        ("diameter_too_small", channel.diameter_mm, rules.min_diameter_mm, 0),
        ("slope_too_flat", grade.slope * 1000, channel.min_slope * 1000, 0.05),
        ("sewage_too_slow", grade.velocity_ms, least_ms, _SLACK),
        (
            "too_shallow",
            depths_m.min(),
            least_depth_m(channel.diameter_mm, settings),
            _LEVEL_SLACK_M,
        ),
    )
    at_most = (
        ("too_full", grade.filling, channel.max_filling, _SLACK),
        ("sewage_too_fast", grade.velocity_ms, channel.max_velocity_ms, _SLACK),
        ("too_deep", depths_m.max(), rules.max_depth_m, _SLACK),
    )
    for sign, limits in ((-1, at_least), (1, at_most)):
        for code, value, limit, slack in limits:
            if sign * (value - limit) > slack:
                report.warn(code, SewerPipe.LAYER, pipe, value=float(value), limit=float(limit))
    typed = pipe.feature.slope
    if typed is not None and abs(typed - grade.slope) * pipe.length_m > _LEVEL_SLACK_M:
        values = {"value": grade.slope * 1000, "typed": typed * 1000}
        report.warn("slope_contradicts_levels", SewerPipe.LAYER, pipe, **values)


def _check_joint(
    inlet: Pipe[SewerPipe], above: Grade, outlet: Pipe[SewerPipe], below: Grade, report: Report
) -> None:
    def warn(code: str, **values: object) -> None:
        report.warn(code, SewerPipe.LAYER, outlet, other=inlet.name, **values)

    if below.channel.diameter_mm < above.channel.diameter_mm:
        warn("diameter_shrinks")
    rise_m = below.invert_start_m - above.invert_end_m
    backwater_m = rise_m + below.water_depth_m - above.water_depth_m
    if rise_m > _SLACK:
        warn("outlet_above_inlet", value=rise_m)
    elif backwater_m > _LEVEL_SLACK_M:
        warn("backwater", value=backwater_m)
    arriving_deg = inlet.bearing_from(inlet.end) + 180
    angle_deg = abs(turn_deg(arriving_deg, outlet.bearing_from(outlet.start)))
    if angle_deg > _SHARPEST_TURN_DEG and -rise_m <= _RISER_DROP_M:
        warn("sharp_turn", value=180 - angle_deg)
