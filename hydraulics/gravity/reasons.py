"""Which rule decided a section's size, slope and levels.

The designer weighs the whole tree at once, so the rule is read from the result: it is the limit
that the value lies on. A value on no limit was chosen with its neighbours, for cost.
"""

from __future__ import annotations

from hydraulics.gravity.depths import connection_depth_m, greatest_depth_m, least_depth_m
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY, Grade
from hydraulics.gravity.tree import typed_inverts_m

TYPED, COST, FULL_PIPE = "typed", "cost", "full_pipe"

_LEVEL_SLACK_M = 0.025  # levels are rounded to the centimetre, and so is the fall
_SPEED_SLACK_MS = 0.02


def size_reason(sewer: SewerDesign, index: int) -> str:
    pipe, grade = sewer.graph.pipes[index], sewer.grades[index]
    size_mm = grade.channel.diameter_mm
    if pipe.feature.diameter_mm:
        return TYPED
    if grade.kind != GRAVITY:
        return FULL_PIPE
    listed_mm = (row["diameter_mm"] for row in sewer.basis.limits.rows)
    least_mm = sewer.basis.rules.min_diameter_mm
    smaller_mm = [one for one in listed_mm if least_mm <= one < size_mm]
    if not smaller_mm:
        return "least_size"
    smaller = sewer.basis.channel(max(smaller_mm), pipe.feature.material)
    filled_at, _, _ = smaller.working_slopes(sewer.flows[index].design_ls)
    if filled_at > grade.slope:
        return "smaller_too_full"
    if any(inlet.channel.diameter_mm >= size_mm for inlet in _inlets(sewer, index)):
        return "size_above"
    return "smaller_too_steep" if smaller.min_slope > grade.slope else COST


def slope_reason(sewer: SewerDesign, index: int) -> str:
    pipe, grade = sewer.graph.pipes[index], sewer.grades[index]
    if None not in typed_inverts_m(pipe):
        return "typed_levels"
    if grade.kind != GRAVITY:
        return FULL_PIPE
    if pipe.feature.slope:
        return TYPED
    return (
        _slope_limit(sewer, index)
        or ("reaches_level" if typed_inverts_m(pipe)[1] is not None else None)
        or ("keeps_speed" if _keeps_speed(sewer, index) else None)
        or ("crossing" if _just_clears(sewer, index) else None)
        or ("follows_ground" if _ends_shallowest(sewer, index) else COST)
    )


def start_reason(sewer: SewerDesign, index: int) -> str:
    pipe, grade = sewer.graph.pipes[index], sewer.grades[index]
    if typed_inverts_m(pipe)[0] is not None:
        return TYPED
    size_mm, inlets = grade.channel.diameter_mm, _inlets(sewer, index)
    depth_m = sewer.graph.nodes[pipe.start].ground_m - grade.invert_start_m
    if not grade.is_lifted and any(_is_joined(sewer, inlet, grade) for inlet in inlets):
        return "joint"
    if _is_at(depth_m, least_depth_m(size_mm, sewer.basis)):
        return "least_depth"
    if _is_at(depth_m, connection_depth_m(size_mm, sewer.basis, sewer.yard_falls_m[index])):
        return "yard_depth"
    if _is_at(depth_m, greatest_depth_m(sewer.basis)):
        return "greatest_depth"
    if typed_inverts_m(pipe)[1] is not None:
        return "reaches_level"
    return "crossing" if _just_clears(sewer, index) else COST


def end_reason(sewer: SewerDesign, index: int) -> str:
    if typed_inverts_m(sewer.graph.pipes[index])[1] is not None:
        return TYPED
    return "start_and_slope" if sewer.grades[index].kind == GRAVITY else FULL_PIPE


def _inlets(sewer: SewerDesign, index: int) -> list[Grade]:
    return [sewer.grades[one] for one in sewer.tree.inlets[sewer.graph.pipes[index].start]]


def _is_at(level_m: float, limit_m: float) -> bool:
    return abs(level_m - limit_m) <= _LEVEL_SLACK_M


def _slope_limit(sewer: SewerDesign, index: int) -> str | None:
    grade, rules, flow_ls = sewer.grades[index], sewer.basis.rules, sewer.flows[index].design_ls
    full, slow, fast = grade.channel.working_slopes(flow_ls)
    least = {"least_slope": grade.channel.min_slope, "filling": full}
    if flow_ls > rules.unchecked_flow_ls:
        least["least_speed"] = slow
    elif rules.unchecked_slope:
        least["least_slope"] = max(least["least_slope"], rules.unchecked_slope)
    rule = max(least, key=least.__getitem__)
    if round((grade.slope - least[rule]) / rules.slope_step, 6) < 1:
        return rule
    return "greatest_speed" if fast - grade.slope < rules.slope_step else None


def _keeps_speed(sewer: SewerDesign, index: int) -> bool:
    rules, inlets = sewer.basis.rules, sewer.tree.inlets[sewer.graph.pipes[index].start]
    if not (rules.rising_velocity and inlets) or sewer.grades[index].is_lifted:
        return False
    main = max(inlets, key=lambda one: sewer.flows[one].design_ls)
    gain_ms = sewer.grades[index].velocity_ms - sewer.grades[main].velocity_ms
    return sewer.flows[main].design_ls > rules.unchecked_flow_ls and abs(gain_ms) <= _SPEED_SLACK_MS


def _just_clears(sewer: SewerDesign, index: int) -> bool:
    grade = sewer.grades[index]
    return any(
        _is_at(
            grade.invert_at(max(one.along_m - one.half_width_m, 0)),
            one.highest_invert_m(grade.channel.diameter_mm),
        )
        for one in sewer.obstacles[index]
    )


def _ends_shallowest(sewer: SewerDesign, index: int) -> bool:
    """No flatter slope, by one step, would leave its lower end deep enough."""
    pipe, grade = sewer.graph.pipes[index], sewer.grades[index]
    falls_m = (
        sewer.yard_falls_m[one]
        for one in sewer.graph.pipes_at[pipe.end]
        if sewer.graph.pipes[one].start == pipe.end
    )
    fall_m = next(falls_m, max(sewer.yard_falls_m[index], 0.0))
    least_m = connection_depth_m(grade.channel.diameter_mm, sewer.basis, fall_m)
    spare_m = sewer.graph.nodes[pipe.end].ground_m - grade.invert_end_m - least_m
    return spare_m <= _LEVEL_SLACK_M + sewer.basis.rules.slope_step * pipe.length_m


def _is_joined(sewer: SewerDesign, inlet: Grade, outlet: Grade) -> bool:
    """By invert; or by crown or by water level."""
    steps_m = [0.0]
    if sewer.basis.rules.joints == "crown":
        above_m, below_m = inlet.channel.diameter_m, outlet.channel.diameter_m
        steps_m = [below_m - above_m, outlet.filling * below_m - inlet.filling * above_m]
    return any(_is_at(outlet.invert_start_m, inlet.invert_end_m - step_m) for step_m in steps_m)
