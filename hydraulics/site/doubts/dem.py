"""A DEM that disagrees with the contours and spot heights, or does not cover the town."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY, Feature
from hydraulics.problems import Place, Report
from hydraulics.site.terrain import Terrain

_LAYER, _SETTING = "settings", "files.terrain"
_TYPICAL_GAP_M = 1.0  # a town plan's usual contour interval
_GREATEST_GAP_M = 3.0
_STEP_M = 0.5  # as much as a sewer falls between two manholes
_INSIDE_RIM_M = 0.05  # on the very rim, rounding decides whether the survey has a height
_SAMPLE_STEP_M = 50.0
_MOST_SAMPLES = 20_000
_LEAST_UNCOVERED_SHARE = 0.02  # less is a void of a few cells


def compare_with_survey(terrain: Terrain, report: Report) -> None:
    survey, grid = terrain.survey, terrain.grid
    if survey is None or grid is None:
        return
    dem_m = grid.sample(survey.points)
    apart_m = np.abs(dem_m - survey.levels_m)
    if np.isnan(apart_m).all():
        return
    worst, typical_m = int(np.nanargmax(apart_m)), float(np.nanmedian(apart_m))
    if typical_m <= _TYPICAL_GAP_M and apart_m[worst] <= _GREATEST_GAP_M:
        return
    place = Place(_SETTING, _xy(survey.points[worst]))
    facts = {
        "typical_m": typical_m,
        "dem_m": float(dem_m[worst]),
        "level_m": float(survey.levels_m[worst]),
    }
    if survey.area.is_empty:
        report.warn("dem_overrules_levels", _LAYER, place, **facts)
    else:
        report.warn("dem_disagrees", _LAYER, place, **facts)


def find_steps(terrain: Terrain, pipes: Sequence[Feature], report: Report) -> None:
    """Where a pipe leaves the surveyed area, its ground jumps to the DEM's."""
    survey, grid = terrain.survey, terrain.grid
    if survey is None or grid is None or survey.area.is_empty:
        return
    rim = survey.area.buffer(-_INSIDE_RIM_M).boundary
    lines = shapely.STRtree([pipe.geometry for pipe in pipes])
    for pipe in (pipes[index] for index in np.sort(lines.query(rim, "intersects"))):
        beyond = shapely.get_coordinates(pipe.geometry)
        if not np.isnan(survey.sample(beyond)).any():
            continue  # it ends on the rim
        crossings = shapely.get_coordinates(pipe.geometry.intersection(rim))
        steps_m = np.nan_to_num(np.abs(grid.sample(crossings) - survey.sample(crossings)))
        if steps_m.max(initial=0) > _STEP_M:
            place = Place(pipe.label, _xy(crossings[steps_m.argmax()]), pipe.fid)
            report.warn("ground_steps", pipe.LAYER, place, step_m=float(steps_m.max()))


def check_cover(terrain: Terrain, features: Sequence[Feature], report: Report) -> None:
    if terrain.grid is None or not features:
        return
    shapes = [feature.geometry for feature in features]
    step_m = max(_SAMPLE_STEP_M, shapely.length(shapes).sum() / _MOST_SAMPLES)
    points = shapely.get_coordinates(shapely.segmentize(shapes, step_m))
    uncovered = points[np.isnan(terrain.grid.sample(points))]
    share = len(uncovered) / len(points)
    if share < _LEAST_UNCOVERED_SHARE:
        return
    bare = uncovered[np.isnan(terrain.heights_m(uncovered))]
    if len(uncovered) == len(points):
        report.warn("dem_misses_town", _LAYER, Place(_SETTING))
    elif len(bare):
        report.warn("dem_falls_short", _LAYER, Place(_SETTING, _xy(bare[0])), percent=100 * share)
    else:
        place = Place(_SETTING, _xy(uncovered[0]))
        report.note("dem_covers_part", _LAYER, place, percent=100 * share)


def _xy(point: Floats) -> XY:
    return float(point[0]), float(point[1])
