"""Levels that lost their decimal mark, or lie too far from the ground."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from hydraulics.inputs.features import (
    Feature,
    LoneStation,
    NodeFeature,
    SewerNode,
    SewerPipe,
    StormNode,
    StormPipe,
)
from hydraulics.problems import Report
from hydraulics.site.odd_heights import ODD_STEP_M
from hydraulics.site.terrain import Terrain

# By layer and field: how far over the ground it usually lies.
_USUAL_OVER_GROUND_M: Mapping[str, Mapping[str, tuple[float, float]]] = {
    SewerPipe.LAYER: {"invert_start_m": (-20, 5), "invert_end_m": (-20, 5)},
    SewerNode.LAYER: {"delivery_m": (-20, 150)},
    StormPipe.LAYER: {"invert_start_m": (-20, 5), "invert_end_m": (-20, 5)},
    StormNode.LAYER: {"delivery_m": (-20, 150)},
    LoneStation.LAYER: {
        "delivery_m": (-20, 250),
        "fire_level_m": (-20, 250),
        "lowest_level_m": (-20, 30),
    },
}
_SHIFTS = 10, 100  # 102.5 typed as 1025, and 45.25 as 4525
_LEAST_GAP_M, _LEAST_GAP_RATIO = 60.0, 4.0  # between a town's levels; a sea cliff is less
_HIGHEST_TOWN_M = 1000.0  # Ukraine has none above it
_MOST_NAMED = 100


def question_ground(terrain: Terrain, nodes: Sequence[NodeFeature], report: Report) -> None:
    """Of contours and spot heights, and of nodes whose typed ground is all there is."""
    typed = [node for node in nodes if node.ground_m is not None]
    under_m = terrain.heights_m([node.position for node in typed])
    alone = [node for node, height_m in zip(typed, under_m, strict=True) if np.isnan(height_m)]
    features: list[Feature] = [*terrain.levels, *alone]
    levels_m = [one.elevation_m or 0.0 for one in terrain.levels]
    levels_m += [node.ground_m or 0.0 for node in alone]

    meant_m = lost_marks(levels_m)
    odd = {features[n].key: (features[n], levels_m[n], level_m) for n, level_m in meant_m.items()}
    least_slip_m = min((levels_m[n] for n in meant_m), default=np.inf)
    for feature, usual_m in terrain.odd_levels:
        if usual_m < least_slip_m / 2:  # or it is the neighbours that are wrong
            odd.setdefault(feature.key, (feature, feature.elevation_m or 0.0, usual_m))
    for one, level_m, usual_m in list(odd.values())[:_MOST_NAMED]:
        report.warn("odd_level", one.LAYER, one, level_m=level_m, usual_m=usual_m)
    # A DEM settles it better, and is compared with them.
    if terrain.grid is None and not meant_m and _are_all_shifted(levels_m):
        first, level_m = features[0], levels_m[0]
        report.warn("levels_too_high", first.LAYER, first, level_m=level_m, meant_m=level_m / 10)


def lost_marks(levels_m: Sequence[float]) -> dict[int, float]:
    """By index, the level meant for each that was typed without its decimal mark.

    Their neighbours cannot tell, as those may be wrong too. But they are whole numbers, far above
    all the right ones, and fall among those when the mark is put back.
    """
    ordered = np.unique(levels_m)
    is_gap = (np.diff(ordered) > _LEAST_GAP_M) & (ordered[1:] > _LEAST_GAP_RATIO * ordered[:-1])
    for top_m in ordered[:-1][is_gap]:
        right_m = [level_m for level_m in levels_m if level_m <= top_m]
        low_m, high_m = min(right_m) - ODD_STEP_M, top_m + ODD_STEP_M
        meant_m = {
            index: level_m / shift
            for shift in _SHIFTS[::-1]
            for index, level_m in enumerate(levels_m)
            if level_m > top_m and _is_whole(level_m) and low_m <= level_m / shift <= high_m
        }
        if meant_m and _is_likely([levels_m[index] for index in meant_m], right_m):
            return dict(sorted(meant_m.items()))
    return {}


def _is_likely(slips_m: Sequence[float], right_m: Sequence[float]) -> bool:
    """The few are blamed, unless the many look like the work of one who cannot type the mark."""
    if len(slips_m) <= len(right_m) or _are_halves(slips_m):
        return True
    return len(set(right_m)) > 1 and all(map(_is_whole, right_m))


def _are_all_shifted(levels_m: Sequence[float]) -> bool:
    if len(set(levels_m)) < 2 or not all(map(_is_whole, levels_m)):
        return False
    if min(levels_m) < max(levels_m) / 2:  # a town's relief is small beside its height
        return False
    return max(levels_m) > _HIGHEST_TOWN_M or (len(set(levels_m)) > 2 and _are_halves(levels_m))


def _are_halves(levels_m: Sequence[float]) -> bool:
    """Such as 455, 465 and 475: real contours 10 m apart would be 450, 460 and 470."""
    return all(level_m % 10 == 5 for level_m in levels_m)


def _is_whole(level_m: float) -> bool:
    return float(level_m).is_integer()


def question_levels(feature: Feature, grounds_m: Sequence[float], report: Report) -> None:
    """Its typed levels against the ground at it, or along it."""
    for field, (least_m, most_m) in _USUAL_OVER_GROUND_M[feature.LAYER].items():
        low_m, high_m = min(grounds_m) + least_m, max(grounds_m) + most_m
        level_m = getattr(feature, field)
        if level_m is not None and not low_m <= level_m <= high_m:
            facts = {"field": field, "level_m": level_m, "low_m": low_m, "high_m": high_m}
            report.warn("level_far_from_ground", feature.LAYER, feature, **facts)
