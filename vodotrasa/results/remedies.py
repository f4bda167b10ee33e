"""The obvious cure for a problem, where it has one, as an edit that the plugin can apply."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from hydraulics.inputs.features import XY, Layers
from hydraulics.networks import network_of
from hydraulics.problems import Problem
from hydraulics.water.rezoning import Piece

Pieces = Sequence[Piece]

_LONGEST_GAP_M = 50.0  # beyond this, where the pipe should go is a decision
_LEVELS = "slope", "invert_start_m", "invert_end_m"
_TYPED_CAUSES = {
    "diameter_too_small": ("diameter_mm",),
    "size_not_in_catalogue": ("diameter_mm",),
    "water_too_fast": ("diameter_mm",),
    "diameter_shrinks": ("diameter_mm",),
    "too_full": ("diameter_mm", *_LEVELS),
    "over_capacity": ("diameter_mm", *_LEVELS),
    "sewage_too_slow": ("diameter_mm", *_LEVELS),
    "sewage_too_fast": _LEVELS,
    "slope_too_flat": _LEVELS,
    "too_shallow": _LEVELS,
    "outlet_above_inlet": _LEVELS,
    "backwater": _LEVELS,
    "velocity_falls": ("diameter_mm", *_LEVELS),
    "slope_contradicts_levels": ("slope",),
    "unknown_pump": ("pump",),
    "pump_too_weak": ("pump",),
    "repeated_name": ("name",),
}
_MENDED_BY_DELETING = "no_geometry", "pick_lost", "twin", "district_covered"
_MENDED_IN_THE_FORM = {
    "bad_notation", "device_needs_setting", "idle_consumer", "no_elevation", "no_norm",
    "no_population", "not_a_choice", "not_a_number", "not_whole", "out_of_limits",
    "shares_do_not_sum", "shift_exceeds_day", "tank_needs_height", "unknown_node",
    "odd_ground", "odd_level", "typed_in_metres", "typed_per_mille", "unusual_number",
    "unusual_value", "level_far_from_ground", "levels_too_high", "odd_daily_volume", "odd_length",
    "existing_needs_size", "existing_needs_levels",
    "odd_population", "odd_unit_norm", "watered_beyond_district", "surfaces_exceed_whole",
}  # fmt: skip


@dataclass(frozen=True)
class Remedy:
    """Its wording is under `remedy.<action>`."""

    action: str
    layer: str
    fid: int | None = None
    at: XY | None = None
    to: XY | None = None
    values: Mapping[str, object] = field(default_factory=dict)
    pieces: Pieces = ()  # that take the place of the line `fid`


def remedy_for(problem: Problem, layers: Layers) -> Remedy | None:
    code, layer, fid, at = problem.code, problem.layer, problem.fid, problem.position
    if layer == "settings":
        return Remedy("open_settings", layer, values={"group": problem.feature.split(".")[0]})
    feature = next((f for f in getattr(layers, layer) if f.fid == fid), None)
    network = network_of(layer)
    nodes = network.node.LAYER if network else layer
    if code in ("loose_pipe", "node_off_network"):
        gap_m = cast(float, problem.values["gap_m"])
        action = "join" if code == "loose_pipe" else "move"
        if gap_m == 0:
            return Remedy("add_node", nodes, None, at)
        to = cast(XY, problem.values["target"])
        return Remedy(action, layer, fid, at, to) if gap_m <= _LONGEST_GAP_M else None
    if code == "main_needs_parallel":
        return Remedy("lay_parallel", layer, fid, pieces=cast(Pieces, problem.values["pieces"]))
    if "pieces" in problem.values:
        return Remedy("relay", layer, fid, pieces=cast(Pieces, problem.values["pieces"]))
    if code == "no_outfall":
        return Remedy("make_outfall", nodes, fid, at, values={"kind": "outfall"})
    if code == "too_close_beside" and feature is not None:
        return Remedy("move_apart", layer, fid)
    if code == "single_main":
        return Remedy("make_twin", layer, fid, values={"lines": 2})
    if code in ("zoning_advised", "head_too_high"):
        return Remedy("apply_zoning", layer)
    if code in ("sized_for_unasked_fire", "fire_without_population"):
        return Remedy("leave_out_fire", layer)
    if code == "no_source":
        return Remedy("place_station", nodes)
    if code == "unjoined_crossing":
        return Remedy("add_node", nodes, None, at)
    if code == "no_ground":
        return Remedy("type_ground", nodes, fid, at)
    is_one_part = feature is None or len(getattr(feature.geometry, "geoms", [None])) == 1
    if code in _MENDED_BY_DELETING or (code == "short_line" and is_one_part):
        return Remedy("delete", layer, fid)
    if code in _MENDED_IN_THE_FORM and fid is not None:
        return Remedy("open_form", layer, fid)
    if getattr(feature, "is_existing", False):  # what is typed for it is a fact, not a lock
        return None
    typed = [
        name for name in _TYPED_CAUSES.get(code, ()) if getattr(feature, name, None) is not None
    ]
    return Remedy("clear", layer, fid, values=dict.fromkeys(typed)) if typed else None
