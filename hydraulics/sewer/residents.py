"""Where the residents' sewage arises: in the districts' blocks, and round points of a census."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import cKDTree

from hydraulics.arrays import Floats, Shapes
from hydraulics.gravity.plots import DrainedArea
from hydraulics.inputs.features import Consumer
from hydraulics.site.town import M2_PER_HA, Town

SECONDS_A_DAY = 86_400

_LEAST_CENSUS_POINTS = 4
_LEAST_CELL_M = 80.0  # points closer than this are houses, and drain where they stand
_EVENNESS = 0.15  # how far a grid's spacing may vary, as its projection stretches it
_CELL_REACH = 0.75  # of the spacing: just past the corners of a square cell
_LEAST_PART_M2 = 500.0


@dataclass(frozen=True)
class Residents:
    areas: tuple[DrainedArea, ...]
    at_points_ls: dict[int, float]  # by consumer's id, for those that stay at their points


def mean_sewage_ls(town: Town, population: float, norm_l_day: float) -> float:
    """Formula 5.2, with local industry and unaccounted flow (Practical works, work 5)."""
    return population * norm_l_day / SECONDS_A_DAY * (1 + town.settings.demand.unaccounted_share)


def residents_of(town: Town) -> Residents:
    areas = [
        DrainedArea(plot, modulus_ls_ha, housing.district)
        for housing in town.housing
        if housing.population
        for modulus_ls_ha in [
            mean_sewage_ls(town, housing.population, housing.norm_l_day) / housing.area_ha
        ]
        for plot in housing.plots
    ]
    at_points_ls = {
        one.fid: mean_sewage_ls(town, one.population, town.settings.demand.norm_l_day)
        for one in town.layers.consumers
        if one.population
    }
    by_block: dict[int, tuple[float, Consumer]] = {}
    for consumer, shares in _census_shares(town):
        flow_ls = at_points_ls.pop(consumer.fid, 0.0)
        for block, share in shares.items() if flow_ls else ():
            before_ls, first = by_block.get(block, (0.0, consumer))
            by_block[block] = before_ls + share * flow_ls, first
    for block, (flow_ls, consumer) in sorted(by_block.items()):
        shape = town.blocks[block]
        areas.append(DrainedArea(shape, flow_ls / shape.area * M2_PER_HA, consumer))
    return Residents(tuple(areas), at_points_ls)


def _census_shares(town: Town) -> list[tuple[Consumer, dict[int, float]]]:
    """Each point of a census, with the share of its people that each block in its cell houses."""
    points = [one for one in town.layers.consumers if _is_only_people(one)]
    places = np.array([one.position for one in points]).reshape(-1, 2)
    distinct, cell_of = np.unique(places, axis=0, return_inverse=True)
    if len(distinct) < _LEAST_CENSUS_POINTS or not town.blocks:
        return []
    gaps_m = cKDTree(distinct).query(distinct, 2)[0][:, 1]
    spacing_m = float(np.median(gaps_m))
    is_grid = np.mean(np.abs(gaps_m / spacing_m - 1) <= _EVENNESS) >= 2 / 3
    # Beside peopled districts, scattered points are hostels and the like.
    has_districts = any(housing.population for housing in town.housing)
    if spacing_m < _LEAST_CELL_M or (has_districts and not is_grid):
        return []
    reaches_m = _CELL_REACH * (spacing_m if is_grid else np.maximum(gaps_m, spacing_m))
    cells = _cells(shapely.points(distinct), reaches_m)
    index, found = shapely.STRtree(town.blocks), []
    for consumer, cell in zip(points, cells[cell_of.ravel()], strict=True):
        near = np.sort(index.query(cell, "intersects"))
        parts_m2 = shapely.area(shapely.intersection(index.geometries[near], cell))
        near, parts_m2 = near[parts_m2 >= _LEAST_PART_M2], parts_m2[parts_m2 >= _LEAST_PART_M2]
        if len(near):
            shares = (parts_m2 / parts_m2.sum()).tolist()
            found.append((consumer, dict(zip(near.tolist(), shares, strict=True))))
    return found


def _is_only_people(one: Consumer) -> bool:
    is_a_building = one.kind or one.use or one.daily_m3 or one.day_workers or one.day_units
    return one.population is not None and not is_a_building


def _cells(points: Shapes, reaches_m: Floats | float) -> Shapes:
    """The ground within reach of each point that is nearer to it than to any other."""
    reach = shapely.buffer(points, reaches_m)
    nearest = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(points), extend_to=shapely.union_all(reach))
    )
    own, cell = shapely.STRtree(nearest).query(points, "within")
    reach[own] = shapely.intersection(reach[own], nearest[cell])
    return np.asarray(reach)
